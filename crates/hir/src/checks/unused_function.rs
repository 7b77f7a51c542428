//! A private function or macro that no used code calls.

use base_db::{Db, File};
use hir_def::item_tree::MemberId;
use syntax::{DiagnosticTag, TextRange};

use super::finding::Finding;

syntax::codes! {
    UNUSED_FUNCTION = "unused-function", Warning, "A private function or macro that is never called, or only by unused ones.",
        "a.ex" => "defmodule Wheel do\n  defp spin(turns), do: spin(turns - 1)\nend";
}

/// `range` is the name in its first clause.
pub(super) fn finding(db: &dyn Db, file: File, id: MemberId, range: TextRange) -> Finding {
    let member = &hir_def::item_tree(db, file).members[id];
    let kind = if member.kind.is_macro() { "macro" } else { "function" };
    let message = format!("the private {kind} `{}/{}` is unused", member.name, member.arity);
    Finding::new(UNUSED_FUNCTION.at(range, message).tagged(DiagnosticTag::Unused))
}

#[cfg(test)]
mod tests {
    use super::UNUSED_FUNCTION;
    use crate::checks::testing::{check, check_quiet};

    #[test]
    fn only_a_call_from_used_code_counts() {
        check(
            &UNUSED_FUNCTION,
            "def f, do: a()\ndefp a, do: b()\ndefp b, do: 1\ndefp [|c|], do: d()\ndefp [|d|], do: c()",
        );
        check(
            &UNUSED_FUNCTION,
            "@spec a(1) :: 1\ndefp [|a|](1), do: 1\ndefp a(2), do: 2\ndefmacrop [|m|], do: 1",
        );
        check(&UNUSED_FUNCTION, "def f, do: a(1)\ndefp a(_), do: 1\ndefp [|a|](_, _), do: 2");
    }

    #[test]
    fn a_nested_module_has_its_own() {
        check(&UNUSED_FUNCTION, "defp [|a|], do: 1\ndefmodule B do\n  def f, do: a()\n  defp a, do: 1\nend");
    }

    #[test]
    fn the_body_of_a_module_names_functions_by_atoms() {
        check(
            &UNUSED_FUNCTION,
            "use ExUnit.Case\nsetup :a\nsetup ~w(b)a\ndefp a(_), do: 1\ndefp b(_), do: 1\ndefp [|c|](_), do: 1",
        );
        check_quiet("@on_load :init\ndefp init, do: :ok");
    }

    #[test]
    fn a_template_file_may_call_it() {
        let functions = "--- lib/page.ex\ndefmodule Page do\n  defp a, do: b()\n  defp b, do: 1\n  defp [|c|], do: 1\nend";
        check(&UNUSED_FUNCTION, &format!("{functions}\n--- lib/page.html.heex\n<p>{{a()}}</p>"));
    }

    #[test]
    fn a_quote_may_call_it() {
        let base = "\n--- lib/base.ex\ndefmodule Base2 do\n  defmacro __using__(_), do: quote(do: def(run, do: step()))\n  defmacro go, do: quote(do: walk())\n  defmacro any, do: Maker.code()\nend";
        check(
            &UNUSED_FUNCTION,
            &format!(
                "use Base2\ndef f, do: Base2.go()\ndefp step, do: 1\ndefp walk, do: 1\ndefp [|rest|], do: 1{base}"
            ),
        );
        check_quiet(&format!("require Base2\ndef f, do: Base2.any()\ndefp rest, do: 1{base}"));
        check_quiet("for name <- [:a], do: def(f, do: unquote(name)())\ndefp a, do: 1");
    }

    #[test]
    fn a_broken_function_still_uses_what_it_spells() {
        check(&UNUSED_FUNCTION, "def f, do: [a(, ,]\n\ndefp a(_), do: b()\ndefp b, do: 1\ndefp [|c|], do: 1");
    }
}
