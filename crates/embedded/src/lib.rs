//! Languages that live inside strings: [`VirtualChars`] in, a lossless tree out.
//!
//! All offsets count bytes of the logical text, in which [`syntax::HOLE`] stands for an interpolation.

mod calendar;
pub mod codes;
mod css;
mod formats;
mod javascript;
mod json;
mod language;
mod languages;
mod markdown;
mod markup;
mod options;
mod regex;
mod registry;
mod scan;
mod sections;
mod tree;

use syntax::{Language, Syntax, VirtualChars};

pub use language::{EmbeddedLanguage, LanguageParameter, ParseOutput};
pub use markup::{MarkedSpan, Markup};
pub use options::{regex_modifiers, regex_option};
pub use registry::{LanguageError, Languages};
use sections::Extent;
pub use sections::{Section, Sectioned};

/// Like [`parse_with`], for the shipped languages.
pub fn parse(language: Language, chars: &VirtualChars) -> Option<Box<dyn Syntax>> {
    parse_with(&Languages::default(), language, chars)
}

/// Parses `chars` as `language`. `None` for Elixir and the template languages, which have crates of their own.
///
/// A registered language must have come from `languages`.
pub fn parse_with(
    languages: &Languages,
    language: Language,
    chars: &VirtualChars,
) -> Option<Box<dyn Syntax>> {
    let text = chars.text();
    Some(match language {
        Language::Elixir | Language::Heex | Language::Eex | Language::HtmlEex => return None,
        Language::ElixirTest => Box::new(markup::parse(text)),
        Language::Markdown => Box::new(markdown::parse(text, languages, Extent::Whole)),
        Language::Regex(options) => Box::new(regex::parse(text, options)),
        Language::Json { lenient } => Box::new(json::parse(text, lenient)),
        Language::Css => Box::new(css::parse(text, css::Start::Rules, Extent::Whole)),
        Language::CssDeclarations => Box::new(css::parse(text, css::Start::Declarations, Extent::Whole)),
        Language::JavaScript => Box::new(javascript::parse(text, Extent::Whole)),
        Language::Strftime => Box::new(formats::parse_strftime(text)),
        Language::IoFormat => Box::new(formats::parse_io_format(text)),
        Language::Date => Box::new(calendar::parse(text, calendar::Shape::Date)),
        Language::Time => Box::new(calendar::parse(text, calendar::Shape::Time)),
        Language::NaiveDateTime => Box::new(calendar::parse(text, calendar::Shape::Naive)),
        Language::UtcDateTime => Box::new(calendar::parse(text, calendar::Shape::Utc)),
        Language::Registered(name) => {
            Box::new(language::Analysed::new(languages.parser(name)?, chars, |id| languages.named(id, &[])))
        }
    })
}

#[cfg(test)]
mod tests;
