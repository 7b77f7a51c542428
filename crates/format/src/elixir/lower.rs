//! Turns a syntax tree without errors into the formatter's [`Tree`] and a list of comments.
//!
//! It visits every token once and in order, so it knows the current line without an index.

mod bodies;
mod literals;
mod trivia;

use std::borrow::Cow;

use syntax::SyntaxKind::*;
use syntax::{Element, Parse, TextRange, with_stack};

use super::operator::{Infix, Prefix};
use super::spelling;
use super::tree::{Id, Kind, Line, Node, Quotes, Text, Tree};
use crate::error::Error;
pub(super) use trivia::Comment;
use trivia::{Gap, Parts};

/// What a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    /// A file, or an expression of a template.
    Whole,
    /// Some of the statements of a body. The root is then always a `Block`.
    Statements,
}

#[derive(Debug)]
pub(super) struct Program<'a> {
    pub(super) tree: Tree<'a>,
    pub(super) root: Id,
    pub(super) comments: Vec<Comment<'a>>,
}

/// Reads `source`, or gives its first syntax error.
pub(super) fn read(source: &str, extent: Extent) -> Result<Program<'_>, Error> {
    let parse = syntax::parse(source);
    match parse.errors().into_iter().next() {
        Some(error) => Err(error.into()),
        None => Ok(lower(&parse, source, extent)),
    }
}

fn lower<'a>(parse: &Parse, source: &'a str, extent: Extent) -> Program<'a> {
    let mut lowering = Lowering {
        tree: Tree::new(source),
        pending: Vec::new(),
        comments: Vec::new(),
        is_ascii: source.is_ascii(),
        line: Line::MIN,
        gap: Gap::AT_START,
    };
    let root = lowering.file(Element::root(parse.green()), extent);
    let root = lowering.tree.add(root);
    Program { tree: lowering.tree, root, comments: lowering.comments }
}

struct Lowering<'a> {
    tree: Tree<'a>,
    /// The children of the nodes that are being read, innermost last.
    pending: Vec<Node>,
    comments: Vec<Comment<'a>>,
    /// Whether the whole source is ASCII, so that no name needs normalizing.
    is_ascii: bool,
    /// The line of the element that `next` gave last.
    line: Line,
    /// What stood before that element.
    gap: Gap,
}

fn source_text(range: TextRange) -> Text {
    Text { start: range.start().into(), end: range.end().into() }
}

impl Lowering<'_> {
    /// A node on the current line.
    #[inline]
    fn node(&self, kind: Kind) -> Node {
        Node::new(kind, Some(self.line))
    }

    /// Gives `parent` the nodes that have been pending since `mark`.
    #[inline]
    fn finish(&mut self, parent: Node, mark: usize) -> Node {
        let parent = self.tree.adopt(parent, &self.pending[mark..]);
        self.pending.truncate(mark);
        parent
    }

    fn nil(&mut self) -> Node {
        self.node(Kind::Atom(Quotes::None)).with_text(self.tree.add_text("nil"))
    }

    /// The name in a token, without a colon and in Unicode's normal form.
    #[inline(always)]
    fn name(&mut self, token: Element<'_>) -> Text {
        if !self.is_ascii
            && !token.text().is_ascii()
            && let Some(Cow::Owned(normalized)) = token.name()
        {
            return self.tree.add_text(&normalized);
        }
        let text = source_text(token.range());
        match token.kind() {
            ATOM => Text { start: text.start + 1, ..text },
            KEY => Text { end: text.end - 1, ..text },
            _ => text,
        }
    }

    #[inline(always)]
    fn expression(&mut self, element: Element<'_>) -> Node {
        let as_written = source_text(element.range());
        match element.kind() {
            IDENT => self.node(Kind::Variable).with_text(self.name(element)),
            ATOM | CONSTANT => self.node(Kind::Atom(Quotes::None)).with_text(self.name(element)),
            KEY => self.node(Kind::Key(Quotes::None)).with_text(self.name(element)),
            ALIAS => self.node(Kind::Alias).with_text(as_written),
            INTEGER | FLOAT => self.node(Kind::Number).with_text(as_written),
            RANGE_OP | ELLIPSIS_OP => self.node(Kind::Dots).with_text(as_written),
            CHAR => {
                let character = self.node(Kind::Character).with_text(as_written);
                self.count_lines(element.text());
                character
            }
            _ => with_stack(|| self.compound(element)),
        }
    }

    fn compound(&mut self, element: Element<'_>) -> Node {
        let parts = &mut Parts::of(element);
        let mark = self.pending.len();
        match element.kind() {
            CALL | DOT => self.call(element),
            BINARY => self.binary(parts),
            UNARY => self.unary(parts),
            CAPTURE_ARG => self.capture_argument(element),
            ALIASES => self.aliases(element),
            LIST => self.container(Kind::List, parts),
            TUPLE => self.container(Kind::Tuple, parts),
            BITSTRING => self.container(Kind::Bitstring, parts),
            MAP => self.map(parts),
            MAP_UPDATE => {
                self.push_next(parts);
                self.next(parts);
                let mut update = self.node(Kind::MapUpdate);
                self.elements(&mut update, parts);
                self.finish(update, mark)
            }
            ACCESS => {
                self.push_next(parts);
                let brackets = self.next(parts).unwrap_or(element);
                let mut access = self.node(Kind::Access);
                self.elements(&mut access, &mut Parts::of(brackets));
                self.finish(access, mark)
            }
            KEYWORDS | PAIR | ASSOC => {
                let mut node =
                    Node::new(if element.kind() == KEYWORDS { Kind::Keywords } else { Kind::Pair }, None);
                self.elements(&mut node, parts);
                self.finish(node, mark)
            }
            PARENS => self.parentheses(parts),
            LAMBDA => self.lambda(parts),
            _ => self.literal(element),
        }
    }

    /// The next part, which the grammar makes an expression.
    #[inline]
    fn next_expression(&mut self, parts: &mut Parts<'_>) -> Node {
        match self.next(parts) {
            Some(element) => self.expression(element),
            None => self.nil(),
        }
    }

    fn push_next(&mut self, parts: &mut Parts<'_>) {
        let node = self.next_expression(parts);
        self.pending.push(node);
    }

    /// Makes the remaining expressions pending, and notes the brackets among them in `parent`.
    fn elements(&mut self, parent: &mut Node, parts: &mut Parts<'_>) {
        let splices_keywords = matches!(parent.kind, Kind::List | Kind::Map | Kind::MapUpdate);
        let mut follows_opener = false;
        while let Some(part) = self.next(parts) {
            if std::mem::take(&mut follows_opener) {
                parent.has_line_break = self.gap.line_ends() > 0 && !self.continues_line(part);
            }
            match part.kind() {
                L_PAREN | L_BRACKET | L_BRACE | L_BITS => follows_opener = true,
                R_PAREN | R_BRACKET | R_BRACE | R_BITS => parent.closing_line = Some(self.line),
                ASSOC_OP => {}
                KEYWORDS if splices_keywords => self.elements(parent, &mut Parts::of(part)),
                _ => {
                    let node = self.expression(part);
                    self.pending.push(node);
                }
            }
        }
    }

    fn container(&mut self, kind: Kind, parts: &mut Parts<'_>) -> Node {
        let (mut container, mark) = (self.node(kind), self.pending.len());
        self.elements(&mut container, parts);
        self.finish(container, mark)
    }

    fn map(&mut self, parts: &mut Parts<'_>) -> Node {
        let structure = self.node(Kind::Struct);
        self.next(parts);
        if parts.peek_code().is_some_and(|part| part.kind() == L_BRACE) {
            return self.container(Kind::Map, parts);
        }
        let name = self.next_expression(parts);
        self.skip_trivia(parts);
        let map = self.container(Kind::Map, parts);
        self.tree.adopt(structure, &[name, map])
    }

    fn unary(&mut self, parts: &mut Parts<'_>) -> Node {
        let line = Some(self.line);
        let operator = self.next(parts).and_then(|operator| Prefix::from_text(operator.text()));
        let operand = self.next_expression(parts);
        match operator {
            Some(operator) => self.tree.adopt(Node::new(Kind::Unary(operator), line), &[operand]),
            // `//2` is the function `/` of arity 2.
            None => {
                let slash = Node::new(Kind::Variable, line).with_text(self.tree.add_text("/"));
                self.tree.adopt(Node::new(Kind::Binary(Infix::Divide), line), &[slash, operand])
            }
        }
    }

    fn binary(&mut self, parts: &mut Parts<'_>) -> Node {
        let left = self.next_expression(parts);
        let Some(token) = self.next(parts) else { return left };
        let negation = (token.kind() == NOT_IN_OP).then(|| self.node(Kind::Unary(Prefix::Not)));
        if negation.is_some() {
            self.next(parts);
        }
        let operator = Infix::from_text(token.text()).unwrap_or(Infix::In);
        let mut binary = self.node(Kind::Binary(operator));
        binary.has_line_break = self.gap.line_ends() > 0;
        let Some(right) = self.next(parts) else { return left };
        binary.has_line_break |= self.gap.line_ends() > 0 && !self.continues_line(right);
        let right = self.expression(right);
        if let Some(negation) = negation {
            let membership = self.tree.adopt(binary, &[left, right]);
            return self.tree.adopt(negation, &[membership]);
        }
        match (operator, left.kind) {
            // Elixir still reads `not a in b` as `not (a in b)`.
            (Infix::In, Kind::Unary(prefix)) if prefix.is_negation() => {
                let membership = self.tree.adopt(binary, &[self.tree[left.left()], right]);
                self.tree.adopt(left, &[membership])
            }
            (Infix::Step, _) => self.tree.adopt(Node { line: left.line, ..binary }, &[left, right]),
            _ => self.tree.adopt(binary, &[left, right]),
        }
    }

    fn capture_argument(&mut self, element: Element<'_>) -> Node {
        let Some(number) = element.child(INTEGER) else { return self.nil() };
        let in_decimal = (number.text().len() > 1).then(|| spelling::integer_value(number.text())).flatten();
        let text = match in_decimal {
            Some(value) => self.tree.add_text(&value.to_string()),
            None => source_text(number.range()),
        };
        self.node(Kind::CaptureArgument).with_text(text)
    }

    fn aliases(&mut self, element: Element<'_>) -> Node {
        if element.children().all(|part| matches!(part.kind(), ALIAS | PERIOD)) {
            return self.node(Kind::Alias).with_text(source_text(element.range()));
        }
        let parts = &mut Parts::of(element);
        let head = self.next_expression(parts);
        let mut segments = Vec::new();
        let mut dot_line = None;
        while self.next(parts).is_some() {
            dot_line = dot_line.or(Some(self.line));
            segments.extend(self.next_after_dot(parts).map(Element::text));
        }
        let segments = segments.join(".");
        if head.kind == Kind::Alias {
            return head.with_text(self.tree.extend_text(head.text, &format!(".{segments}")));
        }
        let alias = Node::new(Kind::Alias, dot_line).with_text(self.tree.add_text(&segments));
        self.tree.adopt(alias, &[head])
    }

    /// A call, or a dot without arguments.
    fn call(&mut self, element: Element<'_>) -> Node {
        let mark = self.pending.len();
        if element.kind() == DOT {
            let call = self.dot(element);
            return self.finish(call, mark);
        }
        let parts = &mut Parts::of(element);
        let Some(callee) = self.next(parts) else { return self.nil() };
        let mut call = match callee.kind() {
            IDENT => self.node(Kind::LocalCall).with_text(self.name(callee)),
            DOT => self.dot(callee),
            _ => {
                let inner = self.expression(callee);
                self.pending.push(inner);
                Node::new(Kind::NestedCall, inner.line)
            }
        };
        let mut next =
            if call.kind == Kind::AnonymousCall { self.next_after_dot(parts) } else { self.next(parts) };
        while let Some(part) = next {
            if part.kind() == DO_BLOCK {
                let block = self.do_block(&mut Parts::of(part));
                self.pending.push(block);
            } else {
                self.elements(&mut call, &mut Parts::of(part));
            }
            next = self.next(parts);
        }
        self.finish(call, mark)
    }

    /// The call that a dot starts. Its receiver is left pending.
    fn dot(&mut self, element: Element<'_>) -> Node {
        let parts = &mut Parts::of(element);
        self.push_next(parts);
        self.next(parts);
        let dot_line = Some(self.line);
        let Some(name) = self.next_after_dot(parts) else { return Node::new(Kind::AnonymousCall, dot_line) };
        match name.kind() {
            IDENT => self.node(Kind::RemoteCall(Quotes::None)).with_text(self.name(name)),
            TUPLE => {
                let mut call =
                    Node::new(Kind::RemoteCall(Quotes::None), dot_line).with_text(self.tree.add_text("{}"));
                self.elements(&mut call, &mut Parts::of(name));
                call
            }
            _ => self.literal(name),
        }
    }
}
