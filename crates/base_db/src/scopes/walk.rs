//! Walks Elixir in the order in which it runs, knowing at each name what is in scope.
//!
//! Navigation and the detection of languages are its visitors.

mod forms;
mod patterns;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use syntax::SyntaxKind::*;
use syntax::ast::{Attribute, Binary, Call};
use syntax::{Element, TextRange, with_stack};

use super::{Directive, Env, Scoped};
pub(crate) use forms::is_test;

pub(crate) trait Visitor<'a>: Sized {
    /// What it wants to know of a variable or an attribute where that is read.
    type Value: Copy;

    /// `name` is bound, perhaps to all of `value`.
    fn bind(&mut self, name: TextRange, value: Option<Element<'a>>) -> Self::Value;

    /// Whether to walk a function, a test or an item. Only items bind anything for what follows.
    fn enters(&self, element: Element<'a>) -> bool;

    fn visit(walker: &mut Walker<'a, Self>, event: Event<'a, '_, Self::Value>);
}

pub(crate) enum Event<'a, 'e, T> {
    /// Where it is bound or read.
    Variable(TextRange, T),
    /// Where it is set or read, with its `@`.
    Attribute(TextRange, &'a str, Option<T>),
    /// What may be the name of a module, and what goes before it, as in `A.{B}` or a router's scope.
    Module(Element<'a>, Option<&'e str>),
    /// It has been applied, but for what a `use` brings.
    Directive(&'e Directive),
    /// A function or a type. Of a call, the arguments have been walked.
    Name(Callee<'a>),
    /// A struct's name, and the keywords of its fields.
    Struct(Element<'a>, Element<'a>),
    Literal(Element<'a>),
    Constant(Element<'a>),
    EnterModule(Element<'a>),
    LeaveModule,
}

#[derive(Clone, Copy)]
pub(crate) struct Callee<'a> {
    pub(crate) receiver: Option<Element<'a>>,
    pub(crate) name: Element<'a>,
    pub(crate) arity: u32,
    pub(crate) role: Role<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Role<'a> {
    /// With the value that is piped into it.
    Call(Call<'a>, Option<Element<'a>>),
    Capture,
    /// In a clause or a `@spec`.
    Head,
    /// With the options of `defdelegate`.
    Delegate(Element<'a>),
    Type,
}

pub(crate) struct Walker<'a, V: Visitor<'a>> {
    pub(crate) visitor: V,
    pub(crate) env: Env,
    /// By realm and name. Each with the pattern that bound it.
    variables: Scoped<(u32, &'a str), (V::Value, u32)>,
    /// By module and name.
    attributes: FxHashMap<(u32, &'a str), V::Value>,
    /// A function or a `quote` sees none of the variables around it: it is a realm of its own.
    realm: u32,
    /// The realm that `unquote` reaches.
    outer_realm: u32,
    /// The realm that `^` reaches, inside an Ecto query.
    pinned_realm: Option<u32>,
    /// What the `scope`s of a Phoenix router put before the module of a route.
    route_prefix: Option<SmolStr>,
    module: u32,
    pattern: u32,
    /// Numbers the realms, modules and patterns.
    serial: u32,
}

impl<'a, V: Visitor<'a>> Walker<'a, V> {
    pub(crate) fn new(visitor: V, env: Env) -> Self {
        Walker {
            visitor,
            env,
            variables: Scoped::default(),
            attributes: FxHashMap::default(),
            realm: 0,
            outer_realm: 0,
            pinned_realm: None,
            route_prefix: None,
            module: 0,
            pattern: 0,
            serial: 0,
        }
    }

    pub(crate) fn variable(&self, name: &'a str) -> Option<V::Value> {
        self.variables.get(&(self.realm, name)).map(|(value, _)| *value)
    }

    pub(crate) fn attribute(&self, name: &'a str) -> Option<V::Value> {
        self.attributes.get(&(self.module, name)).copied()
    }

    /// Tells the modules of one walk apart. 0 is the one that it started in.
    pub(crate) fn module_serial(&self) -> u32 {
        self.module
    }

    /// Whether the variables from before the walk can be seen here.
    pub(crate) fn sees_outer_variables(&self) -> bool {
        self.realm == 0
    }

    fn next_serial(&mut self) -> u32 {
        self.serial += 1;
        self.serial
    }

    /// What `inside` binds, aliases and imports ends with it.
    pub(crate) fn scope(&mut self, inside: impl FnOnce(&mut Self)) {
        let (variables, names) = (self.variables.mark(), self.env.mark());
        inside(self);
        self.variables.restore(variables, 0);
        self.env.restore(names);
    }

    /// A scope that sees no variables from outside.
    pub(crate) fn realm(&mut self, inside: impl FnOnce(&mut Self)) {
        let before = (self.realm, self.outer_realm, self.pinned_realm.take());
        (self.outer_realm, self.realm) = (self.realm, self.next_serial());
        self.scope(inside);
        (self.realm, self.outer_realm, self.pinned_realm) = before;
    }

    fn in_realm(&mut self, realm: u32, inside: impl FnOnce(&mut Self)) {
        let before = std::mem::replace(&mut self.realm, realm);
        inside(self);
        self.realm = before;
    }

    pub(crate) fn expression(&mut self, element: Element<'a>) {
        match element.kind() {
            IDENT if element.text() == "__MODULE__" => V::visit(self, Event::Module(element, None)),
            IDENT => {
                if let Some(value) = self.variable(element.text()) {
                    V::visit(self, Event::Variable(element.range(), value));
                }
            }
            ALIAS => V::visit(self, Event::Module(element, None)),
            CONSTANT => V::visit(self, Event::Constant(element)),
            _ if element.node().is_none() => {}
            _ => with_stack(|| self.node(element)),
        }
    }

    fn node(&mut self, element: Element<'a>) {
        match element.kind() {
            CALL | DOT => self.call(element, None),
            ALIASES => {
                element
                    .code()
                    .take(1)
                    .filter(|head| head.node().is_some())
                    .for_each(|it| self.expression(it));
                V::visit(self, Event::Module(element, None));
            }
            BINARY => self.binary(element),
            UNARY => self.unary(element),
            DO_BLOCK => self.sections(element, "", |_| {}),
            CLAUSE => self.clause(element, true),
            PAIR if matches!(element.code().next().map(Element::text), Some("do:" | "else:")) => {
                self.scope(|walker| walker.children(element));
            }
            BITSTRING => self.bitstring(element),
            MAP => {
                self.children(element);
                self.struct_fields(element);
            }
            ITEM | GROUP if !self.visitor.enters(element) => {}
            kind => {
                self.children(element);
                if kind.is_literal() {
                    V::visit(self, Event::Literal(element));
                }
            }
        }
    }

    pub(crate) fn children(&mut self, element: Element<'a>) {
        element.code().for_each(|child| self.expression(child));
    }

    fn struct_fields(&mut self, map: Element<'a>) {
        let fields = map.child(MAP_UPDATE).unwrap_or(map).child(KEYWORDS);
        if let Some((name, fields)) = map.code().nth(1).filter(|name| name.is_expression()).zip(fields) {
            V::visit(self, Event::Struct(name, fields));
        }
    }

    fn binary(&mut self, element: Element<'a>) {
        let Some(Binary { left: Some(left), operator, right: Some(right) }) = Binary::cast(element) else {
            return self.children(element);
        };
        match operator.text() {
            "=" if left.kind() == IDENT => {
                self.expression(right);
                self.pattern = self.next_serial();
                self.bind(left, Some(right));
            }
            "=" | "<-" => {
                self.expression(right);
                self.pattern(left);
            }
            "|>" => {
                self.expression(left);
                match right.kind() {
                    CALL | DOT => self.call(right, Some(left)),
                    IDENT => {
                        let call = Call::of_bare_name(right);
                        self.name(call, Some(left));
                    }
                    _ => self.expression(right),
                }
            }
            _ => self.children(element),
        }
    }

    fn unary(&mut self, element: Element<'a>) {
        if let Some(attribute) = Attribute::cast(element) {
            return self.module_attribute(element, attribute);
        }
        let mut parts = element.code();
        match (parts.next().map(Element::text), parts.next(), self.pinned_realm) {
            (Some("&"), Some(operand), _) if self.capture(operand.without_parens()).is_some() => {}
            (Some("^"), Some(operand), Some(realm)) => self.in_realm(realm, |it| it.expression(operand)),
            _ => self.children(element),
        }
    }

    /// `name/1` or `Module.name/1`.
    fn capture(&mut self, operand: Element<'a>) -> Option<()> {
        let division = Binary::of(operand, "/")?;
        let (function, arity) = (division.left?, division.right?.text().parse().ok()?);
        let (receiver, name) = match function.kind() {
            IDENT => (None, function),
            DOT => Call::cast(function).and_then(|call| Some((call.receiver, call.name?)))?,
            _ => return None,
        };
        // In `&(&1.size / 2)` the slash divides.
        if receiver.is_some_and(|receiver| matches!(receiver.kind(), CAPTURE_ARG | DOT)) {
            return None;
        }
        receiver.into_iter().for_each(|receiver| self.expression(receiver));
        V::visit(self, Event::Name(Callee { receiver, name, arity, role: Role::Capture }));
        Some(())
    }

    fn module_attribute(&mut self, element: Element<'a>, attribute: Attribute<'a>) {
        let name = attribute.name.text();
        let range = TextRange::new(element.range().start(), attribute.name.range().end());
        if let Some(value) = attribute.value {
            match name {
                "type" | "typep" | "opaque" | "spec" | "callback" | "macrocallback" => {
                    return self.realm(|walker| walker.typespec(name, value));
                }
                _ => self.expression(value),
            }
            let value = self.visitor.bind(range, Some(value));
            self.attributes.insert((self.module, name), value);
        }
        V::visit(self, Event::Attribute(range, name, self.attribute(name)));
    }

    fn name(&mut self, call: Call<'a>, piped: Option<Element<'a>>) {
        if let Some(name) = call.name {
            let arity = (call.arity() + usize::from(piped.is_some())) as u32;
            let callee = Callee { receiver: call.receiver, name, arity, role: Role::Call(call, piped) };
            V::visit(self, Event::Name(callee));
        }
    }

    /// Walks each section of a `do` block in a scope of its own, and `first` before the `do` section.
    fn sections(&mut self, block: Element<'a>, form: &str, first: impl FnOnce(&mut Self)) {
        let (mut parts, mut first) = (block.code().peekable(), Some(first));
        while let Some(keyword) = parts.next() {
            let has_patterns = form != "cond" && keyword.text() != "after";
            self.scope(|walker| {
                first.take().into_iter().for_each(|first| first(walker));
                while let Some(part) = parts.next_if(|part| part.kind() != SECTION) {
                    match part.kind() {
                        CLAUSE => walker.clause(part, has_patterns),
                        _ => walker.expression(part),
                    }
                }
            });
        }
    }

    fn clause(&mut self, clause: Element<'a>, has_patterns: bool) {
        self.scope(|walker| {
            for (at, part) in clause.code().enumerate() {
                match part.kind() {
                    ARGS if at == 0 && has_patterns => walker.pattern(part),
                    _ => walker.expression(part),
                }
            }
        });
    }
}
