//! Resolves the names of functions, macros, types and callbacks.

use base_db::Origin;
use hir_def::forms::{MemberKind, Namespace, Visibility};
use hir_def::walk::{Arguments, Callee, OwnerId, Role};
use hir_def::{Declared, ModuleName, Resolution, Targets, Wanted};
use syntax::TextRange;

use super::{Lowering, Walk, effects, is_certain, push};
use crate::body::{Found, Receiver, ReferenceKind, Target};

/// A name to resolve.
pub(super) struct Mention<'n> {
    pub(super) receiver: Receiver,
    pub(super) name: &'n str,
    pub(super) arity: u32,
    pub(super) role: Role,
}

impl<'n> Mention<'n> {
    fn wanted(&self) -> Wanted<'n> {
        let namespace = match self.role {
            Role::Type | Role::TypeHead => Namespace::Types,
            Role::CallbackHead | Role::ListedCallback => Namespace::Callbacks,
            _ => Namespace::Functions,
        };
        Wanted { name: self.name, arity: self.arity, namespace, sees: Visibility::Private }
    }
}

type Answer = Resolution<Targets<Found>>;

fn receiver_of(walker: &Walk<'_>, callee: &Callee<'_>) -> Receiver {
    match callee.receiver {
        Some(_) => callee.receiver_module(&walker.env).map_or(Receiver::Computed, Receiver::Module),
        None => Receiver::None,
    }
}

pub(super) fn callee<'a>(walker: &mut Walk<'a>, callee: &Callee<'a>) -> Arguments {
    let Some(name) = callee.text() else { return Arguments::Plain };
    let mention = Mention {
        receiver: receiver_of(walker, callee),
        name: &name,
        arity: callee.arity,
        role: callee.role,
    };
    record(walker, callee.range(), mention)
}

/// Resolves a name that stands at `range`, and adds it to the body. Says how its arguments are compiled.
pub(super) fn record(walker: &mut Walk<'_>, range: TextRange, mention: Mention<'_>) -> Arguments {
    let answer = resolve(walker, &mention);
    let this = &mut walker.listener;
    let first = answer.as_ref().found().and_then(|found| found.first());
    match mention.role {
        // Only an operator that a module defines is a name to the user.
        Role::Operator if first.is_none_or(|found| this.is_kernels(found)) => return Arguments::Plain,
        Role::Head => {
            let signature = first.and_then(|found| this.kind_and_visibility(found));
            this.is_in_private_macro = signature == Some((MemberKind::Macro, Visibility::Private));
        }
        _ => {}
    }
    let arguments = match mention.role {
        Role::Call | Role::Sigil | Role::Operator => {
            effects::apply(walker, &mention.receiver, mention.wanted(), &answer)
        }
        _ => Arguments::Plain,
    };
    let answer = if is_word_of_query(walker, &mention, &answer) {
        Resolution::Unknown
    } else if is_certain(walker) {
        answer
    } else {
        answer.or_unknown()
    };
    let Mention { receiver, name, arity, role } = mention;
    push(
        walker,
        range,
        name.into(),
        ReferenceKind::Member { role, receiver, arity },
        Target::Resolved(answer),
    );
    arguments
}

/// A query calls no function: Ecto reads its `count(row.id)` by the name, even if the module has a `count/1`.
///
/// A library's function, such as `subquery`, stays the target. Its doc is what a reader wants, and nobody renames it.
fn is_word_of_query(walker: &Walk<'_>, mention: &Mention<'_>, answer: &Answer) -> bool {
    let is_own_function = |found: &Found| {
        let Found::Indexed(declared @ Declared::Member(file, _)) = found else { return false };
        let resolver = &walker.listener.resolver;
        file.origin(resolver.finder.db) == Origin::Project
            && !resolver.kind_of(*declared).is_some_and(MemberKind::is_macro)
    };
    walker.is_in_query()
        && (mention.role, &mention.receiver) == (Role::Call, &Receiver::None)
        && answer.as_ref().found().is_some_and(|all| all.iter().any(is_own_function))
}

pub(super) fn defining_module<'a>(walker: &mut Walk<'a>, callee: &Callee<'a>) -> Option<ModuleName> {
    match resolve_call(walker, callee)? {
        Found::Indexed(declared) => Some(walker.listener.resolver.module_of(declared).unwrap_or_default()),
        // It is the item's own, and so no library's.
        Found::LocalModule { .. } | Found::LocalMember(_) => Some(ModuleName::default()),
    }
}

/// Adds to the environment what the macro that is called imports for its body.
pub(super) fn import_for_body<'a>(walker: &mut Walk<'a>, callee: &Callee<'a>) {
    if let Some(Found::Indexed(declared)) = resolve_call(walker, callee) {
        walker.listener.resolver.apply_for_block(&mut walker.env, declared);
    }
}

fn resolve_call<'a>(walker: &mut Walk<'a>, callee: &Callee<'a>) -> Option<Found> {
    let mention = Mention {
        receiver: receiver_of(walker, callee),
        name: &callee.text()?,
        arity: callee.arity,
        role: Role::Call,
    };
    resolve(walker, &mention).found()?.into_iter().next()
}

fn resolve(walker: &mut Walk<'_>, mention: &Mention<'_>) -> Answer {
    let wanted = mention.wanted();
    let is_call = matches!(
        mention.role,
        Role::Call | Role::Capture | Role::Operator | Role::Sigil | Role::StartTag | Role::EndTag
    );
    let owner = walker.owner();
    match &mention.receiver {
        Receiver::Computed => Resolution::Unknown,
        Receiver::Module(module) => walker.listener.remote(module, wanted),
        Receiver::None if is_call => call_without_receiver(walker, wanted),
        // A type may be built in, and a head may stand where no item tree looks.
        Receiver::None => walker.listener.own(owner, wanted).or_unknown(),
    }
}

fn call_without_receiver(walker: &mut Walk<'_>, wanted: Wanted<'_>) -> Answer {
    let (owner, is_in_function) = (walker.owner(), walker.is_in_function());
    let (this, env) = (&mut walker.listener, &walker.env);
    let imported = |this: &mut Lowering<'_>| this.resolver.imported(env, wanted).map(indexed);
    // The body of a module runs before the module has any function, but that of a quote may land anywhere.
    let answer = if is_in_function || this.owners.is_quoted(owner) {
        let own = this.own(owner, wanted);
        // A stale `_build` may still have a function that has since moved to an imported module.
        let is_compiled = matches!(&own, Resolution::Found(all) if matches!(all[..], [Found::Indexed(Declared::Compiled(_))]));
        if is_compiled { imported(this).or_else(|| own) } else { own.or_else(|| imported(this)) }
    } else {
        imported(this).or_else(|| this.own(owner, wanted))
    };
    match this.owners.lands_in(owner) {
        Some(module) => answer.or_else(|| this.own(module, wanted)),
        None => answer,
    }
}

pub(super) fn indexed(targets: Targets<Declared>) -> Targets<Found> {
    match targets[..] {
        [only] => Targets::from_buf([Found::Indexed(only)]),
        _ => targets.into_iter().map(Found::Indexed).collect(),
    }
}

impl Lowering<'_> {
    /// A member of the module or the quote that the code stands in.
    pub(super) fn own(&mut self, owner: OwnerId, wanted: Wanted<'_>) -> Answer {
        let found = match self.module {
            _ if owner != OwnerId::OUTER => self.owners.member(owner, &mut self.resolver, wanted),
            Some((module, generated)) => {
                self.resolver.in_module_with(module, wanted, || generated).map(Found::Indexed)
            }
            None => self
                .at_top_of_file(wanted)
                .map_or(Resolution::Unknown, |it| Resolution::Found(Found::Indexed(it))),
        };
        found.map(|found| Targets::from_buf([found]))
    }

    /// A function outside all modules is an error to Elixir, but it is what a snippet or a half-written file has.
    fn at_top_of_file(&mut self, wanted: Wanted<'_>) -> Option<Declared> {
        let file = self.resolver.finder.file;
        let written = wanted.written_in(&self.resolver.finder.item_tree(file), None);
        written.map(|id| Declared::Member(file, id))
    }

    fn remote(&mut self, module: &str, wanted: Wanted<'_>) -> Answer {
        let wanted = Wanted { sees: Visibility::Public, ..wanted };
        match self
            .owners
            .module_named(module)
            .map(|local| self.owners.member(local, &mut self.resolver, wanted))
        {
            Some(Resolution::Found(found)) => Resolution::Found(Targets::from_buf([found])),
            Some(Resolution::Missing) => Resolution::Missing,
            Some(Resolution::Unknown) | None => self.resolver.remote(module, wanted).map(indexed),
        }
    }

    fn is_kernels(&self, found: &Found) -> bool {
        let Found::Indexed(declared) = found else { return false };
        self.resolver
            .module_of(*declared)
            .is_some_and(|module| hir_def::ALWAYS_IMPORTED.contains(&module.as_str()))
    }

    fn kind_and_visibility(&self, found: &Found) -> Option<(MemberKind, Visibility)> {
        match found {
            Found::Indexed(Declared::Member(file, id)) => {
                let member = &self.resolver.finder.item_tree(*file).members[*id];
                Some((member.kind, member.visibility))
            }
            Found::Indexed(Declared::Template(_)) => Some((MemberKind::Function, Visibility::Public)),
            Found::Indexed(declared @ Declared::Compiled(_)) => {
                Some((self.resolver.kind_of(*declared)?, Visibility::Public))
            }
            Found::LocalMember(member) => Some((member.kind, member.visibility)),
            Found::Indexed(Declared::Module(_)) | Found::LocalModule { .. } => None,
        }
    }
}
