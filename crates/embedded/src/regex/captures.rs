//! The table of a pattern's captures, and of the references to them.

use la_arena::{Arena, Idx};
use rustc_hash::FxHashMap;
use syntax::{TextRange, TextSize};

use super::problems::{DUPLICATE_NAME, NAMES_DIFFER, Problem, TOO_MANY_NAMES};

/// This is PCRE2's own limit on named groups, which we must match.
const MAX_NAMES: usize = 10_000;

pub(super) struct Capture {
    pub(super) number: u32,
    /// The range of its name, or else of its `(`.
    pub(super) label: TextRange,
    pub(super) name: Option<Box<str>>,
    /// The index of its group in the parser's list.
    pub(super) group: usize,
}

#[derive(Clone)]
pub(super) enum Target {
    /// Zero is the whole pattern.
    Number(u32),
    Name(Box<str>),
}

pub(super) struct Reference {
    pub(super) range: TextRange,
    pub(super) target: Target,
}

/// With `(?|…)` captures share a number, and with `(?J)` a name.
#[derive(Default)]
pub(super) struct Captures {
    pub(super) all: Arena<Capture>,
    pub(super) references: Arena<Reference>,
    /// The first capture of each number, from 1.
    by_number: Vec<Idx<Capture>>,
    by_name: FxHashMap<Box<str>, Vec<Idx<Capture>>>,
    named_numbers: FxHashMap<u32, Idx<Capture>>,
}

impl Captures {
    /// Adds a capture, whatever is wrong with its name.
    pub(super) fn add(&mut self, capture: Capture, dupnames: bool) -> Result<(), Problem> {
        let (number, name) = (capture.number, capture.name.clone());
        let id = self.all.alloc(capture);
        if number as usize > self.by_number.len() {
            self.by_number.push(id);
        }
        let Some(name) = name else { return Ok(()) };
        let twin = *self.named_numbers.entry(number).or_insert(id);
        if twin != id && self.all[twin].name.as_ref() == Some(&name) {
            return Ok(());
        }
        let namesakes = self.by_name.entry(name).or_default();
        namesakes.push(id);
        match namesakes.len() {
            2.. if !dupnames && (twin == id || namesakes[0].into_raw() < twin.into_raw()) => {
                Err(DUPLICATE_NAME)
            }
            _ if twin != id => Err(NAMES_DIFFER),
            _ if self.named_numbers.len() == MAX_NAMES + 1 => Err(TOO_MANY_NAMES),
            _ => Ok(()),
        }
    }

    /// The first capture of each number that `target` means.
    pub(super) fn resolve(&self, target: &Target) -> &[Idx<Capture>] {
        let found = match target {
            Target::Number(0) => None,
            Target::Number(number) => self.by_number.get(*number as usize - 1..*number as usize),
            Target::Name(name) => self.by_name.get(name).map(Vec::as_slice),
        };
        found.unwrap_or_default()
    }

    /// The captures and references that belong with the name or the reference at `offset`, if one is there.
    pub(super) fn partners(&self, offset: TextSize) -> Option<Vec<TextRange>> {
        let named_here =
            self.all.values().find(|capture| capture.name.is_some() && capture.label.contains(offset));
        let target = match named_here {
            Some(capture) => Target::Name(capture.name.clone()?),
            None => {
                self.references.values().find(|reference| reference.range.contains(offset))?.target.clone()
            }
        };
        let mut meant = vec![false; self.by_number.len() + 1];
        self.resolve(&target).iter().for_each(|&id| meant[self.all[id].number as usize] = true);
        let is_meant = |capture: &Capture| meant[capture.number as usize];
        let captures = self.all.values().filter(|capture| is_meant(capture)).map(|capture| capture.label);
        let references = self.references.values().filter(|reference| {
            self.resolve(&reference.target).first().is_some_and(|&id| is_meant(&self.all[id]))
        });
        let mut ranges: Vec<_> = captures.chain(references.map(|reference| reference.range)).collect();
        ranges.sort_by_key(|range| range.start());
        (ranges.len() > 1).then_some(ranges)
    }
}
