//! The workspace: loading it, and following its changes.

mod formatting;
mod mix_projects;

use std::fs;

use serde_json::{Value, json};

use super::client::{Client, at, pulling, span};
use crate::project::{Project, module, strings};

fn watching(project: Project) -> Client {
    Client::start(
        project,
        json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } }),
    )
}

fn tell_of(client: &mut Client, name: &str) {
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": client.uri(name), "type": 2 }] }),
    );
}

#[test]
fn a_definition_leads_into_a_dependency_which_gets_no_diagnostics() {
    let library = "defmodule Oven do\n  def heat, do: 'old'\nend\n";
    let project = Project::new(&[(".gitignore", "/deps/\n"), ("deps/oven/lib/o ven.ex", library)]);
    let mut client = Client::start(project, pulling()).with("a.ex", "Oven.heat()");
    let expected = json!([{ "uri": client.uri("deps/oven/lib/o ven.ex"), "range": span(1, 6, 10) }]);
    assert_eq!(client.ask("definition", json!({ "position": at(0, 6) })), expected);

    let mut client = client.with("deps/oven/lib/o ven.ex", library);
    let report = client.request("textDocument/diagnostic", client.about("deps/oven/lib/o ven.ex", json!({})));
    assert_eq!(report["items"], json!([]));
}

#[test]
fn a_closed_file_of_the_workspace_is_served_from_disk() {
    let mut client = Client::start(Project::new(&[("a.ex", &module("Closed"))]), pulling());
    assert_eq!(strings(&client.ask("documentSymbol", json!({})), "name"), ["Closed"]);
}

#[test]
fn an_open_buffer_wins_over_the_disk() {
    let mut client =
        watching(Project::new(&[("a.ex", &module("KilnSaved"))])).with("a.ex", &module("KilnOpen"));
    client.project.write("a.ex", module("KilnRewritten"));
    tell_of(&mut client, "a.ex");
    assert_eq!(client.modules(&["a.ex"]), ["KilnOpen"]);
    client.notify("textDocument/didClose", client.about("a.ex", json!({})));
    assert_eq!(client.modules(&["a.ex"]), ["KilnRewritten"]);
}

#[test]
fn the_clients_file_events_are_followed() {
    let mut client = watching(Project::new(&[("lib/old/a.ex", &module("KilnOld"))]));
    assert_eq!(
        strings(&client.call("client/registerCapability")["params"]["registrations"], "method"),
        ["workspace/didChangeWatchedFiles"]
    );
    let files = ["deps/a/a.ex", "_build/a.ex", "lib/new.ex", "lib/old/a.ex"];
    assert_eq!(client.modules(&files), ["KilnOld"]);

    for (path, name) in [("lib/new.ex", "KilnNew"), ("_build/a.ex", "KilnBuilt"), ("deps/a/a.ex", "KilnDep")]
    {
        client.project.write(path, module(name));
        tell_of(&mut client, path);
    }
    assert_eq!(client.modules(&files), ["KilnDep", "KilnNew", "KilnOld"]);

    fs::remove_dir_all(client.project.root.join("lib/old")).unwrap();
    tell_of(&mut client, "lib/old");
    client.project.write(".gitignore", "new.ex\ndeps\n");
    tell_of(&mut client, ".gitignore");
    assert_eq!(client.modules(&files), ["KilnDep"]);
}

#[test]
fn the_server_watches_the_disk_if_the_client_cannot() {
    let mut client = Client::start(Project::new(&[]), pulling());
    for name in ["KilnFirst", "KilnSecond"] {
        client.project.write("lib/deep/a.ex", module("KilnNew"));
        client.await_modules("lib/deep/a.ex", &["KilnNew"]);
        client.project.write("lib/deep/a.ex", module(name));
        client.await_modules("lib/deep/a.ex", &[name]);
        fs::remove_dir_all(client.project.root.join("lib")).unwrap();
        client.await_modules("lib/deep/a.ex", &[]);
    }
}

#[test]
fn folders_and_elixirs_source_come_and_go() {
    let project = Project::new(&[("a.ex", &module("KilnOne"))]);
    project.write("../two/a.ex", module("KilnTwo"));
    project.write("../elixir/a.ex", module("KilnStd"));
    let mut client = Client::spawn(project).initialize(pulling(), json!({ "elixirSource": "../elixir" }));
    assert_eq!(client.search("Kiln"), ["KilnOne", "KilnStd"]);

    let (one, two) = (client.uri(""), client.uri("").replace("mon%20caf%C3%A9", "two"));
    let event =
        json!({ "added": [{ "uri": two, "name": "two" }], "removed": [{ "uri": one, "name": "one" }] });
    client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    client.notify("workspace/didChangeConfiguration", json!({ "settings": { "elixirSource": "" } }));
    assert_eq!(client.search("Kiln"), ["KilnTwo"]);
}

#[test]
fn the_load_shows_progress() {
    let project = Project::new(&[("a.ex", &module("A"))]);
    let mut client = Client::start(project, json!({ "window": { "workDoneProgress": true } }));
    let request = client.call("window/workDoneProgress/create");
    client.respond(&request, Value::Null);
    let begin = client.call("$/progress")["params"].take();
    assert_eq!((&begin["token"], &begin["value"]["kind"]), (&request["params"]["token"], &json!("begin")));
    while client.call("$/progress")["params"]["value"]["kind"] != "end" {}
}

#[test]
fn a_change_on_disk_refreshes_the_tokens() {
    let capabilities = json!({ "workspace": { "semanticTokens": { "refreshSupport": true } } });
    let mut client = Client::start(Project::new(&[]), capabilities).with("a.ex", ":ok");
    client.ask("semanticTokens/full", json!({}));
    client.project.write("b.ex", module("B"));
    assert_eq!(client.call("workspace/semanticTokens/refresh").get("params"), None);
}
