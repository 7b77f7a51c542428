use expect_test::expect;

use super::{heex, unmarked};
use crate::ast::{AstNode, Block, Element};
use crate::{Dialect, ElementKind, Template};

#[test]
fn a_component_with_attributes_and_a_slot() {
    expect![[r#"
        Root@0..47
          Element@0..47
            StartTag@0..22
              LAngle@0..1 "<"
              ComponentName@1..6 ".card"
              Whitespace@6..7 " "
              Attribute@7..13
                AttributeName@7..9 "id"
                Eq@9..10 "="
                QuotedValue@10..13
                  Quote@10..11 "\""
                  ValueText@11..12 "a"
                  Quote@12..13 "\""
              Whitespace@13..14 " "
              Attribute@14..21
                Expression@14..21
                  LCurly@14..15 "{"
                  Code@15..20 "@rest"
                  RCurly@20..21 "}"
              RAngle@21..22 ">"
            Element@22..39
              StartTag@22..39
                LAngle@22..23 "<"
                SlotName@23..27 ":row"
                Whitespace@27..28 " "
                Attribute@28..36
                  AttributeName@28..31 ":if"
                  Eq@31..32 "="
                  Expression@32..36
                    LCurly@32..33 "{"
                    Code@33..35 "@x"
                    RCurly@35..36 "}"
                Whitespace@36..37 " "
                SlashRAngle@37..39 "/>"
            EndTag@39..47
              LAngleSlash@39..41 "</"
              ComponentName@41..46 ".card"
              RAngle@46..47 ">"
    "#]]
    .assert_eq(&heex(r#"<.card id="a" {@rest}><:row :if={@x} /></.card>"#).debug_dump());
}

#[test]
fn a_block_is_a_node() {
    expect![[r#"
        Root@0..44
          Block@0..44
            BlockTag@0..14
              EexOpen@0..3 "<%="
              Code@3..12 " if a do "
              EexClose@12..14 "%>"
            Expression@14..17
              LCurly@14..15 "{"
              Code@15..16 "b"
              RCurly@16..17 "}"
            BlockTag@17..27
              EexOpen@17..19 "<%"
              Code@19..25 " else "
              EexClose@25..27 "%>"
            EexComment@27..35
              CommentOpen@27..30 "<%#"
              CommentText@30..33 " c "
              CommentClose@33..35 "%>"
            BlockTag@35..44
              EexOpen@35..37 "<%"
              Code@37..42 " end "
              EexClose@42..44 "%>"
    "#]]
    .assert_eq(&heex("<%= if a do %>{b}<% else %><%# c %><% end %>").debug_dump());
}

#[test]
fn plain_eex_has_only_text_and_tags() {
    expect![[r#"
        Root@0..23
          Text@0..6 "<b>{a}"
          EexQuote@6..9 "<%%"
          Text@9..15 "= b %>"
          EexTag@15..23
            EexOpen@15..18 "<%="
            Code@18..21 " c "
            EexClose@21..23 "%>"
    "#]]
    .assert_eq(&Template::parse("<b>{a}<%%= b %><%= c %>", Dialect::Eex).debug_dump());
}

/// The range of the first element with that name is marked.
#[track_caller]
fn check_extent(name: &str, text: &str) {
    let source = unmarked(text);
    let mut elements = heex(&source).root().descendants().filter_map(Element::cast);
    let element = elements.find(|element| element.name().unwrap().text() == name && element.is_unclosed());
    assert_eq!(super::marked(&source, element.map(|element| element.syntax().text_range())), text);
}

#[test]
fn an_unclosed_element_holds_the_lines_indented_under_it() {
    check_extent("li", "<ul>\n  [|<li>\n    <b>a</b>\n  |]<li>b</li>\n</ul>");
    check_extent(":row", "<Ui.list>[|<:row>text<|]</Ui.list>");
}

#[test]
fn an_unclosed_element_does_not_take_its_parents_end_tag() {
    check_extent("div", "<div>\n  [|<div>\n|]</div>");
}

#[test]
fn typed_nodes_give_their_parts() {
    let root = heex("<Ui.list :let={row}><%= if a do %>x<% else %><% end %></Ui.list>").root();
    let element = root.descendants().find_map(Element::cast).unwrap();
    assert_eq!(element.kind(), ElementKind::Component);
    assert_eq!(element.end_tag().unwrap().element().as_ref(), Some(&element));
    let binding = element.start_tag().unwrap().attribute(":let").unwrap().expression().unwrap();
    assert_eq!(root.text().slice(binding.code_range()), "row");
    let block = root.descendants().find_map(Block::cast).unwrap();
    assert_eq!(block.tags().count(), 3);
    assert_eq!(block.end_tag().unwrap().syntax().text(), "<% end %>");
}

#[test]
fn a_block_does_not_take_the_end_of_the_one_around_it() {
    let root = heex("<%= if a do %>\n  <%= if b do %>\n<% end %>").root();
    let closed: Vec<bool> =
        root.descendants().filter_map(Block::cast).map(|block| block.end_tag().is_some()).collect();
    assert_eq!(closed, [true, false]);
}

#[test]
fn what_follows_an_unclosed_else_tag_stays_in_the_tree() {
    let text = "<% else <p>a</p>";
    assert_eq!(heex(text).root().text(), text);
}
