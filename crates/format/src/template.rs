//! Formats HEEx as `Phoenix.LiveView.HTMLFormatter` does.

use syntax::TextRange;

use crate::elixir::Sigil;
use crate::error::{Error, ErrorKind};
use crate::options::Options;

/// Formats a `.heex` file, and refuses a result that is not the same template.
pub(crate) fn format_file(_text: &str, _options: &Options) -> Result<String, Error> {
    Err(Error::new(ErrorKind::Unsupported, TextRange::default(), "templates cannot be formatted yet"))
}

/// The new content of a `~H` sigil. The range of an error counts in `sigil.content`.
pub(crate) fn format_sigil(sigil: Sigil<'_>, options: &Options) -> Result<String, Error> {
    format_file(sigil.content, options)
}
