//! Patterns, where a name binds a variable, and typespecs, where it is a type.

use syntax::SyntaxKind::*;
use syntax::ast::{Binary, Call, Head};
use syntax::{Element, TextRange, with_stack};

use super::{Callee, Event, Role, Visitor, Walker};

impl<'a, V: Visitor<'a>> Walker<'a, V> {
    pub(crate) fn pattern(&mut self, pattern: Element<'a>) {
        self.patterns([pattern].into_iter());
    }

    /// Patterns that match together: a name that occurs twice is one variable.
    pub(super) fn patterns(&mut self, patterns: impl Iterator<Item = Element<'a>>) {
        let serial = self.next_serial();
        let outer = std::mem::replace(&mut self.pattern, serial);
        let mut pinned = Vec::new();
        let patterns: Vec<_> = patterns.collect();
        // A pin reads the variable from before the match, wherever it stands.
        patterns.iter().for_each(|pattern| pins(*pattern, &mut pinned));
        pinned.into_iter().for_each(|pin| self.expression(pin));
        patterns.into_iter().for_each(|pattern| self.subpattern(pattern));
        self.pattern = outer;
    }

    pub(super) fn bind(&mut self, name: Element<'a>, value: Option<Element<'a>>) {
        match name.text() {
            "_" => {}
            "__MODULE__" => self.expression(name),
            text => self.bind_name(text, name.range(), value),
        }
    }

    pub(super) fn bind_name(&mut self, name: &'a str, range: TextRange, value: Option<Element<'a>>) {
        let key = (self.realm, name);
        let value = match self.variables.get(&key) {
            Some((first, pattern)) if *pattern == self.pattern => *first,
            _ => self.visitor.bind(range, value),
        };
        self.variables.insert(key, (value, self.pattern), 0);
        V::visit(self, Event::Variable(range, value));
    }

    fn subpattern(&mut self, element: Element<'a>) {
        match element.kind() {
            IDENT => self.bind(element, None),
            _ if is_pin(element) => {}
            _ if !holds_patterns(element) => self.expression(element),
            _ => with_stack(|| self.compound_pattern(element)),
        }
    }

    fn compound_pattern(&mut self, element: Element<'a>) {
        if let Some(Binary { left: Some(left), operator, right: Some(right) }) = Binary::cast(element) {
            match operator.text() {
                "\\\\" if left.kind() == IDENT => self.bind(left, Some(right)),
                _ => self.subpattern(left),
            }
            return match operator.text() {
                "when" | "\\\\" => self.expression(right),
                "::" => self.specifier(right),
                _ => self.subpattern(right),
            };
        }
        match Call::cast(element).filter(|call| call.name.is_some()) {
            Some(call) => {
                call.receiver.into_iter().for_each(|receiver| self.expression(receiver));
                call.arguments().for_each(|argument| self.subpattern(argument));
                self.name(call, None);
            }
            None => element.code().for_each(|child| self.subpattern(child)),
        }
    }

    /// A bitstring that is built, or the generator `<<a, b <- bytes>>`.
    pub(super) fn bitstring(&mut self, element: Element<'a>) {
        let last = element.code().rfind(|part| part.is_expression());
        if let Some(generator) = last.and_then(|last| Binary::of(last, "<-")) {
            generator.right.into_iter().for_each(|source| self.expression(source));
            return self.patterns(element.expressions().filter(|it| Some(*it) != last).chain(generator.left));
        }
        for segment in element.code() {
            match Binary::of(segment, "::") {
                Some(Binary { left: Some(value), right: Some(specifier), .. }) => {
                    self.expression(value);
                    self.specifier(specifier);
                }
                _ => self.expression(segment),
            }
        }
    }

    /// What follows `::` in a bitstring.
    fn specifier(&mut self, element: Element<'a>) {
        match (element.kind(), element.text()) {
            (IDENT, "binary" | "bytes" | "bits" | "bitstring" | "integer" | "float" | "utf8" | "utf16") => {}
            (IDENT, "utf32" | "signed" | "unsigned" | "big" | "little" | "native") => {}
            (BINARY, _) => with_stack(|| element.code().for_each(|part| self.specifier(part))),
            (CALL, _) => element.code().skip(1).for_each(|arguments| self.expression(arguments)),
            _ => self.expression(element),
        }
    }

    /// The value of the attribute `kind`.
    pub(super) fn typespec(&mut self, kind: &str, spec: Element<'a>) {
        let split =
            |spec, operator| Binary::of(spec, operator).map_or((Some(spec), None), |it| (it.left, it.right));
        let (signature, constraints) = split(spec, "when");
        self.bind_keys(constraints.into_iter().flat_map(Element::pairs).map(|(key, _)| key));
        let (head, result) = signature.map_or((None, None), |signature| split(signature, "::"));
        if let Some(head) = head.and_then(Head::cast) {
            let (name, arity) = (head.name, head.parameters().count() as u32);
            let is_type = matches!(kind, "type" | "typep" | "opaque");
            if is_type || kind == "spec" {
                let role = if is_type { Role::Type } else { Role::Head };
                V::visit(self, Event::Name(Callee { receiver: None, name, arity, role }));
            }
            match is_type {
                true => self.patterns(head.parameters()),
                false => head.parameters().for_each(|parameter| self.type_expression(parameter)),
            }
        }
        result.into_iter().chain(constraints).for_each(|part| self.type_expression(part));
    }

    fn type_expression(&mut self, element: Element<'a>) {
        let named = |receiver, name, arity| Event::Name(Callee { receiver, name, arity, role: Role::Type });
        match (element.kind(), Call::cast(element)) {
            (IDENT, _) if element.text() != "__MODULE__" && self.variable(element.text()).is_none() => {
                V::visit(self, named(None, element, 0));
            }
            (_, Some(call @ Call { receiver, name: Some(name), .. })) if name.text() != "unquote" => {
                receiver.into_iter().for_each(|receiver| self.expression(receiver));
                call.arguments().for_each(|argument| with_stack(|| self.type_expression(argument)));
                V::visit(self, named(receiver, name, call.arity() as u32));
            }
            (CALL | ALIASES | UNARY, _) => self.expression(element),
            _ if element.node().is_none() => self.expression(element),
            _ => {
                // In `name :: type` the name is only a label.
                let labels = usize::from(Binary::of(element, "::").is_some());
                with_stack(|| element.code().skip(labels).for_each(|part| self.type_expression(part)));
            }
        }
    }
}

fn is_pin(element: Element<'_>) -> bool {
    element.kind() == UNARY && element.code().next().is_some_and(|operator| operator.text() == "^")
}

/// Whether the parts of a pattern are patterns in turn.
fn holds_patterns(element: Element<'_>) -> bool {
    match element.kind() {
        CALL => Call::cast(element)
            .is_some_and(|call| !matches!(call.local_name(), Some("unquote" | "unquote_splicing"))),
        ALIASES | DOT | UNARY | LAMBDA | DO_BLOCK => false,
        kind => element.node().is_some() && !kind.is_literal(),
    }
}

/// Those that [`Walker::subpattern`] passes over.
fn pins<'a>(element: Element<'a>, out: &mut Vec<Element<'a>>) {
    if is_pin(element) {
        out.push(element);
    } else if holds_patterns(element) {
        let binary = Binary::cast(element).filter(|it| matches!(it.operator.text(), "when" | "\\\\" | "::"));
        let count = if binary.is_some() { 1 } else { usize::MAX };
        with_stack(|| element.code().take(count).for_each(|child| pins(child, out)));
    }
}
