//! What the compiler would say about the names of a file, found without compiling it.
//!
//! Only what is certain is reported. The work has three steps, so that typing in a function repeats little of it:
//!
//! 1. `checked` runs the checks that need only one item, and sums up what that item declares and uses.
//! 2. `verdicts` joins those summaries, to find what a module never uses or never sets.
//! 3. `finding` places the results in the file, drops those that broken code may explain, and adds the fixes that
//!    edit other items.
//!
//! `quoted`, `long_statements` and `long_templates` let the first step pass over most of a long text.
//! Each other module is one check, with its code, its fixes and its tests.

mod checked;
mod component_attributes;
mod component_slots;
mod deprecated_call;
mod dropped_output;
mod elsewhere;
mod finding;
mod fixes;
mod item_report;
mod long_statements;
mod long_templates;
mod missing_callback;
mod missing_require;
mod quoted;
mod report;
mod summary;
#[cfg(test)]
mod testing;
mod undefined_attribute;
mod undefined_function;
mod undefined_module;
mod undefined_variable;
mod unknown_route;
mod unknown_struct_key;
mod unused_alias;
mod unused_attribute;
mod unused_function;
mod unused_import;
mod unused_variable;
mod usage;
mod verdicts;

use base_db::{Db, File, Viewpoint};
use hir_def::Reach;
use syntax::{Code, Diagnostic};

use crate::items::FileItems;
use finding::FileCheck;

/// The codes of all the checks.
pub fn codes() -> impl Iterator<Item = &'static Code> {
    let of_each = [
        component_attributes::ALL,
        component_slots::ALL,
        deprecated_call::ALL,
        dropped_output::ALL,
        missing_callback::ALL,
        missing_require::ALL,
        undefined_attribute::ALL,
        undefined_function::ALL,
        undefined_module::ALL,
        undefined_variable::ALL,
        unknown_route::ALL,
        unknown_struct_key::ALL,
        unused_alias::ALL,
        unused_attribute::ALL,
        unused_function::ALL,
        unused_import::ALL,
        unused_variable::ALL,
    ];
    of_each.into_iter().flatten().copied()
}

/// The diagnostics of all the file's layers, and the findings of the checks, in no order.
///
/// A file outside every Mix project has no findings, as nothing tells which modules it may use.
pub fn all_diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let Some(items) = items_to_check(db, file) else { return layers::diagnostics(db, file) };
    let mut all = items.syntax_diagnostics();
    all.extend(finished_findings(db, file, &items));
    all
}

fn items_to_check(db: &dyn Db, file: File) -> Option<FileItems<'_>> {
    is_in_mix_project(db, file).then(|| match base_db::is_open(db, file) {
        true => FileItems::new(db, file, Reach::Workspace),
        false => FileItems::passing(db, file, base_db::read_disk(db, file)),
    })
}

fn finished_findings(db: &dyn Db, file: File, items: &FileItems<'_>) -> Vec<Diagnostic> {
    let findings = report::findings(db, file, items);
    if findings.is_empty() {
        return Vec::new();
    }
    let check = FileCheck::new(db, file, items);
    findings.into_iter().filter_map(|finding| finding.finish(&check)).collect()
}

#[salsa::tracked(returns(ref))]
fn is_in_mix_project(db: &dyn Db, file: File) -> bool {
    Viewpoint::of(db, file).mix_file().is_some()
}
