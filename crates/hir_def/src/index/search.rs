//! The fuzzy search for definitions.
//!
//! Each distinct name is matched once, however many modules define it, and most are ruled out by the set of their
//! letters. No file is read.

use std::collections::BinaryHeap;

use base_db::{Database, Db, File, FileId, Origin, Workspace};
use la_arena::{ArenaMap, Idx, RawIdx};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::fit::{Candidate, Fit, Word, fold, letters};
use super::{ModuleFinder, Reach, files_on_disk};
use crate::file_items::{indexed_source_map, item_tree};
use crate::forms::{MemberKind, ModuleKind};
use crate::item_tree::{Extent, ItemTree};

/// A definition that a search found.
pub struct Match {
    pub file: File,
    /// Of a module, the full name.
    pub name: String,
    pub kind: MatchKind,
    pub container: Option<String>,
    pub extent: Extent,
}

#[derive(Clone, Copy)]
pub enum MatchKind {
    Module(ModuleKind),
    Member { kind: MemberKind, arity: u32 },
}

#[derive(Default)]
pub(super) struct Symbols {
    files: Vec<File>,
    modules: Names,
    members: Names,
}

#[derive(Default)]
struct Names {
    /// The letters of each name. They are kept apart from the rest, so that a scan stays in the cache.
    letters: Vec<u32>,
    names: Vec<Name>,
}

struct Name {
    text: SmolStr,
    folded: SmolStr,
    entries: Vec<Entry>,
}

impl Name {
    fn candidate(&self) -> Candidate<'_> {
        Candidate { text: &self.text, folded: &self.folded }
    }
}

/// One definition of a name.
#[derive(Clone, Copy)]
struct Entry {
    /// Indexes [`Symbols::files`].
    file: u32,
    /// Of the module or the member, in its item tree.
    id: RawIdx,
    /// Of a member, the place of its module among the names.
    module: Option<u32>,
    arity: u8,
    origin: Origin,
}

/// Lower is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    name_fit: Fit,
    qualifier_fit: Fit,
    origin: Origin,
    name_length: usize,
    qualifier_length: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Found {
    Module(RawIdx),
    Member(RawIdx),
}

impl Names {
    /// Gives the place of the name.
    fn add<'t>(&mut self, known: &mut FxHashMap<&'t str, u32>, text: &'t SmolStr, entry: Entry) -> u32 {
        let place = *known.entry(text).or_insert_with(|| {
            let folded = fold(text);
            self.letters.push(letters(&folded));
            self.names.push(Name { text: text.clone(), folded, entries: Vec::with_capacity(1) });
            self.names.len() as u32 - 1
        });
        self.names[place as usize].entries.push(entry);
        place
    }

    fn with_letters_of(&self, word: &Word<'_>) -> impl Iterator<Item = &Name> {
        let wanted = letters(&word.folded);
        self.letters.iter().zip(&self.names).filter(move |(held, _)| wanted & !**held == 0).map(|(_, it)| it)
    }
}

impl Symbols {
    fn new<'db>(db: &'db dyn Db, files: impl Iterator<Item = (File, &'db ItemTree)>) -> Symbols {
        let mut symbols = Symbols::default();
        let (mut known_modules, mut known_members) = Default::default();
        let (mut module_places, mut seen) = (ArenaMap::new(), FxHashSet::default());
        for (file, tree) in files {
            let (file_place, origin) = (symbols.files.len() as u32, file.origin(db));
            let entry = |id, module, arity| Entry { file: file_place, id, module, arity, origin };
            symbols.files.push(file);
            module_places.clear();
            for (id, module) in tree.modules.iter() {
                if let Some(name) = &module.name {
                    module_places.insert(
                        id,
                        symbols.modules.add(&mut known_modules, name, entry(id.into_raw(), None, 0)),
                    );
                }
            }
            seen.clear();
            for (id, member) in tree.members.iter().filter(|(_, member)| !member.is_quoted) {
                // The clauses of a function may stand apart.
                if seen.insert((&member.name, member.module, member.arity, member.kind)) {
                    let module = member.module.and_then(|module| module_places.get(module).copied());
                    symbols.members.add(
                        &mut known_members,
                        &member.name,
                        entry(id.into_raw(), module, member.arity),
                    );
                }
            }
        }
        symbols
    }
}

#[salsa::tracked(returns(ref), no_eq)]
pub(super) fn disk_symbols(db: &dyn Db) -> Symbols {
    Symbols::new(db, files_on_disk(db))
}

/// Each search reads the symbols of every open file, so the bound on their memory is above the number of files that an
/// editor usually has open.
#[salsa::tracked(returns(ref), no_eq, lru = 256)]
fn open_symbols(db: &dyn Db, file: File) -> Symbols {
    crate::file_items::depend_on_all_names(db);
    Symbols::new(db, [(file, item_tree(db, file))].into_iter())
}

impl<'db> ModuleFinder<'db> {
    /// Gives `each` the full name of every module within reach, once for each file that defines it.
    pub fn each_module(&self, mut each: impl FnMut(&'db SmolStr, File)) {
        let db = self.db;
        let open = match self.reach {
            Reach::File => std::slice::from_ref(&self.file),
            Reach::Workspace => Workspace::get(db).open_files(db),
        };
        for file in open {
            let names = item_tree(db, *file).modules.values().filter_map(|module| module.name.as_ref());
            names.for_each(|name| each(name, *file));
        }
        if self.reach == Reach::Workspace {
            let symbols = disk_symbols(db);
            for name in &symbols.modules.names {
                let files = name.entries.iter().map(|entry| symbols.files[entry.file as usize]);
                files.filter(|file| !open.contains(file)).for_each(|file| each(&name.text, file));
            }
        }
    }
}

struct Query<'q> {
    whole: Word<'q>,
    /// What stands before the last dot. It may be empty.
    qualifier: Word<'q>,
    name: Word<'q>,
    arity: Option<u8>,
}

impl Query<'_> {
    /// The fit of the module's last segment, and of those before it.
    fn fit_module(&self, module: Candidate<'_>) -> Option<(Fit, Fit)> {
        let (outer, last) = module.split_last();
        let by_last =
            self.name.fit(last).and_then(|fit| Some((fit, self.qualifier.fit_as_qualifier(outer)?)));
        let by_last = by_last.filter(|(fit, _)| self.could_mean(*fit, outer));
        let by_segment = self.whole.is_segment_of(module).then_some((Fit::Segment, Fit::Exact));
        let spread = || {
            let is_spread = self.qualifier.folded.is_empty() && self.whole.abbreviates(module);
            is_spread.then_some((Fit::Spread, Fit::Spread))
        };
        by_last.into_iter().chain(by_segment).min().or_else(spread)
    }

    /// A query may skip segments before the last only if it spells the start of that as a module's name is spelled.
    /// Else `Repo.get` would list `Repo.Migrations.GetRidOfTags`.
    fn could_mean(&self, fit: Fit, outer: Candidate<'_>) -> bool {
        let names_function = self.qualifier.text.starts_with(char::is_uppercase)
            && self.name.text.starts_with(char::is_lowercase);
        let (_, parent) = outer.split_last();
        let typed_parent = Word::new(self.qualifier.text.rsplit('.').next().unwrap_or_default());
        self.qualifier.folded.is_empty()
            || fit <= Fit::Prefix && !names_function
            || typed_parent.fit(parent).is_some()
    }
}

/// The best definitions so far.
struct Best {
    limit: usize,
    /// The worst is on top.
    heap: BinaryHeap<(Rank, FileId, Found)>,
}

impl Best {
    fn could_take(&self, rank: Rank) -> bool {
        self.heap.len() < self.limit || self.heap.peek().is_some_and(|(worst, ..)| rank <= *worst)
    }

    fn push(&mut self, rank: Rank, file: FileId, found: Found) {
        self.heap.push((rank, file, found));
        if self.heap.len() > self.limit {
            self.heap.pop();
        }
    }
}

/// One table of symbols, as a search sees it.
struct Scan<'s> {
    db: &'s dyn Db,
    query: &'s Query<'s>,
    symbols: &'s Symbols,
    /// The files whose entries do not count.
    hidden: &'s [File],
}

impl Scan<'_> {
    fn run(&self, best: &mut Best) {
        if self.query.arity.is_none() {
            self.modules(best);
        }
        self.members(best);
    }

    fn offer(&self, best: &mut Best, rank: Rank, entry: &Entry, found: Found) {
        let file = self.symbols.files[entry.file as usize];
        if best.could_take(rank) && !self.hidden.contains(&file) {
            best.push(rank, file.id(self.db), found);
        }
    }

    fn modules(&self, best: &mut Best) {
        for module in self.symbols.modules.with_letters_of(&self.query.whole) {
            let Some((name_fit, qualifier_fit)) = self.query.fit_module(module.candidate()) else { continue };
            let (outer, last) = module.candidate().split_last();
            let (name_length, qualifier_length) = (last.folded.len(), outer.folded.len());
            for entry in &module.entries {
                let rank =
                    Rank { name_fit, qualifier_fit, origin: entry.origin, name_length, qualifier_length };
                self.offer(best, rank, entry, Found::Module(entry.id));
            }
        }
    }

    fn members(&self, best: &mut Best) {
        let Query { qualifier, name: word, arity, .. } = self.query;
        let modules = &self.symbols.modules.names;
        // The outer `Option` says whether the module has been looked at.
        let mut module_fits: Vec<Option<Option<Fit>>> = vec![None; modules.len()];
        for name in self.symbols.members.with_letters_of(word) {
            let Some(name_fit) = word.fit(name.candidate()) else { continue };
            let name_length = name.folded.len();
            let at_best = Rank {
                name_fit,
                qualifier_fit: Fit::Exact,
                origin: Origin::Project,
                name_length,
                qualifier_length: 0,
            };
            if !best.could_take(at_best) {
                continue;
            }
            for entry in name.entries.iter().filter(|entry| arity.is_none_or(|arity| arity == entry.arity)) {
                let module =
                    entry.module.map(|place| modules[place as usize].candidate()).unwrap_or_default();
                let fit = match entry.module {
                    Some(place) => {
                        *module_fits[place as usize].get_or_insert_with(|| qualifier.fit_as_qualifier(module))
                    }
                    None => qualifier.fit_as_qualifier(module),
                };
                if let Some(qualifier_fit) = fit {
                    let rank = Rank {
                        qualifier_fit,
                        origin: entry.origin,
                        qualifier_length: module.folded.len(),
                        ..at_best
                    };
                    self.offer(best, rank, entry, Found::Member(entry.id));
                }
            }
        }
    }
}

/// At most `limit` definitions that match `query`, such as `Repo.get/2`, the best first.
pub fn search(db: &Database, query: &str, limit: usize) -> Vec<Match> {
    let query = query.split_whitespace().collect::<Vec<_>>().join(".");
    let counted = query.rsplit_once('/').and_then(|(name, arity)| Some((name, Some(arity.parse().ok()?))));
    let (whole, arity) = counted.unwrap_or((&query, None));
    let (qualifier, name) = whole.rsplit_once('.').unwrap_or(("", whole));
    let query =
        &Query { whole: Word::new(whole), qualifier: Word::new(qualifier), name: Word::new(name), arity };

    let mut best = Best { limit, heap: BinaryHeap::new() };
    let open = Workspace::get(db).open_files(db);
    for file in open {
        Scan { db, query, symbols: open_symbols(db, *file), hidden: &[] }.run(&mut best);
    }
    Scan { db, query, symbols: disk_symbols(db), hidden: open }.run(&mut best);
    let found = best.heap.into_sorted_vec().into_iter();
    found.filter_map(|(_, file, found)| describe(db, db.file(file)?, found)).collect()
}

fn describe(db: &dyn Db, file: File, found: Found) -> Option<Match> {
    let (tree, map) = (item_tree(db, file), indexed_source_map(db, file));
    match found {
        Found::Module(id) => {
            let id = Idx::from_raw(id);
            let module = &tree.modules[id];
            let (name, kind) = (module.name.as_ref()?.to_string(), MatchKind::Module(module.header.kind));
            Some(Match { file, name, kind, container: None, extent: map.module(id)? })
        }
        Found::Member(id) => {
            let id = Idx::from_raw(id);
            let member = &tree.members[id];
            let module = member.module.and_then(|module| tree.modules[module].name.as_ref());
            Some(Match {
                file,
                name: member.name.to_string(),
                kind: MatchKind::Member { kind: member.kind, arity: member.arity.into() },
                container: module.map(SmolStr::to_string),
                extent: map.member(id)?,
            })
        }
    }
}
