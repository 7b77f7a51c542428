//! What the fuzz targets share: how bytes become a text and an edit, and what must hold of any answer.

use syntax::{
    Diagnostic, Highlight, Language, Syntax, TextEdit, TextLen, TextRange, TextSize, VirtualChars, span,
};

/// A text, and an edit of it. The input is plain text, so that source files serve as seeds:
/// `a¦b¦c¦d` is the text `abd` in which `c` replaces `b`. A line that starts with `»` stands for many of itself,
/// because only long lists, blocks and texts are analysed in parts.
pub fn case(input: &str) -> (String, TextEdit) {
    let input = with_lines_repeated(input);
    let mut parts = input.splitn(4, '¦');
    let [before, old, new, after] = [(); 4].map(|()| parts.next().unwrap_or_default());
    ([before, old, after].concat(), TextEdit::replace(span(before.len(), before.len() + old.len()), new))
}

fn with_lines_repeated(input: &str) -> String {
    const COPIES: usize = 90;
    let mut repeats_left = 2;
    let expand = |line: &str| match line.strip_prefix('»') {
        Some(row) if repeats_left > 0 && row.len() < 80 && !row.contains('¦') => {
            repeats_left -= 1;
            (0..COPIES).map(|number| row.replace('N', &number.to_string())).collect()
        }
        _ => line.to_owned(),
    };
    input.split_inclusive('\n').map(expand).collect()
}

pub fn edited(text: &str, edits: &[TextEdit]) -> String {
    assert!(edits.is_sorted_by(|a, b| a.range.end() <= b.range.start()), "{edits:?} overlap");
    edits.iter().rev().fold(text.to_owned(), |text, edit| {
        [&text[..edit.range.start().into()], &edit.text, &text[edit.range.end().into()..]].concat()
    })
}

/// Every offset. In a text that has grown by repeated lines, a few hundred at even steps.
pub fn offsets(text: &str) -> impl Iterator<Item = TextSize> {
    let step = if text.len() > 1000 { text.len() / 200 } else { 1 };
    text.char_indices().step_by(step).map(|(at, _)| TextSize::new(at as u32)).chain([text.text_len()])
}

#[track_caller]
pub fn check_ranges(text: &str, ranges: impl IntoIterator<Item = TextRange>) {
    for range in ranges {
        assert!(text.get(std::ops::Range::<usize>::from(range)).is_some(), "{range:?} is not in the text");
    }
}

pub fn check_diagnostics(text: &str, diagnostics: &[Diagnostic]) {
    for found in diagnostics {
        check_ranges(text, found.related.iter().map(|related| related.range).chain([found.range]));
        found.fixes.iter().for_each(|fix| drop(edited(text, &fix.edits)));
    }
}

pub fn check_highlights(text: &str, spans: &[Highlight]) {
    check_ranges(text, spans.iter().map(|span| span.range));
    assert!(spans.iter().all(|span| !span.range.is_empty()));
    assert!(spans.is_sorted_by(|a, b| a.range.end() <= b.range.start()));
}

/// Asks a tree everything, at every offset.
pub fn check_syntax(text: &str, tree: &dyn Syntax) {
    let mut spans = Vec::new();
    tree.highlight(TextRange::up_to(text.text_len()), &mut spans);
    check_highlights(text, &spans);
    check_diagnostics(text, &tree.diagnostics());
    check_ranges(text, tree.prose());
    for injection in tree.injections() {
        check_ranges(text, injection.ranges.iter().copied().chain([injection.chars.extent()]));
    }
    for offset in offsets(text) {
        check_ranges(text, tree.partners(offset));
        check_ranges(text, tree.completions(offset).iter().map(|offer| offer.edit.range));
    }
}

pub fn check_embedded(text: &str, language: Language) {
    check_syntax(
        text,
        &*embedded::parse(language, &VirtualChars::verbatim(text, 0.into()))
            .expect("it is an embedded language"),
    );
}
