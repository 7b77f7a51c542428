//! `check`: diagnostics, for people, programs and GitHub.

use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use annotate_snippets::Renderer;
use ide::{Diagnostic, Settings, Severity, TextRange};
use serde::Serialize;

use super::snippet;
use crate::Status;
use crate::args::{Check, CheckFormat};
use crate::batch::{Batch, Reach};
use crate::json::Row;
use crate::positions::Positions;
use crate::terminal::{self, counted, put};

pub(super) fn run(args: &Check) -> io::Result<Status> {
    let mut batch = Batch::load(&args.inputs, Reach::Dependencies)?;
    let mut settings = Settings::default();
    settings.spelling = args.spelling;
    settings.accepted_words.clone_from(&args.accept_word);
    batch.host.set_settings(settings);

    let renderer =
        if terminal::use_color(args.color, false) { Renderer::styled() } else { Renderer::plain() };
    let failing = if args.fail_on_warnings { Severity::Warning } else { Severity::Error };
    let counts = [Severity::Error, Severity::Warning, Severity::Hint].map(|it| (it, AtomicUsize::new(0)));
    let checked = AtomicUsize::new(0);
    let printed = batch.print(|task, out| {
        let (mut status, mut positions) = (Status::Clean, task.positions());
        let diagnostics = task.analysis.diagnostics(task.file.id)?;
        for diagnostic in diagnostics.iter().filter(|it| !args.ignore.contains(&it.code)) {
            match args.format {
                CheckFormat::Text => snippet::write(out, &renderer, task, &mut positions, diagnostic),
                CheckFormat::Json => write_json(out, &task.file.name, &mut positions, diagnostic),
                CheckFormat::Github => write_annotation(out, &task.file.name, &mut positions, diagnostic),
            }
            if let Some((_, count)) = counts.iter().find(|(severity, _)| *severity == diagnostic.severity) {
                count.fetch_add(1, Relaxed);
            }
            if diagnostic.severity >= failing {
                status = Status::Findings;
            }
        }
        checked.fetch_add(1, Relaxed);
        Ok(status)
    })?;

    if args.format == CheckFormat::Text && checked.load(Relaxed) > 0 {
        let found: Vec<_> = counts
            .iter()
            .filter(|(_, count)| count.load(Relaxed) > 0)
            .map(|(severity, count)| counted(count.load(Relaxed), severity.name()))
            .collect();
        let found = if found.is_empty() { "no problems".to_owned() } else { found.join(", ") };
        _ = writeln!(io::stderr(), "Checked {}: {found}", counted(checked.load(Relaxed), "file"));
    }
    Ok(printed)
}

#[derive(Serialize)]
struct Span {
    start: u32,
    end: u32,
}

impl From<TextRange> for Span {
    fn from(range: TextRange) -> Span {
        Span { start: range.start().into(), end: range.end().into() }
    }
}

#[derive(Serialize)]
struct Related<'a> {
    #[serde(flatten)]
    span: Span,
    message: &'a str,
}

#[derive(Serialize)]
struct Edit<'a> {
    #[serde(flatten)]
    span: Span,
    text: &'a str,
}

#[derive(Serialize)]
struct Fix<'a> {
    title: &'a str,
    edits: Vec<Edit<'a>>,
}

fn write_json(out: &mut Vec<u8>, file: &str, positions: &mut Positions<'_>, diagnostic: &Diagnostic) {
    let related = diagnostic.related.iter().map(|it| Related { span: it.range.into(), message: &it.message });
    let fixes = diagnostic.fixes.iter().map(|fix| Fix {
        title: &fix.title,
        edits: fix.edits.iter().map(|edit| Edit { span: edit.range.into(), text: &edit.text }).collect(),
    });
    Row::new(out, file)
        .field("code", diagnostic.code)
        .field("severity", diagnostic.severity.name())
        .field("message", &diagnostic.message)
        .place(diagnostic.range, positions)
        .field("related", &related.collect::<Vec<_>>())
        .field("fixes", &fixes.collect::<Vec<_>>())
        .end();
}

/// A workflow command of GitHub Actions.
fn write_annotation(out: &mut Vec<u8>, file: &str, positions: &mut Positions<'_>, diagnostic: &Diagnostic) {
    let escape = |text: &str| {
        terminal::inline(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
    };
    let level = match diagnostic.severity {
        Severity::Error | Severity::Warning => diagnostic.severity.name(),
        _ => "notice",
    };
    let file = escape(file.strip_prefix("./").unwrap_or(file)).replace(':', "%3A").replace(',', "%2C");
    let (line, column) = positions.for_people(diagnostic.range.start());
    let (end_line, end_column) = positions.for_people(diagnostic.range.end());
    put!(out, "::{level} file={file},line={line},endLine={end_line}");
    // GitHub takes columns only within one line.
    if line == end_line {
        put!(out, ",col={column},endColumn={end_column}");
    }
    put!(out, ",title={}::{}\n", diagnostic.code, escape(&diagnostic.message));
}
