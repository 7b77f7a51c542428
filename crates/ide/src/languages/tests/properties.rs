//! What holds at every offset of any text.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{AnalysisHost, FileKind, TextRange, TextSize};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "\"", "\\\"", "\\", "\\\\", "~r/", "/", "~H'", "'", "{", "}", "#{a}", "#{", "é", "\\xC3", "\\p{", "\n", "\r\n", "  ",
    "\"\"\"\n", "Code.eval_string(\"", "Regex.compile(\"", ")", "@doc \"", "iex> ", "# lang=yaml\n", "# lang=é", "a: ",
    "<p style=\"&amp;", "from a in b, c: fragment(\"?", "\u{FDD0}", "\u{FEFF}",
];

fn check_every_offset(text: &str) {
    let mut host = AnalysisHost::new();
    let file = host.open_file("a.ex", FileKind::Elixir, text);
    let analysis = host.analysis();
    let valid =
        |range: TextRange| assert!(text.get(std::ops::Range::<usize>::from(range)).is_some(), "{range:?}");
    analysis.diagnostics(file).unwrap().iter().for_each(|found| valid(found.range));
    for literal in analysis.literals(file).unwrap() {
        valid(literal.range);
        literal.parts.iter().for_each(|part| valid(part.range));
        literal.chars.iter().flat_map(|chars| chars.iter()).for_each(|char| valid(char.range));
    }
    for offset in (0..=text.len()).filter(|at| text.is_char_boundary(*at)).map(|at| TextSize::new(at as u32))
    {
        for tree in analysis.trees_at(file, offset).unwrap() {
            tree.path_to(offset).iter().for_each(|node| valid(node.range()));
        }
        analysis.completions(file, offset).unwrap().iter().for_each(|offer| valid(offer.edit.range));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_range_lies_in_the_file(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..12)) {
        check_every_offset(&pieces.concat());
    }
}
