//! The checks that need the whole pattern: references, the lengths of lookbehinds, recursion and size.

use syntax::{TextRange, span, with_stack};

use super::captures::Target;
use super::parser::{Atom, GroupKind, Item, Parser};
use super::problems::*;

/// PCRE2 refuses a lookbehind of more characters, as it stores the length in 16 bits.
const MAX_LOOKBEHIND: u64 = 65_535;
/// This is PCRE2's default limit on a lookbehind whose length varies, which we must match.
const MAX_VARIABLE_LOOKBEHIND: u64 = 255;
/// PCRE2 refuses a pattern that compiles to more bytes, as its links are two bytes wide by default.
const MAX_COMPILED_SIZE: u64 = 65_536;

/// The least and the most characters that something matches.
type Length = Result<(u64, u64), Problem>;

impl Parser<'_> {
    pub(super) fn check(&mut self) {
        if self.derailed {
            return;
        }
        let mut failures = Vec::new();
        for reference in self.captures.references.values() {
            if !matches!(reference.target, Target::Number(0))
                && self.captures.resolve(&reference.target).is_empty()
            {
                failures.push((reference.range, NO_SUCH_GROUP));
            }
        }
        let mut lengths = Lengths::new(self);
        for (id, group) in self.groups.iter().enumerate() {
            if group.kind == GroupKind::Lookbehind
                && let Err(problem) = lengths.lookbehind(id)
                && problem != NO_SUCH_GROUP
            {
                failures.push((group.range, problem));
            }
        }
        if failures.is_empty() && !self.captures.references.is_empty() {
            failures
                .extend(self.left_recursion().filter(|_| self.old()).map(|range| (range, LEFT_RECURSION)));
        }
        if self.least_size() > MAX_COMPILED_SIZE {
            failures.push((span(0, self.text.len()), TOO_LARGE));
        }
        for failure in failures {
            self.fail(failure);
        }
    }

    fn branches(&self, group: usize) -> impl Iterator<Item = &[Item]> {
        self.groups[group].items.split(|item| item.atom == Atom::Bar)
    }

    /// The group that a call or a back reference means.
    fn target(&self, target: &Target) -> Option<usize> {
        match target {
            Target::Number(0) => Some(0),
            _ => self.captures.resolve(target).first().map(|&id| self.captures.all[id].group),
        }
    }

    /// A lower bound of the compiled size in bytes. An inner group has a higher index than the one around it.
    fn least_size(&self) -> u64 {
        let mut sizes = vec![0; self.groups.len()];
        for (id, group) in self.groups.iter().enumerate().rev() {
            let size = |item: &Item| match item.atom {
                Atom::Group(inner) if self.groups[inner].in_lookaround => sizes[inner],
                Atom::Group(inner) => sizes[inner] * u64::from(item.max.unwrap_or(item.min).max(1)),
                Atom::Char(size) => size.into(),
                Atom::Bar => 3,
                _ => 0,
            };
            sizes[id] =
                group.items.iter().fold(6, |sum: u64, item| (sum + size(item)).min(MAX_COMPILED_SIZE + 1));
        }
        sizes[0]
    }

    /// A call of a group from inside it, with nothing matched since the group's start.
    fn left_recursion(&self) -> Option<TextRange> {
        let mut can_be_empty = vec![false; self.groups.len()];
        // For each group, the calls that it can reach without matching anything, of groups around it.
        let mut leading: Vec<Vec<(usize, TextRange)>> = vec![Vec::new(); self.groups.len()];
        for (id, group) in self.groups.iter().enumerate().rev() {
            let mut calls = Vec::new();
            for branch in self.branches(id) {
                let empty = branch.iter().all(|item| {
                    let empty = match item.atom {
                        Atom::Call(reference) => {
                            let reference = &self.captures.references[reference];
                            calls.extend(
                                self.target(&reference.target).map(|called| (called, reference.range)),
                            );
                            false
                        }
                        Atom::Group(inner) => {
                            calls.append(&mut leading[inner]);
                            can_be_empty[inner]
                        }
                        atom => matches!(atom, Atom::Empty | Atom::Stop),
                    };
                    empty || item.min == 0
                });
                can_be_empty[id] |= empty;
            }
            can_be_empty[id] |= matches!(group.kind, GroupKind::Lookahead | GroupKind::Lookbehind);
            if group.in_conditional {
                continue;
            } else if let Some(&(_, range)) = calls.iter().find(|(called, _)| *called == id) {
                return Some(range);
            }
            calls.retain(|(called, _)| *called < id);
            leading[id] = calls;
        }
        None
    }
}

struct Lengths<'a> {
    parser: &'a Parser<'a>,
    /// Of each group that has been measured. One that is being measured is unlimited, which ends recursion.
    known: Vec<Option<Length>>,
    shares_numbers: bool,
}

impl<'a> Lengths<'a> {
    fn new(parser: &'a Parser<'a>) -> Lengths<'a> {
        let shares_numbers =
            parser.groups.iter().any(|group| matches!(group.kind, GroupKind::BranchReset { .. }));
        Lengths { parser, known: vec![None; parser.groups.len()], shares_numbers }
    }

    fn lookbehind(&mut self, group: usize) -> Result<(), Problem> {
        let (mut longest, mut variable) = (0, false);
        for branch in self.parser.branches(group) {
            let (min, max) = self.branch(branch, group)?;
            (longest, variable) = (longest.max(max), variable || min != max);
        }
        match variable {
            true if self.parser.old() => Err(LOOKBEHIND_NOT_FIXED),
            true if longest > MAX_VARIABLE_LOOKBEHIND => Err(LOOKBEHIND_BRANCH_TOO_LONG),
            _ => Ok(()),
        }
    }

    fn group(&mut self, group: usize) -> Length {
        if let Some(known) = self.known[group] {
            return known;
        }
        self.known[group] = Some(Err(LOOKBEHIND_UNLIMITED));
        let length = self.parser.branches(group).try_fold((u64::MAX, 0), |(least, most), branch| {
            let (min, max) = with_stack(|| self.branch(branch, group))?;
            Ok((least.min(min), most.max(max)))
        });
        *self.known[group].insert(length)
    }

    fn branch(&mut self, items: &[Item], group: usize) -> Length {
        let (mut least, mut most) = (0, 0);
        for item in items.iter().take_while(|item| item.atom != Atom::Stop) {
            if matches!(item.atom, Atom::Group(inner) if self.parser.groups[inner].kind == GroupKind::Lookahead)
            {
                continue;
            }
            let (min, max) = self.atom(item.atom, group)?;
            least += min * u64::from(item.min);
            most += max * u64::from(item.max.ok_or(LOOKBEHIND_UNLIMITED)?);
            if most > MAX_LOOKBEHIND && !self.parser.old() {
                return Err(LOOKBEHIND_TOO_LONG);
            }
            (least, most) = (least.min(u32::MAX.into()), most.min(u32::MAX.into()));
        }
        Ok((least, most))
    }

    fn atom(&mut self, atom: Atom, within: usize) -> Length {
        let parser = self.parser;
        match atom {
            Atom::Byte if parser.utf => Err(BYTE_IN_LOOKBEHIND),
            Atom::Char(_) | Atom::Byte => Ok((1, 1)),
            Atom::Newline => Ok((1, 2)),
            Atom::Grapheme => Err(LOOKBEHIND_UNLIMITED),
            Atom::Empty | Atom::Stop | Atom::Bar => Ok((0, 0)),
            Atom::Group(inner) => match parser.groups[inner].kind {
                GroupKind::Lookahead | GroupKind::Lookbehind | GroupKind::Define => Ok((0, 0)),
                _ => self.group(inner),
            },
            Atom::Call(reference) | Atom::Backreference(reference) => {
                let target = &parser.captures.references[reference].target;
                if matches!(atom, Atom::Backreference(_)) {
                    if self.shares_numbers || parser.captures.resolve(target).len() > 1 {
                        return Err(LOOKBEHIND_UNLIMITED);
                    } else if parser.old() {
                        return Err(LOOKBEHIND_NOT_FIXED);
                    }
                }
                let called = parser.target(target).ok_or(NO_SUCH_GROUP)?;
                if called == 0 || parser.groups[called].range.contains_range(parser.groups[within].range) {
                    return Err(LOOKBEHIND_UNLIMITED);
                }
                self.group(called)
            }
        }
    }
}
