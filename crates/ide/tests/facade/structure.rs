use elixir_analyzer_ide::Symbol;
use expect_test::{Expect, expect};

use crate::fixture::Fixture;

#[track_caller]
fn check_pair(name: &str, marked: &str) {
    let it = Fixture::new(name, marked);
    assert_eq!(it.analysis().related_ranges(it.file, it.caret()).unwrap(), it.marks.ranges());
}

#[test]
fn delimiters_pair() {
    check_pair("a.ex", "%Pot$$[|{|]lid: {?}}[|}|]");
    check_pair("a.ex", "~w[|(|]a b[|)|]$$");
    check_pair("a.ex", ":$$[|\"|]a b[|\"|]");
    check_pair("a.ex", "~H\"<p>{f$$[|(|]1[|)|]}</p>\"");
}

#[test]
fn the_keywords_of_a_block_belong_together() {
    check_pair("a.ex", "if ready? [|do|]\n  def a, do: 1\n$$[|else|]\n  def a do\n  end\n[|end|]\n");
    check_pair("a.heex", "<%= case @a [|do|] %><% 1 -> %>x<% $$[|end|] %>");
}

#[test]
fn an_unclosed_opener_has_no_partner_and_spoils_no_other() {
    check_pair("a.ex", "def a do\n  [1, $$[ 2]\n  $$( \nend\n");
    check_pair("a.ex", "def a [|do|]\n  f(1\n$$[|end|]\n");
}

#[test]
fn a_jump_goes_to_the_other_end() {
    for marked in ["try $$do\n  1\nafter\n  2\n[|end|]", "try [|do|]\n  1\n$$after\n  2\nend", "f[|(|]1)$$"] {
        let it = Fixture::new("a.ex", marked);
        assert_eq!(
            it.analysis().matching_brace(it.file, it.caret()).unwrap(),
            Some(it.marks.ranges()[0].start())
        );
    }
}

#[test]
fn the_names_of_a_tag_are_linked_inside_a_sigil() {
    let it = Fixture::new("a.ex", "~H\"\"\"\n  <[|.card|]$$></[|.card|]>\n  \"\"\"");
    assert_eq!(it.analysis().linked_ranges(it.file, it.caret()).unwrap(), it.marks.ranges());
}

fn check_outline(text: &str, expected: Expect) {
    fn lines(symbols: &[Symbol], indent: usize) -> String {
        let line = |it: &Symbol| {
            assert!(it.range.contains_range(it.name_range));
            let container = it.container.as_deref().unwrap_or("-");
            format!(
                "{:indent$}{} {} in {container}\n{}",
                "",
                it.kind.name(),
                it.label(),
                lines(&it.children, indent + 2)
            )
        };
        symbols.iter().map(line).collect()
    }
    let it = Fixture::plain("a.ex", text);
    expected.assert_eq(&lines(&it.analysis().outline(it.file).unwrap(), 0));
}

#[test]
fn the_outline_has_every_kind_of_definition() {
    check_outline(
        r#"
defmodule Kiln do
  @type load(a) :: [a]
  @callback fire(a) :: a when a: term
  def heat(t, pace \\ 1)
  def heat(0, _), do: 0
  defguardp is_hot(t) when t > 9
  defmacro a <~> b, do: quote(do: def(hidden, do: 1))
  if true do
    defdelegate cool(t), to: Fan
  end
  def unquote(name)(), do: 1
  defimpl Size, do: (def size(_), do: 1)
  defprotocol __MODULE__.Size do
    def size(kiln)
  end
  describe "firing" do
    test "reaches #{t}" do
    end
    test ""
  end
end
"#,
        expect![[r#"
            module Kiln in -
              type load/1 in Kiln
              callback fire/1 in Kiln
              function heat/2 in Kiln
              guard is_hot/1 in Kiln
              macro <~>/2 in Kiln
              delegate cool/1 in Kiln
              implementation Size.Kiln in Kiln
                function size/1 in Size.Kiln
              protocol __MODULE__.Size in Kiln
                function size/1 in Kiln.Size
              describe firing in Kiln
                test reaches #{t} in Kiln
                test "" in Kiln
        "#]],
    );
}

#[test]
fn a_selection_grows_through_the_layers() {
    let it = Fixture::new("a.ex", "x = ~H\"<b>{f(si$$ze, 1)}</b>\"");
    let ranges = it.analysis().selection_ranges(it.file, it.caret()).unwrap();
    let texts: Vec<&str> = ranges.iter().map(|range| &it.marks.text[*range]).collect();
    assert_eq!(
        texts,
        [
            "size",
            "(size, 1)",
            "f(size, 1)",
            "{f(size, 1)}",
            "<b>{f(size, 1)}</b>",
            "~H\"<b>{f(size, 1)}</b>\"",
            &it.marks.text
        ]
    );
}

#[test]
fn injections_name_the_chain_of_languages() {
    let it = Fixture::new("a.ex", "~H\"[|<%=[| if a do |]%>{[|~r/[|b|]/|]}<%[| end |]%>|]\"");
    let found = it.analysis().injections(it.file).unwrap();
    assert_eq!(found.iter().map(|injected| injected.range).collect::<Vec<_>>(), it.marks.ranges());
    assert_eq!(found[3].languages, ["elixir", "heex", "elixir", "regex"]);
}

#[test]
fn a_completion_is_written_for_its_literal() {
    let mut it = Fixture::new("a.ex", r"~r/(?<word>a)\k<$$>/");
    let offers = it.analysis().completions(it.file, it.caret()).unwrap();
    it.apply(&[offers[0].edit.clone()]);
    assert_eq!(it.text(), r"~r/(?<word>a)\k<word>/");
}

#[test]
fn custom_definers_and_computed_titles_are_in_the_outline() {
    let text =
        "defcached get(id), do: id\ndescribe inspect(A) do\n  test @title do\n  end\nend\ndeflate(get(1))";
    let it = Fixture::plain("a.exs", text);
    let outline = it.analysis().outline(it.file).unwrap();
    let labels: Vec<_> = outline.iter().chain(&outline[1].children).map(Symbol::label).collect();
    assert_eq!(labels, ["get/1", "inspect(A)", "@title"]);
}
