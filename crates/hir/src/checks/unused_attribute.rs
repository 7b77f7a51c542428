//! A module attribute that is set and never read.

use syntax::{DiagnosticTag, TextRange};

use super::finding::Finding;
use super::undefined_attribute::is_builtin;

syntax::codes! {
    UNUSED_MODULE_ATTRIBUTE = "unused-module-attribute", Warning, "A module attribute that is set and never read.",
        "a.ex" => "defmodule Retry do\n  @pause 100\nend";
}

/// Whether the compiler reads the attribute, or the macros of Phoenix's tests and routes do.
pub(super) fn is_read_by_others(name: &str) -> bool {
    is_builtin(name) || matches!(name, "endpoint" | "router")
}

pub(super) fn finding(name: &str, range: TextRange) -> Finding {
    let message = format!("the module attribute `@{name}` is set but never read");
    Finding::new(UNUSED_MODULE_ATTRIBUTE.at(range, message).tagged(DiagnosticTag::Unused))
}

#[cfg(test)]
mod tests {
    use super::UNUSED_MODULE_ATTRIBUTE;
    use crate::checks::testing::{check, check_quiet};

    #[test]
    fn it_must_be_read_in_its_own_module() {
        check(
            &UNUSED_MODULE_ATTRIBUTE,
            "[|@a|] 1\n@b 2\ndef f, do: @b\ndefmodule B do\n  @a 1\n  def f, do: @a\nend",
        );
        check(
            &UNUSED_MODULE_ATTRIBUTE,
            "use Phoenix.Component\n[|@name|] 1\ndef f(assigns), do: ~H\"{@name}\"",
        );
    }

    #[test]
    fn the_compiler_and_well_known_libraries_read_their_own() {
        check_quiet("@enforce_keys [:a]\n@derive Inspect\n@vsn 1\ndefstruct [:a]");
        check(
            &UNUSED_MODULE_ATTRIBUTE,
            "use Ecto.Schema\n@primary_key false\n[|@tag|] :slow\nembedded_schema do\nend",
        );
        check(&UNUSED_MODULE_ATTRIBUTE, "use ExUnit.Case\n[|@primary_key|] false\n@tag :slow");
    }

    #[test]
    fn an_atom_may_name_it_but_not_that_of_a_field() {
        check_quiet("use Ecto.Schema\n@size 1\nIO.inspect(:size)");
        check(
            &UNUSED_MODULE_ATTRIBUTE,
            "use Ecto.Schema\n[|@size|] 1\nembedded_schema do\n  field :size\nend",
        );
    }

    #[test]
    fn code_that_is_given_the_module_may_read_it() {
        check_quiet("@a 1\nIO.inspect(Module.get_attribute(__MODULE__, :a))");
        check_quiet("@a 1\nfor name <- ~w(x), do: Module.get_attribute(__MODULE__, String.to_atom(name))");
        check_quiet("@a 1\n@after_compile __MODULE__");
        check_quiet("@a 1\ndefmacrop m, do: quote(do: @a)\ndef f, do: m()");
    }
}
