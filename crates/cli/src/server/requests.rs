//! Runs requests: at once where that is cheap, or else on a worker, again after each interruption.
//!
//! Whoever takes a request out of the pending ones answers it, so each gets exactly one answer.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use crossbeam_channel::{Receiver, Sender};
use ide::{Source, TextEdit};
use lsp_server::{ErrorCode, RequestId};

use super::handlers::{self, Cost, Drift, Lane, Route, SearchState, Snapshot, Target, Wait};
use super::input::Call;
use super::output::{Answer, Failure};
use super::searches::RunningSearch;
use super::{Server, Shared, uri};

/// With two, one slow request about a document does not hold up the next.
const DOCUMENT_WORKERS: usize = 2;

struct Job {
    call: Call,
    route: Route,
    /// The document that it is about.
    path: Option<PathBuf>,
}

struct Pending {
    id: RequestId,
    job: Arc<Job>,
    /// The load of the workspace that it waits for, until that is done.
    awaited_load: Option<u64>,
    /// Whether it was set aside until the index is built.
    awaits_index: bool,
    received: Instant,
    drift: Option<Drift>,
    /// Dropping it stops the search.
    search: Option<RunningSearch>,
}

pub(super) struct Requests {
    /// By a serial number of our own, as a client may reuse an id.
    pending: BTreeMap<u64, Pending>,
    serial: u64,
    document_lane: Sender<u64>,
    index_lane: Sender<u64>,
    completion_lane: Sender<u64>,
    search_lane: Sender<u64>,
    /// How many threads a search may use.
    threads: usize,
}

impl Requests {
    /// Also returns each worker's queue.
    pub(super) fn new(threads: usize) -> (Requests, Vec<Receiver<u64>>) {
        let (document_lane, documents) = crossbeam_channel::unbounded();
        let (index_lane, index) = crossbeam_channel::unbounded();
        let (completion_lane, completions) = crossbeam_channel::unbounded();
        let (search_lane, searches) = crossbeam_channel::unbounded();
        let mut lanes = vec![documents; DOCUMENT_WORKERS];
        lanes.extend([index, completions, searches]);
        let pending = BTreeMap::new();
        (
            Requests { pending, serial: 0, document_lane, index_lane, completion_lane, search_lane, threads },
            lanes,
        )
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pending.is_empty()
    }

    /// Whether a request needs the document to stay as it is. One that may wait long follows edits instead,
    /// and a search holds up nothing.
    pub(super) fn read(&self, path: &Path, for_an_edit: bool) -> bool {
        self.pending.values().any(|Pending { job, .. }| {
            let lets_pass = job.route.lane == Lane::Search || for_an_edit && job.route.cost == Cost::Index;
            !lets_pass && job.path.as_deref() == Some(path)
        })
    }

    /// The client has accepted a request of ours, which may be that for a search's progress.
    pub(super) fn note_acceptance(&self, id: &RequestId) {
        self.pending.values().flat_map(|it| &it.search).for_each(|search| search.note_acceptance(id));
    }

    /// `source` is the text before `edit`.
    pub(super) fn note_edit(&mut self, path: &Path, source: &Arc<Source>, edit: &TextEdit) {
        for pending in self.pending.values_mut().filter(|it| it.job.path.as_deref() == Some(path)) {
            pending.drift.get_or_insert_with(|| Drift::new(source.clone())).push(edit);
        }
    }

    pub(super) fn withdraw(&mut self, matches: impl Fn(&RequestId) -> bool) -> Vec<RequestId> {
        self.pending
            .extract_if(.., |_, pending| matches(&pending.id))
            .map(|(_, pending)| pending.id)
            .collect()
    }

    /// Starts the requests that waited for `load` or an earlier one.
    pub(super) fn release(&mut self, load: u64) {
        let mut released = Vec::new();
        for (serial, pending) in &mut self.pending {
            if pending.awaited_load.take_if(|awaited| *awaited <= load).is_some() {
                released.push((*serial, pending.job.route.lane));
            }
        }
        released.into_iter().for_each(|(serial, lane)| self.start(serial, lane));
    }

    /// Starts the requests that were set aside for the index.
    pub(super) fn release_for_index(&mut self) {
        let mut released = Vec::new();
        for (serial, pending) in &mut self.pending {
            if std::mem::take(&mut pending.awaits_index) {
                released.push((*serial, pending.job.route.lane));
            }
        }
        released.into_iter().for_each(|(serial, lane)| self.start(serial, lane));
    }

    fn set_aside(&mut self, serial: u64) {
        if let Some(pending) = self.pending.get_mut(&serial) {
            pending.awaits_index = true;
        }
    }

    fn start(&self, serial: u64, lane: Lane) {
        let queue = match lane {
            Lane::Document => &self.document_lane,
            Lane::Index => &self.index_lane,
            Lane::Completion => &self.completion_lane,
            Lane::Search => &self.search_lane,
        };
        _ = queue.send(serial);
    }
}

impl Server {
    pub(super) fn request(&mut self, id: RequestId, call: Call) {
        let job = match self.job(call) {
            Ok(job) => job,
            Err(failure) => return self.output.reply(Some(&id), Err(failure)),
        };
        let path = job.path.as_deref();
        let is_open = path.is_some_and(|path| self.documents.get(path).is_some());
        let Route { cost, lane, wait, .. } = job.route;
        let needs_files = match wait {
            Wait::Nothing => false,
            Wait::FilesForChecks => !self.host.is_indexing(),
            Wait::Files | Wait::LikelyFiles | Wait::Index => true,
        };
        let awaited_load = self.workspace.load_under_way().filter(|_| needs_files || !is_open);
        let received = Instant::now();
        if cost == Cost::Key
            && awaited_load.is_none()
            && self.index.has_read_all()
            && !self.host.is_indexing()
            && path.is_some_and(|path| self.documents.is_warm(path))
        {
            let answer = job.route.run(&self.snapshot(path, None), &job.call);
            if !answer.as_ref().is_err_and(Failure::is_interruption) {
                log_answer(&job, received, &answer);
                return self.output.reply(Some(&id), answer);
            }
        }
        let requests = &mut self.requests;
        requests.serial += 1;
        let search = (lane == Lane::Search).then(|| {
            RunningSearch::new(&job.call, requests.serial, requests.threads, &self.client, &self.output)
        });
        requests.pending.insert(
            requests.serial,
            Pending { id, job: job.into(), awaited_load, awaits_index: false, received, drift: None, search },
        );
        if awaited_load.is_none() {
            requests.start(requests.serial, lane);
        }
    }

    fn job(&self, call: Call) -> Result<Job, Failure> {
        let route = handlers::route(&call.method, &self.client).ok_or_else(|| {
            Failure::new(ErrorCode::MethodNotFound, format!("unknown method {}", call.method))
        })?;
        let path = if route.is_about_a_document() { Some(uri::to_path(&document_of(&call)?)) } else { None };
        Ok(Job { call, route, path })
    }

    /// Opening or closing a document replaces its text, so a search from a position in it cannot go on.
    pub(super) fn end_searches_about(&mut self, notification: &Call) {
        let replaces_text =
            matches!(notification.method.as_str(), "textDocument/didOpen" | "textDocument/didClose");
        let Some(uri) = replaces_text.then(|| notification.document().ok()).flatten() else { return };
        let path = uri::to_path(&uri);
        let is_about_it = |it: &Pending| it.search.is_some() && it.job.path.as_ref() == Some(&path);
        for (_, pending) in self.requests.pending.extract_if(.., |_, pending| is_about_it(pending)) {
            let failure =
                Failure::new(ErrorCode::RequestCanceled, "the document was opened or closed meanwhile");
            self.output.reply(Some(&pending.id), Err(failure));
        }
    }

    pub(super) fn snapshot(&self, path: Option<&Path>, drift: Option<Drift>) -> Snapshot {
        let file = path.and_then(|path| match self.documents.get(path) {
            Some(document) => Some(document.file),
            None => self.host.file_id(path),
        });
        Snapshot {
            target: file.map(|file| Target { file, drift }),
            client: self.client.clone(),
            output: self.output.clone(),
            handles: self.documents.handles.clone(),
            analysis: self.host.analysis(),
            choices: self.choices.clone(),
            is_indexed: self.is_indexed(),
            is_indexing: self.host.is_indexing(),
            token_refreshes: self.token_refreshes,
            search: SearchState::default(),
        }
    }
}

/// A request of the call hierarchy names its document in its item.
fn document_of(call: &Call) -> Result<String, Failure> {
    if !call.method.starts_with("callHierarchy/") {
        return call.document();
    }
    let params = call.params::<serde_json::Value>()?;
    let uri = params["item"]["uri"].as_str().map(str::to_owned);
    uri.ok_or_else(|| Failure::new(ErrorCode::InvalidParams, "the `item` has no `uri`"))
}

pub(super) fn work(shared: &Shared, lane: &Receiver<u64>) {
    for serial in lane {
        while !attempt(shared, serial) {}
    }
}

/// Returns whether the request is settled.
fn attempt(shared: &Shared, serial: u64) -> bool {
    let mut server = shared.lock();
    let Some(pending) = server.requests.pending.get(&serial) else { return true };
    let (job, epoch) = (pending.job.clone(), server.documents.epoch);
    if let Some(answer) = job.route.run_on_server(&server) {
        server.settle(serial, answer);
        return true;
    }
    if job.route.wait == Wait::Index && server.host.is_indexing() {
        server.requests.set_aside(serial);
        return true;
    }
    let mut snapshot = server.snapshot(job.path.as_deref(), pending.drift.clone());
    if let Some(search) = &pending.search {
        snapshot.search = server.search_state(search, &job.call);
    }
    drop(server);
    let answer = job.route.run(&snapshot, &job.call);
    drop(snapshot);
    if answer.as_ref().is_err_and(Failure::is_interruption) {
        return false;
    }

    let mut server = shared.lock();
    if answer.as_ref().is_err_and(Failure::wants_index) {
        let is_indexing = server.host.is_indexing();
        if is_indexing {
            server.requests.set_aside(serial);
        }
        return is_indexing;
    }
    if let Some(path) = job.path.as_ref().filter(|_| job.route.lane != Lane::Search) {
        server.documents.warm_up(path, epoch);
    }
    server.settle(serial, answer);
    true
}

impl Server {
    /// Sends the answer, unless the request was cancelled meanwhile.
    fn settle(&mut self, serial: u64, answer: Answer) {
        if let Some(pending) = self.requests.pending.remove(&serial) {
            // The client's token for progress is valid only until the answer.
            drop(pending.search);
            log_answer(&pending.job, pending.received, &answer);
            self.output.reply(Some(&pending.id), answer);
            self.advance();
        }
    }
}

fn log_answer(job: &Job, received: Instant, answer: &Answer) {
    let failure = answer.as_ref().err().map(|failure| &failure.message);
    tracing::debug!(method = job.call.method, took = ?received.elapsed(), failure, "answered");
}
