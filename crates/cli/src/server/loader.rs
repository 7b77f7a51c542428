//! Keeps the host's files in step with the workspace's folders, on a thread of its own.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use crossbeam_channel::{Receiver, Sender};
use ide::{FileId, Origin};

use super::Shared;
use super::watcher::Watcher;
use crate::discovery::{self, Found, Search, Selection};
use crate::{disk, terminal};

/// File times come from a coarser clock than ours.
const CLOCK_SLACK: Duration = Duration::from_millis(20);

/// A reason to look at the disk.
pub(super) enum Order {
    /// Search these folders from now on.
    Roots(Vec<(PathBuf, Origin)>),
    /// These files or folders were created, changed or deleted.
    Changed(Vec<PathBuf>),
    /// Events were lost, so anything may have changed.
    Recheck,
    /// The client does not watch the disk for us.
    Watch,
    /// Marks the orders so far as the load with this number, which requests may wait for.
    Load(u64),
}

/// The server's side of the loader.
pub(super) struct Workspace {
    folders: Vec<PathBuf>,
    elixir_source: Option<PathBuf>,
    orders: Sender<Order>,
    ordered: u64,
    loaded: u64,
}

impl Workspace {
    pub(super) fn new() -> (Workspace, Loader) {
        let (orders, inbox) = crossbeam_channel::unbounded();
        let loader = Loader {
            inbox,
            orders: orders.clone(),
            roots: Vec::new(),
            tracked: BTreeMap::new(),
            watcher: None,
        };
        (Workspace { folders: Vec::new(), elixir_source: None, orders, ordered: 0, loaded: 0 }, loader)
    }

    /// The load that brings in all that the client has told us so far.
    pub(super) fn load_under_way(&self) -> Option<u64> {
        (self.loaded < self.ordered).then_some(self.ordered)
    }

    pub(super) fn change_folders(&mut self, added: Vec<PathBuf>, removed: Vec<PathBuf>) {
        self.folders.retain(|folder| !removed.contains(folder) && !added.contains(folder));
        self.folders.extend(added.into_iter().filter(|folder| folder.is_absolute()));
        self.send_roots();
    }

    pub(super) fn set_elixir_source(&mut self, folder: Option<PathBuf>) {
        if self.elixir_source != folder {
            self.elixir_source = folder;
            self.send_roots();
        }
    }

    /// A path from the settings: absolute, under `~`, or relative to the first folder.
    pub(super) fn resolve(&self, path: &Path) -> PathBuf {
        match (path.strip_prefix("~"), std::env::home_dir()) {
            (Ok(rest), Some(home)) => disk::absolute(&home, rest),
            _ => disk::absolute(
                &self.folders.first().cloned().or(std::env::current_dir().ok()).unwrap_or_default(),
                path,
            ),
        }
    }

    pub(super) fn files_changed(&mut self, mut paths: Vec<PathBuf>) {
        // A build writes thousands of files, for which no request should wait.
        let is_searched = |path: &Path, root: &PathBuf| {
            let inside = path.strip_prefix(root);
            inside.is_ok_and(|inside| !inside.iter().rev().skip(1).any(discovery::is_never_read))
        };
        paths.retain(|path| {
            self.folders.iter().chain(&self.elixir_source).any(|root| is_searched(path, root))
        });
        if !paths.is_empty() {
            self.load(Order::Changed(paths));
        }
    }

    pub(super) fn watch(&self) {
        _ = self.orders.send(Order::Watch);
    }

    fn send_roots(&mut self) {
        let projects = self.folders.iter().map(|folder| (folder.clone(), Origin::Project));
        let roots = projects.chain(self.elixir_source.clone().map(|folder| (folder, Origin::Dependency)));
        self.load(Order::Roots(roots.collect()));
    }

    fn load(&mut self, order: Order) {
        self.ordered += 1;
        _ = self.orders.send(order);
        _ = self.orders.send(Order::Load(self.ordered));
    }
}

struct Tracked {
    file: FileId,
    origin: Origin,
    since: SystemTime,
}

pub(super) struct Loader {
    inbox: Receiver<Order>,
    orders: Sender<Order>,
    roots: Vec<(PathBuf, Origin)>,
    tracked: BTreeMap<PathBuf, Tracked>,
    watcher: Option<Watcher>,
}

/// Where to look in one pass.
#[derive(Default)]
struct Scope {
    /// Every file at or under these has changed.
    changed: Vec<PathBuf>,
    /// Files may have come, gone or changed under these.
    suspect: Vec<PathBuf>,
    load: Option<u64>,
}

impl Loader {
    pub(super) fn work(mut self, shared: &Shared) {
        let inbox = self.inbox.clone();
        let mut scope = Scope::default();
        loop {
            if scope.suspect.is_empty() {
                let Ok(order) = inbox.recv() else { return };
                self.take(order, &mut scope);
            }
            inbox.try_iter().take(inbox.len()).for_each(|order| self.take(order, &mut scope));
            let folders = self.pass(shared, std::mem::take(&mut scope));
            if let Some(watcher) = &mut self.watcher {
                // What happened there before the watch began raised no event.
                scope.suspect = watcher.add(&self.roots, folders);
            }
        }
    }

    fn take(&mut self, order: Order, scope: &mut Scope) {
        let all =
            |roots: &[(PathBuf, Origin)]| roots.iter().map(|(root, _)| root.clone()).collect::<Vec<_>>();
        match order {
            Order::Roots(roots) => {
                let differing = roots
                    .iter()
                    .chain(&self.roots)
                    .filter(|it| roots.contains(it) != self.roots.contains(it));
                scope.suspect.extend(differing.map(|(root, _)| root.clone()));
                self.roots = roots;
            }
            Order::Changed(paths) => {
                for path in paths {
                    // These decide which files beside them count, and as whose.
                    if [".gitignore", "mix.exs", "deps"].iter().any(|name| path.ends_with(name)) {
                        scope.suspect.extend(path.parent().map(Path::to_owned));
                    }
                    if let Some(watcher) = &mut self.watcher {
                        watcher.forget(&path);
                    }
                    scope.changed.push(path);
                }
            }
            Order::Recheck => scope.suspect.extend(all(&self.roots)),
            Order::Watch if self.watcher.is_none() => {
                self.watcher = Watcher::new(self.orders.clone());
                scope.suspect.extend(all(&self.roots));
            }
            Order::Watch => {}
            Order::Load(load) => scope.load = Some(load),
        }
    }

    /// Brings the host in step with the disk within `scope`, and returns the folders that it met.
    fn pass(&mut self, shared: &Shared, scope: Scope) -> Vec<PathBuf> {
        let since = SystemTime::now() - CLOCK_SLACK;
        let places = || scope.changed.iter().chain(&scope.suspect);
        let only = Arc::new(Selection::new(places().cloned()));
        let mut found = Found::default();
        for (root, origin) in &self.roots {
            found.search(Search { root, origin: *origin, with_dependencies: true, only: Some(&only) });
        }
        found.problems.iter().for_each(|problem| terminal::report("warning", &problem.message));

        // Where two roots share a file, the project's claim comes last and wins.
        found.files.sort_by_key(|file| file.origin == Origin::Project);
        let mut present: BTreeMap<_, _> =
            found.files.into_iter().map(|it| (it.path, (it.kind, it.origin))).collect();
        let mut gone = Vec::new();
        for place in places() {
            let onward = self.tracked.range::<Path, _>((Bound::Included(place.as_path()), Bound::Unbounded));
            let inside = onward.map(|(path, _)| path).take_while(|path| path.starts_with(place));
            gone.extend(inside.filter(|path| !present.contains_key(*path)).cloned());
        }
        let changed = Selection::new(scope.changed);
        present.retain(|path, (_, origin)| {
            self.tracked.get(path).is_none_or(|known| {
                let modified = || path.metadata().and_then(|metadata| metadata.modified());
                known.origin != *origin
                    || changed.contains(path)
                    || modified().is_ok_and(|at| at >= known.since)
            })
        });

        let mut server = shared.lock();
        if !gone.is_empty() || !present.is_empty() {
            for known in gone.iter().filter_map(|path| self.tracked.remove(path)) {
                server.host.untrack_file(known.file);
            }
            let mut files = Vec::with_capacity(present.len());
            for (path, (kind, origin)) in present {
                let file = server.host.track_file(&path, kind, origin);
                self.tracked.insert(path, Tracked { file, origin, since });
                files.push(file);
            }
            server.documents.cool_down();
            server.index.add(files);
        }
        if let Some(load) = scope.load {
            server.workspace.loaded = load;
            server.requests.release(load);
            server.index.join_again();
        }
        found.folders
    }
}
