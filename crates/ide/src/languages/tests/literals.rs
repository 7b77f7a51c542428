use super::open;
use crate::{HOLE, Literal, LiteralKind, LiteralPartKind, TextEdit, TextRange};

fn literal_at(marked: &str) -> (Literal, String) {
    let (host, file, marks) = open("a.ex", marked);
    (host.analysis().literal_at(file, marks.caret.unwrap()).unwrap().unwrap(), marks.text)
}

/// Each character of the value, with its spelling. `§` is a hole.
#[track_caller]
fn check_chars(marked: &str, expected: &[(char, &str)]) {
    let (literal, text) = literal_at(marked);
    let chars = literal.chars.unwrap();
    let shown = |char| if char == HOLE { '§' } else { char };
    assert_eq!(chars.iter().map(|it| (shown(it.char), &text[it.range])).collect::<Vec<_>>(), expected);
    for char in chars.iter() {
        assert_eq!(chars.caret_at(char.range.start()), Some(char.index));
        assert_eq!(chars.index_at(char.range.end() - crate::TextSize::new(1)), Some(char.index));
    }
}

/// Writing the text at the caret gives a clean file, in which the literal's value holds that text.
#[track_caller]
fn check_write(marked: &str, text: &str, expected: Option<&str>) {
    let (mut host, file, marks) = open("a.ex", marked);
    let caret = marks.caret.unwrap();
    let written = host.analysis().literal_at(file, caret).unwrap().unwrap().write(text);
    assert_eq!(written.as_deref(), expected);
    let Some(written) = written else { return };
    host.edit_file(file, &TextEdit::insert(caret, written)).unwrap();
    let after = host.analysis().literal_at(file, caret).unwrap().unwrap();
    assert!(after.value().unwrap().contains(text), "{after:?}");
    assert_eq!(host.analysis().diagnostics(file).unwrap(), []);
}

#[test]
fn each_character_knows_its_spelling() {
    check_chars(
        r#""$$é\n#{a_rather_long_name()}""#,
        &[('é', "é"), ('\n', r"\n"), ('§', "#{a_rather_long_name()}")],
    );
    check_chars("\"\"\"\n  $$a\n  \"\"\"", &[('a', "a"), ('\n', "\n")]);
}

#[test]
fn characters_map_through_every_layer() {
    check_chars(r##"Code.eval_string("f(\"$$a\\n#{b}\")")"##, &[('a', "a"), ('\n', r"\\n"), ('§', "#{b}")]);
    check_chars("@doc \"\"\"\n    iex> ~H'{\"$$a\\\\t\"}'\n\"\"\"", &[('a', "a"), ('\t', r"\\t")]);
}

#[test]
fn any_range_of_indices_is_safe() {
    let (literal, text) = literal_at("\"$$é\"");
    let range = literal.chars.unwrap().source_range(TextRange::new(1.into(), 99.into()));
    assert_eq!(&text[range], "é");
}

#[test]
fn a_literal_has_parts_and_a_language() {
    let (literal, text) = literal_at(r"~r/$$a\d#{b}#{c}e/iu");
    let parts: Vec<_> = literal.parts.iter().map(|part| (part.kind, &text[part.range])).collect();
    use LiteralPartKind::{Interpolation, Text};
    assert_eq!(parts, [(Text, r"a\d"), (Interpolation, "#{b}"), (Interpolation, "#{c}"), (Text, "e")]);
    assert_eq!((literal.kind, literal.sigil.as_deref()), (LiteralKind::Sigil, Some("r")));
    assert_eq!((literal.modifiers.as_str(), literal.language), ("iu", Some("regex")));
}

#[test]
fn a_malformed_literal_has_no_value() {
    assert_eq!(literal_at(r#""$$\xZ""#).0.value(), None);
    assert_eq!(literal_at("\"$$a").0.value(), None);
}

#[test]
fn all_literals_are_listed_in_order() {
    let (host, file, _) = open("a.ex", "[\"a#{'b'}\", ~H'{:\"c\"}', \"d\": 1]");
    let literals = host.analysis().literals(file).unwrap();
    use LiteralKind::*;
    assert_eq!(literals.iter().map(|it| it.kind).collect::<Vec<_>>(), [String, Charlist, Sigil, Atom, Atom]);
}

#[test]
fn a_text_is_written_for_its_literal() {
    check_write("\"$$a\"", "\"#{\n", Some(r#"\"\#{\n"#));
    check_write("~r/$$a/", "/", Some(r"\/"));
    check_write("~S($$a)", "\\", None);
    check_write("\"\"\"\n  $$a\n  \"\"\"", "b\n c", Some("b\n   c"));
}

#[test]
fn a_text_is_written_for_what_is_around_its_literal() {
    check_write(r#"Code.eval_string("f(\"$$a\")")"#, "\"\n", Some(r#"\\\"\\n"#));
    check_write("~H'{\"$$a\"}'", "} <% %>", Some(r"\} <\% %\>"));
    check_write("~H'{~r/$$a/}'", "b{2}", Some("b{2}"));
    check_write("~H'{~S($$a)}'", "}", None);
    check_write("@doc \"\"\"\n    iex> ~S($$a)\n\"\"\"", "\n", None);
}
