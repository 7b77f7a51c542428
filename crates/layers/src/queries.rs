//! The memoized queries from a file to its layer.
//!
//! An open Elixir file is analysed item by item. A template, or a closed file, is analysed whole, behind an LRU.

use std::sync::Arc;

use base_db::{Database, Db, File, FileKind, OpenItem, ScopeId, Source, WithText};
use salsa::Setter;
use syntax::{Diagnostic, Item, Language, Omission, Parse, VirtualChars};

use crate::annotations::annotations;
use crate::closed_items::{ClosedItems, template};
use crate::context::{Context, Memos, contexts};
use crate::detect::may_cause_diagnostics;
use crate::layer::{Builder, Layer};
use crate::settings::Settings;

pub fn layer(db: &dyn Db, file: File) -> &Arc<Layer> {
    match base_db::open_item(db, file) {
        Some(root) => item_layer(db, root),
        None if base_db::is_open(db, file) => template_layer(db, file),
        None => &disk_layer(db, file).value,
    }
}

/// Of every layer, in no order.
pub fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    if has_memos(db, file) { layer(db, file).diagnostics() } else { disk_diagnostics(db, file).value.clone() }
}

/// Gives `read` the file's layer, for an answer that covers the whole file.
///
/// A run over many closed files keeps no layer, as a tree is far cheaper to drop while it is in the processor's cache.
pub fn read_layer<T>(db: &dyn Db, file: File, read: impl FnOnce(&Layer) -> T) -> T {
    if has_memos(db, file) {
        return read(layer(db, file));
    }
    let source = base_db::source(db, file);
    let parse = (file.kind(db) == FileKind::Elixir).then(|| base_db::parse_of_text(db, file, source));
    read(&analyse_whole(db, file, source, parse.as_ref(), Memos::None))
}

fn has_memos(db: &dyn Db, file: File) -> bool {
    base_db::is_open(db, file) || memos_of_closed(db, file) == Memos::All
}

fn memos_of_closed(db: &dyn Db, file: File) -> Memos {
    if Settings::get(db).closed_files_with_memos(db).claim(file) { Memos::All } else { Memos::None }
}

/// A layer holds the trees of its file, so only the latest few are kept.
#[salsa::tracked(returns(ref), no_eq, lru = 16, heap_size = closed_layer_size)]
fn disk_layer(db: &dyn Db, file: File) -> WithText<Arc<Layer>> {
    let memos = memos_of_closed(db, file);
    if memos == Memos::All && Settings::get(db).is_releasing(db) {
        return WithText::without_text(empty_layer(db));
    }
    WithText::new(db, file, |source| analyse_whole(db, file, source, base_db::parse(db, file), memos))
}

/// The diagnostics of a batch run. It keeps no tree, as one is cheaper to drop while it is in the processor's cache.
///
/// Each memo holds the text of its file, and a run asks for each file once, so only the latest few are kept.
#[salsa::tracked(returns(ref), no_eq, lru = 16)]
fn disk_diagnostics(db: &dyn Db, file: File) -> WithText<Vec<Diagnostic>> {
    WithText::new(db, file, |source| match file.kind(db) {
        FileKind::Elixir => {
            let parse = parse_for_diagnostics(db, source.analysed_text());
            ClosedItems::new(db, file, &parse).layer_for_checks(source.analysed_text(), &parse).diagnostics()
        }
        _ => template(db, file, source, Memos::None).diagnostics(),
    })
}

/// A tree without the functions and tests in which there is nothing to check, which are most of them.
fn parse_for_diagnostics(db: &dyn Db, text: &str) -> Parse {
    if Settings::get(db).spelling(db).is_some() {
        return syntax::parse(text);
    }
    let annotations = annotations(db);
    syntax::parse_for(text, Omission::Definitions, &|definition| {
        definition.has_token(|kind, text| may_cause_diagnostics(kind, text, annotations))
    })
}

/// Frees the memos of the closed files that have had them for longest, if others are going without.
pub fn release_closed_files(db: &mut Database) {
    let settings = Settings::get(db);
    let released = settings.closed_files_with_memos(db).oldest_if_full();
    if released.is_empty() {
        return;
    }
    settings.set_is_releasing(db).to(true);
    for file in &released {
        disk_layer(db, *file);
    }
    settings.set_is_releasing(db).to(false);
    settings.closed_files_with_memos(db).free(&released);
}

/// `parse` is none for a template.
fn analyse_whole(
    db: &dyn Db,
    file: File,
    source: &Source,
    parse: Option<&Parse>,
    memos: Memos,
) -> Arc<Layer> {
    match parse {
        Some(parse) => Arc::new(
            ClosedItems::with_memos(db, file, parse, memos).whole_layer(source.analysed_text(), parse),
        ),
        None => template(db, file, source, memos),
    }
}

/// The bound on memory is above the number of templates that an editor usually has open.
#[salsa::tracked(returns(ref), no_eq, lru = 64, heap_size = layer_size)]
fn template_layer(db: &dyn Db, file: File) -> Arc<Layer> {
    let builder = Builder::new(db, open_context(db, file, ScopeId::default()), Memos::All);
    Arc::new(builder.template_file(file.kind(db), base_db::source(db, file)))
}

#[salsa::tracked(returns(deref))]
fn open_contexts(db: &dyn Db, file: File) -> Vec<Context> {
    contexts(db, file, hir_def::item_tree(db, file), Memos::All)
}

fn open_context(db: &dyn Db, file: File, scope: ScopeId) -> &Context {
    let all = open_contexts(db, file);
    all.get(scope.index()).unwrap_or(&all[0])
}

/// The layer of an item of an open file, which shares those of the items inside it.
///
/// The host runs it on an input that has lost its item, which frees the tree and the literals that its memo held.
#[salsa::tracked(returns(ref), no_eq)]
pub fn item_layer(db: &dyn Db, item: OpenItem) -> Arc<Layer> {
    let Some(syntax) = item.syntax(db) else { return empty_layer(db) };
    let (file, scope) = item.place(db);
    let builder = Builder::new(db, open_context(db, file, scope), Memos::All);
    let children = syntax.children().iter().zip(item.children(db));
    let parts = children.map(|((offset, _), child)| (*offset, Arc::clone(item_layer(db, *child)))).collect();
    Arc::new(builder.item(syntax, parts))
}

/// The layer that `statement` would have in the place of an item. It leaves no memos.
pub fn layer_in_place_of(db: &dyn Db, item: OpenItem, statement: &Item) -> Layer {
    let (file, scope) = item.place(db);
    Builder::new(db, open_context(db, file, scope), Memos::None).item(statement, Vec::new())
}

fn empty_layer(db: &dyn Db) -> Arc<Layer> {
    let nothing = VirtualChars::empty(0.into());
    Arc::new(Builder::new(db, &Context::default(), Memos::None).layer(Language::Elixir, &nothing))
}

fn layer_size(layer: &Arc<Layer>) -> usize {
    layer.heap_size()
}

fn closed_layer_size(layer: &WithText<Arc<Layer>>) -> usize {
    layer.value.heap_size()
}
