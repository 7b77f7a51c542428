//! Reads the annotations that give a parameter or a struct's field a language.

use smol_str::{SmolStr, format_smolstr};
use syntax::SyntaxKind::*;
use syntax::ast::{Binary, Head};
use syntax::{Element, Language};

use super::DefinitionId;
use super::lower::Lowering;
use crate::annotations::{Annotation, Slot};
use crate::detect::{language_of_comment, language_of_text};

impl<'a> Lowering<'a> {
    /// Keeps the `string_syntax:` of `@doc` or `@typedoc` for the definition that follows.
    pub(super) fn doc_marks(&mut self, attribute: &str, value: Element<'a>) {
        let Some(list) = value.keyword("string_syntax") else { return };
        let mark = |(name, language): (Element<'a>, Option<Element<'a>>)| {
            Some((SmolStr::from(name.name()?), language_of_value(language?)?))
        };
        let marks: Vec<_> = list.pairs().filter_map(mark).collect();
        self.note(|| format_smolstr!("{attribute} {marks:?}"));
        match attribute {
            "doc" => self.parameter_marks = (marks, None),
            _ => self.field_marks = marks,
        }
    }

    pub(super) fn mark_fields(&mut self, head: Head<'a>) {
        for (name, language) in std::mem::take(&mut self.field_marks) {
            if head.name.text() == "t" {
                self.annotate(name, Slot::Field, language);
            }
        }
    }

    pub(super) fn mark_parameters(&mut self, id: DefinitionId, head: Head<'a>) {
        if !self.parameter_marks.0.is_empty() && *self.parameter_marks.1.get_or_insert(id) != id {
            self.parameter_marks = Default::default();
        }
        let has_comments = head.children().any(|child| child.kind() == COMMENT);
        if !has_comments && self.parameter_marks.0.is_empty() && self.probe.is_none() {
            return;
        }
        let (mut position, mut commented) = (0, None);
        for child in head.children() {
            if child.kind() == COMMENT {
                commented = language_of_comment(child.text()).or(commented);
            } else if child.is_expression() && child != head.name {
                let names = parameter_names(child);
                self.note(|| format_smolstr!("{names:?}"));
                let marked = self.parameter_marks.0.iter().find(|(name, _)| names.contains(&name.as_str()));
                if let Some(language) = commented.take().or(marked.map(|(_, language)| *language)) {
                    self.mark_parameter(head, position, language);
                }
                position += 1;
            }
        }
    }

    /// A call that leaves out arguments leaves out the last of those that have a default.
    fn mark_parameter(&mut self, head: Head<'a>, mut position: u32, language: Language) {
        let has_default: Vec<_> = head.parameters().map(|it| Binary::of(it, "\\\\").is_some()).collect();
        let (mut arity, marked) = (has_default.len() as u32, position as usize);
        self.annotate(head.name.text().into(), Slot::Parameter { arity, position }, language);
        let left_out = (0..has_default.len()).rev().filter(|at| has_default[*at]);
        for at in left_out.take_while(|at| *at != marked) {
            arity -= 1;
            position -= u32::from(at < marked);
            self.annotate(head.name.text().into(), Slot::Parameter { arity, position }, language);
        }
    }

    fn annotate(&mut self, name: SmolStr, slot: Slot, language: Language) {
        let module = self.env.module().cloned().unwrap_or_default();
        self.tree.annotations.push(Annotation { module, name, slot, language });
    }
}

/// `name`, `name \\ default`, or either side of a match.
fn parameter_names(parameter: Element<'_>) -> [&str; 2] {
    let parameter = Binary::of(parameter, "\\\\").and_then(|it| it.left).unwrap_or(parameter);
    match Binary::of(parameter, "=") {
        Some(both) => [both.left, both.right].map(|side| side.map_or("", Element::text)),
        None => [parameter.text(), ""],
    }
}

/// `:regex`, `"regex,x"` or `{:json, [:lenient]}`.
fn language_of_value(value: Element<'_>) -> Option<Language> {
    let word = |part: Element<'_>| match part.kind() {
        ATOM | QUOTED_ATOM => Some(part.name()?.into_owned()),
        STRING => Some(part.literal()?.chars()?.text().to_owned()),
        _ => None,
    };
    language_of_text(&value.descendants().filter_map(word).collect::<Vec<_>>().join(","))
}
