//! Offers the router's paths inside `~p`.

use base_db::Origin;
use hir_def::forms::{DirectiveKeyword, Form};
use hir_def::{ModuleName, ModulePath, ModuleRef};
use syntax::ast::Call;
use syntax::{Element, SyntaxKind, TextSize};

use super::candidate::{CandidateKind, Distance};
use super::request::Request;
use super::routes::Router;
use super::scope::Scope;
use super::statements;

/// None unless the caret stands in the text that a `~p` starts with.
pub(super) fn collect(request: &mut Request<'_>, root: Element<'_>) -> Option<()> {
    let level = request.levels.innermost();
    let path = root.path_to(level.offset.checked_sub(1.into())?);
    let [.., sigil, token] = path[..] else { return None };
    let literal = sigil.literal().filter(|it| it.sigil_name() == Some("p"))?;
    let start = sigil.range().start() + literal.body().start();
    let typed = level.text.get(start.into()..level.offset.into())?;
    if !matches!(token.kind(), SyntaxKind::TEXT | SyntaxKind::STRING_BEGIN) || typed.contains(['#', '?']) {
        return None;
    }
    request.set_typed(typed)?;
    request.found.is_announced = true;

    let sigil_start = request.levels.range_in_file(sigil.range()).start();
    for name in router_names(request, sigil_start) {
        let Some(module) = request.resolver.finder.modules_named(&name).first().copied() else { continue };
        for route in Router::of(request.db, module).into_iter().flat_map(|router| router.routes) {
            if let Some(candidate) = request.offer(&route.path, CandidateKind::Path, Distance::Here) {
                candidate.detailed(Some(route.verb));
            }
        }
    }
    Some(())
}

/// The `router:` that the module gives to a `use`, or that a module which it uses gives. Else the project's routers.
fn router_names(request: &mut Request<'_>, offset: TextSize) -> Vec<ModuleName> {
    let (db, env) = (request.db, Scope::at(request, offset, None).env);
    let mut modules = Vec::from_iter(request.module());
    for used in request.module().map(|module| module.data(db).used_modules()).unwrap_or_default() {
        let found = request.resolver.finder.modules_named(used);
        modules.extend(found.iter().filter(|it| it.file.origin(db) == Origin::Project));
    }
    let given_in = |module: ModuleRef| {
        let parts = statements::of_module(db, module)?.into_iter().flat_map(Element::descendants);
        let mut uses =
            parts.filter_map(Call::cast).filter(|it| Form::of(it) == Form::Directive(DirectiveKeyword::Use));
        env.expand(&ModulePath::cast(uses.find_map(|call| call.option("router"))?)?)
    };
    if let Some(name) = modules.into_iter().find_map(given_in) {
        return vec![name];
    }
    let mut names = Vec::new();
    request.resolver.finder.each_module(|name, file| {
        let is_compiled = file.path(db).extension().is_some_and(|it| it == "ex");
        if name.ends_with(".Router") && file.origin(db) == Origin::Project && is_compiled {
            names.push(name.clone());
        }
    });
    names
}
