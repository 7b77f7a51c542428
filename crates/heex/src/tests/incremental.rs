use proptest::prelude::*;
use proptest::sample::{Index, select};
use syntax::{Syntax, TextRange, TextSize, span};

use super::{heex, seeded_runner};
use crate::{Dialect, Piece, Template};

#[rustfmt::skip]
const LEAVES: &[&str] = &[
    "<p class=\"a\">text é {@b}</p>", "<br>", "<.icon name={f(%{a: 1})} />", "<%= @a %>", "<!-- a <%= b %> -->",
    "<%!-- note --%>", "<script>go({a: <%= 1 %>})</script>", "<dvi a a></dvi>", "plain text", "{\"\\}\"}",
    "<a\n  href=\"/\"\n>b</a>", "<.list><:row>a</:row></.list>", "", "<p phx-hook=\"a\" onclick=\"&#97;\">&amp;</p>",
];

#[rustfmt::skip]
const WRAPPERS: &[(&str, &str)] = &[
    ("<div>", "</div>"), ("<div>", "</div>"), ("<svg>", "</svg>"), ("<.card><:row>", "</:row></.card>"),
    ("<%= if @a do %>", "<% else %>b<% end %>"), ("<%= case a do %>\n<% 1 -> %>", "<% end %>"),
    ("<pre phx-no-curly-interpolation>", "</pre>"), ("<b>", "   </b>"), ("<!-- <%= if a do %> -->", "<% end %>"),
    ("<div :type={Markdown}>", "</div>"), ("<%= for a <- @b %>", "<% end %>"),
];

#[rustfmt::skip]
pub(super) const INSERTIONS: &[&str] = &[
    "", "", "a", " ", "\n", "<", ">", "/", "{", "}", "\"", "'", "\\", "%", "=", "<%", "<%=", "<%%", "%>", "<!--", "-->",
    "<div>", "</div>", "<svg>", "</svg>", "<.card>", "</.card>", "<:row />", "<script>", "</script>", "<div ", "<% end %>",
    "<% else %>", "<%= if a do %>", "\n<p>\n", " phx-no-curly-interpolation", "<!doctype", "{\"}\"}", "\r\n", "é",
    " :type={Markdown}", "<div :type={Markdown}>",
];

fn templates() -> impl Strategy<Value = String> {
    let lines = |line: BoxedStrategy<String>, most| {
        prop::collection::vec(line, 1..most).prop_map(|lines| lines.concat())
    };
    let run = (select(LEAVES), 1..40_usize).prop_map(|(leaf, count)| format!("{leaf}\n").repeat(count));
    let slots = (1..300_usize)
        .prop_map(|count| format!("<.table>\n{}</.table>\n", "  <:col a=\"b\" />\n".repeat(count)));
    let node = prop_oneof![12 => run, 1 => slots].prop_recursive(3, 40, 6, move |inner| {
        (select(WRAPPERS), lines(inner, 8)).prop_map(|((open, close), body)| {
            let body: String = body.lines().flat_map(|line| ["  ", line, "\n"]).collect();
            format!("{open}\n{body}{close}\n")
        })
    });
    lines(node.boxed(), 6)
}

fn pieces(template: &Template) -> Vec<&Piece> {
    let mut all = Vec::new();
    template.piece().walk(TextRange::up_to(template.piece().len()), |_, piece| all.push(piece));
    all
}

fn replace(
    template: &mut Template,
    text: &mut String,
    range: std::ops::Range<usize>,
    inserted: &str,
) -> usize {
    text.replace_range(range.clone(), inserted);
    let (next, bytes) = template.reparse(text, span(range.start, range.end), TextSize::of(inserted));
    *template = next;
    bytes
}

#[track_caller]
fn check_equals_fresh(template: &Template, text: &str) {
    let fresh = Template::parse(text, template.dialect());
    assert_eq!(fresh.root().text(), text);
    assert_eq!(template.diagnostics(), fresh.diagnostics());
    assert!(template.green() == fresh.green(), "the trees differ");
    assert!(template.injections() == fresh.injections(), "the injections differ");
    let ranges = fresh.diagnostics().into_iter().map(|found| found.range);
    assert!(
        ranges.chain(fresh.prose()).all(|range| text.get(std::ops::Range::<usize>::from(range)).is_some())
    );
}

#[test]
fn a_reparse_equals_a_fresh_parse() {
    let dialects = select(&[Dialect::Heex, Dialect::Heex, Dialect::Heex, Dialect::HtmlEex, Dialect::Eex][..]);
    let edit =
        (any::<Index>(), 0..4_u8, select(&[0, 0, 0, 1, 1, 3, 9, 700][..]), select(INSERTIONS), any::<bool>());
    let mut runner = seeded_runner(1);
    let outcome = runner.run(
        &(dialects, templates(), prop::collection::vec(edit, 1..16)),
        |(dialect, mut text, edits)| {
            let (mut template, mut start) = (Template::parse(&text, dialect), 0);
            for (index, place, len, inserted, undo) in edits {
                // Edits go on at one place, hit the edges of pieces, or fall anywhere.
                let mut edges = Vec::new();
                template.piece().walk(span(0, text.len()), |offset, _| edges.push(usize::from(offset)));
                start = text.floor_char_boundary(match place {
                    0 => start + 1,
                    1 => index.get(&edges) + 1,
                    _ => index.index(text.len() + 1),
                });
                let end = text.floor_char_boundary(start + len);
                let deleted = text[start..end].to_owned();
                replace(&mut template, &mut text, start..end, inserted);
                check_equals_fresh(&template, &text);
                if undo {
                    replace(&mut template, &mut text, start..start + inserted.len(), &deleted);
                    check_equals_fresh(&template, &text);
                }
            }
            Ok(())
        },
    );
    outcome.unwrap();
}

fn page(rows: usize) -> String {
    let row = "    <div class=\"row\" id={@id}>{@name}</div>\n";
    format!("<div>\n  <%= if @open do %>\n{}  <% end %>\n</div>\n", row.repeat(rows))
}

/// Types a line into the middle of a page. Gives the most bytes parsed, and pieces made, for one key.
fn cost_of_typing(rows: usize, line: &str) -> (usize, usize) {
    let mut text = page(rows);
    let mut template = heex(&text);
    let start = text[..text.len() / 2].rfind('\n').unwrap();
    let mut most = (0, 0);
    for (at, key) in format!("\n    {line}").char_indices() {
        let before = template.clone();
        let bytes = replace(&mut template, &mut text, start + at..start + at, &key.to_string());
        let old = pieces(&before);
        let made = pieces(&template).into_iter().filter(|piece| !old.contains(piece)).count();
        most = (most.0.max(bytes), most.1.max(made));
    }
    check_equals_fresh(&template, &text);
    most
}

#[test]
fn a_key_costs_the_same_in_a_template_of_any_size() {
    for line in [
        "<div class=\"a\" id={f(\"b\")}>{@c}</div>",
        "<%= if @a do %><.card><:row /></.card><% else %>b<% end %>",
        "<!-- a --><%!-- b --%><script>go()</script><svg></svg>",
    ] {
        for rows in [500, 5_000] {
            let (bytes, made) = cost_of_typing(rows, line);
            assert!(bytes < 8_000 && made < 16, "{bytes} bytes and {made} pieces for {line} in {rows} rows");
        }
    }
}

#[test]
fn pieces_stay_few_and_shallow_through_many_edits() {
    let mut text = page(1_000);
    let mut template = heex(&text);
    for step in 0..500 {
        let at = text[..100 + step * 7919 % (text.len() - 200)].rfind('\n').unwrap();
        replace(&mut template, &mut text, at..at, "\n    <p>{@added}</p>");
    }
    check_equals_fresh(&template, &text);
    assert!(pieces(&template).len() < 2 * pieces(&heex(&text)).len());
    assert!(pieces(&template).iter().all(|piece| piece.children().len() <= 16 && piece.summary().height < 4));
}

#[test]
fn a_small_template_is_one_piece() {
    assert_eq!(heex(&page(20)).piece().children(), []);
}

/// Whether the piece that ends `text` outlives an insertion.
fn keeps_last_leaf(mut text: String, at: usize, inserted: &str) -> bool {
    let before = heex(&text);
    let mut after = before.clone();
    replace(&mut after, &mut text, at..at, inserted);
    check_equals_fresh(&after, &text);
    pieces(&after).contains(&&before.piece().children().last().unwrap().1)
}

#[test]
fn a_piece_is_kept_from_sixteen_bytes_after_an_edit() {
    let text = format!("<br>{}", "a".repeat(60)).repeat(48);
    let last_leaf = usize::from(heex(&text).piece().children().last().unwrap().0);
    let is_kept = |distance: usize| keeps_last_leaf(text.clone(), last_leaf - distance, "b");
    assert_eq!([15, 16].map(is_kept), [false, true]);
}

#[test]
fn no_piece_is_kept_if_too_many_levels_must_be_taken_apart() {
    // Nothing inside a macro component can be kept, and each attempt takes apart one level of it. With its
    // leaves and the attempt that succeeds, six levels use up all eight.
    let is_kept = |depth| {
        let lines = "<p>a</p>\n".repeat(300);
        let inner = format!("{}{lines}{}", "<b>\n".repeat(depth), "</b>\n".repeat(depth));
        let text = format!("<div class=\"far from the first child\">\n{inner}</div>\n{lines}");
        keeps_last_leaf(text, "<div".len(), " :type={Markdown}")
    };
    assert_eq!([6, 7].map(is_kept), [true, false]);
}
