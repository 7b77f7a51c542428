//! The language of a source file, which its extension gives unless the file is a generator's template.
//!
//! Generators such as `mix phx.gen.html` keep EEx templates under the names of the files that they will write.

use std::path::Path;

use ide::FileKind;

/// `kind` is what the file's extension says, and `path` is absolute. Only a possible template is read.
pub(crate) fn of_file(path: &Path, kind: FileKind) -> FileKind {
    let Some(mark) = mark_of_generator(path, kind) else { return kind };
    let bytes = crate::disk::read_file(path).unwrap_or_default();
    if String::from_utf8_lossy(&bytes).contains(mark) { FileKind::Eex } else { kind }
}

/// As [`of_file`], for a text that is at hand.
pub(crate) fn of_text(path: &Path, kind: FileKind, text: &str) -> FileKind {
    if mark_of_generator(path, kind).is_some_and(|mark| text.contains(mark)) { FileKind::Eex } else { kind }
}

/// What shows that the file is written in EEx. None unless it lies where generators keep their templates.
fn mark_of_generator(path: &Path, kind: FileKind) -> Option<&'static str> {
    // This is asked of every file, and a look at the text of a path is much quicker than one at its parts.
    if !matches!(kind, FileKind::Elixir | FileKind::Heex) || !path.to_string_lossy().contains("templates") {
        return None;
    }
    let mut folders = path.ancestors().skip(1).filter(|folder| folder.ends_with("templates"));
    folders.find_map(|folder| match folder.parent()? {
        parent if parent.ends_with("priv") => Some("<%"),
        // An installer has them beside its `mix.exs`. So may an application its pages, which have `<%` but no `<%%`.
        parent if parent.join("mix.exs").is_file() => Some(if kind == FileKind::Heex { "<%%" } else { "<%" }),
        _ => None,
    })
}
