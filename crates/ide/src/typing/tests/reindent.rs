//! Re-indenting a range. `[|` and `|]` mark it, and without them it is the whole text.

use syntax::span;

use super::{Editor, in_sigil};
use crate::FileKind::{self, Eex, Elixir, Heex, HtmlEex};

#[track_caller]
fn check_in(kind: FileKind, before: &str, after: &str) {
    for ending in ["\n", "\r\n"] {
        let marked = before.replace('\n', ending);
        let text = marked.replace("[|", "").replace("|]", "");
        let start = marked.find("[|").unwrap_or(0);
        let end = marked.find("|]").map_or(text.len(), |end| end - "[|".len());
        let mut editor = Editor::open(kind, &format!("$${}", text.replace(ending, "\n")), ending);
        editor.reindent(span(start, end));
        assert_eq!(editor.text(), after.replace('\n', ending));
    }
}

/// The text comes back from any indentation.
#[track_caller]
fn check_layout(kind: FileKind, text: &str) {
    for indentation in ["", "     "] {
        let lines = text
            .lines()
            .map(|line| if line.is_empty() { String::new() } else { [indentation, line.trim()].concat() });
        check_in(kind, &lines.collect::<Vec<_>>().join("\n"), text);
    }
}

#[test]
fn code_is_laid_out() {
    check_layout(
        Elixir,
        "defmodule A do\n  # A.\n  def f(a)\n      when a > 1 do\n    b =\n      a\n      # B.\n      |> g()\n\n    b\n    # C.\n  end\nend",
    );
    check_layout(Elixir, "case a do\n  1 ->\n    b\n\n  # Why.\n  %{\n    c: c\n  } ->\n    c\nend");
    check_layout(Elixir, "cond do\n  a or\n      b ->\n    c\nend");
    check_layout(Elixir, "with a <- b,\n     c <- d do\n  e\nelse\n  _ -> f\nend");
}

#[test]
fn what_follows_a_container_decides_its_place() {
    check_layout(Elixir, "check %{\n        a: 1\n      } = b\n\nassert [\n  a\n]");
    check_layout(Elixir, "test \"a\", %{\n  b: b\n} do\n  c\nend");
}

#[test]
fn only_the_range_changes_and_follows_the_lines_above() {
    check_in(Elixir, "   if a do\n[|b\nc\n|]d\nend", "   if a do\n     b\n     c\nd\nend");
    check_in(Heex, "   <p>\n[|a|]\nb\n</p>", "   <p>\n     a\nb\n</p>");
    check_in(
        Elixir,
        "def f do\n\ta\n[|if b do\nc\nend|]\nend",
        "def f do\n\ta\n\tif b do\n\t\tc\n\tend\nend",
    );
}

#[test]
fn a_heredoc_moves_as_a_whole() {
    check_in(
        Elixir,
        "if a do\nx = \"\"\"\n      b\n        #{c}\n\n       \n   \n  under\n      \"\"\"\nend",
        "if a do\n  x = \"\"\"\n  b\n    #{c}\n\n   \n\n  under\n  \"\"\"\nend",
    );
    check_in(Elixir, "if a do\n[|x = \"\"\"\nb|]\n\"\"\"\nend", "if a do\n  x = \"\"\"\nb\n\"\"\"\nend");
}

#[test]
fn other_strings_keep_their_lines() {
    check_in(
        Elixir,
        "if a do\nf(\"b\n c\n#{d}\n\", ~r/\n e/)\nend",
        "if a do\n  f(\"b\n c\n#{d}\n\", ~r/\n e/)\nend",
    );
    check_in(
        Heex,
        "<p>\n<b c=\"d\n e\" f={\"g\n h\"} />\n</p>",
        "<p>\n  <b c=\"d\n e\" f={\"g\n h\"} />\n</p>",
    );
}

#[test]
fn a_string_that_is_a_template_keeps_its_value() {
    for opener in ["\"\"\"", "~S\"\"\""] {
        let text = format!("# language=heex\n{opener}\n<p>\na\n</p>\n\"\"\"");
        let editor = Editor::open(Elixir, &format!("$${text}"), "\n");
        assert!(!editor.host.analysis().injections(editor.file).unwrap().is_empty());
        check_in(Elixir, &text, &text);
    }
}

#[test]
fn broken_code_is_laid_out() {
    check_layout(Elixir, "def f do\n  if a do\n    b");
    check_layout(Elixir, "def f do\n  g(a\n  b\n  ]\n  c\nend");
    for text in [
        "defmodule A do\n  def f do\n    a\n\n  def g do\n    b\n  end\nend",
        "defmodule A do\n  def f do\n    a\n    end\n  end\n\n  def g do\n    b\n  end\nend",
        "def f do\n  a = \"b\n\n  \"\"\"\n     c\n  \"\"\"\nend",
    ] {
        check_in(Elixir, text, text);
    }
    check_layout(Heex, "<div>\n  <p>\n    a\n    </b>\n</div>\n<br>");
}

#[test]
fn a_paste_is_matched_by_itself_in_a_broken_file() {
    check_in(
        Elixir,
        "defmodule A do\n  def f do\n    [|if a do\n  b\nend|]\nend",
        "defmodule A do\n  def f do\n    if a do\n      b\n    end\nend",
    );
}

#[test]
fn templates_are_laid_out() {
    let template = "<.form\n  for={@form}\n  class={[\n    \"a\"\n  ]}\n>\n  <%= case @a do %>\n    <% 1 -> %>\n      one <b>\n        two\n      </b>\n    <% _ -> %>\n      <br>\n      {f(\n        @b\n      )}\n  <% end %>\n</.form>";
    check_layout(Heex, template);
    check_layout(Elixir, &in_sigil(template));
    check_layout(HtmlEex, "<ul>\n  <%= for a <- @a do %>\n    <li>a</li>\n  <% end %>\n</ul>");
}

#[test]
fn white_space_that_shows_stays() {
    check_in(Heex, "<p>\n<pre>\n a\n<b>\n</b></pre>\n</p>", "<p>\n  <pre>\n a\n<b>\n</b></pre>\n</p>");
    check_in(Eex, "<%= if a do %>\nb\n<% end %>", "<%= if a do %>\nb\n<% end %>");
}

#[test]
fn a_script_and_a_comment_move_with_their_first_line() {
    check_in(
        Heex,
        "<p>\n<script>\n   a()\n</script>\n<!--\n b\n-->\n</p>",
        "<p>\n  <script>\n     a()\n  </script>\n  <!--\n   b\n  -->\n</p>",
    );
}
