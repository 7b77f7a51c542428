//! `injections`: the ranges that are written in another language.

use std::io;

use crate::Status;
use crate::args::{Format, Listing};
use crate::batch::{Batch, Reach};
use crate::json::Row;
use crate::terminal::{self, put};

/// How many characters of a range the text format shows, so that each range takes one short line.
const PREVIEW: usize = 60;

pub(super) fn run(args: &Listing) -> io::Result<Status> {
    let mut batch = Batch::load(&args.inputs, Reach::Dependencies)?;
    batch.read_ahead();
    batch.print(|task, out| {
        let (name, mut positions) = (&task.file.name, task.positions());
        for injection in task.analysis.injections(task.file.id)? {
            let (range, languages) = (injection.range, &injection.languages);
            if args.format == Format::Json {
                Row::new(out, name).place(range, &mut positions).field("languages", languages).end();
                continue;
            }
            let (line, column) = positions.for_people(range.start());
            let code = task.source.text()[range].trim();
            let shown: String =
                code.chars().take(PREVIEW).take_while(|it| !matches!(it, '\r' | '\n')).collect();
            let more = if shown.len() < code.len() { " …" } else { "" };
            let (name, shown) = (terminal::inline(name), terminal::inline(&shown));
            put!(out, "{name}:{line}:{column}: {}: {shown}{more}\n", languages.join(" > "));
        }
        Ok(Status::Clean)
    })
}
