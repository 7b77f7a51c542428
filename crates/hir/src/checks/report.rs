//! Runs the checks of each item, and puts the findings of a file together.
//!
//! An open file has a memo for each item, and one for the verdicts. A closed file has none.

use std::sync::Arc;

use base_db::{Db, File, OpenItem};
use hir_def::Reach;
use layers::Layer;
use syntax::{Item, TextSize, with_stack};

use super::checked::{Checked, check_template, is_plain_doc};
use super::finding::Finding;
use super::summary::{Claim, Name, Summary};
use super::usage::Site;
use super::verdicts::{Verdict, verdicts};
use super::*;
use crate::body::{body_in_place_of, item_body, template_body};
use crate::items::{FileItems, PlacedItem};

/// What the checks make of an item and of those inside it. Its ranges count from the start of the item.
#[derive(Default)]
struct Report {
    findings: Vec<Finding>,
    /// Where each claim of the item's own stands.
    sites: Vec<Site>,
    summary: Arc<Summary>,
    /// With their offsets.
    inner: Vec<(TextSize, Arc<Report>)>,
    /// The findings of all the items, this one included.
    finding_count: usize,
}

/// With their ranges in the file.
pub(super) fn findings(db: &dyn Db, file: File, items: &FileItems<'_>) -> Vec<Finding> {
    let mut all = Vec::new();
    match (base_db::open_item(db, file), items.scopes()) {
        (Some(root), _) => {
            item_report(db, root).collect(db, file, file_verdicts(db, file), &mut all);
            all.extend(missing_callback::findings(db, file, missing_callback::of_open_file(db, file)));
        }
        (None, Some(scopes)) => {
            let report = closed_report(items, &items.root());
            report.collect(db, file, &verdicts(db, file, scopes, &report.summary), &mut all);
            all.extend(missing_callback::findings(db, file, &missing_callback::in_file(db, file, scopes)));
        }
        (None, None) if base_db::is_open(db, file) => all.clone_from(template_findings(db, file)),
        (None, None) => all = check_template(db, file, &items.body(&items.root())),
    }
    all
}

#[salsa::tracked(returns(ref), no_eq)]
fn item_report(db: &dyn Db, item: OpenItem) -> Arc<Report> {
    let Some(syntax) = item.syntax(db) else { return Arc::default() };
    let inner = item.children(db).iter().map(|child| Arc::clone(item_report(db, *child)));
    Report::new(check_open_item(db, item, syntax), syntax, inner)
}

fn check_open_item(db: &dyn Db, item: OpenItem, syntax: &Item) -> Checked {
    let (file, reach) = (item.place(db).0, Reach::Workspace);
    if is_plain_doc(syntax) {
        return Checked::of(
            db,
            file,
            syntax,
            &body_in_place_of(db, item, reach, syntax, &Layer::shallow(syntax)),
        );
    }
    long_statements::check_changed_rows(db, item, syntax)
        .unwrap_or_else(|| Checked::of(db, file, syntax, item_body(db, item, reach)))
}

/// Shields the verdicts from an edit that leaves each summary equal. Comparing is quick, as only the summaries on the
/// way to the edit are new.
#[salsa::tracked(returns(ref))]
fn file_summary(db: &dyn Db, file: File) -> Arc<Summary> {
    base_db::open_item(db, file).map(|root| Arc::clone(&item_report(db, root).summary)).unwrap_or_default()
}

#[salsa::tracked(returns(deref))]
fn file_verdicts(db: &dyn Db, file: File) -> Vec<Verdict> {
    verdicts(db, file, hir_def::scopes_of(db, file, Reach::Workspace), file_summary(db, file))
}

#[salsa::tracked(returns(ref), no_eq, lru = 64)]
fn template_findings(db: &dyn Db, file: File) -> Vec<Finding> {
    long_templates::findings(db, file)
        .unwrap_or_else(|| check_template(db, file, template_body(db, file, Reach::Workspace)))
}

fn closed_report(items: &FileItems<'_>, item: &PlacedItem) -> Arc<Report> {
    let Some(syntax) = item.syntax() else { return Arc::default() };
    let children = items.children(item);
    let inner = children.iter().map(|child| with_stack(|| closed_report(items, child)));
    Report::new(
        Checked::with_resolver(items.resolver(), syntax, &items.body_of_compiled_code(item)),
        syntax,
        inner,
    )
}

impl Report {
    fn new(checked: Checked, item: &Item, inner: impl Iterator<Item = Arc<Report>>) -> Arc<Report> {
        let Checked { findings, mut usage, sites } = checked;
        usage.uses.dedup();
        usage.sets.dedup();
        let inner: Vec<_> = item.children().iter().map(|(offset, _)| *offset).zip(inner).collect();
        let inner_count = match usage.has_doubtful_items {
            true => 0,
            false => inner.iter().map(|(_, report)| report.finding_count).sum(),
        };
        let summaries = inner.iter().map(|(_, report)| Arc::clone(&report.summary)).collect();
        Arc::new(Report {
            finding_count: findings.len() + inner_count,
            findings,
            sites,
            summary: Arc::new(Summary { own: usage, inner: summaries }),
            inner,
        })
    }

    fn collect(&self, db: &dyn Db, file: File, verdicts: &[Verdict], all: &mut Vec<Finding>) {
        all.reserve(self.finding_count + verdicts.len());
        self.collect_of_items(0.into(), all);
        all.extend(verdicts.iter().filter_map(|verdict| self.finding_of(db, file, verdict)));
    }

    fn collect_of_items(&self, start: TextSize, all: &mut Vec<Finding>) {
        all.extend(self.findings.iter().map(|finding| finding.shifted(start)));
        if self.finding_count > self.findings.len() {
            for (offset, report) in self.inner.iter().filter(|(_, report)| report.finding_count > 0) {
                with_stack(|| report.collect_of_items(start + offset, all));
            }
        }
    }

    fn finding_of(&self, db: &dyn Db, file: File, verdict: &Verdict) -> Option<Finding> {
        let (mut start, mut report) = (TextSize::new(0), self);
        for position in &verdict.path {
            let (offset, inner) = report.inner.get(*position)?;
            (start, report) = (start + offset, inner);
        }
        let usage = &report.summary.own;
        let finding = match (usage.claims.get(verdict.claim)?, report.sites.get(verdict.claim)?) {
            (Claim::MustBeUsed(name) | Claim::MustBeUsedHere(name), site) => match (name, site) {
                (Name::PrivateFunction(id), Site::Name(range)) => {
                    unused_function::finding(db, file, *id, range + start)
                }
                (Name::Attribute(name), Site::Name(range)) => unused_attribute::finding(name, range + start),
                (Name::Variable(name), Site::Name(range)) => unused_variable::finding(name, range + start),
                (Name::Alias(name), Site::Directive(written)) => {
                    unused_alias::finding(name, written.shifted(start))
                }
                (Name::Import(name), Site::Directive(written)) => {
                    unused_import::finding(name, written.shifted(start))
                }
                _ => return None,
            },
            (Claim::MustBeSet(name), Site::Name(range)) => match name {
                Name::Attribute(name) => {
                    undefined_attribute::finding(name, range + start, &verdict.names_set)
                }
                Name::Variable(name) => {
                    undefined_variable::in_module_body(file, name, range + start, &verdict.names_set)
                }
                _ => return None,
            },
            (Claim::MustBeSet(_), Site::Directive(_)) => return None,
        };
        Some(finding)
    }
}
