//! Lists what a module offers and what the imports bring, where the resolver looks up one name.

use smol_str::SmolStr;

use crate::compiled::{self, Interface, range_named};
use crate::directive::{Admission, Import};
use crate::env::Env;
use crate::file_items::{depend_on_all_names, item_tree};
use crate::forms::{MemberKind, Namespace, Visibility};
use crate::index::{ModuleRef, Reach};
use crate::item_tree::{ItemTree, Member, ModuleId};
use crate::module_path::ModuleName;
use crate::resolution::Resolution;
use crate::resolver::{ALWAYS_IMPORTED, Declared, Resolver, Wanted};
use crate::scopes::scopes_of;

/// A function, a macro, a type or a callback that a module has.
#[derive(Clone, Debug)]
pub struct Listed {
    /// The module that has it, which for the function of a `use` is not where it is written.
    pub module: Option<ModuleName>,
    pub name: SmolStr,
    pub kind: MemberKind,
    /// With all its parameters.
    pub arity: u8,
    /// How many of its parameters have a default.
    pub defaults: u8,
    pub is_deprecated: bool,
    /// None for a member of a module that no index has.
    pub declared: Option<Declared>,
}

impl Listed {
    pub fn of(member: &Member, module: Option<ModuleName>, declared: Option<Declared>) -> Listed {
        let Member { kind, arity, defaults, is_deprecated, .. } = *member;
        Listed { module, name: member.name.clone(), kind, arity, defaults, is_deprecated, declared }
    }

    /// The numbers of arguments that it can be called with.
    pub fn arities(&self) -> std::ops::RangeInclusive<u32> {
        self.arity.saturating_sub(self.defaults).into()..=self.arity.into()
    }
}

/// Chooses members by their names.
type Filter<'f> = &'f dyn Fn(&str) -> bool;

/// The names in the text of a module, and in its compiled file.
pub struct MemberNames<'db> {
    in_source: Vec<(&'db ItemTree, ModuleId)>,
    compiled: Option<&'db Interface>,
}

impl MemberNames<'_> {
    /// Whether the module has a member of this name, at any arity.
    pub fn contains(&self, name: &str) -> bool {
        self.in_source.iter().any(|(tree, module)| !tree.members_named(Some(*module), name).is_empty())
            || self.compiled.is_some_and(|interface| !range_named(&interface.members, name).is_empty())
    }
}

impl<'db> Resolver<'db> {
    /// What a module has written, what its templates give and what `use` defines in it. A member may be listed twice.
    pub fn list_in(
        &self,
        module: ModuleRef,
        namespace: Namespace,
        sees: Visibility,
        filter: Filter<'_>,
    ) -> Vec<Listed> {
        let (db, reach) = (self.finder.db, self.finder.reach);
        let name = &module.data(db).name;
        depend_on_all_names(db);
        let written = item_tree(db, module.file).members.iter();
        let written = written.filter(|(_, member)| member.module == Some(module.id) && !member.is_quoted);
        let injected = scopes_of(db, module.file, reach).generated_in(module.id).members.iter();
        let injected = injected.map(|(file, id)| (*file, *id, &item_tree(db, *file).members[*id]));

        let mut found = Vec::new();
        for (file, id, member) in written.map(|(id, member)| (module.file, id, member)).chain(injected) {
            let is_seen = member.visibility == Visibility::Public || sees == Visibility::Private;
            if is_seen && member.kind.namespace() == namespace && filter(&member.name) {
                found.push(Listed::of(member, name.clone(), Some(Declared::Member(file, id))));
            }
        }
        if namespace == Namespace::Functions && reach == Reach::Workspace {
            found.extend(module.templates(db, filter).into_iter().map(|(function, template)| Listed {
                module: name.clone(),
                name: function,
                kind: MemberKind::Function,
                arity: 1,
                defaults: 0,
                is_deprecated: false,
                declared: Some(Declared::Template(template)),
            }));
        }
        found
    }

    /// The public members of the module of this name, from its source and as it is compiled.
    pub fn list_remote(&mut self, module: &str, namespace: Namespace, filter: Filter<'_>) -> Vec<Listed> {
        let in_source = self.finder.modules_named(module);
        let list = |module: &ModuleRef| self.list_in(*module, namespace, Visibility::Public, filter);
        let mut found: Vec<_> = in_source.iter().flat_map(list).collect();
        // A compiled module may be stale, so it adds only what the source may generate.
        for member in self.list_compiled(module, namespace, filter) {
            let arity = member.arity.into();
            let wanted = Wanted { name: &member.name, arity, namespace, sees: Visibility::Public };
            let is_settled_by_source = |module: &ModuleRef| match self.in_module(*module, wanted) {
                Resolution::Found(declared) => !matches!(declared, Declared::Compiled(_)),
                Resolution::Missing => true,
                Resolution::Unknown => false,
            };
            if !in_source.iter().any(is_settled_by_source) {
                found.push(member);
            }
        }
        found
    }

    fn list_compiled(&self, module: &str, namespace: Namespace, filter: Filter<'_>) -> Vec<Listed> {
        let db = self.finder.db;
        let members = compiled::module_named(db, self.finder.file, module)
            .into_iter()
            .flat_map(|it| it.members(db, namespace));
        let shown = members.filter(|(_, it)| !it.is_hidden && filter(&it.name));
        let listed = shown.map(|(id, member)| Listed {
            module: Some(module.into()),
            name: member.name.clone(),
            kind: member.kind,
            arity: member.arity,
            defaults: member.defaults,
            is_deprecated: member.is_deprecated,
            declared: Some(Declared::Compiled(id)),
        });
        listed.collect()
    }

    /// The functions and macros that the imports bring, and `Kernel`'s.
    pub fn list_imported(&mut self, env: &Env, filter: Filter<'_>) -> Vec<Listed> {
        let everything = Import::default();
        let implicit = ALWAYS_IMPORTED.into_iter().filter(|module| env.import_of(module).is_none());
        let written = env.imports().map(|(module, import)| (module.as_str(), import));
        let mut found = Vec::new();
        for (module, import) in written.chain(implicit.map(|module| (module, &everything))) {
            let is_admitted = |member: &Listed| {
                member
                    .arities()
                    .any(|arity| import.admits(&member.name, arity, Some(member.kind)) != Admission::No)
            };
            found.extend(
                self.list_remote(module, Namespace::Functions, filter).into_iter().filter(is_admitted),
            );
        }
        found
    }

    /// Looks a module up once, for many questions about its names.
    pub fn member_names(&mut self, module: &str) -> MemberNames<'db> {
        let (db, in_source) = (self.finder.db, self.finder.modules_named(module));
        let compiled = compiled::module_named(db, self.finder.file, module);
        MemberNames {
            in_source: in_source.iter().map(|module| (item_tree(db, module.file), module.id)).collect(),
            compiled: compiled.map(|module| module.interface(db)),
        }
    }

    /// The behaviours that a module declares, itself or through a `use`.
    pub fn behaviours_in(&self, module: ModuleRef) -> Vec<ModuleName> {
        let generated = scopes_of(self.finder.db, module.file, self.finder.reach).generated_in(module.id);
        module.data(self.finder.db).behaviours.iter().chain(&generated.behaviours).cloned().collect()
    }
}
