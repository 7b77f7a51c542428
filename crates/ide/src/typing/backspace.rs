//! Backspace in an empty pair.

use syntax::span;

use super::TypingEdit;
use crate::analysis::Document;
use crate::{Assist, TextEdit, TextSize, pairs};

pub(crate) fn on_backspace(
    document: Document<'_>,
    caret: TextSize,
    disabled: &[Assist],
) -> Option<TypingEdit> {
    let (text, at) = (document.text(), usize::from(caret));
    if disabled.contains(&Assist::Backspace)
        || !text[..at].ends_with(['(', '[', '{', '<', '"', '\'', '/', '|', '%'])
    {
        return None;
    }
    let [opener, closer] = pairs::partners(document, caret - TextSize::new(1))[..] else { return None };
    let between = text.get(at..closer.start().into()).filter(|_| opener.end() == caret)?;
    // Where an assist made the pair, the text goes back to what it was before that key.
    let (is_empty, removed) = match &text[opener] {
        "<%" => (matches!(between, "" | " "), 1),
        "\"\"\"" | "'''" => (between.trim_ascii().is_empty() && between.matches('\n').count() == 1, 1),
        "<<" => (between.is_empty(), 2),
        other => (between.is_empty() && (other.len() == 1 || other == "#{"), 1),
    };
    is_empty.then(|| {
        TypingEdit::new(vec![TextEdit::delete(span(at - removed, closer.end().into()))], at - removed, 0)
    })
}
