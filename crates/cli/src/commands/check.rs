//! `check`: diagnostics, for people, programs and GitHub.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use annotate_snippets::Renderer;
use ide::{Diagnostic, FileId, Settings, Severity, TextRange};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::snippet;
use crate::args::{Check, CheckFormat};
use crate::batch::{Batch, Input, Reach};
use crate::config::{Choices, ExcludeFlags};
use crate::json::Row;
use crate::positions::Positions;
use crate::terminal::{self, counted, put};
use crate::{Status, disk};

pub(super) fn run(args: &Check) -> io::Result<Status> {
    let mut batch = Batch::load(&args.inputs, Reach::Dependencies)?;
    let named: Vec<_> =
        args.inputs.paths.iter().map(|it| disk::absolute(&batch.working_folder, it)).collect();
    let flags = ExcludeFlags::new(&args.exclude, &batch.working_folder, &named).map_err(io::Error::other)?;
    batch.exclude(|path| flags.excludes(path));
    let choices = choose(args, &mut batch);
    let github_workspace =
        std::env::var_os("GITHUB_WORKSPACE").filter(|it| !it.is_empty()).map(PathBuf::from);

    let renderer =
        if terminal::use_color(args.color, false) { Renderer::styled() } else { Renderer::plain() };
    let failing = if args.fail_on_warnings { Severity::Warning } else { Severity::Error };
    let counts = [Severity::Error, Severity::Warning, Severity::Hint].map(|it| (it, AtomicUsize::new(0)));
    let checked = AtomicUsize::new(0);
    let printed = batch.print(|task, out| {
        let (mut status, mut positions) = (Status::Clean, task.positions());
        for diagnostic in &choices[&task.file.id].diagnostics(task.analysis, task.file.id)? {
            match args.format {
                CheckFormat::Text => snippet::write(out, &renderer, task, &mut positions, diagnostic),
                CheckFormat::Json => write_json(out, &task.file.name, &mut positions, diagnostic),
                CheckFormat::Github => {
                    let file = path_for_github(task.file, github_workspace.as_deref());
                    write_annotation(out, &file, &mut positions, diagnostic)
                }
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

/// Works out what holds for each file, where a flag wins over the project's files, and prepares the batch for it.
fn choose(args: &Check, batch: &mut Batch) -> FxHashMap<FileId, Choices> {
    let flag = |on: bool, off: bool| (on || off).then_some(on);
    let (mut settings, mut all, mut semantic_files) = (Settings::default(), FxHashMap::default(), Vec::new());
    for file in &batch.files {
        let mut choices = batch.configs.choices_for(&file.path);
        let spelling = flag(args.spelling, args.no_spelling).or(choices.spelling).unwrap_or(false);
        let semantic = flag(args.semantic, args.no_semantic).or(choices.semantic).unwrap_or(false);
        (choices.spelling, choices.semantic) = (Some(spelling), Some(semantic));
        choices.ignored_codes.extend(&args.ignore);
        all.insert(file.id, choices);
        settings.spelling |= spelling;
        settings.semantic |= semantic;
        if semantic {
            semantic_files.push(file.path.clone());
        }
    }
    let problems = batch.configs.take_problems();
    batch.report(problems);
    settings.accepted_words.clone_from(&args.accept_word);
    batch.host.set_settings(settings);
    if semantic_files.is_empty() {
        batch.read_ahead();
    } else {
        batch.load_surroundings(&semantic_files);
    }
    all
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

/// The runner takes a path from the top of its workspace, in whatever folder the step runs.
fn path_for_github(file: &Input, workspace: Option<&Path>) -> String {
    let inside = workspace.and_then(|workspace| {
        let as_named = file.path.strip_prefix(workspace).ok().map(Path::to_owned);
        as_named.or_else(|| {
            Some(disk::real_path(&file.path).strip_prefix(disk::real_path(workspace)).ok()?.to_owned())
        })
    });
    match inside {
        Some(path) => path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"),
        None => file.name.strip_prefix("./").unwrap_or(&file.name).to_owned(),
    }
}

/// A workflow command of GitHub Actions. The log shows only its message, so that names the place too.
fn write_annotation(out: &mut Vec<u8>, file: &str, positions: &mut Positions<'_>, diagnostic: &Diagnostic) {
    let escape = |text: &str| {
        terminal::inline(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
    };
    let level = match diagnostic.severity {
        Severity::Error | Severity::Warning => diagnostic.severity.name(),
        _ => "notice",
    };
    let file = escape(file);
    let property = file.replace(':', "%3A").replace(',', "%2C");
    let (line, column) = positions.for_people(diagnostic.range.start());
    let (end_line, end_column) = positions.for_people(diagnostic.range.end());
    put!(out, "::{level} file={property},line={line},endLine={end_line}");
    // GitHub takes columns only within one line.
    if line == end_line {
        put!(out, ",col={column},endColumn={end_column}");
    }
    put!(out, ",title={}::{file}:{line}:{column}: {}\n", diagnostic.code, escape(&diagnostic.message));
}
