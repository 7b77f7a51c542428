//! Writes `docs/diagnostics.md` from the registry, and holds each example to its code.

use std::fmt::Write;

use syntax::Code;

use super::registry;
use crate::{AnalysisHost, FileKind, Settings};

const INTRODUCTION: &str = "# Diagnostics

A diagnostic has a stable code, a severity, a range, related ranges and fixes. It is an **error** only where the file
would not compile. So the severity below is the highest that a code gets: an error becomes a warning in a doctest, in a
plain string that holds another language, and in a sigil inside `quote` or inside a module that a function defines.

The checks of names, such as `undefined-function`, and the comments that silence a code are explained in
[checks.md](checks.md).

This page is generated from the registry: `UPDATE_EXPECT=1 cargo test -p elixir-analyzer-ide --lib manual`.
";

/// The message that the code's example gets, and the title of its first fix, which must remove it.
fn outcome(code: &Code) -> (String, Option<String>) {
    let (name, text) = code.example;
    let mut host = AnalysisHost::new();
    host.set_settings(Settings { spelling: true, semantic: true, ..Settings::default() });
    host.open_file("mix.exs", FileKind::Elixir, "defmodule Tiny do\n  def project, do: [app: :tiny]\nend");
    let file = host.open_file(name, FileKind::of_path(name.as_ref()).unwrap(), text);
    let raised = |host: &AnalysisHost| {
        host.analysis().diagnostics(file).unwrap().into_iter().find(|found| found.code == code.name)
    };
    let found = raised(&host).unwrap_or_else(|| panic!("the example of {} does not raise it", code.name));
    if let Some(fix) = found.fixes.first() {
        fix.edits.iter().rev().for_each(|edit| host.edit_file(file, edit).unwrap());
        assert_eq!(raised(&host), None, "the fix of {} leaves it", code.name);
    }
    (found.message, found.fixes.first().map(|fix| fix.title.clone()))
}

#[test]
fn the_manual_lists_every_code() {
    let mut codes: Vec<&Code> = registry().collect();
    codes.sort_by_key(|code| code.name);
    assert!(codes.is_sorted_by(|a, b| a.name < b.name), "a code is declared twice");
    let mut page = INTRODUCTION.to_owned();
    for code in codes {
        write!(page, "\n## {}\n\n*{}.* {}\n", code.name, code.severity.name(), code.summary).unwrap();
        let (name, example) = code.example;
        if example.is_empty() {
            continue;
        }
        let visible = |char: char| {
            if char == '\n' || char == ' ' || char.is_ascii_graphic() || char.is_alphabetic() {
                char.to_string()
            } else {
                format!("<U+{:04X}>", u32::from(char))
            }
        };
        let (language, (message, fix)) =
            (if name.ends_with(".ex") { "elixir" } else { "heex" }, outcome(code));
        write!(
            page,
            "\n```{language}\n{}\n```\n\n```text\n{message}\n",
            example.trim_end().chars().map(visible).collect::<String>()
        )
        .unwrap();
        writeln!(page, "{}```", fix.map(|title| format!("fix: {title}\n")).unwrap_or_default()).unwrap();
    }
    expect_test::expect_file!["../../../../docs/diagnostics.md"].assert_eq(&page);
}
