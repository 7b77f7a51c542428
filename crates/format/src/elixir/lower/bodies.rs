//! Statements and clauses, and what holds them: a file, parentheses, `fn`, a `do` block and an interpolation.

use syntax::Element;
use syntax::SyntaxKind::*;

use super::trivia::{Gap, Parts};
use super::{Extent, Lowering, source_text};
use crate::elixir::operator::Infix;
use crate::elixir::tree::{Kind, Line, Node, Quotes};

/// What has been read of a body. Its statements or clauses are pending from `mark` on.
struct Body<'e> {
    mark: usize,
    has_clauses: bool,
    /// The closing token, or the word of the next section.
    end: Option<Element<'e>>,
}

/// A clause whose statements are pending from `mark` on.
struct OpenClause {
    clause: Node,
    head: Node,
    mark: usize,
}

impl Lowering<'_> {
    pub(super) fn file(&mut self, root: Element<'_>, extent: Extent) -> Node {
        let parts = &mut Parts::of(root);
        let first = self.next_from(Gap::AT_START, parts);
        let body = self.body(first, parts);
        let block = Node::new(Kind::Block, None);
        match extent {
            Extent::Whole => self.block(block, body.mark),
            Extent::Statements => self.finish(block, body.mark),
        }
    }

    pub(super) fn interpolation(&mut self, element: Element<'_>) -> Node {
        let interpolation = self.node(Kind::Interpolation);
        let parts = &mut Parts::of(element);
        self.next(parts);
        let first = self.next_from(Gap::AT_START, parts);
        let body = self.body(first, parts);
        // Elixir puts an empty interpolation on the first line of the file, which draws the comments above it down.
        let line = (self.pending.len() == body.mark).then_some(Line::MIN);
        let block = self.block(Node::new(Kind::Block, line), body.mark);
        self.tree.adopt(interpolation, &[block])
    }

    pub(super) fn parentheses(&mut self, parts: &mut Parts<'_>) -> Node {
        let line = Some(self.line);
        self.next(parts);
        let first = self.next(parts);
        let has_semicolon = self.gap.has_separator();
        let body = self.body(first, parts);
        let enclosing = |kind| Node { closing_line: Some(self.line), ..Node::new(kind, line) };
        match self.pending[body.mark..] {
            _ if body.has_clauses => self.finish(enclosing(Kind::ParenthesizedClauses), body.mark),
            [] if !has_semicolon => Node::new(Kind::Block, None),
            // These parentheses are kept, as `not a in b` differs from `(not a) in b`.
            [Node { kind: Kind::Unary(operator), .. }] if operator.is_negation() => {
                self.finish(Node::new(Kind::Block, None), body.mark)
            }
            _ => self.block(enclosing(Kind::Block), body.mark),
        }
    }

    pub(super) fn lambda(&mut self, parts: &mut Parts<'_>) -> Node {
        let mut lambda = self.node(Kind::Lambda);
        self.next(parts);
        let first = self.next(parts);
        lambda.has_line_break =
            self.gap.line_ends() > 0 && first.is_some_and(|first| !self.continues_line(first));
        let body = self.body(first, parts);
        lambda.closing_line = Some(self.line);
        self.finish(lambda, body.mark)
    }

    pub(super) fn do_block(&mut self, parts: &mut Parts<'_>) -> Node {
        let mark = self.pending.len();
        let mut word = self.next(parts);
        while let Some(opening) = word.filter(|word| word.kind() != END) {
            let key = self.node(Kind::Key(Quotes::None)).with_text(source_text(opening.range()));
            let first = self.next(parts);
            let body = self.body(first, parts);
            let value = if body.has_clauses {
                self.finish(Node::new(Kind::Clauses, None), body.mark)
            } else {
                self.block(Node::new(Kind::Block, key.line.filter(|_| opening.kind() == DO)), body.mark)
            };
            let section = self.tree.adopt(Node::new(Kind::Pair, None), &[key, value]);
            self.pending.push(section);
            word = body.end;
        }
        self.finish(Node { closing_line: Some(self.line), ..Node::new(Kind::DoBlock, None) }, mark)
    }

    /// The statement that is pending at `mark` if it is the only one, or else `block` around them.
    fn block(&mut self, block: Node, mark: usize) -> Node {
        match self.pending[mark..] {
            [only] if !self.tree.is_splice(&only) => {
                self.pending.truncate(mark);
                only
            }
            _ => self.finish(block, mark),
        }
    }

    /// Reads statements or clauses from `part` on.
    fn body<'e>(&mut self, mut part: Option<Element<'e>>, parts: &mut Parts<'e>) -> Body<'e> {
        let mark = self.pending.len();
        let mut open_clause = None;
        while let Some(element) = part.filter(|part| !ends_body(*part)) {
            if matches!(element.kind(), ARGS | STAB_OP) {
                if let Some(previous) = open_clause.take() {
                    self.close_clause(previous);
                }
                let head = self.clause_head(element, parts);
                let mut clause = self.node(Kind::Clause);
                clause.has_line_break = self.gap.last_line_ends() > 0;
                part = self.next(parts);
                clause.has_line_break |=
                    self.gap.has_line_end_first() && !part.is_some_and(|first| self.continues_line(first));
                open_clause = Some(OpenClause { clause, head, mark: self.pending.len() });
                if self.gap.has_separator() || part.is_none_or(ends_body) {
                    let line_ends_after = self.gap.last_line_ends().min(2) as u8;
                    let nothing =
                        Node { line: clause.line, lines: clause.lines, line_ends_after, ..self.nil() };
                    self.pending.push(nothing);
                }
            } else {
                let mut statement = self.expression(element);
                part = self.next(parts);
                if self.gap.ends_statement() {
                    statement.line_ends_after = self.gap.line_ends().min(2) as u8;
                }
                self.pending.push(statement);
            }
        }
        let has_clauses = open_clause.is_some();
        if let Some(last) = open_clause {
            self.close_clause(last);
        }
        Body { mark, has_clauses, end: part }
    }

    fn close_clause(&mut self, open: OpenClause) {
        let body = self.block(Node::new(Kind::Block, None), open.mark);
        let clause = self.tree.adopt(open.clause, &[open.head, body]);
        self.pending.push(clause);
    }

    /// Reads from `first` through the `->`.
    fn clause_head(&mut self, first: Element<'_>, parts: &mut Parts<'_>) -> Node {
        let mark = self.pending.len();
        if first.kind() == STAB_OP {
            return Node::new(Kind::Patterns, None);
        }
        let mut parentheses = Node::new(Kind::Patterns, None);
        self.elements(&mut parentheses, &mut Parts::of(first));
        // `(unquote_splicing(patterns)) ->` splices patterns, not statements.
        if let [only] = &mut self.pending[mark..]
            && only.kind == Kind::Block
            && let Some(inner) = only.children.only().filter(|inner| self.tree.is_splice(&self.tree[*inner]))
        {
            *only = self.tree[inner];
        }
        if self.next(parts).is_some_and(|next| next.kind() == WHEN_OP) {
            let when = self.node(Kind::Binary(Infix::When));
            let guard = self.next_expression(parts);
            self.next(parts);
            return self.guarded_head(when, guard, mark);
        }
        // Without parentheses, the guard of the last pattern is the guard of them all.
        match self.pending[mark..].last_mut() {
            Some(last) if last.kind == Kind::Binary(Infix::When) && parentheses.closing_line.is_none() => {
                let when = *last;
                *last = self.tree[when.left()];
                self.guarded_head(when, self.tree[when.right()], mark)
            }
            _ => self.finish(Node::new(Kind::Patterns, None), mark),
        }
    }

    fn guarded_head(&mut self, when: Node, guard: Node, mark: usize) -> Node {
        // Keywords need their brackets, or the guard would belong to their last value.
        if let Some(last) = self.pending[mark..].last_mut().filter(|last| last.kind == Kind::Keywords) {
            last.kind = Kind::List;
        }
        let patterns = self.finish(Node::new(Kind::Patterns, when.line), mark);
        self.tree.adopt(when, &[patterns, guard])
    }
}

fn ends_body(part: Element<'_>) -> bool {
    part.kind().is_closer() || part.kind() == SECTION
}
