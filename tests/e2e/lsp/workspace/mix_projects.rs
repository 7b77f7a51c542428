//! What the server loads because a `mix.exs` names it, or because a document was opened in it.

use serde_json::json;

use super::{tell_of, watching};
use crate::lsp::client::{Client, at, pulling};
use crate::project::{Project, mix_exs, module, strings};

/// Elixir warns of it, so it shows whether a file counts as a dependency.
const OLD_CHARLIST: &str = "'old'\n";

fn diagnostic_count(client: &mut Client, name: &str) -> usize {
    client.request("textDocument/diagnostic", client.about(name, json!({})))["items"]
        .as_array()
        .unwrap()
        .len()
}

#[test]
fn a_definition_leads_into_a_dependency_outside_the_workspace() {
    let project = Project::new(&[
        ("mix.exs", &mix_exs(r#"deps: [{:oven, path: "./lib/../../oven"}]"#)),
        ("../oven/mix.exs", &mix_exs("")),
        ("../oven/lib/oven.ex", "defmodule Oven do\n  def heat, do: 1\nend\n"),
    ]);
    let mut client = Client::start(project, pulling()).with("a.ex", "Oven.heat()");
    let found = client.ask("definition", json!({ "position": at(0, 6) }));
    assert_eq!(strings(&found, "uri"), [client.uri("../oven/lib/oven.ex")]);
    assert_eq!(client.modules(&["../oven/mix.exs"]), ["Some.MixProject"]);
}

#[test]
fn each_place_has_its_origin() {
    let keywords = r#"deps_path: "vendor", elixirc_paths: ["generated"], deps: [{:near, path: "local"}]"#;
    let project = Project::new(&[(".gitignore", "/generated\n/local\n"), ("mix.exs", &mix_exs(keywords))]);
    let files = ["generated/a.ex", "local/lib/a.ex", "vendor/a/lib/a.ex"];
    files.iter().for_each(|file| project.write(file, OLD_CHARLIST));
    let mut client = Client::start(project, pulling());
    assert_eq!(files.map(|file| diagnostic_count(&mut client, file)), [1, 0, 0]);
}

#[test]
fn a_change_of_a_mix_exs_is_followed() {
    let mut client = watching(Project::new(&[
        (".gitignore", "/local\n"),
        ("mix.exs", &mix_exs("")),
        ("local/near/mix.exs", &mix_exs("")),
        ("local/near/lib/a.ex", &module("KilnNear")),
        ("../far/lib/a.ex", &module("KilnFar")),
    ]));
    assert_eq!(client.search("Kiln"), [""; 0]);
    for (file, keywords, expected) in [
        ("mix.exs", r#"deps: [{:near, path: "local/near"}]"#, &["KilnNear"][..]),
        ("local/near/mix.exs", r#"deps: [{:far, path: "../../../far"}]"#, &["KilnFar", "KilnNear"]),
        ("mix.exs", "", &[]),
    ] {
        client.project.write(file, mix_exs(keywords));
        tell_of(&mut client, file);
        assert_eq!(client.search("Kiln"), expected);
    }
}

#[test]
fn a_folder_that_stops_being_the_deps_path_is_the_users_again() {
    let mut client = watching(Project::new(&[
        ("app/mix.exs", &mix_exs(r#"deps_path: "../vendor""#)),
        ("vendor/a.ex", OLD_CHARLIST),
    ]));
    assert_eq!(diagnostic_count(&mut client, "vendor/a.ex"), 0);
    client.project.write("app/mix.exs", mix_exs(""));
    tell_of(&mut client, "app/mix.exs");
    assert_eq!(diagnostic_count(&mut client, "vendor/a.ex"), 1);
}

#[test]
fn the_server_watches_what_lies_outside_the_clients_folders() {
    let mut client = watching(Project::new(&[("mix.exs", &mix_exs(r#"deps: [{:far, path: "../far"}]"#))]));
    assert_eq!(client.search("Kiln"), [""; 0]);
    for name in ["KilnCloned", "KilnChanged"] {
        client.project.write("../far/lib/a.ex", module(name));
        client.await_modules("../far/lib/a.ex", &[name]);
    }
    client.project.write("../far/src/a.ex", module("KilnMoved"));
    client.project.write("../far/mix.exs", mix_exs(r#"elixirc_paths: ["src"]"#));
    client.await_modules("../far/src/a.ex", &["KilnMoved"]);
    client.await_modules("../far/lib/a.ex", &[]);
}

#[test]
fn dependencies_that_are_fetched_later_are_noticed() {
    let project =
        Project::new(&[(".gitignore", "/.cache\n"), ("mix.exs", &mix_exs(r#"deps_path: ".cache/deps""#))]);
    let mut client = Client::start(project, pulling());
    assert_eq!(client.search("Kiln"), [""; 0]);
    client.project.write(".cache/deps/a/lib/a.ex", module("KilnFetched"));
    client.await_modules(".cache/deps/a/lib/a.ex", &["KilnFetched"]);
}

#[test]
fn a_document_in_a_hidden_worktree_brings_its_project_in_while_it_is_open() {
    let mut client = watching(Project::new(&[
        (".gitignore", "/.worktrees/\n"),
        ("mix.exs", &mix_exs("")),
        (".worktrees/fix/mix.exs", &mix_exs(r#"apps_path: "apps""#)),
        (".worktrees/fix/apps/one/mix.exs", &mix_exs("")),
        (".worktrees/fix/apps/two/mix.exs", &mix_exs("")),
        (".worktrees/fix/apps/two/test/a.exs", &module("KilnSibling")),
        (".worktrees/fix/deps/a/lib/a.ex", &module("KilnFetched")),
        (".worktrees/other/mix.exs", &module("KilnOther")),
    ]));
    assert_eq!(client.search("Kiln"), [""; 0]);
    let document = ".worktrees/fix/apps/one/lib/a.ex";
    client = client.with(document, OLD_CHARLIST);
    assert_eq!(client.search("Kiln"), ["KilnFetched", "KilnSibling"]);
    assert_eq!(diagnostic_count(&mut client, document), 1);

    client.project.write(".worktrees/fix/apps/one/lib/b.ex", module("KilnNew"));
    tell_of(&mut client, ".worktrees/fix/apps/one/lib/b.ex");
    assert_eq!(client.search("Kiln"), ["KilnFetched", "KilnNew", "KilnSibling"]);

    client.notify("textDocument/didClose", client.about(document, json!({})));
    assert_eq!(client.search("Kiln"), [""; 0]);
}

#[test]
fn an_opened_dependency_by_path_gets_diagnostics_and_a_fetched_one_does_not() {
    let project = Project::new(&[
        ("mix.exs", &mix_exs(r#"deps: [{:far, path: "../far"}]"#)),
        ("../far/mix.exs", &mix_exs("")),
        ("deps/a/mix.exs", &mix_exs("")),
    ]);
    let files = ["../far/lib/a.ex", "deps/a/lib/a.ex"];
    files.iter().for_each(|file| project.write(file, OLD_CHARLIST));
    let mut client = Client::start(project, pulling());
    assert_eq!(files.map(|file| diagnostic_count(&mut client, file)), [0, 0]);
    client = client.with(files[0], OLD_CHARLIST).with(files[1], OLD_CHARLIST);
    assert_eq!(files.map(|file| diagnostic_count(&mut client, file)), [1, 0]);
}
