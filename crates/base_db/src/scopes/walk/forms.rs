//! Calls, and those among them that bind variables or open scopes.

use syntax::SyntaxKind::*;
use syntax::ast::{self, Binary, Call, Head};
use syntax::{Element, TextRange, TextSize};

use super::{Callee, Event, Role, Visitor, Walker};
use crate::scopes::{Directive, UNKNOWN, join, module_path};

/// The macros of a Phoenix router that take a controller, a LiveView or a plug.
const ROUTES: [&str; 11] =
    ["get", "post", "put", "patch", "delete", "options", "head", "match", "live", "resources", "forward"];

/// Whether a call of this name, with a body, defines a function for ExUnit.
pub(crate) fn is_test(name: &str) -> bool {
    matches!(name, "test" | "setup" | "setup_all" | "property")
}

impl<'a, V: Visitor<'a>> Walker<'a, V> {
    pub(super) fn call(&mut self, element: Element<'a>, piped: Option<Element<'a>>) {
        let Some(call) = Call::cast(element).filter(|call| call.name.is_some()) else {
            return self.children(element);
        };
        let (form, first) = (call.local_name().unwrap_or_default(), call.arguments().next());
        let has_body = || call.body().is_some();
        match (form, first) {
            ("alias" | "require" | "import" | "use", Some(target)) => return self.directive(call, target),
            ("defmodule" | "defprotocol" | "defimpl", Some(_)) if has_body() => self.module(element, call),
            (_, Some(head)) if ast::defines_function(form) => {
                if self.visitor.enters(element) {
                    self.realm(|walker| walker.function(call, head));
                }
            }
            _ if is_test(form) && has_body() => {
                if self.visitor.enters(element) {
                    self.test(call, usize::from(!form.starts_with("setup")));
                }
            }
            ("for" | "with", Some(_)) => self.comprehension(call),
            ("quote", _) if has_body() => self.quote(call),
            ("unquote" | "unquote_splicing", Some(value)) => {
                self.in_realm(self.outer_realm, |walker| walker.expression(value));
            }
            ("match?", Some(pattern)) if piped.is_none() => {
                call.arguments().skip(1).for_each(|argument| self.expression(argument));
                self.scope(|walker| walker.pattern(pattern));
            }
            ("assert_receive" | "assert_received" | "destructure", Some(pattern)) => {
                call.arguments().skip(1).for_each(|argument| self.expression(argument));
                self.pattern(pattern);
            }
            ("scope", Some(_)) if call.do_block.is_some() => self.router_scope(call),
            (_, Some(_)) if self.route_prefix.is_some() && ROUTES.contains(&form) => self.route(call),
            ("from", Some(source)) if Binary::of(source, "in").is_some() => self.query(call, source),
            _ => {
                call.receiver.into_iter().chain(call.args).for_each(|part| self.expression(part));
                call.do_block.into_iter().for_each(|block| self.sections(block, form, |_| {}));
            }
        }
        self.name(call, piped);
    }

    fn directive(&mut self, call: Call<'a>, target: Element<'a>) {
        match target.child(TUPLE).filter(|_| target.kind() == DOT).zip(target.code().next()) {
            Some((members, base)) => {
                self.expression(base);
                let base = module_path(base).unwrap_or(UNKNOWN);
                members.expressions().for_each(|member| V::visit(self, Event::Module(member, Some(&base))));
            }
            None => self.expression(target),
        }
        if let Some(directive) = Directive::cast(call) {
            self.env.apply(&directive);
            V::visit(self, Event::Directive(&directive));
        }
        // The name after `as:` is in scope by now.
        call.arguments().skip(1).for_each(|options| self.expression(options));
    }

    fn module(&mut self, element: Element<'a>, call: Call<'a>) {
        let name = self.env.name_module(call);
        let is_implementation = call.local_name() == Some("defimpl");
        let target = call.args.and_then(|args| args.keyword("for"));
        let header = call.arguments().take(1).chain(target);
        let header: Vec<_> = header.collect();
        header.iter().filter(|_| is_implementation).for_each(|part| self.expression(*part));
        let mark = self.env.enter_module(&name);
        header.iter().filter(|_| !is_implementation).for_each(|part| self.expression(*part));
        let serial = self.next_serial();
        let outer = std::mem::replace(&mut self.module, serial);
        V::visit(self, Event::EnterModule(element));
        self.scope(|walker| call.body().into_iter().for_each(|body| walker.expression(body)));
        V::visit(self, Event::LeaveModule);
        self.module = outer;
        self.env.restore(mark);
    }

    fn function(&mut self, call: Call<'a>, head: Element<'a>) {
        if let Some(named) = Head::cast(head) {
            let options = call.args.filter(|_| call.local_name() == Some("defdelegate"));
            let (arity, role) =
                (named.parameters().count() as u32, options.map_or(Role::Head, Role::Delegate));
            V::visit(self, Event::Name(Callee { receiver: None, name: named.name, arity, role }));
            self.patterns(named.parameters());
            named.guard.into_iter().for_each(|guard| self.expression(guard));
        } else {
            self.pattern(head);
        }
        call.arguments().skip(1).chain(call.do_block).for_each(|part| self.expression(part));
    }

    /// The context of a test follows its titles.
    fn test(&mut self, call: Call<'a>, titles: usize) {
        call.arguments().take(titles).for_each(|title| self.expression(title));
        self.realm(|walker| {
            for part in call.arguments().skip(titles).chain(call.do_block) {
                match part.kind() {
                    KEYWORDS | DO_BLOCK => walker.expression(part),
                    _ => walker.pattern(part),
                }
            }
        });
    }

    /// What the clauses of `for` and `with` bind is seen by the `do` part alone.
    fn comprehension(&mut self, call: Call<'a>) {
        let options = || call.args.into_iter().flat_map(Element::pairs);
        let is_body = |key: &Element<'a>| key.text() == "do:";
        for value in options().filter(|(key, _)| !is_body(key)).filter_map(|(_, value)| value) {
            self.scope(|walker| walker.expression(value));
        }
        let clauses = |walker: &mut Self| {
            let body = options().filter(|(key, _)| is_body(key)).filter_map(|(_, value)| value);
            call.arguments()
                .filter(|it| it.kind() != KEYWORDS)
                .chain(body)
                .for_each(|it| walker.expression(it));
        };
        match call.do_block {
            Some(block) => self.sections(block, "", clauses),
            None => self.scope(clauses),
        }
    }

    fn quote(&mut self, call: Call<'a>) {
        let options =
            || call.args.into_iter().flat_map(Element::pairs).filter(|(key, _)| key.text() != "do:");
        options().filter_map(|(_, value)| value).for_each(|value| self.expression(value));
        self.realm(|walker| {
            let bound = call.args.and_then(|args| args.keyword("bind_quoted"));
            walker.bind_keys(bound.into_iter().flat_map(Element::pairs).map(|(key, _)| key));
            call.body().into_iter().for_each(|body| walker.expression(body));
        });
    }

    /// Binds a variable for each key of a keyword list.
    pub(super) fn bind_keys(&mut self, keys: impl Iterator<Item = Element<'a>>) {
        self.pattern = self.next_serial();
        for key in keys.filter(|key| key.kind() == KEY) {
            let range = TextRange::new(key.range().start(), key.range().end() - TextSize::new(1));
            self.bind_name(key.text().trim_end_matches(':'), range, None);
        }
    }

    fn router_scope(&mut self, call: Call<'a>) {
        let outer = self.route_prefix.clone();
        let named = call.arguments().find(|argument| matches!(argument.kind(), ALIAS | ALIASES));
        if let Some(alias) = named.or_else(|| call.args?.keyword("alias")) {
            let inner = module_path(alias).map(|path| self.env.expand(&path));
            self.route_prefix =
                inner.map(|inner| outer.as_ref().map_or(inner.clone(), |it| join(it, &inner)));
        }
        call.args.into_iter().chain(call.do_block).for_each(|part| self.expression(part));
        self.route_prefix = outer;
    }

    fn route(&mut self, call: Call<'a>) {
        let is_scoped = call.args.and_then(|args| args.keyword("alias")).is_none();
        let prefix = self.route_prefix.clone().filter(|_| is_scoped);
        for part in call.arguments().chain(call.do_block) {
            match part.kind() {
                ALIAS | ALIASES => V::visit(self, Event::Module(part, prefix.as_deref())),
                _ => self.expression(part),
            }
        }
    }

    /// In Ecto's `from row in Table`, `in` binds, and only `^` reaches the variables outside.
    fn query(&mut self, call: Call<'a>, source: Element<'a>) {
        let options = || call.arguments().skip(1).flat_map(Element::pairs);
        let joins = options().filter(|(key, _)| key.text().contains("join")).filter_map(|(_, value)| value);
        let sources: Vec<_> =
            [source].into_iter().chain(joins).filter_map(|it| Binary::of(it, "in")).collect();
        let (outside, unquoted) = (self.realm, self.outer_realm);
        sources.iter().take(1).filter_map(|source| source.right).for_each(|table| self.expression(table));
        self.realm(|walker| {
            (walker.pinned_realm, walker.outer_realm) = (Some(outside), unquoted);
            walker.patterns(sources.iter().filter_map(|source| source.left));
            for (key, value) in options() {
                let joined =
                    value.and_then(|it| Binary::of(it, "in")).filter(|_| key.text().contains("join"));
                joined.map_or(value, |join| join.right).into_iter().for_each(|it| walker.expression(it));
            }
        });
    }
}
