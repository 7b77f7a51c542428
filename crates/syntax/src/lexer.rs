//! Turns Elixir text into tokens, one at a time and from any statement's start.
//!
//! There are three modes: code, the name after a dot, and a literal's body. A literal is lexed whole,
//! and re-enters code at each interpolation.

mod code;
pub(crate) mod conflicts;
pub(crate) mod lines;
mod names;
mod raw;
pub(crate) mod runs;
mod strings;
mod unclosed;

use text_size::TextRange;

use crate::SyntaxKind::{self, *};
use crate::{Code, Diagnostic, span};
pub(crate) use code::is_zero_width;
pub(crate) use names::normalize;
pub(crate) use strings::SEARCHED_HEREDOC;

/// How many levels a statement's tree may have. Dropping a tree recurses, and must fit in a default stack. One level of
/// nesting in the source takes up to four, so this leaves room for 500 of any kind.
pub(crate) const MAX_DEPTH: usize = 2100;

/// A token of Elixir. Tokens tile the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: SyntaxKind,
    /// Only trivia stands before it on its line.
    pub(crate) starts_line: bool,
    /// The indentation of the line on which its code began.
    pub(crate) indent: u16,
    pub range: TextRange,
}

/// The tokens of `text`, as Elixir reads it. An unclosed string runs to the end.
pub fn lex(text: &str) -> Vec<Token> {
    let mut lexer = Lexer::new(text);
    while lexer.skip_trivia() {
        lexer.token();
    }
    lexer.tokens
}

/// Why a strict reading cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// Elixir refuses the text, whatever stands around it.
    Refused,
    /// The text may be valid, but not as one well-indented statement.
    Doubt,
    TooDeep,
}

pub(crate) struct Lexer<'t> {
    pub(crate) text: &'t str,
    pub(crate) pos: usize,
    /// Where the text seems to end, which is early inside a line that is being recovered.
    end: usize,
    pub(crate) tokens: Vec<Token>,
    pub(crate) errors: Vec<Diagnostic>,
    /// The closers that are owed, innermost last.
    pub(crate) owed: Vec<SyntaxKind>,
    /// The last token that is not trivia.
    pub(crate) previous: SyntaxKind,
    pub(crate) at_line_start: bool,
    pub(crate) indent: u16,
    /// The statement's indentation, if a literal is to stop at a line that looks like the next definition.
    pub(crate) fence: Option<u16>,
    /// The text is known to be broken: a literal that is still open at the end of its line ends there.
    pub(crate) recovering: bool,
    /// The caller stops at the first mismatch, so an interpolation may too.
    pub(crate) strict: bool,
    /// A literal could not be finished.
    pub(crate) halt: Option<Halt>,
    /// A closer did not match the innermost opener.
    pub(crate) mismatch: Option<Halt>,
    /// How far the text has been looked at, beyond `pos`.
    pub(crate) reach: usize,
    interpolations: usize,
    failed_interpolations: usize,
    /// Remembered so that many interpolations on one line stay linear.
    line_end: usize,
}

impl<'t> Lexer<'t> {
    pub(crate) fn new(text: &'t str) -> Lexer<'t> {
        Lexer {
            text,
            pos: 0,
            end: text.len(),
            tokens: Vec::new(),
            errors: Vec::new(),
            owed: Vec::new(),
            previous: EOF,
            at_line_start: true,
            indent: 0,
            fence: None,
            recovering: false,
            strict: false,
            halt: None,
            mismatch: None,
            reach: 0,
            interpolations: 0,
            failed_interpolations: 0,
            line_end: 0,
        }
    }

    /// Starts afresh at `pos`, and keeps only the buffers and the reach.
    pub(crate) fn restart(&mut self, pos: usize) {
        let (mut tokens, mut owed) = (std::mem::take(&mut self.tokens), std::mem::take(&mut self.owed));
        tokens.clear();
        owed.clear();
        *self = Lexer { pos, tokens, owed, reach: self.reach.max(self.pos), ..Lexer::new(self.text) };
    }

    #[inline]
    pub(crate) fn rest(&self) -> &'t str {
        &self.text[self.pos..self.end]
    }

    #[inline]
    fn byte(&self, at: usize) -> Option<u8> {
        self.text.as_bytes()[..self.end].get(at).copied()
    }

    /// Adds the token that ends at `end`.
    #[inline]
    fn push(&mut self, kind: SyntaxKind, end: usize) {
        let range = span(self.pos, end);
        self.tokens.push(Token { kind, starts_line: self.at_line_start, indent: self.indent, range });
        self.pos = end;
        if !kind.is_trivia() {
            self.previous = kind;
            self.at_line_start = false;
        }
    }

    #[cold]
    fn error(&mut self, code: &Code, start: usize, end: usize, message: impl Into<String>) {
        self.errors.push(code.at(span(start, end), message));
    }

    /// The kind of the next token, without taking it. Any literal is a `STRING_BEGIN`.
    pub(crate) fn peek(&mut self) -> SyntaxKind {
        let rest = self.rest().as_bytes();
        let kind = match rest {
            [] => EOF,
            [b'"' | b'\'', ..] | [b':', b'"' | b'\'', ..] | [b'~', b'a'..=b'z' | b'A'..=b'Z', ..] => {
                STRING_BEGIN
            }
            _ => {
                let errors = self.errors.len();
                let (kind, end) = self.classify();
                self.errors.truncate(errors);
                self.reach = self.reach.max(self.skip_spaces(end));
                kind
            }
        };
        self.reach = self.reach.max(self.pos);
        kind
    }

    /// Takes all up to the next line that shows the statement to be over, as one token.
    pub(crate) fn skip_statement(&mut self) {
        let indent = self.fence.unwrap_or(0);
        let is_over = |line: &lines::Line<'_>| {
            line.is_fence(indent) && (line.indent < indent.into() || lines::starts_definition(line.rest))
        };
        let next =
            lines::following(self.text, self.pos).find(is_over).map_or(self.text.len(), |line| line.start);
        self.reach = self.reach.max(next);
        let end = self.text[..next].trim_end().len();
        if end > self.pos {
            self.push(TEXT, end);
        }
    }

    /// Drops the trivia at the end, which belongs to the next statement.
    pub(crate) fn give_back_trivia(&mut self) {
        self.reach = self.reach.max(self.pos);
        while let Some(token) = self.tokens.pop_if(|token| matches!(token.kind, WHITESPACE | COMMENT)) {
            self.pos = token.range.start().into();
        }
        let end = self.pos;
        while self.errors.pop_if(|error| usize::from(error.range.start()) >= end).is_some() {}
    }
}
