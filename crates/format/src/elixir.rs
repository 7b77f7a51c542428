//! Formats Elixir as `Code.format_string!` does.

use syntax::{TextEdit, TextRange};

use crate::doc::{Doc, Docs};
use crate::error::{Error, ErrorKind};
use crate::options::Options;

/// A `~H` sigil, as a plugin of `mix format` is given it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sigil<'a> {
    /// The text between the delimiters, without a heredoc's indentation.
    pub(crate) content: &'a str,
    /// The opening delimiter, such as `"""` or `[`.
    pub(crate) delimiter: &'a str,
    /// The letters after the closing delimiter.
    pub(crate) modifiers: &'a str,
}

/// Gives the new content of a `~H` sigil. It is passed in because templates in turn hold Elixir.
pub(crate) type SigilFormatter = fn(Sigil<'_>, &Options) -> Result<String, Error>;

/// An expression of a template.
#[derive(Debug)]
pub(crate) struct Expression {
    /// What `Code.quoted_to_algebra` gives for the expression and its comments.
    pub(crate) doc: Doc,
    pub(crate) shape: Shape,
}

/// The forms that the layout of an attribute tells apart. An expression with a comment is always `Other`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A string without interpolation. Its content keeps every escape but that of the closing delimiter.
    String {
        content: String,
        is_heredoc: bool,
    },
    /// A string with interpolation, a bitstring, or a `<>` operation.
    Binary,
    /// A list or a charlist without interpolation that is not empty, or clauses in parentheses.
    List,
    Other,
}

fn not_yet<T>() -> Result<T, Error> {
    Err(Error::new(ErrorKind::Unsupported, TextRange::default(), "Elixir cannot be formatted yet"))
}

/// Formats a whole file, and refuses a result that is not the same program.
pub(crate) fn format_file(_text: &str, _options: &Options, _sigils: SigilFormatter) -> Result<String, Error> {
    not_yet()
}

/// Formats the sound statements that `range` touches.
pub(crate) fn format_range(
    _text: &str,
    _range: TextRange,
    _options: &Options,
    _sigils: SigilFormatter,
) -> Result<Vec<TextEdit>, Error> {
    not_yet()
}

/// Builds the document of the `code` of a template, printed from its quoted form. The range of an error counts in
/// `code`. `sigils` formats the `~H` sigils in it; Mix does that in a `.heex` file, but not inside another sigil.
pub(crate) fn expression(
    _docs: &mut Docs,
    _code: &str,
    _options: &Options,
    _sigils: Option<SigilFormatter>,
) -> Result<Expression, Error> {
    not_yet()
}

/// Whether `after`, which [`expression`] printed for `before`, is the same program with the same comments.
pub(crate) fn is_same_expression(before: &str, after: &str, _options: &Options) -> bool {
    before == after
}
