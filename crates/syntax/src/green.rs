//! A position in a green tree: what a red node offers for walking down, without its allocations.

use std::fmt::Write;

use rowan::{GreenNodeData, GreenTokenData, NodeOrToken};
use text_size::{TextRange, TextSize};

use crate::Children;
use crate::SyntaxKind::{self, *};

/// A node or a token, with its offset.
#[derive(Clone, Copy, Debug)]
pub struct Element<'a> {
    green: Green<'a>,
    start: TextSize,
    kind: SyntaxKind,
}

impl<'a> Element<'a> {
    /// A node that starts at offset 0.
    pub fn root(node: &'a GreenNodeData) -> Element<'a> {
        Element::at(node, 0.into())
    }

    pub fn at(node: &'a GreenNodeData, start: TextSize) -> Element<'a> {
        Element::new(NodeOrToken::Node(node), start)
    }

    #[inline]
    pub(crate) fn new(green: Green<'a>, start: TextSize) -> Element<'a> {
        Element { green, start, kind: SyntaxKind::of(green.kind()) }
    }

    #[inline]
    pub(crate) fn green(self) -> Green<'a> {
        self.green
    }

    #[inline]
    pub fn kind(self) -> SyntaxKind {
        self.kind
    }

    #[inline]
    pub fn range(self) -> TextRange {
        TextRange::at(self.start, self.green.text_len())
    }

    #[inline]
    pub fn node(self) -> Option<&'a GreenNodeData> {
        self.green.into_node()
    }

    /// A handle of its own to the same node or token.
    pub(crate) fn to_green(self) -> crate::parser::tree::Element {
        self.green.to_owned()
    }

    /// A token's text. Empty for a node.
    #[inline]
    pub fn text(self) -> &'a str {
        self.green.into_token().map_or("", GreenTokenData::text)
    }

    /// The whole text, also of a node.
    pub fn source(self) -> String {
        let mut text = String::with_capacity(self.range().len().into());
        let mut open = Vec::from_iter(self.node().map(GreenNodeData::children));
        text.push_str(self.text());
        while let Some(children) = open.last_mut() {
            match children.next() {
                Some(NodeOrToken::Token(token)) => text.push_str(token.text()),
                Some(NodeOrToken::Node(node)) => open.push(node.children()),
                None => _ = open.pop(),
            }
        }
        text
    }

    /// Every child, trivia included.
    #[inline]
    pub fn children(self) -> Children<'a> {
        Children::of(self)
    }

    /// At least the children that touch `range`. Of a long list or block, most others are left out.
    #[inline]
    pub fn children_near(self, range: TextRange) -> Children<'a> {
        self.children().near(range)
    }

    /// The children that are not trivia.
    #[inline]
    pub fn code(self) -> impl DoubleEndedIterator<Item = Element<'a>> + Clone {
        self.children().filter(|child| !child.kind.is_trivia())
    }

    /// As [`Element::code`], for a node that never has chunks. The typed views read such nodes at every step of a walk.
    #[inline(always)]
    pub(crate) fn parts(self) -> Parts<'a> {
        debug_assert!(!crate::chunks::may_have_rows(self.kind));
        Parts { rest: self.node().map(GreenNodeData::children), start: self.start }
    }

    /// The first child of this kind.
    #[inline]
    pub fn child(self, kind: SyntaxKind) -> Option<Element<'a>> {
        self.children().find(|child| child.kind == kind)
    }

    /// The children that are not trivia, with items and groups dissolved.
    pub fn flat_code(self) -> impl Iterator<Item = Element<'a>> {
        let (mut current, mut outer) = (self.children(), Vec::new());
        std::iter::from_fn(move || {
            loop {
                match current.next() {
                    Some(child) if matches!(child.kind, ITEM | GROUP) => {
                        outer.push(std::mem::replace(&mut current, child.children()))
                    }
                    Some(child) if child.kind.is_trivia() => {}
                    Some(child) => return Some(child),
                    None => current = outer.pop()?,
                }
            }
        })
    }

    /// This element and all inside it, in order.
    pub fn descendants(self) -> impl Iterator<Item = Element<'a>> {
        let mut open: Vec<Children<'a>> = Vec::new();
        std::iter::successors(Some(self), move |last| {
            if last.node().is_some() {
                open.push(last.children());
            }
            loop {
                match open.last_mut()?.next() {
                    Some(next) => return Some(next),
                    None => open.pop(),
                };
            }
        })
    }

    /// The elements that cover the byte at `offset`, from this one down to a token. Empty if the byte is outside.
    pub fn path_to(self, offset: TextSize) -> Vec<Element<'a>> {
        let covers = |element: &Element<'a>| element.range().contains(offset);
        std::iter::successors(Some(self).filter(covers), |parent| {
            parent.children_near(TextRange::empty(offset)).find(covers)
        })
        .collect()
    }
}

/// The children of a node without chunks that are not trivia.
pub(crate) struct Parts<'a> {
    rest: Option<rowan::Children<'a>>,
    start: TextSize,
}

impl<'a> Iterator for Parts<'a> {
    type Item = Element<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Element<'a>> {
        loop {
            let part = Element::new(self.rest.as_mut()?.next()?, self.start);
            self.start += part.green.text_len();
            if !part.kind.is_trivia() {
                return Some(part);
            }
        }
    }
}

/// Two elements of one tree are equal if they are the same place in it.
impl PartialEq for Element<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.range() == other.range()
    }
}

pub(crate) type Green<'a> = NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>;

/// A tree as indented text, one element to a line.
pub fn dump(root: Element<'_>) -> String {
    let mut out = format!("{:?}@{:?}\n", root.kind, root.range());
    let mut open = vec![root.children()];
    while let Some(children) = open.last_mut() {
        let Some(child) = children.next() else {
            open.pop();
            continue;
        };
        out.push_str(&"  ".repeat(open.len()));
        _ = write!(out, "{:?}@{:?}", child.kind, child.range());
        match child.node() {
            Some(_) => open.push(child.children()),
            None => _ = write!(out, " {:?}", child.text()),
        }
        out.push('\n');
    }
    out
}
