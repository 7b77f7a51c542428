//! Whoever types every character gets exactly that text, whatever their editor does besides.

use super::{Editor, check, check_heex, check_plain, check_plain_heex, in_sigil};
use crate::FileKind::{self, Elixir, Heex, HtmlEex};
use crate::{Assist, TRIGGER_KEYS, TextEdit};

#[derive(Clone, Copy, Debug)]
enum Client {
    /// It asks about every key, and closes nothing.
    Eager,
    /// It asks only about the trigger keys.
    Standard,
    /// It closes brackets, types over them, and has double quotes closed.
    Closing,
    /// The same, but it leaves some brackets open, as VS Code does while its colouring is behind the keys.
    /// Bit `n` of `left_open` stands for the `n`th bracket.
    Lagging { left_open: u32 },
}

fn type_keys(editor: &mut Editor, client: Client, keys: &str) {
    let (closes, mut left_open) = match client {
        Client::Eager | Client::Standard => (false, 0),
        Client::Closing => (true, 0),
        Client::Lagging { left_open } => (true, left_open),
    };
    editor.options.closes_quotes_in_code = closes;
    let mut owed = Vec::new();
    for key in keys.chars() {
        let next = editor.text()[editor.caret..].chars().next().unwrap_or('\n');
        let mut closer =
            "([{".find(key).map(|index| [')', ']', '}'][index]).filter(|_| " \r\n)]},>".contains(next));
        if closer.is_some() {
            closer = closer.filter(|_| closes && left_open & 1 == 0);
            left_open = left_open.rotate_right(1);
        }
        match (client, closer) {
            (Client::Standard, _) if !TRIGGER_KEYS.contains(&key) => editor.write(&key.to_string()),
            _ if owed.pop_if(|owed| *owed == key).is_some() && next == key => editor.caret += 1,
            (_, Some(closer)) => {
                editor.write(&key.to_string());
                editor.host.edit_file(editor.file, &TextEdit::insert(editor.offset(), closer)).unwrap();
                owed.push(closer);
                editor.answer(key);
            }
            _ => editor.press(key),
        }
    }
}

/// Types `text` without its indentation into `frame`, in place of the caret.
#[track_caller]
fn check_typed(kind: FileKind, frame: &str, text: &str) {
    let keys = text.lines().map(str::trim_start).collect::<Vec<_>>().join("\n") + "\n";
    let (before, after) = frame.split_once("$$").unwrap();
    let margin = &before[before.trim_end_matches(' ').len()..];
    let indented = text.replace('\n', &format!("\n{margin}")).replace(&format!("\n{margin}\n"), "\n\n");
    // Every choice among the first few brackets is left open once.
    let brackets = text.matches(['(', '[', '{']).count().min(6);
    let lagging = (1..1 << brackets).map(|left_open| Client::Lagging { left_open });
    for client in [Client::Eager, Client::Standard, Client::Closing].into_iter().chain(lagging) {
        for ending in ["\n", "\r\n"] {
            let mut editor = Editor::open(kind, frame, ending);
            type_keys(&mut editor, client, &keys);
            let wanted = format!("{before}{indented}\n{margin}{after}").replace('\n', ending);
            assert_eq!(editor.text(), wanted, "{client:?}");
        }
    }
}

#[track_caller]
fn check_elixir(text: &str) {
    check_typed(Elixir, "$$\n", text);
    check_typed(Elixir, "defmodule A do\n  def f do\n    $$\n  end\nend\n", text);
}

#[track_caller]
fn check_markup(text: &str) {
    check_typed(Heex, "$$\n", text);
    check_typed(Elixir, &in_sigil("<div>\n  $$\n</div>"), text);
}

#[test]
fn no_end_is_doubled() {
    check_elixir("if a do\n  if b do\n    c\n  end\nelse\n  d\nend");
    check_elixir("if a do\nend");
    check_elixir("if a do\n  b end");
    check_elixir("map(xs, fn x ->\n  x\nend)");
    check_elixir("f(g(fn ->\n  1\nend))");
    check_elixir("run(fn ->\n  1\nend, [\n  a: 1\n])");
    check_elixir("run(fn ->\n  1\nend, fn ->\n  2\nend)");
    check_elixir("run(\n  fn ->\n    1\n  end,\n  2\n)");
    check_elixir("if a do\n  b\nend |> c()");
    check_elixir("if a do\n  b\nend # done");
    check_elixir("[fn ->\n  1\nend]");
}

#[test]
fn an_end_settles_with_its_last_letter() {
    check("end", "if a do\n  b\n  $$\nend", "if a do\n  b\nend$$");
    check("end", "f(fn ->\n  $$\nend)", "f(fn ->\nend$$)");
}

#[test]
fn the_end_of_the_block_outside_stays() {
    check("end\n", "if a do\n  if b do\n    c\n    $$\nend", "if a do\n  if b do\n    c\n  end\n  $$\nend");
    check("end", "if a do\nif b do\n$$\nend", "if a do\nif b do\nend$$\nend");
    check(")", "f(\n  g(a$$\n)", "f(\n  g(a)$$\n)");
    check(")", "f(g(\n  a\n$$\n)", "f(g(\n  a\n)$$\n)");
}

#[test]
fn a_word_that_starts_like_a_closer_is_left_alone() {
    for word in
        ["end_time", "endpoint()", "ended?", "endé", "else_where", "after_all", "catch_exit(a)", "whenever"]
    {
        check_elixir(&format!("if a do\n  {word}\nend"));
        check_elixir(&format!("f(fn ->\n  b\n  {word} = 1\nend)"));
    }
    check_elixir("if a do\n  f a,\n    end: 1,\n    else: 2\nend");
    check_elixir("if a do\n  [\n    end: 1,\n    after: 2\n  ]\nend");
}

#[test]
fn an_end_that_could_not_be_given_back_waits_for_the_next_key() {
    let mut editor = Editor::open(Elixir, "if a do\n  $$\nend", "\n").without(Assist::End);
    type_keys(&mut editor, Client::Eager, "ends\nend\n");
    editor.expect("if a do\n  ends\nend\n$$");
}

#[test]
fn no_bracket_or_quote_is_doubled() {
    check_elixir("f(\n  [\n    %{\n      a: {1, \"(b)\"}\n    }\n  ]\n)");
    check_elixir("f(\n  a)");
    check_elixir("case a do\n  {:error,\n   %{\n     b: b\n   }} ->\n    {:ok, f(a, b: b)}\nend");
    check_elixir(
        "case a do\n  {:ok, b} ->\n    {:ok, f(a, \":-)\")}\n\n  {:error,\n   %{\n     b: b\n   }} ->\n    b\nend",
    );
    check_elixir("{:ok,\n assign(socket,\n   a: 1,\n   b: [2]\n )}");
    check_elixir(r##"f("", "a\"b", "#{g("c")} #{%{d: "e"}[:d]}", ?", ~s"f", "g": :"h")"##);
    check_elixir("@doc \"\"\"\niex> f(\"a\")\n\"b\"\n\"\"\"");
    check_elixir("f(\"\"\"\n\"a\" #{b}\n\"\"\")");
}

#[test]
fn a_bracket_that_is_only_text_gets_no_closer() {
    check_elixir(r#"f(?(, [?[, ?{], "(", ~S({))"#);
    check_elixir("f(\"\"\"\na (b,\nc) d\n\"\"\")");
    check_markup("<p>\n  a (b,\n  c) d\n</p>");
    check_markup("<script>\n  f(() => {\n    a\n  })\n</script>");
}

#[test]
fn lines_move_with_no_help_from_below() {
    check_elixir("a =\n  f(b)\n  # Why.\n  |> g()\n\nc");
    check_elixir("assert a\n       |> f()\n\nb");
    check_elixir("%{\n  a\n  | b:\n      1,\n    c: 2\n}");
    check_elixir("case a do\n  1 ->\n    b\n\n  # Why.\n  %{\n    c: c\n  }\n  when c > 1 ->\n    c\nend");
    check_elixir("raise Error,\n  message: \"a\"");
    check_elixir("@type t ::\n        {:a,\n         :b\n         | :c\n         | :d}\n\ne");
    check_elixir("send a,\n     b");
}

#[test]
fn a_line_moves_as_soon_as_its_start_is_typed() {
    check("|>", "a =\n  f(b)\n$$", "a =\n  f(b)\n  |>$$");
    check("|", "@type t ::\n        a\n$$", "@type t ::\n        a\n        |$$");
    check("when ", "def f(a)\n$$", "def f(a)\n    when $$");
    check("else", "if a do\n  b\n  $$\nend", "if a do\n  b\nelse$$\nend");
    check("2 ->", "cond do\n  1 ->\n    a\n    $$\nend", "cond do\n  1 ->\n    a\n  2 ->$$\nend");
    check_heex("</", "<p>\n  a\n  $$", "<p>\n  a\n</p>$$");
    check_heex("<% else %>", "<%= if @a do %>\n  $$\n<% end %>", "<%= if @a do %>\n<% else %>$$\n<% end %>");
}

#[test]
fn a_line_that_its_author_has_placed_stays() {
    check("\n", "f(a,\n       b,$$\n  c)", "f(a,\n       b,\n       $$\n  c)");
    check_plain(Elixir, " |> g()", "a\n      |> f()$$");
}

#[test]
fn no_closing_tag_is_doubled() {
    check_markup("<p>Hi</p>");
    check_markup("<div><div>a</div><.b><:c>d</:c></.b></div>");
    check_markup("<div phx-hook=\"Tip\">\n  <Card>\n    <div>a</div>\n  </Card>\n</div>");
    check_markup("<div>\n  <div>\n    a\n  </div>\n</div>");
    check_markup("<p>\n  a</p>");
    check_markup("<Ui.card\n  id=\"a\"\n>\n  (a)\n</Ui.card>");
    check_markup("<script>a()</script>");
    check_typed(HtmlEex, "$$\n", "<ul>\n  <li><%= @a %></li>\n</ul>");
}

#[test]
fn no_delimiter_of_a_template_is_doubled() {
    check_markup(
        "<%= for a <- @a do %>\n  <%= if a do %>\n    b\n  <% else %>\n    c\n  <% end %>\n<% end %>",
    );
    check_markup("<%= if @a do %>\n  b<% end %>");
    check_markup("<p id=\"\" class={f(\"\")}>{\"\"}</p>");
    check_markup("{f(\n  \"\",\n  \"a\"\n)}");
    check_markup("{f(@a, %{\n  b: 1\n})}");
    check_markup("<%= form(@a, fn f -> %>\n  {f}\n<% end) %>");
    check_markup("<p\n  a={%{\n    b: 1\n  }}\n  c={\n    d(fn ->\n      1\n    end)\n  }\n/>");
}

#[test]
fn nothing_closes_in_front_of_a_word_a_quote_or_an_assign() {
    for text in ["hello", "\"a\"", "'a'", "@a"] {
        for keys in ["<b>", "{", "<%"] {
            check_plain_heex(keys, &format!("<div>$${text}</div>"));
        }
    }
}

#[test]
fn a_closing_tag_leaves_that_of_its_parent() {
    check_heex("</b>", "<div>\n  <b>hello$$\n</div>", "<div>\n  <b>hello</b>$$\n</div>");
    check_plain_heex("</", "<div>\n  hello$$\n</div>");
    check_plain_heex("</b>", "<div>hello$$</div>");
    check_plain_heex("</b>", "<div>\n  hello\n  $$\n</div>");
    check_heex("</div>", "<div>\n  <div>a$$\n</div>", "<div>\n  <div>a</div>$$\n</div>");
}

#[test]
fn a_pair_that_was_closed_too_early_closes_where_it_is_typed() {
    check_heex("</b>", "<div><b></b>{@a}$$</div>", "<div><b>{@a}</b>$$</div>");
    check_heex("</p>", "<div>\n  <p></p>\n  a\n  $$\n</div>", "<div>\n  <p>\n  a\n  </p>$$\n</div>");
    check("}", r##""#{}name$$ b""##, r##""#{name}$$ b""##);
}

#[test]
fn an_editor_may_have_double_quotes_closed_in_code() {
    for (before, after) in [
        ("f($$)", r#"f("$$")"#),
        (r#"f($$, "b")"#, r#"f("$$", "b")"#),
        (r##""#{f($$)}""##, r##""#{f("$$")}""##),
        ("f($$name)", r#"f("$$name)"#),
        (r#"f($$ a")"#, r#"f("$$ a")"#),
        ("# $$", r#"# "$$"#),
        ("?$$", r#"?"$$"#),
    ] {
        let mut editor = Editor::open(Elixir, before, "\n");
        type_keys(&mut editor, Client::Closing, "\"");
        editor.expect(after);
    }
}
