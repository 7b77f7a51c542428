//! The only writer of the database. It reparses before it sets an input, as that needs the old tree.

mod mirror;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use salsa::{Database as _, Durability, Setter};
use syntax::{TextEdit, TextLen, TextRange};

use crate::inputs::{Buffer, Workspace};
use crate::item_tree::{self, ItemTree};
use crate::source::difference;
use crate::{Database, Db, File, FileId, FileKind, FileReader, Origin, Source, Spelling};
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

pub struct Host {
    db: Database,
    workspace: Workspace,
    by_path: FxHashMap<PathBuf, File>,
    /// salsa never frees an input, so those of forgotten files are reused.
    spare_files: Vec<File>,
    mirrors: FxHashMap<File, Mirror>,
    items: ItemInputs,
    disk_revision: u32,
}

impl Host {
    pub fn new(reader: Option<Arc<dyn FileReader>>) -> Host {
        let db = Database::new(reader);
        let workspace = Workspace::builder(Vec::new(), Vec::new(), None)
            .durability(Durability::HIGH)
            .open_files_durability(Durability::MEDIUM)
            .new(&db);
        Host {
            db,
            workspace,
            by_path: FxHashMap::default(),
            spare_files: Vec::new(),
            mirrors: FxHashMap::default(),
            items: ItemInputs::default(),
            disk_revision: 0,
        }
    }

    pub fn db(&self) -> &Database {
        &self.db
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
            let builder =
                File::builder(FileId::new(files.len()), path.to_owned(), kind, origin, None, None, None)
                    .durability(Durability::HIGH);
            let file = builder
                .buffer_durability(Durability::MEDIUM)
                .open_tree_durability(Durability::MEDIUM)
                .new(db);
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
            && file.disk_revision(db).is_none()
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
        self.disk_revision = self.disk_revision.wrapping_add(1);
        file.set_disk_revision(&mut self.db).to(Some(self.disk_revision));
        file.id(&self.db)
    }

    pub fn untrack(&mut self, id: FileId) {
        if let Some(file) = self.db.file(id).filter(|file| file.disk_revision(&self.db).is_some()) {
            file.set_disk_revision(&mut self.db).to(None);
            self.forget_if_gone(file);
        }
    }

    pub fn open(&mut self, path: &Path, kind: FileKind, text: String) -> FileId {
        let file = self.file(path, kind, Origin::Project);
        let id = file.id(&self.db);
        if let Some(buffer) = file.buffer(&self.db).as_ref().filter(|_| file.kind(&self.db) == kind) {
            let (deleted, inserted) = difference(buffer.source.text(), &text);
            self.replace(file, deleted, &text[TextRange::at(deleted.start(), inserted)]);
            return id;
        }
        self.drop_buffer(file);
        let db = &mut self.db;
        if file.kind(db) != kind {
            file.set_kind(db).to(kind);
        }
        let source = Arc::new(Source::new(text));
        let mut tree = ItemTree::default();
        let elixir = (kind == FileKind::Elixir).then(|| {
            let parse = syntax::parse(source.analysed_text());
            db.shared().count_reparsed(source.analysed_text().len());
            let positions;
            (tree, positions) = item_tree::lower(parse.root());
            let mirror = self.items.create(db, file, parse.root(), &positions);
            let root = mirror.input();
            self.mirrors.insert(file, mirror);
            (parse, root)
        });
        file.set_open_tree(db).to(Some(Arc::new(tree)));
        file.set_buffer(db).with_durability(Durability::LOW).to(Some(Buffer { source, elixir }));
        let open_files = [self.workspace.open_files(db), &[file]].concat();
        self.workspace.set_open_files(db).to(open_files);
        id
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
        file.set_open_tree(db).to(None);
        let others = self.workspace.open_files(db).iter().copied().filter(|open| *open != file).collect();
        self.workspace.set_open_files(db).to(others);
        if let Some(mirror) = self.mirrors.remove(&file) {
            self.items.release(db, mirror);
        }
    }

    pub fn edit(&mut self, id: FileId, edit: &TextEdit) -> Result<(), EditError> {
        let file = self.db.file(id).ok_or(EditError::NotOpen)?;
        let text = file.buffer(&self.db).as_ref().ok_or(EditError::NotOpen)?.source.text();
        let old = text.get(std::ops::Range::<usize>::from(edit.range)).ok_or(EditError::BadRange)?;
        u32::try_from(text.len() + edit.text.len()).map_err(|_| EditError::BadRange)?;
        // A client may send a whole line, or the whole file, for one key.
        let (deleted, inserted) = difference(old, &edit.text);
        self.replace(
            file,
            deleted + edit.range.start(),
            &edit.text[TextRange::at(deleted.start(), inserted)],
        );
        Ok(())
    }

    fn replace(&mut self, file: File, deleted: TextRange, new: &str) {
        let db = &mut self.db;
        if deleted.is_empty() && new.is_empty() {
            return;
        }
        // Taking the buffer out leaves it unshared, so that it is patched in place.
        let Some(mut buffer) = file.set_buffer(db).to(None) else { return };
        let was_whole = buffer.source.problem().is_none();
        Arc::make_mut(&mut buffer.source).replace(deleted, new);
        if let Some(((parse, _), mirror)) = buffer.elixir.as_mut().zip(self.mirrors.get_mut(&file)) {
            let text = buffer.source.analysed_text();
            let read;
            (*parse, read) = match was_whole && buffer.source.problem().is_none() {
                true => parse.reparse(text, deleted, new.text_len()),
                false => (syntax::parse(text), text.len()),
            };
            db.shared().count_reparsed(read);
            if let Some(tree) = self.items.update(db, file, mirror, parse.root(), deleted)
                && file.open_tree(db).as_deref() != Some(&tree)
            {
                file.set_open_tree(db).to(Some(Arc::new(tree)));
            }
        }
        file.set_buffer(db).to(Some(buffer));
    }

    pub fn set_spelling(&mut self, spelling: Option<Spelling>) {
        if *self.workspace.spelling(&self.db) != spelling {
            self.workspace.set_spelling(&mut self.db).to(spelling);
        }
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
