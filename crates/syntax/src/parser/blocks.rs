//! Statements and clauses, and what holds them: `do` blocks, `fn` and parentheses.

use text_size::TextRange;

use super::{Class, Expr, Node, Parser, Place, Shape};
use crate::SyntaxKind::*;
use crate::{TextEdit, codes};

/// What a list of statements is the body of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Body {
    File,
    /// One statement of a module's `do` block, read apart from it.
    Item,
    Interpolation,
    Do,
    Lambda,
    Parens,
}

/// What a body turned out to hold.
#[derive(Default)]
pub(super) struct Contents {
    statements: usize,
    last: Option<Expr>,
    has_clauses: bool,
    /// It is `a, b` or keywords with no `->`: in parentheses, the head of a clause.
    is_arguments: bool,
}

/// What a statement begins with.
enum Opening {
    Expression(Expr),
    /// Patterns, which are right only before a `->`.
    Patterns,
    /// Patterns in parentheses and perhaps a guard, or nothing at all, before a `->`.
    Head,
}

impl Parser<'_> {
    pub(super) fn do_block(&mut self) {
        let start = self.pos;
        self.nested(|parser| {
            while parser.pos == start || parser.kind == SECTION {
                parser.bump();
                parser.statements(Body::Do);
            }
            Expr::matched(start, Shape::Compound)
        });
        self.bump();
        self.finish(DO_BLOCK, start);
    }

    pub(super) fn lambda(&mut self) -> Shape {
        let start = self.pos;
        self.bump();
        let has_clauses = self.statements(Body::Lambda).has_clauses;
        if !has_clauses {
            let message = "this `fn` has no `->`; write `fn pattern -> expression end`";
            self.error(&codes::MISPLACED_CLAUSE, self.range_at(start), message);
        }
        self.bump();
        self.finish(LAMBDA, start);
        Shape::Closed
    }

    fn parens(&mut self) -> (Expr, Contents) {
        let start = self.pos;
        self.bump();
        let contents = self.statements(Body::Parens);
        self.bump();
        self.finish(PARENS, start);
        let shape = match contents.last.map(|last| last.shape) {
            _ if contents.statements != 1 || contents.has_clauses => Shape::Closed,
            Some(Shape::Range | Shape::RangeInParens) => Shape::RangeInParens,
            Some(Shape::Atom) => Shape::Atom,
            _ => Shape::Closed,
        };
        (Expr::matched(start, shape), contents)
    }

    /// Parentheses where no clause can start.
    pub(super) fn parenthesized(&mut self) -> Expr {
        let gap = (self.call_args == self.pos)
            .then(|| TextRange::new(self.previous_range().end(), self.range_at(self.pos).start()));
        let (expr, contents) = self.parens();
        if contents.is_arguments {
            self.arguments_in_parens(expr, gap);
        }
        expr
    }

    #[cold]
    fn arguments_in_parens(&mut self, parens: Expr, gap_after_name: Option<TextRange>) {
        let opener = self.range_at(parens.start);
        self.report(match gap_after_name {
            Some(gap) => codes::SPACE_BEFORE_PARENTHESES
                .at(gap.cover(opener), "a call's parentheses must touch its name; remove the space")
                .with_fix("Remove the space", vec![TextEdit::delete(gap)]),
            None => codes::UNEXPECTED_TOKEN.at(
                opener,
                "parentheses hold one expression; write a tuple as `{a, b}`, or a list as `[a, b]`",
            ),
        });
    }

    /// Parses up to the closer, or the next section of a `do` block.
    pub(super) fn statements(&mut self, body: Body) -> Contents {
        let was_quiet = self.quiet;
        let mut contents = Contents::default();
        let mut clause = None;
        let leading_semicolon = self.eat(SEMICOLON);
        while !self.at_body_end(body) {
            self.quiet &= !self.on_new_line();
            let (start, nodes, taken) = (self.pos, self.out.nodes.len(), self.taken);
            let opening = self.opening(body);
            if self.kind == STAB_OP {
                if let Some(previous) = clause.replace(start as u32) {
                    self.out.nodes.insert(nodes, Node { kind: CLAUSE, start: previous, end: taken as u32 });
                }
                self.clause(body, start, opening, &contents);
                contents.has_clauses = true;
            } else if let Opening::Expression(expr) = opening {
                contents.last = Some(expr);
            } else if body == Body::Parens && self.at_end() && contents.statements == 0 && !leading_semicolon
            {
                contents.is_arguments = true;
            } else {
                self.patterns_without_arrow(start, body, contents.statements > 0);
            }
            contents.statements += 1;
            self.end_statement(body, start);
        }
        if let Some(start) = clause {
            self.finish(CLAUSE, start as usize);
        }
        self.quiet |= was_quiet;
        contents
    }

    #[inline]
    fn at_body_end(&self, body: Body) -> bool {
        self.at_end() || self.kind == SECTION && body == Body::Do
    }

    #[inline]
    fn opening(&mut self, body: Body) -> Opening {
        let first = match self.kind {
            STAB_OP => return Opening::Head,
            KEY | KEY_BEGIN => None,
            L_PAREN if !matches!(body, Body::File | Body::Interpolation) => {
                let is_empty = self.next_kind() == R_PAREN;
                let mut is_arguments = false;
                let parens = self.nested(|parser| {
                    let (parens, contents) = parser.parens();
                    is_arguments = contents.is_arguments;
                    parens
                });
                if (is_empty || is_arguments) && matches!(self.kind, STAB_OP | WHEN_OP) {
                    return self.head_in_parens();
                } else if is_arguments {
                    self.arguments_in_parens(parens, None);
                }
                Some(self.continue_from(parens, 0, Place::Free))
            }
            _ => Some(self.expression(Place::Free)),
        };
        match first {
            Some(first) if !self.at_on_line(COMMA) || first.class == Class::Block => {
                Opening::Expression(first)
            }
            _ => {
                self.bare_arguments(first);
                Opening::Patterns
            }
        }
    }

    fn head_in_parens(&mut self) -> Opening {
        if let Some(parens) = self.out.nodes.last_mut() {
            parens.kind = ARGS;
        }
        if self.eat(WHEN_OP) {
            if self.on_new_line() {
                self.unexpected("after patterns in parentheses, the guard starts on the line of `when`");
            }
            self.expression(Place::Free);
        }
        Opening::Head
    }

    /// From the `->` through the first statement of the clause's body.
    fn clause(&mut self, body: Body, start: usize, opening: Opening, before: &Contents) {
        if !matches!(opening, Opening::Head) {
            self.finish(ARGS, start);
        }
        let problem = match opening {
            _ if before.has_clauses
                && !matches!(opening, Opening::Expression(Expr { class: Class::Block, .. })) =>
            {
                None
            }
            _ if matches!(body, Body::File | Body::Item | Body::Interpolation) => {
                self.out.doubtful |= body == Body::Item;
                Some("a clause belongs in `fn … end`, or in the `do` block of a form such as `case`")
            }
            Opening::Expression(Expr { class: Class::Block, .. }) => {
                Some("a `do` block in a clause's head needs parentheses around it")
            }
            _ if before.statements > 0 => {
                Some("this clause comes after plain expressions; is a `do` or a `fn` missing above it?")
            }
            _ => None,
        };
        if let Some(problem) = problem {
            self.error(&codes::MISPLACED_CLAUSE, self.range_at(self.pos), problem);
        }
        self.bump();
        if !self.at_body_end(body) && self.kind != SEMICOLON {
            self.expression(Place::Free);
        }
    }

    #[cold]
    fn patterns_without_arrow(&mut self, start: usize, body: Body, follows_statement: bool) {
        let range = self.range_from(start);
        if matches!(self.kind_at(start), KEY | KEY_BEGIN) {
            let message =
                "keywords need brackets or a call around them; is a comma missing on the line before?";
            let error = codes::MISPLACED_KEYWORDS.at(self.range_at(start), message);
            let previous = self.tokens[..start].iter().rev().find(|token| !token.kind.is_trivia());
            self.report(match previous.filter(|_| follows_statement) {
                Some(previous) => {
                    error.with_fix("Add a comma", vec![TextEdit::insert(previous.range.end(), ",")])
                }
                None => error,
            });
        } else if body == Body::Lambda || self.kind_at(start) == L_PAREN {
            self.error(&codes::MISPLACED_CLAUSE, range, "these patterns have no `->` after them");
        } else {
            self.error(
                &codes::UNEXPECTED_TOKEN,
                range,
                "commas cannot separate statements; is a bracket, a function's name or a `->` missing?",
            );
        }
        self.finish(ERROR, start);
    }

    /// Takes what separates a statement from the next, after whatever is out of place before it.
    #[inline]
    fn end_statement(&mut self, body: Body, start: usize) {
        let ended = |parser: &Self| {
            parser.at_body_end(body)
                || parser.kind == SEMICOLON
                || parser.on_new_line() && !parser.kind.joins_lines()
        };
        if self.pos == start || !ended(self) {
            self.out.doubtful |= body == Body::Item && self.kind == SECTION;
            if self.at_key() && self.pos > start {
                self.missing_comma();
            }
            self.unexpected(match self.kind {
                L_PAREN if self.kind_at(self.taken.wrapping_sub(1)) == ALIAS => {
                    "a function's name starts in lower case"
                }
                DO => "a `do` block follows a call, as in `if ready? do`",
                STAB_OP => "the clause before it needs a body, or a line break",
                SECTION => "it belongs directly inside a `do` block",
                PERIOD => "put the block before it in parentheses",
                ASSOC_OP => "it belongs in a map, as in `%{key => value}`",
                _ => "is an operator, a comma or a line break missing before it?",
            });
            let junk = self.pos;
            while !self.at_body_end(body) && (self.pos == start || !ended(self) || self.dangles()) {
                self.skip();
            }
            self.finish(ERROR, junk);
        }
        self.eat(SEMICOLON);
    }

    /// Whether the last token taken asks for more.
    fn dangles(&self) -> bool {
        let previous = self.kind_at(self.taken.wrapping_sub(1));
        previous == COMMA || previous.joins_lines()
    }
}
