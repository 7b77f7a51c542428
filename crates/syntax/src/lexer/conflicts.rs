//! The marks of an unresolved merge conflict, which are reported and then read as white space.
//!
//! The first side of a conflict is always read. A later side is read too if it is whole statements. Otherwise it
//! would open or close once more what the first side did, so it is passed over with its mark.

use super::{Lexer, lines};
use crate::SyntaxKind::*;
use crate::codes;

/// Git repeats a mark's character at least this often.
const MARK_LENGTH: usize = 7;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    /// `<<<<<<<`.
    Start,
    /// `|||||||` or `=======`, before another side.
    Divider,
    /// `>>>>>>>`.
    End,
}

/// The mark that `line` starts with.
fn mark(line: &str) -> Option<Mark> {
    let first = line.bytes().next()?;
    let length = line.bytes().take_while(|byte| *byte == first).count();
    let stands_apart = line.as_bytes().get(length).is_none_or(u8::is_ascii_whitespace);
    match first {
        _ if length < MARK_LENGTH => None,
        b'<' => Some(Mark::Start),
        b'|' | b'=' if stands_apart => Some(Mark::Divider),
        b'>' if stands_apart => Some(Mark::End),
        _ => None,
    }
}

/// Whether a line of `text` starts another side of a conflict. How that is read depends on the next mark, however far.
pub(crate) fn has_divider(text: &str) -> bool {
    text.trim_start_matches('\u{FEFF}').split('\n').any(|line| mark(line) == Some(Mark::Divider))
}

impl Lexer<'_> {
    /// If a conflict's mark starts the line at `at`, gives the end of the last line to pass over.
    #[cold]
    pub(super) fn conflict_mark(&mut self, at: usize) -> Option<usize> {
        let text = &self.text[..self.end];
        let starts_line = text[..at].ends_with('\n') || matches!(&text[..at], "" | "\u{FEFF}");
        let found = mark(&text[at..]).filter(|_| starts_line)?;
        let line_end = lines::line_end(text, at);
        if found == Mark::Divider
            && let Some(side_end) = self.next_mark(line_end)
        {
            // The mark that ends the conflict is reported, so one in its middle need not be.
            let is_among_statements = self.owed.last().is_none_or(|closer| *closer == END);
            let is_read = is_among_statements && is_whole_statements(&text[line_end..side_end]);
            return Some(if is_read { line_end } else { side_end - 1 });
        }
        let message = match found {
            Mark::Start | Mark::Divider => "this marks a merge conflict; keep one side, and remove the marks",
            Mark::End => "a merge conflict ends here; keep one side, and remove the marks",
        };
        self.error(&codes::CONFLICT_MARKER, at, at + MARK_LENGTH, message);
        Some(line_end)
    }

    /// Where the first line after `from` starts that has a mark.
    fn next_mark(&mut self, from: usize) -> Option<usize> {
        let text = &self.text[..self.end];
        let mut line_starts = memchr::memchr_iter(b'\n', &text.as_bytes()[from..]).map(|at| from + at + 1);
        let found = line_starts.find(|start| mark(&text[*start..]).is_some());
        self.reach = self.reach.max(found.unwrap_or(self.end));
        found
    }
}

/// Whether the delimiters of `side` match, and it neither goes on with a statement nor leaves one unfinished.
fn is_whole_statements(side: &str) -> bool {
    let mut lexer = Lexer::new(side);
    let starts_midway = lexer.skip_trivia() && matches!(lexer.peek(), KEY | SECTION);
    while lexer.skip_trivia() {
        lexer.token();
    }
    let ends_midway = lexer.previous.is_operator() || matches!(lexer.previous, COMMA | KEY);
    let is_balanced = lexer.owed.is_empty() && lexer.halt.or(lexer.mismatch).is_none();
    is_balanced && lexer.errors.is_empty() && !starts_midway && !ends_midway
}
