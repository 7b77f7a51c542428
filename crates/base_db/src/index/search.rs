//! The fuzzy search for definitions.
//!
//! Each distinct name is matched once, however many modules define it, and most are ruled out by the
//! set of their letters. No file is read.

use std::collections::BinaryHeap;

use la_arena::{Idx, RawIdx};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::{files_on_disk, positions, tree};
use crate::inputs::Workspace;
use crate::item_tree::{DefinitionKind, Extent, ItemTree};
use crate::scopes::is_known;
use crate::{Db, File, Origin};

/// A definition that a search found.
pub struct Match {
    pub file: File,
    /// Of a module, the full name.
    pub name: String,
    pub arity: Option<u32>,
    pub kind: DefinitionKind,
    pub container: Option<String>,
    pub extent: Extent,
}

#[derive(Default)]
pub(super) struct Symbols {
    files: Vec<File>,
    modules: Names,
    members: Names,
}

#[derive(Default)]
struct Names {
    /// Apart from the rest, so that a scan stays in the cache.
    letters: Vec<u32>,
    names: Vec<Name>,
}

struct Name {
    text: SmolStr,
    folded: SmolStr,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    file: u32,
    /// Of the module or the definition, in its item tree.
    id: u32,
    /// Of a definition, the place of its module among the names.
    module: u32,
    arity: u8,
    origin: Origin,
}

/// How well a name matches. Lower is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Exact,
    /// But for letter case and underscores.
    Equal,
    Prefix,
    Part,
    Letters,
    /// The letters are spread over several segments of a module's name.
    Spread,
}

/// The fit of the name and of what qualifies it, whose code it is, and the lengths of the two.
type Rank = (Fit, Fit, Origin, usize, usize);

/// Lower case, and without underscores, so that `cart_live` finds `CartLive`.
fn fold(text: &str) -> SmolStr {
    text.chars().filter(|char| *char != '_').flat_map(char::to_lowercase).collect()
}

fn letters(folded: &str) -> u32 {
    folded.bytes().filter(u8::is_ascii_lowercase).fold(0, |set, letter| set | 1 << (letter - b'a'))
}

impl Names {
    fn add<'t>(&mut self, known: &mut FxHashMap<&'t str, u32>, text: &'t SmolStr, entry: Entry) -> u32 {
        let at = *known.entry(text).or_insert_with(|| {
            let folded = fold(text);
            self.letters.push(letters(&folded));
            self.names.push(Name { text: text.clone(), folded, entries: Vec::with_capacity(1) });
            self.names.len() as u32 - 1
        });
        self.names[at as usize].entries.push(entry);
        at
    }

    fn having(&self, wanted: u32) -> impl Iterator<Item = &Name> {
        self.letters.iter().zip(&self.names).filter(move |(held, _)| wanted & !**held == 0).map(|(_, it)| it)
    }
}

impl Symbols {
    fn new<'db>(db: &'db dyn Db, files: impl Iterator<Item = (File, &'db ItemTree)>) -> Symbols {
        let mut symbols = Symbols::default();
        let (mut known_modules, mut known_members) = Default::default();
        let (mut places, mut seen) = (Vec::new(), FxHashSet::default());
        for (file, tree) in files {
            let (at, origin) = (symbols.files.len() as u32, file.origin(db));
            let entry = |id: RawIdx, module, arity| Entry { file: at, id: id.into(), module, arity, origin };
            symbols.files.push(file);
            places.clear();
            places.extend(tree.modules.iter().map(|(id, module)| match is_known(&module.name.full) {
                true => {
                    symbols.modules.add(&mut known_modules, &module.name.full, entry(id.into_raw(), 0, 0))
                }
                false => u32::MAX,
            }));
            seen.clear();
            for (id, it) in tree.definitions.iter().filter(|(_, it)| !it.is_quoted) {
                // Clauses may stand apart.
                if seen.insert((&it.name, it.module, it.arity, it.kind as u8)) {
                    let module = it.module.map_or(u32::MAX, |id| places[id.into_raw().into_u32() as usize]);
                    symbols.members.add(&mut known_members, &it.name, entry(id.into_raw(), module, it.arity));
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

#[salsa::tracked(returns(ref), no_eq, lru = 256)]
fn open_symbols(db: &dyn Db, file: File) -> Symbols {
    Symbols::new(db, [(file, tree(db, file))].into_iter())
}

/// A part of a query.
struct Word<'q> {
    text: &'q str,
    folded: SmolStr,
}

impl<'q> Word<'q> {
    fn new(text: &'q str) -> Word<'q> {
        Word { text, folded: fold(text) }
    }

    fn is_spread_over(&self, folded: &str) -> bool {
        let mut rest = folded.bytes();
        self.folded.bytes().all(|wanted| rest.any(|byte| byte == wanted))
    }

    fn fit(&self, text: &str, folded: &str) -> Option<Fit> {
        self.is_spread_over(folded).then(|| match folded.starts_with(&*self.folded) {
            true if text == self.text => Fit::Exact,
            true if folded.len() == self.folded.len() => Fit::Equal,
            true => Fit::Prefix,
            false if folded.contains(&*self.folded) => Fit::Part,
            false => Fit::Letters,
        })
    }

    /// As what stands before the dot. It is exact if it names the last segments of the module.
    fn fit_as_qualifier(&self, module: &str) -> Option<Fit> {
        match module.strip_suffix(&*self.folded) {
            _ if self.folded.is_empty() => Some(Fit::Exact),
            Some(rest) if rest.is_empty() || rest.ends_with('.') => Some(Fit::Exact),
            _ => self.fit("", module),
        }
    }
}

struct Search<'q> {
    whole: Word<'q>,
    qualifier: Word<'q>,
    name: Word<'q>,
    arity: Option<u8>,
    limit: usize,
    /// The worst on top. Each with its file's id, whether it is a definition in a module, and its own id.
    best: BinaryHeap<(Rank, crate::FileId, bool, u32)>,
}

impl Search<'_> {
    fn could_take(&self, rank: Rank) -> bool {
        self.best.len() < self.limit || self.best.peek().is_some_and(|(worst, ..)| rank <= *worst)
    }

    fn offer(&mut self, db: &dyn Db, rank: Rank, file: File, is_member: bool, id: u32) {
        self.best.push((rank, file.id(db), is_member, id));
        if self.best.len() > self.limit {
            self.best.pop();
        }
    }

    fn scan(&mut self, db: &dyn Db, symbols: &Symbols, hidden: &[File]) {
        let shown =
            |entry: &Entry| Some(symbols.files[entry.file as usize]).filter(|it| !hidden.contains(it));
        let modules = symbols.modules.having(letters(&self.whole.folded));
        for module in modules.take(if self.arity.is_some() { 0 } else { usize::MAX }) {
            let (outer, last) = module.folded.rsplit_once('.').unwrap_or(("", &module.folded));
            let fit = self.name.fit(crate::scopes::last_segment(&module.text), last);
            let spread = || self.whole.is_spread_over(&module.folded).then_some((Fit::Spread, Fit::Spread));
            let split = fit.and_then(|fit| Some((fit, self.qualifier.fit_as_qualifier(outer)?)));
            let Some((fit, outer_fit)) = split.or_else(spread) else { continue };
            for entry in &module.entries {
                let rank = (fit, outer_fit, entry.origin, last.len(), outer.len());
                if self.could_take(rank)
                    && let Some(file) = shown(entry)
                {
                    self.offer(db, rank, file, false, entry.id);
                }
            }
        }
        let mut qualified = vec![None; symbols.modules.names.len()];
        for name in symbols.members.having(letters(&self.name.folded)) {
            let Some(fit) = self.name.fit(&name.text, &name.folded) else { continue };
            if !self.could_take((fit, Fit::Exact, Origin::Project, name.folded.len(), 0)) {
                continue;
            }
            for entry in &name.entries {
                let module = symbols.modules.names.get(entry.module as usize).map_or("", |it| &it.folded);
                let outer_fit = match qualified.get_mut(entry.module as usize) {
                    Some(known) => *known.get_or_insert_with(|| self.qualifier.fit_as_qualifier(module)),
                    None => self.qualifier.fit_as_qualifier(module),
                };
                let rank = outer_fit.map(|outer| (fit, outer, entry.origin, name.folded.len(), module.len()));
                if let Some(rank) = rank.filter(|rank| self.could_take(*rank))
                    && self.arity.is_none_or(|arity| arity == entry.arity)
                    && let Some(file) = shown(entry)
                {
                    self.offer(db, rank, file, true, entry.id);
                }
            }
        }
    }
}

/// At most `limit` definitions that match `query`, such as `Repo.get/2`, the best first.
pub fn search(db: &crate::Database, query: &str, limit: usize) -> Vec<Match> {
    let query = query.split_whitespace().collect::<Vec<_>>().join(".");
    let counted = query.rsplit_once('/').and_then(|(name, arity)| Some((name, Some(arity.parse().ok()?))));
    let (whole, arity) = counted.unwrap_or((&query, None));
    let (qualifier, name) = whole.rsplit_once('.').unwrap_or(("", whole));
    let [whole, qualifier, name] = [whole, qualifier, name].map(Word::new);
    let mut search = Search { whole, qualifier, name, arity, limit, best: BinaryHeap::new() };
    let open = Workspace::get(db).open_files(db);
    open.iter().for_each(|file| search.scan(db, open_symbols(db, *file), &[]));
    search.scan(db, disk_symbols(db), open);
    let found = search.best.into_sorted_vec().into_iter();
    found.filter_map(|(_, file, is_member, id)| Some(describe(db, db.file(file)?, is_member, id))).collect()
}

fn describe(db: &dyn Db, file: File, is_member: bool, id: u32) -> Match {
    let (tree, map) = (tree(db, file), positions(db, file));
    if !is_member {
        let id = Idx::from_raw(id.into());
        let (name, kind) = (tree.modules[id].name.full.to_string(), tree.modules[id].kind);
        return Match { file, name, arity: None, kind, container: None, extent: map.module(id) };
    }
    let id = Idx::from_raw(id.into());
    let definition = &tree.definitions[id];
    let module = definition.module.map(|module| &tree.modules[module].name.full);
    Match {
        file,
        name: definition.name.to_string(),
        arity: Some(definition.arity.into()),
        kind: definition.kind,
        container: module.filter(|name| is_known(name)).map(SmolStr::to_string),
        extent: map.definition(id),
    }
}
