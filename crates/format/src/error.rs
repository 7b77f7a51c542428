//! Why a text was not formatted.

use std::fmt;

use syntax::{Diagnostic, TextRange, TextSize};

/// The reason why a text is left as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The kind of reason.
    pub kind: ErrorKind,
    /// The reason, in a user's words.
    pub message: String,
    /// Where the cause is in the input.
    pub range: TextRange,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text has a syntax error, or is past a limit of the parser.
    Syntax,
    /// The output of `mix format` would be another program, or would lack a comment.
    ChangesProgram,
    /// The options ask for something that only running Elixir code could give.
    Unsupported,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, range: TextRange, message: impl Into<String>) -> Error {
        Error { kind, message: message.into(), range }
    }

    /// The same error, for a text in which the input starts at `offset`.
    pub(crate) fn shifted(mut self, offset: TextSize) -> Error {
        self.range += offset;
        self
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::new(ErrorKind::Syntax, diagnostic.range, diagnostic.message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
