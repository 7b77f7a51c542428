//! Operators by precedence, and the operands that hold no other expression.

use super::{Body, Class, Expr, Parser, Place, Shape};
use crate::SyntaxKind::{self, *};
use crate::ast::precedence::{self, Associativity, CAPTURE, PREFIX};
use crate::{TextEdit, codes};

impl Parser<'_> {
    #[inline]
    pub(super) fn expression(&mut self, place: Place) -> Expr {
        self.expression_above(0, place)
    }

    /// An expression whose operators bind at least as tightly as `power`.
    pub(super) fn expression_above(&mut self, power: u16, place: Place) -> Expr {
        self.nested(|parser| {
            let operand = parser.operand(place);
            parser.continue_from(operand, power, place)
        })
    }

    /// Everything that follows an expression's first operand.
    #[inline]
    pub(super) fn continue_from(&mut self, mut left: Expr, power: u16, place: Place) -> Expr {
        loop {
            let operator = self.kind;
            if operator == PERIOD && left.class == Class::Matched {
                left = self.dot(left, place);
                continue;
            } else if left.takes_access() && self.at_on_line(L_BRACKET) {
                left = self.access(left);
                continue;
            }
            match precedence::infix(operator) {
                Some((own, associativity))
                    if own >= power && !(operator == DUAL_OP && self.on_new_line()) =>
                {
                    left = self.binary(left, own + u16::from(associativity == Associativity::Left), place);
                }
                _ => return left,
            }
        }
    }

    fn binary(&mut self, left: Expr, power: u16, place: Place) -> Expr {
        let operator = self.kind;
        if operator == STEP_OP && !matches!(left.shape, Shape::Range | Shape::RangeInParens) {
            let message = "`//` gives a range its step, as in `1..9//2`; divide with `/` or `div`, and give a default argument with `\\\\`";
            self.error(&codes::INVALID_RANGE_STEP, self.range_at(self.pos), message);
        }
        self.bump();
        if operator == NOT_IN_OP {
            self.bump();
        }
        let right = if operator == WHEN_OP && self.at_key() {
            self.last_keywords(Place::BareArgument);
            self.bare_call = None;
            Class::NoParens
        } else {
            self.expression_above(power, place).class
        };
        self.finish_binary(left, right, operator)
    }

    pub(super) fn finish_binary(&mut self, left: Expr, right: Class, operator: SyntaxKind) -> Expr {
        self.finish(BINARY, left.start);
        Expr {
            start: left.start,
            class: if left.class == Class::Block { Class::Block } else { right },
            shape: if operator == RANGE_OP { Shape::Range } else { Shape::Compound },
        }
    }

    #[inline]
    fn operand(&mut self, place: Place) -> Expr {
        let start = self.pos;
        let shape = match self.kind {
            IDENT => {
                self.bump();
                return self.after_name(start, place);
            }
            ATOM | CONSTANT => {
                self.bump();
                Shape::Atom
            }
            ALIAS | INTEGER | FLOAT | CHAR => {
                self.bump();
                Shape::Closed
            }
            STRING_BEGIN | SIGIL_NAME => self.literal(None),
            L_BRACKET | L_BRACE | L_BITS => self.container(),
            PERCENT => self.map(),
            FN => self.lambda(),
            L_PAREN => return self.parenthesized(),
            CAPTURE_OP
                if self.text[self.range_at(start).end().into()..]
                    .starts_with(|next: char| next.is_ascii_digit()) =>
            {
                self.bump();
                if !self.eat(INTEGER) {
                    self.unexpected("a captured argument is a whole number, as in `&1`");
                    self.bump();
                }
                self.finish(CAPTURE_ARG, start);
                Shape::Closed
            }
            AT_OP => return self.attribute(place),
            CAPTURE_OP => return self.unary(CAPTURE, place),
            UNARY_OP | DUAL_OP | STEP_OP => return self.unary(PREFIX, place),
            ELLIPSIS_OP | RANGE_OP => return self.dots(place),
            BAD => {
                // The lexer has reported it.
                self.quiet = true;
                self.bump();
                Shape::Closed
            }
            _ => {
                self.missing_expression();
                Shape::Compound
            }
        };
        Expr::matched(start, shape)
    }

    fn unary(&mut self, power: u16, place: Place) -> Expr {
        let (start, operator) = (self.pos, self.kind);
        self.bump();
        let operand = self.expression_above(power, place);
        self.finish_unary(start, operator, operand, place)
    }

    fn finish_unary(&mut self, start: usize, operator: SyntaxKind, mut operand: Expr, place: Place) -> Expr {
        // The grammar gives a prefix operator a whole expression once that holds a `do` block.
        if operand.class == Class::Block {
            operand = self.continue_from(operand, 0, place);
        }
        self.finish(UNARY, start);
        // In a map, the rule for blocks is the only one that takes such an operand.
        if operand.class == Class::NoParens && place == Place::MapEntry {
            operand.class = Class::Block;
        }
        let simple = operand.is_simple() && operator != CAPTURE_OP;
        Expr { start, class: operand.class, shape: if simple { Shape::Simple } else { Shape::Compound } }
    }

    /// `@` binds tighter than a dot or an access.
    fn attribute(&mut self, place: Place) -> Expr {
        let start = self.pos;
        self.bump();
        let operand = self.nested(|parser| parser.operand(place));
        let attribute = self.finish_unary(start, AT_OP, operand, place);
        if operand.takes_access() && self.at_on_line(L_BRACKET) { self.access(attribute) } else { attribute }
    }

    /// `..` and `...` may stand alone.
    fn dots(&mut self, place: Place) -> Expr {
        let (start, operator) = (self.pos, self.kind);
        self.bump();
        let has_operand = match self.kind {
            RANGE_OP => false,
            L_BRACE if place == Place::StructName => false,
            STEP_OP => true,
            _ => self.at_expression() && !self.on_new_line(),
        };
        if operator == ELLIPSIS_OP && has_operand {
            let operand = self.expression_above(CAPTURE, place);
            return self.finish_unary(start, operator, operand, place);
        }
        Expr::matched(start, Shape::Simple)
    }

    /// A literal, which is a `kind` if its place decides that.
    pub(super) fn literal(&mut self, kind: Option<SyntaxKind>) -> Shape {
        let start = self.pos;
        let kind = kind.unwrap_or(match self.text.as_bytes()[usize::from(self.range_at(start).start())] {
            b'~' => SIGIL,
            b':' => QUOTED_ATOM,
            b'\'' => CHARLIST,
            _ => STRING,
        });
        self.bump();
        if kind == SIGIL && self.pos == self.taken {
            self.eat(STRING_BEGIN);
        }
        let mut interpolated = false;
        while self.pos == self.taken && (MARGIN..=INTERPOLATION_START).contains(&self.kind) {
            if self.kind != INTERPOLATION_START {
                self.bump();
                continue;
            }
            let interpolation = self.pos;
            if kind == QUOTED_NAME {
                self.unexpected("a function's name cannot be interpolated; use `apply/3`");
            }
            interpolated = true;
            self.bump();
            self.statements(Body::Interpolation);
            self.close();
            self.finish(if self.previous_range().is_empty() { ERROR } else { INTERPOLATION }, interpolation);
        }
        if self.pos == self.taken && self.eat(STRING_END) {
            self.eat(SIGIL_MODIFIERS);
        }
        self.finish(kind, start);
        if kind == QUOTED_ATOM && !interpolated { Shape::Atom } else { Shape::Closed }
    }

    #[cold]
    fn missing_expression(&mut self) {
        let before = self.taken.wrapping_sub(1);
        let previous = self.kind_at(before);
        if self.at_key() {
            let message = "a keyword list needs brackets here, as in `[key: value]`";
            return self.error(&codes::MISPLACED_KEYWORDS, self.range_at(self.pos), message);
        } else if !(previous.is_operator() || matches!(previous, COMMA | KEY | STRING_END | PERCENT)) {
            return self.unexpected("expected an expression before it");
        }
        let range = self.previous_range();
        let error = match previous {
            COMMA if self.kind == DO => codes::MISSING_EXPRESSION
                .at(range, "a `do` block takes no comma before it; remove the comma, or write `do:`")
                .with_fix("Remove the comma", vec![TextEdit::delete(range)]),
            COMMA => codes::MISSING_EXPRESSION
                .at(range, "nothing follows this comma; add an argument, or remove the comma"),
            KEY | STRING_END => {
                codes::MISSING_EXPRESSION.at(range, "this key has no value; write one after it")
            }
            PERCENT => {
                codes::MISSING_EXPRESSION.at(range, "`%` starts a map or a struct, as in `%{}` or `%Name{}`")
            }
            _ if self.at_end() => codes::MISSING_EXPRESSION
                .at(range, format!("{} needs an expression after it", self.describe(before))),
            _ => {
                let message = format!(
                    "{} needs an expression after it, but {} follows",
                    self.describe(before),
                    self.describe(self.pos)
                );
                codes::MISSING_EXPRESSION.at(range, message)
            }
        };
        self.report(error);
    }
}
