//! Turns what a body has found, which has no positions, into definitions, which have.

use base_db::{Db, File};
use hir_def::forms::{MemberKind, Visibility};
use hir_def::item_tree::SourceMap;
use hir_def::walk::OwnerId;
use hir_def::{Declared, Resolution};
use smol_str::SmolStr;
use syntax::{TextRange, TextSize};

use super::{Occurrence, Semantics};
use crate::body::{Body, Found, LocalMember, Reference, Target};
use crate::definition::{Compiled, Definition, Member, Module, Place};
use crate::items::PlacedItem;

impl Reference {
    /// A quick test of whether the name, which stands in the file `here`, could mean something that `file` defines.
    /// No file stands for the compiled modules.
    pub(super) fn may_lead_into(&self, file: Option<File>, here: File) -> bool {
        let file_of = |found: &Found| match found {
            Found::Indexed(Declared::Module(module)) => Some(module.file),
            Found::Indexed(Declared::Member(file, _) | Declared::Template(file)) => Some(*file),
            Found::Indexed(Declared::Compiled(_)) => None,
            Found::LocalModule { .. } | Found::LocalMember(_) => Some(here),
        };
        match &self.target {
            Target::Resolved(found) => {
                found.as_ref().found().is_some_and(|all| all.iter().any(|it| file_of(it) == file))
            }
            Target::Binding(_) | Target::OuterVariable | Target::Attribute(_) => file == Some(here),
        }
    }
}

impl<'db> Semantics<'db> {
    /// What `reference` means, as far as its own item tells. A pass over the file adds what earlier items tell.
    pub(crate) fn occurrence(&self, item: &PlacedItem, body: &Body, reference: &Reference) -> Occurrence {
        let (start, name) = (item.range.start(), reference.name.clone());
        let meaning = match &reference.target {
            Target::Binding(id) => {
                let binding = self.place(body.bindings[id.index()].range + start);
                Resolution::Found(vec![Definition::Variable { name, binding }])
            }
            Target::OuterVariable => Resolution::Unknown,
            Target::Attribute(owner) => {
                let owner = self.place(self.owner_range(item, body, *owner));
                Resolution::Found(vec![Definition::Attribute { name, owner }])
            }
            Target::Resolved(Resolution::Found(found)) => {
                let all: Vec<_> =
                    found.iter().filter_map(|found| self.definition(found, reference, start)).collect();
                if all.is_empty() { Resolution::Unknown } else { Resolution::Found(all) }
            }
            Target::Resolved(Resolution::Missing) => Resolution::Missing,
            Target::Resolved(Resolution::Unknown) => Resolution::Unknown,
        };
        let reference = Reference { range: reference.range + start, ..reference.clone() };
        Occurrence { reference, meaning, last_set: None }
    }

    pub(crate) fn place(&self, range: TextRange) -> Place {
        Place { file: self.file, range }
    }

    /// The name of a module, or the start of a quote. The top of the file has an empty range.
    fn owner_range(&self, item: &PlacedItem, body: &Body, owner: OwnerId) -> TextRange {
        let around = || Some(self.source_map(self.file)?.module(self.items.module_around(item)?)?.name);
        match body.owners[owner.0 as usize] {
            Some(inside) => inside + item.range.start(),
            None => around().unwrap_or_default(),
        }
    }

    fn source_map(&self, file: File) -> Option<&'db SourceMap> {
        match file == self.file {
            true => hir_def::source_map_of_text(self.db, file, self.items.source()),
            false => hir_def::source_map(self.db, file),
        }
    }

    /// None if the file that defines it has changed on disk, so that its place is not known.
    fn definition(&self, found: &Found, reference: &Reference, item_start: TextSize) -> Option<Definition> {
        let name = reference.name.clone();
        Some(match found {
            Found::Indexed(declared) => {
                place_declared(self.db, *declared, name, |file| self.source_map(file))?
            }
            Found::LocalModule { kind, name: range } => {
                Definition::Module(Module { name, kind: *kind, place: self.place(*range + item_start) })
            }
            Found::LocalMember(local) => member(name, self.file, local, item_start)?,
        })
    }
}

impl Definition {
    /// None if the file that defines it has changed on disk, so that its place is not known.
    pub fn of_declared(db: &dyn Db, declared: Declared) -> Option<Definition> {
        let template_name = match declared {
            Declared::Template(file) => file.path(db).file_name()?.to_str()?.split('.').next()?,
            _ => "",
        };
        place_declared(db, declared, template_name.into(), |file| hir_def::source_map(db, file))
    }
}

/// A template does not know the name of its function, so the caller gives that.
fn place_declared<'db>(
    db: &'db dyn Db,
    declared: Declared,
    template_name: SmolStr,
    source_map: impl Fn(File) -> Option<&'db SourceMap>,
) -> Option<Definition> {
    match declared {
        Declared::Module(module) => {
            let place = Place { file: module.file, range: source_map(module.file)?.module(module.id)?.name };
            let data = module.data(db);
            Some(Definition::Module(Module { name: data.name.clone()?, kind: data.header.kind, place }))
        }
        Declared::Member(file, id) => {
            let (tree, map) = (hir_def::item_tree(db, file), source_map(file)?);
            let names =
                tree.first_clauses(id).into_iter().filter_map(|clause| Some(map.member(clause)?.name));
            let hir_def::item_tree::Member { kind, visibility, arity, defaults, .. } = tree.members[id];
            let found = LocalMember { kind, visibility, arity, defaults, names: names.collect() };
            member(tree.members[id].name.clone(), file, &found, 0.into())
        }
        Declared::Template(file) => {
            let (kind, visibility) = (MemberKind::Function, Visibility::Public);
            let component =
                LocalMember { kind, visibility, arity: 1, defaults: 0, names: vec![TextRange::default()] };
            member(template_name, file, &component, 0.into())
        }
        Declared::Compiled(id) => {
            let name = id.member_data(db).map_or_else(|| id.module.name(db).into(), |it| it.name.clone());
            Some(Definition::Compiled(Compiled { name, id }))
        }
    }
}

/// The ranges of `found` count from `start`.
fn member(name: SmolStr, file: File, found: &LocalMember, start: TextSize) -> Option<Definition> {
    let LocalMember { kind, visibility, arity, defaults, .. } = *found;
    let mut names = found.names.iter().map(|name| *name + start);
    let place = Place { file, range: names.next()? };
    Some(Definition::Member(Member {
        name,
        kind,
        visibility,
        arity,
        defaults,
        place,
        other_branches: names.collect(),
    }))
}
