//! Builds the tree of a `.formatter.exs` and its `subdirectories`.

use std::path::{Path, PathBuf};

use super::error::ConfigError;
use super::imports::Imports;
use super::rules::FormatRules;
use super::script::{Run, Script};
use super::{FILE_NAME, FormatterConfig};
use crate::system::{EntryKind, FileSystem};
use crate::value::Value;
use crate::wildcard::{DotNames, Pattern};

/// All the scripts of a project share this many steps, so that an endless one ends. They are so many because a
/// `Path.wildcard` takes a step for each name that it looks at.
const MAX_STEPS: usize = 3_000_000;
/// `subdirectories` may nest this deep. A circle through a link gives ever new paths, so only its depth shows it.
const MAX_DEPTH: usize = 32;

const PATTERNS: &str = "a list of paths and patterns, in which each `{` is closed before the next `{` or `/`";

/// The configuration of a run of `mix format` in `folder`. Without a `.formatter.exs` it has the defaults.
pub(super) fn load(folder: &Path, system: &dyn FileSystem) -> Result<FormatterConfig, ConfigError> {
    if system.kind(&folder.join(FILE_NAME)) != Some(EntryKind::File) {
        return Ok(defaults(folder));
    }
    let environment = system.variable("MIX_ENV").unwrap_or_else(|| "dev".to_owned());
    let run = Run { system, working_folder: folder, environment, steps_left: MAX_STEPS };
    Loader { run, imports: Imports::default(), open_folders: Vec::new() }.load(folder)
}

pub(super) fn defaults(folder: &Path) -> FormatterConfig {
    FormatterConfig {
        folder: folder.to_owned(),
        inputs: None,
        excludes: Vec::new(),
        rules: FormatRules { working_folder: folder.to_owned(), ..FormatRules::default() }.into(),
        subdirectories: Vec::new(),
    }
}

struct Loader<'a> {
    run: Run<'a>,
    imports: Imports,
    /// The folders whose `subdirectories` led to the one in hand.
    open_folders: Vec<PathBuf>,
}

impl Loader<'_> {
    fn load(&mut self, folder: &Path) -> Result<FormatterConfig, ConfigError> {
        let script = Script::evaluate(&folder.join(FILE_NAME), &mut self.run)?;
        let mut rules = FormatRules::read(&script, self.run.working_folder)?;
        for name in script.list("import_deps", "a list of atoms", |it| it.as_atom().map(str::to_owned))? {
            rules.options.locals_without_parens.extend(self.imports.locals_of(
                &name,
                &script,
                &mut self.run,
            )?);
        }
        let pattern = |value: &Value| Pattern::new(folder, value.as_string()?);
        let patterns = |key: &str| {
            let value = script.option(key)?;
            let patterns: Option<Vec<_>> = value.wrapped().iter().map(pattern).collect();
            let patterns = patterns.ok_or_else(|| script.malformed(key, PATTERNS))?;
            Ok((!value.is_nil()).then_some(patterns))
        };
        let (inputs, excludes) = (patterns("inputs")?, patterns("excludes")?.unwrap_or_default());

        self.open_folders.push(folder.to_owned());
        let mut subdirectories = Vec::new();
        for pattern in script.list("subdirectories", PATTERNS, pattern)? {
            for subdirectory in self.subdirectories(&pattern, &script)? {
                subdirectories.push(self.load(&subdirectory)?);
            }
        }
        self.open_folders.pop();
        Ok(FormatterConfig {
            folder: folder.to_owned(),
            inputs,
            excludes,
            rules: rules.into(),
            subdirectories,
        })
    }

    /// The folders that match and have a `.formatter.exs`, in order.
    fn subdirectories(&mut self, pattern: &Pattern, script: &Script) -> Result<Vec<PathBuf>, ConfigError> {
        let error =
            |message: &str| script.error_at_key("subdirectories", format!("`subdirectories` {message}"));
        let system = self.run.system;
        let found = pattern.find(system, DotNames::Hidden, &mut self.run.steps_left);
        let found = found.map_err(|_| error("leads to too many names"))?;
        let mut folders: Vec<PathBuf> = found.into_iter().map(|(path, _)| path).collect();
        folders.retain(|folder| system.kind(&folder.join(FILE_NAME)).is_some());
        folders.sort_by(|left, right| left.as_os_str().cmp(right.as_os_str()));
        if folders.iter().any(|folder| self.open_folders.contains(folder)) {
            return Err(error("leads in a circle"));
        } else if !folders.is_empty() && self.open_folders.len() > MAX_DEPTH {
            return Err(error(&format!(
                "nests more than {MAX_DEPTH} deep, or leads in a circle through a link"
            )));
        }
        Ok(folders)
    }
}
