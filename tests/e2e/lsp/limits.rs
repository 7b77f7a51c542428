//! Both sides of the sizes at which the server cuts an answer, or works in several parts.

use serde_json::json;

use super::client::{Client, at, pulling, span};
use crate::project::{Project, module};

#[test]
fn a_search_gives_the_best_128_symbols() {
    for (count, given) in [(127, 127), (128, 128), (129, 128)] {
        let text: String = (0..count).map(|number| module(&format!("Kiln{number}"))).collect();
        assert_eq!(Client::editing(&text).search("Kiln").len(), given);
    }
}

#[test]
fn a_message_names_five_places_to_review_and_counts_the_rest() {
    for (count, ending) in [(5, "b.ex:5"), (6, "b.ex:5, and 1 more that the server's log lists")] {
        let project = Project::new(&[("b.ex", &"some.total(1)\n".repeat(count))]);
        let mut client =
            Client::start(project, pulling()).with("a.ex", "defmodule A do\n  def total(x), do: x\nend\n");
        client.ask("rename", json!({ "position": at(1, 7), "newName": "price" }));
        let message = client.call("window/showMessage")["params"]["message"].take();
        assert!(message.as_str().unwrap().ends_with(ending), "{message}");
    }
}

#[test]
fn columns_are_right_around_each_256_bytes_of_a_line() {
    let mut client = Client::editing("");
    // The strings put the end of a stride before, inside and after a character of four bytes.
    for letters in (248..=257).chain(504..=513) {
        client.edit(span(0, 0, 9999), &format!("\"{}😀\" + 1", "a".repeat(letters as usize)));
        let plus = letters + 5;
        client.edit(span(0, plus, plus + 3), ")");
        assert_eq!(client.diagnostics()[0]["range"], span(0, plus, plus + 1));
    }
}

#[test]
fn a_header_line_of_any_length_is_passed_over() {
    let mut client = Client::editing(":ok");
    for length in 8189..=8193 {
        let body =
            json!({ "id": length, "method": "workspace/symbol", "params": { "query": "" } }).to_string();
        let header = format!("{:x<length$}", "Note: ");
        client.send_raw(format!("Content-Length: {}\r\n{header}\r\n\r\n{body}", body.len()).as_bytes());
        assert_eq!(client.response(&json!(length))["result"], json!([]));
    }
}

#[test]
fn a_message_of_exactly_64_mib_is_served() {
    let mut client = Client::editing(":ok");
    let request = r#"{"id":"big","method":"workspace/symbol","params":{"query":""}}"#;
    client.send_body(&(request.to_owned() + &" ".repeat((64 << 20) - request.len())));
    assert_eq!(client.response(&json!("big"))["result"], json!([]));
}

/// From 256 files on they are indexed in the background, and 512 of them make a chunk.
#[test]
fn every_file_is_indexed_however_many_there_are() {
    for count in [255, 256, 512, 513] {
        let project = Project::new(&[]);
        (0..count).for_each(|number| project.write(&format!("lib/m{number}.ex"), "Kiln\n"));
        let mut client = Client::start(project, pulling()).with("a.ex", &module("Kiln"));
        client.await_that("all is indexed", |client| client.status()["indexed"] == true);
        let params = json!({ "position": at(0, 11), "context": { "includeDeclaration": false } });
        assert_eq!(client.ask("references", params).as_array().unwrap().len(), count);
    }
}

/// Watches start sixteen at a time.
#[test]
fn every_folder_is_watched_however_many_there_are() {
    for count in [2, 40] {
        let project = Project::new(&[]);
        (0..count).for_each(|number| project.write(&format!("f{number}/a.ex"), ""));
        let mut client = Client::start(project, pulling());
        client.await_that("all is indexed", |client| client.status()["indexed"] == true);
        (0..count).for_each(|number| client.project.write(&format!("f{number}/b.ex"), module("Kiln")));
        client.await_that("all new files are found", |client| client.search("Kiln").len() == count);
    }
}

/// The first load always shows its progress.
#[test]
fn a_later_load_shows_progress_from_200_files_on() {
    for (count, requests) in [(199, 0), (200, 1)] {
        let project = Project::new(&[]);
        (0..count).for_each(|number| project.write(&format!("../more/m{number}.ex"), ""));
        let mut client = Client::start(project, json!({ "window": { "workDoneProgress": true } }));
        let request = client.call("window/workDoneProgress/create");
        client.respond(&request, json!(null));
        while client.call("$/progress")["params"]["value"]["kind"] != "end" {}

        let event = json!({ "added": [{ "uri": client.uri("../more"), "name": "more" }], "removed": [] });
        client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
        client.await_that("all is indexed", |client| {
            let status = client.status();
            status["sourceFiles"] == count && status["indexed"] == true
        });
        assert_eq!(client.calls_so_far("window/workDoneProgress/create").len(), requests);
    }
}
