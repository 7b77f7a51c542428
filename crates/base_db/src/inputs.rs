//! What the host sets, and every query depends on.
//!
//! Durability is what keeps a key's cost flat. What is on disk is `HIGH`; the shape of an open file and
//! its items at rest are `MEDIUM`; only the text, and the items being edited, are `LOW`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use syntax::{Item, Language, Parse, QuoteFrame};

use crate::disk_copy::DiskCopy;
use crate::source::Source;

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

    #[doc(hidden)]
    pub fn language(self) -> Language {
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
    /// Another version of a file, as a diff view shows it. It sees the workspace, but no other file sees it.
    Apart,
}

#[salsa::input(singleton)]
pub struct Workspace {
    /// By id, whether they exist or not.
    #[returns(deref)]
    pub files: Vec<File>,
    /// Without those that stand apart.
    #[returns(deref)]
    pub open_files: Vec<File>,
    /// Whether the embedder indexes every file in the background, so that each item tree is built in any case.
    #[returns(copy)]
    pub indexes_all: bool,
    /// Whether that is under way. Queries then read only the closed files that are likely to matter, so a name
    /// that they do not find may exist all the same.
    #[returns(copy)]
    pub is_indexing: bool,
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
    /// Replaced when the reader's copy changes. None if the reader has none.
    #[returns(ref)]
    pub(crate) disk_copy: Option<Box<DiskCopy>>,
    #[returns(ref)]
    pub(crate) buffer: Option<Buffer>,
}

impl File {
    /// Whether the reader has a copy of it.
    pub fn is_on_disk(self, db: &dyn salsa::Database) -> bool {
        self.disk_copy(db).is_some()
    }
}

/// An open file.
#[derive(Clone, Debug)]
pub struct Buffer {
    pub(crate) source: Arc<Source>,
    /// None for a template, and while the host has the tree out to patch it.
    pub(crate) tree: Option<OpenTree>,
}

#[derive(Clone, Debug)]
pub(crate) struct OpenTree {
    pub(crate) parse: Parse,
    pub(crate) root: OpenItem,
}

/// Numbers the sets of aliases and imports that are in force in a file. The file's item tree gives them out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ScopeId(pub u32);

impl ScopeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An item of an open file.
#[salsa::input(debug)]
pub struct OpenItem {
    /// None while the input waits to be reused.
    #[returns(ref)]
    pub syntax: Option<Item>,
    /// One for each of its [inner items](Item::inner_items).
    #[returns(deref)]
    pub children: Vec<OpenItem>,
    /// Its file, and the scope at its start.
    #[returns(copy)]
    pub place: (File, ScopeId),
    /// Of an item in a quote: the function that ends with that quote.
    #[default]
    #[returns(ref)]
    pub quote_frame: Option<QuoteFrame>,
    /// Of a long statement that is being edited: an earlier version, which differs from it in a few rows. What is
    /// made of that stays memoized, so only those rows need analysing. It changes no result.
    #[default]
    #[returns(ref)]
    pub baseline: Option<Item>,
}
