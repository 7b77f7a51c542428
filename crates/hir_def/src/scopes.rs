//! Replays the steps of an item tree, to learn what is in force in each scope and what `use` defines in each module.

mod blocks;

use base_db::{Db, File, ScopeId};
use la_arena::ArenaMap;

use crate::env::Env;
use crate::file_items::item_tree;
use crate::forms::ModuleKind;
use crate::index::{ModuleFinder, Reach};
use crate::item_tree::{ItemTree, ModuleId, Step};
use crate::module_path::ModuleName;
use crate::uses::{self, Generated};

/// What is in force at the start of an item.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub env: Env,
    /// The module that the item stands in.
    pub module: Option<ModuleId>,
}

#[derive(Debug)]
pub struct Scopes {
    /// By id. The first is that of the start of the file.
    all: Vec<Scope>,
    modules: ArenaMap<ModuleId, ModuleScope>,
}

#[derive(Debug, Default)]
struct ModuleScope {
    generated: Generated,
    /// What is in force at its end, where its templates are compiled.
    env_at_end: Env,
}

/// The memoized scopes of a file that is open, or whose modules others ask about.
pub fn scopes_of(db: &dyn Db, file: File, reach: Reach) -> &Scopes {
    match reach {
        Reach::File => scopes_without_index(db, file),
        Reach::Workspace => file_scopes(db, file),
    }
}

/// The bound keeps memory from growing with the workspace. It is high, as one file may ask about the modules of many.
#[salsa::tracked(returns(ref), no_eq, lru = 512)]
fn file_scopes(db: &dyn Db, file: File) -> Scopes {
    Scopes::new(&mut ModuleFinder::new(db, file, Reach::Workspace), item_tree(db, file), Env::default())
}

/// Only the file that a request is about needs these, so fewer are kept.
#[salsa::tracked(returns(ref), no_eq, lru = 64)]
fn scopes_without_index(db: &dyn Db, file: File) -> Scopes {
    Scopes::new(&mut ModuleFinder::new(db, file, Reach::File), item_tree(db, file), Env::default())
}

impl Scopes {
    /// `env` is in force where the code of `tree` starts.
    pub fn new(finder: &mut ModuleFinder<'_>, tree: &ItemTree, env: Env) -> Scopes {
        let mut current = Scope { env, module: None };
        let mut scopes =
            Scopes { all: Vec::with_capacity(tree.steps.len() + 1), modules: ArenaMap::default() };
        let mut outside_modules = Generated::default();
        // What was in force before each module or block that is open.
        let mut open: Vec<Scope> = Vec::new();
        for step in &tree.steps {
            scopes.all.push(current.clone());
            match step {
                Step::EnterModule(id) => {
                    let env = current.env.enter_module(&tree.modules[*id].header);
                    scopes.modules.insert(*id, ModuleScope::default());
                    open.push(std::mem::replace(&mut current, Scope { env, module: Some(*id) }));
                }
                Step::EnterBlock => open.push(current.clone()),
                Step::BlockCall(call) => blocks::enter(finder, &mut current.env, call),
                Step::Leave => {
                    let outside = open.pop().unwrap_or_default();
                    match current.module.filter(|_| current.module != outside.module) {
                        Some(left) => {
                            scopes.modules[left].env_at_end = std::mem::replace(&mut current, outside).env
                        }
                        None => current.env.leave_block(outside.env),
                    }
                }
                Step::Directive(directive) => {
                    let generated =
                        current.module.map_or(&mut outside_modules, |id| &mut scopes.modules[id].generated);
                    uses::apply(finder, &mut current.env, directive, generated);
                }
                Step::Attribute(setting) => {
                    let (name, path) = &**setting;
                    let module = path.as_ref().and_then(|path| current.env.expand(path));
                    current.env.set_attribute(name, module);
                }
                Step::Constant => {}
            }
        }
        scopes.all.push(current);
        scopes
    }

    /// Every scope, in the order of their ids.
    pub fn all(&self) -> &[Scope] {
        &self.all
    }

    pub fn get(&self, id: ScopeId) -> &Scope {
        self.all.get(id.index()).unwrap_or(&self.all[0])
    }

    pub fn generated_in(&self, module: ModuleId) -> &Generated {
        &self.modules[module].generated
    }

    /// The behaviours that a module adopts, also through `use`, and the protocol that it implements.
    pub fn contracts_of(&self, tree: &ItemTree, module: ModuleId) -> Vec<ModuleName> {
        let (data, scope) = (&tree.modules[module], &self.modules[module]);
        let is_implementation = data.header.kind == ModuleKind::Implementation;
        let protocol = scope.env_at_end.attribute("protocol").filter(|_| is_implementation);
        data.behaviours.iter().chain(&scope.generated.behaviours).chain(protocol).cloned().collect()
    }

    /// What is in force for a template file that is compiled into the module.
    pub fn env_of_templates(&self, module: ModuleId) -> Env {
        let mut env = self.modules[module].env_at_end.clone();
        env.enter_template();
        env
    }
}
