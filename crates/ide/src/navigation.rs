//! Go to definition, the uses of a name, and the search for symbols.

use base_db::{Database, DefinitionKind, File, ReferenceKind};

use crate::analysis::Document;
use crate::{FileId, Symbol, SymbolKind, TextRange, TextSize};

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
    /// The definition, without its children. A module has its full name, and no container.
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
pub(crate) fn uses(document: Document<'_>, offset: TextSize) -> Vec<TextRange> {
    base_db::uses(document.db, document.file, offset)
}

pub(crate) fn definition(document: Document<'_>, caret: TextSize) -> Vec<Location> {
    let Document { db, file, .. } = document;
    let targets = document.touching(caret).find_map(|offset| base_db::definitions(db, file, offset));
    targets.into_iter().flatten().map(|(file, range)| Location { file: file.id(db), range }).collect()
}

pub(crate) fn search(db: &Database, query: &str, limit: usize) -> Vec<SymbolMatch> {
    let described = |found: base_db::Match| {
        let kind = match found.kind {
            DefinitionKind::Module => SymbolKind::Module,
            DefinitionKind::Protocol => SymbolKind::Protocol,
            DefinitionKind::Implementation => SymbolKind::Implementation,
            DefinitionKind::Function => SymbolKind::Function,
            DefinitionKind::Macro => SymbolKind::Macro,
            DefinitionKind::Guard => SymbolKind::Guard,
            DefinitionKind::Delegate => SymbolKind::Delegate,
            DefinitionKind::Type => SymbolKind::Type,
            DefinitionKind::Callback => SymbolKind::Callback,
        };
        let base_db::Match { file, name, arity, container, extent, .. } = found;
        let (range, name_range) = (extent.whole, extent.name);
        let symbol = Symbol { name, arity, kind, container, range, name_range, children: Vec::new() };
        SymbolMatch { file: file.id(db), symbol }
    };
    base_db::search(db, query, limit).into_iter().map(described).collect()
}

pub(crate) fn index_file(db: &Database, file: File) {
    base_db::index_file(db, file);
}

pub(crate) fn build_index(db: &Database) {
    base_db::build_index(db);
}

pub(crate) fn stats(document: Document<'_>) -> ResolutionStats {
    let mut stats = ResolutionStats::default();
    for (kind, _, is_resolved) in base_db::references(document.db, document.file) {
        let share = match kind {
            ReferenceKind::Module => &mut stats.modules,
            ReferenceKind::Remote => &mut stats.remote_calls,
            ReferenceKind::Component => &mut stats.components,
            _ => continue,
        };
        share.total += 1;
        share.resolved += usize::from(is_resolved);
    }
    stats
}
