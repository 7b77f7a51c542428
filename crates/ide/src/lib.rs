//! Highlighting, diagnostics, typing assists and navigation for Elixir and HEEx.
#![allow(unused)]

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use syntax::{
    Completion, Diagnostic, Fix, Highlight, HighlightKind, Related, Severity, TextEdit, TextRange, TextSize,
};

/// Names a file in one host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

/// The language of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileKind {
    Elixir,
    Heex,
    Eex,
    HtmlEex,
}

impl FileKind {
    /// By extension, in any letter case.
    pub fn of_path(path: &Path) -> Option<FileKind> {
        todo!()
    }
}

/// Whose code a file is. Dependencies get no diagnostics, and come last in a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    Project,
    Dependency,
}

/// Reads closed files, lazily and from any thread. The database decodes the bytes, and reports a byte order
/// mark, UTF-16, bad UTF-8, a binary or oversized file and a failed read (`unreadable-file`) as diagnostics.
pub trait FileReader: Send + Sync {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Off by default.
    pub spelling: bool,
    pub accepted_words: Vec<String>,
    pub disabled_assists: Vec<Assist>,
}

/// A typing assist that can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assist {
    Interpolation,
    StepOver,
    Backspace,
    Heredoc,
    Quotes,
    End,
    Indent,
    Tags,
    TemplateDelimiters,
}

impl Assist {
    pub const ALL: &[Assist] = &[];
    /// The camelCase name that settings use.
    pub fn name(self) -> &'static str {
        todo!()
    }
}

/// An edit interrupted the request. Ask again on a new snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cancelled;
pub type Cancellable<T> = Result<T, Cancelled>;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    NotOpen,
    BadRange,
}

/// A file's decoded text and its line index. Lines end at LF, CRLF or a lone CR, and count from 0.
pub struct Source;

impl Source {
    pub fn text(&self) -> &str {
        todo!()
    }
    pub fn line_count(&self) -> u32 {
        todo!()
    }
    /// The line that holds `offset`.
    pub fn line_at(&self, offset: TextSize) -> u32 {
        todo!()
    }
    /// Without the line's ending.
    pub fn line_range(&self, line: u32) -> Option<TextRange> {
        todo!()
    }
}

/// Owns the files. Every `&mut` method cancels the snapshots and waits until they are dropped.
pub struct AnalysisHost;

impl AnalysisHost {
    /// A host of open files only.
    pub fn new() -> AnalysisHost {
        todo!()
    }
    pub fn with_reader(reader: Arc<dyn FileReader>) -> AnalysisHost {
        todo!()
    }
    /// Opens a buffer, or replaces its text. It wins over the disk.
    pub fn open_file(&mut self, path: impl AsRef<Path>, kind: FileKind, text: impl Into<String>) -> FileId {
        todo!()
    }
    pub fn edit_file(&mut self, file: FileId, edit: &TextEdit) -> Result<(), EditError> {
        todo!()
    }
    /// Drops the buffer. A tracked file is read from the reader again; any other is forgotten.
    pub fn close_file(&mut self, file: FileId) {
        todo!()
    }
    /// Adds a file that the reader can read, or says that it changed there. Cheap: nothing is read yet.
    pub fn track_file(&mut self, path: impl AsRef<Path>, kind: FileKind, origin: Origin) -> FileId {
        todo!()
    }
    /// Says that the reader no longer has the file. An open buffer stays.
    pub fn untrack_file(&mut self, file: FileId) {
        todo!()
    }
    pub fn file_id(&self, path: impl AsRef<Path>) -> Option<FileId> {
        todo!()
    }
    /// The current text, without taking a snapshot.
    pub fn source(&self, file: FileId) -> Arc<Source> {
        todo!()
    }
    pub fn set_settings(&mut self, settings: Settings) {
        todo!()
    }
    /// Lets go of the texts and trees of closed files. A batch run calls it between chunks.
    pub fn trim(&mut self) {
        todo!()
    }
    /// Runs `work`, and lists the queries that it executed, by name, once per execution.
    pub fn record_queries<T>(&mut self, work: impl FnOnce(&mut AnalysisHost) -> T) -> (T, Vec<String>) {
        todo!()
    }
    /// How many bytes of source the parsers have read for open files so far.
    pub fn bytes_reparsed(&self) -> u64 {
        todo!()
    }
    pub fn memory_usage(&self) -> Vec<QueryMemory> {
        todo!()
    }
    pub fn analysis(&self) -> Analysis {
        todo!()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueryMemory {
    pub query: String,
    pub entries: usize,
    pub bytes: usize,
}

/// A snapshot. It is `Send` and `Clone` but not `Sync`: give each thread a clone.
#[derive(Clone)]
pub struct Analysis(std::marker::PhantomData<std::cell::Cell<()>>);

impl Analysis {
    pub fn source(&self, file: FileId) -> Cancellable<Arc<Source>> {
        todo!()
    }
    pub fn path(&self, file: FileId) -> Cancellable<PathBuf> {
        todo!()
    }
    /// In order of their starts.
    pub fn diagnostics(&self, file: FileId) -> Cancellable<Vec<Diagnostic>> {
        todo!()
    }
    /// In order, and not overlapping.
    pub fn highlight(&self, file: FileId) -> Cancellable<Vec<Highlight>> {
        todo!()
    }
    /// Clipped to `range`.
    pub fn highlight_range(&self, file: FileId, range: TextRange) -> Cancellable<Vec<Highlight>> {
        todo!()
    }
    /// The pair or block keywords at the caret, or else the uses of the name there.
    pub fn related_ranges(&self, file: FileId, caret: TextSize) -> Cancellable<Vec<TextRange>> {
        todo!()
    }
    /// Where a jump to the partner of the token at the caret lands.
    pub fn matching_brace(&self, file: FileId, caret: TextSize) -> Cancellable<Option<TextSize>> {
        todo!()
    }
    /// The two names of the tag at the caret.
    pub fn linked_ranges(&self, file: FileId, caret: TextSize) -> Cancellable<Vec<TextRange>> {
        todo!()
    }
    pub fn outline(&self, file: FileId) -> Cancellable<Vec<Symbol>> {
        todo!()
    }
    pub fn folds(&self, file: FileId) -> Cancellable<Vec<Fold>> {
        todo!()
    }
    /// From the innermost outward, each strictly holding the one before.
    pub fn selection_ranges(&self, file: FileId, caret: TextSize) -> Cancellable<Vec<TextRange>> {
        todo!()
    }
    pub fn injections(&self, file: FileId) -> Cancellable<Vec<InjectedRange>> {
        todo!()
    }
    pub fn completions(&self, file: FileId, caret: TextSize) -> Cancellable<Vec<Completion>> {
        todo!()
    }
    /// `key` has been typed already and ends at `caret`. For Enter, `key` is `'\n'`, and the editor may have indented.
    pub fn on_key(&self, file: FileId, caret: TextSize, key: char) -> Cancellable<Option<TypingEdit>> {
        todo!()
    }
    /// Before the deletion: what replaces it, or none for a plain backspace.
    pub fn on_backspace(&self, file: FileId, caret: TextSize) -> Cancellable<Option<TypingEdit>> {
        todo!()
    }
    /// Comments or uncomments the lines that `range` touches.
    pub fn toggle_comment(&self, file: FileId, range: TextRange) -> Cancellable<Option<TypingEdit>> {
        todo!()
    }
    /// Waits for the index. Empty where we cannot know.
    pub fn definition(&self, file: FileId, caret: TextSize) -> Cancellable<Vec<Location>> {
        todo!()
    }
    /// Waits for the index. Best match first.
    pub fn search_symbols(&self, query: &str, limit: usize) -> Cancellable<Vec<SymbolMatch>> {
        todo!()
    }
    /// Reads a closed file's definitions into the index, so that later requests need not. What was indexed survives cancellation.
    pub fn index_file(&self, file: FileId) -> Cancellable<()> {
        todo!()
    }
    /// Joins the files' definitions. Call it after `index_file` on all.
    pub fn build_index(&self) -> Cancellable<()> {
        todo!()
    }
    /// The tree, as indented text.
    pub fn syntax_tree(&self, file: FileId) -> Cancellable<String> {
        todo!()
    }
    /// What `Code.string_to_quoted` gives, or the first error. A template gives an error.
    pub fn quote(&self, file: FileId) -> Cancellable<Result<Term, Diagnostic>> {
        todo!()
    }
    /// Parses the file, and nothing more.
    pub fn prime_syntax(&self, file: FileId) -> Cancellable<()> {
        todo!()
    }
    pub fn file_stats(&self, file: FileId) -> Cancellable<FileStats> {
        todo!()
    }
    pub fn resolution_stats(&self, file: FileId) -> Cancellable<ResolutionStats> {
        todo!()
    }
}

/// The keys that `on_key` may answer.
pub const TRIGGER_KEYS: &[char] = &['{', '}', '"', '\'', '\n', '>', '/', '%', ')', ']'];
/// The keys after which `completions` may have offers.
pub const COMPLETION_KEYS: &[char] = &['\\', '{', '<'];

/// The registry of diagnostic codes.
pub fn diagnostic_codes() -> Vec<&'static str> {
    todo!()
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// Without arity. A nested module's is as it is written.
    pub name: String,
    pub arity: Option<u32>,
    pub kind: SymbolKind,
    /// The full name of the module that holds it.
    pub container: Option<String>,
    pub range: TextRange,
    pub name_range: TextRange,
    pub children: Vec<Symbol>,
}

impl Symbol {
    /// `name/arity`, or the name.
    pub fn label(&self) -> String {
        todo!()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SymbolKind {
    Module,
    Protocol,
    Implementation,
    Function,
    Macro,
    Guard,
    Delegate,
    Type,
    Callback,
    Describe,
    Test,
    Element,
    Component,
    Slot,
}

impl SymbolKind {
    pub fn name(self) -> &'static str {
        todo!()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SymbolMatch {
    pub file: FileId,
    pub symbol: Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    pub file: FileId,
    pub range: TextRange,
}

/// `range` runs from the opener to the end of the last line that folding hides, so a closer's line stays in view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fold {
    pub range: TextRange,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FoldKind {
    Code,
    Comment,
    Imports,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InjectedRange {
    pub range: TextRange,
    pub languages: Vec<&'static str>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TypingEdit {
    /// In order and not overlapping, in offsets of the text before them.
    pub edits: Vec<TextEdit>,
    /// In the text after the edits.
    pub caret: TextSize,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Term {
    Atom(String),
    /// Decimal digits.
    Integer(String),
    Float(f64),
    Binary(Vec<u8>),
    List(Vec<Term>),
    Tuple(Vec<Term>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileStats {
    pub tokens: usize,
    pub nodes: usize,
    pub strings: usize,
    pub escapes: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    pub resolved: usize,
    pub total: usize,
}

/// Among the references whose target module is in the workspace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResolutionStats {
    pub modules: Share,
    pub remote_calls: Share,
    pub components: Share,
}
