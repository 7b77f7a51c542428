//! What a file declares, without positions: all that other files, and its own items, may know of it.
//!
//! It is built in two steps. `facts` reads each statement by itself, and `build` joins the facts, knowing nothing
//! else of the syntax. So an edit that leaves the facts of its statement equal leaves the tree equal. Typing in a
//! function's body does, unless the function quotes directives or passes on a module attribute.

mod block_call;
mod build;
mod changed_rows;
mod facts;
mod head;
mod marks;
mod quotes;
mod splices;

use std::hash::BuildHasher;
use std::sync::OnceLock;

use base_db::ScopeId;
use la_arena::{Arena, ArenaMap, Idx};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use smol_str::SmolStr;
use syntax::{Element, Item, TextRange, TextSize};

use crate::directive::Directive;
use crate::env::{Env, ModuleHeader};
use crate::forms::{MemberKind, Visibility};
use crate::module_path::{ModuleName, ModulePath};
use crate::string_flow::{Sink, Slot};
pub(crate) use block_call::BlockCall;
pub use changed_rows::excerpts;
pub use marks::language_comment;

pub type ModuleId = Idx<Module>;
pub type MemberId = Idx<Member>;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct ItemTree {
    pub modules: Arena<Module>,
    /// A function is listed once for each run of its clauses.
    pub members: Arena<Member>,
    pub(crate) steps: Vec<Step>,
    /// Those of an open file are kept apart, so read them through `file_items::quoting_functions`.
    pub(crate) quotes: Vec<QuotingFunction>,
    pub(crate) templates: Vec<EmbeddedTemplates>,
    /// The modules that calls such as `Mox.defmock(Clock, for: Time)` may define.
    pub(crate) possible_modules: Vec<ModuleName>,
    /// The modules after the `import`s that stand outside functions and quotes.
    pub written_imports: Vec<ModuleName>,
    pub annotations: Vec<Annotation>,
    pub constant_flows: Vec<ConstantFlow>,
    by_name: MembersByName,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Module {
    /// None if it is computed.
    pub name: Option<ModuleName>,
    pub header: ModuleHeader,
    pub(crate) has_struct: bool,
    pub is_exception: bool,
    /// It has code that may define functions which we cannot list, such as `def unquote(name)`.
    pub(crate) has_generators: bool,
    /// The names of the local calls in its body that are no forms. They are macros, which may define functions.
    pub(crate) macro_calls: Vec<SmolStr>,
    /// The names after its `Record.defrecord`s, each of which is a macro that builds or matches a tuple.
    pub records: Vec<SmolStr>,
    /// The modules after its `use`s.
    pub uses: Vec<ModuleName>,
    /// The modules after its `@behaviour`s.
    pub(crate) behaviours: Vec<ModuleName>,
}

impl Module {
    /// Whether its body calls a macro of Ecto's that may define a module inside it.
    pub fn has_embedded_schemas(&self) -> bool {
        self.macro_calls.iter().any(|name| name.starts_with("embeds_"))
    }

    /// The modules after its `use`s.
    pub fn used_modules(&self) -> &[ModuleName] {
        &self.uses
    }
}

/// A function, a macro, a type or a callback.
#[derive(Debug, PartialEq, Eq)]
pub struct Member {
    pub name: SmolStr,
    /// None at the top of a file, or of a quote.
    pub module: Option<ModuleId>,
    pub arity: u8,
    /// How many of its parameters have a default.
    pub defaults: u8,
    pub kind: MemberKind,
    pub visibility: Visibility,
    /// It stands in a `quote`, and belongs to the modules that `use` this one.
    pub is_quoted: bool,
    /// It is a macro that does more than give one quote, so that its file may not show all that it expands to.
    pub computes_code: bool,
    /// It has `@deprecated`.
    pub is_deprecated: bool,
    /// The branch of an `if` or a `case` that it stands in, numbered through the file.
    pub(crate) branch: Option<std::num::NonZeroU16>,
}

impl Member {
    /// Whether it stands in a branch of an `if` or a `case`, and so may not be compiled.
    pub fn is_conditional(&self) -> bool {
        self.branch.is_some()
    }

    fn module_and_name(&self) -> (Option<ModuleId>, &str) {
        (self.module, &self.name)
    }

    fn hash_of_name(&self) -> u32 {
        hash_of_name(self.module, &self.name)
    }

    pub fn takes(&self, arity: u32) -> bool {
        (u32::from(self.arity - self.defaults)..=self.arity.into()).contains(&arity)
    }
}

/// Something outside the functions that bears on what names mean, in the order of the file.
///
/// Each starts a scope: after step `n` the scope is `n + 1`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Step {
    EnterModule(ModuleId),
    EnterBlock,
    /// What a call brings to the block that has just been entered.
    BlockCall(Box<BlockCall>),
    /// The end of the innermost module or block.
    Leave,
    Directive(Box<Directive>),
    /// An attribute is set to a module, or to something else after it held one.
    Attribute(Box<(SmolStr, Option<ModulePath>)>),
    /// An item that puts a string in an attribute or a variable comes next. No other item has its scope.
    Constant,
}

/// A later item passes on the string that an attribute or a variable holds.
#[derive(Debug, PartialEq, Eq)]
pub struct ConstantFlow {
    /// The scope of the item that holds the literal.
    pub constant: ScopeId,
    /// The scope of the item that passes it on.
    pub scope: ScopeId,
    pub sink: Sink,
}

/// A macro, or a function that helps one, with what its quotes bring to the code that calls it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct QuotingFunction {
    pub(crate) module: Option<ModuleId>,
    pub(crate) name: SmolStr,
    pub(crate) arity: u32,
    /// The atom that its first parameter matches.
    pub(crate) selector: Option<SmolStr>,
    /// What it brings as a part of `use`.
    pub(crate) parts: Vec<SelectedPart<MemberId>>,
    /// What it does with the blocks that it is given.
    pub(crate) splices: Vec<Splice>,
}

/// `M` stands for a function that the quote defines.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct SelectedPart<M> {
    /// The atom that a `case` around the part asks of the argument of `use`.
    pub(crate) selector: Option<SmolStr>,
    pub(crate) part: QuotePart<M>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum QuotePart<M> {
    Directive(Directive),
    Member(M),
    Behaviour(ModulePath),
    /// A call that may give another quote. Without a module it is to a function of this one.
    Helper {
        module: Option<ModulePath>,
        name: SmolStr,
        is_spliced: bool,
    },
    /// `apply(__MODULE__, which, [])`.
    Dispatch,
    /// A local call of a macro, which may define functions.
    MacroCall(SmolStr),
    /// Code whose effect we cannot tell.
    Unknown,
}

/// Where a function puts the code that it gets as its parameter at this position.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Splice {
    pub(crate) parameter: u32,
    /// Those of the quote that are in force there.
    pub(crate) directives: Vec<Directive>,
    /// The call that it is passed on to, if any.
    pub(crate) onward: Option<Onward>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Onward {
    /// None for a local call.
    pub(crate) module: Option<ModulePath>,
    pub(crate) name: SmolStr,
    pub(crate) arity: u32,
    pub(crate) position: u32,
}

/// A call of `embed_templates`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct EmbeddedTemplates {
    pub(crate) module: ModuleId,
    pub(crate) pattern: TemplatePattern,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TemplatePattern {
    /// Relative to the file's folder.
    pub(crate) glob: SmolStr,
    /// What follows a template's name in the name of its function. None if it is computed.
    pub(crate) suffix: Option<SmolStr>,
}

/// A parameter or a struct's field that is marked with a language.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Annotation {
    /// None at the top of a file.
    pub module: Option<ModuleName>,
    /// Of the function or the field.
    pub name: SmolStr,
    pub slot: Slot,
    /// As it is written after `lang=`: an ID, and its options after commas.
    pub language: SmolStr,
}

/// Finds the members that are not quoted. It is derived, so it takes no part in comparisons.
#[derive(Debug, Default)]
struct MembersByName(OnceLock<ByHash>);

/// The members whose module and name have each hash, with those of one name together.
type ByHash = FxHashMap<u32, SmallVec<[MemberId; 4]>>;

fn hash_of_name(module: Option<ModuleId>, name: &str) -> u32 {
    FxBuildHasher.hash_one((module, name)) as u32
}

impl PartialEq for MembersByName {
    fn eq(&self, _: &MembersByName) -> bool {
        true
    }
}

impl Eq for MembersByName {}

impl ItemTree {
    /// The members of a module that have this name, in the order of the file.
    pub fn members_named(&self, module: Option<ModuleId>, name: &str) -> &[MemberId] {
        let by_hash = self.by_name.0.get_or_init(|| self.members_by_hash());
        let Some(with_hash) = by_hash.get(&hash_of_name(module, name)) else { return &[] };
        let (key, wanted) = (|id: &MemberId| self.members[*id].module_and_name(), (module, name));
        // If both ends have the name, the many clauses between them need no look.
        if let [first, later @ ..] = &with_hash[..]
            && key(first) == wanted
            && later.last().is_none_or(|last| key(last) == wanted)
        {
            return with_hash;
        }
        let mut names = with_hash.chunk_by(|first, next| key(first) == key(next));
        names.find(|same_name| key(&same_name[0]) == wanted).unwrap_or_default()
    }

    fn members_by_hash(&self) -> ByHash {
        let mut by_hash = ByHash::with_capacity_and_hasher(self.members.len(), FxBuildHasher);
        for (id, member) in self.members.iter().filter(|(_, member)| !member.is_quoted) {
            by_hash.entry(member.hash_of_name()).or_default().push(id);
        }
        by_hash.values_mut().for_each(|ids| ids.sort_by_key(|id| self.members[*id].module_and_name()));
        by_hash
    }

    /// Gives the only member that is called `old` the name `new`, which no other has. None, and no change, if there is no such member.
    pub(crate) fn rename(&mut self, old: &str, new: SmolStr) -> Option<()> {
        let (id, _) = self.members.iter().find(|(_, member)| member.name == old && !member.is_quoted)?;
        let old_hash = self.members[id].hash_of_name();
        self.members[id].name = new;
        if let Some(by_hash) = self.by_name.0.get_mut() {
            let mut others = by_hash.remove(&old_hash).unwrap_or_default();
            others.retain(|other| *other != id);
            by_hash.extend((!others.is_empty()).then_some((old_hash, others)));
            by_hash.entry(self.members[id].hash_of_name()).or_default().push(id);
        }
        Some(())
    }

    /// The first clause of a member, and if that stands in a branch, the first clause in each other branch.
    pub fn first_clauses(&self, first: MemberId) -> Vec<MemberId> {
        let member = &self.members[first];
        let mut found = vec![first];
        if member.branch.is_none() {
            return found;
        }
        let later = self.members.iter().skip(first.into_raw().into_u32() as usize + 1);
        let candidates = match member.is_quoted {
            true => later.take_while(|(_, other)| other.is_quoted).map(|(id, _)| id).collect(),
            false => self.members_named(member.module, &member.name).to_vec(),
        };
        for id in &candidates {
            let other = &self.members[*id];
            let is_same = other.name == member.name
                && other.arity == member.arity
                && other.kind.namespace() == member.kind.namespace();
            let is_new_branch = other.branch.is_some()
                && found.last().is_some_and(|last| self.members[*last].branch < other.branch);
            if is_same && is_new_branch {
                found.push(*id);
            }
        }
        found
    }

    /// Whether an item sets an attribute or a variable to a string.
    pub fn has_constants(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Constant))
    }

    pub(crate) fn heap_size(&self) -> usize {
        size_of::<ItemTree>()
            + self.modules.len() * (size_of::<Module>() + size_of::<Extent>())
            + self.members.len() * (size_of::<Member>() + size_of::<Extent>())
            + self.steps.len() * (size_of::<Step>() + size_of::<Directive>())
    }
}

/// Where a module or a member stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    pub whole: TextRange,
    pub name: TextRange,
}

/// Where the parts of an item tree stand.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    /// Each holds from its offset on.
    scopes: Vec<(TextSize, ScopeId)>,
    modules: ArenaMap<ModuleId, Extent>,
    members: ArenaMap<MemberId, Extent>,
}

impl SourceMap {
    /// The scope of the innermost item at `offset`.
    pub fn scope_at(&self, offset: TextSize) -> ScopeId {
        let before = &self.scopes[..self.scopes.partition_point(|(start, _)| *start <= offset)];
        before.last().map_or_else(ScopeId::default, |(_, scope)| *scope)
    }

    pub fn module(&self, id: ModuleId) -> Option<Extent> {
        self.modules.get(id).copied()
    }

    pub fn member(&self, id: MemberId) -> Option<Extent> {
        self.members.get(id).copied()
    }
}

/// What an item tree is built for. What is left out costs time or memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Everything, as for an open file.
    Whole,
    /// What other files may ask: no flows of constants.
    Index,
    /// The scopes and the flows of constants: no members and no quotes.
    Detection,
}

/// The tree of a file, or of any code by itself, in which `env` is in force.
pub fn lower(code: Element<'_>, env: Env, purpose: Purpose) -> (ItemTree, SourceMap) {
    let mut builder = build::Builder::new(env, purpose);
    facts::read(code, purpose, &mut |fact, extent| builder.add(fact, extent));
    builder.finish()
}

pub fn lower_file(file: &Item, purpose: Purpose) -> (ItemTree, SourceMap) {
    lower(Element::root(file.green()), Env::default(), purpose)
}

/// What becomes of a file's item tree when one statement is edited.
pub(crate) enum Effect {
    /// It is sure to stay equal.
    None,
    /// The one clause of a function has another name, and nothing else differs.
    Rename {
        old: SmolStr,
        new: SmolStr,
    },
    /// Only what one function quotes differs, and not the functions that its quotes define.
    Quotes,
    Unknown,
}

pub(crate) fn effect_of_edit(old: &Item, new: &Item) -> Effect {
    let excerpts = excerpts(old, new);
    let items = excerpts.as_ref().map_or([old, new], |[old, new]| [&old.item, &new.item]);
    let [old, new] = items.map(|item| {
        let mut all = Vec::new();
        facts::read(Element::root(item.green()), Purpose::Whole, &mut |fact, _| all.push(fact));
        all
    });
    if old.len() != new.len() {
        return Effect::Unknown;
    }
    let mut differences = old.iter().zip(&new).filter(|(old, new)| old != new);
    match (differences.next(), differences.next()) {
        (None, _) => Effect::None,
        (Some((facts::Fact::Member(old), facts::Fact::Member(new))), None)
            if old.kind == MemberKind::Function && old.is_same_but_for_name(new) =>
        {
            Effect::Rename { old: old.head.name.text().into(), new: new.head.name.text().into() }
        }
        (Some((facts::Fact::Quotes(old), facts::Fact::Quotes(new))), None)
            if old.members() == new.members() =>
        {
            Effect::Quotes
        }
        _ => Effect::Unknown,
    }
}
