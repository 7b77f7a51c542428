//! SQL that no module's name gives away: that of Ecto's `fragment`, and that of a repo which is a value.

use hir_def::{Env, ModulePath};
use syntax::SyntaxKind::{ARGS, ERROR, KEYWORDS, LIST, UNARY};
use syntax::ast::{Binary, Call};
use syntax::{Diagnostic, Element, HOLE};

use super::Site;
use crate::codes::INVALID_FRAGMENT;
use crate::sinks::{is_repo_query, may_import_queries};

/// The call whose first argument is the literal, unless a value is piped in before it.
fn call_of<'a>(site: &Site<'a, '_>) -> Option<Call<'a>> {
    let [.., outer, call, args] = *site.ancestors else { return None };
    let is_piped_into = || Binary::of(outer, "|>").is_some_and(|pipe| pipe.right == Some(call));
    let call = Call::cast(call).filter(|_| args.kind() == ARGS)?;
    (call.arguments().next() == Some(site.element) && !is_piped_into()).then_some(call)
}

/// The call of `fragment` whose text is the literal. It may still be a function of the user's.
pub(super) fn fragment_of<'a>(site: &Site<'a, '_>) -> Option<Call<'a>> {
    call_of(site).filter(|call| call.local_name() == Some("fragment") && site.literal.is_string())
}

/// Whether the literal is passed as in a migration's `repo().query!(…)`, or in `repo.query(…)` of `Ecto.Multi.run`.
pub(super) fn is_passed_to_repo_value(site: &Site<'_, '_>) -> bool {
    let is_repo = |receiver: Element<'_>| {
        receiver.text() == "repo"
            || Call::cast(receiver).is_some_and(|call| call.local_name() == Some("repo"))
    };
    call_of(site).is_some_and(|call| {
        call.name.is_some_and(|name| is_repo_query(name.text())) && call.receiver.is_some_and(is_repo)
    })
}

/// Whether the literal stands in the arguments of one of Ecto's query macros, and under no pin in them.
pub(super) fn is_in_query(site: &Site<'_, '_>, env: &Env) -> bool {
    let is_pin =
        |it: &&Element<'_>| it.kind() == UNARY && it.code().next().is_some_and(|op| op.text() == "^");
    let unpinned = site.ancestors.iter().rev().take_while(|ancestor| !is_pin(ancestor));
    unpinned.filter_map(|ancestor| Call::cast(*ancestor)).any(|call| is_query_macro(&call, env))
}

fn is_query_macro(call: &Call<'_>, env: &Env) -> bool {
    let Some(name) = call.name.map(Element::text).filter(|name| hir_def::is_query_macro(name)) else {
        return false;
    };
    match call.receiver {
        Some(receiver) => {
            ModulePath::cast(receiver).and_then(|path| env.expand(&path)).is_some_and(|it| it == "Ecto.Query")
        }
        // No function is called as in `from hen in Hen`.
        None if name == "from"
            && call.arguments().next().is_some_and(|it| Binary::of(it, "in").is_some()) =>
        {
            true
        }
        None => may_import_queries(env),
    }
}

/// Ecto's own check of `fragment`, the call whose text is the literal.
pub(super) fn check_placeholders(site: &Site<'_, '_>, fragment: &Call<'_>) -> Option<Diagnostic> {
    let chars = site.literal.chars().filter(|chars| !chars.text().contains(HOLE))?;
    let text = chars.text();
    // Ecto does not read the SQL, so a `?` counts in SQL's strings and comments too.
    let marks = text.match_indices('?').filter(|(at, _)| !text[..*at].ends_with('\\')).count();
    let arguments: Vec<_> = fragment.arguments().skip(1).collect();
    let values = arguments.len() - usize::from(arguments.last().is_some_and(|last| is_columns_option(*last)));
    if marks == values || arguments.iter().any(|argument| argument.kind() == ERROR) {
        return None;
    }
    let plural = |count: usize| if count == 1 { "" } else { "s" };
    let advice =
        if marks > values { "; for a `?` that is a part of the SQL, escape it with a backslash" } else { "" };
    let message = format!(
        "this fragment has {marks} `?`{} and {values} argument{} after it, and Ecto needs one for each{advice}",
        plural(marks),
        plural(values)
    );
    Some(INVALID_FRAGMENT.at(site.element.range(), message))
}

/// Whether the argument is `columns: …` and nothing else, which names a source's columns and fills no `?`.
fn is_columns_option(argument: Element<'_>) -> bool {
    let mut keys = argument.pairs().map(|(key, _)| key.name());
    let is_only_keywords =
        argument.kind() == KEYWORDS || argument.kind() == LIST && argument.expressions().count() == 1;
    is_only_keywords && keys.next().flatten().is_some_and(|key| key == "columns") && keys.next().is_none()
}
