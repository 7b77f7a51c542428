//! References and implementations. Their positions are those of the texts as they are when the search ends.

use ide::{Cancellable, FileId, TextRange};
use lsp_types::{Position, Range, ReferenceContext};
use serde::Deserialize;

use super::context::{AtPosition, Context, Location, Snapshot};

#[derive(Deserialize)]
pub(super) struct Referring {
    position: Position,
    context: Option<ReferenceContext>,
}

pub(super) fn references(context: &Context<'_>, params: Referring) -> Cancellable<Vec<Location>> {
    let Some(caret) = context.caret(params.position) else { return Ok(Vec::new()) };
    let mut found = context.analysis.references(context.file, caret, &context.snapshot.search.control)?;
    if params.context.is_some_and(|it| !it.include_declaration) {
        found.retain(|it| !it.is_declaration);
    }
    locations(context.snapshot, &Vec::from_iter(found.iter().map(|it| (it.file, it.range))))
}

pub(super) fn implementations(context: &Context<'_>, at: AtPosition) -> Cancellable<Vec<Location>> {
    let Some(caret) = context.caret(at.position) else { return Ok(Vec::new()) };
    let found = context.analysis.implementations(context.file, caret, &context.snapshot.search.control)?;
    locations(context.snapshot, &Vec::from_iter(found.iter().map(|it| (it.file, it.range))))
}

/// The places of one file should stand together, as each file is read for them and then let go.
pub(super) fn locations(snapshot: &Snapshot, places: &[(FileId, TextRange)]) -> Cancellable<Vec<Location>> {
    let mut locations = Vec::with_capacity(places.len());
    for of_file in places.chunk_by(|one, next| one.0 == next.0) {
        let (file, uri) = (of_file[0].0, snapshot.uri(of_file[0].0)?);
        let ranges = ranges(snapshot, file, of_file.iter().map(|(_, range)| *range))?;
        locations.extend(ranges.into_iter().map(|range| Location { uri: uri.clone(), range }));
    }
    Ok(locations)
}

/// A closed file is read again here. A range that it has lost meanwhile is left out.
pub(super) fn ranges(
    snapshot: &Snapshot,
    file: FileId,
    ranges: impl IntoIterator<Item = TextRange>,
) -> Cancellable<Vec<Range>> {
    let source = snapshot.analysis.source_in_passing(file)?;
    let mut positions = snapshot.positions(file, &source);
    let present = ranges.into_iter().filter(|range| usize::from(range.end()) <= source.text().len());
    Ok(present.map(|range| positions.range(range)).collect())
}
