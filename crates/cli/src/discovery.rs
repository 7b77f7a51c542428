//! Finds the source files under a folder, and tells a project's own from its dependencies'.
//!
//! The project's files are those that git does not ignore. A `deps` folder, at the root or beside a
//! `mix.exs`, holds dependencies, ignored or not. Nothing is read in `_build`, `node_modules` or hidden folders.
//! `projects` adds what a `mix.exs` names beyond that.

pub(crate) mod projects;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ide::{FileKind, Origin};
use ignore::{DirEntry, WalkBuilder};
use rustc_hash::FxHashSet;

pub(crate) struct SourceFile {
    pub(crate) path: PathBuf,
    pub(crate) kind: FileKind,
    pub(crate) origin: Origin,
}

pub(crate) struct Problem {
    pub(crate) message: String,
    /// False for a dangling link that is not named as a source file, and for anything in a dependency.
    pub(crate) is_error: bool,
}

/// What a search found, in the order of the names.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) files: Vec<SourceFile>,
    /// The folders that were searched.
    pub(crate) folders: Vec<PathBuf>,
    pub(crate) problems: Vec<Problem>,
}

/// Where to search.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    root: &'a Path,
    /// A link to a folder in here is not followed, as that folder is searched anyway.
    top: &'a Path,
    /// That of the files outside `deps`.
    origin: Origin,
    ignored: Ignored,
    with_dependencies: bool,
    /// Keeps to these files and folders, by the rules that hold from the root.
    only: Option<&'a Arc<Selection>>,
}

/// What a search does with the files that git ignores.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ignored {
    LeftOut,
    Read,
}

impl<'a> Search<'a> {
    /// A search of all of `root`, with its `deps`.
    pub(crate) fn new(root: &'a Path, origin: Origin) -> Search<'a> {
        let ignored = if origin == Origin::Project { Ignored::LeftOut } else { Ignored::Read };
        Search { root, top: root, origin, ignored, with_dependencies: true, only: None }
    }

    pub(crate) fn without_dependencies(self) -> Search<'a> {
        Search { with_dependencies: false, ..self }
    }

    pub(crate) fn keeping_to(self, selection: &'a Arc<Selection>) -> Search<'a> {
        Search { only: Some(selection), ..self }
    }
}

/// Some paths, and the folders on the way to them.
pub(crate) struct Selection {
    paths: FxHashSet<PathBuf>,
    ancestors: FxHashSet<PathBuf>,
}

impl Selection {
    pub(crate) fn new(paths: impl IntoIterator<Item = PathBuf>) -> Selection {
        let paths: FxHashSet<_> = paths.into_iter().collect();
        let ancestors = paths.iter().flat_map(|path| path.ancestors().skip(1)).map(Path::to_owned).collect();
        Selection { paths, ancestors }
    }

    pub(crate) fn contains(&self, path: &Path) -> bool {
        path.ancestors().any(|ancestor| self.paths.contains(ancestor))
    }

    fn leads_through(&self, path: &Path) -> bool {
        self.ancestors.contains(path) || self.contains(path)
    }
}

impl Found {
    pub(crate) fn search(&mut self, search: Search<'_>) {
        if search.only.is_some_and(|only| !only.leads_through(search.root)) {
            return;
        }
        let mut dependencies = Vec::new();
        for entry in walker(search).build() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    self.problems.push(problem(&error, search.origin));
                    continue;
                }
            };
            if is_folder(&entry) {
                if search.with_dependencies && holds_dependencies(entry.path(), entry.depth()) {
                    dependencies.push(entry.path().join("deps"));
                }
                self.folders.push(entry.into_path());
            } else if let Some(kind) = FileKind::of_path(entry.path())
                && entry.file_type().is_some_and(|file_type| file_type.is_file())
            {
                self.files.push(SourceFile { path: entry.into_path(), kind, origin: search.origin });
            }
        }
        for root in &dependencies {
            self.search(Search {
                only: search.only,
                ..Search::new(root, Origin::Dependency).without_dependencies()
            });
        }
    }
}

fn walker(search: Search<'_>) -> WalkBuilder {
    let real_root = search.top.canonicalize().unwrap_or_else(|_| search.top.to_owned());
    // Inside a repository, the ignore files above its top must not count. Outside one, all count.
    let in_repository = real_root.ancestors().any(|folder| folder.join(".git").exists());
    let only = search.only.cloned();
    let linked = Mutex::new(FxHashSet::default());
    let mut builder = WalkBuilder::new(search.root);
    builder
        .standard_filters(search.ignored == Ignored::LeftOut)
        .ignore(false)
        .hidden(false)
        .require_git(in_repository)
        .follow_links(true)
        .sort_by_file_name(OsStr::cmp)
        .filter_entry(move |entry| {
            if only.as_ref().is_some_and(|only| !only.leads_through(entry.path())) {
                return false;
            }
            !is_folder(entry) || !(is_skipped(entry) || is_reached_otherwise(entry, &real_root, &linked))
        });
    builder
}

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|file_type| file_type.is_dir())
}

fn is_skipped(folder: &DirEntry) -> bool {
    let is_dependencies = |parent| holds_dependencies(parent, folder.depth() - 1);
    is_never_read(folder.file_name())
        || folder.file_name() == "deps" && folder.path().parent().is_some_and(is_dependencies)
}

pub(crate) fn is_never_read(folder_name: &OsStr) -> bool {
    matches!(folder_name.as_encoded_bytes(), b"_build" | b"node_modules" | [b'.', ..])
}

fn holds_dependencies(folder: &Path, depth: usize) -> bool {
    folder.join("deps").is_dir()
        && (folder.join("mix.exs").is_file()
            // `lib/deps` is a project's own code, also when the search starts at `lib`.
            || depth == 0 && !folder.join("../mix.exs").is_file())
}

/// Whether this is a link to a folder that the search meets anyway.
fn is_reached_otherwise(folder: &DirEntry, real_root: &Path, linked: &Mutex<FxHashSet<PathBuf>>) -> bool {
    folder.path_is_symlink()
        && folder.path().canonicalize().is_ok_and(|target| {
            target.starts_with(real_root)
                || !linked.lock().unwrap_or_else(PoisonError::into_inner).insert(target)
        })
}

fn problem(error: &ignore::Error, origin: Origin) -> Problem {
    let (message, is_error) = match error {
        ignore::Error::WithDepth { err, .. } => return problem(err, origin),
        ignore::Error::Loop { ancestor, child } => {
            (format!("{} is a link loop: it leads back to {}", child.display(), ancestor.display()), true)
        }
        ignore::Error::WithPath { path, .. } => match path.metadata().and_then(|_| path.read_dir()) {
            Err(cause) => (unreadable(path, &cause), !path.is_symlink() || FileKind::of_path(path).is_some()),
            Ok(_) => (error.to_string(), true),
        },
        _ => (error.to_string(), false),
    };
    Problem { message, is_error: is_error && origin == Origin::Project }
}

/// Says why `path` cannot be read.
pub(crate) fn unreadable(path: &Path, cause: &std::io::Error) -> String {
    let shown = path.display();
    match (path.read_link(), cause.kind()) {
        (Ok(target), std::io::ErrorKind::NotFound) => {
            format!("{shown} is a dangling link: {} does not exist", target.display())
        }
        (_, std::io::ErrorKind::NotFound) => format!("{shown} does not exist; check the path"),
        _ => format!("cannot read {shown}: {cause}"),
    }
}
