//! Builds a green tree from the parser's nodes.

mod shared;

use rowan::{GreenNode, GreenToken, NodeOrToken};

use super::Node;
use crate::lexer::{MAX_DEPTH, Token};
use crate::{SyntaxKind, chunks};
use shared::Shared;

pub(crate) type Element = NodeOrToken<GreenNode, GreenToken>;

pub(crate) struct Builder {
    shared: Shared,
    elements: Vec<Element>,
    /// The first token and the height of each element.
    extents: Vec<(u32, u32)>,
}

impl Builder {
    pub(crate) fn new() -> Builder {
        Builder {
            shared: Shared::of_thread(),
            elements: Vec::with_capacity(32),
            extents: Vec::with_capacity(32),
        }
    }

    #[inline]
    pub(crate) fn token(&mut self, text: &str, token: Token) -> GreenToken {
        self.shared.token(text, token)
    }

    /// A `root` that holds all the tokens; none if the tree would be too tall to walk and drop safely.
    pub(crate) fn build(
        &mut self,
        root: SyntaxKind,
        text: &str,
        tokens: &[Token],
        nodes: &[Node],
    ) -> Option<GreenNode> {
        let mut next = 0;
        for node in nodes {
            let holds_only_tokens = next <= node.start;
            if holds_only_tokens
                && let Some(green) =
                    self.shared.node(node.kind, text, &tokens[node.start as usize..node.end as usize])
            {
                self.push_tokens(text, tokens, next..node.start);
                self.elements.push(green.into());
                self.extents.push((node.start, 1));
            } else {
                self.push_tokens(text, tokens, next..node.end);
                self.finish_node(node.kind, node.start)?;
            }
            next = next.max(node.end);
        }
        self.push_tokens(text, tokens, next..tokens.len() as u32);
        self.finish_node(root, 0)?;
        self.extents.clear();
        self.elements.pop()?.into_node()
    }

    #[inline(always)]
    fn push_tokens(&mut self, text: &str, tokens: &[Token], indices: std::ops::Range<u32>) {
        for index in indices {
            let token = tokens[index as usize];
            // An empty token is a closer that recovery assumed.
            if !token.range.is_empty() {
                self.elements.push(self.shared.token(text, token).into());
                self.extents.push((index, 0));
            }
        }
    }

    /// Makes a node of the elements from the token `start` on. None if it would be too tall.
    #[inline(always)]
    fn finish_node(&mut self, kind: SyntaxKind, start: u32) -> Option<()> {
        let mut height = 0;
        while let Some((_, child)) = self.extents.pop_if(|(first, _)| *first >= start) {
            height = height.max(child + 1);
        }
        if height as usize > MAX_DEPTH {
            self.elements.clear();
            self.extents.clear();
            return None;
        }
        let green = chunks::node(kind, self.elements.drain(self.extents.len()..));
        self.elements.push(green.into());
        self.extents.push((start, height));
        Some(())
    }
}
