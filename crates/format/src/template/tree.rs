//! A template without syntax errors, and views of its tree that borrow from its text.

use heex::{Dialect, SyntaxKind, Template, codes};
use syntax::{Checks, Diagnostic, HOLE, Language, Severity, Syntax, TextRange, TextSize};

use crate::error::Error;

/// A template whose markup is free of errors.
pub(super) struct Parsed<'a> {
    text: &'a str,
    template: Template,
    /// The nodes and tokens of the tree, each before those inside it.
    entries: Vec<Entry>,
}

struct Entry {
    kind: SyntaxKind,
    range: TextRange,
    /// How many entries are inside this one.
    descendants: usize,
}

impl<'a> Parsed<'a> {
    pub(super) fn new(text: &'a str) -> Result<Parsed<'a>, Error> {
        let mut template = parse(text);
        let mut errors = errors_in(&template);
        if let Some(renamed) = without_misplaced_types(text, &errors) {
            template = parse(&renamed);
            errors = errors_in(&template);
        }
        match errors.into_iter().next() {
            Some(error) => Err(error.into()),
            None => Ok(Parsed { text, entries: entries(&template), template }),
        }
    }

    pub(super) fn text(&self) -> &'a str {
        self.text
    }

    pub(super) fn root(&self) -> View<'_> {
        View {
            source: self.text,
            kind: SyntaxKind::Root,
            range: TextRange::up_to(TextSize::of(self.text)),
            inside: &self.entries,
        }
    }

    /// Fails at a syntax error in the template's Elixir. The code that starts at the sorted offsets `checked` has
    /// been parsed already.
    pub(super) fn check_code_apart_from(&self, checked: &[TextSize]) -> Result<(), Error> {
        for injection in self.template.injections() {
            let is_compiled = injection.language == Language::Elixir && injection.checks == Checks::Errors;
            if !is_compiled || checked.binary_search(&injection.ranges[0].start()).is_ok() {
                continue;
            }
            let errors = syntax::parse(injection.chars.text()).errors();
            if let Some(error) = errors.into_iter().find(|found| found.severity == Severity::Error) {
                return Err(error.map_ranges(|range| injection.chars.source_range(range)).into());
            }
        }
        Ok(())
    }
}

/// Only the kinds and ranges of the tree are used, so it may be that of another text of the same length.
fn parse(text: &str) -> Template {
    // The parser takes a `HOLE` for unknown text, and reports no error after one. Here it is a character like any other.
    if text.contains(HOLE) {
        return Template::parse(&text.replace(HOLE, "\u{FFFD}"), Dialect::Heex);
    }
    Template::parse(text, Dialect::Heex)
}

/// What keeps a template from being formatted.
fn errors_in(template: &Template) -> Vec<Diagnostic> {
    let mut found = template.diagnostics();
    found.retain(|found| match found.severity {
        Severity::Error => !codes::is_left_to_the_compiler(found.code),
        _ => found.code == codes::TEMPLATE_TOO_DEEP.name,
    });
    found
}

/// The text with a plain name for each `:type` that is reported for standing on a component. None if there is none.
///
/// LiveView's formatter passes over macro components, so it takes such a `:type` for an attribute like any other.
fn without_misplaced_types(text: &str, errors: &[Diagnostic]) -> Option<String> {
    let mut renamed = None;
    for error in errors {
        if error.code == codes::INVALID_ATTRIBUTE.name && &text[error.range] == ":type" {
            let copy = renamed.get_or_insert_with(|| text.to_owned());
            copy.replace_range(std::ops::Range::<usize>::from(error.range), "_type");
        }
    }
    renamed
}

/// Lists the tree without its root. Walking this list is much cheaper than walking with rowan's cursors.
fn entries(template: &Template) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut offset = TextSize::new(0);
    let mut children = template.green().children();
    let mut open_nodes = Vec::new();
    loop {
        if let Some(child) = children.next() {
            let range = TextRange::at(offset, child.text_len());
            match child.into_node() {
                Some(node) => {
                    open_nodes.push((entries.len(), std::mem::replace(&mut children, node.children())))
                }
                None => offset = range.end(),
            }
            entries.push(Entry { kind: child.kind().into(), range, descendants: 0 });
        } else if let Some((index, siblings)) = open_nodes.pop() {
            entries[index].descendants = entries.len() - index - 1;
            children = siblings;
        } else {
            return entries;
        }
    }
}

/// A node or a token.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    /// The text of the whole template.
    pub(super) source: &'a str,
    inside: &'a [Entry],
    pub(super) kind: SyntaxKind,
    pub(super) range: TextRange,
}

/// Elixir in a template, with the space around it.
#[derive(Clone, Copy)]
pub(super) struct Code<'a> {
    pub(super) text: &'a str,
    pub(super) start: TextSize,
}

/// An attribute of a start tag.
#[derive(Clone, Copy)]
pub(super) struct Attribute<'a> {
    /// `{@rest}` has none.
    pub(super) name: Option<&'a str>,
    pub(super) value: Value<'a>,
    pub(super) range: TextRange,
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Absent,
    /// The text between the quotes.
    Quoted(&'a str),
    Expression(Code<'a>),
}

impl Attribute<'_> {
    /// Attributes are printed in the order of this key, and otherwise as they were written.
    pub(super) fn rank(&self) -> usize {
        const FIRST: [&str; 3] = [":let", ":for", ":if"];
        FIRST.iter().position(|name| self.name == Some(name)).unwrap_or(FIRST.len())
    }
}

impl<'a> View<'a> {
    pub(super) fn text(self) -> &'a str {
        &self.source[self.range]
    }

    pub(super) fn children(self) -> impl Iterator<Item = View<'a>> {
        let mut remaining = self.inside;
        std::iter::from_fn(move || {
            let (child, later) = remaining.split_first()?;
            let (inside, after) = later.split_at(child.descendants);
            remaining = after;
            Some(View { source: self.source, inside, kind: child.kind, range: child.range })
        })
    }

    pub(super) fn child(self, kind: SyntaxKind) -> Option<View<'a>> {
        self.children().find(|child| child.kind == kind)
    }

    /// Whether it is text to LiveView, as HTML comments and the doctype are too.
    pub(super) fn is_text(self) -> bool {
        matches!(
            self.kind,
            SyntaxKind::Text | SyntaxKind::RawText | SyntaxKind::Comment | SyntaxKind::Doctype
        )
    }

    /// The name in a start tag or an end tag, with the `.` of a component or the `:` of a slot.
    pub(super) fn tag_name(self) -> &'a str {
        self.children().nth(1).map_or("", View::text)
    }

    /// The attributes of a start tag.
    pub(super) fn attributes(self) -> impl Iterator<Item = Attribute<'a>> {
        self.children().filter(|child| child.kind == SyntaxKind::Attribute).map(|view| {
            let mut attribute = Attribute { name: None, value: Value::Absent, range: view.range };
            for part in view.children() {
                let text = part.text();
                match part.kind {
                    SyntaxKind::AttributeName => attribute.name = Some(text),
                    SyntaxKind::QuotedValue => attribute.value = Value::Quoted(&text[1..text.len() - 1]),
                    SyntaxKind::Expression => attribute.value = Value::Expression(part.code()),
                    _ => {}
                }
            }
            attribute
        })
    }

    /// The code between the delimiters of `{…}` or of an EEx tag.
    pub(super) fn code(self) -> Code<'a> {
        let start = self.children().next().map_or(self.range.end(), |opener| opener.range.end());
        Code { text: self.child(SyntaxKind::Code).map_or("", View::text), start }
    }

    /// What follows the `<%` of an EEx tag: `=`, `/`, `|` or nothing.
    pub(super) fn marker(self) -> &'a str {
        self.child(SyntaxKind::EexOpen).map_or("", |opener| &opener.text()["<%".len()..])
    }

    /// Whether it is an EEx comment of the deprecated form `<%# … %>`, which EEx never hands to LiveView.
    pub(super) fn is_deprecated_comment(self) -> bool {
        self.kind == SyntaxKind::EexComment && self.text().starts_with("<%#")
    }
}
