//! Finds the source files under a folder, and tells a project's own from its dependencies'.
//!
//! The project's files are those that git tracks or does not ignore. A `deps` folder, at the root or beside a
//! `mix.exs`, holds dependencies, ignored or not. Nothing is read in `_build`, `node_modules` or hidden folders.
//! Links are followed, so a search may find one file under several names. `projects` adds what a `mix.exs` names.

mod git_index;
pub(crate) mod kinds;
pub(crate) mod projects;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ide::{FileKind, Origin};
use ignore::{DirEntry, WalkBuilder};
use rustc_hash::FxHashSet;

use crate::disk;

pub(crate) struct SourceFile {
    pub(crate) path: PathBuf,
    /// It is absolute and has no links, so all names of one file share it.
    pub(crate) real_path: PathBuf,
    pub(crate) route: Route,
    pub(crate) kind: FileKind,
    pub(crate) origin: Origin,
}

/// How a search came to a name. Of the names of one file, a direct one is preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Route {
    Direct,
    ThroughLink,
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
    /// The source files that are links themselves.
    pub(crate) linked_files: Vec<PathBuf>,
    pub(crate) problems: Vec<Problem>,
}

/// Where to search.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    root: &'a Path,
    /// That of the root itself. With none, it is direct if it is the real path.
    route: Option<Route>,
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
        Search { root, route: Some(Route::Direct), origin, ignored, with_dependencies: true, only: None }
    }

    pub(crate) fn without_dependencies(self) -> Search<'a> {
        Search { with_dependencies: false, ..self }
    }

    pub(crate) fn keeping_to(self, selection: &'a Arc<Selection>) -> Search<'a> {
        Search { only: Some(selection), ..self }
    }

    fn leads_through(&self, path: &Path) -> bool {
        self.only.is_none_or(|only| only.leads_through(path))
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
        !self.paths.is_empty() && path.ancestors().any(|ancestor| self.paths.contains(ancestor))
    }

    fn leads_through(&self, path: &Path) -> bool {
        self.ancestors.contains(path) || self.contains(path)
    }
}

/// The root of a walk, or a link that the walk is inside of.
struct Anchor {
    depth: usize,
    path: PathBuf,
    real_path: PathBuf,
    route: Route,
}

impl Anchor {
    fn real_path_of(&self, inside: &Path) -> PathBuf {
        if self.path.as_os_str() == self.real_path.as_os_str() {
            return inside.to_owned();
        }
        let mut real_path = self.real_path.clone();
        real_path.extend(inside.strip_prefix(&self.path).unwrap_or(inside));
        real_path
    }
}

/// What a walk has met that takes more than the walk itself.
#[derive(Default)]
struct Walked {
    dependency_folders: Vec<(PathBuf, Route)>,
    /// The tops of the git repositories at or under the root.
    repositories: Vec<PathBuf>,
}

impl Found {
    pub(crate) fn search(&mut self, search: Search<'_>) {
        if !search.leads_through(search.root) {
            return;
        }
        // Where all is selected, no entry needs to be looked up.
        let search = Search { only: search.only.filter(|only| !only.contains(search.root)), ..search };
        let (first, real_root) = (self.files.len(), disk::real_path(search.root));
        let route =
            search.route.unwrap_or(if real_root == search.root { Route::Direct } else { Route::ThroughLink });
        let root = Anchor { depth: 0, path: search.root.into(), real_path: real_root, route };
        let walked = self.walk(search, &root);
        if search.ignored == Ignored::LeftOut && may_have_missed(search, &self.files[first..]) {
            self.add_tracked(search, &root, &walked.repositories, first);
        }
        for (root, route) in &walked.dependency_folders {
            let of_dependencies = Search::new(root, Origin::Dependency).without_dependencies();
            self.search(Search { only: search.only, route: Some(*route), ..of_dependencies });
        }
    }

    fn walk(&mut self, search: Search<'_>, root: &Anchor) -> Walked {
        let mut walked = Walked::default();
        let mut links: Vec<Anchor> = Vec::new();
        let repositories = Arc::new(Mutex::new(Vec::new()));
        for entry in walker(search, &root.real_path, repositories.clone()).build() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    self.problems.extend(problem(&error, search.origin));
                    continue;
                }
            };
            links.truncate(links.partition_point(|link| link.depth < entry.depth()));
            let (depth, path) = (entry.depth(), entry.path());
            if depth > 0 && entry.path_is_symlink() {
                links.push(Anchor {
                    depth,
                    path: path.into(),
                    real_path: disk::real_path(path),
                    route: Route::ThroughLink,
                });
            }
            let anchor = links.last().unwrap_or(root);
            if is_folder(&entry) {
                if search.with_dependencies && holds_dependencies(path, depth) {
                    let folder = path.join("deps");
                    let route = if folder.is_symlink() { Route::ThroughLink } else { anchor.route };
                    walked.dependency_folders.push((folder, route));
                }
                self.folders.push(entry.into_path());
            } else if entry.file_type().is_some_and(|file_type| file_type.is_file())
                && let Some(kind) = FileKind::of_path(path)
            {
                if entry.path_is_symlink() {
                    self.linked_files.push(path.to_owned());
                }
                let (real_path, route) = (anchor.real_path_of(path), anchor.route);
                let kind = kinds::of_file(&real_path, kind);
                self.files.push(SourceFile {
                    path: entry.into_path(),
                    real_path,
                    route,
                    kind,
                    origin: search.origin,
                });
            }
        }
        walked.repositories =
            std::mem::take(&mut repositories.lock().unwrap_or_else(PoisonError::into_inner));
        walked
    }

    /// Adds the files that git tracks although a pattern ignores them. Those from `first` on are what the walk found.
    fn add_tracked(&mut self, search: Search<'_>, root: &Anchor, repositories: &[PathBuf], first: usize) {
        let (real_root, mut tracked) = (root.real_path.as_path(), Vec::new());
        if let Some(top) = top_of_repository(real_root).filter(|top| *top != real_root) {
            let inside = real_root.strip_prefix(top).unwrap_or(real_root);
            let files = git_index::tracked_sources(top);
            tracked.extend(
                files.iter().filter_map(|it| it.strip_prefix(inside).ok()).map(|it| search.root.join(it)),
            );
        }
        for top in repositories {
            tracked.extend(git_index::tracked_sources(top).iter().map(|file| top.join(file)));
        }
        if tracked.is_empty() {
            return;
        }
        let walked: FxHashSet<&Path> = self.files[first..].iter().map(|it| it.path.as_path()).collect();
        tracked.retain(|path| !walked.contains(path.as_path()) && search.leads_through(path));
        tracked.retain(|path| !is_hidden_from(search.root, path) && path.is_file());
        if tracked.is_empty() {
            return;
        }
        for path in tracked {
            let Some(kind) = FileKind::of_path(&path) else { continue };
            let real_path = disk::real_path(&path);
            let kind = kinds::of_file(&real_path, kind);
            let route = if path.is_symlink() { Route::ThroughLink } else { root.route };
            let folders = path.ancestors().skip(1).take_while(|folder| *folder != search.root);
            self.folders.extend(folders.map(Path::to_owned));
            self.files.push(SourceFile { path, real_path, route, kind, origin: search.origin });
        }
        self.files[first..].sort_by(|one, other| one.path.cmp(&other.path));
    }
}

/// Whether an ignored file may lie within the search. After a file is saved none does, which spares reading git's index.
fn may_have_missed(search: Search<'_>, walked: &[SourceFile]) -> bool {
    let Some(only) = search.only else { return true };
    let walked: FxHashSet<&PathBuf> = walked.iter().map(|file| &file.path).collect();
    let mut others = only.paths.iter().filter(|path| !walked.contains(path));
    others.any(|path| path.is_dir() || FileKind::of_path(path).is_some() && path.is_file())
}

fn top_of_repository(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(".git").exists())
}

/// The walk adds to `repositories` each folder in which it meets a `.git`.
fn walker(search: Search<'_>, real_root: &Path, repositories: Arc<Mutex<Vec<PathBuf>>>) -> WalkBuilder {
    let only = search.only.cloned();
    let link_targets = Mutex::new(FxHashSet::default());
    let mut builder = WalkBuilder::new(search.root);
    builder
        .standard_filters(search.ignored == Ignored::LeftOut)
        .ignore(false)
        .hidden(false)
        // Inside a repository, the ignore files above its top must not count. Outside one, all count.
        .require_git(search.ignored == Ignored::LeftOut && top_of_repository(real_root).is_some())
        .follow_links(true)
        .sort_by_file_name(OsStr::cmp)
        .filter_entry(move |entry| {
            if entry.file_name() == ".git" {
                let top = entry.path().parent().map(Path::to_owned);
                repositories.lock().unwrap_or_else(PoisonError::into_inner).extend(top);
            }
            let is_wanted = if is_folder(entry) {
                !is_skipped_folder(entry.path(), entry.depth())
            } else {
                FileKind::of_path(entry.path()).is_some() && !is_hidden_file(entry.file_name())
            };
            is_wanted
                && only.as_ref().is_none_or(|only| only.leads_through(entry.path()))
                && !is_repeated_link(entry, &link_targets)
        });
    builder
}

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|file_type| file_type.is_dir())
}

/// `depth` is 1 for a folder in the root.
fn is_skipped_folder(folder: &Path, depth: usize) -> bool {
    let is_dependencies = |parent| holds_dependencies(parent, depth - 1);
    folder.file_name().is_some_and(is_never_read)
        || folder.ends_with("deps") && folder.parent().is_some_and(is_dependencies)
}

pub(crate) fn is_never_read(folder_name: &OsStr) -> bool {
    matches!(folder_name.as_encoded_bytes(), b"_build" | b"node_modules" | [b'.', ..])
}

/// Mix compiles no hidden file, and editors and macOS leave such files as `.#a.ex` and `._a.ex` behind.
/// The scripts that configure tools, such as `.formatter.exs` and `.credo.exs`, are real code.
fn is_hidden_file(name: &OsStr) -> bool {
    match name.as_encoded_bytes() {
        [b'.', first, rest @ ..] => !(first.is_ascii_alphanumeric() && rest.ends_with(b".exs")),
        _ => false,
    }
}

/// Whether a walk from `root` would pass over the file even if git ignored nothing.
fn is_hidden_from(root: &Path, file: &Path) -> bool {
    let depth = file.strip_prefix(root).map_or(0, |inside| inside.iter().count());
    let mut folders = file.ancestors().skip(1).zip((1..depth).rev());
    file.file_name().is_some_and(is_hidden_file)
        || folders.any(|(folder, depth)| is_skipped_folder(folder, depth))
}

fn holds_dependencies(folder: &Path, depth: usize) -> bool {
    folder.join("deps").is_dir()
        && (folder.join("mix.exs").is_file()
            // `lib/deps` is a project's own code, also when the search starts at `lib`.
            || depth == 0 && !folder.join("../mix.exs").is_file())
}

/// Whether an earlier link led to the same folder. Following each would take exponential time.
fn is_repeated_link(entry: &DirEntry, targets: &Mutex<FxHashSet<PathBuf>>) -> bool {
    entry.path_is_symlink()
        && is_folder(entry)
        && !targets.lock().unwrap_or_else(PoisonError::into_inner).insert(disk::real_path(entry.path()))
}

/// None for a hidden file, such as the dangling link with which Emacs locks a file.
fn problem(error: &ignore::Error, origin: Origin) -> Option<Problem> {
    let (message, is_error) = match error {
        ignore::Error::WithDepth { err, .. } => return problem(err, origin),
        ignore::Error::Loop { ancestor, child } => {
            (format!("{} is a link loop: it leads back to {}", child.display(), ancestor.display()), true)
        }
        ignore::Error::WithPath { path, .. }
            if path.is_symlink() && path.file_name().is_some_and(is_hidden_file) =>
        {
            return None;
        }
        ignore::Error::WithPath { path, .. } => match path.metadata().and_then(|_| path.read_dir()) {
            Err(cause) => (unreadable(path, &cause), !path.is_symlink() || FileKind::of_path(path).is_some()),
            Ok(_) => (error.to_string(), true),
        },
        _ => (error.to_string(), false),
    };
    Some(Problem { message, is_error: is_error && origin == Origin::Project })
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
