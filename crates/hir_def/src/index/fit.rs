//! How well a name fits what the user has typed into the search.

use smol_str::SmolStr;

/// Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Exact,
    /// But for letter case and underscores.
    Equal,
    Prefix,
    /// It is a whole segment of a module's name, but not the last.
    Segment,
    Part,
    /// Letters are left out, but each word that has some of them has its first.
    Letters,
    /// The letters are spread in that way over several segments of a module's name.
    Spread,
}

/// Lower case, and without underscores, so that `cart_live` finds `CartLive`.
pub(super) fn fold(text: &str) -> SmolStr {
    text.chars().filter(|char| *char != '_').flat_map(char::to_lowercase).collect()
}

/// The set of the ASCII letters in a folded name, one bit each.
pub(super) fn letters(folded: &str) -> u32 {
    folded.bytes().filter(u8::is_ascii_lowercase).fold(0, |set, letter| set | 1 << (letter - b'a'))
}

/// A name as it is written, and folded.
#[derive(Clone, Copy, Default)]
pub(super) struct Candidate<'n> {
    pub(super) text: &'n str,
    pub(super) folded: &'n str,
}

impl<'n> Candidate<'n> {
    /// What stands before the last dot, and what stands after it.
    pub(super) fn split_last(self) -> (Candidate<'n>, Candidate<'n>) {
        let split = |name: &'n str| name.rsplit_once('.').unwrap_or(("", name));
        let ((outer, last), (folded_outer, folded_last)) = (split(self.text), split(self.folded));
        (Candidate { text: outer, folded: folded_outer }, Candidate { text: last, folded: folded_last })
    }
}

/// A part of a query.
pub(super) struct Word<'q> {
    pub(super) text: &'q str,
    pub(super) folded: SmolStr,
}

impl<'q> Word<'q> {
    pub(super) fn new(text: &'q str) -> Word<'q> {
        Word { text, folded: fold(text) }
    }

    pub(super) fn fit(&self, name: Candidate<'_>) -> Option<Fit> {
        if !self.is_subsequence_of(name.folded) {
            None
        } else if name.text == self.text {
            Some(Fit::Exact)
        } else if name.folded == self.folded {
            Some(Fit::Equal)
        } else if name.folded.starts_with(&*self.folded) {
            Some(Fit::Prefix)
        } else if name.folded.contains(&*self.folded) {
            Some(Fit::Part)
        } else {
            self.abbreviates(name).then_some(Fit::Letters)
        }
    }

    /// As what stands before the dot. It is exact if it names the last segments of the module.
    pub(super) fn fit_as_qualifier(&self, module: Candidate<'_>) -> Option<Fit> {
        match module.folded.strip_suffix(&*self.folded) {
            _ if self.folded.is_empty() => Some(Fit::Exact),
            Some(rest) if rest.is_empty() || rest.ends_with('.') => Some(Fit::Exact),
            _ => self.fit(module),
        }
    }

    /// Whether the word is one or more whole segments of the module's name.
    pub(super) fn is_segment_of(&self, module: Candidate<'_>) -> bool {
        let mut starts = [0].into_iter().chain(module.folded.match_indices('.').map(|(dot, _)| dot + 1));
        starts.any(|start| {
            module.folded[start..].strip_prefix(&*self.folded).is_some_and(|rest| rest.starts_with('.'))
        })
    }

    /// A quick test, which most names fail.
    fn is_subsequence_of(&self, folded: &str) -> bool {
        let mut rest = folded.bytes();
        self.folded.bytes().all(|wanted| rest.any(|byte| byte == wanted))
    }

    /// Whether the word's letters stand in the name in order, and each word of the name that has some has its first.
    ///
    /// So `gtot` finds `get_total`, but `get` does not find `ChangeSettings`.
    pub(super) fn abbreviates(&self, name: Candidate<'_>) -> bool {
        let wanted: Vec<char> = self.folded.chars().collect();
        if wanted.len() >= u128::BITS as usize || !self.is_subsequence_of(name.folded) {
            return false;
        }
        // Bit `n` says that the first `n` letters can be matched: at all, and with the last in the current word.
        let (mut anywhere, mut in_this_word) = (1u128, 0u128);
        let mut previous = '.';
        for char in name.text.chars() {
            let starts_word = !previous.is_alphanumeric() || !char.is_lowercase();
            previous = char;
            let letter = char.to_lowercase().next().unwrap_or(char);
            let matching = (0..)
                .zip(&wanted)
                .filter(|(_, it)| **it == letter)
                .fold(0u128, |bits, (at, _)| bits | 1 << at);
            if starts_word {
                in_this_word = (anywhere & matching) << 1;
            } else {
                in_this_word |= (in_this_word & matching) << 1;
            }
            anywhere |= in_this_word;
        }
        anywhere >> wanted.len() != 0
    }
}
