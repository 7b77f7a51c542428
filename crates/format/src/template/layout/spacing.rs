//! What goes between two siblings, and what becomes of the white space at the ends of an element's content.

use crate::doc::{Doc, Docs};
use crate::template::nodes::{Content, Node, SPACES, Text};

/// How a node sits among its siblings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Inline,
    /// It makes its siblings take a line each, unless they touch it.
    Block,
    /// White space that holds a line break.
    LineBreak {
        has_empty_line: bool,
    },
}

/// What the rules for a gap need to know of the node on one side.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub(super) edges: Edges,
    pub(super) flow: Flow,
    /// It prints nothing.
    pub(super) is_empty: bool,
}

/// The kind of a node, and whether it has white space at its ends.
#[derive(Clone, Copy)]
pub(super) struct Edges {
    kind: Kind,
    starts_with_space: bool,
    ends_with_space: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Text,
    VerbatimText,
    Element,
    VerbatimElement,
    LoneTag,
    Expression,
    Other,
}

impl Edges {
    pub(super) fn of(node: &Node<'_>) -> Edges {
        let kind = match node {
            Node::Text(Text { text, is_verbatim, .. }) => {
                return Edges {
                    kind: if *is_verbatim { Kind::VerbatimText } else { Kind::Text },
                    starts_with_space: text.starts_with(SPACES),
                    ends_with_space: text.ends_with(SPACES),
                };
            }
            Node::Element(_, Content::Nodes(_)) => Kind::Element,
            Node::Element(_, Content::Verbatim(_)) => Kind::VerbatimElement,
            Node::LoneTag(_) => Kind::LoneTag,
            Node::Curly(_) | Node::Eex { .. } => Kind::Expression,
            Node::Comment(_) | Node::EexComment(_) | Node::Block(_) => Kind::Other,
        };
        Edges { kind, starts_with_space: false, ends_with_space: false }
    }
}

impl Kind {
    fn is_text(self) -> bool {
        matches!(self, Kind::Text | Kind::VerbatimText)
    }

    fn is_tag(self) -> bool {
        matches!(self, Kind::Element | Kind::VerbatimElement | Kind::LoneTag)
    }

    /// Whether a line never breaks next to it.
    fn holds_on_to_neighbours(self) -> bool {
        matches!(self, Kind::VerbatimElement | Kind::Expression)
    }
}

/// The gap between two siblings.
pub(super) fn between(previous: Neighbour, next: Neighbour, docs: &mut Docs) -> Doc {
    let (left, right) = (previous.edges.kind, next.edges.kind);
    let has_space = previous.edges.ends_with_space || next.edges.starts_with_space;
    match (previous.flow, next.flow) {
        (_, Flow::LineBreak { has_empty_line: true }) => Doc::LINE_AT_MARGIN,
        (_, Flow::LineBreak { has_empty_line: false }) => Doc::EMPTY,
        (Flow::LineBreak { .. }, Flow::Inline) => Doc::LINE,
        (Flow::Inline, Flow::Inline) if next.is_empty => Doc::EMPTY,
        (Flow::Inline, Flow::Inline) if left.holds_on_to_neighbours() || right.holds_on_to_neighbours() => {
            let text_has_its_space = left == Kind::VerbatimText || right == Kind::VerbatimText;
            if has_space && !text_has_its_space { docs.bytes(" ") } else { Doc::EMPTY }
        }
        (Flow::Inline, Flow::Inline) if left == Kind::Element && !right.is_tag() => Doc::BREAK,
        (Flow::Inline, Flow::Inline) if has_space && left != Kind::VerbatimText => Doc::FLEX_BREAK,
        (Flow::Inline, Flow::Inline) => Doc::EMPTY,
        // One of the two is a block. A break where it touches text or another tag could show as a space.
        _ if !has_space && (left.is_text() || right.is_text() || left.is_tag() && right.is_tag()) => {
            Doc::EMPTY
        }
        _ => Doc::SOFT_BREAK,
    }
}

/// Whether white space at the ends of some content shows on the page.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Display {
    Inline,
    Block,
}

/// Drops a blank text at each end of `nodes`. In an inline element, one space is kept beside words.
///
/// Gives whether the content is to stay on lines of its own, as it started or ended with a line break.
pub(super) fn trim_ends(nodes: &mut Vec<Node<'_>>, display: Display) -> bool {
    let mut has_line_break = false;
    if let Some(Node::Text(first)) = nodes.first_mut() {
        has_line_break |= first.leading_newlines > 0;
        if first.is_blank() {
            nodes.remove(0);
        } else if display == Display::Inline
            && first.leading_newlines == 0
            && first.text.starts_with([' ', '\t'])
        {
            first.text = format!(" {}", first.text.trim_start()).into();
            first.is_verbatim = true;
        }
    }
    if let Some(Node::Text(last)) = nodes.last_mut() {
        has_line_break |= last.trailing_newlines > 0;
        if last.is_blank() {
            nodes.pop();
        } else if display == Display::Inline
            && last.trailing_newlines == 0
            && last.text.ends_with([' ', '\t'])
        {
            last.text = format!("{} ", last.text.trim_end()).into();
            last.is_verbatim = true;
        }
    }
    has_line_break && !nodes.is_empty()
}
