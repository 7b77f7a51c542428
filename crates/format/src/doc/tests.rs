use super::{Doc, Docs, Fit, Indent};

/// `open`, the words with `gap` between them, and `close`, laid out as a list is.
fn list(docs: &mut Docs, open: &str, items: &[Doc], gap: Doc, close: &str) -> Doc {
    let (open, comma, close) = (docs.bytes(open), docs.bytes(","), docs.bytes(close));
    let items =
        items.iter().copied().reduce(|left, right| docs.concat_all([left, comma, gap, right])).unwrap();
    let inside = docs.concat_all([open, Doc::SOFT_BREAK, items]);
    let inside = docs.nest_if_broken(inside, Indent::By(2));
    docs.concat_all([inside, Doc::SOFT_BREAK, close])
}

fn words(docs: &mut Docs, words: &str) -> Vec<Doc> {
    words.split(' ').map(|word| docs.text(word)).collect()
}

#[test]
fn a_group_breaks_everywhere_or_nowhere() {
    let mut docs = Docs::new();
    let items = words(&mut docs, "one two");
    let list = list(&mut docs, "[", &items, Doc::BREAK, "]");
    let list = docs.group(list);
    assert_eq!(docs.render(list, 10), "[one, two]");
    assert_eq!(docs.render(list, 9), "[\n  one,\n  two\n]");
    assert_eq!(docs.render_unlimited(list), "[one, two]");
}

#[test]
fn flex_breaks_fill_their_lines() {
    let mut docs = Docs::new();
    let items = words(&mut docs, "one two six ten");
    let list = list(&mut docs, "[", &items, Doc::FLEX_BREAK, "]");
    let list = docs.group(list);
    assert_eq!(docs.render(list, 11), "[\n  one, two,\n  six, ten\n]");
}

#[test]
fn an_optimistic_group_breaks_before_the_group_around_it() {
    for (fit, expected) in [(Fit::Optimistic, "f([\n  one,\n  two\n])"), (Fit::Normal, "f(\n  [one, two]\n)")]
    {
        let mut docs = Docs::new();
        let items = words(&mut docs, "one two");
        let inner = list(&mut docs, "[", &items, Doc::BREAK, "]");
        let inner = docs.group_with(inner, fit);
        let call = list(&mut docs, "f(", &[inner], Doc::BREAK, ")");
        let call = docs.group(call);
        assert_eq!(docs.render(call, 12), expected);
    }
}

#[test]
fn text_counts_graphemes_and_bytes_count_bytes() {
    let mut docs = Docs::new();
    let (text, bytes) = (docs.text("e\u{301}é"), docs.bytes("e\u{301}é"));
    for (word, lines) in [(text, 1), (bytes, 2)] {
        let pair = docs.concat_all([word, Doc::BREAK, word]);
        let pair = docs.group(pair);
        assert_eq!(docs.render(pair, 5).lines().count(), lines);
    }
}

#[test]
fn collapsed_lines_leave_one_empty_line_without_indentation() {
    let mut docs = Docs::new();
    let word = docs.text("word");
    let lines = docs.concat_all([word, Doc::COLLAPSE_LINES, Doc::LINE, Doc::LINE, Doc::LINE, word]);
    let lines = docs.nest(lines, Indent::By(2));
    assert_eq!(docs.render(lines, 80), "word\n\n  word");
}
