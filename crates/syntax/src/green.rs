//! A position in a green tree: what a red node offers for walking down, without its allocations.

use std::fmt::Write;

use rowan::{GreenNodeData, GreenTokenData, NodeOrToken};
use text_size::{TextRange, TextSize};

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
        Element { green: NodeOrToken::Node(node), start, kind: SyntaxKind::of(node.kind()) }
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
        self.descendants().for_each(|part| text.push_str(part.text()));
        text
    }

    /// Every child, trivia included.
    #[inline]
    pub fn children(self) -> Children<'a> {
        Children { inner: self.node().map(GreenNodeData::children), range: self.range() }
    }

    /// The children that are not trivia.
    #[inline]
    pub fn code(self) -> impl DoubleEndedIterator<Item = Element<'a>> + Clone {
        self.children().filter(|child| !child.kind.is_trivia())
    }

    /// The first child of this kind.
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
        std::iter::successors(Some(self).filter(covers), |parent| parent.children().find(covers)).collect()
    }
}

/// Two elements of one tree are equal if they are the same place in it.
impl PartialEq for Element<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.range() == other.range()
    }
}

#[derive(Clone, Debug)]
pub struct Children<'a> {
    inner: Option<rowan::Children<'a>>,
    /// What the remaining children cover.
    range: TextRange,
}

impl<'a> Children<'a> {
    /// What the remaining children cover.
    pub fn range(&self) -> TextRange {
        self.range
    }

    /// Drops the children at either end that `old` and `new` have in common, and says how many came first.
    pub(crate) fn drop_shared_ends(old: &mut Children<'a>, new: &mut Children<'a>) -> usize {
        let (Some(olds), Some(news)) = (&mut old.inner, &mut new.inner) else { return 0 };
        let (mut leading, mut leading_len) = (0, TextSize::default());
        for (child, _) in olds.clone().zip(news.clone()).take_while(are_equal) {
            leading += 1;
            leading_len += child.text_len();
        }
        if leading > 0 {
            olds.nth(leading - 1);
            news.nth(leading - 1);
        }
        let trailing = olds.clone().rev().zip(news.clone().rev()).take_while(are_equal).count();
        for (children, range) in [(olds, &mut old.range), (news, &mut new.range)] {
            if trailing > 0 {
                children.nth_back(trailing - 1);
            }
            let len = children.clone().map(|child| child.text_len()).sum();
            *range = TextRange::at(range.start() + leading_len, len);
        }
        leading
    }
}

type Green<'a> = NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>;

/// Shared children are told by their address, without a look at them.
#[inline]
fn are_equal(pair: &(Green<'_>, Green<'_>)) -> bool {
    match *pair {
        (NodeOrToken::Node(old), NodeOrToken::Node(new)) => std::ptr::eq(old, new) || old == new,
        (NodeOrToken::Token(old), NodeOrToken::Token(new)) => std::ptr::eq(old, new) || old == new,
        _ => false,
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Element<'a>;

    #[inline]
    fn next(&mut self) -> Option<Element<'a>> {
        let green = self.inner.as_mut()?.next()?;
        let start = self.range.start();
        self.range = TextRange::new(start + green.text_len(), self.range.end());
        Some(Element { green, start, kind: SyntaxKind::of(green.kind()) })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.inner.as_ref().map_or((0, Some(0)), Iterator::size_hint)
    }
}

impl ExactSizeIterator for Children<'_> {}

impl DoubleEndedIterator for Children<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let green = self.inner.as_mut()?.next_back()?;
        self.range = TextRange::new(self.range.start(), self.range.end() - green.text_len());
        Some(Element { green, start: self.range.end(), kind: SyntaxKind::of(green.kind()) })
    }
}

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
