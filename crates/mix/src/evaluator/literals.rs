//! The values that are written out: numbers, strings, sigils, modules, lists and maps.

use rustc_hash::FxHashSet;
use syntax::ast::{Alias, Binary, Expr, Map};
use syntax::{Element, HOLE, SyntaxKind};

use super::Evaluator;
use crate::value::{Reason, Regex, Value};

/// None for a float, a character, and an integer that is not decimal or does not fit 64 bits.
pub(super) fn integer(text: &str) -> Option<Value> {
    text.replace('_', "").parse().ok().map(Value::Integer)
}

impl<'a> Evaluator<'a> {
    pub(super) fn literal(&mut self, element: Element<'a>) -> Option<Value> {
        let (literal, at) = (element.literal()?, element.range());
        let characters = literal.chars()?;
        let mut pieces = characters.text().split(HOLE);
        let mut text = Value::string(pieces.next()?);
        for interpolation in element.interpolations() {
            let value = self.evaluate(interpolation);
            let inserted = self.call_library("Kernel", "to_string", vec![value], at);
            for part in [inserted, Value::string(pieces.next()?)] {
                text = self.call_library("Kernel", "<>", vec![text, part], at);
            }
        }
        if pieces.next().is_some() {
            return None;
        }
        Some(self.for_each_choice(vec![text], at, &mut |evaluator, mut text| {
            let value = match text.swap_remove(0) {
                Value::String(text) => from_text(element, &text),
                unknown => Some(unknown),
            };
            evaluator.pay_for(value.unwrap_or(Value::unknown(at, Reason::NeedsRunning)), at)
        }))
    }

    pub(super) fn alias(&mut self, alias: Alias<'a>) -> Option<Value> {
        let mut name = match alias.computed_head() {
            Some(head) => self.evaluate(head).as_atom()?.to_owned(),
            None if alias.segments().next()?.text() == "Elixir" => String::new(),
            None => "Elixir".to_owned(),
        };
        for segment in alias.segments() {
            name.extend([if name.is_empty() { "" } else { "." }, segment.text()]);
        }
        Some(Value::atom(&name))
    }

    pub(super) fn list(&mut self, elements: impl Iterator<Item = Element<'a>>) -> Option<Value> {
        let mut values = Vec::new();
        for element in elements {
            if let Some(cons) = Binary::of(element, "|") {
                values.push(self.evaluate(cons.left?));
                return Value::concat([Value::List(values), self.evaluate(cons.right?)]);
            }
            match element.expr() {
                Expr::Keywords(pairs) => values.extend(pairs.elements().map(|pair| self.evaluate(pair))),
                _ => values.push(self.evaluate(element)),
            }
        }
        Some(Value::List(values))
    }

    pub(super) fn map(&mut self, map: Map<'a>) -> Option<Value> {
        let Value::List(pairs) = self.list(map.entries())? else { return None };
        // Of two pairs with one key, a map keeps the last.
        let mut seen = FxHashSet::default();
        let mut kept: Vec<Value> = pairs.into_iter().rev().collect();
        kept.retain(|pair| pair.as_pair().is_none_or(|(key, _)| seen.insert(key.clone())));
        kept.reverse();
        Some(Value::Map(kept))
    }
}

/// The value of a literal whose characters are `text`.
fn from_text(element: Element<'_>, text: &str) -> Option<Value> {
    let literal = element.literal()?;
    let words = |word: fn(&str) -> Value| Value::List(text.split_whitespace().map(word).collect());
    Some(match (literal.sigil_name(), literal.modifiers()) {
        _ if literal.is_string() => Value::string(text),
        (None, _) if element.kind() == SyntaxKind::CHARLIST => charlist(text),
        (None, _) => Value::atom(text),
        (Some("c" | "C"), "") => charlist(text),
        (Some("w" | "W"), "" | "s") => words(Value::string),
        (Some("w" | "W"), "a") => words(Value::atom),
        (Some("r" | "R"), modifiers) => {
            Value::Regex(Regex { source: text.to_owned(), modifiers: modifiers.to_owned() }.into())
        }
        _ => return None,
    })
}

fn charlist(text: &str) -> Value {
    Value::List(text.chars().map(|character| Value::Integer(u32::from(character).into())).collect())
}
