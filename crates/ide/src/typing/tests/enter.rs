//! Enter in Elixir.

use super::{Editor, check};
use crate::FileKind;

/// Typed without indentation, the text comes out as it is.
#[track_caller]
fn check_layout(text: &str) {
    let keys = text.lines().map(str::trim_start).collect::<Vec<_>>().join("\n");
    let mut editor = Editor::open(FileKind::Elixir, "$$", "\n").without(crate::Assist::End);
    keys.chars().chain(['\n']).for_each(|key| editor.press(key));
    assert_eq!(editor.text().trim_end(), text);
}

#[test]
fn a_block_gets_the_end_that_it_lacks() {
    check("\n", "def f do\n  if a do$$\nend", "def f do\n  if a do\n    $$\n  end\nend");
    check("\n", "with a <- b,\n     c <- d do$$", "with a <- b,\n     c <- d do\n  $$\nend");
    check("\n", "x =\n  case y do$$", "x =\n  case y do\n    $$\n  end");
    check("\n", "xs\n|> map(fn x ->$$)", "xs\n|> map(fn x ->\n  $$\nend)");
    check("\n", "map(xs, fn$$)", "map(xs, fn\n  $$\nend)");
    check("\n", "run(fn ->$$, 5)", "run(fn ->\n  $$\nend, 5)");
}

#[test]
fn a_later_block_keeps_its_end() {
    check(
        "\n",
        "defmodule A do\n  def f do$$\n\n  def g do\n  end\nend",
        "defmodule A do\n  def f do\n    $$\n  end\n\n  def g do\n  end\nend",
    );
    check("\n", "if a do\nif b do$$\nend", "if a do\nif b do\n  $$\nend\nend");
}

#[test]
fn the_end_goes_after_a_body_that_is_there() {
    check("\n", "map(xs, fn x ->$$ x + 1)", "map(xs, fn x ->\n  $$x + 1\nend)");
    check("\n", "if a do$$\n  b\nc", "if a do\n  $$\n  b\nend\nc");
}

#[test]
fn a_block_that_has_its_end_gets_none() {
    check("\n", "if a do$$\nb\n    end", "if a do\n  $$\nb\n    end");
    check("\n", "if a do$$ end", "if a do\n  $$\nend");
    check("\n", "map(xs, fn x ->$$ x end)", "map(xs, fn x ->\n  $$x end)");
    check("\n", "f(fn\n  1 ->$$\nend)", "f(fn\n  1 ->\n    $$\nend)");
}

#[test]
fn a_slip_elsewhere_adds_no_end() {
    check("\n", "try do$$\nrescue\n  _ -> [\nend", "try do\n  $$\nrescue\n  _ -> [\nend");
    check("\n", "def f do$$\n  if a do\nend", "def f do\n  $$\n  if a do\nend");
    check("\n", "x = \"a\nif a do$$\nend", "x = \"a\nif a do\n  $$\nend");
}

#[test]
fn what_only_looks_like_a_do_gets_no_end() {
    for line in ["x = :do", "todo", "a.do", "x = 1 # do", "x = \"do\""] {
        check("\n", &format!("{line}$$"), &format!("{line}\n$$"));
    }
}

#[test]
fn an_editor_may_have_indented_already() {
    for spaces in ["", "  ", "       ", "\t"] {
        let mut editor = Editor::open(FileKind::Elixir, "  if a do$$", "\n");
        editor.write(&format!("\n{spaces}"));
        editor.answer('\n');
        editor.expect("  if a do\n    $$\n  end");
    }
}

#[test]
fn tabs_stay_tabs() {
    check("\n", "def f do\n\tif a do$$\nend", "def f do\n\tif a do\n\t\t$$\n\tend\nend");
}

#[test]
fn blocks_and_clauses_are_laid_out() {
    check_layout("case a do\n  1 -> :one\n  2 ->\n    :two\n\n  _ ->\n    :many\nend");
    check_layout("with {:ok, a} <- f(),\n     {:ok, b} <-\n       g(a) do\n  b\nelse\n  _ ->\n    nil\nend");
    check_layout("try do\n  f()\nrescue\n  e ->\n    e\nafter\n  g()\nend");
    check_layout("map(xs, fn\n  1 ->\n    a\n\n  2 ->\n    b\nend)");
}

#[test]
fn guards_are_laid_out() {
    check_layout("def f(a)\n    when a > 1 and\n           a < 9 do\n  a\nend");
    check_layout("defp f(a)\n     when a > 1,\n     do: a");
    check("\n", "def f(a)$$ when a do\nend", "def f(a)\n    $$when a do\nend");
}

#[test]
fn operators_are_laid_out() {
    check_layout("a =\n  b <>\n    c <>\n    d\n\ne");
    check_layout("a =\n  b\n  |> c()\n  |> d()\n\ne");
    check_layout("assert a ==\n         b");
    check("\n", "a =\n  f(b)$$", "a =\n  f(b)\n$$");
    check("\n", "a =\n  f(b)$$\n  |> g()", "a =\n  f(b)\n  $$\n  |> g()");
    check("\n", "@type t ::\n        a$$ | b", "@type t ::\n        a\n        $$| b");
}

#[test]
fn brackets_and_arguments_are_laid_out() {
    check_layout("f(\n  a,\n  b: [\n    1\n  ],\n  c:\n    2\n)");
    check_layout("{:ok,\n %{\n   a\n   | b: 1,\n     c: 2\n }}");
    check_layout("def f(%{\n      a: a\n    }) do\n  a\nend");
    check_layout("defstruct [\n  :a\n]");
    check_layout("raise Error,\n      \"text\"");
    check_layout("def f(a),\n  do: a");
    check_layout("for a <- b,\n    do: a");
    check("\n", "f(~w($$))", "f(~w(\n  $$\n))");
}

#[test]
fn the_line_just_ended_moves() {
    check("\n", "def f do\n  a\n  end$$", "def f do\n  a\nend\n$$");
    check(
        "\n",
        "defmodule A do\n  def f do\n    a\nend$$\nend",
        "defmodule A do\n  def f do\n    a\n  end\n  $$\nend",
    );
    check("\n", "cond do\n  a ->\n    1\n    b -> 2$$\nend", "cond do\n  a ->\n    1\n  b -> 2\n  $$\nend");
}

#[test]
fn other_lines_stay() {
    check("\n", "if a do\n  b\n  ending$$\nend", "if a do\n  b\n  ending\n  $$\nend");
    check("\n", "if a,\n  do: b,\n  else: c$$", "if a,\n  do: b,\n  else: c\n$$");
    check("\n", "def f do\n  if a do\n    b\nend$$", "def f do\n  if a do\n    b\nend\n$$");
    check(
        "\n",
        "if a do\n  \"\"\"\n    end$$\n  \"\"\"\nend",
        "if a do\n  \"\"\"\n    end\n    $$\n  \"\"\"\nend",
    );
}

#[test]
fn a_closing_bracket_moves_as_it_is_typed() {
    check("]", "x = [\n  1\n  $$", "x = [\n  1\n]$$");
}

#[test]
fn a_pair_opens_up_once() {
    check("\n", "f($$)", "f(\n  $$\n)");
    check("\n", "f(\n$$)", "f(\n\n$$)");
}

#[test]
fn a_blank_line_keeps_no_indentation() {
    check("\n\n", "if a do\n  b$$\nend", "if a do\n  b\n\n  $$\nend");
}

#[test]
fn a_string_gets_no_indentation() {
    check("\n", "  x = \"a do$$b\"", "  x = \"a do\n$$b\"");
}

#[test]
fn quotes_that_an_editor_has_closed_open_up() {
    check("\n", "  @doc \"\"\"$$\"\"\"", "  @doc \"\"\"\n  $$\n  \"\"\"");
}

#[test]
fn docs_have_blocks_only_in_fenced_code() {
    let doc = |text: &str| format!("  @doc \"\"\"\n  {text}\n  \"\"\"");
    check("\n", &doc("```elixir\n  if a do$$\n  ```"), &doc("```elixir\n  if a do\n    $$\n  end\n  ```"));
    check("\n", &doc("    iex> if a do$$"), &doc("    iex> if a do\n      $$"));
}
