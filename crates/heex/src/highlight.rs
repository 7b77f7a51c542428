//! Colours for markup, entities and delimiters. Text has none, and code gets its own from its language.

use rowan::{GreenNodeData, NodeOrToken};
use syntax::{Highlight, HighlightKind, TextRange, TextSize};

use crate::entities::entities;
use crate::piece::Content;
use crate::{Dialect, Piece, SyntaxKind};

pub(crate) fn highlight(root: &Piece, dialect: Dialect, range: TextRange, out: &mut Vec<Highlight>) {
    let first = out.len();
    let mut push = |token: SyntaxKind, range: TextRange, colour: Option<HighlightKind>| {
        let Some(kind) = colour.filter(|_| !range.is_empty()) else { return };
        let is_part = matches!(token, SyntaxKind::CommentText | SyntaxKind::CommentClose)
            || kind == HighlightKind::String;
        match out[first..].last_mut() {
            Some(last) if is_part && last.kind == kind && last.range.end() == range.start() => {
                last.range = last.range.cover(range);
            }
            _ => out.push(Highlight::new(range, kind)),
        }
    };
    root.walk(range, |offset, piece| {
        let Content::Leaf(green) = piece.content() else { return };
        green_tokens(green, offset, range, &mut |token| {
            let mut done = token.range.start();
            if dialect != Dialect::Eex && token.may_hold_entities() {
                for entity in entities(token.text) {
                    let range = entity.range + token.range.start();
                    push(token.kind, TextRange::new(done, range.start()), colour(token.kind));
                    push(token.kind, range, Some(HighlightKind::Escape));
                    done = range.end();
                }
            }
            push(token.kind, TextRange::new(done, token.range.end()), colour(token.kind));
        });
    });
}

/// A token of a green tree, with its place.
pub(crate) struct Token<'a> {
    pub(crate) kind: SyntaxKind,
    pub(crate) range: TextRange,
    pub(crate) text: &'a str,
    /// It lies in the start tag of a component or a slot.
    in_call: bool,
}

impl Token<'_> {
    /// A component gets a quoted value as it is written, so an entity there is plain text.
    fn may_hold_entities(&self) -> bool {
        self.kind == SyntaxKind::Text || self.kind == SyntaxKind::ValueText && !self.in_call
    }
}

/// Calls `each` with the tokens that touch `range`, of a node that starts at `offset`.
pub(crate) fn green_tokens(
    node: &GreenNodeData,
    offset: TextSize,
    range: TextRange,
    each: &mut impl FnMut(Token<'_>),
) {
    let (mut pending, mut offset) = (vec![(node.children(), false)], offset);
    while let Some((siblings, in_call)) = pending.last_mut() {
        let Some(child) = siblings.next() else {
            pending.pop();
            continue;
        };
        let (kind, own) = (SyntaxKind::from(child.kind()), TextRange::at(offset, child.text_len()));
        // The name comes before the attributes, in the same node.
        *in_call |= matches!(kind, SyntaxKind::ComponentName | SyntaxKind::SlotName);
        let in_call = *in_call;
        match child {
            _ if own.start() > range.end() => break,
            _ if own.end() < range.start() => offset = own.end(),
            NodeOrToken::Token(token) => {
                each(Token { kind, range: own, text: token.text(), in_call });
                offset = own.end();
            }
            NodeOrToken::Node(node) => pending.push((node.children(), in_call)),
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
