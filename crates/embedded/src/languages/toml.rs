//! TOML 1.1, on the events of `toml_parser`, which recovers from errors. A key that is given twice is not noticed.

use std::ops::Range;

use syntax::HighlightKind;
use toml_parser::decoder::{Encoding, ScalarKind};
use toml_parser::parser::{Event, EventKind, RecursionGuard, ValidateWhitespace, parse_document};
use toml_parser::{Expected, ParseError, Source, Span};

use super::{SyntaxError, colour_with_escapes, with_holes_filled};
use crate::codes::INVALID_TOML;
use crate::language::{EmbeddedLanguage, LanguageParameter, ParseOutput};

/// The parser recurses on the thread's own stack. What nests deeper is reported, and not coloured.
const MAX_NESTING: u32 = 64;

pub(crate) struct Toml;

impl EmbeddedLanguage for Toml {
    fn ids(&self) -> &[&'static str] {
        &["toml"]
    }

    fn parameters(&self) -> Vec<LanguageParameter> {
        let decoders =
            [("Toml", "decode"), ("TomlElixir", "decode"), ("TomlElixir", "parse"), (":tomerl", "parse")];
        decoders.map(|(module, function)| LanguageParameter::new(module, function, 0)).into()
    }

    fn parse(&self, text: &str, out: &mut ParseOutput<'_>) {
        let filled = with_holes_filled(text);
        let source = Source::new(&filled);
        let (mut events, mut errors) = (Vec::<Event>::new(), Vec::new());
        let mut guarded = RecursionGuard::new(&mut events, MAX_NESTING);
        let mut receiver = ValidateWhitespace::new(&mut guarded, source);
        parse_document(&source.lex().into_vec(), &mut receiver, &mut errors);

        let mut walk = Walk { source, out, errors, open: Vec::new(), strings: Vec::new(), done: 0 };
        events.iter().for_each(|event| walk.event(event));
        while !walk.open.is_empty() {
            walk.finish_node();
        }
        let Walk { errors, strings, .. } = walk;
        if let Some(error) = errors.iter().min_by_key(|error| place(error).start) {
            let error = SyntaxError { range: place(error), message: message(error) };
            error.report(&INVALID_TOML, text, &strings, out);
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Node {
    /// A header and the properties below it.
    Table,
    Header,
    Property,
    Array,
    InlineTable,
}

struct Walk<'a, 'o> {
    source: Source<'a>,
    out: &'a mut ParseOutput<'o>,
    errors: Vec<ParseError>,
    /// The open nodes, each with the range of its first token.
    open: Vec<(Node, Range<usize>)>,
    strings: Vec<Range<usize>>,
    /// The end of the last token that is neither white space nor a comment.
    done: usize,
}

impl Walk<'_, '_> {
    fn event(&mut self, event: &Event) {
        let range = range_of(event.span());
        match event.kind() {
            EventKind::Whitespace => return,
            EventKind::Comment => return self.out.colour(range, HighlightKind::Comment),
            EventKind::Newline => {
                self.finish(Node::Header);
                return self.finish(Node::Property);
            }
            EventKind::StdTableOpen | EventKind::ArrayTableOpen => {
                while !self.open.is_empty() {
                    self.finish_node();
                }
                self.open.extend([(Node::Table, range.clone()), (Node::Header, range.clone())]);
            }
            EventKind::ArrayOpen => self.open.push((Node::Array, range.clone())),
            EventKind::InlineTableOpen => self.open.push((Node::InlineTable, range.clone())),
            EventKind::StdTableClose | EventKind::ArrayTableClose => self.close(Node::Header, &range),
            EventKind::ArrayClose => self.close(Node::Array, &range),
            EventKind::InlineTableClose => self.close(Node::InlineTable, &range),
            EventKind::ValueSep => self.finish(Node::Property),
            EventKind::KeyValSep => self.out.colour(range.clone(), HighlightKind::Operator),
            EventKind::SimpleKey => self.key(event),
            EventKind::Scalar => self.scalar(event),
            EventKind::KeySep | EventKind::Error => {}
        }
        self.done = range.end;
    }

    fn innermost(&self) -> Option<Node> {
        self.open.last().map(|(node, _)| *node)
    }

    fn key(&mut self, event: &Event) {
        let range = range_of(event.span());
        if let Some(raw) = self.source.get(event) {
            raw.decode_key(&mut (), &mut self.errors);
        }
        let is_header = self.innermost() == Some(Node::Header);
        if !is_header && self.innermost() != Some(Node::Property) {
            self.open.push((Node::Property, range.clone()));
        }
        self.out.colour(range, if is_header { HighlightKind::Namespace } else { HighlightKind::Property });
    }

    fn scalar(&mut self, event: &Event) {
        let Some(raw) = self.source.get(event) else { return };
        let range = range_of(event.span());
        let colour = match raw.decode_scalar(&mut (), &mut self.errors) {
            ScalarKind::String => HighlightKind::String,
            ScalarKind::Boolean(_) => HighlightKind::Keyword,
            ScalarKind::Float | ScalarKind::Integer(_) => HighlightKind::Number,
            ScalarKind::DateTime => {
                // The parser leaves the reading of dates to its user.
                if let Err(error) = raw.as_str().parse::<toml_datetime::Datetime>() {
                    self.errors.push(ParseError::new(error.to_string()).with_unexpected(event.span()));
                }
                HighlightKind::Number
            }
        };
        if event.encoding().is_some() {
            self.strings.push(range.clone());
        }
        match event.encoding() {
            Some(Encoding::BasicString | Encoding::MlBasicString) => {
                colour_with_escapes(self.source.input(), range, colour, self.out);
            }
            _ => self.out.colour(range, colour),
        }
    }

    /// Takes a closer. One that the parser has made up, to recover, is empty and pairs with nothing.
    fn close(&mut self, node: Node, closer: &Range<usize>) {
        self.finish(Node::Property);
        if let Some((_, opener)) = self.open.last().filter(|(open, _)| *open == node && !closer.is_empty()) {
            self.out.pair(opener.clone(), closer.clone());
            self.done = closer.end;
        }
        self.finish(node);
    }

    /// Ends the innermost node, if it is of this kind.
    fn finish(&mut self, node: Node) {
        if self.innermost() == Some(node) {
            self.finish_node();
        }
    }

    fn finish_node(&mut self) {
        let Some((node, first)) = self.open.pop() else { return };
        let name = match node {
            Node::Table => "table",
            Node::Header => "header",
            Node::Property => "property",
            Node::Array => "array",
            Node::InlineTable => "inline-table",
        };
        self.out.node(first.start..self.done, name);
    }
}

fn range_of(span: Span) -> Range<usize> {
    span.start()..span.end()
}

fn place(error: &ParseError) -> Range<usize> {
    range_of(error.unexpected().or(error.context()).unwrap_or_default())
}

fn message(error: &ParseError) -> String {
    let shown = |expected: &Expected| match expected {
        Expected::Literal("\n") => Some("a line break".to_owned()),
        Expected::Literal(text) => Some(format!("`{text}`")),
        Expected::Description(words) => Some((*words).to_owned()),
        _ => None,
    };
    let expected: Vec<String> = error.expected().unwrap_or_default().iter().filter_map(shown).collect();
    match expected.as_slice() {
        [] => format!("invalid TOML: {}", error.description()),
        _ => format!("invalid TOML: {}; expected {}", error.description(), expected.join(" or ")),
    }
}
