//! The projects' `.elixir-analyzer.toml` files, as the loader and the requests share them.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::output::Output;
use crate::config::{Choices, Configs};

pub(super) struct ProjectChoices {
    configs: Mutex<Configs>,
    output: Arc<Output>,
}

impl ProjectChoices {
    pub(super) fn new(output: Arc<Output>) -> ProjectChoices {
        ProjectChoices { configs: Mutex::default(), output }
    }

    /// A document that is no file belongs to no project.
    pub(super) fn for_file(&self, path: &Path) -> Choices {
        if !path.is_absolute() {
            return Choices::default();
        }
        let mut configs = self.lock();
        let choices = configs.choices_for(path);
        self.show_problems(&mut configs);
        choices
    }

    /// Reads all files again, and those that hold for `paths` too. Returns whether one that was known has changed.
    pub(super) fn reload<'a>(&self, paths: impl Iterator<Item = &'a PathBuf>) -> bool {
        let mut configs = self.lock();
        let has_changed = configs.reload();
        for path in paths {
            configs.choices_for(path);
        }
        self.show_problems(&mut configs);
        has_changed
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        self.lock().files()
    }

    fn show_problems(&self, configs: &mut Configs) {
        for problem in configs.take_problems() {
            self.output.warn(&problem.message);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Configs> {
        self.configs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
