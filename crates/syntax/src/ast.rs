//! Typed views of the tree. Each accepts broken code, so whatever may be missing is an `Option`.

mod expr;
pub mod precedence;

use std::borrow::Cow;

use crate::SyntaxKind::*;
use crate::lexer::normalize;
use crate::{Element, Literal};
pub use expr::*;

impl<'a> Element<'a> {
    /// Whether it stands for a value, or is a clause, a pair or keywords: anything but punctuation and trivia.
    #[inline]
    pub fn is_expression(self) -> bool {
        self.kind().is_expression()
    }

    /// The elements of a container or of arguments, or the statements and clauses of a body.
    pub fn expressions(self) -> impl Iterator<Item = Element<'a>> {
        self.flat_code().filter(|child| child.is_expression())
    }

    /// The name of a variable, an atom or a key, without colons or quotes.
    pub fn name(self) -> Option<Cow<'a, str>> {
        let text = self.text();
        match self.kind() {
            IDENT | ALIAS | CONSTANT => Some(normalize(text)),
            ATOM => Some(normalize(&text[1..])),
            KEY => Some(normalize(&text[..text.len() - 1])),
            QUOTED_ATOM | QUOTED_KEY | QUOTED_NAME if !self.is_interpolated() => {
                Some(self.literal()?.chars()?.text().to_owned().into())
            }
            _ => None,
        }
    }

    /// The expression inside any number of parentheses.
    pub fn without_parens(mut self) -> Element<'a> {
        while self.kind() == PARENS {
            let mut inner = self.expressions();
            match (inner.next(), inner.next()) {
                (Some(only), None) => self = only,
                _ => break,
            }
        }
        self
    }

    #[inline]
    pub fn literal(self) -> Option<Literal<'a>> {
        self.kind().is_literal().then(|| Literal::new(self.node()?))?
    }

    pub fn is_interpolated(self) -> bool {
        self.interpolations().next().is_some()
    }

    /// Of a literal. One that is never closed is an `ERROR` node.
    pub fn interpolations(self) -> impl Iterator<Item = Element<'a>> {
        self.children().filter(move |child| self.kind().is_literal() && child.node().is_some())
    }

    /// Of a literal: its text and escape tokens.
    pub fn text_parts(self) -> impl Iterator<Item = Element<'a>> {
        self.children().filter(|child| (TEXT..=INVALID_UNICODE_ESCAPE).contains(&child.kind()))
    }

    /// The pairs of keywords or of a keyword list, as keys and values.
    pub fn pairs(self) -> impl Iterator<Item = (Element<'a>, Option<Element<'a>>)> {
        let keywords = if self.kind() == KEYWORDS { Some(self) } else { self.child(KEYWORDS) };
        let mut rest = keywords.map(Element::children);
        std::iter::from_fn(move || {
            let mut parts = rest.as_mut()?.find(|pair| pair.kind() == PAIR)?.parts();
            Some((parts.next()?, parts.next()))
        })
    }

    /// The value of `key` in keywords, in a keyword list or at the end of arguments.
    pub fn keyword(self, key: &str) -> Option<Element<'a>> {
        let is_key = |found: Element<'_>| match found.kind() {
            KEY if found.text().is_ascii() => found.text().strip_suffix(':') == Some(key),
            _ => found.name().is_some_and(|name| name == key),
        };
        self.pairs().find(|(found, _)| is_key(*found))?.1
    }
}

/// A call of any form, or a dot with a name and no arguments.
#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    /// All that stands before the arguments.
    pub callee: Element<'a>,
    /// What is left of the dot.
    pub receiver: Option<Element<'a>>,
    /// An `IDENT` or a `QUOTED_NAME`. None for `f.(x)` and `f(x)(y)`.
    pub name: Option<Element<'a>>,
    pub args: Option<Element<'a>>,
    pub do_block: Option<Element<'a>>,
}

impl<'a> Call<'a> {
    #[inline]
    pub fn cast(element: Element<'a>) -> Option<Call<'a>> {
        matches!(element.kind(), CALL | DOT).then(|| Call::read(element))?
    }

    fn read(element: Element<'a>) -> Option<Call<'a>> {
        let mut parts = element.parts();
        let callee = if element.kind() == CALL { parts.next()? } else { element };
        let mut call = Call { callee, receiver: None, name: None, args: None, do_block: None };
        if callee.kind() == DOT {
            let mut around_dot = callee.parts();
            call.receiver = around_dot.next();
            let _dot = around_dot.next();
            call.name = around_dot.next().filter(|name| matches!(name.kind(), IDENT | QUOTED_NAME));
        } else if callee.kind() == IDENT {
            call.name = Some(callee);
        }
        if element.kind() == DOT {
            return call.name.map(|_| call);
        }
        for part in parts {
            *if part.kind() == ARGS { &mut call.args } else { &mut call.do_block } = Some(part);
        }
        Some(call)
    }

    /// A name that is called without arguments of its own, as the `size` of `list |> size`.
    pub fn of_bare_name(name: Element<'a>) -> Call<'a> {
        Call { callee: name, receiver: None, name: Some(name), args: None, do_block: None }
    }

    /// Whether its arguments stand in parentheses.
    pub fn has_parens(&self) -> bool {
        self.args.and_then(|args| args.children().next()).is_some_and(|first| first.kind() == L_PAREN)
    }

    /// The value of `key` among the keywords that end the arguments.
    pub fn option(&self, key: &str) -> Option<Element<'a>> {
        self.args?.keyword(key)
    }

    /// The name, if the call has no receiver.
    pub fn local_name(&self) -> Option<&'a str> {
        self.name.filter(|_| self.receiver.is_none()).map(Element::text)
    }

    /// Trailing keywords are one argument. The `do` block is none of them.
    #[inline]
    pub fn arguments(&self) -> Operands<'a> {
        self.args.map(Element::operands).unwrap_or_default()
    }

    /// With the `do` block, and without a piped value.
    #[inline]
    pub fn arity(&self) -> usize {
        self.arguments().count() + usize::from(self.do_block.is_some())
    }

    /// The `do` block, or the value of `do:`.
    pub fn body(&self) -> Option<Element<'a>> {
        self.do_block.or_else(|| self.option("do"))
    }
}

/// An infix operator and its operands. For `not in`, the operator is the `not`.
#[derive(Clone, Copy, Debug)]
pub struct Binary<'a> {
    pub left: Option<Element<'a>>,
    pub operator: Element<'a>,
    pub right: Option<Element<'a>>,
}

impl<'a> Binary<'a> {
    #[inline]
    pub fn cast(element: Element<'a>) -> Option<Binary<'a>> {
        (element.kind() == BINARY).then(|| Binary::read(element))?
    }

    fn read(element: Element<'a>) -> Option<Binary<'a>> {
        let mut parts = element.parts();
        let first = parts.next()?;
        let (left, operator) =
            if first.is_expression() { (Some(first), parts.next()?) } else { (None, first) };
        Some(Binary { left, operator, right: parts.last().filter(|right| right.is_expression()) })
    }

    /// Only if the operator is written `operator`.
    #[inline]
    pub fn of(element: Element<'a>, operator: &str) -> Option<Binary<'a>> {
        Binary::cast(element).filter(|binary| binary.operator.text() == operator)
    }
}

/// `@name` or `@name value`.
#[derive(Clone, Copy, Debug)]
pub struct Attribute<'a> {
    pub name: Element<'a>,
    pub value: Option<Element<'a>>,
}

impl<'a> Attribute<'a> {
    pub fn cast(element: Element<'a>) -> Option<Attribute<'a>> {
        let mut parts = (element.kind() == UNARY).then(|| element.parts())?;
        if parts.next()?.kind() != AT_OP {
            return None;
        }
        let operand = parts.next()?;
        if operand.kind() == IDENT {
            return Some(Attribute { name: operand, value: None });
        }
        let call = Call::cast(operand).filter(|call| call.receiver.is_none())?;
        Some(Attribute { name: call.name?, value: call.arguments().next() })
    }
}

/// The head of a definition or a typespec: `name(parameters) when guard`, or an operator with its operands.
#[derive(Clone, Copy, Debug)]
pub struct Head<'a> {
    /// An `IDENT` or an operator.
    pub name: Element<'a>,
    /// The node whose expressions, but for `name`, are the parameters.
    parameters: Option<Element<'a>>,
    pub guard: Option<Element<'a>>,
}

impl<'a> Head<'a> {
    /// `head` is the first argument of `def` or its kin. None if the name is computed.
    pub fn cast(head: Element<'a>) -> Option<Head<'a>> {
        let (head, guard) = match Binary::of(head.without_parens(), "when") {
            Some(guarded) => (guarded.left?.without_parens(), guarded.right),
            None => (head.without_parens(), None),
        };
        let (name, parameters) = match head.kind() {
            IDENT | RANGE_OP => (head, None),
            BINARY => (Binary::cast(head)?.operator, Some(head)),
            UNARY => (head.code().next()?, Some(head)),
            _ => Call::cast(head)
                .filter(|call| call.local_name() != Some("unquote") && call.receiver.is_none())
                .and_then(|call| Some((call.name?, call.args)))?,
        };
        Some(Head { name, parameters, guard })
    }

    /// The parameters, and all that stands between them.
    pub fn children(&self) -> impl Iterator<Item = Element<'a>> + use<'a> {
        self.parameters.into_iter().flat_map(Element::children)
    }

    pub fn parameters(&self) -> impl Iterator<Item = Element<'a>> + Clone + use<'a> {
        let name = self.name;
        self.parameters
            .into_iter()
            .flat_map(Element::code)
            .filter(move |child| child.is_expression() && *child != name)
    }
}
