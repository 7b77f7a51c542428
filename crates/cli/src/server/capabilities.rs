//! The handshake: what the client can do, and what we offer it.

use std::collections::BTreeSet;

use lsp_server::RequestId;
use serde_json::{Map, Value, json};

use super::handlers::Legend;
use super::input::Call;
use super::output::answer;
use super::{Phase, Server, parent, uri};
use crate::positions::Encoding;

pub(super) struct Client {
    pub(super) encoding: Encoding,
    pub(super) legend: Legend,
    pub(super) multiline_tokens: bool,
    pub(super) refreshes_tokens: bool,
    pub(super) pulls_diagnostics: bool,
    pub(super) refreshes_diagnostics: bool,
    pub(super) nested_symbols: bool,
    pub(super) fold_limit: usize,
    pub(super) watches_files: bool,
    pub(super) shows_progress: bool,
    pub(super) serves_configuration: bool,
    pub(super) registers_configuration: bool,
    /// Whether on-type formatting can leave text behind the client's caret.
    pub(super) keeps_caret_on_type: bool,
    pub(super) takes_snippets: bool,
    /// Whether it takes edits that name the version of their document.
    pub(super) takes_versioned_edits: bool,
    pub(super) moves_files: bool,
    prepares_rename: bool,
    takes_code_actions: bool,
}

impl Client {
    /// Reads each capability by itself, so that one of an unknown shape spoils no other.
    pub(super) fn new(capabilities: &Value) -> Client {
        let get = |path: &str| capabilities.pointer(path).unwrap_or(&Value::Null);
        let flag = |path: &str| get(path).as_bool() == Some(true);
        let strings = |path: &str| -> Vec<&str> {
            get(path).as_array().into_iter().flatten().filter_map(Value::as_str).collect()
        };
        let offers_utf8 = strings("/general/positionEncodings").contains(&"utf-8");
        let moves_files = strings("/workspace/workspaceEdit/resourceOperations").contains(&"rename");
        Client {
            encoding: if offers_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            legend: Legend::new(&strings("/textDocument/semanticTokens/tokenTypes")),
            multiline_tokens: flag("/textDocument/semanticTokens/multilineTokenSupport"),
            refreshes_tokens: flag("/workspace/semanticTokens/refreshSupport"),
            pulls_diagnostics: get("/textDocument/diagnostic").is_object(),
            refreshes_diagnostics: flag("/workspace/diagnostics/refreshSupport"),
            nested_symbols: flag("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            fold_limit: get("/textDocument/foldingRange/rangeLimit")
                .as_u64()
                .map_or(usize::MAX, |it| it as usize),
            watches_files: flag("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            shows_progress: flag("/window/workDoneProgress"),
            serves_configuration: flag("/workspace/configuration"),
            registers_configuration: flag("/workspace/didChangeConfiguration/dynamicRegistration"),
            keeps_caret_on_type: true,
            takes_snippets: flag("/textDocument/completion/completionItem/snippetSupport"),
            takes_versioned_edits: flag("/workspace/workspaceEdit/documentChanges") || moves_files,
            moves_files,
            prepares_rename: flag("/textDocument/rename/prepareSupport"),
            takes_code_actions: get("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
        }
    }

    fn offer(&self) -> Value {
        let completion_keys = BTreeSet::from_iter(ide::COMPLETION_KEYS.iter().chain(ide::SUGGESTION_KEYS));
        let mut offer = json!({
            "positionEncoding": if self.encoding == Encoding::Utf8 { "utf-8" } else { "utf-16" },
            "textDocumentSync": { "openClose": true, "change": 2 },
            "semanticTokensProvider": {
                "legend": { "tokenTypes": self.legend.names, "tokenModifiers": [] },
                "full": { "delta": true },
                "range": true,
            },
            "codeActionProvider": self.takes_code_actions,
            "completionProvider": { "triggerCharacters": completion_keys, "resolveProvider": true },
            "hoverProvider": true,
            "signatureHelpProvider": { "triggerCharacters": ["(", ","], "retriggerCharacters": [")"] },
            "definitionProvider": true,
            "referencesProvider": { "workDoneProgress": true },
            "implementationProvider": true,
            "callHierarchyProvider": true,
            "renameProvider": true,
            "documentHighlightProvider": true,
            "documentOnTypeFormattingProvider": {
                "firstTriggerCharacter": ide::TRIGGER_KEYS[0],
                "moreTriggerCharacter": ide::TRIGGER_KEYS[1..],
            },
            "documentFormattingProvider": true,
            "documentRangeFormattingProvider": true,
            "documentSymbolProvider": true,
            "foldingRangeProvider": true,
            "linkedEditingRangeProvider": true,
            "selectionRangeProvider": true,
            "workspaceSymbolProvider": true,
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
            "experimental": {
                "onType": true,
                "onTypeWords": ide::LINE_WORDS,
                "onBackspace": true,
                "matchingBrace": true,
                "toggleComment": true,
                "reindent": true,
                "status": true,
            },
        });
        let sources = json!({ "scheme": "file", "pattern": { "glob": "**/*.{ex,exs}", "matches": "file" } });
        offer["workspace"]["fileOperations"] = json!({ "willRename": { "filters": [sources] } });
        if self.prepares_rename {
            offer["renameProvider"] = json!({ "prepareProvider": true, "workDoneProgress": true });
        }
        if self.takes_code_actions {
            offer["codeActionProvider"] = json!({ "codeActionKinds": ["quickfix"] });
        }
        if self.pulls_diagnostics {
            offer["diagnosticProvider"] = json!({
                "identifier": "elixir-analyzer",
                "interFileDependencies": true,
                "workspaceDiagnostics": false,
            });
        }
        offer
    }
}

impl Server {
    pub(super) fn initialize(&mut self, id: &RequestId, call: &Call) {
        let params = match call.params::<Map<String, Value>>() {
            Ok(params) => Value::Object(params),
            Err(failure) => return self.output.reply(Some(id), Err(failure)),
        };
        // No capability says what an edit at the caret does to it, so Eglot is known by its name.
        let is_eglot =
            params["clientInfo"]["name"].as_str().is_some_and(|name| name.eq_ignore_ascii_case("eglot"));
        self.client =
            Client { keeps_caret_on_type: !is_eglot, ..Client::new(&params["capabilities"]) }.into();
        self.phase = Phase::Serving;
        let result = json!({
            "capabilities": self.client.offer(),
            "serverInfo": { "name": "elixir-analyzer", "version": env!("CARGO_PKG_VERSION") },
        });
        self.output.reply(Some(id), Ok(answer(&result)));

        let folders =
            params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let mut roots: Vec<_> = folders.filter_map(Value::as_str).map(uri::to_path).collect();
        if roots.is_empty() {
            // A `rootUri` of null says that no folder is open. `rootPath` may then be the user's home.
            roots.extend(match params.get("rootUri") {
                Some(root_uri) => root_uri.as_str().map(uri::to_path),
                None => params["rootPath"].as_str().map(Into::into),
            });
        }
        tracing::info!(client = %params["clientInfo"], ?roots, "initialized");
        if let Some(process_id) = params["processId"].as_i64() {
            parent::exit_with(process_id);
        }
        self.workspace.change_folders(roots, Vec::new());
        self.set_initial_settings(&params["initializationOptions"]);
    }
}
