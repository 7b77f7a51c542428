//! Follows `use` into the quotes of `__using__`, and a macro's block into the quote that it lands in.

use base_db::{Db, File};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use syntax::with_stack;

use crate::compiled;
use crate::directive::{Directive, DirectiveKind, Import};
use crate::env::Env;
use crate::file_items;
use crate::index::{ModuleFinder, ModuleRef, Reach};
use crate::item_tree::{Member, MemberId, Module, QuotePart, QuotingFunction};
use crate::libraries::uses::{KnownUse, known_use};
use crate::module_path::{ModuleName, ModulePath};

/// What the `use`s of a module define in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Generated {
    /// The functions of their quotes, in order.
    pub(crate) members: Vec<(File, MemberId)>,
    pub(crate) behaviours: Vec<ModuleName>,
    /// Those that the table of libraries has.
    pub(crate) known_uses: Vec<&'static KnownUse>,
    /// The local calls in their quotes, which are macros.
    pub(crate) macro_calls: Vec<SmolStr>,
    /// The files of the quotes that were followed, but for those of the libraries in the table.
    sources: Vec<File>,
    /// Some of it could not be followed, so there may be more.
    pub(crate) is_incomplete: bool,
}

impl Generated {
    /// What a plain `use` of the module would define.
    pub fn by_using(finder: &mut ModuleFinder<'_>, module: &str) -> Generated {
        let mut generated = Generated::default();
        let directive = Directive::plain(module, DirectiveKind::Use(None));
        apply(finder, &mut Env::default(), &directive, &mut generated);
        generated
    }

    pub fn adopted_behaviours(&self) -> &[ModuleName] {
        &self.behaviours
    }

    /// The files whose quoted code lands in the module, and may use its private functions, attributes and imports.
    pub fn sources(&self) -> &[File] {
        &self.sources
    }

    /// Whether every `use` could be followed to its end, and calls no macro that we do not know.
    pub fn is_fully_known(&self) -> bool {
        !self.is_incomplete && self.macro_calls.iter().all(|name| self.knows_macro(name))
    }

    /// Whether the module, whose `use`s these are, may define functions that we cannot list.
    pub fn leaves_open(&self, module: &Module) -> bool {
        module.has_generators || self.calls_unknown_macros(module)
    }

    /// Whether the module's body or its `use`s call a macro that we cannot follow.
    pub fn calls_unknown_macros(&self, module: &Module) -> bool {
        // `Kernel`'s macros that define something are forms, so any other of its names defines nothing.
        let is_known = |name: &SmolStr| self.knows_macro(name) || compiled::lists_name("Kernel", name);
        !self.is_fully_known() || !module.macro_calls.iter().all(is_known)
    }

    fn knows_macro(&self, name: &str) -> bool {
        self.known_uses.iter().any(|known| known.macros.contains(&name))
    }

    /// Whether a well-known library sets or reads a module attribute of this name.
    pub fn has_library_attribute(&self, name: &str) -> bool {
        let is_listed = |listed: &&str| match listed.strip_suffix('*') {
            Some(prefix) => name.starts_with(prefix),
            None => *listed == name,
        };
        self.known_uses.iter().any(|known| known.attributes.iter().any(is_listed))
    }

    /// Whether a well-known library defines this callback only as a stand-in, and warns that it must be written.
    pub fn only_stands_in_for(&self, callback: &str) -> bool {
        self.known_uses.iter().any(|known| known.stand_ins.contains(&callback))
    }

    /// The well-known library whose `use` defines a function of this name.
    pub fn library_defining(&self, name: &str) -> Option<&'static str> {
        self.known_uses.iter().find(|known| known.defines.contains(&name)).map(|known| known.module)
    }
}

/// Applies a directive to `env`. What a `use` defines goes to `generated`.
pub(crate) fn apply(
    finder: &mut ModuleFinder<'_>,
    env: &mut Env,
    directive: &Directive,
    generated: &mut Generated,
) {
    Expansion { finder, env, generated, expanded: FxHashSet::default(), is_in_known_use: false }
        .directive(directive);
}

struct Expansion<'e, 'db> {
    finder: &'e mut ModuleFinder<'db>,
    env: &'e mut Env,
    generated: &'e mut Generated,
    /// The functions that have been expanded, with their arguments, so that a cycle ends.
    expanded: FxHashSet<(ModuleRef, SmolStr, Option<SmolStr>)>,
    /// The table says all that the current `use` does, so what cannot be followed in its source does not matter.
    is_in_known_use: bool,
}

impl Expansion<'_, '_> {
    fn directive(&mut self, directive: &Directive) {
        self.env.apply(directive);
        let DirectiveKind::Use(argument) = &directive.kind else { return };
        for target in self.env.targets(directive) {
            match target {
                Some(module) => with_stack(|| self.use_module(&module, argument)),
                None => self.give_up(),
            }
        }
    }

    fn give_up(&mut self) {
        if !self.is_in_known_use {
            self.generated.is_incomplete = true;
            self.env.note_unknown_imports();
        }
    }

    fn find(&mut self, module: &str) -> Option<ModuleRef> {
        let has_index = self.finder.reach == Reach::Workspace;
        has_index.then(|| self.finder.modules_named(module).first().copied()).flatten()
    }

    fn use_module(&mut self, name: &str, argument: &Option<SmolStr>) {
        let (known, source) = (known_use(name), self.find(name));
        let was_in_known_use = self.is_in_known_use;
        if let Some(known) = known {
            self.is_in_known_use = true;
            self.known_use(known, source.is_some());
        }
        let mut is_followed = known.is_some();
        if let Some(module) = source {
            let its_uses = module.data(self.finder.db).uses.iter().filter_map(|used| known_use(used));
            for passed_on in its_uses.flat_map(|known| known.passes_on) {
                self.use_module(passed_on, &None);
                is_followed = true;
            }
            is_followed |= self.expand(module, "__using__", argument);
        }
        if !is_followed {
            self.give_up();
        }
        self.is_in_known_use = was_in_known_use;
    }

    /// The source, where there is one, says more exactly what is imported.
    fn known_use(&mut self, known: &'static KnownUse, has_source: bool) {
        if self.generated.known_uses.contains(&known) {
            return;
        }
        self.generated.known_uses.push(known);
        self.generated.behaviours.extend(known.behaviours.iter().map(SmolStr::new));
        known.uses.iter().for_each(|inner| self.use_module(inner, &None));
        for module in known.requires {
            self.env.apply(&Directive::plain(module, DirectiveKind::Require(None)));
        }
        for module in known.imports.iter().filter(|_| !has_source) {
            self.env.apply(&Directive::plain(module, DirectiveKind::Import(Import::default())));
        }
    }

    /// Says whether the module has such a function, and that gives a quote.
    fn expand(&mut self, module: ModuleRef, function: &str, argument: &Option<SmolStr>) -> bool {
        let fits = |selector: &Option<SmolStr>| selector.is_none() || selector == argument;
        let mut clauses = quoting_functions(self.finder.db, module, function);
        let Some(clause) = clauses.find(|clause| fits(&clause.selector)) else { return false };
        if self.expanded.insert((module, function.into(), argument.clone())) {
            if !self.is_in_known_use && !self.generated.sources.contains(&module.file) {
                self.generated.sources.push(module.file);
            }
            for selected in clause.parts.iter().filter(|selected| fits(&selected.selector)) {
                with_stack(|| self.part(module, &selected.part, argument));
            }
        }
        true
    }

    fn part(&mut self, module: ModuleRef, part: &QuotePart<MemberId>, argument: &Option<SmolStr>) {
        match part {
            QuotePart::Directive(directive) => self.directive(directive),
            QuotePart::Member(id) => self.generated.members.push((module.file, *id)),
            QuotePart::Behaviour(path) => self.generated.behaviours.extend(self.env.expand(path)),
            QuotePart::Helper { module: path, name, is_spliced } => {
                let helper_module = match path {
                    Some(path) => self.env.expand(path).and_then(|name| self.find(&name)),
                    None => Some(module),
                };
                if !helper_module.is_some_and(|it| self.expand(it, name, argument)) && *is_spliced {
                    self.give_up();
                }
            }
            QuotePart::Dispatch => {
                if !argument.as_ref().is_some_and(|name| self.expand(module, name, &None)) {
                    self.give_up();
                }
            }
            QuotePart::MacroCall(_) if self.is_in_known_use => {}
            QuotePart::MacroCall(name) => self.generated.macro_calls.push(name.clone()),
            QuotePart::Unknown => self.give_up(),
        }
    }
}

fn quoting_functions<'db>(
    db: &'db dyn Db,
    module: ModuleRef,
    name: &str,
) -> impl Iterator<Item = &'db QuotingFunction> {
    let all = file_items::quoting_functions(db, module.file).iter();
    all.filter(move |function| function.module == Some(module.id) && function.name == name)
}

/// A parameter of a macro or of one of its helpers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Parameter {
    pub(crate) module: ModuleRef,
    pub(crate) function: SmolStr,
    pub(crate) arity: u32,
    pub(crate) position: u32,
}

impl Parameter {
    /// That is the one which takes a `do` block. None if the member has no parameters.
    pub(crate) fn last_of(module: ModuleRef, member: &Member) -> Option<Parameter> {
        let arity = u32::from(member.arity);
        Some(Parameter { module, function: member.name.clone(), arity, position: arity.checked_sub(1)? })
    }
}

/// Applies to `env` what is aliased and imported where the code of `parameter` lands.
pub(crate) fn apply_for_block(finder: &mut ModuleFinder<'_>, env: &mut Env, parameter: Parameter) {
    let mut seen = FxHashSet::default();
    let mut pending = vec![parameter];
    while let Some(parameter) = pending.pop() {
        if !seen.insert(parameter.clone()) {
            continue;
        }
        let clauses: Vec<_> = quoting_functions(finder.db, parameter.module, &parameter.function).collect();
        let splices = clauses.into_iter().filter(|it| it.arity == parameter.arity).flat_map(|it| &it.splices);
        for splice in splices.filter(|splice| splice.parameter == parameter.position) {
            splice.directives.iter().for_each(|it| apply(finder, env, it, &mut Generated::default()));
            let Some(onward) = &splice.onward else { continue };
            let modules = match &onward.module {
                Some(path) => modules_of(finder, env, path),
                None => local_candidates(finder, env, parameter.module),
            };
            pending.extend(modules.into_iter().map(|module| Parameter {
                module,
                function: onward.name.clone(),
                arity: onward.arity,
                position: onward.position,
            }));
        }
    }
}

fn modules_of(finder: &mut ModuleFinder<'_>, env: &Env, path: &ModulePath) -> Vec<ModuleRef> {
    env.expand(path).map(|name| finder.modules_named(&name).to_vec()).unwrap_or_default()
}

/// A local call is to the macro's own module, or if it is quoted, to one that the caller imports.
fn local_candidates(finder: &mut ModuleFinder<'_>, env: &Env, own: ModuleRef) -> Vec<ModuleRef> {
    let imported = env.imports().filter_map(|(name, _)| finder.modules_named(name).first().copied());
    imported.chain([own]).collect()
}
