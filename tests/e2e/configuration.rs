//! `.elixir-analyzer.toml` and the flags of `check` that stand for its keys.

use crate::project::{Project, module};

const CONFIG: &str = ".elixir-analyzer.toml";
const BROKEN: &str = "1 )\n";

/// Each as `file code`.
fn findings(project: &Project, arguments: &str) -> Vec<String> {
    let run = project.run(&format!("check --format json {arguments}"));
    let both = run.column("file").into_iter().zip(run.column("code"));
    both.map(|(file, code)| format!("{} {code}", file.replace('\\', "/"))).collect()
}

fn files_with_findings(project: &Project, arguments: &str) -> Vec<String> {
    findings(project, arguments).iter().map(|it| it.rsplit_once(' ').unwrap().0.to_owned()).collect()
}

#[test]
fn an_excluded_file_is_not_checked_unless_it_is_named_and_still_defines_its_modules() {
    let project = Project::new(&[
        (CONFIG, "exclude = ['lib/gen']"),
        ("lib/a.ex", &module("KilnOwn")),
        ("lib/gen/a.ex", &(module("KilnGenerated") + BROKEN)),
    ]);
    assert_eq!(project.run("check").stderr, "Checked 1 file: no problems\n");
    assert_eq!(project.run("check lib/gen").stderr, "warning: every file that was found is excluded\n");
    assert_eq!(project.run("check lib/gen/a.ex").status, 1);
    assert_eq!(project.run("symbols --format json").column("name"), ["KilnOwn"]);
    assert_eq!(project.run("symbols --format json --query KilnGen").column("name"), ["KilnGenerated"]);
}

#[test]
fn the_flag_excludes_for_one_run() {
    let project = Project::new(&[("lib/a.ex", BROKEN), ("lib/gen/a.ex", BROKEN), ("test/a.exs", BROKEN)]);
    for pattern in ["lib/gen", "./lib/gen/", "lib/gen/**", "gen", "**/gen/*.ex"] {
        assert_eq!(
            files_with_findings(&project, &format!("--exclude {pattern}")),
            ["lib/a.ex", "test/a.exs"]
        );
    }
    assert_eq!(files_with_findings(&project, "--exclude *.exs --exclude lib/*.ex"), ["lib/gen/a.ex"]);

    project.write("../other/gen/a.ex", BROKEN);
    project.write("../other/b.ex", BROKEN);
    for pattern in ["/gen", "../other/gen/**"] {
        assert_eq!(
            files_with_findings(&project, &format!("../other --exclude {pattern}")),
            ["../other/b.ex"]
        );
    }
    let refused = project.run("check --exclude lib/[");
    assert!(refused.status == 2 && refused.stderr.contains("unclosed character class"), "{}", refused.stderr);
}

#[test]
fn each_project_has_its_own_choices_and_a_flag_wins() {
    let text = "# teh recieve\n'old'\n";
    let project = Project::new(&[
        (CONFIG, "accepted_words = ['TEH']"),
        ("one/.elixir-analyzer.toml", "spelling = true\nignore = ['deprecated-charlist']"),
        ("one/a.ex", text),
        ("two/a.ex", text),
    ]);
    let old = "two/a.ex deprecated-charlist";
    assert_eq!(findings(&project, ""), ["one/a.ex misspelling", old]);
    assert_eq!(findings(&project, "--spelling"), ["one/a.ex misspelling", "two/a.ex misspelling", old]);
    assert_eq!(findings(&project, "--no-spelling"), [old]);
    assert_eq!(findings(&project, "--accept-word recieve"), [old]);
}

#[test]
fn an_unknown_key_is_a_warning_and_bad_toml_fails_the_run() {
    let project = Project::new(&[(CONFIG, "speling = true\n"), ("a.ex", "")]);
    let (run, path) = (project.run("check"), project.root.join(CONFIG));
    let warning = format!(
        "warning: {}:1:1: the unknown key `speling` has no effect; did you mean `spelling`?",
        path.display()
    );
    assert_eq!((run.status, run.stderr), (0, format!("{warning}\nChecked 1 file: no problems\n")));

    for (content, message) in
        [(&b"\nspelling = \n"[..], ":2:12: this is not valid TOML"), (b"\xFF\xFEa\0", "it is not in UTF-8")]
    {
        project.write(CONFIG, content);
        let run = project.run("check a.ex");
        assert!(run.status == 2 && run.stderr.contains(message), "{}", run.stderr);
    }
}
