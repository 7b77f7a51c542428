use proptest::collection::vec;
use proptest::sample::select;
use syntax::{Syntax, TextRange, span};

use super::incremental::INSERTIONS;
use super::{edited, heex, seeded_runner};
use crate::{Dialect, MAX_DEPTH, Template};

fn codes(text: &str) -> Vec<&'static str> {
    heex(text).diagnostics().iter().map(|found| found.code).collect()
}

fn nested(depth: usize) -> String {
    "<div>".repeat(depth) + &"</div>".repeat(depth)
}

#[test]
fn nesting_past_the_limit_gives_one_warning() {
    assert_eq!(heex(&nested(MAX_DEPTH)).diagnostics(), []);
    for depth in [MAX_DEPTH + 1, 50_000] {
        assert_eq!(codes(&nested(depth)), ["template-too-deep"]);
    }
}

#[test]
fn a_tag_with_many_openers_or_a_long_one_with_any_has_lost_its_end() {
    let with_openers = |count| format!("<%=\"{}\"%>", "<%%".repeat(count));
    let with_bytes = |length: usize| format!("<%=\"<%%{}\"%>", "a".repeat(length - "\"<%%\"".len()));
    for [within, past] in [[8, 9].map(with_openers), [2048, 2049].map(with_bytes)] {
        assert_eq!(heex(&within).diagnostics(), []);
        assert_eq!(codes(&past)[0], "unclosed-eex-tag");
    }
}

#[test]
fn the_brace_that_was_meant_is_looked_for_only_nearby() {
    // Both count from after the first `{`, through the last `}`.
    let with_bytes = |length: usize| format!("{{\"{{{}\"}}", "a".repeat(length - "\"{\"}".len()));
    let with_braces = |count: usize| format!("{{\"{}\"}}", "{".repeat(count - 1));
    for [within, past] in [[1024, 1025].map(with_bytes), [12, 13].map(with_braces)] {
        assert_eq!([codes(&within)[0], codes(&past)[0]], ["brace-in-string", "unclosed-expression"]);
    }
}

#[test]
fn a_closer_looks_past_only_so_many_open_tags() {
    let errors = |unclosed| codes(&format!("<div>{}</div>", "<b>".repeat(unclosed))).len();
    // Out of each other's reach, the two tags of the `div` are errors too.
    assert_eq!([63, 64].map(errors), [63, 64 + 2]);
}

#[test]
fn repeated_openers_and_closers_give_a_lossless_tree_of_bounded_depth() {
    let units = [
        "<",
        "<p>",
        "<p ",
        "</p>",
        "</",
        "{",
        "{\n",
        "\\{\n",
        "{\"",
        "}",
        "<%",
        "<%=\n",
        "<% \"",
        "<%%",
        "<!--\n",
        "<%!--\n",
        "<!doctype",
        "<script>\n",
        "<a b=\"",
        "<a\n<% b %>",
        "<%= if a do %>",
        "<% else %>",
        "<% end %>",
        "<:a>",
    ];
    for (unit, dialect) in units.iter().flat_map(|unit| [(unit, Dialect::Heex), (unit, Dialect::HtmlEex)]) {
        let text = unit.repeat(5_000);
        let template = Template::parse(&text, dialect);
        assert_eq!(template.root().text(), &*text, "{unit}");
        let deepest = template.root().descendants().last().unwrap().ancestors().count();
        assert!(deepest <= MAX_DEPTH + 5, "{unit}");
        template.highlight(span(0, text.len()), &mut Vec::new());
        assert!(template.structure().len() + template.folds().len() <= 10_000);
    }
}

#[test]
fn any_text_gives_a_lossless_tree_and_ranges_inside_it() {
    let dialects = select(&[Dialect::Heex, Dialect::Heex, Dialect::HtmlEex, Dialect::Eex][..]);
    let fragments =
        [INSERTIONS, &["<a style=\"", "<a b=", "\n  ", "\r", "<%#", "<%!--", "--%>", "(", "?"]].concat();
    let outcome = seeded_runner(100).run(&(dialects, vec(select(fragments), 0..24)), |(dialect, parts)| {
        let text = parts.concat();
        let template = Template::parse(&text, dialect);
        assert_eq!(template.root().text(), &*text);
        let mut colours = Vec::new();
        template.highlight(span(0, text.len()), &mut colours);
        let mut ranges: Vec<TextRange> = colours.iter().map(|colour| colour.range).collect();
        assert!(ranges.is_sorted_by(|left, right| left.end() <= right.start()));
        ranges.extend((0..=text.len()).flat_map(|at| template.partners(span(0, at).end())));
        ranges.extend(template.folds().iter().map(|fold| fold.range));
        ranges.extend(template.injections().iter().map(|injection| injection.chars.extent()));
        for diagnostic in template.diagnostics() {
            ranges.push(diagnostic.range);
            assert!(diagnostic.fixes.iter().all(|fix| edited(&text, &fix.edits) != text));
        }
        assert!(ranges.into_iter().all(|range| text.get(std::ops::Range::<usize>::from(range)).is_some()));
        Ok(())
    });
    outcome.unwrap();
}
