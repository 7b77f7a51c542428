//! What the host sets, and every query depends on.
//!
//! Durability is what keeps a key's cost flat. What is on disk is `HIGH`; the shape of an open file and
//! its items at rest are `MEDIUM`; only the text, and the items being edited, are `LOW`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use syntax::{Item, Language, Parse};

use crate::item_tree::{ItemTree, ScopeId};
use crate::{Source, Spelling};

/// Names a file in one host. Once the file is neither open nor tracked, another may get its id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

impl FileId {
    pub(crate) fn new(index: usize) -> FileId {
        FileId(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The language of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileKind {
    /// `.ex` and `.exs`.
    Elixir,
    /// `.heex`.
    Heex,
    /// `.eex` and `.leex`: EEx in plain text.
    Eex,
    /// `.html.eex` and `.html.leex`: EEx whose text is coloured as HTML.
    HtmlEex,
}

impl FileKind {
    /// By extension, in any letter case.
    pub fn of_path(path: &Path) -> Option<FileKind> {
        let has = |path: &Path, extension: &str| {
            path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
        };
        if has(path, "ex") || has(path, "exs") {
            Some(FileKind::Elixir)
        } else if has(path, "heex") {
            Some(FileKind::Heex)
        } else if has(path, "eex") || has(path, "leex") {
            Some(if has(Path::new(path.file_stem()?), "html") { FileKind::HtmlEex } else { FileKind::Eex })
        } else {
            None
        }
    }

    pub(crate) fn language(self) -> Language {
        match self {
            FileKind::Elixir => Language::Elixir,
            FileKind::Heex => Language::Heex,
            FileKind::Eex => Language::Eex,
            FileKind::HtmlEex => Language::HtmlEex,
        }
    }
}

/// Whose code a file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// The user's own.
    Project,
    /// It gets no diagnostics, and comes last in a search.
    Dependency,
}

#[salsa::input(singleton)]
pub(crate) struct Workspace {
    /// By id, whether they exist or not.
    #[returns(deref)]
    pub(crate) files: Vec<File>,
    #[returns(deref)]
    pub(crate) open_files: Vec<File>,
    #[returns(ref)]
    pub(crate) spelling: Option<Spelling>,
}

#[salsa::input(debug)]
pub struct File {
    #[returns(copy)]
    pub id: FileId,
    #[returns(deref)]
    pub path: PathBuf,
    #[returns(copy)]
    pub kind: FileKind,
    #[returns(copy)]
    pub origin: Origin,
    /// Changes when the reader's copy does. None if the reader has none.
    #[returns(copy)]
    pub(crate) disk_revision: Option<u32>,
    #[returns(ref)]
    pub(crate) buffer: Option<Buffer>,
    /// Of an open file. The host sets it only when it differs, which shields everything else from typing.
    #[returns(ref)]
    pub(crate) open_tree: Option<Arc<ItemTree>>,
}

/// An open file.
#[derive(Clone, Debug)]
pub struct Buffer {
    pub(crate) source: Arc<Source>,
    /// None for a template.
    pub(crate) elixir: Option<(Parse, OpenItem)>,
}

/// An item of an open file.
#[salsa::input(debug)]
pub(crate) struct OpenItem {
    /// None while the input waits to be reused.
    #[returns(ref)]
    pub(crate) syntax: Option<Item>,
    #[returns(deref)]
    pub(crate) children: Vec<OpenItem>,
    #[returns(copy)]
    pub(crate) place: (File, ScopeId),
}
