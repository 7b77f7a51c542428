//! Remembers what was made of the last few large texts, so that the next version of one can reuse it.
//!
//! A template or a doc may stand in a literal at any depth, so the host cannot hand an edit down to it, and a salsa
//! query cannot see its own earlier value. The edit is found by comparing texts instead. What is kept
//! here changes no result.

use std::sync::{Mutex, PoisonError};

use syntax::{TextRange, TextSize, VirtualChars, difference};

/// Each entry holds a whole text and is compared at each lookup, so only a few are kept. More long texts than this are
/// rarely edited by turns.
const KEPT_TEXTS: usize = 8;
/// A shorter text is parsed as fast as it is looked up.
const SMALLEST_KEPT: usize = 2048;

/// Whether what is made of a text is worth keeping for the next edit.
pub fn is_long_text(text: &str) -> bool {
    text.len() >= SMALLEST_KEPT
}

pub struct RecentTexts<T>(Mutex<Vec<(VirtualChars, T)>>);

/// What was made of an earlier text, and the edit that leads from that text to the new one.
pub struct Earlier<T> {
    pub value: T,
    pub deleted: TextRange,
    pub inserted: TextSize,
}

impl<T> Default for RecentTexts<T> {
    fn default() -> Self {
        RecentTexts(Mutex::default())
    }
}

impl<T> RecentTexts<T> {
    /// Removes the latest entry that `fits`, and whose text has at least half of `text` in common with it. A text with
    /// less in common is likelier another one, which still needs its entry.
    pub fn take_similar(&self, text: &str, fits: impl Fn(&T) -> bool) -> Option<Earlier<T>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let candidates = kept.iter().enumerate().rev().filter(|(_, (_, value))| fits(value));
        let (index, (deleted, inserted)) = candidates
            .map(|(index, (chars, _))| (index, difference(chars.text(), text)))
            .find(|(_, (_, inserted))| usize::from(*inserted) < text.len() / 2)?;
        let (_, value) = kept.remove(index);
        Some(Earlier { value, deleted, inserted })
    }

    pub fn keep(&self, chars: VirtualChars, value: T) {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if kept.len() == KEPT_TEXTS {
            kept.remove(0);
        }
        kept.push((chars, value));
    }
}
