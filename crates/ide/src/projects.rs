//! What Mix projects say about where code is, for whoever decides which files a host gets.
//!
//! A search of a workspace misses code that git ignores or that lies outside it. [`MixProjects`] names the places
//! to search as well, under the paths by which the database looks for them.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mix::{DependencySource, Project, expand_path};
pub use mix::{EntryKind, FileSystem};
use rustc_hash::{FxHashMap, FxHashSet};

const MIX_FILE: &str = "mix.exs";

/// How many projects are followed beside the user's own. It ends a walk through links that lead in a circle.
const MAX_FOLLOWED: usize = 1_000;

/// A file or a folder that a project names. It need not exist.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct ProjectPlace {
    /// It is absolute, and has no `.` or `..`.
    pub path: PathBuf,
    /// What it holds.
    pub role: PlaceRole,
    /// The folder of the project that it belongs to.
    pub project: PathBuf,
}

/// What a [`ProjectPlace`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum PlaceRole {
    /// A project of the user's that no search has met, such as an umbrella's application that git ignores.
    OwnProject,
    /// The `mix.exs` or one of the `elixirc_paths` of a project of the user's.
    OwnCode,
    /// The `mix.exs` or one of the `elixirc_paths` of a dependency by `path:` or `in_umbrella:`.
    DependencyCode,
    /// A `deps_path`. All that is in it belongs to dependencies, whatever else claims it.
    FetchedDependencies,
}

/// Reads `mix.exs` files, and keeps what it read until it is told to forget it. All paths are absolute.
#[derive(Default)]
pub struct MixProjects {
    /// By the path of the `mix.exs`. None where there is no such file.
    read: FxHashMap<PathBuf, Option<Arc<Project>>>,
}

/// A project whose places are yet to be listed.
struct Visit {
    folder: PathBuf,
    /// The role of its code.
    role: PlaceRole,
    /// Where its dependencies are fetched to, if a project that depends on it decides that.
    deps_folder: Option<PathBuf>,
}

impl MixProjects {
    /// Forgets each `mix.exs` for whose path `may_have_changed` holds.
    pub fn forget(&mut self, may_have_changed: impl Fn(&Path) -> bool) {
        self.read.retain(|file, _| !may_have_changed(file));
    }

    /// The places that the user's projects name, and those of their dependencies by path, in order.
    ///
    /// `searched` are the folders of the projects that a search has met, and `others` those of any more.
    pub fn places(
        &mut self,
        searched: &BTreeSet<PathBuf>,
        others: &BTreeSet<PathBuf>,
        system: &dyn FileSystem,
    ) -> Vec<ProjectPlace> {
        let own: Vec<&PathBuf> = searched.union(others).collect();
        let fetched: FxHashSet<PathBuf> = own.iter().filter_map(|it| self.deps_folder(it, system)).collect();
        let is_fetched = |path: &Path| path.ancestors().any(|folder| fetched.contains(folder));
        let visit =
            |folder: &PathBuf| Visit { folder: folder.clone(), role: PlaceRole::OwnCode, deps_folder: None };
        let mut waiting: VecDeque<Visit> = own.iter().copied().map(visit).collect();
        let (mut places, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(visit) = waiting.pop_front()
            && seen.len() < own.len() + MAX_FOLLOWED
        {
            let is_mistaken_for_own = visit.role == PlaceRole::OwnCode && is_fetched(&visit.folder);
            if is_mistaken_for_own || !seen.insert(visit.folder.clone()) {
                continue;
            }
            let mut add =
                |path, role| places.push(ProjectPlace { path, role, project: visit.folder.clone() });
            let project = self.project(&visit.folder, system);
            if visit.role == PlaceRole::OwnCode && project.is_some() && !searched.contains(&visit.folder) {
                add(visit.folder.clone(), PlaceRole::OwnProject);
            }
            if visit.role == PlaceRole::OwnCode
                && let Some(folder) = self.deps_folder(&visit.folder, system)
            {
                add(folder, PlaceRole::FetchedDependencies);
            }
            let project = project.unwrap_or_default();
            for path in code_of(&project, &visit.folder).filter(|path| !is_fetched(path)) {
                add(path, visit.role);
            }
            // The user's own come first, so that a project that is both is not taken for a dependency.
            for folder in applications_of(&project, &visit.folder, system) {
                let application = Visit { folder, role: visit.role, deps_folder: visit.deps_folder.clone() };
                if visit.role == PlaceRole::OwnCode {
                    waiting.push_front(application);
                } else {
                    waiting.push_back(application);
                }
            }
            waiting.extend(dependencies_of(&project, &visit));
        }
        places.sort();
        places.dedup_by(|next, first| next.path == first.path && next.role == first.role);
        places
    }

    /// The folder of the project that `file` is part of, unless that is among `searched`.
    ///
    /// An application is part of its umbrella, and a fetched dependency of the project that fetched it.
    pub fn project_outside(
        &mut self,
        file: &Path,
        searched: &BTreeSet<PathBuf>,
        system: &dyn FileSystem,
    ) -> Option<PathBuf> {
        let mut found: Option<&Path> = None;
        for folder in file.ancestors().skip(1) {
            let Some(project) = self.project(folder, system) else { continue };
            let apps_folder = project.apps_path.as_ref().map(|path| expand_path(folder, path));
            let takes_in = |inner: &Path| {
                inner.parent() == apps_folder.as_deref()
                    || self.deps_folder(folder, system).is_some_and(|deps| inner.starts_with(deps))
            };
            if found.is_none_or(takes_in) {
                if searched.contains(folder) {
                    return None;
                }
                found = Some(folder);
            }
        }
        found.map(Path::to_owned)
    }

    /// None where the folder holds the project itself, and so is not for dependencies alone.
    fn deps_folder(&mut self, folder: &Path, system: &dyn FileSystem) -> Option<PathBuf> {
        Some(self.project(folder, system)?.deps_folder(folder)).filter(|deps| !folder.starts_with(deps))
    }

    fn project(&mut self, folder: &Path, system: &dyn FileSystem) -> Option<Arc<Project>> {
        let read = |file: &PathBuf| {
            let bytes = (system.kind(file)? == EntryKind::File).then(|| system.read(file).ok())??;
            Some(Arc::new(Project::read(&String::from_utf8_lossy(&bytes))))
        };
        self.read.entry(folder.join(MIX_FILE)).or_insert_with_key(read).clone()
    }
}

/// A folder above the project is left out, as it may be a whole disk.
fn code_of<'a>(project: &Project, folder: &'a Path) -> impl Iterator<Item = PathBuf> + use<'a> {
    let compiled = project.elixirc_paths.clone().unwrap_or_else(|| vec!["lib".into()]);
    let paths = compiled.into_iter().chain([MIX_FILE.into()]).map(|path| expand_path(folder, &path));
    paths.filter(|path| folder.parent().is_none_or(|parent| !parent.starts_with(path)))
}

fn applications_of(project: &Project, folder: &Path, system: &dyn FileSystem) -> Vec<PathBuf> {
    let Some(apps_folder) = project.apps_path.as_ref().map(|path| expand_path(folder, path)) else {
        return Vec::new();
    };
    let folders = system.list(&apps_folder).into_iter().filter(|(_, kind)| *kind == EntryKind::Folder);
    folders.map(|(name, _)| apps_folder.join(name)).collect()
}

fn dependencies_of(project: &Project, visit: &Visit) -> Vec<Visit> {
    let deps_folder = visit.deps_folder.clone().unwrap_or_else(|| project.deps_folder(&visit.folder));
    // A folder that holds the project too is not searched whole, so what was fetched into it is named one by one.
    let follows_fetched = visit.folder.starts_with(&deps_folder);
    let followed =
        project.dependencies.iter().filter(|it| follows_fetched || it.source != DependencySource::Fetched);
    let visit_to =
        |folder| Visit { folder, role: PlaceRole::DependencyCode, deps_folder: Some(deps_folder.clone()) };
    followed.map(|dependency| visit_to(dependency.folder(&visit.folder, &deps_folder))).collect()
}
