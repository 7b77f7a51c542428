//! The calls of library macros whose arguments are not plain code: patterns, Ecto's queries and Phoenix's routes.

use syntax::ast::{Binary, Call, Expr};
use syntax::{Element, SyntaxKind};

use super::listener::{Callee, Listener, ModuleRole};
use super::{Place, Walker};
use crate::env::Env;
use crate::forms::{Form, arguments_outside_body};
use crate::libraries::macros::{LibraryMacro, MacroRule, is_join_key, leaves_query, macro_named};
use crate::module_path::ModulePath;
use crate::routes::{self, PrefixChange, is_options};

/// The operators whose sides `assert` computes one after the other.
const COMPARISONS: [&str; 10] = ["==", "!=", "===", "!==", "<", "<=", ">", ">=", "=~", "in"];

impl<'a, L: Listener<'a>> Walker<'a, L> {
    /// Walks the call if it is one of a macro that the table of libraries has, and says whether it was.
    pub(super) fn library_macro(
        &mut self,
        callee: &Callee<'a>,
        call: &Call<'a>,
        piped: Option<Element<'a>>,
    ) -> bool {
        let name = callee.name.text();
        if self.place.pinned.is_some() && call.receiver.is_none() && leaves_query(name) {
            self.outside_query(|walker| walker.side_by_side(piped.into_iter().chain(call.arguments())));
            return true;
        }
        let Some(known) = macro_named(name) else { return false };
        let arguments: Vec<_> = piped.into_iter().chain(arguments_outside_body(call)).collect();
        let is_comparison =
            |it: &Element<'a>| COMPARISONS.iter().any(|operator| Binary::of(*it, operator).is_some());
        if known.rule == MacroRule::Assertion && !(arguments.len() == 1 && is_comparison(&arguments[0])) {
            return false;
        }
        if arguments.is_empty() || !self.is_call_of(&known, callee, call, &arguments) {
            return false;
        }
        if let Some(receiver) = call.receiver {
            self.expression(receiver);
        }
        match known.rule {
            MacroRule::TestsPattern => {
                self.side_by_side(arguments[1..].iter().copied());
                self.scope(|walker| walker.pattern(arguments[0]));
            }
            MacroRule::BindsPattern => {
                self.side_by_side(arguments[1..].iter().copied());
                self.pattern(arguments[0]);
            }
            MacroRule::Assertion => {
                if let Some(comparison) = Binary::cast(arguments[0]) {
                    self.operator(comparison.operator, 2, |walker| walker.statements(arguments[0]));
                }
            }
            MacroRule::QueryFrom => self.query_from(arguments[0], &arguments[1..]),
            MacroRule::QueryJoin => self.query_join(&arguments),
            MacroRule::QueryClause { full_arity } => self.query_clause(&arguments, full_arity),
            MacroRule::RouterScope | MacroRule::Route { .. } => {
                self.routing(known.rule, call, &arguments);
                return true;
            }
        }
        self.body(call, Form::Call);
        true
    }

    /// Where the name resolves, that decides. Else the library may not be in the workspace, and an import of it or a
    /// way of writing the call that nothing else has must do.
    fn is_call_of(
        &mut self,
        known: &LibraryMacro,
        callee: &Callee<'a>,
        call: &Call<'a>,
        arguments: &[Element<'a>],
    ) -> bool {
        if call.receiver.is_some() {
            return callee.receiver_module(&self.env).is_some_and(|module| module == known.module);
        }
        if let Some(module) = L::defining_module(self, callee) {
            return module == known.module;
        }
        let is_unmistakable = match known.rule {
            MacroRule::TestsPattern | MacroRule::BindsPattern => true,
            MacroRule::Assertion => false,
            MacroRule::QueryFrom => Binary::of(arguments[0], "in").is_some(),
            MacroRule::QueryJoin => arguments.iter().skip(2).any(|it| Binary::of(*it, "in").is_some()),
            MacroRule::QueryClause { full_arity } => match arguments {
                [.., bindings, expression] if arguments.len() == full_arity => {
                    reads_fields(*bindings, *expression)
                }
                _ => false,
            },
            MacroRule::RouterScope | MacroRule::Route { .. } => {
                self.env.route_prefix().is_some()
                    || routes::looks_like_routing(known.rule, call, arguments[0])
            }
        };
        is_unmistakable || self.env.import_of(known.module).is_some()
    }

    /// The bindings of a query hide the variables of their names, but not from a pin.
    fn in_query(&mut self, inside: impl FnOnce(&mut Self)) {
        let outside = self.place.frame;
        let frame = self.variables.new_frame(Some(outside));
        self.at(Place { frame, pinned: Some(outside), ..self.place.clone() }, |walker| walker.scope(inside));
    }

    pub(super) fn outside_query(&mut self, inside: impl FnOnce(&mut Self)) {
        let frame = self.place.pinned.unwrap_or(self.place.frame);
        self.at(Place { frame, pinned: None, ..self.place.clone() }, inside);
    }

    /// `from row in Table, join: other in assoc(row, :other), where: …`.
    fn query_from(&mut self, source: Element<'a>, options: &[Element<'a>]) {
        let binding = Binary::of(source, "in");
        self.expression(binding.and_then(|binding| binding.right).unwrap_or(source));
        self.in_query(|walker| {
            if let Some(bindings) = binding.and_then(|binding| binding.left) {
                walker.query_bindings(bindings);
            }
            for option in options {
                if option.pairs().next().is_none() {
                    walker.expression(*option);
                }
                for (key, value) in option.pairs() {
                    let is_join = key.name().is_some_and(|key| is_join_key(&key));
                    match value {
                        Some(join) if is_join => walker.joined_table(join),
                        Some(value) => walker.expression(value),
                        None => {}
                    }
                }
            }
        });
    }

    /// In `[row, {last, count - 1}]` the second half of the tuple is a position, computed outside the query.
    fn query_bindings(&mut self, bindings: Element<'a>) {
        let Expr::List(list) = bindings.expr() else { return self.pattern(bindings) };
        let positioned = |entry: Element<'a>| match entry.expr() {
            Expr::Tuple(parts) => {
                let name = parts.elements().next().filter(|it| matches!(it.expr(), Expr::Variable(_)));
                name.zip(parts.elements().nth(1))
            }
            _ => None,
        };
        for (_, position) in list.elements().filter_map(positioned) {
            self.outside_query(|walker| walker.expression(position));
        }
        self.patterns(list.elements().map(|entry| positioned(entry).map_or(entry, |(name, _)| name)));
    }

    /// `other in assoc(row, :other)`.
    fn joined_table(&mut self, join: Element<'a>) {
        match Binary::of(join, "in") {
            Some(Binary { left: Some(binding), right: Some(table), .. }) => {
                self.expression(table);
                self.pattern(binding);
            }
            _ => self.expression(join),
        }
    }

    /// `join(query, :left, [row], other in Table, on: …)`, where the list and the options may be left out.
    fn query_join(&mut self, arguments: &[Element<'a>]) {
        let (plain, rest) = arguments.split_at(arguments.len().min(2));
        self.side_by_side(plain.iter().copied());
        let (bindings, rest) = match rest {
            [bindings, rest @ ..] if bindings.kind() == SyntaxKind::LIST && !rest.is_empty() => {
                (Some(*bindings), rest)
            }
            _ => (None, rest),
        };
        self.in_query(|walker| {
            bindings.into_iter().for_each(|list| walker.query_bindings(list));
            if let Some((table, options)) = rest.split_first() {
                walker.joined_table(*table);
                walker.side_by_side(options.iter().copied());
            }
        });
    }

    /// `where(query, [row], row.id > 1)` or `dynamic([row], row.id > 1)`.
    fn query_clause(&mut self, arguments: &[Element<'a>], full_arity: usize) {
        let (query, bindings, expression) = match arguments {
            [query @ .., bindings, expression] if arguments.len() == full_arity => {
                (query, Some(*bindings), *expression)
            }
            [query @ .., expression] => (query, None, *expression),
            [] => return,
        };
        self.side_by_side(query.iter().copied());
        self.in_query(|walker| {
            bindings.into_iter().for_each(|list| walker.query_bindings(list));
            walker.expression(expression);
        });
    }

    /// A scope such as `scope "/admin", Admin do`, or a route such as `get "/", PageController, :show`.
    ///
    /// The current prefix qualifies its alias and its module, and the alias extends the prefix for the body.
    fn routing(&mut self, rule: MacroRule, call: &Call<'a>, arguments: &[Element<'a>]) {
        let alias = routes::alias_among(rule, arguments);
        let change = PrefixChange::by(alias);
        let module = match rule {
            MacroRule::Route { module_position } if change != PrefixChange::Clear => {
                arguments.get(module_position).copied()
            }
            _ => None,
        };
        for argument in arguments.iter().flat_map(|argument| values_of(*argument)) {
            if [alias, module].contains(&Some(argument)) && matches!(argument.expr(), Expr::Alias(_)) {
                let qualified = |env: &Env| env.expand_in_route(&ModulePath::cast(argument)?);
                L::module(self, argument, ModuleRole::Scoped, qualified);
            } else {
                self.expression(argument);
            }
        }
        if call.body().is_some() {
            self.scope(|walker| {
                walker.env.enter_routes(&change);
                walker.body(call, Form::Call);
            });
        }
    }
}

/// The values of options, or else the argument itself.
fn values_of(argument: Element<'_>) -> Vec<Element<'_>> {
    match argument.expr() {
        Expr::Pair(pair) => Vec::from_iter(pair.value),
        _ if argument.pairs().next().is_some() && is_options(argument) => {
            argument.pairs().filter_map(|(_, value)| value).collect()
        }
        _ => vec![argument],
    }
}

/// Whether `bindings` is a list of names, and `expression` reads a field of one, as in `[row], row.id > 1`.
fn reads_fields(bindings: Element<'_>, expression: Element<'_>) -> bool {
    // Longer lists are not written by hand, and would make this slow.
    const MAX_BINDINGS: usize = 64;
    if bindings.kind() != SyntaxKind::LIST || expression.kind() == SyntaxKind::LAMBDA {
        return false;
    }
    let names: Vec<_> =
        bindings.descendants().filter(|it| it.kind() == SyntaxKind::IDENT).take(MAX_BINDINGS).collect();
    let receivers = expression.descendants().filter_map(|part| Call::cast(part)?.receiver);
    receivers.into_iter().any(|receiver| names.iter().any(|name| name.text() == receiver.text()))
}
