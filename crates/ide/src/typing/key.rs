//! A key that has been typed, and the edits that every language answers keys with.

use layers::Levels;
use syntax::span;

use super::lines::Lines;
use super::{KeyOptions, TypingEdit};
use crate::{Assist, TextEdit, TextSize};

pub(super) struct Key<'a> {
    pub(super) char: char,
    /// Right after it, in the file.
    pub(super) caret: usize,
    pub(super) lines: Lines<'a>,
    pub(super) disabled: &'a [Assist],
    pub(super) options: KeyOptions,
}

impl<'a> Key<'a> {
    pub(super) fn allows(&self, assist: Assist) -> bool {
        // All other assists write or take text behind the caret, and then have to place it.
        let is_possible = !self.options.caret_is_fixed || assist == Assist::Indent;
        is_possible && !self.disabled.contains(&assist)
    }

    pub(super) fn when<T>(&self, assist: Assist, act: impl FnOnce() -> Option<T>) -> Option<T> {
        self.allows(assist).then(act)?
    }

    /// The key's line up to the caret, without its indentation.
    pub(super) fn typed(&self) -> &'a str {
        self.lines.text().get(self.lines.first(self.caret)..self.caret).unwrap_or_default()
    }

    pub(super) fn after(&self) -> &'a str {
        &self.lines.text()[self.caret..]
    }

    pub(super) fn is_doubled(&self) -> bool {
        self.after().starts_with(self.char)
    }

    /// Writes `text` behind the caret, spelled for the literals around it.
    pub(super) fn close(&self, levels: Levels<'_, '_>, text: &str) -> Option<TypingEdit> {
        let at = levels.innermost().offset + TextSize::of(self.char);
        Some(TypingEdit::new(vec![levels.edit_in_file(TextEdit::insert(at, text))?], self.caret, 0))
    }

    /// Makes one of the `closer` that was just typed and its twin, if that is the next text.
    pub(super) fn step_over(&self, closer: &str) -> Option<TypingEdit> {
        let twin =
            self.lines.next_text(self.caret).filter(|twin| self.lines.text()[*twin..].starts_with(closer))?;
        Some(self.take_place_of(self.caret.checked_sub(closer.len())?, twin + closer.len()))
    }

    /// Steps over a closing bracket in prose or a script, if `text` around it has just that one too many.
    pub(super) fn step_over_in_text(&self, text: &str) -> Option<TypingEdit> {
        let opener = opener_of(self.char)?;
        let is_spare = text.matches(self.char).count() == text.matches(opener).count() + 1;
        let twin = self
            .lines
            .next_text(self.caret)
            .filter(|twin| *twin == self.caret || self.lines.starts_line(*twin))?;
        // The line stays where it is, as its indentation may be a part of the text.
        (is_spare && self.lines.text()[twin..].starts_with(self.char))
            .then(|| TypingEdit::new(vec![TextEdit::delete(span(self.caret, twin + 1))], self.caret, 0))
    }

    /// Removes the text from the caret to `end`, as what was typed from `start` on takes its place.
    ///
    /// The old text goes and the new stays, so that an editor that ignores our caret leaves its own in the
    /// right place.
    pub(super) fn take_place_of(&self, start: usize, end: usize) -> TypingEdit {
        let mut edits = Vec::new();
        if self.lines.start(end) > self.caret && self.lines.starts_line(start) {
            edits.push(self.lines.set_indentation(start, self.lines.indentation(end)));
        }
        edits.push(TextEdit::delete(span(self.caret, end)));
        TypingEdit::new(edits, self.caret, 0)
    }
}

pub(super) fn opener_of(closer: char) -> Option<char> {
    match closer {
        ')' => Some('('),
        ']' => Some('['),
        '}' => Some('{'),
        _ => None,
    }
}
