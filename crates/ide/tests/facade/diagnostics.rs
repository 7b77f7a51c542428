mod languages;

use elixir_analyzer_ide::Settings;

use crate::fixture::Fixture;

/// The diagnostics are exactly the spans, each named by its severity.
#[track_caller]
fn check(name: &str, marked: &str) {
    let it = Fixture::new(name, marked);
    let found = it.analysis().diagnostics(it.file).unwrap();
    let expected: Vec<_> =
        it.marks.spans.iter().map(|span| (span.name.as_deref().unwrap(), span.range)).collect();
    assert_eq!(found.iter().map(|found| (found.severity.name(), found.range)).collect::<Vec<_>>(), expected);
}

#[track_caller]
fn check_fix(before: &str, after: &str) {
    let mut it = Fixture::plain("a.ex", before);
    let found = it.analysis().diagnostics(it.file).unwrap();
    assert_eq!(found.len(), 1);
    it.apply(&found[0].fixes[0].edits);
    assert_eq!((it.text().as_str(), it.codes()), (after, Vec::new()));
}

#[test]
fn an_error_is_placed_through_every_layer() {
    check("a.ex", "def a do\n  ~H\"\"\"\n  <p>{\"é{|error:\\xZ|}\"}</p>\n  \"\"\"\nend\n");
}

#[test]
fn what_is_not_compiled_with_the_file_is_only_a_warning() {
    check("a.ex", "quote do: ~s({|warning:\\xZ|})");
    check("a.ex", "@doc \"\"\"\n    iex> 1 {|warning:+|}\n    1\n\"\"\"");
    check("a.ex", "~r/a/{|warning:q|}");
}

#[test]
fn a_fenced_block_is_not_checked() {
    check("a.ex", "@doc \"\"\"\n```elixir\ndef a do\n```\n\"\"\"");
}

#[test]
fn prose_is_spelled_and_code_is_not() {
    check(
        "a.ex",
        "# {|hint:Teh|} `teh` https://example.com/teh\n[\"\\n{|hint:teh|} TEH teh#{a}\", :teh, teh, ~r/teh/]",
    );
    check("a.ex", "@doc \"\"\"\n{|hint:teh|}\n\n    iex> \"teh\"\n    \"teh\"\n\"\"\"");
    check("a.heex", "<%!-- {|hint:teh|} --%><teh-x />");
}

#[test]
fn spelling_can_accept_a_word_or_be_off() {
    let mut it = Fixture::plain("a.ex", "# teh adress");
    let mut settings = Settings::default();
    (settings.spelling, settings.accepted_words) = (true, vec!["Teh".into()]);
    it.host.set_settings(settings);
    assert_eq!(it.codes(), ["misspelling"]);
    it.host.set_settings(Settings::default());
    assert_eq!(it.codes(), [""; 0]);
}

#[test]
fn the_words_of_elixir_are_no_misspellings() {
    assert_eq!(Fixture::plain("a.ex", "# Enumerables, and the wheres of a query").codes(), [""; 0]);
}

#[test]
fn a_correction_keeps_the_capital() {
    check_fix("\"\\tRec\\u0069eve\"", "\"\\tReceive\"");
}

#[test]
fn a_fix_in_a_doctest_adds_no_line() {
    let doc = |example: &str| format!("@doc ~S\'\'\'\n    iex> {example}\n\'\'\'\n");
    check_fix(&doc("max (1, 2)"), &doc("max(1, 2)"));
    let it = Fixture::plain("a.ex", &doc("notes()\n    \"\"\"\n    text"));
    let found = it.analysis().diagnostics(it.file).unwrap();
    assert_eq!(Vec::from_iter(found.iter().map(|it| (it.code, it.fixes.len()))), [("unclosed-string", 0)]);
}

#[test]
fn a_fix_in_a_template_is_written_for_its_sigil() {
    check_fix("~H(<p>{max (a, b\\)}</p>)", "~H(<p>{max(a, b\\)}</p>)");
    check_fix("~H\"<p>{f('a')}</p>\"", "~H\"<p>{f(~c\\\"a\\\")}</p>\"");
}

#[test]
fn many_odd_spaces_are_one_diagnostic_with_one_fix() {
    check_fix("def a do\n\u{a0}\u{a0}1\n\u{a0}\u{a0}2\nend", "def a do\n  1\n  2\nend");
}
