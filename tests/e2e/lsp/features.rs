//! Each feature, as it reaches a client.

use serde_json::{Value, json};

use super::client::{Client, at, pulling, span};
use crate::project::{Project, strings};

const MODULE: &str = "defmodule A do\n  def f(x) do\n    [x]\n  end\nend\n";

fn numbers(list: &Value) -> Vec<u64> {
    serde_json::from_value(list.clone()).unwrap()
}

/// Each token as `down:across+length type`.
fn tokens(client: &mut Client, method: &str, params: Value) -> Vec<String> {
    let data = numbers(&client.ask(method, params)["data"]);
    let legend = &client.offer["semanticTokensProvider"]["legend"]["tokenTypes"];
    data.chunks(5)
        .map(|it| format!("{}:{}+{} {}", it[0], it[1], it[2], legend[it[3] as usize].as_str().unwrap()))
        .collect()
}

fn all_tokens(support: Value, text: &str) -> Vec<String> {
    let capabilities = json!({ "textDocument": { "semanticTokens": support } });
    tokens(
        &mut Client::start(Project::new(&[]), capabilities).with("a.ex", text),
        "semanticTokens/full",
        json!({}),
    )
}

#[test]
fn our_own_token_types_go_only_to_clients_that_announce_them() {
    assert_eq!(all_tokens(json!({ "tokenTypes": ["atom"] }), ":ok"), ["0:0+3 atom"]);
    assert_eq!(all_tokens(json!({ "tokenTypes": ["enumMember"] }), ":ok"), ["0:0+3 enumMember"]);
}

#[test]
fn tokens_are_split_per_line_unless_the_client_takes_them_whole() {
    let text = "~S(😀\r\n\r\nb)";
    let pieces = all_tokens(json!({}), text);
    assert!(pieces.iter().any(|token| token.starts_with("2:0+")), "{pieces:?}");
    let length = |tokens: &[String]| -> u32 {
        tokens.iter().map(|token| token.split(['+', ' ']).nth(1).unwrap().parse::<u32>().unwrap()).sum()
    };
    assert_eq!(length(&pieces), 7);
    assert_eq!(length(&all_tokens(json!({ "multilineTokenSupport": true }), text)), 11);
}

#[test]
fn a_range_has_the_whole_tokens_of_its_lines() {
    let mut client = Client::editing("1\n22_222\n3\n");
    assert_eq!(
        tokens(&mut client, "semanticTokens/range", json!({ "range": span(1, 2, 3) })),
        ["1:0+6 number"]
    );
}

#[test]
fn a_delta_turns_the_last_tokens_into_the_present_ones() {
    let mut client = Client::editing(MODULE);
    let first = client.ask("semanticTokens/full", json!({}));
    client.edit(span(2, 5, 5), "1,\n:two, ");
    let delta = client.ask("semanticTokens/full/delta", json!({ "previousResultId": first["resultId"] }));
    let (mut data, edit) = (numbers(&first["data"]), &delta["edits"][0]);
    let [start, count] = ["start", "deleteCount"].map(|field| edit[field].as_u64().unwrap() as usize);
    assert!(start > 0 && start + count < data.len());
    data.splice(start..start + count, numbers(&edit["data"]));

    let whole = client.ask("semanticTokens/full/delta", json!({ "previousResultId": "forgotten" }));
    assert_eq!(data, numbers(&whole["data"]));
}

#[test]
fn deltas_keep_a_client_in_step_through_many_edits() {
    const SNIPPETS: [&str; 10] = ["x", "", "\n", "\r", "\"", "#", " do", "😀", "\n\n  :a\n", "\"\"\"\n"];
    let function =
        "  @doc \"\"\"\n  A\n\n      iex> 1\n  \"\"\"\n  def f(x) do\n    [x, \"a\nb\"]\n  end\n\n";
    let text = format!("defmodule A do\n{}end\n", function.repeat(20));
    for takes_lines in [false, true] {
        let capabilities =
            json!({ "textDocument": { "semanticTokens": { "multilineTokenSupport": takes_lines } } });
        let mut client = Client::start(Project::new(&[]), capabilities).with("a.ex", &text);
        let mut last = client.ask("semanticTokens/full", json!({}));
        let mut data = numbers(&last["data"]);
        for step in 0..300 {
            let (line, column) = (step * 7919 % 211, step % 7);
            let end = if step % 9 == 0 { at(line + 2, 0) } else { at(line, column + step % 2) };
            client.edit(json!({ "start": at(line, column), "end": end }), SNIPPETS[step as usize * 3 % 10]);
            last = client.ask("semanticTokens/full/delta", json!({ "previousResultId": last["resultId"] }));
            for edit in last["edits"].as_array().unwrap() {
                let [start, count] =
                    ["start", "deleteCount"].map(|field| edit[field].as_u64().unwrap() as usize);
                data.splice(start..start + count, numbers(&edit["data"]));
            }
            let everything = json!({ "range": { "start": at(0, 0), "end": at(9999, 0) } });
            assert_eq!(data, numbers(&client.ask("semanticTokens/range", everything)["data"]), "step {step}");
        }
    }
}

#[test]
fn a_diagnostic_comes_with_its_code_and_its_fix() {
    let mut client = Client::editing("defmodule A do\n  def f do\n    if a do\n      1\n  end\nend\n");
    let diagnostic = client.diagnostics()[0].take();
    assert_eq!((&diagnostic["code"], &diagnostic["severity"]), (&json!("unclosed-block"), &json!(1)));
    assert_eq!(diagnostic["relatedInformation"][0]["location"]["uri"], client.uri("a.ex"));

    let range = &diagnostic["range"];
    assert_eq!(
        client.ask("codeAction", json!({ "range": range, "context": { "only": ["refactor"] } })),
        json!([])
    );
    let actions = client.ask("codeAction", json!({ "range": range, "context": { "diagnostics": [] } }));
    let edit = &actions[0]["edit"]["changes"][client.uri("a.ex")][0];
    client.edit(edit["range"].clone(), edit["newText"].as_str().unwrap());
    assert_eq!(client.diagnostics(), json!([]));
}

#[test]
fn a_caret_gets_the_fixes_that_it_touches_or_else_those_of_its_line() {
    let mut client = Client::editing("x = ['a', \"\\xA\"]\ny = 1\n");
    let mut titles = |range| strings(&client.ask("codeAction", json!({ "range": range })), "title");
    assert_eq!(titles(span(0, 12, 12)), ["Write `\\x0A`"]);
    assert_eq!(titles(span(0, 0, 0)).len(), 2);
    assert_eq!(titles(span(1, 1, 1)), [""; 0]);
}

#[test]
fn diagnostics_are_pushed_to_a_client_that_does_not_pull() {
    let mut client = Client::start(Project::new(&[]), json!({})).with("a.ex", "1 )");
    assert_eq!(client.offer["diagnosticProvider"], Value::Null);
    let next = |client: &mut Client| client.call("textDocument/publishDiagnostics")["params"].take();
    assert_eq!(next(&mut client)["diagnostics"][0]["range"], span(0, 2, 3));

    let version = client.edit(span(0, 0, 0), "1");
    let published = next(&mut client);
    assert_eq!(
        (&published["version"], &published["diagnostics"][0]["range"]),
        (&json!(version), &span(0, 3, 4))
    );

    client.notify("textDocument/didClose", client.about("a.ex", json!({})));
    assert_eq!(next(&mut client), json!({ "uri": client.uri("a.ex"), "diagnostics": [] }));
}

#[test]
fn the_outline_is_nested_or_flat_as_the_client_likes() {
    let nested = Client::editing(MODULE).ask("documentSymbol", json!({}));
    assert_eq!(strings(&nested[0]["children"], "name"), ["f/1"]);
    assert_eq!(nested[0]["children"][0]["selectionRange"], span(1, 6, 7));

    let flat =
        Client::start(Project::new(&[]), json!({})).with("a.ex", MODULE).ask("documentSymbol", json!({}));
    assert_eq!(strings(&flat, "name"), ["A", "f/1"]);
    assert_eq!(flat[1]["containerName"], "A");
}

#[test]
fn folds_leave_the_closer_in_view() {
    let folds = Client::editing(MODULE).ask("foldingRange", json!({}));
    assert_eq!(folds, json!([{ "startLine": 0, "endLine": 3 }, { "startLine": 1, "endLine": 2 }]));
}

#[test]
fn a_selection_grows_outward() {
    let selection =
        Client::editing(MODULE).ask("selectionRange", json!({ "positions": [at(2, 5)] }))[0].take();
    assert_eq!([&selection["range"], &selection["parent"]["range"]], [&span(2, 5, 6), &span(2, 4, 7)]);
}

#[test]
fn a_jump_lands_on_the_partner() {
    let mut client = Client::editing(MODULE);
    assert_eq!(client.ask("elixir-analyzer/matchingBrace", json!({ "position": at(1, 11) })), at(3, 2));
    assert_eq!(client.ask("elixir-analyzer/matchingBrace", json!({ "position": at(0, 3) })), Value::Null);
}

#[test]
fn a_tags_names_are_linked() {
    let linked =
        Client::editing("~H\"<div></div>\"").ask("linkedEditingRange", json!({ "position": at(0, 5) }));
    assert_eq!(linked["ranges"], json!([span(0, 4, 7), span(0, 10, 13)]));
}

#[test]
fn completion_offers_plain_text_edits() {
    let items = Client::editing(r"~r/(?<year>.)\k</").ask("completion", json!({ "position": at(0, 16) }));
    assert!(items[0]["textEdit"]["newText"].as_str().unwrap().contains("year"), "{items}");
    assert_eq!(items[0]["insertTextFormat"], 1);
}

#[test]
fn settings_come_from_the_options_and_the_configuration() {
    let options = json!({ "acceptedWords": ["teh"], "assists": { "interpolation": false } });
    let mut client =
        Client::spawn(Project::new(&[])).initialize(pulling(), options).with("a.ex", "# teh recieve\n\"#{\"");
    assert_eq!(client.ask("onTypeFormatting", json!({ "position": at(1, 3), "ch": "{" })), Value::Null);
    let misspellings = |client: &mut Client| {
        strings(&client.diagnostics(), "code").iter().filter(|it| *it == "misspelling").count()
    };
    assert_eq!(misspellings(&mut client), 1);

    let configure = |client: &mut Client, settings| {
        client.notify(
            "workspace/didChangeConfiguration",
            json!({ "settings": { "elixirAnalyzer": settings } }),
        );
    };
    configure(&mut client, json!({ "spelling": false }));
    assert_eq!(misspellings(&mut client), 0);
    configure(&mut client, json!({ "spelling": "no", "acceptedWords": [] }));
    assert_eq!(misspellings(&mut client), 2);
    assert!(client.call("window/showMessage").to_string().contains("`spelling` was ignored"));
}

#[test]
fn settings_are_pulled_from_a_client_that_serves_them() {
    let mut capabilities = pulling();
    capabilities["workspace"] = json!({ "configuration": true, "diagnostics": { "refreshSupport": true } });
    let mut client = Client::start(Project::new(&[]), capabilities).with("a.ex", "# teh");
    let request = client.call("workspace/configuration");
    assert_eq!(request["params"]["items"], json!([{ "section": "elixirAnalyzer" }]));
    client.respond(&request, json!([{ "spelling": false }]));
    client.call("workspace/diagnostic/refresh");
    assert_eq!(client.diagnostics(), json!([]));
}
