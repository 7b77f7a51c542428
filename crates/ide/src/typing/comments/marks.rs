//! Writes and removes the marks of one kind of comment. Offsets count in the file.
//!
//! Each is the other's inverse. Comments that have a closing mark do not nest, so that mark gets a backslash
//! before its last character where it stands inside a new comment, and loses it again.

use std::ops::Range;

use syntax::{TextEdit, span};

/// What opens a comment, and what closes it if the end of the line does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Marks {
    pub(super) open: &'static str,
    pub(super) close: Option<&'static str>,
}

pub(super) const ELIXIR: Marks = Marks { open: "#", close: None };
pub(super) const SCRIPT: Marks = Marks { open: "//", close: None };
pub(super) const STYLE: Marks = Marks { open: "/*", close: Some("*/") };
pub(super) const TEMPLATE: Marks = Marks { open: "<%!--", close: Some("--%>") };
pub(super) const OLD_TEMPLATE: Marks = Marks { open: "<%#", close: Some("%>") };
pub(super) const HTML: Marks = Marks { open: "<!--", close: Some("-->") };

fn insert(at: usize, text: impl Into<String>) -> TextEdit {
    TextEdit::replace(span(at, at), text)
}

impl Marks {
    /// Whether `text` is exactly one comment.
    pub(super) fn encloses(self, text: &str) -> bool {
        let Some(rest) = text.strip_prefix(self.open) else { return false };
        match self.close {
            Some(close) => rest.strip_suffix(close).is_some_and(|inside| !inside.contains(close)),
            // In a heredoc, a line may start with an interpolation.
            None => !(self == ELIXIR && rest.starts_with('{')),
        }
    }

    /// Makes a comment of `content`.
    pub(super) fn add(self, text: &str, content: Range<usize>) -> Vec<TextEdit> {
        let mut edits = vec![insert(content.start, format!("{} ", self.open))];
        if let Some(close) = self.close {
            edits.extend(last_characters(text, content.clone(), close).map(|at| insert(at, "\\")));
            edits.push(insert(content.end, format!(" {close}")));
        }
        edits
    }

    /// Removes the marks of a comment, each with one space.
    pub(super) fn remove(self, text: &str, comment: Range<usize>) -> Vec<TextEdit> {
        let mut inside = comment.start + self.open.len()..comment.end - self.close.map_or(0, str::len);
        inside.start += usize::from(text[inside.clone()].starts_with(' '));
        let mut edits = vec![TextEdit::delete(span(comment.start, inside.start))];
        if let Some(close) = self.close {
            inside.end -= usize::from(text[inside.clone()].ends_with(' '));
            let escaped =
                last_characters(text, inside.clone(), close).filter(|at| text[..*at].ends_with('\\'));
            edits.extend(escaped.map(|at| TextEdit::delete(span(at - 1, at))));
            edits.push(TextEdit::delete(span(inside.end, comment.end)));
        }
        edits
    }
}

/// Where each `close` in the range has its last character, which any number of backslashes may come before.
fn last_characters(text: &str, range: Range<usize>, close: &str) -> impl Iterator<Item = usize> {
    let (head, last) = close.split_at(close.len() - 1);
    let part = &text[range.clone()];
    let found =
        part.match_indices(last).filter(move |(at, _)| part[..*at].trim_end_matches('\\').ends_with(head));
    found.map(move |(at, _)| range.start + at)
}
