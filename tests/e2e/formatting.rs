//! The `format` command.

use std::fs;

use serde_json::json;

use crate::project::{Project, mix_exs};

const UNTIDY: &str = "call( 1,2 )";
const TIDY: &str = "call(1, 2)\n";
const UNTIDY_TEMPLATE: &str = "<div><p>a</p></div>";
const TIDY_TEMPLATE: &str = "<div>\n  <p>a</p>\n</div>\n";

/// A project whose `inputs` are all that is in `lib`, with these further options.
fn project(options: &str, files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    project.write(".formatter.exs", format!("[inputs: [\"lib/**/*\"], {options}]"));
    project
}

fn read(project: &Project, name: &str) -> String {
    fs::read_to_string(project.root.join(name)).unwrap()
}

#[test]
fn the_inputs_are_rewritten_in_place_and_no_other_file() {
    let names = ["lib/a.ex", "lib/gen/b.ex", "lib/notes.txt", "lib/page.heex", "run.exs"];
    let project = project("excludes: [\"lib/gen/*\"]", &names.map(|name| (name, UNTIDY)));
    let run = project.run("format");
    assert_eq!((run.status, run.stderr.as_str()), (0, "Formatted 1 file; 0 already formatted\n"));
    assert_eq!(names.map(|name| read(&project, name)), [TIDY, UNTIDY, UNTIDY, UNTIDY, UNTIDY]);
    assert_eq!(fs::read_dir(project.root.join("lib")).unwrap().count(), 4);
}

#[test]
fn a_folder_keeps_to_the_inputs_and_a_file_or_a_pattern_does_not() {
    let names = ["lib/a.ex", "lib/sub/b.ex", "other/c.ex", "other/d.exs"];
    let project = project("", &names.map(|name| (name, UNTIDY)));
    let selected = |arguments: &str| {
        project.run(&format!("format --format json {arguments}")).column("file").join(" ").replace('\\', "/")
    };
    assert_eq!(selected("lib/sub"), "lib/sub/b.ex");
    assert_eq!(selected("./other/c.ex other/*.{ex,exs}"), "./other/c.ex other/d.exs");
    assert!(project.run("format other").stderr.contains("select no file in other"));
    let run = project.run("format lib/none.ex lib/a.ex");
    assert_eq!((run.status, read(&project, "lib/a.ex").as_str()), (2, TIDY));
    assert!(run.stderr.contains("lib/none.ex does not exist"), "{}", run.stderr);
}

#[test]
fn the_options_come_from_the_files_project_wherever_the_command_runs() {
    let project = project(
        "import_deps: [:store]",
        &[
            ("mix.exs", &mix_exs("deps: [{:store, \"1.0\"}]")),
            ("deps/store/.formatter.exs", "[export: [locals_without_parens: [field: 1]]]"),
            ("lib/a.ex", "field   :a"),
        ],
    );
    for (folder, arguments) in [(".", ""), ("lib", ""), ("lib", "a.ex"), ("..", "*/lib/a.ex")] {
        let mut command = project.command(&format!("format --format json {arguments}"));
        let run = crate::project::finish(command.current_dir(project.root.join(folder)), "");
        assert_eq!(run.column("formatted"), ["field :a\n"], "{folder}");
    }
}

#[test]
fn check_diff_and_json_write_nothing() {
    let project = project("", &[("lib/a.ex", "first\ncall( 1,2 )\n"), ("lib/b.ex", TIDY)]);
    let check = project.run("format --check lib/a.ex lib/b.ex");
    assert_eq!((check.status, check.stdout.as_str()), (1, "lib/a.ex\n"));
    assert_eq!(check.stderr, "Would format 1 file; 1 already formatted\n");
    assert_eq!(project.run("format --check lib/b.ex").status, 0);

    let diff = project.run("format --diff lib/a.ex lib/b.ex");
    let expected = "--- lib/a.ex\n+++ lib/a.ex\n@@ -1,2 +1,2 @@\n first\n-call( 1,2 )\n+call(1, 2)\n";
    assert_eq!((diff.status, diff.stdout.as_str()), (1, expected));

    let json = project.run("format --format json lib/a.ex");
    let expected = json!({ "file": "lib/a.ex", "formatted": "first\ncall(1, 2)\n", "changed": true });
    assert_eq!((json.status, json.rows()), (0, vec![expected]));
    assert_eq!(project.run("format --format json --check").status, 1);
    assert_eq!(read(&project, "lib/a.ex"), "first\ncall( 1,2 )\n");
}

#[test]
fn a_diff_disarms_what_would_act_on_a_terminal() {
    let run = project("", &[("lib/a.ex", "call( \"\x1b[2J\" )\n")]).run("format --diff");
    assert!(run.stdout.contains("+call(\"␛[2J\")") && !run.stdout.contains('\x1b'), "{}", run.stdout);
}

#[test]
fn standard_input_goes_to_standard_output_with_the_options_of_its_name() {
    let project = project(
        "plugins: [Phoenix.LiveView.HTMLFormatter], subdirectories: [\"db\"]",
        &[("db/.formatter.exs", "[locals_without_parens: [add: 1]]"), ("db/a.exs", "on disk")],
    );
    let formatted = |input, arguments| {
        let run = project.pipe(input, arguments);
        (run.status, run.stdout)
    };
    assert_eq!(formatted("add  :a", "format -"), (0, "add(:a)\n".into()));
    assert_eq!(formatted("add  :a", "format - --stdin-name db/a.exs"), (0, "add :a\n".into()));
    assert_eq!(formatted(UNTIDY_TEMPLATE, "format --stdin-name a.heex"), (0, TIDY_TEMPLATE.into()));
    assert_eq!(formatted(UNTIDY, "format --stdin-name notes.md"), (0, UNTIDY.into()));
    assert_eq!(formatted("call(", "format -"), (1, String::new()));
    assert_eq!(read(&project, "db/a.exs"), "on disk");
}

#[test]
fn a_named_template_without_the_plugin_is_left_with_a_note() {
    let project = project("", &[("lib/a.heex", UNTIDY_TEMPLATE)]);
    let run = project.run("format lib/a.heex");
    assert_eq!((run.status, read(&project, "lib/a.heex").as_str()), (0, UNTIDY_TEMPLATE));
    assert!(run.stderr.contains("does not list Phoenix.LiveView.HTMLFormatter"), "{}", run.stderr);
}

#[test]
fn a_file_that_cannot_be_formatted_is_reported_and_left_and_the_run_goes_on() {
    let deep = "[".repeat(20_000) + &"]".repeat(20_000);
    let files: [(&str, &[u8], &str); 6] = [
        ("lib/bom.ex", b"\xEF\xBB\xBFa( )", "bom.ex:1:1: "),
        ("lib/broken.ex", b"a( )\nb(\n", "broken.ex:2:2: "),
        ("lib/deep.ex", deep.as_bytes(), "deep.ex:1:"),
        ("lib/latin.ex", b"a( \"caf\xE9\" )", "latin.ex:1:8: the byte 0xE9"),
        ("lib/wide.ex", b"\xFF\xFEa\0(\0 \0)\0", "wide.ex:1:1: this file is in UTF-16"),
        ("lib/wide.heex", b"<\0b\0r\0>\0", "wide.heex:1:1: this file is in UTF-16"),
    ];
    let project = project("plugins: [Phoenix.LiveView.HTMLFormatter]", &[("lib/z.ex", UNTIDY)]);
    files.iter().for_each(|(name, bytes, _)| project.write(name, bytes));
    let run = project.run("format");
    assert_eq!((run.status, read(&project, "lib/z.ex").as_str()), (1, TIDY));
    for (name, bytes, message) in files {
        assert_eq!(fs::read(project.root.join(name)).unwrap(), bytes);
        assert!(run.stderr.contains(message), "{message}: {}", run.stderr);
    }
    let row = &project.run("format --format json lib/broken.ex").rows()[0];
    assert_eq!((&row["line"], &row["column"], row.get("formatted")), (&json!(2), &json!(2), None));
}

#[test]
fn a_file_past_the_limit_of_size_is_left() {
    let run = project("", &[("lib/a.ex", &" ".repeat((32 << 20) + 1))]).run("format --check");
    assert_eq!(run.status, 1);
    assert!(run.stderr.contains("larger than 32 MiB"), "{}", run.stderr);
}

#[test]
fn output_that_would_be_another_program_is_refused() {
    let text = "<<size::(:binary)>>\n";
    let project = project("", &[("lib/a.ex", text)]);
    let run = project.run("format");
    assert_eq!((run.status, read(&project, "lib/a.ex").as_str()), (1, text));
    assert!(run.stderr.contains("lib/a.ex:1:1: `mix format` would"), "{}", run.stderr);
}

#[test]
fn a_script_is_never_run_and_nothing_is_formatted_by_a_guess() {
    let script = "File.write!(\"ran\", \"\")\n[inputs: [\"*.ex\"]]";
    let project = Project::new(&[(".formatter.exs", script), ("a.ex", UNTIDY)]);
    for arguments in ["format", "format a.ex"] {
        let run = project.run(arguments);
        assert_eq!(run.status, 2);
        assert!(
            run.stderr.starts_with("error: .formatter.exs:1:1: `File.write!(\"ran\", \"\")` cannot"),
            "{}",
            run.stderr
        );
    }
    assert_eq!(project.run("format --format json").column("file"), [".formatter.exs"]);
    assert_eq!(project.run("format --format json a.ex").column("file"), ["a.ex"]);
    assert_eq!((read(&project, "a.ex").as_str(), project.root.join("ran").exists()), (UNTIDY, false));
}

fn styled() -> Project {
    let files = [("lib/a.ex", UNTIDY), ("lib/b.ex", UNTIDY), ("lib/c.heex", UNTIDY_TEMPLATE)];
    project("plugins: [Styler, Phoenix.LiveView.HTMLFormatter], plugin_command: \"touch ran\"", &files)
}

#[test]
fn a_missing_plugin_is_named_once_and_its_files_are_left_unless_it_is_ignored() {
    let project = styled();
    let run = project.run("format");
    assert_eq!((run.status, run.stderr.matches("Styler").count()), (1, 1));
    assert!(run.stderr.starts_with("error: 2 files were left alone: "), "{}", run.stderr);
    assert_eq!([read(&project, "lib/a.ex"), read(&project, "lib/c.heex")], [UNTIDY, TIDY_TEMPLATE]);
    assert!(!project.root.join("ran").exists());

    assert_eq!(project.run("format --ignore-plugins").status, 0);
    assert_eq!(read(&project, "lib/a.ex"), TIDY);
}

#[test]
fn a_formatter_for_a_tag_leaves_only_the_templates_that_have_the_tag() {
    let options = "plugins: [Phoenix.LiveView.HTMLFormatter], tag_formatters: %{script: Prettier}";
    let project =
        project(options, &[("lib/a.heex", UNTIDY_TEMPLATE), ("lib/b.heex", "<script>a()</script>")]);
    let rows = project.run("format --format json").rows();
    assert_eq!((rows[0]["formatted"].as_str(), rows[1]["error"].is_string()), (Some(TIDY_TEMPLATE), true));
    assert_eq!(project.run("format --ignore-plugins").status, 0);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    use super::*;
    use crate::project::{Run, finish};

    fn hand_to(project: &Project, command: &str) -> Run {
        finish(project.command("format lib/a.ex --plugin-command").arg(command), "")
    }

    #[test]
    fn a_write_is_a_rename_that_keeps_the_mode_and_follows_a_link() {
        let project = project("", &[("real/a.ex", UNTIDY)]);
        let (real, link) = (project.root.join("real/a.ex"), project.root.join("link.ex"));
        fs::set_permissions(&real, fs::Permissions::from_mode(0o751)).unwrap();
        symlink("real/a.ex", &link).unwrap();
        let opened_before = fs::File::open(&real).unwrap();
        assert_eq!(project.run("format link.ex real/a.ex").status, 0);
        assert_eq!((read(&project, "real/a.ex").as_str(), link.is_symlink()), (TIDY, true));
        assert_eq!(real.metadata().unwrap().mode() & 0o7777, 0o751);
        assert_eq!(std::io::read_to_string(opened_before).unwrap(), UNTIDY);
    }

    #[test]
    fn a_formatted_file_is_not_touched() {
        let project = project("", &[("lib/a.ex", TIDY)]);
        let identity =
            || project.root.join("lib/a.ex").metadata().map(|it| (it.ino(), it.modified().unwrap())).unwrap();
        let before = identity();
        assert_eq!(project.run("format").stderr, "Formatted 0 files; 1 already formatted\n");
        assert_eq!(identity(), before);
    }

    #[test]
    fn a_link_that_leads_in_a_circle_is_entered_once() {
        let project = project("", &[("lib/a.ex", TIDY)]);
        symlink(".", project.root.join("lib/again")).unwrap();
        assert_eq!(project.run("format --format json").column("file"), ["lib/a.ex"]);
    }

    #[test]
    fn a_plugins_files_go_through_the_users_command() {
        let project = styled();
        assert_eq!(hand_to(&project, "tr 12 34").status, 0);
        assert_eq!(read(&project, "lib/a.ex"), "call( 3,4 )");
    }

    #[test]
    fn mix_format_is_told_the_files_name_which_no_shell_reads() {
        let project = styled();
        project.write("lib/$(touch ran).ex", UNTIDY);
        // This `mix` is the shell, so `mix format` runs the script of that name.
        let program = project.root.with_file_name("mix");
        symlink("/bin/sh", &program).unwrap();
        project.write("format", "printf '# %s\\n' \"$@\"\n");
        let mut command = project.command("format --format json");
        command.args([
            "lib/$(touch ran).ex",
            "--plugin-command",
            &format!("'{}' format -", program.display()),
        ]);
        let expected = format!("# --stdin-filename\n# {}/lib/$(touch ran).ex\n# -\n", project.root.display());
        assert_eq!(finish(&mut command, "").column("formatted"), [expected]);
    }

    #[test]
    fn three_lines_of_a_failed_command_are_shown() {
        for lines in [r"one\ntwo\nthree\n", r"one\ntwo\nthree\nfour\n"] {
            let run = hand_to(&styled(), &format!("sh -c 'printf \"{lines}\" >&2; exit 3'"));
            assert!(
                run.stderr.contains(") one two three") && !run.stderr.contains("three four"),
                "{}",
                run.stderr
            );
        }
    }

    #[test]
    fn a_command_that_fails_costs_no_text() {
        let project = styled();
        for (command, message) in [
            ("sh -c 'echo a; echo no deps >&2; exit 3'", "no deps"),
            ("true", "it is empty"),
            ("echo 'Compiling 2 files (.ex)'", "it is not valid Elixir"),
            ("./missing", "could not be started"),
            ("sh -c '", "never closed"),
        ] {
            let run = hand_to(&project, command);
            assert_eq!((run.status, read(&project, "lib/a.ex").as_str()), (2, UNTIDY));
            assert!(run.stderr.contains(message), "{}", run.stderr);
        }
    }

    #[test]
    fn a_file_that_is_saved_during_the_run_keeps_what_was_saved() {
        let project = styled();
        let run = hand_to(&project, "sh -c 'echo saved > \"$0\"; echo formatted' {file}");
        assert_eq!((run.status, read(&project, "lib/a.ex").as_str()), (1, "saved\n"));
        assert!(run.stderr.contains("lib/a.ex: it changed while it was being formatted"), "{}", run.stderr);
    }
}
