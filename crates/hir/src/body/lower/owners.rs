//! The modules and the quotes that stand inside an item. Each has functions and attributes of its own.
//!
//! No index knows of a module in a test or of most quotes, so they are read from their own text when first needed.

use hir_def::forms::{Form, ModuleKind};
use hir_def::item_tree::{self, ItemTree, ModuleId, Purpose, SourceMap};
use hir_def::walk::{Owner, OwnerId};
use hir_def::{Env, Generated, ModuleHeader, ModuleName, Resolution, Resolver, Scopes, Targets, Wanted};
use layers::{Level, Levels};
use rustc_hash::FxHashMap;
use smallvec::smallvec;
use syntax::ast::Call;
use syntax::{Element, TextRange};

use super::{Lowering, members};
use crate::body::{Found, LocalMember};

#[derive(Default)]
pub(super) struct Owners<'a> {
    /// The owner with id `n` is at `n - 1`.
    all: Vec<LocalOwner<'a>>,
    /// The modules that the walk has met, by their full names.
    modules: FxHashMap<ModuleName, OwnerId>,
    /// What the `use`s outside those define. The module around the item knows that already.
    outer_generated: Generated,
}

struct LocalOwner<'a> {
    kind: OwnerKind,
    /// The whole call of a module, or the body of a quote.
    code: Element<'a>,
    env: Env,
    /// The way down to the text that it is written in.
    levels: Vec<Level<'a>>,
    is_quoted: bool,
    generated_so_far: Generated,
    declarations: Option<Declarations>,
}

#[derive(Clone, Copy)]
enum OwnerKind {
    Module {
        kind: ModuleKind,
        name: TextRange,
    },
    /// `lands_in` is the owner that the quote is sure to be expanded in, if there is one.
    Quote {
        lands_in: Option<OwnerId>,
    },
    Text,
}

struct Declarations {
    tree: ItemTree,
    map: SourceMap,
    scopes: Scopes,
    /// None for a quote or a text, whose functions stand at the top of the tree.
    module: Option<ModuleId>,
}

impl<'a> Owners<'a> {
    fn get(&self, id: OwnerId) -> Option<&LocalOwner<'a>> {
        self.all.get((id.0 as usize).checked_sub(1)?)
    }

    fn get_mut(&mut self, id: OwnerId) -> Option<&mut LocalOwner<'a>> {
        self.all.get_mut((id.0 as usize).checked_sub(1)?)
    }

    pub(super) fn is_quoted(&self, id: OwnerId) -> bool {
        self.get(id).is_some_and(|owner| owner.is_quoted)
    }

    /// For a quote of a private macro, the module that the macro is private to.
    pub(super) fn lands_in(&self, id: OwnerId) -> Option<OwnerId> {
        match self.get(id)?.kind {
            OwnerKind::Quote { lands_in } => lands_in,
            OwnerKind::Module { .. } | OwnerKind::Text => None,
        }
    }

    /// Whose attributes the code of an owner reads and sets.
    pub(super) fn module_of_attributes(&self, id: OwnerId) -> OwnerId {
        self.lands_in(id).unwrap_or(id)
    }

    pub(super) fn module_named(&self, name: &str) -> Option<OwnerId> {
        self.modules.get(name).copied()
    }

    pub(super) fn generated_so_far(&mut self, id: OwnerId) -> &mut Generated {
        match (id.0 as usize).checked_sub(1) {
            Some(index) => &mut self.all[index].generated_so_far,
            None => &mut self.outer_generated,
        }
    }

    /// What an owner inside the item has written, else what a `use` defines in it.
    pub(super) fn member(
        &mut self,
        id: OwnerId,
        resolver: &mut Resolver<'_>,
        wanted: Wanted<'_>,
    ) -> Resolution<Found> {
        let Some(owner) = self.get_mut(id) else { return Resolution::Unknown };
        let Declarations { tree, map, scopes, module } = owner.declarations.get_or_insert_with(|| {
            let (tree, map) = item_tree::lower(owner.code, owner.env.clone(), Purpose::Index);
            let scopes = Scopes::new(&mut resolver.finder, &tree, owner.env.clone());
            let first = tree.modules.iter().next().map(|(id, _)| id);
            Declarations {
                module: first.filter(|_| matches!(owner.kind, OwnerKind::Module { .. })),
                tree,
                map,
                scopes,
            }
        });
        if let Some(first) = wanted.written_in(tree, *module) {
            let extents = tree.first_clauses(first).into_iter().filter_map(|clause| map.member(clause));
            let names = extents.map(|extent| Levels(&owner.levels).range_in_file(extent.name)).collect();
            let item_tree::Member { kind, visibility, arity, defaults, .. } = tree.members[first];
            return Resolution::Found(Found::LocalMember(Box::new(LocalMember {
                kind,
                visibility,
                arity,
                defaults,
                names,
            })));
        }
        let generated = match module {
            Some(module) => resolver.generated(&tree.modules[*module], scopes.generated_in(*module), wanted),
            None => resolver
                .injected(&owner.generated_so_far, wanted)
                .map_or(Resolution::Unknown, Resolution::Found),
        };
        generated.map(Found::Indexed)
    }
}

impl<'a> Lowering<'a> {
    /// `around` and `env` are those of the code that the new owner stands in.
    pub(super) fn enter(&mut self, id: OwnerId, owner: Owner<'a>, around: OwnerId, env: &Env) {
        let (kind, code, env, start) = match owner {
            Owner::Module(element) => {
                let kind = self.enter_module(id, element, env);
                let name = if let OwnerKind::Module { name, .. } = kind {
                    name
                } else {
                    self.in_item(element.range())
                };
                (kind, element, env.clone(), name)
            }
            Owner::Quote(call) => {
                let lands_in = (self.is_in_private_macro && !self.owners.is_quoted(around)).then_some(around);
                let body = call.body().unwrap_or(call.callee);
                (OwnerKind::Quote { lands_in }, body, env.enter_quote(), self.in_item(call.callee.range()))
            }
            Owner::Text(root) => (OwnerKind::Text, root, env.clone(), self.in_item(root.range())),
        };
        self.body.owners.push(Some(start));
        self.owners.all.push(LocalOwner {
            kind,
            code,
            env,
            levels: self.levels.clone(),
            is_quoted: matches!(kind, OwnerKind::Quote { .. }) || self.owners.is_quoted(around),
            generated_so_far: Generated::default(),
            declarations: None,
        });
    }

    fn enter_module(&mut self, id: OwnerId, element: Element<'a>, env: &Env) -> OwnerKind {
        let Some(call) = Call::cast(element) else { return OwnerKind::Text };
        let (Form::Module(kind), Some(name)) = (Form::of(&call), call.arguments().next()) else {
            return OwnerKind::Text;
        };
        if let Some(full_name) = env.clone().enter_module(&ModuleHeader::of(kind, &call)).module() {
            self.owners.modules.insert(full_name.clone(), id);
        }
        OwnerKind::Module { kind, name: self.in_item(name.range()) }
    }

    /// A module that the item has defined so far comes before those of the index.
    pub(super) fn find_module(&mut self, name: &str) -> Resolution<Targets<Found>> {
        let local = self.owners.module_named(name).and_then(|id| self.owners.get(id));
        match local.map(|owner| owner.kind) {
            Some(OwnerKind::Module { kind, name }) => {
                Resolution::Found(smallvec![Found::LocalModule { kind, name }])
            }
            _ => self.resolver.module(name).map(members::indexed),
        }
    }
}
