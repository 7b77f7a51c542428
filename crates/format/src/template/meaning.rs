//! Checks that a formatted template is the one that was given, but for its layout.
//!
//! Both are cut into parts that leave the layout out, straight from their trees, and the parts are compared in order.

use heex::SyntaxKind;
use syntax::TextRange;

use super::tree::{Attribute, Parsed, Value, View};
use crate::elixir;
use crate::error::{Error, ErrorKind};
use crate::options::Options;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part<'a> {
    /// A run of text that is not blank. HTML comments, scripts and styles are text too.
    Text(&'a str),
    EexComment(&'a str),
    /// `{a}` has the marker of `<%= a %>`.
    Expression {
        marker: &'a str,
        code: &'a str,
    },
    StartTag(&'a str),
    /// With an empty name for `{@rest}`. Its value follows as a part of its own, if it has one.
    Attribute(&'a str),
    QuotedValue(&'a str),
    ExpressionValue(&'a str),
    EndOfElement,
    StartOfBlock {
        marker: &'a str,
    },
    /// One word of the code in a block's tags. It is by the word, as two of those tags may have become one.
    BlockCode(&'a str),
    EndOfBlock,
}

/// Fails if `formatted` differs from `original` in more than its layout.
pub(super) fn check(original: &Parsed<'_>, formatted: &str, options: &Options) -> Result<(), Error> {
    let before = parts(original.root());
    let formatted = Parsed::new(formatted).map_err(|error| {
        let place = place_of_damage(original.text(), formatted);
        refusal(place, &format!("write a template that has a syntax error ({error})"))
    })?;
    let after = parts(formatted.root());
    let differs = |(at, (part, _)): &(usize, &(Part<'_>, TextRange))| {
        after.get(*at).is_none_or(|(new, _)| !is_same(*part, *new, options))
    };
    match before.iter().enumerate().find(differs) {
        Some((_, (Part::Text(_), range))) => Err(refusal(*range, "change this text")),
        Some((_, (Part::Expression { .. } | Part::ExpressionValue(_), range))) => {
            Err(refusal(*range, "change the meaning of this expression, or drop a comment in it"))
        }
        Some((_, (_, range))) => Err(refusal(*range, "change more than the layout here")),
        None if after.len() > before.len() => Err(refusal(TextRange::default(), "add text to the template")),
        None => Ok(()),
    }
}

fn refusal(range: TextRange, damage: &str) -> Error {
    let message = format!("not formatted, as LiveView's formatter would {damage}");
    Error::new(ErrorKind::ChangesProgram, range, message)
}

/// The `</style>` that LiveView miscounts after, if the result shows that it did. Otherwise the template's start.
fn place_of_damage(original: &str, formatted: &str) -> TextRange {
    const STYLE_END: &str = "</style>";
    let goes_on = |at: &usize| !original[at + STYLE_END.len()..].starts_with(['\n', '\r']);
    let found = original.match_indices(STYLE_END).map(|(at, _)| at).find(goes_on);
    match found.filter(|_| formatted.contains("<</")) {
        Some(at) => syntax::span(at, at + STYLE_END.len()),
        None => TextRange::default(),
    }
}

fn is_same(before: Part<'_>, after: Part<'_>, options: &Options) -> bool {
    let is_same_code = |old: &str, new: &str| {
        old.trim() == new.trim() || elixir::is_same_expression(old.trim(), new.trim(), options)
    };
    match (before, after) {
        _ if before == after => true,
        (Part::Text(old), Part::Text(new)) => old.split_whitespace().eq(new.split_whitespace()),
        (Part::Expression { marker: old_marker, code: old }, Part::Expression { marker, code }) => {
            old_marker == marker && is_same_code(old, code)
        }
        (Part::ExpressionValue(old), Part::ExpressionValue(new)) => is_same_code(old, new),
        // LiveView writes `a={"b"}` as `a="b"` with no regard for the escapes in the string, and we follow it.
        (Part::ExpressionValue(old), Part::QuotedValue(new)) => is_same_code(old, &format!("\"{new}\"")),
        _ => false,
    }
}

fn parts(root: View<'_>) -> Vec<(Part<'_>, TextRange)> {
    let mut collector = Collector { parts: Vec::new() };
    collector.children(root);
    collector.parts
}

struct Collector<'a> {
    parts: Vec<(Part<'a>, TextRange)>,
}

impl<'a> Collector<'a> {
    fn children(&mut self, parent: View<'a>) {
        let mut run: Option<TextRange> = None;
        for child in parent.children() {
            if child.is_text() {
                run = Some(run.map_or(child.range, |run| run.cover(child.range)));
            } else {
                self.text(parent.source, run.take());
                self.other_than_text(child);
            }
        }
        self.text(parent.source, run);
    }

    fn text(&mut self, source: &'a str, run: Option<TextRange>) {
        if let Some(range) = run.filter(|range| !source[*range].trim_start().is_empty()) {
            self.parts.push((Part::Text(&source[range]), range));
        }
    }

    fn other_than_text(&mut self, view: View<'a>) {
        let part = match view.kind {
            SyntaxKind::StartTag => return self.start_tag(view),
            SyntaxKind::EndTag => return,
            SyntaxKind::BlockTag => {
                let words = view.code().text.split_whitespace();
                return self.parts.extend(words.map(|word| (Part::BlockCode(word), view.range)));
            }
            SyntaxKind::Element => {
                syntax::with_stack(|| self.children(view));
                Part::EndOfElement
            }
            SyntaxKind::Block => {
                let marker = view.child(SyntaxKind::BlockTag).map_or("", View::marker);
                self.parts.push((Part::StartOfBlock { marker }, view.range));
                syntax::with_stack(|| self.children(view));
                Part::EndOfBlock
            }
            SyntaxKind::Expression => Part::Expression { marker: "=", code: view.code().text },
            SyntaxKind::EexTag => Part::Expression { marker: view.marker(), code: view.code().text },
            // LiveView drops a `<%# … %>`, and we follow it.
            _ if view.is_deprecated_comment() => return,
            SyntaxKind::EexComment => Part::EexComment(view.text()),
            _ => Part::Text(view.text()),
        };
        self.parts.push((part, view.range));
    }

    fn start_tag(&mut self, tag: View<'a>) {
        self.parts.push((Part::StartTag(tag.tag_name()), tag.range));
        let mut attributes: Vec<Attribute<'a>> = tag.attributes().collect();
        attributes.sort_by_key(Attribute::rank);
        for Attribute { name, value, range } in attributes {
            self.parts.push((Part::Attribute(name.unwrap_or_default()), range));
            match value {
                Value::Absent => {}
                Value::Quoted(text) => self.parts.push((Part::QuotedValue(text), range)),
                Value::Expression(code) => self.parts.push((Part::ExpressionValue(code.text), range)),
            }
        }
    }
}
