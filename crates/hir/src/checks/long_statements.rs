//! Checks only the rows that have changed in a long list, map or block.
//!
//! What the checks made of an earlier version of the statement, its baseline, stays memoized. Both versions are cut
//! down to the changed rows and the code around them, and checked. If those rows have no findings, and do the same to
//! the code around them in both versions, then the findings of the baseline still hold.

use base_db::{Db, File, OpenItem};
use hir_def::Reach;
use hir_def::walk::Role;
use smol_str::SmolStr;
use syntax::{Excerpt, Item, TextRange};

use super::checked::Checked;
use super::finding::Finding;
use super::summary::{Name, Usage};
use crate::body::{Body, ReferenceKind, Target, body_in_place_of};

struct Baseline {
    checked: Checked,
    has_doubtful_code: bool,
}

/// None if there is no baseline, or if it has an error.
///
/// Only statements that are being edited have a baseline, so a few memos are enough, and they bound memory.
#[salsa::tracked(returns(ref), no_eq, lru = 16)]
fn checked_baseline(db: &dyn Db, item: OpenItem) -> Option<Baseline> {
    let statement = &baseline(db, item)?;
    let body = lower(db, item, statement)?;
    let checked = Checked::of(db, item.place(db).0, statement, &body);
    Some(Baseline { checked, has_doubtful_code: body.constructs.has_doubtful_code })
}

/// That of a quoted statement is put in the function around it, as the statement itself is.
fn baseline(db: &dyn Db, item: OpenItem) -> Option<Item> {
    let baseline = item.baseline(db).as_ref()?;
    Some(item.quote_frame(db).as_ref().map_or_else(|| baseline.clone(), |frame| frame.around(Some(baseline))))
}

/// None if the statement has an error.
fn lower(db: &dyn Db, item: OpenItem, statement: &Item) -> Option<Body> {
    let layer = layers::layer_in_place_of(db, item, statement);
    Some(body_in_place_of(db, item, Reach::Workspace, statement, &layer))
        .filter(|it| !it.constructs.is_broken)
}

/// What the checks make of the whole of `statement`. None if that cannot be told from its changed rows.
pub(super) fn check_changed_rows(db: &dyn Db, item: OpenItem, statement: &Item) -> Option<Checked> {
    let baseline =
        (statement.is_long_statement() && !statement.is_broken()).then(|| baseline(db, item))??;
    let [old, new] = hir_def::item_tree::excerpts(&baseline, statement)?;
    let (old_body, new_body) = (lower(db, item, &old.item)?, lower(db, item, &new.item)?);
    if Influence::of(&old, &old_body) != Influence::of(&new, &new_body) {
        return None;
    }
    let Baseline { checked, has_doubtful_code } = checked_baseline(db, item).as_ref()?;
    let check = |excerpt: &Excerpt, mut body: Body| {
        // A row that is left out may put the whole statement in doubt.
        body.constructs.has_doubtful_code |= has_doubtful_code;
        let checked = Checked::of(db, item.place(db).0, &excerpt.item, &body);
        Some(checked).filter(|checked| !touches(checked, excerpt.rows_in_excerpt))
    };
    let (before, after) = (check(&old, old_body)?, check(&new, new_body)?);
    if touches(checked, old.rows_in_whole) || !agree_outside_rows(&before, &after) {
        return None;
    }

    let (old_end, new_end) = (old.rows_in_whole.end(), new.rows_in_whole.end());
    let moved = |range: TextRange| if range.start() >= old_end { range + new_end - old_end } else { range };
    let mut checked = checked.clone();
    replace(&mut checked.usage.uses, &before.usage.uses, &after.usage.uses)?;
    replace(&mut checked.usage.sets, &before.usage.sets, &after.usage.sets)?;
    checked.findings = checked.findings.into_iter().map(|finding| finding.with_ranges(moved)).collect();
    checked.sites.iter_mut().for_each(|site| *site = site.with_ranges(moved));
    Some(checked)
}

/// All that the changed rows of an excerpt may do to the findings in other rows.
#[derive(PartialEq)]
struct Influence<'a> {
    /// The variables that they share with the code around them, and the functions that they define.
    names: Vec<(&'a SmolStr, &'a ReferenceKind)>,
    /// How many macros and templates read variables without naming them.
    exposure_count: u32,
    has_doubtful_code: bool,
    macro_files: &'a [File],
}

impl<'a> Influence<'a> {
    fn of(excerpt: &Excerpt, body: &'a Body) -> Influence<'a> {
        let is_in_rows = |range: TextRange| excerpt.rows_in_excerpt.contains_range(range);
        let seen_afterwards: Vec<_> = body.bindings_in(body.scope_at_end).map(|it| it.range).collect();
        let shared = body.references.iter().filter(|it| match (&it.kind, &it.target) {
            (ReferenceKind::Variable(_), Target::Binding(id)) => {
                let binding = body.bindings[id.index()].range;
                is_in_rows(it.range) != is_in_rows(binding) || seen_afterwards.contains(&binding)
            }
            // Nothing is reported of a quote's variables, so a half-typed name there concerns no other row.
            (ReferenceKind::Variable(_), _) if it.surroundings.is_inert => false,
            (ReferenceKind::Variable(_) | ReferenceKind::Member { role: Role::Head, .. }, _) => {
                is_in_rows(it.range)
            }
            _ => false,
        });
        let constructs = &body.constructs;
        Influence {
            names: shared.map(|it| (&it.name, &it.kind)).collect(),
            exposure_count: constructs.exposure_count + constructs.unnamed_reads.len() as u32,
            has_doubtful_code: constructs.has_doubtful_code,
            macro_files: &constructs.macro_files,
        }
    }
}

/// Whether any finding, fix or claim is in or next to the rows.
fn touches(checked: &Checked, rows: TextRange) -> bool {
    let of_finding = |finding: &Finding| {
        let found = &finding.diagnostic;
        let edits = found.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.range);
        let mut ranges = found.related.iter().map(|related| related.range).chain(edits).chain([found.range]);
        ranges.any(|range| range.intersect(rows).is_some())
    };
    checked.findings.iter().any(of_finding)
        || checked.sites.iter().any(|site| site.range().intersect(rows).is_some())
}

/// Whether two excerpts have the same findings and claims. They may use and set other names.
fn agree_outside_rows(old: &Checked, new: &Checked) -> bool {
    let without_names = |usage: &Usage| Usage { uses: Vec::new(), sets: Vec::new(), ..usage.clone() };
    let [old_messages, new_messages] =
        [old, new].map(|it| it.findings.iter().map(|it| &it.diagnostic.message));
    old_messages.eq(new_messages) && without_names(&old.usage) == without_names(&new.usage)
}

/// Takes each of `old` out of `all` once, and puts each of `new` in. All three are sorted. None if one is not there.
fn replace(all: &mut Vec<Name>, old: &[Name], new: &[Name]) -> Option<()> {
    if old != new {
        for name in old {
            all.remove(all.binary_search(name).ok()?);
        }
        for name in new {
            all.insert(all.partition_point(|other| other < name), name.clone());
        }
    }
    Some(())
}
