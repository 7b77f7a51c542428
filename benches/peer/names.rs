//! How long references and completion take in a workspace, as a share of the peer's parse of the whole folder.

use serde_json::json;

use crate::editors::{Editor, Position, Server};
use crate::input::{File, Input};
use crate::peer;
use crate::report::{percentiles, seconds, show};

/// How many files are opened in each project, and how many names are asked about in each file.
const FILES: usize = 25;
const NAMES: usize = 6;

/// Each Mix project directly inside the folder is a workspace. If there is none, the folder is.
pub fn run(input: &Input) {
    let peer = peer::parse(&input.files).min(peer::parse(&input.files));
    let is_project = |file: &&File| file.name() == "mix.exs";
    let folders = input.files.iter().filter(is_project).filter_map(|file| file.path.parent());
    let mut roots: Vec<_> = folders.filter(|root| root.parent() == Some(&input.folder)).collect();
    if roots.is_empty() {
        roots.push(&input.folder);
    }
    let (mut references, mut completions) = (Vec::new(), Vec::new());
    for root in roots {
        let mut server = Server::start(Some(root));
        server.request("workspace/symbol", json!({ "query": "the index is awaited" }));
        let in_project = |file: &&File| file.path.starts_with(root.join("lib"));
        for file in spread(input.files.iter().filter(in_project).collect(), FILES) {
            server.open(file);
            for (start, name) in spread(names(file), NAMES) {
                let context = json!({ "includeDeclaration": true });
                references.push(seconds(|| drop(server.ask_at("references", start, context))));
                completions.push(complete(&mut server, start, name));
            }
            server.close();
        }
    }
    println!("The peer's parse takes {}", show(peer));
    for (title, times) in [("References", references), ("Completion", completions)] {
        let count = times.len();
        let shares = percentiles(times).map(|time| format!("{} or {:.3}%", show(time), 100.0 * time / peer));
        println!("{title}, {count} requests: p50 {}, p99 {}", shares[0], shares[1]);
    }
}

/// Cuts the name to two letters, times the completion, and puts the name back.
fn complete(server: &mut Server, (line, column): Position, name: &str) -> f64 {
    let caret = (line, column + 2);
    server.key(caret, (line, column + name.len() as u32), "");
    let time = seconds(|| drop(server.ask_at("completion", caret, json!({ "triggerKind": 1 }))));
    server.key(caret, caret, &name[2..]);
    time
}

/// The variables, functions and modules of more than two letters, on lines of plain ASCII.
fn names(file: &File) -> Vec<(Position, &str)> {
    let (mut found, mut line, mut line_start) = (Vec::new(), 0, 0);
    for token in syntax::lex(&file.text) {
        let (start, text) = (usize::from(token.range.start()), &file.text[token.range]);
        let is_name = matches!(token.kind, syntax::SyntaxKind::IDENT | syntax::SyntaxKind::ALIAS);
        if is_name && text.len() > 2 && text.is_ascii() && file.text[line_start..start].is_ascii() {
            found.push(((line, (start - line_start) as u32), text));
        }
        for (newline, _) in text.match_indices('\n') {
            (line, line_start) = (line + 1, start + newline + 1);
        }
    }
    // The first name of a line is mostly a form such as `def`, which nobody searches for.
    found.chunk_by(|(a, _), (b, _)| a.0 == b.0).flat_map(|line| line[1..].iter().copied()).collect()
}

/// About `count` of `all`, at even steps.
fn spread<T>(all: Vec<T>, count: usize) -> Vec<T> {
    let step = all.len().div_ceil(count).max(1);
    all.into_iter().step_by(step).collect()
}
