//! Builds the green trees of a template's leaves.
//!
//! rowan's own builder hashes every token and node to share them, which costs most for the long ones that never come
//! again, such as the text of a script.

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxHashMap;

use crate::SyntaxKind;

/// Tags, attribute names and indentation are shorter than this, and come again and again.
const LONGEST_SHARED_TOKEN: usize = 24;

#[derive(Default)]
pub(super) struct Green<'a> {
    shared_tokens: FxHashMap<(SyntaxKind, &'a str), GreenToken>,
    /// The children of all open nodes.
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
    /// The open nodes, each with the index of its first child.
    open: Vec<(SyntaxKind, usize)>,
}

impl<'a> Green<'a> {
    pub(super) fn token(&mut self, kind: SyntaxKind, text: &'a str) {
        let new = || GreenToken::new(kind.into(), text);
        let token = match text.len() <= LONGEST_SHARED_TOKEN {
            true => self.shared_tokens.entry((kind, text)).or_insert_with(new).clone(),
            false => new(),
        };
        self.children.push(token.into());
    }

    pub(super) fn start_node(&mut self, kind: SyntaxKind) {
        self.open.push((kind, self.children.len()));
    }

    pub(super) fn finish_node(&mut self) {
        if let Some((kind, first_child)) = self.open.pop() {
            let node = GreenNode::new(kind.into(), self.children.drain(first_child..));
            self.children.push(node.into());
        }
    }

    /// A root around all that has been added. The builder can then go on with another tree.
    pub(super) fn take_root(&mut self) -> GreenNode {
        GreenNode::new(SyntaxKind::Root.into(), self.children.drain(..))
    }
}

#[cfg(test)]
mod tests {
    use super::{Green, LONGEST_SHARED_TOKEN, SyntaxKind};

    #[test]
    fn only_short_tokens_are_shared() {
        for (length, shared) in [(LONGEST_SHARED_TOKEN, 1), (LONGEST_SHARED_TOKEN + 1, 0)] {
            let (text, mut green) = ("a".repeat(length), Green::default());
            green.token(SyntaxKind::Text, &text);
            green.token(SyntaxKind::Text, &text);
            assert_eq!((green.take_root().to_string(), green.shared_tokens.len()), (text.repeat(2), shared));
        }
    }
}
