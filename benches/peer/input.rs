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

    /// Writes the `wanted` files into `folder`, each at the path that it has in the input's own.
    pub fn copy_into(&self, folder: &Path, wanted: impl Fn(&File) -> bool) -> io::Result<()> {
        for file in self.files.iter().filter(|file| wanted(file)) {
            let path = folder.join(file.path.strip_prefix(&self.folder).map_err(io::Error::other)?);
            std::fs::create_dir_all(path.parent().unwrap_or(folder))?;
            std::fs::write(path, &file.text)?;
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.files.iter().map(|file| file.text.len()).sum()
    }
}

/// A Mix project in a temporary folder.
pub struct MixProject(tempfile::TempDir);

impl MixProject {
    pub fn new() -> io::Result<MixProject> {
        const MIX_FILE: &str = "defmodule Bench.MixProject do\n  use Mix.Project\n\n  def project, do: [app: :bench, version: \"0.1.0\"]\nend\n";
        let folder = tempfile::tempdir()?;
        std::fs::create_dir(folder.path().join("lib"))?;
        std::fs::write(folder.path().join("mix.exs"), MIX_FILE)?;
        Ok(MixProject(folder))
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    /// Writes a file into `lib`.
    pub fn add(&self, name: &str, text: String) -> io::Result<File> {
        let path = self.root().join("lib").join(name);
        std::fs::write(&path, text)?;
        File::read(&path)
    }
}
