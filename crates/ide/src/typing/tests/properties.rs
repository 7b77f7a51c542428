//! What holds for any key in any text.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use syntax::span;

use super::{BACKSPACE, Editor};
use crate::{Assist, FileKind, TRIGGER_KEYS};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "\n", "\n", "\n  ", " ", "\t", "\r", "é", "😀", "a", "def f do", "defmodule A do\n", " do", "end", "else", "fn", " ->", "when ", "|> ", " = ",
    ",", "k: ", "(", ")", "[", "]", "{", "}", "<<", ">>", "\"", "'", "\"\"\"", "#", "#{", "\\", "?", "~r/", "/", "~w(", "~H\"\"\"\n", "\n\"\"\"",
    "~H\"", "@doc \"\"\"\n", "iex> ", "```elixir\n", "<p", "<p>", "</p>", "<", ">", " a=", "<%", "<%= ", "%>", "<% end %>", "<%!--", "--%>",
    "<!--", "-->", "<script>", "</script>",
];

fn text() -> impl Strategy<Value = String> {
    prop::collection::vec(select(PIECES), 0..10).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_key_loses_what_was_written(
        kind in select(&[FileKind::Elixir, FileKind::Heex, FileKind::Eex, FileKind::HtmlEex][..]),
        ending in select(&["\n", "\r\n"][..]),
        before in text(),
        after in text(),
    ) {
        let open = || Editor::open(kind, &format!("{before}$${after}"), ending);
        for &key in TRIGGER_KEYS {
            let mut editor = open();
 editor.press(key);
 prop_assert!(editor.text().is_char_boundary(editor.caret));

            let mut editor = open().without(Assist::StepOver);
            let old = editor.text();
            editor.press(key);
            let new = editor.text();
            let mut kept = new.chars();
            let mut written = old.chars().filter(|char| !matches!(char, ' ' | '\t'));
            prop_assert!(written.all(|char| kept.any(|it| it == char)), "{key:?} gave {new:?}");
        }
        let mut editor = open();
        editor.press(BACKSPACE);
        for start in [editor.caret, 0] {
            let toggled = editor.host.analysis().toggle_comment(editor.file, span(start, editor.caret)).unwrap();
            editor.apply(toggled);
            prop_assert!(editor.text().is_char_boundary(editor.caret));
        }
    }
}

#[test]
fn long_runs_of_openers_and_closers_get_an_answer() {
    let elixir = ["(", ")", "if a do\n", "end\n", "\"#{", "a <>\n"].map(|run| (FileKind::Elixir, run));
    let heex = ["<p>", "</p>", "{", "}", "<%= if a do %>", " a"].map(|run| (FileKind::Heex, run));
    for (kind, run) in elixir.into_iter().chain(heex) {
        let mut editor = Editor::open(kind, &format!("{}$$", run.repeat(5_000)), "\n");
        "\n}>".chars().for_each(|key| editor.press(key));
        assert!(editor.text().starts_with(&run.repeat(4_999)));
    }
}
