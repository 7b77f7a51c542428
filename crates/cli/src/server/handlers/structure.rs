//! Symbols, folds and selections.

use ide::{Cancellable, FoldKind, Symbol, SymbolKind, TextRange};
use lsp_types::{FoldingRange, FoldingRangeKind, Position, Range, SelectionRange};
use serde::{Deserialize, Serialize};

use super::context::{Context, Location, Snapshot, Whole};
use crate::positions::Positions;

/// Each match needs the text of its file for its position, and an editor asks again at each letter, so only the best
/// are sent.
const MAX_MATCHES: usize = 128;

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Outline {
    Nested(Vec<NestedSymbol>),
    Flat(Vec<FlatSymbol>),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct NestedSymbol {
    name: String,
    /// The protocol has no kind for a macro, a guard or a test, so this says which it is.
    detail: &'static str,
    kind: lsp_types::SymbolKind,
    range: Range,
    selection_range: Range,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    children: Vec<NestedSymbol>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct FlatSymbol {
    name: String,
    kind: lsp_types::SymbolKind,
    location: Location,
    #[serde(skip_serializing_if = "Option::is_none")]
    container_name: Option<String>,
}

pub(super) fn outline(context: &Context<'_>, _: Whole) -> Cancellable<Outline> {
    let (symbols, mut positions) = (context.analysis.outline(context.file)?, context.positions());
    if context.client.nested_symbols {
        return Ok(Outline::Nested(nested(&mut positions, &symbols)));
    }
    let uri = context.snapshot.uri(context.file)?;
    let (mut flat, mut pending) = (Vec::new(), symbols.iter().rev().collect::<Vec<_>>());
    while let Some(symbol) = pending.pop() {
        flat.push(FlatSymbol {
            name: symbol.label(),
            kind: kind(symbol.kind),
            location: Location { uri: uri.clone(), range: positions.range(symbol.range) },
            container_name: symbol.container.clone(),
        });
        pending.extend(symbol.children.iter().rev());
    }
    Ok(Outline::Flat(flat))
}

fn nested(positions: &mut Positions<'_>, symbols: &[Symbol]) -> Vec<NestedSymbol> {
    let convert = |symbol: &Symbol| NestedSymbol {
        name: symbol.label(),
        detail: symbol.kind.name(),
        kind: kind(symbol.kind),
        range: positions.range(symbol.range.cover(symbol.name_range)),
        selection_range: positions.range(symbol.name_range),
        children: nested(positions, &symbol.children),
    };
    symbols.iter().map(convert).collect()
}

#[derive(Deserialize)]
pub(super) struct Query {
    query: String,
}

pub(super) fn search(snapshot: &Snapshot, params: Query) -> Cancellable<Vec<FlatSymbol>> {
    let mut symbols = Vec::new();
    for found in snapshot.analysis.search_symbols(&params.query, MAX_MATCHES)? {
        let Some(location) = snapshot.location(found.file, found.symbol.name_range)? else { continue };
        let mut name = found.symbol.label();
        // Editors filter the answer by the query once more, and `Repo.get` does not match `get/2`.
        if let Some(container) = found.symbol.container.as_ref().filter(|_| params.query.contains('.'))
            && !name.starts_with(container.as_str())
        {
            name = format!("{container}.{name}");
        }
        symbols.push(FlatSymbol {
            name,
            kind: kind(found.symbol.kind),
            location,
            container_name: found.symbol.container,
        });
    }
    Ok(symbols)
}

/// Only kinds of the protocol's first version, which every client knows.
fn kind(kind: SymbolKind) -> lsp_types::SymbolKind {
    use lsp_types::SymbolKind as Lsp;
    match kind {
        SymbolKind::Module | SymbolKind::Implementation => Lsp::MODULE,
        SymbolKind::Protocol => Lsp::INTERFACE,
        SymbolKind::Type | SymbolKind::Component => Lsp::CLASS,
        SymbolKind::Callback | SymbolKind::Test => Lsp::METHOD,
        SymbolKind::Describe => Lsp::NAMESPACE,
        SymbolKind::Element => Lsp::FIELD,
        SymbolKind::Slot => Lsp::PROPERTY,
        _ => Lsp::FUNCTION,
    }
}

pub(super) fn folds(context: &Context<'_>, _: Whole) -> Cancellable<Vec<FoldingRange>> {
    let mut positions = context.positions();
    let mut folds = Vec::new();
    for fold in context.analysis.folds(context.file)? {
        let Range { start, end } = positions.range(fold.range);
        if start.line < end.line {
            folds.push(FoldingRange {
                start_line: start.line,
                // Without columns, a fold runs from the end of its first line to the end of its last.
                start_character: None,
                end_line: end.line,
                end_character: None,
                kind: match fold.kind {
                    FoldKind::Comment => Some(FoldingRangeKind::Comment),
                    FoldKind::Imports => Some(FoldingRangeKind::Imports),
                    _ => None,
                },
                collapsed_text: None,
            });
        }
    }
    if folds.len() > context.client.fold_limit {
        folds.sort_by_key(|fold| std::cmp::Reverse(fold.end_line - fold.start_line));
        folds.truncate(context.client.fold_limit);
        folds.sort_by_key(|fold| fold.start_line);
    }
    Ok(folds)
}

#[derive(Deserialize)]
pub(super) struct Carets {
    positions: Vec<Position>,
}

pub(super) fn selections(context: &Context<'_>, params: Carets) -> Cancellable<Vec<SelectionRange>> {
    let mut positions = context.positions();
    let chain = |position| {
        let caret = context.offset(position);
        let mut innermost = None;
        for range in context.analysis.selection_ranges(context.file, caret)?.into_iter().rev() {
            innermost =
                Some(SelectionRange { range: positions.range(range), parent: innermost.map(Box::new) });
        }
        Ok(innermost.unwrap_or_else(|| SelectionRange {
            range: positions.range(TextRange::empty(caret)),
            parent: None,
        }))
    };
    params.positions.into_iter().map(chain).collect()
}
