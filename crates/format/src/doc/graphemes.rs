//! Counts graphemes as `String.length/1` does.

use unicode_segmentation::UnicodeSegmentation;

#[inline]
pub(super) fn grapheme_count(text: &str) -> usize {
    // The only grapheme of several ASCII characters is CRLF. Without an early exit, the loop is vectorized.
    let is_plain = text.bytes().fold(true, |is_plain, byte| is_plain & (b' '..0x80).contains(&byte));
    if is_plain { text.len() } else { count_slowly(text) }
}

#[cold]
fn count_slowly(text: &str) -> usize {
    text.graphemes(true).map(|grapheme| 1 + joined_consonants(grapheme)).sum()
}

/// How many consonants of an Indic script a virama joins to the first. Unicode has taken them for one grapheme since
/// its version 15.1, but Erlang/OTP 27 counts each.
fn joined_consonants(grapheme: &str) -> usize {
    let pairs = grapheme.chars().zip(grapheme.chars().skip(1));
    pairs.filter(|&(before, letter)| letter.is_alphabetic() && is_mark(before) && !is_mark(letter)).count()
}

/// Whether a character belongs to the grapheme of any letter before it.
fn is_mark(character: char) -> bool {
    format!("a{character}").graphemes(true).count() == 1
}
