//! A `~p` path that no route of the router matches.

use base_db::{Db, File};
use hir_def::forms::{DirectiveKeyword, Form};
use hir_def::{Env, ModuleName, ModulePath};
use memchr::memmem;
use syntax::ast::{Call, Head};
use syntax::{Element, TextSize};

use super::finding::{Finding, ItemCheck, generated_in};
use crate::candidates::routes::{Route, Router};
use crate::candidates::statements::{self, constants};
use crate::declarations::declarations_of;

syntax::codes! {
    UNKNOWN_ROUTE = "unknown-route", Warning, "A `~p` path that no route matches.",
        "a.ex" => "defmodule Shop.Router do\n  use Phoenix.Router\n  get \"/carts/:id\", CartController, :show\nend\n\ndefmodule Shop.Links do\n  use Phoenix.VerifiedRoutes, router: Shop.Router\n  def cart(id), do: ~p\"/cart/#{id}\"\nend";
}

/// What `use Phoenix.VerifiedRoutes` is given.
#[derive(Debug, PartialEq, Eq)]
struct Verification {
    router: ModuleName,
    /// The starts of the paths that are files, without their first slash.
    statics: Vec<String>,
}

pub(super) fn check(check: &mut ItemCheck<'_>) -> Option<()> {
    let (db, constructs) = (check.db, &check.body.constructs);
    let module = constructs.module.filter(|_| !constructs.paths.is_empty())?;
    let files = generated_in(db, module).sources().iter().chain([&module.file]);
    let mut given = files.flat_map(|file| verifications(db, *file));
    let verification = given.next()?.as_ref()?;
    if given.any(|other| other.as_ref() != Some(verification)) {
        return None;
    }
    let router_module = check.only_module(&verification.router)?;
    let router = declarations_of(db, router_module)?.router.as_ref()?;
    for path in &constructs.paths {
        let without_query = path.text.split(['?', '#']).next()?;
        let inside = without_query.strip_prefix('/').filter(|inside| !inside.contains('%'));
        let is_static = |inside: &str| verification.statics.iter().any(|start| inside.starts_with(start));
        if inside.is_some_and(|inside| !is_static(inside) && !may_match(router, inside)) {
            let found = UNKNOWN_ROUTE
                .at(path.range, format!("no route of `{}` matches this path", verification.router));
            let first_segment = segments(without_query).next().unwrap_or_default();
            check.findings.push(
                Finding::new(found)
                    .resting_on(router_module.file, first_segment)
                    .resting_on(router_module.file, "scope"),
            );
        }
    }
    Some(())
}

fn segments(path: &str) -> impl Iterator<Item = &str> {
    path.split('/').filter(|segment| !segment.is_empty())
}

fn may_match(router: &Router, path: &str) -> bool {
    let is_route = |route: &Route| matches(&route.path, path, route.takes_subpaths);
    router.routes.iter().any(is_route) || router.open_scopes.iter().any(|scope| matches(scope, path, true))
}

fn matches(route: &str, path: &str, takes_subpaths: bool) -> bool {
    let mut given = segments(path);
    for expected in segments(route) {
        if let Some((start, _)) = expected.split_once('*') {
            return given.next().unwrap_or_default().starts_with(start);
        }
        let fits = |segment: &str| match expected.split_once(':') {
            Some((start, _parameter)) => segment.starts_with(start),
            None => segment == expected,
        };
        if !given.next().is_some_and(fits) {
            return false;
        }
    }
    takes_subpaths || given.next().is_none()
}

/// One for each such `use` in the file, also in a quote. None for one whose options cannot be told.
#[salsa::tracked(returns(deref))]
fn verifications(db: &dyn Db, file: File) -> Vec<Option<Verification>> {
    let Some(parse) = base_db::parse(db, file) else { return Vec::new() };
    let (text, root) = (base_db::source(db, file).analysed_text(), Element::root(parse.green()));
    let path_to = |offset: usize| root.path_to(TextSize::new(offset as u32));
    let mut found = Vec::new();
    for path in memmem::find_iter(text.as_bytes(), "Phoenix.VerifiedRoutes").map(path_to) {
        let mut calls = path.into_iter().rev().filter_map(Call::cast);
        if let Some(directive) =
            calls.next().filter(|it| Form::of(it) == Form::Directive(DirectiveKeyword::Use))
        {
            let module = calls.find(|call| matches!(Form::of(call), Form::Module(_)));
            // The attribute `@router` overrides the option.
            found.push(
                module.filter(|_| !text.contains("@router")).and_then(|it| verification(&directive, &it)),
            );
        }
    }
    found
}

fn verification(directive: &Call<'_>, module: &Call<'_>) -> Option<Verification> {
    let router = Env::default().expand(&ModulePath::cast(directive.option("router")?)?)?;
    let statics = match directive.option("statics") {
        Some(list) => constants(list).or_else(|| constants(result_of_own_function(list, module)?))?,
        None => Vec::new(),
    };
    let statics = statics.iter().map(|start| start.text().to_owned()).collect();
    directive.option("path_prefixes").is_none().then_some(Verification { router, statics })
}

/// The one expression of the function in `ShopWeb.static_paths()`, where `ShopWeb` is the module itself.
fn result_of_own_function<'a>(call: Element<'_>, module: &Call<'a>) -> Option<Element<'a>> {
    let call = Call::cast(call).filter(|call| call.arity() == 0)?;
    if call.receiver?.source() != module.arguments().next()?.source() {
        return None;
    }
    let name = call.name?.text();
    let has_name = |it: &Call<'_>| {
        it.arguments().next().and_then(Head::cast).is_some_and(|head| head.name.text() == name)
    };
    let mut definitions = statements::of_body(module).into_iter().filter_map(Call::cast);
    match statements::of_body(
        &definitions.find(|it| matches!(Form::of(it), Form::Function(_)) && has_name(it))?,
    )[..]
    {
        [only] => Some(only),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::UNKNOWN_ROUTE;
    use crate::checks::testing::{check, check_quiet};

    const WEB: &str = r#"
--- lib/web.ex
defmodule Web do
  def static_paths, do: ~w(assets robots.txt)
  defmacro __using__(_), do: quote(do: use(Phoenix.VerifiedRoutes, router: Web.Router, statics: Web.static_paths()))
end
--- lib/router.ex
defmodule Web.Router do
  use Phoenix.Router
  get "/", Pages, :home
  scope "/shop" do
    resources "/carts", CartController, only: [:show, :edit]
    get "/v:version/*rest", Pages, :docs
    forward "/mail", Mailbox
  end
  scope "/dev" do
    live_dashboard "/dashboard"
  end
end"#;

    #[test]
    fn a_path_must_match_a_route() {
        let paths = r#"[|~p"/shop"|], [|~p"/shop/carts/#{id}/new"|], [|~p"/shop/2/a"|]"#;
        check(&UNKNOWN_ROUTE, &format!("use Web\ndef f(id), do: [{paths}]{WEB}"));
        let paths =
            r#"~p"/", ~p"/?a=#{id}", ~p"/shop/carts/#{id}/edit#top", ~p"/shop/v2/a/b", ~p"/shop/mail/in""#;
        check_quiet(&format!("use Web\ndef f(id), do: [{paths}]{WEB}"));
    }

    #[test]
    fn static_files_and_the_scope_of_an_unknown_macro_match_anything() {
        check_quiet(&format!(
            "use Web\ndef f, do: [~p\"/assets/app.js\", ~p\"/robots.txt\", ~p\"/dev/any\"]{WEB}"
        ));
    }

    #[test]
    fn computed_options_keep_it_quiet() {
        check_quiet(&format!(
            "use Phoenix.VerifiedRoutes, router: Web.Router, statics: all()\ndef f, do: ~p\"/no\"{WEB}"
        ));
    }
}
