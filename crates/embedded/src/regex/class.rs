//! Character classes: `[…]`, and the set expressions `(?[…])`.

use syntax::{HOLE, TextRange, span};

use super::completion::{Blank, Wanted};
use super::escape::Escaped;
use super::parser::{Atom, Failure, Parser};
use super::problems::*;
use crate::tree::Kind;

const POSIX_CLASSES: [&str; 14] = [
    "alnum", "alpha", "ascii", "blank", "cntrl", "digit", "graph", "lower", "print", "punct", "space",
    "upper", "word", "xdigit",
];

/// This is PCRE2's own limit on nesting in `(?[…])`, which we must match.
const MAX_SET_DEPTH: usize = 15;

#[derive(Clone, Copy, PartialEq)]
enum Member {
    Char(u32),
    /// `\d`, `[:alpha:]` or the like, which cannot be an end of a range.
    Set,
    /// A hole or an error.
    Unknown,
}

/// What a class has read of a possible range.
#[derive(Default)]
struct Range {
    low: Option<(Member, usize)>,
    hyphen: Option<usize>,
    /// The class has a range of several ASCII characters, so it compiles to a bitmap.
    wide: bool,
}

impl Parser<'_> {
    /// After a `[` that is in no class.
    pub(super) fn class(&mut self, start: usize) {
        if self.eat("[:<:]]") || self.eat("[:>:]]") {
            self.token(Kind::Anchor);
            self.push(Atom::Empty);
            self.repeatable = true;
            return;
        }
        if let Some(end) = self.posix_end() {
            let problem = if self.rest().starts_with(':') { POSIX_OUTSIDE_CLASS } else { POSIX_COLLATING };
            self.fail((span(start, end), problem));
        }
        let wide = self.bracketed(start, self.flags.extended_more);
        self.push(Atom::Char(if wide { 33 } else { 2 }));
    }

    /// Takes the rest of `[…]`, and tells whether it is wide.
    fn bracketed(&mut self, start: usize, skip_blanks: bool) -> bool {
        self.tree.start_node(Kind::Class);
        self.token(Kind::ClassOpen);
        let mut range = Range::default();
        let (mut negated, mut empty) = (false, true);
        while let Some(next) = self.peek().filter(|&next| next != ']' || empty) {
            let at = self.at;
            if next == '\\' && self.empty_escape() {
                continue;
            }
            self.bump();
            match next {
                ' ' | '\t' if skip_blanks => {}
                '^' if empty && !negated => negated = true,
                // To the older PCRE, a hyphen after a set is a character.
                '-' if matches!(range.low, Some((Member::Set, _)))
                    && self.peek() != Some(']')
                    && self.old() =>
                {
                    self.literal_member(&mut range, next, at)
                }
                '-' if range.low.is_some() && range.hyphen.is_none() => range.hyphen = Some(at),
                '\\' if self.eat("Q") => {
                    let (quoted_start, quoted) = self.quoted();
                    for (offset, literal) in quoted.char_indices() {
                        self.literal_member(&mut range, literal, quoted_start + offset);
                    }
                    empty = false;
                }
                _ => {
                    match self.special_member(next, at) {
                        Some(member) => self.member(&mut range, member, self.since(at)),
                        None => self.literal_member(&mut range, next, at),
                    }
                    empty = false;
                }
            }
            if next == '\\' {
                self.token(Kind::Escape);
            } else if !self.peek().is_some_and(|next| next.is_ascii_alphanumeric() || next == '-') {
                self.token(Kind::ClassSyntax);
            }
        }
        self.finish_node("]", Kind::ClassClose, (span(start, start + 1), UNCLOSED_CLASS));
        range.wide
    }

    fn literal_member(&mut self, range: &mut Range, literal: char, start: usize) {
        let place = span(start, start + literal.len_utf8());
        if literal == HOLE {
            self.member(range, Member::Unknown, place);
        } else if self.utf {
            self.member(range, Member::Char(literal.into()), place);
        } else {
            for byte in literal.encode_utf8(&mut [0; 4]).bytes() {
                self.member(range, Member::Char(byte.into()), place);
            }
        }
    }

    fn member(&mut self, range: &mut Range, high: Member, place: TextRange) {
        let (Some((low, start)), Some(hyphen)) = (range.low, range.hyphen.take()) else {
            range.low = Some((high, place.start().into()));
            return;
        };
        range.low = None;
        let place = span(start, place.end().into());
        match (low, high) {
            (Member::Unknown, _) | (_, Member::Unknown) => {}
            (Member::Char(low), Member::Char(high)) if low <= high => {
                range.wide |= high < 128 && high - low > 1
            }
            (Member::Char(_), Member::Char(_)) => _ = self.fail((place, RANGE_OUT_OF_ORDER)),

            _ => self.fail_unescaped(hyphen, (place, INVALID_RANGE)),
        }
    }

    /// Takes the rest of an escape or of a POSIX class, if `first` starts one.
    fn special_member(&mut self, first: char, start: usize) -> Option<Member> {
        let member = match first {
            '\\' => self.class_escape(start),
            '[' => self.posix_end().map(|end| self.posix_class(start, end))?,
            _ => return None,
        };
        let (kind, member) = match member {
            Ok(Member::Set) => (Kind::ClassSyntax, Member::Set),
            Err(failure @ (_, UNKNOWN_POSIX | POSIX_COLLATING)) => {
                self.fail(failure);
                (Kind::ClassSyntax, Member::Set)
            }
            Ok(member) => (Kind::Escape, member),
            Err(failure) => {
                (if self.fail(failure) { Kind::InvalidEscape } else { Kind::Escape }, Member::Unknown)
            }
        };
        self.token(kind);
        if first == '\\' {
            self.finish_escape(start);
        } else {
            self.tree.wrap(Kind::Class, start);
        }
        Some(member)
    }

    fn class_escape(&mut self, start: usize) -> Result<Member, Failure> {
        self.blanks.push(Blank { range: self.since(self.at), wanted: Wanted::Escape { in_class: true } });
        Ok(match self.escaped(start)? {
            Escaped::Char(code) => Member::Char(code),
            Escaped::Itself(literal) if self.utf || literal.is_ascii() => Member::Char(literal.into()),
            Escaped::Itself(_) => Member::Unknown,
            Escaped::Set => Member::Set,
            Escaped::Letter('b') => Member::Char(0x08),
            Escaped::Letter('N') => {
                let problem = if self.rest().starts_with('{') { PERL_ESCAPE } else { NOT_NEWLINE_IN_CLASS };
                return Err((self.since(start), problem));
            }

            Escaped::Letter(letter) if matches!(letter, 'g' | 'k') || self.old() => {
                Member::Char(letter.into())
            }
            Escaped::Letter(_) => return Err((self.since(start), ESCAPE_IN_CLASS)),
        })
    }

    /// After a `[`, the end of `[:…:]`, `[.….]` or `[=…=]`.
    fn posix_end(&self) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let mark = *bytes.get(self.at).filter(|mark| b":.=".contains(mark))?;
        let mut at = self.at + 1;
        loop {
            at += match bytes[at..] {
                [b'\\', b']' | b'\\', ..] => 2,
                [b'[', next, ..] if next == mark => return None,
                [first, b']', ..] if first == mark => return Some(at + 2),
                [] | [b']', ..] => return None,
                _ => 1,
            };
        }
    }

    fn posix_class(&mut self, start: usize, end: usize) -> Result<Member, Failure> {
        let (named, name) = (self.rest().starts_with(':'), &self.text[start + 2..end - 2]);
        self.at = end;
        if POSIX_CLASSES.contains(&name.strip_prefix('^').unwrap_or(name)) && named {
            return Ok(Member::Set);
        }
        Err((self.since(start), if named { UNKNOWN_POSIX } else { POSIX_COLLATING }))
    }

    /// After `(?[`, takes a set expression and its `]`.
    pub(super) fn set_expression(&mut self, start: usize) -> Result<(), Failure> {
        let mut depth = 1;
        let (mut after_operand, mut empty) = (false, true);
        loop {
            while self.empty_escape() || !self.eat_while(|next| matches!(next, ' ' | '\t')).is_empty() {
                self.token(Kind::Whitespace);
            }
            let at = self.at;
            let unclosed =
                if empty && depth > 1 && self.text.ends_with('(') { UNCLOSED_GROUP } else { UNCLOSED_CLASS };
            let next = self.bump().ok_or((span(start, start + 3), unclosed))?;
            let place = self.since(at);
            if next == '\\' && self.eat("Q") {
                return Err((self.since(at), SET_BARE_CHARACTER));
            }
            let member = self.special_member(next, at);
            match next {
                ']' if depth > 1 => return Err((place, UNCLOSED_GROUP)),
                ')' if depth == 1 => return Err((place, UNOPENED_GROUP)),
                ']' | ')' if !after_operand => {
                    return Err((place, if empty { SET_EMPTY } else { SET_NO_RIGHT_OPERAND }));
                }
                ']' if self.rest().starts_with(')') => return Ok(()),
                ']' => return Err((place, SET_UNCLOSED)),
                ')' => depth -= 1,
                '+' | '|' | '-' | '&' | '^' if !after_operand => return Err((place, SET_NO_LEFT_OPERAND)),
                '+' | '|' | '-' | '&' | '^' => after_operand = false,
                '(' | '[' | '!' | '\\' if after_operand => return Err((self.since(at), SET_NO_OPERATOR)),
                '(' | '[' if member.is_none() && depth == MAX_SET_DEPTH => return Err((place, SET_TOO_DEEP)),
                '(' => depth += 1,
                '!' => {}
                '[' | '\\' => {
                    if member.is_none() {
                        self.bracketed(at, true);
                    }
                    after_operand = true;
                }
                _ => return Err((place, SET_BARE_CHARACTER)),
            }
            empty = next == '(';
            self.token(Kind::ClassSyntax);
        }
    }
}
