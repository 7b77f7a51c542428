//! The paths of a Phoenix router.

use base_db::Db;
use hir_def::forms::Form;
use hir_def::{ModulePath, ModuleRef};
use syntax::ast::Call;
use syntax::{Element, with_stack};

use super::libraries::{Declaration, RESOURCE_ACTIONS};
use super::statements::{self, as_call, constants, string};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Router {
    /// In the order of the router. A path is listed once for each route that has it.
    pub routes: Vec<Route>,
    /// False if a computed path or another macro may add more.
    pub is_whole: bool,
    /// The paths of the scopes in which they may do so.
    pub open_scopes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route {
    /// With the paths of its scopes, and with parameters as the router writes them: `/users/:id`.
    pub path: String,
    /// The macro that declares it, such as `get` or `live`.
    pub verb: String,
    /// It is a `forward`, which also takes every path below its own.
    pub takes_subpaths: bool,
}

impl Router {
    /// None if the module's file has changed on disk since it was indexed.
    pub fn of(db: &dyn Db, module: ModuleRef) -> Option<Router> {
        statements::of_module(db, module).map(Router::among)
    }

    /// The routes that the statements of a module's body declare.
    pub(crate) fn among(statements: Vec<Element<'_>>) -> Router {
        let mut router = Router { routes: Vec::new(), is_whole: true, open_scopes: Vec::new() };
        router.add_all("/", statements);
        router
    }

    fn add_all(&mut self, prefix: &str, statements: Vec<Element<'_>>) {
        for statement in statements {
            let is_understood = match as_call(statement) {
                Some(call) => with_stack(|| self.add(prefix, &call)).is_some(),
                // The clauses of a `case` and the steps of a pipeline may hold routes too.
                None => {
                    !statement.descendants().filter_map(Call::cast).any(|it| Declaration::of(&it).is_some())
                }
            };
            if !is_understood {
                self.is_whole = false;
                self.open_scopes.push(prefix.to_owned());
            }
        }
    }

    /// None if the call may declare routes that cannot be told.
    fn add(&mut self, prefix: &str, call: &Call<'_>) -> Option<()> {
        let path_at = |position| Some(join(prefix, &string(call.arguments().nth(position)?)?));
        match (Declaration::of(call), Form::of(call)) {
            (Some(Declaration::Route { path_position }), _) => self.push(path_at(path_position)?, call),
            (Some(Declaration::Forward), _) => self.push(path_at(0)?, call),
            (Some(Declaration::Resources), _) => self.add_resources(&path_at(0)?, call)?,
            (Some(Declaration::Scope), _) => {
                let first = call.arguments().next()?;
                let own = match first.pairs().next() {
                    Some(_) => first.keyword("path").map_or(Some(String::new()), string)?,
                    None => string(first)?,
                };
                self.add_all(&join(prefix, &own), statements::of_body(call));
            }
            (Some(Declaration::RouteGroup), _) | (_, Form::Conditional) => {
                self.add_all(prefix, statements::of_body(call));
            }
            (Some(Declaration::Pipeline), _) | (_, Form::Directive(_) | Form::Function(_)) => {}
            _ => return None,
        }
        Some(())
    }

    fn push(&mut self, path: String, call: &Call<'_>) {
        let verb = call.local_name().unwrap_or_default().to_owned();
        self.routes.push(Route {
            path,
            verb,
            takes_subpaths: Declaration::of(call) == Some(Declaration::Forward),
        });
    }

    fn add_resources(&mut self, path: &str, call: &Call<'_>) -> Option<()> {
        let is_singleton = call.option("singleton").is_some_and(|choice| choice.text() == "true");
        let parameter = call.option("param").map_or(Some("id".to_owned()), string)?;
        let member = |parameter: &str| {
            if is_singleton { path.to_owned() } else { join(path, &format!(":{parameter}")) }
        };
        let lists = |key, action| match call.option(key) {
            Some(list) => constants(list).map(|all| Some(all.iter().any(|it| it.text() == action))),
            None => Some(None),
        };
        for (action, is_about_member, ending) in RESOURCE_ACTIONS {
            let is_wanted = lists("only", action)? != Some(false) && lists("except", action)? != Some(true);
            if is_wanted && !(is_singleton && action == "index") {
                let start = if is_about_member { member(&parameter) } else { path.to_owned() };
                self.push(join(&start, ending), call);
            }
        }
        if call.body().is_some() {
            let name = call.option("name").map_or_else(|| resource_name(call), string)?;
            self.add_all(&member(&format!("{name}_{parameter}")), statements::of_body(call));
        }
        Some(())
    }
}

/// `blog_post` for `resources "/posts", BlogPostController`.
fn resource_name(call: &Call<'_>) -> Option<String> {
    let controller = ModulePath::cast(call.arguments().nth(1)?)?.segments;
    let last = controller.rsplit('.').next()?;
    Some(statements::snake_case(last.strip_suffix("Controller").unwrap_or(last)))
}

fn join(prefix: &str, path: &str) -> String {
    let segments: Vec<_> = prefix.split('/').chain(path.split('/')).filter(|it| !it.is_empty()).collect();
    format!("/{}", segments.join("/"))
}
