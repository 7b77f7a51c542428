//! The life cycle, and messages that are wrong.

use serde_json::{Value, json};

use super::client::{Client, at, pulling, span};
use crate::project::{Project, module, strings};

#[test]
fn requests_are_served_between_initialize_and_shutdown() {
    let mut client = Client::spawn(Project::new(&[]));
    assert_eq!(client.error_code("workspace/symbol", json!({ "query": "" })), -32002);
    let mut client = client.initialize(pulling(), Value::Null);
    assert_eq!(client.error_code("initialize", json!({ "capabilities": {} })), -32600);
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(client.error_code("workspace/symbol", json!({ "query": "" })), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.finish(), (Some(0), vec![]));
}

#[test]
fn exit_without_shutdown_has_status_1() {
    let mut client = Client::editing("");
    client.notify("exit", Value::Null);
    assert_eq!(client.finish().0, Some(1));
}

#[test]
fn a_closed_input_ends_the_server_once_it_has_answered() {
    let mut client = Client::editing(":ok");
    client.send_request("textDocument/documentSymbol", client.about("a.ex", json!({})));
    client.send_raw(b"Content-Length: 100\r\n\r\n{\"cut\":");
    let (status, responses) = client.finish();
    assert_eq!((status, responses.len()), (Some(0), 1));
}

#[test]
fn wrong_requests_get_the_protocols_errors() {
    let mut client = Client::editing(":ok");
    assert_eq!(client.error_code("textDocument/unheardOf", json!({})), -32601);
    assert_eq!(client.error_code("$/unheardOf", json!({})), -32601);
    assert_eq!(client.error_code("textDocument/definition", json!(7)), -32602);
    assert_eq!(
        client.error_code("textDocument/definition", client.about("a.ex", json!({ "position": "x" }))),
        -32602
    );
    assert_eq!(
        client.error_code("textDocument/documentSymbol", client.about("unknown.ex", json!({}))),
        -32602
    );
    client.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    client.notify("$/cancelRequest", json!({ "id": 999 }));
    assert_eq!(client.diagnostics(), json!([]));
}

#[test]
fn malformed_messages_are_answered_and_the_server_goes_on() {
    let mut client = Client::editing(":ok");
    for (body, code) in [("{not json", -32700), ("", -32700), ("[]", -32600), ("7", -32600), ("{}", -32600)] {
        client.send_body(body);
        assert_eq!(client.response(&Value::Null)["error"]["code"], code, "{body}");
    }
    client.send_raw(b"Content-Length: many\r\n\r\n{\"id\": 1}");
    assert_eq!(client.response(&Value::Null)["error"]["code"], -32700);
    assert_eq!(client.diagnostics(), json!([]));
}

#[test]
fn a_message_over_the_limit_gets_a_clear_answer() {
    let mut client = Client::editing(":ok");
    let huge = "x".repeat(64 << 20);
    client.send_body(&format!(r#"{{"method":"workspace/symbol","params":{{"query":"{huge}"}},"id":"big"}}"#));
    let message = client.response(&json!("big"))["error"]["message"].take();
    assert!(message.as_str().unwrap().contains("over the limit of 64 MiB"), "{message}");

    client.edit(span(0, 0, 0), &huge);
    let message = client.call("window/showMessage")["params"]["message"].take();
    assert!(message.as_str().unwrap().contains("a.ex is not analysed"), "{message}");
    assert_eq!(client.error_code("textDocument/diagnostic", client.about("a.ex", json!({}))), -32602);
}

#[test]
fn positions_past_the_end_mean_the_end() {
    let mut client = Client::editing("[1\r\n");
    client.edit(span(0, 99, 99), ", 2");
    client.edit(span(99, 0, 0), "]");
    let pair = client.ask("documentHighlight", json!({ "position": at(7, 7) }));
    assert_eq!(pair, json!([{ "range": span(0, 0, 1) }, { "range": span(1, 0, 1) }]));
}

#[test]
fn columns_are_utf16_unless_the_client_offers_utf8() {
    let long = "😀".repeat(300);
    for (offered, chosen, width) in
        [(json!(["utf-32"]), "utf-16", 2), (json!(["utf-16", "utf-8"]), "utf-8", 4)]
    {
        let mut capabilities = pulling();
        capabilities["general"] = json!({ "positionEncodings": offered });
        let mut client =
            Client::start(Project::new(&[]), capabilities).with("a.ex", &format!("\r\n\"{long}\" + 1"));
        assert_eq!(client.offer["positionEncoding"], chosen);
        let plus = 300 * width + 3;
        client.edit(span(1, plus, plus + 3), ")");
        assert_eq!(client.diagnostics()[0]["range"], span(1, plus, plus + 1));
    }
}

#[test]
fn half_a_surrogate_pair_keeps_the_texts_in_step() {
    let mut client = Client::editing("\"\" )");
    let change =
        client.about("a.ex", json!({ "contentChanges": [{ "range": span(0, 1, 1), "text": "HALF" }] }));
    client.send_body(
        &json!({ "method": "textDocument/didChange", "params": change })
            .to_string()
            .replace("HALF", r"\ud83d"),
    );
    assert_eq!(client.diagnostics()[0]["range"], span(0, 4, 5));
}

#[test]
fn a_whole_text_replaces_the_old_one() {
    let mut client = Client::editing(&module(":é"));
    for name in [":è", ":Ĩ", ":ĨĨ", ":a"] {
        client.edit(Value::Null, &module(name));
        assert_eq!(strings(&client.ask("documentSymbol", json!({})), "name"), [name]);
    }
}

#[test]
fn an_unsaved_buffer_is_served_by_its_language_id() {
    let mut client = Client::editing("");
    client.open("untitled:Untitled 1", "phoenix-heex", "<p>hello</p>");
    let outline = client
        .request("textDocument/documentSymbol", json!({ "textDocument": { "uri": "untitled:Untitled 1" } }));
    assert_eq!(strings(&outline, "name"), ["p"]);
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_process_that_started_it() {
    // Another server stands in for the editor.
    let editor = Client::spawn(Project::new(&[]));
    let mut client =
        Client::spawn(Project::new(&[])).initialize_with(json!({ "processId": editor.process.id() }));
    assert_eq!(client.search("Kiln"), [""; 0]);
    drop(editor);
    client.await_that("the server has ended", |client| client.process.try_wait().unwrap().is_some());
}
