//! Keeps one salsa input per item of an open file, in step with its parse.
//!
//! An item at rest has a durability that typing does not disturb, so salsa passes over a whole group of
//! them at once. Only the items on the paths of recent edits are `LOW`.

use rowan::GreenNode;
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::{Durability, Setter};
use syntax::{Change, Item, QuoteFrame, TextRange, TextSize};

use crate::db::Database;
use crate::inputs::{File, OpenItem, ScopeId};

/// An item stays `LOW` for at least this many edits, so that typing with as many carets wakes no item twice. Each `LOW`
/// item makes salsa look at its neighbours at every keystroke.
const RECENT_EDITS: u64 = 32;

/// A statement gets a new baseline, which costs one whole analysis, once it differs from the last in about ten rows.
/// Each keystroke checks all the rows that differ, so without a bound it would get slower as typing goes on.
const MAX_CHANGED_CHILDREN: usize = 24;

/// What an edit did to the items of a file.
pub enum Edited {
    Nothing,
    /// Only the inside of one statement changed.
    Statement {
        old: Item,
        new: Item,
    },
    /// Items may have come, gone or moved.
    Structure,
}

/// The host's view of an item's input, and of those below it.
pub(super) struct Mirror {
    input: OpenItem,
    item: Item,
    children: Vec<Mirror>,
}

impl Mirror {
    pub(super) fn input(&self) -> OpenItem {
        self.input
    }

    /// Tells this item, which starts at `offset`, and those below it what is in scope at their starts.
    pub(super) fn place(
        &self,
        db: &mut Database,
        file: File,
        offset: TextSize,
        scope_at: &dyn Fn(TextSize) -> ScopeId,
    ) {
        self.set_place(db, (file, scope_at(offset)), None);
        for (child, (start, _)) in self.children.iter().zip(self.item.children()) {
            child.place(db, file, offset + start, scope_at);
        }
        if let Some(frame) = self.item.quote_frame() {
            self.place_quoted(db, &frame);
        }
    }

    /// Tells the items below this one that they stand in the quote of a function, and have its scope.
    fn place_quoted(&self, db: &mut Database, frame: &QuoteFrame) {
        for child in &self.children {
            child.set_place(db, self.input.place(db), Some(frame));
            child.place_quoted(db, frame);
        }
    }

    fn set_place(&self, db: &mut Database, place: (File, ScopeId), frame: Option<&QuoteFrame>) {
        if self.input.place(db) != place {
            self.input.set_place(db).to(place);
        }
        if self.input.quote_frame(db).as_ref() != frame {
            self.input.set_quote_frame(db).to(frame.cloned());
        }
    }

    /// Whether the input's memos hold for `item`, which may have been read again from the same text.
    fn matches(&self, item: &Item) -> bool {
        self.item.is_same(item)
            || item.children().is_empty()
                && self.item.green() == item.green()
                && self.item.own_errors() == item.own_errors()
    }
}

#[derive(Default)]
pub(super) struct ItemInputs {
    /// salsa never frees an input, so those of items that are gone are reused.
    spare: Vec<OpenItem>,
    /// Those that became spare since the owner last asked.
    released: Vec<OpenItem>,
    /// Those that are `LOW`, each with the number of the last edit that changed it.
    hot: FxHashMap<OpenItem, u64>,
    edit_count: u64,
}

/// Mirrors that have lost their place, by the address of their item's node.
type Loose = FxHashMap<usize, Mirror>;

fn address(item: &Item) -> usize {
    std::ptr::from_ref(item.green()).addr()
}

/// Hands the mirrors of statements that are gone to the statements that were read anew from the same text.
fn adopt_equals(parent: &Item, loose: &mut Loose) {
    let (mut pending, mut fresh, mut kept) = (vec![parent], Vec::new(), FxHashSet::default());
    while let Some(item) = pending.pop() {
        pending.extend(item.inner_items().iter().map(|(_, child)| child));
        if loose.contains_key(&address(item)) {
            kept.insert(address(item));
        } else if item.inner_items().is_empty() {
            fresh.push(item);
        }
    }
    let gone = loose.iter().filter(|(at, _)| !kept.contains(at));
    let mut by_node: FxHashMap<GreenNode, usize> = gone
        .filter(|(_, old)| old.item.inner_items().is_empty())
        .map(|(at, old)| (old.item.green().to_owned(), *at))
        .collect();
    for item in fresh {
        let equal = by_node.remove(&item.green().to_owned()).filter(|at| loose[at].matches(item));
        if let Some(old) = equal.and_then(|at| loose.remove(&at)) {
            loose.insert(address(item), Mirror { item: item.clone(), ..old });
        }
    }
}

/// Makes `old` the baseline of a long statement, unless the present one is near enough to `new`.
fn update_baseline(db: &mut Database, input: OpenItem, old: &Item, new: &Item) {
    if !new.is_long_statement() || new.is_broken() || old.is_broken() {
        return;
    }
    let is_near = |earlier: &Item| {
        let change = Change::path_to_rows(earlier, new).and_then(|mut path| path.pop());
        change.is_some_and(|change| change.removed.len().max(change.added.len()) <= MAX_CHANGED_CHILDREN)
    };
    if !input.baseline(db).as_ref().is_some_and(is_near) && is_near(old) {
        input.set_baseline(db).with_durability(Durability::LOW).to(Some(old.clone()));
    }
}

fn clear_baseline(db: &mut Database, input: OpenItem) {
    if input.baseline(db).is_some() {
        input.set_baseline(db).with_durability(Durability::MEDIUM).to(None);
    }
}

impl ItemInputs {
    pub(super) fn create(&mut self, db: &mut Database, file: File, root: &Item) -> Mirror {
        self.mirror(db, file, root, &mut Loose::default())
    }

    /// Brings `mirror` up to `root`.
    pub(super) fn update(
        &mut self,
        db: &mut Database,
        file: File,
        mirror: &mut Mirror,
        root: &Item,
        deleted: TextRange,
    ) -> Edited {
        self.edit_count += 1;
        let hot_before = self.hot.len();
        let edited = self.sync(db, file, mirror, root, Some(deleted));
        // Waking an item makes salsa look at all the others once, so this keystroke is a slow one anyway.
        if self.hot.len() > hot_before {
            self.put_earlier_items_to_rest(db);
        }
        edited
    }

    /// Each of them is computed once more.
    fn put_earlier_items_to_rest(&mut self, db: &mut Database) {
        let is_earlier = |last_edit: u64| self.edit_count - last_edit >= RECENT_EDITS;
        for (input, _) in self.hot.extract_if(|_, last_edit| is_earlier(*last_edit)) {
            let syntax = input.syntax(db).clone();
            input.set_syntax(db).with_durability(Durability::MEDIUM).to(syntax);
            clear_baseline(db, input);
        }
    }

    /// `deleted` is relative to the item, and none if the edit began before it.
    fn sync(
        &mut self,
        db: &mut Database,
        file: File,
        mirror: &mut Mirror,
        item: &Item,
        deleted: Option<TextRange>,
    ) -> Edited {
        let old = std::mem::replace(&mut mirror.item, item.clone());
        mirror.input.set_syntax(db).with_durability(Durability::LOW).to(Some(item.clone()));
        self.hot.insert(mirror.input, self.edit_count);
        let is_inside = deleted.is_some_and(|deleted| deleted.end() <= old.text_len());
        let is_one_statement = is_inside && old.children().is_empty() && item.children().is_empty();
        if old.inner_items().is_empty() && item.inner_items().is_empty() && is_one_statement {
            update_baseline(db, mirror.input, &old, item);
            return Edited::Statement { old, new: item.clone() };
        }
        let edited = self.sync_inner_items(db, file, mirror, &old, deleted);
        if !is_one_statement {
            return edited;
        }
        // To the rest of the file, a function that ends with a quote is one statement.
        let has_same_items = matches!(edited, Edited::Statement { .. });
        if let Some(frame) = item.quote_frame()
            && (!has_same_items || old.quote_frame().as_ref() != Some(&frame))
        {
            mirror.place_quoted(db, &frame);
        }
        Edited::Statement { old, new: item.clone() }
    }

    /// Brings the mirrors below `mirror` from the inner items of `old` up to those of its present item.
    fn sync_inner_items(
        &mut self,
        db: &mut Database,
        file: File,
        mirror: &mut Mirror,
        old: &Item,
        deleted: Option<TextRange>,
    ) -> Edited {
        let item = &mirror.item.clone();
        if mirror.children.len() == item.inner_items().len() {
            let mut changed = (0..mirror.children.len())
                .filter(|&at| !mirror.children[at].matches(&item.inner_items()[at].1));
            match (changed.next(), changed.next()) {
                (None, _) => return Edited::Structure,
                (Some(at), None) => {
                    let inner = deleted.and_then(|deleted| deleted.checked_sub(old.inner_items()[at].0));
                    return self.sync(db, file, &mut mirror.children[at], &item.inner_items()[at].1, inner);
                }
                _ => {}
            }
        }
        let mut loose = Loose::default();
        let mut old_children = std::mem::take(&mut mirror.children);
        while let Some(mut child) = old_children.pop() {
            // What an edit left alone is found by its address. Groups may be cut anew, so they are taken apart.
            if !child.children.is_empty()
                && !item.inner_items().iter().any(|(_, new)| new.is_same(&child.item))
            {
                old_children.append(&mut child.children);
            }
            loose.insert(address(&child.item), child);
        }
        adopt_equals(item, &mut loose);
        mirror.children =
            item.inner_items().iter().map(|(_, child)| self.mirror(db, file, child, &mut loose)).collect();
        mirror.input.set_children(db).to(mirror.children.iter().map(Mirror::input).collect());
        loose.into_values().for_each(|unused| self.release(db, unused));
        Edited::Structure
    }

    fn mirror(&mut self, db: &mut Database, file: File, item: &Item, loose: &mut Loose) -> Mirror {
        let kept = loose.remove(&address(item));
        match kept {
            Some(kept) if kept.children.len() == item.inner_items().len() => return kept,
            _ => {}
        }
        let children: Vec<Mirror> =
            item.inner_items().iter().map(|(_, child)| self.mirror(db, file, child, loose)).collect();
        let inputs: Vec<OpenItem> = children.iter().map(Mirror::input).collect();
        let input = match kept.map(|kept| kept.input).or_else(|| self.spare.pop()) {
            Some(input)
                if input.syntax(db).as_ref().is_some_and(|held| held.is_same(item))
                    && input.children(db) == inputs =>
            {
                input
            }
            Some(input) => {
                input.set_syntax(db).with_durability(Durability::MEDIUM).to(Some(item.clone()));
                input.set_children(db).to(inputs);
                input
            }
            None => OpenItem::builder(Some(item.clone()), inputs, (file, ScopeId::default()))
                .durability(Durability::MEDIUM)
                .new(db),
        };
        Mirror { input, item: item.clone(), children }
    }

    pub(super) fn release(&mut self, db: &mut Database, mirror: Mirror) {
        self.hot.remove(&mirror.input);
        mirror.input.set_syntax(db).with_durability(Durability::MEDIUM).to(None);
        clear_baseline(db, mirror.input);
        mirror.set_place(db, mirror.input.place(db), None);
        self.spare.push(mirror.input);
        self.released.push(mirror.input);
        mirror.children.into_iter().for_each(|child| self.release(db, child));
    }

    pub(super) fn take_released(&mut self, db: &Database) -> Vec<OpenItem> {
        let mut released = std::mem::take(&mut self.released);
        released.retain(|input| input.syntax(db).is_none());
        released
    }
}
