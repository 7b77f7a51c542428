//! The Elixir parser: lossless, and the same after an edit as afresh.
#![no_main]

use elixir_analyzer_fuzz::{case, check_diagnostics, check_ranges, edited};
use syntax::{Element, TextLen};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (old, edit) = case(input);
    let text = edited(&old, std::slice::from_ref(&edit));
    let (parse, (reparsed, _)) =
        (syntax::parse(&text), syntax::parse(&old).reparse(&text, edit.range, edit.text.text_len()));
    assert_eq!(parse.green().to_string(), text);
    assert!(parse.green() == reparsed.green() && parse.errors() == reparsed.errors(), "the reparse differs");
    check_diagnostics(&text, &parse.errors());
    drop(syntax::quote(&parse, &text));
    for (element, literal) in
        Element::root(parse.green()).descendants().filter_map(|element| Some((element, element.literal()?)))
    {
        let source = &text[element.range()];
        check_diagnostics(source, &literal.diagnostics());
        if let Some(chars) = literal.chars() {
            check_ranges(
                source,
                chars.iter().filter(|char| char.char() != syntax::HOLE).map(|char| char.range()),
            );
        }
    }
});
