//! Checks that a formatted template is the one that was given, but for its layout.
//!
//! Both are cut into parts that leave the layout out, straight from their trees, and the parts are compared in order.

use heex::{ElementKind, SyntaxKind};
use syntax::TextRange;

use super::tree::{Attribute, Parsed, Value, View};
use crate::doc::Docs;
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
    ExpressionValue {
        code: &'a str,
        owner: ElementKind,
    },
    EndOfElement,
    StartOfBlock {
        marker: &'a str,
    },
    /// One word of the code in a block's tags. It is by the word, as two of those tags may have become one.
    BlockCode(&'a str),
    EndOfBlock,
}

/// A part, and its range in its template.
type Placed<'a> = (Part<'a>, TextRange);

/// Fails if `formatted` differs from `original` in more than its layout.
pub(super) fn check(original: &Parsed<'_>, formatted: &str, options: &Options) -> Result<(), Error> {
    let before = parts(original.root());
    let formatted = Parsed::new(formatted).map_err(|error| {
        let place = place_of_damage(original.text(), formatted);
        refusal(place, &format!("write a template that has a syntax error ({error})"))
    })?;
    let after = parts(formatted.root());
    if let Some(range) = dropped_comment(&before, &after) {
        return Err(refusal(range, "drop this comment; write it as `<%!-- … --%>`"));
    }
    let same = before.iter().zip(&after).take_while(|(old, new)| is_same(old.0, new.0, options)).count();
    if same == before.len() && same == after.len() {
        Ok(())
    } else {
        Err(describe(&before[same..], &after[same..]))
    }
}

/// The first `<%# … %>` that is missing. LiveView keeps one only where it copies an element's content.
fn dropped_comment(before: &[Placed<'_>], after: &[Placed<'_>]) -> Option<TextRange> {
    let is_deprecated =
        |(part, _): &&Placed<'_>| matches!(part, Part::EexComment(text) if text.starts_with("<%#"));
    let mut kept = after.iter().filter(is_deprecated);
    let dropped =
        before.iter().filter(is_deprecated).find(|old| kept.next().is_none_or(|new| new.0 != old.0));
    dropped.map(|(_, range)| *range)
}

/// Names the difference between two lists whose first parts differ.
fn describe(before: &[Placed<'_>], after: &[Placed<'_>]) -> Error {
    let (range, damage) = match (before, after.first().map(|(part, _)| *part)) {
        (
            [(Part::Expression { .. }, range), ..]
            | [(Part::Text(_), _), (Part::Expression { .. }, range), ..],
            Some(Part::Text(new)),
        ) if new.contains('{') => (
            range,
            "put this expression in braces, which are plain text here; \
             set `migrate_eex_to_curly_interpolation: false`",
        ),
        ([(Part::ExpressionValue { .. }, range), ..], Some(Part::QuotedValue(_))) => (
            range,
            "put this string in plain quotes, where its escapes or entities mean something else; \
             write it as a `~s` sigil",
        ),
        ([(Part::BlockCode(_), range), ..], Some(Part::BlockCode(_))) => {
            (range, "join the code of this tag to that of the next; put a line break between the two")
        }
        ([(Part::Expression { .. } | Part::ExpressionValue { .. }, range), ..], _) => {
            (range, "change the meaning of this expression, or drop a comment in it")
        }
        ([(Part::Text(_), range), ..], _) => (range, "change this text"),
        ([(_, range), ..], _) => (range, "change more than the layout here"),
        ([], _) => (&TextRange::default(), "add text to the template"),
    };
    refusal(*range, damage)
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
    match (before, after) {
        _ if before == after => true,
        (Part::Text(old), Part::Text(new)) => old.split_whitespace().eq(new.split_whitespace()),
        (Part::Expression { marker: old_marker, code: old }, Part::Expression { marker, code }) => {
            old_marker == marker && is_same_code(old, code, options)
        }
        (Part::ExpressionValue { code: old, .. }, Part::ExpressionValue { code, .. }) => {
            is_same_code(old, code, options)
        }
        (Part::ExpressionValue { code: old, owner }, Part::QuotedValue(new)) => {
            // A quoted value has no escapes. In HTML it is also not escaped, so the browser reads its entities.
            let reads_differently = new.contains('\\') || owner == ElementKind::Element && has_entity(new);
            !reads_differently && is_same_code(old, &format!("\"{new}\""), options)
        }
        _ => false,
    }
}

fn is_same_code(old: &str, new: &str, options: &Options) -> bool {
    let (old, new) = (old.trim(), new.trim());
    if elixir::is_same_expression(old, new, options) {
        return true;
    }
    // A `~H` in the code may have a new layout, and was checked when it got it. What is left to check is that the new
    // code parses, and that printing keeps the code around the sigil.
    let print = |code| {
        let mut docs = Docs::new();
        let doc = elixir::expression(&mut docs, code, options, None).ok()?.doc;
        Some(docs.render(doc, options.line_length))
    };
    old.contains("~H")
        && new.contains("~H")
        && print(new).is_some()
        && print(old).is_some_and(|printed| elixir::is_same_expression(old, &printed, options))
}

/// Whether the text has something like `&amp;` or `&#38;`.
fn has_entity(text: &str) -> bool {
    text.split('&').skip(1).any(|rest| {
        let after_name = rest.trim_start_matches(|char: char| char.is_ascii_alphanumeric() || char == '#');
        after_name.len() < rest.len() && after_name.starts_with(';')
    })
}

/// The words of a block's tag. A delimiter starts a new one, as `else {a} ->` and `else{a} ->` are the same.
fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split_whitespace().flat_map(|word| {
        let (first, second) = word.split_at(word.find(['{', '[', '(', '%', '"', '<', '^']).unwrap_or(0));
        [first, second].into_iter().filter(|part| !part.is_empty())
    })
}

fn parts(root: View<'_>) -> Vec<Placed<'_>> {
    let mut collector = Collector { parts: Vec::new() };
    collector.children(root);
    collector.parts
}

struct Collector<'a> {
    parts: Vec<Placed<'a>>,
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
                let words = words(view.code().text);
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
            SyntaxKind::EexComment => Part::EexComment(view.text()),
            _ => Part::Text(view.text()),
        };
        self.parts.push((part, view.range));
    }

    fn start_tag(&mut self, tag: View<'a>) {
        self.parts.push((Part::StartTag(tag.tag_name()), tag.range));
        let owner = ElementKind::of(tag.tag_name());
        let mut attributes: Vec<Attribute<'a>> = tag.attributes().collect();
        attributes.sort_by_key(Attribute::rank);
        for Attribute { name, value, range } in attributes {
            self.parts.push((Part::Attribute(name.unwrap_or_default()), range));
            match value {
                Value::Absent => {}
                Value::Quoted(text) => self.parts.push((Part::QuotedValue(text), range)),
                Value::Expression(code) => {
                    self.parts.push((Part::ExpressionValue { code: code.text, owner }, range))
                }
            }
        }
    }
}
