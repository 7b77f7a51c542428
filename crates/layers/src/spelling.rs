//! Finds known misspellings in prose.

use std::sync::LazyLock;

use base_db::codes;
use syntax::{Diagnostic, HOLE, TextEdit, TextRange, TextSize, VirtualChars, span};
use typos::tokens::Tokenizer;
use unicase::UniCase;

/// Shorter words are mostly abbreviations.
const SHORTEST_WORD: usize = 3;

/// Words that Elixir and Ecto use, and that the list of misspellings has.
const JARGON: [&str; 2] = ["enumerables", "wheres"];

/// The settings of the spelling check.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spelling {
    /// In any letter case.
    pub accepted_words: Vec<String>,
}

impl Spelling {
    /// Appends the misspellings of `text`, which starts at `offset`.
    pub(crate) fn check(&self, text: &str, offset: TextSize, out: &mut Vec<Diagnostic>) {
        // The tokenizer passes over URLs, addresses, hashes and the like.
        static TOKENIZER: LazyLock<Tokenizer> = LazyLock::new(Tokenizer::new);
        let mut start = 0;
        let mut stretches = text.split('`').enumerate().peekable();
        while let Some((index, stretch)) = stretches.next() {
            let is_code_span = index % 2 == 1 && stretches.peek().is_some();
            let is_skipped = is_code_span || is_surely_right(stretch);
            for word in TOKENIZER.parse_str(if is_skipped { "" } else { stretch }) {
                let range = word.span();
                // A word that touches an interpolation is only a part of one.
                if !stretch[..range.start].ends_with(HOLE) && !stretch[range.end..].starts_with(HOLE) {
                    out.extend(
                        self.check_word(word.token(), span(start + range.start, start + range.end) + offset),
                    );
                }
            }
            start += stretch.len() + 1;
        }
    }

    /// Appends the misspellings of a decoded text, placed in its source.
    pub(crate) fn check_chars(&self, chars: &VirtualChars, out: &mut Vec<Diagnostic>) {
        let mut hints = Vec::new();
        self.check(chars.text(), 0.into(), &mut hints);
        out.extend(hints.into_iter().map(|hint| hint.map_ranges(|range| chars.source_range(range))));
    }

    fn check_word(&self, word: &str, range: TextRange) -> Option<Diagnostic> {
        let corrections = corrections_of(word)?;
        let is_capital = word.starts_with(char::is_uppercase);
        // A name in capitals or in camel case is jargon.
        let is_name = word.chars().skip(1).any(char::is_uppercase);
        let mut accepted = self.accepted_words.iter().map(String::as_str).chain(JARGON);
        if is_name || accepted.any(|accepted| accepted.eq_ignore_ascii_case(word)) {
            return None;
        }
        let cased = |right: &&str| match right.split_at_checked(1) {
            Some((first, rest)) if is_capital => first.to_uppercase() + rest,
            _ => (*right).to_owned(),
        };
        let corrections: Vec<String> = corrections.iter().map(cased).collect();
        let advice = if corrections.is_empty() {
            String::new()
        } else {
            format!("; did you mean `{}`?", corrections.join("` or `"))
        };
        let hint = codes::MISSPELLING.at(range, format!("`{word}` looks misspelled{advice}"));
        Some(corrections.into_iter().fold(hint, |hint, right| {
            hint.with_fix(format!("Change to `{right}`"), vec![TextEdit::replace(range, right)])
        }))
    }
}

/// None unless the word is a known misspelling.
fn corrections_of(word: &str) -> Option<&'static [&'static str]> {
    if word.len() < SHORTEST_WORD {
        return None;
    }
    typos_dict::WORD.find(&UniCase::new(word)).copied()
}

/// Whether no word is a known misspelling, even in what the tokenizer would pass over. That holds for nearly all
/// text, and is several times quicker to find out than what the tokenizer passes over.
fn is_surely_right(text: &str) -> bool {
    text.is_ascii() && ascii_words(text).all(|word| corrections_of(word).is_none())
}

/// Among them is each word that the tokenizer finds.
fn ascii_words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tokenizer_finds_no_word_that_the_quick_test_misses() {
        let parts =
            ["teh", "_", "1", "0x1f", "1st", "#abc", "%", "\\", "'", " ", "a@b.c", "a.b/", "+", "==", "-"];
        let mut words_compared = 0;
        for number in 0..parts.len().pow(4) {
            let text: String =
                (0..4).map(|place| parts[number / parts.len().pow(place) % parts.len()]).collect();
            for word in Tokenizer::new().parse_str(&text) {
                assert!(ascii_words(&text).any(|it| it == word.token()), "{word:?} in {text:?}");
                words_compared += 1;
            }
        }
        assert!(words_compared > 10_000);
    }

    #[test]
    fn only_a_text_without_a_misspelling_is_surely_right() {
        assert!(is_surely_right("the kiln, and teh_name"));
        assert!(!is_surely_right("see (teh) kiln"));
        assert!(!is_surely_right("see\u{2014}teh"));
    }
}
