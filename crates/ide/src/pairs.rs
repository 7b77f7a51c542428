//! Tokens that belong together: pairs of delimiters, and the keywords of a block.

use layers::{Level, Levels};
use syntax::Element;
use syntax::SyntaxKind::{self, *};

use crate::analysis::Document;
use crate::{TextRange, TextSize};

/// Of the token that covers the byte at `offset`, in the innermost layer that knows any.
pub(crate) fn partners(document: Document<'_>, offset: TextSize) -> Vec<TextRange> {
    in_any_layer(&document.layer().levels_at_byte(document.text(), offset), |level| match level.elixir() {
        Some(root) => elixir_partners(root, level.offset),
        None => level.layer.tree().syntax().map_or_else(Vec::new, |syntax| syntax.partners(level.offset)),
    })
}

/// From an opener to its closer, and from a closer or a section back to the opener.
pub(crate) fn jump(document: Document<'_>, caret: TextSize) -> Option<TextSize> {
    document.touching(caret).find_map(|offset| {
        let partners = partners(document, offset);
        let (first, last) = (partners.first()?, partners.last()?);
        Some(if first.contains(offset) { last.start() } else { first.start() })
    })
}

pub(crate) fn linked(document: Document<'_>, caret: TextSize) -> Vec<TextRange> {
    let levels = document.layer().levels_at_caret(document.text(), caret);
    let in_file = |levels: Levels<'_, '_>| {
        let level = levels.innermost();
        let names = level.template()?.linked_ranges(level.offset);
        (!names.is_empty()).then(|| names.into_iter().map(|name| levels.range_in_file(name)).collect())
    };
    Levels(&levels).outward().find_map(in_file).unwrap_or_default()
}

fn in_any_layer(levels: &[Level<'_>], find: impl Fn(Level<'_>) -> Vec<TextRange>) -> Vec<TextRange> {
    let in_file = |levels: Levels<'_, '_>| {
        let mapped = find(levels.innermost()).into_iter().map(|range| levels.range_in_file(range));
        mapped.filter(|range| !range.is_empty()).collect::<Vec<_>>()
    };
    Levels(levels).outward().map(in_file).find(|found| !found.is_empty()).unwrap_or_default()
}

/// The opener of the pair or block that a token is a part of.
fn family(kind: SyntaxKind) -> Option<SyntaxKind> {
    Some(match kind {
        DO | FN | SECTION | END => DO,
        L_PAREN | R_PAREN => L_PAREN,
        L_BRACKET | R_BRACKET => L_BRACKET,
        L_BRACE | R_BRACE => L_BRACE,
        L_BITS | R_BITS => L_BITS,
        STRING_BEGIN | STRING_END => STRING_BEGIN,
        INTERPOLATION_START | INTERPOLATION_END => INTERPOLATION_START,
        _ => return None,
    })
}

fn elixir_partners(root: Element<'_>, offset: TextSize) -> Vec<TextRange> {
    let path = root.path_to(offset);
    let mut upward = path.iter().rev().filter(|element| !matches!(element.kind(), ITEM | GROUP));
    let (Some(wanted), Some(parent)) = (upward.next().and_then(|token| family(token.kind())), upward.next())
    else {
        return Vec::new();
    };
    let members = parent.flat_code().filter(|child| family(child.kind()) == Some(wanted));
    // The colon of a quoted atom or key is no part of its quote.
    let ranges: Vec<TextRange> = members
        .map(|token| {
            let start = token.range().start() + TextSize::new(token.text().starts_with(':').into());
            TextRange::at(start, TextSize::of(token.text().trim_matches(':')))
        })
        .collect();
    if ranges.len() > 1 && parent.kind() != ERROR { ranges } else { Vec::new() }
}
