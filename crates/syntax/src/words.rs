//! Finds a name in a text without lexing it, so that a search can pass over the code that cannot use the name.

use memchr::memmem::Finder;
use text_size::TextSize;

/// An escape such as `\u00E9` has this many letters and digits, so a longer run of them is surely a word.
const LONGEST_ESCAPE: usize = 5;

/// Searches texts for one name.
pub struct WordFinder<'a>(Finder<'a>);

impl<'a> WordFinder<'a> {
    /// `name` may also be an operator, or a sigil's `~r`.
    pub fn new(name: &'a str) -> WordFinder<'a> {
        WordFinder(Finder::new(name))
    }

    /// The offsets at which `text` has the name, but for those where it is surely a part of a longer word.
    pub fn offsets_in(&self, text: &str) -> impl Iterator<Item = usize> {
        let (name, text) = (self.0.needle(), text.as_bytes());
        self.0.find_iter(text).filter(move |at| {
            let follows_letters = name.first().is_some_and(is_letter) && ends_in_word(&text[..*at]);
            let goes_on =
                name.last().is_some_and(is_letter) && text.get(at + name.len()).is_some_and(is_letter);
            !follows_letters && !goes_on
        })
    }

    /// What all the `finders` find in `text`, in order.
    pub fn offsets_of_all(finders: &[WordFinder<'_>], text: &str) -> Vec<TextSize> {
        let found = finders.iter().flat_map(|finder| finder.offsets_in(text));
        let mut offsets: Vec<_> = found.map(|offset| TextSize::new(offset as u32)).collect();
        offsets.sort();
        offsets
    }
}

fn is_letter(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

/// Letters after a `?` or a backslash are a character or an escape, and no part of the word that follows them.
fn ends_in_word(text: &[u8]) -> bool {
    let letters = text.iter().rev().take(LONGEST_ESCAPE).take_while(|byte| is_letter(byte)).count();
    letters > 0 && !matches!(text[..text.len() - letters], [.., b'?' | b'\\'])
}

#[cfg(test)]
mod tests {
    use super::WordFinder;

    fn offsets(name: &str, text: &str) -> Vec<usize> {
        WordFinder::new(name).offsets_in(text).collect()
    }

    #[test]
    fn a_part_of_a_longer_word_is_passed_over() {
        assert_eq!(offsets("get", "target get_in Map.get(a) :get"), [18, 26]);
    }

    #[test]
    fn a_name_may_follow_an_escape() {
        assert_eq!(offsets("get", r"\nget \x20get \u0020get"), [2, 10, 20]);
        assert_eq!(offsets("get", r"\u0020aget"), [0; 0]);
    }

    #[test]
    fn an_operator_or_a_sigil_may_touch_a_word() {
        assert_eq!(offsets("<~>", "a<~>b"), [1]);
        assert_eq!(offsets("~H", "a~H'' ~HOLO''"), [1]);
    }
}
