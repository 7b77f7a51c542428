//! YAML 1.2, on the events of `saphyr-parser`.
//!
//! The events give the scalars and the structure. Comments, anchors, tags and brackets are found in the gaps
//! between scalars. The parser stops at an error, so it is started again on the next line to colour the rest.

use std::ops::Range;

use saphyr_parser::{Event, Parser, ScalarStyle};
use syntax::HighlightKind;

use super::{OpenBrackets, SyntaxError, colour_with_escapes};
use crate::codes::INVALID_YAML;
use crate::language::{EmbeddedLanguage, LanguageParameter, ParseOutput};
use crate::scan::run_end;

/// Each start may read to the end of the text, so their number is bounded to keep the cost linear.
const MAX_STARTS: usize = 16;

pub(crate) struct Yaml;

impl EmbeddedLanguage for Yaml {
    fn ids(&self) -> &[&'static str] {
        &["yaml", "yml"]
    }

    fn parameters(&self) -> Vec<LanguageParameter> {
        let decoders = [
            ("YamlElixir", "read_from_string"),
            ("YamlElixir", "read_all_from_string"),
            (":yamerl", "decode"),
            (":yamerl_constr", "string"),
            (":fast_yaml", "decode"),
        ];
        decoders.map(|(module, function)| LanguageParameter::new(module, function, 0)).into()
    }

    fn parse(&self, text: &str, out: &mut ParseOutput<'_>) {
        // The parser counts characters. In ASCII its offsets are bytes, and YAML's own syntax is all ASCII.
        let ascii: String =
            text.bytes().map(|byte| if byte.is_ascii() { byte.into() } else { '_' }).collect();
        let start = if text.starts_with('\u{FEFF}') { '\u{FEFF}'.len_utf8() } else { 0 };
        let mut walk = Walk {
            text: &ascii,
            out,
            done: start,
            open: Vec::new(),
            brackets: OpenBrackets::default(),
            strings: Vec::new(),
        };
        let first_error = walk.read_from(start).err();
        if first_error.is_some() {
            walk.read_after_error();
        }
        walk.colour_gap(text.len());
        let strings = walk.strings;
        if let Some(error) = first_error.filter(|error| !is_only_outdented(&ascii, error)) {
            error.report(&INVALID_YAML, text, &strings, out);
        }
    }
}

/// Whether the error is a line in brackets or quotes that stands too far left, though they are closed later.
///
/// The specification forbids that, but it is common, as decoders built on libyaml accept it.
fn is_only_outdented(text: &str, error: &SyntaxError) -> bool {
    let rest = &text[error.range.start..];
    if error.message.ends_with("invalid indentation in quoted scalar") {
        return quoted_length(rest).is_some();
    }
    let in_brackets = ["invalid indentation", "invalid indentation in flow construct"];
    let has_closer = || rest.matches([']', '}']).count() > rest.matches(['[', '{']).count();
    in_brackets.iter().any(|words| error.message.ends_with(words)) && has_closer()
}

/// A mapping or a sequence that is being read.
struct Collection {
    is_mapping: bool,
    start: usize,
    /// Where the mapping's last key starts, while its value is still to come.
    key_start: Option<usize>,
}

struct Walk<'a, 'o> {
    text: &'a str,
    out: &'a mut ParseOutput<'o>,
    /// All that comes before this offset has been coloured.
    done: usize,
    open: Vec<Collection>,
    brackets: OpenBrackets,
    strings: Vec<Range<usize>>,
}

impl Walk<'_, '_> {
    fn read_from(&mut self, start: usize) -> Result<(), SyntaxError> {
        let text = self.text;
        let offset = |marker: &saphyr_parser::Marker| (start + marker.index()).min(text.len());
        self.open.clear();
        for event in Parser::new_from_str(&text[start..]) {
            let (event, span) = event.map_err(|error| {
                let at = offset(error.marker());
                SyntaxError { range: at..at, message: format!("invalid YAML: {}", error.info()) }
            })?;
            let range = offset(&span.start)..offset(&span.end);
            match event {
                Event::Scalar(value, style, ..) => self.scalar(range, &value, style),
                Event::Alias(_) => {
                    self.colour_gap(range.end);
                    self.finish_member(range.start);
                }
                Event::MappingStart(..) | Event::SequenceStart(..) => {
                    let is_mapping = matches!(event, Event::MappingStart(..));
                    self.open.push(Collection { is_mapping, start: range.start, key_start: None });
                }
                Event::MappingEnd | Event::SequenceEnd => self.finish_collection(range),
                _ => {}
            }
        }
        Ok(())
    }

    fn read_after_error(&mut self) {
        for _ in 1..MAX_STARTS {
            let Some(line_length) = self.text[self.done..].find('\n') else { return };
            self.colour_gap(self.done + line_length + 1);
            if self.read_from(self.done).is_ok() {
                return;
            }
        }
    }

    fn scalar(&mut self, range: Range<usize>, value: &str, style: ScalarStyle) {
        let written = self.text.get(range.clone()).unwrap_or_default();
        let length = match style {
            // A value that is left out has the range of a neighbour.
            ScalarStyle::Plain if value.is_empty() || value == "~" && written != "~" => 0,
            ScalarStyle::SingleQuoted | ScalarStyle::DoubleQuoted => {
                quoted_length(written).unwrap_or(written.len())
            }
            _ => written.trim_end().len(),
        };
        let range = range.start..range.start + length;
        if !range.is_empty() && range.start >= self.done {
            self.colour_gap(range.start);
            self.colour_scalar(range.clone(), style);
            self.done = range.end;
        }
        self.finish_member(range.start);
    }

    fn colour_scalar(&mut self, range: Range<usize>, style: ScalarStyle) {
        let is_key = self.open.last().is_some_and(|open| open.is_mapping && open.key_start.is_none());
        let colour = match style {
            _ if is_key => HighlightKind::Property,
            ScalarStyle::Plain => plain_colour(&self.text[range.clone()]),
            _ => HighlightKind::String,
        };
        if matches!(style, ScalarStyle::SingleQuoted | ScalarStyle::DoubleQuoted) {
            self.strings.push(range.clone());
        }
        self.out.node(range.clone(), if is_key { "key" } else { "value" });
        match style {
            ScalarStyle::DoubleQuoted => colour_with_escapes(self.text, range, colour, self.out),
            ScalarStyle::Literal | ScalarStyle::Folded => {
                // The first line holds the `|` or `>`, and perhaps a comment.
                self.colour_gap(run_end(&self.text[..range.end], range.start, |byte| *byte != b'\n'));
                self.out.colour(self.done..range.end, colour);
            }
            _ => self.out.colour(range, colour),
        }
    }

    fn finish_collection(&mut self, closer: Range<usize>) {
        let Some(Collection { is_mapping, start, .. }) = self.open.pop() else { return };
        let expected = if is_mapping { '}' } else { ']' };
        if !closer.is_empty() && self.text[closer.start..].starts_with(expected) {
            self.colour_gap(closer.start + 1);
        }
        self.out.node(start..self.done, if is_mapping { "mapping" } else { "sequence" });
        self.finish_member(start);
    }

    /// Notes that a key, a value or an entry has been read from `start` on. A key and its value make a property.
    fn finish_member(&mut self, start: usize) {
        let Some(mapping) = self.open.last_mut().filter(|open| open.is_mapping) else { return };
        match mapping.key_start.take() {
            Some(key_start) => self.out.node(key_start..self.done, "property"),
            None => mapping.key_start = Some(start),
        }
    }

    /// Colours the text up to `end`, which holds no scalar unless it has an error.
    fn colour_gap(&mut self, end: usize) {
        let text = &self.text[..end];
        while self.done < end {
            let (start, rest) = (self.done, &text.as_bytes()[self.done..]);
            let before = text.as_bytes()[..start].last();
            let line_end = || run_end(text, start, |byte| !b"\r\n".contains(byte));
            let word_end = || run_end(text, start + 1, |byte| !b" \t\r\n,[]{}".contains(byte));
            let starts_line = matches!(before, None | Some(b'\n'));
            let (colour, token_end) = match rest {
                [b'#', ..] if before.is_none_or(u8::is_ascii_whitespace) => {
                    (HighlightKind::Comment, line_end())
                }
                [b'%', ..] if starts_line => (HighlightKind::Keyword, line_end()),
                [b'-', b'-', b'-', ..] | [b'.', b'.', b'.', ..] if starts_line => {
                    (HighlightKind::Keyword, start + 3)
                }
                [b'&' | b'*', ..] => (HighlightKind::Variable, word_end()),
                [b'!', ..] => (HighlightKind::Type, word_end()),
                [b'|' | b'>', ..] => (HighlightKind::Operator, word_end()),
                _ => {
                    self.brackets.take(text, start, self.out);
                    self.done += 1;
                    continue;
                }
            };
            self.out.colour(start..token_end, colour);
            self.done = token_end;
        }
    }
}

/// The length of the quoted scalar that `text` starts with, if it is closed.
///
/// The parser's own range takes in a comment after it.
fn quoted_length(text: &str) -> Option<usize> {
    let quote = *text.as_bytes().first()?;
    let mut at = 1;
    loop {
        match (quote, &text.as_bytes()[at..]) {
            (b'"', [b'\\', _, ..]) | (b'\'', [b'\'', b'\'', ..]) => at += 2,
            (_, [next, ..]) if *next == quote => return Some(at + 1),
            (_, []) => return None,
            _ => at += 1,
        }
    }
}

/// Colours a value without quotes by the type that YAML's core schema gives it.
fn plain_colour(value: &str) -> HighlightKind {
    let unsigned = value.strip_prefix(['+', '-']).unwrap_or(value);
    let has_digits = |prefix: &str, radix: u32| {
        let digits = value.strip_prefix(prefix).filter(|digits| !digits.is_empty());
        digits.is_some_and(|digits| digits.chars().all(|digit| digit.is_digit(radix)))
    };
    let is_decimal = unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.')
        && unsigned.parse::<f64>().is_ok();
    let is_special =
        matches!(unsigned, ".inf" | ".Inf" | ".INF") || matches!(value, ".nan" | ".NaN" | ".NAN");
    match value {
        "true" | "True" | "TRUE" | "false" | "False" | "FALSE" | "null" | "Null" | "NULL" | "~" => {
            HighlightKind::Keyword
        }
        _ if is_decimal || is_special || has_digits("0x", 16) || has_digits("0o", 8) => HighlightKind::Number,
        _ => HighlightKind::String,
    }
}
