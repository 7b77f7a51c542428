//! Comments that name a language: `# lang=regex,x`.

use hir_def::item_tree::language_comment;
use syntax::SyntaxKind::*;
use syntax::ast::Binary;
use syntax::{Children, Element, Language, SyntaxKind, TextRange};

use crate::annotations::language_of_text;

#[inline]
pub(super) fn language_of_comment(comment: &str) -> Option<Language> {
    language_of_text(language_comment(comment)?)
}

/// Whether the comment that has `following` siblings after it ends the line of an expression.
pub(super) fn trails(parent: Element<'_>, following: usize) -> bool {
    let Some(children) = parent.node().map(|node| node.children()) else { return false };
    let at = children.len() - following - 1;
    let mut before = (0..at).rev().filter_map(|at| children.clone().nth(at)).peekable();
    let is_space = |text: &str| text.bytes().all(|byte| matches!(byte, b' ' | b'\t'));
    let spaced = before.next_if(|it| it.as_token().is_some_and(|token| is_space(token.text()))).is_some();
    match before.next().map(|previous| SyntaxKind::of(previous.kind())) {
        Some(kind) => kind >= ERROR || (IDENT..=CONSTANT).contains(&kind),
        // An item starts where the statement before it ends.
        None => spaced && parent.kind() == ITEM,
    }
}

/// What a comment applies to, given the siblings after it.
pub(super) fn subject(following: Children<'_>) -> Option<TextRange> {
    // Of several such comments the last counts, which also keeps a long run of them linear.
    let mut own = following.take_while(|it| it.kind() != COMMENT || language_of_comment(it.text()).is_none());
    let next = own.find(|it| it.is_expression() && !matches!(it.kind(), ITEM | GROUP))?;
    let subject = if next.kind() == KEYWORDS { next.code().next()? } else { next };
    let piped = std::iter::successors(Some(subject), |it| Binary::of(*it, "|>")?.left).last()?;
    Some(if piped.kind().is_literal() { piped } else { subject }.range())
}
