//! Measures the typing assists on real code, as `docs/typing.md` defines it.

mod editor;
mod indentation;
mod retyping;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use elixir_analyzer_ide::FileKind;

use crate::retyping::Spaces;

const USAGE: &str = "usage: typing_measures indent|retype|retype-no-spaces FOLDER [--misses]";

/// An Elixir file that parses.
struct File {
    path: PathBuf,
    text: String,
    parse: syntax::Parse,
}

/// How many trials there were, and a description of each that failed.
#[derive(Default)]
struct Score {
    trials: usize,
    misses: Vec<String>,
}

impl Score {
    fn merged(mut self, other: Score) -> Score {
        self.trials += other.trials;
        self.misses.extend(other.misses);
        self
    }
}

fn read(folder: &Path, files: &mut Vec<File>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            read(&path, files)?;
        } else if entry.file_type()?.is_file() && FileKind::of_path(&path) == Some(FileKind::Elixir) {
            let file = String::from_utf8(fs::read(&path)?).map(|text| (syntax::parse(&text), text));
            match file {
                Ok((parse, text)) if syntax::quote(&parse, &text).is_ok() => {
                    files.push(File { path, text, parse })
                }
                _ => eprintln!("left out, as it does not parse: {}", path.display()),
            }
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (name, folder, lists) = match &arguments[..] {
        [name, folder] => (name, folder, false),
        [name, folder, flag] if flag == "--misses" => (name, folder, true),
        _ => return fail(USAGE),
    };
    let (measure, unit): (fn(&[File]) -> Score, _) = match name.as_str() {
        "indent" => (indentation::measure, "lines"),
        "retype" => (|files| retyping::measure(files, Spaces::OfStrings), "functions"),
        "retype-no-spaces" => (|files| retyping::measure(files, Spaces::None), "functions"),
        _ => return fail(USAGE),
    };
    let mut files = Vec::new();
    if let Err(error) = read(Path::new(folder), &mut files) {
        return fail(&format!("cannot read the files under {folder}: {error}"));
    }
    files.sort_by(|a, b| a.path.cmp(&b.path));
    let Score { trials, misses } = measure(&files);
    if trials == 0 {
        return fail(&format!(
            "found no {unit} of Elixir under {folder}; name a folder with .ex or .exs files"
        ));
    }
    misses.iter().filter(|_| lists).for_each(|miss| println!("{miss}"));
    let hits = trials - misses.len();
    println!(
        "{hits} of {trials} {unit} ({:.2}%), from {} files",
        100.0 * hits as f64 / trials as f64,
        files.len()
    );
    ExitCode::SUCCESS
}

fn fail(message: &str) -> ExitCode {
    eprintln!("{message}");
    ExitCode::from(2)
}
