//! Keeps the list of compiled files in step with the installation and with the `_build` of each project.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;
use ide::CompiledFile;
use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};

use super::Order;
use crate::installation::listing::{self, BUILD_FOLDER};
use crate::installation::{Machine, Tool};

/// A build writes many files, so they are listed only this long after the first.
const BUILD_DELAY: Duration = Duration::from_millis(500);

/// The folders that hold the applications of Elixir and of Erlang.
#[derive(Clone, Default, PartialEq, Eq)]
pub(in crate::server) struct Installation {
    pub(in crate::server) elixir: Option<PathBuf>,
    pub(in crate::server) erlang: Option<PathBuf>,
}

/// All that decides where compiled files are looked for.
#[derive(PartialEq, Eq)]
struct Sources {
    chosen: Installation,
    /// The folder whose version files choose the installation.
    main_folder: Option<PathBuf>,
    projects: Vec<PathBuf>,
}

#[derive(Default)]
pub(super) struct Compiled {
    /// What the settings name.
    pub(super) chosen: Installation,
    /// What the last listing used, and how many files it had.
    pub(super) in_use: Installation,
    pub(super) count: usize,
    /// Those of the last listing.
    listed: Option<Sources>,
    /// When to list again, as a build has begun.
    due: Option<Instant>,
    /// Clients commonly leave `_build` unwatched, so it is always ours to watch.
    watcher: Option<RecommendedWatcher>,
}

impl Compiled {
    pub(super) fn note_build(&mut self) {
        self.due.get_or_insert_with(|| Instant::now() + BUILD_DELAY);
    }

    /// A project whose folder is replaced has another `_build`, which is not watched yet.
    pub(super) fn note_change(&mut self, path: &Path) {
        let projects = self.listed.iter().flat_map(|sources| &sources.projects);
        // The length rules out most paths, of which a checkout changes thousands.
        let mut longer = projects.filter(|project| project.as_os_str().len() >= path.as_os_str().len());
        if longer.any(|project| project.starts_with(path)) {
            self.note_build();
        }
    }

    pub(super) fn due(&self) -> Option<Instant> {
        self.due
    }

    /// All compiled files, unless nothing suggests that they have changed.
    pub(super) fn list(
        &mut self,
        first_root: Option<&Path>,
        projects: Vec<PathBuf>,
        orders: &Sender<Order>,
    ) -> Option<Vec<CompiledFile>> {
        let main_project = projects.iter().find(|it| first_root.is_none_or(|root| it.starts_with(root)));
        let main_folder = main_project.map(PathBuf::as_path).or(first_root).map(Path::to_owned);
        let sources = Sources { chosen: self.chosen.clone(), main_folder, projects };
        let is_due = self.due.take_if(|due| *due <= Instant::now()).is_some();
        if !is_due && self.listed.as_ref() == Some(&sources) {
            return None;
        }

        let mut files = self.list_builds(&sources.projects, orders);
        let machine = Machine::this();
        let find = |tool| machine.find(tool, sources.main_folder.as_deref());
        self.in_use = Installation {
            elixir: self.chosen.elixir.clone().or_else(|| find(Tool::Elixir)),
            erlang: self.chosen.erlang.clone().or_else(|| find(Tool::Erlang)),
        };
        let Installation { elixir, erlang } = &self.in_use;
        files.extend(elixir.iter().chain(erlang).flat_map(|folder| listing::installed(folder)));
        self.count = files.len();
        tracing::info!(?elixir, ?erlang, projects = ?sources.projects, files = self.count, "listed the compiled modules");
        self.listed = Some(sources);
        Some(files)
    }

    /// Watches each folder before it is listed, so that no change falls in between.
    fn list_builds(&mut self, projects: &[PathBuf], orders: &Sender<Order>) -> Vec<CompiledFile> {
        // A deleted folder loses its watch, so all watches start anew. The old ones last until then.
        let mut watcher = if projects.is_empty() { None } else { build_watcher(orders.clone()) };
        let mut files = Vec::new();
        for project in projects {
            let folders = listing::build_folders(project);
            if let Some(watcher) = &mut watcher {
                watch(watcher, project, &folders);
            }
            // A folder that was made before the watch began raised no event.
            if listing::build_folders(project) != folders {
                self.note_build();
            }
            files.extend(listing::built(project, &folders));
        }
        self.watcher = watcher;
        files
    }
}

fn build_watcher(orders: Sender<Order>) -> Option<RecommendedWatcher> {
    let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        let is_in_build = |path: &PathBuf| path.iter().any(|part| part == BUILD_FOLDER);
        if event.is_ok_and(|it| it.need_rescan() || !it.kind.is_access() && it.paths.iter().any(is_in_build))
        {
            _ = orders.send(Order::Built);
        }
    });
    watcher.ok()
}

/// A watch that fails only leaves the compiled modules as they were, which may be stale in any case.
fn watch(watcher: &mut RecommendedWatcher, project: &Path, folders: &[PathBuf]) {
    _ = watcher.watch(project, RecursiveMode::NonRecursive);
    if crate::server::watcher::PER_FOLDER {
        folders.iter().for_each(|folder| _ = watcher.watch(folder, RecursiveMode::NonRecursive));
    } else {
        _ = watcher.watch(&project.join(BUILD_FOLDER), RecursiveMode::Recursive);
    }
}
