//! `format`: formats files as `mix format` does. It is the only command that writes.

mod file;
mod report;
mod selection;
mod write;

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use self::report::Report;
use self::selection::{Content, Selected};
use crate::args::{Format, Formatting};
use crate::plugins::PluginPolicy;
use crate::{Status, threads};

/// How many files a thread formats before the results are printed, and their texts dropped.
const CHUNK_FILES: usize = 128;

/// What becomes of the formatted text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// It replaces the file. That of standard input is printed.
    Write,
    /// The files that would change are listed.
    Check,
    Diff,
    Json,
}

pub(super) fn run(args: &Formatting) -> io::Result<Status> {
    let mode = match args.format {
        Format::Json => Mode::Json,
        Format::Text if args.diff => Mode::Diff,
        Format::Text if args.check => Mode::Check,
        Format::Text => Mode::Write,
    };
    let policy = match &args.plugin_command {
        Some(command) => PluginPolicy::HandTo(command.clone()),
        None if args.ignore_plugins => PluginPolicy::Ignore,
        None => PluginPolicy::LeaveFilesAlone,
    };
    let selection = selection::select(args, &std::env::current_dir()?);
    let mut report = Report::new(args, mode);
    report.problems(&selection.problems)?;

    let threads = args.threads.map_or_else(threads::cores, usize::from);
    for chunk in selection.files.chunks(CHUNK_FILES * threads) {
        let outcomes = in_parallel(chunk, threads, |selected| {
            let outcome = file::format(selected, &policy)?;
            if mode == Mode::Write
                && matches!(selected.content, Content::OnDisk)
                && let file::Outcome::Formatted { old, new } = &outcome
                && old != new
            {
                write::replace(&selected.path, old, new)?;
            }
            Ok(outcome)
        });
        report.files(chunk.iter().zip(outcomes))?;
    }
    Ok(report.finish())
}

/// The results of `job`, in the order of `files`.
fn in_parallel<T: Send>(files: &[Selected], count: usize, job: impl Fn(&Selected) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let work = || {
        let claim = || Some(next.fetch_add(1, Relaxed)).filter(|index| *index < files.len());
        std::iter::from_fn(claim).map(|index| (index, job(&files[index]))).collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        let spawn = |_| threads::builder("format").spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..count.min(files.len())).filter_map(spawn).collect();
        let mut results = work();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
