//! Joins the summaries of a file's items, to find the claims that nothing meets.

use std::cell::OnceCell;
use std::sync::Arc;

use base_db::{Db, File};
use hir_def::item_tree::{MemberId, ModuleId};
use hir_def::{ModuleRef, Scopes};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use syntax::with_stack;

use super::fixes::MAX_NAMES_SEARCHED;
use super::summary::{Claim, Name, Summary, Usage};
use super::{elsewhere, undefined_attribute, unused_attribute, unused_import};
use crate::body::constructs::UnseenCode;

/// A claim that nothing meets.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Verdict {
    /// The position of each item among those of its parent, from the file down to the item that has the claim.
    pub(super) path: Vec<usize>,
    /// An index into the claims of that item.
    pub(super) claim: usize,
    /// For a name that is never set: the names of its kind that are.
    pub(super) names_set: Arc<[Name]>,
}

pub(super) fn verdicts(db: &dyn Db, file: File, scopes: &Scopes, root: &Summary) -> Vec<Verdict> {
    let mut judge = Judge {
        db,
        file,
        scopes,
        items: Vec::new(),
        users: FxHashMap::default(),
        modules: FxHashMap::default(),
    };
    judge.add(root, None, true);
    judge.follow_calls();
    let mut found = Vec::new();
    let mut reported_functions = FxHashSet::default();
    for (index, item) in judge.items.iter().enumerate().filter(|(_, item)| item.is_certain) {
        for (position, claim) in
            item.usage.claims.iter().enumerate().filter(|(_, claim)| judge.is_unmet(index, claim))
        {
            let names_set = match claim {
                Claim::MustBeUsed(Name::PrivateFunction(id)) if !reported_functions.insert(id) => continue,
                Claim::MustBeSet(_) => judge.names_set_in(item.usage.module),
                _ => Arc::default(),
            };
            found.push(Verdict { path: judge.path_to(index), claim: position, names_set });
        }
    }
    found
}

struct Judge<'a> {
    db: &'a dyn Db,
    file: File,
    scopes: &'a Scopes,
    /// In the order of the file, each before those inside it.
    items: Vec<PlacedUsage<'a>>,
    /// For each alias, import and variable, the items that use it, in order.
    users: FxHashMap<&'a Name, Vec<usize>>,
    modules: FxHashMap<Option<ModuleId>, ModuleUsage<'a>>,
}

struct PlacedUsage<'a> {
    usage: &'a Usage,
    /// The index of the item around it, and its own position among those in there.
    parent: Option<(usize, usize)>,
    /// The index after the last item inside it.
    end: usize,
    /// No item around it is a branch or a macro that may keep it from being compiled.
    is_certain: bool,
    /// The private function that the item is a clause of, or in whose quote it stands.
    clause_of: Option<MemberId>,
}

/// What all the items of one module do.
#[derive(Default)]
struct ModuleUsage<'a> {
    /// The attributes that are read, and the private functions that code which is used calls.
    used: FxHashSet<&'a Name>,
    set: FxHashSet<&'a Name>,
    /// What the clauses of each private function use.
    used_by_function: FxHashMap<MemberId, Vec<&'a Name>>,
    unseen_code: UnseenCode,
    macro_files: FxHashSet<File>,
    /// They are read only if some claim is not met in the module's own text.
    words_elsewhere: OnceCell<FxHashSet<SmolStr>>,
    /// The names of `set`, which all verdicts of the module share.
    sorted_set: OnceCell<Arc<[Name]>>,
}

impl<'a> Judge<'a> {
    fn add(&mut self, summary: &'a Summary, parent: Option<(usize, usize)>, is_certain: bool) {
        let (usage, index) = (&summary.own, self.items.len());
        let clause_of = usage.clause_of.or_else(|| self.items[parent?.0].clause_of);
        self.items.push(PlacedUsage { usage, parent, end: index, is_certain, clause_of });
        let module = self.modules.entry(usage.module).or_default();
        for name in &usage.uses {
            match (name, clause_of.filter(|_| is_certain)) {
                (Name::PrivateFunction(_), Some(caller)) => {
                    module.used_by_function.entry(caller).or_default().push(name)
                }
                (Name::PrivateFunction(_) | Name::Attribute(_), _) => _ = module.used.insert(name),
                _ => self.users.entry(name).or_default().push(index),
            }
        }
        module.set.extend(&usage.sets);
        module.unseen_code = module.unseen_code.max(usage.unseen_code);
        module.macro_files.extend(&usage.macro_files);
        for (position, inner) in summary.inner.iter().enumerate() {
            with_stack(|| self.add(inner, Some((index, position)), is_certain && !usage.has_doubtful_items));
        }
        self.items[index].end = self.items.len();
    }

    /// Marks what the used private functions call as used too, and so on.
    fn follow_calls(&mut self) {
        let ids: Vec<_> = self.modules.keys().copied().collect();
        for id in ids {
            let tree = hir_def::item_tree(self.db, self.file);
            let module = &self.modules[&id];
            let mut pending: Vec<_> = module.used.iter().copied().collect();
            let mut reached: FxHashSet<_> = pending.iter().copied().collect();
            let follow = |pending: &mut Vec<&'a Name>, reached: &mut FxHashSet<&'a Name>| {
                while let Some(name) = pending.pop() {
                    let Name::PrivateFunction(function) = name else { continue };
                    let called = module.used_by_function.get(function).into_iter().flatten();
                    pending.extend(called.copied().filter(|name| reached.insert(name)));
                }
            };
            follow(&mut pending, &mut reached);
            // A template or a quote in another file may call one that nothing here does.
            for (caller, called) in &module.used_by_function {
                let is_unreached = !reached.contains(&Name::PrivateFunction(*caller));
                if is_unreached && self.words_elsewhere(id).contains(&tree.members[*caller].name) {
                    pending.extend(called.iter().copied().filter(|name| reached.insert(name)));
                    follow(&mut pending, &mut reached);
                }
            }
            self.modules.entry(id).or_default().used = reached;
        }
    }

    fn is_unmet(&self, index: usize, claim: &Claim) -> bool {
        let module = self.items[index].usage.module;
        let usage = &self.modules[&module];
        let is_unknown_elsewhere = |most: UnseenCode, name: &str| {
            module.is_some()
                && self.unseen_code_in(module) <= most
                && !self.words_elsewhere(module).contains(name)
        };
        let is_librarys =
            |name: &str| module.is_some_and(|id| self.scopes.generated_in(id).has_library_attribute(name));
        match claim {
            Claim::MustBeUsed(name @ Name::PrivateFunction(id)) => {
                let member = || &hir_def::item_tree(self.db, self.file).members[*id];
                !usage.used.contains(name) && is_unknown_elsewhere(UnseenCode::None, &member().name)
            }
            Claim::MustBeUsed(name @ Name::Attribute(text)) => {
                !usage.used.contains(name)
                    && !unused_attribute::is_read_by_others(text)
                    && !is_librarys(text)
                    && is_unknown_elsewhere(UnseenCode::Spliced, text)
            }
            Claim::MustBeSet(name @ Name::Attribute(text)) => {
                !usage.set.contains(name)
                    && !undefined_attribute::is_builtin(text)
                    && !is_librarys(text)
                    && is_unknown_elsewhere(UnseenCode::InFunction, text)
            }
            Claim::MustBeSet(name @ Name::Variable(text)) => {
                !self.modules.values().any(|any| any.set.contains(name))
                    && is_unknown_elsewhere(UnseenCode::InFunction, text)
            }
            Claim::MustBeUsed(name) => self.is_unused_among(name, index + 1..self.end_of_scope(index)),
            Claim::MustBeUsedHere(name) => self.is_unused_among(name, index..self.items[index].end),
            Claim::MustBeSet(_) => false,
        }
    }

    /// The index after the last item that sees what this one aliases, imports or binds.
    fn end_of_scope(&self, index: usize) -> usize {
        let mut around =
            std::iter::successors(self.items[index].parent, |(inner, _)| self.items[*inner].parent);
        let scope = around.find(|(outer, _)| !self.items[*outer].usage.is_group);
        scope.map_or(self.items.len(), |(outer, _)| self.items[outer].end)
    }

    /// Whether an alias, an import or a variable is certainly not used by these items.
    fn is_unused_among(&self, name: &Name, items: std::ops::Range<usize>) -> bool {
        let users = self.users.get(name).map_or(&[][..], Vec::as_slice);
        if users.get(users.partition_point(|user| *user < items.start)).is_some_and(|user| *user < items.end)
        {
            return false;
        }
        let (spellings, most) = match name {
            Name::Import(module) => match unused_import::names_brought(self.db, self.file, module) {
                Some(names) => (names, UnseenCode::None),
                None => return false,
            },
            Name::Alias(text) => (FxHashSet::from_iter([text.clone()]), UnseenCode::Spliced),
            Name::Variable(text) => (FxHashSet::from_iter([text.clone()]), UnseenCode::InFunction),
            Name::PrivateFunction(_) | Name::Attribute(_) => return false,
        };
        // The item before the range has the claim. Its module counts even if no item follows it.
        let around = &self.items[items.start.saturating_sub(1)..items.end];
        let modules: FxHashSet<_> = around.iter().map(|item| item.usage.module).collect();
        modules.into_iter().all(|module| {
            self.unseen_code_in(module) <= most && self.words_elsewhere(module).is_disjoint(&spellings)
        })
    }

    fn unseen_code_in(&self, module: Option<ModuleId>) -> UnseenCode {
        match module {
            Some(id) if !self.scopes.generated_in(id).is_fully_known() => UnseenCode::InModuleBody,
            _ => self.modules[&module].unseen_code,
        }
    }

    /// The words of the code in other texts that lands in the module.
    fn words_elsewhere(&self, module: Option<ModuleId>) -> &FxHashSet<SmolStr> {
        // They are compared with the names of private functions.
        hir_def::depend_on_all_names(self.db);
        let usage = &self.modules[&module];
        usage.words_elsewhere.get_or_init(|| {
            let Some(id) = module else { return FxHashSet::default() };
            let quoting = self.scopes.generated_in(id).sources().iter().chain(&usage.macro_files);
            elsewhere::words_landing_in(self.db, ModuleRef { file: self.file, id }, quoting.copied())
        })
    }

    fn names_set_in(&self, module: Option<ModuleId>) -> Arc<[Name]> {
        let usage = &self.modules[&module];
        let sorted = usage.sorted_set.get_or_init(|| {
            let mut names: Vec<_> = usage.set.iter().map(|name| (*name).clone()).collect();
            names.sort_unstable();
            names.truncate(MAX_NAMES_SEARCHED);
            names.into()
        });
        Arc::clone(sorted)
    }

    fn path_to(&self, index: usize) -> Vec<usize> {
        let steps = std::iter::successors(self.items[index].parent, |(inner, _)| self.items[*inner].parent);
        let mut path: Vec<_> = steps.map(|(_, position)| position).collect();
        path.reverse();
        path
    }
}
