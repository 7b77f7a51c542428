//! Elixir's lexical environment: the aliases, the imports and the module that are in force at a place.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rpds::{RedBlackTreeMapSync as Map, RedBlackTreeSetSync as Set};
use smol_str::SmolStr;
use syntax::ast::Call;

use crate::compiled::ALWAYS_IMPORTED;
use crate::directive::{Directive, DirectiveKind, Import};
use crate::forms::ModuleKind;
use crate::module_path::{ModuleName, ModulePath, PathStart, join, last_segment};

/// Real files have a few dozen aliases, imports or attributes that hold modules. Work that grows with their
/// number is done for each block, so past this many it is left out.
const MAX_NAMES_COMPARED: usize = 256;

/// A persistent value: a clone costs nothing, and a change to one leaves the other as it was.
#[derive(Clone, Debug, Default)]
pub struct Env(Arc<Names>);

#[derive(Clone, Debug, Default)]
struct Names {
    /// None for an alias of a module that is computed.
    aliases: Map<SmolStr, Option<ModuleName>>,
    imports: Map<ModuleName, Import>,
    /// The modules after `require` and `use`.
    required: Set<ModuleName>,
    /// The module attributes that hold a module.
    attributes: Map<SmolStr, ModuleName>,
    module: CurrentModule,
    /// Inside a `quote`: what is in force for `unquote`.
    outside_quote: Option<Env>,
    /// None outside the scopes of a Phoenix router.
    route_prefix: Option<RoutePrefix>,
    /// A `use` or an `import` that could not be followed may have imported anything.
    has_unknown_imports: bool,
}

#[derive(Clone, Debug, Default, Hash)]
enum CurrentModule {
    #[default]
    None,
    Named(ModuleName),
    /// Its name is computed, or the code is quoted and will stand in another module.
    Unknown,
}

/// What the scopes of a Phoenix router put before the module of a route.
#[derive(Clone, Debug)]
pub(crate) enum RoutePrefix {
    /// It is empty where no scope has an alias.
    Known(ModuleName),
    Computed,
}

/// What a `defmodule`, a `defprotocol` or a `defimpl` says, as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModuleHeader {
    pub kind: ModuleKind,
    /// Of the module, or of the protocol that is implemented. None if it is computed.
    path: Option<ModulePath>,
    /// The `for:` of an implementation. None if it is computed, or a list.
    implemented_for: Option<ModulePath>,
}

impl ModuleHeader {
    pub fn of(kind: ModuleKind, call: &Call<'_>) -> ModuleHeader {
        let path = call.arguments().next().and_then(ModulePath::cast);
        let implemented_for = match call.option("for") {
            _ if kind != ModuleKind::Implementation => None,
            Some(target) => ModulePath::cast(target),
            None => Some(ModulePath::current_module()),
        };
        ModuleHeader { kind, path, implemented_for }
    }
}

impl Env {
    fn names_mut(&mut self) -> &mut Names {
        Arc::make_mut(&mut self.0)
    }

    /// Whether the two are one value, which is cheaper to tell than whether they are equal.
    pub fn is_same(&self, other: &Env) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Tells this value from every other one that exists at the same time.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// What `__MODULE__` is.
    pub fn module(&self) -> Option<&ModuleName> {
        match &self.0.module {
            CurrentModule::Named(name) => Some(name),
            CurrentModule::None | CurrentModule::Unknown => None,
        }
    }

    pub fn import_of(&self, module: &str) -> Option<&Import> {
        self.0.imports.get(module)
    }

    pub fn imports(&self) -> impl Iterator<Item = (&ModuleName, &Import)> {
        self.0.imports.iter()
    }

    /// Whether the macros of the module are known to be callable here.
    pub fn requires(&self, module: &str) -> bool {
        let is_always_required =
            matches!(module, "Kernel" | "Kernel.SpecialForms" | "Kernel.Typespec" | "Application");
        is_always_required
            || self.0.required.contains(module)
            || self.0.imports.contains_key(module)
            || self.module().is_some_and(|own| own == module)
    }

    pub fn is_in_quote(&self) -> bool {
        self.0.outside_quote.is_some()
    }

    pub fn has_unknown_imports(&self) -> bool {
        self.0.has_unknown_imports
    }

    pub fn note_unknown_imports(&mut self) {
        self.names_mut().has_unknown_imports = true;
    }

    pub(crate) fn route_prefix(&self) -> Option<&RoutePrefix> {
        self.0.route_prefix.as_ref()
    }

    pub(crate) fn set_route_prefix(&mut self, prefix: RoutePrefix) {
        self.names_mut().route_prefix = Some(prefix);
    }

    /// The module that an attribute holds.
    pub fn attribute(&self, name: &str) -> Option<&ModuleName> {
        self.0.attributes.get(name)
    }

    /// Whether `segment` is an alias here.
    pub fn has_alias(&self, segment: &str) -> bool {
        self.0.aliases.contains_key(segment)
    }

    /// Each alias, with the module that it stands for unless that is computed.
    pub fn aliases(&self) -> impl Iterator<Item = (&SmolStr, Option<&ModuleName>)> {
        self.0.aliases.iter().map(|(name, module)| (name, module.as_ref()))
    }

    /// The full name of the module that is written `path`.
    pub fn expand(&self, path: &ModulePath) -> Option<ModuleName> {
        let env = self.0.outside_quote.as_ref().filter(|_| path.is_unquoted).unwrap_or(self);
        match &path.start {
            PathStart::Root => Some(path.segments.clone()),
            PathStart::CurrentModule => join(env.module()?, &path.segments),
            PathStart::Attribute(name) => join(env.attribute(name)?, &path.segments),
            PathStart::Alias => {
                let (first, rest) = path.split_first();
                match env.0.aliases.get(first) {
                    Some(target) => join(target.as_ref()?, rest),
                    None => Some(path.segments.clone()),
                }
            }
        }
    }

    /// The full names of the modules that a directive is about. None for each that is computed.
    pub(crate) fn targets(&self, directive: &Directive) -> Vec<Option<ModuleName>> {
        directive.targets().map(|path| self.expand(&path?)).collect()
    }

    /// Applies a directive. What a `use` brings is in other files, so it is left to the caller.
    pub fn apply(&mut self, directive: &Directive) {
        for (target, written) in self.targets(directive).into_iter().zip(directive.targets()) {
            match (&directive.kind, target) {
                (DirectiveKind::Alias(renamed), target) => {
                    // After `alias X.B, as: A`, a plain `alias A` is named for what it expands to.
                    let source = target.clone().or(written.map(|path| path.segments));
                    let name = renamed.clone().or(source.map(|name| last_segment(&name).into()));
                    if let Some(name) = name {
                        self.names_mut().aliases.insert_mut(name, target);
                    }
                }
                // Each call is looked for in every import.
                (DirectiveKind::Import(_), Some(target))
                    if self.0.imports.size() >= MAX_NAMES_COMPARED
                        && self.import_of(&target).is_none()
                        && !ALWAYS_IMPORTED.contains(&target.as_str()) =>
                {
                    self.note_unknown_imports()
                }
                (DirectiveKind::Import(import), Some(target)) => {
                    let import = import.after(self.import_of(&target));
                    self.names_mut().imports.insert_mut(target, import);
                }
                (DirectiveKind::Import(_), None) => self.note_unknown_imports(),
                (DirectiveKind::Require(renamed), target) => {
                    if let Some(name) = renamed {
                        self.names_mut().aliases.insert_mut(name.clone(), target.clone());
                    }
                    self.require(target);
                }
                (DirectiveKind::Use(_), target) => self.require(target),
            }
        }
    }

    fn require(&mut self, module: Option<ModuleName>) {
        if let Some(module) = module {
            self.names_mut().required.insert_mut(module);
        }
    }

    /// Records that an attribute now holds this module, or with none, that it holds something else.
    pub fn set_attribute(&mut self, name: &str, module: Option<ModuleName>) {
        match module.filter(|_| self.0.attributes.size() < MAX_NAMES_COMPARED) {
            Some(module) => self.names_mut().attributes.insert_mut(name.into(), module),
            None if self.attribute(name).is_some() => _ = self.names_mut().attributes.remove_mut(name),
            None => {}
        }
    }

    /// In a template `@name` is an assign, and holds no module that we could know.
    pub fn enter_template(&mut self) {
        if !self.0.attributes.is_empty() {
            self.names_mut().attributes = Map::default();
        }
    }

    /// Goes back to what was in force before a block.
    ///
    /// An attribute outlives its block, but the block may not run. So one that it changed is no longer known.
    pub fn leave_block(&mut self, before: Env) {
        let inside = std::mem::replace(self, before.clone());
        if inside.is_same(&before) {
            return;
        }
        for (name, module) in &before.0.attributes {
            if inside.attribute(name) != Some(module) {
                self.set_attribute(name, None);
            }
        }
    }

    /// Gives what is in force inside a module. This environment gets the alias that a nested module makes.
    pub fn enter_module(&mut self, header: &ModuleHeader) -> Env {
        let mut attributes = Map::default();
        let name = match &header.path {
            Some(protocol) if header.kind == ModuleKind::Implementation => {
                let protocol = self.expand(protocol);
                let target = header.implemented_for.as_ref().and_then(|path| self.expand(path));
                for (attribute, module) in [("protocol", &protocol), ("for", &target)] {
                    if let Some(module) = module {
                        attributes.insert_mut(attribute.into(), module.clone());
                    }
                }
                protocol.zip(target).and_then(|(protocol, target)| join(&protocol, &target))
            }
            Some(path) if self.nests(path) => {
                let (first, outer) = (path.split_first().0, self.module().cloned());
                let alias = outer.as_ref().and_then(|outer| join(outer, first));
                self.names_mut().aliases.insert_mut(first.into(), alias);
                outer.and_then(|outer| join(&outer, &path.segments))
            }
            Some(path) => self.expand(path),
            None => None,
        };
        let module = name.map_or(CurrentModule::Unknown, CurrentModule::Named);
        Env(Arc::new(Names { module, attributes, ..Names::clone(&self.0) }))
    }

    /// Whether `defmodule path` here defines a module under the name of the current one.
    pub fn nests(&self, path: &ModulePath) -> bool {
        path.start == PathStart::Alias && !path.is_unquoted && !matches!(self.0.module, CurrentModule::None)
    }

    /// Gives what is in force inside a `quote`. Its aliases and imports are those of the place where it is written.
    pub fn enter_quote(&self) -> Env {
        Env(Arc::new(Names {
            module: CurrentModule::Unknown,
            attributes: Map::default(),
            outside_quote: Some(self.clone()),
            has_unknown_imports: true,
            ..Names::clone(&self.0)
        }))
    }

    /// A hash of all that could lead to, or away from, a module that `matters`, or a prefix of such a module.
    ///
    /// None if there are too many names to look at.
    pub fn fingerprint(&self, matters: impl Fn(&str) -> bool) -> Option<u64> {
        let Names { aliases, imports, attributes, module, .. } = &*self.0;
        if aliases.size() + imports.size() > MAX_NAMES_COMPARED {
            return None;
        }
        let mut hasher = DefaultHasher::new();
        for (name, target) in aliases {
            if matters(name) || target.as_deref().is_some_and(&matters) {
                (name, target).hash(&mut hasher);
            }
        }
        imports.iter().filter(|(module, _)| matters(module)).for_each(|import| import.hash(&mut hasher));
        attributes.iter().filter(|(_, module)| matters(module)).for_each(|held| held.hash(&mut hasher));
        module.hash(&mut hasher);
        Some(hasher.finish())
    }
}
