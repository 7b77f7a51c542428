//! Writes messages from any thread, in order, and never blocks.
//!
//! What the pipe has room for is written at once, which spares a thread hop. The rest goes to a writer
//! thread: a client that sends without reading must not stop us from reading it.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crossbeam_channel::Sender;
use lsp_server::{ErrorCode, RequestId, ResponseError};
use lsp_types::MessageType;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{json, terminal, threads};

/// Why a call has no result.
#[derive(Debug)]
pub(super) struct Failure {
    pub(super) code: ErrorCode,
    pub(super) message: String,
}

impl Failure {
    pub(super) fn new(code: ErrorCode, message: impl Into<String>) -> Failure {
        Failure { code, message: message.into() }
    }

    /// The answer is not known until the index is built. Such a failure never reaches the client.
    pub(super) fn for_want_of_index() -> Failure {
        Failure::new(ErrorCode::ServerNotInitialized, String::new())
    }

    pub(super) fn wants_index(&self) -> bool {
        matches!(self.code, ErrorCode::ServerNotInitialized)
    }

    /// Whether to ask again on a new snapshot. Such a failure never reaches the client.
    pub(super) fn is_interruption(&self) -> bool {
        matches!(self.code, ErrorCode::ContentModified)
    }
}

impl From<ide::Cancelled> for Failure {
    fn from(_: ide::Cancelled) -> Failure {
        Failure::new(ErrorCode::ContentModified, String::new())
    }
}

/// A result as JSON, or a failure.
pub(super) type Answer = Result<Vec<u8>, Failure>;

/// JSON that is already written. The long answers to each keystroke are written by hand, as serde takes several times
/// as long for them.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Written(pub(super) Vec<u8>);

/// What a message can carry.
pub(super) trait IntoJson {
    fn into_json(self) -> Vec<u8>;
}

impl IntoJson for Written {
    fn into_json(self) -> Vec<u8> {
        self.0
    }
}

impl<T: Serialize> IntoJson for T {
    fn into_json(self) -> Vec<u8> {
        answer(&self)
    }
}

pub(super) fn answer(result: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(256);
    json::value(&mut bytes, result);
    bytes
}

pub(super) struct Output {
    /// How many pieces the writer thread has yet to write. Whoever writes holds this lock.
    backlog: Mutex<usize>,
    drained: Condvar,
    writer: Sender<Vec<u8>>,
    requests: AtomicU64,
}

impl Output {
    pub(super) fn start() -> io::Result<Arc<Output>> {
        let (writer, pieces) = crossbeam_channel::unbounded::<Vec<u8>>();
        let output =
            Arc::new(Output { backlog: 0.into(), drained: Condvar::new(), writer, requests: 0.into() });
        let shared = output.clone();
        threads::builder("writer").spawn(move || {
            for piece in pieces {
                // A client that has gone also closes our input, which ends the server.
                _ = io::stdout().write_all(&piece).and_then(|()| io::stdout().flush());
                *shared.backlog() -= 1;
                shared.drained.notify_all();
            }
        })?;
        Ok(output)
    }

    pub(super) fn reply(&self, id: Option<&RequestId>, outcome: Answer) {
        let (field, content) = match outcome {
            Ok(result) => (",\"result\":", result),
            Err(Failure { code, message }) => {
                (",\"error\":", answer(&ResponseError { code: code as i32, message, data: None }))
            }
        };
        self.send(&[b"\"id\":", &answer(&id), field.as_bytes(), &content]);
    }

    pub(super) fn notify(&self, method: &str, params: impl IntoJson) {
        self.send(&[b"\"method\":", &answer(&method), b",\"params\":", &params.into_json()]);
    }

    /// The id starts with the method, so that a response says what it answers.
    pub(super) fn request(&self, method: &str, params: Value) {
        self.request_as(&format!("{method}#{}", self.requests.fetch_add(1, Relaxed)), method, params);
    }

    /// For a caller that knows the response by an id of its own.
    pub(super) fn request_as(&self, id: &str, method: &str, params: Value) {
        let params = if params.is_null() { String::new() } else { format!(",\"params\":{params}") };
        self.send(&[b"\"id\":", &answer(&id), b",\"method\":", &answer(&method), params.as_bytes()]);
    }

    /// Shows the user a warning, and logs it.
    pub(super) fn warn(&self, message: &str) {
        terminal::report("warning", message);
        self.show(MessageType::WARNING, message);
    }

    /// Tells the user why something that they asked for was not done.
    pub(super) fn explain(&self, message: &str) {
        self.show(MessageType::INFO, message);
    }

    fn show(&self, kind: MessageType, message: &str) {
        self.notify(
            "window/showMessage",
            json!({ "type": kind, "message": format!("elixir-analyzer: {message}") }),
        );
    }

    pub(super) fn flush(&self, patience: Duration) {
        drop(self.drained.wait_timeout_while(self.backlog(), patience, |backlog| *backlog > 0));
    }

    fn backlog(&self) -> MutexGuard<'_, usize> {
        self.backlog.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send(&self, fields: &[&[u8]]) {
        const OPENING: &str = "{\"jsonrpc\":\"2.0\",";
        let length = OPENING.len() + fields.iter().map(|field| field.len()).sum::<usize>() + "}".len();
        let mut frame = Vec::with_capacity(length + 40);
        terminal::put!(&mut frame, "Content-Length: {length}\r\n\r\n{OPENING}");
        fields.iter().for_each(|field| frame.extend_from_slice(field));
        frame.push(b'}');

        let mut backlog = self.backlog();
        let written = if *backlog == 0 { write_without_blocking(&frame) } else { 0 };
        if written < frame.len() {
            frame.drain(..written);
            *backlog += usize::from(self.writer.send(frame).is_ok());
        }
    }
}

/// Returns how many bytes went out.
#[cfg(unix)]
fn write_without_blocking(bytes: &[u8]) -> usize {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    /// `PIPE_BUF`: what a writable pipe is sure to take.
    const ROOM: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };
    let stdout = io::stdout();
    // Linux can do it in one step, but only for a socket until 6.4.
    #[cfg(target_os = "linux")]
    {
        use rustix::io::{ReadWriteFlags, pwritev2};
        const AT_CURRENT_OFFSET: u64 = u64::MAX;
        if let Ok(count) =
            pwritev2(&stdout, &[io::IoSlice::new(bytes)], AT_CURRENT_OFFSET, ReadWriteFlags::NOWAIT)
        {
            return count;
        }
    }
    let mut written = 0;
    while written < bytes.len() {
        let mut pipe = [PollFd::new(&stdout, PollFlags::OUT)];
        if poll(&mut pipe, Some(&Timespec::default())).is_err() || pipe[0].revents() != PollFlags::OUT {
            break;
        }
        match rustix::io::write(&stdout, &bytes[written..bytes.len().min(written + ROOM)]) {
            Ok(count) if count > 0 => written += count,
            _ => break,
        }
    }
    written
}

#[cfg(not(unix))]
fn write_without_blocking(_: &[u8]) -> usize {
    0
}
