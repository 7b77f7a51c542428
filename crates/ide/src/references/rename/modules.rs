//! Renames a module, and those under its prefix.
//!
//! Only a name that spells the module's last segment changes. Any other reaches it through an alias, a group, a
//! scope or `__MODULE__`, and follows by itself.

mod mentions;

use base_db::Origin;
use hir::{Definition, Module, Occurrence, ReferenceKind};
use hir_def::forms::ModuleKind;
use hir_def::walk::ModuleRole;
use hir_def::{Env, ModuleFinder, ModulePath, Reach};

use super::{Change, FileChanges, FileMoves, Refusable, moves, names, refuse};
use crate::references::search::{Interest, Search};
use crate::{TextRange, TextSize};

/// A name without a dot replaces the last segment. `Elixir.` before one makes it a full name.
pub(super) fn full_name(module: &Module, new: &str) -> String {
    match (new.strip_prefix("Elixir."), module.name.rsplit_once('.')) {
        (Some(full), _) => full.to_owned(),
        (None, Some((parent, _))) if !new.contains('.') => format!("{parent}.{new}"),
        _ => new.to_owned(),
    }
}

/// The parent, which may be empty, and the last segment.
fn split_last(name: &str) -> (&str, &str) {
    name.rsplit_once('.').unwrap_or(("", name))
}

pub(super) fn rename(
    search: Search<'_>,
    module: &Module,
    new: &str,
    moves: FileMoves,
) -> Refusable<Vec<Change>> {
    let (db, old) = (search.db, module.name.as_str());
    names::check_module_name(new)?;
    if names::check_module_name(old).is_err() {
        return refuse(format!(
            "`{old}` is an atom and no alias, so its uses cannot be told from other atoms"
        ));
    }
    if module.kind == ModuleKind::Implementation {
        return refuse(format!("`{old}` is named after its protocol and its type; rename one of those"));
    }
    if new == old {
        return Ok(Vec::new());
    }
    let definers =
        |db: &base_db::Database, file| ModuleFinder::new(db, file, Reach::Workspace).modules_named(old);
    let is_indexed = definers(db, module.place.file).iter().any(|it| it.file == module.place.file);
    let mut files = vec![module.place.file];
    if is_indexed {
        files = search.files_that_may_name(module.place.file);
    }
    let renaming = Renaming { module, old, new };
    let spellings = [split_last(old).1, split_last(new).1];
    let mut changes = search.each_mention(&files, &spellings, Interest::WholeFile, |db, semantics| {
        // Another project in the workspace may have a module of the same name.
        if is_indexed && !definers(db, semantics.file()).iter().any(|it| it.file == module.place.file) {
            return Vec::new();
        }
        FileChanges::gather(db, semantics, |file| renaming.rename_in(file))
    });
    if is_indexed && moves == FileMoves::Allowed {
        changes.extend(moves::of_module(search, module, new)?);
    }
    Ok(changes)
}

struct Renaming<'a> {
    module: &'a Module,
    old: &'a str,
    new: &'a str,
}

/// The segments of a name as it is written, with their ranges. `Elixir` and `__MODULE__` are none of them.
fn segments(text: &str, range: TextRange) -> Vec<(&str, TextRange)> {
    let (mut found, mut end) = (Vec::new(), range.end());
    for part in text[range].rsplit('.') {
        let segment = part.trim();
        if !segment.starts_with(|first: char| first.is_ascii_uppercase()) || segment.contains(['(', ')', '"'])
        {
            break;
        }
        let segment_end = end - TextSize::of(&part[part.trim_end().len()..]);
        found.push((segment, TextRange::new(segment_end - TextSize::of(segment), segment_end)));
        end = end.checked_sub(TextSize::of(part) + TextSize::of('.')).unwrap_or_default();
    }
    if found.last().is_some_and(|(first, _)| *first == "Elixir") {
        found.pop();
    }
    found.reverse();
    found
}

fn is_alias_of(env: &Env, segment: &str, module: &str) -> bool {
    env.has_alias(segment) && env.expand(&ModulePath::of_segments(segment)).is_some_and(|it| it == module)
}

impl Renaming<'_> {
    fn rename_in(&self, file: &mut FileChanges<'_>) -> Refusable<()> {
        let spellings = [split_last(self.old).1, split_last(self.new).1];
        let is_spelled = |it: &hir::Reference| it.kind != ReferenceKind::Module(ModuleRole::Implied);
        let matters = |it: &hir::Reference| {
            let may_start_with_new =
                it.name.contains(spellings[1]) || it.surroundings.env.has_alias(spellings[1]);
            is_spelled(it) && (moves::under(&it.name, self.old).is_some() || may_start_with_new)
        };
        let mut leaving = Vec::new();
        for name in file.semantics.modules_near(&spellings, matters) {
            match moves::under(&name.reference.name, self.old) {
                Some(rest) => self.rename_one(file, &name, rest, &mut leaving)?,
                None => self.check_not_captured(file, &name)?,
            }
        }
        while let Some((first, _)) = leaving.first() {
            split_group(file, *first, &mut leaving)?;
        }
        self.rename_inner_mentions(file)
    }

    /// An alias of the module takes the new last segment, and would hide another name that starts with that.
    fn check_not_captured(&self, file: &FileChanges<'_>, other: &Occurrence) -> Refusable<()> {
        let (old_last, new_last) = (split_last(self.old).1, split_last(self.new).1);
        let starts_with_it = file.text()[other.range()].split('.').next() == Some(new_last);
        if old_last != new_last
            && starts_with_it
            && is_alias_of(&other.reference.surroundings.env, old_last, self.old)
        {
            return file.refuse_at(
                other.range(),
                &format!("the alias `{new_last}` would hide `{}`", other.reference.name),
            );
        }
        Ok(())
    }

    /// `rest` is what follows the old name in the full name. A member that must leave its group goes to `leaving`.
    fn rename_one(
        &self,
        file: &mut FileChanges<'_>,
        name: &Occurrence,
        rest: &str,
        leaving: &mut Vec<(TextRange, String)>,
    ) -> Refusable<()> {
        let ((old_parent, old_last), (new_parent, new_last)) = (split_last(self.old), split_last(self.new));
        let (range, env) = (name.range(), &name.reference.surroundings.env);
        let written = segments(file.text(), range);
        if !self.moves(file, name, rest) {
            let is_spelled_out = written.len() == name.reference.name.split('.').count();
            let is_own_alias =
                written.first().is_some_and(|(first, _)| *first != old_last && env.has_alias(first));
            return match is_spelled_out || is_own_alias {
                true => Ok(()),
                false => file.refuse_at(
                    range,
                    &format!("`{}` stays, but is written through `{}`", name.reference.name, self.old),
                ),
            };
        }
        let role = match name.reference.kind {
            ReferenceKind::Module(role) => role,
            _ => ModuleRole::Use,
        };
        let renamed = format!("{}{rest}", self.new);
        if role == ModuleRole::Declaration && file.semantics.has_module(&renamed) {
            return refuse(format!("there is a module `{renamed}` already"));
        }
        let position = written.len().checked_sub(rest.matches('.').count() + 1);
        let Some(position) = position.filter(|it| written[*it].0 == old_last) else { return Ok(()) };
        let (first, last) = (written[0].1, written[position].1);

        // The start of the name is implied by a group, a scope, the module around it or `__MODULE__`.
        let path = ModulePath::of_segments(&Vec::from_iter(written.iter().map(|it| it.0)).join("."));
        let is_whole = written.len() == name.reference.name.split('.').count();
        let is_in_group = !is_whole
            && file.semantics.grouped_directive(range.start()).is_some_and(|it| it.members.contains(&range));
        let is_relative = !is_whole
            && (is_in_group
                || first.start() != range.start()
                || matches!(role, ModuleRole::Scoped | ModuleRole::Declaration)
                || env.expand(&path).as_ref() != Some(&name.reference.name));
        let is_alias = position == 0 && !is_relative && !is_whole;
        let gives_alias = rest.is_empty()
            && (role == ModuleRole::Aliased || role == ModuleRole::Declaration && is_relative);
        let starts_name = position == 0 && !is_relative && first.start() == range.start();
        if (gives_alias || starts_name) && old_last != new_last && env.has_alias(new_last) {
            return file.refuse_at(range, &format!("`{new_last}` is the alias of another module"));
        }

        let implied = self.old.rsplitn(position + 2, '.').nth(position + 1).filter(|_| is_relative);
        let inside_implied = implied.and_then(|prefix| moves::under(self.new, prefix)?.strip_prefix('.'));
        if old_parent == new_parent || is_alias {
            file.replace(last, new_last);
        } else if let Some(relative) =
            inside_implied.filter(|it| role != ModuleRole::Declaration || !it.contains('.'))
        {
            file.replace(first.cover(last), relative);
        } else if is_in_group {
            leaving.push((range, renamed));
        } else if is_relative && file.text()[range].starts_with(written[0].0) {
            return file.refuse_at(
                range,
                &format!("the code around it supplies the start of `{}`, which would change", self.old),
            );
        } else {
            let is_hidden = env.has_alias(self.new.split('.').next().unwrap_or_default());
            let root = if is_hidden { "Elixir." } else { "" };
            file.replace(TextRange::new(range.start(), last.end()), format!("{root}{}", self.new));
        }
        Ok(())
    }

    /// A module under the prefix that a dependency defines stays, and so does a namesake of the module itself.
    fn moves(&self, file: &FileChanges<'_>, name: &Occurrence, rest: &str) -> bool {
        let is_ours = |definition: &Definition| match definition {
            Definition::Module(module) if rest.is_empty() => module.place.file == self.module.place.file,
            Definition::Module(module) => module.place.file.origin(file.db) == Origin::Project,
            _ => false,
        };
        name.definitions().is_empty() || name.definitions().iter().any(is_ours)
    }
}

/// Takes the members that leave the group of `member` out of it, and gives each a directive of its own.
fn split_group(
    file: &mut FileChanges<'_>,
    member: TextRange,
    leaving: &mut Vec<(TextRange, String)>,
) -> Refusable<()> {
    let Some(directive) = file.semantics.grouped_directive(member.start()) else {
        return file.refuse_at(member, "the module cannot be taken out of its group");
    };
    let gone: Vec<_> = leaving.extract_if(.., |(range, _)| directive.members.contains(range)).collect();
    let stays = |member: &TextRange| gone.iter().all(|(range, _)| range != member);
    let mut names = gone.iter().map(|(_, name)| name);
    match directive.members.iter().rposition(stays) {
        None => file.replace(directive.group, names.next().cloned().unwrap_or_default()),
        Some(last_kept) => {
            for pair in directive.members[..=last_kept].windows(2).filter(|pair| !stays(&pair[0])) {
                file.replace(TextRange::new(pair[0].start(), pair[1].start()), "");
            }
            if let Some(last) = directive.members[last_kept + 1..].last() {
                file.replace(TextRange::new(directive.members[last_kept].end(), last.end()), "");
            }
        }
    }
    let line = file.text()[..directive.range.start().into()].rsplit('\n').next().unwrap_or_default();
    let indentation = &line[..line.len() - line.trim_start().len()];
    let newline = if file.text().contains("\r\n") { "\r\n" } else { "\n" };
    let added: String =
        names.map(|name| format!("{newline}{indentation}{} {name}", directive.keyword)).collect();
    if !added.is_empty() {
        file.replace(TextRange::empty(directive.range.end()), added);
    }
    Ok(())
}
