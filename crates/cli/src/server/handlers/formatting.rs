//! Formatting of a document and of a range.

use ide::Cancellable;
use lsp_types::TextEdit;
use serde_json::Value;

use super::context::Context;

pub(super) fn document(_: &Context<'_>, _: Value) -> Cancellable<Option<Vec<TextEdit>>> {
    Ok(None)
}

pub(super) fn range(_: &Context<'_>, _: Value) -> Cancellable<Option<Vec<TextEdit>>> {
    Ok(None)
}
