//! The reading half of the facade: each request finds its file, and hands it to a feature.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

use base_db::{Database, File, HeldFile, Hold};
use layers::{Layer, Tree};
use syntax::TextLen;

use crate::*;

/// A change interrupted the request. Ask again on a new snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cancelled;

impl fmt::Display for Cancelled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a change interrupted the request")
    }
}

impl std::error::Error for Cancelled {}

/// The result of a request.
pub type Cancellable<T> = Result<T, Cancelled>;

/// A snapshot of a host. It is `Send` but not `Sync`: give each thread a clone.
///
/// An offset past the end, or inside a character, counts as the nearest boundary before it.
#[derive(Clone)]
pub struct Analysis {
    db: Database,
    pub(crate) disabled_assists: Arc<[Assist]>,
    semantic: bool,
}

/// A file, as the features get it.
#[derive(Clone, Copy)]
pub(crate) struct Document<'a> {
    pub(crate) db: &'a Database,
    pub(crate) file: File,
    pub(crate) source: &'a Source,
}

impl<'a> Document<'a> {
    pub(crate) fn text(self) -> &'a str {
        self.source.text()
    }

    pub(crate) fn layer(self) -> &'a Layer {
        layers::layer(self.db, self.file)
    }

    pub(crate) fn offset(self, offset: TextSize) -> TextSize {
        self.text()[..self.text().floor_char_boundary(offset.into())].text_len()
    }

    pub(crate) fn range(self, range: TextRange) -> TextRange {
        TextRange::new(self.offset(range.start()), self.offset(range.end()))
    }

    /// The characters that touch the caret, the right one first.
    pub(crate) fn touching(self, caret: TextSize) -> impl Iterator<Item = TextSize> {
        let (before, after) = self.text().split_at(caret.into());
        (!after.is_empty())
            .then_some(caret)
            .into_iter()
            .chain(before.chars().next_back().map(|char| caret - char.text_len()))
    }
}

impl Analysis {
    pub(crate) fn new(db: Database, disabled_assists: Arc<[Assist]>, semantic: bool) -> Analysis {
        Analysis { db, disabled_assists, semantic }
    }

    /// Whether diagnostics include the checks of names: [`Settings::semantic`] is on, and the host is not indexing.
    pub fn is_semantic(&self) -> bool {
        self.semantic
    }

    /// The same snapshot without the checks of names, for the files of a project that does not want them.
    pub fn without_semantic(&self) -> Analysis {
        Analysis { semantic: false, ..self.clone() }
    }

    pub(crate) fn run<T>(&self, work: impl FnOnce(&Database) -> T) -> Cancellable<T> {
        base_db::Cancelled::catch(AssertUnwindSafe(|| {
            base_db::check_cancelled(&self.db);
            work(&self.db)
        }))
        .map_err(|_| Cancelled)
    }

    /// An id of another host gets the empty answer.
    pub(crate) fn with_file<T: Default>(
        &self,
        file: FileId,
        work: impl FnOnce(&Database, File) -> T,
    ) -> Cancellable<T> {
        self.run(|db| db.file(file).map(|file| work(db, file)).unwrap_or_default())
    }

    pub(crate) fn with<T: Default>(
        &self,
        file: FileId,
        work: impl FnOnce(Document<'_>) -> T,
    ) -> Cancellable<T> {
        self.with_file(file, |db, file| work(Document { db, file, source: base_db::source(db, file) }))
    }

    /// The file's text and lines.
    pub fn source(&self, file: FileId) -> Cancellable<Arc<Source>> {
        self.with_file(file, |db, file| Arc::clone(base_db::source(db, file)))
    }

    /// The path that the file was opened or tracked under.
    pub fn path(&self, file: FileId) -> Cancellable<PathBuf> {
        self.with_file(file, |db, file| file.path(db).to_owned())
    }

    /// What is wrong in every language of the file, in order. A dependency has none.
    ///
    /// With [`Settings::semantic`] it needs the index of the workspace, and builds that if nothing has.
    pub fn diagnostics(&self, file: FileId) -> Cancellable<Vec<Diagnostic>> {
        self.with(file, |it| diagnostics::diagnostics(it, self))
    }

    /// The colours of the file: in order, and not overlapping.
    pub fn highlight(&self, file: FileId) -> Cancellable<Vec<Highlight>> {
        self.with_file(file, |db, file| {
            layers::read_layer(db, file, |it| highlight::highlight(it, it.range()))
        })
    }

    /// The colours inside `range`, cut to it.
    pub fn highlight_range(&self, file: FileId, range: TextRange) -> Cancellable<Vec<Highlight>> {
        self.with(file, |it| highlight::highlight(it.layer(), it.range(range)))
    }

    /// The pair or the block's keywords at the caret, or else the uses of the name there. In order.
    pub fn related_ranges(&self, file: FileId, caret: TextSize) -> Cancellable<Vec<TextRange>> {
        self.with(file, |it| {
            let at = |offset| {
                Some(pairs::partners(it, offset))
                    .filter(|found| !found.is_empty())
                    .unwrap_or_else(|| navigation::uses(it, offset))
            };
            it.touching(it.offset(caret)).map(at).find(|found| !found.is_empty()).unwrap_or_default()
        })
    }

    /// Where a jump to the partner of the token at the caret lands.
    pub fn matching_brace(&self, file: FileId, caret: TextSize) -> Cancellable<Option<TextSize>> {
        self.with(file, |it| pairs::jump(it, it.offset(caret)))
    }

    /// The two names of the tag at the caret, to be edited as one.
    pub fn linked_ranges(&self, file: FileId, caret: TextSize) -> Cancellable<Vec<TextRange>> {
        self.with(file, |it| pairs::linked(it, it.offset(caret)))
    }

    /// The definitions of an Elixir file, or the elements of a template.
    pub fn outline(&self, file: FileId) -> Cancellable<Vec<Symbol>> {
        self.with(file, outline::outline)
    }

    /// What an editor may fold, in order.
    pub fn folds(&self, file: FileId) -> Cancellable<Vec<Fold>> {
        self.with(file, folding::folds)
    }

    /// What a selection at the caret grows to, from the innermost range outward.
    pub fn selection_ranges(&self, file: FileId, caret: TextSize) -> Cancellable<Vec<TextRange>> {
        self.with(file, |it| selection::ranges(it, it.offset(caret)))
    }

    /// The parts of the file that are written in another language, in order.
    pub fn injections(&self, file: FileId) -> Cancellable<Vec<InjectedRange>> {
        self.with(file, injections::injections)
    }

    /// What could be written at the caret in an embedded language.
    pub fn completions(&self, file: FileId, caret: TextSize) -> Cancellable<Vec<Completion>> {
        self.with(file, |it| completion::completions(it, it.offset(caret)))
    }

    /// What should follow a key that has been typed already, and ends at `caret`.
    ///
    /// For Enter, `key` is `'\n'`, and the editor may have indented the new line.
    pub fn on_key(&self, file: FileId, caret: TextSize, key: char) -> Cancellable<Option<TypingEdit>> {
        self.with(file, |it| typing::on_key(it, it.offset(caret), key, &self.disabled_assists))
    }

    /// Before a backspace: what to do in its place, or none for a plain one.
    pub fn on_backspace(&self, file: FileId, caret: TextSize) -> Cancellable<Option<TypingEdit>> {
        self.with(file, |it| typing::on_backspace(it, it.offset(caret), &self.disabled_assists))
    }

    /// Comments or uncomments the lines that `range` touches, in the syntax of the language there.
    pub fn toggle_comment(&self, file: FileId, range: TextRange) -> Cancellable<Option<TypingEdit>> {
        self.with(file, |it| typing::toggle_comment(it, it.range(range)))
    }

    /// Where the name at the caret is defined. Empty where that cannot be known.
    pub fn definition(&self, file: FileId, caret: TextSize) -> Cancellable<Vec<Location>> {
        self.with(file, |it| navigation::definition(it, it.offset(caret)))
    }

    /// At most `limit` definitions whose names match `query` loosely, the best match first.
    pub fn search_symbols(&self, query: &str, limit: usize) -> Cancellable<Vec<SymbolMatch>> {
        self.run(|db| navigation::search(db, query, limit))
    }

    /// Reads a file's definitions into the index, which requests otherwise do when they first need it.
    ///
    /// Call it from as many threads as you like. What was indexed survives a cancellation.
    pub fn index_file(&self, file: FileId) -> Cancellable<()> {
        self.with_file(file, navigation::index_file)
    }

    /// Reads a closed file, and keeps it in memory for as long as the result lives.
    ///
    /// Without this, a closed file is read when the workspace is indexed, and again when it is asked about.
    pub fn hold_file(&self, file: FileId, hold: Hold) -> Cancellable<HeldFile> {
        self.with_file(file, |db, file| base_db::hold(db, file, hold))
    }

    /// Joins the definitions of all files, which requests otherwise do when they first need it.
    pub fn build_index(&self) -> Cancellable<()> {
        self.run(navigation::build_index)
    }

    /// The file's own tree as indented text, for people to read: its form may change in any release.
    pub fn syntax_tree(&self, file: FileId) -> Cancellable<String> {
        self.with(file, |it| match it.layer().tree() {
            Tree::Elixir(item) => syntax::dump(syntax::Element::root(item.green())),
            Tree::Template(template) => template.debug_dump(),
            _ => String::new(),
        })
    }

    /// What `Code.string_to_quoted` gives, or why it would refuse the file. A template has no quoted form.
    pub fn quote(&self, file: FileId) -> Cancellable<Result<Term, Diagnostic>> {
        let quoted = self.with(file, |it| match it.source.problem() {
            Some(problem) => Some(Err(problem)),
            None => Some(syntax::quote(base_db::parse(it.db, it.file)?, it.text())),
        })?;
        let message = "a template is not Elixir, so it has no quoted form";
        Ok(quoted.unwrap_or_else(|| Err(syntax::codes::UNEXPECTED_TOKEN.at(TextRange::default(), message))))
    }

    /// Parses an Elixir file and does nothing more, so that parsing can be timed.
    pub fn prime_syntax(&self, file: FileId) -> Cancellable<()> {
        self.with_file(file, |db, file| _ = base_db::parse(db, file))
    }

    /// Counts what the file holds, in all its layers of Elixir.
    pub fn file_stats(&self, file: FileId) -> Cancellable<FileStats> {
        self.with(file, stats::stats)
    }

    /// Counts how many of the file's references into the workspace resolve.
    pub fn resolution_stats(&self, file: FileId) -> Cancellable<ResolutionStats> {
        self.with(file, navigation::stats)
    }
}
