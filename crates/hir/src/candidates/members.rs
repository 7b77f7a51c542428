//! Offers functions, macros, types and callbacks.

use hir_def::forms::{Form, Namespace, Visibility};
use hir_def::item_tree::{self, Purpose};
use hir_def::walk::OwnerId;
use hir_def::{Env, Listed};

use super::candidate::{CandidateKind, Distance};
use super::request::Request;
use super::scope::Scope;

/// How a member is written at the caret.
pub(super) type Usage = fn(Listed) -> CandidateKind;

fn offer(request: &mut Request<'_>, members: Vec<Listed>, usage: Usage, distance: Distance) {
    for member in members {
        // Operators and sigils are not written by their names, and `__info__` and its kin only on purpose.
        let is_word = member.name.starts_with(|first: char| first.is_alphabetic() || first == '_');
        let is_seldom_meant = member.is_deprecated || member.name.starts_with("sigil_");
        if is_word && (!member.name.starts_with("__") || request.typed.starts_with('_')) {
            request.offer(
                &member.name.clone(),
                usage(member),
                if is_seldom_meant { Distance::Far } else { distance },
            );
        }
    }
}

/// The members of the module or the quote that the caret stands in.
pub(super) fn local(request: &mut Request<'_>, scope: &Scope, namespace: Namespace, usage: Usage) {
    let filter = request.filter();
    let blocks = request.blocks_around();
    let mut members = Vec::new();
    let mut sees_outer_module = true;
    // No index has the modules and the quotes inside an item, so they are read from their text.
    for (element, call) in blocks.iter().filter(|_| scope.owner != OwnerId::OUTER) {
        let code = match Form::of(call) {
            Form::Module(_) => *element,
            Form::Quote => call.body().unwrap_or(*element),
            _ => continue,
        };
        let (tree, _) = item_tree::lower(code, Env::default(), Purpose::Index);
        let module = tree.modules.iter().next().map(|(id, _)| id).filter(|_| code == *element);
        let own = tree.members.values().filter(|it| it.module == module && !it.is_quoted);
        let wanted = own.filter(|it| it.kind.namespace() == namespace && filter(&it.name));
        members.extend(wanted.map(|member| Listed::of(member, None, None)));
        sees_outer_module = false;
        break;
    }
    if let Some(module) = request.module().filter(|_| sees_outer_module) {
        members.extend(request.resolver.list_in(module, namespace, Visibility::Private, &filter));
    }
    // A module's body runs before the module has any function.
    let is_in_module_body = matches!(&blocks[..], [(_, only)] if matches!(Form::of(only), Form::Module(_)));
    let is_too_early = is_in_module_body && namespace == Namespace::Functions;
    offer(request, members, usage, if is_too_early { Distance::Far } else { Distance::Module });
}

pub(super) fn imported(request: &mut Request<'_>, env: &Env, usage: Usage) {
    let members = request.resolver.list_imported(env, &request.filter());
    offer(request, members, usage, Distance::Visible);
}

pub(super) fn remote(request: &mut Request<'_>, module: &str, namespace: Namespace, usage: Usage) {
    let members = request.resolver.list_remote(module, namespace, &request.filter());
    offer(request, members, usage, Distance::Visible);
}

/// What the module's behaviours ask for, or the protocol that it implements.
pub(super) fn callbacks(request: &mut Request<'_>, scope: &Scope) {
    if let Some(protocol) = scope.env.attribute("protocol") {
        remote(request, protocol, Namespace::Functions, CandidateKind::Callback);
    }
    let module = request.module().filter(|_| scope.owner == OwnerId::OUTER);
    for behaviour in module.map(|module| request.resolver.behaviours_in(module)).unwrap_or_default() {
        remote(request, &behaviour, Namespace::Callbacks, CandidateKind::Callback);
    }
}
