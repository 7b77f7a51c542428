//! Evaluates the constant expressions of a script, and marks the others as unknown. Nothing is ever run.
//!
//! Where a choice cannot be decided, it takes both ways. Every piece of work, and every value that is made or
//! copied, is paid for out of a fixed number of steps, which bounds both time and memory.

mod calls;
mod clauses;
mod control;
mod library;
mod literals;
mod modules;
mod plain_functions;
mod surroundings;

use std::rc::Rc;

use syntax::ast::{Binary, Call, Expr, Unary};
use syntax::{Element, Parse, TextRange, with_stack};

use self::calls::Function;
use self::modules::Module;
pub(crate) use self::surroundings::{Place, Surroundings};
use crate::value::{Doubt, Reason, Value};

/// A `mix.exs` may take this many steps in one environment, so that an endless one ends. The largest real ones take a
/// few thousand.
const MAX_PROJECT_STEPS: usize = 200_000;
/// This many expressions may be under evaluation at once, through all calls. It ends an endless recursion before that
/// has grown a large stack.
const MAX_DEPTH: usize = 500;
/// How deep a variable's value may nest. With the last, it keeps every walk over a value within a small stack.
const MAX_HEIGHT: usize = 100;

/// The value of a script such as `.formatter.exs`. It pays out of `steps_left`.
pub(crate) fn script(parse: &Parse, surroundings: Surroundings<'_>, steps_left: &mut usize) -> Value {
    let mut evaluator = Evaluator::new(surroundings, *steps_left);
    let value = evaluator.script(parse);
    *steps_left = evaluator.steps_left;
    value
}

/// What `project/0` of a `mix.exs` returns.
pub(crate) fn project(parse: &Parse, surroundings: Surroundings<'_>) -> Value {
    let mut evaluator = Evaluator::new(surroundings, MAX_PROJECT_STEPS);
    let root = Element::root(parse.green());
    evaluator.evaluate(root);
    match evaluator.project_module() {
        Some(module) => evaluator.call_in_module(module, "project", Vec::new(), root.range()),
        None => Value::unknown(root.range(), Reason::NeedsRunning),
    }
}

/// Names with their values, of which the last with a name counts.
type Bindings<'a> = Vec<(&'a str, Rc<Value>)>;

/// What the names in an expression mean.
#[derive(Clone, Default)]
struct Frame<'a> {
    variables: Bindings<'a>,
    /// An index into the evaluator's modules.
    module: Option<usize>,
    /// In a function, how many attributes the module had set when it defined the function.
    attributes_seen: Option<usize>,
    /// The values of `&1`, `&2` and so on.
    capture_arguments: Vec<Rc<Value>>,
}

struct Evaluator<'a> {
    surroundings: Surroundings<'a>,
    frame: Frame<'a>,
    modules: Vec<Module<'a>>,
    functions: Vec<Rc<Function<'a>>>,
    /// The choice that could not be decided, while one of its ways is being taken.
    open_doubt: Option<Doubt>,
    /// The first statement that is there for its effect, which is not known.
    unknown_effect: Option<Doubt>,
    steps_left: usize,
    depth: usize,
    call_depth: usize,
}

impl<'a> Evaluator<'a> {
    fn new(surroundings: Surroundings<'a>, steps_left: usize) -> Evaluator<'a> {
        Evaluator {
            surroundings,
            frame: Frame::default(),
            modules: Vec::new(),
            functions: Vec::new(),
            open_doubt: None,
            unknown_effect: None,
            steps_left,
            depth: 0,
            call_depth: 0,
        }
    }

    /// A statement with an unknown effect might raise or write a file, so then the whole value is unknown.
    fn script(&mut self, parse: &'a Parse) -> Value {
        let value = self.evaluate(Element::root(parse.green()));
        self.unknown_effect.map_or(value, Value::Unknown)
    }

    fn evaluate(&mut self, element: Element<'a>) -> Value {
        if self.depth >= MAX_DEPTH || !self.spend(1) {
            return Value::unknown(element.range(), Reason::TooCostly);
        }
        self.depth += 1;
        let value = with_stack(|| self.expression(element));
        self.depth -= 1;
        value.unwrap_or(Value::unknown(element.range(), Reason::NeedsRunning))
    }

    /// None for a form that we do not follow, and for one that lacks a part.
    fn expression(&mut self, element: Element<'a>) -> Option<Value> {
        let at = element.range();
        Some(match element.expr() {
            Expr::Atom(_) | Expr::Constant(_) => Value::atom(&element.name()?),
            Expr::Number(text) => literals::integer(text)?,
            Expr::Literal(_) => self.literal(element)?,
            Expr::Alias(alias) => self.alias(alias)?,
            Expr::Variable(name) => self.variable(name, at),
            Expr::CaptureArgument => {
                let number: usize = element.source().strip_prefix('&')?.parse().ok()?;
                let value = self.frame.capture_arguments.get(number.checked_sub(1)?)?.clone();
                self.copy(&value, at)
            }
            Expr::Attribute(attribute) => self.attribute(attribute, at)?,
            Expr::Call(call) => self.call(call, None, at)?,
            Expr::Access(access) => {
                let arguments =
                    vec![self.evaluate(access.target), self.evaluate(access.brackets.operands().next()?)];
                self.call_library("Access", "get", arguments, at)
            }
            Expr::Unary(unary) => self.unary(unary, at)?,
            Expr::Binary(binary) => self.binary(binary, at)?,
            Expr::List(elements) | Expr::Keywords(elements) => self.list(elements.elements())?,
            Expr::Tuple(elements) => Value::Tuple(elements.elements().map(|it| self.evaluate(it)).collect()),
            Expr::Map(map) if map.struct_name().is_none() && map.updated().is_none() => self.map(map)?,
            Expr::Pair(pair) => {
                let key = pair.key.name().map_or_else(|| self.evaluate(pair.key), |name| Value::atom(&name));
                Value::Tuple(vec![key, self.evaluate(pair.value?)])
            }
            Expr::Association(pair) => {
                Value::Tuple(vec![self.evaluate(pair.key), self.evaluate(pair.value?)])
            }
            Expr::Lambda(_) => self.lambda(element)?,
            Expr::Parens(_) | Expr::Statements(_) => self.block(element.expressions()),
            _ => return None,
        })
    }

    /// The value of the last statement. The variables that they bind stay bound.
    fn block(&mut self, statements: impl IntoIterator<Item = Element<'a>>) -> Value {
        let mut statements = statements.into_iter().peekable();
        let mut value = Value::nil();
        while let Some(statement) = statements.next() {
            value = self.evaluate(statement);
            let is_for_effect = statements.peek().is_some() && Binary::of(statement, "=").is_none();
            if is_for_effect && let Value::Unknown(doubt) | Value::OneOf(doubt, _) = value {
                self.unknown_effect.get_or_insert(doubt);
            }
        }
        value
    }

    fn variable(&mut self, name: &str, at: TextRange) -> Value {
        let file = self.surroundings.file();
        match name {
            "__DIR__" => return surroundings::path_value(file.parent().unwrap_or(file)),
            "__ENV__" => {
                return Value::Map(vec![Value::Tuple(vec![
                    Value::atom("file"),
                    surroundings::path_value(file),
                ])]);
            }
            "__MODULE__" => {
                return self.frame.module.map_or_else(Value::nil, |it| self.modules[it].name.clone());
            }
            _ => {}
        }
        let (found, cost) = look_up(&self.frame.variables, name);
        match found {
            _ if !self.spend(cost) => Value::unknown(at, Reason::TooCostly),
            Some(value) => self.copy(&value, at),
            // Old projects call a function without parentheses, as in `deps: deps`.
            None => self.call_local(name, Vec::new(), at),
        }
    }

    fn unary(&mut self, unary: Unary<'a>, at: TextRange) -> Option<Value> {
        if unary.operator.text() == "&" {
            return self.capture(unary, at);
        }
        let operand = self.evaluate(unary.operand?);
        Some(self.call_library("Kernel", unary.operator.text(), vec![operand], at))
    }

    fn binary(&mut self, binary: Binary<'a>, at: TextRange) -> Option<Value> {
        let (left, right) = (binary.left?, binary.right?);
        Some(match binary.operator.text() {
            "=" => self.assign(left, right, at),
            "|>" => {
                let call = match right.expr() {
                    Expr::Call(call) => call,
                    Expr::Variable(_) => Call::of_bare_name(right),
                    _ => return None,
                };
                let piped = self.evaluate(left);
                self.call(call, Some(piped), right.range())?
            }
            "&&" | "and" => self.both(left, right),
            "||" | "or" => self.either(left, right),
            operator => {
                let operands = vec![self.evaluate(left), self.evaluate(right)];
                // Of `not in`, the tree's operator is the `not`.
                if operator.starts_with("not") {
                    let is_in = self.call_library("Kernel", "in", operands, at);
                    self.call_library("Kernel", "not", vec![is_in], at)
                } else {
                    self.call_library("Kernel", operator, operands, at)
                }
            }
        })
    }

    /// Takes `steps`, and returns whether there were as many.
    fn spend(&mut self, steps: usize) -> bool {
        let has_enough = steps <= self.steps_left;
        self.steps_left = self.steps_left.saturating_sub(steps);
        has_enough
    }

    /// Pays for reading a piece of the tree once more.
    fn spend_on_text(&mut self, range: TextRange) -> bool {
        self.spend(1 + usize::from(range.len()) / 16)
    }

    fn pay_for(&mut self, value: Value, at: TextRange) -> Value {
        if self.spend(value.size()) { value } else { Value::unknown(at, Reason::TooCostly) }
    }

    fn copy(&mut self, value: &Value, at: TextRange) -> Value {
        let is_affordable = self.spend(value.size()) && value.height() <= MAX_HEIGHT;
        if is_affordable { value.clone() } else { Value::unknown(at, Reason::TooCostly) }
    }

    /// Runs `work` with a part of the steps kept back, so that one endless value spoils no other.
    fn keeping_reserve(&mut self, work: impl FnOnce(&mut Self) -> Value) -> Value {
        let reserve = self.steps_left / 2;
        self.steps_left -= reserve;
        let value = work(self);
        self.steps_left += reserve;
        value
    }

    /// Runs `work` as one way of a choice that cannot be decided.
    fn in_doubt<T>(&mut self, doubt: Doubt, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.open_doubt.replace(doubt);
        let result = work(self);
        self.open_doubt = outer;
        result
    }

    /// Runs `work`, and then forgets the variables that it bound.
    fn in_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.frame.variables.len();
        let result = work(self);
        self.frame.variables.truncate(outer);
        result
    }

    fn in_frame<T>(&mut self, frame: Frame<'a>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame, frame);
        let result = work(self);
        self.frame = outer;
        result
    }
}

/// The value of `name`, and the steps that the search took.
fn look_up(bindings: &[(&str, Rc<Value>)], name: &str) -> (Option<Rc<Value>>, usize) {
    /// Comparing a name is far less work than evaluating an expression, so several make one step.
    const NAMES_PER_STEP: usize = 16;
    let index = bindings.iter().rposition(|(bound, _)| *bound == name);
    (index.map(|index| bindings[index].1.clone()), (bindings.len() - index.unwrap_or(0)) / NAMES_PER_STEP)
}
