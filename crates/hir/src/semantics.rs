//! What the features ask: which name stands at a place, what it means, and where else the file has it.

mod definitions;
mod pass;

use std::sync::Arc;

use base_db::{Db, File, Source};
use hir_def::walk::Role;
use hir_def::{Reach, Resolution};
use syntax::{TextRange, TextSize};

use crate::body::{Binding, Reference, ReferenceKind, Target};
use crate::definition::{Definition, Place};
use crate::items::FileItems;

/// The names of one file, for the length of one request.
pub struct Semantics<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) file: File,
    pub(crate) items: FileItems<'db>,
}

/// A name in the file, with its meaning.
#[derive(Clone, Debug)]
pub struct Occurrence {
    /// Its range counts from the start of the file.
    pub reference: Reference,
    /// There are several definitions only if equally near files define a module, or two branches of an `if` do.
    pub meaning: Resolution<Vec<Definition>>,
    /// Of an attribute: where it was last set.
    last_set: Option<TextRange>,
}

impl Occurrence {
    pub fn range(&self) -> TextRange {
        self.reference.range
    }

    /// Empty unless the name was found.
    pub fn definitions(&self) -> &[Definition] {
        self.meaning.as_ref().found().map_or(&[], Vec::as_slice)
    }

    /// Where the name is defined.
    pub fn targets(&self) -> Vec<Place> {
        let mut places = Vec::new();
        for definition in self.definitions() {
            match definition {
                Definition::Module(module) => places.push(module.place),
                Definition::Member(member) => {
                    places.push(member.place);
                    places.extend(
                        member.other_branches.iter().map(|range| Place { range: *range, ..member.place }),
                    );
                }
                Definition::Attribute { owner, .. } => {
                    places.extend(self.last_set.map(|range| Place { range, ..*owner }))
                }
                Definition::Variable { binding, .. } => places.push(*binding),
                Definition::Compiled(_) => {}
            }
        }
        places
    }

    /// What the name of a function, a type or a callback is written for.
    pub fn role(&self) -> Option<Role> {
        match self.reference.kind {
            ReferenceKind::Member { role, .. } => Some(role),
            _ => None,
        }
    }
}

impl Reference {
    /// Whether it is known to mean something that none of the `files` defines. `here` is the file that it stands in.
    ///
    /// A search asks this first, as looking up where a definition stands reads the file that has it.
    pub fn leads_away_from(&self, files: &[File], here: File) -> bool {
        matches!(self.target, Target::Resolved(Resolution::Found(_)))
            && !files.iter().any(|file| self.may_lead_into(Some(*file), here))
    }
}

impl<'db> Semantics<'db> {
    pub fn new(db: &'db dyn Db, file: File, reach: Reach) -> Semantics<'db> {
        Semantics { db, file, items: FileItems::new(db, file, reach) }
    }

    /// For a search over many files, which must keep nothing of them. `source` is the file's text.
    pub fn passing(db: &'db dyn Db, file: File, source: Arc<Source>) -> Semantics<'db> {
        Semantics { db, file, items: FileItems::passing(db, file, source) }
    }

    /// As [`Semantics::passing`], but it knows only the names in the items that hold one of the `offsets`, which are
    /// in order. That saves building the trees of the others.
    pub fn around(db: &'db dyn Db, file: File, source: Arc<Source>, offsets: &[TextSize]) -> Semantics<'db> {
        Semantics { db, file, items: FileItems::around(db, file, source, offsets) }
    }

    /// Whether the file has changed on disk without the host being told. It then has no names.
    pub fn is_outdated(&self) -> bool {
        self.items.is_outdated()
    }

    /// The name that covers the byte at `offset`. Of `@for.Item`, that is the part which covers it least.
    pub fn name_at(&self, offset: TextSize) -> Option<Occurrence> {
        let item = self.items.item_at(offset);
        let (body, start) = (self.items.body(&item), item.range.start());
        let covering = body.references.iter().filter(|reference| reference.covers(offset - start));
        let reference = covering.min_by_key(|reference| reference.range.len())?;
        match reference.target {
            // What these mean depends on the items before this one.
            Target::OuterVariable | Target::Attribute(_) => {
                let mut namesakes = self.occurrences(&reference.name, |_| true).into_iter();
                namesakes
                    .find(|it| it.range() == reference.range + start && it.reference.kind == reference.kind)
            }
            Target::Binding(_) | Target::Resolved(_) => Some(self.occurrence(&item, &body, reference)),
        }
    }

    /// For the head of a `defdelegate`: the name of the function that it stands for.
    pub fn delegated_to(&self, head: &Occurrence) -> Option<Occurrence> {
        let item = self.items.item_at(head.range().start());
        let (body, start) = (self.items.body(&item), item.range.start());
        let is_head = |it: &&Reference| it.range + start == head.range() && it.kind == head.reference.kind;
        let next = body.references.iter().skip_while(|it| !is_head(it)).nth(1)?;
        let is_delegated =
            matches!(next.kind, ReferenceKind::Member { role: Role::Delegated | Role::DelegatedAs, .. });
        is_delegated.then(|| self.occurrence(&item, &body, next))
    }

    /// The places in the file that mean `definition`, in order. For a module, see [`Semantics::all`].
    pub fn occurrences_of(&self, definition: &Definition) -> Vec<Occurrence> {
        let name = definition.name();
        let mut found = match definition {
            // A function's variables are in its own item, which saves a search through the whole file.
            Definition::Variable { binding, .. } if !self.is_seen_by_other_items(binding.range) => {
                let item = self.items.item_at(binding.range.start());
                let body = self.items.body(&item);
                let namesakes = body.references.iter().filter(|reference| reference.name == name);
                namesakes.map(|reference| self.occurrence(&item, &body, reference)).collect()
            }
            _ => self.occurrences(name, |reference| reference.may_lead_into(definition.file(), self.file)),
        };
        found.retain(|occurrence| occurrence.definitions().contains(definition));
        found.sort_by_key(|occurrence| occurrence.range().start());
        found
    }

    fn is_seen_by_other_items(&self, binding: TextRange) -> bool {
        let item = self.items.item_at(binding.start());
        let body = self.items.body(&item);
        let mut seen = body.bindings_in(body.scope_at_end).chain(body.bindings_in(body.scope_of_items));
        seen.any(|it| it.range + item.range.start() == binding)
    }

    /// The variables, attributes and members of this name that are `wanted`, in the order in which they are compiled.
    ///
    /// The search first narrows by text, as building the body of every item would be slow.
    pub fn occurrences(&self, name: &str, wanted: impl Fn(&Reference) -> bool) -> Vec<Occurrence> {
        let is_named = |it: &Reference| it.name == name && !matches!(it.kind, ReferenceKind::Module(_));
        let spellings =
            [Some(name.to_owned()), name.strip_prefix("sigil_").map(|letters| format!("~{letters}"))];
        let spellings: Vec<_> = spellings.iter().flatten().map(String::as_str).collect();
        pass::run(self, pass::Items::Mentioning(&spellings), Some(name), &|it| is_named(it) && wanted(it))
    }

    /// The modules and members that are `wanted`, in every item.
    pub fn all(&self, wanted: impl Fn(&Reference) -> bool) -> Vec<Occurrence> {
        let is_global =
            |it: &Reference| matches!(it.kind, ReferenceKind::Module(_) | ReferenceKind::Member { .. });
        pass::run(self, pass::Items::All, None, &|it| is_global(it) && wanted(it))
    }

    /// The names of modules that are `wanted`, in the items whose text has one of the `spellings`.
    pub fn modules_near(&self, spellings: &[&str], wanted: impl Fn(&Reference) -> bool) -> Vec<Occurrence> {
        let is_module = |it: &Reference| matches!(it.kind, ReferenceKind::Module(_));
        pass::run(self, pass::Items::Mentioning(spellings), None, &|it| is_module(it) && wanted(it))
    }

    /// The members that are `wanted`, in the items that hold one of the `offsets`, which are in order.
    pub fn members_near(&self, offsets: &[TextSize], wanted: impl Fn(&Reference) -> bool) -> Vec<Occurrence> {
        let is_member = |it: &Reference| matches!(it.kind, ReferenceKind::Member { .. });
        pass::run(self, pass::Items::At(offsets), None, &|it| is_member(it) && wanted(it))
    }

    /// The variables of its own item that can be seen at a name, the latest first. A later one hides an earlier namesake.
    pub fn variables_at(&self, occurrence: &Occurrence) -> Vec<Definition> {
        let item = self.items.item_at(occurrence.range().start());
        let body = self.items.body(&item);
        let visible = body.bindings_in(occurrence.reference.surroundings.variables);
        let variable = |it: &Binding| Definition::Variable {
            name: it.name.clone(),
            binding: self.place(it.range + item.range.start()),
        };
        visible.map(variable).collect()
    }

    /// Whether the workspace defines a module of this name.
    pub fn has_module(&self, name: &str) -> bool {
        !hir_def::ModuleFinder::new(self.db, self.file, Reach::Workspace).modules_named(name).is_empty()
    }
}
