//! What the modules of a file declare through macros and attributes: structs, components, routes and the like.
//!
//! The index leaves these out to stay small, so they are read when a check first asks. For an open file they are read
//! from an outline without the bodies of functions, which typing in a body leaves as it is.

use std::sync::Arc;

use base_db::{Db, File, OpenItem};
use hir_def::forms::{AttributeForm, Form, ModuleKind};
use hir_def::{ModuleName, ModulePath, ModuleRef};
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};
use syntax::ast::{Attribute, Call, Expr, Head};
use syntax::{Element, Item, SyntaxKind, with_stack};

use crate::candidates::components::Component;
use crate::candidates::routes::Router;
use crate::candidates::statements::string;
use crate::candidates::structs::Struct;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Declarations {
    pub(crate) own_struct: Option<Struct>,
    /// Those that declare attributes or slots, by name.
    pub(crate) components: FxHashMap<SmolStr, Component>,
    /// None for a module without routes.
    pub(crate) router: Option<Router>,
    /// The text after each `@deprecated`, by the name and the full arity of its function.
    pub(crate) deprecations: FxHashMap<(SmolStr, usize), String>,
    /// The names and arities after `@optional_callbacks`. None if some are computed.
    pub(crate) optional_callbacks: Option<Vec<(SmolStr, u32)>>,
}

/// None for a module that only an `if` or a macro defines, or that its file defines twice.
pub(crate) fn declarations_of(db: &dyn Db, module: ModuleRef) -> Option<&Declarations> {
    file_declarations(db, module.file).get(module.data(db).name.as_ref()?)?.as_ref()
}

type ByModule = FxHashMap<ModuleName, Option<Declarations>>;

#[salsa::tracked(returns(ref))]
fn file_declarations(db: &dyn Db, file: File) -> ByModule {
    // Asking whether the file is open would make this depend on its text.
    let of_closed = || base_db::skeleton(db, file).map(|root| Outline::of_closed(&root));
    let outline = open_outline(db, file).clone().or_else(of_closed);
    let mut found = ByModule::default();
    if let Some(outline) = outline {
        read_module(None, &[outline], &mut found);
    }
    found
}

/// An item, without what the declarations do not depend on.
#[derive(Debug, PartialEq, Eq)]
enum Outline {
    /// A doc, a typespec or a test.
    Irrelevant,
    /// With its name and its arity, unless they are computed.
    Function(Option<(SmolStr, usize)>),
    Module {
        written_name: SmolStr,
        body: Vec<Arc<Outline>>,
    },
    /// A file, or a group of items.
    Group(Vec<Arc<Outline>>),
    Other(Statement),
}

#[derive(Debug)]
struct Statement(Item);

impl PartialEq for Statement {
    fn eq(&self, other: &Statement) -> bool {
        self.0.is_same(&other.0) || self.0.green() == other.0.green()
    }
}

impl Eq for Statement {}

/// Shields the declarations from an edit that leaves the outline equal.
#[salsa::tracked(returns(ref))]
fn open_outline(db: &dyn Db, file: File) -> Option<Arc<Outline>> {
    base_db::open_item(db, file).map(|root| Arc::clone(item_outline(db, root)))
}

#[salsa::tracked(returns(ref))]
fn item_outline(db: &dyn Db, item: OpenItem) -> Arc<Outline> {
    let inner = || item.children(db).iter().map(|child| Arc::clone(item_outline(db, *child))).collect();
    Arc::new(item.syntax(db).as_ref().map_or(Outline::Irrelevant, |syntax| Outline::of(syntax, inner)))
}

fn statement_of(item: &Item) -> Option<Element<'_>> {
    Element::root(item.green()).expressions().next()
}

impl Outline {
    fn of_closed(item: &Item) -> Arc<Outline> {
        let inner =
            || item.children().iter().map(|(_, child)| with_stack(|| Outline::of_closed(child))).collect();
        Arc::new(Outline::of(item, inner))
    }

    /// `inner` gives the outlines of the items inside this one.
    fn of(item: &Item, inner: impl FnOnce() -> Vec<Arc<Outline>>) -> Outline {
        if SyntaxKind::of(item.green().kind()) != SyntaxKind::ITEM {
            return Outline::Group(inner());
        }
        let whole = || Outline::Other(Statement(item.clone()));
        match statement_of(item).map(Element::expr) {
            None => Outline::Irrelevant,
            Some(Expr::Attribute(attribute)) => match AttributeForm::of(attribute.name.text()) {
                AttributeForm::Value | AttributeForm::Note | AttributeForm::OptionalCallbacks => whole(),
                _ => Outline::Irrelevant,
            },
            Some(Expr::Call(call)) => match (Form::of(&call), call.arguments().next()) {
                (Form::Function(_), head) => {
                    let head = head.and_then(Head::cast);
                    Outline::Function(head.map(|head| (head.name.text().into(), head.parameters().count())))
                }
                (Form::Module(ModuleKind::Module), Some(name)) => match ModulePath::cast(name) {
                    Some(path) => Outline::Module { written_name: path.segments, body: inner() },
                    None => Outline::Irrelevant,
                },
                (Form::Module(_) | Form::Test | Form::Property | Form::Setup | Form::Describe, _) => {
                    Outline::Irrelevant
                }
                _ => whole(),
            },
            Some(_) => whole(),
        }
    }
}

fn without_groups<'o>(body: &'o [Arc<Outline>], flat: &mut Vec<&'o Outline>) {
    for outline in body {
        match &**outline {
            Outline::Group(inner) => with_stack(|| without_groups(inner, flat)),
            other => flat.push(other),
        }
    }
}

/// Adds the module and those inside it to `found`. `name` is none at the top of a file.
fn read_module(name: Option<&str>, body: &[Arc<Outline>], found: &mut ByModule) {
    let mut flat = Vec::new();
    without_groups(body, &mut flat);
    let mut declarations = Declarations::default();
    // The statements outside functions, and how many of them stand before the last function.
    let (mut statements, mut taken) = (Vec::new(), 0);
    for outline in flat {
        match outline {
            Outline::Other(Statement(item)) => statements.extend(statement_of(item)),
            Outline::Function(function) => {
                if let Some(function) = function.as_ref().filter(|_| taken < statements.len()) {
                    declarations.add_function(function, &statements[taken..], &statements);
                }
                taken = statements.len();
            }
            Outline::Module { written_name, body } => {
                let inner =
                    name.map_or(written_name.clone(), |outer| format_smolstr!("{outer}.{written_name}"));
                with_stack(|| read_module(Some(&inner), body, found));
            }
            Outline::Irrelevant | Outline::Group(_) => {}
        }
    }
    let Some(name) = name else { return };
    declarations.own_struct = Struct::among(&statements);
    declarations.optional_callbacks = optional_callbacks(&statements);
    declarations.router = Some(Router::among(statements)).filter(|router| !router.routes.is_empty());
    found.entry(name.into()).and_modify(|twice| *twice = None).or_insert(Some(declarations));
}

impl Declarations {
    /// `before` are the statements since the function before this one, and `earlier` all that come before it.
    fn add_function<'a>(
        &mut self,
        function: &(SmolStr, usize),
        before: &[Element<'a>],
        earlier: &[Element<'a>],
    ) {
        if let Some(reason) = values_of(before, "deprecated").last().and_then(string) {
            self.deprecations.insert(function.clone(), reason);
        }
        if let (name, 1) = function {
            let component = Component::read(before, earlier);
            if !component.is_empty() {
                self.components.entry(name.clone()).or_insert(component);
            }
        }
    }
}

fn values_of<'a>(statements: &[Element<'a>], name: &str) -> impl Iterator<Item = Element<'a>> {
    let attributes = statements.iter().filter_map(|statement| Attribute::cast(*statement));
    attributes.filter(move |attribute| attribute.name.text() == name).filter_map(|attribute| attribute.value)
}

fn optional_callbacks(statements: &[Element<'_>]) -> Option<Vec<(SmolStr, u32)>> {
    let mut found = Vec::new();
    let is_nested_one = |inner: Element<'_>| inner.text() == "optional_callbacks";
    let mut calls = statements.iter().filter(|statement| Call::cast(**statement).is_some());
    if calls.any(|call| call.descendants().any(is_nested_one)) {
        return None;
    }
    for list in values_of(statements, "optional_callbacks") {
        list.pairs().next()?;
        for (name, arity) in list.pairs() {
            found.push((name.name()?.into(), arity?.text().parse().ok()?));
        }
    }
    Some(found)
}
