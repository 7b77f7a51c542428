//! Both sides of the sizes at which a command cuts its output, refuses its input, or works in several parts.

use crate::project::{Project, module};

#[test]
fn a_preview_of_an_injection_ends_after_60_characters() {
    for (length, ending) in [(60, "\n"), (61, " …\n")] {
        let run = Project::new(&[("a.ex", &format!("~r/{}/", "é".repeat(length)))]).run("injections");
        assert_eq!(run.stdout, format!("a.ex:1:4: elixir > regex: {}{ending}", "é".repeat(60)));
    }
}

#[test]
fn the_line_of_a_reference_ends_after_200_bytes() {
    for length in [200, 201] {
        let line = format!("{:x<length$}", "A # ");
        let run =
            Project::new(&[("a.ex", &module("A")), ("b.ex", &line)]).run("references A --no-declarations");
        assert_eq!(run.stdout, format!("b.ex:1:1: {}\n", &line[..200]));
    }
}

#[test]
fn a_line_of_more_than_32_kib_is_named_and_not_drawn() {
    for (length, is_drawn) in [(32 << 10, true), ((32 << 10) + 1, false)] {
        let run = Project::new(&[("a.ex", &format!("{:x<length$}", ") # "))]).run("check");
        assert!(run.stdout.contains("a.ex:1:1"), "{}", run.stdout);
        assert_eq!(run.stdout.contains("1 | ) # x"), is_drawn, "{}", run.stdout);
    }
}

#[test]
fn at_most_1024_threads_may_be_asked_for() {
    let project = Project::new(&[("a.ex", ":ok\n")]);
    for command in ["check", "format --check a.ex"] {
        assert_eq!(
            [1024, 1025].map(|count| project.run(&format!("{command} --threads {count}")).status),
            [0, 2]
        );
    }
}

#[test]
fn a_configuration_of_more_than_1_mib_is_refused() {
    for (size, is_refused) in [(1 << 20, false), ((1 << 20) + 1, true)] {
        let project = Project::new(&[("a.ex", ":ok\n"), (".elixir-analyzer.toml", &" ".repeat(size))]);
        let run = project.run("check");
        assert_eq!(
            (run.status != 0, run.stderr.contains("over 1 MiB")),
            (is_refused, is_refused),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn a_file_is_formatted_alike_on_both_sides_of_1_mib() {
    for size in [(1 << 20) - 1, 1 << 20] {
        let project = Project::new(&[("a.ex", &("f( 1 )".to_owned() + &" ".repeat(size - "f( 1 )".len())))]);
        assert_eq!(project.run("format --format json a.ex").column("formatted"), ["f(1)\n"]);
    }
}

#[test]
fn format_leaves_no_file_out_at_the_end_of_a_chunk() {
    for count in [128, 129] {
        let project = Project::new(&[(".formatter.exs", "[inputs: [\"*.ex\"]]")]);
        let names: Vec<_> = (0..count).map(|number| format!("{number:03}.ex")).collect();
        names.iter().for_each(|name| project.write(name, "f( 1 )"));
        assert_eq!(project.run("format --format json --threads 1").column("file"), names);
    }
}

/// A chunk has 1 MiB for each thread and at most 6 MiB, and each file counts for 256 bytes more than its text.
#[test]
fn a_run_leaves_no_file_out_at_the_end_of_a_chunk() {
    const FILE_SIZE: usize = (256 << 10) - 256;
    for (threads, count) in [(1, 3), (1, 4), (1, 5), (7, 23), (7, 32)] {
        let project = Project::new(&[]);
        let names: Vec<_> = (0..count).map(|number| format!("M{number:02}")).collect();
        for name in &names {
            let code = module(name) + "#";
            project.write(
                &format!("{name}.ex"),
                "x".repeat(FILE_SIZE).replacen(&"x".repeat(code.len()), &code, 1),
            );
        }
        assert_eq!(project.run(&format!("symbols --format json --threads {threads}")).column("name"), names);
    }
}
