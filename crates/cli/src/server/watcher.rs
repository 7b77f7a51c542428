//! Watches the disk for a client that cannot, and the places outside the workspace for any client.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::path::{Path, PathBuf};

use crossbeam_channel::Sender;
use notify::event::{EventKind, ModifyKind};
use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};

use super::loader::Order;
use crate::terminal;

/// Linux needs a watch per folder, so there we choose them and spare `_build`. Elsewhere one per root is cheapest.
pub(super) const PER_FOLDER: bool = cfg!(target_os = "linux");

pub(super) struct Watcher {
    /// None if the system has no watcher for us.
    inner: Option<RecommendedWatcher>,
    watched: BTreeMap<PathBuf, RecursiveMode>,
    has_failed: bool,
}

impl Watcher {
    pub(super) fn new(orders: Sender<Order>) -> Watcher {
        let inner = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let order = match event {
                Ok(event) if event.need_rescan() => Order::Recheck,
                Ok(event) if matters(&event) => Order::Changed(event.paths),
                _ => return,
            };
            _ = orders.send(order);
        });
        Watcher { inner: inner.inspect_err(report).ok(), watched: BTreeMap::new(), has_failed: false }
    }

    /// Watches `folders`, which were met in a search of `tops`, and returns those that were not watched before.
    pub(super) fn add(&mut self, tops: &[&Path], mut folders: Vec<PathBuf>) -> Vec<PathBuf> {
        let mode = if PER_FOLDER { RecursiveMode::NonRecursive } else { RecursiveMode::Recursive };
        folders.retain(|folder| (PER_FOLDER || tops.contains(&folder.as_path())) && self.start(folder, mode));
        folders
    }

    /// Watches the folder above each of `places`, which may be a file or not exist yet. Returns the newly watched.
    pub(super) fn add_way_to(&mut self, places: &[&Path]) -> Vec<PathBuf> {
        let mut started = Vec::new();
        let mut newly_watched = Vec::new();
        for place in places {
            let exists = |folder: &&Path| self.watched.contains_key(*folder) || folder.is_dir();
            let Some(folder) = place.ancestors().skip(1).find(exists) else { continue };
            if self.start(folder, RecursiveMode::NonRecursive) {
                started.push(folder);
            }
            if started.contains(&folder) {
                newly_watched.push(place.to_path_buf());
            }
        }
        newly_watched
    }

    /// Returns whether a watch began.
    fn start(&mut self, folder: &Path, mode: RecursiveMode) -> bool {
        let is_within_watch =
            || folder.ancestors().any(|it| self.watched.get(it) == Some(&RecursiveMode::Recursive));
        if self.watched.get(folder) == Some(&mode) || !PER_FOLDER && is_within_watch() {
            return false;
        }
        self.watched.insert(folder.to_owned(), mode);
        let Some(inner) = &mut self.inner else { return false };
        let outcome = inner.watch(folder, mode);
        if let Err(error) = &outcome
            && folder.exists()
            && !std::mem::replace(&mut self.has_failed, true)
        {
            report(error);
        }
        outcome.is_ok()
    }

    /// A folder that was deleted or replaced has lost its watch, as have those inside it.
    pub(super) fn forget(&mut self, path: &Path) {
        let onward = self
            .watched
            .range::<Path, _>((Bound::Included(path), Bound::Unbounded))
            .map(|(folder, _)| folder);
        for folder in onward.take_while(|folder| folder.starts_with(path)).cloned().collect::<Vec<_>>() {
            if let Some(inner) = &mut self.inner {
                _ = inner.unwatch(&folder);
            }
            self.watched.remove(&folder);
        }
    }
}

fn matters(event: &notify::Event) -> bool {
    let is_read = |path: &PathBuf| ide::FileKind::of_path(path).is_some() || path.ends_with(".gitignore");
    match event.kind {
        EventKind::Access(_) => false,
        EventKind::Modify(ModifyKind::Name(_)) => true,
        EventKind::Modify(_) => event.paths.iter().any(is_read),
        _ => true,
    }
}

fn report(error: &notify::Error) {
    terminal::report("warning", &format!("some changes on disk will go unnoticed: {error}"));
}
