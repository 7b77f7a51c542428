//! Deep and huge texts. No test is timed, but quadratic work on these would not end for minutes.

use crate::edits::apply;
use crate::{ErrorKind, Options, format_elixir, small_edits};

fn nested(opening: &str, closing: &str, depth: usize) -> String {
    format!("{}a{}", opening.repeat(depth), closing.repeat(depth))
}

#[test]
fn deep_texts_are_formatted_on_a_small_stack() {
    let shapes = [
        ("[", "]"),
        ("run(", ")"),
        ("fn -> ", " end"),
        ("if a do\n", "\nend"),
        ("\"#{", "}\""),
        ("<<(", ")>>"),
        ("%{a: ", "}"),
        ("!", ""),
        ("a <> ", ""),
        ("", " + a"),
        ("", " |> a()"),
        ("", ".a"),
    ];
    let format_all = move || {
        for (opening, closing) in shapes {
            let formatted = format_elixir(&nested(opening, closing, 450), &Options::default()).unwrap();
            assert_eq!(formatted.matches('a').count(), nested(opening, closing, 450).matches('a').count());
        }
    };
    std::thread::Builder::new().stack_size(512 * 1024).spawn(format_all).unwrap().join().unwrap();
}

#[test]
fn a_text_past_the_parsers_depth_is_refused() {
    let error = format_elixir(&nested("[", "]", 100_000), &Options::default()).unwrap_err();
    assert_eq!(error.kind, ErrorKind::Syntax);
    assert!(error.message.contains("levels"), "{error}");
}

#[test]
fn many_comments_beside_interpolations_and_tuples() {
    let source = "run  \"#{a}\", {b} #note\n".repeat(40_000);
    let formatted = format_elixir(&source, &Options::default()).unwrap();
    assert_eq!(formatted, "# note\nrun(\"#{a}\", {b})\n".repeat(40_000));
}

#[test]
fn edits_of_a_text_that_changes_everywhere() {
    let (old, new) = ("run a\n".repeat(20_000), "run(a)\n".repeat(20_000));
    let edits = small_edits(&old, &new);
    assert_eq!((edits.len(), apply(&old, &edits)), (40_000, new));
}

#[test]
fn indentation_cannot_fill_the_memory() {
    // Every pattern of the `fn` is aligned below the first, which stands after the long string.
    let source = format!("\"{}\" in fn {}a -> a end", "a".repeat(1 << 20), "a, ".repeat(100_000));
    let error = format_elixir(&source, &Options::default()).unwrap_err();
    assert!(error.message.contains("larger than 128 MiB"), "{error}");
}

#[test]
fn a_text_of_more_than_32_mebibytes_is_refused() {
    let mut source = " ".repeat((32 << 20) - 1) + "a";
    assert_eq!(format_elixir(&source, &Options::default()).unwrap(), "a\n");
    source.push('\n');
    let error = format_elixir(&source, &Options::default()).unwrap_err();
    assert!(error.message.contains("larger than 32 MiB"), "{error}");
}
