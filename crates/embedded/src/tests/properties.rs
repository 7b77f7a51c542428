//! What holds for any text in any language.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use syntax::RegexOptions;

use super::*;
use crate::{Languages, json};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "(", ")", "[", "]", "{", "}", "\\", "\\", "\"", "'", "`", "/", "*", "?", "+", "|", "^", "-", ",", ":", ";", "#", "%",
    "~", ".", "<", ">", "=", " ", "    ", "\n", "\r\n", "\t", "a", "u", "x", "k", "g", "R", "0", "1", "é", "😀", "\u{FDD0}",
    "(?", "(?<", "(?(", "(?[", "(*", "(?<=", "(?<a>", "(?|", "(?C", "(?#", "\\p{", "\\Q", "\\E", "\\N{U+", "[:", ":]",
    "${", "/*", "*/", "url(", "iex>", "iex(", "...>", "```", "```elixir\n", "://", "$$", "[|", "|]", "{|a:", "|}",
    "2020-01-01", "00:00:00", "a: ", "- ", "---\n", "&a", "!", "? ", "a = ", "[[", "]]", "\"\"\"", "query", "...", "$a", "@", "--", "\u{FEFF}",
];

fn each_language(text: &str, mut check: impl FnMut(&dyn Syntax)) {
    let languages = Languages::default();
    let named = ["json", "jsonc", "css", "js", "strftime", "io-format", "utc-datetime", "md", "elixir-test"];
    let named = named.into_iter().chain(["regex", "sql", "graphql", "yaml", "toml"]);
    let named = named.map(|id| languages.named(id, &[])).chain([languages.named("regex", &["xu"])]);
    for language in named.map(Option::unwrap).chain([Language::CssDeclarations]) {
        check(&*crate::parse(language, &VirtualChars::verbatim(text, 0.into())).unwrap());
    }
}

fn check_invariants(text: &str, offsets: &[usize]) {
    let valid =
        |range: TextRange| assert!(text.get(std::ops::Range::<usize>::from(range)).is_some(), "{range:?}");
    each_language(text, |syntax| {
        assert_eq!(syntax.tree().root.to_string(), text);
        let mut colours = Vec::new();
        syntax.highlight(TextRange::up_to(text.text_len()), &mut colours);
        assert!(colours.iter().all(|colour| !colour.range.is_empty()));
        assert!(colours.windows(2).all(|pair| pair[0].range.end() <= pair[1].range.start()));
        colours.iter().for_each(|colour| valid(colour.range));
        for diagnostic in syntax.diagnostics() {
            valid(diagnostic.range);
            diagnostic.fixes.iter().flat_map(|fix| &fix.edits).for_each(|edit| valid(edit.range));
        }
        syntax.injections().iter().for_each(|injection| valid(injection.chars.extent()));
        syntax.prose().into_iter().for_each(valid);
        for offset in offsets.iter().map(|&offset| syntax::span(offset, offset).start()) {
            let partners = syntax.partners(offset);
            assert!(partners.is_empty() || partners.iter().any(|partner| partner.contains(offset)));
            partners.into_iter().for_each(valid);
            for completion in syntax.completions(offset) {
                assert!(completion.edit.range.contains_inclusive(offset));
                valid(completion.edit.range);
            }
        }
    });
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn trees_are_lossless_and_ranges_are_valid(texts in prop::collection::vec(prop::collection::vec(prop::sample::select(PIECES), 0..14), 12)) {
        for text in texts.iter().map(|pieces| pieces.concat()) {
            let offsets: Vec<_> = (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)).collect();
            check_invariants(&text, &offsets);
        }
    }
}

#[test]
fn deep_nesting_fits_the_stack() {
    for (open, close) in [
        ("(", ")"),
        ("[", "]"),
        ("`${", "}`"),
        ("(?<=(", "))"),
        ("[|a", "|]"),
        ("{a", "}"),
        ("a=[", "]"),
        ("- ", ""),
        ("(a|", ")*"),
        ("{\"a\":", "}"),
    ] {
        check_invariants(&[open.repeat(20_000), close.repeat(20_000)].concat(), &[0]);
    }
}

#[test]
fn a_long_chain_of_calls_in_a_lookbehind_fits_the_stack() {
    check_clean(
        Language::Regex(RegexOptions::default()),
        &[&format!("(?<=(?1)){}(a)", "((?+1))".repeat(5000))],
    );
}

#[test]
fn nesting_past_the_limit_is_reported_once() {
    let nested = |depth| json::parse(&["[".repeat(depth), "]".repeat(depth)].concat(), false).diagnostics();
    assert_eq!(nested(1000), []);
    for depth in [1001, 1500] {
        assert_eq!(nested(depth).iter().map(|found| found.code).collect::<Vec<_>>(), ["embedded-too-deep"]);
    }
}
