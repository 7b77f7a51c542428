//! Re-indents Elixir: its lines of code, its comments and the margins of its heredocs.

use std::ops::Range;

use syntax::SyntaxKind::*;

use super::Indentation;
use super::nesting::{Nesting, nesting};
use crate::typing::code::{Columns, Token};
use crate::typing::layout::{Layout, Sequel, Start, ends_operand};
use crate::typing::lines::Lines;

/// The heredoc of a sigil, which has lines in the range and may hold a template.
pub(super) struct Heredoc {
    /// The start of the line below its opening quotes.
    pub(super) first_line: usize,
    /// Where its closing quotes start.
    pub(super) closer: usize,
}

/// Places the lines that start inside `extent`, which `tokens` were read from.
pub(super) fn reindent<'a>(
    tokens: &[Token<'a>],
    extent: Range<usize>,
    mut layout: Layout<'a>,
    indentation: &mut Indentation<'_>,
) -> Vec<Heredoc> {
    let lines = indentation.lines;
    let statements = Statements { tokens, nesting: nesting(tokens, lines, &indentation.range), lines };
    let mut columns = Columns::new(lines);
    let (mut heredocs, mut done) = (Vec::new(), extent.start);
    for (index, token) in tokens.iter().copied().enumerate() {
        let gap = std::mem::replace(&mut done, token.end())..token.start;
        if token.is_text() {
            continue;
        }
        (0..statements.nesting.abandoned[index]).for_each(|_| layout.abandon());
        let is_stray = statements.nesting.is_stray[index];
        let is_code = !matches!(token.kind, STRING_END | INTERPOLATION_START);
        let is_placed = is_code && token.start >= indentation.range.start && statements.starts_line(index);
        let is_head = is_placed && layout.takes_clause() && statements.is_head(index);
        if is_placed {
            let start = match token.kind {
                _ if is_stray => Start::Paragraph,
                _ if is_head => Start::ClauseHead,
                kind => Start::Token(kind),
            };
            // A comment belongs to the line below it, unless that line ends the block.
            let ends_block = token.kind.is_closer() || token.kind == SECTION;
            place_comments(
                gap,
                layout.indent(if ends_block { Start::Paragraph } else { start }),
                indentation,
            );
            indentation.set(token.start, layout.indent(start));
        }
        if token.start > indentation.range.end {
            return heredocs;
        }

        let mut word = columns.word(token, token.start, || indentation.width(token.start));
        let opener = index + usize::from(token.kind == SIGIL_NAME);
        let closer = statements.nesting.closer.get(opener).copied().flatten();
        word.sequel = closer.map_or(Sequel::Unknown, |closer| statements.sequel(closer));
        let follows_name = index > 0 && tokens[index - 1].kind == SIGIL_NAME;
        if let Some(closer) = closer.filter(|_| tokens[opener].is_heredoc_delimiter() && !follows_name) {
            let margin = layout.heredoc_margin(word);
            let heredoc = move_heredoc(&tokens[opener..=closer], margin, indentation);
            heredocs.extend(heredoc.filter(|_| may_hold_template(token)));
        }
        if is_head {
            layout.take_as_head(word);
        } else if !is_stray {
            layout.take(word);
        }
    }
    place_comments(done..extent.end, layout.indent(Start::Paragraph), indentation);
    heredocs
}

/// Whether the literal that starts with this token is a raw sigil that gives no string. A string keeps its value
/// even if it is known to be a template.
fn may_hold_template(first: Token<'_>) -> bool {
    let name = first.text.strip_prefix('~').unwrap_or_default();
    first.kind == SIGIL_NAME && name.starts_with(char::is_uppercase) && !matches!(name, "S" | "C")
}

/// `gap` lies between two tokens, so each line that has text in it is a comment.
fn place_comments(gap: Range<usize>, indent: usize, indentation: &mut Indentation<'_>) {
    let lines = indentation.lines;
    let firsts = std::iter::once(lines.first(gap.start)).chain(lines.following(gap.start));
    for first in firsts.take_while(|first| *first < gap.end) {
        if first >= gap.start && lines.text()[first..].starts_with('#') {
            indentation.set(first, indent);
        }
    }
}

/// Gives a heredoc a new margin, if all of it is in the range. `tokens` run from its opening quotes to its closing.
fn move_heredoc(tokens: &[Token<'_>], margin: usize, indentation: &mut Indentation<'_>) -> Option<Heredoc> {
    let lines = indentation.lines;
    let (opener, closer) = (tokens.first()?.start, tokens.last()?.start);
    let first_line = lines.below(opener).filter(|line| *line < closer && lines.starts_line(closer))?;
    if closer < indentation.range.start {
        return None;
    } else if !indentation.may_change(first_line) || !indentation.may_change(closer) {
        return Some(Heredoc { first_line, closer });
    }
    let (old_margin, new_margin) = (indentation.text(closer).len(), indentation.spaces(margin));
    // What starts inside an interpolation is code, or a part of another literal.
    let mut depth = 0_usize;
    for token in tokens {
        match token.kind {
            INTERPOLATION_START => depth += 1,
            INTERPOLATION_END => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            _ => {
                for (ending, _) in token.text.match_indices('\n') {
                    let line = token.start + ending + 1;
                    let own = indentation.text(line).get(old_margin..).unwrap_or_default();
                    let is_empty = own.is_empty() && lines.first(line) == lines.end(line);
                    let text = if is_empty { String::new() } else { [&new_margin, own].concat() };
                    indentation.set_text(line, text);
                }
            }
        }
    }
    Some(Heredoc { first_line, closer })
}

/// Looks ahead in the statement that a token is in.
struct Statements<'t, 'a> {
    tokens: &'t [Token<'a>],
    nesting: Nesting,
    lines: Lines<'t>,
}

impl Statements<'_, '_> {
    fn starts_line(&self, index: usize) -> bool {
        self.lines.starts_line(self.tokens[index].start)
    }

    /// Whether the token is no part of the statement or the element before it.
    fn is_boundary(&self, index: usize) -> bool {
        let Some(token) = self.tokens.get(index) else { return true };
        let starts_another = || {
            let previous = self.tokens[index - 1];
            ends_operand(previous.kind) && !previous.text.ends_with(':') && !token.kind.joins_lines()
        };
        token.kind.is_closer()
            || matches!(token.kind, SECTION | SEMICOLON)
            || self.starts_line(index) && starts_another()
    }

    /// What follows a closer, and the modifiers of its sigil.
    fn sequel(&self, closer: usize) -> Sequel {
        let kind_at = |index: usize| self.tokens.get(index).map(|token| token.kind);
        let next = closer + 1 + usize::from(kind_at(closer + 1) == Some(SIGIL_MODIFIERS));
        match kind_at(next) {
            _ if self.is_boundary(next) => Sequel::Nothing,
            Some(DO) => Sequel::Block,
            _ => Sequel::More,
        }
    }

    /// Whether a statement that starts with this token turns out to be a clause's head.
    fn is_head(&self, first: usize) -> bool {
        let kind = self.tokens[first].kind;
        if kind.joins_lines() || kind.is_closer() || kind == SECTION {
            return false;
        }
        let mut index = first;
        loop {
            let token = self.tokens[index];
            let opens = token.kind.closer().is_some() || token.opens_literal();
            match self.nesting.closer[index] {
                _ if token.kind == STAB_OP => return true,
                Some(closer) => index = closer + 1,
                None if opens => return false,
                None => index += 1,
            }
            if self.is_boundary(index) {
                return false;
            }
        }
    }
}
