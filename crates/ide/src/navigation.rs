//! Go to definition, the uses of a name, and the search for symbols.

use base_db::{Database, File};

use crate::analysis::Document;
use crate::{FileId, Symbol, TextRange, TextSize};

/// A place in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file.
    pub file: FileId,
    /// The name that is defined there.
    pub range: TextRange,
}

/// A definition that a search found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SymbolMatch {
    /// The file that holds it.
    pub file: FileId,
    /// The definition, without its children.
    pub symbol: Symbol,
}

/// How many references of one kind resolve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// Those that have a definition to go to.
    pub resolved: usize,
    /// All of them.
    pub total: usize,
}

/// Among the references whose target module is in the workspace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResolutionStats {
    /// Names of modules.
    pub modules: Share,
    /// Calls and captures with a module before the dot.
    pub remote_calls: Share,
    /// Tags of local and remote components.
    pub components: Share,
}

/// The uses of the name that covers the byte at `offset`.
pub(crate) fn uses(_document: Document<'_>, _offset: TextSize) -> Vec<TextRange> {
    Vec::new()
}

pub(crate) fn definition(_document: Document<'_>, _caret: TextSize) -> Vec<Location> {
    Vec::new()
}

pub(crate) fn search(_db: &Database, _query: &str, _limit: usize) -> Vec<SymbolMatch> {
    Vec::new()
}

pub(crate) fn index_file(_db: &Database, _file: File) {}

pub(crate) fn build_index(_db: &Database) {}

pub(crate) fn stats(_document: Document<'_>) -> ResolutionStats {
    ResolutionStats::default()
}
