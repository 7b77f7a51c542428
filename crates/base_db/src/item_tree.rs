//! The position-free shape of a file: all that other files, and its own items, may know of it.
//!
//! Typing in a function's body leaves it equal, unless the function quotes directives for a `use`, or
//! passes on a module attribute that holds a string.

mod lower;
mod marks;
mod quotes;

use la_arena::{Arena, Idx};
use smol_str::SmolStr;
use syntax::{Element, Item, TextRange, TextSize};

use crate::annotations::Annotation;
use crate::detect::Sink;
use crate::scopes::{Directive, ModuleName};
use lower::Lowering;
pub(crate) use lower::holder;

pub(crate) type ModuleId = Idx<Module>;
pub(crate) type DefinitionId = Idx<Definition>;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct ItemTree {
    pub(crate) modules: Arena<Module>,
    /// A function is listed once for each run of its clauses.
    pub(crate) definitions: Arena<Definition>,
    pub(crate) steps: Vec<Step>,
    pub(crate) quotes: Vec<Quote>,
    /// The patterns of `embed_templates`, relative to the file's folder.
    pub(crate) templates: Vec<(ModuleId, SmolStr)>,
    pub(crate) annotations: Vec<Annotation>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Module {
    pub(crate) name: ModuleName,
    pub(crate) kind: DefinitionKind,
}

/// A function, a macro, a type or a callback.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub(crate) name: SmolStr,
    pub(crate) module: Option<ModuleId>,
    pub(crate) arity: u8,
    /// How many of its parameters have a default.
    pub(crate) defaults: u8,
    pub(crate) kind: DefinitionKind,
    pub(crate) is_private: bool,
    /// It stands in a `quote`, and belongs to the modules that `use` this one.
    pub(crate) is_quoted: bool,
}

impl Definition {
    pub(crate) fn takes(&self, arity: u32) -> bool {
        (u32::from(self.arity - self.defaults)..=self.arity.into()).contains(&arity)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    Module,
    Protocol,
    Implementation,
    Function,
    Macro,
    Guard,
    Delegate,
    Type,
    Callback,
}

/// Something outside the functions that bears on what names mean, in the order of the file.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// A module, or another block.
    Enter(Option<ModuleId>),
    Leave(Option<ModuleId>),
    Directive(Box<Directive>),
    /// An item that puts a string in an attribute or a variable. It has the scope that starts here.
    Holder,
    /// Where a later item passes the string of the holder with this scope.
    Flow(Box<(ScopeId, Sink)>),
}

impl Step {
    pub(crate) fn starts_scope(&self) -> bool {
        !matches!(self, Step::Flow(_))
    }
}

/// A clause of `__using__`, or a function that gives a `quote`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Quote {
    pub(crate) module: Option<ModuleId>,
    pub(crate) function: SmolStr,
    /// The atom that its first parameter matches.
    pub(crate) selector: Option<SmolStr>,
    /// Each with the atom that a `case` around it asks of the argument.
    pub(crate) parts: Vec<(Option<SmolStr>, QuotePart)>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum QuotePart {
    /// Its path is expanded as where it is written, but for `__MODULE__`.
    Directive(Directive),
    Definition(DefinitionId),
    /// A call that may give another quote: of this module or of a named one.
    Helper(Option<SmolStr>, SmolStr),
    /// `apply(__MODULE__, which, [])`.
    Dispatch,
}

/// Names what is in scope at the start of an item. It indexes the file's contexts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ScopeId(pub(crate) u32);

/// Where a definition stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    pub whole: TextRange,
    pub name: TextRange,
}

/// Where the parts of an item tree stand.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct SourceMap {
    /// Each holds from its offset on.
    scopes: Vec<(TextSize, ScopeId)>,
    modules: Vec<Extent>,
    definitions: Vec<Extent>,
}

impl SourceMap {
    /// The scope of the innermost item at `offset`.
    pub(crate) fn scope_at(&self, offset: TextSize) -> ScopeId {
        let before = &self.scopes[..self.scopes.partition_point(|(start, _)| *start <= offset)];
        before.last().map_or_else(ScopeId::default, |(_, scope)| *scope)
    }

    pub(crate) fn module(&self, id: ModuleId) -> Extent {
        self.modules[id.into_raw().into_u32() as usize]
    }

    pub(crate) fn definition(&self, id: DefinitionId) -> Extent {
        self.definitions[id.into_raw().into_u32() as usize]
    }
}

pub(crate) fn lower(file: &Item) -> (ItemTree, SourceMap) {
    lower_element(Element::root(file.green()))
}

/// The shape of a file, or of one statement as if it stood alone.
pub(crate) fn lower_element(root: Element<'_>) -> (ItemTree, SourceMap) {
    let lowering = Lowering::run(root, false);
    (lowering.tree, lowering.map)
}

/// The shape of a file that is kept for long, without what only the file's own analysis needs.
pub(crate) fn lower_compactly(file: &Item) -> (ItemTree, SourceMap) {
    let (mut tree, mut map) = lower(file);
    tree.modules.shrink_to_fit();
    tree.definitions.shrink_to_fit();
    tree.steps.retain(Step::starts_scope);
    tree.steps.shrink_to_fit();
    map.scopes = Vec::new();
    map.modules.shrink_to_fit();
    map.definitions.shrink_to_fit();
    (tree, map)
}

/// Whether a file's item tree stays equal when the statement `old` becomes `new`.
pub(crate) fn same_shape(old: &Item, new: &Item) -> bool {
    let [old, new] = [old, new].map(|item| Lowering::run(Element::root(item.green()), true));
    old.tree == new.tree && old.probe == new.probe
}
