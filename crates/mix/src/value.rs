//! The values of the evaluator: Elixir's data, and marks for what only running the code would tell.
//!
//! What is not known stays where it arose, so the rest of a list or a tuple can still be read.

use std::rc::Rc;

use syntax::TextRange;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    /// The atom of a module starts with `Elixir.`.
    Atom(Rc<str>),
    Integer(i64),
    String(Rc<str>),
    Regex(Rc<Regex>),
    List(Vec<Value>),
    Tuple(Vec<Value>),
    /// The pairs, as tuples.
    Map(Vec<Value>),
    /// An index into the evaluator's anonymous functions.
    Function(usize),
    /// It is one of these, by a choice that cannot be decided. None of them is a `OneOf` itself.
    OneOf(Doubt, Vec<Value>),
    Unknown(Doubt),
    /// Only in a list, where it stands for all the elements of a `OneOf` or an `Unknown`.
    Splice(Box<Value>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Regex {
    pub(crate) source: String,
    pub(crate) modifiers: String,
}

/// The expression that could not be evaluated, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Doubt {
    pub(crate) range: TextRange,
    pub(crate) reason: Reason,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Reason {
    /// It depends on the world, or the evaluator lacks the function or the form.
    NeedsRunning,
    /// No pattern matches, so running it would raise.
    NoMatch,
    /// It takes more time, memory or depth than the evaluator allows.
    TooCostly,
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::atom(if truth { "true" } else { "false" })
    }
}

impl Value {
    pub(crate) fn atom(name: &str) -> Value {
        Value::Atom(name.into())
    }

    pub(crate) fn nil() -> Value {
        Value::atom("nil")
    }

    pub(crate) fn string(text: &str) -> Value {
        Value::String(text.into())
    }

    pub(crate) fn unknown(range: TextRange, reason: Reason) -> Value {
        Value::Unknown(Doubt { range, reason })
    }

    /// The value that is any of `candidates`, of which there is at least one.
    pub(crate) fn one_of(doubt: Doubt, candidates: impl IntoIterator<Item = Value>) -> Value {
        let mut flat = Vec::new();
        for candidate in candidates {
            match candidate {
                Value::OneOf(_, inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        flat.dedup();
        if flat.len() == 1 { flat.swap_remove(0) } else { Value::OneOf(doubt, flat) }
    }

    /// The lists joined. None if one of them is known not to be a list.
    pub(crate) fn concat(lists: impl IntoIterator<Item = Value>) -> Option<Value> {
        let mut elements = Vec::new();
        for list in lists {
            match list {
                Value::List(more) => elements.extend(more),
                Value::OneOf(..) | Value::Unknown(_) => elements.push(Value::Splice(Box::new(list))),
                _ => return None,
            }
        }
        Some(Value::List(elements))
    }

    /// Whether the number of these elements of a list is not known.
    pub(crate) fn has_splice(elements: &[Value]) -> bool {
        elements.iter().any(|element| matches!(element, Value::Splice(_)))
    }

    pub(crate) fn as_atom(&self) -> Option<&str> {
        if let Value::Atom(name) = self { Some(name) } else { None }
    }

    pub(crate) fn as_string(&self) -> Option<&str> {
        if let Value::String(text) = self { Some(text) } else { None }
    }

    pub(crate) fn as_list(&self) -> Option<&[Value]> {
        if let Value::List(elements) = self { Some(elements) } else { None }
    }

    /// What `List.wrap/1` gives.
    pub(crate) fn wrapped(&self) -> &[Value] {
        match self {
            Value::List(elements) => elements,
            _ if self.is_nil() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// The two elements of a pair.
    pub(crate) fn as_pair(&self) -> Option<(&Value, &Value)> {
        match self {
            Value::Tuple(elements) if elements.len() == 2 => Some((&elements[0], &elements[1])),
            _ => None,
        }
    }

    pub(crate) fn is_nil(&self) -> bool {
        self.as_atom() == Some("nil")
    }

    /// What `to_string/1` gives.
    pub(crate) fn to_text(&self) -> Option<String> {
        match self {
            _ if self.is_nil() => Some(String::new()),
            Value::Atom(text) | Value::String(text) => Some(text.to_string()),
            Value::Integer(number) => Some(number.to_string()),
            _ => None,
        }
    }

    /// Whether an `if` takes it for true.
    pub(crate) fn is_truthy(&self) -> Result<bool, Doubt> {
        match self {
            Value::Unknown(doubt) => Err(*doubt),
            Value::OneOf(doubt, candidates) => {
                let all_are = |truth| candidates.iter().all(|it| it.is_truthy() == Ok(truth));
                [true, false].into_iter().find(|truth| all_are(*truth)).ok_or(*doubt)
            }
            _ => Ok(!matches!(self.as_atom(), Some("nil" | "false"))),
        }
    }

    fn parts(&self) -> &[Value] {
        match self {
            Value::List(parts) | Value::Tuple(parts) | Value::Map(parts) | Value::OneOf(_, parts) => parts,
            Value::Splice(inner) => std::slice::from_ref(inner),
            _ => &[],
        }
    }

    /// The first thing in it that is not known, at any depth.
    pub(crate) fn doubt(&self) -> Option<Doubt> {
        match self {
            Value::OneOf(doubt, _) | Value::Unknown(doubt) => Some(*doubt),
            _ => self.parts().iter().find_map(Value::doubt),
        }
    }

    pub(crate) fn holds_function(&self) -> bool {
        matches!(self, Value::Function(_)) || self.parts().iter().any(Value::holds_function)
    }

    /// What it costs to copy or compare, in the evaluator's steps.
    pub(crate) fn size(&self) -> usize {
        match self {
            Value::Atom(text) | Value::String(text) => 1 + text.len() / size_of::<Value>(),
            _ => 1 + self.parts().iter().map(Value::size).sum::<usize>(),
        }
    }

    pub(crate) fn height(&self) -> usize {
        1 + self.parts().iter().map(Value::height).max().unwrap_or(0)
    }

    /// The values that it may be.
    pub(crate) fn candidates(&self) -> &[Value] {
        if let Value::OneOf(_, candidates) = self { candidates } else { std::slice::from_ref(self) }
    }

    /// Every value that may be an element of this list. What is no list is its own element.
    pub(crate) fn possible_elements(&self) -> Vec<&Value> {
        match self {
            Value::OneOf(_, candidates) => candidates.iter().flat_map(Value::possible_elements).collect(),
            Value::List(elements) => elements
                .iter()
                .flat_map(|element| match element {
                    Value::Splice(list) => list.possible_elements(),
                    _ => element.candidates().iter().collect(),
                })
                .collect(),
            _ => vec![self],
        }
    }

    /// The first value under `key` in a keyword list or a map, or else `default`.
    pub(crate) fn get(&self, key: &Value, default: Value) -> Value {
        let mut found = Vec::new();
        if !self.collect_values(key, &mut found) {
            found.push(default);
        }
        match self.doubt() {
            Some(doubt) => Value::one_of(doubt, found),
            None => found.swap_remove(0),
        }
    }

    /// Adds the values that `key` may have, and returns whether it surely has one.
    fn collect_values(&self, key: &Value, found: &mut Vec<Value>) -> bool {
        match self {
            Value::List(elements) | Value::Map(elements) => {
                elements.iter().any(|element| element.collect_values(key, found))
            }
            Value::Splice(list) => list.collect_values(key, found),
            Value::OneOf(_, candidates) => {
                let having = candidates.iter().filter(|candidate| candidate.collect_values(key, found));
                having.count() == candidates.len()
            }
            Value::Unknown(_) => {
                found.push(self.clone());
                false
            }
            _ => match self.as_pair() {
                Some((other, value)) if other == key => {
                    found.push(value.clone());
                    true
                }
                Some((other, _)) => {
                    found.extend(other.doubt().map(Value::Unknown));
                    false
                }
                None => false,
            },
        }
    }
}
