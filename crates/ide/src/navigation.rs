//! Go to definition, the uses of a name, and the search for symbols.

use base_db::{Database, File};
use hir::{Definition, Occurrence, Place, Receiver, ReferenceKind, Semantics};
use hir_def::walk::Role;
use hir_def::{Match, MatchKind, Reach};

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

/// The uses in its file of the variable, attribute, function or type that covers the byte at `offset`.
///
/// It needs no index, so it knows only the functions and types that the file defines.
pub(crate) fn uses(document: Document<'_>, offset: TextSize) -> Vec<TextRange> {
    let semantics = Semantics::new(document.db, document.file, Reach::File);
    let Some(name) = semantics.name_at(offset) else { return Vec::new() };
    let definition = name.definitions().iter().find(|it| !matches!(it, Definition::Module(_)));
    let occurrences = definition.map(|definition| semantics.occurrences_of(definition)).unwrap_or_default();
    let mut ranges: Vec<_> = occurrences.iter().map(Occurrence::range).collect();
    ranges.dedup();
    ranges
}

pub(crate) fn definition(document: Document<'_>, caret: TextSize) -> Vec<Location> {
    let semantics = Semantics::new(document.db, document.file, Reach::Workspace);
    let Some(name) = document.touching(caret).find_map(|offset| semantics.name_at(offset)) else {
        return Vec::new();
    };
    // From a delegate's own head, the way leads on to the function that it stands for.
    let delegated = (name.role() == Some(Role::Head)).then(|| semantics.delegated_to(&name)).flatten();
    let places = delegated.map(|it| targets(document, &it)).filter(|places| !places.is_empty());
    let places = places.unwrap_or_else(|| targets(document, &name));
    places
        .into_iter()
        .map(|place| Location { file: place.file.id(document.db), range: place.range })
        .collect()
}

/// What is compiled has a place only if its source can be found.
fn targets(document: Document<'_>, name: &Occurrence) -> Vec<Place> {
    let mut places = name.targets();
    for definition in name.definitions() {
        if let Definition::Compiled(compiled) = definition {
            let written = compiled.id.written_at(document.db, document.file);
            places.extend(written.map(|(file, range)| Place { file, range }));
        }
    }
    places
}

pub(crate) fn search(db: &Database, query: &str, limit: usize) -> Vec<SymbolMatch> {
    let describe = |Match { file, name, kind, container, extent }| {
        let (kind, arity) = match kind {
            MatchKind::Module(kind) => (SymbolKind::of_module(kind), None),
            MatchKind::Member { kind, arity } => (SymbolKind::of_member(kind), Some(arity)),
        };
        let (range, name_range) = (extent.whole, extent.name);
        let symbol = Symbol { name, arity, kind, container, range, name_range, children: Vec::new() };
        SymbolMatch { file: file.id(db), symbol }
    };
    hir_def::search(db, query, limit).into_iter().map(describe).collect()
}

pub(crate) fn index_file(db: &Database, file: File) {
    hir::index_file(db, file);
}

pub(crate) fn build_index(db: &Database) {
    hir::build_index(db);
}

pub(crate) fn stats(document: Document<'_>) -> ResolutionStats {
    let semantics = Semantics::new(document.db, document.file, Reach::Workspace);
    let mut stats = ResolutionStats::default();
    for occurrence in semantics.all(|_| true) {
        let is_resolved = occurrence.definitions().iter().any(|it| it.file().is_some());
        if !is_resolved && !occurrence.definitions().is_empty() {
            continue;
        }
        let (share, is_in_workspace) = match &occurrence.reference.kind {
            // A name that fails only for want of an alias cannot be told from one outside the workspace.
            ReferenceKind::Module(_) => (&mut stats.modules, is_resolved),
            ReferenceKind::Member { role: Role::StartTag, receiver: Receiver::None, .. } => (
                &mut stats.components,
                is_resolved || !hir_def::is_live_view_component(&occurrence.reference.name),
            ),
            ReferenceKind::Member { role: Role::StartTag, receiver: Receiver::Module(module), .. } => {
                (&mut stats.components, is_resolved || semantics.has_module(module))
            }
            ReferenceKind::Member {
                role: Role::Call | Role::Capture,
                receiver: Receiver::Module(module),
                ..
            } => (&mut stats.remote_calls, is_resolved || semantics.has_module(module)),
            _ => continue,
        };
        share.total += usize::from(is_in_workspace);
        share.resolved += usize::from(is_resolved);
    }
    stats
}
