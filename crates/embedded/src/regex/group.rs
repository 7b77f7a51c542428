//! Everything in parentheses: groups, assertions, conditions, calls and option settings.

use syntax::{TextRange, span};

use super::captures::{Capture, Target};
use super::parser::{Atom, Failure, Group, GroupKind, Item, MAX_NUMBER, Parser};
use super::problems::*;
use crate::tree::Kind;

/// This is PCRE2's default limit on nested parentheses, which we must match.
const MAX_NESTING: usize = 250;

/// What the text after a `(` turned out to be.
#[derive(Clone, Copy)]
pub(super) enum Opener {
    Group(GroupKind),
    /// Something whole, with only its `)` still to take.
    Item(Atom),
}

const PLAIN: Opener = Opener::Group(GroupKind::Plain);

impl Parser<'_> {
    pub(super) fn push_group(&mut self, kind: GroupKind, start: usize) {
        let in_lookaround = matches!(kind, GroupKind::Lookahead | GroupKind::Lookbehind)
            || self.open.last().is_some_and(|&outer| self.groups[outer].in_lookaround);
        let in_conditional = matches!(kind, GroupKind::Conditional | GroupKind::Define)
            || self.open.last().is_some_and(|&outer| self.groups[outer].in_conditional);
        let (range, outer_flags) = (self.since(start), self.flags);
        self.open.push(self.groups.len());
        self.groups.push(Group {
            kind,
            range,
            items: Vec::new(),
            bars: 0,
            body_start: self.at,
            branch_start: self.at,
            outer_flags,
            in_lookaround,
            in_conditional,
            excused: false,
        });
    }

    /// After a `(`. `awaited` is what a condition asked of it.
    pub(super) fn open_group(&mut self, start: usize, awaited: u8) {
        self.tree.start_node(Kind::Group);
        self.token(Kind::GroupOpen);
        let outer_flags = self.flags;
        let opener = self.opener(start, awaited);
        self.token(Kind::GroupSyntax);
        let kind = match opener {
            Ok(Opener::Item(atom)) => {
                let accepts = self.text[start..].starts_with("(*ACCEPT");
                self.finish_node(")", Kind::GroupClose, (self.since(start), UNCLOSED_GROUP));
                self.push(atom);
                self.repeatable |= accepts && !self.old();
                return;
            }
            Ok(Opener::Group(kind)) => kind,
            Err(failure) => {
                self.fail(failure);
                self.derailed = true;
                GroupKind::Plain
            }
        };
        self.push(Atom::Group(self.groups.len()));
        self.push_group(kind, start);
        (self.group().outer_flags, self.group().excused) = (outer_flags, opener.is_err());
        self.repeatable = opener.is_err();
        if self.open.len() == MAX_NESTING + 2 && !self.derailed {
            self.fail((self.since(start), TOO_DEEP));
            self.derailed = true;
        }
    }

    pub(super) fn close_group(&mut self, start: usize) {
        if self.open.len() == 1 {
            self.token(Kind::Literal);
            if !self.derailed {
                self.fail_unescaped(start, (self.since(start), UNOPENED_GROUP));
            }
            return self.push(Atom::Char(0));
        }
        self.finish_branches();
        self.token(Kind::GroupClose);
        self.pop_group();
    }

    /// Makes a sequence of the innermost group's last branch, and an alternation of its branches if it has several.
    pub(super) fn finish_branches(&mut self) {
        let Group { body_start, branch_start, bars, .. } = *self.group();
        self.tree.wrap(Kind::Sequence, branch_start);
        if bars > 0 {
            self.tree.wrap(Kind::Alternation, body_start);
        }
    }

    fn pop_group(&mut self) {
        let here = self.since(self.at);
        let group = self.group();
        group.range = group.range.cover(here);
        let (kind, flags) = (group.kind, group.outer_flags);
        self.operand_start = group.range.start().into();
        if let GroupKind::BranchReset { highest, .. } = kind {
            self.capture_count = self.capture_count.max(highest);
        }
        self.flags = flags;
        self.open.pop();
        self.tree.finish_node();
        // The assertion of a condition is no item of the first branch.
        let outer = self.group();
        let is_condition = outer.kind == GroupKind::Conditional
            && matches!(outer.items[..], [_] | [Item { atom: Atom::Empty, .. }, _]);
        let opener = outer.range;
        self.after_item(!(is_condition && opener.len() == 2.into()));
    }

    /// At the end of the pattern. Of the groups that are open, the innermost is reported.
    pub(super) fn close_all(&mut self) {
        while self.open.len() > 1 {
            let (opener, excused) = (self.group().range, self.group().excused);
            if !excused && !self.derailed {
                self.fail((opener, UNCLOSED_GROUP));
            }
            self.derailed = true;
            self.finish_branches();
            self.tree.missing(Kind::GroupClose);
            self.pop_group();
        }
    }

    pub(super) fn bar(&mut self, start: usize) {
        let next_branch = self.at;
        let branch_start = std::mem::replace(&mut self.group().branch_start, next_branch);
        self.tree.wrap(Kind::Sequence, branch_start);
        self.token(Kind::GroupSyntax);
        self.push(Atom::Bar);
        let count = self.capture_count;
        let group = self.group();
        group.bars += 1;
        let opener = usize::from(group.range.start());
        let problem = match (&mut group.kind, group.bars) {
            (GroupKind::Conditional, 2) => THIRD_BRANCH,
            (GroupKind::Define, 1) => DEFINE_BRANCH,
            (GroupKind::BranchReset { before, highest }, _) => {
                *highest = count.max(*highest);
                self.capture_count = *before;
                return;
            }
            _ => return,
        };
        if !(self.hole_after(opener) && self.hole_before(start)) {
            self.fail((self.since(start), problem));
        }
    }

    fn opener(&mut self, start: usize, awaited: u8) -> Result<Opener, Failure> {
        if self.rest().starts_with('*') && !matches!(self.rest().as_bytes(), [_] | [_, b')', ..]) {
            self.bump();
            return self.starred(start, awaited);
        } else if !self.eat("?") {
            if !self.flags.no_auto_capture {
                self.capture(self.since(start), false);
            }
            return Ok(PLAIN);
        }
        let after_mark = self.at;
        let unclosed = (self.through_next(start), UNCLOSED_GROUP);
        Ok(match self.bump().ok_or(unclosed)? {
            ':' | '>' => PLAIN,
            '|' => Opener::Group(GroupKind::BranchReset { before: self.capture_count, highest: 0 }),
            '=' | '!' => Opener::Group(GroupKind::Lookahead),
            '*' if !self.old() => Opener::Group(GroupKind::Lookahead),
            '<' if self.eat("=") || self.eat("!") => Opener::Group(GroupKind::Lookbehind),
            '<' if self.rest().starts_with('*') && !self.old() && self.eat("*") => {
                Opener::Group(GroupKind::Lookbehind)
            }
            '<' => self.named_capture(start, ">")?,
            '\'' => self.named_capture(start, "'")?,
            'P' => match self.bump().ok_or(unclosed)? {
                '<' => self.named_capture(start, ">")?,
                '>' => Opener::Item(Atom::Call(self.named_reference(start, ")")?)),
                '=' => Opener::Item(Atom::Backreference(self.named_reference(start, ")")?)),
                _ => return Err(self.refuse(start, after_mark + 1, UNKNOWN_P_GROUP)),
            },
            '&' => Opener::Item(Atom::Call(self.named_reference(start, ")")?)),
            'R' if self.rest().starts_with(')') => {
                Opener::Item(Atom::Call(self.refer(self.since(after_mark), Target::Number(0))))
            }
            'R' => return Err((self.since(start), UNCLOSED_RECURSION)),
            'C' => self.callout(start, awaited)?,
            '(' => Opener::Group(self.condition(start)?),

            '[' if !self.old() => self.set_expression(start).map(|()| Opener::Item(Atom::Char(2)))?,
            first => {
                self.at = after_mark;
                match self.numbered_reference(true)? {
                    Some(reference) if self.rest().starts_with(')') => Opener::Item(Atom::Call(reference)),
                    Some(_) => return Err((self.since(start), UNCLOSED_GROUP)),
                    None if first == '+' => return Err(self.refuse(start, after_mark, NO_DIGIT_AFTER_SIGN)),
                    None => self.option_setting(start)?,
                }
            }
        })
    }

    /// A failure that ends with the character at `at`, which is left for the main loop.
    fn refuse(&mut self, start: usize, at: usize, problem: Problem) -> Failure {
        self.at = at;
        (self.through_next(start), problem)
    }

    fn capture(&mut self, label: TextRange, named: bool) {
        self.capture_count += 1;
        let name = named.then(|| self.text[label].into());
        let capture = Capture { number: self.capture_count, label, name, group: self.groups.len() };
        let added = self.captures.add(capture, self.flags.dupnames);
        if let Some(problem) =
            (self.capture_count == MAX_NUMBER + 1).then_some(TOO_MANY_CAPTURES).or(added.err())
        {
            self.fail((label, problem));
        }
    }

    fn named_capture(&mut self, start: usize, closer: &'static str) -> Result<Opener, Failure> {
        let name = self.name(start, closer, false)?;
        self.capture(name, true);
        Ok(PLAIN)
    }

    /// Takes the letters of `(?i-x)` or `(?i-x:`.
    fn option_setting(&mut self, start: usize) -> Result<Opener, Failure> {
        let mut flags = self.flags;
        let reset = self.rest().starts_with('^') && !self.old() && self.eat("^");
        if reset {
            (flags.extended, flags.extended_more, flags.no_auto_capture) = (false, false, false);
        }
        let (mut on, mut more) = (true, false);
        let opener = loop {
            let at = self.at;
            match self.bump().ok_or((self.since(start), UNCLOSED_GROUP))? {
                ':' => break PLAIN,
                ')' => {
                    self.at = at;
                    break Opener::Item(Atom::Empty);
                }
                '-' if on && !reset || self.old() => on = false,
                '-' => return Err((self.since(at), OPTION_HYPHEN)),
                'i' | 'm' | 's' | 'U' => {}
                'J' => flags.dupnames = on,
                'x' => {
                    more |= self.rest().starts_with('x') && !self.old() && self.eat("x");
                    (flags.extended, flags.extended_more) = (on, on && more);
                }
                'n' if !self.old() => flags.no_auto_capture = on,
                'r' if !self.old() => {}
                'a' if !self.old() => _ = ["D", "P", "S", "T", "W"].iter().any(|letter| self.eat(letter)),
                'X' if self.old() => {}
                _ => return Err(self.refuse(start, at, UNKNOWN_GROUP)),
            }
        };
        self.flags = flags;
        Ok(opener)
    }

    /// After `(?(`. An assertion is left for the main loop to read as a group.
    fn condition(&mut self, start: usize) -> Result<GroupKind, Failure> {
        let inner = self.at - 1;
        if self.peek().ok_or((self.since(start), UNCLOSED_GROUP)).map(|next| matches!(next, '?' | '*'))? {
            (self.at, self.awaits_assertion) = (inner, 2);
            return Ok(GroupKind::Conditional);
        }
        self.tree.token(Kind::GroupSyntax, inner);
        self.tree.start_node(Kind::Group);
        self.token(Kind::GroupOpen);
        let mut kind = self.test(start);
        if kind.is_ok() && !self.rest().starts_with(')') {
            kind = Err((self.since(start), UNCLOSED_CONDITION));
        }
        self.eat_while(|next| !"()|".contains(next));
        self.token(Kind::GroupSyntax);
        if self.eat(")") {
            self.token(Kind::GroupClose)
        } else {
            self.tree.missing(Kind::GroupClose)
        }
        self.tree.finish_node();
        kind
    }

    /// Takes what a condition tests, up to its `)`.
    fn test(&mut self, start: usize) -> Result<GroupKind, Failure> {
        let rest = self.rest();
        if self.numbered_reference(false)?.is_some() {
        } else if rest.starts_with("DEFINE)") {
            self.eat("DEFINE");
            return Ok(GroupKind::Define);
        } else if rest.len() >= 10
            && rest.starts_with("VERSION")
            && !rest.starts_with("VERSION)")
            && !self.old()
        {
            // As in PCRE2, a text shorter than `VERSION=1)` is taken for a group's name.
            self.eat("VERSION");
            let compares = self.eat(">=") || self.eat("=");
            // PCRE2 refuses a major version above 1000, and reads two digits of a minor one.
            let valid = compares
                && self.digits(10, usize::MAX).is_some_and(|major| major <= 1000 && self.peek().is_some())
                && (!self.eat(".") || self.digits(10, 2).is_some() && self.rest().starts_with(')'));
            if !valid {
                return Err((self.since(start), BAD_VERSION));
            }
        } else if let Some(closer) = if self.eat("R&") { Some(")") } else { self.name_opener("<'") } {
            self.named_reference(start, closer)?;
        } else {
            let range = self.name(start, ")", true)?;
            let name = &self.text[range];
            // `R` and `R1` test for a recursion, unless a capture has that name.
            let recursion =
                name.strip_prefix('R').filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
            let is_capture = !self.captures.resolve(&Target::Name(name.into())).is_empty();
            match recursion.filter(|_| !is_capture).map(|digits| format!("0{digits}").parse()) {
                None => self.refer(range, Target::Name(name.into())),
                Some(Ok(1..)) if self.old() => return Ok(GroupKind::Conditional),
                Some(Ok(number @ ..=MAX_NUMBER)) => self.refer(range, Target::Number(number)),
                Some(_) => return Err((range, NUMBER_TOO_BIG)),
            };
        }
        Ok(GroupKind::Conditional)
    }

    /// Checks that an assertion comes next, or a callout where `awaited` allows one.
    pub(super) fn require_assertion(&mut self, awaited: u8) {
        let fits = match self.rest().as_bytes() {
            [b'(', b'?', b'=' | b'!', _, ..] | [b'(', b'?', b'<', b'=' | b'!', ..] => true,
            [b'(', b'*', b'a'..=b'z', _, ..] => true,
            [b'(', b'?', b'C', _, ..] => awaited == 2,
            _ => false,
        };
        if !fits {
            self.fail((span(self.at, self.text.ceil_char_boundary(self.at + 3)), NO_ASSERTION));
            self.derailed = true;
        }
    }
}
