//! Semantic tokens: the legend, the encoding and deltas.

mod sent;

use std::sync::PoisonError;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ide::{Cancellable, Highlight, HighlightKind as Kind, TextRange};
use serde::{Deserialize, Serialize};

use super::context::{Context, InRange, Whole};
use crate::json;
use crate::server::output::{IntoJson, Written};
pub(in crate::server) use sent::SentTokens;

/// The numbers that spell one token.
const TOKEN: usize = 5;

pub(in crate::server) struct Legend {
    pub(in crate::server) names: Vec<&'static str>,
    /// For each kind, by its discriminant, an index into `names`.
    indices: Vec<u32>,
}

impl Legend {
    pub(in crate::server) fn new(announced: &[&str]) -> Legend {
        let mut legend = Legend { names: Vec::new(), indices: vec![0; Kind::ALL.len()] };
        for &kind in Kind::ALL {
            let name = if announced.contains(&kind.name()) { kind.name() } else { standard(kind) };
            let index = legend.names.iter().position(|known| *known == name).unwrap_or(legend.names.len());
            if index == legend.names.len() {
                legend.names.push(name);
            }
            legend.indices[kind as usize] = index as u32;
        }
        legend
    }
}

/// The nearest type of LSP 3.16 that stock themes tell from the text around it.
fn standard(kind: Kind) -> &'static str {
    match kind {
        Kind::Atom => "enumMember",
        Kind::Decorator | Kind::Escape | Kind::FormatSpecifier => "macro",
        Kind::InvalidEscape => "regexp",
        Kind::Interpolation | Kind::Tag | Kind::RegexAnchor | Kind::RegexGroup => "keyword",
        Kind::TagDelimiter | Kind::RegexQuantifier => "operator",
        Kind::Component => "function",
        Kind::Slot | Kind::RegexClass => "type",
        Kind::Attribute => "property",
        Kind::Markup => "comment",
        _ => kind.name(),
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Delta<'a> {
    result_id: &'a str,
    edits: &'a [Edit],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Edit {
    start: usize,
    delete_count: usize,
    data: Vec<u32>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Since {
    previous_result_id: String,
}

pub(super) fn range(context: &Context<'_>, params: InRange) -> Cancellable<Written> {
    // Whole lines, as the protocol wants all of a token that lies partly in the range.
    let (mut range, mut positions) = (context.text_range(params.range), context.positions());
    let last = positions.line(range.end()).1;
    if range.end() > last.start() {
        range = range.cover(last);
    }
    let range = range.cover_offset(positions.line(range.start()).1.start());
    let data = encode(context, &context.analysis.highlight_range(context.file, range)?);
    Ok(all_tokens(None, &data))
}

pub(super) fn full(context: &Context<'_>, _: Whole) -> Cancellable<Written> {
    whole(context, None)
}

pub(super) fn delta(context: &Context<'_>, params: Since) -> Cancellable<Written> {
    whole(context, Some(params.previous_result_id))
}

fn whole(context: &Context<'_>, previous: Option<String>) -> Cancellable<Written> {
    static RESULTS: AtomicU64 = AtomicU64::new(0);
    let Some(handle) = context.snapshot.handles.get(&context.file) else {
        let data = encode(context, &context.analysis.highlight(context.file)?);
        return Ok(all_tokens(None, &data));
    };
    let mut sent = handle.tokens.lock().unwrap_or_else(PoisonError::into_inner);
    let edit = sent.update(context)?;
    let result_id = RESULTS.fetch_add(1, Relaxed).to_string();
    let last_result_id = sent.result_id.replace(result_id.clone());
    // After a refresh, Neovim 0.12 asks for a range and a delta at once, and would apply the delta to the range's tokens.
    let refreshes = context.snapshot.token_refreshes;
    let was_refreshed = std::mem::replace(&mut sent.refreshes, refreshes) != refreshes;
    Ok(if previous.is_some() && previous == last_result_id && !was_refreshed {
        Written(Delta { result_id: &result_id, edits: edit.as_slice() }.into_json())
    } else {
        all_tokens(Some(&result_id), sent.data())
    })
}

fn all_tokens(result_id: Option<&str>, data: &[u32]) -> Written {
    // Most numbers have one or two digits, and a comma.
    let mut out = Vec::with_capacity(data.len() * 3);
    out.extend_from_slice(b"{\"data\":");
    json::array(&mut out, data.iter().copied(), json::number);
    if let Some(result_id) = result_id {
        out.extend_from_slice(b",\"resultId\":");
        json::string(&mut out, result_id);
    }
    out.push(b'}');
    Written(out)
}

/// The first token counts its line from the start of the file.
fn encode(context: &Context<'_>, highlights: &[Highlight]) -> Vec<u32> {
    let (client, mut positions) = (context.client, context.positions());
    let mut data = Vec::with_capacity(highlights.len() * TOKEN);
    let mut previous = (0, 0);
    for highlight in highlights {
        let (mut start, end) = (highlight.range.start(), highlight.range.end());
        while start < end {
            let (line, on_line) = positions.line(start);
            let is_whole = client.multiline_tokens && start <= on_line.end();
            let stop = if is_whole { end } else { end.min(on_line.end()) };
            if start < stop {
                let column = positions.line_and_column(start).1;
                let length = positions.width(TextRange::new(start, stop));
                let across = if line == previous.0 { column - previous.1 } else { column };
                data.extend([
                    line - previous.0,
                    across,
                    length,
                    client.legend.indices[highlight.kind as usize],
                    0,
                ]);
                previous = (line, column);
            }
            if stop == end {
                break;
            }
            start = context.source.line_range(line + 1).map_or(end, TextRange::start);
        }
    }
    data
}
