//! Many things at once. The client sends them all before it reads an answer.

use std::fs;

use serde_json::{Value, json};

use super::client::{Client, at, pulling, span};
use crate::project::{Project, module};

const CANCELLED: i32 = -32800;
const REFUSED: i32 = -32803;

fn functions(name: &str, count: usize) -> String {
    let body: String =
        (0..count).map(|number| format!("  def f{number}(x), do: [x, \"#{{x}}\"]\n")).collect();
    format!("defmodule {name} do\n{body}end\n")
}

fn large_project() -> Project {
    let project = Project::new(&[]);
    (0..300).for_each(|number| {
        project.write(&format!("lib/m{number}.ex"), functions(&format!("M{number}"), 100))
    });
    project
}

#[test]
fn a_cancelled_request_is_answered_as_cancelled() {
    let mut client = Client::start(large_project(), pulling());
    let ids: Vec<_> =
        (0..200).map(|_| client.send_request("workspace/symbol", json!({ "query": "f" }))).collect();
    client.notify("$/cancelRequest", json!({ "id": ids[199] }));
    assert_eq!(client.response(&ids[199])["error"]["code"], CANCELLED);
    assert!(client.response(&ids[0])["result"].is_array());
}

#[test]
fn a_cancelled_search_ends_its_progress_and_leaves_the_lane_to_the_next() {
    let project = Project::new(&[("a.ex", "defmodule A do\n  def f(x), do: x\nend\n")]);
    let caller = format!("defmodule B do\n{}end\n", "  def g(x), do: A.f(x)\n".repeat(300));
    (0..300).for_each(|number| project.write(&format!("lib/b{number}.ex"), &caller));
    let mut client = Client::start(project, pulling());
    let search = |client: &mut Client, token: usize| {
        let params = client.about("a.ex", json!({ "position": at(1, 6), "workDoneToken": token }));
        client.send_request("textDocument/references", params)
    };
    // The second is still to come when the first has begun, however quick a search is.
    let ids = [1, 2].map(|token| search(&mut client, token));
    assert_eq!(client.call("$/progress")["params"]["value"]["kind"], "begin");
    for id in ids.iter().rev() {
        client.notify("$/cancelRequest", json!({ "id": id }));
    }
    assert_eq!(client.response(&ids[1])["error"]["code"], CANCELLED);
    client.response(&ids[0]);

    let at_variable = json!({ "position": at(1, 8) });
    assert_eq!(client.ask("references", at_variable).as_array().unwrap().len(), 2);
    let progress = client.calls_so_far("$/progress");
    let last = &progress.last().unwrap()["params"];
    assert_eq!((&last["token"], &last["value"]["kind"]), (&json!(1), &json!("end")));
    assert_eq!(client.finish(), (Some(0), vec![]));
}

#[test]
fn each_answer_is_about_the_text_that_it_was_asked_about() {
    let text = "defmodule A do\n  def f, do: g()\n  def g, do: M1.f1(1)\nend\n";
    let mut client = Client::start(large_project(), pulling()).with("a.ex", text);
    let mut asked = Vec::new();
    for line in 0..50 {
        let call = client.about("a.ex", json!({ "position": at(line + 1, 13) }));
        let definition = client.send_request("textDocument/definition", call.clone());
        asked.push((line, definition, client.send_request("textDocument/documentSymbol", call)));
        client.edit(span(0, 0, 0), "\n");
    }
    for (line, definition, outline) in asked {
        assert_eq!(client.response(&definition)["result"][0]["range"], span(line + 2, 6, 7));
        assert_eq!(client.response(&outline)["result"][0]["selectionRange"], span(line, 10, 11));
    }
}

#[test]
fn every_request_gets_exactly_one_answer() {
    const METHODS: [&str; 19] = [
        "textDocument/references",
        "textDocument/implementation",
        "textDocument/prepareRename",
        "textDocument/rename",
        "textDocument/prepareCallHierarchy",
        "textDocument/completion",
        "textDocument/hover",
        "textDocument/signatureHelp",
        "textDocument/formatting",
        "textDocument/rangeFormatting",
        "textDocument/diagnostic",
        "textDocument/semanticTokens/full",
        "textDocument/semanticTokens/range",
        "textDocument/definition",
        "textDocument/documentHighlight",
        "textDocument/documentSymbol",
        "textDocument/foldingRange",
        "elixir-analyzer/onType",
        "workspace/symbol",
    ];
    const SNIPPETS: [&str; 8] = ["x", "\n", "\"", "#{", "(", " do", "end", "😀"];
    let mut state = 0x9E37_79B9_7F4A_7C15_u64;
    let mut random = |below: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % below
    };

    let mut client = Client::start(large_project(), json!({})).with("a.ex", &functions("A", 60));
    let (mut ids, mut cancelled, mut renames) = (Vec::<Value>::new(), Vec::new(), Vec::new());
    for _ in 0..2000 {
        let (line, column, file) = (random(70) as u32, random(40) as u32, format!("lib/m{}.ex", random(20)));
        match random(12) {
            0..3 => {
                _ = client
                    .edit(span(line, column, column + random(2) as u32), SNIPPETS[random(SNIPPETS.len())])
            }
            3 if !ids.is_empty() => {
                cancelled.push(ids[ids.len() - 1 - random(ids.len().min(3))].clone());
                client.notify("$/cancelRequest", json!({ "id": cancelled.last() }));
            }
            4 => {
                match random(2) {
                    0 => client.project.write(&file, module("Rewritten")),
                    _ => _ = fs::remove_file(client.project.root.join(&file)),
                }
                let changes = json!([{ "uri": client.uri(&file), "type": 2 }]);
                client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
            }
            5 if random(2) == 0 => client.open(&client.uri(&file), "elixir", &module("Opened")),
            5 => client.notify("textDocument/didClose", client.about(&file, json!({}))),
            _ => {
                let params = json!({ "position": at(line, column), "range": span(line, 0, 99), "ch": "{", "query": "M1.f", "newName": "y" });
                let method = METHODS[random(METHODS.len())];
                ids.push(client.send_request(method, client.about("a.ex", params)));
                renames.extend(ids.last().filter(|_| method.ends_with("ename")).cloned());
            }
        }
    }

    for id in &ids {
        let response = client.response(id);
        let was_cancelled = cancelled.contains(id) && response["error"]["code"] == CANCELLED;
        let was_refused = renames.contains(id) && response["error"]["code"] == REFUSED;
        assert!(response.get("result").is_some() || was_cancelled || was_refused, "{response}");
    }
    client.request("shutdown", Value::Null);
    assert_eq!(client.finish(), (Some(0), vec![]));
}
