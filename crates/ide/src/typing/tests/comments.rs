//! Toggling comments. Two carets mark a selection.

use syntax::span;

use super::{CARET, Editor, in_sigil};
use crate::CommentAction::{self, Add, Remove, Toggle, ToggleBlock};
use crate::CommentRefusal::{self, InsideComment, InsideTag, LeavesLanguage, NoComment};
use crate::FileKind::{self, Eex, Elixir, Heex};

fn comment(
    kind: FileKind,
    action: CommentAction,
    before: &str,
    ending: &'static str,
) -> Result<Editor, CommentRefusal> {
    let mut editor = Editor::open(kind, before, ending);
    let start = editor.caret;
    if let [_, selected, _] = before.replace('\n', ending).split(CARET).collect::<Vec<_>>()[..] {
        editor.caret += selected.len();
    }
    let edit = editor.host.analysis().comment(editor.file, span(start, editor.caret), action).unwrap()?;
    editor.apply(Some(edit));
    Ok(editor)
}

#[track_caller]
fn check_action(kind: FileKind, action: CommentAction, before: &str, after: &str) {
    for ending in ["\n", "\r\n"] {
        comment(kind, action, before, ending).unwrap().expect(after);
    }
}

#[track_caller]
fn check_toggle(kind: FileKind, before: &str, after: &str) {
    check_action(kind, Toggle, before, after);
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
    check_both_ways(Elixir, "  $$", "  # $$");
    check_both_ways(Elixir, "# Such as:\n    f($$)", "# Such as:\n#     f($$)");
    check_toggle(Elixir, "$$  if a do\n\n    # b\n  end\n$$c", "  # if a do\n\n  #   # b\n  # end\n$$c");
}

#[test]
fn markup_takes_an_eex_comment() {
    let (plain, commented) = ("<p>\n  <b>{@$$a}</b>\n</p>", "<p>\n  <%!-- <b>{@$$a}</b> --%>\n</p>");
    check_both_ways(Heex, plain, commented);
    check_both_ways(Elixir, &in_sigil(plain), &in_sigil(commented));
    check_both_ways(Eex, "<%= a$$ %>", "<%!-- <%= a$$ %> --%>");
    check_toggle(Heex, "$$<p>\n</p>$$", "<%!-- <p> --%>\n<%!-- </p>$$ --%>");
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
    check_toggle(
        Elixir,
        "@doc \"\"\"\niex> a\n$$1\n\nb$$\n\"\"\"",
        "@doc \"\"\"\niex> a\n# 1\n\n# b$$\n\"\"\"",
    );
    check_toggle(Elixir, "$$~H\"\"\"\n<br>\n\"\"\"$$", "# ~H\"\"\"\n# <br>\n# \"\"\"$$");
}

#[test]
fn a_comment_inside_a_comment_keeps_its_closer() {
    check_toggle(Heex, "$$<br>\n<%!-- a --%>$$", "<%!-- <br> --%>\n<%!-- <%!-- a --%\\>$$ --%>");
    check_both_ways(Heex, "<style>\na$$ {} /* b */\n</style>", "<style>\n/* a$$ {} /* b *\\/ */\n</style>");
}

#[test]
fn toggling_twice_gives_the_text_back() {
    let markup = [
        "<div>\n  <%!-- private note --%>\n\n  <p>a</p>  \n</div>",
        "<%!-- a --%> <br> <%!-- b --%\\> --%>",
        "<%!--\n  a\n--%>",
        "<!-- a -->",
        "<%# a %>",
        "<%!-- a --%>\n<%!-- b --%>",
    ];
    let elixir =
        ["a\n# b\n\n  c", "# a\n#\n# b", "  # a\n  #\n  # b", "  a\n  \n  b", "## Title", "", "a\n#\nb"];
    let cases = markup.map(|text| (Heex, text)).into_iter().chain(elixir.map(|text| (Elixir, text)));
    for (kind, text) in cases {
        let toggled = |text: &str| comment(kind, Toggle, &format!("$${text}$$"), "\n").unwrap();
        let once = toggled(text);
        assert_ne!(once.text(), text);
        assert_eq!(toggled(&once.text()).text(), text);
        if kind == Heex {
            assert_eq!(once.host.analysis().diagnostics(once.file).unwrap(), [], "{}", once.text());
        }
    }
}

#[test]
fn adding_and_removing_go_one_way() {
    check_action(Elixir, Add, "# a$$", "# # a$$");
    check_action(Elixir, Remove, "$$# a\nb\n#c$$", "a\nb\nc$$");
    check_action(Heex, Remove, "<%!-- a\nb$$ --%>", "a\nb$$");
    check_action(Heex, Remove, "$$<!-- a -->\n<%# b %>$$", "a\nb$$");
}

#[test]
fn a_block_comment_goes_around_the_selection() {
    check_action(Elixir, ToggleBlock, &in_sigil("<p>a $$b$$ c</p>"), &in_sigil("<p>a <%!-- b$$ --%> c</p>"));
    check_action(Heex, ToggleBlock, "<p>a <%!-- $$b$$ --%> c</p>", "<p>a b$$ c</p>");
    check_action(Heex, ToggleBlock, "<script>$$a$$()</script>", "<script>/* a$$ */()</script>");
    check_action(Elixir, ToggleBlock, "f($$a$$)", "# f(a$$)");
}

#[test]
fn a_refusal_has_its_reason() {
    for (kind, action, text, reason) in [
        (Heex, Toggle, "<p\n  id=\"a\"$$\n></p>", InsideTag),
        (Heex, Toggle, "<%!--\n  a$$\n--%>", InsideComment),
        (Heex, Toggle, "$$<br>\n<%!-- a$$\nb --%>", InsideComment),
        (Elixir, Toggle, "~H\"\"\"\n$$<br>\n\"\"\"\na$$", LeavesLanguage),
        (Elixir, Toggle, "~H\"\"\"\n<br>\n$$\"\"\"", LeavesLanguage),
        (Elixir, Remove, "a$$", NoComment),
    ] {
        assert_eq!(comment(kind, action, text, "\n").err(), Some(reason), "{text}");
    }
}
