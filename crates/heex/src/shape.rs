//! Nests linked items: says where each element and block ends, also those that are never closed.

use crate::item::{Item, Role, chain};

/// How deep elements and blocks may nest. Deeper tags stand in the tree side by side, because dropping a tree recurses
/// and must fit in a default stack.
pub const MAX_DEPTH: usize = 1000;

/// Sets `end` and `flat`. Gives the offsets of the kept pieces that would have to be taken apart.
pub(crate) fn nest(items: &mut [Item<'_>]) -> Vec<usize> {
    let limit = items.len() - 1;
    let mut shape = Shape { items, conflicts: Vec::new() };
    shape.siblings(0, limit, 0, None);
    shape.conflicts
}

struct Shape<'s, 'a> {
    items: &'s mut [Item<'a>],
    conflicts: Vec<usize>,
}

impl Shape<'_, '_> {
    /// Nests the items from `at` to `limit`, or to one that starts a line at or left of `margin`.
    fn siblings(&mut self, mut at: usize, limit: usize, depth: usize, margin: Option<u32>) -> usize {
        let ends = |indent: Option<u32>| indent.is_some() && indent <= margin;
        while at < limit && !ends(self.items[at].margin()) {
            let item = &self.items[at];
            if let Role::Kept(piece) = item.role {
                let summary = piece.summary();
                if ends(summary.least_margin) || depth + summary.depth > MAX_DEPTH {
                    self.conflicts.push(item.range.start);
                }
            }
            // An EEx tag that has lost its end counts as a head only if a block follows.
            let is_alone = item.broken && item.next.is_none() && item.eex_class().is_some();
            at = match (item.opens() || item.continues()) && !is_alone {
                true if depth == MAX_DEPTH => self.flatten(at),
                true => syntax::with_stack(|| self.node(at, limit, depth + 1, margin)),
                false => at + 1,
            };
        }
        at
    }

    fn node(&mut self, first: usize, limit: usize, depth: usize, margin: Option<u32>) -> usize {
        let mut last = first;
        while let Some(next) = self.items[last].next {
            self.siblings(last + 1, next, depth, None);
            last = next;
        }
        let end = match self.items[last].closes() {
            true => last + 1,
            false => self.siblings(last + 1, limit, depth, margin.max(Some(self.items[first].before.indent))),
        };
        self.items[first].end = end;
        end
    }

    fn flatten(&mut self, first: usize) -> usize {
        let end = chain(self.items, first).last().unwrap_or(first) + 1;
        for item in &mut self.items[first..end] {
            (item.flat, item.unsettled) = (true, true);
            if matches!(item.role, Role::Kept(_)) {
                self.conflicts.push(item.range.start);
            }
        }
        end
    }
}
