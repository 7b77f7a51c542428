//! Describes the attributes and the slots of a component.

use heex::ast::{self, AstNode};
use hir::candidates::components::{Attribute, Component, Constant, Slot};
use hir::documentation::code_span;
use hir::{Definition, Semantics};
use layers::Levels;

use super::Hover;
use crate::analysis::Document;

pub(super) fn describe(component: &Component) -> String {
    let attributes: Vec<_> = component.attributes.iter().map(|it| list_item(&attribute(it))).collect();
    let slots: Vec<_> = component.slots.iter().map(|it| list_item(&slot(it))).collect();
    let lists =
        [("Attributes", attributes), ("Slots", slots)].into_iter().filter(|(_, items)| !items.is_empty());
    let lists: Vec<_> = lists.map(|(title, items)| format!("**{title}**\n\n{}", items.join("\n"))).collect();
    lists.join("\n\n")
}

/// The declaration of the attribute whose name is at the offset, in a component's tag.
pub(super) fn attribute_hover(
    document: Document<'_>,
    semantics: &Semantics<'_>,
    levels: Levels<'_, '_>,
) -> Option<Hover> {
    let level = levels.innermost();
    let root = Some(level.template()?.root()).filter(|root| root.text_range().contains(level.offset))?;
    let token = root.token_at_offset(level.offset).right_biased()?;
    let written = ast::Attribute::cast(token.parent()?).filter(|it| it.name().as_ref() == Some(&token))?;
    let tag_name = levels.range_in_file(ast::Tag::cast(written.syntax().parent()?)?.name()?.text_range());
    let callee = semantics.name_at(tag_name.end().checked_sub(1.into())?)?;
    let Definition::Member(member) = callee.definitions().first()? else { return None };
    let component = Component::at(document.db, member.place)?;
    let declared = component.attributes.iter().find(|declared| declared.name == token.text())?;
    Some(Hover { range: levels.range_in_file(token.text_range()), markdown: attribute(declared) })
}

fn list_item(text: &str) -> String {
    format!("- {}", text.replace('\n', "\n  "))
}

fn attribute(attribute: &Attribute) -> String {
    let mut facts = vec![code_span(&attribute.type_text)];
    facts.extend(attribute.is_required.then(|| "required".to_owned()));
    facts.extend(attribute.default.as_ref().map(|default| format!("default {}", code_span(default))));
    if let Some(values) = &attribute.values {
        let values: Vec<_> = values.iter().map(|value| code_span(&written(value))).collect();
        facts.push(format!("one of {}", values.join(", ")));
    }
    with_doc(format!("{} ({})", code_span(&attribute.name), facts.join("; ")), attribute.doc.as_deref())
}

fn written(value: &Constant) -> String {
    match value {
        Constant::Atom(name) if name.chars().all(|it| it.is_alphanumeric() || it == '_') => {
            format!(":{name}")
        }
        Constant::Atom(name) => format!(":{name:?}"),
        Constant::String(text) => format!("{text:?}"),
        Constant::Other(text) => text.to_string(),
        _ => "…".to_owned(),
    }
}

fn slot(slot: &Slot) -> String {
    let required = if slot.is_required { " (required)" } else { "" };
    let own = with_doc(format!("{}{required}", code_span(&slot.name)), slot.doc.as_deref());
    let lines: Vec<_> =
        [own].into_iter().chain(slot.attributes.iter().map(|it| list_item(&attribute(it)))).collect();
    lines.join("\n")
}

fn with_doc(head: String, doc: Option<&str>) -> String {
    match doc {
        Some(doc) => format!("{head}: {}", doc.trim()),
        None => head,
    }
}
