//! `.elixir-analyzer.toml` in the server, the editor's settings beside it, and the status.

use std::fs;

use serde_json::{Value, json};

use super::client::{Client, pulling};
use crate::project::{Project, mix_exs, strings};

const CONFIG: &str = ".elixir-analyzer.toml";
const MISSPELT: &str = "# teh recieve\n";

fn await_count(client: &mut Client, name: &str, count: usize) {
    client.await_that(&format!("{name} has {count} diagnostics"), |client| client.codes(name).len() == count);
}

#[test]
fn each_project_has_its_own_choices() {
    let project = Project::new(&[
        ("one/.elixir-analyzer.toml", "accepted_words = ['teh']\nexclude = ['gen']"),
        ("two/.elixir-analyzer.toml", "spelling = false"),
        ("three/.elixir-analyzer.toml", "ignore = ['misspelling']"),
    ]);
    let mut client = Client::start(project, pulling());
    for (name, count) in
        [("a.ex", 2), ("one/a.ex", 1), ("one/gen/a.ex", 0), ("two/a.ex", 0), ("three/a.ex", 0)]
    {
        client = client.with(name, MISSPELT);
        assert_eq!(client.codes(name).len(), count, "{name}");
    }
    let everywhere = json!({ "range": super::client::span(0, 0, 99) });
    assert_eq!(client.request("textDocument/codeAction", client.about("two/a.ex", everywhere)), json!([]));
}

#[test]
fn the_editor_can_switch_off_what_the_project_switches_on() {
    let project = Project::new(&[(CONFIG, "spelling = true")]);
    let mut client =
        Client::spawn(project).initialize(pulling(), json!({ "spelling": false })).with("a.ex", MISSPELT);
    assert_eq!(client.diagnostics(), json!([]));
}

#[test]
fn a_change_of_the_file_is_pushed_and_a_mistake_in_it_keeps_the_last_choices() {
    let mut client = Client::start(Project::new(&[]), json!({})).with("a.ex", MISSPELT);
    let await_pushed = |client: &mut Client, count: usize| {
        while strings(&client.call("textDocument/publishDiagnostics")["params"]["diagnostics"], "code").len()
            != count
        {}
    };
    // Writing in place would show the server an empty file first.
    let replace = |client: &Client, text: &str| {
        client.project.write("next", text);
        fs::rename(client.project.root.join("next"), client.project.root.join(CONFIG)).unwrap();
    };
    await_pushed(&mut client, 2);
    replace(&client, "accepted_words = ['teh']");
    await_pushed(&mut client, 1);

    replace(&client, "\naccepted_words = ['teh',");
    let message = client.call("window/showMessage")["params"]["message"].to_string();
    assert!(message.contains(".elixir-analyzer.toml:2:25: this is not valid TOML"), "{message}");
    assert_eq!(client.codes("a.ex").len(), 1);

    fs::remove_file(client.project.root.join(CONFIG)).unwrap();
    await_pushed(&mut client, 2);
    assert_eq!(client.calls_so_far("window/showMessage"), [Value::Null; 0]);
}

#[test]
fn a_file_above_the_workspace_counts_and_is_watched() {
    let project = Project::new(&[("../.elixir-analyzer.toml", "spelling = false")]);
    let mut client = Client::start(project, pulling()).with("a.ex", MISSPELT);
    assert_eq!(client.diagnostics(), json!([]));
    client.project.write("../.elixir-analyzer.toml", "accepted_words = ['teh']");
    await_count(&mut client, "a.ex", 1);
}

#[test]
fn a_bad_setting_warns_once_however_often_it_is_sent() {
    let settings = json!({ "spelling": "no" });
    let mut client = Client::spawn(Project::new(&[])).initialize(pulling(), settings.clone());
    for _ in 0..2 {
        client.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
    }
    assert_eq!(client.calls_so_far("window/showMessage").len(), 1);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "semantic": 1, "spelling": true } }),
    );
    let shown = client.calls_so_far("window/showMessage");
    assert!(shown.len() == 1 && shown[0].to_string().contains("`semantic` was ignored"), "{shown:?}");
}

#[test]
fn the_status_says_what_was_found() {
    let project = Project::new(&[
        (CONFIG, ""),
        ("shop/mix.exs", &mix_exs("")),
        ("../elixir/lib/elixir/ebin/Elixir.Kernel.beam", ""),
        (
            "../elixir/lib/elixir/ebin/elixir.app",
            "{application,elixir,\n[{description,\"elixir\"},{vsn,\"1.18.3\"}]}.",
        ),
    ]);
    let (shop, config) = (project.root.join("shop"), project.root.join(CONFIG));
    let elixir = project.root.with_file_name("elixir").join("lib");
    let mut client = Client::spawn(project).initialize(pulling(), json!({ "elixirPath": "../elixir" }));
    let status = client.status();
    assert_eq!((&status["projects"], &status["configFiles"]), (&json!([shop]), &json!([config])));
    assert_eq!(status["elixir"], json!({ "path": elixir, "version": "1.18.3" }));
    assert_eq!(
        (&status["erlang"], &status["semantic"], &status["sourceFiles"]),
        (&Value::Null, &json!(true), &json!(1))
    );
    let text = status["text"].as_str().unwrap();
    assert!(text.contains(&format!("Mix projects:\n  {}\n", shop.display())), "{text}");
    assert!(text.contains("Elixir: 1.18.3 in ") && text.contains("Erlang: not found"), "{text}");
}
