//! Tells what a call may do to the code around it, and records that in the body.

use base_db::Origin;
use hir_def::forms::MemberKind;
use hir_def::walk::{Arguments, Lookup};
use hir_def::{CallEffect, Declared, Resolution, Targets, Wanted};
use syntax::ast::Call;
use syntax::{Element, SyntaxKind};

use super::Walk;
use crate::body::constructs::UnseenCode;
use crate::body::{Found, Receiver};

/// Records the effect of a call that resolved to `answer`, and says how its arguments are compiled.
pub(super) fn apply(
    walker: &mut Walk<'_>,
    receiver: &Receiver,
    wanted: Wanted<'_>,
    answer: &Resolution<Targets<Found>>,
) -> Arguments {
    let called = answer.as_ref().found().and_then(|all| all.first());
    let effect = match (called, receiver) {
        (Some(Found::Indexed(declared)), _) => walker.listener.resolver.effect_of(*declared, wanted),
        (Some(Found::LocalMember(member)), _) if member.kind == MemberKind::Macro => CallEffect::Unknown,
        (Some(_), _) | (None, Receiver::Computed) => CallEffect::Plain,
        (None, _) if matches!(answer, Resolution::Missing) => CallEffect::Plain,
        (None, Receiver::Module(module)) => {
            walker.listener.resolver.effect_of_unresolved_remote(&walker.env, module, wanted.name)
        }
        (None, Receiver::None) => effect_of_unresolved_local(walker, wanted),
    };
    let is_function = matches!(called, Some(Found::Indexed(it)) if walker.listener.resolver.kind_of(*it) == Some(MemberKind::Function));
    match effect {
        CallEffect::Plain if is_function => return Arguments::OfFunction,
        CallEffect::Plain => {}
        CallEffect::ReadsAssigns => {
            if let Lookup::Bound(assigns) = walker.variable("assigns") {
                walker.listener.body.constructs.unnamed_reads.push(assigns);
            }
        }
        CallEffect::ReadsVariables => {
            expose_variables(walker);
            // The variables of a module's body are in other items, which only unseen code reaches.
            if !walker.is_in_function() {
                note_unseen_code(walker, UnseenCode::InModuleBody);
            }
        }
        CallEffect::OwnArguments => return doubt_arguments(walker),
        CallEffect::Unknown => {
            unknown_macro(walker, called);
            return doubt_arguments(walker);
        }
    }
    Arguments::Plain
}

fn effect_of_unresolved_local(walker: &mut Walk<'_>, wanted: Wanted<'_>) -> CallEffect {
    let owner = walker.owner();
    let (this, env) = (&mut walker.listener, &walker.env);
    if let Some(effect) = this.resolver.effect_of_listed_import(env, wanted) {
        return effect;
    }
    if let Some((module, _)) = this.module
        && this.resolver.finder.item_tree(module.file).modules[module.id]
            .records
            .iter()
            .any(|it| it == wanted.name)
    {
        return CallEffect::Plain;
    }
    let may_be_own = !matches!(this.own(owner, wanted), Resolution::Missing);
    if may_be_own || this.resolver.may_import_unknown_macro(env, wanted) {
        CallEffect::Unknown
    } else {
        CallEffect::Plain
    }
}

fn doubt_arguments(walker: &mut Walk<'_>) -> Arguments {
    note_doubtful_code(walker);
    Arguments::InDoubt
}

pub(super) fn note_doubtful_code(walker: &mut Walk<'_>) {
    walker.listener.body.constructs.has_doubtful_code |= walker.listener.literal_depth == 0;
}

/// The quotes of a macro that the project defines can be searched for a name. What any other does is unseen.
fn unknown_macro(walker: &mut Walk<'_>, called: Option<&Found>) {
    expose_variables(walker);
    walker.listener.may_have_unseen_bindings = true;
    let db = walker.listener.resolver.finder.db;
    match called {
        _ if !walker.listener.is_compiled_here(walker.owner()) => {}
        _ if !walker.is_in_function() => note_unseen_code(walker, UnseenCode::InModuleBody),
        Some(Found::Indexed(Declared::Member(file, id)))
            if file.origin(db) == Origin::Project
                && !hir_def::item_tree(db, *file).members[*id].computes_code =>
        {
            walker.listener.body.constructs.macro_files.push(*file);
        }
        _ => note_unseen_code(walker, UnseenCode::InFunction),
    }
}

/// An `unquote` outside a quote puts any code in its place.
pub(super) fn splice(walker: &mut Walk<'_>) {
    if walker.listener.is_compiled_here(walker.owner()) {
        expose_variables(walker);
        walker.listener.may_have_unseen_bindings = true;
        note_unseen_code(walker, UnseenCode::Spliced);
    }
}

/// A function that the body of a module gives `__MODULE__` or `__ENV__` can change that module as a macro can.
pub(super) fn module_given_away(walker: &mut Walk<'_>, call: &Call<'_>) {
    let (Some(receiver), Some(name)) = (call.receiver, call.name) else { return };
    let is_own_module = |argument: Element<'_>| matches!(argument.text(), "__MODULE__" | "__ENV__");
    if walker.is_in_function() || !call.arguments().any(is_own_module) {
        return;
    }
    let is_harmless = match (receiver.text(), name.text()) {
        ("Module", "concat" | "split" | "safe_concat") => true,
        // An attribute that is named by an atom counts as mentioned.
        ("Module", name) if name.ends_with("_attribute") => {
            call.arguments().nth(1).is_some_and(|attribute| attribute.kind() == SyntaxKind::ATOM)
        }
        (module, name) => hir_def::defines_nothing(module, name),
    };
    if !is_harmless {
        note_unseen_code(walker, UnseenCode::InModuleBody);
    }
}

fn expose_variables(walker: &mut Walk<'_>) {
    let scope = walker.variable_scope();
    walker.listener.body.constructs.exposed_scopes.extend(scope);
    walker.listener.body.constructs.exposure_count += 1;
}

/// Code in a quote, a doc or a string is not compiled here, and so does nothing here.
pub(super) fn note_unseen_code(walker: &mut Walk<'_>, kind: UnseenCode) {
    if walker.listener.is_compiled_here(walker.owner()) {
        let so_far = &mut walker.listener.body.constructs.unseen_code;
        *so_far = kind.max(*so_far);
    }
}
