//! Goes between a definition, which has a place, and its entry in the index, which has none.

use std::ops::RangeInclusive;

use base_db::{Db, File};
use hir_def::forms::{MemberKind, Visibility};
use hir_def::item_tree::{MemberId, SourceMap};
use hir_def::{Declared, ModuleFinder, ModuleRef, Reach, Resolver, Wanted};
use syntax::TextRange;

use super::passing_source;
use crate::definition::{Member, Module, Place};

/// Where the index has a member.
#[derive(Clone, Copy)]
pub struct Home {
    pub module: ModuleRef,
    /// None for a template file.
    pub id: Option<MemberId>,
    /// It stands in a quote, and belongs to the modules that `use` this one.
    pub is_quoted: bool,
}

impl Member {
    /// The arities that it can be called with.
    pub fn arities(&self) -> RangeInclusive<u32> {
        u32::from(self.arity - self.defaults)..=u32::from(self.arity)
    }

    /// Asks for a member of the same sort as this one.
    pub fn like<'n>(&self, name: &'n str, arity: u32) -> Wanted<'n> {
        Wanted { name, arity, namespace: self.kind.namespace(), sees: Visibility::Private }
    }
}

pub(super) fn resolver_for(db: &dyn Db, file: File) -> Resolver<'_> {
    Resolver::new(ModuleFinder::new(db, file, Reach::Workspace))
}

pub(super) fn source_map(db: &dyn Db, file: File) -> Option<&SourceMap> {
    hir_def::source_map_of_text(db, file, &passing_source(db, file))
}

/// None for what has no source, and where the file has changed on disk.
pub fn member_of(db: &dyn Db, declared: Declared, name: &str) -> Option<Member> {
    let in_template = |file| Member {
        name: name.into(),
        kind: MemberKind::Function,
        visibility: Visibility::Public,
        arity: 1,
        defaults: 0,
        place: Place { file, range: TextRange::default() },
        other_branches: Vec::new(),
    };
    match declared {
        Declared::Template(file) => Some(in_template(file)),
        Declared::Member(file, id) => {
            let hir_def::item_tree::Member { kind, visibility, arity, defaults, .. } =
                hir_def::item_tree(db, file).members[id];
            let place = Place { file, range: source_map(db, file)?.member(id)?.name };
            Some(Member { kind, visibility, arity, defaults, place, ..in_template(file) })
        }
        _ => None,
    }
}

/// None where its name is computed, or the file has changed on disk.
pub fn module_of(db: &dyn Db, module: ModuleRef) -> Option<Module> {
    let (data, range) = (module.data(db), source_map(db, module.file)?.module(module.id)?.name);
    Some(Module {
        name: data.name.clone()?,
        kind: data.header.kind,
        place: Place { file: module.file, range },
    })
}

/// None for a member that the index lacks, such as one of a module inside a test.
pub fn home_of(db: &dyn Db, member: &Member) -> Option<Home> {
    let file = member.place.file;
    if member.place.range.is_empty() {
        return Some(Home { module: hir_def::owner_of_template(db, file)?, id: None, is_quoted: false });
    }
    let map = source_map(db, file)?;
    let mut members = hir_def::item_tree(db, file).members.iter();
    let (id, data) =
        members.find(|(id, _)| map.member(*id).is_some_and(|it| it.name == member.place.range))?;
    let module = data.module.or_else(|| {
        let mut modules = hir_def::item_tree(db, file).modules.iter().map(|(id, _)| id);
        modules.rfind(|id| map.module(*id).is_some_and(|it| it.whole.contains_range(member.place.range)))
    })?;
    Some(Home { module: ModuleRef { file, id: module }, id: Some(id), is_quoted: data.is_quoted })
}

/// Whether the module has such a member already, also through `use`.
pub fn is_taken(db: &dyn Db, module: ModuleRef, wanted: Wanted<'_>) -> bool {
    resolver_for(db, module.file).in_module(module, wanted).found().is_some()
}
