//! Why a file cannot be read.

use std::fmt;

/// Why a file cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// It is another kind of file.
    Foreign,
    Truncated,
    /// The file, or a part of it once unpacked, is past the limit.
    TooLarge,
    /// This part of the file is missing or makes no sense.
    Damaged(&'static str),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Foreign => f.write_str("it is not in the format of Erlang's compiler"),
            Error::Truncated => f.write_str("it ends before its stated length"),
            Error::TooLarge => f.write_str("it is too large"),
            Error::Damaged(part) => write!(f, "its {part} cannot be read"),
        }
    }
}

impl std::error::Error for Error {}
