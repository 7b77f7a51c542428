//! Shares equal tokens and small nodes among all the trees that one thread builds.
//!
//! Allocating and freeing is the largest part of a parse's cost. The tables are direct-mapped and of a fixed size:
//! a collision costs an allocation, and no more.

use std::cell::Cell;

use rowan::{GreenNode, GreenToken};

use crate::SyntaxKind::{self, *};
use crate::lexer::Token;

/// Twice as many entries would gain few hits, and crowd the trees out of the processor's cache.
const SLOTS: usize = 2048;
/// A longer text seldom comes again. It is as much as a key holds.
const LONGEST_TEXT: usize = size_of::<u128>();
/// With the node's own kind, the kinds of this many tokens fill a key.
const MOST_TOKENS: usize = size_of::<u64>() - 1;

thread_local!(static TABLES: Cell<Option<Box<Tables>>> = const { Cell::new(None) });

/// The whole text of a token or a node, and the kinds in it. So equal keys need no further comparison.
#[derive(Clone, Copy, PartialEq)]
struct Key {
    text: [u64; 2],
    kinds: u64,
}

impl Key {
    /// None if the text is too long, or too near the end of the file to be read in one step.
    #[inline(always)]
    fn new(text: &str, start: usize, len: usize, kinds: u64) -> Option<Key> {
        let bytes = text.as_bytes().get(start..)?.first_chunk::<LONGEST_TEXT>()?;
        // The padding is a byte that UTF-8 never has.
        let padded = u128::from_le_bytes(*bytes) | PADDING.get(len)?;
        Some(Key { text: [padded as u64, (padded >> 64) as u64], kinds })
    }

    #[inline(always)]
    fn slot(self) -> usize {
        let mixed = (self.text[0] ^ self.text[1].rotate_left(29) ^ self.kinds.rotate_left(13))
            .wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed >> (u64::BITS - SLOTS.ilog2())) as usize
    }
}

/// For each length of a text, the bits of a key that lie past it.
const PADDING: [u128; LONGEST_TEXT + 1] = {
    let (mut padding, mut len) = ([0; LONGEST_TEXT + 1], 0);
    while len < LONGEST_TEXT {
        padding[len] = u128::MAX << (8 * len);
        len += 1;
    }
    padding
};

struct Tables {
    tokens: Box<[Option<(Key, GreenToken)>]>,
    nodes: Box<[Option<(Key, GreenNode)>]>,
}

/// The thread's tables, which it gets back when this is dropped.
pub(super) struct Shared(Option<Box<Tables>>);

impl Shared {
    pub(super) fn of_thread() -> Shared {
        let empty = || Box::new(Tables { tokens: vec![None; SLOTS].into(), nodes: vec![None; SLOTS].into() });
        Shared(Some(TABLES.try_with(Cell::take).ok().flatten().unwrap_or_else(empty)))
    }

    #[inline(always)]
    pub(super) fn token(&mut self, text: &str, token: Token) -> GreenToken {
        let kind = if token.kind == KEY_BEGIN { STRING_BEGIN } else { token.kind };
        let key = Key::new(text, token.range.start().into(), token.range.len().into(), kind as u64);
        let Some((key, tables)) = key.zip(self.0.as_mut()) else { return new_token(kind, text, token) };
        match &mut tables.tokens[key.slot()] {
            Some((held, green)) if *held == key => green.clone(),
            slot => slot.insert((key, new_token(kind, text, token))).1.clone(),
        }
    }

    /// The node of this kind around `tokens`, if it is small enough to be shared.
    #[inline(always)]
    pub(super) fn node(&mut self, kind: SyntaxKind, text: &str, tokens: &[Token]) -> Option<GreenNode> {
        let range = tokens.first()?.range.cover(tokens.last()?.range);
        if tokens.len() > MOST_TOKENS || usize::from(range.len()) > LONGEST_TEXT {
            return None;
        }
        let kinds = tokens.iter().fold(kind as u64, |kinds, token| kinds << 8 | token.kind as u64);
        let key = Key::new(text, range.start().into(), range.len().into(), kinds)?;
        if let Some((held, green)) = &self.0.as_ref()?.nodes[key.slot()]
            && *held == key
        {
            return Some(green.clone());
        }
        let green = GreenNode::new(kind.raw(), tokens.iter().map(|token| self.token(text, *token).into()));
        self.0.as_mut()?.nodes[key.slot()] = Some((key, green.clone()));
        Some(green)
    }
}

#[inline(never)]
fn new_token(kind: SyntaxKind, text: &str, token: Token) -> GreenToken {
    GreenToken::new(kind.raw(), &text[token.range])
}

impl Drop for Shared {
    fn drop(&mut self) {
        // A thread that is ending has no place for them, and frees them here.
        _ = TABLES.try_with(|tables| tables.set(self.0.take()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{lex, parse};

    /// Text to follow the tokens under test, as nothing near the end of a file is shared.
    const REST: &str = " # and a comment that fills a key";

    #[test]
    fn a_token_is_shared_if_its_text_fits_in_a_key() {
        for (length, is_shared) in [(LONGEST_TEXT, true), (LONGEST_TEXT + 1, false)] {
            let name = "a".repeat(length);
            let (text, mut shared) = (format!("{name}{REST}"), Shared::of_thread());
            let [first, second] = [lex(&text)[0]; 2].map(|token| shared.token(&text, token));
            assert_eq!((second.text(), std::ptr::eq(&*first, &*second)), (name.as_str(), is_shared));
        }
    }

    #[test]
    fn a_node_is_shared_if_its_text_and_its_kinds_fit_in_a_key() {
        for (unit, most) in [("a", LONGEST_TEXT), (",", MOST_TOKENS)] {
            let shared_text = |count: usize| {
                let text = unit.repeat(count) + REST;
                let node = Shared::of_thread().node(LIST, &text, &lex(&unit.repeat(count)));
                node.map(|node| node.to_string())
            };
            assert_eq!([most, most + 1].map(shared_text), [Some(unit.repeat(most)), None]);
        }
    }

    #[test]
    fn tokens_and_nodes_keep_their_texts_when_they_outnumber_the_slots() {
        for count in [SLOTS / 2, 2 * SLOTS] {
            let text: String = (0..count).map(|number| format!("[a{number}]\n")).collect();
            assert_eq!(parse(&text).green().to_string(), text);
        }
    }
}
