//! One module per command.

mod bench;
mod check;
mod format;
mod highlight;
mod injections;
mod parse;
mod quote;
mod references;
mod snippet;
mod stats;
mod symbols;

use std::io::{self, Write};

use serde::Serialize;

use crate::args::{Command, Format};
use crate::{Status, json};

pub(crate) fn run(command: Command) -> io::Result<Status> {
    match command {
        Command::Check(args) => check::run(&args),
        Command::Format(args) => format::run(&args),
        Command::Highlight(args) => highlight::run(&args),
        Command::Parse(args) => parse::run(&args),
        Command::Quote(args) => quote::run(&args),
        Command::Symbols(args) => symbols::run(&args),
        Command::References(args) => references::run(&args),
        Command::Injections(args) => injections::run(&args),
        Command::AnalysisStats(args) => stats::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Lsp(args) => crate::server::run(&args),
    }
}

/// Prints the one result of a command that measures.
fn print_report<T: Serialize>(format: Format, report: &T, as_text: fn(&T, &mut Vec<u8>)) -> io::Result<()> {
    let mut out = Vec::new();
    match format {
        Format::Json => json::value(&mut out, report),
        Format::Text => as_text(report, &mut out),
    }
    out.push(b'\n');
    io::stdout().write_all(&out)
}
