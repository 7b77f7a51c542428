//! The functions of Elixir's library whose result depends only on their arguments, which are wholly known.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::value::Value::{self, Atom, Integer, List, String as Text, Tuple};

/// The most elements or bytes that one call may make out of few. A result is paid for only once it exists.
const MAX_GROWTH: usize = 1 << 16;

/// None where we lack the function, or it would raise.
pub(super) fn call(module: &str, name: &str, arguments: &[Value]) -> Option<Value> {
    match module {
        "Kernel" => kernel(name, arguments),
        "Enum" | "List" | "Keyword" => list(module, name, arguments),
        "String" => string(name, arguments),
        "Atom" | "Integer" if name == "to_string" => kernel(name, arguments),
        _ => None,
    }
}

fn kernel(name: &str, arguments: &[Value]) -> Option<Value> {
    Some(match (name, arguments) {
        ("==" | "===", [left, right]) => (left == right).into(),
        ("!=" | "!==", [left, right]) => (left != right).into(),
        ("<", [left, right]) => compare(left, right)?.is_lt().into(),
        ("<=", [left, right]) => compare(left, right)?.is_le().into(),
        (">", [left, right]) => compare(left, right)?.is_gt().into(),
        (">=", [left, right]) => compare(left, right)?.is_ge().into(),
        ("in", [element, List(elements)]) => elements.contains(element).into(),
        ("+", [Integer(left), Integer(right)]) => Integer(left.checked_add(*right)?),
        ("-", [Integer(left), Integer(right)]) => Integer(left.checked_sub(*right)?),
        ("*", [Integer(left), Integer(right)]) => Integer(left.checked_mul(*right)?),
        ("div", [Integer(left), Integer(right)]) => Integer(left.checked_div(*right)?),
        ("-", [Integer(number)]) => Integer(number.checked_neg()?),
        // A range is only ever enumerated in these files, so the list of its numbers stands for it.
        ("..", [Integer(first), Integer(last)])
            if first <= last && first.abs_diff(*last) < MAX_GROWTH as u64 =>
        {
            List((*first..=*last).map(Integer).collect())
        }
        ("<>", [Text(left), Text(right)]) => Value::string(&format!("{left}{right}")),
        ("=~", [Text(text), Text(part)]) => text.contains(&**part).into(),
        ("--", [List(left), List(right)]) => subtract(left, right),
        ("hd", [List(elements)]) => elements.first()?.clone(),
        ("tl", [List(elements)]) => List(elements.get(1..)?.to_vec()),
        ("length", [List(elements)]) => Integer(elements.len().try_into().ok()?),
        ("to_string", [value]) => Value::string(&value.to_text()?),
        ("is_nil", [value]) => value.is_nil().into(),
        ("is_atom", [value]) => matches!(value, Atom(_)).into(),
        ("is_binary", [value]) => matches!(value, Text(_)).into(),
        ("is_integer", [value]) => matches!(value, Integer(_)).into(),
        ("is_list", [value]) => matches!(value, List(_)).into(),
        ("is_tuple", [value]) => matches!(value, Tuple(_)).into(),
        _ => return None,
    })
}

fn list(module: &str, name: &str, arguments: &[Value]) -> Option<Value> {
    Some(match (module, name, arguments) {
        ("List", "wrap", [value]) => List(value.wrapped().to_vec()),
        ("List", "first", [List(elements)]) => elements.first().cloned().unwrap_or_else(Value::nil),
        ("List", "last", [List(elements)]) => elements.last().cloned().unwrap_or_else(Value::nil),
        ("List", "delete", [List(elements), element]) => subtract(elements, std::slice::from_ref(element)),
        ("Enum", "to_list", [List(elements)]) => List(elements.clone()),
        ("Enum", "reverse", [List(elements)]) => List(elements.iter().rev().cloned().collect()),
        ("Enum", "member?", [List(elements), element]) => elements.contains(element).into(),
        ("Enum", "empty?", [List(elements)]) => elements.is_empty().into(),
        ("Enum", "sort", [List(elements)]) => {
            let mut texts = strings(elements)?;
            texts.sort_unstable();
            List(texts.into_iter().map(Value::string).collect())
        }
        ("Enum", "join", [List(elements)]) => join(elements, "")?,
        ("Enum", "join", [List(elements), Text(separator)]) => join(elements, separator)?,
        ("Keyword", "delete", [List(pairs), key]) => {
            let has_other_key = |pair: &&Value| pair.as_pair().is_none_or(|(other, _)| other != key);
            List(pairs.iter().filter(has_other_key).cloned().collect())
        }
        _ => return None,
    })
}

fn string(name: &str, arguments: &[Value]) -> Option<Value> {
    let (Text(text), rest) = arguments.split_first()? else { return None };
    let any = |parts: &Value, test: &dyn Fn(&str) -> bool| {
        let parts =
            strings(parts.wrapped()).filter(|parts| parts.len() == 1 || is_small(parts.len(), text.len()));
        Some(parts?.into_iter().any(test).into())
    };
    Some(match (name, rest) {
        ("starts_with?", [parts]) => any(parts, &|part| text.starts_with(part))?,
        ("ends_with?", [parts]) => any(parts, &|part| text.ends_with(part))?,
        ("contains?", [parts]) => any(parts, &|part| text.contains(part))?,
        ("trim", []) => Value::string(text.trim()),
        ("to_atom", []) => Value::atom(text),
        ("split", []) => List(text.split_ascii_whitespace().map(Value::string).collect()),
        ("split", [Text(separator)]) if !separator.is_empty() => {
            List(text.split(&**separator).map(Value::string).collect())
        }
        ("replace", [Text(old), Text(new)]) if !old.is_empty() && is_small(text.len(), new.len()) => {
            Value::string(&text.replace(&**old, new))
        }
        _ => return None,
    })
}

fn is_small(count: usize, length: usize) -> bool {
    count.saturating_mul(length) <= MAX_GROWTH
}

pub(super) fn strings(values: &[Value]) -> Option<Vec<&str>> {
    values.iter().map(Value::as_string).collect()
}

fn compare(left: &Value, right: &Value) -> Option<Ordering> {
    match (left, right) {
        (Integer(left), Integer(right)) => Some(left.cmp(right)),
        (Text(left), Text(right)) => Some(left.cmp(right)),
        _ => None,
    }
}

/// `left -- right`: each element of `right` removes the first that equals it.
fn subtract(left: &[Value], right: &[Value]) -> Value {
    let mut to_remove: FxHashMap<&Value, usize> = FxHashMap::default();
    for element in right {
        *to_remove.entry(element).or_default() += 1;
    }
    let mut kept = Vec::new();
    for element in left {
        match to_remove.get_mut(element) {
            Some(count) if *count > 0 => *count -= 1,
            _ => kept.push(element.clone()),
        }
    }
    List(kept)
}

fn join(elements: &[Value], separator: &str) -> Option<Value> {
    let texts: Vec<String> = elements.iter().map(Value::to_text).collect::<Option<_>>()?;
    is_small(texts.len(), separator.len()).then(|| Value::string(&texts.join(separator)))
}
