//! Keeps the host's files in step with the workspace's folders and the projects in them, on a thread of its own.

mod compiled;
mod files;
mod projects;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use ide::Origin;

use self::compiled::Compiled;
pub(super) use self::compiled::Installation;
use self::files::{Changes, Files};
use self::projects::Projects;
use super::choices::ProjectChoices;
use super::status::Loaded;
use super::watcher::Watcher;
use super::{Server, Shared};
use crate::discovery::projects::Fetched;
use crate::discovery::{Found, Search, Selection};
use crate::{config, disk, terminal};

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
    Installation(Installation),
    /// Something changed in a `_build`.
    Built,
    /// Events were lost, so anything may have changed.
    Recheck,
    /// Marks the orders so far as the load with this number, which requests may wait for.
    Load(u64),
}

pub(super) struct Loader {
    inbox: Receiver<Order>,
    orders: Sender<Order>,
    roots: Vec<(PathBuf, Origin)>,
    /// As the client spells them.
    documents: BTreeSet<PathBuf>,
    files: Files,
    projects: Projects,
    compiled: Compiled,
    choices: Arc<ProjectChoices>,
    watcher: Watcher,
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

impl Scope {
    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.changed.iter().chain(&self.suspect)
    }
}

impl Loader {
    pub(super) fn new(shared: &Shared, orders: Sender<Order>, inbox: Receiver<Order>) -> Loader {
        let choices = shared.lock().choices.clone();
        Loader {
            inbox,
            orders,
            roots: Vec::new(),
            documents: BTreeSet::new(),
            files: Files::default(),
            projects: Projects::default(),
            compiled: Compiled::default(),
            choices,
            watcher: Watcher::new(shared.clone()),
        }
    }

    pub(super) fn work(mut self, shared: &Shared) {
        let inbox = self.inbox.clone();
        let mut scope = Scope::default();
        loop {
            // Watching a large workspace takes long, and no request should wait for it.
            while inbox.is_empty() && self.watcher.has_work() {
                scope.suspect.extend(self.watcher.work_a_little());
            }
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
            self.pass(shared, std::mem::take(&mut scope));
        }
    }

    fn take(&mut self, order: Order, scope: &mut Scope) {
        match order {
            Order::Roots(roots) => {
                let roots: Vec<_> = roots.into_iter().map(|(root, origin)| (tidy(&root), origin)).collect();
                let differing = roots
                    .iter()
                    .chain(&self.roots)
                    .filter(|it| roots.contains(it) != self.roots.contains(it));
                scope.suspect.extend(differing.map(|(root, _)| root.clone()));
                self.roots = roots;
            }
            Order::Changed(paths) => {
                for path in paths.iter().map(|path| tidy(path)) {
                    // These decide which files beside them count, and as whose.
                    if [".gitignore", "mix.exs", "deps"].iter().any(|name| path.ends_with(name)) {
                        scope.suspect.extend(path.parent().map(Path::to_owned));
                    }
                    self.watcher.forget(&path);
                    self.compiled.note_change(&path);
                    scope.changed.push(path);
                }
            }
            Order::Opened(path) => {
                self.projects.forget_above(&path);
                self.documents.insert(path);
            }
            Order::Closed(path) => _ = self.documents.remove(&path),
            Order::Installation(chosen) => self.compiled.chosen = chosen,
            Order::Built => self.compiled.note_build(),
            // Times cannot tell what changed, as a folder that is moved into place keeps those of its files.
            Order::Recheck => {
                self.watcher.forget_all();
                self.compiled.note_build();
                scope.changed.extend(self.tops());
            }
            Order::Load(load) => scope.load = Some(load),
        }
    }

    /// Every file and folder that a search starts from.
    fn tops(&self) -> Vec<PathBuf> {
        let places = self.projects.places().iter().map(|place| &place.path);
        self.roots.iter().map(|(root, _)| root).chain(places).cloned().collect()
    }

    fn own_roots(&self) -> impl Iterator<Item = &PathBuf> {
        self.roots.iter().filter(|(_, origin)| *origin == Origin::Project).map(|(root, _)| root)
    }

    /// Brings the host in step with the disk within `scope`.
    fn pass(&mut self, shared: &Shared, mut scope: Scope) {
        let (started, since) = (Instant::now(), SystemTime::now() - CLOCK_SLACK);
        let documents: Vec<_> = self.documents.iter().map(|path| self.locate(path)).collect();
        let found = self.search(&mut scope, &documents);
        let changes = self.files.update(&scope, found.files, since);
        let first_root = self.own_roots().next().cloned();
        let compiled_files = self.compiled.list(first_root.as_deref(), self.projects.folders(), &self.orders);

        let name_of = |it: &Located| self.files.name_of(&it.real_path).unwrap_or(&it.under_root).to_owned();
        let names: Vec<PathBuf> = documents.iter().map(name_of).collect();
        let in_roots: Vec<PathBuf> = self.own_roots().map(|root| root.join(config::FILE_NAME)).collect();
        let have_choices_changed = self.choices.reload(names.iter().chain(&in_roots));
        let (config_files, loaded) = (self.choices.files(), self.summary());
        let (read, gone) = (changes.fresh.len(), changes.gone.len());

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
        server.workspace.summary = loaded;
        server.apply(changes);
        for (document, name) in documents.iter().zip(names) {
            server.move_buffer(&document.path, name);
        }
        if have_choices_changed {
            server.refresh();
        }
        if let Some(load) = scope.load {
            server.finish_load(load);
        }
        drop(server);
        tracing::debug!(read, gone, took = ?started.elapsed(), "looked at the disk");

        let tops = self.tops().into_iter().chain(config_files);
        self.watcher.add(found.folders, found.linked_files, tops.collect(), since);
    }

    fn summary(&self) -> Loaded {
        Loaded {
            projects: self.projects.folders(),
            installation: self.compiled.in_use.clone(),
            source_files: self.files.count(),
            compiled_files: self.compiled.count,
        }
    }

    fn locate(&self, document: &Path) -> Located {
        let real_path = disk::real_path(document);
        let roots = || self.roots.iter().map(|(root, _)| root);
        let respelled = |root: &PathBuf| Some(root.join(real_path.strip_prefix(disk::real_path(root)).ok()?));
        let is_outside = !roots().any(|root| document.starts_with(root));
        let under_root = is_outside.then(|| roots().find_map(respelled)).flatten();
        Located {
            path: document.to_owned(),
            under_root: under_root.unwrap_or_else(|| document.to_owned()),
            real_path,
        }
    }

    /// The files within `scope`, which grows by the places that projects have begun or ceased to name.
    fn search(&mut self, scope: &mut Scope, documents: &[Located]) -> Found {
        let selection = |scope: &Scope| Arc::new(Selection::new(scope.paths().cloned()));
        let mut found = Found::default();
        let search_roots = |only: &Arc<Selection>, found: &mut Found| {
            for (root, origin) in &self.roots {
                found.search(Search::new(root, *origin).keeping_to(only));
            }
        };
        let only = selection(scope);
        search_roots(&only, &mut found);
        let documents: Vec<&Path> = documents.iter().map(|it| it.under_root.as_path()).collect();
        let mut moved = self.projects.update(&only, &found.files, &self.roots, &documents);
        moved.retain(|path| !only.contains(path));
        search_roots(&Arc::new(Selection::new(moved.iter().cloned())), &mut found);
        scope.suspect.extend(moved);
        found.search_places(self.projects.places(), Some(&selection(scope)));
        found.problems.iter().for_each(|problem| terminal::report("warning", &problem.message));

        let fetched = Fetched::new(self.projects.places());
        let named: Vec<PathBuf> = self.own_roots().cloned().collect();
        for file in found.files.iter_mut().filter(|file| fetched.holds(&file.path, &named)) {
            file.origin = Origin::Dependency;
        }
        found
    }
}

/// Without `.`, and without a doubled or final separator.
fn tidy(path: &Path) -> PathBuf {
    path.components().collect()
}

/// An open document, which the client may have reached through a link or in another letter case.
struct Located {
    /// As the client spells it.
    path: PathBuf,
    real_path: PathBuf,
    /// Spelled from the root that it lies under, if there is one.
    under_root: PathBuf,
}

impl Server {
    fn apply(&mut self, changes: Changes) {
        if changes.gone.is_empty() && changes.fresh.is_empty() {
            return;
        }
        for path in &changes.gone {
            if let Some(file) = self.host.file_id(path) {
                self.host.untrack_file(file);
            }
        }
        let files =
            changes.fresh.iter().map(|it| self.host.track_file(&it.path, it.kind, it.origin)).collect();
        self.documents.cool_down();
        self.add_to_index(files, changes.new_files);
    }

    fn finish_load(&mut self, load: u64) {
        self.workspace.loaded = load;
        self.requests.release(load);
        self.publish_deferred();
        self.index.join_again();
    }
}
