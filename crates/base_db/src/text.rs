//! The text, the tokens and the tree of a file, whether it is open or closed.
//!
//! The host patches the text and the tree of an open file. Those of a closed file are memos behind an LRU.

use std::sync::Arc;

use syntax::{Element, Item, Parse, TextRange, Token};

use crate::codes;
use crate::db::Db;
use crate::disk_copy::Content;
use crate::inputs::{File, FileKind, OpenItem};
use crate::source::Source;

pub fn is_open(db: &dyn Db, file: File) -> bool {
    file.buffer(db).is_some()
}

/// The buffer of an open file, or else what the reader has.
pub fn source(db: &dyn Db, file: File) -> &Arc<Source> {
    match file.buffer(db) {
        Some(buffer) => &buffer.source,
        None => disk_source(db, file),
    }
}

/// The input of the item that holds all the others of an open Elixir file.
pub fn open_item(db: &dyn Db, file: File) -> Option<OpenItem> {
    Some(file.buffer(db).as_ref()?.tree.as_ref()?.root)
}

/// None for a template.
pub fn parse(db: &dyn Db, file: File) -> Option<&Parse> {
    match patched_parse(db, file) {
        Some(parse) => Some(parse),
        None if file.kind(db) == FileKind::Elixir => Some(&parse_file(db, file).value),
        None => None,
    }
}

fn patched_parse(db: &dyn Db, file: File) -> Option<&Parse> {
    Some(&file.buffer(db).as_ref()?.tree.as_ref()?.parse)
}

/// The file's item, in which the bodies of functions and tests may be left out. None for a template.
pub fn skeleton(db: &dyn Db, file: File) -> Option<Item> {
    match patched_parse(db, file) {
        Some(parse) => Some(parse.root().clone()),
        None if file.kind(db) == FileKind::Elixir => Some(skeleton_of_text(db, file, source(db, file))),
        None => None,
    }
}

/// The tree of `text`, which is the buffer of the file or the reader's copy. A tree that is held is not made again.
pub fn parse_of_text(db: &dyn Db, file: File, text: &Source) -> Parse {
    held_parse(db, file, text).unwrap_or_else(|| syntax::parse(text.analysed_text()))
}

/// As [`parse_of_text`], but the bodies of functions and tests may be left out.
pub fn skeleton_of_text(db: &dyn Db, file: File, text: &Source) -> Item {
    match held_parse(db, file, text) {
        Some(parse) => parse.root().clone(),
        None => syntax::parse_skeleton(text.analysed_text()),
    }
}

fn held_parse(db: &dyn Db, file: File, text: &Source) -> Option<Parse> {
    let tree = file.disk_copy(db).as_ref()?.held_tree()?;
    std::ptr::eq(&*tree.text, text).then(|| tree.parse.clone())
}

/// As Elixir's tokenizer reads the file. Empty for a template.
pub fn tokens(db: &dyn Db, file: File) -> &[Token] {
    &queries::tokens(db, file).value
}

/// The reader's copy, whether the file is open or not. No memo keeps it, and nobody reads the file again
/// while the caller holds it.
pub fn read_disk(db: &dyn Db, file: File) -> Arc<Source> {
    let (Some(copy), Some(reader)) = (file.disk_copy(db), &db.shared().reader) else {
        return Arc::default();
    };
    let path = file.path(db);
    let (source, content) = copy.load(|| match reader.read(path) {
        Ok(bytes) => Source::decode(bytes),
        Err(error) => {
            let message = format!("this file cannot be read: {error}");
            Source::refused(codes::UNREADABLE_FILE.at(TextRange::default(), message))
        }
    });
    if content == Content::Changed {
        db.shared().note_change_on_disk(file);
    }
    source
}

/// Only the latest few texts are kept, so that memory does not grow with the workspace. The others are read again.
#[salsa::tracked(returns(ref), no_eq, lru = 16, heap_size = source_size)]
fn disk_source(db: &dyn Db, file: File) -> Arc<Source> {
    read_disk(db, file)
}

/// A value with offsets into a closed file, which keeps that file's text from being read anew.
pub struct WithText<T> {
    pub value: T,
    _text: Option<Arc<Source>>,
}

impl<T> WithText<T> {
    pub fn new(db: &dyn Db, file: File, make: impl FnOnce(&Source) -> T) -> WithText<T> {
        let source = source(db, file);
        // The host patches an open file's text in place, which it could not if a memo shared it.
        WithText { value: make(source), _text: (!is_open(db, file)).then(|| Arc::clone(source)) }
    }

    /// For a value that holds no offsets.
    pub fn without_text(value: T) -> WithText<T> {
        WithText { value, _text: None }
    }
}

/// A tree is several times as large as its text, so only the latest few are kept.
#[salsa::tracked(returns(ref), no_eq, lru = 16, heap_size = parse_size)]
fn parse_file(db: &dyn Db, file: File) -> WithText<Parse> {
    WithText::new(db, file, |source| parse_of_text(db, file, source))
}

/// Lets the query have the same name as the function that unwraps it.
mod queries {
    use super::*;

    /// No other query reads the tokens, so only those of the latest few files are kept.
    #[salsa::tracked(returns(ref), no_eq, lru = 16, heap_size = tokens_size)]
    pub(super) fn tokens(db: &dyn Db, file: File) -> WithText<Vec<Token>> {
        WithText::new(db, file, |source| match file.kind(db) {
            FileKind::Elixir => syntax::lex(source.analysed_text()),
            _ => Vec::new(),
        })
    }
}

fn source_size(source: &Arc<Source>) -> usize {
    source.heap_size()
}

/// Counts nodes and their children; tokens are shared.
fn parse_size(parse: &WithText<Parse>) -> usize {
    let elements = Element::root(parse.value.green()).descendants();
    elements.map(|element| if element.node().is_some() { 40 } else { 16 }).sum()
}

fn tokens_size(tokens: &WithText<Vec<Token>>) -> usize {
    tokens.value.capacity() * size_of::<Token>()
}
