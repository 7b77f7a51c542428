//! What is in force at the caret, also where no name is written yet.

use std::sync::Arc;

use hir_def::forms::Form;
use hir_def::walk::{OwnerId, VariableScopeId};
use hir_def::{Env, ModuleFinder};
use layers::ClosedItems;
use smol_str::SmolStr;
use syntax::ast::Binary;
use syntax::{Element, Item, Parse, SyntaxKind, TextRange, TextSize};

use super::request::Request;
use crate::body::{Body, Reference, ReferenceKind, Surroundings, Target, Usage, lower_item};
use crate::items::PlacedItem;

/// What is put at the caret where no name is written yet, so that the code parses as it will with one.
const STAND_IN: &str = "x";

/// A copy of the code around the caret, with a name at the caret. Offsets before the caret are as in the original.
pub(super) struct Draft {
    parse: Parse,
    /// Where the copy starts in the text of its level.
    start: TextSize,
}

impl Draft {
    pub(super) fn new(request: &Request<'_>) -> Option<Draft> {
        let level = request.levels.innermost();
        let range = match level.embed {
            Some(_) => TextRange::up_to(TextSize::of(level.text)),
            None => statement_range(request),
        };
        let before = level.text.get(range.start().into()..level.offset.into())?;
        let after = level.text.get(level.offset.into()..range.end().into())?;
        let parse = base_db::NestedCode::parse(&format!("{before}{STAND_IN}{after}"));
        Some(Draft { parse, start: range.start() })
    }

    pub(super) fn root(&self) -> Element<'_> {
        Element::at(self.parse.green(), self.start)
    }

    /// The innermost item at `offset`, with its start.
    fn item_at(&self, offset: TextSize) -> (TextSize, &Item) {
        let (start, item) =
            self.parse.root().innermost_at(offset.checked_sub(self.start).unwrap_or_default());
        (self.start + start, item)
    }
}

/// The statement that the caret goes on with, or else the caret's own line.
fn statement_range(request: &Request<'_>) -> TextRange {
    let items = &request.semantics.items;
    let (last, caret) = (request.last_written(), request.caret);
    let item = items.item_at(last);
    let rest = &request.text[caret.into()..];
    let line_end = caret + TextSize::of(rest.split('\n').next().unwrap_or(rest));
    if items.children(&item).is_empty() {
        return TextRange::new(item.range.start().min(caret), item.range.end().max(line_end));
    }
    // The last thing written is the head of a container, whose body may be long.
    let line_start = request.text[..caret.into()].rfind('\n').map_or(0, |at| at + 1);
    TextRange::new(TextSize::new(line_start as u32), line_end)
}

pub(super) struct Scope {
    pub(super) env: Env,
    /// The module or the quote that the caret stands in, among those of its item.
    pub(super) owner: OwnerId,
    /// The latest first, each with its binding in the file.
    pub(super) variables: Vec<(SmolStr, TextRange)>,
    /// The name that was asked about.
    pub(super) reference: Option<Reference>,
}

impl Scope {
    /// What is in force at the name that starts at `offset` of the file. `draft` is of the file's own level.
    pub(super) fn at(request: &Request<'_>, offset: TextSize, draft: Option<&Draft>) -> Scope {
        let items = &request.semantics.items;
        let item = items.item_at(offset);
        let (start, body) = match draft {
            Some(draft) => lower_draft(request, draft, offset),
            None => (item.range.start(), items.body(&item)),
        };
        let inside = offset - start;
        let covering = body.references.iter().filter(|it| it.range.contains(inside));
        let reference = covering.min_by_key(|it| it.range.len());
        let nested = || body.nested_texts.iter().rfind(|(range, _)| range.contains_inclusive(inside));
        let earlier = || body.references.iter().rfind(|it| it.range.end() <= inside);
        let surroundings = reference
            .map(|it| &it.surroundings)
            .or_else(|| nested().map(|(_, surroundings)| surroundings))
            .or_else(|| earlier().map(|it| &it.surroundings));
        let Some(Surroundings { env, owner, variables, .. }) = surroundings.cloned() else {
            let env = outer_scopes(request).get(scope_id(request, offset)).env.clone();
            return Scope { env, owner: OwnerId::OUTER, variables: Vec::new(), reference: None };
        };

        let bindings = body.bindings_in(variables).filter(|it| !it.range.contains(inside));
        let mut variables: Vec<_> = bindings.map(|it| (it.name.clone(), it.range + start)).collect();
        let is_outside_functions = reference.is_some_and(|it| matches!(it.target, Target::OuterVariable))
            || request.blocks_around().iter().all(|(_, call)| !Form::of(call).has_function_body());
        if is_outside_functions {
            variables.extend(variables_of_earlier_items(request, start).into_iter().rev());
        }
        Scope { env, owner, variables, reference: reference.cloned() }
    }

    /// Whether the name stands in a pattern, where it binds a variable.
    pub(super) fn is_binding(&self) -> bool {
        self.reference.as_ref().is_some_and(|it| it.kind == ReferenceKind::Variable(Usage::Write))
    }
}

fn outer_scopes<'a>(request: &Request<'a>) -> &'a hir_def::Scopes {
    hir_def::scopes_of(request.db, request.file, request.resolver.finder.reach)
}

fn scope_id(request: &Request<'_>, offset: TextSize) -> base_db::ScopeId {
    hir_def::source_map(request.db, request.file).map(|map| map.scope_at(offset)).unwrap_or_default()
}

/// The body of the draft's item at `offset`, with the offset that its ranges count from.
fn lower_draft(request: &Request<'_>, draft: &Draft, offset: TextSize) -> (TextSize, Arc<Body>) {
    let (start, item) = draft.item_at(offset);
    let layer = ClosedItems::new(request.db, request.file, &draft.parse).layer_of(item, start - draft.start);
    let finder = ModuleFinder::new(request.db, request.file, request.resolver.finder.reach);
    (
        start,
        Arc::new(lower_item(
            hir_def::Resolver::new(finder),
            outer_scopes(request),
            scope_id(request, start),
            item,
            &layer,
        )),
    )
}

/// What the statements before the item at `start` bind for it, in their order. A script has its variables there.
fn variables_of_earlier_items(request: &Request<'_>, start: TextSize) -> Vec<(SmolStr, TextRange)> {
    let items = &request.semantics.items;
    let Some(root) = request.levels.0[0].elixir() else { return Vec::new() };
    // Only a match binds for what follows, and building the body of every other item would be slow.
    let is_match = |item: &PlacedItem| {
        let path = root.path_to(item.range.start());
        let own = path.into_iter().rfind(|it| it.kind() == SyntaxKind::ITEM);
        own.is_some_and(|own| own.operands().any(|statement| Binary::of(statement, "=").is_some()))
    };
    let mut found = Vec::new();
    let mut add_bindings = |item: &PlacedItem, scope_of: fn(&Body) -> Option<VariableScopeId>| {
        let body = items.body(item);
        let bound: Vec<_> = body.bindings_in(scope_of(&body)).collect();
        found.extend(bound.into_iter().rev().map(|it| (it.name.clone(), it.range + item.range.start())));
    };
    let mut pending = vec![items.root()];
    while let Some(item) = pending.pop() {
        if item.is_group() || item.range.contains(start) {
            let children = items.children(&item);
            // The head of a `for` binds for the items in its block.
            if !item.is_group() && !children.is_empty() {
                add_bindings(&item, |body| body.scope_of_items);
            }
            pending.extend(children.into_iter().filter(|child| child.range.start() <= start).rev());
        } else if !item.range.is_empty() && is_match(&item) {
            add_bindings(&item, |body| body.scope_at_end);
        }
    }
    found
}
