//! Watches the disk for a client that cannot.

use std::collections::BTreeSet;
use std::ops::Bound;
use std::path::{Path, PathBuf};

use crossbeam_channel::Sender;
use ide::Origin;
use notify::event::{EventKind, ModifyKind};
use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};

use super::loader::Order;
use crate::terminal;

/// Linux needs a watch per folder, so there we choose them and spare `_build`. Elsewhere one per root is cheapest.
const PER_FOLDER: bool = cfg!(target_os = "linux");

pub(super) struct Watcher {
    inner: RecommendedWatcher,
    watched: BTreeSet<PathBuf>,
    has_failed: bool,
}

impl Watcher {
    pub(super) fn new(orders: Sender<Order>) -> Option<Watcher> {
        let inner = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let order = match event {
                Ok(event) if event.need_rescan() => Order::Recheck,
                Ok(event) if matters(&event) => Order::Changed(event.paths),
                _ => return,
            };
            _ = orders.send(order);
        });
        let inner = inner.inspect_err(report).ok()?;
        Some(Watcher { inner, watched: BTreeSet::new(), has_failed: false })
    }

    /// Watches `folders`, and returns those that were not watched before.
    pub(super) fn add(&mut self, roots: &[(PathBuf, Origin)], mut folders: Vec<PathBuf>) -> Vec<PathBuf> {
        let mode = if PER_FOLDER { RecursiveMode::NonRecursive } else { RecursiveMode::Recursive };
        folders.retain(|folder| {
            if !(PER_FOLDER || roots.iter().any(|(root, _)| root == folder))
                || !self.watched.insert(folder.clone())
            {
                return false;
            }
            let outcome = self.inner.watch(folder, mode);
            if let Err(error) = &outcome
                && folder.exists()
                && !std::mem::replace(&mut self.has_failed, true)
            {
                report(error);
            }
            outcome.is_ok()
        });
        folders
    }

    /// A folder that was deleted or replaced has lost its watch, as have those inside it.
    pub(super) fn forget(&mut self, path: &Path) {
        let onward = self.watched.range::<Path, _>((Bound::Included(path), Bound::Unbounded));
        for folder in onward.take_while(|folder| folder.starts_with(path)).cloned().collect::<Vec<_>>() {
            _ = self.inner.unwatch(&folder);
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
