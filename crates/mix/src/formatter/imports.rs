//! `import_deps`: finds a dependency as Mix would, and reads what its `.formatter.exs` exports.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use format::LocalWithoutParens;
use rustc_hash::{FxHashMap, FxHashSet};

use super::FILE_NAME;
use super::error::ConfigError;
use super::rules::{self, LOCALS};
use super::script::{Run, Script};
use crate::paths::expand_path;
use crate::project::{DependencySource, Project};
use crate::system::{EntryKind, FileSystem, read_text};

#[derive(Default)]
pub(super) struct Imports {
    /// It is made when the first dependency is asked for.
    dependencies: Option<Dependencies>,
    /// The applications of an umbrella mostly import the same few.
    exports: FxHashMap<String, Vec<LocalWithoutParens>>,
}

impl Imports {
    /// What the dependency `name` exports. `importer` is the script that asks for it.
    pub(super) fn locals_of(
        &mut self,
        name: &str,
        importer: &Script,
        run: &mut Run<'_>,
    ) -> Result<Vec<LocalWithoutParens>, ConfigError> {
        if let Some(locals) = self.exports.get(name) {
            return Ok(locals.clone());
        }
        let error = |cause: String| {
            importer.error_at_key("import_deps", format!("`import_deps` names :{name}, {cause}"))
        };
        let dependencies = self.dependencies.get_or_insert_with(|| Dependencies::new(run));
        let folders = dependencies.folders_of(name, run.system);
        let Some(usual_folder) = folders.first() else {
            return Err(error(format!(
                "which is no dependency of this project in the {} environment",
                run.environment
            )));
        };
        let mut exports = Vec::new();
        for folder in folders.iter().filter(|folder| run.system.kind(folder) == Some(EntryKind::Folder)) {
            exports.push(exported_locals(folder, run)?);
        }
        exports.dedup();
        if exports.len() > 1 {
            return Err(error("and only running mix.exs would tell which of its folders counts".to_owned()));
        }
        let missing = || error(format!("which is not in {}; run `mix deps.get`", usual_folder.display()));
        let locals = exports.pop().ok_or_else(missing)?;
        self.exports.insert(name.to_owned(), locals.clone());
        Ok(locals)
    }
}

fn exported_locals(folder: &Path, run: &mut Run<'_>) -> Result<Vec<LocalWithoutParens>, ConfigError> {
    let file = folder.join(FILE_NAME);
    if run.system.kind(&file) != Some(EntryKind::File) {
        return Ok(Vec::new());
    }
    let script = Script::evaluate(&file, run)?;
    rules::locals(&script, &script.exported(LOCALS)?)
}

/// A project's dependencies, direct or not. They are read nearest first, and only as far as is needed.
struct Dependencies {
    /// Known once the first `mix.exs` is read.
    deps_folder: Option<PathBuf>,
    /// The folders that each name may have, by the nearest `mix.exs` that lists it.
    folders: FxHashMap<String, Vec<PathBuf>>,
    /// The folders of projects, each with the environment that Mix reads it in.
    unread: VecDeque<(PathBuf, String)>,
    seen: FxHashSet<PathBuf>,
    /// Whether a project may have dependencies that could not be read.
    has_gaps: bool,
}

/// It ends a walk through links that give one project ever new paths.
const MAX_PROJECTS: usize = 2_000;

impl Dependencies {
    fn new(run: &Run<'_>) -> Dependencies {
        let has_project = |folder: &&Path| run.system.kind(&folder.join("mix.exs")).is_some();
        let root = run.working_folder.ancestors().find(has_project).unwrap_or(run.working_folder);
        Dependencies {
            deps_folder: run.system.variable("MIX_DEPS_PATH").map(|path| expand_path(root, Path::new(&path))),
            folders: FxHashMap::default(),
            unread: VecDeque::from([(root.to_owned(), run.environment.clone())]),
            seen: FxHashSet::default(),
            has_gaps: false,
        }
    }

    /// Empty if `name` is known not to be a dependency.
    fn folders_of(&mut self, name: &str, system: &dyn FileSystem) -> Vec<PathBuf> {
        while !self.folders.contains_key(name)
            && let Some((folder, environment)) = self.unread.pop_front()
        {
            if self.seen.len() < MAX_PROJECTS && self.seen.insert(folder.clone()) {
                self.read_project(&folder, &environment, system);
            }
        }
        match (self.folders.get(name), &self.deps_folder) {
            (Some(folders), _) => folders.clone(),
            (None, Some(deps_folder)) if self.has_gaps => vec![deps_folder.join(name)],
            (None, _) => Vec::new(),
        }
    }

    fn read_project(&mut self, folder: &Path, environment: &str, system: &dyn FileSystem) {
        let text = read_text(system, &folder.join("mix.exs"));
        let project = text.as_ref().map(|text| Project::read_in(text, environment)).unwrap_or_default();
        // A dependency without a `mix.exs` is Erlang's, or no code, and needs no library that exports options.
        let is_other_kind = text.is_err() && self.seen.len() > 1 && system.kind(folder).is_some();
        self.has_gaps |= !project.has_all_dependencies && !is_other_kind;
        let deps_folder = self.deps_folder.get_or_insert_with(|| project.deps_folder(folder));

        let mut listed: FxHashMap<String, Vec<PathBuf>> = FxHashMap::default();
        if let Some(apps_path) = &project.apps_path {
            let apps_folder = expand_path(folder, apps_path);
            let mut names: Vec<_> = system.list(&apps_folder).into_iter().map(|(name, _)| name).collect();
            names.sort();
            for name in names {
                let app = apps_folder.join(&name);
                if system.kind(&app.join("mix.exs")).is_some() {
                    listed.insert(name.to_string_lossy().into_owned(), vec![app.clone()]);
                    self.unread.push_back((app, environment.to_owned()));
                }
            }
        }
        for dependency in project.dependencies.iter().filter(|it| !self.folders.contains_key(&it.name)) {
            let its_folder = dependency.folder(folder, deps_folder);
            let its_environment =
                if dependency.source == DependencySource::InUmbrella { environment } else { "prod" };
            listed.entry(dependency.name.clone()).or_default().push(its_folder.clone());
            self.unread.push_back((its_folder, its_environment.to_owned()));
        }
        self.folders.extend(listed);
    }
}
