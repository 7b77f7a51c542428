//! Builds a body: listens to the walk of an item, and resolves each name that it meets.

mod constructs;
mod effects;
mod members;
mod nested;
mod owners;

use base_db::ScopeId;
use hir_def::forms::{AttributeForm, DirectiveKeyword};
use hir_def::item_tree::ModuleId;
use hir_def::walk::{Arguments, BindingId, Callee, Listener, Lookup, ModuleRole, Owner, OwnerId, Walker};
use hir_def::{
    Directive, Env, Generated, ModuleFinder, ModuleName, ModuleRef, Reach, Resolution, Resolver, Scopes,
};
use layers::{Layer, Level, Levels};
use smol_str::SmolStr;
use syntax::ast::{Attribute, Call, Expr, Map};
use syntax::{Element, Item, Severity, TextRange};

use super::constructs::{Constructs, UnseenCode};
use super::{Binding, Body, Reference, ReferenceKind, Surroundings, Target, Usage};
use nested::{Code, Embeds};
use owners::Owners;

/// Real code has about one name in this many bytes.
const BYTES_PER_NAME: usize = 12;
/// A long item may be one text without any names.
const MAX_NAMES_RESERVED: usize = 64;

type Walk<'a> = Walker<'a, Lowering<'a>>;

struct Lowering<'a> {
    resolver: Resolver<'a>,
    body: Body,
    /// The module that the item stands in, with what `use` defines there.
    module: Option<(ModuleRef, &'a Generated)>,
    owners: Owners<'a>,
    /// The way from the item down to the text that is being walked, and what is left to walk in each of those texts.
    levels: Vec<Level<'a>>,
    embeds: Vec<Embeds<'a>>,
    /// The items inside this one have bodies of their own.
    has_inner_items: bool,
    /// The clause that is being walked is a private macro's, so its quotes land in this very module.
    is_in_private_macro: bool,
    /// A macro that we do not know has been called, and may have bound any variable.
    may_have_unseen_bindings: bool,
    /// How many docs and strings lie around the code. It is not compiled with the file, so nothing in it is missing.
    literal_depth: u32,
}

/// `layer` is the item's own.
pub(crate) fn lower_item<'a>(
    resolver: Resolver<'a>,
    scopes: &'a Scopes,
    scope: ScopeId,
    item: &Item,
    layer: &'a Layer,
) -> Body {
    let scope = scopes.get(scope);
    let in_file = |id: ModuleId| (ModuleRef { file: resolver.finder.file, id }, scopes.generated_in(id));
    let module = scope.module.map(in_file);
    let mut lowering = Lowering::new(resolver, module);
    lowering.has_inner_items = !item.children().is_empty();
    if !lowering.has_inner_items {
        let expected_names = usize::from(item.text_len()) / BYTES_PER_NAME;
        lowering.body.references.reserve(expected_names.min(MAX_NAMES_RESERVED));
    }
    lowering.body.constructs.is_broken =
        item.own_errors().iter().any(|error| error.severity == Severity::Error);
    // Elixir is read from its tree, so its level needs no text.
    lowering.run(scope.env.clone(), layer, "")
}

pub(crate) fn lower_template<'a>(finder: ModuleFinder<'a>, layer: &'a Layer, text: &'a str) -> Body {
    let ModuleFinder { db, file, reach, .. } = finder;
    let owner = (reach == Reach::Workspace).then(|| hir_def::owner_of_template(db, file)).flatten();
    let owner = owner.map(|owner| (owner, hir_def::scopes_of(db, owner.file, reach)));
    let mut env = owner.map(|(owner, scopes)| scopes.env_of_templates(owner.id)).unwrap_or_default();
    if owner.is_none() {
        env.note_unknown_imports();
    }
    let mut lowering = Lowering::new(
        Resolver::new(finder),
        owner.map(|(owner, scopes)| (owner, scopes.generated_in(owner.id))),
    );
    // Whatever renders a template may bind variables for it.
    lowering.may_have_unseen_bindings = true;
    lowering.body.constructs.is_broken = layer.has_error();
    lowering.run(env, layer, text)
}

impl<'a> Lowering<'a> {
    fn new(resolver: Resolver<'a>, module: Option<(ModuleRef, &'a Generated)>) -> Lowering<'a> {
        let constructs = Constructs { module: module.map(|(module, _)| module), ..Constructs::default() };
        Lowering {
            resolver,
            body: Body { owners: vec![None], constructs, ..Body::default() },
            module,
            owners: Owners::default(),
            levels: Vec::new(),
            embeds: Vec::new(),
            has_inner_items: false,
            is_in_private_macro: false,
            may_have_unseen_bindings: false,
            literal_depth: 0,
        }
    }

    fn run(self, env: Env, layer: &'a Layer, text: &'a str) -> Body {
        base_db::check_cancelled(self.resolver.finder.db);
        let level = Level { layer, text, offset: 0.into(), embed: None };
        let mut walker = Walker::new(self, env);
        if level.template().is_some() {
            walker.function_scope(|walker| nested::walk_level(walker, level, Code::Statements));
        } else {
            nested::walk_level(&mut walker, level, Code::Statements);
        }
        let scope_at_end = walker.variable_scope();
        Body { scope_at_end, scopes: walker.variables.into_scopes(), ..walker.listener.body }
    }

    /// A range of the text that is being walked, in the item.
    fn in_item(&self, range: TextRange) -> TextRange {
        Levels(&self.levels).range_in_file(range)
    }

    fn is_in_template(&self) -> bool {
        self.levels.iter().any(|level| level.template().is_some())
    }

    /// Whether the code is compiled with the file, as that in a quote, a doc or a string is not.
    fn is_compiled_here(&self, owner: OwnerId) -> bool {
        self.literal_depth == 0 && !self.owners.is_quoted(owner)
    }
}

fn surroundings(walker: &Walk<'_>) -> Surroundings {
    let (env, variables, owner) = (walker.env.clone(), walker.variable_scope(), walker.owner());
    let is_inert = !walker.listener.is_compiled_here(owner);
    Surroundings { env, variables, owner, is_inert, is_certain: walker.is_plain_code() && !is_inert }
}

/// Whether the compiler is sure to take the code here as it is written, so that what is not found is missing.
fn is_certain(walker: &Walk<'_>) -> bool {
    walker.is_plain_code() && walker.listener.is_compiled_here(walker.owner())
}

/// Adds a name to the body. `range` is in the text that is being walked.
fn push(walker: &mut Walk<'_>, range: TextRange, name: SmolStr, kind: ReferenceKind, target: Target) {
    let range = walker.listener.in_item(range);
    // What a layer adds to its text, such as the `nil` between the tags of an EEx block, has no source.
    if range.is_empty() {
        return;
    }
    let surroundings = surroundings(walker);
    walker.listener.body.references.push(Reference { range, name, kind, target, surroundings });
}

/// Adds the name of a module to the body.
fn push_module(walker: &mut Walk<'_>, range: TextRange, name: ModuleName, role: ModuleRole) {
    let found = walker.listener.find_module(&name);
    push(walker, range, name, ReferenceKind::Module(role), Target::Resolved(found));
}

impl<'a> Listener<'a> for Lowering<'a> {
    fn enters_item(walker: &mut Walk<'a>) -> bool {
        let has_own_body = walker.listener.has_inner_items && walker.listener.levels.len() == 1;
        if has_own_body {
            walker.listener.body.scope_of_items = walker.variable_scope();
            walker.listener.body.constructs.has_doubtful_items = !is_certain(walker);
        }
        !has_own_body
    }

    fn binding(
        walker: &mut Walk<'a>,
        id: BindingId,
        name: &'a str,
        range: TextRange,
        _: Option<Element<'a>>,
    ) {
        let is_in_generator = walker.is_in_generator();
        let this = &mut walker.listener;
        // LiveView reads each variable of a comprehension, to track its changes.
        if is_in_generator && this.is_in_template() {
            this.body.constructs.unnamed_reads.push(id);
        }
        let name = SmolStr::new(name);
        this.body.bindings.push(Binding { name: name.clone(), range: this.in_item(range) });
        push(walker, range, name, ReferenceKind::Variable(Usage::Write), Target::Binding(id));
    }

    fn variable(walker: &mut Walk<'a>, name: &'a str, range: TextRange, found: Lookup) {
        let is_certain = !walker.listener.may_have_unseen_bindings && is_certain(walker);
        let target = match (found, is_certain) {
            (Lookup::Bound(binding), _) => Target::Binding(binding),
            // Outside functions, a macro in an earlier item may have bound it.
            (Lookup::Outer, _) => Target::OuterVariable,
            (Lookup::Unbound, true) => Target::Resolved(Resolution::Missing),
            (Lookup::Unbound, false) => Target::Resolved(Resolution::Unknown),
        };
        // Copying the binding's name is cheaper than making it again.
        let name = match found {
            Lookup::Bound(binding) => walker.listener.body.bindings[binding.index()].name.clone(),
            Lookup::Outer | Lookup::Unbound => name.into(),
        };
        push(walker, range, name, ReferenceKind::Variable(Usage::Read), target);
    }

    fn attribute(walker: &mut Walk<'a>, attribute: Attribute<'a>, range: TextRange) {
        let (name, owner) = (attribute.name.text(), walker.owner());
        let form = AttributeForm::of(name);
        if form == AttributeForm::Hook || name == "after_compile" {
            effects::note_unseen_code(walker, UnseenCode::InModuleBody);
        }
        // In a template, `@name` is an assign.
        if walker.listener.is_in_template() || form.is_doc() || form == AttributeForm::Note {
            return;
        }
        // `defimpl` sets these two by itself, so there is no better place to go than the module that they hold.
        if let ("for" | "protocol", None, Some(module)) =
            (name, attribute.value, walker.env.attribute(name).cloned())
        {
            return push_module(walker, range, module, ModuleRole::Implied);
        }
        let usage = if attribute.value.is_some() { Usage::Write } else { Usage::Read };
        let owner = walker.listener.owners.module_of_attributes(owner);
        push(walker, range, name.into(), ReferenceKind::Attribute(usage), Target::Attribute(owner));
    }

    fn module(
        walker: &mut Walk<'a>,
        written: Element<'a>,
        role: ModuleRole,
        expand: impl FnOnce(&Env) -> Option<ModuleName>,
    ) {
        if let Expr::Alias(alias) = written.expr()
            && let Some(first) = alias.segments().next()
            && role != ModuleRole::ShortName
        {
            constructs::first_segment(walker, first.text());
        }
        if let Some(name) = expand(&walker.env) {
            push_module(walker, written.range(), name, role);
        }
    }

    fn name(walker: &mut Walk<'a>, callee: &Callee<'a>) {
        members::callee(walker, callee);
    }

    fn call(walker: &mut Walk<'a>, callee: &Callee<'a>) -> Arguments {
        members::callee(walker, callee)
    }

    fn after_arguments(walker: &mut Walk<'a>, call: &Call<'a>, _: Option<Element<'a>>) {
        effects::module_given_away(walker, call);
    }

    fn splice(walker: &mut Walk<'a>) {
        effects::splice(walker);
    }

    fn keys(walker: &mut Walk<'a>, map: Map<'a>) {
        constructs::struct_literal(walker, map);
    }

    fn before_directive(
        walker: &mut Walk<'a>,
        keyword: DirectiveKeyword,
        statement: Element<'a>,
        call: &Call<'a>,
    ) {
        // The scopes of the file know what a `use` brings only to the modules that are items.
        if keyword == DirectiveKeyword::Use && (walker.owner() != OwnerId::OUTER || walker.is_in_function()) {
            effects::note_unseen_code(walker, UnseenCode::InModuleBody);
        }
        constructs::directive(walker, keyword, statement, call);
    }

    fn defining_module(walker: &mut Walk<'a>, callee: &Callee<'a>) -> Option<ModuleName> {
        members::defining_module(walker, callee)
    }

    fn before_body(walker: &mut Walk<'a>, callee: &Callee<'a>) {
        members::import_for_body(walker, callee);
    }

    fn directive(walker: &mut Walk<'a>, directive: &Directive) {
        let owner = walker.owner();
        let Lowering { resolver, owners, .. } = &mut walker.listener;
        resolver.apply(&mut walker.env, directive, owners.generated_so_far(owner));
    }

    fn enter_owner(walker: &mut Walk<'a>, id: OwnerId, owner: Owner<'a>) {
        let around = walker.owner();
        if let Owner::Quote(_) = owner {
            effects::note_doubtful_code(walker);
        }
        walker.listener.enter(id, owner, around, &walker.env);
    }

    fn literal(walker: &mut Walk<'a>, literal: Element<'a>) {
        constructs::verified_path(walker, literal);
        nested::walk_literal(walker, literal);
    }

    fn constant(walker: &mut Walk<'a>, constant: Element<'a>) {
        nested::walk_placeholder(walker, constant);
    }
}
