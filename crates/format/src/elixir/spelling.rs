//! How atoms, numbers and comments are spelled.

use std::borrow::Cow;

use syntax::{Element, SyntaxKind};

use super::operator::{Infix, Prefix};

/// Where a name can stand without quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NameClass {
    /// `cart`: anywhere, also as a variable.
    Identifier,
    /// `+`: as an atom, a key or the name of a remote call.
    Operator,
    /// `::`: only as the name of a remote call.
    AmbiguousOperator,
    /// `Cart`, `a@b`, `%{}`: only as an atom or a key.
    NotCallable,
    /// Nowhere.
    Other,
}

impl NameClass {
    #[inline]
    pub(super) fn of(name: &str) -> NameClass {
        let stem = name.strip_suffix(['?', '!']).unwrap_or(name).as_bytes();
        let is_word = stem.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
        match stem.first() {
            Some(b'a'..=b'z' | b'_') if is_word && !matches!(name, "when" | "and" | "or" | "in" | "not") => {
                NameClass::Identifier
            }
            _ => NameClass::of_unusual(name),
        }
    }

    fn of_unusual(name: &str) -> NameClass {
        match name {
            "%" | "%{}" | "{}" | "<<>>" | "..." | ".." | "." | "..//" | "->" => NameClass::NotCallable,
            "::" | "^^^" | "~~~" | "<|>" => NameClass::AmbiguousOperator,
            // `Elixir` is the name of a module, and those are quoted.
            "//" | "Elixir" => NameClass::Other,
            _ if Infix::from_text(name).is_some() || Prefix::from_text(name).is_some() => NameClass::Operator,
            _ if !is_word(name) => NameClass::Other,
            _ if name.starts_with(char::is_uppercase) || name.contains('@') => NameClass::NotCallable,
            _ => NameClass::Identifier,
        }
    }

    pub(super) fn is_bare_as_atom(self) -> bool {
        matches!(self, NameClass::Identifier | NameClass::Operator | NameClass::NotCallable)
    }

    pub(super) fn is_bare_as_function(self) -> bool {
        matches!(self, NameClass::Identifier | NameClass::Operator | NameClass::AmbiguousOperator)
    }
}

/// Whether a colon and `name` are an atom of letters that is spelled as Elixir stores it.
fn is_word(name: &str) -> bool {
    let stem = name.strip_suffix(['?', '!']).unwrap_or(name);
    let is_allowed =
        |char: char| !char.is_ascii() || char.is_ascii_alphanumeric() || matches!(char, '_' | '@');
    if !stem.chars().all(is_allowed)
        || stem.is_empty()
        || stem.starts_with(|first: char| first.is_ascii_digit() || first == '@')
    {
        return false;
    }
    if name.is_ascii() {
        return true;
    }
    // The lexer knows Unicode's rules for names.
    let parse = syntax::parse(&format!(":{name}"));
    let atom = Element::root(parse.green()).flat_code().next().filter(|atom| atom.kind() == SyntaxKind::ATOM);
    parse.errors().is_empty() && atom.and_then(Element::name).is_some_and(|found| found == name)
}

/// `text` with a backslash before each `delimiter`.
pub(super) fn escape<'t>(text: &'t str, delimiter: &str) -> Cow<'t, str> {
    let may_have_it = memchr::memchr(delimiter.as_bytes()[0], text.as_bytes()).is_some();
    if may_have_it && text.contains(delimiter) {
        Cow::Owned(text.replace(delimiter, &format!("\\{delimiter}")))
    } else {
        Cow::Borrowed(text)
    }
}

/// A number with uppercase hexadecimal digits, a lowercase exponent, and underscores from six digits on.
pub(super) fn number(written: &str) -> Cow<'_, str> {
    if let Some(digits) = written.strip_prefix("0x") {
        return Cow::Owned(format!("0x{}", digits.to_ascii_uppercase()));
    }
    if written.starts_with("0b") || written.starts_with("0o") {
        return Cow::Borrowed(written);
    }
    let (whole, fraction) =
        written.split_at(written.bytes().position(|byte| byte == b'.').unwrap_or(written.len()));
    // `mix format` groups the digits of a number from six on.
    let needs_underscores = whole.len() >= 6 && !whole.contains('_');
    if !needs_underscores && !fraction.contains('E') {
        return Cow::Borrowed(written);
    }
    let mut spelled = String::new();
    for (index, digit) in whole.char_indices() {
        if needs_underscores && index > 0 && (whole.len() - index).is_multiple_of(3) {
            spelled.push('_');
        }
        spelled.push(digit);
    }
    Cow::Owned(spelled + &fraction.to_ascii_lowercase())
}

/// The value of an integer or of a character such as `?a`, unless it is a float or is huge.
pub(super) fn integer_value(written: &str) -> Option<u128> {
    if written.starts_with('?') {
        return match syntax::quote(&syntax::parse(written), written) {
            Ok(syntax::Term::Integer(digits)) => digits.parse().ok(),
            _ => None,
        };
    }
    let digits = written.replace('_', "");
    match digits.split_at_checked(2) {
        Some(("0x", rest)) => u128::from_str_radix(rest, 16).ok(),
        Some(("0o", rest)) => u128::from_str_radix(rest, 8).ok(),
        Some(("0b", rest)) => u128::from_str_radix(rest, 2).ok(),
        _ => digits.parse().ok(),
    }
}

/// A comment with a space after its `#` signs, unless a `!` or nothing follows them.
pub(super) fn comment(written: &str) -> Cow<'_, str> {
    let words = written.trim_start_matches('#');
    if words.is_empty() || words.starts_with([' ', '!']) {
        return Cow::Borrowed(written);
    }
    Cow::Owned(format!("{} {words}", &written[..written.len() - words.len()]))
}
