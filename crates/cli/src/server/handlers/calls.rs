//! The call hierarchy. An item is found again by its `selectionRange`.

use ide::{CallItem, Calls, Cancellable, FileId, TextRange};
use lsp_types::{Range, SymbolKind};
use serde::Deserialize;
use serde_json::{Value, json};

use super::context::{AtPosition, Context, Snapshot};
use super::references::ranges;

#[derive(Deserialize)]
pub(super) struct OfItem {
    item: Item,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Item {
    selection_range: Range,
}

pub(super) fn prepare(context: &Context<'_>, at: AtPosition) -> Cancellable<Option<Vec<Value>>> {
    let Some(caret) = context.caret(at.position) else { return Ok(None) };
    let mut items = Vec::new();
    for found in context.analysis.call_items(context.file, caret)? {
        items.extend(item(context.snapshot, &found)?);
    }
    Ok((!items.is_empty()).then_some(items))
}

pub(super) fn incoming(context: &Context<'_>, params: OfItem) -> Cancellable<Vec<Value>> {
    let Some(name) = name_range(context, &params) else { return Ok(Vec::new()) };
    let found = context.analysis.incoming_calls(context.file, name, &context.snapshot.search.control)?;
    convert(context.snapshot, &found, "from", |calls| calls.item.file)
}

pub(super) fn outgoing(context: &Context<'_>, params: OfItem) -> Cancellable<Vec<Value>> {
    let Some(name) = name_range(context, &params) else { return Ok(Vec::new()) };
    convert(context.snapshot, &context.analysis.outgoing_calls(context.file, name)?, "to", |_| context.file)
}

fn name_range(context: &Context<'_>, params: &OfItem) -> Option<TextRange> {
    let range = params.item.selection_range;
    Some(TextRange::at(context.caret(range.start)?, context.text_range(range).len()))
}

/// `key` is the field that holds the other item.
fn convert(
    snapshot: &Snapshot,
    found: &[Calls],
    key: &str,
    callers_file: impl Fn(&Calls) -> FileId,
) -> Cancellable<Vec<Value>> {
    let mut converted = Vec::new();
    for calls in found {
        let from_ranges = ranges(snapshot, callers_file(calls), calls.ranges.iter().copied())?;
        converted
            .extend(item(snapshot, &calls.item)?.map(|item| json!({ key: item, "fromRanges": from_ranges })));
    }
    Ok(converted)
}

fn item(snapshot: &Snapshot, CallItem { file, symbol, .. }: &CallItem) -> Cancellable<Option<Value>> {
    let [range, name_range] = ranges(snapshot, *file, [symbol.range, symbol.name_range])?[..] else {
        return Ok(None);
    };
    let kind = match symbol.arity {
        Some(_) => SymbolKind::FUNCTION,
        None if symbol.name_range.is_empty() => SymbolKind::FILE,
        None => SymbolKind::MODULE,
    };
    let (name, uri, detail) =
        (symbol.label(), snapshot.uri(*file)?, symbol.container.as_deref().unwrap_or_default());
    Ok(Some(
        json!({ "name": name, "kind": kind, "detail": detail, "uri": uri, "range": range, "selectionRange": name_range }),
    ))
}
