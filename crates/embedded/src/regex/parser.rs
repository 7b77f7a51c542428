//! The parser's state and its main loop. Groups are kept on a stack, so nesting costs no recursion.

use std::cell::Cell;

use la_arena::Idx;
use syntax::{HOLE, RegexOptions, TextEdit, TextRange, span};

use super::captures::{Captures, Reference};
use super::completion::Blank;
use super::problems::*;
use crate::scan::{char_end, run_end};
use crate::tree::{Builder, Kind};

/// PCRE2 stores the count of a quantifier and the number of a capture in 16 bits, and refuses a higher one.
pub(super) const MAX_NUMBER: u32 = 65_535;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Pcre2,
    Pcre,
}

pub(super) struct Finding {
    pub(super) range: TextRange,
    pub(super) problem: Problem,
    pub(super) fix: Option<(&'static str, TextEdit)>,
}

/// A problem, and where it is.
pub(super) type Failure = (TextRange, Problem);

/// The options that a pattern can change as it goes.
#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    pub(super) extended: bool,
    /// `(?xx)`: blanks are ignored in classes too.
    pub(super) extended_more: bool,
    pub(super) dupnames: bool,
    pub(super) no_auto_capture: bool,
}

/// As much of an item's meaning as the checks need.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Atom {
    /// One character, and the least number of bytes that it compiles to.
    Char(u8),
    /// `\C`
    Byte,
    /// `\R`
    Newline,
    /// `\X`
    Grapheme,
    /// It matches no text.
    Empty,
    /// `(*ACCEPT)` or `(*FAIL)`: the rest of the branch is never tried.
    Stop,
    Backreference(Idx<Reference>),
    Call(Idx<Reference>),
    Group(usize),
    Bar,
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) atom: Atom,
    pub(super) min: u32,
    pub(super) max: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum GroupKind {
    Plain,
    /// `(?|…)`, with the count of captures before it and the highest count of its branches so far.
    BranchReset {
        before: u32,
        highest: u32,
    },
    Lookahead,
    Lookbehind,
    Conditional,
    Define,
}

pub(super) struct Group {
    pub(super) kind: GroupKind,
    /// While the group is open, the range of its opener.
    pub(super) range: TextRange,
    pub(super) items: Vec<Item>,
    pub(super) bars: usize,
    /// Where its first branch starts, and where the branch that is being read does.
    pub(super) body_start: usize,
    pub(super) branch_start: usize,
    pub(super) outer_flags: Flags,
    pub(super) in_lookaround: bool,
    pub(super) in_conditional: bool,
    /// Its opener was refused, so nothing more is said of it.
    pub(super) excused: bool,
}

pub(super) struct Parser<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    pub(super) tree: Builder<'a>,
    pub(super) findings: Vec<Finding>,
    dialect: Dialect,
    pub(super) dialect_mattered: Cell<bool>,
    pub(super) utf: bool,
    pub(super) flags: Flags,
    /// The characters that end a `#` comment.
    pub(super) newlines: &'static str,
    /// Group 0 is the whole pattern.
    pub(super) groups: Vec<Group>,
    pub(super) open: Vec<usize>,
    pub(super) captures: Captures,
    pub(super) capture_count: u32,
    pub(super) blanks: Vec<Blank>,
    /// The braces of the likes of `{1,2}` and `\p{L}`, which lie inside tokens.
    pub(super) braces: Vec<[TextRange; 2]>,
    pub(super) repeatable: bool,
    /// Where the last item starts, which a quantifier would repeat.
    pub(super) operand_start: usize,
    /// The last item is a quantifier that a `?` or a `+` could modify.
    quantified: bool,
    /// After `(?(`: 2 if a callout or an assertion must follow, 1 if an assertion must.
    pub(super) awaits_assertion: u8,
    /// The groups are not what the author meant, so checks across them would mislead.
    pub(super) derailed: bool,
    first_hole: Option<usize>,
    last_hole: Option<usize>,
}

impl<'a> Parser<'a> {
    pub(super) fn read(text: &'a str, options: RegexOptions, dialect: Dialect) -> Parser<'a> {
        let RegexOptions { extended, dupnames, no_auto_capture, .. } = options;
        let mut parser = Parser {
            text,
            at: 0,
            tree: Builder::new(text),
            findings: Vec::new(),
            dialect,
            dialect_mattered: Cell::new(false),
            utf: options.unicode,
            flags: Flags { extended, extended_more: false, dupnames, no_auto_capture },
            newlines: "\n",
            groups: Vec::new(),
            open: Vec::new(),
            captures: Captures::default(),
            capture_count: 0,
            blanks: Vec::new(),
            braces: Vec::new(),
            repeatable: false,
            operand_start: 0,
            quantified: false,
            awaits_assertion: 0,
            derailed: false,
            first_hole: text.find(HOLE),
            last_hole: text.rfind(HOLE),
        };
        parser.push_group(GroupKind::Plain, 0);
        parser.start_options(options.ucp);
        while let Some(next) = parser.peek() {
            if !parser.trivia(next) {
                parser.item(next);
            }
        }
        parser.close_all();
        parser.finish_branches();
        parser.check();
        parser
    }

    /// Whether this is the reading of the older PCRE. Ask only where the answer matters: asking causes that reading.
    pub(super) fn old(&self) -> bool {
        self.dialect_mattered.set(true);
        self.dialect == Dialect::Pcre
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|next| self.at += next.len_utf8())
    }

    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    pub(super) fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|next| !wanted(next)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// Skips the blanks that PCRE2 allows inside braces.
    pub(super) fn eat_padding(&mut self) {
        if self.rest().starts_with([' ', '\t']) && !self.old() {
            self.eat_while(|next| matches!(next, ' ' | '\t'));
        }
    }

    /// Makes a token of what has been read since the last one.
    pub(super) fn token(&mut self, kind: Kind) {
        self.tree.token(kind, self.at);
    }

    /// Makes a node of the escape that has been taken since `start`.
    pub(super) fn finish_escape(&mut self, start: usize) {
        self.tree.wrap(Kind::RegexEscape, start);
        // The brace stands after the backslash and one letter.
        self.pair_braces(start + 2);
    }

    /// Pairs the character at `open` with the last one read, if they are braces.
    fn pair_braces(&mut self, open: usize) {
        if self.text.get(open..self.at).is_some_and(|read| read.starts_with('{') && read.ends_with('}')) {
            self.braces.push([span(open, open + 1), span(self.at - 1, self.at)]);
        }
    }

    pub(super) fn since(&self, start: usize) -> TextRange {
        span(start, self.at)
    }

    /// From `start` through the character that comes next.
    pub(super) fn through_next(&self, start: usize) -> TextRange {
        span(start, char_end(self.text, self.at))
    }

    pub(super) fn hole_before(&self, offset: usize) -> bool {
        self.first_hole.is_some_and(|hole| hole < offset)
    }

    pub(super) fn hole_after(&self, offset: usize) -> bool {
        self.last_hole.is_some_and(|hole| hole >= offset)
    }

    /// Records a problem, unless a hole could mend it, and tells whether it did.
    pub(super) fn fail(&mut self, (range, problem): Failure) -> bool {
        let (start, end) = (usize::from(range.start()), usize::from(range.end()));
        let mendable = match problem {
            NO_SUCH_GROUP => self.last_hole.is_some(),
            UNOPENED_GROUP | DUPLICATE_NAME => self.hole_before(start),
            UNCLOSED_GROUP | UNCLOSED_CLASS | UNCLOSED_COMMENT => self.hole_after(start),
            NOTHING_TO_REPEAT => false,
            _ => self.hole_after(start) && self.text[start..char_end(self.text, end)].contains(HOLE),
        };
        if !mendable {
            self.findings.push(Finding { range, problem, fix: None });
        }
        !mendable
    }

    /// Like `fail`, for a character that may have been meant literally.
    pub(super) fn fail_unescaped(&mut self, at: usize, failure: Failure) {
        if self.fail(failure)
            && let Some(finding) = self.findings.last_mut()
        {
            let edit = TextEdit::insert(span(at, at).start(), "\\");
            finding.fix = Some(("Escape it with a backslash", edit));
        }
    }

    pub(super) fn group(&mut self) -> &mut Group {
        &mut self.groups[self.open.last().copied().unwrap_or(0)]
    }

    pub(super) fn after_item(&mut self, repeatable: bool) {
        (self.repeatable, self.quantified) = (repeatable, false);
    }

    pub(super) fn push(&mut self, atom: Atom) {
        self.after_item(!matches!(atom, Atom::Empty | Atom::Stop | Atom::Bar));
        self.group().items.push(Item { atom, min: 1, max: Some(1) });
    }

    /// Without UTF, each byte of a character is an item.
    pub(super) fn push_literal(&mut self, literal: char) {
        for _ in 0..if self.utf { 1 } else { literal.len_utf8() } {
            self.push(Atom::Char(2));
        }
    }

    /// Takes what has no effect, in or out of a class. Elixir removes an escaped line break from a sigil.
    pub(super) fn empty_escape(&mut self) -> bool {
        let start = self.at;
        let found = ["\\E", "\\Q\\E", "\\\n", "\\\r\n"].iter().any(|escape| self.eat(escape));
        self.token(Kind::Escape);
        if found {
            self.finish_escape(start);
        }
        found
    }

    /// Takes the rest of `\Q…\E`, and returns the quoted text with its start.
    pub(super) fn quoted(&mut self) -> (usize, &'a str) {
        self.token(Kind::Escape);
        self.finish_escape(self.at - "\\Q".len());
        let (start, rest) = (self.at, self.rest());
        self.at += rest.find("\\E").unwrap_or(rest.len());
        self.token(Kind::Literal);
        (start, &self.text[start..self.at])
    }

    fn trivia(&mut self, next: char) -> bool {
        let start = self.at;
        match next {
            '\\' => return self.empty_escape(),
            '\t'..='\r' | ' ' if self.flags.extended => {
                self.eat_while(|next| matches!(next, '\t'..='\r' | ' '));
                self.token(Kind::Whitespace);
            }
            '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}'
                if self.flags.extended && self.utf && !self.old() =>
            {
                self.bump();
                self.token(Kind::Whitespace);
            }
            '#' if self.flags.extended => {
                let newlines = self.newlines;
                self.eat_while(|next| !newlines.contains(next));
                self.token(Kind::Comment);
                self.bump();
                self.token(Kind::Whitespace);
            }
            '(' if self.eat("(?#") => {
                self.tree.start_node(Kind::Remark);
                self.tree.token(Kind::CommentOpen, start + 1);
                self.eat_while(|next| next != ')');
                self.token(Kind::Comment);
                self.finish_node(")", Kind::CommentClose, (span(start, start + 3), UNCLOSED_COMMENT));
            }
            _ => return false,
        }
        true
    }

    /// Ends a node with its closer, or with the failure of having none.
    pub(super) fn finish_node(&mut self, closer: &str, kind: Kind, unclosed: Failure) {
        if self.eat(closer) {
            self.token(kind);
        } else {
            self.tree.missing(kind);
            self.fail(unclosed);
            self.derailed = true;
        }
        self.tree.finish_node();
    }

    fn item(&mut self, next: char) {
        let start = self.at;
        let awaited = std::mem::take(&mut self.awaits_assertion);
        if awaited > 0 {
            self.require_assertion(awaited);
        }
        self.bump();
        let last_operand = std::mem::replace(&mut self.operand_start, start);
        let (kind, atom) = match next {
            '\\' => return self.escape(start),
            '[' => return self.class(start),
            '(' => return self.open_group(start, awaited),
            ')' => return self.close_group(start),
            '|' => return self.bar(start),
            '?' | '+' if std::mem::take(&mut self.quantified) => return self.token(Kind::Quantifier),
            '?' => return self.quantifier(last_operand, start, 0, Some(1)),
            '*' => return self.quantifier(last_operand, start, 0, None),
            '+' => return self.quantifier(last_operand, start, 1, None),
            '{' if let Some((min, max)) = self.counts() => {
                return self.quantifier(last_operand, start, min, max);
            }
            '^' | '$' => (Kind::Anchor, Atom::Empty),
            '.' => (Kind::ClassSyntax, Atom::Char(1)),
            HOLE => (Kind::Hole, Atom::Char(0)),
            _ => {
                self.push_literal(next);
                self.eat_while(|next| next.is_ascii_alphanumeric())
                    .chars()
                    .for_each(|next| self.push_literal(next));
                self.operand_start = self.text.floor_char_boundary(self.at - 1);
                return self.token(Kind::Literal);
            }
        };
        self.token(kind);
        self.push(atom);
    }

    /// After a `{`, takes the rest of a quantifier, if it is one.
    pub(super) fn counts(&mut self) -> Option<(u32, Option<u32>)> {
        let end =
            run_end(self.text, self.at, |byte| byte.is_ascii_digit() || b", \t\xEF\xB7\x90".contains(byte));
        let inside = self.text.get(self.at..end).filter(|_| self.text[end..].starts_with('}'))?;
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        let (min, max) = (min.trim_ascii(), max.trim_ascii());
        let is_count = |count: &str| count.chars().all(|next| next.is_ascii_digit() || next == HOLE);
        let well_formed = is_count(min) && is_count(max) && !(min.is_empty() && max.is_empty());
        if !well_formed || (min.is_empty() || inside.contains([' ', '\t'])) && self.old() {
            return None;
        }
        self.at = end + 1;
        let value = |count: &str| (!count.is_empty()).then(|| count.parse().unwrap_or(u32::MAX));
        Some(if inside.contains(HOLE) { (1, Some(1)) } else { (value(min).unwrap_or(0), value(max)) })
    }

    /// After the quantifier at `start`, whose operand starts at `operand`.
    fn quantifier(&mut self, operand: usize, start: usize, min: u32, max: Option<u32>) {
        self.pair_braces(start);
        let range = self.since(start);
        if min.max(max.unwrap_or(0)) > MAX_NUMBER {
            self.fail((range, COUNT_TOO_BIG));
        } else if max.is_some_and(|max| max < min) {
            self.fail((range, COUNTS_OUT_OF_ORDER));
        } else if !self.repeatable {
            self.fail_unescaped(start, (range, NOTHING_TO_REPEAT));
        } else if let Some(item) = self.group().items.last_mut() {
            (item.min, item.max) = (min, max);
            if item.atom == Atom::Stop {
                item.atom = Atom::Empty;
            }
        }
        // A `?` makes it lazy, and a `+` possessive.
        self.quantified = !(self.eat("?") || self.eat("+"));
        self.token(Kind::Quantifier);
        self.tree.wrap(Kind::Quantified, if self.repeatable { operand } else { start });
        self.repeatable = false;
    }
}
