//! Renames a function, a macro, a type or a callback, with all that must keep the same name.

use base_db::Database;
use hir::usages::{self, Certainty, Obligation};
use hir::{Definition, Member, Occurrence, Receiver, ReferenceKind};
use hir_def::forms::{MemberKind, Namespace, Visibility};
use hir_def::walk::{OwnerId, Role};
use hir_def::{Admission, ModuleFinder, ModuleName, Reach, Resolver};

use super::{Change, FileChanges, FileMoves, Refusable, check_own, moves, names, refuse};
use crate::TextRange;
use crate::references::search::{Interest, Search};
use crate::references::uses::files_to_search;

/// The functions that the compiler or Mix call by name.
const HOOKS: &str = "__using__ __before_compile__ __after_compile__ __after_verify__ __on_definition__ __deriving__ \
    __struct__ __info__ module_info";
/// A call of one of these names never means a function of the module's own.
const SPECIAL_FORMS: &str =
    "alias case cond for import quote receive require super try unquote unquote_splicing with";
const BUILT_IN_TYPES: &str = "any arity atom binary bitstring boolean byte char charlist float fun function \
    identifier integer iodata iolist keyword list map mfa module neg_integer no_return node non_neg_integer none \
    number pid port pos_integer reference struct term timeout tuple";

fn is_listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|word| word == name)
}

/// The members that are renamed together.
struct Family<'a> {
    members: Vec<Member>,
    /// The modules that define them, as far as the index knows.
    modules: Vec<ModuleName>,
    new: &'a str,
}

/// Refuses a member whose name is not ours to change. Else gives what it implements or overrides.
pub(super) fn check_renamable(db: &Database, member: &Member) -> Refusable<Vec<Member>> {
    let name = &member.name;
    check_own(db, member.place.file, name)?;
    if !names::is_identifier(name) || is_listed(HOOKS, name) {
        return refuse(format!("`{name}` has a meaning of its own to the compiler"));
    }
    let mut bound_to = Vec::new();
    for obligation in usages::obligations(db, member) {
        let foreign = match obligation {
            Obligation::Implements(other) | Obligation::Overrides(other) => {
                if check_own(db, other.place.file, name).is_ok() {
                    bound_to.push(other);
                    continue;
                }
                module_name(db, &other)
            }
            Obligation::Foreign(module) => module,
        };
        let owner = foreign.map_or("a behaviour".to_owned(), |module| format!("`{module}`"));
        return refuse(format!(
            "`{name}/{}` has its name from {owner}, which is outside the project",
            member.arity
        ));
    }
    Ok(bound_to)
}

fn module_name(db: &Database, member: &Member) -> Option<ModuleName> {
    usages::home_of(db, member)?.module.data(db).name.clone()
}

pub(super) fn rename(
    search: Search<'_>,
    member: &Member,
    new: &str,
    moves: FileMoves,
) -> Refusable<Vec<Change>> {
    let db = search.db;
    let is_type = member.kind == MemberKind::Type;
    names::check_identifier(new, if is_type { "a type" } else { "a function" })?;
    let members = with_relatives(search, member)?;
    if new == member.name {
        return Ok(Vec::new());
    }
    let is_reserved = match is_type {
        true => member.arity == 0 && is_listed(BUILT_IN_TYPES, new),
        false => is_listed(SPECIAL_FORMS, new) || is_listed(HOOKS, new),
    };
    if is_reserved {
        return refuse(format!("`{new}` has a meaning of its own to the compiler"));
    }
    let mut changes = Vec::new();
    for member in &members {
        check_free(db, member, new)?;
        if member.place.range.is_empty() {
            changes.push(moves::of_template(search, member, new, moves)?);
        }
    }
    let files = match members.as_slice() {
        [only] => files_to_search(search, only),
        _ => search.files_that_may_name(member.place.file),
    };
    let modules = members.iter().filter_map(|it| module_name(db, it)).collect();
    let family = Family { members, modules, new };
    changes.extend(search.each_mention(
        &files,
        &[&member.name, new],
        Interest::WholeFile,
        |db, semantics| FileChanges::gather(db, semantics, |file| family.rename_in(file)),
    ));
    Ok(changes)
}

/// A callback goes with its implementations, and a function that a `use` defines with those that override it.
fn with_relatives(search: Search<'_>, member: &Member) -> Refusable<Vec<Member>> {
    let mut members = vec![member.clone()];
    let mut visited = 0;
    while let Some(member) = members.get(visited).cloned() {
        visited += 1;
        let mut relatives = check_renamable(search.db, &member)?;
        relatives.extend(search.implementations(&member));
        relatives.extend(usages::overlapping(search.db, &member));
        for relative in relatives {
            if !members.contains(&relative) {
                members.push(relative);
            }
        }
    }
    Ok(members)
}

fn check_free(db: &Database, member: &Member, new: &str) -> Refusable<()> {
    let Some(home) = usages::home_of(db, member).filter(|home| !home.is_quoted) else { return Ok(()) };
    match member.arities().find(|arity| usages::is_taken(db, home.module, member.like(new, *arity))) {
        Some(arity) => {
            let module = home.module.data(db).name.as_deref().unwrap_or("the module");
            refuse(format!("`{module}` has `{new}/{arity}` already"))
        }
        None => Ok(()),
    }
}

fn namespace_of(role: Role) -> Namespace {
    match role {
        Role::Type | Role::TypeHead => Namespace::Types,
        Role::CallbackHead | Role::ListedCallback => Namespace::Callbacks,
        _ => Namespace::Functions,
    }
}

/// The role and the arity of a name that has nothing before it.
fn unqualified(occurrence: &Occurrence) -> Option<(Role, u32)> {
    match occurrence.reference.kind {
        ReferenceKind::Member { role, receiver: Receiver::None, arity } => Some((role, arity)),
        _ => None,
    }
}

impl Family<'_> {
    fn old(&self) -> &str {
        &self.members[0].name
    }

    fn is_meant_by(&self, occurrence: &Occurrence) -> bool {
        let is_member =
            |it: &Definition| matches!(it, Definition::Member(member) if self.members.contains(member));
        occurrence.definitions().iter().any(is_member)
    }

    /// Whether a name in this role and with this arity could be one of the family's.
    fn fits(&self, role: Role, arity: u32) -> bool {
        let is_of_sort = |member: &Member| match (member.kind.namespace(), namespace_of(role)) {
            (Namespace::Callbacks, Namespace::Functions) => true,
            (own, written) => own == written,
        };
        self.members.iter().any(|member| is_of_sort(member) && member.arities().contains(&arity))
    }

    /// The names that fit, but for the remote calls of functions that are known to be others.
    fn namesakes(&self, file: &FileChanges<'_>, name: &str) -> Vec<Occurrence> {
        let fits = |it: &hir::Reference| matches!(it.kind, ReferenceKind::Member { role, arity, .. } if self.fits(role, arity));
        let here = file.semantics.file();
        let files = Vec::from_iter(self.members.iter().map(|it| it.place.file).chain([here]));
        let matters = |it: &hir::Reference| {
            matches!(it.kind, ReferenceKind::Member { receiver: Receiver::None, .. })
                || !it.leads_away_from(&files, here)
        };
        file.semantics.occurrences(name, |it| fits(it) && matters(it))
    }

    fn rename_in(&self, file: &mut FileChanges<'_>) -> Refusable<()> {
        let (ours, others): (Vec<_>, Vec<_>) =
            self.namesakes(file, self.old()).into_iter().partition(|it| self.is_meant_by(it));
        for occurrence in &ours {
            if occurrence.definitions().len() > 1 {
                return file
                    .refuse_at(occurrence.range(), "the name may also mean the function of another module");
            }
            self.rename_one(file, occurrence, &ours)?;
        }
        self.check_clashes(file, &ours)?;
        let doubtful: Vec<_> =
            others.iter().filter(|it| self.may_be_meant_by(file, it)).map(Occurrence::range).collect();
        doubtful.into_iter().for_each(|range| file.review(range));
        if self.members[0].kind != MemberKind::Type {
            let functions = self.members.iter().filter(|it| it.kind != MemberKind::Callback);
            for atom in file.semantics.atoms_naming(&Vec::from_iter(functions.cloned())) {
                match atom.certainty {
                    Certainty::Certain => file.replace(atom.range, self.new),
                    Certainty::Possible => file.review(atom.range),
                }
            }
        }
        Ok(())
    }

    /// The head of a delegate without `as:` names two functions. If only one is renamed, it needs an `as:`.
    fn rename_one(
        &self,
        file: &mut FileChanges<'_>,
        occurrence: &Occurrence,
        ours: &[Occurrence],
    ) -> Refusable<()> {
        let is_twin =
            |other: &Occurrence| other.range() == occurrence.range() && other.role() != occurrence.role();
        let delegates = || file.semantics.delegated_to(occurrence).is_some_and(|it| is_twin(&it));
        let target = match occurrence.role() {
            Some(Role::Delegated | Role::Head) if ours.iter().any(is_twin) => None,
            Some(Role::Delegated) => Some(self.new),
            Some(Role::Head) if delegates() => Some(self.old()),
            _ => None,
        };
        if let Some(target) = target {
            let Some(end) = file.semantics.end_of_delegate_target(occurrence.range().start()) else {
                return file.refuse_at(
                    occurrence.range(),
                    "a delegate cannot be given the `as:` that it would need",
                );
            };
            file.replace(TextRange::empty(end), format!(", as: :{target}"));
        }
        if target == Some(self.new) { Ok(()) } else { file.rename(occurrence, self.new) }
    }

    /// Whether a name that is not known to be one of the family's may be one all the same.
    fn may_be_meant_by(&self, file: &FileChanges<'_>, occurrence: &Occurrence) -> bool {
        let ReferenceKind::Member { role, receiver, arity } = &occurrence.reference.kind else {
            return false;
        };
        let is_public = self.members.iter().any(|it| it.visibility == Visibility::Public);
        let surroundings = &occurrence.reference.surroundings;
        match receiver {
            // Without parentheses, `user.name` reads a field.
            Receiver::Computed => {
                let is_field = *arity == 0
                    && *role == Role::Call
                    && !file.text()[occurrence.range().end().into()..].starts_with('(');
                is_public && !is_field
            }
            // The index lacks a module inside a test, and so whether it implements a callback.
            Receiver::None if *role == Role::Head => {
                self.members.iter().any(|it| it.kind == MemberKind::Callback)
                    && surroundings.owner != OwnerId::OUTER
            }
            Receiver::None => occurrence.definitions().is_empty(),
            Receiver::Module(module) => {
                occurrence.definitions().is_empty() && file.semantics.has_module(module)
            }
        }
    }

    /// Refuses where the new name, without a module before it, would mean two things.
    fn check_clashes(&self, file: &FileChanges<'_>, ours: &[Occurrence]) -> Refusable<()> {
        let new = self.new;
        let mut resolver = Resolver::new(ModuleFinder::new(file.db, file.semantics.file(), Reach::Workspace));
        let taken: Vec<_> =
            self.namesakes(file, new).into_iter().filter(|it| unqualified(it).is_some()).collect();
        let is_called = |role| matches!(role, Role::Call | Role::Capture | Role::StartTag);
        for occurrence in ours {
            let Some((role, arity)) = unqualified(occurrence) else { continue };
            let env = &occurrence.reference.surroundings.env;
            let is_in_same_module = |other: &Occurrence| {
                other.reference.surroundings.env.module() == env.module()
                    && other.role().map(namespace_of) == Some(namespace_of(role))
            };
            if let Some(other) = taken.iter().find(|other| is_in_same_module(other)) {
                return file.refuse_at(other.range(), &format!("`{new}` means something else already"));
            }
            if !is_called(role) {
                continue;
            }
            let wanted =
                hir_def::Wanted { namespace: Namespace::Functions, ..self.members[0].like(new, arity) };
            if resolver.imported(env, wanted).found().is_some() {
                return file.refuse_at(
                    occurrence.range(),
                    &format!("it would clash with the imported `{new}/{arity}`"),
                );
            }
            let is_imported = self.modules.iter().any(|module| env.import_of(module).is_some());
            if new.starts_with('_') && is_imported && !ours.iter().any(|it| it.role() == Some(Role::Listed)) {
                return file.refuse_at(occurrence.range(), "`import` leaves out a name that starts with `_`");
            }
        }
        for other in &taken {
            let Some((_, arity)) = unqualified(other).filter(|(role, _)| is_called(*role)) else { continue };
            let imports =
                self.modules.iter().filter_map(|module| other.reference.surroundings.env.import_of(module));
            let is_public = self.members.iter().any(|it| it.visibility == Visibility::Public);
            if is_public
                && imports.into_iter().any(|import| import.admits(self.old(), arity, None) != Admission::No)
            {
                return file
                    .refuse_at(other.range(), &format!("an import would bring a second `{new}/{arity}`"));
            }
        }
        Ok(())
    }
}
