//! Which files a `.formatter.exs` selects, and with which rules.

use std::path::Path;

use format::{Arity, InlineMatcher, Migrations};

use super::{Memory, locals, name_of, path};
use crate::{FormatRules, FormatterConfigs, Treatment};

fn project(text: &str) -> Memory {
    Memory::new(&[(".formatter.exs", text)])
}

fn rules(text: &str) -> FormatRules {
    FormatRules::clone(project(text).config().rules_for_named(&path("a.ex")))
}

#[test]
fn excludes_remove_files_from_inputs_but_not_those_of_a_folder() {
    let system = project(r#"[inputs: "lib/**/*.ex", excludes: ["lib/gen/*", "lib/kept"]]"#);
    assert_eq!(system.with("a.ex lib/.a.ex lib/gen/b.ex lib/kept/c.ex").inputs(), "lib/.a.ex lib/kept/c.ex");
}

#[test]
fn inputs_may_be_computed() {
    let text = r#"
patterns = Enum.map(["lib", "test"], &Path.join(&1, "*.ex"))
[inputs: (Enum.flat_map(patterns, &Path.wildcard/1) -- ["lib/b.ex"]) ++ ["c.exs"]]"#;
    assert_eq!(
        project(text).with("c.exs lib/a.ex lib/b.ex lib/.c.ex test/d.ex").inputs(),
        "c.exs lib/a.ex test/d.ex"
    );
}

fn with_subdirectory() -> Memory {
    Memory::new(&[
        (
            ".formatter.exs",
            r#"[inputs: ["db/*.exs", "*.ex"], subdirectories: ["d*"], locals_without_parens: [outer: 1]]"#,
        ),
        (
            "db/.formatter.exs",
            r#"[inputs: ["both.exs", "*.ex"], excludes: ["no.ex"], locals_without_parens: [inner: 1]]"#,
        ),
        ("unlisted/.formatter.exs", r#"[inputs: ["*.ex"], locals_without_parens: [unlisted: 1]]"#),
    ])
    .with("a.ex db/a.ex db/no.ex db/both.exs db/outer.exs dbx/a.ex unlisted/a.ex")
}

#[test]
fn a_subdirectory_inherits_nothing_and_wins_a_file_that_both_select() {
    let system = with_subdirectory();
    let inputs = system.config().inputs(&system).unwrap();
    let inputs: Vec<_> =
        inputs.iter().map(|it| format!("{} {}", name_of(&it.path), locals(&it.rules))).collect();
    let expected =
        ["a.ex outer", "db/.formatter.exs outer", "db/a.ex inner", "db/both.exs inner", "db/outer.exs outer"];
    assert_eq!(inputs, expected);
}

#[test]
fn a_named_file_has_the_rules_of_its_subdirectory() {
    let config = with_subdirectory().config();
    let named = ["db/no.ex", "db/outer.exs", "dbx/a.ex", "unlisted/a.ex"]
        .map(|it| locals(config.rules_for_named(&path(it))));
    assert_eq!(named, ["inner", "inner", "outer", "outer"]);
}

#[test]
fn on_save_a_file_has_the_rules_of_a_run_over_the_project() {
    let config = with_subdirectory().config();
    let on_save = |name| config.rules_on_save(&path(name)).map(|rules| locals(rules));
    assert_eq!(
        ["new.ex", "db/both.exs", "db/outer.exs"].map(|it| on_save(it).unwrap()),
        ["outer", "inner", "outer"]
    );
    assert_eq!(["mix.lock", "db/no.ex", "dbx/a.ex"].map(on_save), [None, None, None]);
}

#[test]
fn without_inputs_only_excludes_are_left_out_on_save() {
    let config = project(r#"[excludes: ["b.ex"]]"#).config();
    assert_eq!(["a.ex", "b.ex"].map(|name| config.rules_on_save(&path(name)).is_some()), [true, false]);
}

#[test]
fn options_are_read_and_the_first_of_two_counts() {
    let options = rules(
        "[line_length: 60, line_length: 70, force_do_end_blocks: true, locals_without_parens: [a: 1, b: :*]]",
    )
    .options;
    assert_eq!((options.line_length, options.force_do_end_blocks, &options.template), (60, true, &None));
    let arities: Vec<_> = options.locals_without_parens.iter().map(|it| it.arity).collect();
    assert_eq!(arities, [Arity::Exactly(1), Arity::Any]);
    assert_eq!(rules("[line_length: :infinity]").options.line_length, u32::MAX);
}

#[test]
fn migrate_is_the_default_of_each_migration() {
    let mut expected = Migrations::all();
    expected.unless = false;
    assert_eq!(rules("[migrate: true, migrate_unless: false]").options.migrate, expected);
    let mut expected = Migrations::default();
    expected.call_parens_on_pipe = true;
    assert_eq!(rules("[migrate_call_parens_on_pipe: true]").options.migrate, expected);
}

#[test]
fn the_heex_plugin_has_options_of_its_own() {
    let rules = rules(
        r#"[plugins: [Phoenix.LiveView.HTMLFormatter], heex_line_length: 30, migrate_eex_to_curly_interpolation: false,
            inline_matcher: ["a", ~r/^\.b\/$/i], tag_formatters: %{script: Prettier}, attribute_formatters: [class: Sorter]]"#,
    );
    let template = rules.options.template.clone().unwrap();
    assert_eq!((template.heex_line_length, template.migrate_eex_to_curly_interpolation), (Some(30), false));
    let regex = InlineMatcher::Regex { source: r"^\.b/$".into(), modifiers: "i".into() };
    assert_eq!(template.inline_matcher, [InlineMatcher::Contains("a".into()), regex]);
    assert_eq!([template.tag_formatters, template.attribute_formatters], [["script"], ["class"]]);
    assert!(rules.ignoring_missing_plugins().options.template.unwrap().tag_formatters.is_empty());
}

#[test]
fn the_plugins_decide_what_is_done_with_a_file() {
    let treatments =
        |rules: &FormatRules| ["a.exs", "a.heex", "a.md"].map(|it| rules.treatment(Path::new(it)));
    let needs = |plugin: &str| Treatment::NeedsPlugins(vec![plugin.to_owned()]);
    assert_eq!(treatments(&rules("[]")), [Treatment::Elixir, Treatment::Unchanged, Treatment::Unchanged]);
    let styled = rules("[plugins: [Styler, Phoenix.LiveView.HTMLFormatter]]");
    assert_eq!(treatments(&styled), [needs("Styler"), Treatment::Template, Treatment::Unchanged]);
    assert_eq!(treatments(&styled.ignoring_missing_plugins())[0], Treatment::Elixir);
    assert_eq!(treatments(&rules("[plugins: [My.Own]]")), ["My.Own"; 3].map(needs));
}

#[test]
fn what_cannot_be_evaluated_is_pointed_at() {
    assert_eq!(
        project("[\n  inputs: [\"é\"] ++ Mine.inputs()\n]").error(),
        ".formatter.exs:2:20: `Mine.inputs()` cannot be evaluated without running this file; write out its value"
    );
    assert!(project("[inputs: []] ++ more()").error().starts_with(".formatter.exs:1:17: `more()`"));
}

#[test]
fn an_option_of_another_tool_need_not_be_evaluated() {
    assert_eq!(rules("[line_length: 40, quokka: Mine.options()]").options.line_length, 40);
}

#[test]
fn each_fault_is_named() {
    for (text, expected) in [
        ("[inputs: [", ".formatter.exs:1:10: syntax error: "),
        ("", ".formatter.exs: it must end in a keyword list"),
        ("[\"lib\"]", ".formatter.exs: it must end in a keyword list"),
        ("[line_length: \"80\"]", ".formatter.exs:1:2: `line_length` must be a number"),
        ("[inputs: [:lib]]", ".formatter.exs:1:2: `inputs` must be a list of paths"),
        ("[inputs: [\"{a/b,c}\"]]", ".formatter.exs:1:2: `inputs` must be a list of paths"),
        ("[plugins: Styler]", ".formatter.exs:1:2: `plugins` must be a list of modules"),
        ("[import_deps: [\"ecto\"]]", ".formatter.exs:1:2: `import_deps` must be a list of atoms"),
        (
            "[locals_without_parens: [:a]]",
            ".formatter.exs:1:2: `locals_without_parens` must be a keyword list",
        ),
        ("[subdirectories: [\".\"]]", ".formatter.exs:1:2: `subdirectories` leads in a circle"),
        ("[line_length: 80]", ".formatter.exs: it has no `inputs`"),
        ("[\0]\0", ".formatter.exs: it is not in UTF-8"),
    ] {
        let error = project(text).error();
        assert!(error.starts_with(expected), "{text}: {error}");
    }
    assert!(Memory::default().with("a.ex").error().starts_with(".formatter.exs: there is no such file"));
}

#[test]
fn a_file_goes_by_its_own_project() {
    let system = Memory::new(&[
        (".formatter.exs", r#"[inputs: ["**/*.ex"], locals_without_parens: [outer: 1]]"#),
        ("lib/unlisted/.formatter.exs", "[locals_without_parens: [unlisted: 1]]"),
        ("nested/.formatter.exs", "[locals_without_parens: [nested: 1]]"),
        ("broken/.formatter.exs", "[line_length: unknown()]"),
        ("../.formatter.exs", r#"[inputs: ["**/*.ex"], locals_without_parens: [home: 1]]"#),
    ])
    .with("mix.exs nested/mix.exs bare/mix.exs broken/mix.exs checkout/.git/HEAD");
    let around = |name| {
        Some(locals(FormatterConfigs::new(&system).around(&path(name)).ok()?.rules_for_named(&path(name))))
    };
    let found = ["lib/unlisted/a.ex", "nested/lib/a.ex", "bare/a.ex", "bare/a.exs", "checkout/a.ex"]
        .map(|it| around(it).unwrap());
    assert_eq!(found, ["outer", "nested", "outer", "", ""]);
    assert_eq!(around("broken/a.ex"), None);
}
