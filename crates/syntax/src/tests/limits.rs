//! Text on both sides of each limit, and hostile text on a thread with the default stack. Work that is not linear would
//! keep these tests from ending.

use text_size::TextSize;

use super::at;
use crate::items::invariants::checked_parse;
use crate::lexer::MAX_DEPTH;
use crate::parser::balance::MAX_PROBLEMS;
use crate::{Element, Parse, SyntaxKind, codes, dump, lex, parse, quote};

/// Every construct that nests, as what comes before and after its inside.
#[rustfmt::skip]
pub(super) const NESTINGS: &[(&str, &str)] = &[
    ("(", ")"), ("[", "]"), ("{", "}"), ("<< ", " >>"), ("%{a: ", "}"), ("%{1 => ", "}"), ("%A{m | a: ", "}"), ("[a: ", "]"),
    ("f(", ")"), ("f(a: ", ")"), ("f.(", ")"), ("A.f(", ")"), ("a[", "]"), ("f ", ""), ("f a: ", ""), ("&(", ")"),
    ("fn -> ", " end"), ("f(fn x ->\n", "\nend)"), ("x = fn -> ", " end"), ("(x -> ", ")"), ("fn (", ") -> 1 end"),
    ("if x do\n", "\nend"), ("if(x, do: ", ")"), ("case x do\ny -> ", "\nend"), ("defmodule A do\n", "\nend"),
    ("defmodule A do\n", "\nend |> f"), ("\"#{", "}\""), ("\"\"\"\n#{", "}\n\"\"\""), ("~s(#{", "})"), (":\"#{", "}\""),
    ("'#{", "}'"), ("\"#{[", "]}\""), ("!", ""), ("- ", ""), ("@", ""), ("not ", ""), ("& ", ""),
    ("a = ", ""), ("a ++ ", ""), ("a when ", ""), ("", " + 1"), ("", "\n|> f()"), ("", ".b"), ("", ".()"), ("", "[1]"),
];

#[rustfmt::skip]
pub(super) const REPEATED: &[&str] = &[
    "(", "[", "{", "<< ", "%{", "%", "f(", "fn ", "fn -> ", "do ", "if x do ", "defmodule A do ", "\"", "'", "\"\"\"", "~s(",
    "~S\"\"\"", "~s", "\"#{", "#{", "\"#{}", "\"#{(}\"", ")", "]", "}", ">> ", "end ", "else ", "(]", "[(", "(do ", "fn do ",
    "a + ", "a |> ", "|> a ", "a.", "A.", ".", "a, ", ",", ";", "a: ", "a:b ", "a -> ", "-> ", "a => ", "a | ", "not in ",
    "a ", "1 ", "\"a\" ", "1", "1_", "1.0", "a", "é", "?", "\\", "$", "\\x", "\\u{", "x = x; ", "@a 1 ", "@doc ", "def ",
    "def f do ", "# a", "\u{a0}", "\u{200b}", "\r", "\u{202e}", "<<<<<<< ", "[f a, b] ", "f(a: 1, b) ", "f (a, b);",
];

/// What may stand around the repeated text.
pub(super) const SURROUNDINGS: &[(&str, &str)] = &[
    ("", ""),
    ("defmodule A do\n  def f do\n    [", "]\n  end\nend\n"),
    ("\"", "\""),
    ("\"\"\"\n", "\n\"\"\""),
];

pub(super) fn on_a_default_stack(test: impl FnOnce() + Send) {
    let thread = std::thread::Builder::new().stack_size(2 * 1024 * 1024);
    std::thread::scope(|scope| thread.spawn_scoped(scope, test).unwrap().join().unwrap());
}

/// Does all that the crate offers with `text`.
pub(super) fn analyse(text: &str) -> Parse {
    assert_eq!(lex(text).iter().map(|token| token.range.len()).sum::<TextSize>(), TextSize::of(text));
    let parse = parse(text);
    let root = Element::root(parse.green());
    assert!(root.descendants().map(Element::text).collect::<String>() == text);
    for literal in root.descendants().filter_map(Element::literal) {
        assert!(literal.chars().is_none_or(|chars| chars.iter().count() == chars.text().chars().count()));
        assert!(literal.needs_checks() || literal.diagnostics().is_empty());
    }
    assert!(quote(&parse, text).is_err() || parse.errors().is_empty());
    assert!(dump(root).len() > text.len());

    let middle = text.floor_char_boundary(text.len() / 2);
    let edited = format!("{}x{}", &text[..middle], &text[middle..]);
    assert_eq!(parse.reparse(&edited, at(middle), 1.into()).0.green().text_len(), TextSize::of(&edited));
    parse
}

pub(super) fn nested((before, after): (&str, &str), levels: usize) -> String {
    format!("{}x{}\n", before.repeat(levels), after.repeat(levels))
}

#[test]
fn five_hundred_levels_of_anything_are_analysed_in_full() {
    on_a_default_stack(|| {
        for (nesting, levels) in NESTINGS.iter().flat_map(|nesting| [(nesting, 50), (nesting, 500)]) {
            let text = nested(*nesting, levels);
            assert_eq!(quote(&analyse(&text), &text).err(), None, "{nesting:?}");
        }
    });
}

#[test]
fn the_deepest_trees_fit_on_the_stack() {
    on_a_default_stack(|| {
        for nesting in NESTINGS {
            let is_analysed = |levels: &usize| parse(&nested(*nesting, *levels)).errors().is_empty();
            let deepest = (0..5000).collect::<Vec<_>>().partition_point(is_analysed) - 1;
            let text = nested(*nesting, deepest);
            assert!(analyse(&text).green() == parse(&text).green());
        }
    });
}

#[test]
fn deeper_nesting_gets_a_warning_and_no_error() {
    on_a_default_stack(|| {
        for nesting in NESTINGS {
            let errors = analyse(&nested(*nesting, 50_000)).errors();
            let found: Vec<_> = errors.iter().map(|error| error.code).take(2).collect();
            assert_eq!(found, [codes::TOO_DEEP.name], "{nesting:?}");
        }
    });
}

fn check_repetitions(separator: &str) {
    on_a_default_stack(|| {
        for piece in REPEATED {
            for (at, (before, after)) in SURROUNDINGS.iter().enumerate() {
                let count = if at == 0 { 50_000 } else { 5_000 };
                analyse(&format!("{before}{}{after}", format!("{piece}{separator}").repeat(count)));
            }
        }
    });
}

#[test]
fn anything_may_be_repeated_on_one_line() {
    check_repetitions("");
}

#[test]
fn anything_may_be_repeated_on_many_lines() {
    check_repetitions("\n    ");
}

#[test]
fn blocks_that_turn_out_to_be_no_containers_count_their_broken_statements() {
    let inner = format!(" b do\n{}", "  c ~s(\n".repeat(40));
    let text = format!("a do\n{}", inner.repeat(40)).repeat(40);
    let readings = crate::items::invariants::bytes_read(&text) / text.len();
    assert!(readings < 250, "{readings}");
}

/// The codes of the errors in `text` and in its literals.
fn error_codes(text: &str) -> Vec<&'static str> {
    let parse = parse(text);
    let literals = Element::root(parse.green()).descendants().filter_map(Element::literal);
    let in_literals =
        literals.filter(|literal| literal.needs_checks()).flat_map(|literal| literal.diagnostics());
    parse.errors().into_iter().chain(in_literals).map(|error| error.code).collect()
}

#[test]
fn a_tree_may_be_as_high_as_the_limit() {
    // The item is a level, and so is each operator.
    let chain = |levels: usize| error_codes(&nested(("", " + 1"), levels - 1));
    assert_eq!([MAX_DEPTH, MAX_DEPTH + 1].map(chain), [vec![], vec![codes::TOO_DEEP.name]]);
}

#[test]
fn a_body_is_left_out_only_if_it_has_too_few_nodes_to_be_too_deep() {
    let keeps_body = |lists: usize| {
        let skeleton = crate::parse_skeleton(&format!("def f do\n{}end\n", "  []\n".repeat(lists)));
        Element::root(skeleton.green()).descendants().any(|element| element.kind() == SyntaxKind::LIST)
    };
    // The call, its arguments and its block are nodes too.
    assert_eq!([MAX_DEPTH - 4, MAX_DEPTH - 3].map(keeps_body), [false, true]);
}

#[test]
fn a_name_must_fit_in_an_atom() {
    for (form, letter, most) in [
        ("@@", "a", 255),
        ("@@", "é", 255),
        ("[@@: 1]", "a", 255),
        (":@@", "a", 255),
        (":\"@@\"", "a", 255),
        (":\"@@\"", "é", 127),
        ("~@@()", "A", 249),
    ] {
        let errors = |length| error_codes(&form.replace("@@", &letter.repeat(length))).len();
        assert_eq!([most, most + 1].map(errors), [0, 1], "{form} of {letter}");
    }
}

#[test]
fn a_word_is_told_from_the_longest_reserved_one() {
    let kinds = ["rescue", "rescues", "rescuers"].map(|word| lex(word)[0].kind);
    assert_eq!(kinds, [SyntaxKind::SECTION, SyntaxKind::IDENT, SyntaxKind::IDENT]);
}

#[test]
fn a_conflict_mark_has_seven_characters() {
    let is_mark = |length| error_codes(&"<".repeat(length)).contains(&codes::CONFLICT_MARKER.name);
    assert_eq!([6, 7].map(is_mark), [false, true]);
}

#[test]
fn only_so_many_errors_of_a_statement_are_reported() {
    for line in ["  a)\n", "  [1 2]\n"] {
        let reported = |count| error_codes(&format!("def f do\n{}end\n", line.repeat(count))).len();
        assert_eq!([MAX_PROBLEMS, MAX_PROBLEMS + 1].map(reported), [MAX_PROBLEMS; 2], "{line}");
    }
}

#[test]
fn a_message_quotes_at_most_forty_bytes_of_a_line() {
    let head = format!("def {}", "a".repeat(36));
    for rest in ["", "b"] {
        let errors = checked_parse(&format!("{head}{rest} do\n  if a do\n    1\nend\n")).errors();
        assert_eq!(errors[0].related[0].message, format!("by its indentation, this `end` closes `{head}`"));
    }
}

#[test]
fn a_message_quotes_no_token_of_more_than_forty_bytes() {
    let is_quoted = |length| {
        let name = "a".repeat(length);
        checked_parse(&format!("1 {name}")).errors()[0].message.contains(&name)
    };
    assert_eq!([40, 41].map(is_quoted), [true, false]);
}

#[test]
fn an_outdented_line_joins_a_broken_block_unless_that_lies_too_deep() {
    let is_joined = |brackets| {
        let parse = checked_parse(&format!("  {}fn ->\nx\n", "[".repeat(brackets)));
        parse.root().children()[0].1.green().to_string().contains('x')
    };
    assert_eq!([63, 64].map(is_joined), [true, false]);
}
