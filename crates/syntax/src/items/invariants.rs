//! What must hold of every parse and of every reparse, as assertions for tests.

use text_size::{TextRange, TextSize};

use super::statement::Reader;
use super::{Item, Role, Scope};
use crate::SyntaxKind::*;
use crate::{Diagnostic, Element, Parse, codes, parse, quote, span};

/// Parses `text`, and checks the result against a strict reading of the whole that takes no shortcut.
pub(crate) fn checked_parse(text: &str) -> Parse {
    let parse = parse(text);
    assert!(parse.green().to_string() == text, "the tree's text is not the input");
    assert_tiled(parse.root());
    let errors = parse.errors();
    errors.iter().for_each(|error| assert_in_bounds(error, text));
    for element in Element::root(parse.green()).descendants() {
        let Some(literal) = element.literal() else { continue };
        for found in literal.diagnostics() {
            assert_in_bounds(&found.shifted(element.range().start()), text);
        }
        let extent = literal.chars().map_or(literal.body(), |chars| chars.extent());
        assert!(literal.body().contains_range(extent), "a literal's characters lie outside its body");
    }
    match read_strictly(text) {
        Some(strict) => {
            assert!(errors.is_empty(), "valid text is refused: {}", errors[0].message);
            assert!(quote(&parse, text) == quote(&strict, text), "the layout changes the term");
        }
        None => assert!(!errors.is_empty(), "invalid text is accepted"),
    }
    parse
}

/// Edits `text`, and checks that reparsing gives what a fresh parse does. Also gives the bytes that it read.
pub(crate) fn checked_edit(old: &Parse, text: &mut String, deleted: TextRange, new: &str) -> (Parse, usize) {
    text.replace_range(std::ops::Range::<usize>::from(deleted), new);
    let (updated, read) = old.reparse(text, deleted, TextSize::of(new));
    let fresh = checked_parse(text);
    assert_same(&updated.layout, &fresh.layout);
    assert!(updated.green() == fresh.green(), "the trees differ");
    assert_eq!(updated.errors(), fresh.errors());
    (updated, read)
}

/// How many bytes a fresh parse looks at.
pub(crate) fn bytes_read(text: &str) -> usize {
    let mut reader = Reader::new(text);
    reader.file(&mut |_, _| None);
    reader.bytes_read
}

fn read_strictly(text: &str) -> Option<Parse> {
    let mut reader = Reader::new(text);
    let lexer = &mut reader.lexer;
    while lexer.skip_trivia() {
        lexer.token();
    }
    if lexer.halt.or(lexer.mismatch).is_some() || !lexer.errors.is_empty() || !lexer.owed.is_empty() {
        return None;
    }
    let green = reader.parse_strictly(Scope::default()).ok()?;
    let item = Item::leaf(green, Role::Statement(Scope::default()), Vec::new(), 0.into());
    Some(Parse { layout: Item::group(SOURCE_FILE, Role::Group, [item].into_iter()), whole: None })
}

fn assert_same(updated: &Item, fresh: &Item) {
    let facts = |item: &Item| {
        let data = &item.0;
        (data.role, item.text_len(), data.reach, data.refused, data.broken, data.count, data.children.len())
    };
    assert_eq!(updated.own_errors(), fresh.own_errors());
    for (updated, fresh) in updated.inner_items().iter().zip(fresh.inner_items()) {
        assert_eq!(updated.0, fresh.0, "the items' offsets differ");
        assert_same(&updated.1, &fresh.1);
    }
    assert_eq!(facts(updated), facts(fresh), "the items differ");
}

/// The children of `item` are the items and groups in its green node, at the same offsets.
fn assert_tiled(item: &Item) {
    if item.ends_with_quote() {
        let (text, mut quoted) = (item.green().to_string(), Vec::new());
        item.statements(0.into(), &mut quoted);
        for (range, statement) in quoted {
            assert!(text[range] == statement.green().to_string(), "a quoted item is misplaced");
        }
    }
    for (offset, child) in item.children() {
        let range = TextRange::at(*offset, child.text_len());
        let mut holder = Element::root(item.green());
        while let Some(inner) = holder.code().find(|inner| matches!(inner.kind(), CALL | DO_BLOCK)) {
            holder = inner;
        }
        let is_child = |node: Element<'_>| node.node().is_some_and(|node| std::ptr::eq(node, child.green()));
        assert!(
            holder.children().any(|node| is_child(node) && node.range() == range),
            "an item is misplaced"
        );
        assert_tiled(child);
    }
}

fn assert_in_bounds(error: &Diagnostic, text: &str) {
    assert!(codes::ALL.iter().any(|code| code.name == error.code));
    let edits = error.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.range);
    for range in error.related.iter().map(|related| related.range).chain(edits).chain([error.range]) {
        let fits = span(0, text.len()).contains_range(range)
            && text.is_char_boundary(range.start().into())
            && text.is_char_boundary(range.end().into());
        assert!(fits, "a range is out of place in {error:?}");
    }
    for fix in &error.fixes {
        let in_order = fix.edits.is_sorted_by(|first, next| first.range.end() <= next.range.start());
        assert!(in_order, "the edits overlap in {error:?}");
    }
}
