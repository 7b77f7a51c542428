//! Completion, as it reaches a client.

use serde_json::json;

use super::client::{Client, at};
use crate::project::Project;

const KILN: &str = "defmodule Kiln do\n  @doc \"Heats a pot.\"\n  def fire(pot), do: pot\nend\n";

#[test]
fn a_dot_offers_the_functions_of_another_file_and_resolving_adds_the_docs() {
    let project = Project::new(&[("lib/kiln.ex", KILN)]);
    let mut client = Client::start(project, json!({})).with("lib/shop.ex", "Kiln.\n");
    let params = json!({ "position": at(0, 5), "context": { "triggerKind": 2, "triggerCharacter": "." } });
    let offers = client.request("textDocument/completion", client.about("lib/shop.ex", params));
    let first = offers["items"][0].clone();
    assert_eq!((&first["textEdit"]["newText"], &first["documentation"]), (&json!("fire"), &json!(null)));
    let resolved = client.request("completionItem/resolve", first);
    assert!(resolved["documentation"]["value"].as_str().unwrap().contains("Heats a pot."));
}
