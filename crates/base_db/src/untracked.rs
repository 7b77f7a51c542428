//! One value per file that the host can change without starting a revision for those who have read it.
//!
//! Whoever keeps a value here must pair it with an input, and set that for every change that a query could notice.

use std::any::Any;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::inputs::File;

/// A snapshot shares the values with its host.
#[derive(Clone, Default)]
pub struct Untracked(Arc<FxHashMap<File, Arc<dyn Any + Send + Sync>>>);

impl Untracked {
    pub fn get<T: Any>(&self, file: File) -> Option<&T> {
        self.0.get(&file)?.downcast_ref()
    }

    /// None while a snapshot has the value too.
    pub fn get_mut<T: Any>(&mut self, file: File) -> Option<&mut T> {
        Arc::get_mut(Arc::get_mut(&mut self.0)?.get_mut(&file)?)?.downcast_mut()
    }

    pub fn set<T: Any + Send + Sync>(&mut self, file: File, value: Option<T>) {
        let values = Arc::make_mut(&mut self.0);
        match value {
            Some(value) => values.insert(file, Arc::new(value)),
            None => values.remove(&file),
        };
    }
}
