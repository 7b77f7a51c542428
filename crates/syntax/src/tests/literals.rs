//! The values of literals, their VirtualChars, and writing text back into them.

use text_size::{TextRange, TextSize};

use super::{Rng, fixed};
use crate::{Element, HOLE, Literal, Term, VirtualChars, parse, quote, span};

fn with_literal<T>(text: &str, test: impl FnOnce(Literal<'_>) -> T) -> T {
    test(Element::root(parse(text).green()).descendants().find_map(Element::literal).unwrap())
}

fn chars(text: &str) -> Option<VirtualChars> {
    with_literal(text, |literal| literal.chars())
}

/// The source of each character.
fn spellings<'t>(chars: &VirtualChars, text: &'t str) -> Vec<&'t str> {
    let indices = chars.text().char_indices().map(|(index, char)| span(index, index + char.len_utf8()));
    indices.map(|index| &text[chars.source_range(index)]).collect()
}

#[track_caller]
fn check(text: &str, value: &str, expected: &[&str]) {
    let chars = chars(text).unwrap();
    assert_eq!((chars.text(), &spellings(&chars, text)[..]), (value, expected));
}

#[test]
fn an_escape_is_one_character() {
    check(r#""é\n\u{1F600}\"\z""#, "é\n😀\"z", &["é", r"\n", r"\u{1F600}", r#"\""#, r"\z"]);
}

#[test]
fn a_run_of_byte_escapes_spells_a_character_or_none() {
    check(r#""\xF0\x9F\x98\x80\x41""#, "😀A", &[r"\xF0\x9F\x98\x80", r"\x41"]);
    check(r#""\xC3a\xFF""#, "\u{FFFD}a\u{FFFD}", &[r"\xC3", "a", r"\xFF"]);
    assert_eq!(chars(r#""\xF0\x9F\x98\x80""#).unwrap().get(0.into()).unwrap().green().width(), 16.into());
}

#[test]
fn indentation_and_line_continuations_leave_gaps() {
    let text = "\"\"\"\n  a\\\n   b\n  \"\"\"";
    check(text, "a b\n", &["a", " ", "b", "\n"]);
    assert_eq!(chars(text).unwrap().index_at(4.into()), None);
}

#[test]
fn each_sigil_has_its_own_rule() {
    check(r"~s(\n\))", "\n)", &[r"\n", r"\)"]);
    check(r"~r/\n\//", r"\n/", &["\\", "n", r"\/"]);
    check(r"~S(\n#{)", r"\n#{", &["\\", "n", "#", "{"]);
    check(r"~p(a#{b})", &format!("a{HOLE}"), &["a", "#{b}"]);
}

#[test]
fn a_malformed_literal_has_no_characters() {
    for text in
        [r#""a"#, r#""\xZ""#, r#""\u12""#, r#""\u{}""#, r#""\u{1234567}""#, r#""\uD800""#, r#""\u{110000}""#]
    {
        assert_eq!(chars(text), None, "{text}");
    }
    assert_eq!(chars(r#""\uFFFF""#).unwrap().text(), "\u{FFFF}");
}

#[test]
fn sequences_compose() {
    let text = r#""f(\"a\\tb\u00E9\")""#;
    let outer = chars(text).unwrap();
    let inner = chars(outer.text()).unwrap().shifted(TextSize::of("f(")).through(&outer);
    assert_eq!(inner.text(), "a\tbé");
    assert_eq!(spellings(&inner, text), ["a", r"\\t", "b", r"\u00E9"]);
}

#[test]
fn old_forms_are_fixed_without_changing_the_value() {
    for (old, modern) in
        [(r#""\xA""#, r#""\x0A""#), (r#""\x{E9}""#, r#""\u{E9}""#), (r#"'a"\'#{"b"}'"#, r#"~c"a\"'#{"b"}""#)]
    {
        assert_eq!(fixed(old, &with_literal(old, |literal| literal.diagnostics())[0].fixes[0]), modern);
        assert_eq!(chars(old).unwrap().text(), chars(modern).unwrap().text());
    }
}

const PIECES: &[&str] = &[
    "a",
    " ",
    "é",
    "😀",
    "\n",
    "\r\n",
    "\n  ",
    "\n\t",
    "# ",
    "{",
    r"\n",
    r"\\",
    r#"\""#,
    r"\#{",
    r"\x41",
    r"\xC3\xA9",
    r"\u00e9",
    r"\u{1F600}",
    "\\\n",
    "\\\r\n",
    "\\\n  ",
    r"\é",
];

/// A string or a heredoc, and what may stand in the gaps between its characters.
fn random_string(rng: &mut Rng, pieces: &[&str]) -> (String, &'static [char]) {
    let body: String = (0..rng.below(8)).map(|_| rng.pick(pieces)).collect();
    match rng.below(2) {
        0 => (format!("\"{body}\""), &['\\', '\r', '\n']),
        _ => (format!("\"\"\"\n{body}\n{}\"\"\"", rng.pick(&["", "  "])), &['\\', '\r', '\n', ' ', '\t']),
    }
}

#[test]
fn the_characters_are_those_of_the_quoted_value() {
    let mut rng = Rng(1);
    for _ in 0..3000 {
        let (text, _) = random_string(&mut rng, PIECES);
        let value: String = chars(&text).unwrap().iter().map(|char| char.char()).collect();
        assert_eq!(quote(&parse(&text), &text), Ok(Term::Binary(value.into())), "{text:?}");
    }
}

#[test]
fn ranges_are_in_order_cover_the_body_and_lead_back_to_their_index() {
    let (mut rng, pieces) = (Rng(2), [PIECES, &["#{a}", "#{inspect(\"wider than sixteen\")}"]].concat());
    for _ in 0..3000 {
        let (text, gaps) = random_string(&mut rng, &pieces);
        let (chars, body) = with_literal(&text, |literal| (literal.chars().unwrap(), literal.body()));
        let mut end = body.start();
        for (index, char) in chars.text().char_indices() {
            let indices = span(index, index + char.len_utf8());
            let range = chars.source_range(indices);
            assert_eq!(text[TextRange::new(end, range.start())].trim_matches(gaps), "", "{text:?}");
            assert!(char == HOLE || chars.get(indices.start()).unwrap().range() == range, "{text:?}");
            assert_eq!(chars.slice(indices).extent(), range, "{text:?}");
            for offset in u32::from(range.start())..range.end().into() {
                assert_eq!(chars.index_at(offset.into()), Some(indices.start()), "{text:?}");
            }
            end = range.end();
        }
        assert_eq!(text[TextRange::new(end, body.end())].trim_matches(gaps), "", "{text:?}");
    }
}

#[test]
fn written_text_reads_back() {
    let with_escapes = [
        ("\"", "\""),
        ("'", "'"),
        (":\"", "\""),
        ("~s(", ")"),
        ("~w{", "}"),
        ("\"\"\"\n", "\"\"\""),
        ("~s'''\n", "'''"),
    ];
    let raw =
        [("~S(", ")"), ("~r/", "/"), ("~p\"", "\""), ("~H\"\"\"\n", "\"\"\""), ("~r\"\"\"\n", "\"\"\"")];
    let pieces = [
        "a", "é", " ", "\\", "\"", "\"\"\"", "'", "'''", ")", "}", "/", "#", "{", "\n", "\r", "\t", "\0",
        "\u{1}", "\u{202E}",
    ];
    let (mut rng, mut raw_written) = (Rng(3), 0);
    for _ in 0..20_000 {
        let is_raw = rng.below(2) == 0;
        let (open, close) = rng.pick(if is_raw { &raw[..] } else { &with_escapes[..] });
        let form = with_literal(&format!("{open}{close}"), |literal| literal.form());
        let mut value: String = (0..rng.below(5)).map(|_| rng.pick(&pieces)).collect();
        value.extend(form.is_heredoc().then_some('\n'));
        let Some(source) = form.write(&value) else {
            assert!(is_raw, "{value:?} cannot be written after {open}");
            continue;
        };
        raw_written += usize::from(is_raw);
        let text = format!("{open}{source}{close}");
        assert_eq!(parse(&text).errors(), [], "{text:?}");
        assert_eq!(chars(&text).as_ref().map(VirtualChars::text), Some(&*value), "{text:?}");
    }
    assert!(raw_written > 5000);
}

#[test]
fn the_fix_of_a_charlist_heredoc_writes_double_quotes_and_keeps_the_value() {
    for (old, new) in [
        ("'''\n  a \"b\" 'c'\n  '''", "~c\"\"\"\n  a \"b\" 'c'\n  \"\"\""),
        ("'''\n\"\"\"\" \\''' #{\"d\"}\n'''", "~c\"\"\"\n\\\"\"\"\" ''' #{\"d\"}\n\"\"\""),
    ] {
        let warnings = with_literal(old, |literal| literal.diagnostics());
        assert_eq!(super::fixed(old, &warnings[0].fixes[0]), new);
        assert_eq!(parse(new).errors(), []);
        assert_eq!(chars(new).unwrap().text(), chars(old).unwrap().text());
    }
}

#[test]
fn a_character_holds_a_width_of_up_to_sixteen_bytes() {
    for width in [16, 17] {
        let chars = chars(&format!("\"#{{{}}}\"", "a".repeat(width - "#{}".len()))).unwrap();
        assert_eq!(chars.get(0.into()).unwrap().range(), span(1, 17));
        assert_eq!(chars.source_range(span(0, HOLE.len_utf8())), span(1, 1 + width));
    }
}
