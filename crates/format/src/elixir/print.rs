//! The rules of `mix format`: builds the document of a [`Tree`].

mod bitstrings;
mod calls;
mod clauses;
mod comments;
mod containers;
mod literals;
mod operators;
mod rows;

use syntax::with_stack;

use super::lower::{Extent, Program};
use super::migrate;
use super::sigil::SigilFormatter;
use super::tree::{Id, Ids, Kind, Line, Node, Tree};
use crate::doc::{Doc, Docs, Fit, Indent};
use crate::error::Error;
use crate::options::{Migrations, Options};
pub(super) use calls::is_local_without_parens;
use comments::{Bounds, Comments};
use rows::{Join, Row};

/// The document of a program. The tree is left as the output should read: migrated, and with its templates formatted.
pub(super) fn program(
    docs: &mut Docs,
    program: &mut Program<'_>,
    extent: Extent,
    options: &Options,
    sigils: Option<SigilFormatter>,
) -> Result<Doc, Error> {
    let mut printer = Printer {
        docs,
        tree: &mut program.tree,
        comments: Comments::new(&program.comments),
        rows: Vec::new(),
        options,
        migrations: options.migrate,
        sigils: sigils.filter(|_| options.template.is_some()),
        operand_indent: 2,
        is_in_interpolation: false,
        error: None,
    };
    let doc = match extent {
        Extent::Whole => printer.body(program.root, Bounds::ALL),
        Extent::Statements => printer.statements(printer.tree[program.root].children, Bounds::ALL),
    };
    printer.error.map_or(Ok(doc), Err)
}

/// Where an expression stands, which decides whether a call in it may go without parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Context {
    Statement,
    /// To the right of an operator, in a statement.
    Operand,
    /// The only argument of a call with parentheses.
    OnlyArgument,
    /// One of several arguments in parentheses, or an element of a container.
    Argument,
    /// The only argument of a call without parentheses.
    OnlyBareArgument,
    /// One of several arguments without parentheses.
    BareArgument,
}

impl Context {
    /// Whether a `do` block here would be taken by a call around it.
    fn is_bare(self) -> bool {
        matches!(self, Context::BareArgument | Context::OnlyBareArgument)
    }

    /// Whether a comma may follow, which a call without parentheses would take for its own.
    fn is_among_commas(self) -> bool {
        matches!(self, Context::Argument | Context::BareArgument)
    }

    fn of_left_operand(self) -> Context {
        if self.is_bare() { Context::BareArgument } else { Context::Argument }
    }

    fn of_right_operand(self) -> Context {
        match self {
            Context::Statement | Context::Operand => Context::Operand,
            _ => self.of_left_operand(),
        }
    }
}

struct Printer<'p, 'a> {
    docs: &'p mut Docs,
    tree: &'p mut Tree<'a>,
    comments: Comments<'p>,
    /// The rows of the sequences that are being printed, innermost last.
    rows: Vec<Row>,
    options: &'p Options,
    /// Those that still hold.
    migrations: Migrations,
    sigils: Option<SigilFormatter>,
    /// The indentation after an operator that ends its line. It is larger in the head of a clause.
    operand_indent: u16,
    /// In an interpolation, the line breaks of the source are not kept.
    is_in_interpolation: bool,
    /// The first template that could not be formatted.
    error: Option<Error>,
}

impl Printer<'_, '_> {
    #[inline]
    fn expression(&mut self, id: Id, context: Context) -> Doc {
        match self.tree[id].kind {
            Kind::Variable => self.docs.text(self.tree.text(id)),
            Kind::Atom(quotes) => self.atom(id, quotes),
            _ => with_stack(|| self.compound(id, context)),
        }
    }

    fn compound(&mut self, id: Id, context: Context) -> Doc {
        if self.migrations != Migrations::default() {
            migrate::expression(self.tree, id, &mut self.migrations);
        }
        let node = self.tree[id];
        match node.kind {
            Kind::Variable | Kind::Fragment | Kind::Modifiers => self.docs.text(self.tree.text(id)),
            Kind::Atom(quotes) => self.atom(id, quotes),
            Kind::Key(_) => self.key(id),
            Kind::Number => self.number(id),
            Kind::Character => self.docs.bytes(self.tree.text(id)),
            Kind::Alias => self.alias(&node, context),
            Kind::CaptureArgument => self.docs.joined_text(&["&", self.tree.text(id)]),
            Kind::Dots if context.is_bare() && self.tree.text(id) == ".." => self.docs.bytes("(..)"),
            Kind::Dots => self.docs.bytes(self.tree.text(id)),
            Kind::String(delimiter) | Kind::Charlist(delimiter) => {
                self.quoted("", node.children, delimiter, "")
            }
            Kind::InterpolatedAtom | Kind::InterpolatedKey => self.interpolated_name(&node),
            Kind::Sigil(delimiter) => self.sigil(id, delimiter),
            Kind::Interpolation => self.interpolation(&node),
            Kind::List => self.list(&node, node.children),
            Kind::Tuple => self.tuple(&node, node.children, Join::Fill),
            Kind::Bitstring => self.bitstring(&node),
            Kind::Map | Kind::MapUpdate => self.map(&node, None),
            Kind::Struct => {
                let name = self.expression(node.left(), Context::Argument);
                let map = self.tree[node.right()];
                self.map(&map, Some(name))
            }
            Kind::Keywords | Kind::SplicedKeywords | Kind::DoBlock => {
                self.comma_separated(node.children, context)
            }
            Kind::Pair => self.pair(&node, context),
            Kind::Unary(operator) => self.unary(operator, &node, context),
            Kind::Binary(operator) => self.binary(operator, &node, context, self.operand_indent),
            Kind::Access => self.access(&node),
            Kind::LocalCall => self.local_call(&node, context),
            Kind::RemoteCall(_) => self.remote_call(&node, context),
            Kind::AnonymousCall | Kind::NestedCall => self.call_of_expression(&node, context),
            Kind::Block => self.parenthesized_block(&node, context),
            Kind::Lambda => self.lambda(&node),
            Kind::Clauses | Kind::ParenthesizedClauses => self.parenthesized_clauses(node.children),
            Kind::Clause => self.parenthesized_clauses(Ids::one(id)),
            Kind::Patterns => {
                let patterns = self.patterns(node.children);
                self.docs.group(patterns)
            }
        }
    }

    fn alias(&mut self, alias: &Node, context: Context) -> Doc {
        let Some(head) = alias.children.first() else { return self.docs.bytes(self.tree.str(alias.text)) };
        let head = self.operand_in_parentheses(head, context);
        let segments = self.docs.joined_text(&[".", self.tree.str(alias.text)]);
        self.docs.concat(head, segments)
    }

    /// A block in the place of an expression.
    fn parenthesized_block(&mut self, block: &Node, context: Context) -> Doc {
        if block.children.is_empty() {
            return self.docs.bytes("nil");
        }
        match block.children.only() {
            Some(only) if self.tree.is_splice(&self.tree[only]) => {
                let splice = self.expression(only, context);
                self.in_parentheses(splice)
            }
            Some(only) => self.expression(only, context),
            None => {
                let statements = self.statements(block.children, Bounds::of(block));
                self.bracketed("(", statements, ")")
            }
        }
    }

    /// Whether the source has a line break there that is to be kept.
    #[inline]
    fn keeps_line_break(&self, node: &Node) -> bool {
        node.has_line_break && !self.is_in_interpolation
    }

    /// Whether an expression opens on the line of what stands before it, and breaks inside itself.
    fn is_hugged(&mut self, id: Id) -> bool {
        let node = &self.tree[id];
        match node.kind {
            Kind::Bitstring if node.children.is_empty() => false,
            Kind::Tuple | Kind::Bitstring => {
                self.keeps_line_break(node) || self.comments.any_within(Bounds::of(node))
            }
            Kind::String(delimiter) | Kind::Charlist(delimiter) | Kind::Sigil(delimiter) => {
                delimiter.is_heredoc
            }
            Kind::RemoteCall(_) => self.tree.text(id) == "{}",
            Kind::Map => !node.children.is_empty(),
            Kind::List | Kind::ParenthesizedClauses | Kind::Lambda | Kind::Struct => true,
            _ => false,
        }
    }

    /// Whether there are several nodes and each has a line of its own in the source. They then stay so.
    fn are_one_per_line(&self, ids: impl Iterator<Item = Id>) -> bool {
        let mut lines = ids.filter_map(|mut id| {
            while matches!(self.tree[id].kind, Kind::Keywords | Kind::Pair) {
                id = self.tree[id].left();
            }
            self.tree[id].line
        });
        let (Some(first), Some(second)) = (lines.next(), lines.next()) else { return false };
        if first == second {
            return false;
        }
        // In a template's expression, a node that was made anew may stand above the one before it.
        let mut lines: Vec<Line> = [first, second].into_iter().chain(lines).collect();
        lines.sort_unstable();
        lines.is_sorted_by(|above, below| above < below)
    }

    /// Expressions with commas between them, and no place for comments.
    fn comma_separated(&mut self, ids: Ids, context: Context) -> Doc {
        let mut joined = None;
        for id in ids.iter() {
            let doc = self.expression(id, context);
            let comma = self.docs.bytes(",");
            joined =
                Some(joined.map_or(doc, |before| self.docs.concat_all([before, comma, Doc::BREAK, doc])));
        }
        joined.unwrap_or(Doc::EMPTY)
    }

    /// `doc` after some ASCII text.
    #[inline]
    fn prefixed(&mut self, text: &str, doc: Doc) -> Doc {
        let text = self.docs.bytes(text);
        self.docs.concat(text, doc)
    }

    /// `doc` before some ASCII text.
    #[inline]
    fn suffixed(&mut self, doc: Doc, text: &str) -> Doc {
        let text = self.docs.bytes(text);
        self.docs.concat(doc, text)
    }

    /// Parentheses that never break, with the lines of `doc` aligned after the first.
    fn in_parentheses(&mut self, doc: Doc) -> Doc {
        let aligned = self.docs.nest(doc, Indent::ToCursor);
        let opened = self.prefixed("(", aligned);
        self.suffixed(opened, ")")
    }

    /// Brackets that get lines of their own unless `doc` fits between them.
    #[inline]
    fn bracketed(&mut self, opening: &str, doc: Doc, closing: &str) -> Doc {
        let (opening, closing) = (self.docs.bytes(opening), self.docs.bytes(closing));
        self.between(opening, doc, closing)
    }

    fn between(&mut self, opening: Doc, doc: Doc, closing: Doc) -> Doc {
        if doc == Doc::EMPTY {
            return self.docs.concat(opening, closing);
        }
        let opened = self.docs.concat_all([opening, Doc::SOFT_BREAK, doc]);
        let opened = self.docs.nest_if_broken(opened, Indent::By(2));
        let closed = self.docs.concat_all([opened, Doc::SOFT_BREAK, closing]);
        self.docs.group(closed)
    }

    /// The group of `lead`, a break and `value`, which follows a key or an operator.
    fn after_break(&mut self, lead: Option<&str>, value: Doc, placement: Placement, indent: u16) -> Doc {
        let (inner_fit, outer_fit) = match placement {
            Placement::Hugged => (Fit::Optimistic, Fit::Pessimistic),
            Placement::WhereItFits | Placement::NextLine => (Fit::Normal, Fit::Normal),
        };
        let value = self.docs.group_with(value, inner_fit);
        let mut doc = self.docs.concat(Doc::BREAK, value);
        if let Some(lead) = lead {
            doc = self.prefixed(lead, doc);
        }
        doc = self.docs.nest_if_broken(doc, Indent::By(indent));
        if placement == Placement::NextLine {
            doc = self.docs.force_unfit(doc);
        }
        self.docs.group_with(doc, outer_fit)
    }
}

/// Where a value goes after its key or operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Placement {
    /// It opens on the same line, if its opening fits there.
    Hugged,
    /// On the same line if all of it fits there, or else on the next.
    WhereItFits,
    NextLine,
}
