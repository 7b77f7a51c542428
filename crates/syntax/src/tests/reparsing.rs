//! How much an edit reads, and what it leaves alone.

use super::at;
use crate::items::MAX_HEAD;
use crate::items::invariants::{checked_edit, checked_parse};
use crate::{Item, parse, span};

const LINE: &str = r#"    note = Map.get(opts, :key, "a\n#{inspect([b])}")"#;

fn module(functions: usize, body: &str) -> String {
    let function = |index| format!("  def f{index:04}(x) do\n    {body}\n  end\n\n");
    format!("defmodule A do\n{}end\n", (0..functions).map(function).collect::<String>())
}

/// The bytes that each key reads while a line is typed into the tenth function.
fn bytes_per_key(text: String) -> Vec<usize> {
    bytes_per_key_of(text, LINE)
}

fn bytes_per_key_of(mut text: String, line: &str) -> Vec<usize> {
    let header = "def f0009(x) do";
    let start = text.find(header).unwrap() + header.len();
    let mut parse = parse(&text);
    let type_key = |(column, key)| {
        text.insert(start + column, key);
        let (updated, read) = parse.reparse(&text, at(start + column), 1.into());
        parse = updated;
        read
    };
    format!("\n{line}").char_indices().map(type_key).collect()
}

#[test]
fn typing_reads_as_little_in_a_large_file_as_in_a_small_one() {
    for body in [r#""got #{x} back""#, r##""#{x}""##, r##"g("#{x}: ", x)"##] {
        let reads = bytes_per_key(module(5000, body));
        assert_eq!(reads, bytes_per_key(module(20, body)));
        assert!(reads.iter().all(|read| *read < 400), "{reads:?}");
    }
}

#[test]
fn another_slip_far_away_or_a_byte_order_mark_adds_little_to_a_key() {
    let text = module(5000, r#""got #{x} back""#);
    let lacks_end =
        |function| text.replace(&format!("{function}(x) do"), &format!("{function}(x) do\n    if x do"));
    for text in [lacks_end("f0002"), lacks_end("f4990"), format!("\u{feff}{text}")] {
        let reads = bytes_per_key(text);
        assert!(reads.iter().all(|read| *read < 600), "{reads:?}");
    }
}

fn leaves(item: &Item) -> Vec<&Item> {
    match item.children() {
        [] => vec![item],
        children => children.iter().flat_map(|(_, child)| leaves(child)).collect(),
    }
}

/// How many statements are not the very same ones after `old` gives way to `new`.
fn replaced_items(text: &str, old: &str, new: &str) -> usize {
    let start = text.find(old).unwrap();
    let before = parse(text);
    let inserted = crate::TextSize::of(new);
    let (after, _) = before.reparse(&text.replacen(old, new, 1), span(start, start + old.len()), inserted);
    let kept = leaves(before.root());
    leaves(after.root()).iter().filter(|item| !kept.iter().any(|kept| kept.is_same(item))).count()
}

#[test]
fn an_edit_in_a_function_replaces_only_that_function() {
    assert_eq!(replaced_items(&module(100, "x + 1"), "x + 1", "x + (\"2"), 1);
}

#[test]
fn a_module_keeps_its_functions_when_its_header_or_its_end_changes() {
    // Only the trivia that ends the module and the file is read again, and the function that looked at the `end`.
    assert!(replaced_items(&module(100, "x"), "A", "Kiln") <= 2);
    assert!(replaced_items(&module(100, "x"), "\nend", "") <= 3);
}

fn is_container(statement: &str) -> bool {
    let parse = parse(&format!("{statement}\n"));
    assert_eq!(parse.errors(), [], "{statement}");
    !parse.root().children()[0].1.children().is_empty()
}

#[test]
fn a_block_of_indented_statements_outside_functions_is_a_container() {
    for head in ["scope \"/\", Web", "embedded_schema", "Dsl.table :a,\n      b: 1", "for a <- b"] {
        assert!(is_container(&format!("{head} do\n  get :a\n  put :b\nend")), "{head}");
    }
}

#[test]
fn any_other_block_is_a_part_of_one_statement() {
    for statement in [
        "match a do\n  1 -> b\nend",
        "attempt do\n  a\nrescue\n  e -> e\nend",
        "maybe a do\n  b\nelse\n  c\nend",
        "scope do\nget :a\nend",
        "scope do\n  get :a\n  end",
        "scope do\n  get :a\nend |> f()",
        "def f do\n  a\nend",
        "quote do\n  a\nend",
    ] {
        assert!(!is_container(statement), "{statement}");
    }
}

/// How many statements of its quote a function has as items.
fn quoted_items(function: &str) -> usize {
    let parse = parse(&format!("{function}\n"));
    assert_eq!(parse.errors(), [], "{function}");
    let function = &parse.root().children()[0].1;
    assert_eq!(function.children().len(), 0);
    // The trivia before the `end` is an item too.
    function.inner_items().len().saturating_sub(1)
}

#[test]
fn the_quote_that_a_function_ends_with_is_a_container() {
    for head in [
        "defmacro __using__(_) do\n  quote do",
        "def view(a) do # why\n  b = a\n\n  quote location: :keep do",
        "using do\n  quote bind_quoted: [\n          a: 1\n        ] do",
        "defp f do\n  a =\n    quote do\n      1\n    end\n  quote do",
    ] {
        let function = format!("{head}\n    @a 1\n    if @a do\n      def b, do: 1\n    end\n  end\nend");
        assert_eq!(quoted_items(&function), 2, "{head}");
    }
}

#[test]
fn any_other_quote_is_a_part_of_its_function() {
    for body in [
        "quote do\n    a\n  end |> f()",
        "quote do\n    a\n  end\n  nil",
        "quote do\n    a -> b\n  end",
        "a =\n    quote do\n      a\n    end",
        "quote do\n    a\n  end\nrescue\n  e -> e",
        "quote do\n    a\n  end\n  |> f()",
    ] {
        let function = format!("def f do\n  {body}\nend\n");
        assert_eq!(parse(&function).root().children()[0].1.inner_items().len(), 0, "{body}");
    }
}

#[test]
fn an_oddly_indented_quote_leaves_the_other_functions_their_items() {
    let function = "def f do\n  quote do\n    fn ->\n    def g, do: 1\n      a\n    end\n  end\nend\n";
    let parse = checked_parse(&format!("{function}def h, do: 2\n"));
    assert_eq!(parse.errors(), []);
    assert_eq!(parse.root().children().len(), 3);
}

#[test]
fn a_quote_far_from_the_start_of_its_function_is_no_container() {
    let with_head_of = |length: usize| {
        let head = "def f do\n  #\n  quote do";
        let comment = "#".repeat(length - head.len() + 1);
        quoted_items(&format!("{}\n    a\n  end\nend", head.replace('#', &comment)))
    };
    assert_eq!([with_head_of(MAX_HEAD), with_head_of(MAX_HEAD + 1)], [1, 0]);
}

#[test]
fn typing_reads_as_little_in_a_long_quote_as_in_a_short_one() {
    let quoting = |functions| {
        let quoted = module(functions, r#""got #{x} back""#)
            .replace("\n  ", "\n    ")
            .replace("\nend", "\n  end\nend");
        quoted.replace("defmodule A do", "defmacro m do\n  quote do")
    };
    let reads = bytes_per_key_of(quoting(5000), &format!("  {LINE}"));
    assert_eq!(reads, bytes_per_key_of(quoting(20), &format!("  {LINE}")));
    assert!(reads.iter().all(|read| *read < 400), "{reads:?}");
}

/// The bytes that are read when `typed` is put at the end of the second of many routes.
fn bytes_for_route(typed: &str) -> usize {
    let (head, route) = ("scope \"/\" do\n", "  get \"/a\", Page, :show\n");
    let mut text = format!("{head}{}end\n", route.repeat(2000));
    let (before, offset) = (parse(&text), head.len() + 2 * route.len() - 1);
    text.insert_str(offset, typed);
    let (after, read) = before.reparse(&text, at(offset), crate::TextSize::of(typed));
    assert_eq!(after.errors().len(), 1, "{typed}");
    read
}

#[test]
fn an_open_bracket_in_a_long_scope_is_read_with_the_next_lines_alone() {
    for typed in [", as: [", ", assigns: %{a: 1", ", as: name(", ", as: name(\"a\""] {
        assert!(bytes_for_route(typed) < 200, "{typed}");
    }
}

#[test]
fn the_opener_of_long_arguments_is_not_searched_for() {
    let with_arguments = |count| bytes_for_route(&format!(", as: name({}1", "1, ".repeat(count)));
    assert!(with_arguments(20) < 400);
    assert!(with_arguments(22) > 40_000);
}

#[test]
fn a_container_forgets_how_far_a_removed_conflict_mark_was_read() {
    for (head, tail) in [("scope do\n", "end\n"), ("def f do\n quote do\n", " end\nend\n")] {
        let mut text = format!("{head}  a\n  b\n=======\n{tail}c\nd\ne\n");
        let mark = text.find('=').unwrap();
        let (after, _) = checked_edit(&parse(&text), &mut text, span(mark, mark + "=======".len()), "");
        assert_eq!(after.errors(), []);
    }
}

#[test]
fn a_fix_after_a_lone_carriage_return_is_indented_by_its_own_line() {
    let mut text = "  a\n  b\nc\r fn \n".to_owned();
    let (after, _) = checked_edit(&parse(&text), &mut text, span(7, 8), ";");
    assert_eq!(after.errors()[1].fixes[0].edits[0].text, "\n end");
}

#[test]
fn a_conflict_mark_before_a_container_is_read_again_when_another_mark_comes() {
    for place in ["  def g", "def h"] {
        let mut text =
            "=======\ndefmodule A do\n  def f, do: 1\n  def g, do: 2\nend\na\nb\ndef h, do: 3\n".to_owned();
        let line = at(text.find(place).unwrap());
        let (after, _) = checked_edit(&parse(&text), &mut text, line, ">>>>>>> b\n");
        assert!(after.errors()[0].message.starts_with("a merge conflict ends here"), "{place}");
    }
}

#[test]
fn modules_are_containers_down_to_the_twelfth() {
    let containers = |depth| {
        let wrap = |inner: String, _| format!("defmodule A do\n  {}\nend", inner.replace('\n', "\n  "));
        let parse = checked_parse(&(0..depth).fold("a".to_owned(), wrap));
        let items =
            std::iter::successors(parse.root().children().first(), |(_, item)| item.children().first());
        items.filter(|(_, item)| !item.children().is_empty()).count()
    };
    assert_eq!([11, 12, 13].map(containers), [11, 12, 12]);
}

#[test]
fn a_statement_is_long_from_two_kibibytes() {
    let is_long = |length| parse(&"1".repeat(length)).root().children()[0].1.is_long_statement();
    assert_eq!([2047, 2048].map(is_long), [false, true]);
}
