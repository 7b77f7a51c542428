//! Files that have several names.

use std::fs;

use serde_json::json;

use crate::lsp::client::{Client, at, pulling};
use crate::project::{Project, mix_exs, module, strings};

fn close(client: &mut Client, name: &str) {
    client.notify("textDocument/didClose", client.about(name, json!({})));
}

#[test]
fn a_linked_file_counts_once_and_its_buffer_wins_under_any_name() {
    let project = Project::new(&[("lib/z.ex", &module("KilnSaved"))]);
    project.link("lib/a.ex", "z.ex");
    project.link("again", "lib");
    project.link("../alias", "mon café");
    let mut client = Client::start(project, pulling());
    for name in ["lib/a.ex", "again/z.ex", "../alias/lib/z.ex", "lib/z.ex"] {
        client = client.with(name, &module("KilnOpen")).with("b.ex", "KilnOpen");
        assert_eq!(client.search("Kiln"), ["KilnOpen"], "{name}");
        let found =
            client.request("textDocument/definition", client.about("b.ex", json!({ "position": at(0, 1) })));
        assert_eq!(strings(&found, "uri"), [client.uri(name)]);
        close(&mut client, name);
        assert_eq!(client.search("Kiln"), ["KilnSaved"], "{name}");
    }
}

#[test]
fn two_open_names_of_one_file_keep_their_own_texts() {
    let project = Project::new(&[("z.ex", &module("KilnSaved"))]);
    project.link("a.ex", "z.ex");
    let mut client = Client::start(project, pulling()).with("a.ex", &module("KilnLink"));
    assert_eq!(client.search("Kiln"), ["KilnLink"]);
    client = client.with("z.ex", &module("KilnReal"));
    assert_eq!(client.modules(&["a.ex", "z.ex"]), ["KilnLink", "KilnReal"]);
    close(&mut client, "z.ex");
    client.edit(json!(null), &module("KilnEdited"));
    assert_eq!(client.search("Kiln"), ["KilnEdited"]);
}

#[test]
fn a_workspace_behind_a_link_takes_documents_and_changes_under_their_true_names() {
    let project = Project::new(&[
        ("mix.exs", &mix_exs("")),
        ("lib/a.ex", &module("KilnSaved")),
        ("deps/b/lib/b.ex", "'old'"),
    ]);
    project.link("../alias", "mon café");
    let client = Client::spawn(project);
    let params = json!({ "rootUri": client.uri("../alias"), "capabilities": pulling() });
    let mut client =
        client.initialize_with(params).with("lib/a.ex", &module("KilnOpen")).with("deps/b/lib/b.ex", "'old'");
    assert_eq!(client.search("Kiln"), ["KilnOpen"]);
    assert_eq!(client.codes("deps/b/lib/b.ex"), [""; 0]);
    assert_eq!(client.status()["projects"], json!([client.project.root.with_file_name("alias")]));

    client.project.write("lib/new.ex", module("KilnNew"));
    client.await_modules("../alias/lib/new.ex", &["KilnNew"]);
}

#[test]
fn what_a_link_leads_to_is_watched() {
    let project =
        Project::new(&[("../far/one.ex", &module("KilnOne")), ("../wide/two.ex", &module("KilnTwo"))]);
    project.link("lib/one.ex", "../../far/one.ex");
    project.link("lib/wide", "../../wide");
    let mut client = Client::start(project, pulling());
    for (real, linked) in [("../far/one.ex", "lib/one.ex"), ("../wide/two.ex", "lib/wide/two.ex")] {
        for name in ["KilnChanged", "KilnAgain"] {
            client.project.write(real, module(name));
            client.await_modules(linked, &[name]);
        }
    }
}

#[test]
fn a_folder_stays_watched_when_a_link_to_it_goes() {
    let project = Project::new(&[("lib/a.ex", &module("KilnOld"))]);
    project.link("again", "lib");
    let mut client = Client::start(project, pulling());
    client.project.write("lib/a.ex", module("KilnWatched"));
    client.await_modules("lib/a.ex", &["KilnWatched"]);
    fs::remove_file(client.project.root.join("again")).unwrap();
    for name in ["KilnNew", "KilnNewer"] {
        client.project.write("lib/a.ex", module(name));
        client.await_modules("lib/a.ex", &[name]);
    }
}
