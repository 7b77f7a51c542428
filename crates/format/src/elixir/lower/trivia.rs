//! Walks over what stands between expressions: white space, comments, commas and semicolons.
//!
//! The layout depends on how Elixir's tokenizer counts line ends, so the counts here follow it: a comment starts the
//! count anew, but not after a comma or a semicolon.

use syntax::SyntaxKind::*;
use syntax::{Children, Element, TextRange};

use super::Lowering;

#[derive(Clone, Copy, Debug)]
pub(in crate::elixir) struct Comment<'a> {
    pub(in crate::elixir) text: &'a str,
    pub(in crate::elixir) line: u32,
    /// 0 if it follows code on its line.
    pub(in crate::elixir) line_ends_before: u32,
    pub(in crate::elixir) line_ends_after: u32,
}

/// What the line ends in a gap are counted from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    /// The start of the text or of an interpolation.
    Start,
    Code,
    /// A comma or a semicolon.
    Separator,
    /// A dot, after which line ends are not counted. The count stays that of the gap before the dot.
    Dot,
}

/// What stands between two elements.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gap {
    origin: Origin,
    count: u32,
    has_line_end: bool,
    /// The count when a semicolon came after a line end.
    count_before_semicolon: Option<u32>,
}

impl Gap {
    pub(super) const AT_START: Gap = Gap { origin: Origin::Start, ..Gap::AFTER_CODE };
    const AFTER_CODE: Gap =
        Gap { origin: Origin::Code, count: 0, has_line_end: false, count_before_semicolon: None };

    /// How many lines end after the code before the gap.
    #[inline]
    pub(super) fn line_ends(self) -> u32 {
        self.count_before_semicolon.unwrap_or(self.count)
    }

    /// How many lines end before the code after the gap. Only a semicolon makes it differ from [`Gap::line_ends`].
    pub(super) fn last_line_ends(self) -> u32 {
        self.count
    }

    pub(super) fn has_separator(self) -> bool {
        self.origin == Origin::Separator
    }

    /// Whether a line ends before any semicolon.
    pub(super) fn has_line_end_first(self) -> bool {
        if self.has_separator() { self.count_before_semicolon.is_some() } else { self.has_line_end }
    }

    pub(super) fn ends_statement(self) -> bool {
        self.has_line_end || self.has_separator()
    }
}

/// The children of a node. Items, groups of items and clauses are dissolved, as a gap may reach across their ends.
pub(super) struct Parts<'e> {
    current: Children<'e>,
    outer: Vec<Children<'e>>,
}

impl<'e> Parts<'e> {
    #[inline]
    pub(super) fn of(element: Element<'e>) -> Parts<'e> {
        Parts { current: element.children(), outer: Vec::new() }
    }

    pub(super) fn peek_code(&self) -> Option<Element<'e>> {
        self.current.clone().find(|part| !part.kind().is_trivia())
    }
}

impl Lowering<'_> {
    /// The next part that is neither trivia nor a separator.
    #[inline(always)]
    pub(super) fn next<'e>(&mut self, parts: &mut Parts<'e>) -> Option<Element<'e>> {
        self.next_from(Gap::AFTER_CODE, parts)
    }

    pub(super) fn next_after_dot<'e>(&mut self, parts: &mut Parts<'e>) -> Option<Element<'e>> {
        self.next_from(Gap { origin: Origin::Dot, ..self.gap }, parts)
    }

    // Inlined, the element stays in registers. This is the hottest loop of the formatter.
    #[inline(always)]
    pub(super) fn next_from<'e>(&mut self, gap: Gap, parts: &mut Parts<'e>) -> Option<Element<'e>> {
        self.gap = gap;
        loop {
            let Some(part) = parts.current.next() else {
                parts.current = parts.outer.pop()?;
                continue;
            };
            match part.kind() {
                WHITESPACE | COMMENT | STRAY => self.trivia(part),
                COMMA | SEMICOLON => {
                    let count_before_semicolon = self.gap.has_line_end.then_some(self.gap.count);
                    self.gap =
                        Gap { origin: Origin::Separator, count: 0, count_before_semicolon, ..self.gap };
                }
                ITEM | GROUP | CLAUSE => {
                    parts.outer.push(std::mem::replace(&mut parts.current, part.children()))
                }
                _ => return Some(part),
            }
        }
    }

    /// Moves on to the line of the next part, without taking it.
    pub(super) fn skip_trivia(&mut self, parts: &mut Parts<'_>) {
        self.gap = Gap::AFTER_CODE;
        while let Some(part) = parts.current.clone().next().filter(|part| part.kind().is_trivia()) {
            parts.current.next();
            self.trivia(part);
        }
    }

    #[inline(always)]
    fn trivia(&mut self, part: Element<'_>) {
        match part.kind() {
            WHITESPACE if part.text() != " " => self.whitespace(part.text()),
            COMMENT => self.comment(part.range()),
            _ => {}
        }
    }

    fn whitespace(&mut self, text: &str) {
        let (mut lines, mut continued_lines) = (0, 0);
        for byte in text.bytes() {
            lines += u32::from(byte == b'\n');
            continued_lines += u32::from(byte == b'\\');
        }
        self.line = self.line.saturating_add(lines);
        if lines > continued_lines && self.gap.origin != Origin::Dot {
            self.gap.count += lines - continued_lines;
            self.gap.has_line_end = true;
        }
    }

    fn comment(&mut self, range: TextRange) {
        let source = self.tree.source();
        let line = self.line.get();
        let is_first = self.gap.origin == Origin::Start && !self.gap.has_line_end;
        let counted = if is_first { 1 } else { self.gap.count };
        let distance = self.comments.last().map_or(u32::MAX, |previous| line - previous.line);
        let following = source[range.end().into()..].bytes().take_while(u8::is_ascii_whitespace);
        self.comments.push(Comment {
            text: &source[range],
            line,
            line_ends_before: counted.min(distance),
            line_ends_after: following.filter(|byte| *byte == b'\n').count() as u32,
        });
        if matches!(self.gap.origin, Origin::Start | Origin::Code) {
            self.gap.count = 0;
        }
    }

    /// Moves on over the line ends in the text of a literal.
    #[inline]
    pub(super) fn count_lines(&mut self, text: &str) {
        self.line = self.line.saturating_add(text.bytes().filter(|byte| *byte == b'\n').count() as u32);
    }

    /// Whether `part` starts with an infix operator, before which the tokenizer drops a line end.
    #[inline]
    pub(super) fn continues_line(&self, part: Element<'_>) -> bool {
        let first_byte = self.tree.source().as_bytes().get(usize::from(part.range().start()));
        let first_token = || part.descendants().find(|inner| inner.node().is_none());
        matches!(first_byte, Some(b'.' | b'/'))
            && first_token().is_some_and(|token| matches!(token.kind(), RANGE_OP | STEP_OP))
    }
}
