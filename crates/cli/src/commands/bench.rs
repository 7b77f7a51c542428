//! `bench`: replays typing in a file. A key is the edit, the file's diagnostics and the colours in view.

use std::collections::BTreeMap;
use std::io;
use std::time::Instant;

use ide::{AnalysisHost, FileId, FileKind, Source, Symbol, SymbolKind, TextEdit, TextRange, TextSize};
use serde::Serialize;

use crate::Status;
use crate::args::{Bench, Inputs};
use crate::batch::{Batch, Reach, interrupted};
use crate::terminal::{self, put};

const LINES_IN_VIEW: u32 = 60;
const COLD_RUNS: usize = 5;
/// A prime, so that successive lines are typed all over the file.
const STEP: usize = 7919;

#[derive(Serialize)]
struct Report<'a> {
    file: &'a str,
    lines: u32,
    bytes: usize,
    keys: usize,
    cold_us: f64,
    p50_us: f64,
    p99_us: f64,
    bytes_reparsed_per_key: f64,
    queries_per_key: BTreeMap<String, f64>,
}

pub(super) fn run(args: &Bench) -> io::Result<Status> {
    if args.file.is_dir() {
        return Err(io::Error::other(format!("{} is a folder; name one file", args.file.display())));
    }
    let inputs =
        Inputs { paths: vec![args.file.clone()], stdin_name: None, threads: Some(1), elixir_source: None };
    let mut batch = Batch::load(&inputs, Reach::Project)?;
    let mut text = None;
    batch.run(
        |task| Ok(task.source.text().to_owned()),
        |_, mut texts| {
            text = texts.pop();
            Ok(())
        },
    )?;
    let (Some(text), [input]) = (text, batch.files.as_slice()) else { return Ok(Status::Trouble) };

    let mut cold = Vec::new();
    let mut open = || {
        let mut host = AnalysisHost::new();
        let started = Instant::now();
        let file = host.open_file(&args.file, input.kind, text.as_str());
        look_at(&host, file, 0)?;
        cold.push(micros(started));
        io::Result::Ok((host, file))
    };
    for _ in 1..COLD_RUNS {
        open()?;
    }
    let (mut host, file) = open()?;
    let keys = script(&host, file, input.kind, args.keys.get())?;
    let reparsed = host.bytes_reparsed();
    let mut times = replay(&mut host, file, &keys)?;
    let reparsed = host.bytes_reparsed() - reparsed;
    // Recording takes time, so it has a pass of its own.
    let (recorded, queries) = host.record_queries(|host| replay(host, file, &keys));
    recorded?;

    let mut queries_per_key = BTreeMap::new();
    queries.into_iter().for_each(|query| *queries_per_key.entry(query).or_insert(0.0) += 1.0);
    queries_per_key.values_mut().for_each(|count| *count /= keys.len() as f64);
    let report = Report {
        file: &input.name,
        lines: host.source(file).line_count(),
        bytes: text.len(),
        keys: keys.len(),
        cold_us: percentile(&mut cold, 50),
        p50_us: percentile(&mut times, 50),
        p99_us: percentile(&mut times, 99),
        bytes_reparsed_per_key: reparsed as f64 / keys.len() as f64,
        queries_per_key,
    };
    super::print_report(args.format, &report, Report::write)?;
    Ok(Status::Clean)
}

struct Key {
    line: u32,
    edit: TextEdit,
}

/// Lines typed letter by letter, so that most states are half-typed code, and then deleted at once.
fn script(host: &AnalysisHost, file: FileId, kind: FileKind, count: usize) -> io::Result<Vec<Key>> {
    let source = host.source(file);
    let places = places(&source, &host.analysis().outline(file).map_err(interrupted)?);
    let mut keys = Vec::new();
    while keys.len() < count {
        let line = places[keys.len() * STEP % places.len()];
        let start = source.line_range(line).unwrap_or_default().start();
        let code = format!(r#"Map.get(opts, :k{}, "a\n#{{inspect([b])}}")"#, keys.len());
        let typed = match kind {
            FileKind::Elixir => format!("    note = {code}"),
            FileKind::Heex => format!("    <p class=\"note\">{{{code}}}</p>"),
            _ => format!("    <%= {code} %>"),
        };
        keys.push(Key { line, edit: TextEdit::insert(start, "\n") });
        for (column, letter) in (0..).zip(typed.chars()) {
            keys.push(Key { line, edit: TextEdit::insert(start + TextSize::new(column), letter) });
        }
        let whole = TextRange::at(start, TextSize::of(&typed) + TextSize::of('\n'));
        keys.push(Key { line, edit: TextEdit::delete(whole) });
    }
    Ok(keys)
}

/// The lines to type on: the first inside each function, test and element, or else the file's first.
fn places(source: &Source, outline: &[Symbol]) -> Vec<u32> {
    let mut lines = Vec::new();
    let mut pending: Vec<_> = outline.iter().collect();
    while let Some(symbol) = pending.pop() {
        pending.extend(&symbol.children);
        let opener = match symbol.kind {
            SymbolKind::Function | SymbolKind::Macro | SymbolKind::Test => " do",
            SymbolKind::Element | SymbolKind::Component | SymbolKind::Slot => ">",
            _ => continue,
        };
        let head = source.line_at(symbol.name_range.start());
        if head < source.line_at(symbol.range.end())
            && source.line_range(head).is_some_and(|range| source.text()[range].ends_with(opener))
        {
            lines.push(head + 1);
        }
    }
    lines.sort_unstable();
    if lines.is_empty() { vec![0] } else { lines }
}

/// The microseconds that each key took.
fn replay(host: &mut AnalysisHost, file: FileId, keys: &[Key]) -> io::Result<Vec<f64>> {
    keys.iter()
        .map(|key| {
            let started = Instant::now();
            host.edit_file(file, &key.edit).map_err(|_| io::Error::other("this file cannot be typed in"))?;
            look_at(host, file, key.line)?;
            Ok(micros(started))
        })
        .collect()
}

fn look_at(host: &AnalysisHost, file: FileId, line: u32) -> io::Result<()> {
    let source = host.source(file);
    let start_of = |line| source.line_range(line).map_or(TextSize::of(source.text()), TextRange::start);
    let top = line.saturating_sub(LINES_IN_VIEW / 2);
    let analysis = host.analysis();
    analysis.diagnostics(file).map_err(interrupted)?;
    analysis
        .highlight_range(file, TextRange::new(start_of(top), start_of(top + LINES_IN_VIEW)))
        .map_err(interrupted)?;
    Ok(())
}

fn micros(started: Instant) -> f64 {
    started.elapsed().as_nanos() as f64 / 1e3
}

fn percentile(times: &mut [f64], percent: usize) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() * percent / 100]
}

impl Report<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        let (file, lines, bytes, keys) = (terminal::inline(self.file), self.lines, self.bytes, self.keys);
        put!(out, "{file}: {lines} lines, {bytes} bytes, {keys} keys\n\n");
        for (name, time) in
            [("cold analysis", self.cold_us), ("key, p50", self.p50_us), ("key, p99", self.p99_us)]
        {
            put!(out, "{name:<32}{time:>10.1} µs\n");
        }
        put!(
            out,
            "{:<32}{:>10.1} bytes\n\nqueries run per key",
            "reparsed per key",
            self.bytes_reparsed_per_key
        );
        for (query, count) in &self.queries_per_key {
            put!(out, "\n  {query:<30}{count:>10.2}");
        }
    }
}
