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

use std::sync::Arc;

pub use embedded::{EmbeddedLanguage, LanguageError, LanguageParameter, ParseOutput};

pub use self::chars::{HOLE, VirtualChar, VirtualChars};
pub use self::literals::{Literal, LiteralKind, LiteralPart, LiteralPartKind};
pub use self::trees::{SyntaxNode, SyntaxTree, Token};
use crate::AnalysisHost;

impl AnalysisHost {
    /// Adds a language, in all files. It takes the place of an earlier one of the same name, and wins over any
    /// other that has one of its IDs, sigils or parameters. On an error, nothing changes.
    ///
    /// ```
    #[doc = include_str!("../examples/cron.rs")]
    /// ```
    pub fn register_language(&mut self, language: impl EmbeddedLanguage) -> Result<(), LanguageError> {
        layers::Settings::register_language(self.host.db_mut(), Arc::new(language))
    }
}
