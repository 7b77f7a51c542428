//! Reads messages. One that is malformed or too large is answered here, and reading goes on.
//!
//! `lsp_server`'s own reader ends at the first such message, and allocates whatever length a header names.

use std::io::{self, BufRead, Read};

use lsp_server::{ErrorCode, RequestId};
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::Value;
use serde_json::value::RawValue;

use super::output::{Failure, Output};

/// A body is read into memory whole, so a wrong length must not decide how much is allocated. This is twice the size of
/// the largest file that is analysed, which leaves room for the escapes of JSON.
const MAX_MESSAGE_MIB: u64 = 64;
/// A longer line is read in parts, so that input without line breaks cannot fill the memory.
const MAX_HEADER_LINE: u64 = 8 << 10;

pub(super) enum Message {
    Request(RequestId, Call),
    Notification(Call),
    /// None where the client answered with an error.
    Response(RequestId, Option<Value>),
    /// A change of this document was too large to read, so its text is no longer known.
    Lost(String),
}

pub(super) struct Call {
    pub(super) method: String,
    params: Option<Box<RawValue>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct InDocument {
    text_document: Identifier,
}

#[derive(Deserialize)]
struct Identifier {
    uri: String,
}

impl Call {
    pub(super) fn params<T: DeserializeOwned>(&self) -> Result<T, Failure> {
        serde_json::from_str(self.params.as_deref().map_or("null", RawValue::get)).map_err(|error| {
            Failure::new(ErrorCode::InvalidParams, format!("bad parameters for {}: {error}", self.method))
        })
    }

    /// The URI of the document that the call is about.
    pub(super) fn document(&self) -> Result<String, Failure> {
        self.params::<InDocument>().map(|params| params.text_document.uri)
    }
}

#[derive(Deserialize)]
struct Envelope {
    id: Option<Value>,
    method: Option<Value>,
    params: Option<Box<RawValue>>,
    #[serde(default, deserialize_with = "present")]
    result: Option<Value>,
    error: Option<IgnoredAny>,
}

/// Tells a `null` from a missing field.
fn present<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<Value>, D::Error> {
    Value::deserialize(deserializer).map(Some)
}

pub(super) struct Input<R> {
    reader: io::BufReader<R>,
    line: Vec<u8>,
}

impl<R: Read> Input<R> {
    pub(super) fn new(reader: R) -> Input<R> {
        Input { reader: io::BufReader::with_capacity(1 << 16, reader), line: Vec::new() }
    }

    /// None once the input has closed.
    pub(super) fn next(&mut self, output: &Output) -> Option<Message> {
        loop {
            let message = match self.headers()? {
                None => {
                    let failure =
                        Failure::new(ErrorCode::ParseError, "a message has no valid Content-Length");
                    output.reply(None, Err(failure));
                    None
                }
                Some(length) if length > MAX_MESSAGE_MIB << 20 => self.skip(length, output),
                Some(length) => {
                    let mut body = vec![0; length as usize];
                    self.reader.read_exact(&mut body).ok()?;
                    parse(&body).map_err(|(id, failure)| output.reply(id.as_ref(), Err(failure))).ok()
                }
            };
            if message.is_some() {
                return message;
            }
        }
    }

    /// Reads to the end of the headers, and returns the length that they name.
    fn headers(&mut self) -> Option<Option<u64>> {
        const NAME: &[u8] = b"content-length:";
        let (mut length, mut started) = (None, false);
        loop {
            let continues_line = started && !self.line.ends_with(b"\n");
            self.line.clear();
            let mut limited = (&mut self.reader).take(MAX_HEADER_LINE);
            limited.read_until(b'\n', &mut self.line).ok().filter(|&count| count > 0)?;
            let line = self.line.trim_ascii();
            if line.is_empty() && started && !continues_line {
                return Some(length);
            }
            started |= !line.is_empty();
            // The body of a message without a length runs into the next one's header.
            if let Some(at) = line.windows(NAME.len()).rposition(|name| name.eq_ignore_ascii_case(NAME)) {
                length = str::from_utf8(&line[at + NAME.len()..]).ok().and_then(|it| it.trim().parse().ok());
            }
        }
    }

    /// Passes over a body, and keeps only what it takes to answer it.
    fn skip(&mut self, length: u64, output: &Output) -> Option<Message> {
        #[derive(Default, Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        struct Outline {
            id: Option<RequestId>,
            method: Option<String>,
            params: Option<Box<Outline>>,
            text_document: Option<Identifier>,
        }
        let mut body = (&mut self.reader).take(length);
        let outline: Outline = serde_json::from_reader(io::BufReader::new(&mut body)).unwrap_or_default();
        _ = io::copy(&mut body, &mut io::sink());

        let cause = format!("a message of {length} bytes is over the limit of {MAX_MESSAGE_MIB} MiB");
        let document = outline.params.and_then(|params| params.text_document);
        match (outline.id, outline.method.as_deref(), document) {
            (None, Some("textDocument/didOpen" | "textDocument/didChange"), Some(Identifier { uri })) => {
                output.warn(&format!("{cause}, so {uri} is not analysed; make it smaller and open it again"));
                return Some(Message::Lost(uri));
            }
            (None, Some(method), _) => output.warn(&format!("{cause}, so this {method} was ignored")),
            (Some(_), None, _) => output.warn(&format!("{cause}, so this response was ignored")),
            (id, ..) => output.reply(id.as_ref(), Err(Failure::new(ErrorCode::InvalidRequest, cause))),
        }
        None
    }
}

fn parse(body: &[u8]) -> Result<Message, (Option<RequestId>, Failure)> {
    let invalid = |id, message| (id, Failure::new(ErrorCode::InvalidRequest, message));
    let envelope = match serde_json::from_slice::<Envelope>(body) {
        Ok(envelope) if body.trim_ascii_start().starts_with(b"{") => envelope,
        Err(error) if serde_json::from_slice::<IgnoredAny>(body).is_err() || !error.is_data() => {
            return Err((
                None,
                Failure::new(ErrorCode::ParseError, format!("the message is not JSON: {error}")),
            ));
        }
        _ => return Err(invalid(None, "a message must be one JSON-RPC object")),
    };
    let id = envelope.id.map(RequestId::deserialize).transpose();
    let id = id.map_err(|_| invalid(None, "an id must be a 32-bit integer or a string"))?;
    match (id, envelope.method) {
        (id, Some(Value::String(method))) => {
            let call = Call { method, params: envelope.params };
            Ok(match id {
                Some(id) => Message::Request(id, call),
                None => Message::Notification(call),
            })
        }
        (id, None) if envelope.result.is_some() || envelope.error.is_some() => {
            Ok(Message::Response(id.unwrap_or_else(|| String::new().into()), envelope.result))
        }
        (id, _) => Err(invalid(id, "a request must name its method as a string")),
    }
}
