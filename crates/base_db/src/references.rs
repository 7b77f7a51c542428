//! The names that a file mentions, in all its layers, and where each is defined.

mod layers;
mod names;

use std::ops::Range;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use syntax::SyntaxKind::CALL;
use syntax::ast::Call;
use syntax::{Element, TextRange, TextSize};

use crate::index::ModuleRef;
use crate::item_tree::{self, DefinitionId, ItemTree, SourceMap};
use crate::resolve::{Resolver, Target, Wanted};
use crate::scopes::{Env, Walker};
use crate::{Db, File, FileKind, Level, Levels};
use layers::Frame;

/// What a reference is to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReferenceKind {
    Variable,
    Attribute,
    Module,
    /// A function that is called, captured or defined with no module before its name.
    Local,
    Remote,
    Type,
    /// The start tag of a component. Its end tag counts as a local or a remote name.
    Component,
    Other,
}

/// What the uses of one thing in a file have in common.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Identity {
    /// A variable's binding, or a local definition.
    Place(TextRange),
    /// By the serial number of its module.
    Attribute(u32, SmolStr),
}

struct Reference {
    range: TextRange,
    kind: ReferenceKind,
    targets: Vec<Target>,
    identity: Option<Identity>,
    /// Whether its module is in the workspace, as far as can be told.
    is_expected: bool,
}

/// A module that the walk is in, or the text around the modules.
struct Enclosing<'a> {
    element: Option<Element<'a>>,
    /// The number of levels down to the text that it is written in.
    depth: usize,
    /// Read from its own text when first needed: it may stand in a test or a string, which no index sees.
    shape: Option<(ItemTree, SourceMap, FxHashMap<SmolStr, Vec<DefinitionId>>)>,
}

impl Enclosing<'_> {
    fn name(&self) -> Option<TextRange> {
        Some(Call::cast(self.element?)?.arguments().next()?.range())
    }

    /// The name of the first clause, in the module's own level.
    fn definition(&mut self, wanted: Wanted<'_>) -> Option<TextRange> {
        let element = self.element?;
        let (tree, map, by_name) = self.shape.get_or_insert_with(|| {
            let (tree, map) = item_tree::lower_element(element);
            let module = tree.modules.iter().next().filter(|_| element.kind() == CALL).map(|(id, _)| id);
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for (id, it) in tree.definitions.iter().filter(|(_, it)| it.module == module && !it.is_quoted) {
                by_name.entry(it.name.clone()).or_default().push(id);
            }
            (tree, map, by_name)
        });
        let id = by_name.get(wanted.name)?.iter().find(|id| wanted.is(&tree.definitions[**id]))?;
        Some(map.definition(*id).name)
    }
}

struct Collector<'a> {
    db: &'a dyn Db,
    /// None to stay within the file.
    resolver: Option<Resolver<'a>>,
    /// Only the functions that hold this byte are walked.
    focus: Option<TextSize>,
    /// Only the reference that holds it is resolved.
    only_focus: bool,
    levels: Vec<Level<'a>>,
    frames: Vec<Frame<'a>>,
    modules: Vec<Enclosing<'a>>,
    /// The modules that the walk has left, for those that the index lacks.
    passed: FxHashMap<SmolStr, Enclosing<'a>>,
    /// Of a template file.
    owner: Option<ModuleRef>,
    found: Vec<Reference>,
}

impl<'a> Collector<'a> {
    fn new(
        db: &'a dyn Db,
        resolver: Option<Resolver<'a>>,
        focus: Option<TextSize>,
        only_focus: bool,
    ) -> Self {
        let (levels, frames, modules, passed, found) = Default::default();
        Collector { db, resolver, focus, only_focus, levels, frames, modules, passed, owner: None, found }
    }

    fn run(mut self, file: File) -> Collector<'a> {
        let mut env = Env::default();
        if let Some(resolver) = self.resolver.as_mut().filter(|_| file.kind(self.db) != FileKind::Elixir) {
            self.owner = resolver.template_owner();
            env = self.owner.map_or(env, |owner| resolver.env_at_end(owner));
        }
        let (layer, text) = (crate::layer(self.db, file), crate::source(self.db, file).text());
        let level = Level { layer, text, offset: 0.into(), embed: None };
        self.modules.push(Enclosing { element: level.elixir(), depth: 1, shape: None });
        let mut walker = Walker::new(self, env);
        layers::walk_level(&mut walker, level, layers::Code::Statements);
        walker.visitor
    }

    fn in_file(&self, range: TextRange) -> TextRange {
        Levels(&self.levels).range_in_file(range)
    }

    /// The range in the file, if the reference there is to be resolved.
    fn wanted(&self, range: TextRange) -> Option<TextRange> {
        let is_wanted =
            |range: &TextRange| self.focus.is_none_or(|at| !self.only_focus || range.contains(at));
        Some(self.in_file(range)).filter(|range| !range.is_empty()).filter(is_wanted)
    }

    fn text(&self, range: TextRange) -> &'a str {
        Levels(&self.levels).innermost().text.get(Range::from(range)).unwrap_or_default()
    }
}

/// Where the name that covers the byte at `offset` is defined. None if no name does.
pub fn definitions(db: &dyn Db, file: File, offset: TextSize) -> Option<Vec<(File, TextRange)>> {
    let mut collector = Collector::new(db, Some(Resolver::new(db, file)), Some(offset), true).run(file);
    let (reference, resolver) = collector.found.pop().zip(collector.resolver)?;
    Some(reference.targets.into_iter().map(|target| resolver.location(target)).collect())
}

/// The uses in its file of the variable, attribute, local function or type at `offset`. It needs no index.
pub fn uses(db: &dyn Db, file: File, offset: TextSize) -> Vec<TextRange> {
    let reference = Collector::new(db, None, Some(offset), true).run(file).found.pop();
    let Some(Reference { kind, identity: identity @ Some(_), .. }) = reference else { return Vec::new() };
    let focus = (kind == ReferenceKind::Variable).then_some(offset);
    let all = Collector::new(db, None, focus, false).run(file).found.into_iter();
    let mut ranges: Vec<_> = all.filter(|it| it.identity == identity).map(|it| it.range).collect();
    ranges.sort_by_key(|range| range.start());
    ranges.dedup();
    ranges
}

/// Each reference whose module is in the workspace, and whether it has a definition.
pub fn references(db: &dyn Db, file: File) -> impl Iterator<Item = (ReferenceKind, TextRange, bool)> {
    let all = Collector::new(db, Some(Resolver::new(db, file)), None, false).run(file).found.into_iter();
    all.filter(|it| it.is_expected).map(|it| (it.kind, it.range, !it.targets.is_empty()))
}
