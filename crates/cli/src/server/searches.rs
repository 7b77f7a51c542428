//! A search of the workspace while it runs: it shows its progress, and stops when nobody waits for it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use ide::SearchControl;
use lsp_server::RequestId;
use serde_json::{Value, json};

use super::capabilities::Client;
use super::handlers::SearchState;
use super::input::Call;
use super::output::Output;
use super::{Server, progress, uri};

/// A shorter search is over before anyone could read of it.
const WORTH_SHOWING: Duration = Duration::from_millis(200);

pub(super) struct RunningSearch {
    control: SearchControl,
    progress: Arc<Mutex<Progress>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// The client shows no progress, or the search is over.
    Off,
    /// The request came without a token, so we must ask for one.
    WithoutToken,
    Requested,
    WithToken,
    Shown {
        percentage: usize,
    },
}

struct Progress {
    output: Arc<Output>,
    token: Value,
    stage: Stage,
    started: Instant,
}

fn lock(progress: &Mutex<Progress>) -> MutexGuard<'_, Progress> {
    progress.lock().unwrap_or_else(PoisonError::into_inner)
}

impl RunningSearch {
    pub(super) fn new(
        call: &Call,
        serial: u64,
        threads: usize,
        client: &Client,
        output: &Arc<Output>,
    ) -> RunningSearch {
        let given = call.params::<Value>().map(|params| params["workDoneToken"].clone()).unwrap_or_default();
        let (token, stage) = match given {
            Value::Null if client.shows_progress => {
                (json!(format!("elixir-analyzer/search/{serial}")), Stage::WithoutToken)
            }
            Value::Null => (Value::Null, Stage::Off),
            token => (token, Stage::WithToken),
        };
        let progress =
            Arc::new(Mutex::new(Progress { output: output.clone(), token, stage, started: Instant::now() }));
        let mut control = SearchControl::default().with_threads(threads);
        if stage != Stage::Off {
            let progress = progress.clone();
            control = control.with_progress(move |done, total| lock(&progress).report(done, total));
        }
        RunningSearch { control, progress }
    }

    /// The request for a token has that token as its id.
    pub(super) fn note_acceptance(&self, id: &RequestId) {
        let mut progress = lock(&self.progress);
        if progress.stage == Stage::Requested && json!(id) == progress.token {
            progress.stage = Stage::WithToken;
        }
    }
}

impl Drop for RunningSearch {
    fn drop(&mut self) {
        self.control.stop();
        let mut progress = lock(&self.progress);
        if let Stage::Shown { .. } = std::mem::replace(&mut progress.stage, Stage::Off) {
            progress.send(json!({ "kind": "end" }));
        }
    }
}

impl Progress {
    fn report(&mut self, done: usize, total: usize) {
        let percentage = 100 * done / total.max(1);
        match self.stage {
            Stage::WithoutToken if self.started.elapsed() >= WORTH_SHOWING => {
                self.stage = Stage::Requested;
                let id = self.token.as_str().unwrap_or_default();
                self.output.request_as(id, progress::CREATE, json!({ "token": self.token }));
            }
            Stage::WithToken => {
                self.stage = Stage::Shown { percentage };
                self.send(json!({ "kind": "begin", "title": "Searching Elixir", "percentage": percentage }));
            }
            Stage::Shown { percentage: shown } if percentage > shown => {
                self.stage = Stage::Shown { percentage };
                let message = format!("{done} of {total} files");
                self.send(json!({ "kind": "report", "message": message, "percentage": percentage }));
            }
            _ => {}
        }
    }

    fn send(&self, value: Value) {
        self.output.notify("$/progress", json!({ "token": self.token, "value": value }));
    }
}

impl Server {
    pub(super) fn search_state(&self, search: &RunningSearch, call: &Call) -> SearchState {
        let documents = self.documents.paths().filter_map(|path| self.documents.get(path));
        let params = call.params::<Value>().unwrap_or_default();
        let moving = params["files"].as_array().into_iter().flatten().filter_map(|file| {
            let [from, to] = ["oldUri", "newUri"].map(|key| file[key].as_str().map(uri::to_path));
            Some((self.host.file_id(from?)?, to?))
        });
        SearchState {
            control: search.control.clone(),
            versions: documents.filter_map(|it| Some((it.file, it.version?))).collect(),
            moving: moving.collect(),
        }
    }
}
