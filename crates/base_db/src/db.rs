//! The database itself, and the state that its snapshots share beside salsa's.

use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use salsa::{Database as _, DatabaseKeyIndex, EventKind};

use crate::inputs::{File, FileId, Workspace};
use crate::library_sources::LibrarySources;
use crate::recent::RecentTexts;
use crate::untracked::Untracked;

/// Reads closed files, lazily and from any thread.
///
/// The database decodes the bytes, and reports a failed read or a bad encoding as a diagnostic.
pub trait FileReader: Send + Sync {
    /// The bytes of the file that was tracked under `path`.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The bytes of a compiled file, or of its docs or its source. Those are only looked for, and often do not exist.
    fn read_library_file(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.read(path)
    }

    /// Hears that a compiled file is of no use, and why, for a line in a log.
    fn passed_over(&self, path: &Path, cause: &str) {
        let _ = (path, cause);
    }
}

/// What queries may use that salsa does not track.
pub struct Shared {
    pub(crate) reader: Option<Arc<dyn FileReader>>,
    pub(crate) recent_templates: RecentTexts<heex::Template>,
    pub(crate) library_sources: LibrarySources,
    /// The files that a read found changed, although the host was not told so.
    changed_on_disk: Mutex<Vec<File>>,
    bytes_reparsed: AtomicU64,
    recording: AtomicBool,
    executed: Mutex<Vec<DatabaseKeyIndex>>,
}

impl Shared {
    pub fn count_reparsed(&self, bytes: usize) {
        self.bytes_reparsed.fetch_add(bytes as u64, Ordering::Relaxed);
    }

    pub(crate) fn note_change_on_disk(&self, file: File) {
        self.changed_on_disk.lock().unwrap_or_else(PoisonError::into_inner).push(file);
    }

    pub(crate) fn take_changes_on_disk(&self) -> Vec<File> {
        std::mem::take(&mut *self.changed_on_disk.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

#[salsa::db]
pub trait Db: salsa::Database {
    fn shared(&self) -> &Shared;

    fn untracked(&self) -> &Untracked;
}

#[salsa::db]
#[derive(Clone)]
pub struct Database {
    /// It is dropped before the storage, which a change waits for. So the host then has it to itself.
    untracked: Untracked,
    storage: salsa::Storage<Database>,
    shared: Arc<Shared>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn shared(&self) -> &Shared {
        &self.shared
    }

    fn untracked(&self) -> &Untracked {
        &self.untracked
    }
}

impl Database {
    pub(crate) fn new(reader: Option<Arc<dyn FileReader>>) -> Database {
        let shared = Arc::new(Shared {
            reader,
            recent_templates: RecentTexts::default(),
            library_sources: LibrarySources::default(),
            changed_on_disk: Mutex::default(),
            bytes_reparsed: AtomicU64::new(0),
            recording: AtomicBool::new(false),
            executed: Mutex::default(),
        });
        let log = Arc::clone(&shared);
        let on_event = move |event: salsa::Event| {
            if let EventKind::WillExecute { database_key } = event.kind
                && log.recording.load(Ordering::Relaxed)
            {
                log.executed.lock().unwrap_or_else(PoisonError::into_inner).push(database_key);
            }
        };
        Database {
            untracked: Untracked::default(),
            storage: salsa::Storage::new(Some(Box::new(on_event))),
            shared,
        }
    }

    pub fn untracked_mut(&mut self) -> &mut Untracked {
        &mut self.untracked
    }

    /// None for an id that this database never gave out.
    pub fn file(&self, id: FileId) -> Option<File> {
        let in_workspace = Workspace::get(self).files(self).get(id.index()).copied();
        in_workspace.or_else(|| self.shared.library_sources.get(id))
    }

    /// How many bytes the parsers have read for open files, and for the templates and long texts that have memos.
    pub fn bytes_reparsed(&self) -> u64 {
        self.shared.bytes_reparsed.load(Ordering::Relaxed)
    }

    pub fn start_recording(&self) {
        self.shared.recording.store(true, Ordering::Relaxed);
    }

    /// The names of the queries that have executed since [`Database::start_recording`].
    pub fn finish_recording(&self) -> Vec<String> {
        self.shared.recording.store(false, Ordering::Relaxed);
        let executed =
            std::mem::take(&mut *self.shared.executed.lock().unwrap_or_else(PoisonError::into_inner));
        executed
            .into_iter()
            .map(|key| self.ingredient_debug_name(key.ingredient_index()).into_owned())
            .collect()
    }
}

/// Unwinds with [`salsa::Cancelled`] if a change is waiting.
pub fn check_cancelled(db: &dyn Db) {
    db.unwind_if_revision_cancelled();
}
