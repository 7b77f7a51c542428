//! The languages that ship through the public trait, as an embedder's own would, and what they share.

mod graphql;
mod sql;
mod toml;
mod yaml;

use std::ops::Range;

use syntax::{Code, HOLE, HighlightKind, span};

pub(crate) use self::graphql::GraphQl;
pub(crate) use self::sql::Sql;
pub(crate) use self::toml::Toml;
pub(crate) use self::yaml::Yaml;
use crate::language::ParseOutput;

/// Pairs `(`, `[` and `{` with their closers in text that may be broken.
#[derive(Default)]
struct OpenBrackets {
    /// For each of the three shapes, the offsets of the open ones.
    by_shape: [Vec<usize>; 3],
}

impl OpenBrackets {
    /// Takes the character at `at`, which need not be a bracket. If it closes a pair, gives the pair's extent.
    fn take(&mut self, text: &str, at: usize, out: &mut ParseOutput<'_>) -> Option<Range<usize>> {
        let byte = text.as_bytes().get(at)?;
        if let Some(shape) = b"([{".iter().position(|opener| opener == byte) {
            self.by_shape[shape].push(at);
            return None;
        }
        let shape = b")]}".iter().position(|closer| closer == byte)?;
        let opener = self.by_shape[shape].pop()?;
        // What was opened inside the pair can no longer be closed.
        for open in &mut self.by_shape {
            open.truncate(open.partition_point(|other| *other < opener));
        }
        out.pair(opener..opener + 1, at..at + 1);
        Some(opener..at + 1)
    }
}

/// The text with a name of the same length for each hole, so that a strict parser gets past it.
fn with_holes_filled(text: &str) -> String {
    text.replace(HOLE, "___")
}

/// Colours a quoted string, with each backslash and what it escapes as an escape.
fn colour_with_escapes(text: &str, range: Range<usize>, kind: HighlightKind, out: &mut ParseOutput<'_>) {
    let bytes = &text.as_bytes()[..range.end];
    let mut done = range.start;
    while let Some(start) = memchr::memchr(b'\\', &bytes[done..]).map(|found| done + found) {
        let most_digits = match bytes.get(start + 1) {
            Some(b'x') => 2,
            Some(b'u') => 4,
            Some(b'U') => 8,
            _ => 0,
        };
        let after_letter = text.ceil_char_boundary(start + 2).min(range.end);
        let digits = bytes[after_letter..].iter().take(most_digits).take_while(|it| it.is_ascii_hexdigit());
        out.colour(done..start, kind);
        done = after_letter + digits.count();
        out.colour(start..done, HighlightKind::Escape);
    }
    out.colour(done..range.end, kind);
}

/// The first syntax error of a text. Later ones mostly follow from it, and a decoder stops there too.
struct SyntaxError {
    range: Range<usize>,
    message: String,
}

impl SyntaxError {
    /// Reports the error, unless a hole could mend it.
    ///
    /// A hole may hold any text, so nothing is certain from its line on. One inside the `quoted` ranges, which
    /// are in order, is taken to stay inside its string.
    fn report(self, code: &Code, text: &str, quoted: &[Range<usize>], out: &mut ParseOutput<'_>) {
        let range = self.visible_range(text);
        let line_end = text[range.end..].find('\n').map_or(text.len(), |length| range.end + length);
        let is_quoted = |hole: usize| {
            let string = quoted.get(quoted.partition_point(|string| string.end <= hole));
            string.is_some_and(|string| string.start < hole && !range.contains(&hole))
        };
        if text[..line_end].match_indices(HOLE).all(|(hole, _)| is_quoted(hole)) {
            // A parser may quote the text, whose control characters must not reach a terminal.
            let shown =
                |char: char| if char.is_control() { char.escape_debug().to_string() } else { char.into() };
            out.report(
                code.at(span(range.start, range.end), self.message.chars().map(shown).collect::<String>()),
            );
        }
    }

    /// An error that lies between two characters goes on the next one, or else on the last one before it.
    fn visible_range(&self, text: &str) -> Range<usize> {
        let start = text.floor_char_boundary(self.range.start);
        let end = text.ceil_char_boundary(self.range.end.max(start + 1));
        if self.range.is_empty() && text[start..end].trim().is_empty() {
            let end = text[..start].trim_end().len();
            return text.floor_char_boundary(end.saturating_sub(1))..end;
        }
        start..end
    }
}
