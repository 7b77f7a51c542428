//! Watches the disk, for every client: some promise to report changes and do not, and some leave folders out.
//!
//! The system is always given real paths, as that is what macOS reports in any case, and as Linux has one watch for
//! all names of a folder. Each event is translated back into the names that the searches used.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use notify::event::{EventKind, ModifyKind};
use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Shared;
use crate::{config, disk, terminal};

/// Linux needs a watch per folder, so there we choose them and spare `_build`. Elsewhere one per root is cheapest.
pub(super) const PER_FOLDER: bool = cfg!(target_os = "linux");

/// This many watches start in about a millisecond, which is how long an order may have to wait.
const STEP: usize = 16;

pub(super) struct Watcher {
    shared: Shared,
    /// It is made when there is something to watch. None inside if the system has no watcher for us.
    system: Option<Option<RecommendedWatcher>>,
    /// What is yet to be watched, each with a time before it was searched.
    queue: VecDeque<(Wanted, SystemTime)>,
    /// The real path of each name that is watched.
    watched: BTreeMap<PathBuf, PathBuf>,
    names: Arc<Mutex<Names>>,
    /// The paths that the folder above is watched for.
    ways: FxHashSet<PathBuf>,
    /// What the system was asked to watch, by real path.
    modes: FxHashMap<PathBuf, RecursiveMode>,
    has_failed: bool,
}

enum Wanted {
    Folder(PathBuf),
    /// A source file that is a link, and whose target may lie anywhere.
    LinkedFile(PathBuf),
    /// A file or a folder that may come, go or be replaced, which only the folder above it hears of.
    WayTo(PathBuf),
}

/// The names that are watched, by their real path.
#[derive(Default)]
struct Names(FxHashMap<PathBuf, Vec<PathBuf>>);

impl Names {
    /// Every name that a search may know the path of an event by.
    fn of(&self, real_path: &Path) -> Vec<PathBuf> {
        let mut found = Vec::new();
        for (above, names) in real_path.ancestors().filter_map(|above| self.0.get_key_value(above)) {
            let rest = real_path.strip_prefix(above).unwrap_or(real_path);
            found.extend(names.iter().map(|name| name.iter().chain(rest).collect::<PathBuf>()));
        }
        found.sort();
        found.dedup();
        found
    }
}

fn lock(names: &Mutex<Names>) -> MutexGuard<'_, Names> {
    names.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watcher {
    pub(super) fn new(shared: Shared) -> Watcher {
        Watcher {
            shared,
            system: None,
            queue: VecDeque::new(),
            watched: BTreeMap::new(),
            names: Arc::default(),
            ways: FxHashSet::default(),
            modes: FxHashMap::default(),
            has_failed: false,
        }
    }

    /// Queues what a search has met. It began after `since`, and started from `tops`.
    pub(super) fn add(
        &mut self,
        folders: Vec<PathBuf>,
        linked_files: Vec<PathBuf>,
        tops: Vec<PathBuf>,
        since: SystemTime,
    ) {
        let wanted =
            folders.into_iter().map(Wanted::Folder).chain(linked_files.into_iter().map(Wanted::LinkedFile));
        self.queue.extend(wanted.chain(tops.into_iter().map(Wanted::WayTo)).map(|it| (it, since)));
    }

    pub(super) fn has_work(&self) -> bool {
        !self.queue.is_empty()
    }

    /// Starts a few watches. Returns the paths that changed between their search and now, which raised no event.
    pub(super) fn work_a_little(&mut self) -> Vec<PathBuf> {
        let some: Vec<_> = self.queue.drain(..STEP.min(self.queue.len())).collect();
        some.into_iter().filter_map(|(wanted, since)| self.watch(wanted, since)).collect()
    }

    /// Returns the path, if it must be searched again.
    fn watch(&mut self, wanted: Wanted, since: SystemTime) -> Option<PathBuf> {
        let has_changed = |path: &Path| disk::has_changed_since(path, since);
        match wanted {
            Wanted::Folder(folder) => {
                let mode = if PER_FOLDER { RecursiveMode::NonRecursive } else { RecursiveMode::Recursive };
                let has_changed_file = || {
                    let mut entries = folder.read_dir().into_iter().flatten().flatten().map(|it| it.path());
                    entries.any(|path| is_read(&path) && has_changed(&path))
                };
                (self.start(&folder, mode) && (has_changed(&folder) || has_changed_file())).then_some(folder)
            }
            Wanted::LinkedFile(link) => {
                let target = disk::real_path(&link);
                self.start(target.parent()?, RecursiveMode::NonRecursive);
                (self.add_name(&link, target) && has_changed(&link)).then_some(link)
            }
            Wanted::WayTo(path) => {
                let exists = |folder: &&Path| self.watched.contains_key(*folder) || folder.is_dir();
                let above = path.ancestors().skip(1).find(exists)?;
                let is_new_folder = self.start(above, RecursiveMode::NonRecursive);
                let is_new_way = self.ways.insert(path.clone());
                if is_new_folder && has_changed(above) {
                    return Some(above.to_owned());
                }
                ((is_new_folder || is_new_way) && path.is_file() && has_changed(&path)).then_some(path)
            }
        }
    }

    /// Returns whether the folder was not watched under this name before.
    fn start(&mut self, folder: &Path, mode: RecursiveMode) -> bool {
        if PER_FOLDER && self.watched.contains_key(folder) {
            return false;
        }
        let real_path = disk::real_path(folder);
        let is_new = self.add_name(folder, real_path.clone());
        let is_recursive = |it: &Path| self.modes.get(it) == Some(&RecursiveMode::Recursive);
        if !PER_FOLDER
            && (real_path.ancestors().any(is_recursive) || self.modes.get(&real_path) == Some(&mode))
        {
            return is_new;
        }
        let system =
            self.system.get_or_insert_with(|| system_watcher(self.shared.clone(), self.names.clone()));
        let outcome = system.as_mut().map_or(Ok(()), |system| system.watch(&real_path, mode));
        self.modes.insert(real_path, mode);
        match outcome {
            // It has just gone. If it comes back, it needs a watch again.
            Err(error) if is_not_found(&error) => self.forget(folder),
            Err(error) if !std::mem::replace(&mut self.has_failed, true) => report(&self.shared, &error),
            _ => {}
        }
        is_new
    }

    /// Returns whether the name is new.
    fn add_name(&mut self, name: &Path, real_path: PathBuf) -> bool {
        let is_new = !self.watched.contains_key(name);
        if is_new {
            lock(&self.names).0.entry(real_path.clone()).or_default().push(name.to_owned());
            self.watched.insert(name.to_owned(), real_path);
        }
        is_new
    }

    /// A folder that was deleted or replaced has lost its watch, as have those inside it.
    pub(super) fn forget(&mut self, path: &Path) {
        let onward = self.watched.range::<Path, _>((Bound::Included(path), Bound::Unbounded));
        let inside = onward.map(|(name, _)| name).take_while(|name| name.starts_with(path));
        for name in inside.cloned().collect::<Vec<_>>() {
            let Some(real_path) = self.watched.remove(&name) else { continue };
            let mut names = lock(&self.names);
            let others = names.0.entry(real_path.clone()).or_default();
            others.retain(|other| *other != name);
            if !others.is_empty() {
                continue;
            }
            names.0.remove(&real_path);
            // The system's thread may be waiting for this lock, and `unwatch` waits for that thread.
            drop(names);
            if let (Some(_), Some(Some(system))) = (self.modes.remove(&real_path), &mut self.system) {
                _ = system.unwatch(&real_path);
            }
        }
    }

    /// Starts afresh, as after lost events nobody knows which folders still have their watch.
    pub(super) fn forget_all(&mut self) {
        *self = Watcher { has_failed: self.has_failed, ..Watcher::new(self.shared.clone()) };
    }
}

fn system_watcher(shared: Shared, names: Arc<Mutex<Names>>) -> Option<RecommendedWatcher> {
    let server = shared.clone();
    let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| match event {
        Ok(event) if event.need_rescan() => server.lock().workspace.events_were_lost(),
        Ok(event) if !event.kind.is_access() => {
            let mut paths: Vec<_> = event.paths.iter().flat_map(|path| lock(&names).of(path)).collect();
            if matches!(event.kind, EventKind::Modify(kind) if !matches!(kind, ModifyKind::Name(_))) {
                paths.retain(|path| is_read(path));
            }
            if !paths.is_empty() {
                server.lock().workspace.files_changed(paths);
            }
        }
        _ => {}
    });
    watcher.inspect_err(|error| report(&shared, error)).ok()
}

/// Whether what the file holds matters to us, and not only that it exists.
fn is_read(path: &Path) -> bool {
    ide::FileKind::of_path(path).is_some()
        || path.ends_with(".gitignore")
        || path.ends_with(config::FILE_NAME)
}

fn is_not_found(error: &notify::Error) -> bool {
    match &error.kind {
        notify::ErrorKind::Io(cause) => cause.kind() == std::io::ErrorKind::NotFound,
        kind => matches!(kind, notify::ErrorKind::PathNotFound),
    }
}

fn report(shared: &Shared, error: &notify::Error) {
    let message = format!("changes on disk that the editor does not report may go unnoticed: {error}");
    terminal::report("warning", &message);
    shared.lock().workspace.watch_failure = Some(error.to_string());
}
