//! The item tree of each file: a memo for the copy on disk, and an input for an open buffer.
//!
//! The host sets the tree of an open file only when it differs, which shields everything else from typing.

use std::sync::Arc;

use base_db::{Database, Db, Edited, File, FileKind, Files, Source};
use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};

use crate::item_tree::{self, ItemTree, Purpose, SourceMap};

#[salsa::input(singleton)]
pub struct OpenTrees {
    /// A file keeps its entry when it is closed, as salsa never frees an input.
    #[returns(ref)]
    by_file: FxHashMap<File, OpenTree>,
}

#[salsa::input]
pub struct OpenTree {
    /// None while the file is closed.
    #[returns(ref)]
    tree: Option<Arc<ItemTree>>,
}

impl OpenTrees {
    /// Call it once, before any query.
    pub fn create(db: &Database) {
        _ = OpenTrees::builder(FxHashMap::default()).durability(Durability::MEDIUM).new(db);
    }

    /// Brings the tree of a file that was opened or edited up to date, and the scopes of its items.
    pub fn update(files: &mut Files, file: File, edited: &Edited) {
        let is_unchanged = match edited {
            Edited::Nothing => true,
            Edited::Statement { old, new } => item_tree::declares_the_same(old, new),
            Edited::Structure => false,
        };
        if is_unchanged {
            return;
        }
        let parse = base_db::parse(files.db(), file);
        let (tree, map) =
            parse.map(|parse| item_tree::lower_file(parse.root(), Purpose::Whole)).unwrap_or_default();
        files.place_items(file, &|offset| map.scope_at(offset));
        OpenTrees::set(files.db_mut(), file, Some(tree));
    }

    pub fn close(db: &mut Database, file: File) {
        OpenTrees::set(db, file, None);
    }

    fn set(db: &mut Database, file: File, tree: Option<ItemTree>) {
        let trees = OpenTrees::get(db);
        match trees.by_file(db).get(&file).copied() {
            Some(input) if input.tree(db).as_deref() == tree.as_ref() => {}
            Some(input) => _ = input.set_tree(db).to(tree.map(Arc::new)),
            None if tree.is_none() => {}
            None => {
                let input = OpenTree::builder(tree.map(Arc::new)).durability(Durability::MEDIUM).new(db);
                let mut by_file = trees.set_by_file(db).to(FxHashMap::default());
                by_file.insert(file, input);
                trees.set_by_file(db).to(by_file);
            }
        }
    }
}

fn open_tree(db: &dyn Db, file: File) -> Option<&Arc<ItemTree>> {
    OpenTrees::get(db).by_file(db).get(&file)?.tree(db).as_ref()
}

/// Of the buffer if the file is open.
pub fn item_tree(db: &dyn Db, file: File) -> &ItemTree {
    open_tree(db, file).unwrap_or_else(|| disk_tree(db, file))
}

/// Where the parts of [`item_tree()`] stand in the file's text. None if the file has changed on disk since it was
/// indexed, and the host has yet to learn of that.
pub fn source_map(db: &dyn Db, file: File) -> Option<&SourceMap> {
    source_map_of_text(db, file, base_db::source(db, file))
}

/// As [`source_map`], for a caller that has the file's text at hand.
pub fn source_map_of_text<'db>(db: &'db dyn Db, file: File, source: &Source) -> Option<&'db SourceMap> {
    let is_current = open_tree(db, file).is_some()
        || file.kind(db) != FileKind::Elixir
        || disk_items(db, file).content_hash == source.content_hash();
    is_current.then(|| indexed_source_map(db, file))
}

/// As [`source_map`], but it reads no file, and so cannot notice a change on disk that nobody reported.
pub(crate) fn indexed_source_map(db: &dyn Db, file: File) -> &SourceMap {
    if open_tree(db, file).is_some() { open_source_map(db, file) } else { &disk_items(db, file).map }
}

#[derive(Default, PartialEq, Eq)]
struct DiskItems {
    tree: Arc<ItemTree>,
    /// The positions are kept, as a search would otherwise parse a file for each of its results.
    map: SourceMap,
    /// Of the text that they were found in.
    content_hash: u64,
}

#[salsa::tracked(returns(ref), heap_size = items_size)]
fn disk_items(db: &dyn Db, file: File) -> DiskItems {
    if file.kind(db) != FileKind::Elixir {
        return DiskItems::default();
    }
    let source = base_db::read_disk(db, file);
    let (tree, map) = item_tree::lower_file(&syntax::parse_skeleton(source.analysed_text()), Purpose::Index);
    DiskItems { tree: Arc::new(tree), map, content_hash: source.content_hash() }
}

/// The tree of the copy on disk. It shields the index from a change there that only moves things.
#[salsa::tracked(returns(ref))]
pub fn disk_tree(db: &dyn Db, file: File) -> Arc<ItemTree> {
    Arc::clone(&disk_items(db, file).tree)
}

#[salsa::tracked(returns(ref), no_eq, lru = 16)]
fn open_source_map(db: &dyn Db, file: File) -> SourceMap {
    let lowered = base_db::parse(db, file).map(|parse| item_tree::lower_file(parse.root(), Purpose::Index));
    lowered.map(|(_, map)| map).unwrap_or_default()
}

fn items_size(items: &DiskItems) -> usize {
    items.tree.heap_size()
}
