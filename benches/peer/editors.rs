//! Two ways to send a key to elixir-analyzer: in this process, and through its server.

use std::hint::black_box;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use ide::{AnalysisHost, FileId, Settings, TextEdit, TextRange, TextSize};
use serde_json::{Value, json};

use crate::BINARY;
use crate::input::File;
use crate::report::seconds;

/// A line and a column.
pub type Position = (u32, u32);

pub trait Editor {
    /// Makes the edit. elixir-analyzer then gets the file's diagnostics and colours too.
    fn key(&mut self, start: Position, end: Position, text: &str);
}

/// Types lines letter by letter, so that most states are half-typed code, and deletes each at once.
/// Gives the seconds that each key took.
pub fn type_lines(editor: &mut impl Editor, file: &File, count: usize) -> Vec<f64> {
    let (places, mut times) = (file.places(), Vec::new());
    let in_markup = file.text.contains("class=\"row\">");
    while times.len() < count {
        let line = places[times.len() * 7919 % places.len()];
        let code = format!(r#"Map.get(opts, :k{}, "a\n#{{inspect([b])}}")"#, times.len());
        let typed = if in_markup {
            format!("        <p class=\"note\">{{{code}}}</p>")
        } else {
            format!("    note = {code}")
        };
        times.push(seconds(|| editor.key((line, 0), (line, 0), "\n")));
        for column in 0..typed.len() {
            let at = (line, column as u32);
            times.push(seconds(|| editor.key(at, at, &typed[column..=column])));
        }
        times.push(seconds(|| editor.key((line, 0), (line + 1, 0), "")));
    }
    times
}

/// It gets the colours of the 60 lines around an edit.
pub struct InProcess(AnalysisHost, FileId);

impl InProcess {
    pub fn open(file: &File) -> InProcess {
        let mut host = AnalysisHost::new();
        // As in the server.
        let mut settings = Settings::default();
        settings.spelling = true;
        host.set_settings(settings);
        let id = host.open_file(&file.path, file.kind, file.text.as_str());
        let mut editor = InProcess(host, id);
        editor.key((0, 0), (0, 0), "");
        editor
    }

    fn offset(&self, (line, column): Position) -> TextSize {
        let source = self.0.source(self.1);
        source
            .line_range(line)
            .map_or(TextSize::of(source.text()), |line| line.start() + TextSize::new(column))
    }
}

impl Editor for InProcess {
    fn key(&mut self, start: Position, end: Position, text: &str) {
        let edit = TextEdit::replace(TextRange::new(self.offset(start), self.offset(end)), text);
        self.0.edit_file(self.1, &edit).expect("the edit is in the file");
        let view =
            TextRange::new(self.offset((start.0.saturating_sub(30), 0)), self.offset((start.0 + 30, 0)));
        let analysis = self.0.analysis();
        black_box((
            analysis.diagnostics(self.1).expect("nothing cancels it"),
            analysis.highlight_range(self.1, view).expect("nothing cancels it"),
        ));
    }
}

/// Which colours a client asks for after each edit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Colours {
    /// Those of the 60 lines around it.
    InView,
    /// What has changed in the whole file, as VS Code does.
    Delta,
}

pub struct Server {
    process: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    document: Value,
    serial: u64,
    /// Of the last colours of the whole file.
    result_id: Value,
    pub colours: Colours,
    /// Asked for after each key, if set.
    pub definition_at: Option<Position>,
    /// Whether completion is asked for after each key.
    pub completes: bool,
}

pub fn uri(path: &Path) -> String {
    let encode = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"/._-".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    format!("file://{}", path.to_string_lossy().bytes().map(encode).collect::<String>())
}

fn position((line, character): Position) -> Value {
    json!({ "line": line, "character": character })
}

impl Server {
    pub fn start(root: Option<&Path>) -> Server {
        let mut process = Command::new(BINARY)
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("the binary starts");
        let (input, output) = process.stdin.take().zip(process.stdout.take()).expect("both are piped");
        let mut server = Server {
            process,
            input,
            output: BufReader::new(output),
            document: Value::Null,
            serial: 0,
            result_id: Value::Null,
            colours: Colours::InView,
            definition_at: None,
            completes: false,
        };
        let capabilities = json!({ "textDocument": { "diagnostic": {} }, "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
        server.request("initialize", json!({ "rootUri": root.map(uri), "capabilities": capabilities }));
        server.notify("initialized", json!({}));
        server
    }

    /// Opens the file, and waits for its first diagnostics.
    pub fn open(&mut self, file: &File) {
        self.send_open(file);
        self.request("textDocument/diagnostic", json!({ "textDocument": self.document }));
        if self.colours == Colours::Delta {
            let whole = json!({ "textDocument": self.document });
            self.result_id = self.request("textDocument/semanticTokens/full", whole)["resultId"].take();
        }
    }

    pub fn send_open(&mut self, file: &File) {
        self.document = json!({ "uri": uri(&file.path) });
        let document = json!({ "uri": uri(&file.path), "languageId": "", "version": 0, "text": file.text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// A request about a place in the open document.
    pub fn ask_at(&mut self, method: &str, at: Position, context: Value) -> Value {
        let params = json!({ "textDocument": self.document, "position": position(at), "context": context });
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn find_definition(&mut self, at: Position) {
        let found = self.ask_at("definition", at, Value::Null);
        assert!(found.as_array().is_some_and(|found| !found.is_empty()), "the definition was not found");
    }

    pub fn close(&mut self) {
        self.notify("textDocument/didClose", json!({ "textDocument": self.document }));
    }

    fn send(&mut self, message: Value) {
        let body = message.to_string();
        self.input
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
            .expect("the server reads");
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.serial += 1;
        self.send(json!({ "jsonrpc": "2.0", "id": self.serial, "method": method, "params": params }));
        loop {
            let mut header = String::new();
            self.output.read_line(&mut header).expect("the server writes");
            let length: usize =
                header.trim_start_matches("Content-Length:").trim().parse().expect("the server answers");
            let mut body = vec![0; "\r\n".len() + length];
            self.output.read_exact(&mut body).expect("the server writes");
            let mut message: Value = serde_json::from_slice(&body).expect("the server writes JSON");
            if message.get("method").is_none() {
                assert!(message.get("error").is_none(), "{method}: {message}");
                return message["result"].take();
            } else if let Some(id) = message.get("id") {
                self.send(json!({ "jsonrpc": "2.0", "id": id, "result": null }));
            }
        }
    }

    pub fn megabytes(&self, field: &str) -> f64 {
        megabytes(&self.process, field).unwrap_or(f64::NAN)
    }
}

/// A field of the process's status, such as `VmRSS`. Only Linux tells.
pub fn megabytes(process: &Child, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", process.id())).ok()?;
    let kilobytes: f64 =
        status.lines().find(|line| line.starts_with(field))?.split_whitespace().nth(1)?.parse().ok()?;
    Some(kilobytes * 1024.0 / 1e6)
}

impl Editor for Server {
    fn key(&mut self, start: Position, end: Position, text: &str) {
        let range = |start, end| json!({ "start": position(start), "end": position(end) });
        let document = json!({ "uri": self.document["uri"], "version": self.serial });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [{ "range": range(start, end), "text": text }] }));
        self.request("textDocument/diagnostic", json!({ "textDocument": self.document }));
        match self.colours {
            Colours::InView => {
                let view = range((start.0.saturating_sub(30), 0), (start.0 + 30, 0));
                let params = json!({ "textDocument": self.document, "range": view });
                self.request("textDocument/semanticTokens/range", params);
            }
            Colours::Delta => {
                let params = json!({ "textDocument": self.document, "previousResultId": self.result_id });
                self.result_id =
                    self.request("textDocument/semanticTokens/full/delta", params)["resultId"].take();
            }
        }
        if let Some(at) = self.definition_at {
            self.find_definition(at);
        }
        if self.completes {
            self.ask_at("completion", (start.0, start.1 + text.len() as u32), json!({ "triggerKind": 1 }));
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
