//! The names in one item, through its interpolations, templates and doctests.
//!
//! A body's ranges count from the start of its item, and it refers to the rest of the workspace without positions.
//! So it stays valid when code moves.

pub(crate) mod constructs;
mod lower;

use std::sync::Arc;

use base_db::{Db, File, OpenItem};
use hir_def::forms::{MemberKind, ModuleKind, Visibility};
use hir_def::walk::{BindingId, ModuleRole, OwnerId, Role, VariableScope, VariableScopeId};
use hir_def::{Declared, Env, ModuleName, Reach, Resolution, Targets};
use layers::Layer;
use smol_str::SmolStr;
use syntax::{Element, Item, SyntaxKind, TextRange};

use constructs::Constructs;
pub(crate) use lower::{lower_item, lower_template};

#[derive(Debug, Default)]
pub(crate) struct Body {
    /// By id.
    pub(crate) bindings: Vec<Binding>,
    /// By id.
    pub(crate) scopes: Vec<VariableScope>,
    /// In the order in which the code is compiled.
    pub(crate) references: Vec<Reference>,
    /// The modules and quotes in the item, by id: the name of a module, or the start of a quote. The first is the
    /// module around the item, which has no range here.
    pub(crate) owners: Vec<Option<TextRange>>,
    /// The templates and the pieces of code nested in the item, outer ones first, each with what is in force at its
    /// start. Completion needs that where no name is written yet.
    pub(crate) nested_texts: Vec<(TextRange, Surroundings)>,
    /// What the items inside this one see of its variables.
    pub(crate) scope_of_items: Option<VariableScopeId>,
    /// What the items after this one see of its variables.
    pub(crate) scope_at_end: Option<VariableScopeId>,
    /// What only the checks read.
    pub(crate) constructs: Constructs,
}

#[derive(Debug)]
pub(crate) struct Binding {
    pub(crate) name: SmolStr,
    pub(crate) range: TextRange,
}

/// A name where it is written, whether it defines something or uses it.
#[derive(Clone, Debug)]
pub struct Reference {
    /// Of a module the whole name, of an attribute its name with the `@`, and of a function its name alone.
    pub range: TextRange,
    /// Of a module the full name, and of a sigil the name of its function.
    pub name: SmolStr,
    pub kind: ReferenceKind,
    pub(crate) target: Target,
    pub surroundings: Surroundings,
}

/// What is in force where a name stands.
#[derive(Clone, Debug)]
pub struct Surroundings {
    pub env: Env,
    /// The variables of its own item. For a binding, that is with the binding itself.
    pub(crate) variables: Option<VariableScopeId>,
    /// The module or the quote that it stands in.
    pub owner: OwnerId,
    /// It stands in a quote, a doc or a string, and so is not compiled with the file.
    pub is_inert: bool,
    /// The compiler is sure to take it as it is written: it is not inert, and no macro may give it another meaning.
    pub(crate) is_certain: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReferenceKind {
    Variable(Usage),
    Attribute(Usage),
    Module(ModuleRole),
    /// A function, a macro, a type or a callback.
    Member {
        role: Role,
        receiver: Receiver,
        arity: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    /// A variable is bound, or an attribute is set.
    Write,
    Read,
}

/// What stands before the name of a function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Receiver {
    None,
    Module(ModuleName),
    /// A value, as in `repo.get(id)` or `user.name`.
    Computed,
}

/// What a body can tell by itself of the meaning of a name.
#[derive(Clone, Debug)]
pub(crate) enum Target {
    Binding(BindingId),
    /// A variable that an earlier item may bind.
    OuterVariable,
    Attribute(OwnerId),
    Resolved(Resolution<Targets<Found>>),
}

#[derive(Clone, Debug)]
pub(crate) enum Found {
    Indexed(Declared),
    /// A module that is defined inside the item, as in a test. No index has those.
    LocalModule {
        kind: ModuleKind,
        name: TextRange,
    },
    /// A member of such a module, or of a quote.
    LocalMember(Box<LocalMember>),
}

#[derive(Clone, Debug)]
pub(crate) struct LocalMember {
    pub(crate) kind: MemberKind,
    pub(crate) visibility: Visibility,
    pub(crate) arity: u8,
    pub(crate) defaults: u8,
    /// The name in its first clause, and in the first of each further branch.
    pub(crate) names: Vec<TextRange>,
}

impl Body {
    /// The bindings that are in `scope`, the latest first. A later one hides an earlier one of its name.
    pub(crate) fn bindings_in(&self, scope: Option<VariableScopeId>) -> impl Iterator<Item = &Binding> {
        let scopes = std::iter::successors(scope, |inner| self.scopes[inner.index()].outer);
        scopes.map(|id| &self.bindings[self.scopes[id.index()].binding.index()])
    }
}

impl Reference {
    /// Whether the byte at `offset` is a part of the name. The dot of a tag such as `<.card>` is.
    pub(crate) fn covers(&self, offset: syntax::TextSize) -> bool {
        let is_tag = matches!(self.kind, ReferenceKind::Member { role: Role::StartTag | Role::EndTag, .. });
        self.range.contains(offset) || is_tag && offset + syntax::TextSize::new(1) == self.range.start()
    }
}

/// The body of an item of an open file.
#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn item_body(db: &dyn Db, item: OpenItem, reach: Reach) -> Arc<Body> {
    let Some(syntax) = item.syntax(db) else { return Arc::default() };
    Arc::new(body_in_place_of(db, item, reach, syntax, layers::item_layer(db, item)))
}

/// The body that `statement`, whose layer is `layer`, would have in the place of an item.
pub(crate) fn body_in_place_of(
    db: &dyn Db,
    item: OpenItem,
    reach: Reach,
    statement: &Item,
    layer: &Layer,
) -> Body {
    let (file, scope) = item.place(db);
    let finder = hir_def::ModuleFinder::new(db, file, reach);
    lower_item(hir_def::Resolver::new(finder), hir_def::scopes_of(db, file, reach), scope, statement, layer)
}

/// The layer that the checks need of a statement. Only a sigil holds code that is compiled with the file, so `whole` is
/// called only if there is one.
pub(crate) fn layer_for_checks(statement: &Item, whole: impl FnOnce() -> Layer) -> Layer {
    let has_sigil = Element::root(statement.green()).descendants().any(|it| it.kind() == SyntaxKind::SIGIL);
    if has_sigil { whole() } else { Layer::shallow(statement) }
}

/// The body of an open template file, which is one item.
///
/// As with their layers, only those of the latest templates are kept, which bounds memory.
#[salsa::tracked(returns(ref), no_eq, lru = 64)]
pub(crate) fn template_body(db: &dyn Db, file: File, reach: Reach) -> Arc<Body> {
    let text = base_db::source(db, file).analysed_text();
    Arc::new(lower_template(hir_def::ModuleFinder::new(db, file, reach), layers::layer(db, file), text))
}
