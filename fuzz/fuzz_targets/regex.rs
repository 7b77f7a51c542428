//! The regex parser. The first byte chooses the options.
#![no_main]

use syntax::{Language, RegexOptions, VirtualChars};

libfuzzer_sys::fuzz_target!(|input: (u8, &str)| {
    let [extended, unicode, ucp, caseless, dupnames, no_auto_capture] =
        [0, 1, 2, 3, 4, 5].map(|bit| input.0 >> bit & 1 == 1);
    let options = RegexOptions { extended, unicode, ucp, caseless, dupnames, no_auto_capture };
    let (text, language) = (input.1, Language::Regex(options));
    let tree =
        embedded::parse(language, &VirtualChars::verbatim(text, 0.into())).expect("it is known").tree();
    assert_eq!(tree.root.to_string(), text, "the tree loses text");
    elixir_analyzer_fuzz::check_embedded(text, language);
});
