use elixir_analyzer_ide::{TextRange, TextSize};

use crate::fixture::Fixture;

/// Each named span has that colour throughout; `none` stands for no colour.
#[track_caller]
fn check(name: &str, marked: &str) {
    let it = Fixture::new(name, marked);
    let spans = it.analysis().highlight(it.file).unwrap();
    assert!(spans.is_sorted_by(|a, b| a.range.end() <= b.range.start()));
    for mark in &it.marks.spans {
        for at in (u32::from(mark.range.start())..mark.range.end().into()).map(TextSize::new) {
            let found =
                spans.iter().find(|span| span.range.contains(at)).map_or("none", |span| span.kind.name());
            assert_eq!(Some(found), mark.name.as_deref(), "in {:?}", &it.marks.text[mark.range]);
        }
    }
}

#[test]
fn a_definition_has_a_name_and_parameters() {
    check(
        "a.ex",
        "{|keyword:defp|} {|function:fire|}(%{at: {|parameter:heat|}}, {|parameter:pace|} \\\\ {|variable:slow|}) {|keyword:when|} {|variable:heat|} > 1, do: {|variable:pace|}",
    );
    check("a.ex", "def {|function:idle|}, do: {|keyword:nil|}");
}

#[test]
fn a_name_is_a_function_where_it_is_called() {
    check(
        "a.ex",
        "{|variable:pot|} |> {|function:glaze|} |> Kiln.{|function:load|} |> then(&{|function:cool|}/1)",
    );
    check("a.ex", "pot.{|property:size|} + pot.{|function:weigh|}() + {|variable:f|}.({|parameter:&1|})");
}

#[test]
fn typespecs_hold_types() {
    check(
        "a.ex",
        "{|decorator:@spec|} {|function:fire|}({|type:pot|}, String.{|type:t|}()) :: {|type:list|}({|type:pot|})",
    );
}

#[test]
fn quoted_atoms_are_atoms_around_their_escapes() {
    check(
        "a.ex",
        r#"[{|atom:"a|}{|escapeSequence:\n|}{|atom:":|} {|atom::"b"|}, "{|invalidEscapeSequence:\xZ|}{|string: c|}"]"#,
    );
}

#[test]
fn a_template_in_a_sigil_is_no_string() {
    check(
        "a.ex",
        r#"{|macro:~H|}{|string:"|}<{|tag:p|}>{|none:hello|} {{|function:f|}{|none:(|}~r/a{|regexQuantifier:+|}/)}</p>{|string:"|}"#,
    );
}

#[test]
fn a_doc_stays_a_string_around_its_doctests() {
    check(
        "a.ex",
        "@doc \"\"\"\n  {|string:Adds.|}\n\n      {|markup:iex>|} {|function:add|}{|none:(|}{|number:1|})\n      2\n  \"\"\"",
    );
}

#[test]
fn an_interpolation_shows_through_the_language_around_it() {
    check(
        "a.ex",
        "~r/{|regexGroup:(|}{|interpolation:#{|}f(~r/x{|regexQuantifier:*|}/){|interpolation:}|}{|regexGroup:)|}/",
    );
}

#[test]
fn any_range_gets_its_part_of_the_whole() {
    let it = Fixture::plain(
        "a.ex",
        "@doc \"\"\"\n  é\n      iex> f(\"\\n\")\n  \"\"\"\ndef a, do: ~H'<b id={~r/é+/}>é</b>'\n",
    );
    let (text, analysis) = (it.text(), it.analysis());
    let whole = analysis.highlight(it.file).unwrap();
    let bounds: Vec<TextSize> = text.char_indices().map(|(at, _)| TextSize::new(at as u32)).collect();
    for range in bounds.windows(7).map(|window| TextRange::new(window[0], window[6])) {
        let part = whole
            .iter()
            .filter_map(|span| Some((span.range.intersect(range).filter(|it| !it.is_empty())?, span.kind)));
        let found = analysis.highlight_range(it.file, range).unwrap();
        assert_eq!(
            found.iter().map(|span| (span.range, span.kind)).collect::<Vec<_>>(),
            part.collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_custom_definer_is_coloured_as_def_is() {
    check("a.ex", "{|keyword:defcached|} {|function:get|}({|parameter:id|}), do: {|variable:id|}");
    check("a.ex", "{|keyword:defwrite|}({|function:put|}({|parameter:row|}))");
    check("a.ex", "def f(id), do: {|function:defrost|}({|function:get|}({|variable:id|}))");
    check("a.exs", "test \"a\", do: {|function:defrost|}({|function:get|}({|variable:id|}))");
    check("a.ex", "{|function:deflate|}({|function:get|}({|variable:id|}))");
}

#[test]
fn the_size_of_a_segment_is_code() {
    check("a.ex", "<<{|variable:a|}::{|type:binary|}-{|type:size|}({|variable:n|} * {|function:f|}())>>");
    check("a.ex", "<<a::{|variable:n|}, b::{|type:big|}-{|variable:n|}*8>>");
    check("a.ex", "for <<a::{|type:size|}({|variable:n|}) <- {|variable:bytes|}>>, do: a");
    check("a.ex", "def f(<<{|parameter:a|}::size({|variable:n|})>>), do: a");
    check("a.ex", "@type t :: <<_::{|number:8|}, {|type:a|}::{|type:b|}>>");
}
