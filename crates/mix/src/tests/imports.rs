//! `import_deps`.

use super::{Memory, locals, mix_exs, path};
use crate::FormatterConfigs;

/// A project with these keywords in its `mix.exs`, which imports `:store`.
fn importing(keywords: &str, others: &[(&str, &str)]) -> Memory {
    let own = [(".formatter.exs", "[import_deps: [:store]]"), ("mix.exs", &mix_exs(keywords))];
    Memory::new(&[&own, others].concat())
}

fn imported(system: &Memory) -> String {
    locals(system.config().rules_for_named(&path("a.ex")))
}

const EXPORTS: &str =
    "[locals_without_parens: [own: 1], inputs: unknown(), export: [locals_without_parens: [field: 2]]]";

#[test]
fn only_the_export_of_a_dependency_is_read() {
    assert_eq!(
        imported(&importing("deps: [{:store, \"1.0\"}]", &[("deps/store/.formatter.exs", EXPORTS)])),
        "field"
    );
    assert_eq!(imported(&importing("deps: [{:store, \"1.0\"}]", &[("deps/store/README", "")])), "");
}

#[test]
fn a_dependency_is_where_the_project_puts_it() {
    for (keywords, folder) in [
        ("deps_path: \"vendor\", deps: [{:store, \"1.0\"}]", "vendor/store"),
        ("deps: [{:store, path: \"../elsewhere\"}]", "../elsewhere"),
        ("deps: [{:store, in_umbrella: true}]", "../store"),
        ("deps: Other.deps()", "deps/store"),
    ] {
        assert_eq!(
            imported(&importing(keywords, &[(&format!("{folder}/.formatter.exs"), EXPORTS)])),
            "field"
        );
    }
}

#[test]
fn a_dependency_of_a_dependency_counts_and_a_stray_folder_does_not() {
    let with_sql = |keywords: &str| {
        importing(
            "deps: [{:sql, \"1.0\"}]",
            &[("deps/sql/mix.exs", &mix_exs(keywords)), ("deps/store/.formatter.exs", EXPORTS)],
        )
    };
    assert_eq!(imported(&with_sql("deps: [{:store, \"1.0\"}]")), "field");
    assert_eq!(
        with_sql("deps: []").error(),
        ".formatter.exs:1:2: `import_deps` names :store, which is no dependency of this project in the dev environment"
    );
}

#[test]
fn the_variables_of_mix_count() {
    let mut system =
        importing("deps: [{:store, \"1.0\", only: :test}]", &[("cache/store/.formatter.exs", EXPORTS)]);
    assert!(system.error().contains("no dependency of this project in the dev environment"));
    system.variables = vec![("MIX_ENV", "test"), ("MIX_DEPS_PATH", "cache")];
    assert_eq!(imported(&system), "field");
}

#[test]
fn a_dependency_that_is_not_fetched_is_an_error() {
    assert!(
        importing("deps: [{:store, \"1.0\"}]", &[])
            .error()
            .ends_with("not in deps/store; run `mix deps.get`")
    );
}

#[test]
fn of_two_possible_folders_none_is_guessed() {
    let keywords = "deps: [if(:os.type(), do: {:store, path: \"local\"}, else: {:store, \"1.0\"})]";
    let system = importing(keywords, &[("deps/store/.formatter.exs", EXPORTS)]);
    assert_eq!(imported(&system), "field");
    assert!(system.with("local/README").error().contains("which of its folders counts"));
}

#[test]
fn a_fault_in_an_export_points_into_the_dependency() {
    let system =
        importing("deps: [{:store, \"1.0\"}]", &[("deps/store/.formatter.exs", "[export: exports()]")]);
    assert!(system.error().starts_with("deps/store/.formatter.exs:1:10: `exports()` cannot be evaluated"));
}

#[test]
fn an_application_may_import_what_its_umbrella_has() {
    let system = Memory::new(&[
        (".formatter.exs", "[subdirectories: [\"apps/*\"]]"),
        ("mix.exs", &mix_exs("apps_path: \"apps\"")),
        ("apps/store/mix.exs", &mix_exs("")),
        ("apps/store/.formatter.exs", "[export: [locals_without_parens: [field: 2]]]"),
        ("apps/web/mix.exs", &mix_exs("")),
        ("apps/web/.formatter.exs", "[import_deps: [:store]]"),
    ]);
    let file = path("apps/web/lib/a.ex");
    assert_eq!(locals(FormatterConfigs::new(&system).around(&file).unwrap().rules_for_named(&file)), "field");
}

#[test]
fn only_so_many_projects_are_searched_for_a_dependency() {
    let is_found = |projects: usize| {
        // The project itself is the first to be read, and `web` the last.
        let others: String = (2..projects).map(|number| format!("{{:a{number}, \"1.0\"}}, ")).collect();
        let web = mix_exs("deps: [{:store, path: \"../../vendor\"}]");
        let files = [("deps/web/mix.exs", web.as_str()), ("vendor/.formatter.exs", EXPORTS)];
        let system = importing(&format!("deps: [{others}{{:web, \"1.0\"}}]"), &files);
        FormatterConfigs::new(&system).in_folder(&path(".")).is_ok()
    };
    assert_eq!([2000, 2001].map(is_found), [true, false]);
}
