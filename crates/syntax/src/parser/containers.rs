//! What holds elements between commas: lists, tuples, bitstrings, maps, accesses and arguments.

use super::{Expr, Parser, Place, Shape};
use crate::SyntaxKind::*;
use crate::ast::precedence::{BAR, PREFIX};
use crate::{TextEdit, codes};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sequence {
    Arguments,
    List,
    Tuple,
    Bitstring,
    Access,
}

impl Parser<'_> {
    pub(super) fn container(&mut self) -> Shape {
        self.sequence(match self.kind {
            L_BRACKET => Sequence::List,
            L_BRACE => Sequence::Tuple,
            _ => Sequence::Bitstring,
        });
        Shape::Closed
    }

    pub(super) fn access(&mut self, left: Expr) -> Expr {
        self.sequence(Sequence::Access);
        self.finish(ACCESS, left.start);
        Expr::matched(left.start, Shape::Closed)
    }

    /// From the opener to the closer.
    pub(super) fn sequence(&mut self, sequence: Sequence) {
        let start = self.pos;
        self.bump();
        let mut count = 0;
        while !self.at_end() {
            let is_keywords = self.at_key();
            if is_keywords {
                if count == 0 && matches!(sequence, Sequence::Tuple | Sequence::Bitstring) {
                    let message =
                        "keywords cannot come first here; write a map as `%{…}`, or a keyword list as `[…]`";
                    self.error(&codes::MISPLACED_KEYWORDS, self.range_at(self.pos), message);
                }
                self.last_keywords(Place::Free);
            } else {
                let element = self.expression(Place::Free);
                if !(sequence == Sequence::Arguments && count == 0) {
                    self.forbid_ambiguity(element);
                }
            }
            count += 1;
            if self.separator() && self.at_end() && sequence == Sequence::Arguments && !is_keywords {
                let comma = self.previous_range();
                let error = codes::MISSING_EXPRESSION
                    .at(comma, "a call's arguments cannot end in a comma; remove it, or add an argument");
                self.report(error.with_fix("Remove the comma", vec![TextEdit::delete(comma)]));
            }
        }
        self.bump();
        if sequence == Sequence::Access && count != 1 {
            let message = "an access takes exactly one key, as in `value[key]`";
            self.error(&codes::UNEXPECTED_TOKEN, self.range_from(start), message);
        }
        let kind = match sequence {
            Sequence::Arguments => ARGS,
            Sequence::List | Sequence::Access => LIST,
            Sequence::Tuple => TUPLE,
            Sequence::Bitstring => BITSTRING,
        };
        self.finish(kind, start);
    }

    /// Moves on to the next element or the closer, and says whether a comma led there.
    #[inline]
    fn separator(&mut self) -> bool {
        if self.at_on_line(COMMA) {
            self.bump();
            return true;
        }
        if !self.at_end() {
            self.missing_comma();
        }
        false
    }

    #[cold]
    pub(super) fn missing_comma(&mut self) {
        if self.at_expression() || self.at_key() {
            let error = codes::UNEXPECTED_TOKEN.at(
                self.range_at(self.pos),
                format!("a comma is missing before {}", self.describe(self.pos)),
            );
            return self.report(
                error.with_fix("Add a comma", vec![TextEdit::insert(self.previous_range().end(), ",")]),
            );
        }
        self.unexpected(match self.kind {
            COMMA => "it belongs at the end of the line before",
            ASSOC_OP => "it belongs in a map, as in `%{key => value}`",
            STAB_OP => "a clause belongs in `fn … end` or a `do` block",
            _ => "expected a comma or the closing bracket",
        });
        let start = self.pos;
        self.skip();
        self.finish(ERROR, start);
    }

    pub(super) fn map(&mut self) -> Shape {
        let start = self.pos;
        self.bump();
        if self.kind == L_BRACE && !self.adjacent() || self.on_new_line() {
            let message = "a map is written `%{…}` and a struct `%Name{…}`, with nothing in between";
            self.error(&codes::UNEXPECTED_TOKEN, self.previous_range(), message);
        } else if self.kind != L_BRACE {
            let glued_bracket = matches!(self.kind, L_PAREN | L_BRACKET) && self.adjacent();
            let name = self.expression_above(PREFIX, Place::StructName);
            if glued_bracket || !name.is_simple() || self.kind != L_BRACE {
                let message = "a map is written `%{…}` and a struct `%Name{…}`, with braces";
                self.error(&codes::UNEXPECTED_TOKEN, self.range_from(start), message);
            }
        }
        if self.eat(L_BRACE) {
            self.map_entries();
            self.bump();
        }
        self.finish(MAP, start);
        Shape::Closed
    }

    fn map_entries(&mut self) {
        let start = self.pos;
        let mut is_update = false;
        while !self.at_end() {
            if self.at_key() {
                self.last_keywords(Place::Free);
            } else if self.pos == start {
                is_update = self.first_entry();
            } else {
                let key = self.expression(Place::MapEntry);
                self.finish_entry(key);
            }
            self.separator();
        }
        if is_update {
            self.finish(MAP_UPDATE, start);
        }
    }

    /// Says whether the entry starts with `map |`. Only what follows the right side tells that from a key with a `|`.
    fn first_entry(&mut self) -> bool {
        let mut key = self.expression_above(BAR + 1, Place::MapEntry);
        if self.eat(BAR_OP) {
            if self.at_key() {
                self.last_keywords(Place::Free);
                return true;
            }
            let right = self.expression_above(BAR, Place::MapEntry);
            if !matches!(self.kind, TYPE_OP | WHEN_OP | IN_MATCH_OP) {
                self.finish_entry(right);
                return true;
            }
            key = self.finish_binary(key, right.class, BAR_OP);
        }
        key = self.continue_from(key, 0, Place::MapEntry);
        self.finish_entry(key);
        false
    }

    fn finish_entry(&mut self, key: Expr) {
        self.forbid_ambiguity(key);
        if self.eat(ASSOC_OP) {
            let value = self.expression(Place::MapEntry);
            self.forbid_ambiguity(value);
            self.finish(ASSOC, key.start);
        } else if !key.is_simple() {
            self.error(
                &codes::UNEXPECTED_TOKEN,
                self.range_from(key.start),
                "a map's entry is `key => value` or `key: value`",
            );
        }
    }
}
