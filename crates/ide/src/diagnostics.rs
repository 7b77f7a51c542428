//! A file's diagnostics as users see them, and the registry of their codes.

#[cfg(test)]
mod manual;
mod silencing;

use std::ffi::OsStr;
use std::path::Path;

use base_db::codes;
use syntax::Code;

use crate::analysis::Document;
use crate::{Analysis, Diagnostic, Origin};

/// Nobody reads more diagnostics of one file, and each costs time to send and to draw after every edit.
const MAX_DIAGNOSTICS: usize = 1000;

fn registry() -> impl Iterator<Item = &'static Code> {
    [syntax::codes::ALL, heex::codes::ALL, embedded::codes::ALL, layers::codes::ALL, codes::ALL]
        .into_iter()
        .flatten()
        .copied()
        .chain(hir::checks::codes())
        .chain(silencing::ALL.iter().copied())
}

/// The code of every diagnostic that there is.
pub fn diagnostic_codes() -> Vec<&'static str> {
    registry().map(|code| code.name).collect()
}

pub(crate) fn diagnostics(document: Document<'_>, analysis: &Analysis) -> Vec<Diagnostic> {
    if document.file.origin(document.db) == Origin::Dependency {
        return Vec::new();
    }
    let mut all = match analysis.is_semantic() {
        true => hir::checks::all_diagnostics(document.db, document.file),
        false => layers::diagnostics(document.db, document.file),
    };
    if !may_be_html(document.file.path(document.db)) {
        all.retain(|found| !heex::codes::holds_only_in_html(found.code));
    }
    silencing::apply(document, &mut all);
    all.extend(document.source.problem());
    all.sort_by(|a, b| order(a).cmp(&order(b)));
    all.dedup_by(|a, b| order(a) == order(b));
    merge_odd_spaces(&mut all);
    if all.len() > MAX_DIAGNOSTICS {
        cap(&mut all);
    }
    all
}

/// A template's name says what it renders, as in `welcome.mjml.heex` or `feed.xml.heex`.
fn may_be_html(path: &Path) -> bool {
    let is =
        |extension: &OsStr, names: &[&str]| names.iter().any(|name| extension.eq_ignore_ascii_case(name));
    let is_template = path.extension().is_some_and(|extension| is(extension, &["heex"]));
    let format = path.file_stem().and_then(|stem| Path::new(stem).extension());
    !is_template || format.is_none_or(|format| is(format, &["html", "htm", "xhtml"]))
}

fn order(diagnostic: &Diagnostic) -> impl Ord {
    (diagnostic.range.start(), diagnostic.range.end(), diagnostic.code, &diagnostic.message)
}

/// A file that was indented with non-breaking spaces has one cause, and gets one fix for them all.
fn merge_odd_spaces(all: &mut Vec<Diagnostic>) {
    let mut firsts: Vec<Diagnostic> = Vec::new();
    for odd in all.extract_if(.., |found| found.code == syntax::codes::INVALID_WHITESPACE.name) {
        match firsts.iter_mut().find(|first| first.message == odd.message && first.severity == odd.severity) {
            Some(first) => {
                first.fixes.iter_mut().zip(odd.fixes).for_each(|(fix, more)| fix.edits.extend(more.edits))
            }
            None => firsts.push(odd),
        }
    }
    for first in firsts {
        all.insert(all.partition_point(|found| order(found) < order(&first)), first);
    }
}

/// Keeps the gravest, so that no error hides behind a thousand hints.
fn cap(all: &mut Vec<Diagnostic>) {
    all.sort_by_key(|found| std::cmp::Reverse(found.severity));
    let left_out = all.split_off(MAX_DIAGNOSTICS);
    let message = format!(
        "this file has more than {MAX_DIAGNOSTICS} diagnostics; {} are left out, the first of them here",
        left_out.len()
    );
    let first = &left_out[0];
    all.push(codes::TOO_MANY_DIAGNOSTICS.at(first.range, message).at_most(first.severity));
    all.sort_by(|a, b| order(a).cmp(&order(b)));
}
