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
            for word in TOKENIZER.parse_str(if is_code_span { "" } else { stretch }) {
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
        let corrections =
            typos_dict::WORD.find(&UniCase::new(word)).filter(|_| word.len() >= SHORTEST_WORD)?;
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
