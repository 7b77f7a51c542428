//! `if`, `unless`, `case`, `cond`, `for`, and the operators that may leave their right side out.

use std::rc::Rc;

use syntax::ast::{Binary, Call, Expr};
use syntax::{Element, SyntaxKind, TextRange, with_stack};

use super::Evaluator;
use super::clauses::{Clause, Fit};
use crate::value::{Reason, Value};

/// The statements or the clauses under `do` or `else`, whether that is a block or a keyword.
pub(super) fn section<'a>(call: Call<'a>, keyword: &str) -> Option<Vec<Element<'a>>> {
    if let Some(block) = call.do_block {
        let is_keyword = |part: &Element<'_>| matches!(part.kind(), SyntaxKind::DO | SyntaxKind::SECTION);
        let mut parts = block.flat_code();
        parts.find(|part| is_keyword(part) && part.text() == keyword)?;
        return Some(
            parts.take_while(|part| !is_keyword(part)).filter(|part| part.is_expression()).collect(),
        );
    }
    let value = call.option(keyword)?;
    Some(if matches!(value.expr(), Expr::Parens(_)) { value.expressions().collect() } else { vec![value] })
}

fn clauses<'a>(call: Call<'a>) -> Option<Vec<Rc<Clause<'a>>>> {
    section(call, "do")?.into_iter().map(|element| Clause::of_arrow(element).map(Rc::new)).collect()
}

impl<'a> Evaluator<'a> {
    /// `if` and `unless`. `keywords` name the section for a true condition, and that for a false one.
    pub(super) fn branch(&mut self, call: Call<'a>, condition: &Value, keywords: [&str; 2]) -> Value {
        let take = |evaluator: &mut Self, keyword: &str| {
            evaluator.in_scope(|it| it.block(section(call, keyword).unwrap_or_default()))
        };
        let [if_true, if_false] = keywords;
        match condition.is_truthy() {
            Ok(true) => take(self, if_true),
            Ok(false) => take(self, if_false),
            Err(doubt) => {
                Value::one_of(doubt, self.in_doubt(doubt, |it| [take(it, if_true), take(it, if_false)]))
            }
        }
    }

    pub(super) fn case(&mut self, call: Call<'a>, subject: Value, at: TextRange) -> Option<Value> {
        Some(self.choose_clause(&clauses(call)?, vec![subject], at))
    }

    pub(super) fn cond(&mut self, call: Call<'a>, at: TextRange) -> Option<Value> {
        let clauses = clauses(call).filter(|clauses| clauses.iter().all(|it| it.patterns.len() == 1))?;
        Some(self.first_that_fits(&clauses, at, &mut |evaluator, clause| {
            Fit::of_condition(&evaluator.evaluate(clause.patterns[0]))
        }))
    }

    /// `left && right`.
    pub(super) fn both(&mut self, left: Element<'a>, right: Element<'a>) -> Value {
        let left = self.evaluate(left);
        match left.is_truthy() {
            Ok(true) => self.evaluate(right),
            Ok(false) => left,
            Err(doubt) => {
                let right = self.in_doubt(doubt, |it| it.evaluate(right));
                Value::one_of(doubt, [false.into(), Value::nil(), right])
            }
        }
    }

    /// `left || right`.
    pub(super) fn either(&mut self, left: Element<'a>, right: Element<'a>) -> Value {
        let left = self.evaluate(left);
        match left.is_truthy() {
            Ok(true) => left,
            Ok(false) => self.evaluate(right),
            Err(doubt) => {
                let right = self.in_doubt(doubt, |it| it.evaluate(right));
                let may_be_true = left.candidates().iter().filter(|it| it.is_truthy() != Ok(false));
                Value::one_of(doubt, may_be_true.cloned().chain([right]))
            }
        }
    }

    /// A `for` that gives a list, and so has no option such as `into:`.
    pub(super) fn comprehension(&mut self, call: Call<'a>, at: TextRange) -> Option<Value> {
        let mut qualifiers: Vec<Element<'a>> = call.arguments().collect();
        if let Some(options) = qualifiers.pop_if(|last| matches!(last.expr(), Expr::Keywords(_)))
            && options.pairs().any(|(key, _)| key.name().is_none_or(|name| name != "do"))
        {
            return None;
        }
        let body = section(call, "do")?;
        // Each qualifier is a level of recursion in `generate`.
        (qualifiers.len() < super::MAX_HEIGHT)
            .then(|| self.in_scope(|it| it.generate(&qualifiers, &body, at)))
    }

    /// The elements that `body` gives under the generators and filters in `qualifiers`.
    fn generate(&mut self, qualifiers: &[Element<'a>], body: &[Element<'a>], at: TextRange) -> Value {
        let Some((qualifier, rest)) = qualifiers.split_first() else {
            return Value::List(vec![self.block(body.iter().copied())]);
        };
        let go_on = |evaluator: &mut Self, fit: Fit| match fit {
            Fit::Yes => with_stack(|| evaluator.generate(rest, body, at)),
            Fit::No => Value::List(Vec::new()),
            Fit::Maybe(doubt) => {
                let elements = evaluator.in_doubt(doubt, |it| with_stack(|| it.generate(rest, body, at)));
                Value::one_of(doubt, [elements, Value::List(Vec::new())])
            }
        };
        let Some(Binary { left: Some(head), right: Some(source), .. }) = Binary::of(*qualifier, "<-") else {
            let fit = Fit::of_condition(&self.evaluate(*qualifier));
            return go_on(self, fit);
        };
        let (pattern, guard) = match Binary::of(head, "when") {
            Some(Binary { left: Some(pattern), right, .. }) => (pattern, right),
            _ => (head, None),
        };
        let source = self.evaluate(source);
        self.flat_map(source, at, &mut |evaluator, element| {
            if !evaluator.spend_on_text(at) {
                return Value::unknown(at, Reason::TooCostly);
            }
            evaluator.in_scope(|evaluator| {
                let fit = evaluator.fit_all(&[pattern], &[element], guard);
                go_on(evaluator, fit)
            })
        })
    }
}
