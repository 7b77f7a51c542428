//! Finds the function, the type or the callback that a name means: in a module, or among the imports.

use std::cell::RefCell;
use std::rc::Rc;

use base_db::{File, Origin};
use rustc_hash::FxHashMap;
use smallvec::smallvec;
use smol_str::SmolStr;

pub use crate::compiled::ALWAYS_IMPORTED;
use crate::compiled::{self, CompiledRef};
use crate::directive::{Admission, Directive, Import};
use crate::env::Env;
use crate::forms::{MemberKind, ModuleKind, Namespace, Visibility};
use crate::index::{MAX_DEFINERS, ModuleFinder, ModuleRef, Reach, templates_named};
use crate::item_tree::{ItemTree, Member, MemberId, Module, ModuleId};
use crate::libraries::effects::{are_all_macros_listed, listed_macro};
use crate::module_path::ModuleName;
use crate::resolution::{Resolution, Targets};
use crate::scopes::scopes_of;
use crate::uses::{self, Generated, Parameter};

/// Something that the index knows. Where it stands is looked up only when that is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declared {
    Module(ModuleRef),
    Member(File, MemberId),
    /// A template that is embedded as a function.
    Template(File),
    /// A module or a member that has no source in the workspace.
    Compiled(CompiledRef),
}

/// What is looked for.
#[derive(Clone, Copy)]
pub struct Wanted<'n> {
    pub name: &'n str,
    pub arity: u32,
    pub namespace: Namespace,
    /// The most hidden that will do: a module sees its private members, and others do not.
    pub sees: Visibility,
}

impl Wanted<'_> {
    fn is(self, member: &Member) -> bool {
        member.name == self.name
            && member.kind.namespace() == self.namespace
            && member.takes(self.arity)
            && (member.visibility == Visibility::Public || self.sees == Visibility::Private)
    }

    /// The first clause that a module has written. With no module, the first at the top of the tree.
    pub fn written_in(self, tree: &ItemTree, module: Option<ModuleId>) -> Option<MemberId> {
        tree.members_named(module, self.name).iter().copied().find(|id| self.is(&tree.members[*id]))
    }
}

/// Answers the questions of one file. Clones share what it remembers, as those of its finder do.
#[derive(Clone)]
pub struct Resolver<'db> {
    pub finder: ModuleFinder<'db>,
    /// Most calls and operators of a file ask the same few things of the same imports.
    imported: Rc<RefCell<FxHashMap<ImportedName, ImportedAnswer>>>,
}

struct ImportedAnswer {
    /// It is held so that no other environment can get the same address.
    _env: Env,
    targets: Resolution<Targets<Declared>>,
}

#[derive(PartialEq, Eq, Hash)]
struct ImportedName {
    env_address: usize,
    name: SmolStr,
    arity: u32,
    namespace: Namespace,
}

/// What an import offers under a name.
struct Offer {
    admission: Admission,
    targets: Targets<Declared>,
}

impl<'db> Resolver<'db> {
    pub fn new(finder: ModuleFinder<'db>) -> Resolver<'db> {
        Resolver { finder, imported: Rc::default() }
    }

    /// Applies a directive to `env`, following a `use`. What that defines goes to `generated`.
    pub fn apply(&mut self, env: &mut Env, directive: &Directive, generated: &mut Generated) {
        uses::apply(&mut self.finder, env, directive, generated);
    }

    /// Applies to `env` what a macro aliases and imports for the block that is its last argument.
    pub fn apply_for_block(&mut self, env: &mut Env, called: Declared) {
        let Declared::Member(file, id) = called else { return };
        let tree = self.finder.item_tree(file);
        let member = &tree.members[id];
        if let Some(module) = member.module.filter(|_| member.kind == MemberKind::Macro)
            && let Some(block) = Parameter::last_of(ModuleRef { file, id: module }, member)
        {
            uses::apply_for_block(&mut self.finder, env, block);
        }
    }

    pub fn kind_of(&self, declared: Declared) -> Option<MemberKind> {
        match declared {
            Declared::Module(_) => None,
            Declared::Member(file, id) => Some(self.finder.item_tree(file).members[id].kind),
            Declared::Template(_) => Some(MemberKind::Function),
            Declared::Compiled(compiled) => Some(compiled.member_data(self.finder.db)?.kind),
        }
    }

    /// The module in whose text a member stands.
    pub fn module_of(&self, declared: Declared) -> Option<ModuleName> {
        if let Declared::Compiled(CompiledRef { module, member: Some(_) }) = declared {
            return Some(module.name(self.finder.db).into());
        }
        let Declared::Member(file, id) = declared else { return None };
        let tree = self.finder.item_tree(file);
        tree.modules[tree.members[id].module?].name.clone()
    }

    /// A module that the index lacks may be Erlang's, or a dependency's that is not fetched. So it is never missing.
    pub fn module(&mut self, name: &str) -> Resolution<Targets<Declared>> {
        match &*self.finder.modules_named(name) {
            [] => match self.finder.compiled_module(name) {
                Some(module) => Resolution::Found(smallvec![Declared::Compiled(module.itself())]),
                None => Resolution::Unknown,
            },
            found => Resolution::Found(found.iter().copied().map(Declared::Module).collect()),
        }
    }

    fn in_compiled(&self, module: &str, wanted: Wanted<'_>) -> Resolution<Declared> {
        let Some(module) = self.finder.compiled_module(module) else { return Resolution::Unknown };
        module.find(self.finder.db, wanted.name, wanted.arity, wanted.namespace).map(Declared::Compiled)
    }

    /// What a module has written, else its template, else what a `use` defines in it, else what `_build` has.
    pub fn in_module(&mut self, module: ModuleRef, wanted: Wanted<'_>) -> Resolution<Declared> {
        let (db, reach) = (self.finder.db, self.finder.reach);
        self.in_module_with(module, wanted, || scopes_of(db, module.file, reach).generated_in(module.id))
    }

    /// As [`Resolver::in_module`], for a caller that has the scopes of the module's file at hand.
    pub fn in_module_with<'g>(
        &self,
        module: ModuleRef,
        wanted: Wanted<'_>,
        generated: impl FnOnce() -> &'g Generated,
    ) -> Resolution<Declared> {
        let db = self.finder.db;
        let tree = self.finder.item_tree(module.file);
        if let Some(id) = wanted.written_in(&tree, Some(module.id)) {
            return Resolution::Found(Declared::Member(module.file, id));
        }
        let data = &tree.modules[module.id];
        let is_protocol_type =
            wanted.namespace == Namespace::Types && (wanted.name, wanted.arity) == ("t", 0);
        if is_protocol_type && data.header.kind == ModuleKind::Protocol {
            return Resolution::Found(Declared::Module(module));
        }
        if self.finder.reach == Reach::File {
            return self.generated(data, generated(), wanted).or_unknown();
        }
        let is_component = wanted.namespace == Namespace::Functions && wanted.arity == 1;
        let templates = if is_component && !tree.templates.is_empty() {
            templates_named(db, module, wanted.name)
        } else {
            Vec::new()
        };
        match templates[..] {
            [template] => Resolution::Found(Declared::Template(template)),
            [_, _, ..] => Resolution::Unknown,
            [] => match self.generated(data, generated(), wanted) {
                Resolution::Unknown => match self.in_build(module, wanted).found() {
                    Some(compiled) => Resolution::Found(compiled),
                    None if self.lacks_as_a_known_library(module, wanted) => Resolution::Missing,
                    None => Resolution::Unknown,
                },
                certain => certain,
            },
        }
    }

    /// Whether we know all the functions of a library's module, though its source has code that we cannot follow.
    pub fn is_known_library(&self, module: ModuleRef) -> bool {
        let is_listed = |name: &str| compiled::is_listed(name) || are_all_macros_listed(name);
        module.file.origin(self.finder.db) == Origin::Dependency
            && self.finder.item_tree(module.file).modules[module.id].name.as_deref().is_some_and(is_listed)
    }

    /// For a function that is neither written in the module nor in the table of the standard library.
    fn lacks_as_a_known_library(&self, module: ModuleRef, wanted: Wanted<'_>) -> bool {
        let tree = self.finder.item_tree(module.file);
        let data = &tree.modules[module.id];
        wanted.namespace == Namespace::Functions
            && self.is_known_library(module)
            && !wanted.name.starts_with("__")
            && !is_defined_by_compiler(data, wanted.name)
            && data.name.as_ref().is_some_and(|name| listed_macro(name, wanted.name).is_none())
    }

    /// What only a macro defines is in the compiled module. That may be stale, so what the source says of a name wins.
    fn in_build(&self, module: ModuleRef, wanted: Wanted<'_>) -> Resolution<Declared> {
        let tree = self.finder.item_tree(module.file);
        let is_private =
            Wanted { sees: Visibility::Private, ..wanted }.written_in(&tree, Some(module.id)).is_some();
        match &tree.modules[module.id].name {
            Some(name) if !is_private => self.in_compiled(name, wanted),
            _ => Resolution::Unknown,
        }
    }

    /// What a module has that its own text does not show. It is missing only if the module is closed.
    pub fn generated(
        &self,
        module: &Module,
        generated: &Generated,
        wanted: Wanted<'_>,
    ) -> Resolution<Declared> {
        if let Some(found) = self.injected(generated, wanted) {
            return Resolution::Found(found);
        }
        let is_defined_for_it =
            is_defined_by_compiler(module, wanted.name) || generated.library_defining(wanted.name).is_some();
        if generated.leaves_open(module) || is_defined_for_it {
            Resolution::Unknown
        } else {
            Resolution::Missing
        }
    }

    /// A later `use` overrides an earlier one, and within one the first clause counts.
    pub fn injected(&self, generated: &Generated, wanted: Wanted<'_>) -> Option<Declared> {
        let is_wanted =
            |(file, id): &&(File, MemberId)| wanted.is(&self.finder.item_tree(*file).members[*id]);
        let mut found = generated.members.iter().filter(is_wanted);
        let (last_file, _) = found.clone().next_back()?;
        found.find(|(file, _)| file == last_file).map(|(file, id)| Declared::Member(*file, *id))
    }

    /// There are several targets only if equally near files define the module.
    pub fn remote(&mut self, module: &str, wanted: Wanted<'_>) -> Resolution<Targets<Declared>> {
        let modules = self.finder.modules_named(module);
        if modules.is_empty() {
            return self.in_compiled(module, wanted).map(|found| smallvec![found]);
        }
        let wanted = Wanted { sees: Visibility::Public, ..wanted };
        // A full list may have been cut, and the name may be in a definition that was left out.
        let mut is_certain = modules.len() < MAX_DEFINERS;
        let mut found = Targets::new();
        for module in modules.iter() {
            match self.in_module(*module, wanted) {
                Resolution::Found(declared) => found.push(declared),
                Resolution::Missing => {}
                Resolution::Unknown => is_certain = false,
            }
        }
        if !found.is_empty() {
            Resolution::Found(found)
        } else if is_certain && !compiled::is_variadic_form(module, wanted.name) {
            Resolution::Missing
        } else {
            Resolution::Unknown
        }
    }

    /// What the imports that are written offer, and else `Kernel`.
    pub fn imported(&mut self, env: &Env, wanted: Wanted<'_>) -> Resolution<Targets<Declared>> {
        let Wanted { name, arity, namespace, .. } = wanted;
        let key = ImportedName { env_address: env.address(), name: name.into(), arity, namespace };
        if let Some(answer) = self.imported.borrow().get(&key) {
            return answer.targets.clone();
        }
        let targets = self.search_imports(env, wanted);
        self.imported
            .borrow_mut()
            .insert(key, ImportedAnswer { _env: env.clone(), targets: targets.clone() });
        targets
    }

    fn search_imports(&mut self, env: &Env, wanted: Wanted<'_>) -> Resolution<Targets<Declared>> {
        let everything = Import::default();
        let implicit = ALWAYS_IMPORTED.into_iter().filter(|module| env.import_of(module).is_none());
        let imports = env.imports().map(|(module, import)| (module.as_str(), import));
        let (written, mut is_certain) = self.offers(imports, wanted);
        let (implicit, is_certain_of_kernel) =
            self.offers(implicit.map(|module| (module, &everything)), wanted);
        is_certain &= is_certain_of_kernel && !env.has_unknown_imports();

        let (sure, unless_excepted): (Vec<_>, Vec<_>) =
            written.into_iter().partition(|it| it.admission == Admission::Yes);
        match [sure, implicit, unless_excepted].into_iter().find(|offers| !offers.is_empty()) {
            // Elixir refuses a call that two imports offer.
            Some(offers) if offers.len() > 1 => Resolution::Unknown,
            Some(offers) => Resolution::Found(offers.into_iter().flat_map(|offer| offer.targets).collect()),
            None if is_certain => Resolution::Missing,
            None => Resolution::Unknown,
        }
    }

    /// The offers of some imports, and whether there can be no others.
    fn offers<'i>(
        &mut self,
        imports: impl Iterator<Item = (&'i str, &'i Import)>,
        wanted: Wanted<'_>,
    ) -> (Vec<Offer>, bool) {
        let (mut offers, mut is_certain) = (Vec::new(), true);
        for (module, import) in imports {
            if import.admits(wanted.name, wanted.arity, None) == Admission::No {
                continue;
            }
            match self.remote(module, wanted) {
                Resolution::Found(targets) => {
                    let kind = targets.first().and_then(|target| self.kind_of(*target));
                    match import.admits(wanted.name, wanted.arity, kind) {
                        Admission::No => {}
                        Admission::Unknown => is_certain = false,
                        admission => offers.push(Offer { admission, targets }),
                    }
                }
                Resolution::Missing => {}
                Resolution::Unknown => is_certain = false,
            }
        }
        (offers, is_certain)
    }
}

/// Whether the compiler, or a macro of the standard library, gives the module a function of this name.
fn is_defined_by_compiler(module: &Module, name: &str) -> bool {
    match name {
        "__info__" | "module_info" | "behaviour_info" => true,
        "__struct__" => module.has_struct,
        "exception" | "message" => module.is_exception,
        "__protocol__" | "impl_for" | "impl_for!" => module.header.kind == ModuleKind::Protocol,
        "__impl__" => module.header.kind == ModuleKind::Implementation,
        _ => module.records.iter().any(|record| record == name),
    }
}
