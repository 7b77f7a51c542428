//! After any edits, every answer equals that of a fresh host, for an open file and for a closed one.

mod checks;

use elixir_analyzer_ide::{Highlight, HighlightVersion, Settings, TextEdit, TextRange, TextSize};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::files::{workspace, write};
use crate::fixture::{Fixture, answers};

const UNIT: &str = r#"
  @word "\\w+N"
  @doc """
  Fires teh kiln.

      iex> Kiln.fire("é\n")
      :ok
  """
  @doc string_syntax: [pattern: :regex]
  def findN(pattern), do: {R.compile!(@word), findN("a+"), pattern}

  def renderN(assigns) do
    ~H"""
    <ul :if={@a =~ ~r/(b)/}><%= for x <- @xs do %><li>{x}</li><% end %></ul>
    """
  end
"#;
const ROW: &str =
    "<li id=\"N\" style=\"top: 1px\">\n  <%= if @a do %>{f(\"é#{N}\")}<% end %><%!-- teh --%>\n</li>\n";
const SNIPPETS: &[&str] = &[
    "",
    "",
    "x",
    " ",
    "\n",
    "\r\n",
    "\r",
    "\"",
    "\"\"\"",
    "'",
    "#{",
    "}",
    "{",
    "(",
    ")",
    "[",
    ",",
    "\\",
    "#",
    " do",
    "\nend",
    " fn ",
    "é😀",
    "~r/(",
    "<div>",
    "</",
    "<%= ",
    "%>",
    "# lang=json\n",
    "\n  def f do\n",
    "\n  def g, do: 1\n",
    "\n  alias Mine.R\n",
    "\n  defmodule B do\n",
    "\n  @word \"(\"\n",
    "x",
    "y1",
    "`",
    "/*",
    "\n\n",
    "do: ",
    "import Ecto.Query\n",
    "Regex.compile!(\"[\"), ",
];

/// What an editor has of a file's colours: each line with its spans, counted from the line's start.
struct Painted {
    version: HighlightVersion,
    lines: Vec<(String, Vec<Highlight>)>,
}

impl Painted {
    fn of(it: &Fixture) -> Painted {
        let (source, colours) = (it.host.source(it.file), it.analysis().highlight(it.file).unwrap());
        let line = |number| {
            let range = source.line_range(number).unwrap();
            let first = colours.partition_point(|span| span.range.end() <= range.start());
            let spans = colours[first..].iter().take_while(|span| span.range.start() < range.end());
            let cut = |span: &Highlight| {
                Highlight::new(span.range.intersect(range).unwrap() - range.start(), span.kind)
            };
            (source.text()[range].to_owned(), spans.map(cut).collect())
        };
        let version = it.analysis().highlight_version(it.file).unwrap();
        Painted { version, lines: (0..source.line_count()).map(line).collect() }
    }

    /// Whether the lines outside what is said to have changed are those of `earlier`.
    fn agrees_with(&self, earlier: &Painted, it: &Fixture) -> bool {
        let (source, changed) = (it.host.source(it.file), self.version.changed_since(&earlier.version));
        let (first, last) =
            (source.line_at(changed.start()) as usize, source.line_at(changed.end()) as usize);
        earlier.lines.starts_with(&self.lines[..first]) && earlier.lines.ends_with(&self.lines[last + 1..])
    }
}

fn check(name: &str, text: &str) {
    let edit = (any::<Index>(), select(&[0, 0, 0, 1, 3, 60][..]), select(SNIPPETS), any::<bool>());
    let config = Config { cases: 24, max_shrink_iters: 64, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let result = runner.run(&prop::collection::vec(edit, 12), |edits| {
        let mut it = Fixture::plain(name, text);
        let (mut undo, mut painted) = (Vec::new(), Painted::of(&it));
        for (at, length, new, undoes) in edits {
            let text = it.text();
            let edit = undo.pop_if(|_| undoes).unwrap_or_else(|| {
                let start = text.floor_char_boundary(at.index(text.len() + 1));
                let range = syntax::span(start, text.floor_char_boundary(start + length));
                undo.push(TextEdit::replace(TextRange::at(range.start(), TextSize::of(new)), &text[range]));
                TextEdit::replace(range, new)
            });
            it.apply(&[edit]);
            let earlier = std::mem::replace(&mut painted, Painted::of(&it));
            prop_assert!(painted.agrees_with(&earlier, &it), "repainted: {:?}", it.text());
            let (edited, fresh) = (answers(&it.analysis(), it.file), Fixture::plain(name, &it.text()));
            prop_assert!(edited == answers(&fresh.analysis(), fresh.file), "open: {:?}", it.text());
            let ((mut host, disk), mut settings) = (workspace(), Settings::default());
            settings.spelling = true;
            host.set_settings(settings);
            let closed = write(&mut host, &disk, name, it.text());
            prop_assert!(edited == answers(&host.analysis(), closed), "closed: {:?}", it.text());
        }
        Ok(())
    });
    result.unwrap();
}

fn repeated(unit: &str, count: usize) -> String {
    (0..count).map(|n| unit.replace('N', &n.to_string())).collect()
}

#[test]
fn a_small_module() {
    check("a.ex", &format!("defmodule Kiln do\n  alias Regex, as: R\n{}end\n", repeated(UNIT, 2)));
}

#[test]
fn a_module_whose_items_are_grouped() {
    check("a.ex", &format!("defmodule Kiln do\n  alias Regex, as: R\n{}end\n", repeated(UNIT, 14)));
}

#[test]
fn a_large_template() {
    check("a.html.heex", &format!("<ul>\n{}</ul>\n", repeated(ROW, 60)));
}

#[test]
fn a_large_sigil() {
    check(
        "a.ex",
        &format!("def render(assigns) do\n~H\"\"\"\n<ul>\n{}</ul>\n\"\"\"\nend\n", repeated(ROW, 60)),
    );
}

/// Checks a statement just below the sizes from which its parts are reused, and well above them.
fn check_rows(name: &str, around: &str, row: &str) {
    for count in [15, 2048 / row.len() + 40] {
        check(name, &around.replace("@@", &repeated(row, count)));
    }
}

#[test]
fn a_long_list() {
    let row = "    %{id: N, name: \"teh \\xN\", like: ~r/a(N/}, # teh row\n";
    check_rows("a.ex", "defmodule A do\n  @rows [\n@@    nil\n  ]\n  def rows, do: @rows\nend\n", row);
}

#[test]
fn long_keywords() {
    check_rows("a.ex", "defmodule A do\n  defrows f(a),\n@@    last: 1\nend\n", "    keyN: ~D[2020-01-N],\n");
}

#[test]
fn a_long_case() {
    let around = "defmodule A do\n  @word \"(\"\n  def f(a) do\n    case a do\n@@    end\n  end\nend\n";
    check_rows("a.ex", around, "      {:kN, b} -> {b, 'N', @word}\n");
}

#[test]
fn a_long_quote() {
    let around = "defmodule A do\n  defmacro __using__(_) do\n    quote do\n@@    end\n  end\nend\n";
    check_rows("a.ex", around, "      def fN(a), do: {a, ~r/N(/}\n");
}

#[test]
fn a_long_doc() {
    let unit = "  Teh `N`.\n\n      iex> max(N, 1\n      N\n\n  * a\n\n      b\n\n  C\n  ```elixir\n  :N\n\n  ```\n\n";
    check_rows("a.ex", "defmodule A do\n  @moduledoc \"\"\"\n@@  \"\"\"\nend\n", unit);
}

#[test]
fn a_long_script() {
    let row = "  if (a) { vN = `k${N}` / 2; }\n  f({a: /N/});\n";
    check_rows("a.html.heex", "<script>\n(() => {\n@@})()\n</script>\n", row);
}

#[test]
fn a_long_style_sheet() {
    check_rows("a.html.heex", "<style>\n@@</style>\n", "  .cN a:hover {\n    top: Npx;\n  }\n");
}
