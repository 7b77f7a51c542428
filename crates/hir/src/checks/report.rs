//! Runs the checks of each item, and puts the findings of a file together.
//!
//! An open file has a memo for each item, and one for the verdicts. A closed file has none.

use std::sync::Arc;

use base_db::{Db, File, OpenItem};
use hir_def::Reach;
use layers::Layer;
use syntax::{Item, QuoteFrame, with_stack};

use super::checked::{Checked, check_template, is_plain_doc};
use super::finding::{Finding, resolver};
use super::item_report::Report;
use super::summary::Summary;
use super::verdicts::{Verdict, verdicts};
use super::*;
use crate::body::{body_in_place_of, item_body, layer_for_checks, template_body};
use crate::items::{FileItems, PlacedItem};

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
    let Some(frame) = item.quote_frame(db) else {
        let checked = match syntax.quote_frame() {
            Some(own) => check_in_place_of(db, item, &own.around(None)),
            None => check_open_item(db, item, syntax),
        };
        return Report::new(checked, syntax, inner);
    };
    let (file, scope) = item.place(db);
    let scope = hir_def::scopes_of(db, file, Reach::Workspace).get(scope);
    if !syntax.children().is_empty() {
        return Report::of_quoted_group(scope.module, syntax, inner);
    }
    let (checked, in_quote) = quoted::check_statement(frame, syntax, resolver(db, file), scope, |function| {
        long_statements::check_changed_rows(db, item, function)
            .unwrap_or_else(|| check_in_place_of(db, item, function))
    });
    Report::of_quoted_statement(checked, syntax, in_quote)
}

fn check_in_place_of(db: &dyn Db, item: OpenItem, statement: &Item) -> Checked {
    let layer = layer_for_checks(statement, || layers::layer_in_place_of(db, item, statement));
    let body = body_in_place_of(db, item, Reach::Workspace, statement, &layer);
    Checked::of(db, item.place(db).0, statement, &body)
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

/// As with their bodies, only those of the latest templates are kept, which bounds memory.
#[salsa::tracked(returns(ref), no_eq, lru = 64)]
fn template_findings(db: &dyn Db, file: File) -> Vec<Finding> {
    long_templates::findings(db, file)
        .unwrap_or_else(|| check_template(db, file, template_body(db, file, Reach::Workspace)))
}

fn closed_report(items: &FileItems<'_>, item: &PlacedItem) -> Arc<Report> {
    let Some(syntax) = item.syntax() else { return Arc::default() };
    if let Some(frame) = syntax.quote_frame() {
        let inner =
            syntax.inner_items().iter().map(|(_, it)| closed_report_in_quote(items, item, &frame, it));
        return Report::new(check_in_place_of_closed(items, item, &frame.around(None)), syntax, inner);
    }
    let children = items.children(item);
    let inner = children.iter().map(|child| with_stack(|| closed_report(items, child)));
    Report::new(
        Checked::with_resolver(items.resolver(), syntax, &items.body_of_compiled_code(item)),
        syntax,
        inner,
    )
}

/// The report of `part`, which is an item in the quote that `function` ends with.
fn closed_report_in_quote(
    items: &FileItems<'_>,
    function: &PlacedItem,
    frame: &QuoteFrame,
    part: &Item,
) -> Arc<Report> {
    let Some(scope) = items.scope_at(function) else { return Arc::default() };
    if !part.children().is_empty() {
        let inner = part.children().iter().map(|(_, it)| closed_report_in_quote(items, function, frame, it));
        return Report::of_quoted_group(scope.module, part, inner);
    }
    let (checked, in_quote) = quoted::check_statement(frame, part, items.resolver(), scope, |around| {
        check_in_place_of_closed(items, function, around)
    });
    Report::of_quoted_statement(checked, part, in_quote)
}

fn check_in_place_of_closed(items: &FileItems<'_>, item: &PlacedItem, statement: &Item) -> Checked {
    Checked::with_resolver(items.resolver(), statement, &items.body_in_place_of(item, statement))
}
