//! Diagnostics and their quick fixes.

mod writing;

use std::hash::{Hash, Hasher};

use ide::Cancellable;
use lsp_types::Range;
use rustc_hash::FxHasher;
use serde::Deserialize;
use serde_json::{Value, json};

use super::context::{Context, Snapshot, Whole, text_edit};
use crate::json;
use crate::server::output::{Failure, Written};
use writing::Writer;

/// The document's diagnostics, by the choices of its project.
fn chosen(context: &Context<'_>) -> Cancellable<Vec<ide::Diagnostic>> {
    let choices = context.snapshot.choices.for_file(&context.analysis.path(context.file)?);
    if choices.is_excluded { Ok(Vec::new()) } else { choices.diagnostics(context.analysis, context.file) }
}

pub(super) fn pull(context: &Context<'_>, _: Whole) -> Cancellable<Written> {
    let found = chosen(context)?;
    if let Some(handle) = context.snapshot.handles.get(&context.file) {
        handle.note_diagnostics(fingerprint_of(&found));
    }
    let mut out = b"{\"kind\":\"full\",\"items\":".to_vec();
    Writer::new(context)?.list(&mut out, &found);
    out.push(b'}');
    Ok(Written(out))
}

/// Tells whether the document's diagnostics are still those that the client has pulled.
pub(in crate::server) fn fingerprint(snapshot: &Snapshot) -> Result<u64, Failure> {
    Ok(fingerprint_of(&chosen(&snapshot.context()?)?))
}

fn fingerprint_of(found: &[ide::Diagnostic]) -> u64 {
    let mut hasher = FxHasher::default();
    for diagnostic in found {
        (diagnostic.range, diagnostic.code, &diagnostic.message).hash(&mut hasher);
    }
    hasher.finish()
}

/// The parameters of `textDocument/publishDiagnostics`.
pub(in crate::server) fn published(snapshot: &Snapshot, version: Option<i64>) -> Result<Written, Failure> {
    let context = snapshot.context()?;
    let mut out = b"{\"uri\":".to_vec();
    json::string(&mut out, &snapshot.uri(context.file)?);
    out.extend_from_slice(b",\"diagnostics\":");
    Writer::new(&context)?.list(&mut out, &chosen(&context)?);
    if let Some(version) = version {
        out.extend_from_slice(b",\"version\":");
        json::value(&mut out, &version);
    }
    out.push(b'}');
    Ok(Written(out))
}

#[derive(Deserialize)]
pub(super) struct ActionParams {
    range: Range,
    #[serde(default)]
    context: ActionContext,
}

#[derive(Default, Deserialize)]
struct ActionContext {
    only: Option<Vec<String>>,
}

pub(super) fn code_actions(context: &Context<'_>, params: ActionParams) -> Cancellable<Vec<Value>> {
    let mut actions = Vec::new();
    if params
        .context
        .only
        .is_some_and(|kinds| !kinds.iter().any(|kind| kind == "quickfix" || kind.is_empty()))
    {
        return Ok(actions);
    }
    let (uri, mut positions) = (context.snapshot.uri(context.file)?, context.positions());
    let range = context.text_range(params.range);
    let line = |offset| context.source.line_range(context.source.line_at(offset)).unwrap_or(range);
    let mut found = chosen(context)?;
    found.retain(|it| !it.fixes.is_empty());
    // Ranges are tight, so a caret that touches none gets the fixes of its line.
    let is_exact = found.iter().any(|it| touches(it, range));
    let wanted = if is_exact { range } else { line(range.start()).cover(line(range.end())) };
    found.retain(|it| touches(it, wanted));
    let mut writer = Writer::new(context)?;
    for diagnostic in found {
        let as_json = writer.value(&diagnostic);
        for (index, fix) in diagnostic.fixes.iter().enumerate() {
            let edits: Vec<_> = fix.edits.iter().map(|edit| text_edit(&mut positions, edit)).collect();
            actions.push(json!({
                "title": fix.title,
                "kind": "quickfix",
                "diagnostics": [as_json],
                "isPreferred": index == 0,
                "edit": { "changes": { &uri: edits } },
            }));
        }
    }
    Ok(actions)
}

/// Whether the diagnostic, a place that explains it or an edit that mends it touches `range`.
fn touches(diagnostic: &ide::Diagnostic, range: ide::TextRange) -> bool {
    let related = diagnostic.related.iter().map(|related| related.range);
    let edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.range);
    related.chain(edits).chain([diagnostic.range]).any(|place| place.intersect(range).is_some())
}
