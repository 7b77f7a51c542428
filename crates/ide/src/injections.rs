//! Lists the parts of a file that are written in another language.

use layers::Level;

use crate::analysis::Document;
use crate::{FileKind, TextRange};

/// A part of a file that is written in another language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InjectedRange {
    /// Between its delimiters. A block that spans template tags has one range per tag.
    pub range: TextRange,
    /// From the file's own language inward, such as `["elixir", "heex", "elixir"]`.
    pub languages: Vec<&'static str>,
}

/// The name that users know the language of a level by.
pub(crate) fn language_name(document: Document<'_>, level: Level<'_>) -> &'static str {
    match (level.embed, document.file.kind(document.db)) {
        (Some((_, embed)), _) => embed.language().name(),
        (None, FileKind::Elixir) => "elixir",
        (None, FileKind::Heex) => "heex",
        (None, _) => "eex",
    }
}

pub(crate) fn injections(document: Document<'_>) -> Vec<InjectedRange> {
    let mut found = Vec::new();
    document.layer().walk(document.text(), &mut |levels| {
        let Some(((start, embed), host)) = levels.innermost().embed.zip(levels.host()) else { return };
        let languages: Vec<_> = levels.0.iter().map(|level| language_name(document, *level)).collect();
        let ranges = embed.injection.ranges.iter().map(|range| host.range_in_file(*range + start));
        found.extend(ranges.map(|range| InjectedRange { range, languages: languages.clone() }));
    });
    found.sort_by_key(|injected| (injected.range.start(), injected.languages.len()));
    found
}
