//! A template as the layout rules see it.

use std::borrow::Cow;

use syntax::TextRange;

use super::tree::{Attribute, Code};

pub(super) enum Node<'a> {
    Text(Text<'a>),
    /// An HTML comment with its EEx tags. The text on both sides, up to the next tag, counts as part of it.
    Comment(Vec<Node<'a>>),
    /// `<%!-- … --%>`, with its delimiters.
    EexComment(&'a str),
    /// `{…}`.
    Curly(Code<'a>),
    /// An EEx tag that is no part of a block.
    Eex {
        marker: &'a str,
        code: Code<'a>,
    },
    Block(Block<'a>),
    /// A void tag or a self-closing one.
    LoneTag(Tag<'a>),
    Element(Tag<'a>, Content<'a>),
}

pub(super) struct Tag<'a> {
    pub(super) name: &'a str,
    pub(super) range: TextRange,
    pub(super) attributes: Vec<Attribute<'a>>,
    /// No two attributes start on the same line, so the author wants one on each.
    pub(super) has_attributes_on_own_lines: bool,
}

/// What stands between the two tags of an element.
pub(super) enum Content<'a> {
    Nodes(Vec<Node<'a>>),
    /// It is printed as it was written, as other white space could show on the page.
    Verbatim(&'a str),
}

/// `<%= if … do %> … <% end %>`.
pub(super) struct Block<'a> {
    pub(super) marker: &'a str,
    pub(super) head: &'a str,
    pub(super) sections: Vec<Section<'a>>,
}

/// One body of a block, and the code of the tag that ends it.
pub(super) struct Section<'a> {
    pub(super) body: Vec<Node<'a>>,
    pub(super) ending: Cow<'a, str>,
}

impl Section<'_> {
    /// Whether the tag that ends it is the head of a clause.
    pub(super) fn ends_in_arrow(&self) -> bool {
        self.ending.ends_with("->")
    }
}

pub(super) struct Text<'a> {
    pub(super) text: Cow<'a, str>,
    /// The line breaks in the white space at its start and at its end, as it was written.
    pub(super) leading_newlines: usize,
    pub(super) trailing_newlines: usize,
    /// It is printed as it is, and not line by line.
    pub(super) is_verbatim: bool,
}

/// The white space that separates words in HTML.
pub(super) const SPACES: [char; 4] = [' ', '\t', '\n', '\r'];

impl<'a> Text<'a> {
    pub(super) fn new(text: &'a str) -> Text<'a> {
        Text {
            text: text.into(),
            leading_newlines: count_newlines(text.bytes()),
            trailing_newlines: count_newlines(text.bytes().rev()),
            is_verbatim: false,
        }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.text.trim_start().is_empty()
    }
}

/// Counts the line feeds before the first other character than a space or a tab. LiveView stops at a carriage return.
fn count_newlines(bytes: impl Iterator<Item = u8>) -> usize {
    bytes.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n')).filter(|byte| *byte == b'\n').count()
}

impl Node<'_> {
    pub(super) fn is_blank(&self) -> bool {
        matches!(self, Node::Text(text) if text.is_blank())
    }
}
