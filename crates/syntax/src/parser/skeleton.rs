//! Leaves the bodies of functions and tests out of a tree, as building them is most of a parse's cost.

use std::ops::Range;

use super::Node;
use crate::SyntaxKind::{self, *};
use crate::lexer::Token;

/// Says of a token, given its kind and text, whether the body that it stands in is needed. It is asked only about
/// names, keys, comments and the parts of literals.
pub(crate) type WantedToken<'a> = &'a dyn Fn(SyntaxKind, &str) -> bool;

/// If the parsed statement has a body in which no token is `wanted`, makes one token of it.
pub(crate) fn collapse_body(
    text: &str,
    tokens: &mut Vec<Token>,
    nodes: &mut Vec<Node>,
    wanted: WantedToken<'_>,
) {
    let Some((body, ancestors)) = body_of(text, tokens, nodes) else { return };
    let is_wanted = |token: &Token| {
        let has_own_text =
            matches!(token.kind, IDENT | KEY | COMMENT) || (SIGIL_NAME..=KEY_BEGIN).contains(&token.kind);
        has_own_text && wanted(token.kind, &text[token.range])
    };
    // The tokens of a quoted name, as in `Kiln."fire"()`, are those of a string, so a caller could not ask for it.
    let has_quoted_name = || nodes.iter().any(|node| node.kind == QUOTED_NAME);
    if body.is_empty() || has_quoted_name() || tokens[body.clone()].iter().any(is_wanted) {
        return;
    }
    let range = tokens[body.start].range.cover(tokens[body.end - 1].range);
    tokens[body.start] = Token { kind: TEXT, range, ..tokens[body.start] };
    tokens.drain(body.start + 1..body.end);

    let first_inside = nodes.partition_point(|node| node.end as usize <= body.start);
    nodes.drain(first_inside..nodes.len() - ancestors);
    nodes[first_inside..].iter_mut().for_each(|node| node.end = tokens.len() as u32);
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
