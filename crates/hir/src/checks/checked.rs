//! Runs the checks that need only one item, or one template file.

use base_db::{Db, File};
use hir_def::Resolver;
use syntax::ast::{Attribute, Expr};
use syntax::{Element, Item};

use super::finding::{Finding, ItemCheck, resolver};
use super::summary::Usage;
use super::usage::Site;
use super::*;
use crate::body::Body;

/// What the checks make of one item, without those inside it. Its ranges count from the start of the item.
#[derive(Clone)]
pub(super) struct Checked {
    pub(super) findings: Vec<Finding>,
    /// It lists a name as often as it is used or set.
    pub(super) usage: Usage,
    /// Where each claim stands.
    pub(super) sites: Vec<Site>,
}

impl Checked {
    pub(super) fn of(db: &dyn Db, file: File, item: &Item, body: &Body) -> Checked {
        Checked::with_resolver(resolver(db, file), item, body)
    }

    pub(super) fn with_resolver(resolver: Resolver<'_>, item: &Item, body: &Body) -> Checked {
        let mut check = ItemCheck::new(resolver, body);
        run_checks(&mut check);
        let (usage, sites) = usage::of_item(&mut check, item, unused_variable::left_to_later_items(body));
        Checked { findings: check.findings, usage, sites }
    }
}

pub(super) fn check_template(db: &dyn Db, file: File, body: &Body) -> Vec<Finding> {
    let mut check = ItemCheck::new(resolver(db, file), body);
    run_checks(&mut check);
    check.findings
}

/// Whether the item sets a doc to a text without interpolation. The code in that is not compiled with the file, so the
/// checks need not read it.
pub(super) fn is_plain_doc(item: &Item) -> bool {
    let mut statements = Element::root(item.green()).operands();
    match (statements.next().map(Element::expr), statements.next()) {
        (Some(Expr::Attribute(Attribute { name, value: Some(text) })), None) => {
            let is_string = text.literal().is_some_and(|literal| literal.is_string());
            hir_def::forms::AttributeForm::of(name.text()).is_doc() && is_string && !text.is_interpolated()
        }
        _ => false,
    }
}

/// Runs the checks that need only one item. The names in broken code cannot be trusted, so it gets no findings.
fn run_checks(check: &mut ItemCheck<'_>) {
    if check.body.constructs.is_broken {
        return;
    }
    undefined_variable::check(check);
    unused_variable::check(check);
    undefined_function::check(check);
    undefined_module::check(check);
    missing_require::check(check);
    deprecated_call::check(check);
    unknown_struct_key::check(check);
    component_attributes::check(check);
    component_slots::check(check);
    dropped_output::check(check);
    unknown_route::check(check);
}
