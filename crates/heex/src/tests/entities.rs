use syntax::{HOLE, HighlightKind, Syntax, TextRange, span};

use super::{heex, marked, unmarked};
use crate::{Dialect, Template};

/// The marks are all that is coloured as an escape.
#[track_caller]
fn check_escapes(dialect: Dialect, text: &str) {
    let (source, mut colours) = (unmarked(text), Vec::new());
    Template::parse(&source, dialect).highlight(span(0, source.len()), &mut colours);
    let escapes = colours.iter().filter(|colour| colour.kind == HighlightKind::Escape);
    assert_eq!(marked(&source, escapes.map(|colour| colour.range)), text);
}

#[test]
fn entities_are_escapes_where_a_browser_decodes_them() {
    for dialect in [Dialect::Heex, Dialect::HtmlEex] {
        check_escapes(
            dialect,
            "<a href=\"?a[|&amp;|]b&c\">[|&#33;|][|&#x21;|] &nope; &#; & [|&lbrace;|]</a>",
        );
        check_escapes(dialect, "<script>a &amp; b</script><!-- &amp; -->");
    }
    check_escapes(Dialect::Heex, "<.card title=\"&amp;\">[|&amp;|]<b title=\"[|&lt;|]\" /></.card>");
    check_escapes(Dialect::Eex, "&amp;");
}

#[test]
fn a_handler_is_read_after_its_entities_are_decoded() {
    let text = "<a onclick=\"f(&quot;&#146;&#0;&fjlig;&quot;)\" />";
    let chars = &heex(text).injections()[0].chars;
    assert_eq!(chars.text(), "f(\"’\u{FFFD}fj\")");
    assert_eq!(&text[chars.source_range(span(2, 3))], "&quot;");
    assert_eq!(heex("<script>&quot;</script>").injections()[0].chars.text(), "&quot;");
}

#[test]
fn the_text_of_a_template_is_decoded_and_leaves_out_code() {
    let text = "<b title=\"no\">caf&eacute;</b><code>no</code>{@a}s <style>no</style>";
    let runs = heex(text).piece().own_text(text, 0.into(), Dialect::Heex);
    let texts: Vec<_> = runs.iter().map(|run| run.text().replace(HOLE, "…")).collect();
    assert_eq!(texts, ["café", "…s "]);
    assert_eq!(&text[runs[0].source_range(TextRange::up_to(5.into()))], "caf&eacute;");
}
