//! What LiveView's parser lets pass and its compiler refuses.

use syntax::{HOLE, Syntax};

use super::diagnostics::{check, check_clean, check_fix};
use crate::{Dialect, Template, codes};

#[test]
fn a_remote_component_ends_in_a_function() {
    check("invalid-component-name", "<[|Card|] /><[|Ui.Card|]>a</Ui.Card><[|Ui.|] /><[|Ui._card|] />");
    check_clean("<Ui.Cards.card /><.card />");
}

#[test]
fn the_compilers_errors_can_be_told_from_the_parsers() {
    let found = super::heex("<Card :for={a} /><p phx-hook />{alias A}</b>").diagnostics();
    let left: Vec<_> = found.iter().map(|it| codes::is_left_to_the_compiler(it.code)).collect();
    assert_eq!(left, [true, true, true, true, false]);
}

#[test]
fn for_takes_a_generator() {
    check(
        "invalid-special-attribute",
        "<li [|:for|]={@hens}></li><.card [|:for|]={a = @b} /><p [|:for|]={} />",
    );
    check_clean("<li :for={{a, b} when a <- @hens} :key={a}></li><.card :for={(a <- @b)} />");
    check("missing-expression", "<li :for={a [|<-|]}></li>");
}

#[test]
fn special_attributes_have_their_places() {
    for tag in [
        "<p [|:if|] />",
        "<p [|:class|]={@a} />",
        "<p [|:type|]=\"a\" />",
        "<p :if={@a} [|:if|]={@b} />",
        "<p [|:let|]={a}></p>",
        "<.card [|:let|]={a} />",
        "<.card [|:key|]={@a} />",
        "<.card><:row [|:let|]={a} /></.card>",
        "<.card><:row :for={a <- @b} [|:key|]={a} /></.card>",
    ] {
        check("invalid-special-attribute", tag);
    }
    check_clean("<.card :let={a}><:row :let={b} :if={a}></:row></.card><p :key={1} :if={@a} />");
}

#[test]
fn hooks_and_updates_need_an_id() {
    check("invalid-phx-attribute", "<p [|phx-hook|]=\"A\" /><p [|phx-update|]={@a} />");
    check("invalid-phx-attribute", "<p id=\"a\" [|phx-update|]=\"never\" />");
    check_clean("<p phx-hook=\"A\" id={@a} /><p phx-update=\"stream\" {@rest} /><.card phx-hook=\"A\" />");
    check_clean(&format!("<p phx-hook=\"A\" {HOLE} />"));
}

#[test]
fn a_macro_component_holds_no_code() {
    check("invalid-macro-component", "<p :type={Md}>[|{@a}|]<b>[|<%= if a do %>|]<% end %></b></p>{@b}");
    check("invalid-macro-component", "<p :type={Md}><[|.card|] /><[|b|] {@rest} /></p>");
    check("invalid-macro-component", "<style :type={Css}>a { top: [|<%= @a %>|] }</style>");
    check("invalid-macro-component", "<[|p|] :type={Md} {@rest} /><[|p|] :type={\"Md\"} />");
    check_clean("<p :type={Md} a={@b} :own><%!-- c --%><b phx-hook=\"A\" a={@b} /><!-- {c} --></p>");
}

#[test]
fn a_colocated_script_has_its_own_rules() {
    for tag in [
        "<[|script|] :type={Phoenix.LiveView.ColocatedHook}>a</script>",
        "<[|script|] :type={ColocatedHook} name=\"Tip\">a</script>",
        "<[|script|] :type={ColocatedJS} name={@a}>a</script>",
        "<[|script|] :type={ColocatedJS} key=\"a\">a</script>",
        "<[|script|] :type={ColocatedJS}></script>",
        "<[|p|] :type={ColocatedHook} name=\".Tip\">a</p>",
    ] {
        check("invalid-macro-component", tag);
    }
    check_clean(
        "<script :type={ColocatedHook} name={\".Tip\"}>{a}</script><script :type={ColocatedJS}>a</script>",
    );
}

#[test]
fn markers_and_the_ends_of_eex_tags() {
    check("invalid-eex-tag", "[|<%/|] @a %><%= [|? |]%>");
    check_clean("<%= if a? do %><%/ end %><%= a? %><%= ?? %><%= f(? ) %>");
    check_fix("<%= ? %>", "<%= ?\\s %>");
    assert_eq!(Template::parse("<%/ a %><%= ? %>", Dialect::Eex).diagnostics(), []);
}

#[test]
fn a_comment_hides_a_first_clause_from_one_version() {
    let text = "<%= case a do %>\n[|<% 1 -> # one %>|]\nb\n<% 2 -> # two %>\nc\n<% end %>";
    check("invalid-eex-tag", text);
    assert!(super::heex(&super::unmarked(text)).diagnostics()[0].message.contains("LiveView 1.2"));
}

#[test]
fn heex_has_no_directives() {
    check(
        "directive-in-template",
        "<% [|alias|] A.B %>{[|import|](:lists)}<%= if [|require|] A do %><% end %>",
    );
    check_clean("{alias}{@alias in a}{a.import(b)}{f(require: A)}{\"alias A\"}{alias == A}{alias in a}");
}

#[test]
fn a_block_without_do_is_reported_at_its_head() {
    check("missing-do", "<ul>\n  [|<%= for a <- @b %>|]\n    <li />\n  <% end %>\n</ul>");
    check("missing-do", "[|<%= case @a %>|]<% 1 -> %>b<% end %><%= if a, do: b %>");
    check_fix("<%= if @a # b\n%><% else %><% end %>", "<%= if @a do # b\n%><% else %><% end %>");
}
