//! Turns a text and its formatted form into small edits, so that an editor's carets and folds stay.

use similar::{Algorithm, DiffOp, capture_diff_slices};
use syntax::{TextEdit, TextRange, span};

/// The edits that turn `old` into `new`, in order and apart from each other.
pub fn small_edits(old: &str, new: &str) -> Vec<TextEdit> {
    let old_lines: Vec<&str> = old.split_inclusive('\n').collect();
    let new_lines: Vec<&str> = new.split_inclusive('\n').collect();
    let mut edits = Vec::new();
    let mut offset = 0;
    for change in capture_diff_slices(Algorithm::Patience, &old_lines, &new_lines) {
        let length: usize = old_lines[change.old_range()].iter().map(|line| line.len()).sum();
        if !matches!(change, DiffOp::Equal { .. }) {
            edits.push(TextEdit::replace(
                span(offset, offset + length),
                new_lines[change.new_range()].concat(),
            ));
        }
        offset += length;
    }
    edits
}

/// Those of the [`small_edits`] that touch `range`.
pub(crate) fn edits_in_lines(old: &str, new: &str, range: TextRange) -> Vec<TextEdit> {
    let mut edits = small_edits(old, new);
    edits.retain(|edit| edit.range.intersect(range).is_some());
    edits
}
