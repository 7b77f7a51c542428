//! One pass over the items of a file, in order, which carries a variable or an attribute from item to item.

use rustc_hash::FxHashMap;
use syntax::{TextRange, TextSize, WordFinder, with_stack};

use super::{Occurrence, Semantics};
use crate::body::{Body, Reference, ReferenceKind, Target, Usage};
use crate::definition::Definition;
use crate::items::PlacedItem;
use hir_def::Resolution;
use hir_def::walk::VariableScopeId;

/// Which items to look into.
#[derive(Clone, Copy)]
pub(super) enum Items<'n> {
    All,
    /// Those whose text has one of these words.
    Mentioning(&'n [&'n str]),
    /// Those that hold one of these offsets, which are in order.
    At(&'n [TextSize]),
}

/// `carried` is the name of the variable or the attribute that is followed from item to item.
pub(super) fn run(
    semantics: &Semantics<'_>,
    items: Items<'_>,
    carried: Option<&str>,
    wanted: &dyn Fn(&Reference) -> bool,
) -> Vec<Occurrence> {
    let text = semantics.items.source().analysed_text();
    let mentions = match items {
        Items::All => None,
        Items::At(offsets) => Some(offsets.to_vec()),
        Items::Mentioning(spellings) => {
            let finders: Vec<_> = spellings.iter().copied().map(WordFinder::new).collect();
            Some(WordFinder::offsets_of_all(&finders, text))
        }
    };
    let mut pass = Pass {
        semantics,
        mentions,
        carried,
        wanted,
        binding: None,
        last_set: FxHashMap::default(),
        found: Vec::new(),
    };
    let root = semantics.items.root();
    if pass.is_mentioned_in(root.range) {
        pass.item(&root);
    }
    pass.found
}

struct Pass<'p> {
    semantics: &'p Semantics<'p>,
    /// The offsets at which the text has what is looked for, in order. With none, every item is looked into.
    mentions: Option<Vec<TextSize>>,
    carried: Option<&'p str>,
    wanted: &'p dyn Fn(&Reference) -> bool,
    /// The binding of the carried name that the next item sees.
    binding: Option<TextRange>,
    /// For each attribute of that name, where it was last set.
    last_set: FxHashMap<Definition, TextRange>,
    found: Vec<Occurrence>,
}

impl Pass<'_> {
    fn is_mentioned_in(&self, range: TextRange) -> bool {
        self.mentions.as_ref().is_none_or(|offsets| {
            let first = offsets.partition_point(|offset| *offset < range.start());
            offsets.get(first).is_some_and(|offset| *offset < range.end())
        })
    }

    fn item(&mut self, item: &PlacedItem) {
        let body = self.semantics.items.body(item);
        body.references.iter().filter(|it| (self.wanted)(it)).for_each(|it| self.reference(item, &body, it));

        let before = self.binding;
        self.binding = self.carried_binding(item, &body, body.scope_of_items).or(before);
        self.children(item, self.binding);
        self.binding = self.carried_binding(item, &body, body.scope_at_end).or(before);
    }

    /// `at_start` is the binding that each section of the body starts with.
    fn children(&mut self, parent: &PlacedItem, at_start: Option<TextRange>) {
        for child in self.semantics.items.children(parent) {
            // A group may hold an `else`, which matters once the body has bound the variable.
            if child.is_group() && (self.binding != at_start || self.is_mentioned_in(child.range)) {
                self.children(&child, at_start);
            } else if child.starts_section() {
                self.binding = at_start;
            } else if self.is_mentioned_in(child.range) {
                with_stack(|| self.item(&child));
            }
        }
    }

    fn carried_binding(
        &self,
        item: &PlacedItem,
        body: &Body,
        scope: Option<VariableScopeId>,
    ) -> Option<TextRange> {
        let name = self.carried?;
        body.bindings_in(scope)
            .find(|binding| binding.name == name)
            .map(|binding| binding.range + item.range.start())
    }

    fn reference(&mut self, item: &PlacedItem, body: &Body, reference: &Reference) {
        let mut occurrence = self.semantics.occurrence(item, body, reference);
        match (&reference.target, occurrence.definitions().first()) {
            (Target::OuterVariable, _) => {
                if let Some(range) = self.binding {
                    let (name, binding) = (reference.name.clone(), self.semantics.place(range));
                    occurrence.meaning = Resolution::Found(vec![Definition::Variable { name, binding }]);
                }
            }
            (Target::Attribute(_), Some(attribute)) => {
                if reference.kind == ReferenceKind::Attribute(Usage::Write) {
                    self.last_set.insert(attribute.clone(), occurrence.range());
                }
                occurrence.last_set = self.last_set.get(attribute).copied();
            }
            _ => {}
        }
        self.found.push(occurrence);
    }
}
