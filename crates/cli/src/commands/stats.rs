//! `analysis-stats`: what a project holds, and what its analysis costs.

use std::collections::BTreeMap;
use std::io;
use std::time::{Duration, Instant};

use ide::{AnalysisHost, Cancellable, Severity};
use serde::Serialize;

use crate::Status;
use crate::args::Listing;
use crate::batch::{Batch, Reach, Task};
use crate::terminal::put;

#[derive(Default, Serialize)]
struct Report {
    #[serde(flatten)]
    counts: Counts,
    dependency_files: usize,
    threads: usize,
    diagnostics_by_code: BTreeMap<&'static str, usize>,
    resolution: BTreeMap<&'static str, Share>,
    phases: Vec<Phase>,
    seconds: f64,
    memory: Vec<Memory>,
}

#[derive(Default, Serialize)]
struct Counts {
    files: usize,
    bytes: usize,
    lines: usize,
    tokens: usize,
    nodes: usize,
    strings: usize,
    escapes: usize,
    injections: usize,
    diagnostics: usize,
    errors: usize,
}

#[derive(Default, Serialize)]
struct Share {
    resolved: usize,
    total: usize,
}

#[derive(Serialize)]
struct Phase {
    name: &'static str,
    seconds: f64,
    megabytes_per_second: f64,
}

#[derive(Serialize)]
struct Memory {
    query: String,
    entries: usize,
    bytes: usize,
}

/// In the order in which they run on a file: each finds the results of those before it memoized,
/// but for `diagnostics`, which starts from the text as `check` does.
const FILE_PHASES: [&str; 5] = ["parse", "injections", "diagnostics", "highlight", "resolve"];

struct Measured {
    bytes: usize,
    lines: usize,
    stats: ide::FileStats,
    injections: usize,
    diagnostics: Vec<ide::Diagnostic>,
    resolution: ide::ResolutionStats,
    times: [Duration; FILE_PHASES.len()],
}

pub(super) fn run(args: &Listing) -> io::Result<Status> {
    let started = Instant::now();
    let mut batch = Batch::load(&args.inputs, Reach::Dependencies)?;
    let discovered = started.elapsed();
    batch.index()?;
    let indexed = started.elapsed() - discovered;

    let (dependency_files, threads) = (batch.dependencies.len(), batch.threads);
    let mut report = Report { dependency_files, threads, ..Report::default() };
    let mut times = [Duration::ZERO; FILE_PHASES.len()];
    let (files, mut next_sample) = (batch.files.len(), 0);
    batch.run(measure, |host, chunk| {
        for measured in chunk {
            times.iter_mut().zip(measured.times).for_each(|(total, time)| *total += time);
            report.add(&measured);
        }
        // A sample walks every memo, so it is taken only a few times.
        if report.counts.files >= next_sample || report.counts.files == files {
            next_sample = report.counts.files * 2;
            report.sample_memory(host);
        }
        Ok(())
    })?;

    let megabytes = report.counts.bytes as f64 / 1e6;
    let phases =
        [("discover", discovered), ("index", indexed)].into_iter().chain(FILE_PHASES.into_iter().zip(times));
    for (name, time) in phases {
        let seconds = time.as_secs_f64();
        report.phases.push(Phase { name, seconds, megabytes_per_second: megabytes / seconds.max(1e-9) });
    }
    report.seconds = started.elapsed().as_secs_f64();

    super::print_report(args.format, &report, Report::write)?;
    Ok(batch.status)
}

fn measure(task: &Task<'_>) -> Cancellable<Measured> {
    let (analysis, file, text) = (task.analysis, task.file.id, task.source.text());
    let mut last = Instant::now();
    let mut lap = || std::mem::replace(&mut last, Instant::now()).elapsed();
    let (_, parsing) = (analysis.prime_syntax(file)?, lap());
    let (injections, injecting) = (analysis.injections(file)?.len(), lap());
    let (diagnostics, checking) = (analysis.diagnostics(file)?, lap());
    let (_, colouring) = (analysis.highlight(file)?, lap());
    let (resolution, resolving) = (analysis.resolution_stats(file)?, lap());
    Ok(Measured {
        bytes: text.len(),
        lines: text.lines().count(),
        stats: analysis.file_stats(file)?,
        injections,
        diagnostics,
        resolution,
        times: [parsing, injecting, checking, colouring, resolving],
    })
}

impl Report {
    fn add(&mut self, file: &Measured) {
        let counts = &mut self.counts;
        counts.files += 1;
        counts.bytes += file.bytes;
        counts.lines += file.lines;
        counts.tokens += file.stats.tokens;
        counts.nodes += file.stats.nodes;
        counts.strings += file.stats.strings;
        counts.escapes += file.stats.escapes;
        counts.injections += file.injections;
        counts.diagnostics += file.diagnostics.len();
        for diagnostic in &file.diagnostics {
            counts.errors += usize::from(diagnostic.severity == Severity::Error);
            *self.diagnostics_by_code.entry(diagnostic.code).or_default() += 1;
        }
        let ide::ResolutionStats { modules, remote_calls, components, .. } = file.resolution;
        for (name, share) in
            [("modules", modules), ("remote_calls", remote_calls), ("components", components)]
        {
            let sum = self.resolution.entry(name).or_default();
            sum.resolved += share.resolved;
            sum.total += share.total;
        }
    }

    /// Keeps the largest sample.
    fn sample_memory(&mut self, host: &mut AnalysisHost) {
        let usage = host.memory_usage().into_iter().filter(|it| it.entries > 0);
        let mut sample: Vec<_> =
            usage.map(|it| Memory { query: it.query, entries: it.entries, bytes: it.bytes }).collect();
        sample.sort_by(|a, b| b.bytes.cmp(&a.bytes).then_with(|| a.query.cmp(&b.query)));
        let total = |memory: &[Memory]| memory.iter().map(|it| it.bytes).sum::<usize>();
        if total(&sample) >= total(&self.memory) {
            self.memory = sample;
        }
    }

    fn write(&self, out: &mut Vec<u8>) {
        let names =
            self.memory.iter().map(|it| it.query.as_str()).chain(self.diagnostics_by_code.keys().copied());
        let inner = names.chain(["dependency files"]).map(str::len).max().unwrap_or_default();
        let (counts, width) = (&self.counts, inner + 2);
        for (name, count) in [
            ("files", counts.files),
            ("dependency files", self.dependency_files),
            ("bytes", counts.bytes),
            ("lines", counts.lines),
            ("tokens", counts.tokens),
            ("nodes", counts.nodes),
            ("strings", counts.strings),
            ("escapes", counts.escapes),
            ("injections", counts.injections),
            ("errors", counts.errors),
            ("diagnostics", counts.diagnostics),
        ] {
            put!(out, "{name:<width$}{count:>12}\n");
        }
        for (code, count) in &self.diagnostics_by_code {
            put!(out, "  {code:<inner$}{count:>12}\n");
        }
        put!(out, "\n{:<width$}{:>12}{:>12}{:>9}\n", "references", "resolved", "total", "share");
        for (name, &Share { resolved, total }) in &self.resolution {
            // A module counts only if it resolves, as one that does not cannot be told from one outside the workspace.
            if *name == "modules" {
                put!(out, "  {name:<inner$}{resolved:>12}\n");
                continue;
            }
            let share = if total == 0 {
                "-".to_owned()
            } else {
                format!("{:.1}%", 100.0 * resolved as f64 / total as f64)
            };
            put!(out, "  {:<inner$}{resolved:>12}{total:>12}{share:>9}\n", name.replace('_', " "));
        }
        put!(out, "\n{:<width$}{:>12}{:>12}\n", "phase", "ms", "MB/s");
        for Phase { name, seconds, megabytes_per_second } in &self.phases {
            put!(out, "  {name:<inner$}{:>12.1}{megabytes_per_second:>12.1}\n", seconds * 1e3);
        }
        put!(out, "\n{:<width$}{:>12}{:>12}\n", "memory of query", "entries", "kB");
        for Memory { query, entries, bytes } in &self.memory {
            put!(out, "  {query:<inner$}{entries:>12}{:>12}\n", bytes.div_ceil(1000));
        }
        put!(out, "\n{:.2} s in all, on {}", self.seconds, crate::terminal::counted(self.threads, "thread"));
    }
}
