//! A variable that is bound and never read.

use syntax::{DiagnosticTag, TextEdit, TextRange};

use super::finding::{Finding, ItemCheck};
use crate::body::{Binding, Body, ReferenceKind, Target, Usage};

syntax::codes! {
    UNUSED_VARIABLE = "unused-variable", Warning, "A variable or a parameter that nothing reads.",
        "a.ex" => "defmodule Oven do\n  def bake(tray, heat), do: heat\nend";
}

pub(super) fn check(check: &mut ItemCheck<'_>) {
    if check.body.bindings.is_empty() {
        return;
    }
    let own = unread(check.body).filter(|binding| !is_seen_by_other_items(check.body, binding));
    check.findings.extend(own.map(|binding| finding(&binding.name, binding.range)));
}

/// The variables of a module's body that the item binds and does not read. Other items may read them.
pub(super) fn left_to_later_items(body: &Body) -> Vec<&Binding> {
    // What a script binds outside all modules is also its result, for whoever evaluates it.
    if body.constructs.module.is_none() || body.scope_at_end.or(body.scope_of_items).is_none() {
        return Vec::new();
    }
    unread(body).filter(|binding| is_seen_by_other_items(body, binding)).collect()
}

fn is_seen_by_other_items(body: &Body, binding: &Binding) -> bool {
    let mut seen = body.bindings_in(body.scope_at_end).chain(body.bindings_in(body.scope_of_items));
    seen.any(|other| other.range == binding.range)
}

fn unread(body: &Body) -> impl Iterator<Item = &Binding> {
    let mut may_be_read = vec![false; body.bindings.len()];
    let mut is_written = vec![false; body.bindings.len()];
    for reference in &body.references {
        match (&reference.kind, &reference.target) {
            (ReferenceKind::Variable(Usage::Write), Target::Binding(id)) => {
                is_written[id.index()] = reference.surroundings.is_certain;
            }
            (_, Target::Binding(id)) => may_be_read[id.index()] = true,
            _ => {}
        }
    }
    for id in &body.constructs.unnamed_reads {
        may_be_read[id.index()] = true;
    }
    // Scopes share their outer ones, so each is followed only as far as one that was followed before.
    let mut is_exposed = vec![false; body.scopes.len()];
    for scope in &body.constructs.exposed_scopes {
        let mut next = Some(*scope);
        while let Some(scope) = next.filter(|scope| !is_exposed[scope.index()]) {
            is_exposed[scope.index()] = true;
            may_be_read[body.scopes[scope.index()].binding.index()] = true;
            next = body.scopes[scope.index()].outer;
        }
    }
    let numbered = body.bindings.iter().enumerate();
    let unread = numbered.filter(move |(index, _)| is_written[*index] && !may_be_read[*index]);
    unread.map(|(_, binding)| binding).filter(|binding| !binding.name.starts_with('_'))
}

pub(super) fn finding(name: &str, range: TextRange) -> Finding {
    let message = format!("the variable `{name}` is unused; if that is meant, write `_{name}`");
    let underscore = TextEdit::insert(range.start(), "_");
    let found = UNUSED_VARIABLE.at(range, message).with_fix(format!("Change to `_{name}`"), vec![underscore]);
    Finding::new(found.tagged(DiagnosticTag::Unused))
}

#[cfg(test)]
mod tests {
    use syntax::DiagnosticTag;

    use super::UNUSED_VARIABLE;
    use crate::checks::testing::{check, check_fix, check_quiet};

    #[test]
    fn every_kind_of_binding_must_be_read() {
        let found =
            check(&UNUSED_VARIABLE, "def f([|a|], _b, c) do\n  [|d|] = c\n  d = 2\n  fn [|e|] -> d end\nend");
        assert_eq!(found[0].tag, Some(DiagnosticTag::Unused));
        check(&UNUSED_VARIABLE, "def f(list), do: for([|x|] <- list, match?({:ok, [|y|]}, list), do: 1)");
        check(&UNUSED_VARIABLE, "def f do\n  :ok\nrescue\n  [|error|] in ArgumentError -> :no\nend");
        check(&UNUSED_VARIABLE, "[|size|] = 1\nweight = 2\n@weight weight\ndef f, do: @weight");
    }

    #[test]
    fn the_items_in_a_comprehension_read_its_variables() {
        check(&UNUSED_VARIABLE, "for {name, [|size|]} <- [a: 1] do\n  def f(unquote(name)), do: 1\nend");
    }

    #[test]
    fn guards_sizes_pins_and_repeats_read_a_variable() {
        check_quiet("def f(a, a, n, <<size, _::binary-size(size)>>, b) when n > 0, do: ^b = 1");
        check_quiet("def f(a, b) do\n  c = 1\n  binding()\nend");
    }

    #[test]
    fn unusual_forms_read_their_variables() {
        check_quiet("def f(time), do: receive(after: (time -> :ok))");
        check_quiet("defmacro m(a, b), do: quote(do: unquote(a) |> unquote(b))");
        check_quiet("def f(a), do: a |> (List.flatten() |> Enum.count())");
        check_quiet("def f(code), do: quote(do: a) = code");
        check_quiet("import ExUnit.Assertions\ndef f, do: assert(abs(a = 1) == a)");
        check_quiet("import Ecto.Query\ndef f(query, last), do: where(query, [{row, last}], row.id > 1)");
        check_quiet("def f(a, b), do: defguard(a, b, 1)\ndef defguard(_, _, _), do: 1");
    }

    #[test]
    fn a_record_is_plain_code() {
        check(
            &UNUSED_VARIABLE,
            "require Record\nRecord.defrecordp(:pot, [:size])\ndef f(pot(size: [|size|]), [|b|]), do: pot()",
        );
    }

    #[test]
    fn a_head_without_a_body_and_a_typespec_bind_nothing() {
        check_quiet(
            "@type t(a) :: list\ndef f(a, b \\\\ 1)\ndef f(_, _), do: 1\ndefdelegate count(list), to: Enum",
        );
    }

    #[test]
    fn a_template_reads_its_assigns_alone() {
        check(
            &UNUSED_VARIABLE,
            "use Phoenix.Component\ndef f(assigns, [|b|]), do: ~H\"<.form :for={row <- @rows} :let={[|f|]}></.form>\"",
        );
    }

    #[test]
    fn a_macro_may_read_what_is_bound_before_it() {
        let setting = "defmacrop setting, do: quote(do: var!(settings))\n";
        check(&UNUSED_VARIABLE, &format!("{setting}def f(settings) do\n  setting()\n  [|later|] = 1\nend"));
    }

    #[test]
    fn a_script_may_bind_for_whoever_evaluates_it() {
        check(&UNUSED_VARIABLE, "--- run.exs\nresult = Enum.map([1], fn [|n|] -> 2 end)");
    }

    #[test]
    fn the_fix_adds_an_underscore() {
        check_fix("Change to `_heat`", "def f(heat), do: 1", "def f(_heat), do: 1");
    }
}
