//! The checks of names in the server: their switches, and that they never report from a part of the workspace.

use serde_json::{Value, json};

use super::client::{Client, pulling, span};
use crate::project::{Project, mix_exs, module, module_with, strings};

#[test]
fn names_are_checked_unless_the_editor_or_the_project_says_no() {
    let project = Project::new(&[
        ("on/mix.exs", &mix_exs("")),
        ("off/mix.exs", &mix_exs("")),
        ("off/.elixir-analyzer.toml", "semantic = false"),
    ]);
    let text = module_with("A", "f", "nothing");
    let mut client = Client::start(project, pulling()).with("on/lib/a.ex", &text).with("off/lib/a.ex", &text);
    assert_eq!(client.codes("on/lib/a.ex"), ["undefined-variable"]);
    assert_eq!(client.codes("off/lib/a.ex"), [""; 0]);
    client.notify("workspace/didChangeConfiguration", json!({ "settings": { "semantic": false } }));
    assert_eq!(client.codes("on/lib/a.ex"), [""; 0]);
}

/// The codes of the next diagnostics that are pushed for the document.
fn next_pushed(client: &mut Client, name: &str) -> Vec<String> {
    loop {
        let params = client.call("textDocument/publishDiagnostics")["params"].take();
        if params["uri"] == client.uri(name) {
            return strings(&params["diagnostics"], "code");
        }
    }
}

#[test]
fn no_module_is_reported_missing_while_its_project_is_being_loaded() {
    let project = Project::new(&[]);
    // One is loaded at the start, and the others when their document is opened: in the background, or at once.
    let projects = [(".", 300), ("../large", 300), ("../small", 3)];
    for (index, (folder, files)) in projects.into_iter().enumerate() {
        project.write(&format!("{folder}/mix.exs"), mix_exs(""));
        project.write(&format!("{folder}/lib/odd.ex"), module_with(&format!("Kiln{index}"), "f", "1"));
        (0..files).for_each(|it| project.write(&format!("{folder}/lib/m{it}.ex"), module(&format!("M{it}"))));
    }
    let mut client = Client::start(project, json!({}));
    for (index, (folder, _)) in projects.into_iter().enumerate() {
        let name = format!("{folder}/lib/a.ex");
        client = client.with(&name, &module_with("A", "f", &format!("{{Kiln{index}.f(), nothing}}")));
        let first_findings =
            std::iter::repeat_with(|| next_pushed(&mut client, &name)).find(|it| !it.is_empty());
        assert_eq!(first_findings.unwrap(), ["undefined-variable"], "{folder}");
    }
}

#[test]
fn a_caller_hears_of_an_edit_of_the_function_that_it_calls() {
    let project = Project::new(&[("mix.exs", &mix_exs(r#"elixirc_paths: ["."]"#))]);
    let mut client = Client::start(project, json!({}))
        .with("a.ex", &module_with("Kiln", "f", "1"))
        .with("b.ex", &module_with("Caller", "f", "Kiln.f()"));
    assert_eq!(next_pushed(&mut client, "b.ex"), [""; 0]);
    client.edit(Value::Null, &module_with("Kiln", "g", "1"));
    assert_eq!(next_pushed(&mut client, "b.ex"), ["undefined-function"]);
    client.edit(Value::Null, &module_with("Kiln", "f", "2"));
    assert_eq!(next_pushed(&mut client, "b.ex"), [""; 0]);
}

#[test]
fn a_finding_has_the_fields_and_the_tags_of_the_protocol() {
    let project = Project::new(&[
        ("mix.exs", &mix_exs(r#"elixirc_paths: ["."]"#)),
        ("kiln.ex", "defmodule Kiln do\n  @deprecated \"use \\\"fire\\\"\"\n  def bake, do: 1\nend\n"),
    ]);
    let text = "defmodule A do\n  def f(idle), do: Kiln.bake()\nend\n";
    let found = Client::start(project, pulling()).with("a.ex", text).diagnostics();
    let unused = json!({
        "range": span(1, 8, 12),
        "severity": 2,
        "code": "unused-variable",
        "source": "elixir-analyzer",
        "message": found[0]["message"].as_str().unwrap(),
        "tags": [1],
    });
    assert_eq!((&found[0], &found[1]["tags"]), (&unused, &json!([2])));
    assert!(found[1]["message"].as_str().unwrap().contains(r#"use "fire""#), "{}", found[1]);
}
