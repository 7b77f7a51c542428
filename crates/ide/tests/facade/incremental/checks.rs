//! With the checks of names on, the findings after any edits equal those of a fresh host.

use elixir_analyzer_ide::{TextEdit, TextRange, TextSize};

use super::repeated;
use crate::fixture::Fixture;

/// They mostly leave the code valid, as only then is anything kept.
const SNIPPETS: &[&str] =
    &["x", "x", "1", "", "", "_", "a", "b", "y", "hid()", "@size", "Near.f()", "m(b)", "y = 1", "\n", " "];

/// What the snippets may use.
const OTHERS: &str = "  alias Some.Near\n  @size 1\n  defp hid, do: 1\n  defmacrop m(a), do: a\n";

/// Types each snippet into a word and mostly takes it back. It stays in one place for a few edits, as people do.
fn check(name: &str, text: &str) {
    let mut state = 0x2545_F491_4F6C_DD1D_u64;
    let mut random = |below: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % below
    };
    let mut it = Fixture::in_project(name, text);
    for _ in 0..60 {
        let text = it.text();
        let is_letter = |char: char| char.is_ascii_alphanumeric() || char == '_';
        let from = random(text.len());
        let end = from + text[from..].find(|char| !is_letter(char)).unwrap_or(0);
        let start = text[..end].trim_end_matches(is_letter).len();
        let mut word = syntax::span(start, end);
        for step in 0..4 {
            let snippet = SNIPPETS[random(SNIPPETS.len())];
            let new = match step {
                3 => text[start..end].to_owned(),
                _ if random(2) == 0 => format!("{}{snippet}", &text[start..end]),
                _ => snippet.to_owned(),
            };
            it.apply(&[TextEdit::replace(word, new.as_str())]);
            word = TextRange::at(word.start(), TextSize::of(&new));
            let fresh = Fixture::in_project(name, &it.text());
            let answers = |it: &Fixture| {
                let found = it.analysis().search_symbols(&new, 5).unwrap();
                (
                    it.analysis().diagnostics(it.file).unwrap(),
                    Vec::from_iter(found.into_iter().map(|it| it.symbol)),
                )
            };
            assert_eq!(answers(&it), answers(&fresh), "with {new:?} at {start} in\n{}", it.text());
        }
    }
}

/// Checks a statement just below the size from which its rows are checked apart, and one above it.
fn check_rows(statement: &str, row: &str) {
    for count in [1900 / row.len(), 2048 / row.len() + 30] {
        let statement = statement.replace("@@", &repeated(row, count));
        check("a.ex", &format!("defmodule A do\n{OTHERS}{statement}end\n"));
    }
}

#[test]
fn the_clauses_of_a_long_case() {
    let statement = "  def f(a, y, z) do\n    case a do\n@@      c -> @size\n    end\n  end\n";
    check_rows(statement, "      {:kN, b, d} -> {b, d, a}\n");
}

#[test]
fn the_items_of_a_block_outside_functions() {
    check_rows("  for a <- [1], b = 2 do\n@@  end\n", "    def fN, do: {unquote(a), :kN}\n");
    check_rows("  use Ecto.Schema\n  schema \"a\" do\n@@  end\n", "    field :kN, :string, default: 1\n");
}

#[test]
fn the_elements_of_a_long_list() {
    check_rows("  @rows [\n@@    nil\n  ]\n", "    {:kN, :size, \"nN\"},\n");
    check_rows("  def f(a, b) do\n    [\n@@      gone\n    ]\n  end\n", "      %{id: N, name: :nN},\n");
}

#[test]
fn the_functions_of_a_long_quote() {
    let statement = "  defmacro __using__(b) do\n    quote do\n@@    end\n  end\n";
    check_rows(statement, "      def fN(a), do: {a, :kN}\n");
    check_rows(statement, "      def fN, do: {free, unquote(nil)}\n");
}

#[test]
fn the_statements_of_a_short_quote_and_the_function_around_them() {
    let quoted = "      def f(a), do: {Near.f(a), unquote(b)}\n      hid(@size)\n      y = unquote(m(c))\n";
    let function = format!("  defp g(b, y) do\n    c = 1\n    quote do\n{quoted}    end\n  end\n");
    check("a.ex", &format!("defmodule A do\n{OTHERS}{function}  def h, do: g(1, 2)\nend\n"));
}

#[test]
fn the_rows_of_a_long_statement_in_a_quote() {
    let statement = "  def f(a, b) do\n    quote do\n      if a do\n@@      end\n    end\n  end\n";
    check_rows(statement, "        def fN, do: {:kN, unquote(b)}\n");
}

#[test]
fn a_quote_that_is_no_container() {
    let statement = "  def f(b) do\n    a =\n      quote do\n@@      end\n    a\n  end\n";
    check_rows(statement, "        def fN(a), do: {a, :kN}\n");
}

#[test]
fn the_names_of_functions() {
    let functions =
        "  def ini(a), do: a\n  def init1(a), do: a\n  defp hidx, do: 1\n  def b(), do: {hid(), ay(1)}\n";
    check("a.ex", &format!("defmodule A do\n  use GenServer\n{functions}  def a(b), do: b\nend\n"));
}

#[test]
fn a_rename_that_supplies_a_callback_or_a_near_name_is_noticed() {
    let text = "defmodule A do\n  use GenServer\n  def ini(a), do: a\n  def zzzzz, do: 1\n  def f, do: knead()\nend\n";
    let mut it = Fixture::in_project("a.ex", text);
    assert_eq!(it.codes(), ["missing-callback", "undefined-function"]);
    it.replace("ini(", "init(");
    assert_eq!(it.codes(), ["undefined-function"]);
    it.replace("zzzzz", "kneads");
    assert!(it.analysis().diagnostics(it.file).unwrap()[0].message.contains("`kneads`"));
}

#[test]
fn the_pieces_of_a_long_template() {
    let row = "  <li :for={b <- @rows} class=\"cN\">{b}{@itemN}</li>\n";
    for count in [30, 150] {
        let rows = repeated(row, count);
        check("a.html.heex", &format!("<ul :for={{y <- @all}}>\n{rows}<p :for={{z <- @c}} />{rows}</ul>\n"));
    }
}
