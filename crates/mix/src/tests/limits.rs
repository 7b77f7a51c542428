//! No text makes the evaluator panic, hang, or fill the memory.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Memory, ROOT, mix_exs, path};
use crate::system::MAX_SCRIPT_BYTES;
use crate::wildcard::Pattern;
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

/// Whether a `.formatter.exs` that ends with this expression can be evaluated.
fn is_evaluated(statements: &str, expression: &str) -> bool {
    let text = format!("{statements}\n[line_length: if({expression}, do: 80, else: 90)]");
    FormatterConfigs::new(&Memory::new(&[(".formatter.exs", &text)])).in_folder(ROOT.as_ref()).is_ok()
}

fn nested_lists(depth: usize) -> String {
    "[".repeat(depth) + &"]".repeat(depth)
}

#[test]
fn one_call_makes_only_so_much() {
    let range = |count| is_evaluated("", &format!("1..{count}"));
    assert_eq!([65_536, 65_537].map(range), [true, false]);
    let replace =
        |length| is_evaluated("", &format!(r#"String.replace("a", "a", "{}")"#, "b".repeat(length)));
    assert_eq!([65_536, 65_537].map(replace), [true, false]);
}

#[test]
fn expressions_nest_only_so_deep() {
    let is_evaluated = |depth| is_evaluated("", &format!("{}true", "!".repeat(depth)));
    // With the `true` and the script around them, 495 operators make 500 levels.
    assert_eq!([495, 496].map(is_evaluated), [true, false]);
}

#[test]
fn the_value_of_a_variable_nests_only_so_deep() {
    let is_read = |height| is_evaluated(&format!("x = {}", nested_lists(height)), "x");
    assert_eq!([100, 101].map(is_read), [true, false]);
}

#[test]
fn a_comprehension_has_only_so_many_qualifiers() {
    let is_read = |count| is_evaluated("", &format!("for({}do: 1)", "_ <- [1], ".repeat(count)));
    assert_eq!([99, 100].map(is_read), [true, false]);
}

/// Statements that take a little more than `steps`, which is a multiple of 10,000.
fn spending(steps: usize) -> String {
    "1..10_000\n".repeat(steps / 10_000)
}

#[test]
fn a_script_takes_only_so_many_steps() {
    let has_app = |steps| Project::read(&(spending(steps) + &mix_exs("app: :shop"))).app.is_some();
    assert_eq!([190_000, 200_000].map(has_app), [true, false]);
    assert_eq!([2_990_000, 3_000_000].map(|steps| is_evaluated(&spending(steps), "true")), [true, false]);
}

#[test]
fn a_costly_call_spares_what_follows_it_only_in_the_project_function() {
    let dependencies = |deps: &str| {
        let text = format!(
            "defmodule A do\n  def project, do: [deps: {deps}]\n  def deps, do: [costly(), {{:a, \"1.0\"}}]\n  \
             def costly, do: for(a <- 1..1000, b <- 1..1000, do: a + b)\nend\n"
        );
        Project::read(&text).dependencies.len()
    };
    assert_eq!(["[costly(), {:a, \"1.0\"}]", "deps()"].map(dependencies), [1, 0]);
}

#[test]
fn only_the_first_modules_of_a_script_are_defined() {
    let has_app = |modules: usize| {
        let others: String = (1..modules).map(|number| format!("defmodule M{number} do\nend\n")).collect();
        Project::read(&(others + &mix_exs("app: :shop"))).app.is_some()
    };
    assert_eq!([64, 65].map(has_app), [true, false]);
}

#[test]
fn a_script_that_is_too_large_is_not_read() {
    let padded = |text: &str, length: usize| text.to_owned() + &" ".repeat(length - text.len());
    let has_app = |length| Project::read(&padded(&mix_exs("app: :shop"), length)).app.is_some();
    assert_eq!([MAX_SCRIPT_BYTES, MAX_SCRIPT_BYTES + 1].map(has_app), [true, false]);

    let system =
        |length| Memory::new(&[(".formatter.exs", &padded("[inputs: \"a.ex\"]", length))]).with("a.ex");
    assert_eq!(system(MAX_SCRIPT_BYTES).inputs(), "a.ex");
    assert!(system(MAX_SCRIPT_BYTES + 1).error().ends_with("larger than 1 MiB"));
}

#[test]
fn a_message_quotes_at_most_sixty_characters() {
    let call = format!("{}()", "a".repeat(58));
    let error = |call: &str| Memory::new(&[(".formatter.exs", &format!("[inputs: {call}]"))]).error();
    assert!(error(&call).contains(&format!("`{call}`")));
    assert!(error(&format!("a{call}")).contains(&format!("`a{}…`", &call[..59])));
}

#[test]
fn subdirectories_nest_only_so_deep() {
    let system = |depth| {
        let script =
            |level| (path(&("a/".repeat(level) + ".formatter.exs")), "[subdirectories: [\"a\"]]".to_owned());
        Memory { files: (0..=depth).map(script).collect(), ..Memory::default() }
    };
    assert!(FormatterConfigs::new(&system(32)).in_folder(ROOT.as_ref()).is_ok());
    assert!(system(33).error().contains("nests more than 32 deep"));
}

#[test]
fn a_search_for_files_looks_at_only_so_many_names() {
    let system = Memory::default().with("a.ex b.ex c.txt");
    let pattern = Pattern::new(ROOT.as_ref(), "*.ex").unwrap();
    let found = |mut allowance| pattern.find_files(&system, &mut allowance).ok().map(|files| files.len());
    assert_eq!([3, 2].map(found), [Some(2), None]);
}

#[test]
fn a_class_has_only_so_many_members() {
    let matches = |members| {
        let pattern = Pattern::new(ROOT.as_ref(), &format!("[{}].ex", "a".repeat(members)));
        pattern.is_some_and(|pattern| pattern.matches(&path("a.ex")))
    };
    assert_eq!([255, 256].map(matches), [true, false]);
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
