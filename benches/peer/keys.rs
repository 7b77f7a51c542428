//! What one key costs: against the peer, and against the size of the file.

use std::path::Path;
use std::process::Command;

use ide::{TextRange, TextSize};

use crate::editors::{InProcess, Server, type_lines};
use crate::input::{File, Input, generated};
use crate::report::{Report, percentiles, seconds, show};
use crate::{BINARY, peer};

const KEYS: usize = 1000;

pub fn against_peer(input: &Input, client: Option<&Path>, report: &mut Report) {
    println!(
        "{:<16}{:>22}{:>22}{:>22}{:>22}",
        "p50, p99", "tree-sitter", "reparse", "key in process", "key through server"
    );
    let mut log_sums = [[0.0; 2]; 4];
    for file in &input.large {
        let server = client.map_or_else(|| through_server(file), |client| through_client(client, file));
        let row = [percentiles(peer::keys(file)), percentiles(reparse(file)), in_process(file), server];
        print!("{:<16}", file.name());
        for (sums, [p50, p99]) in log_sums.iter_mut().zip(row) {
            print!("{:>22}", format!("{}, {}", show(p50), show(p99)));
            *sums = [sums[0] + p50.ln(), sums[1] + p99.ln()];
        }
        println!();
    }
    let [peer, reparse, local, server] =
        log_sums.map(|sums| sums.map(|sum| (sum / input.large.len() as f64).exp()));
    println!();
    report.compare("Reparse of one letter, p50", reparse[0], peer[0]);
    report.compare("Key in process, p50", local[0], peer[0]);
    report.compare("Key in process, p99", local[1], peer[1]);
    report.compare("Key through the server, p50", server[0], peer[0]);
    report.compare("Key through the server, p99", server[1], peer[1]);
}

pub fn by_file_size() {
    println!("{:<28}{:>34}{:>34}", "p50 at 500 and at 5,000", "in process", "through the server");
    for ((name, small), (_, large)) in generated(500).into_iter().zip(generated(5000)) {
        print!("{name:<28}");
        for measure in [in_process, through_server] {
            let best = |file| (0..3).map(|_| measure(file)[0]).fold(f64::MAX, f64::min);
            let (small, large) = (best(&small), best(&large));
            print!("{:>34}", format!("{}, {}: {:.2}×", show(small), show(large), large / small));
        }
        println!();
    }
}

/// The peer's own key.
fn reparse(file: &File) -> Vec<f64> {
    let mut parse = syntax::parse(&file.text);
    peer::type_into_names(file, |text, at, _| {
        seconds(|| parse = parse.reparse(text, TextRange::empty(TextSize::new(at as u32)), 1.into()).0)
    })
}

fn in_process(file: &File) -> [f64; 2] {
    percentiles(type_lines(&mut InProcess::open(file), file, KEYS))
}

fn through_server(file: &File) -> [f64; 2] {
    let mut server = Server::start(None);
    server.open(file);
    percentiles(type_lines(&mut server, file, KEYS))
}

/// The script prints `p50_us N` and `p99_us N`.
fn through_client(client: &Path, file: &File) -> [f64; 2] {
    let output = Command::new(client).arg(BINARY).arg(&file.path).output().expect("the client script starts");
    let output = String::from_utf8_lossy(&output.stdout);
    let figure =
        |name| output.split_whitespace().skip_while(|word| *word != name).nth(1)?.parse::<f64>().ok();
    ["p50_us", "p99_us"].map(|name| figure(name).expect("the client script prints its figures") / 1e6)
}
