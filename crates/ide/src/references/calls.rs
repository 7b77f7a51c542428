//! The call hierarchy: who calls a function, and what it calls.

use base_db::{Database, File, FileKind};
use hir::{Definition, Member, Occurrence, ReferenceKind, Semantics, usages};
use hir_def::forms::{Namespace, Visibility};
use hir_def::item_tree::{Extent, MemberId};
use hir_def::walk::Role;
use hir_def::{Declared, Reach, Wanted};

use super::search::Search;
use super::{SearchControl, name_at, uses};
use crate::analysis::Document;
use crate::{Analysis, Cancellable, FileId, Symbol, SymbolKind, TextRange, TextSize};

/// A function or a macro. A caller may also be a module, for the code in its body, or a whole file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CallItem {
    /// The file that holds it.
    pub file: FileId,
    /// The definition, without its children. The `name_range` of a template or a script is empty.
    pub symbol: Symbol,
}

/// The calls between two items.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Calls {
    /// The caller of incoming calls, or the function that outgoing calls go to.
    pub item: CallItem,
    /// The names that are called, in the caller's file.
    pub ranges: Vec<TextRange>,
}

impl Analysis {
    /// The function, the macro or the component that the name at the caret means.
    pub fn call_items(&self, file: FileId, caret: TextSize) -> Cancellable<Vec<CallItem>> {
        self.with(file, |it| {
            let name = name_at(it, caret);
            name.iter().flat_map(functions_of).map(|member| item_of(it.db, member)).collect()
        })
    }

    /// Who calls or captures the item that has this `name_range`.
    pub fn incoming_calls(
        &self,
        file: FileId,
        name_range: TextRange,
        control: &SearchControl,
    ) -> Cancellable<Vec<Calls>> {
        control.unless_stopped(self.with(file, |it| {
            let Some(member) = member_at(it, name_range) else { return Vec::new() };
            uses::each_use(Search::new(it.db, control), &member, |db, semantics, occurrences| {
                let calls = occurrences.iter().filter(|it| is_call(&it.reference));
                grouped(
                    calls.map(|call| (caller_at(db, semantics.file(), call.range().start()), call.range())),
                )
            })
        }))
    }

    /// What the item that has this `name_range` calls or captures, but for the macros of `Kernel`.
    pub fn outgoing_calls(&self, file: FileId, name_range: TextRange) -> Cancellable<Vec<Calls>> {
        self.with(file, |it| {
            let (db, semantics) = (it.db, Semantics::new(it.db, it.file, Reach::Workspace));
            let function = member_at(it, name_range).filter(|_| !name_range.is_empty());
            let mut calls = match function {
                Some(member) => {
                    let names = semantics.occurrences_of(&Definition::Member(member));
                    let heads = names.iter().filter(|name| name.role() == Some(Role::Head));
                    semantics.members_near(&Vec::from_iter(heads.map(|head| head.range().start())), is_call)
                }
                None => semantics.all(is_call),
            };
            calls.retain(|call| caller_at(db, it.file, call.range().start()).symbol.name_range == name_range);
            calls.sort_by_key(|call| call.range().start());
            let targets =
                calls.iter().flat_map(|call| functions_of(call).map(|to| (item_of(db, to), call.range())));
            grouped(targets.filter(|(item, _)| !is_kernel_macro(&item.symbol)))
        })
    }
}

fn is_kernel_macro(symbol: &Symbol) -> bool {
    let is_kernels = symbol.container.as_deref().is_some_and(|it| hir_def::ALWAYS_IMPORTED.contains(&it));
    is_kernels && symbol.kind == SymbolKind::Macro
}

fn is_call(reference: &hir::Reference) -> bool {
    use Role::*;
    matches!(
        reference.kind,
        ReferenceKind::Member {
            role: Call | Capture | Operator | Sigil | StartTag | Delegated | DelegatedAs,
            ..
        }
    )
}

fn functions_of(name: &Occurrence) -> impl Iterator<Item = &Member> {
    name.definitions().iter().filter_map(|definition| match definition {
        Definition::Member(member) if member.kind.namespace() == Namespace::Functions => Some(member),
        _ => None,
    })
}

fn member_at(document: Document<'_>, name_range: TextRange) -> Option<Member> {
    if !name_range.is_empty() {
        return functions_of(&name_at(document, name_range.start())?).next().cloned();
    }
    let (db, file) = (document.db, document.file);
    let name = file_name(db, file);
    let component = usages::member_of(db, Declared::Template(file), name.split('.').next()?);
    component.filter(|_| file.kind(db) != FileKind::Elixir)
}

fn grouped(calls: impl Iterator<Item = (CallItem, TextRange)>) -> Vec<Calls> {
    let (mut groups, mut positions) = (Vec::<Calls>::new(), rustc_hash::FxHashMap::default());
    for (item, range) in calls {
        let position = *positions.entry((item.file, item.symbol.name_range)).or_insert(groups.len());
        if position == groups.len() {
            groups.push(Calls { item, ranges: Vec::new() });
        }
        groups[position].ranges.push(range);
    }
    groups
}

fn file_name(db: &Database, file: File) -> String {
    file.path(db).file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn item(db: &Database, file: File, name: &str, kind: SymbolKind, extent: Extent) -> CallItem {
    let (name, range, name_range) = (name.to_owned(), extent.whole, extent.name);
    let symbol = Symbol { name, arity: None, kind, container: None, range, name_range, children: Vec::new() };
    CallItem { file: file.id(db), symbol }
}

fn item_of(db: &Database, member: &Member) -> CallItem {
    let (file, name) = (member.place.file, member.place.range);
    let home = usages::home_of(db, member);
    let indexed = home.and_then(|home| source_map(db, file)?.member(home.id?));
    let extent = indexed.unwrap_or(Extent { whole: name, name });
    let mut item = item(db, file, &member.name, SymbolKind::of_member(member.kind), extent);
    item.symbol.arity = Some(member.arity.into());
    item.symbol.container = home.and_then(|home| Some(home.module.data(db).name.as_ref()?.to_string()));
    item
}

fn source_map(db: &Database, file: File) -> Option<&hir_def::item_tree::SourceMap> {
    hir_def::source_map_of_text(db, file, &usages::passing_source(db, file))
}

/// The innermost function around `offset`, else the module, else the file.
fn caller_at(db: &Database, file: File, offset: TextSize) -> CallItem {
    let (tree, map) = (hir_def::item_tree(db, file), source_map(db, file));
    let covering = |extent: Option<Extent>| extent.filter(|it| it.whole.contains(offset));
    let functions = tree.members.iter().filter(|(_, it)| it.kind.namespace() == Namespace::Functions);
    let around = functions.filter_map(|(id, _)| Some((id, covering(map?.member(id))?)));
    let function = around.min_by_key(|(_, extent)| extent.whole.len()).and_then(|(id, _)| {
        usages::member_of(db, Declared::Member(file, first_clause(tree, id)), &tree.members[id].name)
    });
    if let Some(member) = function {
        return item_of(db, &member);
    }
    let modules =
        tree.modules.iter().filter_map(|(id, it)| Some((it.name.as_ref()?, covering(map?.module(id))?)));
    match modules.min_by_key(|(_, extent)| extent.whole.len()) {
        Some((name, extent)) => item(db, file, name, SymbolKind::Module, extent),
        None => item(db, file, &file_name(db, file), SymbolKind::Module, Extent::default()),
    }
}

/// The clauses of a function may stand apart, and are one caller all the same.
fn first_clause(tree: &hir_def::item_tree::ItemTree, id: MemberId) -> MemberId {
    let member = &tree.members[id];
    let (name, arity) = (member.name.as_str(), member.arity.into());
    let wanted = Wanted { name, arity, namespace: Namespace::Functions, sees: Visibility::Private };
    wanted.written_in(tree, member.module).filter(|_| !member.is_quoted).unwrap_or(id)
}
