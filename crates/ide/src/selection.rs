//! What a selection grows to: the nodes around the caret, in every layer.

use layers::{Level, Levels};
use rowan::GreenNode;
use syntax::SyntaxKind::{GROUP, ITEM, WHITESPACE};

use crate::analysis::Document;
use crate::{TextRange, TextSize};

pub(crate) fn ranges(document: Document<'_>, caret: TextSize) -> Vec<TextRange> {
    let (text, layer) = (document.text(), document.layer());
    let is_word = |offset: &TextSize| {
        text[usize::from(*offset)..].starts_with(|char: char| char.is_alphanumeric() || char == '_')
    };
    let offset = document.touching(caret).find(is_word).or(document.touching(caret).next()).unwrap_or(caret);
    let levels = layer.levels_at_byte(text, offset);
    let candidates = Levels(&levels).outward().flat_map(|levels| {
        around(levels.innermost()).into_iter().map(move |range| levels.range_in_file(range))
    });
    let mut ranges: Vec<TextRange> = Vec::new();
    for range in candidates.chain([TextRange::up_to(TextSize::of(text))]) {
        if range.contains_inclusive(caret)
            && ranges.last().is_none_or(|last| range != *last && range.contains_range(*last))
        {
            ranges.push(range);
        }
    }
    ranges
}

/// From the innermost outward.
fn around(level: Level<'_>) -> Vec<TextRange> {
    if let Some(root) = level.elixir() {
        let path = root
            .path_to(level.offset)
            .into_iter()
            .rev()
            .filter(|element| !matches!(element.kind(), ITEM | GROUP | WHITESPACE));
        path.flat_map(|element| {
            element
                .literal()
                .map(|literal| literal.body() + element.range().start())
                .into_iter()
                .chain([element.range()])
        })
        .collect()
    } else {
        let tree = level.layer.tree().syntax().map(|syntax| syntax.tree());
        tree.map_or_else(Vec::new, |tree| covering_ranges(&tree.root, level.offset))
    }
}

/// The ranges of the token at `offset` and of the nodes around it, from the innermost outward.
fn covering_ranges(root: &GreenNode, offset: TextSize) -> Vec<TextRange> {
    let mut ranges = vec![TextRange::up_to(root.text_len())];
    let (mut children, mut start) = (root.children(), TextSize::default());
    while let Some(child) = children.next() {
        let range = TextRange::at(start, child.text_len());
        if !range.contains(offset) {
            start = range.end();
            continue;
        }
        ranges.push(range);
        let Some(node) = child.into_node() else { break };
        children = node.children();
    }
    ranges.reverse();
    ranges
}
