//! Reads the statements of a module's body from its file, and the constants that they spell out.

use base_db::{Db, File};
use hir_def::ModuleRef;
use hir_def::forms::{BodyPart, Form};
use smol_str::SmolStr;
use syntax::ast::{Attribute, Call, Expr};
use syntax::{Element, SyntaxKind, TextSize};

/// The elements of a file that cover the byte at `offset`, the outermost first.
pub(crate) fn path_in_file(db: &dyn Db, file: File, offset: TextSize) -> Vec<Element<'_>> {
    base_db::parse(db, file).map(|parse| Element::root(parse.green()).path_to(offset)).unwrap_or_default()
}

/// The statements of a module's body. None if its file has changed on disk since it was indexed.
pub(crate) fn of_module(db: &dyn Db, module: ModuleRef) -> Option<Vec<Element<'_>>> {
    let name = hir_def::source_map(db, module.file)?.module(module.id)?.name;
    let path = path_in_file(db, module.file, name.start());
    let call = path.into_iter().rev().filter_map(Call::cast).find(|call| call.body().is_some())?;
    Some(of_body(&call))
}

/// The statements in all parts of a call's body.
pub(crate) fn of_body<'a>(call: &Call<'a>) -> Vec<Element<'a>> {
    let mut statements = Vec::new();
    for element in BodyPart::all_of(call).flat_map(|part| part.elements()) {
        match element.kind() {
            SyntaxKind::ITEM | SyntaxKind::GROUP => {
                statements.extend(element.flat_code().filter(|it| it.is_expression()));
            }
            _ => statements.push(element),
        }
    }
    statements
}

/// A call, or a name alone, which in a module's body is a call too.
pub(crate) fn as_call(statement: Element<'_>) -> Option<Call<'_>> {
    match statement.expr() {
        Expr::Call(call) => Some(call),
        Expr::Variable(_) => Some(Call::of_bare_name(statement)),
        _ => None,
    }
}

/// The value that the last of these statements to set the attribute gives it.
///
/// Where an `if` or a `for` may set it again, that whole statement stands for the value, and so it is no constant.
pub(crate) fn attribute_value<'a>(statements: &[Element<'a>], name: &str) -> Option<Element<'a>> {
    let value_in = |statement| Attribute::cast(statement).filter(|it| it.name.text() == name)?.value;
    let may_set = |statement: Element<'a>| {
        let form = Call::cast(statement).map(|call| Form::of(&call));
        matches!(form, Some(Form::Conditional | Form::Cond | Form::Comprehension))
            && statement.descendants().any(|inner| value_in(inner).is_some())
    };
    statements.iter().rev().find_map(|it| value_in(*it).or_else(|| may_set(*it).then_some(*it)))
}

/// The value of the attribute that `element` reads, as the `earlier` statements set it, or else the element itself.
pub(crate) fn through_attribute<'a>(element: Element<'a>, earlier: &[Element<'a>]) -> Element<'a> {
    match element.expr() {
        Expr::Attribute(Attribute { name, value: None }) => {
            attribute_value(earlier, name.text()).unwrap_or(element)
        }
        _ => element,
    }
}

/// The name of an atom, bare or quoted.
pub(crate) fn atom(element: Element<'_>) -> Option<SmolStr> {
    let is_atom = matches!(element.kind(), SyntaxKind::ATOM | SyntaxKind::QUOTED_ATOM);
    if is_atom && !element.is_interpolated() { element.name().map(SmolStr::new) } else { None }
}

/// The text of a string without interpolations.
pub(crate) fn string(element: Element<'_>) -> Option<String> {
    let literal = element.literal().filter(|literal| literal.is_string() && !element.is_interpolated())?;
    Some(literal.chars()?.text().to_owned())
}

/// An atom, a string or another value that is written out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Constant {
    Atom(SmolStr),
    String(String),
    /// A number, `true`, `false` or `nil`, as it is written.
    Other(SmolStr),
}

impl Constant {
    fn of(element: Element<'_>) -> Option<Constant> {
        match element.expr() {
            Expr::Constant(text) | Expr::Number(text) => Some(Constant::Other(text.into())),
            _ => atom(element).map(Constant::Atom).or_else(|| string(element).map(Constant::String)),
        }
    }

    /// Without quotes or a colon.
    pub fn text(&self) -> &str {
        match self {
            Constant::Atom(text) | Constant::Other(text) => text,
            Constant::String(text) => text,
        }
    }
}

/// The elements of a list or of a `~w` sigil. None if any of it is computed.
pub(crate) fn constants(list: Element<'_>) -> Option<Vec<Constant>> {
    if let Expr::List(elements) = list.expr() {
        return elements.elements().map(Constant::of).collect();
    }
    let sigil =
        list.literal().filter(|it| matches!(it.sigil_name(), Some("w" | "W")) && !list.is_interpolated())?;
    let word = |text: &str| match sigil.modifiers() {
        "a" => Constant::Atom(text.into()),
        _ => Constant::String(text.into()),
    };
    Some(sigil.chars()?.text().split_whitespace().map(word).collect())
}

/// `blog_post` for `BlogPost`.
pub(crate) fn snake_case(segment: &str) -> String {
    let mut name = String::new();
    let mut follows_lowercase = false;
    for letter in segment.chars() {
        if letter.is_uppercase() && follows_lowercase {
            name.push('_');
        }
        follows_lowercase = !letter.is_uppercase();
        name.extend(letter.to_lowercase());
    }
    name
}
