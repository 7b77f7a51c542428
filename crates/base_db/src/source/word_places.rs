//! Remembers where a text has the words that it was searched for, so that an edit is searched only where it is.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use memchr::memmem;

/// A word, and the offsets at which it starts, in order.
type Entry = (&'static str, Vec<usize>);

#[derive(Debug, Default)]
pub(super) struct WordPlaces(Mutex<Vec<Entry>>);

impl Clone for WordPlaces {
    fn clone(&self) -> WordPlaces {
        WordPlaces(Mutex::new(self.entries().clone()))
    }
}

impl WordPlaces {
    fn entries(&self) -> MutexGuard<'_, Vec<Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Two places of `word` must not be able to overlap, as those of `abab` can.
    pub(super) fn of(&self, word: &'static str, text: &str) -> Vec<usize> {
        let mut entries = self.entries();
        if let Some((_, places)) = entries.iter().find(|(known, _)| *known == word) {
            return places.clone();
        }
        let places: Vec<_> = memmem::find_iter(text.as_bytes(), word).collect();
        entries.push((word, places.clone()));
        places
    }

    /// `text` has `new_len` bytes where it had `old`.
    pub(super) fn follow_edit(&mut self, text: &str, old: Range<usize>, new_len: usize) {
        let new_end = old.start + new_len;
        for (word, places) in self.entries().iter_mut() {
            // A place this near to the edit reaches into it, or across it.
            let reach = word.len() - 1;
            let (from, to) = (old.start.saturating_sub(reach), text.len().min(new_end + reach));
            let first = places.partition_point(|place| *place < from);
            let last = places.partition_point(|place| *place < old.end);
            places[last..].iter_mut().for_each(|place| *place = *place - old.end + new_end);
            let found = memmem::find_iter(&text.as_bytes()[from..to], *word);
            places.splice(first..last, found.map(|place| from + place));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_edit_leaves_the_places_that_a_fresh_search_finds() {
        const WORD: &str = "def";
        let before = "defdef de f dédef";
        let boundaries = || (0..=before.len()).filter(|at| before.is_char_boundary(*at));
        let ranges = boundaries().flat_map(|start| boundaries().map(move |end| start..end));
        for old in ranges.filter(|range| range.start <= range.end) {
            for new in ["", "d", "e", "f", "ef", "def", "f def d", "é"] {
                let mut places = WordPlaces::default();
                assert_eq!(places.of(WORD, before), [0, 3, 15]);
                let mut text = before.to_owned();
                text.replace_range(old.clone(), new);
                places.follow_edit(&text, old.clone(), new.len());
                assert_eq!(places.of(WORD, ""), WordPlaces::default().of(WORD, &text), "{text}");
            }
        }
    }
}
