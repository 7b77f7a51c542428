//! The memoized queries from a file to its layer.
//!
//! An open file is analysed item by item and literal by literal. A closed one is analysed whole, behind
//! an LRU, as salsa could evict nothing that an input or a tracked struct holds.

use std::hash::{Hash, Hasher};
use std::io;
use std::sync::Arc;

use rowan::GreenNode;
use syntax::{Checks, Diagnostic, Element, Item, Language, Literal, Parse, TextRange, Token, VirtualChars};

use crate::context::{self, Context};
use crate::inputs::OpenItem;
use crate::item_tree::{self, ItemTree};
use crate::layer::Builder;
use crate::{Db, Embed, File, FileKind, Layer, Source, codes};

/// The buffer of an open file, or else what the reader has.
pub fn source(db: &dyn Db, file: File) -> &Arc<Source> {
    file.buffer(db).as_ref().map_or_else(|| disk_source(db, file), |buffer| &buffer.source)
}

/// None for a template.
pub fn parse(db: &dyn Db, file: File) -> Option<&Parse> {
    match file.buffer(db) {
        Some(buffer) => buffer.elixir.as_ref().map(|(parse, _)| parse),
        None => disk_parse(db, file).as_ref(),
    }
}

pub fn layer(db: &dyn Db, file: File) -> &Arc<Layer> {
    match file.buffer(db).as_ref().map(|buffer| &buffer.elixir) {
        Some(Some((_, root))) => item_layer(db, *root),
        Some(None) => template_layer(db, file),
        None => disk_layer(db, file),
    }
}

/// The file's item, in which the bodies of functions and tests may be left out. None for a template.
pub fn skeleton(db: &dyn Db, file: File) -> Option<Item> {
    match file.buffer(db) {
        Some(buffer) => buffer.elixir.as_ref().map(|(parse, _)| parse.root().clone()),
        None => (file.kind(db) == FileKind::Elixir)
            .then(|| syntax::parse_skeleton(disk_source(db, file).analysed_text())),
    }
}

/// Of every layer, in no order.
pub fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    if file.buffer(db).is_some() {
        layer(db, file).diagnostics()
    } else {
        disk_diagnostics(db, file).to_vec()
    }
}

/// The reader's copy, whether the file is open or not, without a memo.
pub(crate) fn read(db: &dyn Db, file: File) -> Source {
    let Some(reader) = db.shared().reader.as_ref().filter(|_| file.disk_revision(db).is_some()) else {
        return Source::default();
    };
    let unreadable = |error: io::Error| {
        codes::UNREADABLE_FILE.at(TextRange::default(), format!("this file cannot be read: {error}"))
    };
    reader.read(file.path(db)).map_or_else(|error| Source::refused(unreadable(error)), Source::decode)
}

#[salsa::tracked(returns(ref), no_eq, lru = 16, heap_size = source_size)]
fn disk_source(db: &dyn Db, file: File) -> Arc<Source> {
    Arc::new(read(db, file))
}

#[salsa::tracked(returns(ref), no_eq, lru = 16, heap_size = parse_size)]
fn disk_parse(db: &dyn Db, file: File) -> Option<Parse> {
    parse_closed(db, file)
}

fn parse_closed(db: &dyn Db, file: File) -> Option<Parse> {
    (file.kind(db) == FileKind::Elixir).then(|| syntax::parse(disk_source(db, file).analysed_text()))
}

/// As Elixir's tokenizer reads the file. Empty for a template.
#[salsa::tracked(returns(deref), lru = 16, heap_size = tokens_size)]
pub fn tokens(db: &dyn Db, file: File) -> Vec<Token> {
    if file.kind(db) == FileKind::Elixir { syntax::lex(source(db, file).analysed_text()) } else { Vec::new() }
}

#[salsa::tracked(returns(ref), no_eq, lru = 16, heap_size = layer_size)]
fn disk_layer(db: &dyn Db, file: File) -> Arc<Layer> {
    analyse_closed(db, file, disk_parse(db, file).as_ref())
}

/// It keeps no tree: one is cheaper to drop while it is still in the processor's cache.
#[salsa::tracked(returns(deref), lru = 16)]
fn disk_diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    analyse_closed(db, file, parse_closed(db, file).as_ref()).diagnostics()
}

fn analyse_closed(db: &dyn Db, file: File, parse: Option<&Parse>) -> Arc<Layer> {
    let Some(parse) = parse else {
        let contexts = context::contexts(db, file, &ItemTree::default());
        return template(Builder::new(db, &contexts[0], false), file.kind(db), disk_source(db, file));
    };
    let (tree, positions) = item_tree::lower(parse.root());
    let contexts = context::contexts(db, file, &tree);
    let context_at = |offset| &contexts[positions.scope_at(offset).0 as usize];
    Arc::new(Builder::new(db, &contexts[0], false).elixir(parse.root(), parse.errors(), None, &context_at))
}

#[salsa::tracked(returns(ref), no_eq, lru = 64, heap_size = layer_size)]
fn template_layer(db: &dyn Db, file: File) -> Arc<Layer> {
    template(Builder::new(db, &open_contexts(db, file)[0], true), file.kind(db), source(db, file))
}

fn template(builder: Builder<'_>, kind: FileKind, source: &Source) -> Arc<Layer> {
    Arc::new(builder.layer(kind.language(), &VirtualChars::verbatim(source.analysed_text(), 0.into())))
}

#[salsa::tracked(returns(deref))]
fn open_contexts(db: &dyn Db, file: File) -> Vec<Context> {
    context::contexts(db, file, file.open_tree(db).as_deref().unwrap_or(&ItemTree::default()))
}

#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn item_layer(db: &dyn Db, item: OpenItem) -> Arc<Layer> {
    let Some(syntax) = item.syntax(db) else {
        let nothing = Context::default();
        return Arc::new(
            Builder::new(db, &nothing, false).layer(Language::Elixir, &VirtualChars::empty(0.into())),
        );
    };
    let (file, scope) = item.place(db);
    let context = &open_contexts(db, file)[scope.0 as usize];
    let children = syntax.children().iter().zip(item.children(db));
    let parts = children.map(|((offset, _), child)| (*offset, Arc::clone(item_layer(db, *child)))).collect();
    Arc::new(Builder::new(db, context, true).elixir(
        syntax,
        syntax.own_errors().to_vec(),
        Some(parts),
        &|_| context,
    ))
}

/// A literal's node, which is its identity: one that moves within its item keeps its memos.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct LiteralKey(pub(crate) GreenNode);

impl Hash for LiteralKey {
    /// Of a long text only the start is hashed, as it may be a whole template.
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.text_len().hash(state);
        for part in Element::root(&self.0).children().take(16) {
            part.text().as_bytes().chunks(256).next().hash(state);
        }
    }
}

/// A literal of an open file that has escapes or a language.
#[salsa::tracked]
pub(crate) struct StringLiteral<'db> {
    #[returns(ref)]
    key: LiteralKey,
    #[tracked]
    #[returns(ref)]
    language: Option<((Language, Checks), Context)>,
}

impl<'db> StringLiteral<'db> {
    fn literal(self, db: &'db dyn Db) -> Option<Literal<'db>> {
        Literal::new(&self.key(db).0)
    }
}

#[salsa::tracked(returns(ref))]
pub(crate) fn virtual_chars<'db>(db: &'db dyn Db, literal: StringLiteral<'db>) -> Option<VirtualChars> {
    literal.literal(db)?.chars()
}

#[salsa::tracked(returns(deref))]
pub(crate) fn escape_diagnostics<'db>(db: &'db dyn Db, literal: StringLiteral<'db>) -> Vec<Diagnostic> {
    literal.literal(db).map_or_else(Vec::new, Literal::diagnostics)
}

/// The injection range of a literal, and the tree inside it.
#[salsa::tracked(returns(ref), no_eq)]
pub(crate) fn embedded_layer<'db>(
    db: &'db dyn Db,
    literal: StringLiteral<'db>,
) -> Result<Option<Arc<Embed>>, Diagnostic> {
    let (Some(view), Some((language, context))) = (literal.literal(db), literal.language(db)) else {
        return Ok(None);
    };
    Builder::new(db, context, true).embed_literal(view, *language, || virtual_chars(db, literal).clone())
}

fn source_size(source: &Arc<Source>) -> usize {
    source.heap_size()
}

/// Counts nodes and their children; tokens are shared.
fn parse_size(parse: &Option<Parse>) -> usize {
    let elements = parse.iter().flat_map(|parse| Element::root(parse.green()).descendants());
    elements.map(|element| if element.node().is_some() { 40 } else { 16 }).sum()
}

fn tokens_size(tokens: &Vec<Token>) -> usize {
    tokens.capacity() * size_of::<Token>()
}

fn layer_size(layer: &Arc<Layer>) -> usize {
    layer.heap_size()
}
