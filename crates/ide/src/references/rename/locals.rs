//! Renames variables and module attributes, which do not leave their file.

use base_db::{Database, File};
use hir::{Definition, Host, Occurrence, ReferenceKind, Semantics, Usage};
use hir_def::Reach;
use hir_def::forms::{AttributeForm, is_segment_type};

use super::{Change, FileChanges, Refusable, names, refuse};
use crate::references::search::{Interest, Search};
use crate::{TextRange, TextSize};

/// The attributes that the compiler, ExUnit or Ecto read by name, beside those that have a form of their own.
const RESERVED_ATTRIBUTES: &str = "after_compile after_verify derive describetag enforce_keys external_resource \
    fallback_to_any file foreign_key_type moduletag on_load primary_key schema_context schema_prefix shortdoc tag \
    timestamps_opts vsn";

fn defining_file(definition: &Definition) -> Refusable<File> {
    match definition {
        Definition::Variable { binding: place, .. } | Definition::Attribute { owner: place, .. } => {
            Ok(place.file)
        }
        _ => refuse(super::NO_NAME),
    }
}

pub(super) fn rename_variable(
    search: Search<'_>,
    variable: &Definition,
    new: &str,
) -> Refusable<Vec<Change>> {
    names::check_identifier(new, "a variable")?;
    let (db, old) = (search.db, variable.name());
    let semantics = Semantics::new(db, defining_file(variable)?, Reach::Workspace);
    let occurrences = semantics.occurrences_of(variable);
    Ok(FileChanges::gather(db, &semantics, |file| {
        for occurrence in &occurrences {
            let before = file.text()[..occurrence.range().start().into()].trim_end();
            if before.ends_with("var!(") {
                return file.refuse_at(
                    occurrence.range(),
                    &format!("`var!` shares `{old}` with other code by its name"),
                );
            }
            if is_segment_type(new) && (before.ends_with("::") || before.ends_with('-')) {
                return file
                    .refuse_at(occurrence.range(), &format!("`{new}` would be read as a bitstring's type"));
            }
            file.rename(occurrence, new)?;
        }
        if old == new {
            return Ok(());
        }
        check_templates(file, variable, new)?;
        check_other_quotes(file, &occurrences, new)?;
        check_captures(file, &occurrences, new)
    }))
}

/// A template's sigil reads the variable `assigns` without spelling it.
fn check_templates(file: &FileChanges<'_>, variable: &Definition, new: &str) -> Refusable<()> {
    if variable.name() != "assigns" && new != "assigns" {
        return Ok(());
    }
    for sigil in ["sigil_H", "sigil_L"].iter().flat_map(|name| file.semantics.occurrences(name, |_| true)) {
        let visible = file.semantics.variables_at(&sigil);
        if visible.iter().find(|it| it.name() == "assigns" || *it == variable) == Some(variable) {
            return file.refuse_at(sigil.range(), "a template reads the variable `assigns` by that name");
        }
    }
    Ok(())
}

/// The quotes that one macro puts together share their variables, so one may read what another binds.
fn check_other_quotes(file: &FileChanges<'_>, renamed: &[Occurrence], new: &str) -> Refusable<()> {
    let Some(first) = renamed.first().filter(|it| it.reference.surroundings.env.is_in_quote()) else {
        return Ok(());
    };
    let is_quoted_read = |it: &hir::Reference| {
        it.kind == ReferenceKind::Variable(Usage::Read) && it.surroundings.env.is_in_quote()
    };
    for name in [first.reference.name.as_str(), new] {
        let reads = file.semantics.occurrences(name, is_quoted_read);
        if let Some(unbound) = reads.iter().find(|it| it.definitions().is_empty()) {
            return file.refuse_at(
                unbound.range(),
                &format!("a quote reads `{name}`, which another quote may bind"),
            );
        }
    }
    Ok(())
}

/// Tries the rename on a copy of the file, where each variable must still belong to the binding that it had.
fn check_captures(file: &FileChanges<'_>, renamed: &[Occurrence], new: &str) -> Refusable<()> {
    let Some(first) = renamed.first().filter(|_| file.text().contains(new)) else { return Ok(()) };
    let mut edited = file.text().to_owned();
    let mut ranges: Vec<_> = renamed.iter().map(Occurrence::range).collect();
    ranges.dedup();
    for range in ranges.into_iter().rev() {
        edited.replace_range(std::ops::Range::<usize>::from(range), new);
    }
    let names = [first.reference.name.as_str(), new];
    let [before, after] =
        [file.text().to_owned(), edited].map(|text| bindings(file.db, file.semantics.file(), text, names));
    match before.iter().zip(&after).find(|(before, after)| before.binding != after.binding) {
        Some((changed, _)) => {
            file.refuse_at(changed.range, &format!("it would be confused with another variable `{new}`"))
        }
        None if before.len() != after.len() => refuse(format!("`{new}` would not be read as a variable")),
        None => Ok(()),
    }
}

struct BoundVariable {
    range: TextRange,
    /// The position of its binding among the variables.
    binding: Option<usize>,
}

/// The variables of these names, in order, if the file had this text.
fn bindings(db: &Database, file: File, text: String, names: [&str; 2]) -> Vec<BoundVariable> {
    let mut host = Host::new(None);
    let id = host.open(file.path(db), file.kind(db), text);
    let Some(copy) = host.db().file(id) else { return Vec::new() };
    let semantics = Semantics::new(host.db(), copy, Reach::File);
    let is_variable = |it: &hir::Reference| matches!(it.kind, ReferenceKind::Variable(_));
    let mut all: Vec<_> = names.iter().flat_map(|name| semantics.occurrences(name, is_variable)).collect();
    all.sort_by_key(|it| it.range().start());
    let binding_of = |variable: &Occurrence| {
        let start = variable.targets().first()?.range.start();
        Some(all.partition_point(|it| it.range().start() < start))
    };
    all.iter().map(|it| BoundVariable { range: it.range(), binding: binding_of(it) }).collect()
}

pub(super) fn rename_attribute(
    search: Search<'_>,
    attribute: &Definition,
    new: &str,
) -> Refusable<Vec<Change>> {
    let (db, old) = (search.db, attribute.name());
    let Definition::Attribute { owner, .. } = attribute else { return refuse(super::NO_NAME) };
    names::check_identifier(new, "a module attribute")?;
    for name in [old, new] {
        if AttributeForm::of(name) != AttributeForm::Value
            || RESERVED_ATTRIBUTES.split(' ').any(|it| it == name)
        {
            return refuse(format!("`@{name}` has a meaning of its own to the compiler or a library"));
        }
    }
    let semantics = Semantics::new(db, owner.file, Reach::Workspace);
    let occurrences = semantics.occurrences_of(attribute);
    if !occurrences.iter().any(|it| it.reference.kind == ReferenceKind::Attribute(Usage::Write)) {
        return refuse(format!("`@{old}` is not set here, so other code must be setting it by that name"));
    }
    let mut changes = FileChanges::gather(db, &semantics, |file| {
        let namesake = Definition::Attribute { name: new.into(), owner: *owner };
        if let Some(other) = semantics.occurrences_of(&namesake).first().filter(|_| old != new) {
            return file.refuse_at(other.range(), &format!("the module has `@{new}` already"));
        }
        occurrences.iter().try_for_each(|it| file.rename(it, new))
    });

    // A quote shares its attributes with the module that it lands in, and `Module.get_attribute` takes an atom.
    let is_quoted = occurrences.iter().any(|it| it.reference.surroundings.is_inert);
    let (written, atom) = (format!("@{old}"), format!(":{old}"));
    changes.extend(search.each_mention(
        &search.files_that_may_name(owner.file),
        &[&written, &atom],
        Interest::WholeFile,
        |db, semantics| {
            FileChanges::gather(db, semantics, |file| {
                let is_shared = |it: &hir::Reference| {
                    matches!(it.kind, ReferenceKind::Attribute(_)) && (is_quoted || it.surroundings.is_inert)
                };
                let others = semantics.occurrences(old, is_shared);
                others
                    .iter()
                    .filter(|it| !it.definitions().contains(attribute))
                    .for_each(|it| file.review(it.range()));
                for (start, _) in file.text().match_indices(&atom) {
                    let (before, after) = (&file.text()[..start], &file.text()[start + atom.len()..]);
                    let is_argument =
                        before.rsplit('\n').next().is_some_and(|line| line.contains("_attribute"));
                    if is_argument && !after.starts_with(|next: char| next.is_alphanumeric() || next == '_') {
                        file.review(TextRange::at(TextSize::new(start as u32 + 1), TextSize::of(old)));
                    }
                }
                Ok(())
            })
        },
    ));
    Ok(changes)
}
