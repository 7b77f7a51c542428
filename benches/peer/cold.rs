//! Work on a whole folder from nothing, on one thread.

use std::collections::HashMap;
use std::hint::black_box;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;

use ide::{AnalysisHost, FileKind, FileReader, Origin};

use crate::input::{File, Input};
use crate::report::{Report, seconds};
use crate::{BINARY, peer};

const ROUNDS: usize = 3;

struct Memory(HashMap<PathBuf, String>);

impl FileReader for Memory {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.get(path).map(|text| text.clone().into_bytes()).ok_or(io::ErrorKind::NotFound.into())
    }
}

/// The commands that are timed as whole processes, each with its title.
const COMMANDS: [(&str, &[&str]); 4] = [
    ("check", &["check"]),
    ("check --semantic", &["check", "--semantic"]),
    ("symbols", &["symbols"]),
    ("format --check", &["format", "--check", "**/*.{ex,exs,heex}"]),
];

pub fn run(input: &Input, report: &mut Report) {
    let files = &input.files;
    let (mut in_process, mut commands) = ([f64::MAX; 4], [f64::MAX; COMMANDS.len()]);
    // The sides take turns, so that a busy moment does not fall on one of them.
    for _ in 0..ROUNDS {
        let round = [peer::parse(files), parse(files), peer::highlight(files), highlight(files)];
        in_process.iter_mut().zip(round).for_each(|(best, time)| *best = best.min(time));
        for (best, (_, arguments)) in commands.iter_mut().zip(COMMANDS) {
            *best = best.min(time_command(arguments, &input.folder));
        }
    }
    let [peer_parse, parse, peer_highlight, highlight] = in_process;
    report.compare("Cold parse", parse, peer_parse);
    report.compare("Parse and highlight", highlight, peer_highlight);
    for (time, (title, _)) in commands.into_iter().zip(COMMANDS) {
        report.compare(title, time, peer_parse);
    }
}

fn time_command(arguments: &[&str], folder: &Path) -> f64 {
    seconds(|| {
        let status = run_command(&[arguments, &["--threads", "1"]].concat(), folder).wait();
        assert!(status.is_ok_and(|status| matches!(status.code(), Some(0 | 1))), "{arguments:?} failed");
    })
}

/// Starts the binary in `folder`.
pub fn run_command(arguments: &[&str], folder: &Path) -> std::process::Child {
    Command::new(BINARY)
        .args(arguments)
        .current_dir(folder)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .expect("the binary starts")
}

fn parse(files: &[File]) -> f64 {
    seconds(|| {
        for file in files {
            match file.kind {
                FileKind::Heex => {
                    drop(black_box(heex::Template::parse(&file.text, heex::Dialect::Heex).green().clone()))
                }
                _ => drop(black_box(syntax::parse(&file.text))),
            }
        }
    })
}

fn highlight(files: &[File]) -> f64 {
    let reader = Arc::new(Memory(files.iter().map(|file| (file.path.clone(), file.text.clone())).collect()));
    seconds(|| {
        let mut host = AnalysisHost::with_reader(reader);
        let ids: Vec<_> =
            files.iter().map(|file| host.track_file(&file.path, file.kind, Origin::Project)).collect();
        for id in ids {
            black_box(host.analysis().highlight(id).expect("nothing cancels it"));
            host.trim();
        }
    })
}
