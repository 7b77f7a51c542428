//! The item tree of each file: a memo for the copy on disk, and an input for an open buffer.
//!
//! The host sets the tree of an open file only when it differs, which shields everything else from typing.
//!
//! Typing the name of a function changes the tree at every keystroke. While no other code spells the old or the new
//! name, nothing that looks a name up can tell. So the host then renames the member without telling salsa, and only
//! the queries that have called [`depend_on_all_names`] run again.

mod open_quotes;

use std::sync::Arc;

use base_db::{Database, Db, Edited, File, FileKind, Files, Source, Workspace};
use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};
use smol_str::SmolStr;
use syntax::WordFinder;

use self::open_quotes::OpenQuotes;
use crate::item_tree::{self, Effect, ItemTree, Purpose, QuotingFunction, SourceMap};

#[salsa::input(singleton)]
pub struct OpenTrees {
    /// A file keeps its entry when it is closed, as salsa never frees an input.
    #[returns(ref)]
    by_file: FxHashMap<File, OpenTree>,
    /// How many members have been renamed in place.
    #[returns(copy)]
    rename_count: u64,
}

/// Stands for the tree of an open file, which is kept beside salsa.
#[salsa::input]
pub struct OpenTree {
    /// It is set anew when the tree is replaced.
    #[returns(copy)]
    is_open: bool,
    /// It is set anew when only the quotes are replaced.
    #[returns(copy)]
    quotes_version: (),
}

/// What is kept beside salsa for an open file.
struct OpenItems {
    /// Without its quotes.
    tree: ItemTree,
    /// None for a template.
    quotes: Option<OpenQuotes>,
}

impl OpenTrees {
    /// Call it once, before any query.
    pub fn create(db: &Database) {
        let builder = OpenTrees::builder(FxHashMap::default(), 0).durability(Durability::MEDIUM);
        _ = builder.rename_count_durability(Durability::LOW).new(db);
    }

    /// Brings the tree of a file that was opened or edited up to date, and the scopes of its items.
    pub fn update(files: &mut Files, file: File, edited: &Edited) {
        let root = base_db::parse(files.db(), file).map(|parse| parse.root().clone());
        let is_current = match edited {
            Edited::Nothing => true,
            Edited::Statement { old, new } => match item_tree::effect_of_edit(old, new) {
                Effect::None => true,
                Effect::Rename { old, new } => OpenTrees::rename(files.db_mut(), file, &old, new).is_some(),
                Effect::Quotes => {
                    let quotes = root.as_ref().map(|root| OpenQuotes::new(root, None));
                    OpenTrees::set_quotes(files.db_mut(), file, quotes).is_some()
                }
                Effect::Unknown => false,
            },
            Edited::Structure => false,
        };
        if is_current {
            return;
        }
        let (mut tree, map) =
            root.as_ref().map(|root| item_tree::lower_file(root, Purpose::Whole)).unwrap_or_default();
        let quotes = root.map(|root| OpenQuotes::new(&root, Some(std::mem::take(&mut tree.quotes))));
        files.place_items(file, &|offset| map.scope_at(offset));
        let db = files.db_mut();
        if open_tree(db, file) == Some(&tree) {
            OpenTrees::set_quotes(db, file, quotes);
        } else {
            OpenTrees::set(db, file, Some(OpenItems { tree, quotes }));
        }
    }

    /// None, and no change, unless the file is an open Elixir file. No snapshot may be in use.
    fn set_quotes(db: &mut Database, file: File, quotes: Option<OpenQuotes>) -> Option<()> {
        let input = *OpenTrees::get(db).by_file(db).get(&file)?;
        if db.untracked_mut().get_mut::<OpenItems>(file)?.quotes.as_mut()?.replace(quotes?) {
            input.set_quotes_version(db).to(());
        }
        Some(())
    }

    /// Renames a member in place. None, and no change, if anything but its own head could depend on either name.
    fn rename(db: &mut Database, file: File, old: &str, new: SmolStr) -> Option<()> {
        // Sigils, `use` and the like reach a function without spelling its name.
        let is_plain = |name: &str| {
            let is_word = name.starts_with(|first: char| first.is_ascii_lowercase()) && name.is_ascii();
            is_word && !name.starts_with("sigil_")
        };
        let is_annotated = open_tree(db, file)?.annotations.iter().any(|annotation| annotation.name == old);
        if !is_plain(old) || !is_plain(&new) || is_annotated {
            return None;
        }
        if count_in_open_files(db, old) > 0 || count_in_open_files(db, &new) > 1 {
            return None;
        }
        let trees = OpenTrees::get(db);
        let count = trees.rename_count(db) + 1;
        trees.set_rename_count(db).to(count);
        db.untracked_mut().get_mut::<OpenItems>(file)?.tree.rename(old, new)
    }

    pub fn close(db: &mut Database, file: File) {
        if open_items(db, file).is_some() {
            OpenTrees::set(db, file, None);
        }
    }

    fn set(db: &mut Database, file: File, items: Option<OpenItems>) {
        let trees = OpenTrees::get(db);
        match trees.by_file(db).get(&file).copied() {
            Some(input) => _ = input.set_is_open(db).to(items.is_some()),
            None => {
                let input = OpenTree::builder(true, ()).durability(Durability::MEDIUM).new(db);
                let mut by_file = trees.set_by_file(db).to(FxHashMap::default());
                by_file.insert(file, input);
                trees.set_by_file(db).to(by_file);
            }
        }
        db.untracked_mut().set(file, items);
    }
}

/// How often the open files have `name` as a whole word.
fn count_in_open_files(db: &dyn Db, name: &str) -> usize {
    let (finder, files) = (WordFinder::new(name), Workspace::get(db).open_files(db));
    files.iter().map(|file| finder.offsets_in(base_db::source(db, *file).text()).count()).sum()
}

/// A query must call this if it reads the names of members other than by looking up one that is spelled in an open
/// file: if it lists them, or looks for those that a behaviour requires.
pub fn depend_on_all_names(db: &dyn Db) {
    OpenTrees::get(db).rename_count(db);
}

pub(crate) fn open_tree(db: &dyn Db, file: File) -> Option<&ItemTree> {
    Some(&open_items(db, file)?.tree)
}

fn open_items(db: &dyn Db, file: File) -> Option<&OpenItems> {
    OpenTrees::get(db).by_file(db).get(&file)?.is_open(db).then(|| db.untracked().get(file))?
}

/// Of the buffer if the file is open.
pub fn item_tree(db: &dyn Db, file: File) -> &ItemTree {
    open_tree(db, file).unwrap_or_else(|| &**disk_tree(db, file))
}

/// The functions of a file that give quotes.
pub(crate) fn quoting_functions(db: &dyn Db, file: File) -> &[QuotingFunction] {
    let Some(items) = open_items(db, file) else { return &disk_tree(db, file).quotes };
    OpenTrees::get(db).by_file(db)[&file].quotes_version(db);
    items.quotes.as_ref().map_or(&[], OpenQuotes::read)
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
    let (tree, map) = item_tree::lower_file(&base_db::skeleton_of_text(db, file, &source), Purpose::Index);
    DiskItems { tree: Arc::new(tree), map, content_hash: source.content_hash() }
}

/// The tree of the copy on disk. It shields the index from a change there that only moves things.
#[salsa::tracked(returns(ref))]
pub fn disk_tree(db: &dyn Db, file: File) -> Arc<ItemTree> {
    Arc::clone(&disk_items(db, file).tree)
}

/// Any edit of a file outdates its map, so only those of the latest few files are worth their memory.
#[salsa::tracked(returns(ref), no_eq, lru = 16)]
fn open_source_map(db: &dyn Db, file: File) -> SourceMap {
    let lowered = base_db::parse(db, file).map(|parse| item_tree::lower_file(parse.root(), Purpose::Index));
    lowered.map(|(_, map)| map).unwrap_or_default()
}

fn items_size(items: &DiskItems) -> usize {
    items.tree.heap_size()
}
