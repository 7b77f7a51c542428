//! Which names are valid. Elixir's tokenizer is the judge.

use hir_def::forms::is_compiler_variable;
use syntax::SyntaxKind;

use super::{Refusable, refuse};

/// Each name becomes an atom, and the BEAM has no atom of more characters.
const MAX_ATOM_LENGTH: usize = 255;

fn is_one_token(name: &str, kind: SyntaxKind) -> bool {
    let parse = syntax::parse(name);
    let mut tokens = syntax::Element::root(parse.green()).descendants().filter(|it| it.node().is_none());
    let is_whole = tokens.next().is_some_and(|token| token.kind() == kind && token.text() == name);
    is_whole && parse.errors().is_empty() && name.chars().count() <= MAX_ATOM_LENGTH
}

pub(super) fn is_identifier(name: &str) -> bool {
    is_one_token(name, SyntaxKind::IDENT) && name != "_" && !is_compiler_variable(name)
}

/// `sort` is what would get the name, such as "a variable".
pub(super) fn check_identifier(name: &str, sort: &str) -> Refusable<()> {
    if is_identifier(name) {
        return Ok(());
    }
    refuse(format!(
        "`{name}` is no name for {sort}: start with a small letter or `_`, go on with letters, digits and `_`, \
         and use no reserved word"
    ))
}

pub(super) fn check_module_name(name: &str) -> Refusable<()> {
    let is_valid = name.split('.').all(|segment| is_one_token(segment, SyntaxKind::ALIAS));
    if is_valid && "Elixir.".len() + name.len() <= MAX_ATOM_LENGTH && name.split('.').next() != Some("Elixir")
    {
        return Ok(());
    }
    refuse(format!(
        "`{name}` is no name for a module: start each segment with a capital, and go on with ASCII letters, digits \
         and `_`"
    ))
}
