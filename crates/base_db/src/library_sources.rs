//! The source files of libraries that go to definition has led to. They are made on demand, from any thread.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use salsa::Durability;

use crate::inputs::{File, FileId, FileKind, Origin};

/// Their ids start here, far from those of the workspace's files.
const FIRST_ID: usize = 1 << 31;

#[derive(Default)]
pub(crate) struct LibrarySources(Mutex<Vec<File>>);

impl LibrarySources {
    pub(crate) fn file(&self, db: &dyn salsa::Database, path: &Path, kind: FileKind) -> File {
        let mut files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = files.iter().find(|file| file.path(db) == path) {
            return *known;
        }
        let (id, on_disk) = (FileId::new(FIRST_ID + files.len()), Some(Box::default()));
        let file = File::builder(id, path.to_owned(), kind, Origin::Dependency, on_disk, None);
        let file = file.durability(Durability::HIGH).new(db);
        files.push(file);
        file
    }

    pub(crate) fn get(&self, id: FileId) -> Option<File> {
        let index = id.index().checked_sub(FIRST_ID)?;
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(index).copied()
    }
}
