//! The graph of Mix projects: which project a file belongs to, and how near another file is to it.
//!
//! A project is a folder with a `mix.exs`. That file is read only when a question needs it.

use std::path::{Path, PathBuf};

use mix::{Project, expand_path};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiled::read_library_file;
use crate::db::Db;
use crate::inputs::{File, Origin, Workspace};
use crate::text::{is_open, read_disk, source};

/// How a file stands to the one that asks. Of several that define a module, the least wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nearness {
    /// Mix compiles it with the asking file's project.
    OwnCode,
    /// The project's `test/support` or `test_helper.exs`, to a file that is not compiled either.
    OwnTestSupport,
    /// The compiled code of a dependency, direct or not.
    Dependency,
    /// The compiled code of what lies in the project's `deps`, but that no `mix.exs` is known to list.
    UnlistedDependency,
    /// The compiled code of a library outside the projects, such as Elixir's own.
    Library,
    /// A script or a fixture of the asking file's project.
    OwnScript,
    /// The compiled code of another project, or any file where no project tells.
    Elsewhere,
    /// The tests, scripts and fixtures of another project.
    ForeignScript,
}

/// What one file can see.
pub struct Viewpoint<'db> {
    /// None for a file outside every project.
    project: Option<ProjectFolder<'db>>,
    is_compiled: bool,
}

/// A project's folder, and its `mix.exs`. A fetched dependency may lack that.
#[derive(Clone, Copy)]
struct ProjectFolder<'db> {
    root: &'db Path,
    mix_file: Option<File>,
}

/// Where the dependencies of a project are.
#[derive(Default, PartialEq, Eq)]
struct Dependencies {
    /// The folder of each, direct or not.
    roots: FxHashSet<PathBuf>,
    /// The folders that they are fetched to.
    deps_folders: Vec<PathBuf>,
}

impl<'db> Viewpoint<'db> {
    pub fn of(db: &'db dyn Db, file: File) -> Viewpoint<'db> {
        let project = project_of(db, file);
        Viewpoint { project, is_compiled: project.is_some_and(|project| project.compiles(db, file)) }
    }

    /// The `mix.exs` of the file's project.
    pub fn mix_file(&self) -> Option<File> {
        self.project?.mix_file
    }

    /// Whether the workspace has the code of every dependency that the file's project lists.
    pub fn has_all_dependencies(&self, db: &dyn Db) -> bool {
        self.mix_file().is_some_and(|mix_file| *has_all_dependencies(db, mix_file))
    }

    pub fn nearness(&self, db: &dyn Db, file: File) -> Nearness {
        let (Some(own), Some(other)) = (self.project, project_of(db, file)) else {
            return Nearness::Elsewhere;
        };
        let is_compiled = other.compiles(db, file);
        let inside = file.path(db).strip_prefix(other.root).unwrap_or(file.path(db));
        if own.root == other.root {
            let supports_tests = inside.starts_with("test/support") || inside.ends_with("test_helper.exs");
            return if is_compiled {
                Nearness::OwnCode
            } else if supports_tests && !self.is_compiled {
                Nearness::OwnTestSupport
            } else {
                Nearness::OwnScript
            };
        }
        // Mix compiles a dependency for production, and so without the support code of its tests.
        if !is_compiled || inside.starts_with("test") {
            return Nearness::ForeignScript;
        }
        let dependencies = own.mix_file.map(|mix_file| dependencies(db, mix_file));
        let is_fetched_to = |folder: &Path| other.root.parent() == Some(folder);
        match dependencies {
            Some(listed) if listed.roots.contains(other.root) => Nearness::Dependency,
            Some(listed) if listed.deps_folders.iter().any(|it| is_fetched_to(it)) => {
                Nearness::UnlistedDependency
            }
            None if own.root.parent().is_some_and(is_fetched_to) => Nearness::UnlistedDependency,
            _ if other.is_fixture(db) => Nearness::ForeignScript,
            _ if file.origin(db) == Origin::Dependency && !other.is_fetched(db) => Nearness::Library,
            _ => Nearness::Elsewhere,
        }
    }
}

impl ProjectFolder<'_> {
    /// Whether the file lies in the project's `elixirc_paths`, and is no script.
    fn compiles(self, db: &dyn Db, file: File) -> bool {
        let path = file.path(db);
        let lies_in = |folder: &Path| path.starts_with(expand_path(self.root, folder));
        let folders = self.mix_file.and_then(|mix_file| mix_project(db, mix_file).elixirc_paths.as_ref());
        let is_listed = match folders {
            Some(folders) => folders.iter().any(|folder| lies_in(folder)),
            None => lies_in(Path::new("lib")),
        };
        is_listed && path.extension().is_none_or(|extension| extension != "exs")
    }

    fn is_fetched(self, db: &dyn Db) -> bool {
        self.root.parent().is_some_and(|parent| is_deps_folder(db, parent))
    }

    /// Whether the project lies among the tests of another.
    fn is_fixture(self, db: &dyn Db) -> bool {
        let mut outer = self.root.ancestors().skip(1);
        outer.any(|folder| self.root.starts_with(folder.join("test")) && mix_file_in(db, folder).is_some())
    }
}

/// The nearest folder above the file that has a `mix.exs`, or that a dependency was fetched to.
fn project_of(db: &dyn Db, file: File) -> Option<ProjectFolder<'_>> {
    file.path(db).ancestors().skip(1).find_map(|root| {
        let project = ProjectFolder { root, mix_file: mix_file_in(db, root) };
        let is_dependency = || file.origin(db) == Origin::Dependency && project.is_fetched(db);
        (project.mix_file.is_some() || is_dependency()).then_some(project)
    })
}

/// Whether a project above the folder fetches its dependencies to it.
fn is_deps_folder(db: &dyn Db, folder: &Path) -> bool {
    let mut above = folder.ancestors().skip(1);
    above.any(|root| mix_file_in(db, root).is_some_and(|mix_file| deps_folder(db, mix_file) == folder))
}

fn root_of(db: &dyn Db, mix_file: File) -> &Path {
    mix_file.path(db).parent().unwrap_or(Path::new(""))
}

fn deps_folder(db: &dyn Db, mix_file: File) -> PathBuf {
    mix_project(db, mix_file).deps_folder(root_of(db, mix_file))
}

#[salsa::tracked(returns(ref))]
fn dependencies(db: &dyn Db, mix_file: File) -> Dependencies {
    let root = root_of(db, mix_file);
    let mut deps_folders = vec![deps_folder(db, mix_file)];
    // A dependency shares the folder that it was fetched to, and an umbrella's application shares the umbrella's.
    for outer in root.ancestors().skip(1).filter_map(|folder| mix_file_in(db, folder)) {
        let folder = deps_folder(db, outer);
        if root.starts_with(&folder) || mix_project(db, outer).apps_path.is_some() {
            deps_folders.push(folder);
        }
    }

    let mut roots = FxHashSet::default();
    let mut pending = vec![mix_file];
    while let Some(listing) = pending.pop() {
        for dependency in &mix_project(db, listing).dependencies {
            for deps_folder in &deps_folders {
                let folder = dependency.folder(root_of(db, listing), deps_folder);
                let its_mix_file = mix_file_in(db, &folder);
                if roots.insert(folder) {
                    pending.extend(its_mix_file);
                }
            }
        }
    }
    Dependencies { roots, deps_folders }
}

#[salsa::tracked(returns(ref))]
fn has_all_dependencies(db: &dyn Db, mix_file: File) -> bool {
    let (project, root) = (mix_project(db, mix_file), root_of(db, mix_file));
    let deps_folders = &dependencies(db, mix_file).deps_folders;
    let is_fetched_to = |folder: &Path| mix_file_in(db, folder).is_some() || has_no_elixir(db, folder);
    let is_fetched = |dependency: &mix::Dependency| {
        deps_folders.iter().any(|deps_folder| is_fetched_to(&dependency.folder(root, deps_folder)))
    };
    project.has_all_dependencies && project.dependencies.iter().all(is_fetched)
}

/// Whether a dependency has been fetched to the folder, and is no Mix project: one in Erlang, or a set of icons.
fn has_no_elixir(db: &dyn Db, folder: &Path) -> bool {
    // No input has these files. Fetching such a dependency alone is noticed when `mix.exs` or the list of files changes.
    let has = |name: &&str| read_library_file(db, &folder.join(name)).is_ok();
    !has(&"mix.exs") && ["rebar.config", "hex_metadata.config", ".git/HEAD"].iter().any(has)
}

#[salsa::tracked(returns(ref))]
fn mix_project(db: &dyn Db, mix_file: File) -> Project {
    if is_open(db, mix_file) {
        Project::read(source(db, mix_file).analysed_text())
    } else {
        Project::read(read_disk(db, mix_file).analysed_text())
    }
}

fn mix_file_in(db: &dyn Db, folder: &Path) -> Option<File> {
    mix_files_on_disk(db).get(folder).or_else(|| open_mix_files(db).get(folder)).copied()
}

#[salsa::tracked(returns(ref))]
fn mix_files_on_disk(db: &dyn Db) -> FxHashMap<PathBuf, File> {
    let mut found = mix_files_among(db, Workspace::get(db).files(db));
    found.retain(|_, file| file.is_on_disk(db));
    found
}

#[salsa::tracked(returns(ref))]
fn open_mix_files(db: &dyn Db) -> FxHashMap<PathBuf, File> {
    mix_files_among(db, Workspace::get(db).open_files(db))
}

/// By their folders.
fn mix_files_among(db: &dyn Db, files: &[File]) -> FxHashMap<PathBuf, File> {
    let mix_files = files.iter().filter(|file| file.path(db).ends_with("mix.exs"));
    mix_files.map(|file| (root_of(db, *file).to_owned(), *file)).collect()
}
