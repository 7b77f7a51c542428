//! Languages that live inside strings: [`VirtualChars`] in, a lossless tree out.
//!
//! All offsets count bytes of the logical text, in which [`syntax::HOLE`] stands for an interpolation.

mod calendar;
pub mod codes;
mod css;
mod formats;
mod javascript;
mod json;
mod markdown;
mod markup;
mod options;
mod regex;
mod scan;
mod tree;

use syntax::{Language, Syntax, VirtualChars};

pub use markup::{MarkedSpan, Markup};
pub use options::{language_named, regex_modifiers, regex_option};

/// Parses `chars` as `language`. `None` for Elixir and the template languages, which have crates of their own.
pub fn parse(language: Language, chars: &VirtualChars) -> Option<Box<dyn Syntax>> {
    let text = chars.text();
    Some(match language {
        Language::Elixir | Language::Heex | Language::Eex | Language::HtmlEex => return None,
        Language::ElixirTest => Box::new(markup::parse(text)),
        Language::Markdown => Box::new(markdown::parse(text)),
        Language::Regex(options) => Box::new(regex::parse(text, options)),
        Language::Json { lenient } => Box::new(json::parse(text, lenient)),
        Language::Css => Box::new(css::parse(text, css::Start::Rules)),
        Language::CssDeclarations => Box::new(css::parse(text, css::Start::Declarations)),
        Language::JavaScript => Box::new(javascript::parse(text)),
        Language::Strftime => Box::new(formats::parse_strftime(text)),
        Language::IoFormat => Box::new(formats::parse_io_format(text)),
        Language::Date => Box::new(calendar::parse(text, calendar::Shape::Date)),
        Language::Time => Box::new(calendar::parse(text, calendar::Shape::Time)),
        Language::NaiveDateTime => Box::new(calendar::parse(text, calendar::Shape::Naive)),
        Language::UtcDateTime => Box::new(calendar::parse(text, calendar::Shape::Utc)),
    })
}

#[cfg(test)]
mod tests;
