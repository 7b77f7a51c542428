//! Formats Elixir and HEEx as `mix format` does.
//!
//! The rules of each language (`elixir`, `template`) build a document, and `doc` lays it out within a width.

mod doc;
mod edits;
mod elixir;
mod error;
mod options;
mod template;

use syntax::{TextEdit, TextRange};

pub use edits::small_edits;
pub use error::{Error, ErrorKind};
pub use options::{Arity, InlineMatcher, LocalWithoutParens, Migrations, Options, TemplateOptions};

/// The text of an `.ex` or `.exs` file as `mix format` writes it.
///
/// It fails if the text has a syntax error, or if the result would not be the same program with the same comments.
pub fn format_elixir(text: &str, options: &Options) -> Result<String, Error> {
    elixir::format_file(text, options, template::format_sigil)
}

/// The edits that format the statements of an Elixir file that `range` touches, in order and apart from each other.
///
/// A statement with a syntax error is left as it is, and does not keep the others from being formatted.
pub fn format_elixir_range(text: &str, range: TextRange, options: &Options) -> Result<Vec<TextEdit>, Error> {
    elixir::format_range(text, range, options, template::format_sigil)
}

/// The text of a `.heex` file as LiveView's formatter writes it.
///
/// Where `options.template` is `None`, the plugin's defaults hold.
pub fn format_template(text: &str, options: &Options) -> Result<String, Error> {
    template::format_file(text, options)
}

/// Those edits of [`format_template`] that lie in the lines that `range` touches.
pub fn format_template_range(
    text: &str,
    range: TextRange,
    options: &Options,
) -> Result<Vec<TextEdit>, Error> {
    edits::edits_in_lines(text, range, |text| format_template(text, options))
}
