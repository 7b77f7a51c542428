//! The workspace: loading it, and following its changes.

mod formatting;
#[cfg(unix)]
mod links;
mod mix_projects;
mod watching;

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

#[test]
fn the_first_delta_after_a_refresh_has_all_the_tokens() {
    const REFRESH: &str = "workspace/semanticTokens/refresh";
    let capabilities = json!({ "workspace": { "semanticTokens": { "refreshSupport": true } } });
    let mut client = Client::start(Project::new(&[]), capabilities).with("a.ex", ":ok");
    let first = client.ask("semanticTokens/full", json!({}));
    // A refresh from before that answer must not be taken for the one under test.
    client.calls_so_far(REFRESH);
    client.project.write("b.ex", module("B"));
    client.call(REFRESH);

    let second = client.ask("semanticTokens/full/delta", json!({ "previousResultId": first["resultId"] }));
    assert_eq!((&second["data"], second.get("edits")), (&first["data"], None));
}

#[test]
fn a_document_of_a_diff_view_sees_the_workspace_and_does_not_join_it() {
    let project = Project::new(&[("lib/kiln.ex", "defmodule Kiln do\n  def heat, do: 1\nend\n")]);
    let mut client = Client::start(project, pulling());
    let uri = format!("{}?%7B%22ref%22%3A%22HEAD%22%7D", client.uri("lib/old.ex").replace("file://", "git:"));
    client.open(&uri, "elixir", "defmodule KilnOld do\n  def f, do: {Kiln.heat(), KilnOld.f()}\nend\n");
    assert_eq!(client.search("Kiln"), ["Kiln"]);
    let at_heat = client.about("lib/kiln.ex", json!({ "position": at(1, 7) }));
    assert_eq!(
        strings(&client.request("textDocument/references", at_heat), "uri"),
        [client.uri("lib/kiln.ex")]
    );

    for (column, expected) in [(20, client.uri("lib/kiln.ex")), (35, uri.clone())] {
        let params = json!({ "textDocument": { "uri": uri }, "position": at(1, column) });
        assert_eq!(strings(&client.request("textDocument/definition", params), "uri"), [expected]);
    }
}

#[test]
fn a_null_root_uri_means_no_folder_whatever_the_root_path_says() {
    for (mut params, expected) in [(json!({ "rootUri": null }), &[][..]), (json!({}), &["Kiln"])] {
        let client = Client::spawn(Project::new(&[("a.ex", &module("Kiln"))]));
        params["rootPath"] = json!(client.project.root);
        assert_eq!(client.initialize_with(params).search("Kiln"), expected);
    }
}

#[test]
fn the_byte_order_mark_of_a_closed_file_takes_no_column() {
    let project = Project::new(&[("lib/kiln.ex", "\u{feff}defmodule Kiln do\nend\n")]);
    let mut client = Client::start(project, pulling()).with("a.ex", "Kiln");
    assert_eq!(client.ask("definition", json!({ "position": at(0, 1) }))[0]["range"], span(0, 10, 14));
}

#[test]
fn an_open_template_of_a_generator_is_eex() {
    let template = "defmodule <%= name %> do\nend\n";
    let mut client = Client::start(Project::new(&[]), pulling()).with("priv/templates/gen/a.ex", template);
    assert_eq!(client.codes("priv/templates/gen/a.ex"), [""; 0]);
}

const MARKED: &str =
    "defmodule Kiln do\n  @doc string_syntax: [pattern: :regex]\n  def find(pattern), do: pattern\nend\n";
const USES_THE_MARK: &str = "Kiln.find(\"a(\")\n";

#[test]
fn an_edit_asks_a_client_to_pull_again_only_if_it_changes_another_documents_diagnostics() {
    const REFRESH: &str = "workspace/diagnostic/refresh";
    let mut capabilities = pulling();
    capabilities["workspace"] = json!({ "diagnostics": { "refreshSupport": true } });
    let project = Project::new(&[("a.ex", ""), ("b.ex", "")]);
    let mut client =
        Client::start(project, capabilities).with("a.ex", &module("Kiln")).with("b.ex", USES_THE_MARK);
    assert_eq!(client.codes("b.ex"), [""; 0]);
    // The refresh that follows the load must not be taken for the one under test.
    client.await_that("the server is quiet", |client| {
        client.edit(span(0, 0, 0), "\n");
        std::thread::sleep(std::time::Duration::from_millis(400));
        client.calls_so_far(REFRESH).is_empty() && client.status()["indexed"] == true
    });

    client.edit(Value::Null, MARKED);
    client.call(REFRESH);
    assert_eq!(client.codes("b.ex").len(), 1);
}

#[test]
fn an_edit_and_a_change_on_disk_push_the_diagnostics_of_another_document() {
    let mut client = Client::start(Project::new(&[]), json!({})).with("a.ex", "").with("b.ex", USES_THE_MARK);
    let next_count = |client: &mut Client| loop {
        let params = client.call("textDocument/publishDiagnostics")["params"].take();
        if params["uri"] == client.uri("b.ex") {
            break strings(&params["diagnostics"], "code").len();
        }
    };
    assert_eq!(next_count(&mut client), 0);
    client.edit(Value::Null, MARKED);
    assert_eq!(next_count(&mut client), 1);
    client.edit(Value::Null, "");
    assert_eq!(next_count(&mut client), 0);
    client.project.write("kiln.ex", MARKED);
    assert_eq!(next_count(&mut client), 1);
}

#[test]
fn the_documents_of_a_workspace_that_is_not_on_disk_see_each_other() {
    let mut client = Client::spawn(Project::new(&[])).initialize_with(json!({ "rootUri": "remote:///shop" }));
    client.open("remote:///shop/a.ex", "elixir", &module("Kiln"));
    client.open("git:/shop/a.ex", "elixir", &module("KilnOld"));
    assert_eq!(client.search("Kiln"), ["Kiln"]);
}
