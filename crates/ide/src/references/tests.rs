//! Each test is a workspace in one text. A line `--- PATH` starts a file, and only the one with the caret is open.

mod renames;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use embedded::Markup;

use crate::*;

#[derive(Default)]
struct Disk(Mutex<BTreeMap<PathBuf, String>>);

impl FileReader for Disk {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        Ok(self.0.lock().unwrap()[path].clone().into_bytes())
    }
}

struct Workspace {
    host: AnalysisHost,
    disk: Arc<Disk>,
    file: FileId,
    caret: TextSize,
    spans: Vec<(FileId, TextRange)>,
}

impl Workspace {
    fn new(marked: &str) -> Workspace {
        let disk = Arc::new(Disk::default());
        let (mut host, mut caret, mut spans) = (AnalysisHost::with_reader(disk.clone()), None, Vec::new());
        for (path, text) in marked.split("--- ").skip(1).filter_map(|part| part.split_once('\n')) {
            let (marks, kind) = (Markup::parse(text), FileKind::of_path(path.as_ref()).unwrap());
            let origin = if path.starts_with("deps/") { Origin::Dependency } else { Origin::Project };
            disk.0.lock().unwrap().insert(path.into(), marks.text.clone());
            let file = host.track_file(path, kind, origin);
            spans.extend(marks.spans.iter().map(|span| (file, span.range)));
            if let Some(offset) = marks.caret {
                caret = Some((host.open_file(path, kind, marks.text), offset));
            }
        }
        let (file, caret) = caret.unwrap();
        Workspace { host, disk, file, caret, spans }
    }

    fn references(&self, control: &SearchControl) -> Cancellable<Vec<Reference>> {
        self.host.analysis().references(self.file, self.caret, control)
    }
}

fn check_references(marked: &str) {
    let workspace = Workspace::new(marked);
    let found = workspace.references(&SearchControl::default()).unwrap();
    assert_eq!(Vec::from_iter(found.iter().map(|it| (it.file, it.range))), workspace.spans);
}

#[test]
fn a_function_is_found_in_every_layer_and_by_certain_atoms() {
    check_references(
        r#"--- a.ex
defmodule Ui do
  @spec [|tag|](map) :: term
  def $$[|tag|](assigns), do: assigns
  def tag(one, two), do: {one, two, "tag(1)", :tag}
end
--- b.ex
defmodule Page do
  import Ui, only: [[|tag|]: 1]
  def show(assigns), do: ~H"<.[|tag|]>x</.[|tag|]>"
  def run(x), do: {apply(Ui, :[|tag|], [x]), apply(Ui, :tag, [x, x]), &[|tag|]/1}
end
"#,
    );
}

#[test]
fn code_in_an_attribute_is_searched_although_the_function_that_runs_it_has_no_mention() {
    check_references(
        r#"--- a.ex
defmodule Ui do
  def $$[|tag|](assigns), do: assigns
end
--- b.ex
defmodule Page do
  @script "Ui.[|tag|](1)"
  @title "Ui.tag(1)"
  def title, do: @title
  def run, do: Code.eval_string(@script)
end
"#,
    );
}

#[test]
fn a_file_may_call_into_more_files_than_a_finder_keeps_at_hand() {
    let others = (0..80).map(|n| format!("--- m{n}.ex\ndefmodule M{n} do\n  def tag(x), do: x\nend\n"));
    let calls: String = (0..80).map(|n| format!("M{n}.tag(1), Ui.[|tag|](1), ")).collect();
    let own = "--- a.ex\ndefmodule Ui do\n  def $$[|tag|](x), do: x\nend\n--- a2.ex\n";
    check_references(&format!("{own}[{calls}]\n{}", others.collect::<String>()));
}

#[test]
fn a_module_is_found_under_a_short_name_that_a_use_brings() {
    check_references(
        "--- a.ex
defmodule [|$$Web.Paths|] do
  defmacro __using__(_), do: quote(do: alias([|Web.Paths|], as: [|Go|]))
end
--- b.ex
defmodule Base do
  defmacro __using__(_), do: quote(do: use([|Web.Paths|]))
end
--- c.ex
defmodule Page do
  use Base
  def home, do: [|Go|].home()
end
",
    );
}

#[test]
fn an_implementation_for_several_types_is_found() {
    let workspace = Workspace::new(
        "--- a.ex\ndefprotocol Size do\n  def $$of(x)\nend\n--- b.ex\ndefimpl Size, for: [List, Map] do\n  def [|of|](x), do: x\nend\n",
    );
    let found =
        workspace.host.analysis().implementations(workspace.file, workspace.caret, &SearchControl::default());
    assert_eq!(Vec::from_iter(found.unwrap().iter().map(|it| (it.file, it.range))), workspace.spans);
}

#[test]
fn calls_are_grouped_by_function_over_all_its_clauses() {
    let workspace = Workspace::new(
        "--- a.ex
defmodule A do
  def $$mid(0), do: low()
  def mid(n), do: low() + mid(n - 1)
  def low, do: 1
end
--- b.ex
defmodule B do
  @first A.mid(1)
  def top(0), do: A.mid(2)
  def top(_), do: &A.mid/1
end
",
    );
    let analysis = workspace.host.analysis();
    let item = analysis.call_items(workspace.file, workspace.caret).unwrap().remove(0);
    let counts = |found: Vec<Calls>| {
        Vec::from_iter(found.iter().map(|it| format!("{} {}", it.item.symbol.label(), it.ranges.len())))
    };
    let incoming = analysis.incoming_calls(item.file, item.symbol.name_range, &SearchControl::default());
    assert_eq!(counts(incoming.unwrap()), ["mid/1 1", "B 1", "top/1 2"]);
    assert_eq!(
        counts(analysis.outgoing_calls(item.file, item.symbol.name_range).unwrap()),
        ["low/0 2", "mid/1 1"]
    );
}

fn with_many_callers() -> Workspace {
    let callers: String =
        (0..200).map(|n| format!("--- m{n:03}.ex\ndefmodule M{n} do\n  def g, do: A.f()\nend\n")).collect();
    Workspace::new(&format!("--- a.ex\ndefmodule A do\n  def $$f, do: 1\nend\n{callers}"))
}

#[test]
fn a_search_on_several_threads_keeps_no_text_or_tree() {
    let mut workspace = with_many_callers();
    let control = SearchControl::default().with_threads(4);
    let (file, caret) = (workspace.file, workspace.caret);
    let (found, queries) =
        workspace.host.record_queries(|host| host.analysis().references(file, caret, &control));
    assert_eq!(found.unwrap().len(), 201);
    let keeping =
        queries.iter().filter(|it| ["source", "parse", "body"].iter().any(|word| it.contains(word)));
    assert!(keeping.count() < 10, "{queries:?}");
}

#[test]
fn a_stopped_search_reads_no_further_file() {
    let (control, reports) = (SearchControl::default().with_threads(1), Arc::new(Mutex::new(0)));
    let (stopper, seen) = (control.clone(), reports.clone());
    let control = control.with_progress(move |done, _| {
        *seen.lock().unwrap() = done;
        if done == 3 {
            stopper.stop();
        }
    });
    assert!(with_many_callers().references(&control).is_err());
    assert_eq!(*reports.lock().unwrap(), 3);
}
