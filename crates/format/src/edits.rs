//! Turns a text and its formatted form into small edits, so that an editor's carets and folds stay.
//!
//! Formatting changes little but white space. So the words of both texts are paired up, and only what stands between
//! paired words is replaced. Where words differ, a window of them is compared, which keeps the time linear.

use std::ops::Range;

use similar::{Algorithm, DiffOp, capture_diff_slices};
use syntax::{TextEdit, TextRange, TextSize, span};

/// This many words of each text are compared at a time. A comparison may cost the square of its length, so the bound
/// keeps the whole linear.
const WINDOW: usize = 256;

/// The edits that turn `old` into `new`, in order and apart from each other.
pub fn small_edits(old: &str, new: &str) -> Vec<TextEdit> {
    let mut edits = Vec::new();
    if old == new {
        return edits;
    }
    let (old_words, new_words) = (Words::of(old), Words::of(new));
    let (mut old_end, mut new_end) = (0, 0);
    pair_up(&old_words.texts, &new_words.texts, |old_index, new_index| {
        let (old_word, new_word) = (old_words.range(old_index), new_words.range(new_index));
        edits.extend(replacement(old, old_end..old_word.start, &new[new_end..new_word.start]));
        (old_end, new_end) = (old_word.end, new_word.end);
    });
    edits.extend(replacement(old, old_end..old.len(), &new[new_end..]));
    edits
}

/// The runs of letters and digits in a text, and its other characters but white space, one by one.
struct Words<'t> {
    texts: Vec<&'t str>,
    starts: Vec<u32>,
}

impl<'t> Words<'t> {
    fn of(text: &'t str) -> Words<'t> {
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
        let mut words = Words { texts: Vec::new(), starts: Vec::new() };
        let mut start = 0;
        for run in text.as_bytes().chunk_by(|left, right| is_letter(left) && is_letter(right)) {
            if !run[0].is_ascii_whitespace() {
                words.texts.push(&text[start..start + run.len()]);
                words.starts.push(start as u32);
            }
            start += run.len();
        }
        words
    }

    fn range(&self, index: usize) -> Range<usize> {
        let start = self.starts[index] as usize;
        start..start + self.texts[index].len()
    }
}

/// Calls `pair` with the indexes of equal words, in order.
fn pair_up(old: &[&str], new: &[&str], mut pair: impl FnMut(usize, usize)) {
    let (mut old_next, mut new_next) = (0, 0);
    while old_next < old.len() && new_next < new.len() {
        if old[old_next] == new[new_next] {
            pair(old_next, new_next);
            (old_next, new_next) = (old_next + 1, new_next + 1);
            continue;
        }
        // Most differences are punctuation that was added or dropped, and need no search.
        if is_optional(old[old_next]) {
            old_next += 1;
            continue;
        }
        if is_optional(new[new_next]) {
            new_next += 1;
            continue;
        }
        let old_window = &old[old_next..old.len().min(old_next + WINDOW)];
        let new_window = &new[new_next..new.len().min(new_next + WINDOW)];
        let equal_runs = capture_diff_slices(Algorithm::Myers, old_window, new_window)
            .into_iter()
            .filter(|change| matches!(change, DiffOp::Equal { .. }));
        let mut taken = None;
        for (old_index, new_index) in equal_runs.flat_map(|run| run.old_range().zip(run.new_range())) {
            // The pairs near the end of a window are chosen without knowing what follows, so they wait for the next.
            if taken.is_some()
                && old_index.max(new_index) >= WINDOW / 2
                && !is_last_window(old_window, new_window)
            {
                break;
            }
            pair(old_next + old_index, new_next + new_index);
            taken = Some((old_index + 1, new_index + 1));
        }
        let (old_taken, new_taken) = taken.unwrap_or((old_window.len(), new_window.len()));
        (old_next, new_next) = (old_next + old_taken, new_next + new_taken);
    }
}

fn is_optional(word: &str) -> bool {
    matches!(word, "(" | ")" | "[" | "]" | "," | ";")
}

fn is_last_window(old: &[&str], new: &[&str]) -> bool {
    old.len() < WINDOW && new.len() < WINDOW
}

/// The edit that puts `text` in the place of `range`, without the white space that both start and end with.
fn replacement(old: &str, range: Range<usize>, text: &str) -> Option<TextEdit> {
    let removed = &old[range.clone()];
    if removed == text {
        return None;
    }
    let is_shared = |(left, right): &(u8, u8)| left == right && left.is_ascii_whitespace();
    let mut prefix = removed.bytes().zip(text.bytes()).take_while(is_shared).count();
    // An editor has no position between the two characters of CRLF.
    if removed[..prefix].ends_with('\r') {
        prefix -= 1;
    }
    let (removed, text) = (&removed[prefix..], &text[prefix..]);
    let mut suffix = removed.bytes().rev().zip(text.bytes().rev()).take_while(is_shared).count();
    if suffix > 0 && removed[..removed.len() - suffix].ends_with('\r') {
        suffix -= 1;
    }
    Some(TextEdit::replace(span(range.start + prefix, range.end - suffix), &text[..text.len() - suffix]))
}

/// The place in `old` that corresponds to `offset` in `new`.
pub(crate) fn offset_before_edits(old: &str, new: &str, offset: TextSize) -> TextSize {
    let (mut old_end, mut new_end) = (TextSize::default(), TextSize::default());
    for edit in small_edits(old, new) {
        let new_start = new_end + (edit.range.start() - old_end);
        if offset < new_start {
            break;
        }
        (old_end, new_end) = (edit.range.end(), new_start + TextSize::of(&edit.text));
        if offset < new_end {
            return edit.range.start();
        }
    }
    old_end + (offset - new_end)
}

/// The lines that `range` touches, with their line ends. A range that ends where a line starts does not touch it.
pub(crate) fn whole_lines(text: &str, range: TextRange) -> TextRange {
    let bytes = text.as_bytes();
    let start = usize::from(range.start()).min(bytes.len());
    let last = usize::from(range.end()).saturating_sub(1).clamp(start, bytes.len());
    let line_start = memchr::memrchr(b'\n', &bytes[..start]).map_or(0, |line_end| line_end + 1);
    span(
        line_start,
        memchr::memchr(b'\n', &bytes[last..]).map_or(bytes.len(), |distance| last + distance + 1),
    )
}

/// The edits of `format` in the lines that `range` touches.
///
/// Half of a rewrite, such as the first bracket of a pair, would break the text. So the lines are widened until the
/// partly edited text formats as the whole one does.
pub(crate) fn edits_in_lines<E>(
    text: &str,
    range: TextRange,
    format: impl Fn(&str) -> Result<String, E>,
) -> Result<Vec<TextEdit>, E> {
    let formatted = format(text)?;
    let formatted_again = format(&formatted).ok();
    let all = small_edits(text, &formatted);
    let mut lines = whole_lines(text, range);
    loop {
        // An edit belongs to the line of the word after it, as it holds that line's indentation.
        let has_last_line = lines.end() == TextSize::of(text);
        let is_within = |end: TextSize| lines.start() <= end && (end < lines.end() || has_last_line);
        let some: Vec<TextEdit> = all.iter().filter(|edit| is_within(edit.range.end())).cloned().collect();
        let is_as_whole = |result: String| result == formatted || Some(result) == formatted_again;
        if some.is_empty() || some.len() == all.len() || format(&apply(text, &some)).is_ok_and(is_as_whole) {
            return Ok(some);
        }
        let reach = usize::from(lines.len()).max(1);
        let start = usize::from(lines.start()).saturating_sub(reach);
        lines = whole_lines(text, span(start, usize::from(lines.end()) + reach));
    }
}

/// `text` after `edits`, which are in order.
pub(crate) fn apply(text: &str, edits: &[TextEdit]) -> String {
    let mut edited = String::new();
    let mut copied = 0;
    for edit in edits {
        edited.push_str(&text[copied..edit.range.start().into()]);
        edited.push_str(&edit.text);
        copied = edit.range.end().into();
    }
    edited + &text[copied..]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each edit as the text that it removes and the text that it inserts.
    #[track_caller]
    fn check(old: &str, new: &str, expected: &[(&str, &str)]) {
        let edits = small_edits(old, new);
        let changes: Vec<(&str, &str)> =
            edits.iter().map(|edit| (&old[edit.range], edit.text.as_str())).collect();
        assert_eq!((&changes[..], apply(old, &edits).as_str()), (expected, new));
    }

    #[test]
    fn words_stay_in_place() {
        check("run é,b\n    c", "run(é, b)\n  c\n", &[(" ", "("), ("", " "), ("\n  ", ")\n"), ("", "\n")]);
    }

    #[test]
    fn a_comment_moves_and_the_code_stays() {
        check("run(a, b) # c\n", "# c\nrun(a, b)\n", &[("", "# c\n"), (" # c", "")]);
    }

    #[test]
    fn a_word_stays_unless_it_moves_by_a_whole_window() {
        let (near, far) = ("b ".repeat(WINDOW - 1), "b ".repeat(WINDOW));
        check("a", &format!("{near}a"), &[("", &near)]);
        check("a", &format!("{far}a"), &[("a", &format!("{far}a"))]);
    }

    #[test]
    fn words_are_paired_on_both_sides_of_the_middle_and_the_end_of_a_window() {
        for count in [WINDOW / 2 - 1, WINDOW / 2, WINDOW - 3, WINDOW - 2, WINDOW] {
            let same = " x".repeat(count);
            check(&format!("a{same} b"), &format!("c{same} d"), &[("a", "c"), ("b", "d")]);
        }
    }

    #[test]
    fn no_edit_splits_crlf() {
        check("a\r\nb", "a\nb", &[("\r\n", "\n")]);
    }

    #[test]
    fn a_range_grows_until_it_has_both_halves_of_a_rewrite() {
        let format = |text: &str| match (text.contains('<'), text.contains('>')) {
            (true, true) | (false, false) => Ok(text.replace('<', "{").replace('>', "}").replace("  ", " ")),
            _ => Err(()),
        };
        let padding = "x".repeat(50);
        let text = format!("<a\nb>\n{padding}\nc  d\n");
        let edits = edits_in_lines(&text, span(0, 1), format).unwrap();
        assert_eq!(apply(&text, &edits), format!("{{a\nb}}\n{padding}\nc  d\n"));
    }
}
