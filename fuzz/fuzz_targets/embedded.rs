//! Every other embedded parser, each on the same text.
#![no_main]

use syntax::Language::*;
use syntax::VirtualChars;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let data = [Json { lenient: false }, Json { lenient: true }, Date, Time, NaiveDateTime, UtcDateTime];
    let code = [Markdown, ElixirTest, Css, CssDeclarations, JavaScript, Strftime, IoFormat];
    let registered = ["sql", "graphql", "yaml", "toml"].map(Registered);
    for language in data.into_iter().chain(code).chain(registered) {
        let tree =
            embedded::parse(language, &VirtualChars::verbatim(text, 0.into())).expect("it is known").tree();
        assert_eq!(tree.root.to_string(), text, "the tree of {language:?} loses text");
        elixir_analyzer_fuzz::check_embedded(text, language);
    }
});
