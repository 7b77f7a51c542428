//! What follows a backslash, and the names and numbers by which a pattern refers to its captures.

use la_arena::Idx;
use syntax::{HOLE, TextRange, span};

use super::captures::{Reference, Target};
use super::completion::{Blank, Wanted};
use super::parser::{Atom, Failure, MAX_NUMBER, Parser};
use super::problems::*;
use super::properties;
use crate::tree::Kind;

/// The meaning of an escape that reads the same in a class and outside.
pub(super) enum Escaped {
    Char(u32),
    /// A character that needed no escape. Without UTF it may be several bytes.
    Itself(char),
    /// Any of a set of characters, such as `\d`.
    Set,
    /// A letter whose meaning depends on the place.
    Letter(char),
}

impl<'a> Parser<'a> {
    /// After a backslash outside any class.
    pub(super) fn escape(&mut self, start: usize) {
        let (kind, atom) = match self.escape_outside_class(start) {
            Ok(Some(read)) => read,
            Ok(None) => return,
            Err(failure) => {
                (if self.fail(failure) { Kind::InvalidEscape } else { Kind::Escape }, Atom::Char(0))
            }
        };
        self.token(kind);
        self.finish_escape(start);
        self.push(atom);
    }

    /// `None` if the escape has made its own tokens and items.
    fn escape_outside_class(&mut self, start: usize) -> Result<Option<(Kind, Atom)>, Failure> {
        self.blanks.push(Blank { range: self.since(self.at), wanted: Wanted::Escape { in_class: false } });
        if let Some(reference) = self.decimal_reference(start)? {
            return Ok(Some((Kind::GroupSyntax, Atom::Backreference(reference))));
        }
        Ok(Some(match self.escaped(start)? {
            Escaped::Char(_) => (Kind::Escape, Atom::Char(2)),
            Escaped::Itself(literal) => {
                self.token(Kind::Escape);
                self.finish_escape(start);
                self.push_literal(literal);
                return Ok(None);
            }
            Escaped::Letter('Q') => {
                self.quoted().1.chars().for_each(|literal| self.push_literal(literal));
                self.operand_start = self.text.floor_char_boundary(self.at - 1);
                return Ok(None);
            }
            Escaped::Set => (Kind::ClassSyntax, Atom::Char(1)),
            Escaped::Letter('N') => {
                let after = self.at;
                let named = self.eat("{") && self.counts().is_none();
                self.at = after;
                if named {
                    return Err((self.through_next(start), PERL_ESCAPE));
                }
                (Kind::ClassSyntax, Atom::Char(1))
            }
            Escaped::Letter('C') => (Kind::ClassSyntax, Atom::Byte),
            Escaped::Letter('R') => (Kind::ClassSyntax, Atom::Newline),
            Escaped::Letter('X') => (Kind::ClassSyntax, Atom::Grapheme),
            Escaped::Letter('g') => (Kind::GroupSyntax, self.g_reference(start)?),
            Escaped::Letter('k') => {
                let closer = self.name_opener("<'{").ok_or((self.since(start), BAD_K))?;
                (Kind::GroupSyntax, Atom::Backreference(self.named_reference(start, closer)?))
            }
            Escaped::Letter(letter) => {
                if letter == 'K' && self.group().in_lookaround && !self.old() {
                    self.fail((self.since(start), KEEP_IN_LOOKAROUND));
                }
                (Kind::Anchor, Atom::Empty)
            }
        }))
    }

    /// Reads the escape whose backslash is at `start`.
    pub(super) fn escaped(&mut self, start: usize) -> Result<Escaped, Failure> {
        let letter = self.bump().ok_or((self.since(start), TRAILING_BACKSLASH))?;
        let fail = |parser: &Parser, problem| Err((parser.since(start), problem));
        Ok(Escaped::Char(match letter {
            'a' => 0x07,
            'e' => 0x1B,
            'f' => 0x0C,
            'n' => 0x0A,
            'r' => 0x0D,
            't' => 0x09,
            '0'..='7' => {
                self.at -= 1;
                match self.digits(8, 3) {
                    Some(code) if code <= 0xFF || self.utf => code,
                    _ => return fail(self, OCTAL_TOO_LARGE),
                }
            }
            'o' if self.eat("{") => self.braced_code(start, 8)?,
            'o' => return fail(self, NO_OCTAL_BRACE),
            'x' if self.eat("{") => self.braced_code(start, 16)?,
            'x' => match self.digits(16, 2) {
                Some(code) => code,
                None if self.old() => 0,
                None => return fail(self, NO_DIGITS),
            },
            'c' => match self.bump() {
                None => return fail(self, TRAILING_CONTROL),
                Some(key) if matches!(key, ' '..='~') || key.is_ascii() && self.old() => {
                    u32::from(key.to_ascii_uppercase()) ^ 0x40
                }
                Some(_) => return fail(self, BAD_CONTROL),
            },
            'N' if self
                .rest()
                .strip_prefix('{')
                .is_some_and(|rest| rest.trim_ascii_start().starts_with("U+"))
                && !self.old() =>
            {
                self.eat_while(|next| next != '+');
                self.bump();
                let code = self.braced_code(start, 16);
                if self.utf { code? } else { return fail(self, CODE_NEEDS_UNICODE) }
            }
            'd' | 'D' | 's' | 'S' | 'w' | 'W' | 'h' | 'H' | 'v' | 'V' => return Ok(Escaped::Set),
            'p' | 'P' => return self.property(start).map(|()| Escaped::Set),
            'A' | 'B' | 'b' | 'C' | 'G' | 'g' | 'K' | 'k' | 'N' | 'Q' | 'R' | 'X' | 'Z' | 'z' => {
                return Ok(Escaped::Letter(letter));
            }
            'L' | 'l' | 'U' | 'u' => return fail(self, PERL_ESCAPE),
            'F' if !self.old() => return fail(self, PERL_ESCAPE),
            _ if letter == HOLE || letter.is_ascii_alphabetic() && !self.old() => {
                return fail(self, UNKNOWN_ESCAPE);
            }
            _ => return Ok(Escaped::Itself(letter)),
        }))
    }

    /// Takes up to `most` digits, and gives their value, which saturates.
    pub(super) fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let digits = self.rest().chars().take(most).map_while(|digit| digit.to_digit(radix));
        digits.fold(None, |value: Option<u32>, digit| {
            self.at += 1;
            Some(value.unwrap_or(0).saturating_mul(radix).saturating_add(digit))
        })
    }

    fn braced_code(&mut self, start: usize, radix: u32) -> Result<u32, Failure> {
        self.eat_padding();
        let code = self.digits(radix, usize::MAX);
        self.eat_padding();
        let at_end = self.rest().is_empty();
        let closed = self.eat("}");
        let problem = match code {
            None if closed || at_end => NO_DIGITS,
            Some(code) if code > if self.utf { 0x10FFFF } else { 0xFF } => CODE_TOO_LARGE,
            Some(0xD800..=0xDFFF) if closed => SURROGATE,
            Some(code) if closed => return Ok(code),
            _ => {
                self.eat_while(|next| next.is_ascii_alphanumeric() || next == HOLE);
                self.eat("}");
                if radix == 8 { NOT_OCTAL } else { NOT_HEX }
            }
        };
        Err((self.since(start), problem))
    }

    fn property(&mut self, start: usize) -> Result<(), Failure> {
        let name = if self.eat("{") {
            let name_start = self.at;
            let name = self.eat_while(|next| matches!(next, '&'..='z' | ' ' | '\t'..='\r' | HOLE));
            let closed = self.eat("}");
            if !closed {
                // What follows is more likely the pattern than the name.
                self.at = name_start;
                self.eat_while(|next| next.is_ascii_alphanumeric() || matches!(next, '_' | '^' | HOLE));
            }
            let end = self.at - usize::from(closed);
            let range = span(name_start + usize::from(name.starts_with('^')), end);
            self.blanks.push(Blank { range, wanted: Wanted::Property { closed } });
            Some(name).filter(|_| closed)
        } else {
            let letter = self.at;
            self.bump().filter(char::is_ascii_alphabetic).map(|_| &self.text[letter..self.at])
        };
        let name = name.ok_or((self.since(start), MALFORMED_PROPERTY))?;
        match properties::look_up(name) {
            Ok(known) if known == properties::Known::ToBoth || !self.old() => Ok(()),
            other => Err((self.since(start), other.err().unwrap_or(UNKNOWN_PROPERTY))),
        }
    }

    /// `\1` to `\9` are references. Higher numbers are octal, unless they cannot be or that many captures came before.
    fn decimal_reference(&mut self, start: usize) -> Result<Option<Idx<Reference>>, Failure> {
        let Some(first @ '1'..='9') = self.peek() else { return Ok(None) };
        let number = self.digits(10, usize::MAX).unwrap_or(0);
        if number > self.capture_count && if first >= '8' { self.old() } else { number >= 10 } {
            self.at = start + 1;
            return Ok(None);
        } else if number > MAX_NUMBER {
            return Err((self.since(start), NUMBER_TOO_BIG));
        }
        Ok(Some(self.refer(self.since(start), Target::Number(number))))
    }

    fn g_reference(&mut self, start: usize) -> Result<Atom, Failure> {
        let closer = self.name_opener("<'{");
        let is_call = matches!(closer, Some(">" | "'"));
        if closer == Some("}") {
            self.eat_padding();
        }
        if !is_call && self.rest().starts_with('+') && self.old() {
            return Err((self.through_next(start), BAD_G));
        }
        // A missing brace is reported before a zero.
        let number = self.numbered_reference(is_call).map_err(|failure| match (failure.1, closer) {
            (NO_SUCH_GROUP, Some("}"))
                if !self.rest().trim_ascii_start().starts_with('}')
                    && !self.text[failure.0].starts_with('-') =>
            {
                (self.since(start), BAD_G)
            }
            _ => failure,
        })?;
        let reference = match (number, closer) {
            (Some(reference), None) => reference,
            (None, None) => return Err((self.since(start), BAD_G)),
            (None, Some(closer)) => self.named_reference(start, closer)?,
            (Some(reference), Some(closer)) => {
                if !is_call {
                    self.eat_padding();
                }
                if self.eat(closer) { reference } else { return Err((self.since(start), BAD_G)) }
            }
        };
        Ok(if is_call { Atom::Call(reference) } else { Atom::Backreference(reference) })
    }

    pub(super) fn refer(&mut self, range: TextRange, target: Target) -> Idx<Reference> {
        self.captures.references.alloc(Reference { range, target })
    }

    /// Takes the number of a capture, absolute or relative, if one comes next. Only a call may name 0, the pattern.
    pub(super) fn numbered_reference(&mut self, is_call: bool) -> Result<Option<Idx<Reference>>, Failure> {
        let start = self.at;
        let sign = ["+", "-"].into_iter().find(|sign| self.eat(sign));
        let Some(written) = self.digits(10, usize::MAX) else {
            self.at = start;
            return Ok(None);
        };
        let range = self.since(start);
        let number = match sign {
            Some("+") => written.saturating_add(self.capture_count),
            Some(_) => (self.capture_count + 1).saturating_sub(written),
            None => written,
        };
        if written.max(number) > MAX_NUMBER {
            Err((range, NUMBER_TOO_BIG))
        } else if sign.is_some() && written == 0 {
            Err((range, RELATIVE_ZERO))
        } else if number == 0 && (sign.is_some() || !is_call) {
            Err((range, NO_SUCH_GROUP))
        } else {
            Ok(Some(self.refer(range, Target::Number(number))))
        }
    }

    /// Takes one of `openers`, and gives its closer.
    pub(super) fn name_opener(&mut self, openers: &str) -> Option<&'static str> {
        let opener = self.peek().filter(|&next| openers.contains(next))?;
        self.bump();
        Some(match opener {
            '<' => ">",
            '{' => "}",
            _ => "'",
        })
    }

    pub(super) fn named_reference(
        &mut self,
        start: usize,
        closer: &'static str,
    ) -> Result<Idx<Reference>, Failure> {
        let range = self.name(start, closer, true)?;
        Ok(self.refer(range, Target::Name(self.text[range].into())))
    }

    /// Takes a capture's name and `closer`. A `)` is required and left, as it belongs to a group.
    pub(super) fn name(
        &mut self,
        start: usize,
        closer: &'static str,
        refers: bool,
    ) -> Result<TextRange, Failure> {
        if closer == "}" {
            self.eat_padding();
        }
        self.token(Kind::GroupSyntax);
        let (name_start, utf) = (self.at, self.utf);
        let name = self.eat_while(|next| {
            next.is_ascii_alphanumeric() || next == '_' || next == HOLE || utf && next.is_alphanumeric()
        });
        let range = self.since(name_start);
        self.token(Kind::CaptureName);
        if closer == "}" {
            self.eat_padding();
        }
        let closed = if closer == ")" { self.rest().starts_with(')') } else { self.eat(closer) };
        if refers {
            self.blanks
                .push(Blank { range, wanted: Wanted::Name { closer: if closed { "" } else { closer } } });
        }
        if name.starts_with(char::is_numeric) {
            Err((range, NAME_STARTS_WITH_DIGIT))
        } else if name.len() > 32 && self.old() {
            // The older PCRE has this limit on a name, and PCRE2 the next. We must match both.
            Err((range, OLD_NAME_TOO_LONG))
        } else if name.len() > 128 {
            Err((range, NAME_TOO_LONG))
        } else if name.is_empty() {
            Err((self.since(start), NO_NAME))
        } else if !closed || !name.is_ascii() && self.old() {
            Err((self.since(start), UNTERMINATED_NAME))
        } else {
            Ok(range)
        }
    }
}
