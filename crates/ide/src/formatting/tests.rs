//! Formatting through a host. The rules themselves are tested in the `format` crate.

use std::io;
use std::path::Path;
use std::sync::Arc;

use super::{FormatErrorKind, FormatOptions};
use crate::{AnalysisHost, FileKind, FileReader, Origin, TextEdit, TextRange};

fn apply(text: &str, edits: &[TextEdit]) -> String {
    let mut edited = text.to_owned();
    for edit in edits.iter().rev() {
        edited.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
    }
    edited
}

/// Formats the whole text, or else the range.
fn format(kind: FileKind, text: &str, range: Option<TextRange>) -> Result<String, FormatErrorKind> {
    let mut host = AnalysisHost::new();
    let (file, options) = (host.open_file("a", kind, text), FormatOptions::default());
    let edits = match range {
        Some(range) => host.analysis().format_range(file, range, &options),
        None => host.analysis().format(file, &options),
    };
    edits.unwrap().map(|edits| apply(text, &edits)).map_err(|error| error.kind)
}

#[test]
fn each_language_has_its_formatter_or_its_refusal() {
    assert_eq!(format(FileKind::Elixir, "a( 1 )", None), Ok("a(1)\n".into()));
    assert_eq!(format(FileKind::Heex, "<p  >{ a }</p>", None), Ok("<p>{a}</p>\n".into()));
    assert_eq!(format(FileKind::Elixir, "a(", None), Err(FormatErrorKind::InvalidText));
    assert_eq!(format(FileKind::Eex, "<%= a %>", None), Err(FormatErrorKind::UnsupportedLanguage));
}

#[test]
fn a_range_may_end_inside_a_character_or_past_the_text() {
    let range = Some(TextRange::new(8.into(), 99.into()));
    assert_eq!(format(FileKind::Elixir, "a( 1 )\né( 2 )\n", range), Ok("a( 1 )\né(2)\n".into()));
}

#[test]
fn a_closed_file_with_a_bad_encoding_gets_no_edits() {
    struct Latin;
    impl FileReader for Latin {
        fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
            Ok(b"a( \"caf\xE9\" )".to_vec())
        }
    }
    let mut host = AnalysisHost::with_reader(Arc::new(Latin));
    let file = host.track_file("a.ex", FileKind::Elixir, Origin::Project);
    let error = host.analysis().format(file, &FormatOptions::default()).unwrap().unwrap_err();
    assert!(error.message.contains("0xE9"), "{error}");
}
