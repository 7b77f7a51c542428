//! Which file defines which module.
//!
//! One index covers what is on disk, and another the open files, which hide their disk entries. So
//! opening a file and typing in it never touch the large one.

mod search;
mod templates;

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::annotations::{annotations, disk_annotations};
use crate::inputs::Workspace;
use crate::item_tree::{self, ItemTree, ModuleId, SourceMap};
use crate::queries::{parse, read};
use crate::scopes::is_known;
use crate::{Db, File, FileKind, Source};
pub use search::{Match, search};
use templates::Templates;
pub(crate) use templates::{owner_of_template, templates_named};

/// How many equally near definitions of one module are looked into.
const MAX_DEFINERS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ModuleRef {
    pub(crate) file: File,
    pub(crate) id: ModuleId,
}

#[derive(Default, PartialEq, Eq)]
struct Index {
    modules: FxHashMap<SmolStr, Vec<ModuleRef>>,
    templates: Templates,
}

thread_local! {
    /// The text that [`index_file`] has read, for the queries that it runs.
    static IN_HAND: RefCell<Option<(File, Arc<Source>)>> = const { RefCell::new(None) };
}

/// Gives `work` the reader's copy of an Elixir file, and keeps none of it.
pub(crate) fn with_disk_text<T: Default>(db: &dyn Db, file: File, work: impl FnOnce(&str) -> T) -> T {
    if file.disk_revision(db).is_none() || file.kind(db) != FileKind::Elixir {
        return T::default();
    }
    let in_hand = IN_HAND.with_borrow(|held| held.clone().filter(|(held, _)| *held == file));
    work(in_hand.map_or_else(|| Arc::new(read(db, file)), |(_, source)| source).analysed_text())
}

/// Runs the queries of one closed file, on a single read.
pub fn index_file(db: &dyn Db, file: File) {
    struct Release;
    impl Drop for Release {
        fn drop(&mut self) {
            IN_HAND.set(None);
        }
    }
    let _release = Release;
    if file.kind(db) == FileKind::Elixir {
        IN_HAND.set(Some((file, Arc::new(read(db, file)))));
    }
    disk_tree(db, file);
    disk_annotations(db, file);
}

/// Joins what the files define.
pub fn build_index(db: &dyn Db) {
    annotations(db);
    disk_index(db);
    search::disk_symbols(db);
}

/// The positions are kept, as a search would otherwise parse a file for each of its results.
#[salsa::tracked(returns(ref), heap_size = items_size)]
fn disk_items(db: &dyn Db, file: File) -> (Arc<ItemTree>, SourceMap) {
    let (tree, map) =
        with_disk_text(db, file, |text| item_tree::lower_compactly(&syntax::parse_skeleton(text)));
    (Arc::new(tree), map)
}

/// Shields the index from a change on disk that only moves things.
#[salsa::tracked(returns(ref))]
pub(crate) fn disk_tree(db: &dyn Db, file: File) -> Arc<ItemTree> {
    Arc::clone(&disk_items(db, file).0)
}

#[salsa::tracked(returns(ref), no_eq, lru = 16)]
fn open_positions(db: &dyn Db, file: File) -> SourceMap {
    parse(db, file).map_or_else(SourceMap::default, |parse| item_tree::lower(parse.root()).1)
}

/// Of the buffer if the file is open.
pub(crate) fn tree(db: &dyn Db, file: File) -> &ItemTree {
    file.open_tree(db).as_ref().unwrap_or_else(|| disk_tree(db, file))
}

/// Where the parts of [`tree`] stand.
pub(crate) fn positions(db: &dyn Db, file: File) -> &SourceMap {
    if file.open_tree(db).is_some() { open_positions(db, file) } else { &disk_items(db, file).1 }
}

/// Shields the index from the revisions of the files.
#[salsa::tracked(returns(deref))]
fn tracked_files(db: &dyn Db) -> Vec<File> {
    Workspace::get(db).files(db).iter().copied().filter(|file| file.disk_revision(db).is_some()).collect()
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
    Index::new(db, Workspace::get(db).open_files(db).iter().map(|file| (*file, tree(db, *file))))
}

impl Index {
    fn new<'db>(db: &'db dyn Db, files: impl Iterator<Item = (File, &'db ItemTree)>) -> Index {
        let mut index = Index::default();
        for (file, tree) in files {
            for (id, module) in tree.modules.iter().filter(|(_, module)| is_known(&module.name.full)) {
                let definers = index.modules.entry(module.name.full.clone());
                definers.or_insert_with(|| Vec::with_capacity(1)).push(ModuleRef { file, id });
            }
            index.templates.add(db, file, tree);
        }
        index
    }
}

/// What `entries` gives in both indexes, but for the disk entries of open files.
fn look_up<'db, T: 'db>(
    db: &'db dyn Db,
    entries: impl Fn(&'db Index) -> Option<&'db Vec<T>>,
    file_of: impl Fn(&T) -> File,
) -> Vec<&'db T> {
    let open = Workspace::get(db).open_files(db);
    let closed = entries(disk_index(db)).into_iter().flatten().filter(|it| !open.contains(&file_of(it)));
    entries(open_index(db)).into_iter().flatten().chain(closed).collect()
}

/// The definitions of a module that are nearest to `from`: in it, else in the project, else by path.
pub(crate) fn modules_named(db: &dyn Db, name: &str, from: File) -> Vec<ModuleRef> {
    let all = look_up(db, |index| index.modules.get(name), |module| module.file);
    if all.len() < 2 {
        return all.into_iter().copied().collect();
    }
    let here = from.path(db).as_os_str().as_encoded_bytes();
    let nearness = |module: &ModuleRef| {
        let path = module.file.path(db).as_os_str().as_encoded_bytes();
        let common = here.iter().zip(path).take_while(|(a, b)| a == b);
        let folders = common.filter(|(byte, _)| std::path::is_separator(char::from(**byte))).count();
        // A script's modules are not compiled with the project.
        (module.file == from, !path.ends_with(b".exs"), module.file.origin(db) == from.origin(db), folders)
    };
    let best = all.iter().map(|module| nearness(module)).max();
    let mut nearest: Vec<_> = all.into_iter().copied().filter(|it| Some(nearness(it)) == best).collect();
    nearest.sort_by_key(|module| module.file.path(db));
    nearest.truncate(MAX_DEFINERS);
    nearest
}

fn items_size((tree, _): &(Arc<ItemTree>, SourceMap)) -> usize {
    let extent = size_of::<item_tree::Extent>();
    size_of::<ItemTree>()
        + tree.modules.len() * (size_of::<item_tree::Module>() + extent)
        + tree.definitions.len() * (size_of::<item_tree::Definition>() + extent)
        + tree.steps.len() * (size_of::<item_tree::Step>() + size_of::<crate::scopes::Directive>())
}
