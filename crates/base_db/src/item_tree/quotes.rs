//! Reads what `use` brings from the `quote` blocks of `__using__` and of its helpers.

use smol_str::{SmolStr, format_smolstr};
use syntax::SyntaxKind::*;
use syntax::ast::{self, Call, Head};
use syntax::{Element, with_stack};

use super::lower::Lowering;
use super::{Quote, QuotePart};
use crate::scopes::{Directive, module_path};

type Parts = Vec<(Option<SmolStr>, QuotePart)>;

fn is_quote(element: Element<'_>) -> bool {
    element.kind() == CALL && element.code().next().is_some_and(|name| name.text() == "quote")
}

fn atom(element: Element<'_>) -> Option<SmolStr> {
    (element.kind() == ATOM).then(|| element.text()[1..].into())
}

impl<'a> Lowering<'a> {
    /// Only the last statement of a function is looked at, unless that is a `quote` or a list with one.
    pub(super) fn quoting_function(&mut self, call: Call<'a>, head: Head<'a>) {
        let (name, Some(body)) = (head.name.text(), call.body()) else { return };
        let gives_quote = || {
            let last =
                if body.kind() == DO_BLOCK { body.code().rfind(|it| it.is_expression()) } else { Some(body) };
            last.is_some_and(|last| is_quote(last) || last.kind() == LIST && last.code().any(is_quote))
        };
        if name == "__using__" || matches!(call.local_name(), Some("def" | "defp")) && gives_quote() {
            self.quote(name, head.parameters().next(), body);
        }
    }

    pub(super) fn quote(&mut self, function: &str, parameter: Option<Element<'a>>, body: Element<'a>) {
        let (mut parts, mark) = (Parts::new(), self.env.mark());
        self.unquoted(body, parameter.map_or("", Element::text), &None, &mut parts);
        self.env.restore(mark);
        if !parts.is_empty() || function == "__using__" {
            let selector = parameter.and_then(atom);
            self.tree.quotes.push(Quote { module: self.module, function: function.into(), selector, parts });
        }
    }

    /// Code that runs when the macro expands. `parameter` names the argument of `use`.
    fn unquoted(&mut self, element: Element<'a>, parameter: &str, only: &Option<SmolStr>, parts: &mut Parts) {
        let call = Call::cast(element);
        let first = call.and_then(|call| call.arguments().next());
        match call.map(|call| (call, call.local_name().unwrap_or_default())) {
            Some((call, "quote")) => {
                return call.body().into_iter().for_each(|it| self.quoted(it, only, parts));
            }
            Some((_, "apply")) if first.is_some_and(|module| module.text() == "__MODULE__") => {
                parts.push((only.clone(), QuotePart::Dispatch));
            }
            Some((call, "case")) if first.is_some_and(|it| it.kind() == IDENT && it.text() == parameter) => {
                for clause in call.do_block.into_iter().flat_map(Element::expressions) {
                    let pattern = clause.child(ARGS).and_then(|head| head.code().next());
                    with_stack(|| self.unquoted(clause, "", &pattern.and_then(atom), parts));
                }
                return;
            }
            Some((Call { receiver, name: Some(name), do_block: None, .. }, _)) => {
                let path = receiver.map(module_path);
                if path != Some(None) {
                    self.note(|| format_smolstr!("{path:?}"));
                    let module = path.flatten().map(|path| self.env.expand(&path));
                    parts.push((only.clone(), QuotePart::Helper(module, name.text().into())));
                }
            }
            _ => {}
        }
        // The callee of a remote call is no call of its own.
        for child in element.code().skip(usize::from(element.kind() == CALL)).filter(|it| it.node().is_some())
        {
            with_stack(|| self.unquoted(child, parameter, only, parts));
        }
    }

    /// A statement that lands in the module that says `use`.
    fn quoted(&mut self, statement: Element<'a>, only: &Option<SmolStr>, parts: &mut Parts) {
        let Some(call) = Call::cast(statement) else {
            let inner = statement.code().filter(|_| matches!(statement.kind(), DO_BLOCK | PARENS));
            return inner.for_each(|inner| with_stack(|| self.quoted(inner, only, parts)));
        };
        match call.local_name().unwrap_or_default() {
            "unquote" | "unquote_splicing" => {
                call.arguments().for_each(|code| with_stack(|| self.unquoted(code, "", only, parts)));
            }
            name if ast::defines_function(name) => {
                let defined = self.function(statement, call, true);
                parts.extend(defined.map(|(id, _)| (only.clone(), QuotePart::Definition(id))));
            }
            "if" | "unless" => {
                // The directives of a branch end with it.
                let (mut inner, mark) = (Parts::new(), self.env.mark());
                call.body().into_iter().for_each(|body| with_stack(|| self.quoted(body, only, &mut inner)));
                self.env.restore(mark);
                parts.extend(inner.into_iter().filter(|(_, part)| matches!(part, QuotePart::Definition(_))));
            }
            _ => {
                let Some(mut directive) = Directive::cast(call) else { return };
                self.note(|| directive.path.clone());
                if !directive.path.starts_with("__MODULE__") {
                    let full = self.env.expand(&directive.path.replace("unquote(__MODULE__)", "__MODULE__"));
                    directive.path = format_smolstr!("Elixir.{full}");
                }
                self.env.apply(&directive);
                parts.push((only.clone(), QuotePart::Directive(directive)));
            }
        }
    }
}
