//! Toggling comments. Two carets mark a selection.

use syntax::span;

use super::{CARET, Editor, in_sigil};
use crate::FileKind::{self, Eex, Elixir, Heex};

#[track_caller]
fn check_toggle(kind: FileKind, before: &str, after: &str) {
    for ending in ["\n", "\r\n"] {
        let mut editor = Editor::open(kind, before, ending);
        let start = editor.caret;
        editor.caret += before
            .replace('\n', ending)
            .split(CARET)
            .nth(1)
            .filter(|_| before.matches(CARET).count() == 2)
            .map_or(0, str::len);
        let toggled = editor.host.analysis().toggle_comment(editor.file, span(start, editor.caret)).unwrap();
        editor.apply(toggled);
        editor.expect(after);
    }
}

#[track_caller]
fn check_both_ways(kind: FileKind, plain: &str, commented: &str) {
    check_toggle(kind, plain, commented);
    check_toggle(kind, commented, plain);
}

#[test]
fn elixir_takes_a_hash() {
    check_both_ways(Elixir, "  f($$a)", "  # f($$a)");
    check_both_ways(Elixir, "  $$f(a)", "  # $$f(a)");
    check_toggle(Elixir, "  $$", "  # $$");
    check_toggle(Elixir, "$$  if a do\n\n    # b\n  end\n$$c", "  # if a do\n\n  #   # b\n  # end\n$$c");
}

#[test]
fn markup_takes_an_eex_comment() {
    let (plain, commented) = ("<p>\n  <b>{@$$a}</b>\n</p>", "<p>\n  <%!-- <b>{@$$a}</b> --%>\n</p>");
    check_both_ways(Heex, plain, commented);
    check_both_ways(Elixir, &in_sigil(plain), &in_sigil(commented));
    check_both_ways(Eex, "<%= a$$ %>", "<%!-- <%= a$$ %> --%>");
    check_toggle(Heex, "$$<p>\n</p>$$", "<%!-- <p> --%>\n<%!-- </p>$$ --%>");
    check_toggle(Heex, "<%!-- a\nb$$ --%>", "a\nb$$");
}

#[test]
fn nested_languages_take_their_own() {
    check_both_ways(Heex, "<p class={[\n  a$$\n]} />", "<p class={[\n  # a$$\n]} />");
    check_both_ways(Heex, "<script>\n  a$$()\n</script>", "<script>\n  // a$$()\n</script>");
    check_both_ways(Heex, "<style>\n  a$$ {}\n</style>", "<style>\n  /* a$$ {} */\n</style>");
    check_both_ways(Elixir, "@doc \"\"\"\n    iex> a$$\n\"\"\"", "@doc \"\"\"\n    iex> # a$$\n\"\"\"");
}

#[test]
fn a_selection_takes_the_language_that_holds_all_of_it() {
    check_toggle(Elixir, "$$~H\"\"\"\n<br>\n\"\"\"$$", "# ~H\"\"\"\n# <br>\n# \"\"\"$$");
}

#[test]
fn no_comment_is_written_that_would_not_compile() {
    for text in ["<p\n  id=\"a\"$$\n></p>", "<br>$$ <%!-- a --%>"] {
        check_toggle(Heex, text, text);
    }
}
