//! The language server: a thin translation between the protocol and the facade.
//!
//! A thread hop costs more than analysing a key. So there is no central loop: the thread that reads a
//! message handles it under the lock of [`Server`], and the background threads take that same lock.
//! A change of the host waits for every snapshot to drop, so no thread may take the lock while it holds one.

mod capabilities;
mod choices;
mod documents;
mod formatter;
mod handlers;
mod indexer;
mod input;
mod loader;
mod notifications;
mod output;
mod parent;
mod progress;
mod publisher;
mod requests;
mod searches;
mod settings;
mod status;
mod uri;
mod watcher;
mod workspace;

use std::collections::VecDeque;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use ide::AnalysisHost;
use lsp_server::{ErrorCode, RequestId};
use serde_json::Value;

use self::capabilities::Client;
use self::input::{Input, Message};
use self::output::{Failure, Output};
use crate::disk::Disk;
use crate::{Status, args, terminal, threads};

/// How long the requests that are under way may delay the exit.
const EXIT_GRACE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    phase: Phase,
    host: AnalysisHost,
    client: Arc<Client>,
    output: Arc<Output>,
    /// The messages that wait their turn behind a change of a document that a request still reads.
    inbox: VecDeque<Message>,
    documents: documents::Documents,
    requests: requests::Requests,
    settings: settings::Sources,
    formatter: Arc<formatter::Formatter>,
    choices: Arc<choices::ProjectChoices>,
    workspace: workspace::Workspace,
    index: indexer::Index,
    progress: progress::Progress,
    publisher: publisher::Publisher,
    /// How often the client has been asked to refresh its tokens.
    token_refreshes: u64,
}

#[derive(Clone)]
struct Shared(Arc<Mutex<Server>>);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Server> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn spawn(&self, name: &str, work: impl FnOnce(&Shared) + Send + 'static) -> io::Result<()> {
        let shared = self.clone();
        threads::builder(name).spawn(move || work(&shared)).map(drop)
    }
}

pub(crate) fn run(args: &args::Lsp) -> io::Result<Status> {
    let shared = start(args.threads.map_or_else(threads::cores, usize::from))?;
    let output = shared.lock().output.clone();
    let mut input = Input::new(io::stdin().lock());
    let mut told_to_exit = false;
    while let Some(message) = input.next(&output) {
        if matches!(&message, Message::Notification(it) if it.method == "exit") {
            told_to_exit = true;
            break;
        }
        shared.lock().receive(message);
    }

    let deadline = Instant::now() + EXIT_GRACE;
    while !shared.lock().is_idle() && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(1));
    }
    let mut server = shared.lock();
    server.cancel(|_| true);
    output.flush(EXIT_GRACE);
    Ok(if told_to_exit && server.phase != Phase::ShutDown { Status::Findings } else { Status::Clean })
}

fn start(threads: usize) -> io::Result<Shared> {
    let (requests, lanes) = requests::Requests::new(threads);
    let (orders, loader_inbox) = crossbeam_channel::unbounded();
    let (index, index_signal) = indexer::Index::new();
    let (publisher, publish_signal) = publisher::Publisher::new();
    let output = Output::start()?;
    let mut host = AnalysisHost::with_reader(Arc::new(Disk::default()));
    host.start_indexing();
    let shared = Shared(Arc::new(Mutex::new(Server {
        phase: Phase::Starting,
        token_refreshes: 0,
        host,
        client: Arc::new(Client::new(&Value::Null)),
        formatter: Arc::new(formatter::Formatter::new(output.clone())),
        choices: Arc::new(choices::ProjectChoices::new(output.clone())),
        output,
        inbox: VecDeque::new(),
        documents: Default::default(),
        requests,
        settings: Default::default(),
        workspace: workspace::Workspace::new(orders.clone()),
        index,
        progress: Default::default(),
        publisher,
    })));
    for lane in lanes {
        shared.spawn("requests", move |shared| requests::work(shared, &lane))?;
    }
    shared.spawn("loader", move |shared| loader::Loader::new(shared, orders, loader_inbox).work(shared))?;
    shared.spawn("indexer", move |shared| indexer::work(shared, &index_signal, threads))?;
    shared.spawn("publisher", move |shared| publisher::work(shared, &publish_signal))?;
    Ok(shared)
}

impl Server {
    fn receive(&mut self, message: Message) {
        match message {
            Message::Notification(call) if call.method == "$/cancelRequest" => {
                #[derive(serde::Deserialize)]
                struct Params {
                    id: RequestId,
                }
                if let Ok(Params { id }) = call.params() {
                    self.cancel(|other| *other == id);
                }
            }
            message => {
                self.inbox.push_back(message);
                self.advance();
            }
        }
    }

    /// Handles the inbox's messages in order, as far as the requests under way allow.
    fn advance(&mut self) {
        while self.inbox.front().is_some_and(|message| !self.must_wait(message)) {
            let Some(message) = self.inbox.pop_front() else { break };
            // The panic's message is on standard error, and the next message deserves its chance.
            _ = catch_unwind(AssertUnwindSafe(|| self.handle(message)));
        }
    }

    /// A request is answered for the text that it was asked about, so a change of that text waits for it.
    fn must_wait(&self, message: &Message) -> bool {
        match message {
            _ if self.requests.is_empty() => false,
            Message::Request(_, call) => call.method == "shutdown",
            Message::Notification(call) => {
                let is_edit = call.method == "textDocument/didChange";
                (is_edit || matches!(call.method.as_str(), "textDocument/didOpen" | "textDocument/didClose"))
                    && call.document().is_ok_and(|uri| self.requests.read(&uri::to_path(&uri), is_edit))
            }
            Message::Response(..) | Message::Lost(_) => false,
        }
    }

    fn handle(&mut self, message: Message) {
        match message {
            Message::Request(id, call) => {
                let refusal = match (self.phase, call.method.as_str()) {
                    (Phase::Starting, "initialize") => return self.initialize(&id, &call),
                    (Phase::Starting, _) => (ErrorCode::ServerNotInitialized, "send `initialize` first"),
                    (Phase::Serving, "initialize") => {
                        (ErrorCode::InvalidRequest, "`initialize` was sent before")
                    }
                    (Phase::Serving, "shutdown") => {
                        self.phase = Phase::ShutDown;
                        return self.output.reply(Some(&id), Ok(b"null".to_vec()));
                    }
                    (Phase::Serving, _) => return self.request(id, call),
                    (Phase::ShutDown, _) => {
                        (ErrorCode::InvalidRequest, "the server is shut down; send `exit`")
                    }
                };
                self.output.reply(Some(&id), Err(Failure::new(refusal.0, refusal.1)));
            }
            _ if self.phase != Phase::Serving => {}
            Message::Notification(call) => {
                tracing::debug!(method = call.method, "notification");
                self.end_searches_about(&call);
                if let Err(failure) = self.notification(&call) {
                    terminal::report("warning", &format!("ignored {}: {}", call.method, failure.message));
                }
            }
            Message::Response(id, result) => {
                if result.is_some() {
                    self.requests.note_acceptance(&id);
                }
                self.response(&id, result);
            }
            Message::Lost(uri) => self.close(&uri),
        }
    }

    /// Answers the matching requests as cancelled, wherever they wait or run.
    fn cancel(&mut self, matches: impl Fn(&RequestId) -> bool) {
        let mut ids = self.requests.withdraw(&matches);
        self.inbox.retain(|message| match message {
            Message::Request(id, call) if matches(id) && call.method != "shutdown" => {
                ids.push(id.clone());
                false
            }
            _ => true,
        });
        for id in &ids {
            self.output
                .reply(Some(id), Err(Failure::new(ErrorCode::RequestCanceled, "the request was cancelled")));
        }
        self.advance();
    }

    fn is_idle(&self) -> bool {
        self.inbox.is_empty() && self.requests.is_empty()
    }

    /// Whether every file has been read, so that a look at the index waits for nothing.
    fn is_indexed(&self) -> bool {
        self.workspace.load_under_way().is_none() && self.index.has_read_all() && !self.host.is_indexing()
    }

    /// Tells the client that the answers that it holds may be out of date.
    fn refresh(&mut self) {
        if self.documents.is_empty() || self.phase != Phase::Serving {
            return;
        }
        if self.client.refreshes_tokens {
            self.token_refreshes += 1;
            self.output.request("workspace/semanticTokens/refresh", Value::Null);
        }
        self.refresh_diagnostics();
    }
}
