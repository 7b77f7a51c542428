//! What a host answers while it is indexing, and which files it reads for that.

use crate::fixture::{check_names, numbered};
use crate::project::Project;

const MIX: &str = "defmodule Some.MixProject do\n  def project, do: [deps: [{:oven, \"1.0\"}]]\nend";

/// The first file is open.
fn indexing(marked: &str) -> Project {
    let mut project = Project::new(marked);
    project.host.start_indexing();
    project.open(0);
    project
}

/// The definition at the caret is the spans, while the host is indexing and afterwards. Returns the early reads.
#[track_caller]
fn check(marked: &str) -> Vec<String> {
    let mut project = indexing(marked);
    let expect_spans = |project: &Project| {
        let (file, _, marks) = &project.files[0];
        let found = project.host.analysis().definition(*file, marks.caret.unwrap()).unwrap();
        let found: Vec<_> = found.iter().map(|target| (target.file, target.range)).collect();
        let spans =
            project.files.iter().flat_map(|(file, _, marks)| marks.spans.iter().map(|it| (*file, it.range)));
        assert_eq!(found, spans.collect::<Vec<_>>(), "{marked}");
    };
    expect_spans(&project);
    let mut reads = project.disk.take_reads();
    reads.dedup();
    project.host.finish_indexing();
    expect_spans(&project);
    reads
}

#[test]
fn a_module_is_found_by_the_name_of_its_file_or_of_the_module_around_it() {
    let others = format!(
        "\n--- mix.exs\n{MIX}\n--- lib/other.ex\n\n--- far/mix.exs\n{MIX}\n--- far/lib/cart_item.ex\n"
    );
    let plain = "Shop.CartItem.$$new()\n--- lib/shop/cart_item.ex\ndefmodule Shop.CartItem do\n  def [|new|], do: 1\nend";
    assert_eq!(check(&(plain.to_owned() + &others)), ["far/mix.exs", "lib/shop/cart_item.ex", "mix.exs"]);
    let nested = "Shop.$$Item\n--- lib/shop.ex\ndefmodule Shop do\n  defmodule [|Item|] do\n  end\nend";
    assert_eq!(check(&(nested.to_owned() + &others)), ["lib/shop.ex", "mix.exs"]);
}

#[test]
fn a_file_of_another_project_may_be_named_after_several_segments() {
    check(&format!(
        "--- shop/lib/a.ex\nOven.$$LiveDoor\n--- shop/mix.exs\n{MIX}\n--- oven/lib/oven_live_door.ex\ndefmodule [|Oven.LiveDoor|] do\nend"
    ));
}

/// Whether the name at the caret has a definition while the host is indexing. It must have one afterwards.
fn is_found_early(marked: &str) -> bool {
    let mut project = indexing(marked);
    let (file, caret) = (project.files[0].0, project.files[0].2.caret.unwrap());
    let early = project.host.analysis().definition(file, caret).unwrap();
    project.host.finish_indexing();
    assert_eq!(project.host.analysis().definition(file, caret).unwrap().len(), 1);
    !early.is_empty()
}

#[test]
fn a_file_that_is_named_after_more_than_three_segments_waits_for_the_index() {
    let in_file = |name: &str| {
        format!(
            "--- shop/lib/a.ex\nA.B.C.$$D\n--- shop/mix.exs\n{MIX}\n--- oven/lib/{name}.ex\ndefmodule A.B.C.D do\nend"
        )
    };
    assert!(is_found_early(&in_file("b_c_d")));
    assert!(!is_found_early(&in_file("a_b_c_d")));
}

#[test]
fn only_the_nearest_thousand_files_are_read_before_the_index() {
    // The asking file and the one with the module count too.
    let among = |count: usize| {
        let nearer = numbered("--- lib/mN.ex\n\n", count - 2);
        format!("$$Kiln\n{nearer}--- other/odd.ex\ndefmodule Kiln do\nend")
    };
    assert!(is_found_early(&among(1000)));
    assert!(!is_found_early(&among(1001)));
}

#[test]
fn a_nearer_module_in_a_file_of_another_name_wins() {
    for near in ["lib/odd.ex", "deps/oven/lib/odd.ex"] {
        check(&format!(
            "$$Kiln\n--- {near}\ndefmodule [|Kiln|] do\nend\n--- mix.exs\n{MIX}\n--- deps/oven/mix.exs\n\n\
             --- far/mix.exs\n{MIX}\n--- far/lib/kiln.ex\ndefmodule Kiln do\nend"
        ));
    }
}

#[test]
fn an_alias_that_a_use_brings_from_a_file_of_another_name_counts() {
    check(&format!(
        "defmodule A do\n  use Prelude\n  def f, do: $$Repo\nend\n--- mix.exs\n{MIX}\n\
         --- lib/odd.ex\ndefmodule Prelude do\n  defmacro __using__(_), do: quote(do: alias(Shop.Repo))\nend\n\
         --- lib/repo.ex\ndefmodule Repo do\nend\n--- lib/shop/repo.ex\ndefmodule [|Shop.Repo|] do\nend"
    ));
}

#[test]
fn a_template_finds_its_module_and_no_other_project_is_read() {
    let reads = check(&format!(
        "--- shop/lib/page/show.html.heex\n<.$$card />\n--- shop/mix.exs\n{MIX}\n--- shop/lib/html.ex\n\
         defmodule Html do\n  embed_templates \"page/*\"\n  def [|card|](assigns), do: assigns\nend\n--- shop2/lib/far.ex\n"
    ));
    assert_eq!(reads, ["shop/lib/html.ex", "shop/mix.exs"]);
}

#[test]
fn the_first_diagnostics_read_nothing_and_the_marks_count_once_all_is_read_once() {
    let mut project = indexing(
        "Kiln.find(\"a(\")\n--- lib/kiln.ex\ndefmodule Kiln do\n  @doc string_syntax: [pattern: :regex]\n  \
         def find(pattern), do: pattern\nend\n--- lib/other.ex\n",
    );
    let count = |project: &Project| project.host.analysis().diagnostics(project.files[0].0).unwrap().len();
    assert_eq!((count(&project), project.disk.take_reads()), (0, vec![]));

    for (file, ..) in &project.files {
        project.host.analysis().index_file(*file).unwrap();
    }
    project.host.finish_indexing();
    project.host.analysis().build_index().unwrap();
    assert_eq!(count(&project), 1);
    assert_eq!(project.disk.take_reads(), ["lib/a.ex", "lib/kiln.ex", "lib/other.ex"]);
}

#[test]
fn names_are_not_checked_until_the_index_is_whole() {
    let mut project = indexing(&format!("defmodule A do\n  def f, do: Nowhere.g()\nend\n--- mix.exs\n{MIX}"));
    check_names(&mut project.host);
    assert!(!project.host.analysis().is_semantic());
    assert_eq!(project.host.analysis().diagnostics(project.files[0].0).unwrap(), []);
    project.host.finish_indexing();
    assert!(project.host.analysis().is_semantic());
}
