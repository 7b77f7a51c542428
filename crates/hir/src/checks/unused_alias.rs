//! An alias that no name in its scope starts with.

use super::finding::Finding;
use super::fixes::unused_directive;
use crate::body::constructs::WrittenDirective;

syntax::codes! {
    UNUSED_ALIAS = "unused-alias", Warning, "An alias that nothing uses.",
        "a.ex" => "defmodule Visit do\n  alias Shop.Cart\nend";
}

pub(super) fn finding(short_name: &str, written: WrittenDirective) -> Finding {
    let message = format!("the alias `{short_name}` is unused");
    unused_directive(&UNUSED_ALIAS, message, format!("Remove the alias `{short_name}`"), written)
}

#[cfg(test)]
mod tests {
    use super::UNUSED_ALIAS;
    use crate::checks::testing::{check, check_fix, check_quiet};

    #[test]
    fn comments_docs_and_strings_use_no_alias() {
        check(
            &UNUSED_ALIAS,
            "[|alias Shop.Cart|]\n# Cart\n@doc \"\"\"\n    iex> Cart.new()\n\"\"\"\ndef f, do: \"Cart\"",
        );
        check(
            &UNUSED_ALIAS,
            "alias Shop.{[|Cart|], Till}\n[|alias Shop.Rack, as: Shelf|]\ndef f, do: {Till, Other.Cart, Rack}",
        );
    }

    #[test]
    fn it_must_be_used_in_its_own_scope() {
        check(
            &UNUSED_ALIAS,
            "def f do\n  [|alias Shop.Cart|]\nend\n\ndef g do\n  alias Shop.Cart\n  Cart\nend",
        );
        check(
            &UNUSED_ALIAS,
            "defmodule A do\n  [|alias Shop.Cart|]\nend\n\ndefmodule B do\n  alias Shop.Cart\n  def f, do: Cart\nend",
        );
        check_quiet("alias Shop.Cart\ndefmodule B do\n  def f, do: Cart\nend");
    }

    #[test]
    fn specs_quotes_other_aliases_and_templates_use_it() {
        check_quiet(
            "alias S.{A, B, C}\nalias C.D\n@type t :: A.t() | D.t()\ndefmacro m, do: quote(do: B.f())",
        );
        check_quiet(
            "--- lib/page.ex\ndefmodule Page do\n  alias Shop.Ui\nend\n--- lib/page.html.heex\n<p>{Ui}</p>",
        );
        check_quiet(
            "alias Shop.Cart\ndefmacrop code(text), do: Code.string_to_quoted!(text)\ndef f, do: code(\"Cart\")",
        );
        check_quiet("alias Shop.Cart, warn: false");
        check_quiet("use ExUnit.Case\nalias Shop.Cart\ndoctest Enum");
        check_quiet("alias Shop.Cart\ndef f, do: [Cart., ,]");
    }

    #[test]
    fn the_fix_removes_its_line_or_its_place_in_a_group() {
        let title = "Remove the alias `Cart`";
        check_fix(title, "  alias Shop.Cart\n\n  def f, do: 1", "  def f, do: 1");
        check_fix(title, "  alias Shop.Cart # later\n  def f, do: 1", "  # later\n  def f, do: 1");
        check_fix(title, "alias S.{Cart, Till}\ndef f, do: Till", "alias S.{Till}\ndef f, do: Till");
        check_fix(title, "alias S.{Till, Cart}\ndef f, do: Till", "alias S.{Till}\ndef f, do: Till");
    }
}
