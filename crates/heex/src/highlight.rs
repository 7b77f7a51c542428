//! Colours for markup and delimiters. Text has none, and code gets its own from its language.

use rowan::{GreenNodeData, NodeOrToken};
use syntax::{Highlight, HighlightKind, TextRange, TextSize};

use crate::piece::Content;
use crate::{Piece, SyntaxKind};

pub(crate) fn highlight(root: &Piece, range: TextRange, out: &mut Vec<Highlight>) {
    let first = out.len();
    root.walk(range, |offset, piece| {
        let Content::Leaf(green) = piece.content() else { return };
        green_tokens(green, offset, range, &mut |token, range| {
            let Some(kind) = colour(token) else { return };
            let is_part = matches!(token, SyntaxKind::CommentText | SyntaxKind::CommentClose)
                || kind == HighlightKind::String;
            match out[first..].last_mut() {
                Some(last) if is_part && last.kind == kind && last.range.end() == range.start() => {
                    last.range = last.range.cover(range);
                }
                _ => out.push(Highlight::new(range, kind)),
            }
        });
    });
}

/// Calls `each` with the tokens that touch `range`, of a node that starts at `offset`.
pub(crate) fn green_tokens(
    node: &GreenNodeData,
    mut offset: TextSize,
    range: TextRange,
    each: &mut impl FnMut(SyntaxKind, TextRange),
) {
    for child in node.children() {
        let own = TextRange::at(offset, child.text_len());
        offset = own.end();
        match child {
            _ if own.start() > range.end() => break,
            _ if own.end() < range.start() => {}
            NodeOrToken::Token(token) => each(token.kind().into(), own),
            NodeOrToken::Node(node) => syntax::with_stack(|| green_tokens(node, own.start(), range, each)),
        }
    }
}

fn colour(token: SyntaxKind) -> Option<HighlightKind> {
    use SyntaxKind as K;
    Some(match token {
        K::LAngle | K::LAngleSlash | K::RAngle | K::SlashRAngle => HighlightKind::TagDelimiter,
        K::TagName => HighlightKind::Tag,
        K::ComponentName => HighlightKind::Component,
        K::SlotName => HighlightKind::Slot,
        K::AttributeName => HighlightKind::Attribute,
        K::Quote | K::ValueText => HighlightKind::String,
        K::LCurly | K::RCurly | K::EexOpen | K::EexClose => HighlightKind::Interpolation,
        K::EexQuote => HighlightKind::Escape,
        K::CommentOpen | K::CommentText | K::CommentClose => HighlightKind::Comment,
        K::Doctype => HighlightKind::Keyword,
        _ => return None,
    })
}
