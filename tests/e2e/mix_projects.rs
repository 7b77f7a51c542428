//! What the commands read because a `mix.exs` names it.

use crate::project::{Project, mix_exs, module};

/// Elixir warns of it, so `check` shows which files it covers.
const OLD_CHARLIST: &str = "'old'\n";

fn search(project: &Project, arguments: &str) -> Vec<String> {
    let mut names = project.run(&format!("symbols --query Kiln --format json {arguments}")).column("name");
    names.sort();
    names
}

#[test]
fn what_a_project_names_is_indexed_and_not_checked() {
    let keywords = r#"deps_path: "vendor", elixirc_paths: ["lib", ".generated"], apps_path: "apps",
                      deps: [{:near, path: "local/near"}]"#;
    let project = Project::new(&[
        (".gitignore", "/vendor\n/local\n/apps\n/scratch\n"),
        ("mix.exs", &mix_exs(keywords)),
        ("apps/one/mix.exs", &mix_exs("")),
        ("local/near/mix.exs", &mix_exs(r#"deps: [{:far, path: "../../../far"}]"#)),
        (
            "../far/mix.exs",
            &mix_exs(r#"elixirc_paths: ["src"], deps: [{:near, path: "../mon café/local/near"}]"#),
        ),
    ]);
    for (path, name) in [
        ("lib/a.ex", "KilnOwn"),
        (".generated/a.ex", "KilnGenerated"),
        ("vendor/a/lib/a.ex", "KilnFetched"),
        ("apps/one/test/a.exs", "KilnApp"),
        ("local/near/lib/a.ex", "KilnNear"),
        ("local/near/test/a.exs", "KilnTestOfDependency"),
        ("../far/src/a.ex", "KilnFar"),
        ("scratch/a.ex", "KilnIgnored"),
    ] {
        project.write(path, module(name) + OLD_CHARLIST);
    }
    assert_eq!(
        search(&project, ""),
        ["KilnApp", "KilnFar", "KilnFetched", "KilnGenerated", "KilnNear", "KilnOwn"]
    );
    let run = project.run("check");
    assert_eq!((run.status, run.stderr.as_str()), (0, "Checked 2 files: 1 warning\n"));
}

#[test]
fn an_application_brings_its_siblings_and_its_umbrellas_dependencies() {
    let project = Project::new(&[
        ("apps/web/mix.exs", &mix_exs(r#"deps_path: "../../deps", deps: [{:core, in_umbrella: true}]"#)),
        ("apps/core/lib/a.ex", &module("KilnCore")),
        ("apps/other/lib/a.ex", &module("KilnOther")),
        ("deps/a/lib/a.ex", &module("KilnFetched")),
    ]);
    assert_eq!(search(&project, "apps/web"), ["KilnCore", "KilnFetched"]);
}

#[test]
fn a_dependency_by_path_inside_deps_leads_on_to_its_own() {
    let project = Project::new(&[
        ("mix.exs", &mix_exs(r#"deps: [{:near, path: "deps/near"}]"#)),
        ("deps/near/mix.exs", &mix_exs(r#"deps: [{:far, path: "../../../far"}]"#)),
        ("../far/lib/a.ex", &module("KilnFar")),
    ]);
    assert_eq!(search(&project, ""), ["KilnFar"]);
}

#[test]
fn a_dependency_by_path_in_the_searched_folder_is_still_checked() {
    let project = Project::new(&[
        ("mix.exs", &mix_exs(r#"deps: [{:near, path: "near"}, {:gone, path: "gone"}]"#)),
        ("near/lib/a.ex", OLD_CHARLIST),
    ]);
    assert_eq!(project.run("check").stderr, "Checked 2 files: 1 warning\n");
}

#[test]
fn a_deps_path_that_git_does_not_ignore_is_checked_only_when_it_is_named() {
    let project =
        Project::new(&[("mix.exs", &mix_exs(r#"deps_path: "vendor""#)), ("vendor/a/lib/a.ex", OLD_CHARLIST)]);
    assert_eq!(project.run("check").stderr, "Checked 1 file: no problems\n");
    assert_eq!(project.run("check . vendor/a").stderr, "Checked 2 files: 1 warning\n");
}

#[test]
fn a_folder_above_the_project_is_not_searched_whole() {
    let project = Project::new(&[
        ("mix.exs", &mix_exs(r#"deps_path: "..", elixirc_paths: [".."], deps: [{:listed, "1.0"}]"#)),
        ("a.ex", OLD_CHARLIST),
        ("../listed/lib/a.ex", &module("KilnListed")),
        ("../other/lib/a.ex", &module("KilnOther")),
    ]);
    assert_eq!(search(&project, ""), ["KilnListed"]);
    assert_eq!(project.run("check").stderr, "Checked 2 files: 1 warning\n");
}

#[cfg(unix)]
#[test]
fn a_link_within_the_project_does_not_double_its_modules() {
    let project = Project::new(&[
        ("mix.exs", &mix_exs(r#"elixirc_paths: ["lib", "linked"]"#)),
        ("lib/a.ex", ""),
        ("shared/a.ex", &module("KilnShared")),
    ]);
    std::os::unix::fs::symlink("../shared", project.root.join("lib/shared")).unwrap();
    std::os::unix::fs::symlink("shared", project.root.join("linked")).unwrap();
    assert_eq!(search(&project, ""), ["KilnShared"]);
}
