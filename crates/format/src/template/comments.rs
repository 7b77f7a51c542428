//! Gathers the pieces of each HTML comment into one node.
//!
//! LiveView has no token for a comment. It marks the run of text in which one starts or ends, and EEx tags cut a
//! comment into several such runs.

use heex::SyntaxKind;
use syntax::TextRange;

use super::nodes::{Node, SPACES, Text};
use super::tree::View;
use crate::error::{Error, ErrorKind};

/// The comment delimiters that a run of text holds.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Delimiters {
    #[default]
    None,
    /// One `<!--` that is not closed in this run.
    Opener,
    /// It first closes a comment of an earlier run.
    Closer,
    /// One or more whole comments.
    Pairs,
    /// Whole comments and then a `<!--`. LiveView lays that out as plain text.
    PairsAndOpener,
}

impl Delimiters {
    /// Those of a run that goes on with `piece`.
    pub(super) fn then(self, piece: View<'_>) -> Delimiters {
        let opens = piece.child(SyntaxKind::CommentOpen).is_some();
        let closes = piece.child(SyntaxKind::CommentClose).is_some();
        match self {
            Delimiters::None if opens && closes => Delimiters::Pairs,
            Delimiters::None if opens => Delimiters::Opener,
            Delimiters::None if closes => Delimiters::Closer,
            Delimiters::Pairs if opens && !closes => Delimiters::PairsAndOpener,
            _ => self,
        }
    }
}

/// A list of sibling nodes in the making.
#[derive(Default)]
pub(super) struct Siblings<'a> {
    nodes: Vec<Node<'a>>,
    open_comment: Option<OpenComment>,
}

struct OpenComment {
    /// The index of its first node.
    first: usize,
    range: TextRange,
}

impl<'a> Siblings<'a> {
    pub(super) fn push(&mut self, node: Node<'a>) {
        self.nodes.push(node);
    }

    /// Adds the run of text at `range`.
    pub(super) fn push_text(&mut self, text: &'a str, range: TextRange, delimiters: Delimiters) {
        match (delimiters, &self.open_comment) {
            (Delimiters::Pairs, None) => self.push_whole_comment(text),
            (Delimiters::Opener, None) => {
                self.open_comment = Some(OpenComment { first: self.nodes.len(), range });
                self.push(Node::Text(Text { trailing_newlines: 0, ..Text::new(text.trim_start()) }));
            }
            (Delimiters::Closer, Some(open)) => {
                let mut pieces = self.nodes.split_off(open.first);
                pieces.push(Node::Text(Text::new(text.trim_end())));
                self.open_comment = None;
                self.push(Node::Comment(pieces));
            }
            _ => self.push(Node::Text(Text::new(text))),
        }
    }

    fn push_whole_comment(&mut self, text: &'a str) {
        let before = &text[..text.len() - text.trim_start_matches(SPACES).len()];
        let after = &text[text.trim_end_matches(SPACES).len()..];
        self.push_if_it_has_an_empty_line(before);
        self.push(Node::Comment(vec![Node::Text(Text::new(text.trim()))]));
        self.push_if_it_has_an_empty_line(after);
    }

    fn push_if_it_has_an_empty_line(&mut self, space: &'a str) {
        let space = Text::new(space);
        if space.leading_newlines > 1 {
            self.push(Node::Text(space));
        }
    }

    pub(super) fn finish(self) -> Result<Vec<Node<'a>>, Error> {
        let Some(open) = self.open_comment else { return Ok(self.nodes) };
        let message = "this HTML comment starts and ends in different EEx blocks, which LiveView cannot format; \
                       put its `<!--` and `-->` in the same block";
        Err(Error::new(ErrorKind::Unsupported, open.range, message))
    }
}
