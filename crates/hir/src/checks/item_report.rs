//! The findings and the summary of an item, joined with those of the items inside it.

use std::sync::Arc;

use base_db::{Db, File};
use hir_def::item_tree::ModuleId;
use syntax::{Item, TextSize, with_stack};

use super::checked::Checked;
use super::finding::Finding;
use super::quoted::InQuote;
use super::summary::{Claim, Name, Summary, Usage};
use super::usage::Site;
use super::verdicts::Verdict;
use super::*;

/// What the checks make of an item and of those inside it. Its ranges count from the start of the item.
#[derive(Default)]
pub(super) struct Report {
    findings: Vec<Finding>,
    /// Where each claim of the item's own stands.
    sites: Vec<Site>,
    pub(super) summary: Arc<Summary>,
    /// With their offsets.
    inner: Vec<(TextSize, Arc<Report>)>,
    /// The findings of all the items, this one included.
    finding_count: usize,
    /// None unless the item stands in a quote.
    in_quote: Option<InQuote>,
}

impl Report {
    pub(super) fn new(
        checked: Checked,
        item: &Item,
        inner: impl Iterator<Item = Arc<Report>>,
    ) -> Arc<Report> {
        let mut report = Report::join(checked, item, inner);
        if let Some(quoted) = report.of_quoted_items() {
            let dismissed = report.findings.extract_if(.., |finding| !quoted.upholds(finding)).count();
            report.finding_count -= dismissed;
        }
        Arc::new(report)
    }

    pub(super) fn of_quoted_statement(checked: Checked, statement: &Item, in_quote: InQuote) -> Arc<Report> {
        Arc::new(Report { in_quote: Some(in_quote), ..Report::join(checked, statement, std::iter::empty()) })
    }

    pub(super) fn of_quoted_group(
        module: Option<ModuleId>,
        group: &Item,
        inner: impl Iterator<Item = Arc<Report>>,
    ) -> Arc<Report> {
        let usage = Usage { module, is_group: true, ..Usage::default() };
        let report = Report::join(Checked { findings: Vec::new(), usage, sites: Vec::new() }, group, inner);
        Arc::new(Report { in_quote: report.of_quoted_items(), ..report })
    }

    /// None unless the items directly inside stand in a quote.
    fn of_quoted_items(&self) -> Option<InQuote> {
        InQuote::of_all(self.inner.iter().map_while(|(_, report)| report.in_quote.as_ref()))
    }

    fn join(checked: Checked, item: &Item, inner: impl Iterator<Item = Arc<Report>>) -> Report {
        let Checked { findings, mut usage, sites } = checked;
        usage.uses.dedup();
        usage.sets.dedup();
        let inner: Vec<_> = item.inner_items().iter().map(|(offset, _)| *offset).zip(inner).collect();
        let inner_count = match usage.has_doubtful_items {
            true => 0,
            false => inner.iter().map(|(_, report)| report.finding_count).sum(),
        };
        let summaries = inner.iter().map(|(_, report)| Arc::clone(&report.summary)).collect();
        Report {
            finding_count: findings.len() + inner_count,
            findings,
            sites,
            summary: Arc::new(Summary { own: usage, inner: summaries }),
            inner,
            in_quote: None,
        }
    }

    pub(super) fn collect(&self, db: &dyn Db, file: File, verdicts: &[Verdict], all: &mut Vec<Finding>) {
        all.reserve(self.finding_count + verdicts.len());
        self.collect_of_items(0.into(), 0.into(), all);
        all.extend(verdicts.iter().filter_map(|verdict| self.finding_of(db, file, verdict)));
    }

    /// `outer_start` is where the nearest item around this one starts that stands in no quote.
    fn collect_of_items(&self, start: TextSize, outer_start: TextSize, all: &mut Vec<Finding>) {
        all.extend(self.findings.iter().map(|finding| match &self.in_quote {
            Some(in_quote) => in_quote.place(finding, outer_start, start),
            None => finding.shifted(start),
        }));
        let outer_start = if self.in_quote.is_some() { outer_start } else { start };
        if self.finding_count > self.findings.len() {
            for (offset, report) in self.inner.iter().filter(|(_, report)| report.finding_count > 0) {
                with_stack(|| report.collect_of_items(start + offset, outer_start, all));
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
