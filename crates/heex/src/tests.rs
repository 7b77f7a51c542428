//! Helpers for tests that are a template with marks in it: `$$` is the caret, and `[|…|]` a range.

mod compiler;
mod diagnostics;
mod editing;
mod entities;
mod incremental;
mod injections;
mod limits;
mod tree;

use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use syntax::{Checks, Diagnostic, Language, Syntax, TextEdit, TextRange, TextSize};

use crate::{Dialect, Template};

fn heex(text: &str) -> Template {
    Template::parse(text, Dialect::Heex)
}

/// Runs `weight` times 64 cases, or times `PROPTEST_CASES`.
fn seeded_runner(weight: u32) -> TestRunner {
    let cases = std::env::var("PROPTEST_CASES").map_or(64, |cases| cases.parse().unwrap()) * weight;
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 500, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

fn unmarked(text: &str) -> String {
    text.replace("[|", "").replace("|]", "").replace("$$", "")
}

fn caret(text: &str) -> TextSize {
    TextSize::of(&unmarked(&text[..text.find("$$").expect("a caret")]))
}

fn edited(text: &str, edits: &[TextEdit]) -> String {
    let mut text = text.to_owned();
    for edit in edits.iter().rev() {
        text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
    }
    text
}

fn marked(text: &str, ranges: impl IntoIterator<Item = TextRange>) -> String {
    let marks =
        |range: TextRange| [TextEdit::insert(range.start(), "[|"), TextEdit::insert(range.end(), "|]")];
    edited(text, &ranges.into_iter().flat_map(marks).collect::<Vec<_>>())
}

/// What a user sees: the template's diagnostics, and the syntax errors of its Elixir.
fn all_diagnostics(template: &Template) -> Vec<Diagnostic> {
    let mut all = template.diagnostics();
    for injection in template.injections() {
        if (injection.language, injection.checks) == (Language::Elixir, Checks::Errors) {
            let errors = syntax::parse(injection.chars.text()).errors().to_vec();
            all.extend(
                errors.into_iter().map(|error| error.map_ranges(|range| injection.chars.source_range(range))),
            );
        }
    }
    all
}
