//! Finds what a macro such as `schema` or `scope` brings to the items in its block.

use crate::compiled::ALWAYS_IMPORTED;
use crate::directive::Admission;
use crate::env::Env;
use crate::forms::{MemberKind, Namespace, Visibility};
use crate::index::ModuleFinder;
use crate::item_tree::BlockCall;
use crate::module_path::ModuleName;
use crate::uses::{self, Parameter};

/// What a call leads to.
struct Called {
    module: ModuleName,
    /// The parameter that takes the block. None for a function, and for a macro without source.
    block: Option<Parameter>,
}

/// Changes `env`, which is in force at the call, into what is in force at the start of its block.
pub(super) fn enter(finder: &mut ModuleFinder<'_>, env: &mut Env, call: &BlockCall) {
    let offering = match &call.receiver {
        Some(path) => Vec::from_iter(env.expand(path)),
        None => importing(env, call),
    };
    let called = offering.iter().find_map(|module| find_in(finder, module, call));
    let routing = call.routing.as_ref().filter(|routing| match &called {
        Some(called) => called.module == routing.module,
        None if call.receiver.is_some() => offering.iter().any(|module| module == routing.module),
        None => {
            routing.is_unmistakable || env.route_prefix().is_some() || env.import_of(routing.module).is_some()
        }
    });
    if let Some(routing) = routing {
        env.enter_routes(&routing.change);
    } else if let Some(block) = called.and_then(|called| called.block) {
        uses::apply_for_block(finder, env, block);
    }
}

/// The modules whose imports let the call's name through.
fn importing(env: &Env, call: &BlockCall) -> Vec<ModuleName> {
    let admitting = env.imports().filter(|(module, import)| {
        !ALWAYS_IMPORTED.contains(&module.as_str())
            && import.admits(&call.name, call.arity, Some(MemberKind::Macro)) != Admission::No
    });
    admitting.map(|(module, _)| module.clone()).collect()
}

/// Only what the module has written counts. The resolver would also ask for the module's scopes, which could depend on
/// those that are being made.
fn find_in(finder: &mut ModuleFinder<'_>, name: &ModuleName, call: &BlockCall) -> Option<Called> {
    let Some(module) = finder.modules_named(name).first().copied() else {
        let compiled = finder.compiled_module(name)?;
        compiled.find(finder.db, &call.name, call.arity, Namespace::Functions).found()?;
        return Some(Called { module: name.clone(), block: None });
    };
    let tree = finder.item_tree(module.file);
    let mut namesakes = tree.members_named(Some(module.id), &call.name).iter().map(|id| &tree.members[*id]);
    let member = namesakes.find(|it| {
        it.kind.namespace() == Namespace::Functions
            && it.visibility == Visibility::Public
            && it.takes(call.arity)
    })?;
    let block = (member.kind == MemberKind::Macro).then(|| Parameter::last_of(module, member)).flatten();
    Some(Called { module: name.clone(), block })
}
