use syntax::{HOLE, Language, Syntax};

use super::{all_diagnostics, heex, marked, unmarked};
use crate::{Dialect, Template};

/// The marks are the ranges of Elixir.
#[track_caller]
fn check_elixir(text: &str) {
    let source = unmarked(text);
    let elixir =
        heex(&source).injections().into_iter().filter(|injection| injection.language == Language::Elixir);
    let mut ranges: Vec<_> = elixir.flat_map(|injection| injection.ranges).collect();
    ranges.sort_by_key(|range| range.start());
    assert_eq!(marked(&source, ranges), text);
}

#[track_caller]
fn check_texts(dialect: Dialect, text: &str, expected: &[&str]) {
    let injections = Template::parse(text, dialect).injections();
    let show =
        |it: &syntax::Injection| format!("{}:{}", it.language.name(), it.chars.text().replace(HOLE, "…"));
    assert_eq!(injections.iter().map(show).collect::<Vec<_>>(), expected);
}

#[test]
fn braces_are_live_in_text_and_among_attributes() {
    check_elixir(r#"<p a={[|%{b: 1}|]} {[|@rest|]} c="{d}">{[|"\}"|]}</p>"#);
    check_elixir("<!-- {a} <%=[| b |]%> --><%!-- <%= c %> --%><%# d %><style>{e}</style>");
}

#[test]
fn braces_are_off_under_phx_no_curly_interpolation() {
    check_elixir("<p phx-no-curly-interpolation a={[|b|]}><i>{c}</i><%=[| d |]%>{e}</p>{[|f|]}");
}

#[test]
fn liveviews_count_of_tags_decides_when_braces_come_back() {
    check_elixir("<p phx-no-curly-interpolation><br></p>{a}");
    check_elixir("<br phx-no-curly-interpolation />{a}<p>{b}</p>{[|c|]}");
    check_elixir("<p phx-no-curly-interpolation><!-- <%[| a |]%> -->{[|b|]}</p>");
}

#[test]
fn code_after_a_slip_stays_alive() {
    check_elixir("<p>{[|@a|]</p>\n<p id=\"b>{[|@c|]}</p>\n<%=[| d|]\n<p id=\"e\">{[|@f|]}</p>");
}

#[test]
fn a_block_is_one_program() {
    check_texts(
        Dialect::Heex,
        "<%=if a do%>{b}<%else%>\n<%end%>",
        &["elixir:if a do nil; else nil;\nend", "elixir:b"],
    );
    check_texts(Dialect::Heex, "<%=case a do%> <%# b %><%1->%><%end%>", &["elixir:case a do 1-> nil; end"]);
    check_texts(
        Dialect::Eex,
        "<%=f(fn a->%><%end, fn b->%><%end)%>",
        &["elixir:f(fn a-> end, fn b-> nil; end)"],
    );
}

#[test]
fn only_real_keywords_make_a_block() {
    let text = "<%= a.do %><%= :else %><% # do %><%= \"#{if a do 1 end}\" %><%= ending %>";
    assert_eq!(heex(text).injections().len(), 5);
    assert_eq!(all_diagnostics(&heex(text)), []);
    assert_eq!(all_diagnostics(&heex("<%= if a do # why %>\n<% end %>")), []);
}

#[test]
fn a_block_parses_exactly_when_its_engine_accepts_it() {
    let errors = |text, dialect| all_diagnostics(&Template::parse(text, dialect)).len();
    assert_eq!(errors("<%= case a do %>text<% 1 -> %><% end %>", Dialect::Heex), 1);
    let clauses_after_else = "<%= with a <- b do %>c<% else %> <% d -> %>e<% end %>";
    assert_eq!(errors(clauses_after_else, Dialect::Heex), 0);
    assert_eq!(errors(clauses_after_else, Dialect::Eex), 1);
}

#[test]
fn scripts_and_styles_have_holes_for_eex() {
    for dialect in [Dialect::Heex, Dialect::HtmlEex] {
        check_texts(dialect, "<script>go(<%=a%>)</script>", &["javascript:go(…)", "elixir:a"]);
        check_texts(dialect, "<style>p {}</style>", &["css:p {}"]);
        check_texts(
            dialect,
            "<p style='a: b' onclick=\"c()\" once=\"d\"></p>",
            &["css:a: b", "javascript:c()"],
        );
        check_texts(dialect, "<script type=\"application/ld+json\">{}</script>", &["json:{}"]);
        check_texts(dialect, "<script type=\"text/template\"><b></script>", &[]);
    }
    check_texts(Dialect::Heex, "<.button style=\"primary\" />", &[]);
}
