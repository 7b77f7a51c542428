//! Cuts two versions of a long statement down to the rows that an edit changed, so that only those are analysed.

use syntax::ast::{Call, Expr};
use syntax::{Change, Element, Excerpt, Item, SyntaxKind, with_stack};

use crate::forms::Form;

/// Both statements without most rows of a long list or block. If their facts are equal, so are those of the whole.
///
/// None if there is no such list or block, or if the changed rows may declare something for the others.
pub fn excerpts(old: &Item, new: &Item) -> Option<[Excerpt; 2]> {
    if !new.is_long_statement() {
        return None;
    }
    let path = Change::path_to_rows(old, new)?;
    let has_quote = |row: Element<'_>| row.descendants().any(|token| token.text() == "quote");
    if path.last()?.rows().any(|row| outlives_its_row(row) || has_quote(row)) {
        return None;
    }
    Change::excerpts(&path)
}

/// Whether the code may leave a variable, an attribute or an alias for the rows after its own.
fn outlives_its_row(code: Element<'_>) -> bool {
    let form = Call::cast(code).map(|call| Form::of(&call));
    match code.expr() {
        Expr::Clause(_) | Expr::Lambda(_) => false,
        _ if form.is_some_and(Form::has_function_body) => false,
        _ if matches!(form, Some(Form::Directive(_) | Form::Module(_))) => true,
        Expr::Attribute(attribute) if attribute.value.is_some() => true,
        _ if matches!(code.kind(), SyntaxKind::MATCH_OP | SyntaxKind::IN_MATCH_OP) => true,
        _ => with_stack(|| code.children().any(outlives_its_row)),
    }
}
