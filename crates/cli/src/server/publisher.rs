//! Keeps the client's diagnostics of the open documents up to date.
//!
//! A client that does not pull them gets them pushed. One that does is asked to pull again, if an edit of one
//! document has changed the diagnostics of another.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::output::Written;
use super::{Phase, Server, Shared, handlers};

/// An edit can change the diagnostics of other documents. They are looked at once typing pauses.
const QUIET: Duration = Duration::from_millis(200);

const REFRESH: &str = "workspace/diagnostic/refresh";

/// The server's side of the publisher.
pub(super) struct Publisher {
    /// The documents whose new text has had no diagnostics yet.
    edited: Vec<PathBuf>,
    /// The documents that wait until the workspace's files are known, as a missing file looks like a missing module.
    deferred: Vec<PathBuf>,
    /// Counts edits, so that diagnostics of an older text are not sent.
    edits: u64,
    sent: FxHashMap<PathBuf, Written>,
    signal: Sender<()>,
}

impl Publisher {
    pub(super) fn new() -> (Publisher, Receiver<()>) {
        let (signal, receiver) = crossbeam_channel::bounded(1);
        (
            Publisher {
                edited: Vec::new(),
                deferred: Vec::new(),
                edits: 0,
                sent: FxHashMap::default(),
                signal,
            },
            receiver,
        )
    }
}

impl Server {
    pub(super) fn publish(&mut self, path: PathBuf) {
        if !self.client.pulls_diagnostics {
            self.publisher.edits += 1;
            self.publisher.sent.remove(&path);
            if !self.publisher.edited.contains(&path) {
                self.publisher.edited.push(path);
            }
        }
        self.look_at_others_soon();
    }

    pub(super) fn unpublish(&mut self, path: &Path, uri: &str) {
        if !self.client.pulls_diagnostics {
            self.publisher.edits += 1;
            self.publisher.sent.remove(path);
            self.output.notify("textDocument/publishDiagnostics", json!({ "uri": uri, "diagnostics": [] }));
        }
        // The other documents may have relied on its unsaved text.
        self.wake_publisher();
    }

    /// Takes up the documents that waited for a load.
    pub(super) fn publish_deferred(&mut self) {
        if !self.publisher.deferred.is_empty() {
            self.publisher.edited.append(&mut self.publisher.deferred);
            self.wake_publisher();
        }
    }

    /// Something other than an edit may have changed the diagnostics of any open document.
    pub(super) fn refresh_diagnostics(&self) {
        if !self.client.pulls_diagnostics {
            self.wake_publisher();
        } else if self.client.refreshes_diagnostics {
            self.output.request(REFRESH, Value::Null);
        }
    }

    /// A client that pulls does so by itself for the document that it edits.
    fn look_at_others_soon(&self) {
        if !self.client.pulls_diagnostics || self.documents.handles.len() > 1 {
            self.wake_publisher();
        }
    }

    fn wake_publisher(&self) {
        if !self.client.pulls_diagnostics || self.client.refreshes_diagnostics {
            _ = self.publisher.signal.try_send(());
        }
    }

    /// Returns whether the document must wait for a load.
    fn defer(&mut self, path: &Path) -> bool {
        let must_wait = self.workspace.load_under_way().is_some() && !self.host.is_indexing();
        if must_wait && !self.publisher.deferred.iter().any(|it| it == path) {
            self.publisher.deferred.push(path.to_owned());
        }
        must_wait
    }
}

pub(super) fn work(shared: &Shared, signal: &Receiver<()>) {
    for () in signal {
        loop {
            let edited = std::mem::take(&mut shared.lock().publisher.edited);
            edited.iter().for_each(|path| while !attempt(shared, path) {});
            if signal.recv_timeout(QUIET).is_err() {
                break;
            }
        }
        let open: Vec<_> = shared.lock().documents.paths().cloned().collect();
        let open = open.iter().take_while(|_| signal.is_empty());
        if !shared.lock().client.pulls_diagnostics {
            open.for_each(|path| while !attempt(shared, path) {});
        } else if open.filter(|path| has_news_to_pull(shared, path)).count() > 0 {
            shared.lock().refresh_diagnostics();
        }
    }
}

/// Whether the diagnostics that the client has pulled for the document are out of date. It says so once for each change,
/// as a client may leave a hidden document as it is.
fn has_news_to_pull(shared: &Shared, path: &Path) -> bool {
    loop {
        let server = shared.lock();
        let handle = server.documents.get(path).and_then(|it| server.documents.handles.get(&it.file));
        let Some(handle) = handle.filter(|it| it.was_pulled() && server.phase == Phase::Serving).cloned()
        else {
            return false;
        };
        let snapshot = server.snapshot(Some(path), None);
        drop(server);
        match catch_unwind(AssertUnwindSafe(move || handlers::fingerprint(&snapshot))) {
            Ok(Ok(now)) => return handle.note_diagnostics(now),
            Ok(Err(failure)) if failure.is_interruption() => {}
            _ => return false,
        }
    }
}

/// Pushes the document's diagnostics, if they differ from the last. Returns whether the document is settled.
fn attempt(shared: &Shared, path: &Path) -> bool {
    let mut server = shared.lock();
    let Some(version) = server.documents.get(path).map(|document| document.version) else { return true };
    if server.defer(path) {
        return true;
    }
    let (edits, epoch) = (server.publisher.edits, server.documents.epoch);
    let snapshot = server.snapshot(Some(path), None);
    drop(server);
    let outcome = catch_unwind(AssertUnwindSafe(move || handlers::published(&snapshot, version)));
    let params = match outcome {
        Ok(Ok(params)) => params,
        Ok(Err(failure)) => return !failure.is_interruption(),
        Err(_) => return true,
    };

    let mut server = shared.lock();
    if server.publisher.edits != edits {
        return false;
    }
    server.documents.warm_up(path, epoch);
    if server.phase == Phase::Serving && server.publisher.sent.get(path) != Some(&params) {
        server.output.notify("textDocument/publishDiagnostics", params.clone());
        server.publisher.sent.insert(path.to_owned(), params);
    }
    true
}
