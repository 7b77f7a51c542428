//! What the walk reports.

use std::borrow::Cow;

use syntax::ast::{Attribute, Call, Map, key_name_range};
use syntax::{Element, SyntaxKind, TextRange, TextSize};

use super::variables::{BindingId, Lookup};
use super::{OwnerId, Walker};
use crate::directive::Directive;
use crate::env::Env;
use crate::forms::DirectiveKeyword;
use crate::module_path::{ModuleName, ModulePath};

/// Hears of each name that the walk meets. Every method gets the walker, whose `listener` it is, so that it can
/// ask what is in scope and send the walk into a nested language.
#[allow(unused_variables)]
pub trait Listener<'a>: Sized {
    /// Whether to walk an item that stands inside the code.
    fn enters_item(walker: &mut Walker<'a, Self>) -> bool;

    /// A new variable. The ids count up from 0. `value` is given where the variable is bound to all of it.
    fn binding(
        walker: &mut Walker<'a, Self>,
        id: BindingId,
        name: &'a str,
        range: TextRange,
        value: Option<Element<'a>>,
    );

    /// A variable is read, or stands a second time in the pattern that binds it.
    fn variable(walker: &mut Walker<'a, Self>, name: &'a str, range: TextRange, found: Lookup) {}

    /// An attribute is set or read. `range` is its name with the `@`. Its value has been walked.
    fn attribute(walker: &mut Walker<'a, Self>, attribute: Attribute<'a>, range: TextRange) {}

    /// The name of a module. `expand` gives its full name, if that can be known.
    fn module(
        walker: &mut Walker<'a, Self>,
        written: Element<'a>,
        role: ModuleRole,
        expand: impl FnOnce(&Env) -> Option<ModuleName>,
    ) {
    }

    /// The name of a function, a macro, a type or a callback. The arguments of a call are walked after this.
    fn name(walker: &mut Walker<'a, Self>, callee: &Callee<'a>) {}

    /// As [`Listener::name`], for a call, a sigil or an operator. It says how its arguments are compiled.
    fn call(walker: &mut Walker<'a, Self>, callee: &Callee<'a>) -> Arguments {
        Self::name(walker, callee);
        Arguments::Plain
    }

    /// An `unquote` puts code that is computed into the function or the module around it.
    fn splice(walker: &mut Walker<'a, Self>) {}

    /// The entries of a map or a struct have been walked, in a pattern or not.
    fn keys(walker: &mut Walker<'a, Self>, map: Map<'a>) {}

    /// A directive is about to be applied. `statement` is the whole of `call`.
    fn before_directive(
        walker: &mut Walker<'a, Self>,
        keyword: DirectiveKeyword,
        statement: Element<'a>,
        call: &Call<'a>,
    ) {
    }

    /// Which module defines the function that is called, where the listener can tell.
    fn defining_module(walker: &mut Walker<'a, Self>, callee: &Callee<'a>) -> Option<ModuleName> {
        None
    }

    /// The arguments of a call have been walked.
    fn after_arguments(walker: &mut Walker<'a, Self>, call: &Call<'a>, piped: Option<Element<'a>>) {}

    /// The body of a call comes next. What the macro imports for that body may be added to the environment.
    fn before_body(walker: &mut Walker<'a, Self>, callee: &Callee<'a>) {}

    /// A map or a struct that is built has been walked.
    fn map(walker: &mut Walker<'a, Self>, map: Map<'a>) {}

    /// Applies a directive to the environment. The default leaves out what a `use` brings.
    fn directive(walker: &mut Walker<'a, Self>, directive: &Directive) {
        walker.env.apply(directive);
    }

    /// A module or a quote starts. The environment is still that of the code around it.
    fn enter_owner(walker: &mut Walker<'a, Self>, id: OwnerId, owner: Owner<'a>) {}

    /// A string or a sigil, whose interpolations have been walked.
    fn literal(walker: &mut Walker<'a, Self>, literal: Element<'a>) {}

    /// `true`, `false` or `nil`.
    fn constant(walker: &mut Walker<'a, Self>, constant: Element<'a>) {}
}

/// How the arguments of a call are compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arguments {
    Plain,
    /// They are plain, and the call is of a function, even if it is named like a form.
    OfFunction,
    /// The call may be a macro that gives them a meaning of its own.
    InDoubt,
}

/// What has functions and attributes of its own.
#[derive(Clone, Copy)]
pub enum Owner<'a> {
    /// The whole call of `defmodule` or its kin.
    Module(Element<'a>),
    Quote(Call<'a>),
    /// The root of code in a string, which is compiled apart from the code around it.
    Text(Element<'a>),
}

/// What a module's name is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModuleRole {
    /// After `defmodule` or `defprotocol`.
    Declaration,
    /// The protocol after `defimpl`.
    Implemented,
    /// After `@behaviour`.
    Behaviour,
    /// After `alias`, without `as:`.
    Aliased,
    /// The `Shop` of `Shop.{Cart, Till}`.
    GroupBase,
    /// After `as:`.
    ShortName,
    /// In a router, where the scopes around it supply the start of the name.
    Scoped,
    /// `__MODULE__`, which means the module without spelling it.
    Implied,
    Use,
}

/// The name of a function, a macro, a type or a callback.
#[derive(Clone, Copy)]
pub struct Callee<'a> {
    /// What stands before the dot, after `import`, or after a delegate's `to:`.
    pub receiver: Option<Element<'a>>,
    /// A name, a quoted name, a key, an atom, an operator or a sigil's name.
    pub name: Element<'a>,
    pub arity: u32,
    pub role: Role,
}

/// What the name of a function is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Call,
    /// In `&name/1`.
    Capture,
    Operator,
    Sigil,
    /// In a template: `<.card>` or `<Ui.card>`.
    StartTag,
    EndTag,
    /// In a clause.
    Head,
    /// In `@spec`.
    Spec,
    /// As `name: 1` in the options of `import`, in `defoverridable` or in `@compile`.
    Listed,
    /// A delegate's head, as the name of the function that it stands for.
    Delegated,
    /// The atom after a delegate's `as:`.
    DelegatedAs,
    /// A type in a typespec.
    Type,
    /// In `@type`.
    TypeHead,
    /// In `@callback`.
    CallbackHead,
    /// In `@optional_callbacks`.
    ListedCallback,
}

impl<'a> Callee<'a> {
    /// The name of the function: `sigil_r` for `~r`. None if it is computed.
    pub fn text(&self) -> Option<Cow<'a, str>> {
        match self.name.kind() {
            SyntaxKind::SIGIL_NAME => Some(self.name.text().replacen('~', "sigil_", 1).into()),
            kind if kind.is_operator() => Some(self.name.text().into()),
            _ => self.name.name(),
        }
    }

    /// Where the name stands, without the colon of a key or an atom.
    pub fn range(&self) -> TextRange {
        let whole = self.name.range();
        match self.name.kind() {
            SyntaxKind::ATOM => TextRange::new(whole.start() + TextSize::new(1), whole.end()),
            _ => key_name_range(self.name),
        }
    }

    /// The module of the receiver. None if there is no receiver, or the module is computed.
    pub fn receiver_module(&self, env: &Env) -> Option<ModuleName> {
        env.expand(&ModulePath::cast(self.receiver?)?)
    }
}
