//! Routes the client's notifications, and its responses to our requests.

use lsp_server::RequestId;
use serde::Deserialize;
use serde_json::{Value, json};

use super::input::Call;
use super::output::Failure;
use super::{Server, progress, settings, uri};
use crate::config;

const REGISTER: &str = "client/registerCapability";
const CONFIGURATION: &str = "workspace/configuration";

#[derive(Deserialize)]
struct Located {
    uri: String,
}

fn paths(located: Vec<Located>) -> Vec<std::path::PathBuf> {
    located.iter().map(|it| uri::to_path(&it.uri)).collect()
}

impl Server {
    pub(super) fn notification(&mut self, call: &Call) -> Result<(), Failure> {
        match call.method.as_str() {
            "textDocument/didChange" => self.change(call.params()?)?,
            "textDocument/didOpen" => self.open(call.params()?)?,
            "textDocument/didClose" => self.close(&call.document()?),
            "initialized" => self.initialized(),
            "workspace/didChangeWatchedFiles" => {
                #[derive(Deserialize)]
                struct Params {
                    changes: Vec<Located>,
                }
                // The disk says what became of each path, which also holds when events come late.
                self.workspace.files_changed(paths(call.params::<Params>()?.changes));
            }
            "workspace/didChangeWorkspaceFolders" => {
                #[derive(Deserialize)]
                struct Params {
                    event: Event,
                }
                #[derive(Deserialize)]
                struct Event {
                    added: Vec<Located>,
                    removed: Vec<Located>,
                }
                let Event { added, removed } = call.params::<Params>()?.event;
                self.workspace.change_folders(paths(added), paths(removed));
            }
            "workspace/didChangeConfiguration" => match &call.params::<Value>()?["settings"] {
                Value::Null => self.ask_for_configuration(),
                settings => self.set_settings(settings),
            },
            _ => {}
        }
        Ok(())
    }

    pub(super) fn response(&mut self, id: &RequestId, result: Option<Value>) {
        let answers = |method: &str| id.to_string().trim_start_matches('"').starts_with(method);
        match result {
            Some(sections) if answers(CONFIGURATION) => self.set_settings(&sections[0]),
            Some(_) if answers(progress::CREATE) => self.progress.begin(&self.output),
            _ => {}
        }
    }

    fn initialized(&mut self) {
        let mut registrations = Vec::new();
        let mut register = |method: &str, options: Value| {
            registrations.push(json!({ "id": method, "method": method, "registerOptions": options }));
        };
        // We watch the disk ourselves, but the client may hear of what we cannot, as on a network drive.
        if self.client.watches_files {
            // A folder that is moved or deleted is one event, under a name of any kind.
            let created_or_deleted = json!({ "globPattern": "**/*", "kind": 5 });
            let sources = json!({ "globPattern": "**/*.{ex,exs,heex,eex,leex,EX,EXS,HEEX,EEX,LEEX}" });
            let named = |name: &str| json!({ "globPattern": format!("**/{name}") });
            let watchers = [sources, named(".gitignore"), named(config::FILE_NAME), created_or_deleted];
            register("workspace/didChangeWatchedFiles", json!({ "watchers": watchers }));
        }
        if self.client.registers_configuration {
            register("workspace/didChangeConfiguration", json!({ "section": settings::SECTION }));
        }
        if !registrations.is_empty() {
            self.output.request(REGISTER, json!({ "registrations": registrations }));
        }
        self.ask_for_configuration();
        if self.client.shows_progress {
            self.progress.enable(&self.output);
        }
    }

    fn ask_for_configuration(&self) {
        if self.client.serves_configuration {
            self.output.request(CONFIGURATION, json!({ "items": [{ "section": settings::SECTION }] }));
        }
    }
}
