//! Offers modules, one segment at a time, and writes the alias for one that has none yet.

use base_db::{File, Nearness, Origin, Viewpoint};
use hir_def::forms::{DirectiveKeyword, Form};
use hir_def::{Env, ModuleFinder, ModuleName, compiled};
use rustc_hash::FxHashSet;
use smol_str::format_smolstr;

use super::candidate::{CandidateKind, Distance, Fit};
use super::directive_place::DirectivePlace;
use super::request::Request;

/// Atoms that are written far more often than the Erlang modules that start like them.
const COMMON_ATOMS: [&str; 2] = ["ok", "error"];

/// What to do for a module that its last segment does not mean at the caret.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aliasing {
    AddAlias,
    WriteInFull,
}

fn module_names(request: &Request<'_>, wanted: impl Fn(&str) -> bool) -> Vec<ModuleName> {
    usable_module_names(&request.resolver.finder, wanted)
}

/// The full names that are `wanted`, of the modules that the file can use.
pub(crate) fn usable_module_names(
    finder: &ModuleFinder<'_>,
    wanted: impl Fn(&str) -> bool,
) -> Vec<ModuleName> {
    let (db, here) = (finder.db, finder.file);
    let viewpoint = Viewpoint::of(db, here);
    // A dependency's tests and scripts are not compiled for its users.
    let is_usable = |file: File| {
        file.origin(db) == Origin::Project && file.path(db).extension().is_some_and(|it| it == "ex")
            || file == here
            || viewpoint.nearness(db, file) != Nearness::ForeignScript
    };
    let mut names = compiled::module_names(db, here, &wanted);
    finder.each_module(|name, file| {
        if wanted(name) && is_usable(file) {
            names.push(name.clone());
        }
    });
    names
}

fn first_segment(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}

pub(crate) fn last_segment(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// The segments that follow `parent` in the names of modules.
pub(super) fn children(request: &mut Request<'_>, parent: &str) {
    if request.typed.starts_with(|first: char| !first.is_uppercase()) {
        return;
    }
    let prefix = if parent == "Elixir" { String::new() } else { format!("{parent}.") };
    let fits = request.filter();
    let names = module_names(request, |name| {
        name.strip_prefix(&prefix).is_some_and(|rest| fits(first_segment(rest)))
    });
    let segments: FxHashSet<_> = names.iter().map(|name| first_segment(&name[prefix.len()..])).collect();
    request.found.qualifier.get_or_insert_with(|| last_segment(parent).into());
    for segment in segments.into_iter().filter(|segment| !segment.starts_with(':')) {
        request.offer(
            segment,
            CandidateKind::Module(format_smolstr!("{prefix}{segment}")),
            Distance::Visible,
        );
    }
}

/// The aliases, the first segments of all modules, and the last segments of those that have no alias.
pub(super) fn first_segments(request: &mut Request<'_>, env: &Env, aliasing: Aliasing) {
    let typed = request.typed;
    if typed.starts_with('_') {
        request.offer("__MODULE__", CandidateKind::Word, Distance::Visible);
    }
    if typed.starts_with(|first: char| !first.is_uppercase()) {
        return;
    }
    for (alias, module) in env.aliases() {
        request.offer(alias, CandidateKind::Module(module.unwrap_or(alias).clone()), Distance::Module);
    }
    let fits = request.filter();
    // Every module would fit an empty name by its last segment.
    let ends_fittingly =
        |name: &str| !typed.is_empty() && name.contains('.') && last_segment(name).starts_with(typed);
    let names = module_names(request, |name| {
        !name.starts_with(':') && (fits(first_segment(name)) || ends_fittingly(name))
    });
    let roots: FxHashSet<_> = names.iter().map(|name| first_segment(name)).collect();
    for root in roots.iter().filter(|root| !env.has_alias(root)) {
        request.offer(root, CandidateKind::Module((*root).into()), Distance::Visible);
    }

    let aliased: FxHashSet<_> = env.aliases().filter_map(|(_, module)| module).collect();
    let place = if aliasing == Aliasing::AddAlias { place_of_alias(request) } else { None };
    // An alias of the first segment would make the full name mean something else.
    let can_be_named = |name: &&ModuleName| !aliased.contains(name) && !env.has_alias(first_segment(name));
    for name in names.iter().filter(|name| ends_fittingly(name)).filter(can_be_named) {
        let short = last_segment(name);
        // The new alias must not change what the module's code means by that segment already.
        let is_taken = env.has_alias(short) || roots.contains(short);
        let alias = place.as_ref().filter(|_| !is_taken).map(|place| place.edit(&format!("alias {name}")));
        request.offer(
            short,
            CandidateKind::UnaliasedModule { full_name: name.clone(), alias },
            Distance::Far,
        );
    }
}

/// Erlang's modules, after a colon. None where the atom is whole as it is, so that Enter after `:error` stays Enter.
pub(super) fn erlang(request: &mut Request<'_>) -> Option<()> {
    let (typed, start) = (request.typed, usize::from(request.found.typed.start()));
    request.text[..start].strip_suffix(':')?;
    let atom = format!(":{typed}");
    let is_whole_atom = |(at, _): (usize, &str)| {
        let goes_on = |next: char| next.is_alphanumeric() || matches!(next, '_' | '.');
        at + 1 != start && !request.text[at + atom.len()..].starts_with(goes_on)
    };
    if COMMON_ATOMS.contains(&typed)
        || !typed.is_empty() && request.text.match_indices(&atom).any(is_whole_atom)
    {
        return None;
    }
    // Most atoms are no modules, so a loose fit would only be in the way.
    let fits = |name: &str| Fit::of(name, &atom).is_some_and(|fit| fit <= Fit::Prefix);
    for name in module_names(request, fits) {
        request.offer(&name[1..], CandidateKind::Module(name.clone()), Distance::Visible);
    }
    Some(())
}

fn place_of_alias<'a>(request: &Request<'a>) -> Option<DirectivePlace<'a>> {
    let (_, module) =
        request.blocks_around().pop().filter(|(_, call)| matches!(Form::of(call), Form::Module(_)))?;
    DirectivePlace::find(DirectiveKeyword::Alias, &module, request.text, request.found.typed.start())
}
