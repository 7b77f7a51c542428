//! The files that are measured.

use std::io;
use std::path::{Path, PathBuf};

use ide::FileKind;

#[derive(Clone)]
pub struct File {
    pub path: PathBuf,
    pub kind: FileKind,
    pub text: String,
}

impl File {
    fn read(path: &Path) -> io::Result<File> {
        let text = std::fs::read_to_string(path)
            .map_err(|error| io::Error::other(format!("{}: {error}", path.display())))?;
        Ok(File {
            path: std::path::absolute(path)?,
            kind: FileKind::of_path(path).unwrap_or(FileKind::Elixir),
            text,
        })
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The lines that open a function, a test or an element, each given by the line after it.
    pub fn places(&self) -> Vec<u32> {
        let opens = |line: &str| {
            let starts = |word| line.strip_prefix("  ").is_some_and(|line| line.starts_with(word));
            (starts("def ") || starts("defp ") || starts("  test ")) && line.ends_with(" do")
                || line.ends_with("class=\"row\">")
        };
        let places: Vec<u32> =
            (1..).zip(self.text.lines()).filter(|(_, line)| opens(line)).map(|(next, _)| next).collect();
        if self.text.contains("class=\"row\">") && self.kind == FileKind::Elixir {
            places[1..].to_vec()
        } else {
            places
        }
    }
}

pub struct Input {
    pub folder: PathBuf,
    /// The Elixir and HEEx files: the peer has no grammar for EEx.
    pub files: Vec<File>,
    pub large: Vec<File>,
}

impl Input {
    pub fn load(paths: &[PathBuf]) -> io::Result<Input> {
        let folder = std::path::absolute(paths.first().map_or(Path::new("examples/shop"), PathBuf::as_path))?;
        let mut files = Vec::new();
        for entry in ignore::WalkBuilder::new(&folder).hidden(false).sort_by_file_path(Path::cmp).build() {
            let path = entry.map_err(io::Error::other)?.into_path();
            if matches!(FileKind::of_path(&path), Some(FileKind::Elixir | FileKind::Heex)) {
                files.extend(File::read(&path).ok());
            }
        }
        let mut large = paths.iter().skip(1).map(|path| File::read(path)).collect::<io::Result<Vec<_>>>()?;
        if large.is_empty() {
            large.extend(
                files
                    .iter()
                    .filter(|file| file.kind == FileKind::Elixir && !file.places().is_empty())
                    .cloned(),
            );
            large.sort_by_key(|file| std::cmp::Reverse(file.text.len()));
            large.truncate(5);
        }
        if large.is_empty() || large.iter().any(|file| file.places().is_empty()) {
            return Err(io::Error::other("every large file needs a function with a `do` block to type in"));
        }
        Ok(Input { folder, files, large })
    }

    pub fn bytes(&self) -> usize {
        self.files.iter().map(|file| file.text.len()).sum()
    }
}

/// Files of one shape each, with `count` functions, tests or elements.
pub fn generated(count: usize) -> [(&'static str, File); 4] {
    let repeat = |each: fn(usize) -> String| (0..count).map(each).collect::<String>();
    let functions = repeat(|n| {
        format!(
            "  def step_{n}(opts, b) do\n    total = Enum.sum([{n}, b])\n    {{:ok, opts, \"step #{{total}}\\n\"}}\n  end\n\n"
        )
    });
    let tests = repeat(|n| {
        format!("    test \"step {n}\" do\n      assert step({n}) == {{:ok, \"done\"}}\n    end\n\n")
    });
    let rows = repeat(|n| {
        format!(
            "      <li id=\"r{n}\" class=\"row\">\n        <.cell value={{@rows[{n}]}}>{{label({n})}}</.cell>\n      </li>\n"
        )
    });
    let file = |name: &str, kind, text| File { path: std::env::temp_dir().join(name), kind, text };
    [
        ("functions", file("long.ex", FileKind::Elixir, format!("defmodule Long do\n{functions}end\n"))),
        (
            "tests in a describe",
            file(
                "long_test.exs",
                FileKind::Elixir,
                format!("defmodule LongTest do\n  describe \"steps\" do\n{tests}  end\nend\n"),
            ),
        ),
        (
            "elements in a .heex file",
            file("long.html.heex", FileKind::Heex, format!("    <ul>\n{rows}    </ul>\n")),
        ),
        (
            "elements in a ~H",
            file(
                "long_live.ex",
                FileKind::Elixir,
                format!(
                    "defmodule LongLive do\n  def render(assigns) do\n    ~H\"\"\"\n    <ul>\n{rows}    </ul>\n    \"\"\"\n  end\nend\n"
                ),
            ),
        ),
    ]
}
