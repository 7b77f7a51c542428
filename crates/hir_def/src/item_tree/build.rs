//! Joins the facts of a file's statements into its item tree.

use std::num::NonZeroU16;

use base_db::ScopeId;
use rpds::HashTrieMapSync;
use smol_str::SmolStr;
use syntax::TextSize;
use syntax::ast::Binary;

use super::facts::{BlockKind, Fact, OuterFlows, ReadQuotes};
use super::head::MemberHead;
use super::marks::{Marks, marked_parameters, read_marks};
use super::*;
use crate::directive::DirectiveKind;
use crate::forms::{AttributeForm, Namespace};
use crate::module_path::PathStart;
use crate::string_flow::Constant;

/// A module with more kinds of macro calls than this counts as open, which keeps listing them linear.
const MAX_MACRO_CALLS: usize = 64;

/// Each item is searched for the uses of each of these. Further imports are never reported as unused.
const MAX_WRITTEN_IMPORTS: usize = 64;

pub(super) struct Builder<'a> {
    purpose: Purpose,
    tree: ItemTree,
    map: SourceMap,
    state: State<'a>,
    /// The modules and blocks that are open, the innermost last.
    open: Vec<Open<'a>>,
    /// The items that are open, the innermost last.
    items: Vec<OpenItem<'a>>,
    marks: PendingMarks,
    /// `@deprecated` waits for the next function.
    is_next_deprecated: bool,
    branch_count: u16,
}

/// What a block or a module changes for the statements in it.
#[derive(Clone, Default)]
struct State<'a> {
    env: Env,
    module: Option<ModuleId>,
    branch: Option<NonZeroU16>,
    /// The attributes and variables that hold a string, each with the scope of the item that set it. None until
    /// there is one, as most files have none.
    constants: Option<HashTrieMapSync<(Option<ModuleId>, Constant<'a>), ScopeId>>,
}

struct Open<'a> {
    outside: State<'a>,
    kind: OpenKind,
}

enum OpenKind {
    Module {
        marks_outside: PendingMarks,
    },
    /// With the number of steps and of places before it.
    Block {
        steps: usize,
        places: usize,
    },
}

struct OpenItem<'a> {
    scope: ScopeId,
    constant: Option<Constant<'a>>,
}

/// The marks of `string_syntax:` that wait for the definition after them.
#[derive(Default)]
struct PendingMarks {
    parameters: Marks,
    /// The name and arity of the function that took `parameters`. Its further clauses get them too.
    taken_by: Option<(SmolStr, usize)>,
    fields: Marks,
}

impl<'a> Builder<'a> {
    pub(super) fn new(env: Env, purpose: Purpose) -> Builder<'a> {
        Builder {
            purpose,
            tree: ItemTree::default(),
            map: SourceMap::default(),
            state: State { env, ..State::default() },
            open: Vec::new(),
            items: Vec::new(),
            marks: PendingMarks::default(),
            is_next_deprecated: false,
            branch_count: 0,
        }
    }

    pub(super) fn finish(mut self) -> (ItemTree, SourceMap) {
        // The index keeps a tree for every file of the workspace.
        if self.purpose == Purpose::Index {
            self.tree.modules.shrink_to_fit();
            self.tree.members.shrink_to_fit();
            self.tree.steps.shrink_to_fit();
            self.tree.quotes.shrink_to_fit();
            self.map.scopes.shrink_to_fit();
            self.map.modules.shrink_to_fit();
            self.map.members.shrink_to_fit();
        }
        (self.tree, self.map)
    }

    pub(super) fn add(&mut self, fact: Fact<'a>, extent: Extent) {
        match fact {
            Fact::StartItem { constant, passes } => self.start_item(constant, passes, extent.whole.start()),
            Fact::EndItem => self.end_item(extent.whole.end()),
            Fact::EnterModule(header) => self.enter_module(header, extent),
            Fact::EnterBlock(kind) => self.enter_block(kind),
            Fact::BlockCall(call) => self.tree.steps.push(Step::BlockCall(Box::new(call))),
            Fact::NextBranch => {
                if let Some(Open { kind: OpenKind::Block { .. }, .. }) = self.open.last() {
                    self.leave();
                    self.enter_block(BlockKind::Branch);
                }
            }
            Fact::Leave => self.leave(),
            Fact::Directive(directive) => self.directive(directive),
            Fact::Member(head) => self.member(head, extent),
            Fact::Quotes(quotes) => {
                if let Some(quotes) = (self.purpose != Purpose::Detection).then(|| quotes.read()).flatten() {
                    self.quoting_function(quotes);
                }
            }
            Fact::Attribute { name, module } => self.attribute(name, module),
            Fact::Variable(name) => self.forget_constant(Constant::Variable(name)),
            Fact::LanguageMarks(AttributeForm::TypeDoc, marks) => self.marks.fields = read_marks(marks.0),
            Fact::LanguageMarks(_, marks) => {
                (self.marks.parameters, self.marks.taken_by) = (read_marks(marks.0), None)
            }
            Fact::Behaviour(path) => {
                let behaviour = self.state.env.expand(&path);
                self.in_module(|module| module.behaviours.extend(behaviour));
            }
            Fact::ComputesCode => {
                if let Some((_, last)) = self.tree.members.iter_mut().next_back() {
                    last.computes_code = true;
                }
            }
            Fact::Deprecated => self.is_next_deprecated = true,
            Fact::PossibleModule(path) => self.tree.possible_modules.extend(self.state.env.expand(&path)),
            Fact::Templates(pattern) => {
                // The templates of other formats may be `.exs` files, which the index does not take for templates.
                let format = pattern.glob.rsplit('/').next().and_then(|name| name.split_once('.'));
                let has_computed_names =
                    pattern.suffix.is_none() || format.is_some_and(|(_, it)| it != "html");
                self.in_module(|module| module.has_generators |= has_computed_names);
                self.tree
                    .templates
                    .extend(self.state.module.map(|module| EmbeddedTemplates { module, pattern }));
            }
            Fact::Struct => self.in_module(|module| module.has_struct = true),
            Fact::Exception => {
                self.in_module(|module| (module.has_struct, module.is_exception) = (true, true))
            }
            Fact::RemoteCall(path) => {
                let env = &self.state.env;
                let is_required = env.expand(&path).is_none_or(|module| env.requires(&module));
                // A `use` may have required it.
                self.in_module(|module| module.has_generators |= is_required || !module.uses.is_empty());
            }
            Fact::Record(name) => self.in_module(|module| module.records.push(name)),
            Fact::MacroCall(name) => self.in_module(|module| {
                if module.macro_calls.iter().any(|known| known == name) {
                    return;
                }
                if module.macro_calls.len() == MAX_MACRO_CALLS {
                    module.has_generators = true;
                } else {
                    module.macro_calls.push(name.into());
                }
            }),
            Fact::Generator => {
                self.is_next_deprecated = false;
                self.in_module(|module| module.has_generators = true);
            }
        }
    }

    fn in_module(&mut self, change: impl FnOnce(&mut Module)) {
        if let Some(module) = self.state.module {
            change(&mut self.tree.modules[module]);
        }
    }

    fn scope(&self) -> ScopeId {
        ScopeId(self.tree.steps.len() as u32)
    }

    /// Records that the items from `offset` on have `scope`.
    fn place(&mut self, offset: TextSize, scope: ScopeId) {
        let places = &mut self.map.scopes;
        places.pop_if(|(start, _)| *start == offset);
        if places.last().map_or_else(ScopeId::default, |(_, last)| *last) != scope {
            places.push((offset, scope));
        }
    }

    fn start_item(&mut self, constant: Option<Constant<'a>>, passes: OuterFlows<'a>, start: TextSize) {
        if self.purpose != Purpose::Index && self.state.constants.is_some() {
            for (name, sink) in passes.of_names(|name| self.constant(name).is_some()) {
                let flow =
                    self.constant(name).map(|constant| ConstantFlow { constant, scope: self.scope(), sink });
                self.tree.constant_flows.extend(flow);
            }
        }
        if constant.is_some() {
            self.tree.steps.push(Step::Constant);
        }
        self.items.push(OpenItem { scope: self.scope(), constant });
        self.place(start, self.scope());
    }

    fn end_item(&mut self, end: TextSize) {
        let Some(item) = self.items.pop() else { return };
        if let Some(constant) = item.constant.filter(|_| self.purpose != Purpose::Index) {
            let key = self.constant_key(constant);
            self.state.constants.get_or_insert_default().insert_mut(key, item.scope);
        }
        self.place(end, self.items.last().map_or_else(ScopeId::default, |outer| outer.scope));
    }

    /// An attribute belongs to its module, but a variable is seen in the modules inside too.
    fn constant_key(&self, constant: Constant<'a>) -> (Option<ModuleId>, Constant<'a>) {
        (self.state.module.filter(|_| matches!(constant, Constant::Attribute(_))), constant)
    }

    fn constant(&self, constant: Constant<'a>) -> Option<ScopeId> {
        self.state.constants.as_ref()?.get(&self.constant_key(constant)).copied()
    }

    fn forget_constant(&mut self, constant: Constant<'a>) {
        let key = self.constant_key(constant);
        if let Some(constants) = &mut self.state.constants {
            constants.remove_mut(&key);
        }
    }

    fn attribute(&mut self, name: &'a str, path: Option<ModulePath>) {
        self.forget_constant(Constant::Attribute(name));
        let module = path.as_ref().and_then(|path| self.state.env.expand(path));
        if module.is_some() || self.state.env.attribute(name).is_some() {
            self.state.env.set_attribute(name, module);
            self.tree.steps.push(Step::Attribute(Box::new((name.into(), path))));
        }
    }

    fn directive(&mut self, directive: Directive) {
        match directive.kind {
            DirectiveKind::Use(_) => {
                let used = self.state.env.targets(&directive);
                self.in_module(|module| module.uses.extend(used.into_iter().flatten()));
            }
            DirectiveKind::Import(_) => {
                for module in self.state.env.targets(&directive).into_iter().flatten() {
                    let known = &mut self.tree.written_imports;
                    if known.len() < MAX_WRITTEN_IMPORTS && !known.contains(&module) {
                        known.push(module);
                    }
                }
            }
            DirectiveKind::Alias(_) | DirectiveKind::Require(_) => {}
        }
        self.state.env.apply(&directive);
        self.tree.steps.push(Step::Directive(Box::new(directive)));
    }

    fn enter_module(&mut self, header: ModuleHeader, extent: Extent) {
        let env = self.state.env.enter_module(&header);
        let id = self.tree.modules.alloc(Module {
            name: env.module().cloned(),
            header,
            has_struct: false,
            is_exception: false,
            has_generators: false,
            macro_calls: Vec::new(),
            records: Vec::new(),
            uses: Vec::new(),
            behaviours: Vec::new(),
        });
        self.map.modules.insert(id, extent);
        self.tree.steps.push(Step::EnterModule(id));
        let inside = State { env, module: Some(id), branch: None, constants: self.state.constants.clone() };
        let outside = std::mem::replace(&mut self.state, inside);
        self.open.push(Open {
            outside,
            kind: OpenKind::Module { marks_outside: std::mem::take(&mut self.marks) },
        });
    }

    fn enter_block(&mut self, kind: BlockKind) {
        let block = OpenKind::Block { steps: self.tree.steps.len(), places: self.map.scopes.len() };
        self.open.push(Open { outside: self.state.clone(), kind: block });
        self.tree.steps.push(Step::EnterBlock);
        if kind == BlockKind::Branch {
            self.branch_count = self.branch_count.saturating_add(1);
            self.state.branch = NonZeroU16::new(self.branch_count);
        }
    }

    fn leave(&mut self) {
        let Some(Open { outside, kind }) = self.open.pop() else { return };
        let mut inside = std::mem::replace(&mut self.state, outside);
        match kind {
            OpenKind::Module { marks_outside } => self.marks = marks_outside,
            // A block has a scope only if something in it needs one. So adding a `describe` renumbers nothing.
            OpenKind::Block { steps, places } if self.tree.steps.len() == steps + 1 => {
                self.tree.steps.pop();
                let scope = self.scope();
                let inner_places = self.map.scopes.iter_mut().skip(places.saturating_sub(1));
                inner_places.for_each(|(_, inner)| *inner = scope.min(*inner));
                let inner_flows =
                    self.tree.constant_flows.iter_mut().rev().take_while(|flow| flow.scope > scope);
                return inner_flows.for_each(|flow| flow.scope = scope);
            }
            OpenKind::Block { .. } => {
                inside.env.leave_block(self.state.env.clone());
                self.state.env = inside.env;
            }
        }
        self.tree.steps.push(Step::Leave);
    }

    fn member(&mut self, head: MemberHead<'a>, extent: Extent) {
        if self.purpose == Purpose::Detection {
            return;
        }
        if let Some(mut member) = self.describe(head) {
            if member.kind.namespace() == Namespace::Functions {
                member.is_deprecated = std::mem::take(&mut self.is_next_deprecated);
            }
            let last = self.tree.members.iter().next_back();
            match last.filter(|(_, earlier)| continues(earlier, &member)).map(|(id, _)| id) {
                Some(run) => self.map.members[run].whole = self.map.members[run].whole.cover(extent.whole),
                None => _ = self.map.members.insert(self.tree.members.alloc(member), extent),
            }
        }
        self.annotate(head);
    }

    /// None for more parameters than a function can have.
    fn describe(&self, MemberHead { kind, visibility, head }: MemberHead<'a>) -> Option<Member> {
        let (mut arity, mut defaults) = (0u8, 0);
        for parameter in head.parameters() {
            arity = arity.checked_add(1)?;
            defaults += u8::from(Binary::of(parameter, "\\\\").is_some());
        }
        let State { module, branch, .. } = self.state;
        Some(Member {
            name: head.name.text().into(),
            module,
            arity,
            defaults,
            kind,
            visibility,
            is_quoted: false,
            computes_code: false,
            is_deprecated: false,
            branch,
        })
    }

    /// Gives the member the marks that wait for it.
    fn annotate(&mut self, MemberHead { kind, head, .. }: MemberHead<'a>) {
        let name = head.name.text();
        let marked: Vec<(SmolStr, Slot, SmolStr)> = match kind {
            MemberKind::Type => {
                let fields = std::mem::take(&mut self.marks.fields).into_iter().filter(|_| name == "t");
                fields.map(|(field, language)| (field, Slot::Field, language)).collect()
            }
            MemberKind::Callback => {
                self.marks.parameters.clear();
                Vec::new()
            }
            _ => {
                if !self.marks.parameters.is_empty() {
                    let function = (name.into(), head.parameters().count());
                    if *self.marks.taken_by.get_or_insert_with(|| function.clone()) != function {
                        self.marks.parameters.clear();
                    }
                }
                let parameters = marked_parameters(head, &self.marks.parameters).into_iter();
                parameters.map(|(slot, language)| (name.into(), slot, language)).collect()
            }
        };
        for (name, slot, language) in marked {
            self.tree.annotations.push(Annotation {
                module: self.state.env.module().cloned(),
                name,
                slot,
                language,
            });
        }
    }

    /// The modules in a quote mean what they mean where it is written, so they are expanded here.
    fn quoting_function(&mut self, ReadQuotes { name, arity, selector, parts, mut splices }: ReadQuotes<'a>) {
        let outside = self.state.env.clone();
        let mut inside = outside.enter_quote();
        let mut expanded = Vec::with_capacity(parts.len());
        for SelectedPart { selector, part } in parts {
            let part = match part {
                QuotePart::Directive(directive) => {
                    QuotePart::Directive(expand_directive(&mut inside, directive))
                }
                QuotePart::Behaviour(path) => {
                    expand(&inside, path).map_or(QuotePart::Unknown, QuotePart::Behaviour)
                }
                QuotePart::Helper { module: Some(path), name, is_spliced } => match expand(&outside, path) {
                    Some(path) => QuotePart::Helper { module: Some(path), name, is_spliced },
                    None => QuotePart::Unknown,
                },
                QuotePart::Helper { module: None, name, is_spliced } => {
                    QuotePart::Helper { module: None, name, is_spliced }
                }
                QuotePart::Member(quoted) => match self.describe(quoted.head) {
                    Some(member) => {
                        let id = self.tree.members.alloc(Member {
                            is_quoted: true,
                            branch: quoted.branch.and_then(NonZeroU16::new),
                            ..member
                        });
                        self.map.members.insert(id, quoted.extent);
                        QuotePart::Member(id)
                    }
                    None => QuotePart::Unknown,
                },
                QuotePart::Dispatch => QuotePart::Dispatch,
                QuotePart::MacroCall(name) => QuotePart::MacroCall(name),
                QuotePart::Unknown => QuotePart::Unknown,
            };
            expanded.push(SelectedPart { selector, part });
        }
        for splice in &mut splices {
            let mut inside = outside.enter_quote();
            let written = std::mem::take(&mut splice.directives).into_iter();
            splice.directives = written.map(|directive| expand_directive(&mut inside, directive)).collect();
            if let Some(path) = splice.onward.as_mut().and_then(|onward| onward.module.as_mut()) {
                *path = outside.expand(path).map_or_else(|| path.clone(), ModulePath::of_name);
            }
        }
        let module = self.state.module;
        self.tree.quotes.push(QuotingFunction {
            module,
            name: name.into(),
            arity,
            selector,
            parts: expanded,
            splices,
        });
    }
}

/// Whether `next` is a further clause of the function that `last` starts.
fn continues(last: &Member, next: &Member) -> bool {
    let is_same_function = last.name == next.name && last.arity == next.arity && last.kind == next.kind;
    let is_same_place = last.module == next.module && last.branch == next.branch && !last.is_quoted;
    is_same_function && is_same_place && next.defaults == 0
}

/// The path as a full name. A quoted `__MODULE__` stays, as it is the module that the quote lands in.
fn expand(env: &Env, path: ModulePath) -> Option<ModulePath> {
    if path.start == PathStart::CurrentModule && !path.is_unquoted && env.module().is_none() {
        return Some(path);
    }
    env.expand(&path).map(ModulePath::of_name)
}

/// Also applies the directive to `env`, for those after it in the quote.
fn expand_directive(env: &mut Env, directive: Directive) -> Directive {
    let path = directive.path.clone().and_then(|path| expand(env, path));
    env.apply(&directive);
    Directive { path, ..directive }
}
