//! The modules that are known without their source.
//!
//! A table has the names of the standard library, so that they are known with no Elixir installed.

mod standard;

use base_db::{Db, File};
use smol_str::SmolStr;

use crate::forms::{MemberKind, Namespace};
use crate::module_path::ModuleName;
use crate::resolution::Resolution;

/// The modules that every file imports without saying so.
pub const ALWAYS_IMPORTED: [&str; 2] = ["Kernel", "Kernel.SpecialForms"];

/// The special forms that take other numbers of arguments than their docs show.
const VARIADIC_FORMS: [&str; 7] = ["alias", "for", "import", "quote", "require", "super", "with"];

/// A module that is known without its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CompiledModule(Store);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Store {
    /// An index into the table of the standard library.
    Table(usize),
}

/// What a module offers to others.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Interface {
    /// It has `@moduledoc false`.
    pub is_hidden: bool,
    /// Sorted by name and arity.
    pub members: Vec<CompiledMember>,
    /// Without `__struct__`. Empty if the module has no struct.
    pub struct_fields: Vec<SmolStr>,
}

/// A public function, macro, type or callback.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CompiledMember {
    pub name: SmolStr,
    /// A guard counts as a macro, and a delegate as a function.
    pub kind: MemberKind,
    /// With all its parameters.
    pub arity: u8,
    /// How many of its parameters are known to have a default. Otherwise each arity is a member of its own.
    pub defaults: u8,
    /// It has `@doc false`.
    pub is_hidden: bool,
    pub is_deprecated: bool,
}

/// A compiled module, or one of its members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CompiledRef {
    pub module: CompiledModule,
    /// An index into [`Interface::members`]. None for the module itself.
    pub member: Option<u32>,
}

impl CompiledRef {
    pub fn member_data(self, db: &dyn Db) -> Option<&CompiledMember> {
        self.module.interface(db).members.get(self.member? as usize)
    }
}

/// The names of the modules that `from` can see, in order, such as `Enum` and `:lists`. It reads no file.
///
/// The modules that the standard library hides are left out.
pub fn module_names(_db: &dyn Db, _from: File) -> Vec<ModuleName> {
    let listed = standard::modules().iter().filter(|module| !module.is_hidden);
    listed.map(|module| ModuleName::new_static(module.name)).collect()
}

/// The compiled module of this name, as `from` sees it. A module of the same name in source comes before it.
pub fn module_named(_db: &dyn Db, _from: File, name: &str) -> Option<CompiledModule> {
    standard::find(name).map(|index| CompiledModule(Store::Table(index)))
}

impl CompiledModule {
    pub fn name(self, _db: &dyn Db) -> &str {
        match self.0 {
            Store::Table(index) => standard::modules()[index].name,
        }
    }

    pub fn interface(self, _db: &dyn Db) -> &Interface {
        match self.0 {
            Store::Table(index) => standard::modules()[index].interface(),
        }
    }

    /// The module as a whole.
    pub fn itself(self) -> CompiledRef {
        CompiledRef { module: self, member: None }
    }

    /// Each member, with the reference that leads to its docs.
    pub fn members(self, db: &dyn Db) -> impl Iterator<Item = (CompiledRef, &CompiledMember)> {
        let numbered = (0..).zip(&self.interface(db).members);
        numbered.map(move |(index, member)| (CompiledRef { module: self, member: Some(index) }, member))
    }

    /// The members of this name, by rising arity.
    pub fn members_named<'db>(
        self,
        db: &'db dyn Db,
        name: &str,
    ) -> impl Iterator<Item = (CompiledRef, &'db CompiledMember)> + use<'db> {
        let members = &self.interface(db).members;
        let start = members.partition_point(|member| member.name.as_str() < name);
        let end = members.partition_point(|member| member.name.as_str() <= name);
        (start..end).map(move |at| (CompiledRef { module: self, member: Some(at as u32) }, &members[at]))
    }

    pub(crate) fn find(
        self,
        db: &dyn Db,
        name: &str,
        arity: u32,
        namespace: Namespace,
    ) -> Resolution<CompiledRef> {
        let takes_any_arity = is_variadic_form(self.name(db), name);
        let found = self.members_named(db, name).find(|(_, member)| {
            member.kind.namespace() == namespace && (takes_any_arity || member.takes(arity))
        });
        match found {
            Some((found, _)) => Resolution::Found(found),
            None if namespace == Namespace::Functions && self.certainly_lacks(db, name) => {
                Resolution::Missing
            }
            None => Resolution::Unknown,
        }
    }

    /// The table may be older than the project's Elixir. It is taken as whole only for `Kernel`, which is the language.
    fn certainly_lacks(self, db: &dyn Db, name: &str) -> bool {
        let is_added_by_compiler = matches!(name, "__info__" | "module_info" | "behaviour_info");
        !is_added_by_compiler && ALWAYS_IMPORTED.contains(&self.name(db))
    }
}

impl CompiledMember {
    pub fn takes(&self, arity: u32) -> bool {
        (u32::from(self.arity.saturating_sub(self.defaults))..=self.arity.into()).contains(&arity)
    }
}

/// Whether it is a special form such as `for`, which has no one arity.
pub(crate) fn is_variadic_form(module: &str, name: &str) -> bool {
    module == "Kernel.SpecialForms" && VARIADIC_FORMS.contains(&name)
}
