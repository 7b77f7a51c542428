//! Counts what reading a literal allocates. It is a program of its own because it replaces the allocator.

use std::hint::black_box;

use allocation_counter::measure;
use elixir_analyzer_syntax::{Element, parse, span};

/// The allocations of making the characters of the literal in `text`, and those of using them.
fn allocations(text: &str) -> (u64, u64) {
    let parse = parse(text);
    let literal = Element::root(parse.green()).descendants().find_map(Element::literal).unwrap();
    let mut chars = None;
    let making = measure(|| chars = literal.chars());
    let chars = chars.unwrap();
    let using = measure(|| {
        let slice = chars.slice(span(1, 4));
        black_box((slice.iter().count(), slice.index_at(3.into()), slice.extent()));
    });
    (making.count_total, using.count_total)
}

#[test]
fn a_literal_without_escapes_allocates_nothing() {
    for text in [r#""plain and simple, café""#, r"~r/\d+ \w+/u", "\"\"\"\nnot indented\n\"\"\""] {
        assert_eq!(allocations(text), (0, 0), "{text}");
    }
}

#[test]
fn a_literal_with_escapes_is_materialised_once() {
    let (making, using) = allocations(r#""one\ttwo""#);
    assert!(making > 0);
    assert_eq!(using, 0);
}
