//! Finds where a macro puts the block that it is given, and what it imports for that block.
//!
//! Ecto's `schema` hands its block to a private function, which quotes `import Ecto.Schema` and then unquotes the
//! block. So a parameter is followed through variables, into quotes, and into the call that gives the result.

use rustc_hash::FxHashMap;
use syntax::ast::{Binary, Call, Expr};
use syntax::{Element, SyntaxKind, with_stack};

use super::{Onward, Splice};
use crate::directive::Directive;
use crate::forms::{BodyPart, Form, arguments_outside_body};
use crate::module_path::ModulePath;

/// Each splice is compared with those before it, so a bound keeps the work linear. No real macro comes near it.
const MAX_SPLICES: usize = 32;
/// Each splice copies the directives in force, so these are bounded too.
const MAX_DIRECTIVES: usize = 32;

/// Only the splices that have a directive in force, or that lead on to another call, are listed.
pub(super) fn splices<'a>(parameters: &[Element<'a>], statements: &[Element<'a>]) -> Vec<Splice> {
    let mut finder = Finder::default();
    for (position, parameter) in (0..).zip(parameters) {
        finder.note_names(*parameter, position);
    }
    for statement in statements {
        finder.expanding(*statement);
    }
    if let Some(result) =
        statements.last().copied().and_then(Call::cast).filter(|it| Form::of(it) == Form::Call)
    {
        for (position, argument) in (0..).zip(result.arguments()) {
            finder.pass_on(argument, &result, position);
        }
    }
    finder.splices
}

#[derive(Default)]
struct Finder<'a> {
    /// The variables that hold a parameter or something made of it, with the position of that parameter.
    parameters: FxHashMap<&'a str, u32>,
    /// Those in force at the current place in a quote.
    directives: Vec<Directive>,
    splices: Vec<Splice>,
}

fn variables(code: Element<'_>) -> impl Iterator<Item = &str> {
    code.descendants().filter(|part| part.kind() == SyntaxKind::IDENT).map(Element::text)
}

impl<'a> Finder<'a> {
    fn note_names(&mut self, pattern: Element<'a>, parameter: u32) {
        self.parameters.extend(variables(pattern).map(|name| (name, parameter)));
    }

    /// The parameter that `code` is made of. Of several the last counts, as a block is the last argument.
    fn parameter_in(&self, code: Element<'a>) -> Option<u32> {
        variables(code).filter_map(|name| self.parameters.get(name).copied()).max()
    }

    fn push(&mut self, parameter: u32, onward: Option<Onward>) {
        let splice = Splice { parameter, directives: self.directives.clone(), onward };
        if self.splices.len() < MAX_SPLICES && !self.splices.contains(&splice) {
            self.splices.push(splice);
        }
    }

    fn pass_on(&mut self, argument: Element<'a>, call: &Call<'a>, position: u32) {
        let module = call.receiver.and_then(ModulePath::cast);
        if let Some((parameter, name)) = self.parameter_in(argument).zip(call.name)
            && (call.receiver.is_none() || module.is_some())
        {
            let arity = call.arity() as u32;
            self.push(parameter, Some(Onward { module, name: name.text().into(), arity, position }));
        }
    }

    /// A statement that runs when the macro expands.
    fn expanding(&mut self, statement: Element<'a>) {
        with_stack(|| match statement.expr() {
            Expr::Call(call) if Form::of(&call) == Form::Quote => self.quoted_body(&call),
            Expr::Call(call) => {
                BodyPart::all_of(&call).flat_map(|part| part.elements()).for_each(|it| self.expanding(it))
            }
            Expr::Binary(Binary { left: Some(pattern), operator, right: Some(value) })
                if operator.text() == "=" =>
            {
                self.expanding(value);
                if let Some(parameter) = self.parameter_in(value) {
                    self.note_names(pattern, parameter);
                }
            }
            Expr::List(inner) | Expr::Parens(inner) => inner.elements().for_each(|it| self.expanding(it)),
            Expr::Clause(clause) => clause.statements().for_each(|it| self.expanding(it)),
            _ => {}
        });
    }

    fn quoted_body(&mut self, call: &Call<'a>) {
        for part in BodyPart::all_of(call) {
            let outer = self.directives.len();
            part.elements().for_each(|statement| self.quoted(statement));
            self.directives.truncate(outer);
        }
    }

    /// An expression inside a quote.
    fn quoted(&mut self, element: Element<'a>) {
        if element.node().is_none() {
            return;
        }
        with_stack(|| {
            let Expr::Call(call) = element.expr() else {
                let outer = self.directives.len();
                element.operands().for_each(|inner| self.quoted(inner));
                if let Expr::Clause(_) = element.expr() {
                    self.directives.truncate(outer);
                }
                return;
            };
            match Form::of(&call) {
                Form::Directive(keyword) if self.directives.len() < MAX_DIRECTIVES => {
                    self.directives.extend(Directive::cast(keyword, &call));
                }
                Form::Unquote if !self.directives.is_empty() => {
                    if let Some(parameter) = call.arguments().find_map(|code| self.parameter_in(code)) {
                        self.push(parameter, None);
                    }
                }
                Form::Quote | Form::Unquote | Form::Directive(_) => {}
                _ if call.body().is_none() => call.arguments().for_each(|argument| self.quoted(argument)),
                form => {
                    if form == Form::Call {
                        self.pass_body_on(&call);
                    }
                    arguments_outside_body(&call).for_each(|argument| self.quoted(argument));
                    self.quoted_body(&call);
                }
            }
        });
    }

    /// A quote may hand the block to another macro, as in `schema "hens", do: unquote(block)`.
    fn pass_body_on(&mut self, call: &Call<'a>) {
        let statements = BodyPart::all_of(call).flat_map(|part| part.elements());
        for unquoted in statements.filter_map(Call::cast).filter(|inner| Form::of(inner) == Form::Unquote) {
            if let Some(code) = unquoted.arguments().next() {
                self.pass_on(code, call, call.arity() as u32 - 1);
            }
        }
    }
}
