//! From the caret to the places that belong with it.

use ide::Cancellable;
use lsp_types::{DocumentHighlight, LinkedEditingRanges, Position};

use super::context::{AtPosition, Context, Location};
use crate::server::output::Failure;

/// What a tag's name may become while its partner follows. An editor's own idea of a word has no dots or colons.
/// The name is empty for a moment when it is deleted and typed anew.
const TAG_NAME: &str = r#"[^\s<>/="'{}]*"#;

pub(super) fn highlights(context: &Context<'_>, at: AtPosition) -> Cancellable<Vec<DocumentHighlight>> {
    let ranges = context.analysis.related_ranges(context.file, context.offset(at.position))?;
    let mut positions = context.positions();
    Ok(ranges
        .into_iter()
        .map(|range| DocumentHighlight { range: positions.range(range), kind: None })
        .collect())
}

pub(super) fn matching_brace(context: &Context<'_>, at: AtPosition) -> Cancellable<Option<Position>> {
    let partner = context.analysis.matching_brace(context.file, context.offset(at.position))?;
    Ok(partner.map(|offset| context.positions().position(offset)))
}

pub(super) fn linked_ranges(
    context: &Context<'_>,
    at: AtPosition,
) -> Cancellable<Option<LinkedEditingRanges>> {
    let ranges = context.analysis.linked_ranges(context.file, context.offset(at.position))?;
    let mut positions = context.positions();
    Ok((!ranges.is_empty()).then(|| LinkedEditingRanges {
        ranges: ranges.into_iter().map(|range| positions.range(range)).collect(),
        word_pattern: Some(TAG_NAME.to_owned()),
    }))
}

pub(super) fn definition(context: &Context<'_>, at: AtPosition) -> Result<Vec<Location>, Failure> {
    let Some(caret) = context.caret(at.position) else {
        return Ok(Vec::new());
    };
    let (targets, mut locations) = (context.analysis.definition(context.file, caret)?, Vec::new());
    if targets.is_empty() && context.snapshot.is_indexing {
        return Err(Failure::for_want_of_index());
    }
    for target in targets {
        locations.extend(match context.drift.filter(|_| target.file == context.file) {
            Some(drift) => {
                let uri = context.snapshot.uri(target.file)?;
                drift
                    .back(target.range)
                    .map(|range| Location { uri, range: context.positions().range(range) })
            }
            None => context.snapshot.location(target.file, target.range)?,
        });
    }
    Ok(locations)
}
