//! Matches the brackets and blocks among tokens, also where some closers are missing or left over.

use std::ops::Range;

use syntax::SyntaxKind::*;

use crate::typing::code::Token;
use crate::typing::layout::{REACH, ends_operand};
use crate::typing::lines::Lines;

/// Each list has an entry for every token.
pub(super) struct Nesting {
    /// The index of the token that closes this bracket, block or literal.
    pub(super) closer: Vec<Option<usize>>,
    /// Whether this is a closer that closes nothing.
    pub(super) is_stray: Vec<bool>,
    /// How many openers without a closer hold the code before this token, and not the token itself.
    pub(super) abandoned: Vec<usize>,
}

/// `range` is the part of the file whose indentation is in doubt.
pub(super) fn nesting(tokens: &[Token<'_>], lines: Lines<'_>, range: &Range<usize>) -> Nesting {
    let inside = tokens.partition_point(|it| it.start < range.start)
        ..tokens.partition_point(|it| it.start < range.end);
    // Whole code is matched by counting alone, however it is indented.
    let counted = [0..tokens.len(), inside].into_iter().find(|part| is_balanced(&tokens[part.clone()]));
    let mut nesting = Nesting {
        closer: vec![None; tokens.len()],
        is_stray: vec![false; tokens.len()],
        abandoned: vec![0; tokens.len()],
    };
    nesting.match_closers(tokens, lines, counted.unwrap_or_default());
    nesting.end_unclosed(tokens, lines);
    nesting
}

fn is_balanced(tokens: &[Token<'_>]) -> bool {
    let mut owed = Vec::new();
    let closers_match = tokens.iter().all(|token| {
        owed.extend(token.kind.closer());
        !token.kind.is_closer() || owed.pop() == Some(token.kind)
    });
    closers_match && owed.is_empty()
}

impl Nesting {
    /// Outside `counted`, a closer that starts a line prefers the opener whose line it lines up with.
    fn match_closers(&mut self, tokens: &[Token<'_>], lines: Lines<'_>, counted: Range<usize>) {
        let ends = tokens.iter().filter(|token| token.kind == END).count();
        let blocks = tokens.iter().filter(|token| token.kind.closer() == Some(END)).count();
        let mut spare_ends = ends.saturating_sub(blocks);
        let mut open: Vec<usize> = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            if token.kind.closer().is_some() || token.opens_literal() {
                open.push(index);
            } else if token.kind.is_closer() || token.kind == STRING_END {
                let is_closed_by_it = |depth: &usize| {
                    let opener = tokens[open[*depth]];
                    opener.kind.closer() == Some(token.kind)
                        || opener.opens_literal() && token.kind == STRING_END
                };
                let mut candidates = (0..open.len()).rev().take(REACH).filter(is_closed_by_it);
                let is_by_layout =
                    !counted.contains(&index) && token.kind.is_closer() && lines.starts_line(token.start);
                let lines_up =
                    |depth: &usize| lines.indent(tokens[open[*depth]].start) == lines.indent(token.start);
                let owner = match candidates.clone().find(|depth| is_by_layout && lines_up(depth)) {
                    None if is_by_layout && token.kind == END && spare_ends > 0 => {
                        spare_ends -= 1;
                        None
                    }
                    lined_up => lined_up.or_else(|| candidates.next()),
                };
                match owner {
                    Some(depth) => {
                        self.closer[open[depth]] = Some(index);
                        open.truncate(depth);
                    }
                    None => self.is_stray[index] = token.kind != STRING_END,
                }
            }
        }
    }

    /// An opener without a closer holds the lines that are indented below it. In a block that is not indented
    /// at all, it holds everything up to the closer of the block outside.
    fn end_unclosed(&mut self, tokens: &[Token<'_>], lines: Lines<'_>) {
        struct Open {
            closer: Option<usize>,
            is_block: bool,
            indent: usize,
            has_indented_line: bool,
        }
        let mut open: Vec<Open> = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            let is_unclosed = |it: &mut Open| it.closer.is_none();
            if token.kind.is_closer() && !self.is_stray[index] {
                while open.pop_if(is_unclosed).is_some() {
                    self.abandoned[index] += 1;
                }
                open.pop();
            } else if open.last_mut().is_some_and(is_unclosed)
                && !token.is_text()
                && lines.starts_line(token.start)
            {
                let indent = lines.indent(token.start);
                let goes_on = token.kind.joins_lines() || token.kind == SECTION;
                let follows_operand = index > 0 && ends_operand(tokens[index - 1].kind);
                let has_ended = |it: &mut Open| {
                    it.has_indented_line |= indent > it.indent;
                    let is_over = if it.is_block { it.has_indented_line } else { follows_operand };
                    it.closer.is_none() && !goes_on && indent <= it.indent && is_over
                };
                while open.pop_if(has_ended).is_some() {
                    self.abandoned[index] += 1;
                }
            }
            if let Some(closer) = token.kind.closer() {
                let indent = lines.indent(token.start);
                open.push(Open {
                    closer: self.closer[index],
                    is_block: closer == END,
                    indent,
                    has_indented_line: false,
                });
            }
        }
    }
}
