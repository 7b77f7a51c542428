//! `parse`: syntax trees.

use std::io;

use ide::Severity;

use crate::Status;
use crate::args::{Format, Listing};
use crate::batch::{Batch, Reach};
use crate::json::Row;
use crate::terminal::{self, put};

pub(super) fn run(args: &Listing) -> io::Result<Status> {
    let mut batch = Batch::load(&args.inputs, Reach::Project)?;
    let several = batch.files.len() > 1;
    batch.read_ahead();
    batch.print(|task, out| {
        let tree = task.analysis.syntax_tree(task.file.id)?;
        let mut errors = task.analysis.diagnostics(task.file.id)?;
        errors.retain(|diagnostic| diagnostic.severity == Severity::Error);
        if args.format == Format::Json {
            Row::new(out, &task.file.name).field("tree", &tree).field("errors", &errors.len()).end();
        } else {
            if several {
                put!(out, "==> {} <==\n", terminal::inline(&task.file.name));
            }
            put!(out, "{}\n", terminal::block(tree.trim_end()));
            for error in &errors {
                put!(out, "error[{}]@{:?}: {}\n", error.code, error.range, terminal::inline(&error.message));
            }
        }
        Ok(if errors.is_empty() { Status::Clean } else { Status::Findings })
    })
}
