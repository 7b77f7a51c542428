//! `references`: the places that name a module or a function.

use std::io::{self, Write};

use ide::SearchControl;
use rustc_hash::FxHashMap;

use crate::Status;
use crate::args::{Format, References};
use crate::batch::{Batch, Reach, interrupted};
use crate::json::Row;
use crate::positions::{Encoding, Positions};
use crate::terminal::{self, put};

/// A longer line is cut, as a minified template may have thousands of references on one.
const MAX_LINE_BYTES: usize = 200;

pub(super) fn run(args: &References) -> io::Result<Status> {
    let mut batch = Batch::load(&args.listing.inputs, Reach::Dependencies)?;
    batch.index()?;
    let (analysis, control) = (batch.host.analysis(), SearchControl::default().with_threads(batch.threads));
    let Some(mut found) = analysis.references_to(&args.name, &control).map_err(interrupted)? else {
        let name = &args.name;
        let hint = "write a module's full name, or a function as `Shop.Cart.total/1`";
        terminal::report("error", &format!("the project and its dependencies define no `{name}`; {hint}"));
        return Ok(Status::Trouble);
    };
    found.retain(|it| !(it.is_declaration && args.no_declarations));

    let names: FxHashMap<_, _> =
        batch.files.iter().chain(&batch.dependencies).map(|it| (it.id, &it.name)).collect();
    for of_file in found.chunk_by(|one, next| one.file == next.file) {
        let (name, mut out) = (names[&of_file[0].file], Vec::new());
        let source = analysis.source_in_passing(of_file[0].file).map_err(interrupted)?;
        let mut positions = Positions::on_disk(&source, Encoding::Characters);
        // In a very large project the file is read again here, and may have changed meanwhile.
        for reference in of_file.iter().filter(|it| usize::from(it.range.end()) <= source.text().len()) {
            if args.listing.format == Format::Json {
                let row = Row::new(&mut out, name).field("declaration", &reference.is_declaration);
                row.place(reference.range, &mut positions).end();
            } else {
                let (line, column) = positions.for_people(reference.range.start());
                let text = source.text()[positions.line(reference.range.start()).1].trim();
                let shown = terminal::inline(&text[..text.floor_char_boundary(MAX_LINE_BYTES)]);
                put!(&mut out, "{}:{line}:{column}: {shown}\n", terminal::inline(name));
            }
        }
        io::stdout().write_all(&out)?;
    }
    Ok(batch.status)
}
