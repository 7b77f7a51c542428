//! The names of a function's parameters, for the placeholders of a snippet.

use base_db::Db;
use hir_def::{Declared, Listed, ModulePath};
use syntax::Element;
use syntax::ast::{Expr, Head};

use super::statements;

/// A name for each parameter that has no default. None if the member has no source.
pub fn parameter_names(db: &dyn Db, member: &Listed) -> Option<Vec<String>> {
    let parameters = head(db, member)?.parameters();
    let required = parameters
        .filter(|it| !matches!(it.expr(), Expr::Binary(binary) if binary.operator.text() == "\\\\"));
    Some(
        required
            .enumerate()
            .map(|(index, it)| name_of(it).unwrap_or_else(|| format!("arg{}", index + 1)))
            .collect(),
    )
}

/// Whether a function may be a component: it has one parameter, which is `assigns` or matches them.
pub(super) fn may_be_component(db: &dyn Db, member: &Listed) -> bool {
    if member.kind.is_macro() || !member.arities().contains(&1) {
        return false;
    }
    let Some(parameter) = head(db, member).and_then(|head| head.parameters().next()) else {
        return member.module.as_ref().is_none_or(|module| module != "Kernel");
    };
    let is_plain_map = matches!(parameter.expr(), Expr::Map(map) if map.struct_name().is_none());
    is_plain_map || name_of(parameter).is_some_and(|name| name == "assigns")
}

fn head<'db>(db: &'db dyn Db, member: &Listed) -> Option<Head<'db>> {
    let Declared::Member(file, id) = member.declared? else { return None };
    let name = hir_def::source_map(db, file)?.member(id)?.name;
    let mut path = statements::path_in_file(db, file, name.start());
    let token = path.pop()?;
    path.pop().and_then(Head::cast).filter(|head| head.name == token).or_else(|| Head::cast(token))
}

/// The variable that a pattern binds as a whole, else the name of its struct or of its type.
fn name_of(parameter: Element<'_>) -> Option<String> {
    let of_module =
        |module| Some(statements::snake_case(ModulePath::cast(module)?.segments.rsplit('.').next()?));
    let name = match parameter.expr() {
        Expr::Variable(name) => name.trim_start_matches('_').to_owned(),
        Expr::Binary(binary) => {
            let sides = match binary.operator.text() {
                "=" => [binary.right, binary.left],
                "::" | "\\\\" => [binary.left, None],
                _ => return None,
            };
            let variable = sides.into_iter().flatten().find(|side| matches!(side.expr(), Expr::Variable(_)));
            return name_of(variable?);
        }
        Expr::Map(map) => of_module(map.struct_name()?)?,
        Expr::Call(call) => match (call.receiver, call.name?.text()) {
            (Some(module), "t") => of_module(module)?,
            (_, name) => name.to_owned(),
        },
        _ => return None,
    };
    Some(name).filter(|name| !name.is_empty())
}
