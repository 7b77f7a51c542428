//! Memory over time, and a workspace of many copies of the folder.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use ide::FileKind;
use serde_json::json;

use crate::cold::run_command;
use crate::editors::{Position, Server, megabytes, type_lines, uri};
use crate::input::{File, Input, MixProject};
use crate::report::{percentiles, seconds, show};

const COPIES: usize = 24;

/// The file is in a Mix project, so its names are checked.
pub fn memory(input: &Input) -> io::Result<()> {
    let project = MixProject::new()?;
    let file = &project.add(&input.large[0].name(), input.large[0].text.clone())?;
    let growth = |name: &str, step: &mut dyn FnMut(&mut Server, usize)| {
        let mut server = Server::start(Some(project.root()));
        server.open(file);
        step(&mut server, 0);
        let before = server.megabytes("VmRSS");
        (1..=10).for_each(|round| step(&mut server, round));
        println!("{name:<44}{before:.1} MB, then {:+.1} MB", server.megabytes("VmRSS") - before);
    };
    growth("100,000 keystrokes, each with completion", &mut |server, _| {
        server.completes = true;
        type_lines(server, file, 10_000);
    });
    growth("opening and closing 1,000 times", &mut |server, _| {
        for _ in 0..100 {
            server.close();
            server.open(file);
        }
    });
    growth("creating and deleting 5,000 files", &mut |server, round| {
        for count in 0..500 {
            let path = project.root().join(format!("lib/file_{round}_{count}.ex"));
            std::fs::write(&path, format!("defmodule File{round}x{count} do\n  def run, do: :ok\nend\n"))
                .expect("the folder is writable");
            server.notify(
                "workspace/didChangeWatchedFiles",
                json!({ "changes": [{ "uri": uri(&path), "type": 1 }] }),
            );
            server.request("workspace/symbol", json!({ "query": "run" }));
            std::fs::remove_file(&path).expect("the folder is writable");
            server.notify(
                "workspace/didChangeWatchedFiles",
                json!({ "changes": [{ "uri": uri(&path), "type": 3 }] }),
            );
        }
    });
    Ok(())
}

pub fn workspace(input: &Input) -> io::Result<()> {
    let scratch = tempfile::tempdir()?;
    let (all, one) = (scratch.path(), scratch.path().join("0"));
    for copy in 0..COPIES {
        input.copy_into(&all.join(copy.to_string()), |_| true)?;
    }
    std::fs::create_dir_all(one.join("lib/bench"))?;
    std::fs::write(
        one.join("lib/bench/target.ex"),
        "defmodule Bench.Target do\n  def reach, do: :ok\nend\n",
    )?;
    println!(
        "{COPIES} copies: {} files, {:.0} MB",
        COPIES * input.files.len(),
        (COPIES * input.bytes()) as f64 / 1e6
    );

    let index = |folder: &Path, threads| {
        let once = || {
            seconds(|| _ = run_command(&["symbols", "--query", "reach", "--threads", threads], folder).wait())
        };
        once().min(once())
    };
    let (once, single, double) = (index(&one, "1"), index(all, "1"), index(all, "2"));
    println!("indexing on one thread: {} once, {} for all: {:.1}×", show(once), show(single), single / once);
    println!("indexing on two threads: {}, {:.2}× as fast", show(double), single / double);

    let mut check = run_command(&["check"], all);
    let mut peak = f64::NAN;
    while check.try_wait()?.is_none() {
        peak = megabytes(&check, "VmHWM").unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(20));
    }
    println!("check: peak memory {peak:.0} MB");

    let text = format!("Bench.Target.reach()\n{}", input.large[0].text);
    let file = File { path: one.join("lib/bench/typed.ex"), kind: FileKind::Elixir, text };
    start_up(all, &file);
    let [small, large] = [&one, all].map(|root| serve(root, &file));
    println!("a key: {:.2}×; a key and a go-to-definition: {:.2}×", large[0] / small[0], large[1] / small[1]);
    Ok(())
}

/// Where the name that is looked up stands in the file that is typed in.
const CALL: Position = (0, 14);

/// Times a definition that is asked for as soon as the server has started.
fn start_up(root: &Path, file: &File) {
    let started = Instant::now();
    let mut server = Server::start(Some(root));
    server.send_open(file);
    server.find_definition(CALL);
    let defined = started.elapsed().as_secs_f64();
    server.request("workspace/symbol", json!({ "query": "reach" }));
    let indexed = started.elapsed().as_secs_f64();
    let share = 100.0 * defined / indexed;
    println!(
        "at start-up: a definition after {}, the index after {}: {share:.0}%",
        show(defined),
        show(indexed)
    );
}

/// The median cost of a key, without and with a go-to-definition.
fn serve(root: &Path, file: &File) -> [f64; 2] {
    let mut server = Server::start(Some(root));
    let mut search =
        |query: &str| seconds(|| drop(server.request("workspace/symbol", json!({ "query": query }))));
    let indexing = search("reach");
    let slowest = ["Repo.get", "cart_live", "ShWeb.Cart", "get", "e", "handle_event", "Enum.map", "zzzz"]
        .map(search)
        .into_iter()
        .fold(0.0, f64::max);
    server.open(file);
    let costs = [None, Some(CALL)].map(|definition_at| {
        server.definition_at = definition_at;
        percentiles(type_lines(&mut server, file, 2000))[0]
    });
    println!(
        "server: indexing {}, slowest search {} (1/{:.0} of that), key {}, with a definition {}, peak memory {:.0} MB",
        show(indexing),
        show(slowest),
        indexing / slowest,
        show(costs[0]),
        show(costs[1]),
        server.megabytes("VmHWM")
    );
    costs
}
