//! The modules that are known without their source.
//!
//! They come from the `.beam` files of the installation and of `_build`. Behind those, a table has the names of the
//! standard library, so that they are known with no Elixir installed.

pub(crate) mod files;
mod standard;

use std::ops::Range;

use base_db::{BeamFile, BeamModule, Db, File};
use smol_str::SmolStr;

use crate::forms::{MemberKind, Namespace};
use crate::module_path::ModuleName;
use crate::resolution::Resolution;

/// The modules that every file imports without saying so.
pub const ALWAYS_IMPORTED: [&str; 2] = ["Kernel", "Kernel.SpecialForms"];

/// Whether the module comes with Elixir or Erlang.
pub(crate) fn is_standard(module: &str) -> bool {
    module.starts_with(':') || standard::find(module).is_some()
}

/// Whether the table lists the functions of this standard module, as it does unless the module is hidden.
pub(crate) fn is_listed(module: &str) -> bool {
    standard::find(module).is_some_and(|index| !standard::modules()[index].is_hidden)
}

/// Whether the table has a function or a macro of this name in a standard module, at any arity.
pub(crate) fn lists_name(module: &str, name: &str) -> bool {
    standard::find(module)
        .is_some_and(|index| !range_named(&standard::modules()[index].interface().members, name).is_empty())
}

/// The special forms that take other numbers of arguments than their docs show.
const VARIADIC_FORMS: [&str; 7] = ["alias", "for", "import", "quote", "require", "super", "with"];

/// A module that is known without its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CompiledModule(pub(crate) Store);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Store {
    /// An index into the table of the standard library.
    Table(usize),
    File(BeamFile),
}

/// What a module offers to others.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Interface {
    /// It has `@moduledoc false`.
    pub is_hidden: bool,
    /// It was compiled without docs, so its types and callbacks are not among `members`, and are read apart.
    pub lacks_docs: bool,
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
    /// An index into [`Interface::members`], which goes on into the members that are read apart.
    /// None for the module itself.
    pub member: Option<u32>,
}

impl CompiledRef {
    pub fn member_data(self, db: &dyn Db) -> Option<&CompiledMember> {
        let (index, members) = (self.member? as usize, &self.module.interface(db).members);
        members.get(index).or_else(|| self.module.members_read_apart(db).get(index - members.len()))
    }

    /// Why the compiler warns of a call with this arity. A member that only its doc deprecates gives no warning.
    pub fn deprecation_warning(self, db: &dyn Db, arity: u32) -> Option<String> {
        let (Store::File(file), member) = (self.module.0, self.member_data(db)?) else { return None };
        let module = member.is_deprecated.then(|| files::contents(db, file))??;
        module.deprecation_warning(&member.name, arity)
    }

    /// Its signature, specs and doc. The table of the standard library has none.
    pub fn details(self, db: &dyn Db) -> beam::Details {
        let Store::File(file) = self.module.0 else { return beam::Details::default() };
        match (files::contents(db, file), self.member_data(db)) {
            (Some(module), Some(it)) => module.details_of(files::stored_kind(it.kind), &it.name, it.arity),
            (Some(module), None) => module.details(),
            (None, _) => beam::Details::default(),
        }
    }
}

/// The `wanted` names of the modules that `from` can see, in order, such as `Enum` and `:lists`. It reads no file.
///
/// Left out are the modules that the standard library hides, and Elixir's in `_build`, which have their source in the
/// workspace or are stale.
pub fn module_names(db: &dyn Db, from: File, wanted: impl Fn(&str) -> bool) -> Vec<ModuleName> {
    let listed = standard::modules().iter().filter(|module| !module.is_hidden && wanted(module.name));
    let mut names: Vec<_> = listed.map(|module| ModuleName::new_static(module.name)).collect();
    for BeamModule { name, is_installed } in base_db::beam_modules(db, from, &wanted) {
        if standard::find(name).is_none() && (is_installed || name.starts_with(':')) {
            names.push(name.into());
        }
    }
    names.sort_unstable();
    names
}

/// The compiled module of this name, as `from` sees it. A module of the same name in source comes before it.
pub fn module_named(db: &dyn Db, from: File, name: &str) -> Option<CompiledModule> {
    let in_file = base_db::beam_file(db, from, name).map(Store::File);
    in_file.or_else(|| standard::find(name).map(Store::Table)).map(CompiledModule)
}

impl CompiledModule {
    pub fn name(self, db: &dyn Db) -> &str {
        match self.0 {
            Store::Table(index) => standard::modules()[index].name,
            Store::File(file) => file.module(db),
        }
    }

    /// Where the file cannot be read, the table stands in for it.
    pub fn interface(self, db: &dyn Db) -> &Interface {
        static EMPTY: Interface =
            Interface { is_hidden: true, lacks_docs: false, members: Vec::new(), struct_fields: Vec::new() };
        match self.0 {
            Store::Table(index) => standard::modules()[index].interface(),
            Store::File(file) => {
                let in_table = || Some(self.in_table(db)?.interface(db));
                files::interface(db, file).as_ref().or_else(in_table).unwrap_or(&EMPTY)
            }
        }
    }

    fn in_table(self, db: &dyn Db) -> Option<CompiledModule> {
        standard::find(self.name(db)).map(|index| CompiledModule(Store::Table(index)))
    }

    /// The module as a whole.
    pub fn itself(self) -> CompiledRef {
        CompiledRef { module: self, member: None }
    }

    fn members_read_apart(self, db: &dyn Db) -> &[CompiledMember] {
        match self.0 {
            Store::File(file) if self.interface(db).lacks_docs => {
                files::undocumented_types_and_callbacks(db, file)
            }
            _ => &[],
        }
    }

    /// The sorted list that has the members of a namespace among others, and the index of its first.
    fn list_with(self, db: &dyn Db, namespace: Namespace) -> (usize, &[CompiledMember]) {
        let interface = self.interface(db);
        if interface.lacks_docs && namespace != Namespace::Functions {
            (interface.members.len(), self.members_read_apart(db))
        } else {
            (0, &interface.members)
        }
    }

    /// Those of `members` that are in `namespace`, with their references. `first` is the index of the first.
    fn numbered(
        self,
        first: usize,
        members: &[CompiledMember],
        namespace: Namespace,
    ) -> impl Iterator<Item = (CompiledRef, &CompiledMember)> {
        let references = (first as u32..).map(move |index| CompiledRef { module: self, member: Some(index) });
        references.zip(members).filter(move |(_, member)| member.kind.namespace() == namespace)
    }

    /// Each member of a namespace, with the reference that leads to its docs.
    pub fn members(
        self,
        db: &dyn Db,
        namespace: Namespace,
    ) -> impl Iterator<Item = (CompiledRef, &CompiledMember)> {
        let (first, members) = self.list_with(db, namespace);
        self.numbered(first, members, namespace)
    }

    /// The members of this name, by rising arity.
    pub fn members_named<'db>(
        self,
        db: &'db dyn Db,
        name: &str,
        namespace: Namespace,
    ) -> impl Iterator<Item = (CompiledRef, &'db CompiledMember)> + use<'db> {
        let (first, members) = self.list_with(db, namespace);
        let named = range_named(members, name);
        self.numbered(first + named.start, &members[named], namespace)
    }

    pub(crate) fn find(
        self,
        db: &dyn Db,
        name: &str,
        arity: u32,
        namespace: Namespace,
    ) -> Resolution<CompiledRef> {
        let takes_any_arity = is_variadic_form(self.name(db), name);
        let fits = |(_, member): &(CompiledRef, &CompiledMember)| takes_any_arity || member.takes(arity);
        let own = self.members_named(db, name, namespace).find(fits);
        // The installation that was found may be older than the one that the project is built with.
        let found = own.or_else(|| self.in_table(db)?.members_named(db, name, namespace).find(fits));
        let is_added_by_compiler = matches!(name, "__info__" | "module_info" | "behaviour_info");
        match found {
            Some((found, _)) => Resolution::Found(found),
            None if namespace == Namespace::Functions && !is_added_by_compiler && self.is_whole(db) => {
                Resolution::Missing
            }
            None => Resolution::Unknown,
        }
    }

    /// Whether its struct certainly has no such key. It is false for a module without a struct.
    pub fn lacks_struct_key(self, db: &dyn Db, key: &str) -> bool {
        let has_key = |module: CompiledModule| module.interface(db).struct_fields.iter().any(|it| it == key);
        let has_struct = !self.interface(db).struct_fields.is_empty();
        has_struct && self.is_whole(db) && !has_key(self) && !self.in_table(db).is_some_and(has_key)
    }

    /// Whether it has no functions but those that we know of.
    ///
    /// `_build` may be stale, and the table may be older than the project's Elixir. So the table is taken as whole
    /// only for `Kernel`, which is the language, and for what `use ExUnit.Case` imports into every test.
    fn is_whole(self, db: &dyn Db) -> bool {
        let is_installed = |file: BeamFile| file.is_installed(db) && files::interface(db, file).is_some();
        let name = self.name(db);
        let is_imported_by_tests = matches!(
            name.strip_prefix("ExUnit."),
            Some("Assertions" | "Callbacks" | "Case" | "CaseTemplate" | "DocTest")
        );
        ALWAYS_IMPORTED.contains(&name)
            || is_imported_by_tests
            || matches!(self.0, Store::File(file) if is_installed(file))
    }
}

impl CompiledMember {
    pub fn takes(&self, arity: u32) -> bool {
        (u32::from(self.arity.saturating_sub(self.defaults))..=self.arity.into()).contains(&arity)
    }
}

/// Where the members of this name stand in a sorted list.
pub(crate) fn range_named(members: &[CompiledMember], name: &str) -> Range<usize> {
    // Most names differ in their first bytes, which a loop finds sooner than a call of `memcmp`.
    let start = members.partition_point(|member| member.name.bytes().lt(name.bytes()));
    start..start + members[start..].iter().take_while(|member| member.name == name).count()
}

/// Whether it is a special form such as `for`, which has no one arity.
pub(crate) fn is_variadic_form(module: &str, name: &str) -> bool {
    module == "Kernel.SpecialForms" && VARIADIC_FORMS.contains(&name)
}
