//! Formatting in the editor, by the workspace's `.formatter.exs`.

use serde_json::{Value, json};

use crate::lsp::client::{Client, at, pulling};
use crate::project::Project;

const UNTIDY: &str = "call( 1,2 )";
const TIDY: &str = "call(1, 2)\n";

fn start(config: &str, settings: Value) -> Client {
    Client::spawn(Project::new(&[(".formatter.exs", config)])).initialize(pulling(), settings)
}

/// Applies edits as an editor does, for which a line ends before its CRLF and a column counts UTF-16.
fn apply(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let [line, column] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        let units: Vec<u16> =
            text[start..].lines().next().unwrap_or_default().encode_utf16().take(column).collect();
        start + String::from_utf16(&units).unwrap().len()
    };
    let mut edited = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        edited.replace_range(range, edit["newText"].as_str().unwrap());
    }
    edited
}

fn edits(client: &mut Client, uri: &str, language: &str, text: &str) -> Value {
    client.open(uri, language, text);
    let options = json!({ "tabSize": 8, "insertSpaces": false });
    client.request("textDocument/formatting", json!({ "textDocument": { "uri": uri }, "options": options }))
}

/// The document after formatting, or none if the server gives no edits at all.
fn format(client: &mut Client, name: &str, text: &str) -> Option<String> {
    let edits = edits(client, &client.uri(name), "elixir", text);
    (!edits.is_null()).then(|| apply(text, &edits))
}

fn message(client: &mut Client) -> String {
    client.call("window/showMessage")["params"]["message"].as_str().unwrap().to_owned()
}

#[test]
fn the_edits_are_small() {
    let mut client = start("[]", Value::Null);
    let text = "first()\n\ncall(\"😀\",1)\n\nlast()\n";
    let uri = client.uri("a.ex");
    let expected = json!([{ "range": { "start": at(2, 10), "end": at(2, 10) }, "newText": " " }]);
    assert_eq!(edits(&mut client, &uri, "elixir", text), expected);
    assert_eq!(edits(&mut client, &uri, "elixir", TIDY), json!([]));
}

#[test]
fn crlf_becomes_what_the_command_writes() {
    let mut client = start("[]", Value::Null);
    let text = "a( )\r\n\r\n\r\nb =\r\n\"\"\"\r\nc\r\n\"\"\"\r\n# d\r\ne\r\n";
    assert_eq!(format(&mut client, "a.ex", text), Some(client.project.pipe(text, "format -").stdout));
}

#[test]
fn a_range_is_formatted_while_another_function_is_broken() {
    let text = "defmodule A do\n  def a( ), do: 1\n\n  def b( ), do: 2\n\n  def c do\n    [1,\n  end\nend\n";
    let mut client = start("[]", Value::Null);
    assert_eq!(format(&mut client, "a.ex", text), None);
    let edits = client.ask("rangeFormatting", json!({ "range": { "start": at(3, 0), "end": at(3, 9) } }));
    assert_eq!(apply(text, &edits), text.replace("b( )", "b()"));
}

#[test]
fn a_file_that_is_left_out_is_not_formatted() {
    let mut client = start(r#"[inputs: ["*.{ex,heex}"], excludes: ["generated.ex"]]"#, Value::Null);
    for name in ["mix.lock", "generated.ex", "sub/a.ex", "script", "without_plugin.heex"] {
        assert_eq!(format(&mut client, name, UNTIDY), None, "{name}");
    }
    assert_eq!(format(&mut client, "never_saved.ex", UNTIDY).as_deref(), Some(TIDY));
}

#[test]
fn without_options_only_elixir_is_formatted() {
    let mut client = Client::start(Project::new(&[("mix.exs", "")]), pulling());
    let formatted = ["a.exs", "script", "mix.lock"].map(|name| format(&mut client, name, UNTIDY).is_some());
    assert_eq!(formatted, [true, true, false]);
}

#[test]
fn a_document_that_is_no_file_has_the_defaults_of_its_language() {
    let mut client = start("[inputs: []]", Value::Null);
    assert_eq!(apply(UNTIDY, &edits(&mut client, "untitled:1", "elixir", UNTIDY)), TIDY);
    assert_eq!(apply("<br  >", &edits(&mut client, "untitled:2", "heex", "<br  >")), "<br />\n");
}

#[test]
fn a_change_of_the_options_counts_at_once_and_a_fault_in_them_is_shown() {
    let mut client = start("[locals_without_parens: [field: 1]]", Value::Null);
    assert_eq!(format(&mut client, "a.ex", "field  :a").as_deref(), Some("field :a\n"));
    client.project.write(".formatter.exs", "[plugins: [Phoenix.LiveView.HTMLFormatter]]");
    assert_eq!(format(&mut client, "a.ex", "field  :a").as_deref(), Some("field(:a)\n"));
    assert_eq!(format(&mut client, "a.heex", "<p>{ 1+1 }</p>").as_deref(), Some("<p>{1 + 1}</p>\n"));

    client.project.write(".formatter.exs", "[line_length: width()]");
    assert_eq!(format(&mut client, "a.ex", UNTIDY), None);
    let message = message(&mut client);
    assert!(
        message.contains("a.ex was not formatted: ") && message.contains(".formatter.exs:1:15: `width()`"),
        "{message}"
    );
}

#[test]
fn a_missing_plugin_is_named_until_the_user_ignores_it() {
    let mut client = start("[plugins: [Quokka]]", Value::Null);
    assert_eq!(format(&mut client, "a.ex", UNTIDY), None);
    let message = message(&mut client);
    assert!(message.contains("Quokka") && message.contains("ignoreFormatterPlugins"), "{message}");
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "ignoreFormatterPlugins": true } }),
    );
    assert_eq!(format(&mut client, "a.ex", UNTIDY).as_deref(), Some(TIDY));
}

#[cfg(unix)]
#[test]
fn a_plugins_document_goes_through_the_users_command_but_only_whole() {
    for command in [json!("tr 12 34"), json!(["tr", "12", "34"])] {
        let mut client = start("[plugins: [Styler]]", json!({ "formatterPluginCommand": command }));
        assert_eq!(format(&mut client, "a.ex", UNTIDY).as_deref(), Some("call( 3,4 )"));
        let range = json!({ "range": { "start": at(0, 0), "end": at(0, 4) } });
        assert_eq!(client.ask("rangeFormatting", range), Value::Null);
        assert!(message(&mut client).contains("only a whole document"));
    }
}

#[cfg(unix)]
#[test]
fn a_slow_command_holds_up_no_other_document_and_runs_once() {
    let script = "echo >> runs; for _ in $(seq 6000); do [ -e go ] && break; sleep 0.01; done; echo done";
    let settings = json!({ "formatterPluginCommand": ["sh", "-c", script] });
    let mut client = start("[plugins: [Styler]]", settings).with("slow.ex", UNTIDY).with("a.ex", "");
    let id = client.send_request("textDocument/formatting", client.about("slow.ex", json!({})));
    while !client.project.root.join("runs").exists() {
        client.diagnostics();
    }
    client.edit(Value::Null, "defmodule Edited do\nend\n");
    assert_eq!(client.modules(&["a.ex"]), ["Edited"]);
    client.project.write("go", "");
    assert_eq!(apply(UNTIDY, &client.response(&id)["result"]), "done\n");
    assert_eq!(std::fs::read_to_string(client.project.root.join("runs")).unwrap(), "\n");
}
