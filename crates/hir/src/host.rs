//! The only writer of the database. It passes each change of a file on to the inputs that depend on it.

use std::path::Path;
use std::sync::Arc;

use base_db::{
    CompiledFile, Database, Db, EditError, Edited, File, FileId, FileKind, FileReader, Files, Origin,
};
use hir_def::OpenTrees;
use layers::Settings;
use syntax::TextEdit;

pub struct Host {
    files: Files,
}

impl Host {
    pub fn new(reader: Option<Arc<dyn FileReader>>) -> Host {
        let files = Files::new(reader);
        OpenTrees::create(files.db());
        Settings::create(files.db());
        Host { files }
    }

    pub fn db(&self) -> &Database {
        self.files.db()
    }

    /// For the settings. Files are changed through the other methods alone.
    pub fn db_mut(&mut self) -> &mut Database {
        self.files.db_mut()
    }

    pub fn file_id(&self, path: &Path) -> Option<FileId> {
        self.files.file_id(path)
    }

    pub fn track(&mut self, path: &Path, kind: FileKind, origin: Origin) -> FileId {
        let id = self.files.track(path, kind, origin);
        self.tidy_up();
        id
    }

    pub fn untrack(&mut self, id: FileId) {
        self.files.untrack(id);
        self.tidy_up();
    }

    pub fn set_compiled(&mut self, files: Vec<CompiledFile>) {
        self.files.set_compiled(files);
    }

    pub fn open(&mut self, path: &Path, kind: FileKind, text: String) -> FileId {
        let (file, edited) = self.files.open(path, kind, text);
        self.after_edit(file, &edited);
        file.id(self.db())
    }

    pub fn open_apart(&mut self, path: &Path, kind: FileKind, text: String) -> FileId {
        self.files.add_apart(path, kind);
        self.open(path, kind, text)
    }

    pub fn start_indexing(&mut self) {
        self.files.start_indexing();
    }

    pub fn finish_indexing(&mut self) {
        self.files.finish_indexing();
    }

    pub fn edit(&mut self, id: FileId, edit: &TextEdit) -> Result<(), EditError> {
        let (file, edited) = self.files.edit(id, edit)?;
        self.after_edit(file, &edited);
        Ok(())
    }

    pub fn close(&mut self, id: FileId) {
        if let Some(file) = self.db().file(id) {
            self.files.close(id);
            OpenTrees::close(self.files.db_mut(), file);
            self.tidy_up();
        }
    }

    /// Evicts the texts and trees of all but the last few closed files.
    pub fn trim(&mut self) {
        self.files.catch_up_with_disk();
        self.files.trim();
    }

    /// For each query and kind of struct: its name, its entries and their bytes.
    pub fn memory_usage(&mut self) -> Vec<(&'static str, usize, usize)> {
        self.files.memory_usage()
    }

    fn after_edit(&mut self, file: File, edited: &Edited) {
        OpenTrees::update(&mut self.files, file, edited);
        self.tidy_up();
    }

    /// Does what must wait for a moment at which no snapshot is in use.
    fn tidy_up(&mut self) {
        for item in self.files.take_released_items() {
            layers::item_layer(self.db(), item);
        }
        self.files.catch_up_with_disk();
        layers::release_closed_files(self.files.db_mut());
    }
}

/// Runs the queries that the index needs of one file on disk.
pub fn index_file(db: &dyn Db, file: File) {
    // Holding the text lets both queries share one read. Where all is indexed, the second needs no text.
    let both_need_text = file.kind(db) == FileKind::Elixir && !base_db::Workspace::get(db).indexes_all(db);
    let _text = both_need_text.then(|| base_db::read_disk(db, file));
    hir_def::disk_tree(db, file);
    layers::scan_for_annotations(db, file);
}

/// Joins what the files define.
pub fn build_index(db: &dyn Db) {
    layers::collect_annotations(db);
    hir_def::build_index(db);
}
