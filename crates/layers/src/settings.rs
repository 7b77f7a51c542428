//! The one input of this crate: what the host can switch, and what it must keep track of for the memos.

use std::sync::{Arc, Mutex, PoisonError};

use base_db::{Database, File};
use embedded::{EmbeddedLanguage, LanguageError, Languages};
use salsa::{Durability, Setter};

use crate::spelling::Spelling;

/// How many closed files may have memos of their literals at one time. A run over more files than this is a batch
/// run, which would drop the memos before it could use them.
const MAX_CLOSED_FILES_WITH_MEMOS: usize = 32;

#[salsa::input(singleton)]
pub struct Settings {
    #[returns(ref)]
    pub(crate) spelling: Option<Spelling>,
    #[returns(ref)]
    pub(crate) languages: Languages,
    #[returns(ref)]
    pub(crate) closed_files_with_memos: Arc<MemoSlots>,
    /// Set for a moment, while the host runs the queries of those files on nothing to free their memos.
    #[returns(copy)]
    pub(crate) is_releasing: bool,
}

impl Settings {
    /// Call it once, before any query.
    pub fn create(db: &Database) {
        let builder =
            Settings::builder(None, Languages::default(), Arc::default(), false).durability(Durability::HIGH);
        _ = builder.is_releasing_durability(Durability::LOW).new(db);
    }

    /// On an error, nothing changes.
    pub fn register_language(
        db: &mut Database,
        language: Arc<dyn EmbeddedLanguage>,
    ) -> Result<(), LanguageError> {
        let settings = Settings::get(db);
        let mut languages = settings.languages(db).clone();
        languages.register(language)?;
        settings.set_languages(db).to(languages);
        Ok(())
    }

    /// With none, spelling is not checked.
    pub fn use_spelling(db: &mut Database, spelling: Option<Spelling>) {
        let settings = Settings::get(db);
        if *settings.spelling(db) != spelling {
            settings.set_spelling(db).to(spelling);
        }
    }
}

/// The closed files that have memos of their literals.
///
/// salsa evicts the values of queries, but never the structs that a query has made. So the host frees those itself,
/// and needs to know where they are. Whether a file has a slot changes no result.
#[derive(Default)]
pub struct MemoSlots(Mutex<Vec<File>>);

impl MemoSlots {
    /// Says whether the file has a slot now.
    pub(crate) fn claim(&self, file: File) -> bool {
        let mut files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !files.contains(&file) && files.len() < MAX_CLOSED_FILES_WITH_MEMOS {
            files.push(file);
        }
        files.contains(&file)
    }

    /// The files that have had a slot for longest, if no slot is free. They keep it until [`MemoSlots::free`].
    pub(crate) fn oldest_if_full(&self) -> Vec<File> {
        let files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Freeing the older half leaves room for several more files before the next time.
        if files.len() < MAX_CLOSED_FILES_WITH_MEMOS { Vec::new() } else { files[..files.len() / 2].to_vec() }
    }

    pub(crate) fn free(&self, released: &[File]) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|file| !released.contains(file));
    }
}
