//! The persistent tree that a template is stored in, whose untouched parts outlive an edit.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use rowan::{GreenNode, GreenToken, NodeOrToken};
use syntax::{Diagnostic, Injection, TextRange, TextSize};

use crate::SyntaxKind;
use crate::item::State;

/// A stretch of a template, of about a kilobyte unless it has children. A cheap handle, which is
/// equal to another only if both point to the same piece.
///
/// Its offsets count from its own start, and what it calls its own leaves out what its children hold.
#[derive(Clone, Debug)]
pub struct Piece(Arc<PieceData>);

#[derive(Debug)]
struct PieceData {
    len: TextSize,
    content: Content,
    diagnostics: Vec<Diagnostic>,
    injections: Vec<Injection>,
    summary: Summary,
    brace_neutral: OnceLock<bool>,
}

#[derive(Debug)]
pub(crate) enum Content {
    /// Siblings, under a `Root`.
    Leaf(GreenNode),
    /// Siblings. The rowan tree has no node for them, as where groups end depends on past edits.
    Group(Vec<(TextSize, Piece)>),
    /// A large element or block, whose green node is put together when it is first needed.
    Node(SyntaxKind, Vec<(TextSize, Piece)>, OnceLock<GreenNode>),
}

/// What the steps after the lexer need to know of a piece, to keep it without looking inside.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Summary {
    pub(crate) before: State,
    pub(crate) after: State,
    /// No item in it is unsettled.
    pub(crate) settled: bool,
    /// It is whole nodes, and reading can stop before it and resume after it.
    pub(crate) detachable: bool,
    /// It is only space and EEx comments.
    pub(crate) blank: bool,
    /// The margin of its first node, and the least of its outermost nodes.
    pub(crate) first_margin: Option<u32>,
    pub(crate) least_margin: Option<u32>,
    /// One of its outermost nodes is a slot.
    pub(crate) has_slots: bool,
    /// Whether it stood in SVG or the like, if that decided any warning.
    pub(crate) foreign: Option<bool>,
    /// How deep its elements and blocks nest.
    pub(crate) depth: usize,
    /// How many groups lie between it and its first leaf or node, at most.
    pub(crate) height: usize,
}

impl Piece {
    pub(crate) fn new(
        len: TextSize,
        content: Content,
        diagnostics: Vec<Diagnostic>,
        injections: Vec<Injection>,
        summary: Summary,
    ) -> Piece {
        Piece(Arc::new(PieceData {
            len,
            content,
            diagnostics,
            injections,
            summary,
            brace_neutral: OnceLock::new(),
        }))
    }

    pub fn len(&self) -> TextSize {
        self.0.len
    }

    pub fn is_empty(&self) -> bool {
        self.0.len == TextSize::new(0)
    }

    /// In order, with their offsets. If there are any, they cover the piece.
    pub fn children(&self) -> &[(TextSize, Piece)] {
        match &self.0.content {
            Content::Leaf(_) => &[],
            Content::Group(children) | Content::Node(_, children, _) => children,
        }
    }

    pub fn own_diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }

    /// In order of their starts. That of a large block belongs to the piece that holds the whole block.
    pub fn own_injections(&self) -> &[Injection] {
        &self.0.injections
    }

    /// The text of its comments.
    pub fn own_prose(&self) -> Vec<TextRange> {
        let mut prose = Vec::new();
        if let Content::Leaf(green) = &self.0.content {
            crate::highlight::green_tokens(green, 0.into(), TextRange::up_to(self.len()), &mut |token| {
                if token.kind == SyntaxKind::CommentText {
                    prose.push(token.range);
                }
            });
        }
        prose
    }

    /// Calls `each` with this piece and those below it that touch `range`, and their offsets; parents first.
    pub fn walk<'a>(&'a self, range: TextRange, mut each: impl FnMut(TextSize, &'a Piece)) {
        let mut pending = vec![(TextSize::new(0), self)];
        while let Some((offset, piece)) = pending.pop() {
            each(offset, piece);
            let children = piece.children().iter().rev().map(|(at, child)| (offset + at, child));
            pending.extend(
                children.filter(|(at, child)| TextRange::at(*at, child.len()).intersect(range).is_some()),
            );
        }
    }

    /// The text of a piece that has no children and no diagnostics, and that is a template by itself: whole nodes,
    /// none of which is a slot of the component around it.
    pub fn text_if_self_contained(&self) -> Option<String> {
        let Content::Leaf(green) = self.content() else { return None };
        let Summary { settled, detachable, has_slots, .. } = *self.summary();
        (settled && detachable && !has_slots && self.own_diagnostics().is_empty()).then(|| green.to_string())
    }

    /// For two pieces without children that differ at most in the text of one token: the range of this one that is
    /// replaced, and the length of what takes its place. A long script or comment is such a token.
    pub fn changed_range(&self, new: &Piece) -> Option<(TextRange, TextSize)> {
        let (Content::Leaf(old), Content::Leaf(new)) = (self.content(), new.content()) else { return None };
        let (mut old, mut new, mut offset) = (&**old, &**new, TextSize::default());
        loop {
            if old.kind() != new.kind() || old.children().len() != new.children().len() {
                return None;
            }
            let mut pairs = old.children().zip(new.children());
            let changed = pairs.find(|(old, new)| {
                let is_same = old == new;
                offset += if is_same { old.text_len() } else { 0.into() };
                !is_same
            });
            match changed {
                None => return Some(Default::default()),
                Some(_) if pairs.any(|(old, new)| old != new) => return None,
                Some((NodeOrToken::Node(old_inner), NodeOrToken::Node(new_inner))) => {
                    (old, new) = (old_inner, new_inner)
                }
                Some((NodeOrToken::Token(old), NodeOrToken::Token(new))) if old.kind() == new.kind() => {
                    let (deleted, inserted) = syntax::difference(old.text(), new.text());
                    return Some((deleted + offset, inserted));
                }
                Some(_) => return None,
            }
        }
    }

    pub(crate) fn content(&self) -> &Content {
        &self.0.content
    }

    pub(crate) fn summary(&self) -> &Summary {
        &self.0.summary
    }

    pub(crate) fn is_brace_neutral(&self, measure: impl FnOnce() -> bool) -> bool {
        *self.0.brace_neutral.get_or_init(measure)
    }

    /// Appends the nodes and tokens that this piece gives to its parent in the rowan tree.
    pub(crate) fn push_green(&self, out: &mut Vec<NodeOrToken<GreenNode, GreenToken>>) {
        syntax::with_stack(|| match &self.0.content {
            Content::Leaf(green) => out.extend(green.children().map(|child| child.to_owned())),
            Content::Group(children) => children.iter().for_each(|(_, child)| child.push_green(out)),
            Content::Node(kind, children, green) => {
                let green = green.get_or_init(|| {
                    let mut inside = Vec::new();
                    children.iter().for_each(|(_, child)| child.push_green(&mut inside));
                    GreenNode::new((*kind).into(), inside)
                });
                out.push(green.clone().into());
            }
        });
    }
}

impl PartialEq for Piece {
    fn eq(&self, other: &Piece) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Piece {}

impl Hash for Piece {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}
