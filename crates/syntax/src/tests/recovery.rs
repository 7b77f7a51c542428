//! Broken code: what is reported, and what the fixes do. `‹…›` marks the text that a fix inserts.

use expect_test::{Expect, expect};

use super::fixed;
use crate::items::invariants::checked_parse;
use crate::{Element, Parse, SyntaxKind, ast, codes};

/// The lines of `text`, with each message under its range.
fn check(text: &str, expect: Expect) {
    let errors = checked_parse(text).errors();
    let mut shown = String::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        shown += &format!("| {}\n", line.trim_end()).replace("| \n", "|\n");
        for error in &errors {
            let related = error.related.iter().map(|related| (related.range, "-", &related.message));
            for (range, mark, message) in related.chain([(error.range, "^", &error.message)]) {
                if let Some(column) =
                    usize::from(range.start()).checked_sub(start).filter(|at| *at < line.len())
                {
                    shown += &format!("  {:column$}{} {message}\n", "", mark.repeat(range.len().into()));
                }
            }
        }
        start += line.len();
    }
    expect.assert_eq(&shown);
}

fn functions(parse: &Parse) -> Vec<&str> {
    let calls = Element::root(parse.green()).descendants().filter_map(ast::Call::cast);
    let heads =
        calls.filter(|call| call.local_name() == Some("def")).filter_map(|call| call.arguments().next());
    heads.filter_map(ast::Head::cast).map(|head| head.name.text()).collect()
}

/// `statement` between two functions of a module.
fn in_module(statement: &str) -> String {
    let statement = statement.replace('\n', "\n  ");
    format!("defmodule A do\n  def first, do: \"1\"\n\n  {statement}\n\n  def last, do: \"2\"\nend\n")
}

/// Without the marked text there is one error, whose first fix gives back `marked`. Also in CRLF.
#[track_caller]
fn check_fix(marked: &str) {
    for line_break in ["\n", "\r\n"] {
        let marked = in_module(marked).replace('\n', line_break);
        let broken: String = marked.split(['‹', '›']).step_by(2).collect();
        check_mended(&broken, &marked.replace(['‹', '›'], ""));
    }
}

#[track_caller]
fn check_replacement(broken: &str, mended: &str) {
    check_mended(&in_module(broken), &in_module(mended));
}

#[track_caller]
fn check_mended(broken: &str, mended: &str) {
    let parse = checked_parse(broken);
    let [error] = &parse.errors()[..] else { panic!("{broken}\n{:#?}", parse.errors()) };
    assert_eq!(fixed(broken, &error.fixes[0]), mended);
    let clean = checked_parse(mended);
    assert_eq!(clean.errors(), []);
    assert_eq!(functions(&parse), functions(&clean));
}

#[test]
fn a_missing_end_is_blamed_on_the_opener_that_lacks_it() {
    check(
        "defmodule Kiln do\n  def heat(t) do\n    if t > 1 do\n      :hot\n  end\nend\n",
        expect![[r#"
        | defmodule Kiln do
        |   def heat(t) do
        |     if t > 1 do
                       ^^ this `do` has no `end`
        |       :hot
        |   end
            --- by its indentation, this `end` closes `def heat`
        | end
    "#]],
    );
}

#[test]
fn a_missing_do_is_traced_to_its_header() {
    check(
        "defmodule Kiln do\n  def heat(t)\n    t + 1\n  end\nend\n",
        expect![[r#"
        | defmodule Kiln do
        |   def heat(t)
            --- by its indentation it belongs to this line, which has no `do` or `fn` open
        |     t + 1
        |   end
            ^^^ this `end` closes nothing; remove it, or add its `do` or `fn`
        | end
    "#]],
    );
}

#[test]
fn independent_errors_all_show() {
    check(
        "def heat(t) do\n  a = [1 2]\n  b = max(a, 3\n  log(\"at #{t\")\n  b +\nend\ndef cool, do: $\n",
        expect![[r#"
        | def heat(t) do
        |   a = [1 2]
                   ^ a comma is missing before `2`
        |   b = max(a, 3
                   ^ this `(` has no closing `)`
        |   log("at #{t")
                    ^^ this interpolation has no closing `}`
        |   b +
              ^ `+` needs an expression after it
        | end
        | def cool, do: $
                        ^ `$` (U+0024) means nothing in Elixir code; remove it, or put it in a string
    "#]],
    );
}

#[test]
fn a_slip_in_a_header_hides_none_in_the_body() {
    check(
        "def heat(t do\n  if t do\n    1)\n  end\n  [1 2]\nend\n",
        expect![[r#"
        | def heat(t do
                  ^ this `(` has no closing `)`
        |   if t do
        |     1)
               ^ this `)` closes nothing; remove it, or add its `(`
        |   end
        |   [1 2]
               ^ a comma is missing before `2`
        | end
    "#]],
    );
}

#[test]
fn a_missing_bracket_and_a_stray_one_do_not_pair_up() {
    check(
        "def heat(t) do\n  a = max(t, 1\n  log(a))\nend\n",
        expect![[r#"
        | def heat(t) do
        |   a = max(t, 1
                   ^ this `(` has no closing `)`
        |   log(a))
                  ^ this `)` closes nothing; remove it, or add its `(`
        | end
    "#]],
    );
}

#[test]
fn a_half_typed_key_gives_one_error() {
    check(
        "use Kiln,\n  cone: 6,\n  gla\n  slow: true\n",
        expect![[r#"
        | use Kiln,
        |   cone: 6,
        |   gla
            ^^^ this follows keywords, which must come last; give it a key, move it before them, or put them in brackets
        |   slow: true
    "#]],
    );
}

#[test]
fn a_broken_clause_does_not_spoil_the_next() {
    check(
        "case fire() do\n  {:ok, pot -> pot\n  :cracked -> nil\nend\n",
        expect![[r#"
        | case fire() do
        |   {:ok, pot -> pot
            ^ this `{` has no closing `}`
        |   :cracked -> nil
        | end
    "#]],
    );
}

#[test]
fn a_missing_end_is_inserted() {
    check_fix("def f do\n  if a do\n    b‹\n  end›\n\n  c\nend");
    check_fix("def f do\n  a # why‹\nend›");
    check_fix("def f do\n  x =\n    case a do\n      1 -> b‹\n    end›\n\n  x\nend");
    check_fix("def f do\n  with a <- b,\n       c <- d do\n    c‹\n  end›\nend");
    check_fix("def f, do: map(a, fn x -> x‹ end›)");
    check_fix("def f do\n  map(a, fn x ->\n    x‹\n  end)›\nend");
    check_fix("describe \"a\" do\n  test \"b\" do\n    c\n  end‹\nend›");
    check_mended(
        "defmodule A do\n  @a 1\n\ndefmodule B do\nend\n",
        "defmodule A do\n  @a 1\nend\n\ndefmodule B do\nend\n",
    );
}

#[test]
fn a_missing_do_is_inserted() {
    check_fix("def f(a)‹ do›\n  a\nend");
    check_fix("schema \"pots\"‹ do›\n  field :a\nend");
    check_fix("def f(a) do\n  case a‹ do›\n    1 -> 2\n  end\nend");
    check_mended("defmodule A\n  def f, do: 1\nend\n", "defmodule A do\n  def f, do: 1\nend\n");
}

#[test]
fn a_missing_bracket_is_inserted_where_its_contents_end() {
    check_fix("def f(a, b‹)› do\n  a\nend");
    check_fix("def f(a‹)›, do: a");
    check_fix("@odd &(rem(&1, 2) == 1‹)›");
    check_fix("def f(a‹)› when a > 1, do: a");
    check_fix("@spec f(a :: term‹)› :: term");
    check_fix("@sizes [\n  1,\n  2‹\n]›");
    check_fix("@sizes [\n  %{\n    a: 1\n  ‹}›,\n  2\n]");
    check_fix("test \"a\" do\n  assert {:ok, a‹}› =\n           f()\nend");
    check_fix("test \"a\" do\n  assert f(a‹)› == 1\nend");
    check_fix("def f(a) do\n  a\n  |> g(‹)›\n  |> h()\nend");
}

#[test]
fn a_missing_quote_is_inserted_before_the_code_that_follows() {
    check_fix("def f, do: raise \"no fuel, no fire‹\"›");
    check_fix("def f, do: g(\"a #{b}‹\"›)");
    check_fix("def f, do: g(\"a b‹\"›, key: 1)");
    check_fix("describe \"a‹\"› do\n  test \"b\" do\n    c\n  end\nend");
    check_fix("def f(a) do\n  case a do\n    \"‹\"› -> 1\n  end\nend");
    check_fix("def f, do: raise \"failed, reason: #{a}‹\"›");
    check_fix("def f, do: \"for #{a[\"b\"]‹}› only\"");
    check_fix("@doc \"\"\"\nFires it.\n‹\"›\"\"\ndef f, do: 1");
    check_fix("def f, do: %{\"a‹\"› => 1}");
    check_fix("test \"it fires‹\"› do\n  :ok\nend");
    check_fix("def f, do: \"got #{inspect(a.b)‹}› instead\"");
    check_fix("def f, do: \"got #{inspect(%{a: 1‹})}›\"");
    check_fix("@doc \"\"\"\nFires it.‹\n\"\"\"›\ndef f, do: 1");
    check_fix("def f do\n  raise \"\"‹\"›\n  It is (too) cold, 5 of 6.\n  \"\"\"\nend");
}

#[test]
fn no_closer_is_offered_where_a_dot_would_make_it_a_name() {
    for text in ["a <<&Ui.", "f(fn a -> a."] {
        let errors = checked_parse(text).errors();
        let unclosed = errors.iter().find(|error| error.code.starts_with("unclosed")).unwrap();
        assert_eq!(unclosed.fixes, [], "{text}");
    }
}

#[test]
fn a_closer_is_kept_apart_from_an_operator_that_it_would_join() {
    check_replacement("f(<<a> b)", "f(<<a >> > b)");
    check_replacement("f(<<a>= b)", "f(<<a >> >= b)");
    check_replacement("f(<<a == b)", "f(<<a>> == b)");
}

#[test]
fn a_stray_closer_is_removed() {
    check_replacement("def f, do: g(a))", "def f, do: g(a)");
    check_replacement(
        "def f do\n  g(1,\n    k: 1,)\n    l: 2\n  )\nend",
        "def f do\n  g(1,\n    k: 1,\n    l: 2\n  )\nend",
    );
    check_mended("defmodule A do\nend)\n", "defmodule A do\nend\n");
    check_replacement("def f do\n  g()\n    a\n  )\nend", "def f do\n  g(\n    a\n  )\nend");
    check_replacement(
        "def f do\n  x = g(\n        a\n      )\n  x)\nend",
        "def f do\n  x = g(\n        a\n      )\n  x\nend",
    );
}

#[test]
fn slips_of_spacing_and_punctuation_are_mended() {
    check_replacement("@a max (1, 2)", "@a max(1, 2)");
    check_replacement("@a [max 1, 2]", "@a [max(1, 2)]");
    check_replacement("@a [size:1]", "@a [size: 1]");
    check_replacement("@a [1 2]", "@a [1, 2]");
    check_fix("field :a, k: 1‹,› l: 2");
    check_fix("def f do\n  g a‹,›\n    k: 1\nend");
    check_replacement("@a f(1,)", "@a f(1)");
    check_replacement("@a f(k: 1, 2)", "@a f([k: 1], 2)");
    check_replacement("@a fn x do x end", "@a fn x -> x end");
}

#[test]
fn any_line_that_is_cut_short_spoils_only_its_function() {
    let function =
        "def f(a, %{b: b}) when a > 1 do\n  c = g(a, \"x #{b[1]}\", fn d -> ~r/d/ end)\n  {:ok, c}\nend";
    for (cut, _) in function.char_indices().skip("def f".len()) {
        let line_end = function[cut..].find('\n').map_or(function.len(), |length| cut + length);
        let text = in_module(&format!("{}{}", &function[..cut], &function[line_end..]));
        let parse = checked_parse(&text);
        let own = text.find("def f(").unwrap_or(0)..text.find("def last").unwrap_or(0);
        assert!(parse.errors().len() <= 2, "{text}");
        assert!(parse.errors().iter().all(|error| own.contains(&error.range.start().into())), "{text}");
        assert!(matches!(functions(&parse)[..], ["first", .., "last"]), "{text}");
    }
}

fn shape(text: &str) -> Vec<SyntaxKind> {
    let parse = checked_parse(text);
    Element::root(parse.green())
        .descendants()
        .map(Element::kind)
        .filter(|kind| !kind.is_trivia() && *kind != SyntaxKind::ITEM)
        .collect()
}

#[test]
fn an_invisible_character_gives_the_clean_tree_and_one_error() {
    let clean = "defmodule Kiln do\n  def hot?(a, b), do: a[b] - f -1\n  def g do\n    [k: %{}, \"\": :ok]\n  end\nend\n";
    let spaces =
        clean.match_indices(' ').map(|(at, _)| format!("{}\u{a0}{}", &clean[..at], &clean[at + 1..]));
    let boundaries = crate::lex(clean).into_iter().filter(|token| token.kind != SyntaxKind::STRING_END);
    let inside_words = ["odule", "iln", "?", "o\n", ": a", "nd"].map(|rest| clean.find(rest).unwrap());
    let places = boundaries.map(|token| token.range.start().into()).chain(inside_words);
    let zero_widths = places.map(|at| format!("{}\u{200b}{}", &clean[..at], &clean[at..]));
    for text in spaces.chain(zero_widths).chain([format!("\u{feff}{clean}")]) {
        let errors = checked_parse(&text).errors();
        assert!(matches!(&errors[..], [error] if error.message.contains("U+")), "{text:?}: {errors:?}");
        assert_eq!(shape(&text), shape(clean), "{text:?}");
    }
}

#[test]
fn every_code_is_raised_by_its_example() {
    for code in codes::ALL.iter().filter(|code| !code.example.1.is_empty()) {
        let parse = checked_parse(code.example.1);
        let literals = Element::root(parse.green()).descendants().filter_map(Element::literal);
        let found: Vec<_> =
            literals.flat_map(|literal| literal.diagnostics()).chain(parse.errors()).collect();
        assert!(matches!(&found[..], [only] if only.code == code.name), "{}: {found:?}", code.name);
    }
}

#[test]
fn a_missing_end_is_indented_as_a_statement_that_starts_with_an_operator() {
    let broken = "  |> case do\n    a -> 1\n";
    let errors = checked_parse(broken).errors();
    let unclosed = errors.iter().find(|error| error.code == "unclosed-block").unwrap();
    assert_eq!(fixed(broken, &unclosed.fixes[0]), "  |> case do\n    a -> 1\n  end\n");
}

#[test]
fn a_keyword_in_the_place_of_a_key_is_offered_its_colon() {
    check_fix("def size(x), do‹:› x");
    check_fix("def size(x),\n  do‹:› [x]");
    check_fix("def size(x) do\n  if x, do‹:› 1, else: 2\nend");
    check_fix("def size(x) do\n  if x, do: 1, else‹:› 2\nend");
    check_fix("def size(x) do\n  for y <- x, into: %{}, do‹:› {y, 1}\nend");
    check_fix("def size(x), do: quote(do‹:› x)");
    check_replacement("def size(x), do x end", "def size(x) do x end");
}

/// Only the first and the last mark are reported, and the module has the `expected` functions. Also in CRLF.
#[track_caller]
fn check_conflict(before: &str, sides: &[&str], after: &str, expected: &[&str]) {
    let (last, others) = sides.split_last().unwrap();
    let conflict = format!("<<<<<<< HEAD\n{}=======\n{last}>>>>>>> topic\n", others.join("||||||| base\n"));
    for line_break in ["\n", "\r\n"] {
        let text = format!("{before}{conflict}{after}  def last, do: 1\nend\n").replace('\n', line_break);
        let parse = checked_parse(&text);
        let reported: Vec<&str> = parse.errors().iter().map(|error| &text[error.range]).collect();
        assert_eq!(reported, ["<<<<<<<", ">>>>>>>"], "in\n{text}");
        assert_eq!(functions(&parse), expected);
    }
}

#[test]
fn both_sides_of_a_conflict_are_read_where_they_are_whole_statements() {
    let module = "defmodule A do\n";
    check_conflict(module, &["  alias B\n", "  alias C\n"], "", &["last"]);
    check_conflict(module, &["", "  def b do\n  end\n"], "", &["b", "last"]);
    check_conflict(module, &["  def a, do: 1\n", "", "  def b, do: 1\n"], "", &["a", "b", "last"]);
    check_conflict("defmodule A do\n  def a do\n", &["    1\n", "    2\n"], "  end\n", &["a", "last"]);
}

#[test]
fn only_the_first_side_of_a_conflict_is_read_in_the_middle_of_a_statement() {
    check_conflict("", &["defmodule A do\n", "defmodule B do\n"], "", &["last"]);
    check_conflict("defmodule A do\n", &["  def a do\n", "  def b do\n"], "  end\n", &["a", "last"]);
    check_conflict("defmodule A do\n  def a do\n", &["  end\n", "    2\n  end\n"], "", &["a", "last"]);
    check_conflict("defmodule A do\n  @a [\n", &["    1\n", "    2\n"], "  ]\n", &["last"]);
    check_conflict("defmodule A do\n  def a,\n", &["    do: 1\n", "    do: 2\n"], "", &["a", "last"]);
}

#[test]
fn a_mark_that_was_left_behind_is_an_error() {
    for mark in ["<<<<<<< HEAD", "||||||| base", "=======", ">>>>>>> topic"] {
        let errors = checked_parse(&format!("defmodule A do\n  use B\n{mark}\n  use C\nend\n")).errors();
        assert_eq!(errors.iter().map(|error| error.code).collect::<Vec<_>>(), [codes::CONFLICT_MARKER.name]);
    }
    assert_eq!(checked_parse("\"\"\"\n=======\n\"\"\"").errors(), []);
}

#[test]
fn a_slip_in_a_quote_gives_one_error() {
    let in_quote = |lines: &str| format!("defmacro m do\n  quote do\n    {lines}\n  end\nend");
    check_fix(&in_quote("def f, do: [1‹]›\n    def g, do: 2"));
    check_fix(&in_quote("def f do\n      1\n‹    end\n›    def g, do: 2"));
    // These reach past one statement of the quote.
    for lines in ["fire\n      a,\n      b\n    )", "a ->\n      b)"] {
        assert_eq!(checked_parse(&in_module(&in_quote(lines))).errors().len(), 1, "{lines}");
    }
}
