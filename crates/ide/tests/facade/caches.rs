//! Both sides of the sizes at which a cache or a shortcut starts or ends. The answers must be the same on both.

use elixir_analyzer_ide::{
    AnalysisHost, CompiledFile, FileId, FileKind, SuggestionOptions, TextEdit, TextSize,
};

use crate::files::{Disk, workspace, write};
use crate::fixture::{Fixture, answers, check_names, numbered};
use crate::project::Project;

/// The queries that the diagnostics run, once the answers are known to be those of a fresh host.
#[track_caller]
fn queries_of_diagnostics(it: &mut Fixture, name: &str) -> Vec<String> {
    let file = it.file;
    let (_, queries) = it.host.record_queries(|host| host.analysis().diagnostics(file));
    let fresh = Fixture::in_project(name, &it.text());
    assert_eq!(answers(&it.analysis(), file), answers(&fresh.analysis(), fresh.file));
    queries
}

fn runs(queries: &[String], name: &str) -> usize {
    queries.iter().filter(|query| *query == name).count()
}

#[test]
fn a_template_is_kept_beside_the_database_from_2_kib_on() {
    for (size, has_memo) in [(2047, true), (2048, false)] {
        let mut it = Fixture::plain("a.heex", &format!("{:size$}", "<p>{1 + 2}</p>"));
        assert_eq!(it.codes(), [""; 0]);
        it.replace("2", " ");
        let file = it.file;
        let (_, queries) = it.host.record_queries(|host| host.analysis().diagnostics(file));
        assert_eq!(queries.contains(&"parse_nested".to_owned()), has_memo, "{queries:?}");
        assert_eq!(it.codes(), ["missing-expression"]);
    }
}

#[test]
fn a_long_statement_gets_a_new_baseline_once_the_edits_are_far_apart() {
    let baselines_checked = |row: usize| {
        let rows = numbered("      {:rowN, a},\n", 200);
        let mut it = Fixture::in_project(
            "a.ex",
            &format!("defmodule A do\n  def f(a) do\n    [\n{rows}      b\n    ]\n  end\nend\n"),
        );
        it.replace(":row100,", ":first,");
        assert_eq!(it.codes(), ["undefined-variable"]);
        it.replace(&format!(":row{row},"), ":second,");
        runs(&queries_of_diagnostics(&mut it, "a.ex"), "checked_baseline")
    };
    assert_eq!([baselines_checked(107), baselines_checked(108)], [0, 1]);
}

/// How many pieces of a template are checked by themselves. Its one finding must not depend on that.
#[track_caller]
fn pieces_checked(markup: &str) -> usize {
    let mut it = Fixture::in_project("a.html.heex", &format!("{markup}<% if @open do %>a<% end %>\n"));
    let queries = queries_of_diagnostics(&mut it, "a.html.heex");
    assert_eq!(it.codes(), ["dropped-output"]);
    runs(&queries, "omission")
}

/// An element of this many bytes, which cannot be cut into pieces.
fn script(size: usize) -> String {
    format!("<script>{}</script>", " ".repeat(size - "<script></script>".len()))
}

#[test]
fn a_template_is_checked_by_pieces_only_if_it_has_four() {
    assert_eq!([2, 3].map(|count| pieces_checked(&script(1500).repeat(count))), [0, 4]);
}

#[test]
fn a_piece_of_more_than_4_kib_is_not_checked_by_itself() {
    let after_others = |size: usize| pieces_checked(&(script(1500).repeat(4) + &script(size)));
    assert_eq!([after_others(4096), after_others(4097)], [6, 5]);
}

#[test]
fn a_template_is_checked_whole_unless_half_of_it_can_be_left_out() {
    for (kept, whole_checks) in [(5500, 0), (6500, 1)] {
        let text = script(1500).repeat(4) + &script(kept) + "<% if @open do %>a<% end %>";
        let mut it = Fixture::in_project("a.html.heex", &text);
        assert_eq!(runs(&queries_of_diagnostics(&mut it, "a.html.heex"), "template_body"), whole_checks);
        assert_eq!(it.codes(), ["dropped-output"]);
    }
}

#[test]
fn a_long_template_is_parsed_whole_once_half_of_it_is_new() {
    for (replaced, is_parsed_whole) in [(190, false), (210, true)] {
        let (old_row, new_row) = ("<p>{@older}</p>\n", "<b>{@newer}</b>\n");
        let mut it = Fixture::in_project("a.heex", &(old_row.repeat(400) + "{1 +}"));
        it.codes();
        it.replace(&old_row.repeat(replaced), &new_row.repeat(replaced));
        let before = it.host.bytes_reparsed();
        queries_of_diagnostics(&mut it, "a.heex");
        assert_eq!(it.host.bytes_reparsed() - before >= it.text().len() as u64, is_parsed_whole);
        assert_eq!(it.codes(), ["missing-expression"]);
    }
}

#[test]
fn calls_into_more_files_than_a_finder_keeps_at_hand_find_their_own_modules() {
    for count in [2, 32, 33, 70] {
        let calls = numbered("    MN.fN()\n", count).repeat(2);
        let modules = numbered("--- lib/mN.ex\ndefmodule MN do\n  def fN, do: 1\nend\n", count);
        let mut project = Project::new(&format!(
            "defmodule A do\n  def f do\n{calls}    M0.f1()\n  end\nend\n{modules}--- mix.exs\n[]"
        ));
        check_names(&mut project.host);
        let file = project.open(0);
        let found = project.host.analysis().diagnostics(file).unwrap();
        let lines: Vec<_> =
            found.iter().map(|it| project.host.source(file).line_at(it.range.start())).collect();
        assert_eq!(lines, [2 + 2 * count as u32]);
    }
}

#[test]
fn literals_that_differ_only_past_what_is_hashed_are_told_apart() {
    for start in [String::new(), "a".repeat(300), "#{1}a".repeat(10)] {
        let mut it = Fixture::plain("a.ex", &format!("[\"{start}\\x41\", \"{start}\\xZ1\"]"));
        assert_eq!(it.codes().len(), 1);
        it.replace("xZ1", "x42");
        assert_eq!(it.codes(), [""; 0]);
    }
}

/// Asks about as many files as `query` keeps, and about one more. Only then must it run again for the first file, and
/// the answer must stay the same. `add` makes the file of a number, and `ask` must run the query once for it.
#[track_caller]
fn check_kept<T: PartialEq + std::fmt::Debug>(
    query: &str,
    kept: usize,
    add: impl Fn(&mut AnalysisHost, &Disk, usize) -> FileId,
    ask: impl Fn(&AnalysisHost, FileId) -> T,
) {
    for (count, reruns) in [(kept, 0), (kept + 1, 1)] {
        let (mut host, disk) = workspace();
        let files: Vec<_> = (0..count).map(|n| add(&mut host, &disk, n)).collect();
        let first_answers: Vec<_> = files.iter().map(|file| ask(&host, *file)).collect();
        host.trim();
        let (again, queries) = host.record_queries(|host| ask(host, files[0]));
        assert_eq!(again, first_answers[0]);
        assert_eq!(runs(&queries, query), reruns, "{query} with {count} files: {queries:?}");
    }
}

fn module(n: usize) -> String {
    format!("defmodule M{n} do\n  def f(a), do: f(a)\nend\n")
}

#[test]
fn sixteen_closed_files_keep_their_memos() {
    let add = |host: &mut AnalysisHost, disk: &_, n| write(host, disk, &format!("{n}.ex"), module(n));
    check_kept("disk_source", 16, add, |host, file| host.source(file).text().to_owned());
    check_kept("tokens", 16, add, |host, file| host.analysis().tokens(file).unwrap());
    check_kept("parse_file", 16, add, |host, file| host.analysis().syntax_tree(file).unwrap());
    check_kept("disk_layer", 16, add, |host, file| host.analysis().injections(file).unwrap());
}

#[test]
fn open_templates_keep_their_memos_up_to_a_bound() {
    let add = |host: &mut AnalysisHost, _: &_, n| {
        host.open_file(format!("{n}.heex"), FileKind::Heex, "<p :for={a <- @all}>{a}</p>")
    };
    check_kept("template_layer", 64, add, |host, file| host.analysis().highlight(file).unwrap());
    check_kept("template_body", 64, add, |host, file| {
        host.analysis().related_ranges(file, 9.into()).unwrap()
    });
}

#[test]
fn open_files_keep_their_scopes_and_positions_up_to_a_bound() {
    let add =
        |host: &mut AnalysisHost, _: &_, n| host.open_file(format!("{n}.ex"), FileKind::Elixir, module(n));
    let call =
        |host: &AnalysisHost, file| TextSize::new(host.source(file).text().rfind("f(").unwrap() as u32);
    let definition = |host: &AnalysisHost, file| host.analysis().definition(file, call(host, file)).unwrap();
    check_kept("open_source_map", 16, add, definition);
    check_kept("file_scopes", 512, add, |host, file| {
        host.analysis().signature_help(file, call(host, file) + TextSize::of("f(")).unwrap()
    });
    let mut options = SuggestionOptions::default();
    options.avoids_index = true;
    check_kept("scopes_without_index", 64, add, |host, file| {
        host.analysis().suggestions(file, call(host, file) + TextSize::of("f"), options).unwrap()
    });
}

#[test]
fn the_symbols_of_256_open_files_are_kept() {
    for (count, reruns) in [(256, 0), (257, 1)] {
        let mut host = AnalysisHost::new();
        (0..count).for_each(|n| _ = host.open_file(format!("{n}.ex"), FileKind::Elixir, module(n)));
        let search = |host: &mut AnalysisHost| host.analysis().search_symbols("f", 1000).unwrap().len();
        assert_eq!(search(&mut host), count);
        host.trim();
        let (found, queries) = host.record_queries(search);
        assert_eq!((found, runs(&queries, "open_symbols")), (count, reruns));
    }
}

#[test]
fn a_run_keeps_the_diagnostics_of_sixteen_files() {
    for (count, reruns) in [(16, 0), (17, 1)] {
        let (mut host, disk) = workspace();
        let files: Vec<_> =
            (0..32 + count).map(|n| write(&mut host, &disk, &format!("{n}.ex"), "1 +")).collect();
        // The first 32 files get memos of their layers, and the others are taken for a batch run.
        files.iter().for_each(|file| drop(host.analysis().diagnostics(*file)));
        host.trim();
        files[..32].iter().for_each(|file| drop(host.analysis().highlight(*file)));
        let (found, queries) = host.record_queries(|host| host.analysis().diagnostics(files[32]).unwrap());
        assert_eq!((found[0].code, runs(&queries, "disk_diagnostics")), ("missing-expression", reruns));
    }
}

#[test]
fn more_long_statements_than_have_their_baselines_kept_can_be_edited_by_turns() {
    for (count, reruns) in [(16, 0), (17, 1)] {
        let rows = numbered(&format!("      {{:{}N, a}},\n", "x".repeat(40)), 40);
        let functions =
            numbered(&format!("  def fN(a) do\n    [\n      :keyN_,\n{rows}      b\n    ]\n  end\n"), count);
        let mut it = Fixture::in_project("a.ex", &format!("defmodule A do\n{functions}end\n"));
        (0..count).for_each(|n| it.replace(&format!(":key{n}_"), &format!(":key{n}_a")));
        assert_eq!(it.codes(), vec!["undefined-variable"; count]);
        it.replace(":key0_a", ":key0_ab");
        assert_eq!(runs(&queries_of_diagnostics(&mut it, "a.ex"), "checked_baseline"), reruns);
    }
}

#[test]
fn findings_outlast_the_memos_that_they_came_from() {
    let unit = "--- lib/mN.ex\ndefmodule MN do\n  use Phoenix.Component\n  embed_templates \"mN/*\"\n  \
                defmacro m, do: quote(do: quoted())\n  def f, do: m()\n  defp quoted, do: 1\n  defp shown, do: 1\n  \
                defp idle, do: 1\nend\n--- lib/mN/page.html.heex\n<p><% if shown() do %>a<% end %></p>\n";
    for count in [64, 65] {
        let mut project = Project::new(&(numbered(unit, count) + "--- mix.exs\n[]"));
        check_names(&mut project.host);
        let files: Vec<_> = (0..2 * count).map(|index| project.open(index)).collect();
        let check_all = |host: &mut AnalysisHost| {
            let found = files.iter().flat_map(|file| host.analysis().diagnostics(*file).unwrap());
            assert_eq!(
                Vec::from_iter(found.map(|it| it.code)),
                ["unused-function", "dropped-output"].repeat(count)
            );
        };
        let ((), queries) = project.host.record_queries(check_all);
        for query in ["template_findings", "template_words", "quoted_words"] {
            assert!(runs(&queries, query) >= count, "{query}");
        }
        project.host.trim();
        let ((), queries) = project.host.record_queries(check_all);
        assert_eq!(runs(&queries, "template_findings"), count - 64);
    }
}

#[test]
fn the_damage_of_64_files_is_kept() {
    for (count, reruns) in [(64, 0), (65, 1)] {
        let calls = numbered("MN.broken(1, 2), MN.missing(), ", count);
        let modules =
            numbered("--- lib/mN.ex\ndefmodule MN do\n  def broken(a, do: 1\n  def f, do: 1\nend\n", count);
        let mut project = Project::new(&format!("[{calls}]\n{modules}--- mix.exs\n[]"));
        check_names(&mut project.host);
        let file = project.open(0);
        let findings = |host: &mut AnalysisHost| host.analysis().diagnostics(file).unwrap().len();
        assert_eq!(findings(&mut project.host), count);
        project.host.edit_file(file, &TextEdit::insert(1.into(), "1, ")).unwrap();
        let (found, queries) = project.host.record_queries(findings);
        assert_eq!((found, runs(&queries, "damage")), (count, reruns));
    }
}

/// salsa looks at all that a memo depends on when typing moves to another function, and stores a few bytes for each.
#[test]
fn a_missing_module_does_not_depend_on_each_compiled_file() {
    let bytes_of_findings = |compiled_files: usize| {
        let mut project = Project::new(
            "defmodule A do\n  def f, do: Kiln1x.fire()\nend\n--- mix.exs\ndefmodule P do\n  def project, do: []\nend",
        );
        check_names(&mut project.host);
        let listing = |number| CompiledFile::installed(format!("/ebin/Elixir.Kiln{number}.beam").into(), 0);
        project.host.set_compiled_files((0..compiled_files).map(listing).collect());
        let file = project.open(0);
        let found = project.host.analysis().diagnostics(file).unwrap();
        assert_eq!(found[0].message, "the module `Kiln1x` does not exist; did you mean `Kiln1`?");
        project.host.memory_usage().iter().find(|it| it.query == "item_report").unwrap().bytes
    };
    assert_eq!(bytes_of_findings(2), bytes_of_findings(1000));
}
