//! What holds for any key in any text.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use syntax::span;

use super::{BACKSPACE, Editor};
use crate::CommentAction::{Add, Remove, Toggle, ToggleBlock};
use crate::{Assist, FileKind, TRIGGER_KEYS};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "\n", "\n", "\n  ", " ", "\t", "\r", "é", "😀", "a", "def f do", "defmodule A do\n", " do", "end", "else", "fn", " ->", "when ", "|> ", " = ",
    ",", "k: ", "(", ")", "[", "]", "{", "}", "<<", ">>", "\"", "'", "\"\"\"", "#", "#{", "\\", "?", "~r/", "/", "~w(", "~H\"\"\"\n", "\n\"\"\"",
    "~H\"", "@doc \"\"\"\n", "iex> ", "```elixir\n", "<p", "<p>", "</p>", "<", ">", " a=", "<%", "<%= ", "%>", "<% end %>", "<%!--", "--%>",
    "<!--", "-->", "<script>", "</script>",
];

const STRING_LINES: &[&str] = &["", "a", "# a", "end", "a\\", "#{a}", "#{\n a\n} b", "#{'a\n b'}", "\\s"];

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
        for &key in TRIGGER_KEYS.iter().chain(&['d', 'é']) {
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
        for action in [Toggle, ToggleBlock, Add, Remove] {
            for start in [editor.caret, 0] {
                let range = span(start.min(editor.caret), editor.caret);
                let edit = editor.host.analysis().comment(editor.file, range, action).unwrap();
                editor.apply(edit.ok());
                prop_assert!(editor.text().is_char_boundary(editor.caret));
            }
        }
    }

    #[test]
    fn reindenting_changes_only_indentation(
        kind in select(&[FileKind::Elixir, FileKind::Heex, FileKind::HtmlEex][..]),
        before in text(),
        inside in text(),
        after in text(),
    ) {
        let mut editor = Editor::open(kind, &format!("$${before}{inside}{after}"), "\n");
        let unindented = |text: String| -> Vec<String> {
            text.split(['\r', '\n']).map(|line| line.trim_start_matches([' ', '\t']).to_owned()).collect()
        };
        let old = unindented(editor.text());
        editor.reindent(span(before.len(), before.len() + inside.len()));
        editor.reindent(span(0, editor.text().len()));
        prop_assert_eq!(unindented(editor.text()), old);
    }

    #[test]
    fn reindenting_keeps_the_value_of_every_string(
        lines in prop::collection::vec((select(&["", " ", "    ", "\t"][..]), select(STRING_LINES)), 1..7),
        (open, close) in select(&[("\"\"\"", "\"\"\""), ("'''", "'''"), ("\"", "\""), ("~s(", ")")][..]),
        margin in select(&["", "  ", "       "][..]),
        skipped in 0_usize..30,
    ) {
        let body: String = lines.iter().map(|(indentation, line)| format!("{indentation}{line}\n")).collect();
        let mut editor = Editor::open(FileKind::Elixir, &format!("$$if a do\n{open}\n{body}{margin}{close}\nend"), "\n");
        let quoted = |editor: &Editor| editor.host.analysis().quote(editor.file).unwrap().ok();
        let old = quoted(&editor);
        prop_assume!(old.is_some());
        for start in [skipped.min(editor.text().len()), 0] {
            editor.reindent(span(start, editor.text().len()));
            prop_assert_eq!(&quoted(&editor), &old, "{}", editor.text());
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
        let edits = editor.host.analysis().reindent(editor.file, span(0, editor.text().len())).unwrap();
        assert!(edits.iter().all(|edit| edit.text.len() < 1_000));
    }
}
