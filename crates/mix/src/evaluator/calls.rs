//! Tells what a call is, and makes and applies anonymous functions.

use std::rc::Rc;

use syntax::ast::{Call, Unary};
use syntax::{Element, SyntaxKind, TextRange};

use super::clauses::Clause;
use super::{Evaluator, Frame};
use crate::value::{Reason, Value};

/// An anonymous function, with the names that were in scope where it was made.
pub(super) struct Function<'a> {
    frame: Frame<'a>,
    code: Code<'a>,
}

enum Code<'a> {
    /// `fn … end`.
    Clauses(Vec<Rc<Clause<'a>>>),
    /// What follows the `&` of `&Path.wildcard(&1)`.
    Capture(Element<'a>),
    /// `&Path.wildcard/1`, or without a module `&deps/1`.
    Named { module: Option<Value>, name: &'a str },
}

impl<'a> Evaluator<'a> {
    /// `piped` is the value on the left of a `|>`.
    pub(super) fn call(&mut self, call: Call<'a>, piped: Option<Value>, at: TextRange) -> Option<Value> {
        let first_argument = |evaluator: &mut Self, piped: Option<Value>| {
            piped.or_else(|| call.arguments().next().map(|argument| evaluator.evaluate(argument)))
        };
        match call.local_name() {
            Some(name @ ("if" | "unless")) => {
                let condition = first_argument(self, piped)?;
                Some(self.branch(
                    call,
                    &condition,
                    if name == "if" { ["do", "else"] } else { ["else", "do"] },
                ))
            }
            Some("case") => first_argument(self, piped).and_then(|subject| self.case(call, subject, at)),
            Some("cond") => self.cond(call, at),
            Some("for") => self.comprehension(call, at),
            Some("defmodule") => self.define_module(call),
            Some("def" | "defp") => self.define_function(call, at),
            Some("use") => self.note_use(call),
            Some("require") => Some(Value::nil()),
            _ if call.do_block.is_some() => None,
            _ => self.call_function(call, piped, at),
        }
    }

    fn call_function(&mut self, call: Call<'a>, piped: Option<Value>, at: TextRange) -> Option<Value> {
        let receiver = call.receiver.map(|receiver| self.evaluate(receiver));
        let arguments = piped.into_iter().chain(call.arguments().map(|it| self.evaluate(it))).collect();
        let name = match call.name {
            Some(name) if name.kind() == SyntaxKind::IDENT => name.text(),
            Some(_) => return None,
            None => return Some(self.apply(&receiver?, arguments, at)),
        };
        Some(self.call_named(receiver.as_ref(), name, arguments, at))
    }

    fn call_named(
        &mut self,
        receiver: Option<&Value>,
        name: &str,
        arguments: Vec<Value>,
        at: TextRange,
    ) -> Value {
        let Some(receiver) = receiver else { return self.call_local(name, arguments, at) };
        let unknown = Value::unknown(at, Reason::NeedsRunning);
        if let Some(module) = self.module_named(receiver) {
            return self.call_in_module(module, name, arguments, at);
        }
        match receiver {
            Value::Atom(module) => match module.strip_prefix("Elixir.") {
                Some(module) => self.call_library(module, name, arguments, at),
                None => unknown,
            },
            Value::Map(_) if arguments.is_empty() => receiver.get(&Value::atom(name), unknown),
            _ => receiver.doubt().map_or(unknown, Value::Unknown),
        }
    }

    pub(super) fn call_local(&mut self, name: &str, arguments: Vec<Value>, at: TextRange) -> Value {
        match self.frame.module.filter(|module| self.modules[*module].defines(name)) {
            Some(module) => self.call_in_module(module, name, arguments, at),
            None => self.call_library("Kernel", name, arguments, at),
        }
    }

    pub(super) fn lambda(&mut self, element: Element<'a>) -> Option<Value> {
        let clauses = element.operands().map(|clause| Clause::of_arrow(clause).map(Rc::new));
        Some(self.make_function(Code::Clauses(clauses.collect::<Option<_>>()?), element.range()))
    }

    pub(super) fn capture(&mut self, capture: Unary<'a>, at: TextRange) -> Option<Value> {
        let code = match capture.captured_function() {
            Some(function) => {
                let module = function.receiver.map(|receiver| self.evaluate(receiver));
                Code::Named { module, name: function.name.text() }
            }
            None => Code::Capture(capture.operand?),
        };
        Some(self.make_function(code, at))
    }

    fn make_function(&mut self, code: Code<'a>, at: TextRange) -> Value {
        if !self.spend(self.frame.variables.len() + self.frame.capture_arguments.len()) {
            return Value::unknown(at, Reason::TooCostly);
        }
        self.functions.push(Rc::new(Function { frame: self.frame.clone(), code }));
        Value::Function(self.functions.len() - 1)
    }

    pub(super) fn apply(&mut self, function: &Value, arguments: Vec<Value>, at: TextRange) -> Value {
        let Value::Function(index) = function else {
            return function.doubt().map_or(Value::unknown(at, Reason::NeedsRunning), Value::Unknown);
        };
        let function = self.functions[*index].clone();
        if self.depth >= super::MAX_DEPTH || !self.spend(1 + function.frame.variables.len()) {
            return Value::unknown(at, Reason::TooCostly);
        }
        self.depth += 1;
        let value = self.in_frame(function.frame.clone(), |evaluator| match &function.code {
            Code::Clauses(clauses) => evaluator.choose_clause(clauses, arguments, at),
            Code::Capture(body) => {
                evaluator.spend_on_text(body.range());
                evaluator.frame.capture_arguments = arguments.into_iter().map(Rc::new).collect();
                evaluator.evaluate(*body)
            }
            Code::Named { module, name } => evaluator.call_named(module.as_ref(), name, arguments, at),
        });
        self.depth -= 1;
        value
    }
}
