//! Clauses: in `fn`, in a `do` block, and in the parentheses of a function's type.

use super::comments::Bounds;
use super::rows::Row;
use super::{Context, Printer};
use crate::doc::{Doc, Indent};
use crate::elixir::operator::Infix;
use crate::elixir::tree::{Id, Ids, Kind, Node};

impl Printer<'_, '_> {
    pub(super) fn lambda(&mut self, lambda: &Node) -> Doc {
        let only_clause = lambda.children.only().map(|only| self.tree[only]);
        let Some(clause) = only_clause.filter(|only| !self.has_head(only) || !self.keeps_line_break(lambda))
        else {
            return self.clauses_between("fn", lambda.children, Bounds::of(lambda), "end");
        };
        let bounds = Bounds::new(clause.line, lambda.closing_line);
        let head = if self.has_head(&clause) {
            let head = self.head_and_arrow(&clause, bounds);
            let head = self.docs.nest(head, Indent::ToCursor);
            let head = self.docs.group(head);
            self.prefixed("fn ", head)
        } else {
            self.docs.bytes("fn ->")
        };
        let gap = self.gap_after_arrow(lambda.children);
        let body = self.body(clause.right(), bounds);
        let opened = self.docs.concat_all([head, gap, body]);
        let (opened, end) = (self.docs.nest(opened, Indent::By(2)), self.docs.bytes("end"));
        let closed = self.docs.concat_all([opened, gap, end]);
        self.group_of_clauses(closed, lambda.children)
    }

    pub(super) fn parenthesized_clauses(&mut self, clauses: Ids) -> Doc {
        let Some(clause) = clauses.only().map(|only| self.tree[only]) else {
            return self.clauses_between("(", clauses, Bounds::NONE, ")");
        };
        let bounds = Bounds::new(clause.line, None);
        let doc = if self.has_head(&clause) {
            let head = self.head_and_arrow(&clause, bounds);
            let doc = self.head_and_body(head, self.gap_after_arrow(clauses), &clause, bounds);
            self.in_parentheses(doc)
        } else {
            let body = self.body(clause.right(), bounds);
            let body = self.docs.nest(body, Indent::ToCursor);
            let opened = self.prefixed("(-> ", body);
            self.suffixed(opened, ")")
        };
        self.group_of_clauses(doc, clauses)
    }

    /// The statements or the clauses of one section of a `do` block. It is `Doc::EMPTY` if there are none.
    pub(super) fn section_body(&mut self, id: Id, bounds: Bounds) -> Doc {
        if self.tree[id].kind == Kind::Clauses {
            return self.clauses(self.tree[id].children, bounds);
        }
        let body = self.body(id, bounds);
        if body == Doc::EMPTY { body } else { self.docs.group(body) }
    }

    fn clauses_between(&mut self, opening: &str, clauses: Ids, bounds: Bounds, closing: &str) -> Doc {
        let (opening, clauses) = (self.docs.bytes(opening), self.clauses(clauses, bounds));
        let opened = self.docs.concat_all([opening, Doc::LINE, clauses]);
        let (opened, closing) = (self.docs.nest(opened, Indent::By(2)), self.docs.bytes(closing));
        let closed = self.docs.concat_all([opened, Doc::LINE, closing]);
        self.docs.force_unfit(closed)
    }

    /// Clauses on lines of their own. If one of them breaks, all do, with empty lines between them.
    fn clauses(&mut self, clauses: Ids, bounds: Bounds) -> Doc {
        let empty_line = self.docs.nest(Doc::SOFT_BREAK, Indent::Reset);
        let mut joined = None;
        for id in clauses.iter() {
            let doc =
                self.clause(id, if clauses.last() == Some(id) { bounds } else { bounds.without_closing() });
            joined =
                Some(joined.map_or(doc, |above| self.docs.concat_all([above, empty_line, Doc::LINE, doc])));
        }
        self.group_of_clauses(joined.unwrap_or(Doc::EMPTY), clauses)
    }

    fn clause(&mut self, id: Id, bounds: Bounds) -> Doc {
        let clause = self.tree[id];
        if !self.has_head(&clause) {
            let head = self.docs.bytes("() ->");
            let bounds = Bounds { before: bounds.before, ..Bounds::of(&clause) };
            return self.head_and_body(head, Doc::BREAK, &clause, bounds);
        }
        let outer_indent = self.operand_indent;
        self.operand_indent = outer_indent.saturating_add(2);
        let head = self.head_and_arrow(&clause, bounds);
        self.operand_indent = outer_indent;
        self.head_and_body(head, Doc::BREAK, &clause, bounds)
    }

    fn head_and_body(&mut self, head: Doc, gap: Doc, clause: &Node, bounds: Bounds) -> Doc {
        let head = self.docs.group(head);
        let body = self.body(clause.right(), bounds);
        let body = self.docs.concat(gap, body);
        let body = self.docs.nest(body, Indent::By(2));
        self.docs.concat(head, body)
    }

    fn has_head(&self, clause: &Node) -> bool {
        !self.tree[clause.left()].children.is_empty()
    }

    /// The comments above a clause, its patterns, its guard and its `->`.
    fn head_and_arrow(&mut self, clause: &Node, bounds: Bounds) -> Doc {
        let head = self.tree[clause.left()];
        let mut sequence = self.open_sequence(bounds.without_closing(), None);
        self.add_row(&mut sequence, clause.left(), |printer| {
            Row::new(match head.kind {
                Kind::Patterns => printer.patterns(head.children),
                _ => printer.binary(Infix::When, &head, Context::BareArgument, printer.operand_indent),
            })
        });
        let rows = self.close_sequence(&mut sequence, Doc::BREAK).unwrap_or(Doc::EMPTY);
        self.suffixed(self.docs.ungrouped(rows), " ->")
    }

    pub(super) fn patterns(&mut self, patterns: Ids) -> Doc {
        if patterns.is_empty() {
            self.docs.bytes("()")
        } else {
            self.comma_separated(patterns, Context::BareArgument)
        }
    }

    /// Whether a clause has several statements, or a line break beside its `->`.
    fn any_takes_lines(&self, clauses: Ids) -> bool {
        clauses.iter().any(|id| {
            let body = &self.tree[self.tree[id].right()];
            self.keeps_line_break(&self.tree[id]) || (body.kind == Kind::Block && body.children.len() > 1)
        })
    }

    fn gap_after_arrow(&self, clauses: Ids) -> Doc {
        if self.any_takes_lines(clauses) { Doc::LINE } else { Doc::BREAK }
    }

    fn group_of_clauses(&mut self, doc: Doc, clauses: Ids) -> Doc {
        let doc = if self.any_takes_lines(clauses) { self.docs.force_unfit(doc) } else { doc };
        self.docs.group(doc)
    }
}
