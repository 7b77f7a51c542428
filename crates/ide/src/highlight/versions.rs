//! Tells where a file's colours may have changed since they were last painted.

use std::sync::Arc;

use layers::{Layer, SharedEnds};

use crate::{Analysis, Cancellable, FileId, TextRange};

/// Stands for the colours that a file had at one time. It shares the file's analysis, and holds up no change.
#[derive(Clone, Default)]
pub struct HighlightVersion(Option<Arc<Layer>>);

impl HighlightVersion {
    /// The range of the text that differs from `earlier`, in its characters or in their colours. It may be wider.
    ///
    /// The lines that it does not touch are those at the start and at the end of the earlier text, in the same colours.
    pub fn changed_since(&self, earlier: &HighlightVersion) -> TextRange {
        match (&earlier.0, &self.0) {
            (Some(old), Some(new)) => {
                let shared = SharedEnds::of(old, new);
                TextRange::new(shared.start, new.range().end() - shared.end)
            }
            (_, new) => new.as_ref().map(|new| new.range()).unwrap_or_default(),
        }
    }
}

impl Analysis {
    /// The present version of the file's colours. Keep it, to repaint only what has changed at the next request.
    pub fn highlight_version(&self, file: FileId) -> Cancellable<HighlightVersion> {
        self.with_file(file, |db, file| HighlightVersion(Some(Arc::clone(layers::layer(db, file)))))
    }
}
