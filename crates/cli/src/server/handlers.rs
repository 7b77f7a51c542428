//! One small handler per request, and the table that routes to them.

mod calls;
mod completion;
mod context;
mod diagnostics;
mod formatting;
mod help;
mod navigation;
mod references;
mod rename;
mod structure;
#[cfg(test)]
mod tests;
mod tokens;
mod typing;

use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::ErrorCode;

use self::context::Context;
pub(super) use self::context::{Drift, SearchState, Snapshot, Target};
pub(super) use self::diagnostics::{fingerprint, published};
pub(super) use self::tokens::{Legend, SentTokens};
use super::capabilities::Client;
use super::input::Call;
use super::output::{Answer, Failure, IntoJson};
use super::{Server, status};

/// What a request's time grows with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cost {
    /// Nothing, once the document has been analysed.
    Key,
    /// The document.
    File,
    /// The workspace, until it has been indexed.
    Index,
}

/// Which workers run a request. Each lane has its own, so that none waits for another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lane {
    Document,
    /// It may wait for the index.
    Index,
    /// The user waits for it while typing, so nothing that waits for the index may come before it.
    Completion,
    /// It may read every file, and is stopped when it is cancelled.
    Search,
}

/// What a request waits for before it is answered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wait {
    Nothing,
    /// Until the workspace's files are known.
    Files,
    /// The same, as a file that is not known yet would look like a missing module. While the index is being built,
    /// names are not checked, so then it waits for nothing.
    FilesForChecks,
    /// Until the files are known, and then for the index only if the likely files do not hold the answer.
    LikelyFiles,
    /// Until the files are known and indexed.
    Index,
}

#[derive(Clone, Copy)]
enum Handler {
    Document(fn(&Context<'_>, &Call) -> Answer),
    Workspace(fn(&Snapshot, &Call) -> Answer),
    /// It runs under the server's lock.
    Server(fn(&Server) -> Vec<u8>),
}

#[derive(Clone, Copy)]
pub(super) struct Route {
    pub(super) cost: Cost,
    pub(super) lane: Lane,
    pub(super) wait: Wait,
    handler: Handler,
}

pub(super) fn route(method: &str, client: &Client) -> Option<Route> {
    macro_rules! on {
        ($scope:ident, $handler:path) => {
            Handler::$scope(|context, call| Ok($handler(context, call.params()?)?.into_json()))
        };
        ($handler:path) => {
            on!(Document, $handler)
        };
    }
    // A client that we can tell to ask again gets its first answer at once.
    let (for_tokens, for_diagnostics) = (!client.refreshes_tokens, !client.refreshes_diagnostics);
    let (cost, needs_workspace, handler) = match method {
        "textDocument/diagnostic" => (Cost::Key, for_diagnostics, on!(diagnostics::pull)),
        "textDocument/codeAction" => (Cost::Key, for_tokens, on!(diagnostics::code_actions)),
        "textDocument/semanticTokens/range" => (Cost::Key, for_tokens, on!(tokens::range)),
        "textDocument/semanticTokens/full" => (Cost::File, for_tokens, on!(tokens::full)),
        "textDocument/semanticTokens/full/delta" => (Cost::Key, for_tokens, on!(tokens::delta)),
        "textDocument/documentHighlight" => (Cost::File, for_tokens, on!(navigation::highlights)),
        "textDocument/linkedEditingRange" => (Cost::Key, false, on!(navigation::linked_ranges)),
        "textDocument/definition" => (Cost::Index, true, on!(navigation::definition)),
        "workspace/symbol" => (Cost::Index, true, on!(Workspace, structure::search)),
        "textDocument/documentSymbol" => (Cost::File, false, on!(structure::outline)),
        "textDocument/foldingRange" => (Cost::File, false, on!(structure::folds)),
        "textDocument/selectionRange" => (Cost::Key, false, on!(structure::selections)),
        "textDocument/completion" => (Cost::Key, for_tokens, on!(completion::completions)),
        "completionItem/resolve" => (Cost::Index, true, on!(Workspace, completion::resolve)),
        "textDocument/hover" => (Cost::Index, true, on!(help::hover)),
        "textDocument/signatureHelp" => (Cost::Index, true, on!(help::signature)),
        "textDocument/onTypeFormatting" => (Cost::Key, false, on!(typing::on_type_formatting)),
        "textDocument/formatting" => (Cost::File, false, on!(formatting::document)),
        "textDocument/rangeFormatting" => (Cost::File, false, on!(formatting::range)),
        "elixir-analyzer/onType" => (Cost::Key, false, on!(typing::on_type)),
        "elixir-analyzer/onBackspace" => (Cost::Key, false, on!(typing::on_backspace)),
        "elixir-analyzer/toggleComment" => (Cost::Key, false, on!(typing::toggle_comment)),
        "elixir-analyzer/reindent" => (Cost::File, false, on!(typing::reindent)),
        "elixir-analyzer/matchingBrace" => (Cost::Key, false, on!(navigation::matching_brace)),
        "textDocument/references" => (Cost::Index, true, on!(references::references)),
        "textDocument/implementation" => (Cost::Index, true, on!(references::implementations)),
        "textDocument/prepareCallHierarchy" => (Cost::Index, true, on!(calls::prepare)),
        "callHierarchy/incomingCalls" => (Cost::Index, true, on!(calls::incoming)),
        "callHierarchy/outgoingCalls" => (Cost::Index, true, on!(calls::outgoing)),
        "textDocument/prepareRename" => (Cost::Index, true, on!(rename::prepare)),
        "textDocument/rename" => (Cost::Index, true, on!(rename::rename)),
        "workspace/willRenameFiles" => (Cost::Index, true, on!(Workspace, rename::before_moves)),
        "elixir-analyzer/status" => (Cost::File, true, Handler::Server(status::report)),
        _ => return None,
    };
    let lane = match method {
        "textDocument/completion" => Lane::Completion,
        "textDocument/references" | "textDocument/implementation" | "callHierarchy/incomingCalls" => {
            Lane::Search
        }
        "textDocument/rename" | "workspace/willRenameFiles" => Lane::Search,
        _ if cost == Cost::Index => Lane::Index,
        _ => Lane::Document,
    };
    let wait = match method {
        "elixir-analyzer/status" => Wait::Files,
        "textDocument/definition" => Wait::LikelyFiles,
        _ if needs_workspace => Wait::Index,
        "textDocument/diagnostic" | "textDocument/codeAction" => Wait::FilesForChecks,
        _ => Wait::Nothing,
    };
    Some(Route { cost, lane, wait, handler })
}

impl Route {
    pub(super) fn is_about_a_document(&self) -> bool {
        matches!(self.handler, Handler::Document(_))
    }

    /// None for a request that needs a snapshot.
    pub(super) fn run_on_server(&self, server: &Server) -> Option<Answer> {
        match self.handler {
            Handler::Server(handler) => Some(Ok(handler(server))),
            _ => None,
        }
    }

    pub(super) fn run(&self, snapshot: &Snapshot, call: &Call) -> Answer {
        isolated(&call.method, || match self.handler {
            Handler::Document(handler) => handler(&snapshot.context()?, call),
            Handler::Workspace(handler) => handler(snapshot, call),
            Handler::Server(_) => unreachable!("`run_on_server` answers it"),
        })
    }
}

/// A panic fails this request only.
fn isolated(method: &str, handler: impl FnOnce() -> Answer) -> Answer {
    catch_unwind(AssertUnwindSafe(handler)).unwrap_or_else(|_| {
        let message = format!("a fault in elixir-analyzer failed {method}; its log has the cause");
        Err(Failure::new(ErrorCode::InternalError, message))
    })
}
