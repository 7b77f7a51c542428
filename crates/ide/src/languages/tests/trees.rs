use super::open;
use crate::{SyntaxTree, TextRange, TextSize};

#[track_caller]
fn check_tokens(name: &str, text: &str, expected: &str) {
    let (host, file, _) = open(name, text);
    let tokens = host.analysis().tokens(file).unwrap();
    assert_eq!(tokens.iter().map(|token| &text[token.range]).collect::<String>(), text);
    assert_eq!(tokens.iter().map(|token| token.kind).collect::<Vec<_>>().join(" "), expected);
}

/// Each line is a language, and the kinds from its root down to the caret.
#[track_caller]
fn check_paths(name: &str, marked: &str, expected: &[&str]) {
    let (host, file, marks) = open(name, marked);
    let caret = marks.caret.unwrap();
    let show = |tree: &SyntaxTree| {
        let kinds: Vec<_> = tree.path_to(caret).iter().map(|node| node.kind()).collect();
        format!("{}: {}", tree.language(), kinds.join(" "))
    };
    assert_eq!(host.analysis().trees_at(file, caret).unwrap().iter().map(show).collect::<Vec<_>>(), expected);
}

#[track_caller]
fn check_selections(marked: &str, expected: &[&str]) {
    let (host, file, marks) = open("a.ex", marked);
    let ranges = host.analysis().selection_ranges(file, marks.caret.unwrap()).unwrap();
    let texts: Vec<_> = ranges.iter().map(|range| &marks.text[*range]).collect();
    assert_eq!(texts[..expected.len()], *expected);
}

#[test]
fn tokens_cover_the_file() {
    check_tokens(
        "a.ex",
        "f(\"a\\n\") # b",
        "identifier opener quote text escape-sequence quote closer whitespace comment",
    );
    check_tokens("a.heex", "<br>{@a}", "tag-opener tag-name tag-closer code-opener code code-closer");
}

#[test]
fn every_layer_at_a_position_has_a_tree() {
    check_paths(
        "a.ex",
        "defmodule A do\n  def f, do: ~H\"<p>{~r/a|$$b+/}</p>\"\nend",
        &[
            "elixir: root call do-block call arguments keywords pair sigil text",
            "heex: root element expression code",
            "elixir: root sigil text",
            "regex: root alternation sequence quantifier text",
        ],
    );
    check_paths("a.heex", "<p>$$a</p>", &["heex: root element text"]);
}

#[test]
fn a_node_has_its_decoded_text_and_its_place_in_the_file() {
    let (host, file, marks) = open("a.ex", r#"JSON.decode("{[|\"a\": $$1|]}")"#);
    let trees = host.analysis().trees_at(file, marks.caret.unwrap()).unwrap();
    drop(host);
    let property = trees[1].root().descendants().find(|node| node.kind() == "property").unwrap();
    assert_eq!((property.text(), property.range()), ("\"a\": 1", marks.ranges()[0]));
}

#[test]
fn the_tokens_of_a_tree_are_its_text_however_long_or_broken() {
    let text = format!("defmodule A do\n{}  def g(, do: \"#{{\nend\n", "  def f, do: 1\n".repeat(100));
    let (host, file, _) = open("a.ex", &text);
    let tree = host.analysis().tree(file).unwrap().unwrap();
    let tokens = tree.root().descendants().filter(|node| node.is_token());
    assert_eq!(tokens.map(|token| token.text()).collect::<String>(), text);
    assert_eq!(tree.root().children().next().unwrap().kind(), "call");
    assert_eq!(tree.root().range(), TextRange::up_to(TextSize::of(&text)));
}

#[test]
fn a_selection_grows_along_the_nodes() {
    check_selections("~r/x(a|y$$b+)z/", &["b", "b+", "yb+", "a|yb+", "(a|yb+)", "x(a|yb+)z"]);
    check_selections("JSON.decode(~s({\"a\": [$$1, 2], \"b\": 3}))", &["1", "[1, 2]", "\"a\": [1, 2]"]);
    check_selections("# lang=toml\n\"a = [$$1]\\nb = 2\"", &["1", "[1]", "a = [1]", "a = [1]\\nb = 2"]);
}
