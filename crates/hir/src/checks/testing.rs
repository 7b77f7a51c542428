//! Runs the checks on a small Mix project whose texts mark what is expected.
//!
//! A text is the body of a module in `lib/a.ex`, unless it starts with `defmodule` or with a line `--- PATH`. Each
//! such line starts another file.

use std::path::Path;

use base_db::{FileId, FileKind};
use syntax::{Code, Diagnostic, TextEdit};

use crate::Host;

/// Its dependency is not fetched, so that a text may name any library.
const MIX_FILE: &str = "defmodule M do\n  def project, do: [deps: [{:lib, \"~> 1.0\"}]]\nend";

struct Project {
    host: Host,
    /// The first file, which is the one that is checked.
    file: FileId,
    text: String,
}

fn whole_text(text: &str) -> String {
    if text.starts_with("--- ") {
        return format!("\n{text}");
    }
    let (first, others) = text.split_at(text.find("\n--- ").unwrap_or(text.len()));
    match first.starts_with("defmodule") {
        true => format!("\n--- lib/a.ex\n{text}"),
        false => {
            let indented = first.replace('\n', "\n  ").replace("\n  \n", "\n\n");
            format!("\n--- lib/a.ex\ndefmodule A do\n  {indented}\nend{others}")
        }
    }
}

fn first_file(text: &str) -> String {
    let whole = whole_text(text);
    whole.split("\n--- ").nth(1).unwrap().split_once('\n').unwrap().1.to_owned()
}

impl Project {
    fn new(marked: &str) -> Project {
        let mut host = Host::new(None);
        host.open(Path::new("/app/mix.exs"), FileKind::Elixir, MIX_FILE.to_owned());
        let whole = whole_text(marked).replace("[|", "").replace("|]", "");
        let mut files = Vec::new();
        for (path, text) in whole.split("\n--- ").skip(1).map(|file| file.split_once('\n').unwrap()) {
            let path = Path::new("/app").join(path);
            files.push((
                host.open(&path, FileKind::of_path(&path).unwrap(), text.to_owned()),
                text.to_owned(),
            ));
        }
        let (file, text) = files.swap_remove(0);
        Project { host, file, text }
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        let db = self.host.db();
        let file = db.file(self.file).unwrap();
        let findings =
            super::items_to_check(db, file).map(|items| super::finished_findings(db, file, &items));
        let mut all = findings.unwrap_or_default();
        all.sort_by_key(|found| found.range.start());
        all
    }

    fn edited(&self, edits: &[TextEdit]) -> String {
        let mut text = self.text.clone();
        for edit in edits.iter().rev() {
            text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
        }
        text
    }
}

/// Asserts that the spans in `[|` and `|]` have findings with this code, and that there are no other findings.
#[track_caller]
pub(super) fn check(code: &Code, marked: &str) -> Vec<Diagnostic> {
    let project = Project::new(marked);
    let found = project.diagnostics();
    let marks = found.iter().flat_map(|it| {
        let opener = if it.code == code.name { "[|".to_owned() } else { format!("[{}|", it.code) };
        [TextEdit::insert(it.range.start(), opener), TextEdit::insert(it.range.end(), "|]")]
    });
    let mut marks: Vec<_> = marks.collect();
    marks.sort_by_key(|mark| mark.range.start());
    assert_eq!(project.edited(&marks), first_file(marked));
    found
}

#[track_caller]
pub(super) fn check_quiet(text: &str) {
    assert_eq!(Project::new(text).diagnostics(), [], "in {text}");
}

/// Asserts that the fix with this title gives the expected first file.
#[track_caller]
pub(super) fn check_fix(title: &str, text: &str, expected: &str) {
    let project = Project::new(text);
    let fixes: Vec<_> = project.diagnostics().into_iter().flat_map(|found| found.fixes).collect();
    let fix =
        fixes.iter().find(|fix| fix.title == title).unwrap_or_else(|| panic!("no such fix among {fixes:?}"));
    assert_eq!(project.edited(&fix.edits), first_file(expected));
}
