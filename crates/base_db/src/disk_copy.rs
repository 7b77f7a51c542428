//! One version of a file on disk, which is read when it is needed and not kept.
//!
//! The memos of a closed file are evicted one by one, so the file may be read many times, and may change
//! in between without our being told. Every memo that holds offsets therefore holds the [`Source`] too,
//! and as long as any does, all others are given that same text.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use syntax::Parse;

use crate::source::Source;

#[derive(Debug, Default)]
pub struct DiskCopy(Mutex<State>);

#[derive(Debug, Default)]
struct State {
    in_use: Weak<Source>,
    held_tree: Weak<HeldTree>,
    /// The content hash at the last read.
    hash: Option<u64>,
}

/// A tree that somebody holds, with the text that it was made of.
#[derive(Debug)]
pub(crate) struct HeldTree {
    pub(crate) parse: Parse,
    pub(crate) text: Arc<Source>,
}

/// Whether a read found the bytes that the read before it found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Same,
    Changed,
}

impl DiskCopy {
    /// The text that is in use, or else what `read` gives.
    pub(crate) fn load(&self, read: impl FnOnce() -> Source) -> (Arc<Source>, Content) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(source) = state.in_use.upgrade() {
            return (source, Content::Same);
        }
        let source = Arc::new(read());
        state.in_use = Arc::downgrade(&source);
        let earlier = state.hash.replace(source.content_hash());
        let has_changed = earlier.is_some_and(|earlier| earlier != source.content_hash());
        (source, if has_changed { Content::Changed } else { Content::Same })
    }

    /// Offers the tree of the text in use to all who need one, for as long as the result is held.
    pub(crate) fn hold_tree(&self, text: Arc<Source>, parse: Parse) -> Arc<HeldTree> {
        let tree = Arc::new(HeldTree { parse, text });
        self.0.lock().unwrap_or_else(PoisonError::into_inner).held_tree = Arc::downgrade(&tree);
        tree
    }

    pub(crate) fn held_tree(&self) -> Option<Arc<HeldTree>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).held_tree.upgrade()
    }
}
