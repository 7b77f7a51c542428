//! The memos of closed files: which there are, that they go together, and that they are freed.

use elixir_analyzer_ide::{AnalysisHost, FileId, FileKind, Settings, TextEdit};

use crate::files::{Disk, workspace, write};
use crate::fixture::{Fixture, answers};

const NESTED: &str = r#"def f(assigns), do: ~H|<p>{Code.eval_string("g(\"a\\n\")")}</p>|"#;

#[test]
fn each_step_is_a_query_in_open_and_closed_files_at_any_depth() {
    let (mut host, disk) = workspace();
    let closed = write(&mut host, &disk, "a.ex", NESTED);
    let open = host.open_file("b.ex", FileKind::Elixir, NESTED);
    for file in [closed, open] {
        let (_, queries) =
            host.record_queries(|host| (host.analysis().highlight(file), host.analysis().tokens(file)));
        let count = |name: &str| queries.iter().filter(|query| *query == name).count();
        // The template's expression and the code in its string are parsed, and both strings have escapes.
        let steps = ["tokens", "injection_ranges", "parse_nested", "virtual_chars", "escape_diagnostics"];
        assert_eq!(steps.map(count), [1, 1, 2, 1, 2], "{queries:?}");
        assert_eq!(count("parse_file"), usize::from(file == closed));
    }
}

#[test]
fn a_change_on_disk_keeps_the_memos_of_the_other_literals() {
    let (mut host, disk) = workspace();
    let file = write(&mut host, &disk, "a.ex", format!("{NESTED}\n\"a\\n\""));
    host.analysis().diagnostics(file).unwrap();
    write(&mut host, &disk, "a.ex", format!("\"b\\n\"\n{NESTED}"));
    let (_, queries) = host.record_queries(|host| host.analysis().diagnostics(file));
    let of_literals = ["escape_diagnostics", "virtual_chars", "embedded_layer", "injection_ranges"];
    let rerun: Vec<_> = queries.iter().filter(|query| of_literals.contains(&query.as_str())).collect();
    assert_eq!(rerun, ["escape_diagnostics"]);
}

#[test]
fn a_batch_run_skips_the_memos_and_later_files_get_them_again() {
    let (mut host, disk) = workspace();
    let typed = host.open_file("typed.ex", FileKind::Elixir, "");
    let files: Vec<_> = (0..400).map(|n| write(&mut host, &disk, &format!("{n}.ex"), NESTED)).collect();
    let templates_memoized = |host: &mut AnalysisHost, files: &[FileId]| {
        let (_, queries) =
            host.record_queries(|host| files.iter().for_each(|it| drop(host.analysis().diagnostics(*it))));
        queries.iter().filter(|query| *query == "injection_ranges").count()
    };
    assert_eq!(templates_memoized(&mut host, &files[..100]), 32);

    let mut literals_held = Vec::new();
    for file in &files[100..] {
        host.edit_file(typed, &TextEdit::insert(0.into(), " ")).unwrap();
        assert_eq!(templates_memoized(&mut host, &[*file]), 1);
        let usage = host.memory_usage();
        literals_held.push(usage.iter().find(|it| it.query == "StringLiteral").unwrap().entries);
    }
    assert!(literals_held.iter().all(|held| *held <= 3 * 33), "{literals_held:?}");
}

/// Each has a fault in a part that a batch run may leave out of its tree or its layer.
const FAULTS_NEAR_OMISSIONS: [&str; 9] = [
    "# lang=regex\ndef f, do: \"[\"",
    "alias Regex, as: R; def f, do: 1\ndef g, do: R.compile!(\"[\")",
    "@pattern \"[\"\n@spec f :: 1\ndef f, do: Regex.compile!(@pattern)",
    "def f(a \\\\ ~r/[/), do: a",
    "@doc \"\"\"\n    iex> [1\n\"\"\"\ndef f, do: 1",
    "@doc \"    \\x69ex> [1\"\ndef f, do: 1",
    "def f(assigns), do: ~H|<script>a(</script><p>{~r/[/}</p>|",
    "defp used, do: 1\ndefp unused, do: 1\ndef f(assigns), do: ~H|<p>{used()}</p>|",
    "defp used, do: 1\ndefp unused, do: 1\nif true do\n  def f(assigns), do: ~H|<p>{used()}</p>|\nend",
];

#[test]
fn a_batch_run_gives_the_answers_that_an_open_file_gets() {
    for (body, is_semantic) in
        FAULTS_NEAR_OMISSIONS.into_iter().flat_map(|body| [(body, false), (body, true)])
    {
        let (mut host, disk) = workspace();
        let mut settings = Settings::default();
        settings.semantic = is_semantic;
        host.set_settings(settings);
        write(&mut host, &disk, "/app/mix.exs", "defmodule M do\n  def project, do: []\nend");
        let text = format!("defmodule A do\nuse Phoenix.Component\n{body}\nend");
        let file = write(&mut host, &disk, "/app/lib/a.ex", text.clone());
        crowd_out(&mut host, &disk, |host, other| drop(host.analysis().highlight(other)));
        let ask = |host: &AnalysisHost| {
            (host.analysis().diagnostics(file).unwrap(), host.analysis().highlight(file).unwrap())
        };
        let (in_batch, queries) = host.record_queries(|host| ask(host));
        assert!(!queries.iter().any(|query| query == "disk_layer"), "{queries:?}");
        assert!(!is_semantic || !in_batch.0.is_empty(), "{body}");
        host.open_file("/app/lib/a.ex", FileKind::Elixir, text);
        assert_eq!(in_batch, ask(&host), "{body}");
    }
}

/// Makes the host evict whatever it can of other closed files.
fn crowd_out(host: &mut AnalysisHost, disk: &Disk, ask: impl Fn(&AnalysisHost, FileId)) {
    let others: Vec<_> = (0..40).map(|n| write(host, disk, &format!("other{n}.ex"), "1")).collect();
    others.into_iter().for_each(|other| ask(host, other));
    host.trim();
}

#[test]
fn a_text_and_its_layer_never_come_from_two_versions_of_a_file() {
    let (mut host, disk) = workspace();
    let file = write(&mut host, &disk, "a.ex", "def long_name(a), do: ~r/a+/ <> \"b\\n\"");
    host.analysis().highlight(file).unwrap();
    disk.change_unnoticed("a.ex", "\"éé\"");
    // This evicts the text, and leaves the layer.
    crowd_out(&mut host, &disk, |host, other| drop(host.analysis().source(other)));
    let text = host.analysis().source(file).unwrap().text().to_owned();
    let fresh = Fixture::plain("a.ex", &text);
    assert_eq!(answers(&host.analysis(), file), answers(&fresh.analysis(), fresh.file));
}

#[test]
fn a_jump_never_uses_the_offsets_of_an_older_version() {
    let (mut host, disk) = workspace();
    let caller = host.open_file("a.ex", FileKind::Elixir, "B.f()");
    write(&mut host, &disk, "b.ex", "defmodule B do\n  def f, do: 1\nend");
    host.analysis().build_index().unwrap();
    disk.change_unnoticed("b.ex", "# ééééééééééé\ndefmodule B do\n  def f, do: 1\nend");
    let names = |host: &AnalysisHost| -> Vec<String> {
        let targets = host.analysis().definition(caller, 2.into()).unwrap();
        targets.iter().map(|it| host.source(it.file).text()[it.range].to_owned()).collect()
    };
    assert_eq!(names(&host), [""; 0]);
    // The read has noticed the change, and the host catches up at its next chance.
    host.trim();
    assert_eq!(names(&host), ["f"]);
}
