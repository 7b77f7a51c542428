//! Lets a run over many closed files trade memory for time: what it holds is not read or parsed again.

use std::sync::Arc;

use crate::db::Db;
use crate::disk_copy::HeldTree;
use crate::inputs::{File, FileKind};
use crate::source::Source;
use crate::text::read_disk;

/// How much of a closed file to keep in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hold {
    /// Its text, so that it is not read again.
    Text,
    /// Also the tree of an Elixir file, which takes about six times as much memory as the text.
    TextAndTree,
}

/// Keeps the reader's copy of a file in memory until it is dropped. It changes no answer, and blocks no change.
#[derive(Debug, Default)]
pub struct HeldFile {
    text: Arc<Source>,
    _tree: Option<Arc<HeldTree>>,
}

impl HeldFile {
    /// The length of the text, in bytes.
    pub fn text_len(&self) -> usize {
        self.text.text().len()
    }
}

pub fn hold(db: &dyn Db, file: File, hold: Hold) -> HeldFile {
    let text = read_disk(db, file);
    let wants_tree = hold == Hold::TextAndTree && file.kind(db) == FileKind::Elixir;
    let copy = file.disk_copy(db).as_ref().filter(|_| wants_tree);
    let tree = copy.map(|copy| copy.hold_tree(Arc::clone(&text), syntax::parse(text.analysed_text())));
    HeldFile { text, _tree: tree }
}
