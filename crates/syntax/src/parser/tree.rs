//! Builds a green tree from the parser's nodes.

use rowan::{GreenNode, GreenToken, NodeOrToken};

use super::Node;
use crate::SyntaxKind::{self, *};
use crate::lexer::{MAX_DEPTH, Token};

pub(crate) type Element = NodeOrToken<GreenNode, GreenToken>;

/// Shares equal tokens within one parse. It is direct-mapped: a collision costs an allocation, and no more.
pub(crate) struct Builder {
    cache: Vec<Option<(u64, GreenToken)>>,
    elements: Vec<Element>,
    /// The first token and the height of each element.
    extents: Vec<(u32, u32)>,
}

impl Builder {
    /// `size` is about how many bytes will be parsed.
    pub(crate) fn new(size: usize) -> Builder {
        let slots = (size / 16).next_power_of_two().clamp(128, 2048);
        Builder {
            cache: vec![None; slots],
            elements: Vec::with_capacity(64),
            extents: Vec::with_capacity(64),
        }
    }

    #[inline]
    pub(crate) fn token(&mut self, text: &str, token: Token) -> GreenToken {
        let kind = if token.kind == KEY_BEGIN { STRING_BEGIN } else { token.kind };
        let (start, length) = (usize::from(token.range.start()), usize::from(token.range.len()));
        let word = |at: usize| {
            text.as_bytes().get(at..at + 8).and_then(|bytes| bytes.try_into().ok()).map(u64::from_le_bytes)
        };
        let Some(first) = word(start).filter(|_| (1..=32).contains(&length)) else {
            return GreenToken::new(kind.raw(), &text[token.range]);
        };
        // A short token's key is its kind, length and text, so an equal key needs no comparison.
        let is_short = length <= 6;
        let body = if is_short {
            first & ((1 << (8 * length)) - 1)
        } else {
            (first & 0xFFFF_FFFF_FFFF) ^ word((start + length).saturating_sub(8)).unwrap_or(0) >> 16
        };
        let key = body << 16 | (length as u64) << 8 | kind as u64;
        let slot = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 44) as usize & (self.cache.len() - 1);
        match &mut self.cache[slot] {
            Some((held, green)) if *held == key && (is_short || green.text() == &text[token.range]) => {
                green.clone()
            }
            slot => slot.insert((key, GreenToken::new(kind.raw(), &text[token.range]))).1.clone(),
        }
    }

    /// A `root` that holds all the tokens; none if the tree would be too tall to walk and drop safely.
    pub(crate) fn build(
        &mut self,
        root: SyntaxKind,
        text: &str,
        tokens: &[Token],
        nodes: &[Node],
    ) -> Option<GreenNode> {
        let whole = Node { kind: root, start: 0, end: tokens.len() as u32 };
        let mut next = 0;
        for node in nodes.iter().chain([&whole]) {
            while next < node.end {
                let token = tokens[next as usize];
                // An empty token is a closer that recovery assumed.
                if !token.range.is_empty() {
                    let green = self.token(text, token);
                    self.elements.push(green.into());
                    self.extents.push((next, 0));
                }
                next += 1;
            }
            let mut height = 0;
            while let Some((_, child)) = self.extents.pop_if(|(start, _)| *start >= node.start) {
                height = height.max(child + 1);
            }
            if height as usize > MAX_DEPTH {
                self.elements.clear();
                self.extents.clear();
                return None;
            }
            let green = GreenNode::new(node.kind.raw(), self.elements.drain(self.extents.len()..));
            self.elements.push(green.into());
            self.extents.push((node.start, height));
        }
        self.extents.clear();
        self.elements.pop()?.into_node()
    }
}
