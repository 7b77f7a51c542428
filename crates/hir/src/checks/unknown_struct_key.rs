//! A key that a struct does not have, in a literal, an update or a pattern.

use hir_def::compiled;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::finding::{Finding, ItemCheck};
use super::fixes::{MAX_NAMES_SEARCHED, nearest, offer_name};
use crate::body::constructs::StructLiteral;
use crate::declarations::declarations_of;

syntax::codes! {
    UNKNOWN_STRUCT_KEY = "unknown-struct-key", Error, "A key that the struct does not have.",
        "a.ex" => "defmodule Boat do\n  defstruct [:beam]\n  def new, do: %Boat{baem: 3}\nend";
}

pub(super) fn check(check: &mut ItemCheck<'_>) {
    for literal in check.body.constructs.structs.iter().filter(|literal| !literal.keys.is_empty()) {
        check_literal(check, literal);
    }
}

fn check_literal(check: &mut ItemCheck<'_>, literal: &StructLiteral) -> Option<()> {
    let db = check.db;
    let keys = literal.keys.iter().filter(|(key, _)| key != "__struct__");
    let written: FxHashSet<_> = literal.keys.iter().map(|(key, _)| key).collect();
    let finding = |(key, range): &(SmolStr, _), fields: &mut dyn Iterator<Item = &SmolStr>| {
        let found =
            UNKNOWN_STRUCT_KEY.at(*range, format!("the struct `{}` has no key `:{key}`", literal.module));
        let unwritten = fields.take(MAX_NAMES_SEARCHED).filter(|field| !written.contains(field));
        Finding::new(offer_name(found, nearest(key, unwritten), [*range]))
    };
    if check.resolver.finder.modules_named(&literal.module).is_empty() {
        let module = compiled::module_named(db, check.file, &literal.module)?;
        for key in keys.filter(|(key, _)| module.lacks_struct_key(db, key)) {
            // A `use` that cannot be followed may have made `Task` or `Date` an alias.
            if !check.may_have_unseen_directives() {
                check.findings.push(finding(key, &mut module.interface(db).struct_fields.iter()));
            }
        }
        return Some(());
    }
    let module = check.only_module(&literal.module)?;
    let fields = &declarations_of(db, module)?.own_struct.as_ref().filter(|it| it.is_whole)?.fields;
    if fields.len() > MAX_NAMES_SEARCHED {
        return None;
    }
    for key in keys.filter(|(key, _)| fields.iter().all(|field| field.name != *key)) {
        if literal.module.contains('.') || module.file == check.file || !check.may_have_unseen_directives() {
            let found = finding(key, &mut fields.iter().map(|field| &field.name));
            check.findings.push(found.resting_on(module.file, &key.0));
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::UNKNOWN_STRUCT_KEY;
    use crate::checks::testing::{check, check_fix, check_quiet};

    const BOAT: &str =
        "\n--- lib/boat.ex\ndefmodule Boat do\n  @keys [:beam]\n  defstruct @keys ++ [draught: 1]\nend";

    #[test]
    fn literals_updates_and_patterns_are_checked() {
        check(
            &UNKNOWN_STRUCT_KEY,
            &format!(
                "def f(%Boat{{[|a|]: 1}} = b), do: {{%Boat{{beam: 1, [|b|]: 2}}, %Boat{{b | [|c|]: 3}}}}{BOAT}"
            ),
        );
        check(
            &UNKNOWN_STRUCT_KEY,
            "defmodule In do\n  defexception [:why]\nend\ndef f, do: %In{why: 1, __exception__: true, [|how|]: 2}",
        );
    }

    #[test]
    fn a_struct_with_too_many_fields_is_not_checked() {
        let with_fields = |count: usize, key: &str| {
            let fields: String = (0..count).map(|n| format!(":f{n}, ")).collect();
            format!("defstruct [{fields}]\ndef f, do: %A{{{key}: 1}}")
        };
        check(&UNKNOWN_STRUCT_KEY, &with_fields(super::MAX_NAMES_SEARCHED, "[|other|]"));
        check_quiet(&with_fields(super::MAX_NAMES_SEARCHED + 1, "other"));
    }

    #[test]
    fn a_schema_has_the_keys_that_ecto_adds() {
        let schema =
            "use Ecto.Schema\nschema \"books\" do\n  belongs_to :shelf, Shelf\n  timestamps()\nend\n";
        check(
            &UNKNOWN_STRUCT_KEY,
            &format!("{schema}def f, do: %A{{id: 1, shelf_id: 1, updated_at: 1, [|title|]: 1}}"),
        );
    }

    #[test]
    fn computed_or_broken_keys_may_be_any() {
        check_quiet("defstruct Enum.to_list([:a])\ndef f, do: %A{a: 1}");
        check_quiet("@keys [:a]\nif true, do: @keys([:a, :b])\ndefstruct @keys\ndef f, do: %A{b: 1}");
        check_quiet("def f, do: %B{b: 1}\n--- lib/b.ex\ndefmodule B do\n  defstruct [:a :b]\nend");
    }

    #[test]
    fn the_nearest_key_is_offered() {
        check_fix(
            "Change to `beam`",
            &format!("def f, do: %Boat{{bean: 1}}{BOAT}"),
            "def f, do: %Boat{beam: 1}",
        );
    }
}
