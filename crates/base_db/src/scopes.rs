//! Elixir's lexical scope: the aliases, the imports and the module in force at a place.

mod directive;
mod scoped;
mod walk;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use smol_str::{SmolStr, format_smolstr};
use syntax::ast::Call;

use crate::item_tree::{ItemTree, Step};
pub(crate) use directive::{Directive, DirectiveKind, Import, module_path};
pub(crate) use scoped::Scoped;
pub(crate) use walk::{Callee, Event, Role, Visitor, Walker, is_test};

/// The name of a module that only running the code would tell.
pub(crate) const UNKNOWN: SmolStr = SmolStr::new_static("?");
/// The longest atom. It also keeps aliases that extend each other from growing.
const MAX_NAME: usize = 255;

/// The names in scope, now and at every earlier [`Env::now`].
#[derive(Debug, Default)]
pub(crate) struct Env {
    /// What holds where this one says nothing, and when.
    outer: Option<(Arc<Env>, u32)>,
    now: u32,
    aliases: Scoped<SmolStr, SmolStr>,
    imports: Scoped<SmolStr, Import>,
    module: Scoped<(), SmolStr>,
}

/// The start of a block.
#[derive(Clone, Copy)]
pub(crate) struct Mark([usize; 3]);

/// What `defmodule` and its kin declare.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ModuleName {
    pub(crate) full: SmolStr,
    /// The module that a nested one implicitly aliases by its last segment.
    alias: Option<SmolStr>,
}

impl Env {
    pub(crate) fn inside(outer: Arc<Env>, time: u32) -> Env {
        Env { outer: Some((outer, time)), ..Env::default() }
    }

    /// How many scopes have been replayed.
    pub(crate) fn now(&self) -> u32 {
        self.now
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark([self.aliases.mark(), self.imports.mark(), self.module.mark()])
    }

    pub(crate) fn restore(&mut self, Mark([aliases, imports, module]): Mark) {
        self.aliases.restore(aliases, self.now);
        self.imports.restore(imports, self.now);
        self.module.restore(module, self.now);
    }

    fn find<'e, T>(&'e self, get: impl Fn(&'e Env, u32) -> Option<&'e T>) -> Option<&'e T> {
        get(self, self.now).or_else(|| self.outer.as_ref().and_then(|(outer, time)| get(outer, *time)))
    }

    pub(crate) fn module(&self) -> Option<&SmolStr> {
        self.find(|env, time| env.module.get_at(&(), time))
    }

    pub(crate) fn import_of(&self, module: &str) -> Option<&Import> {
        self.find(|env, time| env.imports.get_at(module, time))
    }

    pub(crate) fn imports(&self) -> impl Iterator<Item = (&SmolStr, &Import)> {
        self.imports.iter()
    }

    /// The full name of the module that is written `path`.
    pub(crate) fn expand(&self, path: &str) -> SmolStr {
        let (head, rest) = path.split_at(path.find('.').unwrap_or(path.len()));
        let target = match head {
            "Elixir" if !rest.is_empty() => return rest[1..].into(),
            "__MODULE__" => self.module(),
            _ => self.find(|env, time| env.aliases.get_at(head, time)),
        };
        match target {
            Some(target) if rest.is_empty() => target.clone(),
            Some(target) => join(target, &rest[1..]),
            None => path.into(),
        }
    }

    /// The full names of the modules that a directive is about.
    pub(crate) fn targets(&self, directive: &Directive) -> Vec<SmolStr> {
        let base = self.expand(&directive.path);
        match &*directive.members {
            [] => vec![base],
            members => members.iter().map(|member| join(&base, member)).collect(),
        }
    }

    /// What `use` brings is in other files, so it is left to the caller.
    pub(crate) fn apply(&mut self, directive: &Directive) {
        let written = if directive.members.is_empty() {
            std::slice::from_ref(&directive.path)
        } else {
            &directive.members
        };
        for (target, written) in self.targets(directive).into_iter().zip(written) {
            match &directive.kind {
                DirectiveKind::Alias(name) => {
                    // `alias A` after `alias X.B, as: A` is named for what it expands to.
                    let source = if written.contains('.') { written } else { &target };
                    let name = name.clone().unwrap_or_else(|| last_segment(source).into());
                    self.aliases.insert(name, target, self.now);
                }
                DirectiveKind::Import(import) => {
                    let import = import.after(self.import_of(&target));
                    self.imports.insert(target, import, self.now);
                }
                DirectiveKind::Use(_) => {}
            }
        }
    }

    /// The module that a call of `defmodule`, `defprotocol` or `defimpl` defines.
    pub(crate) fn name_module(&self, call: Call<'_>) -> ModuleName {
        let path = call.arguments().next().and_then(module_path).unwrap_or(UNKNOWN);
        let is_relative = path.starts_with(char::is_uppercase) && !path.starts_with("Elixir.");
        if call.local_name() == Some("defimpl") {
            let target = match call.args.and_then(|args| args.keyword("for")) {
                Some(target) => module_path(target).map(|path| self.expand(&path)),
                None => self.module().cloned(),
            };
            return ModuleName { full: join(&self.expand(&path), &target.unwrap_or(UNKNOWN)), alias: None };
        }
        match self.module().filter(|_| is_relative) {
            Some(outer) => {
                let head = path.split('.').next().unwrap_or_default();
                let alias = Some(join(outer, head));
                ModuleName { full: join(outer, &path), alias }
            }
            None => ModuleName { full: self.expand(&path), alias: None },
        }
    }

    /// Restoring the mark leaves the module, and keeps its alias.
    pub(crate) fn enter_module(&mut self, name: &ModuleName) -> Mark {
        if let Some(alias) = &name.alias {
            self.aliases.insert(last_segment(alias).into(), alias.clone(), self.now);
        }
        let mark = self.mark();
        self.module.insert((), name.full.clone(), self.now);
        mark
    }

    /// Takes a file's steps in order, for as long as `before`, which sees each one first, says so.
    pub(crate) fn replay(&mut self, tree: &ItemTree, mut before: impl FnMut(&mut Env, &Step) -> bool) {
        let mut open = Vec::new();
        for step in &tree.steps {
            self.now += u32::from(step.starts_scope());
            if !before(self, step) {
                return;
            }
            match step {
                Step::Enter(Some(module)) => open.push(self.enter_module(&tree.modules[*module].name)),
                Step::Enter(None) => open.push(self.mark()),
                Step::Leave(_) => open.pop().into_iter().for_each(|mark| self.restore(mark)),
                Step::Directive(directive) => self.apply(directive),
                Step::Holder | Step::Flow(_) => {}
            }
        }
    }

    /// Forgets what cannot lead to, or away from, a module that `matters`: one of interest, or a prefix of one.
    pub(crate) fn prune(&mut self, matters: impl Fn(&str) -> bool) {
        self.aliases.retain(|name, target| matters(name) || matters(target));
        self.imports.retain(|module, _| matters(module));
    }
}

impl Hash for Env {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.aliases, &self.imports, &self.module).hash(state);
    }
}

pub(crate) fn join(outer: &str, inner: &str) -> SmolStr {
    if outer.len() + inner.len() >= MAX_NAME { UNKNOWN } else { format_smolstr!("{outer}.{inner}") }
}

pub(crate) fn last_segment(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// Whether a module's full name holds no part that is computed.
pub(crate) fn is_known(name: &str) -> bool {
    !name.is_empty() && !name.contains('?') && !name.starts_with("__MODULE__")
}
