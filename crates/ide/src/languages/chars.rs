//! The characters of a text at any depth, each with the place in the file that spells it.

use std::fmt;
use std::sync::Arc;

use layers::Levels;

use crate::{TextRange, TextSize};

/// Stands for an interpolation, or any other text that is unknown until run time. It is the noncharacter U+FDD0.
pub const HOLE: char = syntax::HOLE;

/// A text, and the mapping between it and the file, through every language around it.
///
/// An *index* counts bytes of the text, and an *offset* counts bytes of the file. An index past the end, or inside
/// a character, counts as the nearest boundary before it. Cloning copies nothing.
#[derive(Clone, PartialEq, Eq)]
pub struct VirtualChars {
    own: syntax::VirtualChars,
    /// The texts around it, from the file inward. Each is the source of the next.
    hosts: Arc<[syntax::VirtualChars]>,
}

/// A character of a text, and where the file spells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VirtualChar {
    /// The character, or [`HOLE`].
    pub char: char,
    /// Where it starts in the text.
    pub index: TextSize,
    /// Its whole spelling in the file, such as an escape or an interpolation.
    pub range: TextRange,
}

impl VirtualChars {
    /// `own` has its source in the innermost text of `levels`.
    pub(super) fn inside(levels: Levels<'_, '_>, own: syntax::VirtualChars) -> VirtualChars {
        let embeds = levels.0.iter().filter_map(|level| level.embed);
        let hosts = embeds.map(|(start, embed)| embed.injection.chars.clone().shifted(start)).collect();
        VirtualChars { own, hosts }
    }

    /// The innermost text of `levels`.
    pub(super) fn of_level(levels: Levels<'_, '_>) -> VirtualChars {
        let level = levels.innermost();
        match level.embed.zip(levels.host()) {
            Some(((start, embed), host)) => {
                VirtualChars::inside(host, embed.injection.chars.clone().shifted(start))
            }
            None => VirtualChars::inside(levels, syntax::VirtualChars::verbatim(level.text, 0.into())),
        }
    }

    /// The text, with its escapes decoded and a [`HOLE`] for each interpolation.
    pub fn text(&self) -> &str {
        self.own.text()
    }

    /// The characters, in order.
    pub fn iter(&self) -> impl Iterator<Item = VirtualChar> + '_ {
        self.text().char_indices().map(|(index, char)| {
            let indices = syntax::span(index, index + char.len_utf8());
            VirtualChar { char, index: indices.start(), range: self.source_range(indices) }
        })
    }

    /// The range of the file that spells these indices, with any stripped indentation between them.
    pub fn source_range(&self, indices: TextRange) -> TextRange {
        let boundary = |index: TextSize| self.text().floor_char_boundary(index.into());
        let in_host = self.own.source_range(syntax::span(boundary(indices.start()), boundary(indices.end())));
        self.hosts.iter().rev().fold(in_host, |range, host| host.source_range(range))
    }

    /// The index of the character whose spelling covers the byte at `offset`. None outside, and in stripped indentation.
    pub fn index_at(&self, offset: TextSize) -> Option<TextSize> {
        self.inward().try_fold(offset, |offset, chars| chars.index_at(offset))
    }

    /// The index of a caret at `offset`. None outside, and inside an escape or an interpolation.
    pub fn caret_at(&self, offset: TextSize) -> Option<TextSize> {
        self.inward().try_fold(offset, |offset, chars| chars.caret_at(offset))
    }

    fn inward(&self) -> impl Iterator<Item = &syntax::VirtualChars> {
        self.hosts.iter().chain([&self.own])
    }
}

impl fmt::Debug for VirtualChars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.text(), self.source_range(TextRange::up_to(u32::MAX.into())))
    }
}
