//! Tokens, trees, literals and languages of the embedder's own.
//!
//! The answers own all that they need, so they outlive the snapshot that gave them.

mod chars;
mod elixir_kinds;
mod literals;
#[cfg(test)]
mod tests;
mod trees;
mod writing;

pub use embedded::{EmbeddedLanguage, LanguageError, LanguageParameter, ParseOutput};

pub use self::chars::{HOLE, VirtualChar, VirtualChars};
pub use self::literals::{Literal, LiteralKind, LiteralPart, LiteralPartKind};
pub use self::trees::{SyntaxNode, SyntaxTree, Token};
