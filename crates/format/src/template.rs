//! Formats HEEx as `Phoenix.LiveView.HTMLFormatter` does.
//!
//! `tree` parses a template, `lower` turns its tree into `nodes`, and `layout` builds their document. Before the
//! result is given out, `meaning` parses it again and compares it with the input.

mod comments;
mod inline;
mod layout;
mod lower;
mod meaning;
mod nodes;
#[cfg(test)]
mod tests;
mod tree;
mod verbatim;

use crate::elixir::{Sigil, SigilFormatter};
use crate::error::Error;
use crate::options::{Options, TemplateOptions};
use layout::{Layout, Settings};
use tree::Parsed;

/// Formats a `.heex` file, and refuses a result that is not the same template.
pub(crate) fn format_file(text: &str, options: &Options) -> Result<String, Error> {
    format(text, options, Some(format_sigil)).map(with_final_newline)
}

/// The new content of a `~H` sigil. The range of an error counts in `sigil.content`.
pub(crate) fn format_sigil(sigil: Sigil<'_>, options: &Options) -> Result<String, Error> {
    if sigil.modifiers == "noformat" {
        return Ok(sigil.content.to_owned());
    }
    let formatted = format(sigil.content, options, None)?;
    let is_heredoc = sigil.delimiter.len() > 1;
    Ok(if is_heredoc { with_final_newline(formatted) } else { formatted })
}

fn with_final_newline(mut text: String) -> String {
    if !text.is_empty() {
        text.push('\n');
    }
    text
}

/// `sigils` formats the `~H` sigils in the template's own expressions.
fn format(text: &str, options: &Options, sigils: Option<SigilFormatter>) -> Result<String, Error> {
    let defaults;
    let template = match &options.template {
        Some(template) => template,
        None => {
            defaults = TemplateOptions::default();
            &defaults
        }
    };
    let parsed = Parsed::new(text)?;
    let mut layout = Layout::new(Settings { options, template, sigils }, text.len())?;
    let formatted = layout.print(lower::lower(parsed.root())?)?;
    parsed.check_code_apart_from(layout.formatted_code())?;
    let is_unchanged = formatted == text.strip_suffix('\n').unwrap_or(text);
    if !is_unchanged {
        meaning::check(&parsed, &formatted, options)?;
    }
    Ok(formatted)
}
