//! Keeps the host's files in step with the workspace's folders and the projects in them, on a thread of its own.

mod compiled;
mod projects;

use std::collections::BTreeMap;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use ide::{FileId, Origin, PlaceRole, ProjectPlace};

pub(super) use self::compiled::ChosenInstallation;
use self::compiled::Compiled;
use self::projects::Projects;
use super::Shared;
use super::watcher::Watcher;
use crate::discovery::projects::Fetched;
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
    /// A document was opened, whose project may be outside the index.
    Opened(PathBuf),
    Closed(PathBuf),
    /// The settings name this installation from now on.
    Installation(ChosenInstallation),
    /// Something changed in a `_build`.
    Built,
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
    installation: ChosenInstallation,
    /// What the loader searches beside those, as projects name it.
    places: Vec<ProjectPlace>,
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
            projects: Projects::default(),
            compiled: Compiled::default(),
            watcher: None,
            watches_roots: false,
        };
        (
            Workspace {
                folders: Vec::new(),
                elixir_source: None,
                installation: ChosenInstallation::default(),
                places: Vec::new(),
                orders,
                ordered: 0,
                loaded: 0,
            },
            loader,
        )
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

    pub(super) fn set_installation(&mut self, chosen: ChosenInstallation) {
        if self.installation != chosen {
            self.installation = chosen.clone();
            self.load(Order::Installation(chosen));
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
        let roots =
            || self.folders.iter().chain(&self.elixir_source).chain(self.places.iter().map(|it| &it.path));
        paths.retain(|path| roots().any(|root| is_searched(path, root) || root.starts_with(path)));
        if !paths.is_empty() {
            self.load(Order::Changed(paths));
        }
    }

    /// `known` is the file that the host had under this path before.
    pub(super) fn opened(&mut self, path: &Path, known: Option<FileId>) {
        if !path.is_absolute() {
            return;
        }
        let order = Order::Opened(path.to_owned());
        let holds_it =
            |place: &ProjectPlace| place.role == PlaceRole::DependencyCode && path.starts_with(&place.path);
        // Requests wait only where the document may bring its project in.
        if known.is_none() || self.places.iter().any(holds_it) {
            self.load(order);
        } else {
            _ = self.orders.send(order);
        }
    }

    pub(super) fn closed(&mut self, path: PathBuf) {
        _ = self.orders.send(Order::Closed(path.clone()));
        self.files_changed(vec![path]);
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
    projects: Projects,
    compiled: Compiled,
    /// It is made when there is something to watch.
    watcher: Option<Watcher>,
    /// A client that watches for us does so only in the roots, so what lies outside them is always ours to watch.
    watches_roots: bool,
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
                let next = match self.compiled.due() {
                    Some(due) => inbox.recv_deadline(due),
                    None => inbox.recv().map_err(RecvTimeoutError::from),
                };
                match next {
                    // Nothing is to be done until the listing is due.
                    Ok(Order::Built) => {
                        self.compiled.note_build();
                        continue;
                    }
                    Ok(order) => self.take(order, &mut scope),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
            inbox.try_iter().take(inbox.len()).for_each(|order| self.take(order, &mut scope));
            let folders = self.pass(shared, std::mem::take(&mut scope));
            // What happened there before the watch began raised no event.
            scope.suspect = self.watch(folders);
        }
    }

    /// Watches the folders that a pass met, where the client does not, and returns what is newly watched.
    fn watch(&mut self, mut folders: Vec<PathBuf>) -> Vec<PathBuf> {
        let is_ours =
            |path: &Path| self.watches_roots || !self.roots.iter().any(|(root, _)| path.starts_with(root));
        folders.retain(|folder| is_ours(folder));
        let places: Vec<&Path> =
            self.projects.places().iter().map(|it| it.path.as_path()).filter(|it| is_ours(it)).collect();
        if self.watcher.is_none() && !(folders.is_empty() && places.is_empty()) {
            self.watcher = Some(Watcher::new(self.orders.clone()));
        }
        let Some(watcher) = &mut self.watcher else { return Vec::new() };
        let tops: Vec<&Path> =
            self.roots.iter().map(|(root, _)| root.as_path()).chain(places.iter().copied()).collect();
        let mut newly_watched = watcher.add(&tops, folders);
        newly_watched.extend(watcher.add_way_to(&places));
        newly_watched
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
            Order::Opened(path) => self.projects.open(path),
            Order::Closed(path) => self.projects.close(&path),
            Order::Installation(chosen) => self.compiled.chosen = chosen,
            Order::Built => self.compiled.note_build(),
            Order::Recheck => {
                scope.suspect.extend(all(&self.roots));
                scope.suspect.extend(self.projects.places().iter().map(|place| place.path.clone()));
            }
            Order::Watch if !self.watches_roots => {
                self.watches_roots = true;
                scope.suspect.extend(all(&self.roots));
            }
            Order::Watch => {}
            Order::Load(load) => scope.load = Some(load),
        }
    }

    /// Brings the host in step with the disk within `scope`, and returns the folders that it met.
    fn pass(&mut self, shared: &Shared, mut scope: Scope) -> Vec<PathBuf> {
        let since = SystemTime::now() - CLOCK_SLACK;
        let mut found = self.search(&mut scope);
        let places = || scope.changed.iter().chain(&scope.suspect);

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

        let first_root = self.roots.iter().find(|(_, origin)| *origin == Origin::Project);
        let first_root = first_root.map(|(root, _)| root.as_path());
        let compiled_files = self.compiled.list(first_root, self.projects.folders(), &self.orders);

        let mut server = shared.lock();
        if let Some(files) = compiled_files {
            server.host.set_compiled_files(files);
            server.documents.cool_down();
            // There is nothing to index, but the client's diagnostics may be out of date.
            server.index.add(Vec::new());
        }
        if server.workspace.places != self.projects.places() {
            server.workspace.places = self.projects.places().to_vec();
        }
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

    /// The files within `scope`, which grows by the places that projects have begun or ceased to name.
    fn search(&mut self, scope: &mut Scope) -> Found {
        let selection =
            |scope: &Scope| Arc::new(Selection::new(scope.changed.iter().chain(&scope.suspect).cloned()));
        let mut found = Found::default();
        let search_roots = |only: &Arc<Selection>, found: &mut Found| {
            for (root, origin) in &self.roots {
                found.search(Search::new(root, *origin).keeping_to(only));
            }
        };
        let only = selection(scope);
        search_roots(&only, &mut found);
        let mut moved = self.projects.update(&only, &found.files, &self.roots);
        moved.retain(|path| !only.contains(path));
        search_roots(&Arc::new(Selection::new(moved.iter().cloned())), &mut found);
        scope.suspect.extend(moved);
        found.search_places(self.projects.places(), Some(&selection(scope)));
        found.problems.iter().for_each(|problem| terminal::report("warning", &problem.message));

        let fetched = Fetched::new(self.projects.places());
        let own_roots = self.roots.iter().filter(|(_, origin)| *origin == Origin::Project);
        let named: Vec<PathBuf> = own_roots.map(|(root, _)| root.clone()).collect();
        for file in found.files.iter_mut().filter(|file| fetched.holds(&file.path, &named)) {
            file.origin = Origin::Dependency;
        }
        found
    }
}
