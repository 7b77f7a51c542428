//! Pushes the diagnostics of open documents to a client that does not pull them.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{Phase, Server, Shared, handlers};

/// An edit can change the diagnostics of other documents. They are looked at once typing pauses.
const QUIET: Duration = Duration::from_millis(200);

/// The server's side of the publisher.
pub(super) struct Publisher {
    /// The documents whose new text has had no diagnostics yet.
    edited: Vec<PathBuf>,
    /// Counts edits, so that diagnostics of an older text are not sent.
    edits: u64,
    sent: FxHashMap<PathBuf, Value>,
    signal: Sender<()>,
}

impl Publisher {
    pub(super) fn new() -> (Publisher, Receiver<()>) {
        let (signal, receiver) = crossbeam_channel::bounded(1);
        (Publisher { edited: Vec::new(), edits: 0, sent: FxHashMap::default(), signal }, receiver)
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
            self.publish_soon();
        }
    }

    /// Publishes whatever has changed, in any open document.
    pub(super) fn publish_soon(&self) {
        if !self.client.pulls_diagnostics {
            _ = self.publisher.signal.try_send(());
        }
    }

    pub(super) fn unpublish(&mut self, path: &Path, uri: &str) {
        if !self.client.pulls_diagnostics {
            self.publisher.edits += 1;
            self.publisher.sent.remove(path);
            self.output.notify("textDocument/publishDiagnostics", &json!({ "uri": uri, "diagnostics": [] }));
            self.publish_soon();
        }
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
        open.iter().take_while(|_| signal.is_empty()).for_each(|path| while !attempt(shared, path) {});
    }
}

/// Returns whether the document is settled.
fn attempt(shared: &Shared, path: &Path) -> bool {
    let server = shared.lock();
    let Some(version) = server.documents.get(path).map(|document| document.version) else { return true };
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
        server.output.notify("textDocument/publishDiagnostics", &params);
        server.publisher.sent.insert(path.to_owned(), params);
    }
    true
}
