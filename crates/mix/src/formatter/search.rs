//! Finds the `.formatter.exs` that holds for a file, where no working folder says which one does.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::error::ConfigError;
use super::{FILE_NAME, FormatterConfig, load};
use crate::system::{EntryKind, FileSystem};

type Loaded = Result<Arc<FormatterConfig>, ConfigError>;

/// Reads `.formatter.exs` files, each once. Make a new one to see changes on the disk.
pub struct FormatterConfigs<'a> {
    system: &'a dyn FileSystem,
    by_folder: FxHashMap<PathBuf, Loaded>,
}

impl<'a> FormatterConfigs<'a> {
    /// Nothing is read yet.
    pub fn new(system: &'a dyn FileSystem) -> FormatterConfigs<'a> {
        FormatterConfigs { system, by_folder: FxHashMap::default() }
    }

    /// What `mix format` goes by when it runs in `folder`, which is absolute.
    pub fn in_folder(&mut self, folder: &Path) -> Result<Arc<FormatterConfig>, ConfigError> {
        let load = || load::load(folder, self.system).map(Arc::new);
        self.by_folder.entry(folder.to_owned()).or_insert_with(load).clone()
    }

    /// What holds for the file or folder at `path`, which is absolute.
    ///
    /// That is the `.formatter.exs` beside the nearest `mix.exs`, or else the nearest one, unless one further up
    /// claims the path by its `inputs` or `subdirectories`. The search ends at the top of a git repository.
    pub fn around(&mut self, path: &Path) -> Result<Arc<FormatterConfig>, ConfigError> {
        let system = self.system;
        let mut chosen: Option<Loaded> = None;
        let mut project: Option<&Path> = None;
        for folder in path.ancestors() {
            let has = |name: &str| system.kind(&folder.join(name)).is_some();
            let is_own_project = project.is_none() && has("mix.exs");
            if has(FILE_NAME) {
                let config = self.in_folder(folder);
                let is_nearest = chosen.is_none() && project.is_none();
                // An application may import what only its umbrella has, but no `inputs` make up for its fault.
                let has_failed = matches!(chosen, Some(Err(_)));
                let claims_path = config.as_ref().is_ok_and(|config| {
                    config.subdirectory_of(path).is_some() || !has_failed && config.selecting(path).is_some()
                });
                if is_own_project && config.is_ok() || claims_path && has("mix.exs") {
                    return config;
                } else if is_own_project || is_nearest || claims_path {
                    chosen = Some(config);
                }
            }
            project = project.or(is_own_project.then_some(folder));
            if has(".git") {
                break;
            }
        }
        chosen.unwrap_or_else(|| {
            let is_folder = system.kind(path) == Some(EntryKind::Folder);
            let own_folder = path.parent().filter(|_| !is_folder).unwrap_or(path);
            Ok(Arc::new(load::defaults(project.unwrap_or(own_folder))))
        })
    }
}
