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
    let mut spoiled: Vec<(TextRange, u16)> = Vec::new();
    let mut kept = Vec::new();
    for (errors, spoils) in [(lexical, true), (delimiters, true), (grammar, false)] {
        for error in errors {
            let (start, harmless) = (error.range.start(), is_harmless(&error));
            let at = code.partition_point(|token| token.range.end() <= start);
            let is_explained = |&(range, indent): &(TextRange, u16)| {
                // A clause is out of place once the one above it has lost its arrow.
                let is_later_clause = error.code == codes::MISPLACED_CLAUSE.name
                    && range.end() < start
                    && code.get(at).is_some_and(|token| token.indent == indent);
                range.contains_inclusive(start) || is_later_clause
            };
            if kept.len() >= MAX_PROBLEMS || !harmless && spoiled.iter().any(is_explained) {
                continue;
            }
            let spoils = spoils && !harmless || error.code == codes::MISPLACED_KEYWORDS.name;
            // The inside of a `do` without `end` reads as well as ever.
            if spoils && code.get(at).is_some_and(|token| token.kind != DO) {
                spoiled.push(statement_around(&code, at));
            }
            kept.push(error);
        }
    }
    kept.sort_by_key(|error| error.range.start());
    kept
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
    let ends = |token: &Token| {
        token.starts_line && (token.indent < indent || token.indent == indent && !continues(EOF, token.kind))
    };
    let last = code[at + 1..].iter().position(ends).map_or(code.len() - 1, |length| at + length);
    (code[first].range.cover(code[last].range), indent)
}
