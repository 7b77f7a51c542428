//! Formats the statements of a file that a range touches, and leaves the rest as it is.
//!
//! A statement is one of the parser's items: a function, an attribute or the like. Neighbouring sound statements are
//! formatted together as a text of their own, indented by their depth in modules.

use syntax::SyntaxKind::{COMMENT, DO_BLOCK, END, GROUP, ITEM, SEMICOLON};
use syntax::{Diagnostic, Element, TextEdit, TextRange, TextSize};

use super::lower::Extent;
use super::{SigilFormatter, format, format_file};
use crate::edits::{small_edits, whole_lines};
use crate::error::{Error, ErrorKind};
use crate::options::Options;

/// Formats the sound statements that `range` touches. It fails only if all that it touches is left for a reason.
pub(crate) fn format_range(
    text: &str,
    range: TextRange,
    options: &Options,
    sigils: SigilFormatter,
) -> Result<Vec<TextEdit>, Error> {
    let lines = whole_lines(text, range);
    if lines.len() == TextSize::of(text)
        && let Ok(formatted) = format_file(text, options, sigils)
    {
        return Ok(small_edits(text, &formatted));
    }
    let parse = syntax::parse(text);
    let errors = parse.errors();
    let mut formatter = RangeFormatter {
        text,
        lines,
        errors: &errors,
        options,
        sigils,
        edits: Vec::new(),
        has_formatted: false,
        refusal: None,
    };
    let root = Element::root(parse.green());
    formatter.body(statements_and_comments(root), root.range(), 0);
    match formatter.refusal {
        Some(refusal) if !formatter.has_formatted => Err(refusal),
        _ => Ok(formatter.edits),
    }
}

/// Statements and comments that share lines, with those lines.
struct Chunk<'e> {
    lines: TextRange,
    /// The statement, if it is the only one. A comment may follow it.
    only: Option<Element<'e>>,
}

struct RangeFormatter<'r> {
    text: &'r str,
    /// The whole lines to format.
    lines: TextRange,
    /// In order.
    errors: &'r [Diagnostic],
    options: &'r Options,
    sigils: SigilFormatter,
    edits: Vec<TextEdit>,
    has_formatted: bool,
    /// The first reason, other than a syntax error of Elixir, why a statement was left.
    refusal: Option<Error>,
}

impl RangeFormatter<'_> {
    /// Formats among the `statements` of a body, which has the text `inside` to itself.
    fn body(&mut self, statements: Vec<Element<'_>>, inside: TextRange, indent: u16) {
        let chunks = self.chunks(statements);
        let mut run: Vec<&Chunk<'_>> = Vec::new();
        for chunk in &chunks {
            if chunk.lines.end() <= self.lines.start() || self.lines.end() <= chunk.lines.start() {
                continue;
            }
            let is_sound = inside.contains_range(chunk.lines) && !self.has_error(chunk.lines);
            let is_container = chunk.only.and_then(items_block).is_some();
            if is_sound && (!is_container || self.lines.contains_range(chunk.lines)) {
                run.push(chunk);
            } else {
                self.run(&std::mem::take(&mut run), indent);
                self.descend(chunk, indent);
            }
        }
        self.run(&run, indent);
    }

    fn chunks<'e>(&self, statements: Vec<Element<'e>>) -> Vec<Chunk<'e>> {
        let mut chunks: Vec<Chunk<'e>> = Vec::new();
        for statement in statements {
            let range = statement.range();
            match chunks.last_mut() {
                Some(last) if range.end() <= last.lines.end() => {
                    last.only = last.only.filter(|_| matches!(statement.kind(), COMMENT | SEMICOLON));
                }
                Some(last) if range.start() < last.lines.end() => {
                    let more = TextRange::new(last.lines.end(), range.end());
                    *last = Chunk { lines: last.lines.cover(whole_lines(self.text, more)), only: None };
                }
                _ => chunks.push(Chunk { lines: whole_lines(self.text, range), only: Some(statement) }),
            }
        }
        chunks
    }

    fn has_error(&self, lines: TextRange) -> bool {
        let first = self.errors.partition_point(|error| error.range.start() < lines.start());
        self.errors.get(first).is_some_and(|error| error.range.start() < lines.end())
    }

    /// Formats inside a module or the like, and leaves its first and last line.
    fn descend(&mut self, chunk: &Chunk<'_>, indent: u16) {
        let Some(block) = chunk.only.and_then(items_block) else { return };
        let mut statements = statements_and_comments(block);
        let opener = statements.remove(0);
        let end =
            statements.pop_if(|last| last.kind() == END).map_or(chunk.lines.end(), |end| end.range().start());
        self.body(statements, TextRange::new(opener.range().end(), end), indent + 2);
    }

    /// Formats neighbouring chunks, with the comments and the empty lines between them.
    fn run(&mut self, chunks: &[&Chunk<'_>], indent: u16) {
        let (Some(first), Some(last)) = (chunks.first(), chunks.last()) else { return };
        let lines = first.lines.cover(last.lines);
        let old = &self.text[lines];
        match format(old, Extent::Statements, indent, self.options, self.sigils) {
            Ok(new) => {
                let edits = small_edits(old, &with_line_ends_of(old, new));
                self.edits.extend(
                    edits.into_iter().map(|edit| TextEdit::replace(edit.range + lines.start(), edit.text)),
                );
                self.has_formatted = true;
            }
            Err(_) if chunks.len() > 1 => chunks.iter().for_each(|chunk| self.run(&[chunk], indent)),
            Err(error) => {
                if error.kind != ErrorKind::Syntax && self.refusal.is_none() {
                    self.refusal = Some(error.shifted(lines.start()));
                }
                self.descend(first, indent);
            }
        }
    }
}

/// What a file or a `do` block holds besides white space, with the `do` and the `end`.
fn statements_and_comments(body: Element<'_>) -> Vec<Element<'_>> {
    let mut found = Vec::new();
    for child in body.children() {
        match child.kind() {
            ITEM | GROUP => found.extend(statements_and_comments(child)),
            kind if kind == COMMENT || !kind.is_trivia() => found.push(child),
            _ => {}
        }
    }
    found
}

/// The `do` block of a statement whose body the parser has read as items.
fn items_block(statement: Element<'_>) -> Option<Element<'_>> {
    statement
        .child(DO_BLOCK)
        .filter(|block| block.children().any(|child| matches!(child.kind(), ITEM | GROUP)))
}

/// `new` with CRLF if every line of `old` ends so. Formatting a part of a file must not mix its line ends.
fn with_line_ends_of(old: &str, new: String) -> String {
    let has_only_crlf = old.contains("\r\n") && old.matches('\n').count() == old.matches("\r\n").count();
    if has_only_crlf { new.replace("\r\n", "\n").replace('\n', "\r\n") } else { new }
}
