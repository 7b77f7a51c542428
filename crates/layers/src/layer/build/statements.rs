//! Keeps what was found in a long statement, so that after an edit only the rows that changed are walked.
//!
//! The last few are kept beside the database, as a query cannot see its own earlier value. That changes no result.

use std::sync::{Mutex, MutexGuard, PoisonError};

use base_db::Db;
use syntax::{Change, Item, TextRange, TextSize};

use super::elixir::Findings;
use super::{Builder, Conditions};
use crate::context::Memos;
use crate::detect::may_affect_others;

/// Each entry holds a tree and is compared at each lookup, so only a few are kept. More long statements than this are
/// rarely edited by turns.
const KEPT_STATEMENTS: usize = 8;

struct Walked {
    item: Item,
    conditions: Conditions,
    findings: Findings,
}

/// It depends on nothing, so it runs once, and gives each database one cache.
#[salsa::tracked(returns(ref), no_eq)]
fn recent_statements(_db: &dyn Db) -> Mutex<Vec<Walked>> {
    Mutex::default()
}

fn recent(db: &dyn Db) -> MutexGuard<'_, Vec<Walked>> {
    recent_statements(db).lock().unwrap_or_else(PoisonError::into_inner)
}

/// The rows of a statement that an edit replaced.
struct Rows {
    old: TextRange,
    new: TextRange,
}

impl Builder<'_> {
    pub(super) fn findings_of_item(self, item: &Item) -> Findings {
        let whole = TextRange::up_to(item.text_len());
        if !item.is_long_statement() || self.memos == Memos::None {
            return self.walk_item(item, whole);
        }
        let conditions = self.conditions();
        let patched =
            self.take_earlier(item, &conditions).and_then(|(kept, rows)| self.patch(item, kept, rows));
        let findings = patched.unwrap_or_else(|| self.walk_item(item, whole));
        if !findings.has_looked_around {
            let mut kept = recent(self.db);
            if kept.len() == KEPT_STATEMENTS {
                kept.remove(0);
            }
            kept.push(Walked { item: item.clone(), conditions, findings: findings.clone() });
        }
        findings
    }

    /// Takes the findings of an earlier version of `item` out of the cache.
    fn take_earlier(self, item: &Item, conditions: &Conditions) -> Option<(Findings, Rows)> {
        let mut kept = recent(self.db);
        let mut candidates = kept.iter().enumerate().rev().filter(|(_, it)| it.conditions == *conditions);
        let (index, rows) =
            candidates.find_map(|(index, it)| Some((index, self.changed_rows(&it.item, item)?)))?;
        Some((kept.remove(index).findings, rows))
    }

    /// None unless the statements differ only in some rows of a wide node, which have no bearing on the other rows.
    fn changed_rows(self, old: &Item, new: &Item) -> Option<Rows> {
        let change = Change::path_to_rows(old, new)?.pop()?;
        let mut tokens = change.rows().flat_map(|row| row.descendants());
        let is_local = !tokens.any(|token| may_affect_others(token, self.context));
        is_local.then(|| Rows { old: change.removed.range(), new: change.added.range() })
    }

    /// None if a literal of the new rows depends on more than its ancestors.
    fn patch(self, item: &Item, mut kept: Findings, rows: Rows) -> Option<Findings> {
        let mut fresh = self.walk_item(item, rows.new);
        if fresh.has_looked_around {
            return None;
        }
        let moved = |later: TextSize| later + rows.new.end() - rows.old.end();
        let first = kept.embeds.partition_point(|(start, _)| *start < rows.old.start());
        let after = kept.embeds.partition_point(|(start, _)| *start < rows.old.end());
        kept.embeds[after..].iter_mut().for_each(|(start, _)| *start = moved(*start));
        kept.embeds.splice(first..after, fresh.embeds);

        // The walk has also seen the comments between the other rows.
        fresh.diagnostics.retain(|found| rows.new.contains(found.range.start()));
        for found in kept.diagnostics {
            if found.range.start() < rows.old.start() {
                fresh.diagnostics.push(found);
            } else if found.range.start() >= rows.old.end() {
                fresh
                    .diagnostics
                    .push(found.map_ranges(|range| TextRange::at(moved(range.start()), range.len())));
            }
        }
        Some(Findings { embeds: kept.embeds, diagnostics: fresh.diagnostics, has_looked_around: false })
    }
}
