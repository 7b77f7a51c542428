//! Offers the keys of a struct, and finds the struct that a map or a variable is.

use std::borrow::Cow;

use hir_def::{ModuleName, ModulePath, compiled};
use layers::Levels;
use syntax::Element;
use syntax::ast::{Binary, Expr, Map};

use super::candidate::{CandidateKind, Distance};
use super::request::Request;
use super::scope::Scope;
use super::structs::Struct;

/// The struct that a map names, or else the one that it updates.
pub(super) fn struct_of_map(request: &Request<'_>, scope: &Scope, map: Map<'_>) -> Option<ModuleName> {
    match (map.struct_name(), map.updated().map(Element::expr)) {
        (Some(name), _) => scope.env.expand(&ModulePath::cast(name)?),
        (None, Some(Expr::Variable(name))) => struct_of_variable(request, scope, name),
        (None, _) => None,
    }
}

/// Offers the keys that the map lacks.
pub(super) fn in_map(request: &mut Request<'_>, scope: &Scope, map: Map<'_>, module: &str) {
    let written: Vec<_> = map.entries().flat_map(Element::pairs).filter_map(|(key, _)| key.name()).collect();
    fields(request, module, &CandidateKind::Key, &written);
    // A first entry may yet become the `old` of `%Struct{old | key: value}`.
    if map.updated().is_none() && written.is_empty() && !scope.is_binding() && !request.typed.is_empty() {
        let variables = scope.variables.iter().map(|(name, _)| name.as_str());
        request.offer_all(variables, &CandidateKind::Variable, Distance::Here);
    }
}

pub(super) fn after_dot(request: &mut Request<'_>, module: &str) {
    fields(request, module, &CandidateKind::Field, &[]);
}

fn fields(request: &mut Request<'_>, module: &str, kind: &CandidateKind, written: &[Cow<'_, str>]) {
    let db = request.db;
    let fields: Vec<_> = match request.resolver.finder.modules_named(module).first() {
        Some(module) => Struct::of(db, *module)
            .into_iter()
            .flat_map(|it| it.fields)
            .map(|it| (it.name, it.detail))
            .collect(),
        None => {
            let names =
                compiled::module_named(db, request.file, module).map(|it| &it.interface(db).struct_fields);
            names.into_iter().flatten().map(|name| (name.clone(), None)).collect()
        }
    };
    for (name, detail) in
        fields.into_iter().filter(|(name, _)| written.iter().all(|key| key != name.as_str()))
    {
        if let Some(candidate) = request.offer(&name, kind.clone(), Distance::Here) {
            candidate.detailed(detail);
        }
    }
}

/// The struct that a variable is matched with where it is bound.
pub(super) fn struct_of_variable(request: &Request<'_>, scope: &Scope, name: &str) -> Option<ModuleName> {
    let (_, binding) = scope.variables.iter().find(|(bound, _)| bound == name)?;
    let levels = layers::layer(request.db, request.file).levels_at_byte(request.text, binding.start());
    let level = Levels(&levels).innermost();
    let path = level.elixir()?.path_to(level.offset);
    let mut sides: Vec<_> = path
        .iter()
        .rev()
        .skip(1)
        .map_while(|it| Binary::of(*it, "="))
        .flat_map(|it| [it.left, it.right])
        .flatten()
        .collect();
    while let Some(side) = sides.pop() {
        match side.expr() {
            Expr::Map(map) if map.struct_name().is_some() => {
                return scope.env.expand(&ModulePath::cast(map.struct_name()?)?);
            }
            Expr::Binary(inner) if inner.operator.text() == "=" && !side.range().contains(level.offset) => {
                sides.extend(inner.left.into_iter().chain(inner.right));
            }
            _ => {}
        }
    }
    None
}
