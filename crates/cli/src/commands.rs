//! One module per command.

mod bench;
mod check;
mod highlight;
mod injections;
mod parse;
mod quote;
mod snippet;
mod stats;
mod symbols;

use std::io;

use crate::Status;
use crate::args::Command;

pub(crate) fn run(command: Command) -> io::Result<Status> {
    match command {
        Command::Check(args) => check::run(&args),
        Command::Highlight(args) => highlight::run(&args),
        Command::Parse(args) => parse::run(&args),
        Command::Quote(args) => quote::run(&args),
        Command::Symbols(args) => symbols::run(&args),
        Command::Injections(args) => injections::run(&args),
        Command::AnalysisStats(args) => stats::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Lsp(args) => crate::server::run(&args),
    }
}
