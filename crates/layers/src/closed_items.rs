//! Analyses a closed file, whose items have no inputs: whole, or one item at a time for a search.

use std::borrow::Cow;
use std::sync::Arc;

use base_db::{Db, File, FileKind, ScopeId, Source};
use hir_def::item_tree::{self, ItemTree, Purpose, SourceMap};
use syntax::{Item, Omission, Parse, TextSize, VirtualChars};

use crate::annotations::annotations;
use crate::context::{Context, Memos, contexts};
use crate::detect::names_sink;
use crate::layer::{Builder, Layer};

/// What it takes to analyse any item of a closed Elixir file.
pub struct ClosedItems<'db> {
    db: &'db dyn Db,
    map: Cow<'db, SourceMap>,
    contexts: Vec<Context>,
    memos: Memos,
}

impl<'db> ClosedItems<'db> {
    /// It makes no memos, so a search over the workspace leaves nothing behind.
    pub fn new(db: &'db dyn Db, file: File, parse: &Parse) -> ClosedItems<'db> {
        ClosedItems::with_memos(db, file, parse, Memos::None)
    }

    /// As [`ClosedItems::new`], for a text that the index has read. `map` is the index's.
    pub fn indexed(db: &'db dyn Db, file: File, parse: &Parse, map: &'db SourceMap) -> ClosedItems<'db> {
        let tree = hir_def::item_tree(db, file);
        // The index lacks only where constants flow, and most files have none.
        if tree.has_constants() {
            return ClosedItems::new(db, file, parse);
        }
        let contexts = contexts(db, file, tree, Memos::None);
        ClosedItems { db, map: Cow::Borrowed(map), contexts, memos: Memos::None }
    }

    pub(crate) fn with_memos(db: &'db dyn Db, file: File, parse: &Parse, memos: Memos) -> ClosedItems<'db> {
        let (tree, map) = item_tree::lower_file(parse.root(), Purpose::Detection);
        ClosedItems { db, map: Cow::Owned(map), contexts: contexts(db, file, &tree, memos), memos }
    }

    pub fn scope_at(&self, offset: TextSize) -> ScopeId {
        self.map.scope_at(offset)
    }

    /// The layer of the item that starts at `start`, without those of the items inside it. It is for finding
    /// names, so its spelling is not checked.
    pub fn layer_of(&self, item: &Item, start: TextSize) -> Layer {
        Builder::new(self.db, self.context_at(start), self.memos).without_spelling().item(item, Vec::new())
    }

    /// The file's layer with its templates, but without the other texts that can have no diagnostics.
    pub fn layer_for_checks(&self, text: &str, parse: &Parse) -> Layer {
        let builder = Builder::new(self.db, &self.contexts[0], Memos::None).only_for_checks();
        builder.whole_elixir(text, parse, &|offset| self.context_at(offset))
    }

    pub(crate) fn whole_layer(&self, text: &str, parse: &Parse) -> Layer {
        Builder::new(self.db, &self.contexts[0], self.memos)
            .whole_elixir(text, parse, &|offset| self.context_at(offset))
    }

    fn context_at(&self, offset: TextSize) -> &Context {
        &self.contexts[self.scope_at(offset).index()]
    }
}

/// A tree of a closed file's `text` that may lack the functions and tests which hold none of the `offsets`. Those are
/// in order. The other items have the layers that they have in the whole tree.
pub fn parse_around(db: &dyn Db, file: File, text: &str, offsets: &[TextSize]) -> Parse {
    let (annotations, has_constants) = (annotations(db), hir_def::item_tree(db, file).has_constants());
    syntax::parse_for(text, Omission::Definitions, &|definition| {
        let later = &offsets[offsets.partition_point(|offset| *offset < definition.range().start())..];
        let holds_offset = later.first().is_some_and(|offset| definition.range().contains(*offset));
        // A function gives a language to the string in an attribute by passing it on.
        let takes_language = |kind, text: &str| names_sink(kind, text, annotations);
        holds_offset || has_constants && definition.has_token(takes_language)
    })
}

/// The layer of a closed template file, for a search over the workspace.
pub fn template_without_memos(db: &dyn Db, file: File, source: &Source) -> Arc<Layer> {
    template(db, file, source, Memos::None)
}

/// The layer that the file would have with another text. It is analysed whole, and leaves no memos.
pub fn layer_of_text(db: &dyn Db, file: File, text: &str) -> Layer {
    if file.kind(db) == FileKind::Elixir {
        let parse = syntax::parse(text);
        return ClosedItems::new(db, file, &parse).whole_layer(text, &parse);
    }
    let contexts = contexts(db, file, &ItemTree::default(), Memos::None);
    let chars = VirtualChars::verbatim(text, 0.into());
    Builder::new(db, &contexts[0], Memos::None).layer(file.kind(db).language(), &chars)
}

pub(crate) fn template(db: &dyn Db, file: File, source: &Source, memos: Memos) -> Arc<Layer> {
    let contexts = contexts(db, file, &ItemTree::default(), memos);
    Arc::new(Builder::new(db, &contexts[0], memos).template_file(file.kind(db), source))
}
