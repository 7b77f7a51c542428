//! Templates that are left as they are, with the text that the error points at.

use super::{check, options, options_with};
use crate::error::ErrorKind;
use crate::options::{InlineMatcher, Options};
use crate::template::tree::Parsed;
use crate::template::{format_file, meaning};

#[track_caller]
fn check_refusal_with(options: &Options, text: &str, kind: ErrorKind, place: &str, words: &str) {
    let error = format_file(text, options).unwrap_err();
    assert_eq!((error.kind, &text[error.range]), (kind, place), "{error}");
    assert!(error.message.contains(words), "{error}");
}

#[track_caller]
fn check_refusal(text: &str, kind: ErrorKind, place: &str, words: &str) {
    check_refusal_with(&options(40), text, kind, place, words);
}

#[test]
fn an_error_in_the_markup_is_refused() {
    check_refusal("<p>a", ErrorKind::Syntax, "p", "no closing `</p>`");
    check_refusal("<.a :type={B}>", ErrorKind::Syntax, ".a", "no closing `</.a>`");
    check_refusal("\u{FDD0}<p>a", ErrorKind::Syntax, "p", "no closing `</p>`");
    check_refusal("<%= if a do %>", ErrorKind::Syntax, "<%= if a do %>", "no `<% end %>`");
}

#[test]
fn an_error_in_any_of_the_code_is_refused() {
    for text in [
        "é {a +}",
        "é <%=  a + %>",
        "<br a={b +}>",
        "<br {a +}>",
        "<pre>{a +}</pre>",
        "<%= if (a +) do %><% end %>",
    ] {
        check_refusal(text, ErrorKind::Syntax, "+", "needs an expression after it");
    }
}

#[test]
fn what_liveview_would_damage_is_refused() {
    let refused = ErrorKind::ChangesProgram;
    check_refusal("<style></style><pre>a</pre>", refused, "</style>", "syntax error");
    check_refusal("<style></style><pre>ab\n</pre>", refused, "ab\n", "change this text");
    check_refusal("<script>a <%% b</script>", refused, "<%%", "start of an EEx tag");
    check_refusal("<%= \"}{\" %>", refused, "", "syntax error");
}

#[test]
fn a_deprecated_comment_is_never_dropped() {
    check_refusal("<pre><%# a %></pre>b<%# c %>", ErrorKind::ChangesProgram, "<%# c %>", "`<%!-- … --%>`");
    check("<pre ><%# a %></pre>", "<pre><%# a %></pre>");
}

#[test]
fn an_expression_never_becomes_text() {
    for text in ["<b phx-no-curly-interpolation>c <%= a %></b>", "<!-- b --><!-- <%= a %> -->"] {
        check_refusal(text, ErrorKind::ChangesProgram, "<%= a %>", "plain text here");
    }
}

#[test]
fn a_string_becomes_a_quoted_value_only_if_that_means_the_same() {
    for attribute in [r#"a={"b\n"}"#, r#"a={"&lt;"}"#] {
        check_refusal(&format!("<br {attribute}>"), ErrorKind::ChangesProgram, attribute, "`~s` sigil");
    }
    check(r#"<br a={"?b&c=<d>;"}>"#, r#"<br a="?b&c=<d>;" />"#);
    check(r#"<.a b={"&lt;"} />"#, r#"<.a b="&lt;" />"#);
    check(r#"<br a={ ~s(b\n) }>"#, r#"<br a={~s(b\n)} />"#);
}

#[test]
fn two_tags_are_joined_only_if_their_code_stays_apart() {
    let block = |pattern| format!("<%= with a do %><% else %><% {pattern} -> %><% end %>");
    check_refusal(&block("_"), ErrorKind::ChangesProgram, "<% else %>", "line break between");
    check(&block("{b}"), "<%= with a do %>\n  <% else{b} -> %>\n<% end %>");
}

#[test]
fn a_miscount_after_a_style_that_costs_only_white_space_is_followed() {
    check("<style></style><pre> a\n</pre>", "<style>\n</style><pre>a\n</pre>");
    check("<style></style><%!----%><pre> a</pre>", "<style>\n</style>\n<%!----%><pre> a</pre>");
}

#[test]
fn a_comment_that_ends_in_another_block_is_refused() {
    check_refusal("<%= if a do %><!-- <% end %> -->", ErrorKind::Unsupported, "<!-- ", "same block");
}

#[test]
fn a_formatter_that_is_a_module_is_named_where_it_would_run() {
    let options = options_with(|template| {
        template.attribute_formatters = vec!["class".into()];
        template.tag_formatters = vec!["script".into()];
    });
    let unsupported = ErrorKind::Unsupported;
    check_refusal_with(&options, "<br class=\"a\">", unsupported, "class=\"a\"", "`attribute_formatters`");
    check_refusal_with(&options, "<script>a</script>", unsupported, "<script>", "`tag_formatters`");
    assert!(format_file("<style id=\"a\">b</style>", &options).is_ok());
}

#[test]
fn a_pattern_that_only_pcre_has_is_named() {
    let matcher = InlineMatcher::Regex { source: "(?!a)".into(), modifiers: String::new() };
    let options = options_with(|template| template.inline_matcher = vec![matcher]);
    check_refusal_with(&options, "<p></p>", ErrorKind::Unsupported, "", "(?!a)");
}

#[test]
fn nesting_is_formatted_up_to_the_limit_of_the_parser() {
    for (opener, closer) in [("<b>", "</b>"), ("<p>", "</p>"), ("<%= if a do %>", "<% end %>")] {
        let nested = |depth| opener.repeat(depth) + &closer.repeat(depth);
        assert!(format_file(&nested(heex::MAX_DEPTH), &options(40)).is_ok());
        let error = format_file(&nested(50_000), &options(40)).unwrap_err();
        assert!(error.message.contains("nest more than"), "{error}");
    }
}

#[test]
fn the_check_notices_every_kind_of_change() {
    let text = "<p a=\"b\" c={d}>e f<%!-- g --%>{h # i\n}</p><%= if j do %>k<% end %><!-- l -->";
    let original = Parsed::new(text).unwrap();
    assert_eq!(meaning::check(&original, &text.replace("e f", "\n e\n f "), &options(40)), Ok(()));
    for (old, new) in [
        ("p", "div"),
        ("a=", "z="),
        ("\"b\"", "\"b \""),
        ("{d}", "{z}"),
        ("{d}", "\"d\""),
        ("e f", "ef"),
        ("<%!-- g --%>", ""),
        (" # i", ""),
        ("<%= if", "<% if"),
        ("if j", "if z"),
        ("k<% end %>", "<% end %>k"),
        ("<!-- l -->", ""),
        ("<!-- l -->", "<!-- l --><br>"),
    ] {
        let error = meaning::check(&original, &text.replace(old, new), &options(40)).unwrap_err();
        assert_eq!(error.kind, ErrorKind::ChangesProgram, "{old} as {new}");
    }
}

#[test]
fn verbatim_content_drifts_by_at_most_sixteen_columns() {
    let spaces_lost = |styles| {
        let text = format!("{}<pre>{}a\n</pre>", "<style></style>".repeat(styles), " ".repeat(20));
        let formatted = format_file(&text, &options(40)).unwrap();
        20 - formatted.split_once("<pre>").unwrap().1.find('a').unwrap()
    };
    assert_eq!([15, 16, 17].map(spaces_lost), [15, 16, 16]);
}
