//! The pieces of a template that may outlive an edit, at their places in the new text.

use syntax::{TextRange, TextSize};

use crate::Piece;
use crate::item::State;

/// A piece this near an edit is not kept. It is more bytes than the lexer looks past either end of a settled item.
const MARGIN: usize = 16;

/// The pieces that lie ahead of the lexer, the nearest last.
#[derive(Clone, Default)]
pub(crate) struct Kept<'a>(Vec<(usize, &'a Piece)>);

impl<'a> Kept<'a> {
    pub(crate) fn around(root: &'a Piece, deleted: TextRange, inserted_len: TextSize) -> Kept<'a> {
        let (edit_start, edit_end) = (usize::from(deleted.start()), usize::from(deleted.end()));
        let mut kept = Kept(vec![(0, root)]);
        kept.split(|start, piece| {
            start < edit_end + MARGIN && edit_start < start + usize::from(piece.len()) + MARGIN
        });
        for (start, _) in kept.0.iter_mut().filter(|(start, _)| *start > edit_end) {
            *start = *start - usize::from(deleted.len()) + usize::from(inserted_len);
        }
        kept
    }

    /// Puts their children in the place of the pieces that are unwanted, or cannot stand alone.
    pub(crate) fn split(&mut self, mut unwanted: impl FnMut(usize, &'a Piece) -> bool) {
        let mut whole = Vec::new();
        while let Some((start, piece)) = self.0.pop() {
            if stands_alone(piece) && !unwanted(start, piece) {
                whole.push((start, piece));
            } else {
                self.push_children(start, piece);
            }
        }
        whole.reverse();
        self.0 = whole;
    }

    /// Takes apart, by one level, the pieces that hold these offsets, which are in order.
    pub(crate) fn split_at(&mut self, offsets: &[usize]) {
        let holds_one = |&(start, piece): &(usize, &Piece)| {
            let next = offsets.get(offsets.partition_point(|&offset| offset < start));
            next.is_some_and(|&offset| offset < start + usize::from(piece.len()))
        };
        let mut unwanted: Vec<(usize, &Piece)> = self.0.iter().copied().filter(holds_one).collect();
        self.split(|_, piece| unwanted.pop_if(|(_, next)| *next == piece).is_some());
    }

    /// The largest piece that starts at `at`, and was read from the same state.
    pub(crate) fn take(&mut self, at: usize, state: State) -> Option<&'a Piece> {
        while let Some((start, piece)) = self.0.pop_if(|(start, _)| *start <= at) {
            if start == at && stands_alone(piece) && piece.summary().before == state {
                return Some(piece);
            }
            if start + usize::from(piece.len()) > at {
                self.push_children(start, piece);
            }
        }
        None
    }

    /// In order, the pieces that start at `from` or later.
    pub(crate) fn ahead(&self, from: usize) -> impl Iterator<Item = (usize, &'a Piece)> {
        self.0.iter().rev().copied().skip_while(move |(start, _)| *start < from)
    }

    fn push_children(&mut self, start: usize, piece: &'a Piece) {
        self.0.extend(piece.children().iter().rev().map(|(at, child)| (start + usize::from(*at), child)));
    }
}

fn stands_alone(piece: &Piece) -> bool {
    piece.summary().settled && piece.summary().detachable
}
