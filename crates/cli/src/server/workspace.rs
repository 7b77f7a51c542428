//! What the server knows of the workspace, and the orders that it gives the loader.

use std::path::{Path, PathBuf};

use crossbeam_channel::Sender;
use ide::{FileId, Origin, PlaceRole, ProjectPlace};

use super::loader::{Installation, Order};
use super::status::Loaded;
use crate::{config, discovery, disk};

pub(super) struct Workspace {
    pub(super) folders: Vec<PathBuf>,
    pub(super) elixir_source: Option<PathBuf>,
    installation: Installation,
    /// What the loader searches beside those, as projects name it.
    pub(super) places: Vec<ProjectPlace>,
    pub(super) summary: Loaded,
    /// Why some folder cannot be watched.
    pub(super) watch_failure: Option<String>,
    orders: Sender<Order>,
    /// The number of the last load that was ordered, and of the last that is done.
    ordered: u64,
    pub(super) loaded: u64,
}

impl Workspace {
    pub(super) fn new(orders: Sender<Order>) -> Workspace {
        Workspace {
            folders: Vec::new(),
            elixir_source: None,
            installation: Installation::default(),
            places: Vec::new(),
            summary: Loaded::default(),
            watch_failure: None,
            orders,
            ordered: 0,
            loaded: 0,
        }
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

    pub(super) fn set_installation(&mut self, chosen: Installation) {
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
        paths.retain(|path| {
            path.ends_with(config::FILE_NAME)
                || roots().any(|root| is_searched(path, root) || root.starts_with(path))
        });
        if !paths.is_empty() {
            tracing::debug!(?paths, "changed on disk");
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

    /// `name` is the path that the host knew the document by.
    pub(super) fn closed(&mut self, path: PathBuf, name: PathBuf) {
        _ = self.orders.send(Order::Closed(path));
        self.files_changed(vec![name]);
    }

    pub(super) fn events_were_lost(&mut self) {
        tracing::info!("the system dropped file events, so every file is read again");
        self.load(Order::Recheck);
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
