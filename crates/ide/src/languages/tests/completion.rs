//! Completion in a literal that is broken while it is typed.

use super::open;

/// Taking the offer with this label gives the text.
#[track_caller]
fn check(name: &str, marked: &str, label: &str, expected: &str) {
    let (mut host, file, marks) = open(name, marked);
    let offers = host.analysis().completions(file, marks.caret.unwrap()).unwrap();
    let offer =
        offers.iter().find(|offer| offer.label == label).unwrap_or_else(|| panic!("{marked}: {offers:?}"));
    host.edit_file(file, &offer.edit).unwrap();
    assert_eq!(host.source(file).text(), expected);
}

#[test]
fn after_a_backslash_that_has_escaped_the_closer() {
    check("a.ex", r"~r/a\$$/", r"\d", r"~r/a\d/");
    check("a.ex", "def f do\n  g(~r{\\$$}u, 1 / 2)\nend", r"\w", "def f do\n  g(~r{\\w}u, 1 / 2)\nend");
    check("a.ex", "[~r/\\$$/,\n ~r/b/]", r"\s", "[~r/\\s/,\n ~r/b/]");
    check("a.ex", "~r\"\"\"\na\\$$\n\"\"\"", r"\d", "~r\"\"\"\na\\d\n\"\"\"");
    check("a.heex", r"<p>{@a =~ ~r/\$$/}</p>", r"\d", r"<p>{@a =~ ~r/\d/}</p>");
}

#[test]
fn in_a_literal_that_is_still_open() {
    check("a.ex", r"~r/a\$$", r"\d", r"~r/a\d");
    check("a.ex", "def f do\n  ~r/\\p{$$\nend", "Lu", "def f do\n  ~r/\\p{Lu}\nend");
    check("a.ex", "def f do\n  g(~r/a), :b\\$$\nend", r"\d", "def f do\n  g(~r/a), :b\\d\nend");
    check("a.ex", r#"Regex.compile("a\\$$"#, r"\d", r#"Regex.compile("a\\d"#);
}

#[test]
fn in_a_string_the_backslash_is_doubled() {
    check("a.ex", r#"Regex.compile("a\$$")"#, r"\d", r#"Regex.compile("a\\d")"#);
}

#[test]
fn a_plain_string_has_no_offers() {
    let (host, file, marks) = open("a.ex", r#"f("a\$$")"#);
    assert_eq!(host.analysis().completions(file, marks.caret.unwrap()).unwrap(), []);
}
