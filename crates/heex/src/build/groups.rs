//! Gathers long lists of pieces into groups, so that an edit rebuilds only a few short lists.

use syntax::{TextSize, span};

use super::{Placed, least};
use crate::Piece;
use crate::piece::{Content, Summary};

/// A piece has at most this many children, as an edit copies the list of them on each level above it.
const FANOUT: usize = 16;

/// Groups the lowest pieces first, as a B-tree would, until few enough remain.
pub(super) fn balance(mut pieces: Vec<Placed>) -> Vec<Placed> {
    let mut height = 0;
    while pieces.len() > FANOUT {
        let is_low = |(_, piece): &Placed| piece.summary().height <= height;
        let runs = pieces.chunk_by(|left, right| is_low(left) && is_low(right));
        let chunks = runs.flat_map(|run| run.chunks(run.len().div_ceil(run.len().div_ceil(FANOUT))));
        pieces = chunks.map(|chunk| group(chunk.to_vec())).collect();
        height += 1;
    }
    pieces
}

pub(super) fn group(mut pieces: Vec<Placed>) -> Placed {
    if pieces.len() == 1 {
        return pieces.remove(0);
    }
    let summaries = pieces.iter().map(|(_, piece)| *piece.summary());
    let mut summary = summaries
        .reduce(|left, right| Summary {
            after: right.after,
            settled: left.settled && right.settled,
            detachable: left.detachable && right.detachable,
            blank: left.blank && right.blank,
            least_margin: least(left.least_margin, right.least_margin),
            has_slots: left.has_slots || right.has_slots,
            foreign: left.foreign.or(right.foreign),
            depth: left.depth.max(right.depth),
            height: left.height.max(right.height),
            ..left
        })
        .expect("a text that is not small has pieces");
    summary.height += 1;
    let (start, len) = (pieces[0].0, pieces.iter().map(|(_, piece)| piece.len()).sum());
    (start, Piece::new(len, Content::Group(relative(pieces)), Vec::new(), Vec::new(), summary))
}

pub(super) fn relative(pieces: Vec<Placed>) -> Vec<(TextSize, Piece)> {
    let start = pieces.first().map_or(0, |(start, _)| *start);
    pieces.into_iter().map(|(at, piece)| (span(start, at).len(), piece)).collect()
}

#[cfg(test)]
mod tests {
    use super::FANOUT;
    use crate::build::{LEAF_BYTES, WHOLE_BYTES};
    use crate::{Dialect, Template};

    #[test]
    fn a_longer_template_has_more_leaves_and_then_groups_of_them() {
        for (length, pieces) in [
            (WHOLE_BYTES, 0),
            (WHOLE_BYTES + 1, 2),
            (3 * LEAF_BYTES - 1, 2),
            (3 * LEAF_BYTES, 3),
            (FANOUT * LEAF_BYTES, FANOUT),
            ((FANOUT + 1) * LEAF_BYTES, 2),
        ] {
            let text = "<br>".repeat(length / 4) + &"a".repeat(length % 4);
            let template = Template::parse(&text, Dialect::Heex);
            assert_eq!(template.piece().children().len(), pieces, "{length}");
            assert_eq!(template.root().text(), &*text);
        }
    }
}
