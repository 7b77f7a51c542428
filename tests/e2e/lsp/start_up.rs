//! The first answers about a workspace that is large enough to be indexed in the background.

use std::collections::BTreeMap;
use std::fs;
use std::time::Duration;

use serde_json::{Value, json};

use super::client::{Client, at, pulling};
use crate::project::{Project, module, strings};

const FILES: usize = 400;

fn large_project() -> Project {
    let project = Project::new(&[("lib/oddly_named.ex", &module("Kiln"))]);
    (1..FILES).for_each(|number| project.write(&format!("lib/m{number}.ex"), module(&format!("M{number}"))));
    // A file that changes in the moment of the search is rightly read again, and the index is then incomplete again.
    std::thread::sleep(Duration::from_millis(100));
    project
}

#[test]
fn a_definition_that_is_asked_for_at_once_is_right() {
    for (name, file) in [("M7", "lib/m7.ex"), ("Kiln", "lib/oddly_named.ex")] {
        let mut client = Client::start(large_project(), pulling()).with("a.ex", &format!("{name}\nNowhere"));
        assert_eq!(
            strings(&client.ask("definition", json!({ "position": at(0, 1) })), "uri"),
            [client.uri(file)]
        );
        assert_eq!(client.ask("definition", json!({ "position": at(1, 1) })), json!([]));
        assert_eq!(
            client.status()["indexed"],
            true,
            "only the whole index can tell that a module is missing"
        );
    }
}

#[test]
fn no_file_is_read_twice_for_the_index_and_the_first_diagnostics() {
    let project = large_project();
    let log = project.root.with_file_name("log");
    let stderr = fs::File::create(&log).unwrap();
    let client =
        Client::spawn_with(project, |command| command.env("ELIXIR_ANALYZER_LOG", "trace").stderr(stderr));
    let mut client = client.initialize(json!({}), Value::Null).with("a.ex", "Kiln )");
    client.call("textDocument/publishDiagnostics");
    client.ask("semanticTokens/full", json!({}));
    client.project.write("lib/last.ex", "");
    client.await_that("the last file is indexed", |client| {
        let status = client.status();
        status["sourceFiles"] == FILES + 1 && status["indexed"] == true
    });

    let (log, mut reads) = (fs::read_to_string(log).unwrap(), BTreeMap::new());
    for (_, file) in log.lines().filter_map(|line| line.split_once("reading file=")) {
        *reads.entry(file).or_insert(0) += 1;
    }
    reads.retain(|file, _| !file.contains("last.ex"));
    assert_eq!(reads.len(), FILES);
    reads.retain(|_, count| *count > 1);
    assert_eq!(reads, BTreeMap::new());
}
