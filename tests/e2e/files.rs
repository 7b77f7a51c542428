//! Which files the commands read, and what they do about those that they cannot.

use crate::project::{GIT_INDEX, Project, mix_exs, module};

fn modules(files: &[(&str, &str)]) -> Project {
    let project = Project::new(&[]);
    files.iter().for_each(|(path, name)| project.write(path, module(name)));
    project
}

#[test]
fn a_folder_yields_the_projects_own_files() {
    let project = modules(&[
        (".iex.exs", "Hidden"),
        ("lib/UPPER.EX", "Upper"),
        ("lib/deps/own.ex", "Own"),
        ("lib/generated.ex", "Ignored"),
        ("deps/a/lib/a.ex", "Dependency"),
        ("_build/a.ex", "Built"),
        (".elixir_ls/a.ex", "Cached"),
        ("assets/node_modules/a.ex", "Node"),
        ("bin/script", "Script"),
    ]);
    project.write(".gitignore", "generated.ex\n");
    assert_eq!(project.run("symbols --format json").column("name"), ["Hidden", "Upper", "Own"]);
    let named = project.run("symbols --format json bin/script lib/generated.ex deps/a");
    assert_eq!(named.column("name"), ["Script", "Ignored", "Dependency"]);
}

#[test]
fn a_search_covers_umbrella_apps_dependencies_and_elixirs_source() {
    let project = modules(&[
        ("app/apps/one/lib/a.ex", "Kiln.App"),
        ("app/deps/a/lib/a.ex", "Kiln.Dep"),
        ("app/deps/a/_build/a.ex", "Kiln.Bad"),
        ("elixir/lib/a.ex", "Kiln.Std"),
    ]);
    project.write("app/.gitignore", "/deps/\n");
    let mut found =
        project.run("symbols app --query Kiln --elixir-source elixir --format json").column("name");
    found[1..].sort();
    assert_eq!(found, ["Kiln.App", "Kiln.Dep", "Kiln.Std"]);
}

#[test]
fn files_keep_their_given_names_and_come_once() {
    let project = modules(&[("lib/a.ex", "A"), ("lib/b.ex", "B")]);
    let run = project.run("symbols --format json ./lib/b.ex lib/../lib/b.ex lib");
    assert_eq!(
        run.column("file"),
        ["./lib/b.ex".to_owned(), format!("lib{}a.ex", std::path::MAIN_SEPARATOR)]
    );
}

#[test]
fn the_order_is_the_same_on_any_number_of_threads() {
    let project = Project::new(&[]);
    let names: Vec<_> = (100..400).map(|number| format!("M{number}")).collect();
    for name in &names {
        project
            .write(&format!("{name}.ex"), module(name) + &"# enough text for several chunks\n".repeat(500));
    }
    for threads in [1, 3] {
        assert_eq!(project.run(&format!("symbols --format json --threads {threads}")).column("name"), names);
    }
}

#[test]
fn a_file_of_another_language_is_refused() {
    let run = Project::new(&[("notes.md", "# Notes")]).run("check notes.md");
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("notes.md is not an .ex"), "{}", run.stderr);
}

#[test]
fn a_file_that_elixir_cannot_decode_gets_one_diagnostic() {
    let project = Project::new(&[]);
    project.write("binary.ex", b"\0\x01\x02\xFF\0\0\0\x7F");
    project.write("bom.ex", "\u{feff}:ok\n");
    project.write("empty.ex", "");
    project.write("latin.ex", b"\"caf\xE9\"\n");
    project.write("wide.ex", b"\xFF\xFE1\0\n\0");
    assert_eq!(
        project.run("check --format json").column("file"),
        ["binary.ex", "bom.ex", "latin.ex", "wide.ex"]
    );
    assert_eq!(project.run("check").stderr, "Checked 5 files: 4 errors\n");
}

#[cfg(unix)]
#[test]
fn broken_links_are_reported_and_the_run_goes_on() {
    use std::os::unix::fs::symlink;

    let project = modules(&[("lib/a.ex", "A"), ("lib/z.ex", "Z")]);
    symlink("lib", project.root.join("again")).unwrap();
    symlink("nowhere", project.root.join("logo.png")).unwrap();
    assert_eq!(project.run("symbols").status, 0);

    symlink("nowhere.ex", project.root.join("lib/dangling.ex")).unwrap();
    symlink("..", project.root.join("lib/loop")).unwrap();
    symlink("self.ex", project.root.join("lib/self.ex")).unwrap();
    let run = project.run("symbols --format json");
    assert_eq!((run.status, run.column("name")), (2, vec!["A".to_owned(), "Z".to_owned()]));
    for message in ["dangling.ex is a dangling link", "loop is a link loop", "cannot read ./lib/self.ex"] {
        assert!(run.stderr.contains(message), "{}", run.stderr);
    }
}

/// Permissions do not stop root, but nobody can read the start of a process's memory.
#[cfg(target_os = "linux")]
#[test]
fn an_unreadable_file_is_reported_and_the_run_goes_on() {
    let project = modules(&[("b.ex", "B")]);
    std::os::unix::fs::symlink("/proc/self/mem", project.root.join("a.ex")).unwrap();
    let run = project.run("symbols --format json");
    assert_eq!((run.status, run.column("name")), (2, vec!["B".to_owned()]));
    assert!(run.stderr.starts_with("error: cannot read a.ex: "), "{}", run.stderr);
}

#[test]
fn hidden_files_are_skipped_but_for_the_scripts_of_tools_and_those_that_are_named() {
    let project = modules(&[(".credo.exs", "Credo"), ("lib/.old.ex", "Old"), ("lib/a.ex", "A")]);
    project.write("lib/._a.ex", b"\0\x05\x16\x07\0\x02\0\0Mac OS X        \0\x02\0\0\0\x09\xFF");
    project.write("._mix.exs", b"\0\x05\x16\x07\xFF");
    #[cfg(unix)]
    for lock in ["lib/.#a.ex", ".#mix.exs", ".#README.md"] {
        project.link(lock, "ann@kiln.4711:1700000000");
    }
    let run = project.run("check");
    assert_eq!((run.status, run.stderr.as_str()), (0, "Checked 2 files: no problems\n"));
    assert_eq!(project.run("symbols --format json . lib/.old.ex").column("name"), ["Credo", "A", "Old"]);
}

#[test]
fn the_templates_of_a_generator_are_read_as_eex() {
    let template = "defmodule <%= inspect schema.module %> do\nend\n";
    let project = Project::new(&[
        ("mix.exs", &mix_exs("")),
        ("lib/templates/own.ex", template),
        ("priv/templates/gen/broken.ex", "<%= if ok do %>\n"),
        ("priv/templates/gen/page.html.heex", "<p <%= extra %>><%%= @<%= name %> %></p>\n"),
        ("priv/templates/gen/schema.ex", template),
        ("priv/templates/plain.exs", "1 )\n"),
        ("templates/new/app.ex", template),
        ("templates/page.html.heex", "<%= if @ok do %><p><% end %>\n"),
    ]);
    let mut files = project.run("check --format json").column("file");
    files.dedup();
    let files: Vec<_> = files.iter().map(|file| file.replace('\\', "/")).collect();
    assert_eq!(
        files,
        [
            "lib/templates/own.ex",
            "priv/templates/gen/broken.ex",
            "priv/templates/plain.exs",
            "templates/page.html.heex"
        ]
    );
    assert_eq!(project.run("check priv/templates/gen/schema.ex").status, 0);
    assert_eq!(project.pipe(template, "check --stdin-name priv/templates/new.ex").status, 0);
}

#[test]
fn a_file_that_git_tracks_is_read_although_a_pattern_ignores_it() {
    let project = modules(&[
        ("app/config/dev.secret.exs", "Secret"),
        ("app/config/prod.secret.exs", "Untracked"),
        ("app/gen/deep/é.ex", "Generated"),
        ("app/gen/deep/other.ex", "Untracked"),
        ("app/lib/a.ex", "A"),
    ]);
    project.write("app/.gitignore", "*.secret.exs\n/gen/\n");
    project.write("app/.git/index", GIT_INDEX);
    for folder in [".", "app"] {
        let names = project.run(&format!("symbols --format json {folder}")).column("name");
        assert_eq!(names, ["Secret", "Generated", "A"]);
    }
    assert_eq!(project.run("symbols --format json app/config").column("name"), ["Secret"]);
}

#[cfg(unix)]
#[test]
fn a_link_to_an_ignored_or_hidden_folder_is_followed() {
    let project = modules(&[("generated/a.ex", "Generated"), (".shared/a.ex", "Shared")]);
    project.write(".gitignore", "/generated\n");
    project.link("lib/generated", "../generated");
    project.link("lib/shared", "../.shared");
    assert_eq!(
        project.run("symbols --format json").column("file"),
        ["lib/generated/a.ex", "lib/shared/a.ex"]
    );
}

#[cfg(unix)]
#[test]
fn a_file_with_several_names_comes_once() {
    let project = modules(&[("lib/z.ex", "Z"), ("../outside/o.ex", "Outside")]);
    project.link("lib/a.ex", "z.ex");
    project.link("again", "lib");
    project.link("lib/o.ex", "../../outside/o.ex");
    project.link("lib/outside", "../../outside");
    let names = |arguments: &str| project.run(&format!("symbols --format json {arguments}")).column("name");
    assert_eq!(names("").len(), 2);
    assert_eq!(project.run("symbols --format json lib").column("file"), ["lib/o.ex", "lib/z.ex"]);
    assert_eq!(names("lib/a.ex lib/z.ex again/z.ex"), ["Z"]);
    assert_eq!(names("again lib ../outside"), ["Z", "Outside"]);
}
