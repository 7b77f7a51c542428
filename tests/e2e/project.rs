//! A folder of source files, and the commands run in it.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub struct Project {
    pub root: PathBuf,
    _folder: Option<TempDir>,
}

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    /// Its path has a space and an accent, so that every test covers those.
    pub fn new(files: &[(&str, &str)]) -> Project {
        let folder = TempDir::new().unwrap();
        let project =
            Project { root: folder.path().canonicalize().unwrap().join("mon café"), _folder: Some(folder) };
        fs::create_dir(&project.root).unwrap();
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn example() -> Project {
        Project { root: Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/shop"), _folder: None }
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// Makes `name` a link to `target`, which is relative to the link's folder.
    #[cfg(unix)]
    pub fn link(&self, name: &str, target: &str) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::os::unix::fs::symlink(target, path).unwrap();
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_elixir-analyzer"));
        command.args(arguments.split_whitespace()).current_dir(&self.root);
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command.env_remove("GITHUB_WORKSPACE").env_remove("ELIXIR_ANALYZER_LOG");
        command.env("ELIXIR_ANALYZER_FIND_INSTALLATION", "false");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        finish(&mut self.command(arguments), "")
    }

    pub fn pipe(&self, input: &str, arguments: &str) -> Run {
        finish(&mut self.command(arguments), input)
    }
}

pub fn finish(command: &mut Command, input: &str) -> Run {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

impl Run {
    pub fn rows(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// One field of every row.
    pub fn column(&self, field: &str) -> Vec<String> {
        strings(&self.rows().into(), field)
    }
}

/// One field of every object in a list.
pub fn strings(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap().to_owned()).collect()
}

pub fn module(name: &str) -> String {
    format!("defmodule {name} do\nend\n")
}

/// A `mix.exs` whose project has these keywords.
pub fn mix_exs(keywords: &str) -> String {
    format!("defmodule Some.MixProject do\n  use Mix.Project\n  def project, do: [{keywords}]\nend\n")
}

/// An index in which git tracks `config/dev.secret.exs`, `gen/deep/é.ex` and `lib/a.ex`, among others.
pub const GIT_INDEX: &[u8] = include_bytes!("../../crates/cli/src/discovery/fixtures/index_v2");

/// A module with one function, whose body is `body`.
pub fn module_with(name: &str, function: &str, body: &str) -> String {
    format!("defmodule {name} do\n  def {function}, do: {body}\nend\n")
}
