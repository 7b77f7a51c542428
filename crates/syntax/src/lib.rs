//! Elixir's syntax, and the vocabulary that every other language shares with it.

pub mod ast;
mod change;
mod children;
mod chunks;
pub mod codes;
mod diagnostic;
mod green;
mod items;
mod kind;
mod layer;
mod lexer;
mod literal;
mod parse;
mod parser;
mod quote;
#[cfg(test)]
mod tests;
mod virtual_chars;
mod words;

pub use change::{Change, Excerpt, WIDE_NODE, difference};
pub use children::Children;
pub use diagnostic::{Code, Diagnostic, DiagnosticTag, Fix, Related, Severity, TextEdit};
pub use green::{Element, dump};
pub use items::{Item, QuoteFrame};
pub use kind::SyntaxKind;
pub use layer::{
    Checks, Completion, Highlight, HighlightKind, Injection, Language, NamedTree, RegexOptions, Syntax,
};
pub use lexer::runs::each_newline;
pub use lexer::{Token, lex};
pub use literal::{Form, Literal};
pub use parse::{Parse, parse, parse_for, parse_skeleton};
pub use parser::skeleton::{Omissible, Omission};
pub use quote::{Term, quote};
pub use text_size::{TextLen, TextRange, TextSize};
pub use virtual_chars::{GreenChar, HOLE, VirtualChar, VirtualChars, VirtualCharsBuilder};
pub use words::WordFinder;

/// Runs one step of a recursion, on a fresh stack segment if the thread's own is nearly used up.
#[inline]
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    // The first size must hold all the frames between two calls of this. The second is that of a thread's default
    // stack.
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, step)
}

/// The range between two byte offsets. Texts are far smaller than 4 GiB.
#[inline]
pub fn span(start: usize, end: usize) -> TextRange {
    TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))
}
