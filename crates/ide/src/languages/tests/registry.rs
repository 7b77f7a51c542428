//! A language of the embedder's own works as the built-in ones do.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::open;
use crate::{
    Completion, Diagnostic, EmbeddedLanguage, HighlightKind, LanguageError, LanguageParameter, ParseOutput,
    Severity, TextEdit, TextRange, TextSize,
};

/// Each `!` is an error whose fix is a quote, `<` pairs with `>`, and what follows a `=` is JSON.
#[derive(Default)]
struct Shout {
    parses: Arc<AtomicUsize>,
}

impl EmbeddedLanguage for Shout {
    fn ids(&self) -> &[&'static str] {
        &["shout", "loud_text"]
    }

    fn parameters(&self) -> Vec<LanguageParameter> {
        vec![LanguageParameter::new("Farm.Voice", "say", 1).with_arity(2)]
    }

    fn sigils(&self) -> &[&'static str] {
        &["LOUD"]
    }

    fn parse(&self, text: &str, out: &mut ParseOutput<'_>) {
        self.parses.fetch_add(1, Ordering::Relaxed);
        for (at, _) in text.match_indices('!') {
            let range = syntax::span(at, at + 1);
            let error = Diagnostic::new("too-loud", Severity::Error, range, "too loud");
            out.report(error.with_fix("Quote", vec![TextEdit::replace(range, "\"")]));
        }
        if let Some((open, close)) = text.find('<').zip(text.find('>')) {
            out.pair(open..open + 1, close..close + 1);
        }
        if let Some(at) = text.find('=') {
            out.inject(at + 1..text.len(), "json");
        }
    }

    fn completions(&self, _: &str, caret: TextSize) -> Vec<Completion> {
        vec![Completion::new("line", "A line break", TextEdit::insert(caret, "\n"))]
    }
}

/// The diagnostics are the spans, each named by its severity.
#[track_caller]
fn check(marked: &str) {
    let (mut host, file, marks) = open("a.ex", marked);
    // What was analysed before the language came must be analysed again.
    host.analysis().diagnostics(file).unwrap();
    host.register_language(Shout::default()).unwrap();
    let found = host.analysis().diagnostics(file).unwrap();
    let found: Vec<_> = found.iter().map(|it| (Some(it.severity.name()), it.range)).collect();
    assert_eq!(
        found,
        marks.spans.iter().map(|it| (it.name.as_deref(), it.range)).collect::<Vec<_>>(),
        "{marked}"
    );
}

#[test]
fn it_is_detected_in_every_way() {
    check("# lang=Loud-Text\n\"a{|warning:\\u0021|}\"");
    check("[~LOUD({|error:!|}), quote(do: ~LOUD({|warning:!|}))]");
    check("alias Farm.Voice\na = \"{|warning:!|}\"\n\"!\" |> Voice.say!(a)\nVoice.say(1, \"!\", 2)");
    check(
        "defmodule A do\n  @doc string_syntax: [a: :shout]\n  def f(a), do: a\n  def g, do: f(\"{|warning:!|}\")\nend",
    );
    check("# lang={|warning:shuot|}\n\"!\"");
}

#[test]
fn it_nests_in_other_languages_and_they_in_it() {
    check("~H\"<p>{~LOUD({|error:!|})}</p>\"");
    check("~LOUD(a=[1{|warning:,|}])");
    let (mut host, file, _) = open("a.ex", "@doc \"\"\"\n```shout\na=1\n```\n\"\"\"");
    host.register_language(Shout::default()).unwrap();
    let innermost = host.analysis().injections(file).unwrap().pop().unwrap();
    assert_eq!(innermost.languages, ["elixir", "markdown", "shout", "json"]);
}

#[test]
fn its_pairs_fixes_and_completions_pass_through_escapes() {
    let (mut host, file, marks) = open("a.ex", "# lang=shout\n\"$$[|<|]![|\\x3E|]\"");
    host.register_language(Shout::default()).unwrap();
    let (analysis, caret) = (host.analysis(), marks.caret.unwrap());
    assert_eq!(analysis.related_ranges(file, caret).unwrap(), marks.ranges());
    assert_eq!(analysis.diagnostics(file).unwrap()[0].fixes[0].edits[0].text, "\\\"");
    assert_eq!(analysis.completions(file, caret).unwrap()[0].edit.text, "\\n");
}

#[test]
fn a_literal_is_parsed_again_only_when_it_changes() {
    let (mut host, file, marks) = open("a.ex", "def f do\n  $$\n  [~LOUD([|a|]), ~LOUD(b)]\nend");
    let language = Shout::default();
    let parses = Arc::clone(&language.parses);
    host.register_language(language).unwrap();
    let mut parses_after = |edit: TextEdit| {
        host.edit_file(file, &edit).unwrap();
        host.analysis().highlight(file).unwrap();
        parses.swap(0, Ordering::Relaxed)
    };
    assert_eq!(parses_after(TextEdit::replace(marks.ranges()[0], "c")), 2);
    assert_eq!(parses_after(TextEdit::replace(marks.ranges()[0], "d")), 1);
    assert_eq!(parses_after(TextEdit::insert(marks.caret.unwrap(), "g()")), 0);
}

/// It names ranges that overlap, split characters and reach past the text.
struct Careless(&'static [&'static str], &'static [&'static str]);

impl EmbeddedLanguage for Careless {
    fn ids(&self) -> &[&'static str] {
        self.0
    }

    fn sigils(&self) -> &[&'static str] {
        self.1
    }

    fn parse(&self, text: &str, out: &mut ParseOutput<'_>) {
        for (start, end) in [(3, 99), (0, 4), (5, 1), (1, 3), (usize::MAX, usize::MAX)] {
            out.colour(start..end, HighlightKind::Number);
            out.node(start..end, "part");
            out.pair(start..end, 0..1);
        }
        out.inject(0..text.len(), "no-such-language");
        out.report(Diagnostic::new("odd", Severity::Hint, TextRange::new(1.into(), 99.into()), "odd"));
    }
}

#[test]
fn careless_ranges_give_well_formed_answers() {
    let (mut host, file, marks) = open("a.ex", "JSON.decode(~r/[|$$ééé|]/)");
    host.register_language(Careless(&["careless"], &["r"])).unwrap();
    let analysis = host.analysis();
    assert_eq!(analysis.diagnostics(file).unwrap()[0].range, marks.ranges()[0]);
    let colours = analysis.highlight(file).unwrap();
    assert!(colours.is_sorted_by(|a, b| a.range.end() <= b.range.start()));
    let tree = analysis.trees_at(file, marks.caret.unwrap()).unwrap().pop().unwrap();
    let tokens = tree.root().descendants().filter(|node| node.is_token());
    assert_eq!(
        (tree.language(), tokens.map(|it| it.text()).collect::<String>().as_str()),
        ("careless", "ééé")
    );
}

#[test]
fn a_later_language_takes_the_place_of_one_of_its_name() {
    let (mut host, file, _) = open("a.ex", "~LOUD(!)");
    host.register_language(Shout::default()).unwrap();
    host.register_language(Careless(&["shout"], &[])).unwrap();
    assert_eq!(host.analysis().injections(file).unwrap(), []);
}

#[test]
fn a_language_that_could_never_be_named_is_refused() {
    let (mut host, ..) = open("a.ex", "");
    assert_eq!(host.register_language(Careless(&[], &[])), Err(LanguageError::NoId));
    assert_eq!(host.register_language(Careless(&["c++"], &[])), Err(LanguageError::InvalidId("c++")));
    assert_eq!(host.register_language(Careless(&["a"], &["~A"])), Err(LanguageError::InvalidSigil("~A")));
}

#[test]
fn what_a_language_leaves_uncoloured_is_no_string() {
    let (host, file, marks) = open("a.ex", "# lang=sql\nq = \"select f$$(1)\"\n");
    let colours = host.analysis().highlight(file).unwrap();
    let colour_at = |at| colours.iter().find(|colour| colour.range.contains(at)).map(|colour| colour.kind);
    let bracket = marks.caret.unwrap();
    assert_eq!(colour_at(bracket), None);
    assert_eq!(colour_at(bracket + TextSize::new(1)), Some(HighlightKind::Number));
}
