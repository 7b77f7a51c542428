//! The modules that a script defines: their attributes, and their functions.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::TextRange;
use syntax::ast::{Attribute, Binary, Call, Head};

use super::clauses::Clause;
use super::control::section;
use super::{Bindings, Evaluator, Frame, look_up};
use crate::value::{Reason, Value};

/// `project/0` and the functions that it calls are those whose failure must not use up all steps.
const CALLS_WITH_RESERVE: usize = 2;
/// Modules are found by a plain search, and a real script has one or two.
const MAX_MODULES: usize = 64;

pub(super) struct Module<'a> {
    pub(super) name: Value,
    attributes: Bindings<'a>,
    functions: FxHashMap<&'a str, Vec<Rc<Clause<'a>>>>,
    uses_mix_project: bool,
}

impl Module<'_> {
    pub(super) fn defines(&self, function: &str) -> bool {
        self.functions.contains_key(function)
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn module_named(&self, name: &Value) -> Option<usize> {
        self.modules.iter().rposition(|module| module.name == *name)
    }

    /// The module that says `use Mix.Project`, or else one that has a `project` function.
    pub(super) fn project_module(&self) -> Option<usize> {
        let by_use = self.modules.iter().rposition(|module| module.uses_mix_project);
        by_use.or_else(|| self.modules.iter().rposition(|module| module.defines("project")))
    }

    pub(super) fn define_module(&mut self, call: Call<'a>) -> Option<Value> {
        let name = self.evaluate(call.arguments().next()?);
        let body = section(call, "do").filter(|_| self.modules.len() < MAX_MODULES)?;
        let module = Some(self.modules.len());
        self.modules.push(Module {
            name,
            attributes: Vec::new(),
            functions: FxHashMap::default(),
            uses_mix_project: false,
        });
        let frame = Frame { variables: self.frame.variables.clone(), module, ..Frame::default() };
        self.in_frame(frame, |evaluator| evaluator.block(body));
        Some(Value::nil())
    }

    /// Any other `use` may define what we cannot see.
    pub(super) fn note_use(&mut self, call: Call<'a>) -> Option<Value> {
        let is_mix_project = self.evaluate(call.arguments().next()?).as_atom() == Some("Elixir.Mix.Project");
        self.modules[self.frame.module?].uses_mix_project |= is_mix_project;
        is_mix_project.then(Value::nil)
    }

    pub(super) fn define_function(&mut self, call: Call<'a>, at: TextRange) -> Option<Value> {
        let head = Head::cast(call.arguments().next()?)?;
        let module = &mut self.modules[self.frame.module?];
        let clause = Clause {
            patterns: head.parameters().collect(),
            guard: head.guard,
            // A head without a body only gives default arguments, and is never chosen.
            body: section(call, "do").unwrap_or_default(),
            range: at,
            attributes_seen: Some(module.attributes.len()),
            condition: self.open_doubt,
        };
        module.functions.entry(head.name.text()).or_default().push(Rc::new(clause));
        Some(Value::nil())
    }

    /// Sets or reads an attribute.
    pub(super) fn attribute(&mut self, attribute: Attribute<'a>, at: TextRange) -> Option<Value> {
        let (module, name) = (self.frame.module?, attribute.name.text());
        let attributes = &self.modules[module].attributes;
        let (current, cost) =
            look_up(&attributes[..self.frame.attributes_seen.unwrap_or(attributes.len())], name);
        self.spend(cost);
        let Some(expression) = attribute.value else { return Some(self.copy(&*current?, at)) };
        let mut value = self.keeping_reserve(|evaluator| evaluator.evaluate(expression));
        if let (Some(doubt), Some(current)) = (self.open_doubt, current) {
            value = Value::one_of(doubt, [self.copy(&current, at), value]);
        }
        self.modules[module].attributes.push((name, value.into()));
        Some(Value::nil())
    }

    pub(super) fn call_in_module(
        &mut self,
        module: usize,
        name: &str,
        arguments: Vec<Value>,
        at: TextRange,
    ) -> Value {
        let Some(mut clauses) = self.modules[module].functions.get(name).cloned() else {
            return Value::unknown(at, Reason::NeedsRunning);
        };
        if !self.spend(clauses.len()) {
            return Value::unknown(at, Reason::TooCostly);
        }
        self.call_depth += 1;
        let call = |evaluator: &mut Self| {
            evaluator.in_frame(Frame { module: Some(module), ..Frame::default() }, |evaluator| {
                let arguments = evaluator.with_defaults(&clauses, arguments);
                clauses.retain(|clause| !clause.body.is_empty());
                evaluator.choose_clause(&clauses, arguments, at)
            })
        };
        let value =
            if self.call_depth <= CALLS_WITH_RESERVE { self.keeping_reserve(call) } else { call(self) };
        self.call_depth -= 1;
        value
    }

    /// The arguments of a call, with the defaults of those that it leaves out.
    fn with_defaults(&mut self, clauses: &[Rc<Clause<'a>>], given: Vec<Value>) -> Vec<Value> {
        if clauses.iter().any(|clause| clause.patterns.len() == given.len()) {
            return given;
        }
        for clause in clauses.iter().filter(|clause| clause.patterns.len() > given.len()) {
            if !self.spend_on_text(clause.range) {
                break;
            }
            let defaults: Vec<_> = clause.patterns.iter().map(|it| Binary::of(*it, "\\\\")?.right).collect();
            let required = defaults.iter().filter(|default| default.is_none()).count();
            // The leftmost parameters with defaults get the arguments that are to spare.
            let Some(mut spare) = given.len().checked_sub(required) else { continue };
            let mut given = given.into_iter();
            self.frame.attributes_seen = clause.attributes_seen;
            let argument = |default| match default {
                Some(default) if spare == 0 => Some(self.evaluate(default)),
                Some(_) => {
                    spare -= 1;
                    given.next()
                }
                None => given.next(),
            };
            return defaults.into_iter().filter_map(argument).collect();
        }
        given
    }
}
