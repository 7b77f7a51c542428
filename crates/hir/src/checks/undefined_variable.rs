//! A variable that is read where no binding reaches.

use base_db::File;
use hir_def::Resolution;
use syntax::{Diagnostic, TextRange};

use super::finding::{Finding, ItemCheck};
use super::fixes::{MAX_NAMES_SEARCHED, nearest, offer_name};
use super::summary::Name;
use crate::body::{ReferenceKind, Target};

syntax::codes! {
    UNDEFINED_VARIABLE = "undefined-variable", Error, "A variable that no binding reaches.",
        "a.ex" => "defmodule Till do\n  def close(takings), do: {takings, takigns}\nend";
}

pub(super) fn check(check: &mut ItemCheck<'_>) {
    for reference in &check.body.references {
        if let (ReferenceKind::Variable(_), Target::Resolved(Resolution::Missing)) =
            (&reference.kind, &reference.target)
        {
            let visible = check.body.bindings_in(reference.surroundings.variables).map(|it| it.name.as_str());
            check.findings.push(Finding::new(diagnostic(&reference.name, reference.range, visible)));
        }
    }
}

/// A variable of a module's body, which an earlier item would have to bind.
pub(super) fn in_module_body(file: File, name: &str, range: TextRange, names_set: &[Name]) -> Finding {
    let bound = names_set.iter().filter_map(|name| match name {
        Name::Variable(name) => Some(name.as_str()),
        _ => None,
    });
    Finding::new(diagnostic(name, range, bound)).resting_on(file, name)
}

fn diagnostic<'n>(name: &str, range: TextRange, visible: impl Iterator<Item = &'n str>) -> Diagnostic {
    let found = UNDEFINED_VARIABLE.at(range, format!("undefined variable `{name}`"));
    offer_name(
        found,
        nearest(name, visible.take(MAX_NAMES_SEARCHED).filter(|it| !it.starts_with('_'))),
        [range],
    )
}

#[cfg(test)]
mod tests {
    use super::UNDEFINED_VARIABLE;
    use crate::checks::testing::{check, check_fix, check_quiet};

    #[test]
    fn a_binding_ends_with_its_block() {
        check(&UNDEFINED_VARIABLE, "def f(hot?) do\n  if hot?, do: (heat = 1; heat)\n  [|heat|]\nend");
        check(&UNDEFINED_VARIABLE, "def f(%{^[|key|] => value}), do: \"#{value} #{[|other|]}\"");
    }

    #[test]
    fn a_module_body_sees_what_its_earlier_statements_bind() {
        check(&UNDEFINED_VARIABLE, "sizes = [1]\nfor size <- sizes, do: {size, [|weights|]}");
    }

    #[test]
    fn a_function_of_a_missing_module_binds_nothing_unless_it_is_required() {
        check(&UNDEFINED_VARIABLE, "def f, do: {Req.get([|url|]), [|body|]}");
        check_quiet("require Req\ndef f, do: {Req.get(url), body}");
    }

    #[test]
    fn macros_quotes_and_fragments_may_bind_anything() {
        check_quiet(
            "defmacrop timed(block), do: quote(do: (var!(start) = 1; unquote(block)))\ndef f, do: timed(start)",
        );
        check_quiet("defmacro m, do: quote(do: nowhere)");
        check_quiet("code = quote(do: var!(a) = 1)\ndef f, do: (unquote(code); a)");
        check_quiet("def f(x), do: <<x::binary(), x::integer()-size(8), x::own_type>>");
    }

    #[test]
    fn a_query_has_its_own_variables_but_pins_those_outside() {
        let query = "import Ecto.Query\ndef f(id), do: from(b in \"books\", where: b.id in [^id, ^[|other|]], select: count(b))";
        check(&UNDEFINED_VARIABLE, query);
    }

    #[test]
    fn the_nearest_variable_is_offered() {
        check_fix(
            "Change to `total`",
            "def f(total), do: {total, totla}",
            "def f(total), do: {total, total}",
        );
    }
}
