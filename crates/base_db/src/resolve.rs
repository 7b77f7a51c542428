//! Finds what a name means in the workspace: modules, their functions and types, and what `use` brings.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use syntax::{TextRange, with_stack};

use crate::index::{self, ModuleRef};
use crate::item_tree::{Definition, DefinitionId, DefinitionKind, ItemTree, ModuleId, QuotePart, Step};
use crate::scopes::{Directive, DirectiveKind, Env, Import};
use crate::{Db, File};

/// Where something is defined. Its range is found only when it is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Module(ModuleRef),
    Definition(File, DefinitionId),
    /// A template that is embedded as a function.
    Template(File),
    /// A place in the file that asks.
    Here(TextRange),
}

/// A function or a type that is looked for.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'n> {
    pub(crate) name: &'n str,
    pub(crate) arity: u32,
    pub(crate) is_type: bool,
    /// It is asked for from another module.
    pub(crate) is_remote: bool,
}

impl Wanted<'_> {
    pub(crate) fn is(self, definition: &Definition) -> bool {
        definition.kind != DefinitionKind::Callback
            && (definition.kind == DefinitionKind::Type) == self.is_type
            && definition.takes(self.arity)
            && !(definition.is_private && self.is_remote)
            && definition.name == self.name
    }
}

type ByName<'db> = FxHashMap<(Option<ModuleId>, &'db str), Vec<DefinitionId>>;

/// Answers the questions of one request about one file, and remembers what it has looked up.
pub(crate) struct Resolver<'db> {
    db: &'db dyn Db,
    file: File,
    modules: FxHashMap<SmolStr, Vec<ModuleRef>>,
    definitions: FxHashMap<File, ByName<'db>>,
    /// What the `use`s that were followed define, by the module that says them.
    injected: FxHashMap<SmolStr, Vec<(File, DefinitionId)>>,
    replayed: FxHashSet<File>,
}

/// The quotes that one `use` has expanded, so that a cycle ends.
type Expanded = FxHashSet<(ModuleRef, SmolStr, Option<SmolStr>)>;

impl<'db> Resolver<'db> {
    pub(crate) fn new(db: &'db dyn Db, file: File) -> Resolver<'db> {
        let (modules, definitions, injected, replayed) = Default::default();
        Resolver { db, file, modules, definitions, injected, replayed }
    }

    fn tree(&self, file: File) -> &'db ItemTree {
        index::tree(self.db, file)
    }

    pub(crate) fn location(&self, target: Target) -> (File, TextRange) {
        match target {
            Target::Module(it) => (it.file, index::positions(self.db, it.file).module(it.id).name),
            Target::Definition(file, id) => (file, index::positions(self.db, file).definition(id).name),
            Target::Template(file) => (file, TextRange::default()),
            Target::Here(range) => (self.file, range),
        }
    }

    pub(crate) fn modules(&mut self, name: &str) -> &[ModuleRef] {
        self.modules.entry(name.into()).or_insert_with(|| index::modules_named(self.db, name, self.file))
    }

    pub(crate) fn template_owner(&self) -> Option<ModuleRef> {
        index::owner_of_template(self.db, self.file)
    }

    /// What is in scope at the end of a module's body.
    pub(crate) fn env_at_end(&mut self, module: ModuleRef) -> Env {
        self.replay(module.file, |step| *step != Step::Leave(Some(module.id)))
    }

    fn replay(&mut self, file: File, goes_on: impl Fn(&Step) -> bool) -> Env {
        let mut env = Env::default();
        env.replay(self.tree(file), |env, step| {
            if let Step::Directive(directive) = step {
                self.follow_use(env, directive);
            }
            goes_on(step)
        });
        env
    }

    /// Adds to `env` what the directive brings, if it is a `use`.
    pub(crate) fn follow_use(&mut self, env: &mut Env, directive: &Directive) {
        self.follow(env, directive, &mut Expanded::default());
    }

    fn follow(&mut self, env: &mut Env, directive: &Directive, expanded: &mut Expanded) {
        let DirectiveKind::Use(argument) = &directive.kind else { return };
        for target in env.targets(directive) {
            if let Some(&module) = self.modules(&target).first() {
                self.expand(env, module, "__using__", argument, expanded);
            }
        }
    }

    fn expand(
        &mut self,
        env: &mut Env,
        module: ModuleRef,
        function: &str,
        argument: &Option<SmolStr>,
        expanded: &mut Expanded,
    ) {
        let fits = |selector: &Option<SmolStr>| selector.is_none() || selector == argument;
        let mut quotes = self.tree(module.file).quotes.iter();
        let quote =
            quotes.find(|it| it.module == Some(module.id) && it.function == function && fits(&it.selector));
        let Some(quote) = quote.filter(|_| expanded.insert((module, function.into(), argument.clone())))
        else {
            return;
        };
        for (_, part) in quote.parts.iter().filter(|(only, _)| fits(only)) {
            with_stack(|| match part {
                QuotePart::Directive(directive) => {
                    env.apply(directive);
                    self.follow(env, directive, expanded);
                }
                QuotePart::Definition(id) => {
                    let user = env.module().cloned().unwrap_or_default();
                    self.injected.entry(user).or_default().push((module.file, *id));
                }
                QuotePart::Helper(None, name) => self.expand(env, module, name, argument, expanded),
                QuotePart::Helper(Some(other), name) => {
                    if let Some(&other) = self.modules(other).first() {
                        self.expand(env, other, name, argument, expanded);
                    }
                }
                QuotePart::Dispatch => {
                    argument.iter().for_each(|name| self.expand(env, module, name, &None, expanded));
                }
            });
        }
    }

    /// The first clause that a module has written, else its template, else what a `use` defines in it.
    pub(crate) fn in_module(&mut self, module: ModuleRef, wanted: Wanted<'_>) -> Option<Target> {
        let tree = self.tree(module.file);
        let by_name = self.definitions.entry(module.file).or_insert_with(|| by_name(tree));
        let mut named = by_name.get(&(Some(module.id), wanted.name)).into_iter().flatten();
        if let Some(id) = named.find(|id| wanted.is(&tree.definitions[**id])) {
            return Some(Target::Definition(module.file, *id));
        }
        if wanted.is_type {
            // `defprotocol` defines `t` by itself.
            let is_protocol = tree.modules[module.id].kind == DefinitionKind::Protocol;
            return (is_protocol && (wanted.name, wanted.arity) == ("t", 0))
                .then_some(Target::Module(module));
        }
        if wanted.arity == 1
            && let [template] = index::templates_named(self.db, module, wanted.name)[..]
        {
            return Some(Target::Template(template));
        }
        if self.replayed.insert(module.file) {
            self.replay(module.file, |_| true);
        }
        self.injected_in(&tree.modules[module.id].name.full, wanted)
    }

    /// A later `use` overrides an earlier one, and within one the first clause counts.
    pub(crate) fn injected_in(&self, module: &str, wanted: Wanted<'_>) -> Option<Target> {
        let all = self.injected.get(module)?.iter();
        let mut found = all.filter(|(file, id)| wanted.is(&self.tree(*file).definitions[*id]));
        let (last, _) = found.clone().next_back()?;
        found.find(|(file, _)| file == last).map(|(file, id)| Target::Definition(*file, *id))
    }

    pub(crate) fn remote(&mut self, module: &str, wanted: Wanted<'_>) -> Vec<Target> {
        let modules = self.modules(module).to_vec();
        modules
            .into_iter()
            .filter_map(|it| self.in_module(it, Wanted { is_remote: true, ..wanted }))
            .collect()
    }

    /// Nothing if two modules offer it, as Elixir then refuses the call.
    pub(crate) fn imported(&mut self, env: &Env, wanted: Wanted<'_>) -> Vec<Target> {
        let everything = Import::default();
        let mut offers = env.imports().map(|(module, import)| self.import(module, import, wanted));
        let mut offers = offers.by_ref().filter(|targets| !targets.is_empty());
        match (offers.next(), offers.next()) {
            (Some(only), None) => only,
            (Some(_), Some(_)) => Vec::new(),
            (None, _) => {
                let implicit = ["Kernel", "Kernel.SpecialForms"].into_iter();
                let implicit = implicit.filter(|module| env.import_of(module).is_none());
                implicit.flat_map(|module| self.import(module, &everything, wanted)).collect()
            }
        }
    }

    fn import(&mut self, module: &str, import: &Import, wanted: Wanted<'_>) -> Vec<Target> {
        let admits = |is_macro| import.admits(wanted.name, wanted.arity, is_macro);
        let mut targets =
            if admits(true) || admits(false) { self.remote(module, wanted) } else { Vec::new() };
        targets.retain(|target| match *target {
            Target::Definition(file, id) => admits(matches!(
                self.tree(file).definitions[id].kind,
                DefinitionKind::Macro | DefinitionKind::Guard
            )),
            _ => admits(false),
        });
        targets
    }
}

fn by_name(tree: &ItemTree) -> ByName<'_> {
    let mut names = ByName::default();
    for (id, definition) in tree.definitions.iter().filter(|(_, it)| !it.is_quoted) {
        names.entry((definition.module, definition.name.as_str())).or_default().push(id);
    }
    names
}
