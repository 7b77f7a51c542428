//! References, the call hierarchy and rename, as they reach a client and the command line.

use serde_json::{Value, json};

use super::client::{Client, at, span};
use crate::project::Project;

const CART: &str = "defmodule Cart do\n  def total(x), do: x\nend\n";
const TILL: &str = "defmodule Till do\n  def sum(m), do: {\"😀\", Cart.total(1), m.total(1)}\nend\n";

fn project() -> Project {
    Project::new(&[("lib/cart.ex", CART), ("lib/till.ex", TILL)])
}

fn ask(client: &mut Client, method: &str, params: Value) -> Value {
    client.request(&format!("textDocument/{method}"), client.about("lib/cart.ex", params))
}

#[test]
fn references_leave_out_heads_on_request_and_show_progress() {
    let mut client = Client::start(project(), json!({}));
    let params =
        json!({ "position": at(1, 7), "context": { "includeDeclaration": false }, "workDoneToken": 7 });
    let expected = json!([{ "uri": client.uri("lib/till.ex"), "range": span(1, 30, 35) }]);
    assert_eq!(ask(&mut client, "references", params), expected);
    assert_eq!(client.call("$/progress")["params"]["value"]["kind"], "begin");
}

#[test]
fn an_item_of_the_call_hierarchy_leads_to_its_callers() {
    let mut client = Client::start(project(), json!({}));
    let items = ask(&mut client, "prepareCallHierarchy", json!({ "position": at(1, 7) }));
    let incoming = client.request("callHierarchy/incomingCalls", json!({ "item": items[0] }));
    assert_eq!(incoming[0]["fromRanges"], json!([span(1, 30, 35)]));
    let outgoing = client.request("callHierarchy/outgoingCalls", json!({ "item": incoming[0]["from"] }));
    assert_eq!(outgoing[0]["to"], items[0]);
}

#[test]
fn a_rename_has_versions_and_moves_where_the_client_takes_them() {
    let edits = json!({ "documentChanges": true, "resourceOperations": ["rename"] });
    let mut client = Client::start(project(), json!({ "workspace": { "workspaceEdit": edits } }))
        .with("lib/cart.ex", CART);
    let changes =
        ask(&mut client, "rename", json!({ "position": at(0, 11), "newName": "Bag" }))["documentChanges"]
            .take();
    assert_eq!(changes[0]["textDocument"]["version"], 0);
    assert_eq!(changes[1]["textDocument"], json!({ "uri": client.uri("lib/till.ex"), "version": null }));
    let (from, to) = (client.uri("lib/cart.ex"), client.uri("lib/bag.ex"));
    assert_eq!(changes[2], json!({ "kind": "rename", "oldUri": from, "newUri": to }));

    let offered =
        client.request("workspace/willRenameFiles", json!({ "files": [{ "oldUri": from, "newUri": to }] }));
    assert_eq!(offered["documentChanges"], json!([changes[0], changes[1]]));
}

#[test]
fn a_rename_names_the_places_to_review_or_fails_with_a_reason() {
    let mut client = Client::start(project(), json!({}));
    assert_eq!(ask(&mut client, "prepareRename", json!({ "position": at(1, 7) })), span(1, 6, 11));
    ask(&mut client, "rename", json!({ "position": at(1, 7), "newName": "price" }));
    assert!(client.call("window/showMessage")["params"]["message"].as_str().unwrap().ends_with("till.ex:2"));
    let invalid = client.about("lib/cart.ex", json!({ "position": at(1, 7), "newName": "Price" }));
    assert_eq!(client.error_code("textDocument/rename", invalid), -32803);
}

#[test]
fn the_command_lists_references_and_fails_on_an_unknown_name() {
    let project = project();
    assert_eq!(
        project.run("references Cart.total/1 --format json").column("file"),
        ["lib/cart.ex", "lib/till.ex"]
    );
    assert!(project.run("references Cart --no-declarations").stdout.starts_with("lib/till.ex:2:25: def sum"));
    let unknown = project.run("references Cart.total/2");
    assert_eq!(unknown.status, 2);
    assert!(unknown.stderr.contains("define no `Cart.total/2`"));
}
