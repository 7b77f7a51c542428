//! Makes the brackets and blocks of a broken statement match, by its indentation.
//!
//! Indentation is mostly consulted only for a kind of delimiter whose openers and closers differ in number.
//! An opener without a closer gets an empty one, and a closer without an opener becomes `STRAY`.

mod reports;

use text_size::TextRange;

use crate::Diagnostic;
use crate::SyntaxKind::{self, *};
use crate::lexer::Token;
use reports::Reporter;

/// At most this many problems of one statement are described. Describing one may search the statement, so the bound
/// keeps a statement of nothing but errors linear.
pub(crate) const MAX_PROBLEMS: usize = 100;
/// A closer looks for its partner among this many open delimiters. The bound keeps a run of stray closers linear.
const MATCH_WINDOW: usize = 16;

/// An opener that waits for its closer.
struct Open {
    token: Token,
    /// Its index among the balanced tokens.
    at: usize,
    closer: SyntaxKind,
    /// Its closer belongs between this column and the indentation of its own line.
    least_indent: u16,
    /// The indentation of the first line inside it.
    inner_indent: Option<u16>,
    /// The indentation of the statement that is being read directly inside it.
    statement_indent: u16,
    ends_line: bool,
    saw_arrow: bool,
}

impl Open {
    /// Whether its closer would get a line of its own.
    fn holds_lines(&self) -> bool {
        self.closer == END || self.ends_line
    }

    /// Whether a line that starts with `first` is too far left to be inside it.
    fn is_left_by(&self, first: Token) -> bool {
        let is_own = first.kind == self.closer || self.token.kind == DO && first.kind == SECTION;
        first.indent < self.least_indent || first.indent == self.least_indent && !is_own
    }
}

/// Openers less closers, by the kind of closer.
#[derive(Clone, Copy, Default)]
struct Surplus([i32; 6]);

impl Surplus {
    fn slot(closer: SyntaxKind) -> usize {
        [END, R_PAREN, R_BRACKET, R_BRACE, R_BITS].iter().position(|kind| *kind == closer).unwrap_or(5)
    }

    fn of(&self, closer: SyntaxKind) -> i32 {
        self.0[Surplus::slot(closer)]
    }

    fn add(&mut self, closer: SyntaxKind, openers: i32) {
        self.0[Surplus::slot(closer)] += openers;
    }
}

#[derive(Default)]
struct Balancer<'t> {
    text: &'t str,
    out: Vec<Token>,
    /// One past the last token of `out` that is not trivia.
    code_end: usize,
    open: Vec<Open>,
    /// The indentation of the statement that is being read outside all delimiters.
    outer_indent: u16,
    surplus: Surplus,
    errors: Vec<Diagnostic>,
}

pub(crate) fn balance(text: &str, tokens: &[Token]) -> (Vec<Token>, Vec<Diagnostic>) {
    let mut balancer = Balancer { text, out: Vec::with_capacity(tokens.len() + 4), ..Balancer::default() };
    for token in tokens {
        if let Some(closer) = token.kind.closer() {
            balancer.surplus.add(closer, 1);
        } else if token.kind.is_closer() {
            balancer.surplus.add(token.kind, -1);
        }
    }
    for (at, &token) in tokens.iter().enumerate() {
        if token.kind.is_trivia() {
            balancer.out.push(token);
        } else {
            balancer.take(token, tokens[at + 1..].iter().find(|next| !next.kind.is_trivia()));
        }
    }
    balancer.give_up(0, None);
    (balancer.out, balancer.errors)
}

/// Whether a line that starts with `first`, after a line that ends in `previous`, goes on with the same statement.
pub(crate) fn continues(previous: SyntaxKind, first: SyntaxKind) -> bool {
    let dangling = previous.is_operator() && previous != STAB_OP || matches!(previous, COMMA | KEY);
    dangling || first.joins_lines() || first.is_closer() || matches!(first, SECTION | STRAY)
}

impl Balancer<'_> {
    fn take(&mut self, mut token: Token, next: Option<&Token>) {
        let ends_line = next.is_none_or(|next| next.starts_line);
        if token.starts_line {
            self.start_line(token);
        }
        match token.kind {
            DO if self.is_do_after_fn() => {
                self.report(|_| reports::do_after_fn(token));
                self.surplus.add(END, -1);
                token.kind = STRAY;
            }
            DO | SECTION if self.is_key_without_colon(token, next) => {
                self.report(|reporter| reporter.key_without_colon(token));
                if token.kind == DO {
                    self.surplus.add(END, -1);
                }
                token.kind = STRAY;
            }
            DO if ends_line => self.start_block(token),
            STAB_OP => self.open.last_mut().into_iter().for_each(|open| open.saw_arrow = true),
            kind if kind.is_closer() && !self.close(token, next) => {
                self.report(|reporter| reporter.stray(token));
                self.surplus.add(kind, 1);
                token.kind = STRAY;
            }
            _ => {}
        }
        if let Some(closer) = token.kind.closer() {
            let statement = self.open.last().map_or(self.outer_indent, |open| open.statement_indent);
            self.open.push(Open {
                token,
                at: self.out.len(),
                closer,
                least_indent: if token.kind == DO { statement.min(token.indent) } else { token.indent },
                inner_indent: None,
                statement_indent: token.indent,
                ends_line,
                saw_arrow: false,
            });
        }
        self.out.push(token);
        self.code_end = self.out.len();
    }

    fn report(&mut self, describe: impl FnOnce(Reporter<'_>) -> Diagnostic) {
        if self.errors.len() < MAX_PROBLEMS {
            self.errors.push(describe(Reporter { text: self.text, tokens: &self.out }));
        }
    }

    fn is_do_after_fn(&self) -> bool {
        self.surplus.of(END) > 0
            && self.open.last().is_some_and(|open| open.token.kind == FN && !open.saw_arrow)
    }

    /// Whether a block's keyword stands where only a key can, with a value after it, as in `, do x`.
    fn is_key_without_colon(&self, keyword: Token, next: Option<&Token>) -> bool {
        let previous = self.out[..self.code_end].last().map_or(EOF, |token| token.kind);
        let has_value = next.is_some_and(|next| !next.starts_line && !next.kind.is_closer());
        let belongs_to_block = match keyword.kind {
            DO => self.surplus.of(END) <= 0,
            _ => self.open.last().is_some_and(|open| open.token.kind == DO && !open.ends_line),
        };
        matches!(previous, COMMA | L_PAREN | L_BRACKET) && has_value && !belongs_to_block
    }

    /// Gives up the brackets of a block's header, which were meant to close before its `do`.
    fn start_block(&mut self, keyword: Token) {
        let is_unclosed = |open: &&Open| {
            open.closer != END && self.surplus.of(open.closer) > 0 && (keyword.starts_line || !open.ends_line)
        };
        let unclosed = self.open.iter().rev().take(MATCH_WINDOW).take_while(is_unclosed).count();
        self.give_up(self.open.len() - unclosed, None);
    }

    /// Gives up the openers that this line has left, and notes where a statement begins.
    fn start_line(&mut self, first: Token) {
        let previous = self.out[..self.code_end].last().map_or(EOF, |token| token.kind);
        let starts_statement = !continues(previous, first.kind);
        let mut surplus = self.surplus;
        let left = self.open.iter().rev().take_while(|open| {
            surplus.add(open.closer, -1);
            // A stray closer further down may even out the count, but no new statement starts inside `f(a`.
            let is_certain = starts_statement && !open.holds_lines() && open.closer != INTERPOLATION_END;
            open.is_left_by(first) && (surplus.of(open.closer) >= 0 || is_certain)
        });
        self.give_up(self.open.len() - left.count(), Some(first));
        match self.open.last_mut() {
            Some(open) if starts_statement || open.closer != END && previous == COMMA => {
                open.statement_indent = first.indent;
                open.inner_indent.get_or_insert(first.indent);
            }
            None if starts_statement || self.code_end == 0 => self.outer_indent = first.indent,
            _ => {}
        }
    }

    /// Matches a closer, and says whether it has an opener.
    fn close(&mut self, closer: Token, next: Option<&Token>) -> bool {
        let window = if closer.kind == INTERPOLATION_END { usize::MAX } else { MATCH_WINDOW };
        let mut candidates = self.open.iter().enumerate().rev().take(window);
        let found =
            candidates.find(|(_, open)| open.closer == closer.kind || open.closer == INTERPOLATION_END);
        let Some((index, _)) = found.filter(|(_, open)| open.closer == closer.kind) else { return false };
        let crosses_a_pair = closer.kind != INTERPOLATION_END
            && self.open[index + 1..].iter().any(|open| self.surplus.of(open.closer) <= 0);
        if crosses_a_pair
            || self.surplus.of(closer.kind) < 0 && self.is_out_of_place(closer, &self.open[index], next)
        {
            return false;
        }
        self.give_up(index + 1, Some(closer));
        self.open.pop();
        true
    }

    /// Whether, of closers that are too many, this one does not look like the one that `partner` waits for.
    fn is_out_of_place(&self, closer: Token, partner: &Open, next: Option<&Token>) -> bool {
        if closer.starts_line {
            let is_among_contents = partner.inner_indent.is_some_and(|inner| closer.indent >= inner);
            partner.holds_lines() && closer.indent > partner.token.indent && is_among_contents
        } else {
            let contents_follow = next.is_some_and(|next| match self.out[self.code_end - 1] {
                previous if previous == partner.token => {
                    next.indent > closer.indent && !next.kind.joins_lines()
                }
                previous => previous.kind == COMMA && next.starts_line,
            });
            closer.kind != END && (partner.ends_line || contents_follow)
        }
    }

    /// Assumes closers for all the openers from `keep` on, right after the last code.
    fn give_up(&mut self, keep: usize, next: Option<Token>) {
        if keep == self.open.len() {
            return;
        }
        let unclosed = self.open.split_off(keep);
        // A bracket that is left open together with a block inside it is the same slip.
        for run in unclosed.chunk_by(|outer, _| outer.closer != END).rev() {
            let last = self.code_end - 1;
            self.report(|reporter| reporter.unclosed(run, last, next));
        }
        let last = self.out[self.code_end - 1];
        let range = TextRange::empty(last.range.end());
        let assumed =
            unclosed.iter().rev().map(|open| Token { kind: open.closer, starts_line: false, range, ..last });
        self.out.splice(self.code_end..self.code_end, assumed);
        self.code_end += unclosed.len();
        unclosed.iter().for_each(|open| self.surplus.add(open.closer, -1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_closer_is_stray_if_its_opener_is_too_far_out() {
        let is_stray = |brackets| {
            let text = format!("({})", "[".repeat(brackets));
            balance(&text, &crate::lex(&text)).0.iter().any(|token| token.kind == STRAY)
        };
        assert_eq!([MATCH_WINDOW - 1, MATCH_WINDOW].map(is_stray), [false, true]);
    }
}
