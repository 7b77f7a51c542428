//! Why a `.formatter.exs` cannot be used.

use std::fmt;
use std::path::{Path, PathBuf};

use syntax::TextRange;

/// A fault in a `.formatter.exs`, or a part of it that cannot be evaluated. Nothing is formatted by such a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConfigError {
    /// The `.formatter.exs`, which may be that of a subdirectory or of a dependency.
    pub file: PathBuf,
    /// None where the fault is with the file as a whole.
    pub position: Option<ConfigPosition>,
    /// The cause, in a user's words.
    pub message: String,
}

/// Where in its file the cause of a [`ConfigError`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConfigPosition {
    /// The text at fault.
    pub range: TextRange,
    /// The line of its start, from 1.
    pub line: usize,
    /// The column of its start, in characters from 1.
    pub column: usize,
}

impl ConfigError {
    pub(super) fn about(file: &Path, message: impl Into<String>) -> ConfigError {
        ConfigError { file: file.to_owned(), position: None, message: message.into() }
    }

    pub(super) fn at(file: &Path, text: &str, range: TextRange, message: impl Into<String>) -> ConfigError {
        let before = &text[TextRange::up_to(range.start())];
        let on_its_line = before.rsplit('\n').next().unwrap_or_default();
        let (line, column) = (before.matches('\n').count() + 1, on_its_line.chars().count() + 1);
        ConfigError {
            position: Some(ConfigPosition { range, line, column }),
            ..ConfigError::about(file, message)
        }
    }
}

impl fmt::Display for ConfigError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.file.display())?;
        if let Some(ConfigPosition { line, column, .. }) = self.position {
            write!(formatter, ":{line}:{column}")?;
        }
        write!(formatter, ": {}", self.message)
    }
}

impl std::error::Error for ConfigError {}
