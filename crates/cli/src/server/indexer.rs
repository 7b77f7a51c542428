//! Builds the index in the background, on all cores, and gives way to each edit.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use ide::{Analysis, Cancellable, FileId};

use super::{Phase, Server, Shared};
use crate::threads;

/// After this many files the indexer reports its progress, and lets the host free what it no longer needs.
const CHUNK_FILES: usize = 512;
/// After an edit the cores go to the requests that follow it.
const PAUSE_AFTER_EDIT: Duration = Duration::from_millis(10);

/// Fewer new files are read so soon that a request may as well read them itself, if it needs them.
const MANY_FILES: usize = 256;

/// The server's side of the indexer.
pub(super) struct Index {
    queue: Vec<FileId>,
    /// The files that are queued or being read.
    unread: usize,
    /// Whether files changed since the client was last told to refresh.
    has_news: bool,
    signal: Sender<()>,
}

impl Index {
    pub(super) fn new() -> (Index, Receiver<()>) {
        let (signal, receiver) = crossbeam_channel::bounded(1);
        (Index { queue: Vec::new(), unread: 0, has_news: false, signal }, receiver)
    }

    pub(super) fn add(&mut self, files: Vec<FileId>) {
        self.unread += files.len();
        self.queue.extend(files);
        self.has_news = true;
        self.join_again();
    }

    /// Has the files' definitions joined anew, so that the next request need not.
    pub(super) fn join_again(&self) {
        _ = self.signal.try_send(());
    }

    pub(super) fn has_read_all(&self) -> bool {
        self.unread == 0
    }
}

impl Server {
    /// `new_files` says how many of `files` the index has never had.
    pub(super) fn add_to_index(&mut self, files: Vec<FileId>, new_files: usize) {
        if new_files >= MANY_FILES {
            self.host.start_indexing();
        }
        self.index.add(files);
    }

    /// Once every file is known and read, lets the requests that waited for that go on.
    fn finish_indexing(&mut self) {
        let is_complete = self.index.has_read_all() && self.workspace.load_under_way().is_none();
        if is_complete && self.host.is_indexing() && self.phase != Phase::Starting {
            tracing::info!(files = self.workspace.summary.source_files, "indexed");
            self.host.finish_indexing();
            self.documents.cool_down();
            self.index.has_news = true;
            self.requests.release_for_index();
        }
    }
}

pub(super) fn work(shared: &Shared, signal: &Receiver<()>, threads: usize) {
    for () in signal {
        let mut done = 0;
        loop {
            let mut guard = shared.lock();
            let server = &mut *guard;
            server.finish_indexing();
            let unread = server.index.unread;
            server.progress.report(&server.output, done, done + unread);
            let chunk = server.index.queue.split_off(unread.saturating_sub(CHUNK_FILES));
            // The loader has more to bring, and signals when it is done.
            if chunk.is_empty() && server.host.is_indexing() {
                break;
            }
            let analysis = server.host.analysis();
            drop(guard);

            if chunk.is_empty() {
                let is_joined = survives(|| analysis.build_index());
                drop(analysis);
                if is_joined {
                    break;
                }
            } else {
                let interrupted = read(analysis, &chunk, threads);
                done += chunk.len() - interrupted.len();
                let mut server = shared.lock();
                server.index.unread -= chunk.len() - interrupted.len();
                server.index.queue.extend(&interrupted);
                if interrupted.is_empty() {
                    // Trimming would interrupt the requests under way.
                    if server.requests.is_empty() {
                        server.host.trim();
                    }
                    continue;
                }
            }
            std::thread::sleep(PAUSE_AFTER_EDIT);
        }

        let mut guard = shared.lock();
        let server = &mut *guard;
        if server.is_indexed() {
            if std::mem::take(&mut server.index.has_news) {
                server.refresh();
            }
            server.progress.end(&server.output);
        }
    }
}

/// Indexes `files`, and returns those that an edit left unread.
fn read(analysis: Analysis, files: &[FileId], threads: usize) -> Vec<FileId> {
    let next = AtomicUsize::new(0);
    let interrupted = threads::fan_out(analysis, threads.min(files.len()), |analysis| {
        let mut claimed = std::iter::from_fn(|| files.get(next.fetch_add(1, Relaxed)).copied());
        claimed.find(|&file| !survives(|| analysis.index_file(file)))
    });
    interrupted.into_iter().flatten().chain(files.iter().copied().skip(next.load(Relaxed))).collect()
}

/// Whether `step` needs no second try. One that panics would only panic again.
fn survives(step: impl FnOnce() -> Cancellable<()>) -> bool {
    !matches!(catch_unwind(AssertUnwindSafe(step)), Ok(Err(_)))
}
