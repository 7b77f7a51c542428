//! Whether an open block or bracket has a closer further down. Offsets count in the file.
//!
//! Indentation tells its closer from that of the block outside. Where the two are indented alike, the closers
//! are counted.

use syntax::SyntaxKind::*;

use super::code::{Token, lex, spare_closers};
use super::layout::Layout;
use super::lines::Lines;

/// How many open blocks or brackets could claim a closer that lines up with the innermost one.
pub(super) fn rivals(layout: &Layout<'_>) -> usize {
    let innermost = layout.top();
    let near = layout.open().take_while(|open| open.floor >= innermost.floor || open.base >= innermost.base);
    near.filter(|open| open.opener.closer() == innermost.opener.closer()).count()
}

/// Where the text of each line after `from` starts, but for comments.
pub(super) fn code_lines(lines: Lines<'_>, from: usize, limit: usize) -> impl Iterator<Item = usize> {
    lines
        .following(from)
        .take_while(move |at| *at < limit)
        .filter(move |at| !lines.content(*at).starts_with('#'))
}

/// Whether the code from `from` to `limit` has a closer for the innermost block or bracket, and for its rivals.
pub(super) fn has_closer(layout: &Layout<'_>, lines: Lines<'_>, from: usize, limit: usize) -> bool {
    let (innermost, rivals) = (layout.top(), rivals(layout));
    // A block beside this one may have a slip of its own, so its closers prove nothing.
    let starts_sibling = |at: usize| {
        let starts_with_name = lex(lines.text(), at..lines.end(at)).next().is_some_and(|it| it.kind == IDENT);
        let follows_blank = lines.above(at).is_some_and(|above| lines.content(above).is_empty());
        starts_with_name && follows_blank && lines.content(at).ends_with(" do")
    };
    let has_left = |at: &usize| {
        let indent = lines.indent(*at);
        indent < innermost.floor || rivals == 1 && indent == innermost.floor && starts_sibling(*at)
    };
    let end = code_lines(lines, from, limit).find(has_left).unwrap_or(limit).max(from);
    let is_of_its_kind = |closer: &Token<'_>| Some(closer.kind) == innermost.opener.closer();
    let closers = spare_closers(lex(lines.text(), from..end)).filter(is_of_its_kind);
    rivals > 0 && closers.take(rivals).count() == rivals
}
