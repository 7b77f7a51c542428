//! The template parser: lossless, and the same after an edit as afresh.
#![no_main]

use elixir_analyzer_fuzz::{case, check_syntax, edited};
use heex::{Dialect, Template};
use syntax::{Syntax, TextEdit, TextLen, TextSize};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let dialect = [Dialect::Heex, Dialect::Heex, Dialect::Eex, Dialect::HtmlEex][input.len() % 4];
    let (old, edit) = case(input);
    let template = Template::parse(&old, dialect);
    assert_eq!(template.green().to_string(), old);
    check_syntax(&old, &template);
    drop((template.structure(), template.folds()));
    if input.contains('¦') {
        // Only a large template is reparsed in pieces.
        let rows = "<li id=\"a\">\n  {@row} and a line of text that is long enough\n</li>\n".repeat(40);
        let (old, edit) =
            (format!("{rows}{old}{rows}"), TextEdit::replace(edit.range + TextSize::of(&rows), edit.text));
        let text = edited(&old, std::slice::from_ref(&edit));
        let (fresh, (reparsed, _)) = (
            Template::parse(&text, dialect),
            Template::parse(&old, dialect).reparse(&text, edit.range, edit.text.text_len()),
        );
        assert!(
            fresh.green() == reparsed.green() && fresh.diagnostics() == reparsed.diagnostics(),
            "the reparse differs"
        );
    }
});
