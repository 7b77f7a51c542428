//! Texts at each limit, and just past it.

use syntax::{HighlightKind, RegexOptions, Severity};

use super::*;
use crate::tree::MAX_DEPTH;

/// The `text` of the size `most` has no diagnostic with these words, and that of the next size has.
#[track_caller]
fn check_limit(language: Language, most: usize, words: &str, text: impl Fn(usize) -> String) {
    let is_reported =
        |size| parse(language, &text(size)).1.diagnostics().iter().any(|it| it.message.contains(words));
    assert_eq!([most, most + 1].map(is_reported), [false, true], "{words}");
}

fn regex() -> Language {
    Language::Regex(RegexOptions::default())
}

/// As [`check_limit`], for a pattern that at least one engine accepts at the limit.
#[track_caller]
fn check_regex(most: usize, words: &str, text: impl Fn(usize) -> String) {
    let at_limit = parse(regex(), &text(most)).1.diagnostics();
    assert!(at_limit.iter().all(|found| found.severity != Severity::Error), "{at_limit:?}");
    check_limit(regex(), most, words, text);
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

fn has_number(language: Language, text: &str) -> bool {
    let mut colours = Vec::new();
    parse(language, text).1.highlight(TextRange::up_to(text.text_len()), &mut colours);
    colours.iter().any(|colour| colour.kind == HighlightKind::Number)
}

#[test]
fn numbers_in_a_regex() {
    check_regex(65_535, "number too big in {}", |count| format!("a{{{count}}}"));
    check_limit(regex(), 65_535, "number is too big", |group| format!(r"\g{{{group}}}"));
    check_limit(regex(), 65_535, "number is too big", |group| format!("(?(R{group})a)"));
    check_regex(255, "greater than 255", |callout| format!("(?C{callout})"));
    check_regex(1000, "(?(VERSION", |major| format!("(?(VERSION>={major})a)"));
    check_regex(2, "(?(VERSION", |digits| format!("(?(VERSION>=1.{})a)", "1".repeat(digits)));
    check_limit(regex(), 2, "(?(VERSION", |rest| format!("(?(VERSION{}", &"x))"[..rest]));
}

#[test]
fn names_in_a_regex() {
    let group = |length| format!("(?<{}>x)", "a".repeat(length));
    check_regex(32, "maximum 32", group);
    check_regex(128, "maximum 128", group);
    check_regex(255, "too long in (*MARK)", |length| format!("(*MARK:{})", "a".repeat(length)));
    check_limit(regex(), 48, "malformed", |length| format!(r"\p{{{}}}", "a".repeat(length)));
}

#[test]
fn lookbehinds() {
    check_regex(255, "branch too long", |length| format!("(?<=a{{1,{length}}})"));
    check_regex(65_535, "assertion is too long", |length| format!("(?<=ab{{{}}})", length - 1));
}

#[test]
fn nesting_in_a_regex() {
    check_regex(250, "too deeply nested", |depth| nested("(", "a", ")", depth));
    check_regex(15, "nesting is too deep", |depth| format!("(?[{}])", nested("(", r"\d", ")", depth - 1)));
}

#[test]
fn the_size_of_a_regex() {
    // A pattern compiles to six bytes, and two for each letter.
    check_regex((65_536 - 6) / 2, "too large", |letters| "a".repeat(letters));
    check_regex(10_000, "too many named", |count| (0..count).map(|name| format!("(?<a{name}>)")).collect());
    check_limit(regex(), 65_535, "too many capturing", |count| "()".repeat(count));
}

#[test]
fn the_width_of_a_strftime_directive() {
    check_limit(Language::Strftime, 1024, "at most 1024", |width| format!("%{width}d"));
}

#[test]
fn toml_and_yaml_say_that_they_nest_too_deep() {
    let brackets = |depth| nested("[", "1", "]", depth);
    check_limit(Language::Registered("toml"), 64, "recurs", |depth| format!("a = {}", brackets(depth)));
    check_limit(Language::Registered("yaml"), 255, "recurs", brackets);
}

#[test]
fn graphql_that_nests_too_deep_is_not_checked() {
    let errors = |depth| {
        parse(Language::Registered("graphql"), &nested("{ a ", "(b: )", " }", depth)).1.diagnostics().len()
    };
    assert_eq!([64, 65].map(errors), [1, 0]);
}

#[test]
fn yaml_is_read_again_after_only_so_many_errors() {
    let is_read = |errors| has_number(Language::Registered("yaml"), &("]\n".repeat(errors) + "a: 1\n"));
    assert_eq!([15, 16].map(is_read), [true, false]);
}

#[test]
fn the_tree_of_a_registered_language_is_no_higher_than_the_limit() {
    let height = |depth: usize| {
        // The value is a node too.
        let tree = parse(Language::Registered("yaml"), &nested("- ", "a", "", depth - 1)).1.tree();
        let nodes =
            std::iter::successors(Some(&*tree.root), |node| node.children().find_map(|it| it.into_node()));
        nodes.skip(1).count()
    };
    assert_eq!([MAX_DEPTH - 1, MAX_DEPTH, MAX_DEPTH + 1].map(height), [MAX_DEPTH - 1, MAX_DEPTH, MAX_DEPTH]);
}
