//! The comments that have not been printed yet.
//!
//! Comments are not attached to nodes. Each sequence takes those on its lines, and puts them above its elements. It
//! leaves those up to its opening line to a sequence further out.

use std::ops::Range;

use crate::doc::{Doc, Docs};
use crate::elixir::lower::Comment;
use crate::elixir::spelling;
use crate::elixir::tree::{Line, Node};

/// The lines between which a sequence takes comments. Neither of them is included.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub(super) after: u32,
    /// Up to here it takes the comments that follow its last element.
    pub(super) before: u32,
}

impl Bounds {
    pub(super) const ALL: Bounds = Bounds { after: 0, before: u32::MAX };
    pub(super) const NONE: Bounds = Bounds { after: u32::MAX, before: 0 };

    /// Without an opening line a sequence takes no comments, and without a closing one none after its last element.
    #[inline]
    pub(super) fn new(opening: Option<Line>, closing: Option<Line>) -> Bounds {
        Bounds { after: opening.map_or(u32::MAX, Line::get), before: closing.map_or(0, Line::get) }
    }

    #[inline]
    pub(super) fn of(node: &Node) -> Bounds {
        Bounds::new(node.line, node.closing_line)
    }

    pub(super) fn without_closing(self) -> Bounds {
        Bounds { before: 0, ..self }
    }
}

/// Comments on lines that follow each other, or one comment that follows code.
#[derive(Clone, Debug)]
pub(super) struct Paragraph {
    pub(super) line: u32,
    pub(super) line_ends_before: u32,
    pub(super) line_ends_after: u32,
    comments: Range<usize>,
}

/// What [`Comments::hide_through`] has hidden.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hidden {
    first_visible: usize,
}

pub(super) struct Comments<'a> {
    comments: &'a [Comment<'a>],
    paragraphs: Vec<Paragraph>,
    /// For each paragraph: itself until it is taken, and then a later one with no untaken one between the two.
    skips: Vec<usize>,
    /// The first paragraph that is neither hidden nor taken, or their number.
    first_visible: usize,
}

impl<'a> Comments<'a> {
    pub(super) fn new(comments: &'a [Comment<'a>]) -> Comments<'a> {
        let stay_together = |above: &Comment<'_>, below: &Comment<'_>| {
            above.line + 1 == below.line && above.line_ends_before > 0 && below.line_ends_before > 0
        };
        let mut paragraphs = Vec::new();
        let mut start = 0;
        for run in comments.chunk_by(stay_together) {
            let (first, last) = (run[0], run[run.len() - 1]);
            paragraphs.push(Paragraph {
                line: first.line,
                line_ends_before: if first.line_ends_before == 0 { 2 } else { first.line_ends_before },
                line_ends_after: last.line_ends_after,
                comments: start..start + run.len(),
            });
            start += run.len();
        }
        Comments { comments, skips: (0..paragraphs.len()).collect(), paragraphs, first_visible: 0 }
    }

    /// The first paragraph from `index` on that has not been taken.
    #[inline]
    fn untaken_from(&mut self, mut index: usize) -> usize {
        while let Some(&later) = self.skips.get(index).filter(|later| **later != index) {
            // Shortening the path keeps all searches together nearly linear.
            self.skips[index] = self.skips.get(later).copied().unwrap_or(later);
            index = later;
        }
        index
    }

    /// The first visible paragraph below `line`.
    #[inline]
    fn first_below(&mut self, line: u32) -> usize {
        if self.next_line().is_none_or(|next| next > line) {
            return self.first_visible;
        }
        self.untaken_from(self.paragraphs.partition_point(|paragraph| paragraph.line <= line))
    }

    /// The line of the first visible paragraph.
    #[inline]
    pub(super) fn next_line(&self) -> Option<u32> {
        self.paragraphs.get(self.first_visible).map(|paragraph| paragraph.line)
    }

    pub(super) fn any_within(&mut self, bounds: Bounds) -> bool {
        let first = self.first_below(bounds.after);
        self.paragraphs.get(first).is_some_and(|paragraph| paragraph.line < bounds.before)
    }

    /// Hides the paragraphs up to and with `line`, until [`Comments::reveal`].
    #[inline]
    pub(super) fn hide_through(&mut self, line: u32) -> Hidden {
        let hidden = Hidden { first_visible: self.first_visible };
        self.first_visible = self.first_below(line);
        hidden
    }

    #[inline]
    pub(super) fn reveal(&mut self, hidden: Hidden) {
        if hidden.first_visible != self.first_visible {
            self.first_visible = self.untaken_from(hidden.first_visible);
        }
    }

    /// Takes the first visible paragraph if its line is a `wanted` one.
    #[inline]
    pub(super) fn take_if(&mut self, wanted: impl Fn(u32) -> bool) -> Option<Paragraph> {
        let index = self.first_visible;
        let paragraph = self.paragraphs.get(index).filter(|paragraph| wanted(paragraph.line))?.clone();
        self.skips[index] = index + 1;
        self.first_visible = self.untaken_from(index + 1);
        Some(paragraph)
    }

    pub(super) fn doc(&self, paragraph: &Paragraph, docs: &mut Docs) -> Doc {
        let mut lines = None;
        for comment in &self.comments[paragraph.comments.clone()] {
            let line = docs.bytes(&spelling::comment(comment.text));
            lines = Some(lines.map_or(line, |above| docs.concat_all([above, Doc::LINE, line])));
        }
        lines.unwrap_or(Doc::EMPTY)
    }
}
