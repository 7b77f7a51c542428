//! Re-indents a range of lines. Offsets in these modules count in the file.
//!
//! The text is read once from the top, with the same rules as for Enter. Lines above the range count as they are
//! indented now, and lines in it as they have just been placed. A heredoc moves as a whole, so that its value
//! stays. If it holds a template, that is then laid out from the heredoc's new margin.

mod code;
mod markup;
mod nesting;

use std::collections::BTreeMap;
use std::ops::Range;

use layers::Levels;
use syntax::SyntaxKind::{COMMENT, EOF, STRAY, WHITESPACE};
use syntax::{Element, TextEdit, TextRange, TextSize};

use super::code::{Token, lex};
use super::layout::Layout;
use super::lines::{Lines, width};
use super::markup::Markup;
use crate::analysis::Document;

/// No line is indented further, so that the edits of a file of nothing but openers stay in proportion to it.
const DEEPEST: usize = 512;

pub(super) fn reindent(document: Document<'_>, range: TextRange) -> Vec<TextEdit> {
    let (lines, text) = (Lines::new(document.source), document.text());
    let mut indentation = Indentation::new(lines, lines.touched(range));
    let levels_at = |at: usize| document.layer().levels_at_byte(text, TextSize::new(at as u32));

    let file = &levels_at(0)[..1];
    let Some(root) = file[0].elixir() else {
        if let Some(template) = Markup::new(Levels(file)) {
            markup::reindent(&template, 0, &mut indentation);
        }
        return indentation.into_edits();
    };
    let layout = Layout::new(EOF, 0, false);
    for heredoc in code::reindent(&tokens(root, text), 0..text.len(), layout, &mut indentation) {
        let levels = levels_at(lines.first(heredoc.first_line));
        if let Some(template) = levels.get(..2).and_then(|levels| Markup::new(Levels(levels))) {
            markup::reindent(&template, indentation.width(heredoc.closer), &mut indentation);
        }
    }
    indentation.into_edits()
}

/// The tokens of a file. They come from its tree, in which a string that lacks its quote does not turn all later
/// strings into code.
fn tokens<'a>(root: Element<'a>, text: &'a str) -> Vec<Token<'a>> {
    let leaves = root.descendants().filter(|element| element.node().is_none() && !element.range().is_empty());
    let mut tokens = Vec::new();
    for leaf in leaves {
        match leaf.kind() {
            WHITESPACE | COMMENT => {}
            // The parser has judged this closer by the very indentation that is in doubt.
            STRAY => tokens.extend(lex(text, leaf.range().into())),
            kind => tokens.push(Token { kind, text: leaf.text(), start: leaf.range().start().into() }),
        }
    }
    tokens
}

/// The indentation of a file's lines, as far as it has been changed.
struct Indentation<'a> {
    lines: Lines<'a>,
    /// From the start of the first line that may change to the end of the last.
    range: Range<usize>,
    /// By the start of their line.
    changes: BTreeMap<usize, String>,
    /// A line that shows whether the file is indented with tabs.
    sample: usize,
}

impl<'a> Indentation<'a> {
    fn new(lines: Lines<'a>, range: Range<usize>) -> Indentation<'a> {
        let upward = std::iter::successors(lines.above(range.start), |at| lines.above(*at));
        let mut candidates = upward.chain(lines.following(0));
        let sample = candidates.find(|at| !lines.indentation(*at).is_empty()).unwrap_or(range.start);
        Indentation { lines, range, changes: BTreeMap::new(), sample }
    }

    fn may_change(&self, at: usize) -> bool {
        (self.range.start..=self.range.end).contains(&at)
    }

    fn text(&self, at: usize) -> &str {
        self.changes.get(&self.lines.start(at)).map_or_else(|| self.lines.indentation(at), String::as_str)
    }

    fn width(&self, at: usize) -> usize {
        width(self.text(at))
    }

    fn spaces(&self, width: usize) -> String {
        self.lines.spaces(self.sample, width.min(DEEPEST))
    }

    /// Does nothing outside the range.
    fn set_text(&mut self, at: usize, text: String) {
        if self.may_change(at) {
            self.changes.insert(self.lines.start(at), text);
        }
    }

    fn set(&mut self, at: usize, width: usize) {
        if self.may_change(at) {
            self.set_text(at, self.spaces(width));
        }
    }

    fn into_edits(self) -> Vec<TextEdit> {
        let lines = self.lines;
        let differing = self.changes.into_iter().filter(|(line, text)| text != lines.indentation(*line));
        differing.map(|(line, text)| lines.set_indentation(line, text)).collect()
    }
}
