use syntax::{Syntax, TextRange, span};

use super::{caret, heex, marked, unmarked};
use crate::{Dialect, StructureNode, Template};

#[track_caller]
fn check_at_caret(text: &str, ask: fn(&Template, syntax::TextSize) -> Vec<TextRange>) {
    let source = unmarked(text);
    assert_eq!(marked(&source, ask(&heex(&source), caret(text))), text.replace("$$", ""));
}

#[track_caller]
fn check_partners(text: &str) {
    check_at_caret(text, Template::partners);
}

fn colours(template: &Template, text: &str, range: TextRange) -> String {
    let mut all = Vec::new();
    template.highlight(range, &mut all);
    let all = all.iter().filter(|it| it.kind.name() != "tagDelimiter");
    all.map(|it| format!("{}({})", it.kind.name(), &text[it.range])).collect::<Vec<_>>().join(" ")
}

#[test]
fn markup_and_delimiters_are_coloured() {
    let text = "<.a b=\"c\"><:d />{e} f<!-- g --></.a>";
    assert_eq!(
        colours(&heex(text), text, span(0, text.len())),
        "component(.a) attribute(b) string(\"c\") slot(:d) interpolation({) interpolation(}) comment(<!-- g -->) component(.a)"
    );
}

#[test]
fn html_in_eex_is_coloured() {
    let text = "<a b=c d='<%= e %>'>{f}</a>";
    assert_eq!(
        colours(&Template::parse(text, Dialect::HtmlEex), text, span(0, text.len())),
        "tag(a) attribute(b) string(c) attribute(d) string(') interpolation(<%=) interpolation(%>) string(') tag(a)"
    );
}

#[test]
fn only_the_range_is_coloured() {
    let text = format!("{0}<b></b>{0}", "<p>text</p>\n".repeat(500));
    assert_eq!(colours(&heex(&text), &text, span(6001, 6006)), "tag(b) tag(b)");
}

#[test]
fn tags_pair() {
    check_partners("<$$[|div|]><div></div><br></[|div|]>");
    check_partners("<[|.card|]><.card /></$$[|.card|]>");
    check_partners("<div></$$b></div>");
}

#[test]
fn delimiters_pair() {
    check_partners("$$[|{|]%{a: 1}[|}|]");
    check_partners("[|<%=|] a $$[|%>|]");
    check_partners("<p id=[|\"|]a$$[|\"|]></p>");
    check_partners("[|<%!--|] a $$[|--%>|]");
    check_partners("$$[|<!--|] <%# a %> [|-->|]");
    check_partners("$${a");
}

#[test]
fn equal_names_are_linked() {
    check_at_caret("<[|div$$|]></[|div|]>", Template::linked_ranges);
    check_at_caret("<di$$v></span>", Template::linked_ranges);
}

#[test]
fn a_name_stays_linked_while_it_is_retyped() {
    for name in ["", ".", ":", "br", "link"] {
        for (before, attributes, after) in [("", "", ""), ("<ul>\n  ", " id={@id}", "\n</ul>")] {
            let text = format!("{before}<{name}{attributes}><b>a</b></{name}>{after}");
            let starts = [before.len() + "<".len(), text.len() - after.len() - ">".len() - name.len()];
            let names = starts.map(|start| span(start, start + name.len()));
            for own in names {
                assert_eq!(heex(&text).linked_ranges(own.end()), names, "{text}");
            }
        }
    }
}

#[test]
fn a_tag_that_is_being_typed_is_not_linked_to_its_parent() {
    check_at_caret("<b>a<b$$</b>", Template::linked_ranges);
    check_at_caret("<b>a</b$$", Template::linked_ranges);
    check_at_caret("<b>a<$$</b>", Template::linked_ranges);
    check_at_caret("<br$$><br></br>", Template::linked_ranges);
}

#[test]
fn only_comments_are_prose() {
    let text = "text <!--[| a |]--><%!--[| b |]--%><%#[| c |]%>";
    assert_eq!(marked(&unmarked(text), heex(&unmarked(text)).prose()), text);
}

#[test]
fn the_structure_looks_through_blocks() {
    fn show(nodes: &[StructureNode]) -> String {
        nodes.iter().map(|node| format!("{:?} {}({})", node.kind, node.name, show(&node.children))).collect()
    }
    let template = heex("<main><%= if a do %><.card><:row /></.card><% end %></main>");
    assert_eq!(show(&template.structure()), "Element main(Component .card(Slot :row()))");
}

#[test]
fn what_spans_lines_folds() {
    let text = "<p></p><ul>\n</ul><%= if a do %>\n<% else %>\n<% end %><!--\n-->";
    let folds: Vec<&str> = heex(text).folds().iter().map(|fold| &text[fold.range]).collect();
    assert_eq!(folds, ["<ul>\n</ul>", "<%= if a do %>\n<% else %>", "<% else %>\n<% end %>", "<!--\n-->"]);
}
