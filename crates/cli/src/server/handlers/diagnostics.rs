//! Diagnostics and their quick fixes.

use std::hash::{Hash, Hasher};

use ide::{Cancellable, Severity};
use lsp_types::{DiagnosticSeverity, DiagnosticTag, Range};
use rustc_hash::FxHasher;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::context::{Context, Location, Snapshot, Whole, text_edit};
use crate::positions::Positions;
use crate::server::output::Failure;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Diagnostic {
    range: Range,
    severity: DiagnosticSeverity,
    code: &'static str,
    source: &'static str,
    message: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related_information: Vec<Related>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tags: Option<[DiagnosticTag; 1]>,
}

#[derive(Serialize)]
struct Related {
    location: Location,
    message: String,
}

#[derive(Serialize)]
pub(super) struct Report {
    kind: &'static str,
    items: Vec<Diagnostic>,
}

/// The document's diagnostics, by the choices of its project.
fn chosen(context: &Context<'_>) -> Cancellable<Vec<ide::Diagnostic>> {
    let choices = context.snapshot.choices.for_file(&context.analysis.path(context.file)?);
    if choices.is_excluded { Ok(Vec::new()) } else { choices.diagnostics(context.analysis, context.file) }
}

fn converted(context: &Context<'_>, found: Vec<ide::Diagnostic>) -> Cancellable<Vec<Diagnostic>> {
    let (uri, mut positions) = (context.snapshot.uri(context.file)?, context.positions());
    Ok(found.into_iter().map(|it| convert(&mut positions, &uri, it)).collect())
}

pub(super) fn pull(context: &Context<'_>, _: Whole) -> Cancellable<Report> {
    let found = chosen(context)?;
    if let Some(handle) = context.snapshot.handles.get(&context.file) {
        handle.note_diagnostics(fingerprint_of(&found));
    }
    Ok(Report { kind: "full", items: converted(context, found)? })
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
pub(in crate::server) fn published(snapshot: &Snapshot, version: Option<i64>) -> Result<Value, Failure> {
    let context = snapshot.context()?;
    let mut params =
        json!({ "uri": snapshot.uri(context.file)?, "diagnostics": converted(&context, chosen(&context)?)? });
    if let Some(version) = version {
        params["version"] = version.into();
    }
    Ok(params)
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
    // Ranges are tight, so a caret that touches none gets the fixes of its line.
    let is_exact = found.iter().any(|it| !it.fixes.is_empty() && touches(it, range));
    let wanted = if is_exact { range } else { line(range.start()).cover(line(range.end())) };
    found.retain(|it| touches(it, wanted));
    for mut diagnostic in found {
        let fixes = std::mem::take(&mut diagnostic.fixes);
        let diagnostic = convert(&mut positions, &uri, diagnostic);
        for (index, fix) in fixes.iter().enumerate() {
            let edits: Vec<_> = fix.edits.iter().map(|edit| text_edit(&mut positions, edit)).collect();
            actions.push(json!({
                "title": fix.title,
                "kind": "quickfix",
                "diagnostics": [diagnostic],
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

fn convert(positions: &mut Positions<'_>, uri: &str, diagnostic: ide::Diagnostic) -> Diagnostic {
    let range = positions.range(diagnostic.range);
    let related = diagnostic.related.into_iter().map(|related| Related {
        location: Location { uri: uri.to_owned(), range: positions.range(related.range) },
        message: related.message,
    });
    Diagnostic {
        range,
        severity: match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            _ => DiagnosticSeverity::HINT,
        },
        code: diagnostic.code,
        source: "elixir-analyzer",
        message: diagnostic.message,
        related_information: related.collect(),
        tags: match diagnostic.tag {
            Some(ide::DiagnosticTag::Unused) => Some([DiagnosticTag::UNNECESSARY]),
            Some(ide::DiagnosticTag::Deprecated) => Some([DiagnosticTag::DEPRECATED]),
            _ => None,
        },
    }
}
