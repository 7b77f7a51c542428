//! Each assist can be switched off, and leaves the others on.

use super::{BACKSPACE, Editor};
use crate::Assist::{self, *};
use crate::FileKind::{Elixir, Heex};

#[test]
fn each_assist_has_its_own_switch() {
    for &assist in Assist::ALL {
        let (kind, key, before, on, off) = match assist {
            Interpolation => (Elixir, '{', "'#$$'", "'#{$$}'", "'#{$$'"),
            StepOver => (Elixir, ')', "f($$)", "f()$$", "f()$$)"),
            Backspace => (Elixir, BACKSPACE, "f($$)", "f$$", "f$$)"),
            Heredoc => (Elixir, '\'', "''$$", "'''$$\n'''", "'''$$"),
            Quotes => (Heex, '\'', "<a b=$$>", "<a b='$$'>", "<a b='$$>"),
            End => (Elixir, '\n', "if a do$$", "if a do\n  $$\nend", "if a do\n  $$"),
            Indent => {
                (Elixir, '\n', "if a do\n  b$$\nend", "if a do\n  b\n  $$\nend", "if a do\n  b\n$$\nend")
            }
            Tags => (Heex, '>', "<a$$", "<a>$$</a>", "<a>$$"),
            TemplateDelimiters => (Heex, '{', "$$", "{$$}", "{$$"),
        };
        for &disabled in Assist::ALL.iter().filter(|other| (assist, **other) != (End, Indent)) {
            let mut editor = Editor::open(kind, before, "\n").without(disabled);
            editor.press(key);
            editor.expect(if disabled == assist { off } else { on });
        }
    }
}

#[test]
fn without_indenting_an_end_is_still_added() {
    let mut editor = Editor::open(Elixir, "  if a do$$", "\n").without(Indent);
    editor.press('\n');
    editor.expect("  if a do\n$$\n  end");
}
