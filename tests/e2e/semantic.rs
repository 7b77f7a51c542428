//! `check --semantic`: when it runs, and what it loads. The checks themselves are tested in the facade.

use crate::project::{Project, mix_exs, module_with};

const KILN_BEAM: &[u8] = include_bytes!("../../crates/beam/fixtures/kiln/ebin/Elixir.Kiln.beam");

/// Each as `line code`.
fn findings(project: &Project, arguments: &str) -> Vec<String> {
    let rows = project.run(&format!("check --format json {arguments}")).rows();
    rows.iter().map(|row| format!("{} {}", row["line"], row["code"].as_str().unwrap())).collect()
}

/// The first call is on line 3.
fn calling(calls: &[&str]) -> String {
    format!("defmodule Caller do\n  def run do\n    {}\n  end\nend\n", calls.join("\n    "))
}

#[test]
fn names_are_checked_only_on_request_and_by_each_projects_own_choice() {
    let project = Project::new(&[("on/.elixir-analyzer.toml", "semantic = true")]);
    for folder in ["on", "plain"] {
        project.write(&format!("{folder}/mix.exs"), mix_exs(""));
        project.write(&format!("{folder}/lib/a.ex"), module_with("A", "f", "nothing"));
    }
    for (arguments, count) in [("plain", 0), ("on", 1), ("", 1), ("--semantic", 2), ("--no-semantic", 0)] {
        assert_eq!(findings(&project, arguments), vec!["2 undefined-variable"; count], "{arguments}");
    }
}

#[test]
fn one_named_file_is_checked_against_its_whole_project() {
    let caller = calling(&["Own.f()", "Own.g()", "Oven.f()", "Oven.g()", "Generated.f()", "Nowhere.f()"]);
    let project = Project::new(&[
        (".gitignore", "/deps\n"),
        (".elixir-analyzer.toml", "exclude = ['generated.ex']"),
        ("mix.exs", &mix_exs(r#"deps: [{:oven, "1.0"}]"#)),
        ("deps/oven/mix.exs", &mix_exs("")),
        ("deps/oven/lib/oven.ex", &module_with("Oven", "f", "1")),
        ("lib/generated.ex", &module_with("Generated", "f", "nothing")),
        ("lib/own.ex", &module_with("Own", "f", "1")),
        ("lib/web/caller.ex", &caller),
    ]);
    let expected = ["4 undefined-function", "6 undefined-function", "8 undefined-module"];
    for path in [".", "lib/web", "lib/web/caller.ex"] {
        assert_eq!(findings(&project, &format!("--semantic {path}")), expected, "{path}");
    }
    let draft = module_with("Own", "g", "Own.f()");
    let piped = project.pipe(&draft, "check --semantic --format json --stdin-name lib/own.ex");
    assert_eq!(piped.column("code"), ["undefined-function"], "standard input stands in for the file");
}

#[test]
fn an_application_is_checked_against_its_umbrella_the_build_and_elixirs_source() {
    let project = Project::new(&[
        ("mix.exs", &mix_exs(r#"apps_path: "apps""#)),
        ("apps/core/mix.exs", &mix_exs("")),
        ("apps/core/lib/core.ex", &module_with("Core", "f", "1")),
        ("apps/web/mix.exs", &mix_exs("")),
        ("apps/web/lib/caller.ex", &calling(&["Core.f()", "Kiln.module_info()", "Newest.f()"])),
        ("../elixir/lib/newest.ex", &module_with("Newest", "f", "1")),
    ]);
    assert_eq!(findings(&project, "--semantic apps/web"), ["4 undefined-module", "5 undefined-module"]);
    project.write("_build/dev/lib/kiln/ebin/Elixir.Kiln.beam", KILN_BEAM);
    assert_eq!(findings(&project, "--semantic apps/web --elixir-source ../elixir"), [""; 0]);
}
