//! Input on both sides of each limit, and far past it. A test's thread has a stack of the default size.

mod features;
mod names;

use elixir_analyzer_ide::{Severity, TextRange, TextSize};

use crate::files::{workspace, write};
use crate::fixture::{Fixture, answers};

/// Asks everything, and gives the codes of the diagnostics.
fn survive(name: &str, text: &str) -> Vec<&'static str> {
    let mut it = Fixture::plain(name, text);
    let (analysis, middle) = (it.analysis(), TextSize::new(text.len() as u32 / 2));
    drop((
        answers(&analysis, it.file),
        analysis.quote(it.file),
        analysis.file_stats(it.file),
        analysis.resolution_stats(it.file),
    ));
    drop((
        analysis.related_ranges(it.file, middle),
        analysis.selection_ranges(it.file, middle),
        analysis.definition(it.file, middle),
    ));
    drop((
        analysis.on_key(it.file, middle, '\n'),
        analysis.toggle_comment(it.file, TextRange::empty(middle)),
        analysis,
    ));
    it.replace("", "\n");
    it.codes()
}

const NESTINGS: &[(&str, &str, &str, &str)] = &[
    ("a.ex", "f(", "1", ")"),
    ("a.ex", "\"#{", "1", "}\""),
    ("a.ex", "if a do\n", "1", "\nend"),
    ("a.ex", "defmodule A do\n", "", "end\n"),
    ("a.ex", "fn a -> ", "a", " end"),
    ("a.ex", "a + ", "a", ""),
    ("a.ex", "a = ", "1", ""),
    ("a.heex", "<div>", "{1}", "</div>"),
    ("a.heex", "<%= if a do %>", "x", "<% end %>"),
];

#[test]
fn five_hundred_levels_are_analysed() {
    for (name, open, inside, close) in NESTINGS {
        assert_eq!(
            survive(name, &format!("{}{inside}{}", open.repeat(500), close.repeat(500))),
            [""; 0],
            "{open}"
        );
    }
}

#[test]
fn deeper_nesting_gets_a_warning() {
    for (name, open, inside, close) in NESTINGS {
        let codes = survive(name, &format!("{}{inside}{}", open.repeat(5000), close.repeat(5000)));
        assert!(codes.iter().any(|code| code.ends_with("too-deep")), "{open}: {codes:?}");
    }
}

#[test]
fn layers_end_at_a_limit() {
    let nested = |depth: usize| {
        (0..depth).fold("1".to_owned(), |code, _| {
            format!("# lang=elixir\n\"{}\"", code.replace('\\', "\\u005C").replace('"', "\\u0022"))
        })
    };
    assert_eq!(survive("a.ex", &nested(12)), [""; 0]);
    assert_eq!(survive("a.ex", &nested(13)), ["too-many-layers"]);
}

#[test]
fn diagnostics_end_at_a_limit_and_errors_come_first() {
    let it = Fixture::plain("a.ex", &format!("{}1 +", "# teh\n".repeat(2000)));
    let found = it.analysis().diagnostics(it.file).unwrap();
    assert_eq!((found.len(), found[1000].severity), (1001, Severity::Error));
    assert_eq!(found.iter().filter(|found| found.code == "too-many-diagnostics").count(), 1);
}

#[test]
fn a_thousand_diagnostics_are_all_given() {
    for (count, notes) in [(1000, 0), (1001, 1)] {
        let codes = Fixture::plain("a.ex", &"# teh\n".repeat(count)).codes();
        let is_note = |code: &&&str| **code == "too-many-diagnostics";
        assert_eq!((codes.len(), codes.iter().filter(is_note).count()), (1000 + notes, notes));
    }
}

#[test]
fn a_file_of_32_mib_is_the_largest_that_is_taken() {
    for (size, problem) in [(32 << 20, None), ((32 << 20) + 1, Some("file-too-large"))] {
        let (mut host, disk) = workspace();
        let file = write(&mut host, &disk, "a.ex", " ".repeat(size));
        assert_eq!(host.source(file).problem().map(|it| it.code), problem);
    }
}

#[test]
fn zeros_tell_binary_data_and_utf16_only_when_they_are_many() {
    let with_zeros = |zeros: usize, size: usize| "\0".repeat(zeros) + &"a".repeat(size - zeros);
    // As UTF-16, `a\0` is a letter, and `\0a` and `aa` are characters of other scripts.
    for (text, problem) in [
        (with_zeros(7, 30), None),
        (with_zeros(8, 30), Some("binary-file")),
        (with_zeros(8, 160), Some("binary-file")),
        (with_zeros(8, 161), None),
        ("a\0".to_owned(), None),
        ("a\0a\0".to_owned(), Some("invalid-encoding")),
        ("a\0a\0aa".to_owned(), Some("invalid-encoding")),
        ("a\0a\0aaaa".to_owned(), None),
        ("a\0".repeat(19) + "\0a", Some("invalid-encoding")),
        ("a\0".repeat(18) + "\0a", Some("binary-file")),
        ("\0a".repeat(19) + "a\0", Some("invalid-encoding")),
        ("\0a".repeat(18) + "a\0", Some("binary-file")),
    ] {
        let (mut host, disk) = workspace();
        let file = write(&mut host, &disk, "a.ex", text.clone());
        assert_eq!(host.source(file).problem().map(|it| it.code), problem, "{text:?}");
    }
}

#[test]
fn a_file_past_the_limit_is_kept_and_analysed_once_it_shrinks() {
    let filler = " ".repeat(32 << 20);
    let mut it = Fixture::plain("a.ex", &format!("1 +{filler}"));
    assert_eq!(it.codes(), ["file-too-large"]);
    it.apply(&[elixir_analyzer_ide::TextEdit::delete(TextRange::at(3.into(), TextSize::of(&filler)))]);
    assert_eq!(it.codes(), ["missing-expression"]);
}
