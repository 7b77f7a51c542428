//! A small client. It reads only while a test waits for something, as the least patient of editors would.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::project::{Project, strings};

/// Only so that a hang fails its test.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    pub project: Project,
    /// The server's capabilities.
    pub offer: Value,
    pub process: Child,
    input: Option<ChildStdin>,
    messages: Receiver<Value>,
    unclaimed: VecDeque<Value>,
    serial: i64,
}

pub fn pulling() -> Value {
    json!({ "textDocument": { "diagnostic": {}, "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } })
}

pub fn at(line: u32, character: u32) -> Value {
    json!({ "line": line, "character": character })
}

pub fn span(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": at(line, start), "end": at(line, end) })
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok()?;
    let length: usize = header.strip_prefix("Content-Length: ")?.trim_end().parse().ok()?;
    let mut body = vec![0; "\r\n".len() + length];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

impl Client {
    pub fn spawn(project: Project) -> Client {
        Client::spawn_with(project, |command| command.stderr(Stdio::inherit()))
    }

    pub fn spawn_with(project: Project, prepare: impl FnOnce(&mut Command) -> &mut Command) -> Client {
        let mut process = prepare(&mut project.command("lsp")).spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, messages) = sync_channel(0);
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        let input = process.stdin.take();
        Client {
            project,
            offer: Value::Null,
            process,
            input,
            messages,
            unclaimed: VecDeque::new(),
            serial: 0,
        }
    }

    pub fn start(project: Project, capabilities: Value) -> Client {
        Client::spawn(project).initialize(capabilities, Value::Null)
    }

    /// A server with one open document, `a.ex`.
    pub fn editing(text: &str) -> Client {
        Client::start(Project::new(&[]), pulling()).with("a.ex", text)
    }

    pub fn initialize(self, capabilities: Value, options: Value) -> Client {
        let params = json!({ "rootUri": self.uri(""), "capabilities": capabilities, "initializationOptions": options });
        self.initialize_with(params)
    }

    pub fn initialize_with(mut self, params: Value) -> Client {
        self.offer = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
        self
    }

    pub fn uri(&self, name: &str) -> String {
        let path = match name.strip_prefix("../") {
            Some(outside) => self.project.root.with_file_name(outside),
            None => self.project.root.join(name),
        };
        let path = path.to_str().unwrap().replace('\\', "/");
        format!("file:///{}", path.trim_matches('/').replace(' ', "%20").replace('é', "%C3%A9"))
    }

    pub fn send_raw(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_raw(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_body(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub fn send_request(&mut self, method: &str, params: Value) -> Value {
        self.serial += 1;
        self.send_body(
            &json!({ "jsonrpc": "2.0", "id": self.serial, "method": method, "params": params }).to_string(),
        );
        self.serial.into()
    }

    pub fn respond(&mut self, request: &Value, result: Value) {
        self.send_body(&json!({ "jsonrpc": "2.0", "id": request["id"], "result": result }).to_string());
    }

    fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unclaimed.iter().position(&wanted) {
            return self.unclaimed.remove(index).unwrap();
        }
        loop {
            let message = self.messages.recv_timeout(PATIENCE).expect("the server should say more");
            if wanted(&message) {
                return message;
            }
            self.unclaimed.push_back(message);
        }
    }

    pub fn response(&mut self, id: &Value) -> Value {
        self.wait_for(|message| message.get("id") == Some(id) && message.get("method").is_none())
    }

    /// The server's next request or notification with this method.
    pub fn call(&mut self, method: &str) -> Value {
        self.wait_for(|message| message["method"] == method)
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        let response = self.response(&id);
        response.get("result").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    pub fn error_code(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        self.response(&id)["error"]["code"].take()
    }

    pub fn about(&self, name: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri(name) });
        params
    }

    /// A request about `a.ex`. A method without a prefix is one of `textDocument/`.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let prefix = if method.starts_with("elixir-analyzer/") { "" } else { "textDocument/" };
        self.request(&format!("{prefix}{method}"), self.about("a.ex", params))
    }

    pub fn with(mut self, name: &str, text: &str) -> Client {
        self.open(&self.uri(name), "elixir", text);
        self
    }

    pub fn open(&mut self, uri: &str, language: &str, text: &str) {
        let document = json!({ "uri": uri, "languageId": language, "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Changes `a.ex`, and returns its new version. A null range stands for the whole text.
    pub fn edit(&mut self, range: Value, text: &str) -> i64 {
        self.serial += 1;
        let mut params = self.about("a.ex", json!({ "contentChanges": [{ "range": range, "text": text }] }));
        params["textDocument"]["version"] = self.serial.into();
        self.notify("textDocument/didChange", params);
        self.serial
    }

    pub fn diagnostics(&mut self) -> Value {
        self.ask("diagnostic", json!({}))["items"].take()
    }

    pub fn search(&mut self, query: &str) -> Vec<String> {
        let mut names = strings(&self.request("workspace/symbol", json!({ "query": query })), "name");
        names.sort();
        names
    }

    /// The modules that the server sees in those of `files` that it knows.
    pub fn modules(&mut self, files: &[&str]) -> Vec<String> {
        let mut names = Vec::new();
        for file in files {
            let id = self.send_request("textDocument/documentSymbol", self.about(file, json!({})));
            names.extend(self.response(&id).get("result").into_iter().flat_map(|it| strings(it, "name")));
        }
        names
    }

    /// For changes that the server must notice by itself.
    pub fn await_modules(&mut self, file: &str, expected: &[&str]) {
        self.await_that(&format!("{file} holds exactly {expected:?}"), |client| {
            client.modules(&[file]) == expected
        });
    }

    pub fn await_that(&mut self, what: &str, mut holds: impl FnMut(&mut Client) -> bool) {
        let started = Instant::now();
        while !holds(self) {
            assert!(started.elapsed() < PATIENCE, "it never came true that {what}");
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// The codes of a document's pulled diagnostics.
    pub fn codes(&mut self, name: &str) -> Vec<String> {
        strings(&self.request("textDocument/diagnostic", self.about(name, json!({})))["items"], "code")
    }

    pub fn status(&mut self) -> Value {
        self.request("elixir-analyzer/status", Value::Null)
    }

    /// Takes the server's calls of this method that have come before its answer to a request that is sent now.
    pub fn calls_so_far(&mut self, method: &str) -> Vec<Value> {
        self.status();
        let (calls, rest): (Vec<_>, Vec<_>) = self.unclaimed.drain(..).partition(|it| it["method"] == method);
        self.unclaimed = rest.into();
        calls
    }

    /// Closes the server's input, and returns its exit status and the responses that no test has taken.
    pub fn finish(mut self) -> (Option<i32>, Vec<Value>) {
        self.input = None;
        let mut rest: Vec<_> = self.unclaimed.drain(..).chain(self.messages.iter()).collect();
        rest.retain(|message| message.get("method").is_none());
        (self.process.wait().unwrap().code(), rest)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
