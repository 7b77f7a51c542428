//! What the scopes of a Phoenix router put before the modules of its routes.

use syntax::ast::{Call, Expr};
use syntax::{Element, SyntaxKind};

use crate::env::{Env, RoutePrefix};
use crate::libraries::macros::MacroRule;
use crate::module_path::{ModuleName, ModulePath, join};

/// What a scope or a route does to the prefix of the routes in its block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum PrefixChange {
    Keep,
    /// `alias: false`.
    Clear,
    /// None if the alias is computed.
    Extend(Option<ModulePath>),
}

impl PrefixChange {
    pub(crate) fn by(alias: Option<Element<'_>>) -> PrefixChange {
        match alias {
            None => PrefixChange::Keep,
            Some(alias) if alias.text() == "false" => PrefixChange::Clear,
            Some(alias) => PrefixChange::Extend(ModulePath::cast(alias)),
        }
    }
}

impl Env {
    /// The full name of the module that is written `path` in a route here.
    pub(crate) fn expand_in_route(&self, path: &ModulePath) -> Option<ModuleName> {
        match self.route_prefix() {
            None => self.expand(path),
            Some(RoutePrefix::Known(prefix)) => join(prefix, &self.expand(path)?),
            Some(RoutePrefix::Computed) => None,
        }
    }

    pub(crate) fn enter_routes(&mut self, change: &PrefixChange) {
        let prefix = match change {
            PrefixChange::Keep if self.route_prefix().is_some() => return,
            PrefixChange::Keep | PrefixChange::Clear => Some(ModuleName::default()),
            PrefixChange::Extend(path) => path.as_ref().and_then(|path| self.expand_in_route(path)),
        };
        self.set_route_prefix(prefix.map_or(RoutePrefix::Computed, RoutePrefix::Known));
    }
}

/// The alias in `scope "/admin", Admin`, in `scope alias: Admin`, or among the options of a route.
pub(crate) fn alias_among<'a>(rule: MacroRule, arguments: &[Element<'a>]) -> Option<Element<'a>> {
    let positional =
        arguments.get(1).copied().filter(|it| rule == MacroRule::RouterScope && !is_options(*it));
    positional.or_else(|| {
        arguments.iter().filter(|it| is_options(**it)).find_map(|options| match options.expr() {
            Expr::Pair(pair) => pair.value.filter(|_| pair.key.text() == "alias:"),
            _ => options.keyword("alias"),
        })
    })
}

/// Whether the call, whose first argument is `first`, is written as only a router's scope or route is.
pub(crate) fn looks_like_routing(rule: MacroRule, call: &Call<'_>, first: Element<'_>) -> bool {
    (rule == MacroRule::RouterScope || call.body().is_some()) && is_path(first)
}

pub(crate) fn is_options(argument: Element<'_>) -> bool {
    matches!(argument.kind(), SyntaxKind::KEYWORDS | SyntaxKind::LIST | SyntaxKind::PAIR)
}

/// Whether it is a string that starts with a slash, or options with `path:`.
fn is_path(argument: Element<'_>) -> bool {
    match argument.expr() {
        Expr::Literal(text) => text.text_parts().next().is_some_and(|first| first.text().starts_with('/')),
        _ => is_options(argument) && argument.keyword("path").is_some(),
    }
}
