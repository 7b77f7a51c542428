//! Where the checks of names run, what an edit makes them repeat, and the comments that silence a code.

use elixir_analyzer_ide::{AnalysisHost, FileId, FileKind, Settings, TextEdit, TextRange, TextSize};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::fixture::{Fixture, check_names};
use crate::project::Project;

const KILN: &str = r#"defmodule Kiln do
  use Phoenix.Component
  alias Shop.{Oven, Tray}
  import Bitwise
  @limit 9
  @spare 1
  defstruct [:heat]

  attr :heat, :integer, required: true
  def dial(assigns), do: ~H"<b>{@heat}</b>"

  def heat(t, unused) do
    Oven.bake(%Kiln{heat: t + @limit}, vent())
  end

  @doc """
      iex> Tray.new(@spare) &&& idle()
  """
  def page(assigns), do: ~H"<.dial cold={%Kiln{cold: missing}} />"

  defp vent, do: ~r/a/
  defp idle, do: :ok
end
"#;

const OVEN: &str = "defmodule Shop.Oven do\n  def bake(a, b), do: {a, b}\nend\n";

#[test]
fn names_are_checked_only_when_asked_and_only_in_a_mix_project() {
    let text = "defmodule A do\n  def f, do: x\nend";
    let mut it = Fixture::checked("lib/a.ex", text);
    assert_eq!(it.codes(), ["undefined-variable"]);
    let outside = it.host.open_file("/elsewhere/a.ex", FileKind::Elixir, text);
    assert_eq!(it.analysis().diagnostics(outside).unwrap(), []);
    it.host.set_settings(Settings::default());
    assert_eq!(it.codes(), [""; 0]);
}

/// The queries that the diagnostics of the files run, sorted.
fn queries(host: &mut AnalysisHost, files: &[FileId]) -> Vec<String> {
    let ((), mut queries) =
        host.record_queries(|host| files.iter().for_each(|file| drop(host.analysis().diagnostics(*file))));
    queries.sort();
    queries
}

#[test]
fn typing_in_a_body_rechecks_that_item_and_those_around_it() {
    let on_the_way =
        ["item_body", "item_layer", "item_outline", "item_report"].map(|name| [name; 3]).concat();
    let mut it = Fixture::checked("lib/kiln.ex", KILN);
    // The first edit of an item lowers its durability, which makes all that depends on it run once more.
    it.replace("t + ", "t + 2 + ");
    it.codes();
    for (old, new) in [("2 + ", "1 + "), ("1 + ", "t1 + "), ("t1 + ", "abs(t1) + ")] {
        it.replace(old, new);
        let mut ran = queries(&mut it.host, &[it.file]);
        ran.retain(|query| query != "file_summary" && query != "open_outline");
        assert_eq!(ran, on_the_way);
    }
}

#[test]
fn a_change_rechecks_the_open_files_that_depend_on_it_and_no_others() {
    let mut it = Fixture::checked("lib/oven.ex", OVEN);
    let kiln = it.host.open_file("lib/kiln.ex", FileKind::Elixir, KILN);
    let other =
        it.host.open_file("lib/b.ex", FileKind::Elixir, "defmodule B do\n  def f(a), do: Enum.count(a)\nend");
    let has_call = |it: &Fixture| {
        it.analysis().diagnostics(kiln).unwrap().iter().any(|it| it.code == "undefined-function")
    };
    queries(&mut it.host, &[kiln, other]);
    assert!(!has_call(&it));

    it.replace("{a, b}", "[a, b]");
    assert_eq!(queries(&mut it.host, &[kiln, other]), [""; 0]);

    it.replace("bake", "roast");
    let of_other = queries(&mut it.host, &[other]);
    assert!(
        of_other.iter().all(|query| query == "open_index" || query == "open_annotations"),
        "{of_other:?}"
    );
    let bodies = queries(&mut it.host, &[kiln]).into_iter().filter(|query| query == "item_body").count();
    assert!(
        (1..=2).contains(&bodies),
        "{bodies} bodies, of which only the alias and the call name the module"
    );
    assert!(has_call(&it));
}

#[test]
fn a_closed_file_has_the_findings_of_an_open_one() {
    let mut project =
        Project::new(&format!("--- lib/kiln.ex\n{KILN}--- mix.exs\n[]\n--- lib/oven.ex\n{OVEN}"));
    check_names(&mut project.host);
    let index = project.files.iter().position(|(_, _, marks)| marks.text.contains("defmodule Kiln")).unwrap();
    let file = project.files[index].0;
    let closed = project.host.analysis().diagnostics(file).unwrap();
    let codes: Vec<_> = closed.iter().map(|found| found.code).collect();
    assert_eq!(
        codes,
        [
            "unused-alias",
            "unused-import",
            "unused-module-attribute",
            "unused-variable",
            "missing-component-attribute",
            "unknown-component-attribute",
            "unknown-struct-key",
            "undefined-variable",
            "unused-function",
        ]
    );
    project.open(index);
    assert_eq!(project.host.analysis().diagnostics(file).unwrap(), closed);
}

#[test]
fn findings_after_edits_are_those_of_a_fresh_host() {
    let pieces = [
        "",
        "x",
        "(",
        "\"",
        "end\n",
        "\n",
        "@spare",
        "Tray",
        "idle()",
        " do\n",
        "defp a, do: 1\n",
        ":cold, ",
    ];
    let edits =
        prop::collection::vec((0..KILN.len(), 0..6usize, prop::sample::select(pieces.to_vec())), 1..8);
    let mut runner = TestRunner::new_with_rng(
        Config { cases: 150, failure_persistence: None, ..Config::default() },
        TestRng::deterministic_rng(RngAlgorithm::ChaCha),
    );
    let result = runner.run(&edits, |edits| {
        let mut it = Fixture::checked("lib/kiln.ex", KILN);
        it.codes();
        for (start, removed, text) in edits {
            let length = it.text().len();
            let [start, end] =
                [start, start + removed].map(|offset| TextSize::new(offset.min(length) as u32));
            it.apply(&[TextEdit::replace(TextRange::new(start, end), text)]);
            let fresh = Fixture::checked("lib/kiln.ex", &it.text());
            prop_assert_eq!(it.analysis().diagnostics(it.file), fresh.analysis().diagnostics(fresh.file));
        }
        Ok(())
    });
    result.unwrap();
}

#[track_caller]
fn check_left(name: &str, text: &str, expected: &[&str]) {
    let it = Fixture::checked(name, text);
    let left = it.analysis().diagnostics(it.file).unwrap();
    assert_eq!(Vec::from_iter(left.iter().map(|found| &text[found.range])), expected);
}

#[test]
fn a_comment_silences_the_statement_below_it_or_on_its_line() {
    let text = "defmodule A do
  # elixir-analyzer: ignore unused-variable, undefined-function -- they come later
  # Any other comment may stand between.
  def f(a) do
    b = g(c)
  end

  def h(d) do
    e = 1 # elixir-analyzer: ignore unused-variable
    f = \"# elixir-analyzer: ignore unused-variable\"
  end
end";
    check_left("lib/a.ex", text, &["c", "d", "f"]);
}

#[test]
fn a_comment_silences_a_code_for_a_whole_file() {
    check_left(
        "lib/a.ex",
        "defmodule A do\n  def f(a), do: b\nend\n# elixir-analyzer: ignore-file unused-variable",
        &["b"],
    );
}

#[test]
fn a_comment_in_a_template_silences_the_next_tag() {
    let block = "<% if @a do %>a<% end %>\n";
    check_left(
        "lib/a.heex",
        &format!("<%!-- elixir-analyzer: ignore dropped-output --%>\n{block}{block}"),
        &["<%"],
    );
    let module = "defmodule A do
  use Phoenix.Component
  def f(assigns) do
    ~H\"\"\"
    <%!-- elixir-analyzer: ignore undefined-variable --%>
    <p
      id={a}>
      {b}
    </p>
    \"\"\"
  end
end";
    check_left("lib/a.ex", module, &["b"]);
}

#[test]
fn a_comment_that_names_no_code_is_reported() {
    check_left(
        "a.exs",
        "# elixir-analyzer: ignore\n# elixir-analyzer: ignore unused-alais\n# elixir-analyzer: is fast",
        &["ignore", "unused-alais"],
    );
}

#[test]
fn a_comment_silences_as_soon_as_it_is_typed() {
    let mut it = Fixture::plain("a.ex", "# elixir-analyser: ignore invalid-regex\n~r/[/");
    assert_eq!(it.codes(), ["invalid-regex"]);
    it.replace("analyser", "analyzer");
    assert_eq!(it.codes(), [""; 0]);
    it.replace("analyzer", "analyser");
    assert_eq!(it.codes(), ["invalid-regex"]);
}
