//! The search for symbols.

use crate::project::Project;

const SHOP: &str = "defmodule ShopWeb.CartLive do
  def get_total(a), do: a
  def forget(a), do: a
end
--- deps/store/store.ex
defmodule Store.Repo do
  def get(a), do: a
end
--- lib/repo.ex
defmodule Shop.Repo do
  def get(1), do: 1
  def get(a, b), do: a
  def get(2), do: 2
end
defmodule Shop.Report do
  def get(a), do: a
end";

#[track_caller]
fn check(query: &str, limit: usize, expected: &[&str]) {
    check_in(SHOP, query, limit, expected);
}

#[track_caller]
fn check_in(files: &str, query: &str, limit: usize, expected: &[&str]) {
    Project::new(files).in_every_state(|project| {
        let analysis = project.host.analysis();
        let describe = |found: elixir_analyzer_ide::SymbolMatch| {
            let (symbol, source) = (found.symbol, analysis.source(found.file).unwrap());
            assert_eq!(source.text()[symbol.name_range], symbol.name);
            symbol.container.iter().cloned().chain([symbol.label()]).collect::<Vec<_>>().join(".")
        };
        let found = analysis.search_symbols(query, limit).unwrap();
        assert_eq!(found.into_iter().map(describe).collect::<Vec<_>>(), expected);
    });
}

#[test]
fn the_best_match_comes_first_and_the_project_before_its_dependencies() {
    let exact = ["Shop.Repo.get/1", "Shop.Repo.get/2", "Shop.Report.get/1", "Store.Repo.get/1"];
    check("get", 9, &[&exact[..], &["ShopWeb.CartLive.get_total/1", "ShopWeb.CartLive.forget/1"]].concat());
}

#[test]
fn a_module_qualifies_and_an_arity_narrows() {
    check("Repo.get/1", 9, &["Shop.Repo.get/1", "Store.Repo.get/1", "Shop.Report.get/1"]);
}

#[test]
fn case_underscores_and_letters_may_be_left_out() {
    for query in ["cart_live", "ShWeb.Cart", "shopcart", "web live"] {
        check(query, 9, &["ShopWeb.CartLive"]);
    }
    check("gtot", 9, &["ShopWeb.CartLive.get_total/1"]);
}

#[test]
fn results_are_capped() {
    check("get", 1, &["Shop.Repo.get/1"]);
    check("get", 0, &[]);
    check("zebra", 9, &[]);
}

fn modules(names: &[&str]) -> String {
    names.iter().map(|name| format!("defmodule {name} do\nend\n")).collect()
}

#[test]
fn a_whole_segment_comes_before_scattered_letters() {
    let files = modules(&["Web.CartLive", "Web.CarLive.Index", "Web.CalendarLive"]);
    check_in(&files, "CarLive", 9, &["Web.CarLive.Index", "Web.CartLive", "Web.CalendarLive"]);
}

#[test]
fn what_nobody_could_have_meant_is_dropped() {
    let migrations = ["ChangeSettings", "AddGithubEmailToken", "GetRidOfTags", "AddWidgets"];
    let names: Vec<_> = migrations.iter().map(|name| format!("App.Repo.Migrations.{name}")).collect();
    let files = modules(&names.iter().map(String::as_str).collect::<Vec<_>>());
    check_in(
        &format!("{files}defmodule App.Repo do\n  def get(a), do: a\nend"),
        "Repo.get",
        9,
        &["App.Repo.get/1"],
    );
    check_in(&files, "Repo.GetRid", 9, &["App.Repo.Migrations.GetRidOfTags"]);
    check_in(&files, "hest", 9, &[]);
}
