//! No text makes the evaluator panic, hang, or fill the memory.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Memory, ROOT, mix_exs};
use crate::{FormatterConfigs, Project};

#[test]
fn an_endless_or_huge_value_is_given_up() {
    for statements in [
        "f = fn f -> f.(f) end; x = f.(f)".to_owned(),
        "f = fn f -> [f.(f), f.(f)] end; x = f.(f)".to_owned(),
        "f = fn f -> Enum.map([f], &then(&1, f)) end; x = f.(f)".to_owned(),
        format!("x = [1]; {}", "x = [x, x]; ".repeat(80)),
        format!("x = \"a\"; {}", "x = x <> x; ".repeat(80)),
        format!("x = 1; {}", "x = [[[[[[[[x]]]]]]]]; ".repeat(2_000)),
        "x = for a <- 1..60000, b <- 1..60000, do: a + b".to_owned(),
        "x = Enum.reduce(1..60000, [], fn _, inner -> [inner] end)".to_owned(),
        "x = Enum.reduce(1..60000, [], &{&1, &2})".to_owned(),
        format!("x = {}1{}", "[".repeat(600), "]".repeat(600)),
    ] {
        let error = Memory::new(&[(".formatter.exs", &format!("{statements}\n[inputs: x]"))]).error();
        assert!(error.ends_with("takes too long to evaluate, or nests too deeply"), "{error}");
    }
}

#[test]
fn a_file_that_evaluates_itself_is_given_up() {
    let error = Memory::new(&[(".formatter.exs", "elem(Code.eval_file(\".formatter.exs\"), 0)")]).error();
    assert!(error.contains("`Code.eval_file("), "{error}");
}

#[test]
fn undecided_parts_of_a_string_do_not_multiply_without_end() {
    let parts = "#{if :os.type(), do: 1, else: 2}".repeat(64);
    assert_eq!(Project::read(&mix_exs(&format!("elixirc_paths: [\"{parts}\"]"))).elixirc_paths, None);
}

#[test]
fn a_pattern_of_many_stars_takes_no_exponential_time() {
    let text = format!("[inputs: [\"{}{}b\"]]", "**/".repeat(40), "*a{a,*}".repeat(40));
    let name = format!("{}{}", "a/".repeat(40), "a".repeat(200));
    assert_eq!(Memory::new(&[(".formatter.exs", &text)]).with(&name).inputs(), "");
}

const WORDS: &str = r##"[ ] { } ( ) , , x x = ++ -- | |> & &1 fn -> end do else if case for <- when \\ @x
    :a 1 "a" "#{x}" ~w(a) %{ . def defp project deps deps: inputs: do: Enum.map Path.wildcard Mix.env() ^ not in"##;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(17), cases: 2_000, ..ProptestConfig::default() })]

    #[test]
    fn any_text_gets_an_answer(words in prop::collection::vec(prop::sample::select(WORDS.split_whitespace().collect::<Vec<_>>()), 0..14)) {
        let text = words.join(" ");
        let has_syntax_error = |text: &str| !syntax::parse(text).errors().is_empty();
        let script = mix_exs(&format!("deps: {text}"));
        let project = Project::read(&script);
        prop_assert!(!(has_syntax_error(&script) && project.has_all_dependencies));
        let system = Memory::new(&[(".formatter.exs", &text)]);
        let config = FormatterConfigs::new(&system).in_folder(ROOT.as_ref());
        prop_assert!(!(has_syntax_error(&text) && config.is_ok()));
    }
}
