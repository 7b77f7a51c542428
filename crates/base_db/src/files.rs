//! Sets the inputs that hold the files. It reparses before it sets one, as that needs the old tree.

mod mirror;
#[cfg(test)]
mod tests;

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use salsa::{Database as _, Durability, Setter};
use syntax::{Parse, TextEdit, TextLen, TextRange, TextSize, difference};

use crate::compiled::{BeamInputs, CompiledFile};
use crate::db::{Database, Db, FileReader};
use crate::inputs::{Buffer, File, FileId, FileKind, OpenItem, OpenTree, Origin, ScopeId, Workspace};
use crate::source::Source;
pub use mirror::Edited;
use mirror::{ItemInputs, Mirror};

/// Why an edit was not made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// The file has no buffer.
    NotOpen,
    /// The range reaches past the text or splits a character, or the text would reach 4 GiB.
    BadRange,
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            EditError::NotOpen => "the file is not open",
            EditError::BadRange => "the edit's range reaches past the text or splits a character",
        })
    }
}

impl std::error::Error for EditError {}

/// The owner of the database.
pub struct Files {
    db: Database,
    workspace: Workspace,
    by_path: FxHashMap<PathBuf, File>,
    /// salsa never frees an input, so those of forgotten files are reused.
    spare_files: Vec<File>,
    mirrors: FxHashMap<File, Mirror>,
    items: ItemInputs,
    compiled: BeamInputs,
}

impl Files {
    pub fn new(reader: Option<Arc<dyn FileReader>>) -> Files {
        let db = Database::new(reader);
        let workspace = Workspace::builder(Vec::new(), Vec::new(), false, false)
            .durability(Durability::HIGH)
            .open_files_durability(Durability::MEDIUM)
            .new(&db);
        Files {
            compiled: BeamInputs::new(&db),
            db,
            workspace,
            by_path: FxHashMap::default(),
            spare_files: Vec::new(),
            mirrors: FxHashMap::default(),
            items: ItemInputs::default(),
        }
    }

    pub fn db(&self) -> &Database {
        &self.db
    }

    pub fn db_mut(&mut self) -> &mut Database {
        &mut self.db
    }

    pub fn file_id(&self, path: &Path) -> Option<FileId> {
        self.by_path.get(path).map(|file| file.id(&self.db))
    }

    /// The file at `path`, made if there is none.
    fn file(&mut self, path: &Path, kind: FileKind, origin: Origin) -> File {
        if let Some(file) = self.by_path.get(path) {
            return *file;
        }
        let db = &mut self.db;
        let file = if let Some(file) = self.spare_files.pop() {
            file.set_path(db).to(path.to_owned());
            file.set_kind(db).to(kind);
            file.set_origin(db).to(origin);
            file
        } else {
            let mut files = self.workspace.set_files(db).to(Vec::new());
            let builder = File::builder(FileId::new(files.len()), path.to_owned(), kind, origin, None, None)
                .durability(Durability::HIGH);
            let file = builder.buffer_durability(Durability::MEDIUM).new(db);
            files.push(file);
            self.workspace.set_files(db).to(files);
            file
        };
        self.by_path.insert(path.to_owned(), file);
        file
    }

    fn forget_if_gone(&mut self, file: File) {
        let db = &self.db;
        if file.buffer(db).is_none()
            && file.disk_copy(db).is_none()
            && self.by_path.get(file.path(db)) == Some(&file)
            && self.by_path.remove(file.path(db)).is_some()
        {
            self.spare_files.push(file);
        }
    }

    pub fn track(&mut self, path: &Path, kind: FileKind, origin: Origin) -> FileId {
        let file = self.file(path, kind, origin);
        if file.kind(&self.db) != kind && file.buffer(&self.db).is_none() {
            file.set_kind(&mut self.db).to(kind);
        }
        if file.origin(&self.db) != origin {
            file.set_origin(&mut self.db).to(origin);
        }
        file.set_disk_copy(&mut self.db).to(Some(Box::default()));
        file.id(&self.db)
    }

    pub fn untrack(&mut self, id: FileId) {
        if let Some(file) = self.db.file(id).filter(|file| file.disk_copy(&self.db).is_some()) {
            file.set_disk_copy(&mut self.db).to(None);
            self.forget_if_gone(file);
        }
    }

    /// Makes a file that is about to be opened, and that no other file will see.
    pub fn add_apart(&mut self, path: &Path, kind: FileKind) {
        self.file(path, kind, Origin::Apart);
    }

    pub fn start_indexing(&mut self) {
        if !self.workspace.indexes_all(&self.db) {
            self.workspace.set_indexes_all(&mut self.db).to(true);
        }
        if !self.workspace.is_indexing(&self.db) {
            self.workspace.set_is_indexing(&mut self.db).to(true);
        }
    }

    pub fn finish_indexing(&mut self) {
        if self.workspace.is_indexing(&self.db) {
            self.workspace.set_is_indexing(&mut self.db).to(false);
        }
    }

    pub fn set_compiled(&mut self, files: Vec<CompiledFile>) {
        self.compiled.set(&mut self.db, files);
    }

    /// Tracks anew the files that a read has found changed, so that the index catches up with them.
    pub fn catch_up_with_disk(&mut self) {
        for file in self.db.shared().take_changes_on_disk() {
            if file.disk_copy(&self.db).is_some() {
                file.set_disk_copy(&mut self.db).to(Some(Box::default()));
            }
        }
    }

    pub fn open(&mut self, path: &Path, kind: FileKind, text: String) -> (File, Edited) {
        let file = self.file(path, kind, Origin::Project);
        if let Some(buffer) = file.buffer(&self.db).as_ref().filter(|_| file.kind(&self.db) == kind) {
            let (deleted, inserted) = difference(buffer.source.text(), &text);
            let new = &text[TextRange::at(deleted.start(), inserted)];
            return (file, self.replace(file, deleted, new, Parse::reparse));
        }
        self.drop_buffer(file);
        let db = &mut self.db;
        if file.kind(db) != kind {
            file.set_kind(db).to(kind);
        }
        let source = Arc::new(Source::new(text));
        let buffer = Buffer { source: Arc::clone(&source), tree: None };
        file.set_buffer(db).with_durability(Durability::LOW).to(Some(buffer));
        if file.origin(db) != Origin::Apart {
            let open_files = [self.workspace.open_files(db), &[file]].concat();
            self.workspace.set_open_files(db).to(open_files);
        }
        if kind == FileKind::Elixir {
            self.parse_afresh(file, source);
        }
        (file, Edited::Structure)
    }

    fn parse_afresh(&mut self, file: File, source: Arc<Source>) {
        let db = &mut self.db;
        let parse = syntax::parse(source.analysed_text());
        db.shared().count_reparsed(source.analysed_text().len());
        let mirror = self.items.create(db, file, parse.root());
        let tree = Some(OpenTree { parse, root: mirror.input() });
        self.mirrors.insert(file, mirror);
        file.set_buffer(db).to(Some(Buffer { source, tree }));
    }

    /// Tells each item of an open file the scope at its start.
    pub fn place_items(&mut self, file: File, scope_at: &dyn Fn(TextSize) -> ScopeId) {
        if let Some(mirror) = self.mirrors.get(&file) {
            mirror.place(&mut self.db, file, 0.into(), scope_at);
        }
    }

    /// The inputs that have lost their item since the last call. Their memos still hold its tree.
    pub fn take_released_items(&mut self) -> Vec<OpenItem> {
        self.items.take_released(&self.db)
    }

    pub fn close(&mut self, id: FileId) {
        if let Some(file) = self.db.file(id) {
            self.drop_buffer(file);
            self.forget_if_gone(file);
        }
    }

    fn drop_buffer(&mut self, file: File) {
        let db = &mut self.db;
        if file.buffer(db).is_none() {
            return;
        }
        file.set_buffer(db).with_durability(Durability::MEDIUM).to(None);
        let others = self.workspace.open_files(db).iter().copied().filter(|open| *open != file).collect();
        self.workspace.set_open_files(db).to(others);
        if let Some(mirror) = self.mirrors.remove(&file) {
            self.items.release(db, mirror);
        }
    }

    pub fn edit(&mut self, id: FileId, edit: &TextEdit) -> Result<(File, Edited), EditError> {
        let file = self.db.file(id).ok_or(EditError::NotOpen)?;
        let text = file.buffer(&self.db).as_ref().ok_or(EditError::NotOpen)?.source.text();
        let old = text.get(std::ops::Range::<usize>::from(edit.range)).ok_or(EditError::BadRange)?;
        u32::try_from(text.len() + edit.text.len()).map_err(|_| EditError::BadRange)?;
        // A client may send a whole line, or the whole file, for one key.
        let (deleted, inserted) = difference(old, &edit.text);
        let new = &edit.text[TextRange::at(deleted.start(), inserted)];
        Ok((file, self.replace(file, deleted + edit.range.start(), new, Parse::reparse)))
    }

    /// `reparse` is [`Parse::reparse`], but for the test of what happens when that panics.
    fn replace(
        &mut self,
        file: File,
        deleted: TextRange,
        new: &str,
        reparse: impl FnOnce(&Parse, &str, TextRange, TextSize) -> (Parse, usize),
    ) -> Edited {
        let db = &mut self.db;
        if deleted.is_empty() && new.is_empty() {
            return Edited::Nothing;
        }
        // Taking the buffer out leaves it unshared, so that it is patched in place.
        let Some(Buffer { mut source, tree }) = file.set_buffer(db).to(None) else { return Edited::Nothing };
        let was_analysed = source.problem().is_none();
        Arc::make_mut(&mut source).replace(deleted, new);
        // The user's text goes back before any parser runs, so that no fault in one can lose it.
        file.set_buffer(db).to(Some(Buffer { source: Arc::clone(&source), tree: None }));
        if file.kind(db) != FileKind::Elixir {
            return Edited::Nothing;
        }

        let can_patch = was_analysed && source.problem().is_none();
        if let Some((tree, mirror)) = tree.zip(self.mirrors.get_mut(&file)).filter(|_| can_patch) {
            let patched = catch_unwind(AssertUnwindSafe(|| {
                let (parse, bytes_read) = reparse(&tree.parse, source.text(), deleted, new.text_len());
                db.shared().count_reparsed(bytes_read);
                let edited = self.items.update(db, file, mirror, parse.root(), deleted);
                (parse, edited)
            }));
            if let Ok((parse, edited)) = patched {
                let tree = Some(OpenTree { parse, root: tree.root });
                file.set_buffer(db).to(Some(Buffer { source, tree }));
                return edited;
            }
        }
        if let Some(outdated) = self.mirrors.remove(&file) {
            self.items.release(&mut self.db, outdated);
        }
        self.parse_afresh(file, source);
        Edited::Structure
    }

    /// Evicts the texts and trees of all but the last few closed files.
    pub fn trim(&mut self) {
        self.db.trigger_lru_eviction();
    }

    /// For each query and kind of struct: its name, its entries and their bytes.
    pub fn memory_usage(&mut self) -> Vec<(&'static str, usize, usize)> {
        let usage = (&mut self.db as &mut dyn salsa::Database).memory_usage();
        let bytes = |info: &salsa::IngredientInfo| {
            info.size_of_fields() + info.size_of_metadata() + info.heap_size_of_fields().unwrap_or(0)
        };
        let queries = usage.queries.iter().map(|(name, info)| (*name, info.count(), bytes(info)));
        let mut all: Vec<_> = queries
            .chain(usage.structs.iter().map(|info| (info.debug_name(), info.count(), bytes(info))))
            .collect();
        all.sort_unstable();
        all
    }
}
