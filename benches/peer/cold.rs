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

/// A busy machine slows the two sides unequally, so each needs enough rounds to have a quiet one.
const ROUNDS: usize = 7;

struct Memory(HashMap<PathBuf, String>);

impl FileReader for Memory {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.get(path).map(|text| text.clone().into_bytes()).ok_or(io::ErrorKind::NotFound.into())
    }
}

pub fn run(input: &Input, report: &mut Report) -> io::Result<()> {
    let (files, to_format) = (&input.files, copy_to_format(input)?);
    // They are timed as whole processes.
    let commands = [
        ("check", input.folder.as_path()),
        ("check --semantic", &input.folder),
        ("symbols", &input.folder),
        ("format --check", to_format.path()),
    ];
    let (mut in_process, mut processes) = ([f64::MAX; 4], commands.map(|_| f64::MAX));
    // The sides take turns, so that a busy moment does not fall on one of them.
    for _ in 0..ROUNDS {
        let round = [peer::parse(files), parse(files), peer::highlight(files), highlight(files)];
        in_process.iter_mut().zip(round).for_each(|(best, time)| *best = best.min(time));
        for (best, (command, folder)) in processes.iter_mut().zip(commands) {
            *best = best.min(time_command(command, folder));
        }
    }
    let [peer_parse, parse, peer_highlight, highlight] = in_process;
    report.compare("Cold parse", parse, peer_parse);
    report.compare("Parse and highlight", highlight, peer_highlight);
    for (time, (command, _)) in processes.into_iter().zip(commands) {
        report.compare(command, time, peer_parse);
    }
    Ok(())
}

/// The files under one `.formatter.exs` that selects them all. Their own may need dependencies that are not fetched.
fn copy_to_format(input: &Input) -> io::Result<tempfile::TempDir> {
    let copy = tempfile::tempdir()?;
    input.copy_into(copy.path(), |file| file.name() != ".formatter.exs")?;
    let rules = r#"[inputs: ["**/*.{ex,exs,heex}"], plugins: [Phoenix.LiveView.HTMLFormatter]]"#;
    std::fs::write(copy.path().join(".formatter.exs"), format!("{rules}\n"))?;
    Ok(copy)
}

fn time_command(command: &str, folder: &Path) -> f64 {
    let arguments: Vec<_> = command.split(' ').chain(["--threads", "1"]).collect();
    seconds(|| {
        let status = run_command(&arguments, folder).wait();
        assert!(status.is_ok_and(|status| matches!(status.code(), Some(0 | 1))), "`{command}` failed");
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
