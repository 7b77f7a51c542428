//! The position-free shape of a file.

use syntax::{Item, TextSize};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct ItemTree {}

/// Names what is in scope at the start of an item. It indexes the file's contexts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ScopeId(pub(crate) u32);

/// Where the parts of an item tree stand.
pub(crate) struct SourceMap {}

impl SourceMap {
    pub(crate) fn scope_at(&self, _offset: TextSize) -> ScopeId {
        ScopeId(0)
    }
}

pub(crate) fn lower(_file: &Item) -> (ItemTree, SourceMap) {
    (ItemTree {}, SourceMap {})
}

/// Whether a file's item tree stays equal when the statement `old` becomes `new`.
pub(crate) fn same_shape(_old: &Item, _new: &Item) -> bool {
    true
}
