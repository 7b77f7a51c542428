//! Finds specs, types and callbacks in a module's debug information, and writes them in Elixir's syntax.
//!
//! Both compilers store them in Erlang's abstract format. What cannot be written exactly is left out.

use crate::docs::Kind;
use crate::term::Term;

/// A type that nests deeper is not written. Writing recurses on the thread's own stack, and copies the text at each
/// level.
const MAX_DEPTH: usize = 32;

/// The compiler exports a macro as a function with this prefix, which takes the caller's environment first.
pub(crate) const MACRO_PREFIX: &str = "MACRO-";

/// A `@spec`, a `@callback` or a type.
pub(crate) struct Declaration<'a> {
    /// As Erlang names it: `spec`, `callback`, `type`, `opaque` or `nominal`.
    attribute: &'a str,
    place: Term<'a>,
    pub(crate) kind: Kind,
    pub(crate) name: &'a str,
    pub(crate) arity: u8,
    is_of_macro: bool,
    /// The clauses of a spec, or the definition of a type.
    body: Term<'a>,
    /// Of a type.
    variables: Option<Term<'a>>,
}

/// The forms of the debug information, among which are the attributes.
pub(crate) fn forms(debug_info: Term<'_>) -> Option<Term<'_>> {
    let [_version, _backend, data] = debug_info.tuple()?;
    match data.tuple() {
        Some([_elixir_version, _definitions, attributes]) => Some(attributes),
        None => data.tuple().map(|[forms, _options]| forms),
    }
}

/// The name, the place and the value of each.
fn attributes(forms: Term<'_>) -> impl Iterator<Item = (&str, Term<'_>, Term<'_>)> {
    forms.list().filter_map(|form| {
        let [tag, place, name, value] = form.tuple()?;
        Some((name.atom().filter(|_| tag.is_atom("attribute"))?, place, value))
    })
}

/// The line of a function, a type or a callback among Erlang's forms.
pub(crate) fn line_of(forms: Term<'_>, kind: Kind, name: &str, arity: u8) -> Option<u32> {
    let place = if kind == Kind::Function {
        forms.list().find_map(|form| {
            let [tag, place, its_name, its_arity, _clauses] = form.tuple()?;
            let is_wanted = its_name.is_atom(name) && its_arity.integer() == Some(arity.into());
            (tag.is_atom("function") && is_wanted).then_some(place)
        })
    } else {
        declarations(forms).find(|it| (it.kind, it.name, it.arity) == (kind, name, arity)).map(|it| it.place)
    }?;
    // A place is a line, a line with a column, or keywords that hold either.
    let place = place.get("location").unwrap_or(place);
    place.tuple().map_or(place, |[line, _column]| line).integer()?.try_into().ok()
}

/// The names and arities of the types that other modules may use.
pub(crate) fn exported_types(forms: Term<'_>) -> impl Iterator<Item = (&str, u8)> {
    let lists = attributes(forms).filter(|(name, ..)| *name == "export_type");
    lists.flat_map(|(.., list)| list.list()).filter_map(name_and_arity)
}

fn name_and_arity(key: Term<'_>) -> Option<(&str, u8)> {
    // Erlang allows the module before the name.
    let [name, arity] = key.tuple().or_else(|| key.tuple().map(|[_module, name, arity]| [name, arity]))?;
    Some((name.atom()?, arity.integer()?.try_into().ok()?))
}

pub(crate) fn declarations(forms: Term<'_>) -> impl Iterator<Item = Declaration<'_>> {
    attributes(forms).filter_map(|(attribute, place, value)| match attribute {
        "spec" | "callback" => {
            let [key, body] = value.tuple()?;
            let (stored_name, stored_arity) = name_and_arity(key)?;
            let macro_name = stored_name.strip_prefix(MACRO_PREFIX);
            let kind = match (attribute, macro_name) {
                ("callback", _) => Kind::Callback,
                (_, Some(_)) => Kind::Macro,
                (_, None) => Kind::Function,
            };
            let (name, is_of_macro) = (macro_name.unwrap_or(stored_name), macro_name.is_some());
            let arity = stored_arity.checked_sub(is_of_macro.into())?;
            Some(Declaration { attribute, place, kind, name, arity, is_of_macro, body, variables: None })
        }
        "type" | "opaque" | "nominal" => {
            let [name, body, variables] = value.tuple()?;
            let (name, arity) = (name.atom()?, variables.list().count().try_into().ok()?);
            let variables = Some(variables);
            Some(Declaration {
                attribute,
                place,
                kind: Kind::Type,
                name,
                arity,
                is_of_macro: false,
                body,
                variables,
            })
        }
        _ => None,
    })
}

/// One clause of a spec.
struct Clause<'a> {
    parameters: Vec<Term<'a>>,
    result: Term<'a>,
    constraints: Vec<Term<'a>>,
}

impl<'a> Clause<'a> {
    fn new(clause: Term<'a>) -> Option<Clause<'a>> {
        let (function, constraints) = match built_in(clause)? {
            ("bounded_fun", parts) => pair(parts).map(|[function, all]| (function, all.list().collect()))?,
            _ => (clause, Vec::new()),
        };
        let [product, result] = pair(built_in(function)?.1)?;
        Some(Clause { parameters: built_in(product)?.1.list().collect(), result, constraints })
    }
}

impl Declaration<'_> {
    /// One attribute for each clause.
    pub(crate) fn written(&self) -> Vec<String> {
        match self.variables {
            Some(variables) => Vec::from_iter(self.written_type(variables)),
            None => self.body.list().filter_map(|clause| self.written_clause(clause)).collect(),
        }
    }

    /// The names that the first clause gives its parameters, or else their types.
    pub(crate) fn parameter_names(&self) -> Option<Vec<String>> {
        let parameters = Clause::new(self.body.list().next()?)?.parameters;
        let name_of = |parameter: Term<'_>| match parameter.tuple() {
            Some([tag, _place, parts]) if tag.is_atom("ann_type") => write(parts.list().next()?, 0),
            _ => write(parameter, 0),
        };
        parameters.into_iter().skip(self.is_of_macro.into()).map(name_of).collect()
    }

    fn written_type(&self, variables: Term<'_>) -> Option<String> {
        let head = format!("{}({})", self.name, write_all(variables.list(), 0)?.join(", "));
        Some(match self.attribute {
            "opaque" => format!("@opaque {head}"),
            _ => format!("@type {head} :: {}", write(self.body, 0)?),
        })
    }

    fn written_clause(&self, clause: Term<'_>) -> Option<String> {
        let Clause { parameters, result, constraints } = Clause::new(clause)?;
        let parameters = write_all(parameters.into_iter().skip(self.is_of_macro.into()), 0)?;
        let is_operator = !self.name.starts_with(|first: char| first.is_alphabetic() || first == '_');
        let head = match &parameters[..] {
            [left, right] if is_operator => format!("{} {} {}", operand(left), self.name, operand(right)),
            _ => format!("{}({})", self.name, parameters.join(", ")),
        };
        let is_macro_callback = self.is_of_macro && self.kind == Kind::Callback;
        let attribute = if is_macro_callback { "macrocallback" } else { self.attribute };
        let mut written = format!("@{attribute} {head} :: {}", write(result, 0)?);
        for (index, constraint) in constraints.into_iter().enumerate() {
            let [_is_subtype, sides] = pair(built_in(constraint)?.1)?;
            let [variable, bound] = pair(sides)?;
            written.push_str(if index == 0 { "\n      when " } else { ",\n           " });
            written.push_str(&format!("{}: {}", write(variable, 0)?, write(bound, 0)?));
        }
        Some(written)
    }
}

fn operand(written: &str) -> String {
    if written.contains(" | ") || written.contains(" :: ") {
        format!("({written})")
    } else {
        written.to_owned()
    }
}

/// The name and the arguments of `{:type, place, name, arguments}`.
fn built_in(form: Term<'_>) -> Option<(&str, Term<'_>)> {
    let [tag, _place, name, arguments] = form.tuple()?;
    Some((name.atom().filter(|_| tag.is_atom("type"))?, arguments))
}

fn pair(list: Term<'_>) -> Option<[Term<'_>; 2]> {
    let mut elements = list.list();
    Some([elements.next()?, elements.next()?])
}

/// The name in `{:atom, place, name}`.
fn literal_atom(form: Term<'_>) -> Option<&str> {
    let [tag, _place, name] = form.tuple()?;
    name.atom().filter(|_| tag.is_atom("atom"))
}

fn is_plain_name(name: &str) -> bool {
    let stem = name.strip_suffix(['?', '!']).unwrap_or(name);
    stem.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && stem.chars().all(|char| char.is_alphanumeric() || char == '_')
}

/// An atom as Elixir writes it.
fn write_atom(name: &str) -> String {
    match name.strip_prefix("Elixir.") {
        Some(module) => module.to_owned(),
        None if matches!(name, "nil" | "true" | "false") => name.to_owned(),
        None if is_plain_name(name) => format!(":{name}"),
        None => format!(":{name:?}"),
    }
}

/// Erlang's variables start with a capital, which would make them aliases in Elixir.
pub(crate) fn variable_name(name: &str) -> String {
    let mut written = String::new();
    let mut is_after_small_letter = false;
    for char in name.chars() {
        if char.is_uppercase() && is_after_small_letter {
            written.push('_');
        }
        is_after_small_letter = char.is_lowercase();
        written.extend(char.to_lowercase());
    }
    written
}

fn write_all<'a>(forms: impl Iterator<Item = Term<'a>>, depth: usize) -> Option<Vec<String>> {
    forms.map(|form| write(form, depth)).collect()
}

fn write(form: Term<'_>, depth: usize) -> Option<String> {
    let depth = Some(depth + 1).filter(|depth| *depth <= MAX_DEPTH)?;
    if let Some([tag, _place, value]) = form.tuple() {
        return write_leaf(tag.atom()?, value, depth);
    }
    if let Some([_op, _place, operator, left, right]) = form.tuple() {
        return Some(format!("{} {} {}", write(left, depth)?, operator.atom()?, write(right, depth)?));
    }
    let [tag, _place, name, arguments] = form.tuple()?;
    match (tag.atom()?, name.atom()?) {
        ("op", operator) => Some(format!("{operator}{}", write(arguments, depth)?)),
        ("type", name) => write_built_in(name, arguments, depth),
        ("user_type", name) => Some(format!("{name}({})", write_all(arguments.list(), depth)?.join(", "))),
        _ => None,
    }
}

/// A form of three elements.
fn write_leaf(tag: &str, value: Term<'_>, depth: usize) -> Option<String> {
    match tag {
        "atom" => value.atom().map(write_atom),
        "integer" | "char" => value.integer().map(|number| number.to_string()),
        "var" => value.atom().map(variable_name),
        "ann_type" => Some(write_all(value.list(), depth)?.join(" :: ")),
        "paren_type" => Some(format!("({})", write(value.list().next()?, depth)?)),
        "type" if value.is_atom("any") => Some("...".to_owned()),
        "remote_type" => {
            let mut parts = value.list();
            let (module, name) = (literal_atom(parts.next()?)?, literal_atom(parts.next()?)?);
            let arguments = write_all(parts.next()?.list(), depth)?.join(", ");
            // Elixir keeps its own built-in types, such as `keyword()`, in this module.
            let receiver =
                if module == "elixir" { String::new() } else { format!("{}.", write_atom(module)) };
            Some(format!("{receiver}{name}({arguments})"))
        }
        _ => None,
    }
}

fn write_built_in(name: &str, arguments: Term<'_>, depth: usize) -> Option<String> {
    if arguments.is_atom("any") {
        return Some(format!("{name}()"));
    }
    if name == "map" {
        return write_map(arguments, depth);
    }
    let parts = write_all(arguments.list(), depth)?;
    Some(match (name, &parts[..]) {
        ("nil", []) => "[]".to_owned(),
        ("list", [element]) => format!("[{element}]"),
        ("nonempty_list", [element]) => format!("[{element}, ...]"),
        ("tuple", _) => format!("{{{}}}", parts.join(", ")),
        ("union", _) => parts.join(" | "),
        ("range", [first, last]) => format!("{first}..{last}"),
        ("product", _) => parts.join(", "),
        ("fun", [parameters, result]) if parameters.is_empty() => format!("(-> {result})"),
        ("fun", [parameters, result]) => format!("({parameters} -> {result})"),
        ("field_type", [field, value]) => format!("{}: {value}", field.trim_start_matches(':')),
        ("binary", [size, unit]) => match (size.as_str(), unit.as_str()) {
            ("0", "0") => "<<>>".to_owned(),
            (_, "0") => format!("<<_::{size}>>"),
            ("0", _) => format!("<<_::_*{unit}>>"),
            _ => format!("<<_::{size}, _::_*{unit}>>"),
        },
        _ => format!("{name}({})", parts.join(", ")),
    })
}

fn write_map(fields: Term<'_>, depth: usize) -> Option<String> {
    let (mut struct_name, mut associations, mut keywords) = (String::new(), Vec::new(), Vec::new());
    for field in fields.list() {
        let (presence, sides) = built_in(field)?;
        let [key, value] = pair(sides)?;
        let is_required = presence == "map_field_exact";
        let written = write(value, depth)?;
        match literal_atom(key).filter(|name| is_required && is_plain_name(name)) {
            Some("__struct__") if literal_atom(value).is_some() => struct_name = written,
            Some(name) => keywords.push(format!("{name}: {written}")),
            None => {
                let wrapper = if is_required { "required" } else { "optional" };
                associations.push(format!("{wrapper}({}) => {written}", write(key, depth)?));
            }
        }
    }
    associations.extend(keywords);
    Some(format!("%{struct_name}{{{}}}", associations.join(", ")))
}

#[cfg(test)]
mod tests {
    use super::{MAX_DEPTH, Term, write};

    #[test]
    fn a_type_that_nests_too_deep_is_not_written() {
        let written = |depth: usize| {
            // These are the bytes of `{op, 0, '-', …}` around `{integer, 0, 1}`.
            let (minus, one) = (b"h\x04w\x02opa\0w\x01-", b"h\x03w\x07integera\0a\x01");
            write(Term::new(&[minus.repeat(depth - 1), one.to_vec()].concat()), 0)
        };
        assert_eq!([MAX_DEPTH, MAX_DEPTH + 1].map(written), [Some("-".repeat(MAX_DEPTH - 1) + "1"), None]);
    }
}
