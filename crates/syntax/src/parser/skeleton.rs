//! Leaves the bodies of functions and tests out of a tree, as building them is most of a parse's cost.

use super::Node;
use crate::SyntaxKind::*;
use crate::lexer::Token;

/// If the parsed statement is a function or a test with a `do` block, makes one token of the block's inside.
pub(crate) fn collapse_body(text: &str, tokens: &mut Vec<Token>, nodes: &mut Vec<Node>) {
    let [.., block, call] = nodes[..] else { return };
    let (keyword, end) = (block.start as usize, block.end as usize - 1);
    let name = &text[tokens[call.start as usize].range];
    if block.kind != DO_BLOCK
        || call.kind != CALL
        || end + 1 != tokens.len()
        || end < keyword + 2
        || !matches!(name, "def" | "defp" | "defn" | "defnp" | "test")
    {
        return;
    }
    let inside =
        Token { kind: TEXT, range: tokens[keyword + 1].range.cover(tokens[end - 1].range), ..tokens[end] };
    // What a macro brings to its callers is read from its body, and from those of the functions that give it quotes.
    let is_quote = |token: &Token| token.kind == IDENT && &text[token.range] == "quote";
    if matches!(name, "def" | "defp") && tokens[keyword..end].iter().any(is_quote) {
        return;
    }
    tokens.splice(keyword + 1..end, [inside]);
    nodes.truncate(nodes.partition_point(|node| node.end <= block.start));
    nodes.extend([block, call].map(|node| Node { end: tokens.len() as u32, ..node }));
}
