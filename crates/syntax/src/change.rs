//! Finds where two versions of a tree differ, so that what was made of the first can be kept for the rest.
//!
//! Reparsing shares untouched nodes, so nearly all of the comparing is of addresses.

use rowan::{GreenNode, GreenNodeData, GreenToken};
use text_size::{TextRange, TextSize};

use crate::SyntaxKind::*;
use crate::parser::tree::Element as Owned;
use crate::{Children, Element, Item, chunks};

/// A node with fewer children is analysed as fast as its untouched rows are found.
pub const WIDE_NODE: usize = 64;
/// Texts are compared in blocks of this many bytes, for which the processor has vector instructions.
const BLOCK: usize = 512;

/// A node in two versions, and the stretch of its children in which they differ.
#[derive(Clone, Debug)]
pub struct Change<'a> {
    pub old: Element<'a>,
    pub new: Element<'a>,
    pub removed: Children<'a>,
    pub added: Children<'a>,
}

impl<'a> Change<'a> {
    /// The change of the root, and of each node further in for as long as one node holds all that differs.
    pub fn path(old: &'a GreenNodeData, new: &'a GreenNodeData) -> Vec<Change<'a>> {
        let root = Change::of(Element::root(old), Element::root(new));
        let inward = |outer: &Change<'a>| {
            let (old, new) = outer.only_child()?;
            old.node().is_some().then(|| Change::of(old, new))
        };
        std::iter::successors(Some(root), inward).collect()
    }

    /// The same path, down to the widest node whose rows hold the change. None if no such node is wide.
    pub fn path_to_rows(old: &'a Item, new: &'a Item) -> Option<Vec<Change<'a>>> {
        let mut path = Change::path(old.green(), new.green());
        let outside_literals = path.iter().take_while(|change| !change.new.kind().is_literal());
        let among_rows = outside_literals.enumerate().filter(|(_, change)| change.is_among_rows());
        let (depth, width) = among_rows
            .map(|(depth, change)| (depth, change.new.children().len()))
            .max_by_key(|(_, width)| *width)?;
        path.truncate(depth + 1);
        (width >= WIDE_NODE).then_some(path)
    }

    fn of(old: Element<'a>, new: Element<'a>) -> Change<'a> {
        let (mut removed, mut added) = (old.children(), new.children());
        Children::drop_shared_ends(&mut removed, &mut added);
        Change { old, new, removed, added }
    }

    /// The two versions of the one child that differs, if its kind is the same.
    pub fn only_child(&self) -> Option<(Element<'a>, Element<'a>)> {
        let (old, new) = (self.removed.clone().next()?, self.added.clone().next()?);
        (self.removed.len() == 1 && self.added.len() == 1 && old.kind() == new.kind()).then_some((old, new))
    }

    /// Whether the children are rows: elements, statements or clauses, none of which decides what form the code
    /// around it is, or what part a sibling plays.
    pub fn is_among_rows(&self) -> bool {
        match self.new.kind() {
            SOURCE_FILE | ITEM | GROUP | DO_BLOCK | LAMBDA | CLAUSE => true,
            LIST | TUPLE | BITSTRING | MAP | MAP_UPDATE => true,
            // A `do:` gives the call around it a body.
            KEYWORDS => !self.rows().filter_map(|pair| pair.children().next()?.name()).any(|key| key == "do"),
            _ => false,
        }
    }

    /// The children that were removed, then those that were added.
    pub fn rows(&self) -> impl Iterator<Item = Element<'a>> + use<'a> {
        self.removed.clone().chain(self.added.clone())
    }

    /// The old and the new statement of `path`, without the untouched rows of its last node. The first and the last row
    /// stay, as do the matches and the directives, which may bear on the changed rows.
    pub fn excerpts(path: &[Change<'a>]) -> Option<[Excerpt; 2]> {
        let (innermost, outer) = path.split_last()?;
        let first = innermost.new.children().find(|child| child.is_expression());
        let last = innermost.new.children().rfind(|child| child.is_expression());
        let is_kept = |child: Element<'a>| {
            child.kind() != COMMENT && !chunks::is_plain(child.green())
                || [first, last].contains(&Some(child))
        };
        // A line break keeps the words of two rows apart.
        let gap = Owned::from(GreenToken::new(WHITESPACE.raw(), "\n"));
        let (mut before, mut after) = (Vec::new(), Vec::new());
        let changed = innermost.added.next_index()..innermost.added.next_index() + innermost.added.len();
        for (index, child) in Children::around_landmarks(innermost.new, innermost.added.range()) {
            if index < changed.start && is_kept(child) {
                before.extend([child.to_green(), gap.clone()]);
            } else if index >= changed.end && is_kept(child) {
                after.extend([gap.clone(), child.to_green()]);
            }
        }
        let start = innermost.new.range().start() + before.iter().map(Owned::text_len).sum::<TextSize>();

        let excerpt = |rows: &Children<'a>| {
            let own = rows.clone().map(Element::to_green);
            let children: Vec<_> = before.iter().cloned().chain(own).chain(after.iter().cloned()).collect();
            let node = GreenNode::new(innermost.new.kind().raw(), children);
            let root = outer.iter().rev().try_fold(node, |inner, parent| {
                Some(chunks::replace_child(parent.new.node()?, parent.added.next_index(), inner.into()))
            })?;
            let rows_in_excerpt = TextRange::at(start, rows.range().len());
            Some(Excerpt { item: Item::of_tree(root), rows_in_excerpt, rows_in_whole: rows.range() })
        };
        Some([excerpt(&innermost.removed)?, excerpt(&innermost.added)?])
    }
}

/// One version of a statement, without most of the rows that an edit left alone. It is for analysis, and its text is
/// not valid code.
pub struct Excerpt {
    pub item: Item,
    /// Where the changed rows stand in `item`, and in the whole statement.
    pub rows_in_excerpt: TextRange,
    pub rows_in_whole: TextRange,
}

/// The one replacement that turns `old` into `new`: the range of `old`, and the length of what takes its place.
pub fn difference(old: &str, new: &str) -> (TextRange, TextSize) {
    let (a, b) = (old.as_bytes(), new.as_bytes());
    let blocks = a.chunks_exact(BLOCK).zip(b.chunks_exact(BLOCK)).take_while(|(a, b)| a == b).count() * BLOCK;
    let prefix = blocks + a[blocks..].iter().zip(&b[blocks..]).take_while(|(a, b)| a == b).count();
    let prefix = old.floor_char_boundary(prefix);
    let (a, b) = (&a[prefix..], &b[prefix..]);
    let blocks =
        a.rchunks_exact(BLOCK).zip(b.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b).count() * BLOCK;
    let suffix = blocks
        + a.iter().rev().skip(blocks).zip(b.iter().rev().skip(blocks)).take_while(|(a, b)| a == b).count();
    let old_end = old.ceil_char_boundary(old.len() - suffix);
    (crate::span(prefix, old_end), TextSize::new((new.len() - (old.len() - old_end) - prefix) as u32))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{parse, span};

    #[test]
    fn a_difference_may_lie_on_either_side_of_the_end_of_a_block() {
        let lengths = [0, BLOCK - 1, BLOCK, BLOCK + 1];
        for (before, after) in lengths.into_iter().flat_map(|before| lengths.map(|after| (before, after))) {
            let around = |middle: &str| format!("{}{middle}{}", "a".repeat(before), "z".repeat(after));
            // The two letters have the same first byte.
            assert_eq!(difference(&around("é"), &around("è!")), (span(before, before + 2), 3.into()));
        }
    }

    #[test]
    fn only_a_wide_node_is_compared_by_rows() {
        let has_rows = |children: usize| {
            // The brackets, the first element and a trailing comma are children too.
            let rest = ",0".repeat((children - 3) / 2) + &",".repeat((children - 3) % 2);
            let [old, new] = ["a", "b"].map(|first| parse(&format!("[{first}{rest}]")));
            Change::path_to_rows(&old.root().children()[0].1, &new.root().children()[0].1).is_some()
        };
        assert_eq!([WIDE_NODE - 1, WIDE_NODE].map(has_rows), [false, true]);
    }
}
