//! Tells the elements that stay within a line of text from those that get lines of their own.

use regex::{Regex, RegexBuilder};
use syntax::TextRange;

use crate::error::{Error, ErrorKind};
use crate::options::InlineMatcher;

/// HTML's inline elements, in order.
#[rustfmt::skip]
const INLINE_ELEMENTS: [&str; 54] = [
    "a", "abbr", "acronym", "audio", "b", "bdi", "bdo", "big", "br", "button", "canvas", "cite", "code", "data",
    "datalist", "del", "dfn", "em", "embed", "i", "iframe", "img", "input", "ins", "kbd", "label", "map", "mark",
    "meter", "noscript", "object", "output", "picture", "progress", "q", "ruby", "s", "samp", "select", "slot", "small",
    "span", "strong", "sub", "sup", "svg", "template", "textarea", "time", "tt", "u", "var", "video", "wbr",
];

/// The names of inline elements: HTML's, and those that `inline_matcher` adds.
pub(super) struct InlineNames<'a> {
    parts: Vec<&'a str>,
    patterns: Vec<Regex>,
}

impl<'a> InlineNames<'a> {
    pub(super) fn new(matchers: &'a [InlineMatcher]) -> Result<InlineNames<'a>, Error> {
        let mut names = InlineNames { parts: Vec::new(), patterns: Vec::new() };
        for matcher in matchers {
            match matcher {
                InlineMatcher::Contains(part) => names.parts.push(part),
                InlineMatcher::Regex { source, modifiers } => {
                    names.patterns.push(compile(source, modifiers)?)
                }
            }
        }
        Ok(names)
    }

    pub(super) fn contains(&self, name: &str) -> bool {
        INLINE_ELEMENTS.binary_search(&name).is_ok()
            || self.parts.iter().any(|part| name.contains(part))
            || self.patterns.iter().any(|pattern| pattern.is_match(name))
    }
}

fn compile(source: &str, modifiers: &str) -> Result<Regex, Error> {
    // The other modifiers concern line breaks or the extent of a match, and a name has no line break.
    let mut builder = RegexBuilder::new(source);
    builder.case_insensitive(modifiers.contains('i')).ignore_whitespace(modifiers.contains('x'));
    builder.build().map_err(|_| {
        let message = format!(
            "the pattern {source:?} of `inline_matcher` cannot be used; write it without lookaround, \
             backreferences or other forms that only PCRE has"
        );
        Error::new(ErrorKind::Unsupported, TextRange::default(), message)
    })
}
