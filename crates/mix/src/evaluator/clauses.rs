//! Matches values against patterns, and chooses among the clauses of a function or a `case`.

use std::rc::Rc;

use syntax::ast::{Binary, Expr, Unary};
use syntax::{Element, TextRange, with_stack};

use super::Evaluator;
use crate::value::{Doubt, Reason, Value};

pub(super) struct Clause<'a> {
    pub(super) patterns: Vec<Element<'a>>,
    pub(super) guard: Option<Element<'a>>,
    pub(super) body: Vec<Element<'a>>,
    pub(super) range: TextRange,
    /// Only a function's clause has one: how many attributes its module had set by then.
    pub(super) attributes_seen: Option<usize>,
    /// The undecided choice that its definition depends on, if one does.
    pub(super) condition: Option<Doubt>,
}

impl<'a> Clause<'a> {
    /// Reads `patterns -> body`.
    pub(super) fn of_arrow(element: Element<'a>) -> Option<Clause<'a>> {
        let Expr::Clause(clause) = element.expr() else { return None };
        let (mut patterns, mut guard): (Vec<_>, _) = (clause.patterns().collect(), clause.guard());
        if let Some(last) = patterns.last_mut()
            && let Some(guarded) = Binary::of(*last, "when")
        {
            (*last, guard) = (guarded.left?, guarded.right);
        }
        let body = clause.statements().collect();
        Some(Clause { patterns, guard, body, range: element.range(), attributes_seen: None, condition: None })
    }
}

/// Whether a pattern matches.
#[derive(Clone, Copy)]
pub(super) enum Fit {
    Yes,
    No,
    Maybe(Doubt),
}

impl Fit {
    fn and(self, other: Fit) -> Fit {
        match (self, other) {
            (Fit::No, _) | (_, Fit::No) => Fit::No,
            (Fit::Yes, _) => other,
            (Fit::Maybe(_), _) => self,
        }
    }

    pub(super) fn of_condition(value: &Value) -> Fit {
        value.is_truthy().map_or_else(Fit::Maybe, Fit::of_truth)
    }

    fn of_truth(truth: bool) -> Fit {
        if truth { Fit::Yes } else { Fit::No }
    }
}

impl<'a> Evaluator<'a> {
    /// The value of the first clause that matches, or of any that may be the first.
    pub(super) fn choose_clause(
        &mut self,
        clauses: &[Rc<Clause<'a>>],
        arguments: Vec<Value>,
        at: TextRange,
    ) -> Value {
        self.for_each_choice(arguments, at, &mut |evaluator, arguments| {
            evaluator.first_that_fits(clauses, at, &mut |evaluator, clause| {
                evaluator.fit_clause(clause, &arguments)
            })
        })
    }

    /// Tries the clauses in order. `try_clause` binds the variables of one, and says whether it fits.
    pub(super) fn first_that_fits(
        &mut self,
        clauses: &[Rc<Clause<'a>>],
        at: TextRange,
        try_clause: &mut dyn FnMut(&mut Self, &Clause<'a>) -> Fit,
    ) -> Value {
        let mut results = Vec::new();
        let mut first_doubt = None;
        for clause in clauses {
            if !self.spend(1) {
                return Value::unknown(at, Reason::TooCostly);
            }
            let fit = self.in_scope(|evaluator| {
                let fit = try_clause(evaluator, clause);
                if let Fit::Maybe(doubt) = fit {
                    first_doubt.get_or_insert(doubt);
                }
                let body = |evaluator: &mut Self| evaluator.block(clause.body.iter().copied());
                match (fit, first_doubt) {
                    (Fit::No, _) => {}
                    (_, Some(doubt)) => results.push(evaluator.in_doubt(doubt, body)),
                    (_, None) => results.push(body(evaluator)),
                }
                fit
            });
            if let Fit::Yes = fit {
                break;
            }
        }
        match first_doubt {
            Some(doubt) => Value::one_of(doubt, results),
            None => results.pop().unwrap_or(Value::unknown(at, Reason::NoMatch)),
        }
    }

    fn fit_clause(&mut self, clause: &Clause<'a>, arguments: &[Value]) -> Fit {
        if clause.patterns.len() != arguments.len() {
            return Fit::No;
        }
        if !self.spend_on_text(clause.range) {
            return Fit::Maybe(Doubt { range: clause.range, reason: Reason::TooCostly });
        }
        self.frame.attributes_seen = clause.attributes_seen.or(self.frame.attributes_seen);
        let fit = self.fit_all(&clause.patterns, arguments, clause.guard);
        fit.and(clause.condition.map_or(Fit::Yes, Fit::Maybe))
    }

    /// Matches each value against its pattern, binds their variables, and asks the guard.
    pub(super) fn fit_all(
        &mut self,
        patterns: &[Element<'a>],
        values: &[Value],
        guard: Option<Element<'a>>,
    ) -> Fit {
        let start = self.frame.variables.len();
        let fit = self.fit_each(patterns, values, start);
        match (fit, guard) {
            (Fit::Yes | Fit::Maybe(_), Some(guard)) => fit.and(Fit::of_condition(&self.evaluate(guard))),
            _ => fit,
        }
    }

    /// `pattern = value`.
    pub(super) fn assign(&mut self, pattern: Element<'a>, expression: Element<'a>, at: TextRange) -> Value {
        let value = self.evaluate(expression);
        if let Fit::No = self.fit_all(&[pattern], std::slice::from_ref(&value), None) {
            let doubt = Doubt { range: at, reason: Reason::NoMatch };
            self.unknown_effect.get_or_insert(doubt);
            self.bind_unknown(pattern, doubt);
            return Value::Unknown(doubt);
        }
        value
    }

    fn fit_each(&mut self, patterns: &[Element<'a>], values: &[Value], start: usize) -> Fit {
        if patterns.len() != values.len() {
            return Fit::No;
        }
        let pairs = patterns.iter().zip(values);
        pairs.fold(Fit::Yes, |fit, (pattern, value)| fit.and(with_stack(|| self.fit(*pattern, value, start))))
    }

    /// The variables from the index `start` on are those that this match has bound.
    fn fit(&mut self, pattern: Element<'a>, value: &Value, start: usize) -> Fit {
        let pattern = pattern.without_parens();
        if let Some(default) = Binary::of(pattern, "\\\\").and_then(|it| it.left) {
            return self.fit_each(&[default], std::slice::from_ref(value), start);
        }
        if let Some(Binary { left: Some(left), right: Some(right), .. }) = Binary::of(pattern, "=") {
            let value = std::slice::from_ref(value);
            return self.fit_each(&[left], value, start).and(self.fit_each(&[right], value, start));
        }
        let fit = match (pattern.expr(), value) {
            (Expr::Variable("_"), _) => Some(Fit::Yes),
            (Expr::Variable(name), _) => {
                let (earlier, cost) = super::look_up(&self.frame.variables[start..], name);
                let copy = self.copy(value, pattern.range());
                self.spend(cost);
                self.frame.variables.push((name, copy.into()));
                Some(earlier.map_or(Fit::Yes, |earlier| equals(&earlier, value)))
            }
            (_, Value::Unknown(_) | Value::OneOf(..)) => None,
            (Expr::Tuple(patterns), Value::Tuple(values)) => {
                Some(self.fit_each(&patterns.elements().collect::<Vec<_>>(), values, start))
            }
            (Expr::List(patterns), Value::List(values)) => {
                self.fit_list(patterns.elements().collect(), values, start)
            }
            (Expr::Tuple(_) | Expr::List(_), _) => Some(Fit::No),
            (Expr::Atom(_) | Expr::Constant(_) | Expr::Number(_) | Expr::Literal(_), _)
            | (Expr::Alias(_) | Expr::Attribute(_), _) => Some(equals(&self.evaluate(pattern), value)),
            _ => Unary::of(pattern, "^").and_then(|pin| Some(equals(&self.evaluate(pin.operand?), value))),
        };
        fit.unwrap_or_else(|| {
            let doubt =
                value.doubt().unwrap_or(Doubt { range: pattern.range(), reason: Reason::NeedsRunning });
            self.bind_unknown(pattern, doubt);
            Fit::Maybe(doubt)
        })
    }

    /// None where the length of the list is not known, or the pattern has keywords.
    fn fit_list(&mut self, mut patterns: Vec<Element<'a>>, values: &[Value], start: usize) -> Option<Fit> {
        let has_keywords = patterns.last().is_some_and(|last| matches!(last.expr(), Expr::Keywords(_)));
        if has_keywords || Value::has_splice(values) {
            return None;
        }
        let Some(cons) = patterns.last().and_then(|last| Binary::of(*last, "|")) else {
            return Some(self.fit_each(&patterns, values, start));
        };
        *patterns.last_mut()? = cons.left?;
        let Some((heads, tail)) = values.split_at_checked(patterns.len()) else { return Some(Fit::No) };
        let tail = self.pay_for(Value::List(tail.to_vec()), cons.operator.range());
        Some(self.fit_each(&patterns, heads, start).and(self.fit_each(&[cons.right?], &[tail], start)))
    }

    fn bind_unknown(&mut self, pattern: Element<'a>, doubt: Doubt) {
        for element in pattern.descendants() {
            if let Expr::Variable(name) = element.expr() {
                self.spend(1);
                self.frame.variables.push((name, Value::Unknown(doubt).into()));
            }
        }
    }
}

fn equals(expected: &Value, value: &Value) -> Fit {
    expected.doubt().or(value.doubt()).map_or(Fit::of_truth(expected == value), Fit::Maybe)
}
