//! Runs tree-sitter and elixir-analyzer on the same input in one run. `docs/performance.md` has the method.

#[path = "../../src/allocator.rs"]
mod allocator;
mod cold;
mod editors;
mod formatting;
mod input;
mod keys;
mod names;
mod peer;
mod report;
mod scale;
mod shapes;

use std::path::PathBuf;
use std::process::ExitCode;

use input::Input;
use report::Report;

const BINARY: &str = env!("CARGO_BIN_EXE_elixir-analyzer");
const PARTS: [&str; 7] = ["cold", "format", "keys", "sizes", "names", "memory", "scale"];
const USAGE: &str = "usage: cargo bench -- [FOLDER [LARGE_FILE...]] [--only PART,...] [--all] [--chart SVG]

FOLDER      holds the Elixir code; examples/shop by default
LARGE_FILE  a file to type in; the folder's five largest by default
--only      some of cold, format, keys, sizes, names, memory and scale; the first four by default
--all       runs every part
--chart     draws the ratios into this file";

struct Options {
    paths: Vec<PathBuf>,
    parts: Vec<String>,
    chart: Option<PathBuf>,
}

fn options() -> Option<Options> {
    let mut options = Options {
        paths: Vec::new(),
        parts: PARTS[..4].iter().map(|&part| part.into()).collect(),
        chart: None,
    };
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--only" => options.parts = arguments.next()?.split(',').map(str::to_owned).collect(),
            "--all" => options.parts = PARTS.map(str::to_owned).into(),
            "--chart" => options.chart = Some(arguments.next()?.into()),
            _ if argument.starts_with('-') => return None,
            _ => options.paths.push(argument.into()),
        }
    }
    options.parts.iter().all(|part| PARTS.contains(&part.as_str())).then_some(options)
}

fn run(options: &Options) -> std::io::Result<()> {
    let input = Input::load(&options.paths)?;
    println!("{}: {} files, {:.1} MB", input.folder.display(), input.files.len(), input.bytes() as f64 / 1e6);
    let mut report = Report::default();
    for part in &options.parts {
        println!();
        match part.as_str() {
            "cold" => cold::run(&input, &mut report)?,
            "format" => formatting::run(&input, &mut report),
            "keys" => keys::against_peer(&input, &mut report)?,
            "sizes" => shapes::run()?,
            "names" => names::run(&input),
            "memory" => scale::memory(&input)?,
            _ => scale::workspace(&input)?,
        }
    }
    options.chart.as_ref().map_or(Ok(()), |path| std::fs::write(path, report.chart()))
}

fn main() -> ExitCode {
    // SAFETY: nothing has run yet.
    unsafe { peer::use_mimalloc() };
    match options().map(|options| run(&options)) {
        Some(Ok(())) => return ExitCode::SUCCESS,
        Some(Err(error)) => eprintln!("error: {error}"),
        None => eprintln!("{USAGE}"),
    }
    ExitCode::from(2)
}
