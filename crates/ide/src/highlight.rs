//! Colours a range of a file: each layer colours its own text, and paints over its host.

mod elixir;
mod versions;

use layers::{Embed, Layer, Tree};

pub use versions::HighlightVersion;

use crate::{Highlight, HighlightKind, TextRange, TextSize};

/// A colour, or with none, text that must not keep the colour of the string around it.
type Paint = (TextRange, Option<HighlightKind>);

pub(crate) fn highlight(layer: &Layer, range: TextRange) -> Vec<Highlight> {
    let clip = |(painted, kind): Paint| {
        Some(Highlight::new(painted.intersect(range).filter(|part| !part.is_empty())?, kind?))
    };
    paint(layer, range).into_iter().filter_map(clip).collect()
}

/// At least what touches `range`, in order and not overlapping.
fn paint(layer: &Layer, range: TextRange) -> Vec<Paint> {
    let mut own = Vec::with_capacity(usize::from(range.len().min(layer.range().len())) / 8);
    match layer.tree() {
        Tree::Elixir(item) => elixir::highlight(item.green(), range, &mut own),
        tree => tree.syntax().into_iter().for_each(|syntax| syntax.highlight(range, &mut own)),
    }
    let own = own.into_iter().map(|span| (span.range, Some(span.kind)));
    let mut inner = Vec::new();
    for (start, embed) in layer.embeds(range) {
        paint_embed(embed, start, range, &mut inner);
    }
    if inner.is_empty() {
        return own.collect();
    }
    inner.sort_by_key(|(range, _)| range.start());
    overlay(own, &inner)
}

fn paint_embed(embed: &Embed, start: TextSize, range: TextRange, out: &mut Vec<Paint>) {
    let chars = &embed.injection.chars;
    let index =
        |offset: TextSize| usize::from(chars.index_from(offset.checked_sub(start).unwrap_or_default()));
    let wanted = syntax::span(index(range.start()), embed.text().ceil_char_boundary(index(range.end()) + 1));
    let mut push =
        |indices: TextRange, kind| chars.source_pieces(indices, |piece| out.push((piece + start, kind)));
    let is_code = embed.language().is_code();
    let mut done = wanted.start();
    for (painted, kind) in paint(&embed.layer, wanted) {
        let Some(painted) = painted.intersect(wanted) else { continue };
        if is_code && done < painted.start() {
            push(TextRange::new(done, painted.start()), None);
        }
        push(painted, kind);
        done = painted.end();
    }
    if is_code && done < wanted.end() {
        push(TextRange::new(done, wanted.end()), None);
    }
}

/// `top`, and of `base` whatever shows between.
fn overlay(base: impl ExactSizeIterator<Item = Paint>, top: &[Paint]) -> Vec<Paint> {
    let mut out = Vec::with_capacity(base.len() + top.len());
    let mut done = TextSize::default();
    let mut push = |start: TextSize, end: TextSize, kind| {
        if end > start.max(done) {
            out.push((TextRange::new(start.max(done), end), kind));
            done = end;
        }
    };
    let mut top = top.iter().peekable();
    for (under, kind) in base {
        while let Some((over, over_kind)) = top.next_if(|(over, _)| over.start() < under.end()) {
            push(under.start(), over.start(), kind);
            push(over.start(), over.end(), *over_kind);
        }
        push(under.start(), under.end(), kind);
    }
    top.for_each(|(over, kind)| push(over.start(), over.end(), *kind));
    out
}
