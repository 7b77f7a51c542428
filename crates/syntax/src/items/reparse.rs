//! Brings an item tree up to date after an edit, by reading only the items that looked at the edited text.

use text_size::{TextRange, TextSize};

use super::cascade::is_harmless;
use super::statement::{MAX_BROKEN, Reader};
use super::{Item, Role, Scope, grouped, heredoc, read_file, rows};

/// The tree of `text`, in which `inserted` bytes replaced the range `deleted` of the text of `old`;
/// and how many bytes had to be read.
pub(crate) fn reparse(old: &Item, text: &str, deleted: TextRange, inserted: TextSize) -> (Item, usize) {
    // Past the limit, how an item is read depends on how many broken ones come before it.
    if old.0.broken <= MAX_BROKEN {
        let mut edit = Edit { reader: Reader::new(text), deleted, inserted };
        let new = edit.update(old, 0.into()).unwrap_or_else(|| edit.reader.file(&mut |_, _| None));
        if new.0.broken <= MAX_BROKEN && edit.reader.broken <= MAX_BROKEN {
            return (new, edit.reader.bytes_read);
        }
    }
    (read_file(text), text.len())
}

struct Edit<'t> {
    reader: Reader<'t>,
    deleted: TextRange,
    inserted: TextSize,
}

impl Edit<'_> {
    /// The container that starts at `start`, updated; none if the edit changes more than the items of its body.
    fn update(&mut self, container: &Item, start: TextSize) -> Option<Item> {
        let Role::Container { scope, header_reach } = container.0.role else { return None };
        let (last, tail) = container.inner_items().last()?;
        let in_body = self.deleted.start() >= start + header_reach
            && self.deleted.end() <= start + last + tail.text_len();
        let is_sound = container.ends_with_quote() || container.own_errors().iter().all(is_harmless);
        if scope.depth > 0 && !(in_body && is_sound) {
            return None;
        }
        let (first, first_start, item) = first_reaching(container, start, self.deleted.start())?;
        if let Some(inner) = self.update(item, first_start) {
            // The items after it look only ahead, so they stand.
            return Some(replaced(container, first, &[inner]));
        }
        let (text, deleted, inserted) = (self.reader.lexer.text, self.deleted, self.inserted);
        if let Some((patched, read)) = heredoc::patched(item, first_start, text, deleted, inserted)
            .or_else(|| rows::patched(item, first_start, text, deleted, inserted))
        {
            self.reader.bytes_read += read;
            return Some(replaced(container, first, &[patched]));
        }
        let (fresh, count) = self.reread(container, start, scope, first, first_start)?;
        if fresh.len() == count {
            return Some(replaced(container, first, &fresh));
        }
        let mut statements = Vec::new();
        container.statements(start, &mut statements);
        let mut items: Vec<Item> = statements.into_iter().map(|(_, item)| item).collect();
        items.splice(first..first + count, fresh);
        Some(container.with_children(grouped(items)))
    }

    /// Reads items from the statement `first` until one ends where an old one did, after the edit.
    /// Gives them, and how many old ones they replace.
    fn reread(
        &mut self,
        container: &Item,
        start: TextSize,
        scope: Scope,
        first: usize,
        from: TextSize,
    ) -> Option<(Vec<Item>, usize)> {
        let (deleted, inserted) = (self.deleted, self.inserted);
        let mut known = |at: usize, scope: Scope| {
            let at = TextSize::new(at as u32);
            let is_before = at < deleted.start();
            let old =
                if is_before { at } else { (at.checked_sub(inserted)? + deleted.len()).max(deleted.end()) };
            let item = statement_at(container, old.checked_sub(start)?)?;
            let untouched = if is_before {
                old + item.0.reach < deleted.start()
            } else {
                at > deleted.start() + inserted
            };
            (untouched && item.0.role == Role::Statement(scope)).then(|| item.clone())
        };
        let total = container.inner_items().iter().map(|(_, child)| child.0.count as usize).sum();
        let (mut fresh, mut next, mut new_end, mut old_end) = (Vec::new(), first, from, from);
        loop {
            let item = self.reader.item(new_end.into(), scope, &mut known);
            let is_last = item.0.role == Role::Tail;
            new_end += item.text_len();
            fresh.push(item);
            let is_level =
                |old_end: TextSize| old_end >= deleted.end() && old_end + inserted >= new_end + deleted.len();
            while next < total && (is_last || next == first || !is_level(old_end)) {
                old_end += nth(container, next).text_len();
                next += 1;
            }
            let meets = old_end >= deleted.end() && old_end + inserted == new_end + deleted.len();
            if is_last {
                return (meets && (scope.depth == 0 || self.reader.at_own_end()))
                    .then_some((fresh, next - first));
            } else if meets && next < total {
                return Some((fresh, next - first));
            }
        }
    }
}

/// The index, the start and the item of the first statement in a body whose reading looked at `offset`.
fn first_reaching(parent: &Item, start: TextSize, offset: TextSize) -> Option<(usize, TextSize, &Item)> {
    let mut index = 0;
    for (child_start, child) in parent.inner_items() {
        if start + child_start + child.0.reach >= offset {
            return match child.0.role {
                Role::Group => first_reaching(child, start + child_start, offset)
                    .map(|(inner, start, item)| (index + inner, start, item)),
                _ => Some((index, start + child_start, child)),
            };
        }
        index += child.0.count as usize;
    }
    None
}

/// The item without children that starts at `offset`, at any depth.
fn statement_at(parent: &Item, offset: TextSize) -> Option<&Item> {
    let (start, child) = parent.child_at(offset)?;
    if child.inner_items().is_empty() {
        (*start == offset).then_some(child)
    } else {
        statement_at(child, offset - start)
    }
}

fn nth(parent: &Item, mut index: usize) -> &Item {
    for (_, child) in parent.inner_items() {
        match index.checked_sub(child.0.count as usize) {
            Some(rest) => index = rest,
            None if child.0.role == Role::Group => return nth(child, index),
            None => return child,
        }
    }
    unreachable!("the index is below the count")
}

/// `parent` with its statements from `first` on replaced, one for one.
fn replaced(parent: &Item, first: usize, fresh: &[Item]) -> Item {
    let mut next = 0;
    parent.with_children(parent.inner_items().iter().map(|(_, child)| {
        let held = next..next + child.0.count as usize;
        next = held.end;
        let (from, to) = (held.start.max(first), held.end.min(first + fresh.len()));
        match child.0.role {
            _ if from >= to => child.clone(),
            Role::Group => replaced(child, from - held.start, &fresh[from - first..to - first]),
            _ => fresh[from - first].clone(),
        }
    }))
}
