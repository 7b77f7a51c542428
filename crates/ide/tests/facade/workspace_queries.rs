//! What an edit in one file recomputes of the rest of the workspace.

use elixir_analyzer_ide::{AnalysisHost, TextEdit, TextSize};

use crate::files::write;
use crate::fixture::Fixture;
use crate::project::Project;

const FILES: &str = r#"defmodule Kiln do
  @word "a+"
  def heat(t) do
    Oven.$$bake(t)
    Regex.compile(@word)
  end
end
--- lib/shelf.ex
defmodule Shelf do
  def load, do: Oven.bake("a+")
end
--- lib/oven.ex
defmodule Oven do
  @doc string_syntax: [t: :regex]
  def bake(t), do: t
end"#;

/// The queries that `change` makes run again, sorted, and but for those of the edited items.
fn rerun(change: impl FnOnce(&mut Project)) -> Vec<String> {
    let mut project = Project::new(FILES);
    let (kiln, shelf, caret) = (project.open(0), project.open(1), project.files[0].2.caret.unwrap());
    let others = |host: &mut AnalysisHost| {
        let analysis = host.analysis();
        analysis.diagnostics(shelf).unwrap();
        analysis.build_index().unwrap();
        assert_eq!(analysis.search_symbols("bake", 9).unwrap().len(), 1);
    };
    let own = |host: &mut AnalysisHost| assert_eq!(host.analysis().definition(kiln, caret).unwrap().len(), 1);
    others(&mut project.host);
    own(&mut project.host);
    change(&mut project);
    let ((), mut queries) = project.host.record_queries(others);
    let ((), of_jump) = project.host.record_queries(own);
    queries.extend(of_jump.into_iter().filter(|query| query != "item_layer" && query != "item_body"));
    queries.sort();
    queries
}

fn insert(project: &mut Project, after: &str, text: &str) {
    let (file, _, marks) = &project.files[0];
    let offset = TextSize::new((marks.text.find(after).unwrap() + after.len()) as u32);
    project.host.edit_file(*file, &TextEdit::insert(offset, text)).unwrap();
}

#[test]
fn typing_in_a_body_recomputes_nothing_for_any_other_file() {
    let line = "\n    alias Mine.Oven; x = f(%{a: [\"b#{t}\"]}, fn y -> y end)";
    for end in 1..=line.len() {
        assert_eq!(rerun(|project| insert(project, "(@word)", &line[..end])), [""; 0], "{}", &line[..end]);
    }
}

#[test]
fn adding_a_function_recomputes_that_files_share() {
    let queries = rerun(|project| insert(project, "(@word)\n  end", "\n  def cool, do: 1"));
    assert_eq!(queries, ["file_scopes", "open_annotations", "open_contexts", "open_index", "open_symbols"]);
}

#[test]
fn opening_a_file_leaves_the_index_of_closed_files_alone() {
    let queries = rerun(|project| _ = project.open(2));
    assert!(queries.contains(&"open_index".to_owned()), "{queries:?}");
    assert!(!queries.iter().any(|query| query.contains("disk")), "{queries:?}");
}

#[test]
fn a_change_on_disk_that_keeps_the_shape_reads_that_file_alone() {
    let queries = rerun(|project| {
        let text = project.files[2].2.text.replace("do: t", "do: t + 1");
        write(&mut project.host, &project.disk, "lib/oven.ex", text);
    });
    assert_eq!(queries, ["disk_annotations", "disk_items", "disk_source", "disk_tree", "tracked_files"]);
}

#[test]
fn without_annotations_diagnostics_need_no_index() {
    let mut project = Project::new("use B\n--- lib/b.ex\ndefmodule B do\nend");
    let file = project.open(0);
    let (_, queries) = project.host.record_queries(|host| host.analysis().diagnostics(file));
    assert!(!queries.iter().any(|query| query == "disk_items"), "{queries:?}");
}

const SHAPES: &str = r#"p = "a+"
Regex.compile(p)
defmodule A do
  alias Regex, as: R
  @w "b+"
  @typedoc string_syntax: [f: :css]
  @type t :: 1
  @doc string_syntax: [q: :json]
  def f(q, r \\ 1) do
    R.compile(@w, "x")
  end
  def g(
    # lang=css
    a
  ), do: {f("1"), g("a"), %A{f: "b"}}
  defmacro __using__(_) do
    quote do: import(R)
  end
end
use A
compile("c+")
"#;

#[test]
fn after_any_one_key_a_file_has_the_shape_of_a_fresh_one() {
    let answers = |it: &Fixture| {
        let analysis = it.analysis();
        (analysis.injections(it.file), analysis.highlight(it.file), analysis.search_symbols("", 99))
    };
    let mut it = Fixture::plain("a.ex", SHAPES);
    let original = answers(&it);
    for at in 0..SHAPES.len() {
        for (deleted, key) in [(1, ""), (0, "z"), (0, ";")] {
            it.apply(&[TextEdit::replace(syntax::span(at, at + deleted), key)]);
            assert!(answers(&it) == answers(&Fixture::plain("a.ex", &it.text())), "{}", it.text());
            it.apply(&[TextEdit::replace(syntax::span(at, at + key.len()), &SHAPES[at..at + deleted])]);
            assert!(answers(&it) == original, "undoing {key:?} at {at}");
        }
    }
}

#[test]
fn the_uses_of_a_name_need_no_index() {
    let mut project = Project::new("use B\ndef f, do: $$f()\n--- lib/b.ex\ndefmodule B do\nend");
    let (file, caret) = (project.open(0), project.files[0].2.caret.unwrap());
    let (uses, queries) = project.host.record_queries(|host| host.analysis().related_ranges(file, caret));
    assert_eq!(uses.unwrap().len(), 2);
    assert!(!queries.iter().any(|query| query == "disk_items"), "{queries:?}");
}
