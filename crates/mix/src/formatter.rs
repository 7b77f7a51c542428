//! `.formatter.exs`, as `mix format` treats it: which files are formatted, and with which options.

mod error;
mod imports;
mod load;
mod rules;
mod script;
mod search;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use self::error::{ConfigError, ConfigPosition};
pub use self::rules::{FormatRules, Treatment};
pub use self::search::FormatterConfigs;
use crate::system::FileSystem;
use crate::wildcard::{MAX_NAMES, Pattern};

const FILE_NAME: &str = ".formatter.exs";

/// What `mix format` would go by in one folder: its `.formatter.exs`, and those of its `subdirectories`.
#[derive(Clone, Debug)]
pub struct FormatterConfig {
    folder: PathBuf,
    /// None where the key is not given.
    inputs: Option<Vec<Pattern>>,
    excludes: Vec<Pattern>,
    rules: Arc<FormatRules>,
    subdirectories: Vec<FormatterConfig>,
}

/// A file that `inputs` selects.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FormatInput {
    /// It is absolute.
    pub path: PathBuf,
    /// Those of the `.formatter.exs` that selects it. Of two that do, the later one counts.
    pub rules: Arc<FormatRules>,
}

impl FormatterConfig {
    /// The folder that it is in.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The files that `mix format` formats when it is given none, in the order of their paths.
    pub fn inputs(&self, system: &dyn FileSystem) -> Result<Vec<FormatInput>, ConfigError> {
        let (mut inputs, mut allowance) = (BTreeMap::new(), MAX_NAMES);
        self.collect_inputs(system, &mut allowance, &mut inputs)?;
        Ok(inputs.into_iter().map(|(path, rules)| FormatInput { path, rules }).collect())
    }

    /// The rules of `mix format FILE`, which formats a file whether or not `inputs` selects it.
    pub fn rules_for_named(&self, file: &Path) -> &Arc<FormatRules> {
        &self.governing(file).rules
    }

    /// The rules for formatting on save. None if `inputs` or `excludes` leaves the file out.
    ///
    /// The file need not exist yet. A `.formatter.exs` without `inputs` leaves out only its `excludes`.
    pub fn rules_on_save(&self, file: &Path) -> Option<&Arc<FormatRules>> {
        let governing = self.governing(file);
        let takes_any = governing.inputs.is_none() && !governing.excludes(file);
        self.selecting(file).or(takes_any.then_some(governing)).map(|config| &config.rules)
    }

    fn collect_inputs(
        &self,
        system: &dyn FileSystem,
        allowance: &mut usize,
        inputs: &mut BTreeMap<PathBuf, Arc<FormatRules>>,
    ) -> Result<(), ConfigError> {
        let file = self.folder.join(FILE_NAME);
        if self.inputs.is_none() && self.subdirectories.is_empty() {
            let message = match system.kind(&file) {
                Some(_) => "it has no `inputs` and leads to no `subdirectories`, so it selects no file",
                None => "there is no such file to say which files to format",
            };
            return Err(ConfigError::about(&file, format!("{message}; list them in `inputs`, or name them")));
        }
        let mut find = |patterns: &[Pattern]| {
            let found: Result<Vec<_>, _> =
                patterns.iter().map(|it| it.find_files(system, allowance)).collect();
            let too_many =
                |_| ConfigError::about(&file, format!("its patterns lead to over {MAX_NAMES} names"));
            found.map(|lists| lists.concat()).map_err(too_many)
        };
        let excluded: FxHashSet<PathBuf> = find(&self.excludes)?.into_iter().collect();
        for path in find(self.inputs.as_deref().unwrap_or_default())? {
            if !excluded.contains(&path) {
                inputs.insert(path, self.rules.clone());
            }
        }
        self.subdirectories.iter().try_for_each(|config| config.collect_inputs(system, allowance, inputs))
    }

    /// The innermost subdirectory that holds `file`, or else this folder.
    fn governing(&self, file: &Path) -> &FormatterConfig {
        self.subdirectory_of(file).map_or(self, |config| config.governing(file))
    }

    fn subdirectory_of(&self, file: &Path) -> Option<&FormatterConfig> {
        self.subdirectories.iter().find(|config| file.starts_with(&config.folder))
    }

    /// The last one whose `inputs` select `file`.
    fn selecting(&self, file: &Path) -> Option<&FormatterConfig> {
        let selects =
            || self.inputs.iter().flatten().any(|input| input.matches(file)) && !self.excludes(file);
        let inner = self.subdirectories.iter().rev().find_map(|config| config.selecting(file));
        inner.or_else(|| selects().then_some(self))
    }

    fn excludes(&self, file: &Path) -> bool {
        self.excludes.iter().any(|pattern| pattern.matches(file))
    }
}
