//! What each command prints.

use serde_json::json;

use crate::project::{Project, finish};

const UNCLOSED: &str = "defmodule Kiln do\n  def heat(t) do\n    if t > 1 do\n      :hot\n  end\nend\n";
const WARNED: &str = "x = 'old'\n";

fn piped(input: &str, arguments: &str) -> crate::project::Run {
    Project::new(&[]).pipe(input, arguments)
}

#[test]
fn the_example_project_is_clean() {
    let run = Project::example().run("check --spelling --fail-on-warnings");
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (0, "", "Checked 9 files: no problems\n"));
}

#[test]
fn check_draws_the_source() {
    let run = Project::new(&[("lib/kiln.ex", UNCLOSED)]).run("check");
    assert_eq!(run.status, 1);
    assert!(run.stdout.starts_with("error[unclosed-block]: "), "{}", run.stdout);
    assert!(run.stdout.contains("--> lib/kiln.ex:3:14\n"), "{}", run.stdout);
    assert!(run.stdout.contains("3 |     if t > 1 do\n  |              ^^"), "{}", run.stdout);
    assert_eq!(run.stderr, "Checked 1 file: 1 error\n");
}

#[test]
fn offsets_count_bytes_and_columns_count_characters() {
    for padding in [0, 1000] {
        let text = format!("\r\n\"{}😀\" )", "é".repeat(padding));
        let row = &piped(&text, "check --format json -").rows()[0];
        assert_eq!([&row["start"], &row["line"], &row["column"]], [text.len() - 1, 2, padding + 5]);
    }
}

#[test]
fn warnings_fail_only_when_asked() {
    assert_eq!(piped(WARNED, "check -").status, 0);
    assert_eq!(piped(WARNED, "check - --fail-on-warnings").status, 1);
}

#[test]
fn an_ignored_code_neither_shows_nor_fails() {
    let run = piped(UNCLOSED, "check - --ignore unclosed-block");
    assert_eq!((run.status, &*run.stdout), (0, ""));
}

#[test]
fn a_wrong_call_says_what_is_wrong() {
    for (arguments, hint) in [
        ("check --ignore no-such-code", "unclosed-block"),
        ("check --fromat json", "--format"),
        ("check --threads 0", "--threads"),
        ("check nowhere.ex", "nowhere.ex does not exist"),
        ("bench .", "is a folder"),
    ] {
        let run = Project::new(&[]).run(arguments);
        assert_eq!(run.status, 2, "{arguments}");
        assert!(run.stderr.contains(hint), "{arguments}: {}", run.stderr);
    }
}

#[test]
fn spelling_is_off_until_asked_for_and_accepts_words() {
    let codes = |flags| piped("# teh recieve\n", &format!("check - --format json {flags}")).column("code");
    assert!(codes("").is_empty());
    assert_eq!(codes("--spelling"), ["misspelling", "misspelling"]);
    assert_eq!(codes("--spelling --accept-word teh"), ["misspelling"]);
}

#[test]
fn standard_input_takes_its_language_from_its_name() {
    let run = piped("<p>{1}</p>", "injections --format json - --stdin-name page.html.heex");
    let expected = json!({
        "file": "page.html.heex", "start": 4, "end": 5, "line": 1, "column": 5, "languages": ["heex", "elixir"],
    });
    assert_eq!(run.rows(), [expected]);
}

#[test]
fn github_annotations_escape_their_properties() {
    let run = Project::new(&[("a,b%.ex", UNCLOSED)]).run("check --format github .");
    let expected = "::error file=a%2Cb%25.ex,line=3,endLine=3,col=14,endColumn=16,title=unclosed-block::";
    assert!(run.stdout.starts_with(expected), "{}", run.stdout);
}

#[test]
fn github_annotations_have_paths_from_the_workspace_and_name_their_place_in_the_log() {
    let project = Project::new(&[("apps/web/lib/a.ex", UNCLOSED)]);
    let mut command = project.command("check --format github");
    command.current_dir(project.root.join("apps/web")).env("GITHUB_WORKSPACE", &project.root);
    let expected = "::error file=apps/web/lib/a.ex,line=3,endLine=3,col=14,endColumn=16,title=unclosed-block::\
                    apps/web/lib/a.ex:3:14: this `do` has no `end`";
    let run = finish(&mut command, "");
    assert!(run.stdout.starts_with(expected), "{}", run.stdout);
}

#[test]
fn a_byte_order_mark_takes_no_column() {
    let project = Project::new(&[("a.ex", "\u{feff}x = 'old'\ny = 'old'\n")]);
    let rows = project.run("check --format json").rows();
    let places: Vec<_> = rows.iter().map(|row| json!([row["line"], row["column"], row["start"]])).collect();
    assert_eq!(places, [json!([1, 1, 0]), json!([1, 5, 7]), json!([2, 5, 17])]);
    assert!(project.run("check --format github").stdout.contains(",line=1,endLine=1,col=5,"));
    assert!(project.run("check").stdout.contains("--> a.ex:1:5\n"));
}

#[test]
fn a_command_reads_each_source_file_once() {
    let over_all_files = ["check", "check --semantic", "highlight", "parse", "injections", "analysis-stats"];
    let of_names = ["symbols", "symbols --query total", "references Shop.Cart"];
    for command in over_all_files.into_iter().chain(of_names) {
        let log = finish(Project::example().command(command).env("ELIXIR_ANALYZER_LOG", "trace"), "").stderr;
        let mut reads: Vec<_> =
            log.lines().filter_map(|line| Some(line.split_once("reading file=")?.1)).collect();
        let count = reads.len();
        reads.sort_unstable();
        reads.dedup();
        assert!(count >= 9 && count == reads.len(), "{command}:\n{log}");
    }
}

#[test]
fn the_log_is_off_unless_a_variable_asks_for_it() {
    let project = Project::new(&[("a.ex", "")]);
    let log = |level| finish(project.command("parse").env("ELIXIR_ANALYZER_LOG", level), "").stderr;
    assert_eq!(log(""), "");
    assert!(log("info").contains("found the files files=1") && !log("info").contains("reading"));
    assert!(log("trace").contains("reading file="));
    assert!(log("loud").starts_with("warning: ELIXIR_ANALYZER_LOG was ignored"));
}

#[test]
fn colour_follows_the_flag_and_the_environment() {
    let project = Project::new(&[("a.ex", UNCLOSED)]);
    let is_coloured = |arguments, no_color| {
        finish(project.command(arguments).env("NO_COLOR", no_color), "").stdout.contains('\x1b')
    };
    assert!(!is_coloured("check", ""));
    assert!(is_coloured("check --color always", ""));
    assert!(is_coloured("highlight", ""));
    assert!(!is_coloured("highlight", "1"));
}

#[test]
fn highlighting_without_colour_gives_the_text_back() {
    assert_eq!(piped(UNCLOSED, "highlight - --color never").stdout, UNCLOSED);
    assert!(!piped("# a\r\n\"b\r\nc\"\r\n", "highlight -").stdout.contains(['\r', '␍']));
}

#[test]
fn a_page_keeps_source_and_names_as_text() {
    let page = piped("\"</pre><script>&\"", "highlight - --format html --stdin-name <b>.ex").stdout;
    assert!(page.starts_with("<!DOCTYPE html>") && page.ends_with("</html>\n"));
    assert!(page.contains("&lt;/pre&gt;&lt;script&gt;&amp;") && page.contains("<title>&lt;b&gt;.ex</title>"));
    assert!(!page.contains("<script>") && !page.contains("<b>"));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let text = "defmodule :\"a\x1b[2J\u{9b}\" do\n  ~r/\x1b\x07/ # \u{202e}\n  \"\x1b\u{9b}\" )\nend\n";
    for command in ["check", "highlight --color never", "parse", "quote", "symbols", "injections"] {
        let run = piped(text, &format!("{command} - --stdin-name \x1b[1m.ex"));
        assert!(!run.stdout.is_empty(), "{command}");
        assert!(!run.stdout.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']), "{command}: {:?}", run.stdout);
    }
}

#[test]
fn highlight_lists_spans() {
    let row = &piped(":ok", "highlight - --format json").rows()[0];
    assert_eq!(row, &json!({ "file": "-", "start": 0, "end": 3, "kind": "atom" }));
}

#[test]
fn quote_encodes_every_kind_of_term() {
    let source = r#"[:a, 123456789012345678901234567890, 1.0e20, "é\n", "\xFF", {1, 2}, [k: nil]]"#;
    let encoded = r#"[{"atom":"a"},123456789012345678901234567890,{"float":1e+20},"é\n",{"bytes":"ff"},{"tuple":[1,2]},[{"tuple":[{"atom":"k"},{"atom":"nil"}]}]]"#;
    assert_eq!(
        piped(source, "quote - --format json").stdout,
        format!("{{\"file\":\"-\",\"quoted\":{encoded}}}\n")
    );
    assert_eq!(piped(source, "quote -").stdout, source.replace(r#""\xFF""#, "<<255>>") + "\n");
}

#[test]
fn quote_and_parse_fail_on_broken_code() {
    let run = piped(UNCLOSED, "quote - --format json");
    assert_eq!((run.status, run.column("code")), (1, vec!["unclosed-block".to_owned()]));
    let run = piped(UNCLOSED, "parse -");
    assert_eq!(run.status, 1);
    assert!(run.stdout.contains("Kiln") && run.stdout.contains("error[unclosed-block]"), "{}", run.stdout);
}

#[test]
fn deep_nesting_overflows_no_stack() {
    let text = format!("{}1{}", "[".repeat(900), "]".repeat(900));
    assert_eq!(piped(&text, "quote -").stdout.trim_end(), text);
}

#[test]
fn symbols_are_flat_and_name_their_module() {
    let run = piped("defmodule A do\n  defmodule B do\n    def f(x), do: x\n  end\nend\n", "symbols -");
    assert_eq!(run.stdout, "-:1:11: module A\n-:2:13: module B in A\n-:3:9: function f/1 in A.B\n");
}

#[test]
fn a_query_finds_the_best_match_first() {
    let run = Project::example().run("symbols --query Cart.total --limit 1 --format json");
    assert_eq!([run.column("name"), run.column("container")], [["total"], ["Shop.Cart"]]);
}

#[test]
fn stats_count_the_example_and_resolve_its_references() {
    let stats = &Project::example().run("analysis-stats --format json").rows()[0];
    assert_eq!([&stats["files"], &stats["diagnostics"]], [9, 0]);
    for count in ["lines", "tokens", "nodes", "strings", "escapes", "injections"] {
        assert!(stats[count].as_u64().unwrap() > 0, "{count}");
    }
    assert_eq!(stats["resolution"]["components"], json!({ "resolved": 3, "total": 3 }));
    assert!(!stats["memory"].as_array().unwrap().is_empty());
}

#[test]
fn bench_types_in_modules_tests_and_templates() {
    for file in ["lib/shop/cart.ex", "test/shop/cart_test.exs", "lib/shop_web/live/cart_live.html.heex"] {
        let report = &Project::example().run(&format!("bench {file} --keys 100 --format json")).rows()[0];
        assert!(report["keys"].as_u64().unwrap() >= 100, "{report}");
        assert!(report["bytes_reparsed_per_key"].as_f64().unwrap() > 0.0, "{report}");
        assert!(!report["queries_per_key"].as_object().unwrap().is_empty(), "{report}");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let project = Project::new(&[("a.ex", &":ok\n".repeat(20_000))]);
    let mut child = project.command("highlight --format json").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
