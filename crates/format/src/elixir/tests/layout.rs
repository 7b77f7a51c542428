use super::{check, check_with, width};
use crate::{Options, format_elixir};

#[test]
fn statements_of_several_lines_are_set_off_but_attributes_are_not() {
    check("a;b\nif a do\nb\nend\nc\n\n\n\nd", "a\nb\n\nif a do\n  b\nend\n\nc\n\nd");
    check("@doc \"\"\"\nText\n\"\"\"\ndef a, do: 1", "@doc \"\"\"\nText\n\"\"\"\ndef a, do: 1");
}

#[test]
fn calls_get_parentheses_unless_they_are_known_to_go_without() {
    check("run a, b", "run(a, b)");
    check("assert a, b", "assert a, b");
    check("[assert a]", "[assert(a)]");
    check("Shop.total", "Shop.total()");
    check("cart.total", "cart.total");
    check("run(a, [b: 1])", "run(a, b: 1)");
    check("@limits [b: 1]", "@limits [b: 1]");
    check("run(a) do b end", "run(a) do\n  b\nend");
}

#[test]
fn the_last_argument_breaks_before_the_call_does() {
    check_with(&width(20), "run(a, [first, second, third])", "run(a, [\n  first,\n  second,\n  third\n])");
    check_with(&width(20), "run(a, first: 1, second: 2)", "run(a,\n  first: 1,\n  second: 2\n)");
    check_with(&width(20), "run(a, fn b -> b + b + b end)", "run(a, fn b ->\n  b + b + b\nend)");
    check_with(&width(20), "run(first, second, third)", "run(\n  first,\n  second,\n  third\n)");
}

#[test]
fn tuples_and_bitstrings_fill_their_lines() {
    check_with(&width(16), "{first, second, third, last}", "{first, second,\n third, last}");
    check_with(
        &width(16),
        "<<first::8, b :: binary-size(4), c>>",
        "<<first::8,\n  b::binary-size(\n    4\n  ), c>>",
    );
    check("<< <<1>>, <<2>> >>", "<<(<<1>>), (<<2>>)>>");
}

#[test]
fn the_writers_line_breaks_are_kept_in_a_few_places() {
    check("[\n1, 2]", "[\n  1,\n  2\n]");
    check("run(a,\nb)", "run(\n  a,\n  b\n)");
    check("a\n|> b()", "a\n|> b()");
    check("a =\n1", "a =\n  1");
    check("fn a ->\na end", "fn a ->\n  a\nend");
    check("\"#{[\n1, 2]}\"", r##""#{[1, 2]}""##);
}

#[test]
fn operators_get_parentheses_where_precedence_is_unclear() {
    check("a and b or c", "(a and b) or c");
    check("(a * b) + (c)", "a * b + c");
    check("a + b |> c()", "(a + b) |> c()");
    check("a -- b -- c", "a -- (b -- c)");
    check("not(a in b)", "a not in b");
    check("(not a) in b", "(not a) in b");
    check("1 .. 9 // 2", "1..9//2");
    check("&(&1)", "& &1");
    check("&(Shop.total/1)", "&Shop.total/1");
}

#[test]
fn chains_break_before_their_operators() {
    check_with(
        &width(20),
        "@type t :: first | second | third",
        "@type t ::\n        first\n        | second\n        | third",
    );
    check_with(
        &width(20),
        "def run(a) when a > 1 when a < 0, do: a",
        "def run(a)\n    when a > 1\n    when a < 0,\n    do: a",
    );
    check_with(&width(20), "first + second + third + last", "first + second +\n  third + last");
}

#[test]
fn all_clauses_break_if_one_does() {
    check("case a do\n1 -> b\n2 -> c\nend", "case a do\n  1 -> b\n  2 -> c\nend");
    check("case a do\n1 -> b\n2 ->\nc\nend", "case a do\n  1 ->\n    b\n\n  2 ->\n    c\nend");
    check("fn ->;\n\na end", "fn ->\n  nil\n\n  a\nend");
    check("@type t :: (a, b -> c)", "@type t :: (a, b -> c)");
}

#[test]
fn comments_move_above_their_line() {
    check("a #one\n\n\n##two\n#!three\nb", "# one\na\n\n## two\n#!three\nb");
    check("[a, # one\nb # two\n]", "# one\n[\n  a,\n  # two\n  b\n]");
    check("a\n# one\n|> b()", "a\n# one\n|> b()");
    check("\"#{a # one\n}\"", "# one\n\"#{a}\"");
    check("run do\n# one\nend", "run do\n  # one\nend");
    check("quote do\n# one\n\nunquote_splicing(a)\nend", "quote do\n  # one\n  (unquote_splicing(a))\nend");
    check("# only", "# only");
}

#[test]
fn numbers_and_atoms_get_one_spelling() {
    check("[12345, 123456, 1234567.0E3, 0xff, 1_0000]", "[12345, 123_456, 1_234_567.0e3, 0xFF, 1_0000]");
    check(r#"[:"a", :'a b', :::, :true, :Elixir]"#, r#"[:a, :"a b", :"::", true, :"Elixir"]"#);
    check(r#"["a": 1, "a b": Shop."total"()]"#, r#"[a: 1, "a b": Shop.total()]"#);
    check("[:\"é\", :\"e\u{301}\"]", "[:é, :\"e\u{301}\"]");
}

#[test]
fn heredocs_follow_the_indentation_and_strings_do_not() {
    check("if a do\n\"\"\"\n  one\n\n\"\"\" \nend", "if a do\n  \"\"\"\n    one\n\n  \"\"\"\nend");
    check("if a do\n\"one\ntwo\"\nend", "if a do\n  \"one\ntwo\"\nend");
    check("a = \"\"\"\r\n  one\r\n\r\n  \"\"\"\r\n", "a = \"\"\"\none\r\n\r\n\"\"\"");
    check("~s(a\\)b)i", "~s(a\\)b)i");
}

#[test]
fn width_counts_graphemes_but_the_bytes_of_a_character() {
    check_with(&width(8), r#"["é", 1]"#, r#"["é", 1]"#);
    check_with(&width(7), "[?é, 1]", "[\n  ?é,\n  1\n]");
    check_with(&width(8), r#"["क्षि", 1]"#, "[\n  \"क्षि\",\n  1\n]");
}

#[test]
fn a_blank_file_becomes_empty() {
    assert_eq!(format_elixir(" \n\n", &Options::default()), Ok(String::new()));
}
