//! The functions that a call may turn out to mean, once all its arguments are typed.

use hir_def::forms::{Namespace, Visibility};
use hir_def::{Declared, ModuleFinder, Reach, Resolver, Targets, Wanted};

use crate::{Definition, Occurrence, Receiver, ReferenceKind, Semantics};

/// Each arity is looked up by itself, so only the usual ones are tried. Functions with more parameters are found only
/// once the call has that many arguments.
const MAX_ARITY: u32 = 16;

/// What the name of `call` means at any arity, each definition once. What is compiled and hidden is left out.
pub fn overloads(semantics: &Semantics<'_>, call: &Occurrence) -> Vec<Definition> {
    let ReferenceKind::Member { receiver, arity: written, .. } = &call.reference.kind else {
        return Vec::new();
    };
    let (db, env) = (semantics.db, &call.reference.surroundings.env);
    let mut resolver = Resolver::new(ModuleFinder::new(db, semantics.file, Reach::Workspace));
    let own_module = env.module().and_then(|name| resolver.finder.modules_named(name).first().copied());
    let mut found: Vec<_> = call.definitions().iter().take(1).cloned().collect();
    for arity in (0..=MAX_ARITY).filter(|arity| arity != written) {
        let wanted = Wanted {
            name: &call.reference.name,
            arity,
            namespace: Namespace::Functions,
            sees: Visibility::Private,
        };
        let first_of = |all: Targets<Declared>| all.first().copied();
        let declared = match receiver {
            Receiver::Module(module) => resolver.remote(module, wanted).found().and_then(first_of),
            Receiver::None => own_module
                .and_then(|module| resolver.in_module(module, wanted).found())
                .or_else(|| resolver.imported(env, wanted).found().and_then(first_of)),
            Receiver::Computed => None,
        };
        let is_hidden = |declared: &Declared| match declared {
            Declared::Compiled(compiled) => compiled.member_data(db).is_some_and(|member| member.is_hidden),
            _ => false,
        };
        let definition = declared.filter(|it| !is_hidden(it)).and_then(|it| Definition::of_declared(db, it));
        found.extend(definition.filter(|definition| !found.contains(definition)));
    }
    found
}
