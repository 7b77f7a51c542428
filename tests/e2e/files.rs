//! Which files the commands read, and what they do about those that they cannot.

use crate::project::{Project, module};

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
