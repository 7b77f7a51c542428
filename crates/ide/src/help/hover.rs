//! Finds what a hover is about, and describes names.

use hir::candidates::components::Component;
use hir::documentation::{self, Documentation};
use hir::{Definition, Occurrence, Semantics};
use hir_def::Reach;
use layers::Levels;
use syntax::ast::{Call, Expr};

use super::{Hover, components, escapes, regex};
use crate::TextSize;
use crate::analysis::Document;

pub(super) fn hover(document: Document<'_>, caret: TextSize) -> Option<Hover> {
    let semantics = Semantics::new(document.db, document.file, Reach::Workspace);
    let mut touching = document.touching(caret);
    let (first, second) = (touching.next()?, touching.next());
    let levels = document.layer().levels_at_byte(document.text(), first);
    let levels = Levels(&levels);
    // In a literal each character has a meaning of its own, so the one before the caret does not count there.
    regex::hover(levels)
        .or_else(|| escapes::hover(levels))
        .or_else(|| of_name(document, &semantics.name_at(first)?))
        .or_else(|| components::attribute_hover(document, &semantics, levels))
        .or_else(|| of_erlang_module(document, levels))
        .or_else(|| of_name(document, &semantics.name_at(second?)?))
}

fn of_name(document: Document<'_>, name: &Occurrence) -> Option<Hover> {
    let definition = name.definitions().first()?;
    let found = match definition {
        Definition::Attribute { .. } => documentation::of_attribute(document.db, *name.targets().first()?)?,
        _ => documentation::of_definition(document.db, definition)?,
    };
    let component = match definition {
        Definition::Member(member) => Component::at(document.db, member.place),
        _ => None,
    };
    Some(Hover { range: name.range(), markdown: with_declarations(&found, component) })
}

fn with_declarations(found: &Documentation, component: Option<Component>) -> String {
    match component.filter(|component| !component.is_empty()) {
        Some(component) => format!("{}\n\n{}", found.to_markdown(), components::describe(&component)),
        None => found.to_markdown(),
    }
}

/// An atom is taken for a module only before a dot.
fn of_erlang_module(document: Document<'_>, levels: Levels<'_, '_>) -> Option<Hover> {
    let level = levels.innermost();
    let [.., dot, atom] = level.elixir()?.path_to(level.offset)[..] else { return None };
    if !matches!(atom.expr(), Expr::Atom(_)) || Call::cast(dot)?.receiver != Some(atom) {
        return None;
    }
    let module = hir_def::compiled::module_named(document.db, document.file, atom.text())?;
    let markdown = documentation::of_compiled(document.db, module.itself()).to_markdown();
    Some(Hover { range: levels.range_in_file(atom.range()), markdown })
}
