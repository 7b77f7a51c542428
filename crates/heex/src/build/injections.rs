//! The texts that a template hands to other languages.
//!
//! Each is built at offset zero and then shifted, so that it is the same whichever piece holds it.

use std::ops::Range;

use syntax::{Checks, HOLE, Injection, Language, TextSize, VirtualChars, VirtualCharsBuilder, span};

use super::{Builder, nodes};
use crate::item::{EexClass, Embed, Entities, Role, chain};
use crate::lexer::starts_clause;
use crate::{Dialect, entities};

/// Stands for the content between two tags of a block.
const PLACEHOLDER: &str = " nil;";

fn distance(from: usize, to: usize) -> TextSize {
    span(from, to).len()
}

impl Builder<'_, '_> {
    pub(super) fn has_hole(&self, range: &Range<usize>) -> bool {
        self.holes
            .get(self.holes.partition_point(|&hole| hole < range.start))
            .is_some_and(|&hole| hole < range.end)
    }

    pub(super) fn embedded(&self, embed: &Embed, base: usize) -> Injection {
        let Range { start, end } = embed.range;
        let decodes = embed.entities == Entities::Decoded && self.text[start..end].contains('&');
        let push = if decodes { entities::push_decoded } else { VirtualCharsBuilder::push_verbatim };
        let chars = if embed.holes.is_empty() && !decodes {
            VirtualChars::verbatim(&self.text[start..end], 0.into())
        } else {
            let (mut chars, mut at) = (VirtualCharsBuilder::default(), start);
            for hole in &embed.holes {
                push(&mut chars, &self.text[at..hole.start], distance(start, at));
                chars.push_char(HOLE, span(hole.start - start, hole.end - start));
                at = hole.end;
            }
            push(&mut chars, &self.text[at..end], distance(start, at));
            chars.finish(0.into())
        };
        Injection {
            language: embed.language,
            chars: chars.shifted(distance(base, start)),
            ranges: vec![span(start - base, end - base)],
            checks: if self.has_hole(&embed.range) { Checks::Off } else { embed.checks },
        }
    }

    fn code(&self, tag: usize) -> Range<usize> {
        match &self.items[tag].role {
            Role::Eex { code, .. } => code.clone(),
            _ => unreachable!("only EEx tags are linked to an EEx tag"),
        }
    }

    /// The code of an EEx tag, joined with that of the other tags of its block.
    pub(super) fn eex_program(&self, first: usize, base: usize) -> Injection {
        let head = &self.items[first];
        if head.next.is_none() || head.flat {
            let is_whole = head.eex_class() == Some(EexClass::Expression) && !head.broken;
            let checks = if is_whole { Checks::Errors } else { Checks::Off };
            return self.embedded(&Embed::elixir(self.code(first), checks), base);
        }

        let start = self.code(first).start;
        let (mut chars, mut ranges) = (VirtualCharsBuilder::default(), Vec::new());
        let mut is_whole = head.opens() && !self.has_hole(&self.bytes(&(first..head.end)));
        is_whole &= self.hidden_first_clause(first).is_none();
        for tag in chain(self.items, first) {
            let code = self.code(tag);
            is_whole &= !self.items[tag].broken;
            chars.push_verbatim(&self.text[code.clone()], distance(start, code.start));
            ranges.push(span(code.start - base, code.end - base));
            let Some(next) = self.items[tag].next else {
                is_whole &= self.items[tag].closes();
                break;
            };
            // A tag that has lost its end may be a clause of this block.
            is_whole &= !nodes(self.items, tag + 1..next)
                .any(|at| self.items[at].broken && self.items[at].eex_class().is_some());
            let end = distance(start, code.end);
            if !self.joins_directly(first, tag, next) {
                chars.push_synthetic(PLACEHOLDER, end);
            }
            // A comment in a tag runs on into the next one, unless that starts on a later line.
            let same_line = !self.text[self.bytes(&(tag..next))].contains('\n');
            // Elixir's recovery goes by indentation, so clauses get theirs.
            let line_break = if self.is_clause(next) { "\n  " } else { "\n" };
            chars.push_synthetic(if same_line { " " } else { line_break }, end);
        }
        Injection {
            language: Language::Elixir,
            chars: chars.finish(0.into()).shifted(distance(base, start)),
            ranges,
            checks: if is_whole { Checks::Errors } else { Checks::Off },
        }
    }

    fn is_clause(&self, tag: usize) -> bool {
        self.text[self.code(tag)].trim_end().ends_with("->")
    }

    /// The first clause of a block, if LiveView 1.2 misses it because a comment follows its `->`.
    pub(super) fn hidden_first_clause(&self, first: usize) -> Option<usize> {
        let next = self.items[first].next?;
        let is_hidden = self.dialect == Dialect::Heex
            && self.items[next].continues()
            && !self.is_clause(next)
            && (first + 1..next).all(|at| self.is_blank(at))
            && starts_clause(&self.text[self.code(next)]);
        is_hidden.then_some(next)
    }

    /// Whether the engine drops the blank content between two tags, as between `case … do` and a clause.
    fn joins_directly(&self, first: usize, tag: usize, next: usize) -> bool {
        let may_join = match self.dialect {
            Dialect::Heex if tag == first => self.is_clause(next),
            Dialect::Heex => !self.is_clause(tag),
            Dialect::Eex | Dialect::HtmlEex => tag == first,
        };
        may_join && self.items[next].continues() && (tag + 1..next).all(|at| self.is_blank(at))
    }
}
