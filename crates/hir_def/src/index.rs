//! Which file defines which module.
//!
//! One index covers what is on disk, and another the open files, which hide their disk entries. So opening a file
//! and typing in it never touch the large one.

mod early;
mod fit;
mod search;
mod templates;
mod trees_at_hand;

use std::cell::RefCell;
use std::rc::Rc;

use base_db::{Db, File, Origin, Viewpoint, Workspace};
use rustc_hash::FxHashMap;

use crate::compiled::{self, CompiledModule};
use crate::file_items::{disk_tree, item_tree};
use crate::forms::ModuleKind;
use crate::item_tree::{ItemTree, Module, ModuleId};
use crate::module_path::ModuleName;
pub use search::{Match, MatchKind, search};
use templates::Templates;
pub use templates::owner_of_template;
pub(crate) use templates::templates_named;
use trees_at_hand::{TreeAtHand, TreesAtHand};

/// How many equally near definitions of one module are looked into. Each name is looked for in all of them, so without
/// a bound the time would grow with the number of copies times the number of calls.
pub(crate) const MAX_DEFINERS: usize = 16;

/// A module in the item tree of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleRef {
    pub file: File,
    pub id: ModuleId,
}

impl ModuleRef {
    pub fn data(self, db: &dyn Db) -> &Module {
        &item_tree(db, self.file).modules[self.id]
    }
}

/// How far a question about a file may look.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach {
    /// At the file alone, so that the answer need not wait for the index.
    File,
    Workspace,
}

/// Finds modules as one file sees them, and remembers what it has found.
///
/// Clones share that memory. So never hand one to another query, which would not learn what its answers depend on.
#[derive(Clone)]
pub struct ModuleFinder<'db> {
    pub db: &'db dyn Db,
    pub file: File,
    pub reach: Reach,
    memory: Rc<Memory>,
}

#[derive(Default)]
struct Memory {
    modules: RefCell<FxHashMap<ModuleName, Rc<[ModuleRef]>>>,
    compiled: RefCell<FxHashMap<ModuleName, Option<CompiledModule>>>,
    trees: TreesAtHand,
}

impl<'db> ModuleFinder<'db> {
    pub fn new(db: &'db dyn Db, file: File, reach: Reach) -> ModuleFinder<'db> {
        ModuleFinder { db, file, reach, memory: Rc::default() }
    }

    /// As [`item_tree()`], but faster for a file that has been asked for before.
    #[inline]
    pub fn item_tree(&self, file: File) -> TreeAtHand<'db> {
        self.memory.trees.get(self.db, file)
    }

    /// Source wins over a compiled module, so without the index there is no telling whether one counts.
    pub(crate) fn compiled_module(&self, name: &str) -> Option<CompiledModule> {
        if self.reach == Reach::File {
            return None;
        } else if let Some(found) = self.memory.compiled.borrow().get(name) {
            return *found;
        }
        let found = compiled::module_named(self.db, self.file, name);
        self.memory.compiled.borrow_mut().insert(name.into(), found);
        found
    }

    /// The definitions of a module that are nearest to the file. There are several only if they are equally near.
    pub fn modules_named(&mut self, name: &str) -> Rc<[ModuleRef]> {
        if let Some(found) = self.memory.modules.borrow().get(name) {
            return Rc::clone(found);
        }
        let (db, file) = (self.db, self.file);
        let own = || modules_in(file, item_tree(db, file)).filter(|(it, _)| *it == name).map(|(_, it)| it);
        let all = match self.reach {
            Reach::File => own().collect(),
            // No index has the modules of a file that stands apart.
            Reach::Workspace if file.origin(db) == Origin::Apart && own().next().is_some() => own().collect(),
            Reach::Workspace if Workspace::get(db).is_indexing(db) => early::modules_named(db, file, name),
            Reach::Workspace => look_up(db, |index| index.modules.get(name), |module| module.file)
                .into_iter()
                .copied()
                .collect(),
        };
        let nearest: Rc<[ModuleRef]> = nearest_of(db, all, file).into();
        self.memory.modules.borrow_mut().insert(name.into(), Rc::clone(&nearest));
        nearest
    }
}

/// Whether a call in any file may define the module, or code that is compiled with `from` computes the name of one.
pub fn may_be_defined_by_code(db: &dyn Db, from: File, name: &str) -> bool {
    let files_with = |name: &str| look_up(db, |index| index.possible_modules.get(name), |file| *file);
    let viewpoint = Viewpoint::of(db, from);
    let is_near =
        |file: &File| *file == from || viewpoint.nearness(db, *file) <= base_db::Nearness::OwnTestSupport;
    !files_with(name).is_empty() || files_with("").into_iter().any(is_near)
}

fn nearest_of(db: &dyn Db, mut modules: Vec<ModuleRef>, from: File) -> Vec<ModuleRef> {
    if modules.iter().any(|module| module.file == from) {
        modules.retain(|module| module.file == from);
    } else if modules.len() > 1 {
        let viewpoint = Viewpoint::of(db, from);
        let distances: Vec<_> =
            modules.iter().map(|module| Distance::new(db, &viewpoint, from, module.file)).collect();
        let least = distances.iter().min();
        let mut distances = distances.iter();
        modules.retain(|_| distances.next() == least);
        modules.sort_by_key(|module| module.file.path(db));
    }
    modules.truncate(MAX_DEFINERS);
    modules
}

/// How far one file is from another. The projects decide, and the paths where they do not.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    nearness: base_db::Nearness,
    is_script: bool,
    has_other_origin: bool,
    common_folders: std::cmp::Reverse<usize>,
}

impl Distance {
    fn new(db: &dyn Db, viewpoint: &Viewpoint<'_>, from: File, to: File) -> Distance {
        let common = from.path(db).components().zip(to.path(db).components()).take_while(|(a, b)| a == b);
        Distance {
            nearness: viewpoint.nearness(db, to),
            is_script: to.path(db).extension().is_some_and(|extension| extension == "exs"),
            has_other_origin: from.origin(db) != to.origin(db),
            common_folders: std::cmp::Reverse(common.count()),
        }
    }
}

/// Joins what the files define, which a request would otherwise do when it first needs it.
pub fn build_index(db: &dyn Db) {
    disk_index(db);
    search::disk_symbols(db);
}

#[derive(Default, PartialEq, Eq)]
struct Index {
    modules: FxHashMap<ModuleName, Vec<ModuleRef>>,
    /// The files whose calls may define a module of this name. The empty name stands for one that is computed.
    possible_modules: FxHashMap<ModuleName, Vec<File>>,
    templates: Templates,
}

impl Index {
    fn new<'db>(db: &'db dyn Db, files: impl Iterator<Item = (File, &'db ItemTree)>) -> Index {
        let mut index = Index::default();
        for (file, tree) in files {
            for (name, module) in modules_in(file, tree) {
                index.modules.entry(name.clone()).or_insert_with(|| Vec::with_capacity(1)).push(module);
            }
            let is_computed =
                |module: &Module| module.name.is_none() && module.header.kind == ModuleKind::Module;
            let computed = tree.modules.values().any(is_computed).then(ModuleName::default);
            for name in tree.possible_modules.iter().cloned().chain(computed) {
                index.possible_modules.entry(name).or_default().push(file);
            }
            index.templates.add(db, file, tree);
        }
        index
    }
}

/// The modules whose names are not computed.
fn modules_in(file: File, tree: &ItemTree) -> impl Iterator<Item = (&ModuleName, ModuleRef)> {
    tree.modules.iter().filter_map(move |(id, module)| Some((module.name.as_ref()?, ModuleRef { file, id })))
}

/// Shields the index from the versions of the files.
#[salsa::tracked(returns(deref))]
fn tracked_files(db: &dyn Db) -> Vec<File> {
    Workspace::get(db).files(db).iter().copied().filter(|file| file.is_on_disk(db)).collect()
}

fn files_on_disk(db: &dyn Db) -> impl Iterator<Item = (File, &ItemTree)> {
    tracked_files(db).iter().map(|file| (*file, &**disk_tree(db, *file)))
}

#[salsa::tracked(returns(ref))]
fn disk_index(db: &dyn Db) -> Index {
    Index::new(db, files_on_disk(db))
}

#[salsa::tracked(returns(ref))]
fn open_index(db: &dyn Db) -> Index {
    Index::new(db, Workspace::get(db).open_files(db).iter().map(|file| (*file, item_tree(db, *file))))
}

/// What `entries` gives in both indexes, but for the disk entries of open files.
fn look_up<'db, T: 'db>(
    db: &'db dyn Db,
    entries: impl Fn(&'db Index) -> Option<&'db Vec<T>>,
    file_of: impl Fn(&T) -> File,
) -> Vec<&'db T> {
    let open = Workspace::get(db).open_files(db);
    let on_disk =
        if Workspace::get(db).is_indexing(db) { early::index_near_open_files(db) } else { disk_index(db) };
    let closed = entries(on_disk).into_iter().flatten().filter(|it| !open.contains(&file_of(it)));
    entries(open_index(db)).into_iter().flatten().chain(closed).collect()
}
