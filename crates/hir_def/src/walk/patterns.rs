//! Patterns, where a name binds a variable, and bitstrings, whose segments have types and sizes.

use syntax::ast::{Binary, Call, Expr, Sequence, key_name_range};
use syntax::{Element, SyntaxKind, TextRange, with_stack};

use super::Walker;
use super::listener::{Arguments, Callee, Listener, Role};
use super::variables::Lookup;
use crate::forms::{Form, is_compiler_variable, is_segment_type};

impl<'a, L: Listener<'a>> Walker<'a, L> {
    pub fn pattern(&mut self, pattern: Element<'a>) {
        self.pattern_of_value(pattern, None);
    }

    /// `value` is what the pattern is matched against, where that is one expression.
    pub(super) fn pattern_of_value(&mut self, pattern: Element<'a>, value: Option<Element<'a>>) {
        self.as_one_pattern(|walker| match pattern.expr() {
            Expr::Variable(_) => walker.bind(pattern, value),
            _ => walker.subpattern(pattern),
        });
    }

    /// Patterns that match together, so that a name which occurs twice is one variable.
    pub(super) fn patterns(&mut self, patterns: impl Iterator<Item = Element<'a>>) {
        self.as_one_pattern(|walker| patterns.for_each(|pattern| walker.subpattern(pattern)));
    }

    /// Binds a variable for each key of a keyword list, as `bind_quoted` and the `when` of a typespec do.
    pub(super) fn bind_keys(&mut self, list: Element<'a>) {
        self.as_one_pattern(|walker| {
            for (key, _) in list.pairs().filter(|(key, _)| key.kind() == SyntaxKind::KEY) {
                walker.bind_name(key.text().trim_end_matches(':'), key_name_range(key), None);
            }
        });
    }

    fn as_one_pattern(&mut self, inside: impl FnOnce(&mut Self)) {
        let outer = self.variables.start_pattern();
        inside(self);
        self.variables.end_pattern(outer);
    }

    fn bind(&mut self, variable: Element<'a>, value: Option<Element<'a>>) {
        match variable.text() {
            name if name == "_" || is_compiler_variable(name) => self.expression(variable),
            name => self.bind_name(name, variable.range(), value),
        }
    }

    fn bind_name(&mut self, name: &'a str, range: TextRange, value: Option<Element<'a>>) {
        match self.variables.in_pattern(self.place.frame, name) {
            Some(first) => self.read(name, range, Lookup::Bound(first)),
            None => {
                let id = self.variables.bind(self.place.frame, name);
                L::binding(self, id, name, range, value);
            }
        }
    }

    fn subpattern(&mut self, element: Element<'a>) {
        with_stack(|| match element.expr() {
            Expr::Variable(_) => self.bind(element, None),
            Expr::Binary(Binary { left: Some(left), operator, right: Some(right) }) => {
                self.operator_pattern(left, operator, right);
            }
            Expr::Call(call)
                if !matches!(Form::of(&call), Form::Unquote | Form::Quote) && call.args.is_some() =>
            {
                self.macro_pattern(call)
            }
            Expr::Map(map) => {
                let parts = map.struct_name().into_iter().chain(map.updated()).chain(map.entries());
                parts.for_each(|part| self.subpattern(part));
                L::keys(self, map);
            }
            Expr::List(_) | Expr::Tuple(_) | Expr::Bitstring(_) | Expr::Keywords(_) | Expr::Parens(_) => {
                element.operands().for_each(|part| self.subpattern(part));
            }
            Expr::Pair(_) | Expr::Association(_) | Expr::Binary(_) | Expr::Broken(_) => {
                element.operands().for_each(|part| self.subpattern(part));
            }
            _ => self.expression(element),
        });
    }

    fn operator_pattern(&mut self, left: Element<'a>, operator: Element<'a>, right: Element<'a>) {
        match operator.text() {
            "\\\\" => {
                match left.expr() {
                    Expr::Variable(_) => self.bind(left, Some(right)),
                    _ => self.subpattern(left),
                }
                // A default is computed in a function of its own, where no parameter is bound.
                self.function_scope(|walker| walker.expression(right));
            }
            "when" => {
                self.subpattern(left);
                self.as_one_pattern(|walker| walker.expression(right));
            }
            "::" => {
                self.subpattern(left);
                self.segment_type(right);
            }
            _ => {
                self.subpattern(left);
                self.subpattern(right);
            }
        }
    }

    /// A call in a pattern is a macro, such as a record's, or the computed head of a function. Its arguments are patterns.
    fn macro_pattern(&mut self, call: Call<'a>) {
        let arguments = match call.name {
            Some(name) => {
                let arity = call.arity() as u32;
                let arguments =
                    L::call(self, &Callee { receiver: call.receiver, name, arity, role: Role::Call });
                if let Some(receiver) = call.receiver {
                    self.expression(receiver);
                }
                arguments
            }
            None => {
                self.expression(call.callee);
                Arguments::InDoubt
            }
        };
        self.with_arguments(arguments, |walker| {
            call.arguments().for_each(|argument| walker.subpattern(argument))
        });
    }

    /// A bitstring that is built, or the generator `<<a, b <- bytes>>`.
    pub(super) fn bitstring(&mut self, segments: Sequence<'a>) {
        let mut before_last = segments.elements();
        if let Some(generator) = before_last.next_back().and_then(|last| Binary::of(last, "<-")) {
            if let Some(source) = generator.right {
                self.expression(source);
            }
            return self.patterns(before_last.chain(generator.left));
        }
        let mut hidden = Vec::new();
        for segment in segments.elements() {
            let mark = self.variables.mark();
            match Binary::of(segment.without_parens(), "::") {
                Some(Binary { left: Some(value), right: Some(segment_type), .. }) => {
                    self.expression(value);
                    self.segment_type(segment_type);
                }
                _ => self.expression(segment),
            }
            self.variables.hide_since(mark, &mut hidden);
        }
        self.variables.reveal(hidden);
    }

    /// What follows `::` in a bitstring, such as `binary-size(length)`.
    fn segment_type(&mut self, element: Element<'a>) {
        match element.expr() {
            Expr::Variable(name) if is_segment_type(name) => {}
            Expr::Binary(_) => with_stack(|| element.operands().for_each(|part| self.segment_type(part))),
            Expr::Call(call)
                if call
                    .local_name()
                    .is_some_and(|name| matches!(name, "size" | "unit") || is_segment_type(name)) =>
            {
                call.arguments().for_each(|argument| self.expression(argument));
            }
            // A bare name is a size, or else a macro.
            Expr::Variable(_) => self.in_doubt(|walker| walker.expression(element)),
            _ => self.expression(element),
        }
    }
}
