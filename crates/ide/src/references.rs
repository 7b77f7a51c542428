//! References, implementations, the call hierarchy and rename.

mod calls;
mod rename;
mod search;
#[cfg(test)]
mod tests;
mod uses;

use std::sync::Arc;

use base_db::File;
use hir::usages::{self, Obligation};
use hir::{Definition, Occurrence, Place, Semantics};
use hir_def::forms::{MemberKind, ModuleKind, Namespace, Visibility};
use hir_def::{ModuleFinder, Reach, Resolver, Wanted};

use crate::analysis::Document;
use crate::{Analysis, Cancellable, FileId, Location, Source, TextRange, TextSize};
pub use calls::{CallItem, Calls};
pub use rename::{FileEdits, FileMove, FileMoves, Rename, RenameRefusal};
use search::Search;
pub use search::SearchControl;

/// A place that names what was searched for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    /// The file.
    pub file: FileId,
    /// The name, as it is written there.
    pub range: TextRange,
    /// It is a head, a spec, the binding of a variable, the setting of an attribute or the name after `defmodule`.
    pub is_declaration: bool,
}

impl Analysis {
    /// The places in the workspace that name what the name at the caret means, by path and then in order.
    pub fn references(
        &self,
        file: FileId,
        caret: TextSize,
        control: &SearchControl,
    ) -> Cancellable<Vec<Reference>> {
        control.unless_stopped(self.with(file, |it| {
            let name = name_at(it, caret);
            uses::references(Search::new(it.db, control), name.as_ref().map_or(&[], Occurrence::definitions))
        }))
    }

    /// As [`Analysis::references`], for `Shop.Cart`, `Shop.Cart.total/1`, or `Shop.Cart.total` at every arity.
    ///
    /// A name that no function has may be a type's or a callback's. None if the workspace defines no such thing.
    pub fn references_to(&self, name: &str, control: &SearchControl) -> Cancellable<Option<Vec<Reference>>> {
        control.unless_stopped(self.run(|db| {
            let search = Search::new(db, control);
            let definitions = definitions_named(search, name);
            (!definitions.is_empty()).then(|| uses::references(search, &definitions))
        }))
    }

    /// What implements the behaviour, the callback, the protocol or the protocol's function at the caret.
    pub fn implementations(
        &self,
        file: FileId,
        caret: TextSize,
        control: &SearchControl,
    ) -> Cancellable<Vec<Location>> {
        control.unless_stopped(self.with(file, |it| {
            let (search, name) = (Search::new(it.db, control), name_at(it, caret));
            let definitions = name.iter().flat_map(Occurrence::definitions);
            let places = definitions.flat_map(|definition| implementations(search, definition));
            places.map(|place| location(it.db, place)).collect()
        }))
    }

    /// As [`Analysis::source`], but nothing keeps the text of a closed file. It suits the many files of a search.
    pub fn source_in_passing(&self, file: FileId) -> Cancellable<Arc<Source>> {
        self.with_file(file, |db, file| usages::passing_source(db, file))
    }
}

fn location(db: &base_db::Database, place: Place) -> Location {
    Location { file: place.file.id(db), range: place.range }
}

fn name_at(document: Document<'_>, caret: TextSize) -> Option<Occurrence> {
    let semantics = Semantics::new(document.db, document.file, Reach::Workspace);
    document.touching(document.offset(caret)).find_map(|offset| semantics.name_at(offset))
}

fn implementations(search: Search<'_>, definition: &Definition) -> Vec<Place> {
    match definition {
        Definition::Module(module) => {
            let files = search.files_that_may_name(module.place.file);
            search.each_file(&files, |db, file| usages::adopters(db, file, module))
        }
        Definition::Member(member) => {
            // From one implementation, the way leads to all of them.
            let implemented = usages::obligations(search.db, member).into_iter().filter_map(|it| match it {
                Obligation::Implements(declared) => Some(declared),
                _ => None,
            });
            let declared = implemented.chain([member.clone()]).find(|it| is_contract(search.db, it));
            let found = declared.map(|it| search.implementations(&it)).unwrap_or_default();
            found.into_iter().map(|it| it.place).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether it is a callback, or a function of a protocol.
fn is_contract(db: &base_db::Database, member: &hir::Member) -> bool {
    member.kind == MemberKind::Callback
        || usages::home_of(db, member)
            .is_some_and(|it| it.module.data(db).header.kind == ModuleKind::Protocol)
}

fn definitions_named(search: Search<'_>, name: &str) -> Vec<Definition> {
    let db = search.db;
    let name = name.strip_prefix("Elixir.").unwrap_or(name);
    let modules_named = |name: &str| -> Vec<hir_def::ModuleRef> {
        let in_file = |file: File| {
            let modules = hir_def::item_tree(db, file).modules.iter();
            let named = modules.filter(|(_, module)| module.name.as_deref() == Some(name));
            named.map(|(id, _)| hir_def::ModuleRef { file, id }).collect::<Vec<_>>()
        };
        search.all_files().flat_map(in_file).collect()
    };
    let modules = modules_named(name).into_iter().filter_map(|module| usages::module_of(db, module));
    let modules: Vec<_> = modules.map(Definition::Module).collect();
    // No function of the BEAM has more than 255 parameters.
    let (name, arities) = match name.rsplit_once('/').map(|(name, arity)| (name, arity.parse::<u32>())) {
        Some((name, Ok(arity))) => (name, arity..=arity),
        _ => (name, 0..=u32::from(u8::MAX)),
    };
    let Some((module, name)) = name.rsplit_once('.').filter(|_| modules.is_empty()) else { return modules };
    let (modules, mut found) = (modules_named(module), Vec::new());
    for namespace in [Namespace::Functions, Namespace::Types, Namespace::Callbacks] {
        for module in &modules {
            let mut resolver = Resolver::new(ModuleFinder::new(db, module.file, Reach::Workspace));
            for arity in arities.clone() {
                let declared =
                    resolver.in_module(*module, Wanted { name, arity, namespace, sees: Visibility::Private });
                found.extend(
                    declared.found().and_then(|it| usages::member_of(db, it, name)).map(Definition::Member),
                );
            }
        }
        if !found.is_empty() {
            break;
        }
    }
    found.dedup();
    found
}
