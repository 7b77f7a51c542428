//! Prefix and infix operators, module attributes and captures.

use syntax::ast::precedence;
use syntax::with_stack;

use super::comments::Bounds;
use super::rows::{Join, Row};
use super::{Context, Placement, Printer};
use crate::doc::{Doc, Indent};
use crate::elixir::migrate;
use crate::elixir::operator::{Infix, Prefix, Side, Spacing};
use crate::elixir::spelling::{self, NameClass};
use crate::elixir::tree::{Id, Kind, Node};

/// An operand of an infix operator.
#[derive(Clone, Copy, Debug)]
struct Operand {
    id: Id,
    operator: Infix,
    side: Side,
    context: Context,
}

impl Printer<'_, '_> {
    pub(super) fn unary(&mut self, operator: Prefix, node: &Node, context: Context) -> Doc {
        let operand = self.tree[node.left()];
        match (operator, operand.kind) {
            (Prefix::Capture, _) => self.capture(node.left(), context),
            (Prefix::Not, Kind::Binary(Infix::In)) => self.unbroken(Infix::In, " not in ", &operand, context),
            (Prefix::Attribute, Kind::LocalCall) if operand.children.len() == 1 => {
                self.attribute(&operand, context)
            }
            (Prefix::Attribute, Kind::Alias)
                if !operand.children.is_empty() || self.tree.str(operand.text).contains('.') =>
            {
                let alias = self.expression(node.left(), Context::Argument);
                let opened = self.prefixed("@(", alias);
                self.suffixed(opened, ")")
            }
            _ => self.plain_unary(operator, node.left(), context),
        }
    }

    fn plain_unary(&mut self, operator: Prefix, operand: Id, context: Context) -> Doc {
        let is_repeated_negation = operator.is_negation() && self.tree[operand].kind == Kind::Unary(operator);
        let operand = if is_repeated_negation {
            self.expression(operand, context.of_right_operand())
        } else {
            self.operand_in_parentheses(operand, context.of_right_operand())
        };
        self.prefixed(operator.text(), operand)
    }

    /// An expression, in parentheses if it is an operation. Reading a module attribute is none.
    pub(super) fn operand_in_parentheses(&mut self, id: Id, context: Context) -> Doc {
        let doc = self.expression(id, context);
        let node = &self.tree[id];
        let is_operation = match node.kind {
            Kind::Unary(Prefix::Attribute) => {
                let name = node.left();
                self.tree[name].kind != Kind::Variable
                    || NameClass::of(self.tree.text(name)) != NameClass::Identifier
            }
            Kind::Unary(_) | Kind::Binary(_) => true,
            Kind::Block => self.negation_in_parentheses(id).is_some(),
            _ => false,
        };
        if is_operation { self.in_parentheses(doc) } else { doc }
    }

    /// The operator and the operand of `(not a)` or `(!a)`.
    fn negation_in_parentheses(&self, id: Id) -> Option<(Prefix, Id)> {
        let block = &self.tree[id];
        let only = &self.tree[block.children.only().filter(|_| block.kind == Kind::Block)?];
        match only.kind {
            Kind::Unary(operator) => Some((operator, only.left())),
            _ => None,
        }
    }

    fn capture(&mut self, operand: Id, context: Context) -> Doc {
        let captured = match self.function_reference(operand) {
            Some(reference) => reference,
            None => self.operand_in_parentheses(operand, context),
        };
        let needs_space = matches!(self.docs.first_bytes(captured), [Some(b'&' | b'0'..=b'9'), _]);
        self.prefixed(if needs_space { "& " } else { "&" }, captured)
    }

    /// `name/arity` or `module.name/arity`, if the node is one.
    fn function_reference(&mut self, id: Id) -> Option<Doc> {
        let division = Some(self.tree[id]).filter(|node| node.kind == Kind::Binary(Infix::Divide))?;
        let (function, arity) = (self.tree[division.left()], division.right());
        let is_remote = matches!(function.kind, Kind::RemoteCall(_)) && function.arguments().is_empty();
        if !(is_remote || function.kind == Kind::Variable)
            || !matches!(self.tree[arity].kind, Kind::Number | Kind::Character)
        {
            return None;
        }
        let digits = spelling::integer_value(self.tree.text(arity))?.to_string();
        self.tree[arity].kind = Kind::Number;
        self.tree[arity].text = self.tree.add_text(&digits);
        let name = if is_remote {
            let module = self.receiver(function.left());
            let module = self.docs.nest(module, Indent::By(1));
            let name = self.name_after_dot(&function);
            self.docs.concat(module, name)
        } else {
            self.docs.text(self.tree.str(function.text))
        };
        let arity = self.docs.joined_text(&["/", &digits]);
        Some(self.docs.concat(name, arity))
    }

    /// `indent` is that of a right operand that starts a line.
    pub(super) fn binary(&mut self, operator: Infix, node: &Node, context: Context, indent: u16) -> Doc {
        match operator.spacing() {
            Spacing::Tight => self.unbroken(operator, operator.text(), node, context),
            Spacing::Unbroken => self.unbroken(operator, operator.spaced_text(), node, context),
            Spacing::Pipeline => self.pipeline(operator, node, context),
            Spacing::Alternatives => self.alternatives(operator, node, context),
            Spacing::Ordinary => {
                let left = self.operand(left_operand(operator, node, context), 2);
                self.after_left_operand(left, operator, node, context, indent)
            }
        }
    }

    fn unbroken(&mut self, operator: Infix, text: &str, node: &Node, context: Context) -> Doc {
        let left = self.operand(left_operand(operator, node, context), 2);
        let right = self.operand(right_operand(operator, node, context), 0);
        let (left, text, right) = (self.docs.group(left), self.docs.bytes(text), self.docs.group(right));
        // The outer group takes a comma that may follow, so that the comma does not count for the operand.
        let right = self.docs.group(right);
        self.docs.concat_all([left, text, right])
    }

    /// An operation that may break after its operator, and whose left operand has been printed.
    pub(super) fn after_left_operand(
        &mut self,
        left: Doc,
        operator: Infix,
        node: &Node,
        context: Context,
        indent: u16,
    ) -> Doc {
        let right = self.operand(right_operand(operator, node, context), 0);
        let placement = if self.keeps_line_break(node) {
            Placement::NextLine
        } else if operator.hugs_right_operand() && self.is_hugged(node.right()) {
            Placement::Hugged
        } else {
            Placement::WhereItFits
        };
        let right = self.after_break(None, right, placement, indent);
        let spaced = operator.spaced_text();
        let (left, text, right) =
            (self.docs.group(left), self.docs.bytes(&spaced[..spaced.len() - 1]), self.docs.group(right));
        self.docs.concat_all([left, text, right])
    }

    /// `chain_indent` is the indentation inside an operand that goes on with the chain of its operator.
    fn operand(&mut self, operand: Operand, chain_indent: u16) -> Doc {
        let Operand { id, operator: outer, side, context } = operand;
        if self.migrations.call_parens_on_pipe && outer == Infix::Pipe && side == Side::Right {
            migrate::pipe_target(self.tree, id);
        }
        let node = self.tree[id];
        let (doc, needs_parentheses) = match node.kind {
            Kind::Binary(inner) if inner != Infix::Step => {
                let is_chained = outer.chains_with(inner, side);
                let indent = if is_chained { chain_indent } else { 2 };
                (
                    with_stack(|| self.binary(inner, &node, context, indent)),
                    !is_chained && outer.parenthesizes(inner, side),
                )
            }
            // A capture takes in all that follows it.
            Kind::Unary(Prefix::Capture) => {
                let may_be_followed =
                    outer.associativity() == Side::Left && outer.precedence() > precedence::CAPTURE;
                (self.expression(id, context), side == Side::Left || may_be_followed)
            }
            Kind::Block
                if outer == Infix::In
                    && side == Side::Left
                    && let Some((negation, negated)) = self.negation_in_parentheses(id) =>
            {
                (self.plain_unary(negation, negated, context), true)
            }
            _ => (self.expression(id, context), false),
        };
        if needs_parentheses { self.in_parentheses(doc) } else { doc }
    }

    fn pipeline(&mut self, operator: Infix, node: &Node, context: Context) -> Doc {
        let mut steps = vec![right_operand(operator, node, context)];
        let mut source = left_operand(operator, node, context);
        while let Kind::Binary(inner) = self.tree[source.id].kind
            && inner.spacing() == Spacing::Pipeline
        {
            steps.push(right_operand(inner, &self.tree[source.id], source.context));
            source.id = self.tree[source.id].left();
        }
        steps.reverse();
        self.chain(node, source, &steps, Bounds::new(self.tree[source.id].line, node.line), context)
    }

    fn alternatives(&mut self, operator: Infix, node: &Node, context: Context) -> Doc {
        let mut rest = Vec::new();
        let mut last = right_operand(operator, node, context);
        let mut last_line = node.line;
        while self.tree[last.id].kind == Kind::Binary(operator) {
            let inner = &self.tree[last.id];
            rest.push(left_operand(operator, inner, last.context));
            (last.id, last_line) = (inner.right(), inner.line);
        }
        rest.push(last);
        let bounds = Bounds::new(self.tree[node.left()].line, last_line);
        let doc = self.chain(node, left_operand(operator, node, context), &rest, bounds, context);
        let takes_commas = self.tree[node.right()].kind == Kind::Keywords;
        if takes_commas && context.is_among_commas() { self.in_parentheses(doc) } else { doc }
    }

    /// Operands that start their lines with their operator, if they do not fit on one.
    fn chain(
        &mut self,
        node: &Node,
        first: Operand,
        rest: &[Operand],
        bounds: Bounds,
        context: Context,
    ) -> Doc {
        let first_row = |printer: &mut Self| Row::new(printer.operand(first, 2));
        // A comment cannot stand between `@spec` and its first operand.
        let fixed_row = (context == Context::OnlyBareArgument).then(|| first_row(self));
        let mut sequence = self.open_sequence(bounds, fixed_row);
        if fixed_row.is_none() {
            self.add_row(&mut sequence, first.id, first_row);
        }
        for &operand in rest {
            self.add_row(&mut sequence, operand.id, |printer| Row::new(printer.link(operand)));
        }
        let join = if self.keeps_line_break(node) { Join::Lines } else { Join::AllOrNone };
        self.close_and_join(sequence, join).0
    }

    /// An operand of a chain, after its operator.
    fn link(&mut self, operand: Operand) -> Doc {
        let text = &operand.operator.spaced_text()[1..];
        let mut doc = self.operand(operand, 0);
        if operand.operator.spacing() == Spacing::Alternatives {
            doc = self.docs.nest(doc, Indent::By(text.len() as u16));
            let node = &self.tree[operand.id];
            if node.kind == Kind::Keywords && self.are_one_per_line(node.children.iter()) {
                doc = self.docs.force_unfit(doc);
            }
        }
        self.prefixed(text, doc)
    }
}

fn left_operand(operator: Infix, node: &Node, context: Context) -> Operand {
    Operand { id: node.left(), operator, side: Side::Left, context: context.of_left_operand() }
}

fn right_operand(operator: Infix, node: &Node, context: Context) -> Operand {
    Operand { id: node.right(), operator, side: Side::Right, context: context.of_right_operand() }
}
