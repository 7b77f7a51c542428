//! Calls into Elixir's own library. The functions here also work on values that are known only in part.

use rustc_hash::FxHashSet;
use syntax::{TextRange, with_stack};

use super::{Evaluator, plain_functions};
use crate::value::{Doubt, Reason, Value};

/// What `Enum.map/2` and its kin make of one element: a list of any number of them.
pub(super) type Step<'s, 'a> = dyn FnMut(&mut Evaluator<'a>, Value) -> Value + 's;

impl<'a> Evaluator<'a> {
    /// `module` is written without `Elixir.`, and an operator is a function of `Kernel`.
    pub(super) fn call_library(
        &mut self,
        module: &str,
        name: &str,
        arguments: Vec<Value>,
        at: TextRange,
    ) -> Value {
        let result = match self.call_on_partly_known(module, name, &arguments, at) {
            Some(result) => result,
            None => self.for_each_choice(arguments, at, &mut |evaluator, arguments| {
                if let Some(doubt) = arguments.iter().find_map(Value::doubt) {
                    return Value::Unknown(doubt);
                }
                plain_functions::call(module, name, &arguments)
                    .or_else(|| evaluator.call_on_surroundings(module, name, &arguments, at))
                    .unwrap_or(Value::unknown(at, Reason::NeedsRunning))
            }),
        };
        self.pay_for(result, at)
    }

    fn call_on_partly_known(
        &mut self,
        module: &str,
        name: &str,
        arguments: &[Value],
        at: TextRange,
    ) -> Option<Value> {
        let single = |value| Value::List(vec![value]);
        Some(match (module, name, arguments) {
            ("Kernel", "++", [_, _]) | ("Enum", "concat", [_, _]) => Value::concat(arguments.to_vec())?,
            ("Enum", "concat", [lists]) => self.flat_map(lists.clone(), at, &mut |_, list| list),
            ("List", "flatten", [list]) => self.flatten(list.clone(), at),
            ("Kernel", "!" | "not", [value]) => choose(value, false.into(), true.into()),
            ("Kernel", "then", [value, function]) => self.apply(function, vec![value.clone()], at),
            ("Kernel", "elem", [Value::Tuple(parts), Value::Integer(index)]) => {
                parts.get(usize::try_from(*index).ok()?)?.clone()
            }
            ("Kernel", "put_elem", [Value::Tuple(parts), Value::Integer(index), part]) => {
                let mut parts = parts.clone();
                *parts.get_mut(usize::try_from(*index).ok()?)? = part.clone();
                Value::Tuple(parts)
            }
            ("Enum", "map", [list, function]) => self
                .flat_map(list.clone(), at, &mut |it, element| single(it.apply(function, vec![element], at))),
            ("Enum", "flat_map", [list, function]) => {
                self.flat_map(list.clone(), at, &mut |it, element| it.apply(function, vec![element], at))
            }
            ("Enum", "filter" | "reject", [list, function]) => {
                self.flat_map(list.clone(), at, &mut |it, element| {
                    let verdict = it.apply(function, vec![element.clone()], at);
                    let (kept, dropped) = (single(element), Value::List(Vec::new()));
                    if name == "filter" {
                        choose(&verdict, kept, dropped)
                    } else {
                        choose(&verdict, dropped, kept)
                    }
                })
            }
            ("Enum", "any?" | "all?", [Value::List(elements), function]) if !Value::has_splice(elements) => {
                let decisive = name == "any?";
                for element in elements {
                    match self.apply(function, vec![element.clone()], at).is_truthy() {
                        Ok(truth) if truth == decisive => return Some(decisive.into()),
                        Ok(_) => {}
                        Err(doubt) => return Some(Value::Unknown(doubt)),
                    }
                }
                (!decisive).into()
            }
            ("Enum", "reduce", [Value::List(elements), initial, function])
                if !Value::has_splice(elements) =>
            {
                let step = |sum, element: &Value| self.apply(function, vec![element.clone(), sum], at);
                elements.iter().fold(initial.clone(), step)
            }
            ("Enum", "uniq", [Value::List(elements)]) => {
                let mut seen = FxHashSet::default();
                Value::List(elements.iter().filter(|element| seen.insert(*element)).cloned().collect())
            }
            ("Access" | "Keyword" | "Map", "get", [pairs, key, default @ ..])
                if key.doubt().is_none() && default.len() <= 1 =>
            {
                pairs.get(key, default.first().cloned().unwrap_or_else(Value::nil))
            }
            ("Kernel", "get_in", [pairs, keys @ Value::List(path)]) if keys.doubt().is_none() => {
                path.iter().fold(pairs.clone(), |inner, key| inner.get(key, Value::nil()))
            }
            ("Keyword" | "Map", "fetch!", [pairs, key]) if key.doubt().is_none() => {
                pairs.get(key, Value::unknown(at, Reason::NoMatch))
            }
            ("System", "get_env", [_, default]) => {
                let doubt = Doubt { range: at, reason: Reason::NeedsRunning };
                Value::one_of(doubt, [Value::Unknown(doubt), default.clone()])
            }
            ("Keyword", "put", [pairs, key, value]) => {
                merge(pairs, &single(Value::Tuple(vec![key.clone(), value.clone()])), Position::Front)?
            }
            ("Keyword", "merge", [old, new]) => merge(old, new, Position::Back)?,
            _ => return None,
        })
    }

    /// Calls `step` with every element that `list` may have, and joins the lists that it returns.
    pub(super) fn flat_map(&mut self, list: Value, at: TextRange, step: &mut Step<'_, 'a>) -> Value {
        with_stack(|| match list {
            Value::List(elements) | Value::Map(elements) => {
                let lists = elements.into_iter().map(|element| match element {
                    Value::Splice(inner) => self.flat_map(*inner, at, step),
                    _ => step(self, element),
                });
                Value::concat(lists).unwrap_or(Value::unknown(at, Reason::NeedsRunning))
            }
            Value::OneOf(doubt, candidates) => {
                Value::one_of(doubt, candidates.into_iter().map(|it| self.flat_map(it, at, step)))
            }
            Value::Unknown(_) => list,
            _ => Value::unknown(at, Reason::NeedsRunning),
        })
    }

    fn flatten(&mut self, value: Value, at: TextRange) -> Value {
        match value {
            Value::List(_) => self.flat_map(value, at, &mut |it, element| it.flatten(element, at)),
            Value::OneOf(doubt, candidates) => {
                Value::one_of(doubt, candidates.into_iter().map(|it| self.flatten(it, at)))
            }
            Value::Unknown(_) => value,
            _ => Value::List(vec![value]),
        }
    }

    /// Runs `work` once for each way in which the undecided among `values` may turn out.
    pub(super) fn for_each_choice(
        &mut self,
        values: Vec<Value>,
        at: TextRange,
        work: &mut dyn FnMut(&mut Evaluator<'a>, Vec<Value>) -> Value,
    ) -> Value {
        let undecided = values.iter().enumerate().find_map(|(index, value)| match value {
            Value::OneOf(doubt, candidates) => Some((index, *doubt, candidates)),
            _ => None,
        });
        let Some((index, doubt, candidates)) = undecided else { return work(self, values) };
        let size = values.iter().map(Value::size).sum();
        let mut results = Vec::new();
        for candidate in candidates {
            if !self.spend(size) {
                return Value::unknown(at, Reason::TooCostly);
            }
            let mut chosen = values.clone();
            chosen[index] = candidate.clone();
            results.push(self.in_doubt(doubt, |it| with_stack(|| it.for_each_choice(chosen, at, work))));
        }
        Value::one_of(doubt, results)
    }
}

/// One of two values, as an `if` on `condition` would choose.
fn choose(condition: &Value, if_true: Value, if_false: Value) -> Value {
    match condition.is_truthy() {
        Ok(true) => if_true,
        Ok(false) => if_false,
        Err(doubt) => Value::one_of(doubt, [if_true, if_false]),
    }
}

/// Where the new pairs of a keyword list go.
enum Position {
    Front,
    Back,
}

fn merge(old: &Value, new: &Value, position: Position) -> Option<Value> {
    let (Some(old_keys), Some(new_keys)) = (known_keys(old), known_keys(new)) else {
        // The first pair with a key counts, so this order gives each key the right value.
        return Value::concat([new.clone(), old.clone()]);
    };
    let replaced: FxHashSet<&str> = new_keys.into_iter().collect();
    let kept = old.as_list()?.iter().zip(old_keys).filter(|(_, key)| !replaced.contains(key));
    let kept = Value::List(kept.map(|(pair, _)| pair.clone()).collect());
    Value::concat(match position {
        Position::Front => [new.clone(), kept],
        Position::Back => [kept, new.clone()],
    })
}

fn known_keys(keywords: &Value) -> Option<Vec<&str>> {
    keywords.as_list()?.iter().map(|pair| pair.as_pair()?.0.as_atom()).collect()
}
