//! Interpolations, heredocs, stepping over and backspace, in Elixir.

use super::{check, check_heex, check_in, check_plain};
use crate::FileKind::{Eex, Elixir};

#[test]
fn opening_an_interpolation_closes_it() {
    check("{", r#""total: #$$""#, r#""total: #{$$}""#);
    check("{", r#"'ü #$$'"#, r#"'ü #{$$}'"#);
    check("{", r#":"key_#$$""#, r#":"key_#{$$}""#);
    check("{", r#""\\#$$""#, r#""\\#{$$}""#);
    check("{", "~w(a #$$)a", "~w(a #{$$})a");
    check("{", r#"log("open #$$"#, r#"log("open #{$$}"#);
}

#[test]
fn a_brace_of_something_else_does_not_close_an_interpolation() {
    check("{", r##"%{id: "#$$"}"##, r##"%{id: "#{$$}"}"##);
    check("{", r##""#$$ and #{b}""##, r##""#{$$} and #{b}""##);
    check("{", "~s{a #$$}", "~s{a #{$$}}");
    check("{", r##""#{pad("#$$}"##, r##""#{pad("#{$$}}"##);
}

#[test]
fn what_would_not_interpolate_stays_open() {
    for text in [r##"~S"#$$""##, r#""\#$$""#, "# see #$$", "?#$$", r##""#$$name}""##, "x = $$"] {
        check_plain(Elixir, "{", text);
    }
}

#[test]
fn interpolations_close_in_nested_layers() {
    check_heex("{", r#"<a id={"row-#$$"}></a>"#, r#"<a id={"row-#{$$}"}></a>"#);
    check_in(Eex, "{", r##"<%= "#$$" %>"##, r##"<%= "#{$$}" %>"##);
    let doctest = |code: &str| format!("@doc ~S\"\"\"\n    iex> {code}\n\"\"\"");
    check("{", &doctest(r##""#$$""##), &doctest(r##""#{$$}""##));
    check_plain(Elixir, "{", "@doc ~S\"\"\"\nWrite #$$\n\"\"\"");
}

#[test]
fn a_closer_steps_over_its_twin() {
    check("}", r##""#{%{a: 1}$$}""##, r##""#{%{a: 1}}$$""##);
    check(")", "f(g(x$$))", "f(g(x)$$)");
    check("]", "[1$$]", "[1]$$");
    check(">>", "<<1$$>>", "<<1>>$$");
    check("\"", r#"f("a$$")"#, r#"f("a"$$)"#);
    check("\"", r#"f("$$")"#, r#"f(""$$)"#);
    check("/", "~r/a$$/", "~r/a/$$");
    check(")", "~r/(a$$)/", "~r/(a)$$/");
}

#[test]
fn a_closer_that_is_needed_is_written() {
    check_plain(Elixir, ")", "f(g(x$$)");
    check_plain(Elixir, "}", r##""#{%{a: 1$$}""##);
    check_plain(Elixir, ")", r#""(a$$)""#);
    check_plain(Elixir, ")", "# (a$$)");
    check_plain(Elixir, "\"", r#""a\$$""#);
    check_plain(Elixir, "\"", r#"f($$")"#);
}

#[test]
fn quotes_do_not_close_in_elixir() {
    check_plain(Elixir, "\"", "f($$)");
}

#[test]
fn a_third_quote_closes_a_heredoc() {
    check("\"", "  ~H\"\"$$", "  ~H\"\"\"$$\n  \"\"\"");
    check("'", "x = ''$$", "x = '''$$\n'''");
    check("\"", "run(\"\"$$)", "run(\"\"\"$$\n\"\"\")");
}

#[test]
fn a_later_heredoc_keeps_its_quotes() {
    check("\"", "a = \"\"$$\nb = \"\"\"\nb\n\"\"\"", "a = \"\"\"$$\n\"\"\"\nb = \"\"\"\nb\n\"\"\"");
    check("\"", "a = \"\"$$\n\"\"\"\nb\n\"\"\"", "a = \"\"\"$$\n\"\"\"\n\"\"\"\nb\n\"\"\"");
}

#[test]
fn a_heredoc_that_is_closed_gets_no_more_quotes() {
    check_plain(Elixir, "\"", "@doc \"\"$$\nText.\n\"\"\"\n@doc \"\"\"\n\"\"\"");
    check_plain(Elixir, "\"", "@doc \"\"$$\"\"\"");
    check_plain(Elixir, "\"", "# \"\"$$");
}

#[test]
fn typing_a_whole_heredoc_gives_one_closer() {
    check("\"\"\"\nText.\n\"\"\"", "  @doc $$", "  @doc \"\"\"\n  Text.\n  \"\"\"$$");
}

#[test]
fn backspace_removes_an_empty_pair() {
    for pair in ["($$)", "[$$]", "{$$}", "\"$$\"", "'$$'", "<<$$>>"] {
        check("\u{8}", &format!("x = {pair}"), "x = $$");
    }
    check("\u{8}", r##""#{$$}""##, r##""#$$""##);
    check("\u{8}", "~r/a($$)/", "~r/a$$/");
    check("\u{8}", "@doc \"\"\"$$\n\"\"\"", "@doc \"\"$$");
}

#[test]
fn backspace_leaves_what_is_no_empty_pair() {
    check("\u{8}", "f($$x)", "f$$x)");
    check("\u{8}", r#""($$)""#, r#""$$)""#);
    check("\u{8}", "# [$$]", "# $$]");
    check("\u{8}", r#""a\"$$""#, r#""a\$$""#);
}
