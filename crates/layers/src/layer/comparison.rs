//! Finds how much of the start and of the end of a text two versions of its layer agree on.
//!
//! An edit leaves most parts, embeds and nodes shared, and those are passed over by their address. Where two things are
//! not shared, they may be taken to differ although they do not.

use rowan::GreenNodeData;
use syntax::{Change, SyntaxKind, TextRange, TextSize, difference};

use super::{Embed, Layer, Tree};

/// How many bytes at each end have the same text and the same analysis, in every language. They do not overlap.
///
/// On the line where they stop, a token that runs on into the change may have another meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SharedEnds {
    pub start: TextSize,
    pub end: TextSize,
}

impl SharedEnds {
    pub fn of(old: &Layer, new: &Layer) -> SharedEnds {
        let start = shared(Side::Start, old, new);
        SharedEnds { start, end: shared(Side::End, old, new).min(old.len.min(new.len) - start) }
    }
}

/// The end of a text that distances count from.
#[derive(Clone, Copy)]
enum Side {
    Start,
    End,
}

impl Side {
    /// How far `range` is from this end of a text that is `len` long.
    fn distance(self, range: TextRange, len: TextSize) -> TextSize {
        match self {
            Side::Start => range.start(),
            Side::End => len - range.end(),
        }
    }
}

fn shared(side: Side, old: &Layer, new: &Layer) -> TextSize {
    let mut limit = old.len.min(new.len);
    if let (Tree::Elixir(old), Tree::Elixir(new)) = (&old.tree, &new.tree) {
        limit = shared_code(side, old.green(), new.green());
    }
    let (mut old, mut new) = (Walk::new(side, old), Walk::new(side, new));
    let limit = shared_parts(&mut old, &mut new, limit);
    shared_embeds(old, new, limit)
}

/// Goes through the parts of a layer from one side, and collects the embeds of those that are not shared.
struct Walk<'a> {
    side: Side,
    len: TextSize,
    /// With their offsets, the nearest last.
    pending: Vec<(TextSize, &'a Layer)>,
    embeds: Vec<(TextSize, &'a Embed)>,
}

impl<'a> Walk<'a> {
    fn new(side: Side, layer: &'a Layer) -> Walk<'a> {
        Walk { side, len: layer.len, pending: vec![(0.into(), layer)], embeds: Vec::new() }
    }

    /// The next part, with its distance.
    fn peek(&self) -> Option<(TextSize, &'a Layer)> {
        let (offset, part) = *self.pending.last()?;
        Some((self.side.distance(part.range() + offset, self.len), part))
    }

    /// Takes the embeds of the next part, and puts its own parts in its place.
    fn open(&mut self) {
        let Some((offset, layer)) = self.pending.pop() else { return };
        self.embeds.extend(layer.embeds.iter().map(|(start, embed)| (offset + start, &**embed)));
        let parts = layer.parts.iter().map(|(start, part)| (offset + start, &**part));
        match self.side {
            Side::Start => self.pending.extend(parts.rev()),
            Side::End => self.pending.extend(parts),
        }
    }

    /// The distance of a range of an embed's text.
    fn distance_of(&self, (start, embed): (TextSize, &Embed), indices: TextRange) -> TextSize {
        self.side.distance(embed.injection.chars.source_range(indices) + start, self.len)
    }

    /// The embeds that were collected, each with its distance, the nearest first.
    fn embeds_in_order(&self) -> Vec<(TextSize, (TextSize, &'a Embed))> {
        let with_distance = |(start, embed): &(TextSize, &'a Embed)| {
            (self.side.distance(embed.extent + *start, self.len), (*start, *embed))
        };
        let mut embeds: Vec<_> = self.embeds.iter().map(with_distance).collect();
        embeds.sort_by_key(|(distance, _)| *distance);
        embeds
    }
}

/// Moves both walks on to the first parts that differ, or to `limit`. Gives the distance of the difference.
fn shared_parts(old: &mut Walk<'_>, new: &mut Walk<'_>, limit: TextSize) -> TextSize {
    loop {
        let ((old_distance, old_part), (new_distance, new_part)) = match (old.peek(), new.peek()) {
            (Some(old), Some(new)) => (old, new),
            (Some((distance, _)), None) | (None, Some((distance, _))) => return limit.min(distance),
            (None, None) => return limit,
        };
        let distance = old_distance.min(new_distance);
        if distance >= limit {
            return limit;
        } else if old_distance == new_distance && std::ptr::eq(old_part, new_part) {
            old.pending.pop();
            new.pending.pop();
        } else if !old_part.parts.is_empty() && (old_part.len >= new_part.len || new_part.parts.is_empty()) {
            old.open();
        } else if !new_part.parts.is_empty() {
            new.open();
        } else if old_distance != new_distance {
            return distance;
        } else {
            old.open();
            new.open();
            let len = shared_leaf(old.side, old_part, new_part);
            if len < old_part.len.max(new_part.len) {
                return limit.min(distance + len);
            }
        }
    }
}

/// Of two layers without parts, leaving their embeds aside.
fn shared_leaf(side: Side, old: &Layer, new: &Layer) -> TextSize {
    match (&old.tree, &new.tree) {
        // The trees of the items have been compared as one.
        (Tree::Elixir(_), Tree::Elixir(_)) => old.len.min(new.len),
        (Tree::Piece(old), Tree::Piece(new)) => {
            old.changed_range(new).map_or(0.into(), |(range, len)| shared_around(side, range, len, old.len()))
        }
        _ => 0.into(),
    }
}

/// What is left at one side of a text of `old_len`, in which `deleted` is replaced.
fn shared_around(side: Side, deleted: TextRange, inserted: TextSize, old_len: TextSize) -> TextSize {
    if deleted.is_empty() && inserted == 0.into() { old_len } else { side.distance(deleted, old_len) }
}

/// Of two trees of Elixir. What a token means depends on the code around it, up to the row that it is in.
fn shared_code(side: Side, old: &GreenNodeData, new: &GreenNodeData) -> TextSize {
    let path = Change::path(old, new);
    let innermost = path.iter().rfind(|change| change.is_among_rows() || change.new.kind().is_literal());
    let Some(change) = innermost else { return 0.into() };
    let (deleted, inserted) = match change.only_child() {
        Some((old, new)) if old.kind() == SyntaxKind::TEXT => {
            let (deleted, inserted) = difference(old.text(), new.text());
            (deleted + old.range().start(), inserted)
        }
        _ => (change.removed.range(), change.added.range().len()),
    };
    shared_around(side, deleted, inserted, old.text_len())
}

/// The distance of the first difference between the embeds that the walks have collected, or `limit`.
fn shared_embeds(old: Walk<'_>, new: Walk<'_>, mut limit: TextSize) -> TextSize {
    let (mut old_embeds, mut new_embeds) =
        (old.embeds_in_order().into_iter(), new.embeds_in_order().into_iter());
    loop {
        let ((old_distance, old_embed), (new_distance, new_embed)) =
            match (old_embeds.next(), new_embeds.next()) {
                (Some(old), Some(new)) => (old, new),
                (Some((distance, _)), None) | (None, Some((distance, _))) => return limit.min(distance),
                (None, None) => return limit,
            };
        let distance = old_distance.min(new_distance);
        if distance >= limit
            || old_distance != new_distance
            || old_embed.1.language() != new_embed.1.language()
        {
            return limit.min(distance);
        } else if std::ptr::eq(old_embed.1, new_embed.1) {
            continue;
        }
        let len = syntax::with_stack(|| shared(old.side, &old_embed.1.layer, &new_embed.1.layer));
        for (walk, embed) in [(&old, old_embed), (&new, new_embed)] {
            let whole = embed.1.layer.len;
            let rest = match walk.side {
                Side::Start => TextRange::new(len, whole),
                Side::End => TextRange::up_to(whole - len),
            };
            if !rest.is_empty() {
                limit = limit.min(walk.distance_of(embed, rest));
            }
        }
    }
}
