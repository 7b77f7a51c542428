//! Measures the typing assists on real code, as `docs/typing.md` defines it.

mod editor;
mod indentation;
mod reindenting;
mod retyping;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use elixir_analyzer_ide::FileKind;

use crate::editor::Closing;
use crate::retyping::Trial;

const USAGE: &str = "usage: typing_measures indent|reindent|retype|retype-no-spaces|full|full-layout FOLDER [--closing] [--misses]";

type Measure = Box<dyn Fn(&[File]) -> Score>;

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
    let [name, folder, flags @ ..] = &arguments[..] else { return fail(USAGE) };
    let has = |flag: &str| flags.iter().any(|given| given == flag);
    let (lists, closing) =
        (has("--misses"), if has("--closing") { Closing::Brackets } else { Closing::Nothing });
    let retype = |trial| Box::new(move |files: &[File]| retyping::measure(files, trial, closing));
    let (measure, unit): (Measure, _) = match (name.as_str(), closing) {
        _ if flags.iter().any(|flag| flag != "--misses" && flag != "--closing") => return fail(USAGE),
        ("indent" | "reindent", Closing::Brackets) => {
            return fail(&format!("{name} types no bracket, so it takes no --closing"));
        }
        ("indent", _) => (Box::new(indentation::measure), "lines"),
        ("reindent", _) => (Box::new(reindenting::measure), "lines"),
        ("retype", _) => (retype(Trial::Relying), "functions"),
        ("retype-no-spaces", _) => (retype(Trial::RelyingWithoutSpaces), "functions"),
        ("full", _) => (retype(Trial::InFull), "functions"),
        ("full-layout", _) => (retype(Trial::InFullWithLayout), "functions"),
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
