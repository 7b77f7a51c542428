//! Typing assists.

use crate::analysis::Document;
use crate::{Assist, TextEdit, TextRange, TextSize};

/// The keys that [`Analysis::on_key`](crate::Analysis::on_key) may answer.
pub const TRIGGER_KEYS: &[char] = &['{', '}', '"', '\'', '\n', '>', '/', '%', ')', ']'];

/// What an assist does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TypingEdit {
    /// In order and not overlapping, in offsets of the text before them.
    pub edits: Vec<TextEdit>,
    /// Where the caret belongs, in the text after the edits.
    pub caret: TextSize,
}

pub(crate) fn on_key(
    _document: Document<'_>,
    _caret: TextSize,
    _key: char,
    _disabled: &[Assist],
) -> Option<TypingEdit> {
    None
}

pub(crate) fn on_backspace(
    _document: Document<'_>,
    _caret: TextSize,
    _disabled: &[Assist],
) -> Option<TypingEdit> {
    None
}

pub(crate) fn toggle_comment(_document: Document<'_>, _range: TextRange) -> Option<TypingEdit> {
    None
}
