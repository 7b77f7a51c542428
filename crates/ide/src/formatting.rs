//! Formatting, as `mix format` and LiveView's formatter do it.
//!
//! The options come from the caller. [`FormatterConfigs`] reads them from a project's `.formatter.exs`.

#[cfg(test)]
mod tests;

use std::fmt;

pub use format::{
    Arity as FormatArity, InlineMatcher, LocalWithoutParens, Migrations, Options as FormatOptions,
    TemplateOptions as TemplateFormatOptions,
};
pub use mix::{
    ConfigError, ConfigPosition, FormatInput, FormatRules, FormatterConfig, FormatterConfigs, Treatment,
    files_matching,
};

use crate::analysis::Document;
use crate::{Analysis, Cancellable, FileId, FileKind, TextEdit, TextRange};

/// Why a text is left as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormatError {
    /// The kind of reason.
    pub kind: FormatErrorKind,
    /// The reason, in a user's words.
    pub message: String,
    /// Where the cause is.
    pub range: TextRange,
}

/// The kinds of [`FormatError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FormatErrorKind {
    /// The text has a syntax error or a bad encoding, or is past a limit. Its diagnostics say so too.
    InvalidText,
    /// What `mix format` makes of the text is another program, or lacks a comment.
    ChangesProgram,
    /// The options hand a part of the text to Elixir code, such as a formatter for a tag.
    NeedsPlugin,
    /// No formatter exists for the language, which is EEx.
    UnsupportedLanguage,
}

impl From<format::Error> for FormatError {
    fn from(error: format::Error) -> FormatError {
        let kind = match error.kind {
            format::ErrorKind::ChangesProgram => FormatErrorKind::ChangesProgram,
            format::ErrorKind::Unsupported => FormatErrorKind::NeedsPlugin,
            _ => FormatErrorKind::InvalidText,
        };
        FormatError { kind, message: error.message, range: error.range }
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for FormatError {}

/// The formatted form of a text that no host holds.
pub fn format_text(text: &str, kind: FileKind, options: &FormatOptions) -> Result<String, FormatError> {
    match kind {
        FileKind::Elixir => Ok(format::format_elixir(text, options)?),
        FileKind::Heex => Ok(format::format_template(text, options)?),
        _ => Err(unsupported_language()),
    }
}

/// Small edits that make `new` of `old`, in order and apart from each other, for text that another tool formatted.
pub fn edits_between(old: &str, new: &str) -> Vec<TextEdit> {
    format::small_edits(old, new)
}

impl Analysis {
    /// The edits that format the file, in order and apart from each other.
    ///
    /// They are small, so that carets and folds stay where they are.
    pub fn format(
        &self,
        file: FileId,
        options: &FormatOptions,
    ) -> Cancellable<Result<Vec<TextEdit>, FormatError>> {
        self.with_sound_text(file, |document, kind| {
            Ok(edits_between(document.text(), &format_text(document.text(), kind, options)?))
        })
    }

    /// The edits that format the statements, or the lines of a template, that `range` touches.
    ///
    /// In Elixir, a statement with a syntax error is left as it is, and does not keep the others from being formatted.
    pub fn format_range(
        &self,
        file: FileId,
        range: TextRange,
        options: &FormatOptions,
    ) -> Cancellable<Result<Vec<TextEdit>, FormatError>> {
        self.with_sound_text(file, |document, kind| match kind {
            FileKind::Elixir => {
                Ok(format::format_elixir_range(document.text(), document.range(range), options)?)
            }
            FileKind::Heex => {
                Ok(format::format_template_range(document.text(), document.range(range), options)?)
            }
            _ => Err(unsupported_language()),
        })
    }

    /// A file with a bad encoding is refused, as its text has stand-ins that an edit must not write back.
    fn with_sound_text(
        &self,
        file: FileId,
        work: impl FnOnce(Document<'_>, FileKind) -> Result<Vec<TextEdit>, FormatError>,
    ) -> Cancellable<Result<Vec<TextEdit>, FormatError>> {
        let outcome = self.with(file, |document| {
            Some(match document.source.problem() {
                Some(problem) => Err(format::Error::from(problem).into()),
                None => work(document, document.file.kind(document.db)),
            })
        })?;
        Ok(outcome.unwrap_or(Ok(Vec::new())))
    }
}

fn unsupported_language() -> FormatError {
    FormatError {
        kind: FormatErrorKind::UnsupportedLanguage,
        message: "EEx has no formatter; only Elixir and HEEx have".to_owned(),
        range: TextRange::default(),
    }
}
