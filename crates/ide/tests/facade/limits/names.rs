//! The limits on what is followed to find a name or a language.

use elixir_analyzer_ide::Diagnostic;

use crate::fixture::{Fixture, check_names, numbered};
use crate::project::Project;

/// The files that define the name at the caret of the first file.
fn defining_files(marked: &str) -> Vec<String> {
    let mut project = Project::new(marked);
    let (file, analysis) = (project.open(0), project.host.analysis());
    let found = analysis.definition(file, project.files[0].2.caret.unwrap()).unwrap();
    found.iter().map(|it| analysis.path(it.file).unwrap().display().to_string()).collect()
}

/// The findings of this code in the first file of a project without dependencies.
fn findings(code: &str, text: &str) -> Vec<Diagnostic> {
    let mut project =
        Project::new(&format!("{text}\n--- mix.exs\ndefmodule P do\n  def project, do: []\nend"));
    check_names(&mut project.host);
    let file = project.open(0);
    project.host.analysis().diagnostics(file).unwrap().into_iter().filter(|it| it.code == code).collect()
}

fn injection_count(text: &str) -> usize {
    let it = Fixture::plain("a.ex", text);
    it.analysis().injections(it.file).unwrap().len()
}

const TOOLS: &str = "\n--- lib/tools.ex\ndefmodule Tools do\n  def saw, do: 1\nend";

#[test]
fn sixteen_definitions_of_a_module_are_looked_into() {
    let copies = |count| numbered("\n--- lib/kN.ex\ndefmodule Kiln do\n  def fN, do: 1\nend", count);
    assert_eq!([16, 17].map(|count| defining_files(&format!("$$Kiln{}", copies(count))).len()), [16, 16]);

    let undefined =
        |call: &str, count| findings("undefined-function", &format!("{call}{}", copies(count))).len();
    assert_eq!(undefined("Kiln.other()", 15), 1);
    // In the order of paths, `k9.ex` is the last.
    assert_eq!([undefined("Kiln.f9()", 16), undefined("Kiln.f9()", 17)], [0, 0]);
}

#[test]
fn an_exclusion_that_is_one_too_many_leaves_the_import_in_doubt() {
    for count in [256, 257] {
        let later = numbered("fN: 0, ", count - 1);
        let imports = format!("import Tools, except: [saw: 0]\nimport Tools, except: [{later}]\nimport Shed");
        let shed = "\n--- lib/shed.ex\ndefmodule Shed do\n  def saw, do: 2\nend";
        assert_eq!(defining_files(&format!("{imports}\n$$saw(){TOOLS}{shed}")), ["lib/shed.ex"]);
    }
}

#[test]
fn only_so_many_attributes_are_known_to_hold_modules() {
    let found_among = |count: usize| {
        let others = numbered("  @aN Other\n", count - 1);
        defining_files(&format!(
            "defmodule A do\n{others}  @last Tools\n  def f, do: @last.$$saw()\nend{TOOLS}"
        ))
        .len()
    };
    assert_eq!([found_among(256), found_among(257)], [1, 0]);
}

#[test]
fn an_edited_alias_changes_the_language_among_any_number_of_aliases() {
    for count in [250, 260] {
        let others = numbered("alias Other.MN\n", count);
        let mut it = Fixture::plain("a.ex", &format!("{others}alias Regex, as: R\nR.compile(\"(\")\n"));
        assert_eq!(it.codes().len(), 1);
        it.replace("alias Regex", "alias Other");
        assert_eq!(it.codes(), [""; 0]);
    }
}

#[test]
fn a_name_that_is_too_long_for_an_atom_names_no_module() {
    let found_with = |length: usize| {
        let outer = "A".repeat(length - ".Inner".len());
        defining_files(&format!(
            "{outer}.$$Inner\n--- lib/b.ex\ndefmodule {outer} do\n  defmodule Inner do\n  end\nend"
        ))
        .len()
    };
    assert_eq!([found_with(255), found_with(256)], [1, 0]);
}

#[test]
fn a_module_with_too_many_kinds_of_calls_in_its_body_is_open() {
    const OF_KERNEL: &str = "abs apply binary_part binary_slice binding bit_size byte_size ceil dbg destructure div \
        elem exit floor get_and_update_in get_in hd inspect is_atom is_binary is_bitstring is_boolean is_exception \
        is_float is_function is_integer is_list is_map is_map_key is_nil is_number is_pid is_port is_reference \
        is_struct is_tuple length make_ref map_size max min node pop_in put_elem put_in function_exported? macro_exported? rem round self \
        send spawn spawn_link spawn_monitor struct struct! tap then tl to_charlist to_string trunc tuple_size \
        update_in match? to_timeout";
    let is_reported = |kinds: usize| {
        let calls: String = OF_KERNEL.split(' ').take(kinds).map(|name| format!("  {name}(1)\n")).collect();
        let text = format!("defmodule A do\n{calls}  abs(2)\n  def f, do: missing()\nend");
        findings("undefined-function", &text).iter().any(|it| it.message.contains("missing/0"))
    };
    assert_eq!([is_reported(64), is_reported(65)], [true, false]);
}

#[test]
fn only_the_first_imports_of_a_file_are_reported_as_unused() {
    for count in [64, 65] {
        let imports = numbered("  import MN\n", count);
        let modules = numbered("defmodule MN do\n  def fN, do: 1\nend\n", count);
        let text = format!("defmodule A do\n{imports}end\n--- lib/m.ex\n{modules}");
        assert_eq!(findings("unused-import", &text).len(), 64);
    }
}

#[test]
fn a_macro_brings_only_so_many_directives_and_quotes_to_its_block() {
    let is_found = |earlier_quotes: usize, earlier_directives: usize| {
        let quotes = numbered("quote do\nalias Other.MN\nunquote(block)\nend\n", earlier_quotes);
        let aliases = numbered("alias Other.MN\n", earlier_directives);
        let body = format!("{quotes}quote do\n{aliases}import Tools\nunquote(block)\nend");
        let text = format!(
            "defmodule A do\n  import Shed\n  def f do\n    work do\n      $$saw()\n    end\n  end\nend\n\
             --- lib/shed.ex\ndefmodule Shed do\ndefmacro work(do: block) do\n{body}\nend\nend{TOOLS}"
        );
        assert_eq!(findings("undefined-function", &text), []);
        !defining_files(&text).is_empty()
    };
    assert_eq!([is_found(31, 0), is_found(32, 0)], [true, false]);
    assert_eq!([is_found(0, 31), is_found(0, 32)], [true, false]);
}

#[test]
fn a_query_is_told_by_the_first_names_of_its_binding_list() {
    let is_bound = |count: usize| {
        let others = numbered("aN, ", count - 1);
        !defining_files(&format!("def f(q), do: where(q, [{others}last], $$last.id)")).is_empty()
    };
    assert_eq!([is_bound(64), is_bound(65)], [true, false]);
}

#[test]
fn a_struct_whose_keys_are_joined_from_too_many_lists_is_not_checked() {
    let unknown_keys = |joins: usize| {
        let keys = numbered("[:kN] ++ ", joins);
        findings(
            "unknown-struct-key",
            &format!("defmodule A do\n  defstruct {keys}[:last]\n  def f, do: %A{{last: 1, other: 1}}\nend"),
        )
        .len()
    };
    // Each list and each `++` is a step.
    assert_eq!([unknown_keys(31), unknown_keys(32)], [1, 0]);
}

#[test]
fn five_aliases_are_offered_for_a_missing_module() {
    for (count, offered) in [(4, 4), (5, 5), (6, 5)] {
        let modules = numbered("defmodule ShopN.Till do\n  def open, do: 1\nend\n", count);
        let text = format!("defmodule A do\n  def f, do: Till.open()\nend\n--- lib/m.ex\n{modules}");
        assert_eq!(findings("undefined-module", &text)[0].fixes.len(), offered);
    }
}

#[test]
fn a_short_name_may_have_one_slip_and_a_longer_one_two() {
    for (written, meant, is_offered) in [
        ("abcx", "abcd", true),
        ("abxy", "abcd", false),
        ("abcxy", "abcde", true),
        ("abcxyz", "abcdef", false),
    ] {
        let found =
            findings("undefined-variable", &format!("defmodule A do\n  def f({meant}), do: {written}\nend"));
        assert_eq!(found[0].message.contains("did you mean"), is_offered, "{written}");
    }
}

#[test]
fn only_the_first_directives_of_a_function_decide_a_language() {
    let injections_with = |count: usize| {
        let others = numbered("  alias Other.MN\n", count - 1);
        injection_count(&format!("def f do\n{others}  import Kernel, except: [sigil_r: 2]\n  ~r/a/\nend"))
    };
    assert_eq!([injections_with(64), injections_with(65)], [0, 1]);
}

#[test]
fn a_regex_with_too_long_a_string_of_options_is_not_checked() {
    for (letters, faults) in [(16, 1), (17, 0)] {
        let text = format!("Regex.compile(\"(\", \"{}\")", "i".repeat(letters));
        assert_eq!((injection_count(&text), Fixture::plain("a.ex", &text).codes().len()), (1, faults));
    }
}

#[test]
fn the_id_of_a_language_may_have_two_slips_if_most_of_it_is_right() {
    for (id, is_offered) in [("strftiXX", true), ("strftXXX", false), ("jsoX", true), ("jsXX", false)] {
        let it = Fixture::plain("a.ex", &format!("# lang={id}\n\"a\""));
        assert_eq!(!it.analysis().diagnostics(it.file).unwrap()[0].fixes.is_empty(), is_offered, "{id}");
    }
}

#[test]
fn a_word_of_two_letters_is_no_misspelling() {
    // The dictionary corrects both.
    assert_eq!(["# fo", "# teh"].map(|text| Fixture::plain("a.ex", text).codes().len()), [0, 1]);
}
