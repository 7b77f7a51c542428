//! Tests are marked text. In them, `§` is a hole.

mod docs;
mod languages;
mod limits;
mod properties;
mod regex;
mod registered;
mod trees;

use syntax::{HOLE, Language, Syntax, TextLen, TextRange, VirtualChars};

use crate::Markup;

fn parse(language: Language, marked: &str) -> (Markup, Box<dyn Syntax>) {
    let markup = Markup::parse(&marked.replace('§', HOLE.encode_utf8(&mut [0; 4])));
    let tree = crate::parse(language, &VirtualChars::verbatim(&markup.text, 0.into())).unwrap();
    (markup, tree)
}

/// The nodes of the tree as nested lists, with the text of the tokens between them.
#[track_caller]
fn check_tree(language: Language, text: &str, expected: &str) {
    fn write(node: &rowan::GreenNodeData, names: &[&str], out: &mut String) {
        for child in node.children() {
            match child {
                rowan::NodeOrToken::Token(token) => out.push_str(token.text()),
                rowan::NodeOrToken::Node(node) => {
                    out.push_str(&format!("‹{} ", names[usize::from(node.kind().0)]));
                    write(node, names, out);
                    out.push('›');
                }
            }
        }
    }
    let (tree, mut found) = (parse(language, text).1.tree(), String::new());
    write(&tree.root, &tree.kind_names, &mut found);
    assert_eq!(found.replace(HOLE, "§"), expected);
}

/// Each named span has that colour throughout. `none` is no colour.
#[track_caller]
fn check_colours(language: Language, marked: &str) {
    let (markup, tree) = parse(language, marked);
    let mut colours = Vec::new();
    tree.highlight(TextRange::up_to(markup.text.text_len()), &mut colours);
    assert!(!markup.spans.is_empty());
    for span in &markup.spans {
        let found = colours.iter().find(|colour| colour.range.contains_range(span.range));
        let name = found.map_or("none", |colour| colour.kind.name());
        assert_eq!(Some(name), span.name.as_deref(), "at `{}`", &markup.text[span.range]);
    }
}

/// The diagnostics are exactly the spans, which are named by severity. The first message holds `words`.
#[track_caller]
fn check_diagnostics(language: Language, marked: &str, words: &str) {
    let (markup, tree) = parse(language, marked);
    let diagnostics = tree.diagnostics();
    let found: Vec<_> = diagnostics.iter().map(|found| (Some(found.severity.name()), found.range)).collect();
    let wanted: Vec<_> = markup.spans.iter().map(|span| (span.name.as_deref(), span.range)).collect();
    assert_eq!(found, wanted, "{marked}: {diagnostics:?}");
    assert!(
        diagnostics.first().is_none_or(|first| first.message.contains(words)),
        "{marked}: {diagnostics:?}"
    );
}

#[track_caller]
fn check_clean(language: Language, texts: &[&str]) {
    for text in texts {
        assert_eq!(parse(language, text).1.diagnostics(), [], "{text}");
    }
}

#[track_caller]
fn check_partners(language: Language, marked: &str) {
    let (markup, tree) = parse(language, marked);
    assert_eq!(tree.partners(markup.caret.unwrap()), markup.ranges(), "{marked}");
}

#[track_caller]
fn check_fix(language: Language, before: &str, after: &str) {
    let (Markup { mut text, .. }, tree) = parse(language, before);
    for edit in tree.diagnostics()[0].fixes[0].edits.iter().rev() {
        text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
    }
    assert_eq!(text, after);
    check_clean(language, &[after]);
}
