//! The writing half of the facade.

use std::path::Path;
use std::sync::Arc;

use hir::Host;
use layers::Spelling;

use crate::{Analysis, Assist, EditError, FileId, FileKind, FileReader, Origin, Settings, Source, TextEdit};

/// Owns the files. Every change cancels the snapshots, and waits until they are dropped.
pub struct AnalysisHost {
    pub(crate) host: Host,
    disabled_assists: Arc<[Assist]>,
    semantic: bool,
}

/// What one query or kind of entry holds in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueryMemory {
    /// For people to read: the names may change in any release.
    pub query: String,
    /// How many values there are.
    pub entries: usize,
    /// An estimate.
    pub bytes: usize,
}

impl Default for AnalysisHost {
    fn default() -> AnalysisHost {
        AnalysisHost::new()
    }
}

impl AnalysisHost {
    /// A host of open files only.
    pub fn new() -> AnalysisHost {
        AnalysisHost { host: Host::new(None), disabled_assists: Arc::default(), semantic: false }
    }

    /// A host that can also track closed files, which it reads only when a request needs them.
    pub fn with_reader(reader: Arc<dyn FileReader>) -> AnalysisHost {
        AnalysisHost { host: Host::new(Some(reader)), disabled_assists: Arc::default(), semantic: false }
    }

    /// Opens a buffer, or replaces its text. It wins over what the reader has.
    pub fn open_file(&mut self, path: impl AsRef<Path>, kind: FileKind, text: impl Into<String>) -> FileId {
        self.host.open(path.as_ref(), kind, text.into())
    }

    /// Opens another version of a file, such as one side of a diff, under a `path` that no other file has.
    /// It is served like any buffer, but no other file and no search sees what it defines.
    pub fn open_file_apart(
        &mut self,
        path: impl AsRef<Path>,
        kind: FileKind,
        text: impl Into<String>,
    ) -> FileId {
        self.host.open_apart(path.as_ref(), kind, text.into())
    }

    /// Edits an open file. On an error, nothing changes.
    pub fn edit_file(&mut self, file: FileId, edit: &TextEdit) -> Result<(), EditError> {
        self.host.edit(file, edit)
    }

    /// Drops the buffer. A tracked file is read from the reader again; any other is removed.
    pub fn close_file(&mut self, file: FileId) {
        self.host.close(file);
    }

    /// Adds a file that the reader can read, or says that it changed there. Nothing is read yet.
    pub fn track_file(&mut self, path: impl AsRef<Path>, kind: FileKind, origin: Origin) -> FileId {
        self.host.track(path.as_ref(), kind, origin)
    }

    /// Says that the reader no longer has the file. It is removed, unless it is open.
    pub fn untrack_file(&mut self, file: FileId) {
        self.host.untrack(file);
    }

    /// The file that is open or tracked under `path`. Paths are compared as they are, without asking a disk.
    pub fn file_id(&self, path: impl AsRef<Path>) -> Option<FileId> {
        self.host.file_id(path.as_ref())
    }

    /// The current text, without taking a snapshot. Drop it before the next edit, which otherwise copies it.
    pub fn source(&self, file: FileId) -> Arc<Source> {
        let db = self.host.db();
        db.file(file).map_or_else(Arc::default, |file| Arc::clone(base_db::source(db, file)))
    }

    /// Replaces all settings.
    pub fn set_settings(&mut self, settings: Settings) {
        let spelling = settings.spelling.then_some(Spelling { accepted_words: settings.accepted_words });
        layers::Settings::use_spelling(self.host.db_mut(), spelling);
        self.disabled_assists = settings.disabled_assists.into();
        self.semantic = settings.semantic;
    }

    /// Says that you are about to call [`Analysis::index_file`] for every file, and want answers meanwhile.
    ///
    /// Until [`AnalysisHost::finish_indexing`], names are not checked, and the language marks in closed files do not
    /// count. [`Analysis::definition`] reads only the files that are likely to hold the answer, so if it finds
    /// nothing, ask again afterwards. Searches, renames, hover and completion should wait until then.
    pub fn start_indexing(&mut self) {
        self.host.start_indexing();
    }

    /// From now on, every answer takes all files into account again.
    pub fn finish_indexing(&mut self) {
        self.host.finish_indexing();
    }

    /// Whether [`AnalysisHost::start_indexing`] is in force.
    pub fn is_indexing(&self) -> bool {
        base_db::Workspace::get(self.host.db()).is_indexing(self.host.db())
    }

    /// Lets go of the texts and trees of closed files, as every change does. A batch run calls it between chunks.
    pub fn trim(&mut self) {
        self.host.trim();
    }

    /// Runs `work`, and lists the queries that it executed, once per execution.
    ///
    /// The names are for people to read, and may change in any release.
    pub fn record_queries<T>(&mut self, work: impl FnOnce(&mut AnalysisHost) -> T) -> (T, Vec<String>) {
        self.host.db().start_recording();
        let result = work(self);
        (result, self.host.db().finish_recording())
    }

    /// How many bytes the parsers have read for open files so far.
    pub fn bytes_reparsed(&self) -> u64 {
        self.host.db().bytes_reparsed()
    }

    /// What the database holds, by query. Like a change, it waits for the snapshots.
    pub fn memory_usage(&mut self) -> Vec<QueryMemory> {
        self.host
            .memory_usage()
            .into_iter()
            .map(|(query, entries, bytes)| QueryMemory { query: query.to_owned(), entries, bytes })
            .collect()
    }

    /// A snapshot of the files as they are now.
    pub fn analysis(&self) -> Analysis {
        // A module in a file that is yet to be read would look as if it were missing.
        let semantic = self.semantic && !self.is_indexing();
        Analysis::new(self.host.db().clone(), Arc::clone(&self.disabled_assists), semantic)
    }
}
