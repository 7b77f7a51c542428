//! Keeps, of the errors of a broken statement, those that are no mere consequence of another.

use text_size::TextRange;

use crate::SyntaxKind::*;
use crate::lexer::Token;
use crate::parser::balance::{MAX_PROBLEMS, continues};
use crate::{Diagnostic, codes};

/// Whether the lexer read on as if the error were not there.
pub(super) fn is_harmless(error: &Diagnostic) -> bool {
    [
        &codes::INVALID_WHITESPACE,
        &codes::BYTE_ORDER_MARK,
        &codes::CONFLICT_MARKER,
        &codes::FORBIDDEN_CHARACTER,
        &codes::MISSING_SPACE,
        &codes::INVALID_IDENTIFIER,
    ]
    .iter()
    .any(|code| code.name == error.code)
}

/// A bad token or delimiter explains whatever else is wrong in the innermost statement around it.
pub(super) fn first_causes(
    tokens: &[Token],
    lexical: Vec<Diagnostic>,
    delimiters: Vec<Diagnostic>,
    grammar: Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    let code: Vec<Token> = tokens
        .iter()
        .filter(|token| !matches!(token.kind, WHITESPACE | COMMENT) && !token.range.is_empty())
        .copied()
        .collect();
    let mut sieve = Sieve { code: &code, spoiled: Vec::new(), kept: Vec::new() };
    for error in lexical.into_iter().chain(delimiters) {
        sieve.offer(error, true);
    }
    for error in grammar {
        let spoils = error.code == codes::MISPLACED_KEYWORDS.name;
        sieve.offer(error, spoils);
    }
    let mut kept = sieve.kept;
    kept.sort_by_key(|error| error.range.start());
    kept
}

struct Sieve<'a> {
    /// The tokens without white space, comments and assumed closers.
    code: &'a [Token],
    /// The statements that have an error already, with their indentation.
    spoiled: Vec<(TextRange, u16)>,
    kept: Vec<Diagnostic>,
}

impl Sieve<'_> {
    /// Keeps `error` unless an earlier one explains it. If it `spoils`, it explains later ones in turn.
    fn offer(&mut self, error: Diagnostic, spoils: bool) {
        let at = self.code.partition_point(|token| token.range.end() <= error.range.start());
        // A block reads as well as ever without its `end`, and no slip in its header loses it one.
        let stands_alone =
            is_harmless(&error) || error.code == codes::UNCLOSED_BLOCK.name && opens_lines(self.code, at);
        if self.kept.len() >= MAX_PROBLEMS || !stands_alone && self.explains(&error, at) {
            return;
        }
        if spoils && !stands_alone && at < self.code.len() {
            self.spoiled.push(statement_around(self.code, at));
        }
        self.kept.push(error);
    }

    /// `at` is the token at which `error` starts.
    fn explains(&self, error: &Diagnostic, at: usize) -> bool {
        let start = error.range.start();
        if self.spoiled.iter().any(|(range, _)| range.contains_inclusive(start)) {
            true
        } else if error.code == codes::MISPLACED_CLAUSE.name {
            // The clause above it has lost its arrow.
            let own = self.code.get(at).map(|token| token.indent);
            self.spoiled.iter().any(|(range, indent)| range.end() < start && own == Some(*indent))
        } else {
            // The line above it has lost its comma.
            let above = self.code[..at].last().zip(self.kept.last());
            error.code == codes::MISPLACED_KEYWORDS.name
                && above.is_some_and(|(token, last)| token.range == last.range)
        }
    }
}

/// Whether the token `at` is a `do` that ends its line, but for a stray closer.
fn opens_lines(code: &[Token], at: usize) -> bool {
    let mut rest = code[at..].iter();
    rest.next().is_some_and(|token| token.kind == DO)
        && rest.find(|next| next.kind != STRAY).is_none_or(|next| next.starts_line)
}

/// The lines of the statement that holds the token `at`, and the indentation by which they are told.
fn statement_around(code: &[Token], at: usize) -> (TextRange, u16) {
    let mut first = at;
    let mut indent = u16::MAX;
    for index in (0..=at).rev() {
        let token = code[index];
        if token.starts_line && token.indent <= indent {
            (first, indent) = (index, token.indent);
            let previous = index.checked_sub(1).map_or(EOF, |before| code[before].kind);
            if !continues(previous, token.kind) && !matches!(previous, L_PAREN | L_BRACKET | L_BRACE | L_BITS)
            {
                break;
            }
        }
    }
    let is_outside = |next: &Token| {
        next.starts_line && (next.indent < indent || next.indent == indent && !continues(EOF, next.kind))
    };
    // The body of a block is no worse for a slip in its header.
    let ends_header = |index: usize| code[index].indent == code[at].indent && opens_lines(code, index);
    let is_last = |index: &usize| code.get(index + 1).is_none_or(is_outside) || ends_header(*index);
    let follows_do = at > 0 && opens_lines(code, at - 1) && !code[at].starts_line;
    let last = if follows_do { at } else { (at..code.len()).find(is_last).unwrap_or(at) };
    (code[first].range.cover(code[last].range), indent)
}
