//! Follows strings, through variables and module attributes, to the calls and the struct fields that they are passed to.
//!
//! That is how a string gets the language of the function that takes it. Which functions take one is not known here.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use syntax::ast::{Attribute, Binary, Call, Expr, Map};
use syntax::{Element, HOLE, SyntaxKind, TextRange, TextSize};

use crate::env::Env;
use crate::forms::AttributeForm;
use crate::module_path::ModulePath;
use crate::walk::{BindingId, Listener, Lookup, OwnerId, Walker};

/// A name under which one statement leaves a value for later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant<'a> {
    Attribute(&'a str),
    Variable(&'a str),
}

impl<'a> Constant<'a> {
    /// The attribute or the variable that a statement sets, and its value.
    pub fn set_by(statement: Element<'a>) -> Option<(Constant<'a>, Element<'a>)> {
        if statement.kind() == SyntaxKind::CALL {
            return None;
        }
        match statement.expr() {
            Expr::Attribute(Attribute { name, value })
                if AttributeForm::of(name.text()) == AttributeForm::Value =>
            {
                Some((Constant::Attribute(name.text()), value?))
            }
            Expr::Binary(Binary { left, operator, right }) if operator.text() == "=" => match left?.expr() {
                Expr::Variable(name) => Some((Constant::Variable(name), right?)),
                _ => None,
            },
            _ => None,
        }
    }
}

/// Where a string comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin<'a> {
    /// The literal that starts here.
    Literal(TextSize),
    /// A name that the walked code does not set, so that it may hold a string of an earlier statement.
    Outer(Constant<'a>),
}

/// Where a string is passed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sink {
    /// As it is written. None for a local or an imported function.
    pub module: Option<ModulePath>,
    /// Of the function or the field.
    pub name: SmolStr,
    pub slot: Slot,
    /// The call's last argument, which may hold options that change how the string is read.
    pub options: LiteralOptions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    Parameter { arity: u32, position: u32 },
    Field,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LiteralOptions {
    /// A short string, such as `"ux"`.
    Letters(SmolStr),
    /// The atoms of a list, such as `[:unicode, capture: :all]`.
    Atoms(Box<[SmolStr]>),
    Computed,
}

pub struct Flow<'a> {
    pub origin: Origin<'a>,
    pub sink: Sink,
    /// What is in force at the sink.
    pub env: Env,
}

/// What to follow.
#[derive(Clone, Copy)]
pub enum Follow<'f> {
    /// The literals of one item, without the items inside it, to the functions and fields whose names are wanted.
    LiteralsOfItem(&'f dyn Fn(&str) -> bool),
    /// The same in a whole tree, with the items inside it.
    LiteralsOfTree(&'f dyn Fn(&str) -> bool),
    /// The names that an item does not set itself, to wherever they are passed.
    OuterNames,
}

/// The flows in `code`, in the order of the walk.
pub fn flows<'a>(code: Element<'a>, env: Env, follow: Follow<'_>) -> Vec<Flow<'a>> {
    let follower =
        Follower { follow, variables: Vec::new(), attributes: FxHashMap::default(), flows: Vec::new() };
    let mut walker = Walker::new(follower, env);
    walker.statements(code);
    walker.listener.flows
}

/// Whether it is a literal whose value is its text.
pub fn is_text(element: Element<'_>) -> bool {
    match element.kind() {
        SyntaxKind::STRING | SyntaxKind::CHARLIST => true,
        SyntaxKind::SIGIL => {
            matches!(element.children().next().map(Element::text), Some("~s" | "~S" | "~c" | "~C"))
        }
        _ => false,
    }
}

/// Whether any token of an item is `wanted`, leaving out the items inside it. It is far cheaper than a walk.
pub fn any_own_token<'a>(item: Element<'a>, mut wanted: impl FnMut(Element<'a>) -> bool) -> bool {
    fn any<'a>(node: Element<'a>, wanted: &mut impl FnMut(Element<'a>) -> bool, depth: u32) -> bool {
        node.children().any(|child| match child.kind() {
            SyntaxKind::ITEM | SyntaxKind::GROUP => false,
            _ if child.node().is_none() => wanted(child),
            // Checking the stack at every level would cost as much as the search itself.
            _ if depth % 64 == 63 => syntax::with_stack(|| any(child, wanted, depth + 1)),
            _ => any(child, wanted, depth + 1),
        })
    }
    any(item, &mut wanted, 0)
}

struct Follower<'a, 'f> {
    follow: Follow<'f>,
    /// For each binding, the start of the literal that it holds.
    variables: Vec<Option<TextSize>>,
    attributes: FxHashMap<(OwnerId, &'a str), Option<TextSize>>,
    flows: Vec<Flow<'a>>,
}

type Walk<'a, 'f> = Walker<'a, Follower<'a, 'f>>;

fn start_of_text(value: Element<'_>) -> Option<TextSize> {
    let value = value.without_parens();
    is_text(value).then(|| value.range().start())
}

impl<'a> Listener<'a> for Follower<'a, '_> {
    fn enters_item(walker: &mut Walker<'a, Self>) -> bool {
        matches!(walker.listener.follow, Follow::LiteralsOfTree(_))
    }

    fn binding(
        walker: &mut Walker<'a, Self>,
        _: BindingId,
        _: &'a str,
        _: TextRange,
        value: Option<Element<'a>>,
    ) {
        walker.listener.variables.push(value.and_then(start_of_text));
    }

    fn attribute(walker: &mut Walker<'a, Self>, attribute: Attribute<'a>, _: TextRange) {
        if let Some(value) = attribute.value {
            let key = (walker.owner(), attribute.name.text());
            walker.listener.attributes.insert(key, start_of_text(value));
        }
    }

    fn after_arguments(walker: &mut Walker<'a, Self>, call: &Call<'a>, piped: Option<Element<'a>>) {
        let Some(name) = call.name.map(Element::text).filter(|name| walker.listener.wants(name)) else {
            return;
        };
        let arity = (call.arity() + usize::from(piped.is_some())) as u32;
        for (position, argument) in (0..).zip(piped.into_iter().chain(call.arguments())) {
            pass(walker, argument, || {
                let module = match call.receiver {
                    Some(receiver) => Some(ModulePath::cast(receiver)?),
                    None => None,
                };
                let options =
                    call.arguments().next_back().map_or(LiteralOptions::Computed, LiteralOptions::of);
                Some(Sink { module, name: name.into(), slot: Slot::Parameter { arity, position }, options })
            });
        }
    }

    fn map(walker: &mut Walker<'a, Self>, map: Map<'a>) {
        let Some((struct_name, fields)) = map.struct_name().zip(map.keywords()) else { return };
        for (key, value) in fields.pairs() {
            if let Some((name, value)) = key.name().filter(|name| walker.listener.wants(name)).zip(value) {
                pass(walker, value, || {
                    let module = Some(ModulePath::cast(struct_name)?);
                    Some(Sink {
                        module,
                        name: name.into(),
                        slot: Slot::Field,
                        options: LiteralOptions::Computed,
                    })
                });
            }
        }
    }
}

impl Follower<'_, '_> {
    fn wants(&self, name: &str) -> bool {
        match self.follow {
            Follow::LiteralsOfItem(is_wanted) | Follow::LiteralsOfTree(is_wanted) => is_wanted(name),
            Follow::OuterNames => true,
        }
    }
}

fn pass<'a>(walker: &mut Walk<'a, '_>, value: Element<'a>, sink: impl FnOnce() -> Option<Sink>) {
    let Some(origin) = origin(walker, value.without_parens()) else { return };
    let is_followed =
        matches!(origin, Origin::Outer(_)) == matches!(walker.listener.follow, Follow::OuterNames);
    if is_followed && let Some(sink) = sink() {
        walker.listener.flows.push(Flow { origin, sink, env: walker.env.clone() });
    }
}

fn origin<'a>(walker: &Walk<'a, '_>, value: Element<'a>) -> Option<Origin<'a>> {
    match value.expr() {
        Expr::Attribute(Attribute { name, value: None }) => {
            match walker.listener.attributes.get(&(walker.owner(), name.text())) {
                Some(held) => held.map(Origin::Literal),
                None => (walker.owner() == OwnerId::OUTER)
                    .then_some(Origin::Outer(Constant::Attribute(name.text()))),
            }
        }
        Expr::Variable(name) => match walker.variable(name) {
            Lookup::Bound(binding) => walker.listener.variables[binding.index()].map(Origin::Literal),
            Lookup::Outer => Some(Origin::Outer(Constant::Variable(name))),
            Lookup::Unbound => None,
        },
        _ => start_of_text(value).map(Origin::Literal),
    }
}

impl LiteralOptions {
    /// A longer string is no set of options, and typing in it should change no item tree.
    const MAX_LETTERS: usize = 16;

    fn of(argument: Element<'_>) -> LiteralOptions {
        LiteralOptions::read(argument).unwrap_or(LiteralOptions::Computed)
    }

    fn read(argument: Element<'_>) -> Option<LiteralOptions> {
        match argument.expr() {
            Expr::Literal(text) if text.kind() == SyntaxKind::STRING => {
                let chars = text.literal()?.chars()?;
                let is_letters =
                    chars.text().len() <= LiteralOptions::MAX_LETTERS && !chars.text().contains(HOLE);
                is_letters.then(|| LiteralOptions::Letters(chars.text().into()))
            }
            Expr::List(options) => {
                let mut atoms = Vec::new();
                for option in options.elements() {
                    match option.expr() {
                        Expr::Atom(name) => atoms.push(name.into()),
                        Expr::Tuple(_) | Expr::Keywords(_) => {}
                        _ => return None,
                    }
                }
                Some(LiteralOptions::Atoms(atoms.into()))
            }
            Expr::Keywords(_) => Some(LiteralOptions::Atoms(Box::default())),
            _ => None,
        }
    }
}
