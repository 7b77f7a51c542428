//! The typing assists, comments and re-indenting, as they reach a client.

use serde_json::{Value, json};

use super::client::{Client, at, span};
use crate::project::{Project, strings};

#[test]
fn typing_an_interpolation_closes_it_and_places_the_caret() {
    let mut client = Client::editing("\"😀#{\"");
    let (typed, edits) =
        (json!({ "position": at(0, 5), "ch": "{" }), json!([{ "range": span(0, 5, 5), "newText": "}" }]));
    assert_eq!(client.ask("onTypeFormatting", typed.clone()), edits);
    assert_eq!(client.ask("elixir-analyzer/onType", typed), json!({ "edits": edits, "caret": at(0, 5) }));
}

#[test]
fn the_caret_is_a_position_of_the_text_after_the_edits() {
    let mut client = Client::editing("if a do\r\n");
    let assist = client.ask("elixir-analyzer/onType", json!({ "position": at(1, 0), "ch": "\n" }));
    assert_eq!(assist["caret"], at(1, 2));
    assert_eq!(strings(&assist["edits"], "newText").concat(), "  \r\nend");
}

#[test]
fn backspace_removes_an_empty_pair_and_nothing_else() {
    let mut client = Client::editing("\"a#{}\"");
    let edits = client.ask("elixir-analyzer/onBackspace", json!({ "position": at(0, 4) }));
    assert_eq!(edits, json!([{ "range": span(0, 3, 5), "newText": "" }]));
    assert_eq!(client.ask("elixir-analyzer/onBackspace", json!({ "position": at(0, 2) })), Value::Null);
}

#[test]
fn comments_toggle() {
    let assist = Client::editing("if a do\n\n    [b]\nend")
        .ask("elixir-analyzer/toggleComment", json!({ "range": span(2, 5, 5) }));
    assert_eq!(assist["edits"], json!([{ "range": span(2, 4, 4), "newText": "# " }]));
}

#[test]
fn a_comment_can_be_added_only() {
    let params = json!({ "range": span(0, 0, 0), "action": "add" });
    let assist = Client::editing("# a").ask("elixir-analyzer/toggleComment", params);
    assert_eq!(assist["edits"], json!([{ "range": span(0, 0, 0), "newText": "# " }]));
}

#[test]
fn a_line_that_cannot_be_commented_gets_null_and_a_message() {
    let mut client = Client::editing("~H\"\"\"\n<p\n  id=\"a\"\n></p>\n\"\"\"");
    assert_eq!(client.ask("elixir-analyzer/toggleComment", json!({ "range": span(2, 2, 2) })), Value::Null);
    assert!(client.call("window/showMessage").to_string().contains("no comment inside a tag"));
}

#[test]
fn a_range_is_reindented() {
    let mut client = Client::editing("if a do\nb\n   end");
    assert_eq!(client.offer["experimental"]["reindent"], true);
    let mut edits = |range| client.ask("elixir-analyzer/reindent", json!({ "range": range }));
    assert_eq!(edits(span(1, 0, 1)), json!([{ "range": span(1, 0, 0), "newText": "  " }]));
    assert_eq!(edits(span(0, 0, 1)), Value::Null);
}

#[test]
fn a_double_quote_closes_in_code_on_request() {
    let mut client = Client::editing("f(\")");
    let mut answer = |closes| {
        client
            .ask("elixir-analyzer/onType", json!({ "position": at(0, 3), "ch": "\"", "closeQuotes": closes }))
    };
    assert_eq!(answer(true)["edits"], json!([{ "range": span(0, 3, 3), "newText": "\"" }]));
    assert_eq!(answer(false), Value::Null);
}

#[test]
fn a_listed_word_is_answered_at_its_last_letter() {
    let mut client = Client::editing("if a do\n  end\nend");
    assert_eq!(client.offer["experimental"]["onTypeWords"][0], "end");
    let assist = client.ask("elixir-analyzer/onType", json!({ "position": at(1, 5), "ch": "d" }));
    assert_eq!(assist["caret"], at(1, 3));
}

#[test]
fn an_empty_name_stays_linked() {
    let linked = Client::editing("~H\"<>a</>\"").ask("linkedEditingRange", json!({ "position": at(0, 4) }));
    assert_eq!(linked["ranges"], json!([span(0, 4, 4), span(0, 8, 8)]));
}

#[test]
fn eglot_gets_nothing_that_needs_the_caret_placed() {
    let edits = |name: &str, text: &str, position: Value, key: &str| {
        let mut client = Client::spawn(Project::new(&[]));
        client.request("initialize", json!({ "capabilities": {}, "clientInfo": { "name": name } }));
        client.with("a.ex", text).ask("onTypeFormatting", json!({ "position": position, "ch": key }))
    };
    assert_eq!(strings(&edits("Zed", "~H\"<p>\"", at(0, 6), ">"), "newText"), ["</p>"]);
    assert_eq!(edits("Eglot", "~H\"<p>\"", at(0, 6), ">"), Value::Null);
    assert_eq!(edits("Eglot", "if a do\n  ", at(1, 2), "\n"), Value::Null);
    assert_eq!(edits("Eglot", "f(\n)", at(1, 0), "\n"), Value::Null);
    assert_eq!(edits("Eglot", "[\n  ]", at(1, 3), "]"), json!([{ "range": span(1, 0, 2), "newText": "" }]));
}
