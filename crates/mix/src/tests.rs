//! The crate's tests, and the disk in memory that they use.

mod evaluator;
mod formatter;
mod imports;
mod limits;
mod project;
mod wildcard;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::paths::spell;
use crate::{EntryKind, FileSystem, FormatRules, FormatterConfig, FormatterConfigs};

/// It holds characters that are special in a pattern, so that every test covers those.
const ROOT: &str = "/home/shop [1]";

#[derive(Default)]
struct Memory {
    files: BTreeMap<PathBuf, String>,
    variables: Vec<(&'static str, &'static str)>,
}

fn path(name: &str) -> PathBuf {
    crate::expand_path(Path::new(ROOT), Path::new(name))
}

fn name_of(path: &Path) -> String {
    spell(path.strip_prefix(ROOT).unwrap_or(path))
}

fn mix_exs(keywords: &str) -> String {
    format!("defmodule Shop.MixProject do\n  use Mix.Project\n  def project, do: [{keywords}]\nend\n")
}

/// The names of the calls without parentheses, by which a test tells whose rules these are.
fn locals(rules: &FormatRules) -> String {
    let names: Vec<_> = rules.options.locals_without_parens.iter().map(|it| it.name.as_str()).collect();
    names.join(" ")
}

impl Memory {
    fn new(files: &[(&str, &str)]) -> Memory {
        let files = files.iter().map(|(name, text)| (path(name), text.to_string())).collect();
        Memory { files, ..Memory::default() }
    }

    /// Adds empty files, whose names are apart by spaces.
    fn with(mut self, names: &str) -> Memory {
        self.files.extend(names.split_whitespace().map(|name| (path(name), String::new())));
        self
    }

    fn config(&self) -> Arc<FormatterConfig> {
        FormatterConfigs::new(self).in_folder(Path::new(ROOT)).unwrap()
    }

    /// Why `mix format` would not start, or would select nothing.
    fn error(&self) -> String {
        let config = FormatterConfigs::new(self).in_folder(Path::new(ROOT));
        let error = config.and_then(|config| config.inputs(self)).unwrap_err();
        error.to_string().replace('\\', "/").replace(&format!("{ROOT}/"), "")
    }

    fn inputs(&self) -> String {
        let inputs = self.config().inputs(self).unwrap();
        inputs.iter().map(|input| name_of(&input.path)).collect::<Vec<_>>().join(" ")
    }
}

impl FileSystem for Memory {
    fn read(&self, file: &Path) -> io::Result<Vec<u8>> {
        self.files.get(file).map(|text| text.clone().into_bytes()).ok_or(io::ErrorKind::NotFound.into())
    }

    fn kind(&self, path: &Path) -> Option<EntryKind> {
        let file = self.files.keys().find(|file| file.starts_with(path))?;
        Some(if file == path { EntryKind::File } else { EntryKind::Folder })
    }

    fn list(&self, folder: &Path) -> Vec<(OsString, EntryKind)> {
        let names = self.files.keys().filter_map(|file| file.strip_prefix(folder).ok()?.iter().next());
        let mut entries: Vec<_> =
            names.map(|name| (name.to_owned(), self.kind(&folder.join(name)).unwrap())).collect();
        entries.dedup();
        entries
    }

    fn variable(&self, name: &str) -> Option<String> {
        self.variables.iter().find(|(known, _)| *known == name).map(|(_, value)| value.to_string())
    }
}
