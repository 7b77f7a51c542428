//! How much an edit reads, and what it leaves alone.

use super::at;
use crate::{Item, parse, span};

const LINE: &str = r#"    note = Map.get(opts, :key, "a\n#{inspect([b])}")"#;

fn module(functions: usize, body: &str) -> String {
    let function = |index| format!("  def f{index:04}(x) do\n    {body}\n  end\n\n");
    format!("defmodule A do\n{}end\n", (0..functions).map(function).collect::<String>())
}

/// The bytes that each key reads while a line is typed into the tenth function.
fn bytes_per_key(mut text: String) -> Vec<usize> {
    let header = "def f0009(x) do";
    let start = text.find(header).unwrap() + header.len();
    let mut parse = parse(&text);
    let type_key = |(column, key)| {
        text.insert(start + column, key);
        let (updated, read) = parse.reparse(&text, at(start + column), 1.into());
        parse = updated;
        read
    };
    format!("\n{LINE}").char_indices().map(type_key).collect()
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
