//! The limits on what hover, completion, rename and the typing assists show or look at.

use elixir_analyzer_ide::{FileMoves, SearchControl, Suggestion, SuggestionOptions, TextRange, TextSize};

use crate::fixture::{Fixture, numbered};
use crate::project::Project;

fn hover_in_module(body: &str) -> String {
    let it = Fixture::new("a.ex", &format!("defmodule A do\n{body}\nend"));
    it.analysis().hover(it.file, it.caret()).unwrap().unwrap().markdown
}

/// Only the first file is open.
fn suggestions(marked: &str) -> Vec<Suggestion> {
    let mut project = Project::new(marked);
    let (file, caret) = (project.open(0), project.files[0].2.caret.unwrap());
    project.host.analysis().suggestions(file, caret, SuggestionOptions::default()).unwrap()
}

#[test]
fn a_hover_cuts_a_value_of_many_lines_or_bytes() {
    let of_lines = |count: usize| format!("@a [\n{}]", "1,\n".repeat(count - 2));
    let of_bytes = |count: usize| format!("@a \"{}\"", "x".repeat(count - "@a \"\"".len()));
    for (attribute, is_cut) in
        [(of_lines(30), false), (of_lines(31), true), (of_bytes(2000), false), (of_bytes(2001), true)]
    {
        let shown = hover_in_module(&format!("{attribute}\ndef f, do: @$$a"));
        assert_eq!((shown.contains(&attribute), shown.contains("# …")), (!is_cut, is_cut), "{shown}");
    }
}

#[test]
fn a_doc_is_taken_through_eight_delegates() {
    let has_doc = |count: usize| {
        let delegates: String =
            (0..count).map(|n| format!("defdelegate f{n}(a), to: A, as: :f{}\n", n + 1)).collect();
        hover_in_module(&format!("{delegates}@doc \"Fires.\"\ndef f{count}(a), do: a\ndef g, do: $$f0(1)"))
            .contains("Fires.")
    };
    assert_eq!([has_doc(8), has_doc(9)], [true, false]);
}

#[test]
fn a_signature_of_many_parameters_is_shown_only_once_the_call_has_as_many() {
    let signatures = |parameters: usize, arguments: usize| {
        let (head, call) = (numbered("aN, ", parameters - 1), "1, ".repeat(arguments - 1));
        let it = Fixture::new(
            "a.ex",
            &format!("defmodule A do\n  def f({head}z), do: z\n  def g, do: f({call}$$1)\nend"),
        );
        it.analysis().signature_help(it.file, it.caret()).unwrap().map_or(0, |help| help.signatures.len())
    };
    assert_eq!([signatures(16, 1), signatures(17, 1), signatures(17, 17)], [1, 0, 1]);
}

#[test]
fn a_menu_ends_at_400_suggestions() {
    for (count, shown) in [(399, 399), (400, 400), (401, 400)] {
        let functions = numbered("  def fireN, do: 1\n", count);
        assert_eq!(
            suggestions(&format!("Kiln.fire$$\n--- lib/k.ex\ndefmodule Kiln do\n{functions}end")).len(),
            shown
        );
    }
}

#[test]
fn a_detail_is_cut_after_60_characters() {
    let detail = |value: &str| {
        suggestions(&format!("defmodule A do\n  @zone {value}\n  def f, do: @zon$$\nend"))
            .remove(0)
            .detail
            .unwrap()
    };
    let atom = format!(":{}", "é".repeat(59));
    assert_eq!(detail(&atom), atom);
    assert_eq!(detail(&format!("{atom}é")), format!("{atom}…"));
}

/// Without a use that counts, `fire_a` comes first.
const KILN: &str = "\n--- lib/kiln.ex\ndefmodule Kiln do\n  def fire_a, do: 1\n  def fire_b, do: 1\nend";
const USE: &str = "Kiln.fire_b";

#[test]
fn a_use_counts_as_near_within_4_kib_of_the_caret() {
    // A dependency is not among the files in which the uses of the project are counted.
    let first = |text: String| suggestions(&format!("--- deps/a.ex\n{text}{KILN}")).remove(0).name;
    for (distance, expected) in [(4096, "fire_b"), (4097, "fire_a")] {
        let gap = " ".repeat(distance - USE.len() - "\nKiln.fire".len());
        assert_eq!(first(format!("{USE}{gap}\nKiln.fire$$")), expected);
        let gap = " ".repeat(distance - USE.len() - "\n".len());
        assert_eq!(first(format!("Kiln.fire$$\n{gap}{USE}")), expected);
    }
}

#[test]
fn only_the_first_64_kib_of_a_file_count_for_the_order() {
    for (size, expected) in [(64 << 10, "fire_b"), ((64 << 10) + 1, "fire_a")] {
        let user = " ".repeat(size - USE.len()) + USE;
        assert_eq!(suggestions(&format!("Kiln.fire$${KILN}\n--- lib/user.ex\n{user}"))[0].name, expected);
    }
}

#[test]
fn the_order_comes_from_a_sample_of_a_project_of_more_than_512_files() {
    for (count, counted) in [(512, 512), (513, 257)] {
        let users = numbered(&format!("\n--- lib/userN.ex\n{USE}"), count - 2);
        let mut project = Project::new(&format!("Kiln.fire$${KILN}{users}"));
        let (file, caret) = (project.open(0), project.files[0].2.caret.unwrap());
        let (found, queries) = project
            .host
            .record_queries(|host| host.analysis().suggestions(file, caret, SuggestionOptions::default()));
        assert_eq!(found.unwrap()[0].name, "fire_b");
        assert_eq!(queries.iter().filter(|query| *query == "file_name_counts").count(), counted);
    }
}

#[test]
fn a_new_name_must_fit_in_an_atom() {
    let is_accepted = |marked: &str, name: String| {
        let it = Fixture::new("a.ex", marked);
        let rename =
            it.analysis().rename(it.file, it.caret(), &name, FileMoves::Allowed, &SearchControl::default());
        rename.unwrap().is_ok()
    };
    assert_eq!([255, 256].map(|length| is_accepted("def f($$a), do: a", "é".repeat(length))), [true, false]);
    // The atom of a module starts with `Elixir.`.
    assert_eq!(
        [248, 249].map(|length| is_accepted("defmodule $$A do\nend", "B".repeat(length))),
        [true, false]
    );
}

#[test]
fn a_function_is_found_without_its_arity_if_the_beam_can_have_it() {
    let is_found = |arity: usize| {
        let it = Fixture::plain(
            "a.ex",
            &format!("defmodule A do\n  def f({}z), do: z\nend", numbered("aN, ", arity - 1)),
        );
        it.analysis().references_to("A.f", &SearchControl::default()).unwrap().is_some()
    };
    assert_eq!([is_found(255), is_found(256)], [true, false]);
}

#[test]
fn a_search_finds_the_same_on_one_thread_and_on_two() {
    for files in [63, 64] {
        let callers = numbered("\n--- lib/mN.ex\nA.fire()", files - 1);
        let project = Project::new(&format!("defmodule A do\n  def fire, do: 1\nend{callers}"));
        let found =
            project.host.analysis().references_to("A.fire/0", &SearchControl::default().with_threads(2));
        assert_eq!(found.unwrap().unwrap().len(), files);
    }
}

/// The indentation of the last line, which has none, once the whole text is indented anew.
fn last_indentation(text: &str) -> usize {
    let it = Fixture::plain("a.ex", text);
    let edits = it.analysis().reindent(it.file, TextRange::up_to(TextSize::of(text))).unwrap();
    let last_line = text.rfind('\n').unwrap() + 1;
    edits.iter().find(|edit| usize::from(edit.range.start()) == last_line).map_or(0, |edit| edit.text.len())
}

#[test]
fn no_line_is_indented_by_more_than_512_columns() {
    let inside = |depth: usize| last_indentation(&("[\n".repeat(depth) + "1"));
    assert_eq!([inside(255), inside(256), inside(257)], [510, 512, 512]);
}

#[test]
fn a_closer_looks_for_its_opener_among_sixteen() {
    let lines_up = |open: usize| last_indentation(&format!("{{\n{}}}", "[\n".repeat(open - 1))) == 0;
    assert_eq!([lines_up(16), lines_up(17)], [true, false]);
}

#[test]
fn an_opening_tag_looks_for_its_closer_among_64() {
    let is_completed = |closers: usize| {
        let it = Fixture::new("a.heex", &format!("<div><p>{}</p></$$", "</b>".repeat(closers - 1)));
        let assist = it.analysis().on_key(it.file, it.caret(), '/').unwrap();
        assist.is_some_and(|it| it.edits.iter().any(|edit| edit.text.contains("div")))
    };
    assert_eq!([is_completed(64), is_completed(65)], [true, false]);
}
