//! Which queries an edit runs.

use elixir_analyzer_ide::FileKind;

use crate::fixture::Fixture;

const MODULE: &str = r#"defmodule Kiln do
  def heat(t) do
    log("one\n", "two\n")
    t + 1
  end

  def cool, do: {"three\n", ~r/c+/}

  def render(assigns) do
    ~H"<p>{@first}</p>"
  end
end
"#;

/// The queries that run again after `old` becomes `new`, sorted.
fn rerun(old: &str, new: &str) -> Vec<String> {
    let mut it = Fixture::plain("a.ex", MODULE);
    let file = it.file;
    it.codes();
    it.replace(old, new);
    let ((), mut queries) = it
        .host
        .record_queries(|host| drop((host.analysis().diagnostics(file), host.analysis().highlight(file))));
    queries.sort();
    queries
}

/// The function, its module and the file.
const PATH: [&str; 3] = ["item_layer"; 3];

#[test]
fn an_edit_in_a_function_recomputes_that_function_and_what_holds_it() {
    assert_eq!(rerun("t + 1", "t + 12"), PATH);
}

#[test]
fn so_does_an_edit_that_breaks_it() {
    assert_eq!(rerun("t + 1", "t + f([1"), PATH);
}

#[test]
fn editing_a_string_recomputes_that_string_alone() {
    assert_eq!(rerun("two", "twice"), [&["escape_diagnostics"], &PATH[..], &["virtual_chars"]].concat());
}

#[test]
fn moving_a_string_recomputes_nothing_of_it() {
    assert_eq!(rerun("    log(", "    # A note.\n    log("), PATH);
}

#[test]
fn typing_in_a_template_recomputes_that_template_alone() {
    let template = ["embedded_layer", "injection_ranges"];
    assert_eq!(rerun("@first", "@firsts"), [&template, &PATH[..], &["parse_nested"]].concat());
}

#[test]
fn a_new_function_leaves_the_literals_of_the_others_alone() {
    let queries = rerun("  def cool", "  def vent, do: 1\n\n  def cool");
    assert!(queries.iter().filter(|query| *query == "item_layer").count() <= 5, "{queries:?}");
    assert!(
        !queries.iter().any(|query| query == "virtual_chars" || query == "embedded_layer"),
        "{queries:?}"
    );
}

#[test]
fn an_edit_that_changes_nothing_runs_nothing() {
    assert_eq!(rerun("t + 1", "t + 1"), [""; 0]);
}

#[test]
fn a_string_in_a_template_has_memos_of_its_own() {
    let mut it = Fixture::plain("a.heex", r#"<p>{f("one\n", "two\n")}</p><p>{g("three\n")}</p>"#);
    let file = it.file;
    it.codes();
    it.replace("two", "twice");
    let (_, mut queries) = it.host.record_queries(|host| host.analysis().diagnostics(file));
    queries.sort();
    assert_eq!(
        queries,
        ["escape_diagnostics", "injection_ranges", "parse_nested", "template_layer", "virtual_chars"]
    );
}

#[test]
fn the_body_of_a_function_is_built_once_and_outlives_edits_of_the_others() {
    let mut it = Fixture::plain("a.ex", MODULE);
    let bodies_built = |it: &mut Fixture| {
        let (file, caret) = (it.file, it.text().find("t + 1").unwrap() as u32);
        let (targets, queries) =
            it.host.record_queries(|host| host.analysis().definition(file, caret.into()));
        assert_eq!(targets.unwrap().len(), 1);
        queries.iter().filter(|query| *query == "item_body").count()
    };
    assert_eq!([bodies_built(&mut it), bodies_built(&mut it)], [1, 0]);
    it.replace("three", "four");
    assert_eq!(bodies_built(&mut it), 0);
    it.replace("log(", "print(");
    assert_eq!(bodies_built(&mut it), 1);
}

#[test]
fn typing_in_a_macro_leaves_the_other_functions_alone() {
    let text = "defmodule A do\n  defp helper(a) do\n    log(a)\n    quote(do: 1)\n  end\n\n  def f(a), do: helper(a)\nend\n";
    let mut it = Fixture::checked("lib/a.ex", text);
    it.codes();
    it.replace("log(", "print(");
    let file = it.file;
    let (_, queries) = it.host.record_queries(|host| host.analysis().diagnostics(file));
    assert!(queries.iter().any(|query| query == "item_body"), "{queries:?}");
    assert!(!queries.iter().any(|query| query == "file_scopes"), "{queries:?}");
}

#[test]
fn a_use_follows_each_edit_of_its_quote() {
    let modules = "defmodule One do\n  def f, do: 1\nend\ndefmodule Two do\n  def f, do: 2\nend\n";
    let using = "defmodule U do\n  defmacro __using__(_) do\n    quote(do: import One)\n  end\nend\n";
    let user = "defmodule B do\n  use U\n  def g, do: f()\nend\n";
    let mut it = Fixture::plain("u.ex", using);
    it.host.open_file("modules.ex", FileKind::Elixir, modules);
    let file = it.host.open_file("b.ex", FileKind::Elixir, user);
    let targets = |it: &Fixture| {
        let found = it.analysis().definition(file, (user.find("f()").unwrap() as u32).into()).unwrap();
        found.iter().map(|target| usize::from(target.range.start())).collect::<Vec<_>>()
    };
    assert_eq!(targets(&it), [modules.find("f, do: 1").unwrap()]);
    // Nothing reads the quote between these two edits.
    it.replace("import One", "import None");
    it.replace("import None", "import Two");
    assert_eq!(targets(&it), [modules.find("f, do: 2").unwrap()]);
    it.replace("import Two", "import None");
    assert_eq!(targets(&it), []);
}
