//! The commands and the language server: the only crate that knows of disks, terminals, JSON and UTF-16.

mod args;
mod batch;
mod commands;
mod config;
mod discovery;
mod disk;
mod installation;
mod json;
mod log;
mod plugins;
mod positions;
mod server;
mod terminal;
mod threads;

use std::io;
use std::process::ExitCode;

use clap::Parser;

/// How a run ended. The worst outcome wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    #[default]
    Clean = 0,
    /// A file has errors, or the server was told to exit before it was shut down.
    Findings = 1,
    /// The call was wrong, or a path could not be read.
    Trouble = 2,
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    let command = args::Args::parse().command;
    log::start();
    let outcome = threads::builder("main")
        .spawn(|| commands::run(command))
        .and_then(|thread| thread.join().unwrap_or(Ok(Status::Trouble)));
    let status = match outcome {
        Ok(status) => status,
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Status::Clean,
        Err(error) => {
            terminal::report("error", &error.to_string());
            Status::Trouble
        }
    };
    ExitCode::from(status as u8)
}
