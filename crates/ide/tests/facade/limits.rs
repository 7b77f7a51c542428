//! Hostile input, on a test's thread, whose stack has the default size.

use elixir_analyzer_ide::{Severity, TextRange, TextSize};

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
    let nested = (0..14).fold("1".to_owned(), |code, _| {
        format!("# lang=elixir\n\"{}\"", code.replace('\\', "\\u005C").replace('"', "\\u0022"))
    });
    assert_eq!(survive("a.ex", &nested), ["too-many-layers"]);
}

#[test]
fn diagnostics_end_at_a_limit_and_errors_come_first() {
    let it = Fixture::plain("a.ex", &format!("{}1 +", "# teh\n".repeat(2000)));
    let found = it.analysis().diagnostics(it.file).unwrap();
    assert_eq!((found.len(), found[1000].severity), (1001, Severity::Error));
    assert_eq!(found.iter().filter(|found| found.code == "too-many-diagnostics").count(), 1);
}

#[test]
fn a_file_past_the_limit_is_kept_and_analysed_once_it_shrinks() {
    let filler = " ".repeat(32 << 20);
    let mut it = Fixture::plain("a.ex", &format!("1 +{filler}"));
    assert_eq!(it.codes(), ["file-too-large"]);
    it.apply(&[elixir_analyzer_ide::TextEdit::delete(TextRange::at(3.into(), TextSize::of(&filler)))]);
    assert_eq!(it.codes(), ["missing-expression"]);
}
