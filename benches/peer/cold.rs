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

pub fn run(input: &Input, report: &mut Report) {
    let files = &input.files;
    let mut best = [f64::MAX; 6];
    // The sides take turns, so that a busy moment does not fall on one of them.
    for _ in 0..ROUNDS {
        let command = |name| {
            seconds(|| {
                assert!(
                    run_command(&[name, "--threads", "1"], &input.folder)
                        .wait()
                        .is_ok_and(|status| status.code() < Some(2))
                )
            })
        };
        let round = [
            peer::parse(files),
            parse(files),
            peer::highlight(files),
            highlight(files),
            command("check"),
            command("symbols"),
        ];
        best.iter_mut().zip(round).for_each(|(best, time)| *best = best.min(time));
    }
    report.compare("Cold parse", best[1], best[0]);
    report.compare("Parse and highlight", best[3], best[2]);
    report.compare("check, whole process", best[4], best[0]);
    report.compare("symbols, whole process", best[5], best[0]);
}

pub fn run_command(arguments: &[&str], folder: &Path) -> std::process::Child {
    Command::new(BINARY)
        .args(arguments)
        .arg(folder)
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
