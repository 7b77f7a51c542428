//! What is read from a `mix.exs`.

use std::path::PathBuf;

use super::mix_exs;
use crate::{DependencySource, Project};

fn read(body: &str) -> Project {
    Project::read(&format!("defmodule Shop.MixProject do\n  use Mix.Project\n{body}\nend\n"))
}

/// Each dependency with its source, and a `…` where there may be more.
fn dependencies(project: &Project) -> String {
    let each = project.dependencies.iter().map(|dependency| match &dependency.source {
        DependencySource::Fetched => dependency.name.clone(),
        DependencySource::Path(path) => format!("{}={}", dependency.name, crate::paths::spell(path)),
        DependencySource::InUmbrella => format!("{}=umbrella", dependency.name),
    });
    each.chain((!project.has_all_dependencies).then(|| "…".to_owned())).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn check_deps(definitions: &str, expected: &str) {
    let project = read(&format!("  def project, do: [app: :shop, deps: deps()]\n{definitions}"));
    assert_eq!(dependencies(&project), expected);
    assert_eq!(project.app.as_deref(), Some("shop"));
}

fn paths(names: &[&str]) -> Option<Vec<PathBuf>> {
    Some(names.iter().map(PathBuf::from).collect())
}

#[test]
fn what_is_not_given_has_its_default() {
    let expected =
        Project { elixirc_paths: paths(&["lib"]), has_all_dependencies: true, ..Project::default() };
    assert_eq!(Project::read(&mix_exs("version: \"1.0.0\"")), expected);
}

#[test]
fn the_folders_are_as_written() {
    let project = Project::read(&mix_exs(r#"apps_path: "apps", deps_path: "../../deps""#));
    assert_eq!((project.apps_path, project.deps_path), (Some("apps".into()), Some("../../deps".into())));
}

#[test]
fn elixirc_paths_are_those_of_every_environment() {
    let project = read(
        r#"
  @base ~w(lib)
  def project, do: [elixirc_paths: paths(Mix.env())]
  defp paths(:test), do: paths(:prod) ++ ["test/support"]
  defp paths(env) when env in [:dev, :docs], do: ["dev" | @base]
  defp paths(:bench), do: ["bench"]
  defp paths(_), do: @base"#,
    );
    assert_eq!(project.elixirc_paths, paths(&["dev", "lib", "test/support"]));
}

#[test]
fn dependencies_have_their_sources() {
    check_deps(
        r#"defp deps, do: [{:a, "~> 1.0"}, {:b, "~> 1.0", path: "../b", only: :docs}, {:c, in_umbrella: true},
             {:d, github: "d/d"}, {:e, in_umbrella: true, path: "/e"}, {:f, in_umbrella: false}]"#,
        "a b=../b c=umbrella d e=/e f",
    );
}

#[test]
fn a_path_from_the_files_folder_stays_relative() {
    check_deps(
        r##"defp deps, do: [{:a, path: Path.expand("../a", __DIR__)}, {:b, path: "#{__DIR__}/b"},
              {:c, path: __DIR__ |> Path.dirname() |> Path.join("c")}]"##,
        "a=../a b=./b c=./../c",
    );
}

#[test]
fn both_ways_of_an_undecided_choice_count() {
    check_deps(
        r#"
  defp deps, do: target(Mix.target()) ++ [local(), {:c, options()}]
  defp target(:host), do: []
  defp target(_), do: [{:a, "1.0"}]
  defp local, do: if(File.dir?("../b"), do: {:b, path: "../b"}, else: {:b, "1.0"})
  defp options do
    case System.get_env("C") do
      nil -> [in_umbrella: true]
      path -> [path: path]
    end
  end"#,
        "a b=../b b c=umbrella c",
    );
}

#[test]
fn definitions_under_an_undecided_if_all_count() {
    check_deps(
        r#"
  @more []
  if System.get_env("A") do
    @more [{:c, "1.0"}]
    defp deps, do: [{:a, "1.0"} | @more]
  else
    defp deps, do: [{:b, "1.0"}]
  end"#,
        "a c b",
    );
}

#[test]
fn many_undecided_choices_do_not_multiply() {
    let choices = (0..60).map(|index| format!("(if :os.type(), do: [{{:d{index}, \"1\"}}], else: [])"));
    let project = Project::read(&mix_exs(&format!("deps: {}", choices.collect::<Vec<_>>().join(" ++ "))));
    assert_eq!((project.dependencies.len(), project.has_all_dependencies), (60, true));
}

#[test]
fn names_survive_a_rewrite_of_their_versions() {
    check_deps(
        r#"
  @lock File.read!("mix.lock")
  defp deps do
    for dep <- [{:a, "1.0"}, {:b, "1.0", path: "b"}] do
      put_elem(dep, 1, @lock[elem(dep, 0)] || elem(dep, 1))
    end
  end"#,
        "a b=b",
    );
}

#[test]
fn an_attribute_has_the_value_that_it_had_at_the_definition() {
    check_deps("@name :a\ndefp deps, do: [{@name, \"1\"}]\n@name :b", "a");
}

#[test]
fn default_arguments_and_old_calls_without_parentheses_are_followed() {
    check_deps(
        "defp deps(env \\\\ Mix.env)\ndefp deps(:test), do: more\ndefp deps(_), do: []\ndefp more, do: [a: \"1\"]",
        "a",
    );
}

#[test]
fn an_unknown_part_of_the_list_is_said_to_be_missing() {
    check_deps(r#"defp deps, do: [{:a, "1.0"}] ++ Other.deps() ++ [{:b, "1.0"}]"#, "a b …");
    check_deps(r#"defp deps, do: [{:a, "1.0"}, {Other.name(), "1.0"}]"#, "a …");
    check_deps(r#"defp deps, do: Other.pin([{:a, "1.0"}])"#, "…");
}

#[test]
fn one_key_that_cannot_be_evaluated_spoils_no_other() {
    let project = read(
        r#"
  @version File.read!("VERSION") |> String.trim()
  def project, do: [version: @version, docs: forever(1), elixirc_paths: Other.paths(), app: :shop, deps: deps()]
  defp forever(n), do: if(:rand.uniform() > n, do: forever(n + 1), else: forever(n - 1))
  defp deps, do: [{:a, "1.0"}]"#,
    );
    assert_eq!((project.app.as_deref(), &project.elixirc_paths), (Some("shop"), &None));
    assert_eq!(dependencies(&project), "a");
}

#[test]
fn a_key_that_an_unknown_list_may_hold_is_not_known() {
    let project = read("def project, do: [app: :shop] ++ Other.config()");
    assert_eq!(project, Project { app: Some("shop".into()), ..Project::default() });
}

#[test]
fn a_variable_of_the_system_gives_way_to_its_default() {
    for value in [r#"System.get_env("D") || "vendor""#, r#"System.get_env("D", "vendor")"#] {
        assert_eq!(Project::read(&mix_exs(&format!("deps_path: {value}"))).deps_path, Some("vendor".into()));
    }
}

#[test]
fn the_project_is_the_module_that_uses_mix_project() {
    let helper = "defmodule Helper do\n  def project, do: [app: :no]\n  def app, do: :shop\nend\n";
    assert_eq!(Project::read(&(mix_exs("app: Helper.app()") + helper)).app.as_deref(), Some("shop"));
}

#[test]
fn a_syntax_error_elsewhere_leaves_what_can_be_read() {
    check_deps("  defp docs do\n    [main: (\n  end\n\n  defp deps do\n    [{:a, \"1.0\"}]\n  end", "a …");
}

#[test]
fn a_file_without_a_project_tells_nothing() {
    assert_eq!(Project::read("[deps: [{:a, \"1.0\"}]]"), Project::default());
}
