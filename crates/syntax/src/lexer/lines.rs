//! What can be told of a line from its first word. Only recovery acts on it.

use super::runs;

/// Where the line that holds `at` ends, before its LF or CRLF.
pub(crate) fn line_end(text: &str, at: usize) -> usize {
    let rest = &text.as_bytes()[at..];
    match memchr::memchr(b'\n', rest) {
        Some(length) => at + length - usize::from(length > 0 && rest[length - 1] == b'\r'),
        None => text.len(),
    }
}

/// The LF or CRLF that ends the line that holds `at`; LF for the last line.
pub(crate) fn line_break(text: &str, at: usize) -> &'static str {
    if text[line_end(text, at)..].starts_with('\r') { "\r\n" } else { "\n" }
}

/// The spaces and tabs that start the line that holds `at`. A carriage return by itself ends a line too, as an item may
/// start there and must not depend on the text before it.
pub(crate) fn indentation(text: &str, at: usize) -> &str {
    let line = &text[text[..at].rfind(['\n', '\r']).map_or(0, |newline| newline + 1)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// A line that is not blank.
#[derive(Clone, Copy)]
pub(crate) struct Line<'t> {
    pub(crate) indent: usize,
    /// Where its first word starts.
    pub(crate) start: usize,
    /// The text from there on, past the line's end.
    pub(crate) rest: &'t str,
}

impl Line<'_> {
    /// Whether it shows that a statement with this indentation is over.
    pub(crate) fn is_fence(self, indent: u16) -> bool {
        self.indent <= indent.into() && (starts_definition(self.rest) || first_word(self.rest) == "end")
    }
}

/// The lines after the one that holds `at`.
pub(crate) fn following(text: &str, at: usize) -> impl Iterator<Item = Line<'_>> {
    memchr::memchr_iter(b'\n', &text.as_bytes()[at..])
        .filter_map(move |newline| line_at(text, at + newline + 1))
}

pub(crate) fn line_at(text: &str, line_start: usize) -> Option<Line<'_>> {
    let rest = text[line_start..].trim_start_matches([' ', '\t']);
    let start = text.len() - rest.len();
    (!rest.is_empty() && !rest.starts_with(['\r', '\n'])).then_some(Line {
        indent: start - line_start,
        start,
        rest,
    })
}

/// With the `@` of an attribute and the colon of a key. A long word is cut off, as no form has one.
#[inline]
pub(crate) fn first_word(text: &str) -> &str {
    &text[..runs::first_word(text.as_bytes())]
}

pub(crate) fn starts_module(text: &str) -> bool {
    matches!(first_word(text), "defmodule" | "defprotocol" | "defimpl")
}

/// Whether it starts with one of the language's own forms that take a `do` block, other than a definition.
pub(crate) fn starts_block(text: &str) -> bool {
    matches!(
        first_word(text),
        "if" | "unless" | "case" | "cond" | "try" | "with" | "for" | "quote" | "receive"
    )
}

pub(crate) fn starts_definition(text: &str) -> bool {
    let word = first_word(text);
    let after = &text.as_bytes()[word.len()..];
    match word {
        "def" | "defp" | "defmacro" | "defmacrop" | "defguard" | "defguardp" | "defdelegate"
        | "defstruct" => true,
        "@doc" | "@moduledoc" | "@typedoc" | "@spec" | "@impl" | "@type" | "@callback" | "@tag" => true,
        "test" | "describe" => after.starts_with(b" \""),
        _ => starts_module(text),
    }
}
