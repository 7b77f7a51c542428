//! After any edits, every answer equals that of a fresh host, for an open file and for a closed one.

use elixir_analyzer_ide::{Settings, TextEdit, TextRange, TextSize};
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
];

fn check(name: &str, text: &str) {
    let edit = (any::<Index>(), select(&[0, 0, 0, 1, 3, 60][..]), select(SNIPPETS), any::<bool>());
    let config = Config { cases: 24, max_shrink_iters: 64, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let result = runner.run(&prop::collection::vec(edit, 12), |edits| {
        let mut it = Fixture::plain(name, text);
        let mut undo = Vec::new();
        for (at, length, new, undoes) in edits {
            let text = it.text();
            let edit = undo.pop_if(|_| undoes).unwrap_or_else(|| {
                let start = text.floor_char_boundary(at.index(text.len() + 1));
                let range = syntax::span(start, text.floor_char_boundary(start + length));
                undo.push(TextEdit::replace(TextRange::at(range.start(), TextSize::of(new)), &text[range]));
                TextEdit::replace(range, new)
            });
            it.apply(&[edit]);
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
