//! What follows a name: dots, arguments with or without parentheses, keywords and a `do` block.

use text_size::TextRange;

use super::containers::Sequence;
use super::{Class, Expr, Parser, Place, Shape};
use crate::SyntaxKind::*;
use crate::lexer::is_zero_width;
use crate::{TextEdit, codes};

impl Parser<'_> {
    pub(super) fn dot(&mut self, left: Expr, place: Place) -> Expr {
        let (start, dot) = (left.start, self.range_at(self.pos));
        self.bump();
        match self.kind {
            IDENT => self.bump(),
            STRING_BEGIN if !self.text[self.range_at(self.pos)].starts_with(':') => {
                self.literal(Some(QUOTED_NAME));
            }
            ALIAS => {
                if left.shape == Shape::Atom {
                    self.error(
                        &codes::UNEXPECTED_TOKEN,
                        dot,
                        "an alias cannot follow an atom; to keep the dot in the atom, quote it",
                    );
                }
                self.bump();
                while self.kind == PERIOD && self.next_kind() == ALIAS {
                    self.bump();
                    self.bump();
                }
                self.finish(ALIASES, start);
                return Expr::matched(start, Shape::Closed);
            }
            L_PAREN => {
                self.finish(DOT, start);
                return self.call_with_parens(start, place);
            }
            other => {
                if other == L_BRACE {
                    self.container();
                } else {
                    self.error(
                        &codes::MISSING_EXPRESSION,
                        dot,
                        "a name must follow this dot, as in `map.field` or `Module.function()`",
                    );
                }
                self.finish(DOT, start);
                return Expr::matched(start, Shape::Closed);
            }
        }
        self.finish(DOT, start);
        self.after_name(start, place)
    }

    /// Decides by the next token, and the space before it, whether a name is a call.
    #[inline]
    pub(super) fn after_name(&mut self, start: usize, place: Place) -> Expr {
        let name = Expr::matched(start, Shape::Simple);
        match self.kind {
            _ if self.on_new_line() => name,
            L_PAREN if self.adjacent() => self.call_with_parens(start, place),
            L_BRACKET if self.adjacent() => Expr::matched(start, Shape::Closed),
            L_BRACE if place == Place::StructName => name,
            DO if place.takes_block() => self.finish_call(name, place),
            DUAL_OP if self.sign_starts_argument() => self.call_without_parens(start, place),
            _ if self.at_argument() => self.call_without_parens(start, place),
            _ => name,
        }
    }

    /// `a -1` is a call, while `a - 1` and `a-1` subtract.
    fn sign_starts_argument(&self) -> bool {
        let visible = |after: TextRange| self.text[after.end().into()..].trim_start_matches(is_zero_width);
        let (before, after) = (visible(self.previous_range()), visible(self.range_at(self.pos)));
        before.starts_with(char::is_whitespace)
            && after.starts_with(|next: char| !next.is_whitespace() && next != '\\')
    }

    fn call_with_parens(&mut self, start: usize, place: Place) -> Expr {
        self.sequence(Sequence::Arguments);
        if self.at_on_line(L_PAREN) {
            self.finish(CALL, start);
            self.sequence(Sequence::Arguments);
        }
        self.finish_call(Expr::matched(start, Shape::Closed), place)
    }

    fn call_without_parens(&mut self, start: usize, place: Place) -> Expr {
        let (args, gap) =
            (self.pos, TextRange::new(self.previous_range().end(), self.range_at(self.pos).start()));
        self.call_args = args;
        let first = (!self.at_key()).then(|| self.expression(Place::BareArgument));
        let several = self.bare_arguments(first);
        self.finish(ARGS, args);
        if several {
            self.bare_call = Some((gap, self.previous_range().end()));
        }
        let class = if several { Class::NoParens } else { first.map_or(Class::Matched, |first| first.class) };
        self.finish_call(Expr { start, class, shape: Shape::Compound }, place)
    }

    fn finish_call(&mut self, mut call: Expr, place: Place) -> Expr {
        if self.kind == DO && place.takes_block() {
            self.do_block();
            (call.class, call.shape) = (Class::Block, Shape::Compound);
        }
        self.finish(CALL, call.start);
        call
    }

    /// The arguments after `first`, which is none at a key. Says whether there were several.
    pub(super) fn bare_arguments(&mut self, first: Option<Expr>) -> bool {
        let mut several = false;
        if first.is_none() {
            self.last_keywords(Place::BareArgument);
        }
        while self.at_on_line(COMMA) {
            self.bump();
            several = true;
            if self.at_key() {
                self.last_keywords(Place::BareArgument);
            } else {
                let argument = self.expression(Place::BareArgument);
                self.forbid_ambiguity(argument);
            }
        }
        several
    }

    /// Keywords, and an error if anything but a closer comes after them.
    pub(super) fn last_keywords(&mut self, place: Place) {
        let start = self.pos;
        self.keywords(place);
        if self.at_on_line(COMMA) && !self.next_kind().is_closer() && !matches!(self.next_kind(), DO | EOF) {
            let keywords = self.range_from(start);
            let message = "this follows keywords, which must come last; give it a key, move it before them, or put them in brackets";
            let brackets =
                vec![TextEdit::insert(keywords.start(), "["), TextEdit::insert(keywords.end(), "]")];
            let error = codes::MISPLACED_KEYWORDS.at(self.range_at(self.next_from(self.pos + 1)), message);
            self.report(error.with_fix("Put the keywords in brackets", brackets));
        }
    }

    pub(super) fn keywords(&mut self, place: Place) {
        let start = self.pos;
        loop {
            let pair = self.pos;
            if !self.eat(KEY) {
                self.nested(|parser| Expr::matched(pair, parser.literal(Some(QUOTED_KEY))));
            }
            let value = self.expression(place);
            if place == Place::Free {
                self.forbid_ambiguity(value);
            }
            self.finish(PAIR, pair);
            if !(self.at_on_line(COMMA) && matches!(self.next_kind(), KEY | KEY_BEGIN)) {
                break;
            }
            self.bump();
        }
        if self.at_on_line(COMMA) && self.is_cursor(self.next_from(self.pos + 1)) {
            self.bump();
            self.expression(place);
        }
        self.finish(KEYWORDS, start);
    }

    /// `__cursor__()`, which Elixir's tools put at the caret, is the one thing that may follow keywords.
    fn is_cursor(&self, at: usize) -> bool {
        (self.kind_at(at), self.kind_at(at + 1), self.kind_at(at + 2)) == (IDENT, L_PAREN, R_PAREN)
            && &self.text[self.range_at(at)] == "__cursor__"
    }

    /// Refuses, among commas, an expression that has commas of its own.
    #[inline]
    pub(super) fn forbid_ambiguity(&mut self, expr: Expr) {
        if expr.class == Class::NoParens {
            self.ambiguous(expr);
        }
    }

    #[cold]
    fn ambiguous(&mut self, expr: Expr) {
        let whole = self.range_from(expr.start);
        let error = match self.bare_call {
            Some((gap, end)) if whole.contains_range(gap) => {
                let message = "the commas after this call could be its own or belong to what is around it; add parentheses, or a missing comma";
                let name =
                    self.tokens[..self.taken].iter().rev().find(|token| token.range.end() == gap.start());
                let parens = vec![TextEdit::replace(gap, "("), TextEdit::insert(end, ")")];
                codes::AMBIGUOUS_CALL
                    .at(name.map_or(whole, |name| name.range), message)
                    .with_fix("Add parentheses to the call", parens)
            }
            _ => {
                let parens = vec![TextEdit::insert(whole.start(), "("), TextEdit::insert(whole.end(), ")")];
                let error = codes::AMBIGUOUS_CALL
                    .at(whole, "keywords after `when` are ambiguous among commas; add parentheses");
                error.with_fix("Add parentheses", parens)
            }
        };
        self.report(error);
    }
}
