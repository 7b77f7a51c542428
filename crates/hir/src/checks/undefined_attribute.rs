//! A module attribute that is read and never set.

use syntax::{TextRange, TextSize};

use super::finding::Finding;
use super::fixes::{nearest, offer_name};
use super::summary::Name;

syntax::codes! {
    UNDEFINED_MODULE_ATTRIBUTE = "undefined-module-attribute", Warning, "A module attribute that is read and never set.",
        "a.ex" => "defmodule Retry do\n  @tries 3\n  def plan, do: {@tries, @tires}\nend";
}

/// Whether the compiler gives the attribute a meaning. Docs and typespecs are left out, as no body lists them.
pub(super) fn is_builtin(name: &str) -> bool {
    const RESERVED: &str = "after_compile after_verify before_compile behaviour behavior compile derive dialyzer \
        enforce_keys external_resource fallback_to_any file for nifs on_definition on_load optional_callbacks \
        protocol undefined_impl_description vsn type typep opaque spec callback macrocallback";
    name.starts_with("__") || RESERVED.split(' ').any(|reserved| reserved == name)
}

/// `range` has the `@`.
pub(super) fn finding(name: &str, range: TextRange, names_set: &[Name]) -> Finding {
    let set = names_set.iter().filter_map(|name| match name {
        Name::Attribute(name) => Some(name),
        _ => None,
    });
    let found = UNDEFINED_MODULE_ATTRIBUTE.at(range, format!("the module attribute `@{name}` is never set"));
    let without_mark = TextRange::new(range.end() - TextSize::of(name).min(range.len()), range.end());
    Finding::new(offer_name(found, nearest(name, set), [without_mark]))
}

#[cfg(test)]
mod tests {
    use super::UNDEFINED_MODULE_ATTRIBUTE;
    use crate::checks::testing::{check, check_fix, check_quiet};

    #[test]
    fn it_must_be_set_in_its_own_module() {
        check(&UNDEFINED_MODULE_ATTRIBUTE, "@a 1\ndef f, do: @a\ndefmodule B do\n  def f, do: [|@a|]\nend");
        check_quiet("if true do\n  @a 1\nend\ndef f, do: @a");
        check_quiet("defimpl String.Chars do\n  def to_string(_), do: inspect({@for, @protocol})\nend");
    }

    #[test]
    fn a_call_or_a_use_may_set_it() {
        check_quiet("Module.put_attribute(__MODULE__, :a, 1)\ndef f, do: @a");
        let base = "\n--- lib/b.ex\ndefmodule B do\n  defmacro __using__(_), do: quote(do: @a(1))\nend";
        check(&UNDEFINED_MODULE_ATTRIBUTE, &format!("use B\ndef f, do: {{@a, [|@other|]}}{base}"));
        check_quiet("@a [1, ,]\n\ndef f, do: @a");
    }

    #[test]
    fn the_nearest_attribute_is_offered() {
        check_fix("Change to `tries`", "@tries 1\ndef f, do: @tires", "@tries 1\ndef f, do: @tries");
    }
}
