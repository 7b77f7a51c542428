//! Which of several files that define a module a file sees.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io;
use std::path::Path;

use elixir_analyzer_ide::{EntryKind, FileSystem, MixProjects};

use crate::navigation::check;

/// A call in `caller` goes to `Knife` in `expected`, although each of `others` defines it too.
#[track_caller]
fn check_nearest(projects: &[(&str, &str)], caller: &str, expected: &str, others: &[&str]) {
    let mut text = format!("--- {caller}\n$$Knife\n--- {expected}\ndefmodule [|Knife|] do\nend");
    for other in others {
        text += &format!("\n--- {other}\ndefmodule Knife do\nend");
    }
    for (folder, options) in projects {
        text += &format!(
            "\n--- {folder}/mix.exs\ndefmodule P do\n  use Mix.Project\n  def project, do: [{options}]\nend"
        );
    }
    check(&text);
}

const SHOP: (&str, &str) = ("shop", r#"deps: [{:knife, "~> 1.0"}]"#);

#[test]
fn a_project_comes_before_its_dependencies_and_those_before_a_sibling() {
    let projects = [SHOP, ("shop/deps/knife", ""), ("blog", "")];
    check_nearest(
        &projects,
        "shop/lib/a.ex",
        "shop/lib/deep/k.ex",
        &["shop/deps/knife/lib/k.ex", "blog/lib/k.ex"],
    );
    check_nearest(&projects, "shop/lib/a.ex", "shop/deps/knife/lib/k.ex", &["blog/lib/k.ex"]);
}

#[test]
fn fixtures_and_the_tests_of_dependencies_come_last() {
    let projects = [
        SHOP,
        ("shop/deps/knife", ""),
        ("shop/deps/fork", r#"elixirc_paths: ["lib", "test/support"]"#),
        ("shop/test/fixtures/app", ""),
    ];
    let others =
        ["shop/test/fixtures/k.ex", "shop/test/fixtures/app/lib/k.ex", "shop/deps/fork/test/support/k.ex"];
    check_nearest(&projects, "shop/test/a_test.exs", "shop/deps/knife/lib/k.ex", &others);
}

#[test]
fn elixirc_paths_say_what_is_compiled() {
    let projects = [("shop", r#"elixirc_paths: ["web"]"#)];
    check_nearest(&projects, "shop/lib/a.ex", "shop/web/k.ex", &["shop/lib/k.ex"]);
}

#[test]
fn dependencies_by_path_are_followed_through() {
    let projects = [
        ("shop", r#"deps: [{:tools, path: "../libs/tools"}]"#),
        ("libs/tools", r#"deps: [{:knife, path: "../knife"}]"#),
        ("libs/knife", ""),
        ("shop2", ""),
    ];
    check_nearest(&projects, "shop/lib/a.ex", "libs/knife/lib/k.ex", &["shop2/lib/k.ex"]);
}

#[test]
fn an_application_of_an_umbrella_sees_what_it_lists() {
    let projects = [
        ("u", r#"apps_path: "apps""#),
        ("u/apps/web", r#"deps_path: "../../deps", deps: [{:core, in_umbrella: true}, {:knife, "~> 1.0"}]"#),
        ("u/apps/core", ""),
        ("u/apps/admin", ""),
        ("u/deps/knife", ""),
    ];
    check_nearest(&projects, "u/apps/web/lib/a.ex", "u/apps/core/lib/k.ex", &["u/apps/admin/lib/k.ex"]);
    check_nearest(&projects, "u/apps/web/lib/a.ex", "u/deps/knife/lib/k.ex", &["u/apps/admin/lib/k.ex"]);
}

#[test]
fn a_dependency_sees_its_own_dependencies_before_the_project() {
    let projects = [("shop", ""), ("shop/deps/fork", SHOP.1), ("shop/deps/knife", "")];
    check_nearest(&projects, "shop/deps/fork/lib/a.ex", "shop/deps/knife/lib/k.ex", &["shop/lib/k.ex"]);
}

/// Projects in the folders `/0`, `/1` and so on, each of which depends on the next.
struct Chain {
    last: usize,
}

impl FileSystem for Chain {
    fn read(&self, file: &Path) -> io::Result<Vec<u8>> {
        let folder = file.parent().and_then(Path::file_name).unwrap();
        let number: usize = folder.to_str().unwrap().parse().unwrap();
        let next = if number < self.last {
            format!("{{:next, path: \"../{}\"}}", number + 1)
        } else {
            String::new()
        };
        Ok(format!("defmodule P do\n  use Mix.Project\n  def project, do: [deps: [{next}]]\nend").into())
    }

    fn kind(&self, path: &Path) -> Option<EntryKind> {
        path.ends_with("mix.exs").then_some(EntryKind::File)
    }

    fn list(&self, _: &Path) -> Vec<(OsString, EntryKind)> {
        Vec::new()
    }
}

#[test]
fn a_thousand_dependencies_are_followed() {
    for (last, followed) in [(999, 999), (1000, 1000), (1001, 1000)] {
        let places = MixProjects::default().places(&["/0".into()].into(), &BTreeSet::new(), &Chain { last });
        let projects: BTreeSet<_> = places.into_iter().map(|place| place.project).collect();
        assert_eq!(projects.len(), 1 + followed);
    }
}
