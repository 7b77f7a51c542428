//! `symbols`: every definition, or those that match a query.

use std::io::{self, Write};

use ide::Symbol;
use rustc_hash::FxHashMap;

use crate::Status;
use crate::args::{Format, Symbols};
use crate::batch::{Batch, Reach, interrupted};
use crate::json::Row;
use crate::positions::{Encoding, Positions};
use crate::terminal::{self, put};

pub(super) fn run(args: &Symbols) -> io::Result<Status> {
    if let Some(query) = &args.query {
        return search(args, query);
    }
    Batch::load(&args.listing.inputs, Reach::Project)?.print(|task, out| {
        let outline = task.analysis.outline(task.file.id)?;
        let mut positions = task.positions();
        let mut pending: Vec<_> = outline.iter().rev().collect();
        while let Some(symbol) = pending.pop() {
            write(out, args.listing.format, &task.file.name, &mut positions, symbol);
            pending.extend(symbol.children.iter().rev());
        }
        Ok(Status::Clean)
    })
}

fn search(args: &Symbols, query: &str) -> io::Result<Status> {
    let mut batch = Batch::load(&args.listing.inputs, Reach::Dependencies)?;
    batch.index()?;
    let names: FxHashMap<_, _> =
        batch.files.iter().chain(&batch.dependencies).map(|it| (it.id, &it.name)).collect();
    let analysis = batch.host.analysis();
    let mut out = Vec::new();
    for found in analysis.search_symbols(query, args.limit).map_err(interrupted)? {
        let source = analysis.source(found.file).map_err(interrupted)?;
        let mut positions = Positions::on_disk(&source, Encoding::Characters);
        write(&mut out, args.listing.format, names[&found.file], &mut positions, &found.symbol);
    }
    io::stdout().write_all(&out)?;
    Ok(batch.status)
}

fn write(out: &mut Vec<u8>, format: Format, file: &str, positions: &mut Positions<'_>, symbol: &Symbol) {
    if format == Format::Json {
        return Row::new(out, file)
            .field("name", &symbol.name)
            .field("arity", &symbol.arity)
            .field("kind", symbol.kind.name())
            .field("container", &symbol.container)
            .place(symbol.name_range, positions)
            .end();
    }
    let (line, column) = positions.for_people(symbol.name_range.start());
    out.extend(terminal::inline(file).as_bytes());
    put!(out, ":{line}:{column}: {} {}", symbol.kind.name(), terminal::inline(&symbol.name));
    if let Some(arity) = symbol.arity {
        put!(out, "/{arity}");
    }
    if let Some(container) = &symbol.container {
        out.extend(b" in ");
        out.extend(terminal::inline(container).as_bytes());
    }
    out.push(b'\n');
}
