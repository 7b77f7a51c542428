//! Completion inside embedded languages.

use layers::Levels;

use crate::analysis::Document;
use crate::{Completion, TextSize};

/// The keys after which [`Analysis::completions`](crate::Analysis::completions) may have offers.
pub const COMPLETION_KEYS: &[char] = &['\\', '{', '<'];

pub(crate) fn completions(document: Document<'_>, caret: TextSize) -> Vec<Completion> {
    let levels = document.layer().levels_at_caret(document.text(), caret);
    let (levels, innermost) = (Levels(&levels), Levels(&levels).innermost());
    let offers = innermost.layer.tree().syntax().map(|syntax| syntax.completions(innermost.offset));
    offers
        .into_iter()
        .flatten()
        .filter_map(|offer| {
            Some(Completion::new(offer.label, offer.description, levels.edit_in_file(offer.edit)?))
        })
        .collect()
}
