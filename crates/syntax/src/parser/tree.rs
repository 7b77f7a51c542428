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
    /// The nodes that wait for their parent, in order.
    finished: Vec<Finished>,
    /// Of the node that is being built, the last first.
    children: Vec<Element>,
}

/// A green node that spans the tokens from `start` up to `end`.
struct Finished {
    green: GreenNode,
    start: u32,
    end: u32,
    height: u32,
}

/// The tokens of the statement that is being built.
#[derive(Clone, Copy)]
struct Tokens<'a> {
    text: &'a str,
    all: &'a [Token],
}

impl Builder {
    pub(crate) fn new() -> Builder {
        Builder {
            shared: Shared::of_thread(),
            finished: Vec::with_capacity(16),
            children: Vec::with_capacity(32),
        }
    }

    #[inline]
    pub(crate) fn token(&mut self, text: &str, token: Token) -> GreenToken {
        self.shared.token(text, token)
    }

    /// A `root` that holds all the tokens. None if the tree would be too tall to walk and drop safely.
    pub(crate) fn build(
        &mut self,
        root: SyntaxKind,
        text: &str,
        tokens: &[Token],
        nodes: &[Node],
    ) -> Option<GreenNode> {
        if tokens.iter().any(is_assumed) {
            let (tokens, nodes) = without_assumed_closers(tokens, nodes);
            return self.build(root, text, &tokens, &nodes);
        }
        let root = Node { kind: root, start: 0, end: tokens.len() as u32 };
        let tokens = Tokens { text, all: tokens };
        self.finished.clear();
        for node in nodes.iter().chain([&root]) {
            let finished = self.finish_node(*node, tokens);
            if finished.height as usize > MAX_DEPTH {
                return None;
            }
            self.finished.push(finished);
        }
        Some(self.finished.pop()?.green)
    }

    /// Makes a node of the finished nodes that lie in it, and of the tokens between those.
    #[inline(always)]
    fn finish_node(&mut self, Node { kind, start, end }: Node, tokens: Tokens<'_>) -> Finished {
        let Builder { shared, finished, children } = self;
        let has_inner = finished.last().is_some_and(|inner| inner.start >= start);
        if !has_inner
            && let Some(green) = shared.node(kind, tokens.text, &tokens.all[start as usize..end as usize])
        {
            return Finished { green, start, end, height: 1 };
        }
        let (mut at, mut height) = (end, 0);
        while at > start {
            if let Some(inner) = finished.pop_if(|inner| inner.end == at) {
                (at, height) = (inner.start, height.max(inner.height));
                children.push(inner.green.into());
            } else {
                at -= 1;
                children.push(shared.token(tokens.text, tokens.all[at as usize]).into());
            }
        }
        let in_order = (0..children.len()).map(|_| children.pop().expect("they have been counted"));
        Finished { green: chunks::node(kind, in_order), start, end, height: height + 1 }
    }
}

/// An empty token is a closer that recovery assumed. It has no place in the tree.
fn is_assumed(token: &Token) -> bool {
    token.range.is_empty()
}

#[cold]
fn without_assumed_closers(tokens: &[Token], nodes: &[Node]) -> (Vec<Token>, Vec<Node>) {
    let (mut written, mut new_indices) = (Vec::with_capacity(tokens.len()), vec![0]);
    for token in tokens {
        if !is_assumed(token) {
            written.push(*token);
        }
        new_indices.push(written.len() as u32);
    }
    let moved = |node: &Node| Node {
        start: new_indices[node.start as usize],
        end: new_indices[node.end as usize],
        ..*node
    };
    (written, nodes.iter().map(moved).filter(|node| node.start < node.end).collect())
}
