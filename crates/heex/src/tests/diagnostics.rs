use syntax::{HOLE, Severity, Syntax};

use super::{all_diagnostics, edited, heex, marked, unmarked};
use crate::{Dialect, Template, codes};

/// Each mark is a diagnostic of this code, and there are no others. Also with CRLF.
#[track_caller]
pub(super) fn check(code: &str, text: &str) {
    for text in [text.to_owned(), text.replace('\n', "\r\n")] {
        let source = unmarked(&text);
        let found = all_diagnostics(&heex(&source));
        assert!(found.iter().all(|diagnostic| diagnostic.code == code), "{found:#?}");
        assert_eq!(marked(&source, found.iter().map(|diagnostic| diagnostic.range)), text);
    }
}

#[track_caller]
pub(super) fn check_clean(text: &str) {
    check("none", text);
}

#[track_caller]
pub(super) fn check_fix(before: &str, after: &str) {
    assert_eq!(edited(before, &heex(before).diagnostics()[0].fixes[0].edits), after);
    check_clean(after);
}

#[test]
fn every_code_has_an_example_that_raises_it() {
    for code in codes::ALL.iter().filter(|code| !code.example.1.is_empty()) {
        let found: Vec<_> = all_diagnostics(&heex(code.example.1)).iter().map(|found| found.code).collect();
        assert_eq!(found, [code.name]);
    }
}

#[test]
fn what_liveview_accepts_has_no_error() {
    check_clean("<!DOCTYPE html>\n<my-chart a = 'x>y' b><br><input/></my-chart> a > b }");
    check_clean(r#"<p class={%{a: "\}"}} title="{">{"\{"}<%= "{" %></p>"#);
    check_clean("<!-- <%= if a do %> --><b></b><!-- <% end %> -->");
    check_clean("<script>if (a < b) { go('</p>') }</script>");
    check_clean(r#"<%= "<%" %><% # a <% b %>"#);
}

#[test]
fn indentation_never_overrules_liveview() {
    check_clean("<div>\n  <div>\n</div>\n      </div>");
    check_clean("<!-- <!-- --><%!-- <%!-- --%><script>\n<script>\n</script>");
    check("stray-closing-tag", "<script>\n<script></script>[|</script>|]");
    check_clean("<div\n<br>\n</div>");
    check_clean("<a title=\"x>\n<b c=\"d></a>");
}

#[test]
fn closing_tags_must_match() {
    check("unclosed-element", "<div>\n  <[|div|]>\n  <p></p>\n</div>");
    check("unclosed-element", "<%= if a do %><[|b|]><% else %><% end %>");
    check("mismatched-tag", "<div>\n  <b>a</[|i|]>\n</div>");
    check("stray-closing-tag", "<div>\n  [|</div>|]\n</div>");
    check("mismatched-tag", "<[|.ca|]>\n</.card>");
    check("stray-closing-tag", "<br>[|</br>|]");
    check("mismatched-slot", "<.list><:row></[|:col|]></.list>");
}

#[test]
fn names_must_be_valid() {
    check("invalid-tag-name", "<p>1 [|<|] 2</p>");
    check("invalid-tag-name", "<p>[|</|]>");
    check("invalid-tag-name", "<[|.|] />");
    check("invalid-tag-name", "<.card><[|:inner_block|] /></.card>");
    check("invalid-tag-name", "[|<%%|]= a %>");
}

#[test]
fn a_tag_holds_only_attributes() {
    check("invalid-attribute", "<p a[|\"|]b\"></p>");
    check("invalid-attribute", "<p a[|}|]></p>");
    check("invalid-attribute", "<p [|=|]></p>");
    check("invalid-attribute", "<br [|/|] >");
    check("invalid-attribute", "<.card [|:type|]={Hook} />");
    check("invalid-attribute-value", "<p [|id=|]></p>");
}

#[test]
fn a_slot_must_be_a_direct_child_of_a_component() {
    check("misplaced-slot", "<.card><div><[|:row|] /></div></.card>");
    check("misplaced-slot", "<.card><%= if a do %><[|:row|]></:row><% end %></.card>");
}

#[test]
fn a_missing_closer_gives_one_error() {
    check("unclosed-expression", "<p>[|{|]@name</p>\n<p>{@age}</p>");
    check("unclosed-expression", "<p class=[|{|][\n  \"a\"\n] id=\"b\">{@age}</p>");
    check("unclosed-attribute-value", "<a href=[|\"/x|]>Go</a>\n<p class=\"y\"></p>");
    check("unclosed-attribute-value", "<a href=[|\"/x|] class=\"y\">Go</a>");
    check("unclosed-tag", "[|<div|] class=\"a\"\n  <p>text</p>\n</div>");
    check("unclosed-tag", "[|<div|]\n  <%= if a do %>b<% end %>\n</div>");
    check("unclosed-tag", "<div>[|</div|]\n<p></p>");
    check("unclosed-tag", "[|<!DOCTYPE|] html");
    check("unclosed-comment", "<p>\n  [|<!--|] note\n</p>");
    check("unclosed-comment", "<p>\n  [|<%!--|] note\n</p>");
    check("unclosed-eex-tag", "<p>[|<%=|] @a</p>\n<p><%= @b %></p>");
    check("unclosed-eex-tag", "[|<%=|] if @a do\n  <b></b>\n<% else %>\n<% end %>");
    check("unclosed-eex-tag", "<%= if a do %>\n[|<%|] end %\n<p>it's</p>\n<%= if b do %><% end %>");
    check("unclosed-expression", "<p\n  id=[|{|]\n    if a,\n      do: b <> c\n  hidden\n></p>");
    check("unclosed-comment", "[|<%!--|] a\n<p>\n  <%!-- b --%>\n</p>");
    check("unclosed-tag", "[|<style|]\n  p { margin: 1em }\n</style>");
    check("unclosed-tag", "<script>\n[|</script|]\n<p>\n  <script></script>\n</p>");
    check("unclosed-eex-block", "<div>\n  [|<%= if a do %>|]\n  <% else %>\n</div>");
    check("unclosed-element", "<[|script|]>\n  if (a < b) {}\n<p>{@a}</p>");
}

#[test]
fn a_block_with_no_head_gives_one_error() {
    check("stray-eex-tag", "[|<% :a -> %>|]a<% :b -> %>b<% end %>");
}

#[test]
fn eex_overlooks_an_end_on_a_later_line() {
    check("stray-eex-tag", "<%= if a do %>[|<%\nend %>|]");
}

#[test]
fn a_brace_in_a_literal_is_read_as_it_was_meant() {
    check("brace-in-string", r#"<p>[|{"}"}|]{@a}</p>"#);
    check("brace-in-string", r#"<p id=[|{f("{")}|]>{@a}</p>"#);
    check("brace-in-string", "[|{?}}|]");
    check_fix(r##"{"a } #{b}"}"##, r##"{"a \} #{b}"}"##);
}

#[test]
fn eex_in_a_tag_becomes_braces() {
    check_fix(r#"<a href="<%= url("a") %>"></a>"#, r#"<a href={url("a")}></a>"#);
    check_fix("<a href=<%= @url %>></a>", "<a href={@url}></a>");
    check_fix("<a <%= @rest %>></a>", "<a {@rest}></a>");
    check_fix(r#"<a class='a "{" <%= @b %>'></a>"#, r##"<a class={"a \"\{\" #{@b}"}></a>"##);
    check("eex-in-tag", "<input\n  [|<%= if a do %>|]\n    checked\n  <% end %>\n/>");
}

#[test]
fn fixes_write_what_is_missing() {
    check_fix("<p>text", "<p>text</p>");
    check_fix("<div>\n  <p>\n    a\n</div>", "<div>\n  <p>\n    a\n  </p>\n</div>");
    check_fix("<%= f(fn a -> %>\r\n  b\r\n", "<%= f(fn a -> %>\r\n  b\r\n<% end) %>\r\n");
    check_fix("<b></i>", "<b></b>");
    check_fix("<p></p >", "<p></p>");
    check_fix("<img id=a/>", "<img id=\"a\"/>");
    check_fix("1 < 2", "1 &lt; 2");
}

#[test]
fn html_warnings_are_for_html_only() {
    check("unknown-tag", "<[|dvi|]></dvi><svg><foreignObject><[|dvi|] /></foreignObject></svg>");
    check("repeated-attribute", "<p id=\"a\" b [|id|]={@a}></p>");
    check_clean("<.dvi a a><:dvi /></.dvi><x-y a a /><path /><mi /><dIV />");
    check_clean("<mjml><mj-body><novel /></mj-body></mjml>");
    check_clean("<svg><font /><novel /></svg><feed xmlns=\"http://www.w3.org/2005/Atom\"><entry /></feed>");
}

#[test]
fn eex_has_no_rules_for_markup() {
    for dialect in [Dialect::Eex, Dialect::HtmlEex] {
        let text = "<dvi <%= if a do %>b=\"<%= c %>\">{<% else %></i> < <!-- <% end %> <%%= d %> <a b=\"";
        assert_eq!(all_diagnostics(&Template::parse(text, dialect)), []);
        assert_eq!(all_diagnostics(&Template::parse("<%= if a do %>", dialect))[0].severity, Severity::Error);
    }
}

#[test]
fn nothing_is_reported_that_a_hole_could_mend() {
    check_clean(&format!("<div><p class={HOLE}>{{1 + {HOLE}}}<{HOLE}></b>"));
    check("stray-closing-tag", &format!("[|</p>|] {HOLE}"));
}
