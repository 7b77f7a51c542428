//! Keeps files in memory between the pass that indexes them and the pass that answers about them, up to a limit.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use ide::{Analysis, Cancellable, FileId, HeldFile, Hold};

/// The source whose trees are held, which then take about 200 MB. Later files are parsed twice.
const MAX_BYTES_WITH_TREES: usize = 32 << 20;
/// The source that is held at all: several times that of a large application. Later files are read twice, as a run over
/// any number of files must fit in a few hundred megabytes.
const MAX_BYTES: usize = 64 << 20;

#[derive(Default)]
pub(super) struct Holding {
    files: Mutex<Vec<HeldFile>>,
    bytes: AtomicUsize,
}

impl Holding {
    /// Holds as much of the file as is `wanted`, if there is still room for that.
    pub(super) fn hold(&self, analysis: &Analysis, file: FileId, wanted: Hold) -> Cancellable<()> {
        if let Some(hold) = affordable(wanted, self.bytes.load(Relaxed)) {
            let held = analysis.hold_file(file, hold)?;
            self.bytes.fetch_add(held.text_len(), Relaxed);
            self.files.lock().unwrap_or_else(PoisonError::into_inner).push(held);
        }
        Ok(())
    }
}

fn affordable(wanted: Hold, bytes_held: usize) -> Option<Hold> {
    match bytes_held {
        ..MAX_BYTES_WITH_TREES => Some(wanted),
        MAX_BYTES_WITH_TREES..MAX_BYTES => Some(Hold::Text),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trees_are_given_up_before_texts() {
        let with = |bytes_held| affordable(Hold::TextAndTree, bytes_held);
        assert_eq!(with(MAX_BYTES_WITH_TREES - 1), Some(Hold::TextAndTree));
        assert_eq!(with(MAX_BYTES_WITH_TREES), Some(Hold::Text));
        assert_eq!(with(MAX_BYTES - 1), Some(Hold::Text));
        assert_eq!(with(MAX_BYTES), None);
        assert_eq!(affordable(Hold::Text, 0), Some(Hold::Text));
    }
}
