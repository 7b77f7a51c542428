//! Every other embedded parser, each on the same text.
#![no_main]

use syntax::Language::*;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let data = [Json { lenient: false }, Json { lenient: true }, Date, Time, NaiveDateTime, UtcDateTime];
    for language in
        data.into_iter().chain([Markdown, ElixirTest, Css, CssDeclarations, JavaScript, Strftime, IoFormat])
    {
        elixir_analyzer_fuzz::check_embedded(text, language);
    }
});
