//! The items of one file and their bodies, whether the file is open or closed.
//!
//! An open file has a memo for each body. A closed one has none, so that a search over the workspace keeps no tree.

use std::cell::OnceCell;
use std::sync::Arc;

use base_db::{Db, File, FileKind, OpenItem, ScopeId, Source};
use hir_def::item_tree::ModuleId;
use hir_def::{Env, ModuleFinder, Reach, Resolver, Scope, Scopes};
use layers::{ClosedItems, Layer};
use syntax::{Diagnostic, Item, Parse, SyntaxKind, TextRange, TextSize};

use crate::body::{Body, item_body, layer_for_checks, lower_item, lower_template, template_body};

pub(crate) struct FileItems<'db> {
    db: &'db dyn Db,
    file: File,
    reach: Reach,
    source: Arc<Source>,
    state: State<'db>,
    /// Of a closed file. Its diagnostics and the bodies of its templates share it.
    closed_layer: OnceCell<Arc<Layer>>,
}

enum State<'db> {
    OpenElixir {
        root: OpenItem,
    },
    OpenTemplate,
    ClosedElixir {
        parse: Parse,
        layers: Box<ClosedItems<'db>>,
        scopes: Scopes,
        /// All items share it, and so what it has found.
        resolver: Resolver<'db>,
    },
    ClosedTemplate,
    /// The file has changed on disk since it was indexed, so its text and its item tree do not go together.
    Outdated,
}

/// An item, or the whole of a template file.
#[derive(Clone)]
pub(crate) struct PlacedItem {
    pub(crate) range: TextRange,
    syntax: Option<Item>,
    input: Option<OpenItem>,
}

impl PlacedItem {
    /// None for a template file.
    pub(crate) fn syntax(&self) -> Option<&Item> {
        self.syntax.as_ref()
    }

    /// Whether it is the `else` of the item that it stands in.
    pub(crate) fn starts_section(&self) -> bool {
        self.syntax.as_ref().is_some_and(|item| syntax::Element::root(item.green()).is_section_item())
    }

    /// A group only holds a part of a long list of items, and is no scope.
    pub(crate) fn is_group(&self) -> bool {
        self.syntax.as_ref().is_some_and(|item| SyntaxKind::of(item.green().kind()) == SyntaxKind::GROUP)
    }
}

impl<'db> FileItems<'db> {
    /// For a request about this one file. The text and the tree of a closed file stay memoized for the next.
    pub(crate) fn new(db: &'db dyn Db, file: File, reach: Reach) -> FileItems<'db> {
        let source = Arc::clone(base_db::source(db, file));
        FileItems::with_text(db, file, reach, source, |_| base_db::parse(db, file).cloned())
    }

    /// For a search over many files. `source` is the file's text, and nothing of the file is kept afterwards.
    pub(crate) fn passing(db: &'db dyn Db, file: File, source: Arc<Source>) -> FileItems<'db> {
        let parse = |source: &Source| {
            (file.kind(db) == FileKind::Elixir).then(|| base_db::parse_of_text(db, file, source))
        };
        FileItems::with_text(db, file, Reach::Workspace, source, parse)
    }

    /// As [`FileItems::passing`], but the functions and tests that hold none of the `offsets` may be empty.
    pub(crate) fn around(
        db: &'db dyn Db,
        file: File,
        source: Arc<Source>,
        offsets: &[TextSize],
    ) -> FileItems<'db> {
        let parse = |source: &Source| {
            let is_elixir = file.kind(db) == FileKind::Elixir;
            is_elixir.then(|| layers::parse_around(db, file, source.analysed_text(), offsets))
        };
        FileItems::with_text(db, file, Reach::Workspace, source, parse)
    }

    fn with_text(
        db: &'db dyn Db,
        file: File,
        reach: Reach,
        source: Arc<Source>,
        parse: impl FnOnce(&Source) -> Option<Parse>,
    ) -> FileItems<'db> {
        let state = match base_db::open_item(db, file) {
            Some(root) => State::OpenElixir { root },
            None if base_db::is_open(db, file) => State::OpenTemplate,
            None if let Some(map) = hir_def::source_map_of_text(db, file, &source) => match parse(&source) {
                Some(parse) => {
                    let mut resolver = Resolver::new(ModuleFinder::new(db, file, reach));
                    let tree = hir_def::item_tree(db, file);
                    let scopes = Scopes::new(&mut resolver.finder, tree, Env::default());
                    let layers = Box::new(ClosedItems::indexed(db, file, &parse, map));
                    State::ClosedElixir { parse, layers, scopes, resolver }
                }
                None => State::ClosedTemplate,
            },
            None => State::Outdated,
        };
        FileItems { db, file, reach, source, state, closed_layer: OnceCell::new() }
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    /// The tree of an Elixir file.
    pub(crate) fn tree(&self) -> Option<syntax::Element<'_>> {
        let parse = match &self.state {
            State::OpenElixir { .. } => base_db::parse(self.db, self.file)?,
            State::ClosedElixir { parse, .. } => parse,
            State::OpenTemplate | State::ClosedTemplate | State::Outdated => return None,
        };
        Some(syntax::Element::root(parse.green()))
    }

    /// It may remember answers from other items.
    pub(crate) fn resolver(&self) -> Resolver<'db> {
        match &self.state {
            State::ClosedElixir { resolver, .. } => resolver.clone(),
            _ => Resolver::new(ModuleFinder::new(self.db, self.file, self.reach)),
        }
    }

    /// The diagnostics of all layers. A closed file is not parsed again for them.
    pub(crate) fn syntax_diagnostics(&self) -> Vec<Diagnostic> {
        match self.state {
            State::ClosedElixir { .. } | State::ClosedTemplate => self.layer_of_closed().diagnostics(),
            _ => layers::diagnostics(self.db, self.file),
        }
    }

    fn layer_of_closed(&self) -> &Layer {
        self.closed_layer.get_or_init(|| match &self.state {
            State::ClosedElixir { parse, layers, .. } => {
                Arc::new(layers.layer_for_checks(self.source.analysed_text(), parse))
            }
            _ => layers::template_without_memos(self.db, self.file, &self.source),
        })
    }

    pub(crate) fn is_outdated(&self) -> bool {
        matches!(self.state, State::Outdated)
    }

    /// The item that holds all the others.
    pub(crate) fn root(&self) -> PlacedItem {
        let (syntax, input) = match &self.state {
            State::OpenElixir { root } => (root.syntax(self.db).clone(), Some(*root)),
            State::ClosedElixir { parse, .. } => (Some(parse.root().clone()), None),
            State::OpenTemplate | State::ClosedTemplate | State::Outdated => (None, None),
        };
        PlacedItem { range: TextRange::up_to(TextSize::of(self.source.analysed_text())), syntax, input }
    }

    pub(crate) fn children(&self, parent: &PlacedItem) -> Vec<PlacedItem> {
        let inputs = parent.input.map(|input| input.children(self.db)).unwrap_or_default();
        let children = parent.syntax.iter().flat_map(Item::children).enumerate();
        let placed = children.map(|(index, (offset, child))| PlacedItem {
            range: TextRange::at(parent.range.start() + offset, child.text_len()),
            syntax: Some(child.clone()),
            input: inputs.get(index).copied(),
        });
        placed.collect()
    }

    /// The innermost item that holds the byte at `offset`.
    pub(crate) fn item_at(&self, offset: TextSize) -> PlacedItem {
        let mut item = self.root();
        while let Some(child) = self.children(&item).into_iter().find(|child| child.range.contains(offset)) {
            item = child;
        }
        item
    }

    /// The module that the item stands in.
    pub(crate) fn module_around(&self, item: &PlacedItem) -> Option<ModuleId> {
        self.scope_at(item)?.module
    }

    /// What is in force at the start of the item. None unless it is an Elixir file.
    pub(crate) fn scope_at(&self, item: &PlacedItem) -> Option<&Scope> {
        Some(self.scopes()?.get(self.scope_of(item)))
    }

    /// None unless it is an Elixir file.
    pub(crate) fn scopes(&self) -> Option<&Scopes> {
        match &self.state {
            State::OpenElixir { .. } => Some(hir_def::scopes_of(self.db, self.file, self.reach)),
            State::ClosedElixir { scopes, .. } => Some(scopes),
            State::OpenTemplate | State::ClosedTemplate | State::Outdated => None,
        }
    }

    fn scope_of(&self, item: &PlacedItem) -> ScopeId {
        match (&self.state, item.input) {
            (State::ClosedElixir { layers, .. }, _) => layers.scope_at(item.range.start()),
            (_, Some(input)) => input.place(self.db).1,
            (_, None) => ScopeId::default(),
        }
    }

    /// As [`FileItems::body`], but it may lack the names in docs and strings, which saves analysing those.
    pub(crate) fn body_of_compiled_code(&self, item: &PlacedItem) -> Arc<Body> {
        let (State::ClosedElixir { scopes, .. }, Some(syntax)) = (&self.state, &item.syntax) else {
            return self.body(item);
        };
        let layer = self.layer_of_closed().templates_of_item(syntax, item.range.start());
        Arc::new(lower_item(self.resolver(), scopes, self.scope_of(item), syntax, &layer))
    }

    /// The body that the checks would read if `statement` stood in the place of an item of a closed file.
    pub(crate) fn body_in_place_of(&self, item: &PlacedItem, statement: &Item) -> Body {
        let State::ClosedElixir { layers, scopes, .. } = &self.state else { return Body::default() };
        let layer = layer_for_checks(statement, || layers.layer_of(statement, item.range.start()));
        lower_item(self.resolver(), scopes, self.scope_of(item), statement, &layer)
    }

    pub(crate) fn body(&self, item: &PlacedItem) -> Arc<Body> {
        let FileItems { db, file, reach, .. } = *self;
        match (&self.state, item.input, &item.syntax) {
            (State::OpenElixir { .. }, Some(input), _) => Arc::clone(item_body(db, input, reach)),
            (State::OpenTemplate, ..) => Arc::clone(template_body(db, file, reach)),
            (State::ClosedElixir { layers, scopes, .. }, _, Some(syntax)) => {
                let layer = layers.layer_of(syntax, item.range.start());
                Arc::new(lower_item(self.resolver(), scopes, self.scope_of(item), syntax, &layer))
            }
            (State::ClosedTemplate, ..) => Arc::new(lower_template(
                self.resolver().finder,
                self.layer_of_closed(),
                self.source.analysed_text(),
            )),
            _ => Arc::default(),
        }
    }
}
