//! Leaves functions and tests, or their bodies, out of a tree, as building them is most of a parse's cost.

use std::ops::Range;

use text_size::TextRange;

use super::Node;
use crate::SyntaxKind::{self, *};
use crate::lexer::Token;

/// Which parts of a text may each be one `TEXT` token in its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Omission {
    /// The body of a function or a test, and the value of a `@spec`.
    Bodies,
    /// The whole of such a statement.
    Definitions,
}

/// What to leave out of a tree.
#[derive(Clone, Copy)]
pub(crate) struct Pruning<'a> {
    pub(crate) omission: Omission,
    /// Says whether a part is needed.
    pub(crate) is_wanted: &'a dyn Fn(Omissible<'_>) -> bool,
}

/// A part of a text that may be left out of its tree. It is never empty.
#[derive(Clone, Copy)]
pub struct Omissible<'a> {
    /// Of the whole file.
    text: &'a str,
    tokens: &'a [Token],
}

impl<'a> Omissible<'a> {
    pub fn text(self) -> &'a str {
        &self.text[self.range()]
    }

    pub fn range(self) -> TextRange {
        self.tokens[0].range.cover(self.tokens[self.tokens.len() - 1].range)
    }

    /// `matches` is given the kind and the text of names, keys, comments and the parts of literals.
    #[inline]
    pub fn has_token(self, matches: impl Fn(SyntaxKind, &str) -> bool) -> bool {
        self.tokens.iter().any(|token| {
            let has_own_text =
                matches!(token.kind, IDENT | KEY | COMMENT) || (SIGIL_NAME..=KEY_BEGIN).contains(&token.kind);
            has_own_text && matches(token.kind, &self.text[token.range])
        })
    }
}

impl Pruning<'_> {
    /// If the parsed statement has a part that may be left out, and that is not wanted, makes one token of it.
    pub(crate) fn apply(self, text: &str, tokens: &mut Vec<Token>, nodes: &mut Vec<Node>) {
        let Some((body, ancestors_of_body)) = body_of(text, tokens, nodes) else { return };
        let statement_start = nodes[nodes.len() - 1].start as usize;
        // A comment before a definition may give its strings a language, so it is searched too.
        let (part, ancestors, searched) = match self.omission {
            Omission::Bodies => (body.clone(), ancestors_of_body, body),
            Omission::Definitions => (statement_start..tokens.len(), 0, 0..tokens.len()),
        };
        // The tokens of a quoted name, as in `Kiln."fire"()`, are those of a string, so a caller could not ask for it.
        let has_quoted_name = || nodes.iter().any(|node| node.kind == QUOTED_NAME);
        if part.is_empty()
            || has_quoted_name()
            || (self.is_wanted)(Omissible { text, tokens: &tokens[searched] })
        {
            return;
        }
        let range = tokens[part.start].range.cover(tokens[part.end - 1].range);
        tokens[part.start] = Token { kind: TEXT, range, ..tokens[part.start] };
        tokens.drain(part.start + 1..part.end);
        let first_inside = nodes.partition_point(|node| node.end as usize <= part.start);
        nodes.drain(first_inside..nodes.len() - ancestors);
        nodes[first_inside..].iter_mut().for_each(|node| node.end = tokens.len() as u32);
    }
}

/// The tokens of the statement's body, and how many of the last nodes hold it. All of those end with the statement.
fn body_of(text: &str, tokens: &[Token], nodes: &[Node]) -> Option<(Range<usize>, usize)> {
    let text_of = |at: u32| &text[tokens[at as usize].range];
    let is_definition =
        |call: Node| matches!(text_of(call.start), "def" | "defp" | "defn" | "defnp" | "test");
    let (body, ancestors) = match *nodes {
        [.., block @ Node { kind: DO_BLOCK, .. }, call @ Node { kind: CALL, .. }] if is_definition(call) => {
            (block.start as usize + 1..block.end as usize - 1, 2)
        }
        [.., pair @ Node { kind: PAIR, .. }, _, Node { kind: ARGS, .. }, call @ Node { kind: CALL, .. }]
            if is_definition(call) && text_of(pair.start) == "do:" =>
        {
            (pair.start as usize + 1..pair.end as usize, 4)
        }
        [
            ..,
            args @ Node { kind: ARGS, .. },
            call @ Node { kind: CALL, .. },
            at @ Node { kind: UNARY, .. },
        ] if text_of(at.start) == "@" && text_of(call.start) == "spec" => {
            (args.start as usize..args.end as usize, 3)
        }
        _ => return None,
    };
    let ends_statement = nodes[nodes.len() - ancestors].end as usize == tokens.len();
    ends_statement.then_some((body, ancestors))
}
