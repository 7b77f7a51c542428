//! Scanning that the languages with C-like strings and comments share.

use logos::{Lexer, Logos};

/// Extends a token that is `/*` to the end of its comment, or of the text.
pub(crate) fn block_comment<'a, T: Logos<'a, Source = str>>(lexer: &mut Lexer<'a, T>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |at| at + 2));
}

/// Extends a token to the end of its line.
pub(crate) fn line_comment<'a, T: Logos<'a, Source = str>>(lexer: &mut Lexer<'a, T>) {
    let rest = lexer.remainder();
    lexer.bump(memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len()));
}

/// Extends a token that is a quote to the end of its string or line, and tells whether the string is closed.
pub(crate) fn string<'a, T: Logos<'a, Source = str>>(lexer: &mut Lexer<'a, T>) -> bool {
    let quote = lexer.slice().as_bytes()[0];
    let rest = lexer.remainder().as_bytes();
    let mut at = 0;
    while at < rest.len() && rest[at] != quote && !matches!(rest[at], b'\n' | b'\r') {
        at += match rest[at..] {
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', _, ..] => 2,
            _ => 1,
        };
    }
    let closed = rest.get(at) == Some(&quote);
    lexer.bump(at + usize::from(closed));
    closed
}

/// The end of the run of bytes from `start` that satisfy `wanted`.
pub(crate) fn run_end(text: &str, start: usize, wanted: impl Fn(&u8) -> bool) -> usize {
    start + text.as_bytes()[start..].iter().take_while(|byte| wanted(byte)).count()
}

/// The end of the character at `at`, or of the text.
pub(crate) fn char_end(text: &str, at: usize) -> usize {
    text.ceil_char_boundary(at + 1)
}
