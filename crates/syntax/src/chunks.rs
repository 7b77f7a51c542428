//! Stores the children of a long list or block in chunks, so that an edit copies and compares only a few of them.
//!
//! [`Element`](crate::Element) hides the chunks. They are cut by position alone, so an edited tree equals a fresh one.

use std::ops::Range;

use rowan::{GreenNode, GreenNodeData, NodeOrToken};

use crate::SyntaxKind::{self, *};
use crate::green::Green;
use crate::parser::tree::Element as Owned;

/// How many children each chunk but the last has. Copying them takes about as long as lexing a line.
pub(crate) const CHUNK: usize = 32;
/// A node with fewer children is copied faster than its edited rows are parsed.
pub(crate) const FEWEST_CHUNKED: usize = 4 * CHUNK;

/// This bit of a node's raw kind says that its children are chunks.
const HAS_CHUNKS: u16 = 1 << 8;
/// This bit of a chunk's raw kind says that it holds only [plain](is_plain) children.
const IS_PLAIN: u16 = 1 << 9;

/// Whether the children of such a node may be many rows.
pub(crate) fn may_have_rows(kind: SyntaxKind) -> bool {
    matches!(kind, DO_BLOCK | LAMBDA | CLAUSE | ARGS | KEYWORDS | LIST | TUPLE | BITSTRING | MAP | MAP_UPDATE)
}

/// Whether a child is a separator, or a row that has no bearing on the others. A match may bind what another row uses,
/// and a directive may give that a meaning.
pub(crate) fn is_plain(child: Green<'_>) -> bool {
    let first_word = || Some(child.into_node()?.children().next()?.into_token()?.text());
    match SyntaxKind::of(child.kind()) {
        WHITESPACE | COMMA => true,
        BINARY => false,
        CALL => !matches!(first_word(), Some("alias" | "import" | "require" | "use")),
        kind => kind.is_expression(),
    }
}

/// Makes a node, with chunks if it is long.
#[inline]
pub(crate) fn node(kind: SyntaxKind, children: impl ExactSizeIterator<Item = Owned>) -> GreenNode {
    if children.len() < FEWEST_CHUNKED || !may_have_rows(kind) {
        return GreenNode::new(kind.raw(), children);
    }
    chunked_node(kind, children.collect())
}

#[cold]
fn chunked_node(kind: SyntaxKind, children: Vec<Owned>) -> GreenNode {
    let count = children.len().div_ceil(CHUNK);
    let mut children = children.into_iter();
    let chunks = (0..count).map(|_| chunk(children.by_ref().take(CHUNK).collect()));
    GreenNode::new(rowan::SyntaxKind(kind.raw().0 | HAS_CHUNKS), chunks)
}

fn chunk(children: Vec<Owned>) -> Owned {
    let is_plain = |child: &Owned| match child {
        NodeOrToken::Node(node) => is_plain(NodeOrToken::Node(node)),
        NodeOrToken::Token(token) => is_plain(NodeOrToken::Token(token)),
    };
    let flag = if children.iter().all(is_plain) { IS_PLAIN } else { 0 };
    GreenNode::new(rowan::SyntaxKind(GROUP.raw().0 | flag), children).into()
}

#[inline]
pub(crate) fn has_chunks(node: &GreenNodeData) -> bool {
    node.kind().0 & HAS_CHUNKS != 0
}

/// The chunk that holds the child at `index`. None if the node has no chunks.
#[inline]
pub(crate) fn chunk_at(node: &GreenNodeData, index: usize) -> Option<&GreenNodeData> {
    has_chunks(node).then(|| node.children().nth(index / CHUNK)?.into_node())?
}

/// For each chunk, whether all its children are plain. Empty if the node has no chunks.
pub(crate) fn plain_chunks(node: &GreenNodeData) -> Vec<bool> {
    let chunks = node.children().take_while(|_| has_chunks(node));
    chunks.map(|chunk| chunk.kind().0 & IS_PLAIN != 0).collect()
}

#[inline(always)]
pub(crate) fn child_count(node: &GreenNodeData) -> usize {
    if has_chunks(node) { count_in_chunks(node) } else { node.children().len() }
}

#[cold]
fn count_in_chunks(node: &GreenNodeData) -> usize {
    let last = node.children().next_back().and_then(NodeOrToken::into_node);
    (node.children().len() - 1) * CHUNK + last.map_or(0, |chunk| chunk.children().len())
}

fn child(node: &GreenNodeData, index: usize) -> Option<Green<'_>> {
    if has_chunks(node) { child_in_chunks(node, index) } else { node.children().nth(index) }
}

/// It is rare, and so is kept out of the loops that walk a tree.
#[cold]
#[inline(never)]
pub(crate) fn child_in_chunks(node: &GreenNodeData, index: usize) -> Option<Green<'_>> {
    chunk_at(node, index)?.children().nth(index % CHUNK)
}

/// `parent` with `new` in the place of the children at `replaced`. If they are as many, the other chunks are shared.
pub(crate) fn splice(parent: &GreenNodeData, replaced: Range<usize>, new: Vec<Owned>) -> GreenNode {
    let count = child_count(parent);
    let owned = |indices: Range<usize>| indices.filter_map(|index| Some(child(parent, index)?.to_owned()));
    if !has_chunks(parent) || replaced.len() != new.len() {
        let all: Vec<_> = owned(0..replaced.start).chain(new).chain(owned(replaced.end..count)).collect();
        return node(SyntaxKind::of(parent.kind()), all.into_iter());
    }
    let touched = replaced.start / CHUNK..replaced.end.div_ceil(CHUNK);
    let before = owned(touched.start * CHUNK..replaced.start);
    let mut children = before.chain(new).chain(owned(replaced.end..count.min(touched.end * CHUNK)));
    let chunks = parent.children().enumerate().map(|(index, old)| match touched.contains(&index) {
        true => chunk(children.by_ref().take(CHUNK).collect()),
        false => old.to_owned(),
    });
    GreenNode::new(parent.kind(), chunks)
}

/// `parent` with another child at `index`.
pub(crate) fn replace_child(parent: &GreenNodeData, index: usize, new: Owned) -> GreenNode {
    if has_chunks(parent) {
        splice(parent, index..index + 1, vec![new])
    } else {
        parent.replace_child(index, new)
    }
}
