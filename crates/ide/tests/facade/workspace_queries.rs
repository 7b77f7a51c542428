//! What an edit in one file recomputes of the rest of the workspace.

use elixir_analyzer_ide::{AnalysisHost, TextEdit, TextSize};

use crate::files::write;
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
    queries.extend(of_jump.into_iter().filter(|query| query != "item_layer"));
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
    assert_eq!(queries, ["open_annotations", "open_contexts", "open_index", "open_symbols"]);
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
    assert_eq!(queries, ["disk_annotations", "disk_items", "disk_tree", "tracked_files"]);
}

#[test]
fn without_annotations_diagnostics_need_no_index() {
    let mut project = Project::new("use B\n--- lib/b.ex\ndefmodule B do\nend");
    let file = project.open(0);
    let (_, queries) = project.host.record_queries(|host| host.analysis().diagnostics(file));
    assert!(!queries.iter().any(|query| query == "disk_items"), "{queries:?}");
}
