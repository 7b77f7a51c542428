//! Makes the brackets and blocks of a broken statement match, by its indentation.
//!
//! Indentation is consulted only for a kind of delimiter whose openers and closers differ in number.
//! An opener without a closer gets an empty one, and a closer without an opener becomes `STRAY`.

use text_size::{TextRange, TextSize};

use crate::SyntaxKind::{self, *};
use crate::lexer::Token;
use crate::{Diagnostic, TextEdit, codes};

/// How many problems of one statement are described.
pub(crate) const MAX_PROBLEMS: usize = 100;
/// How far down the open delimiters a closer looks for its partner.
const MATCH_WINDOW: usize = 16;

struct Open {
    token: Token,
    closer: SyntaxKind,
    /// Its closer belongs between this column and the indentation of its own line.
    least_indent: u16,
    /// The indentation of the statement that is being read directly inside it.
    statement_indent: u16,
    saw_arrow: bool,
}

struct Balancer<'t> {
    text: &'t str,
    out: Vec<Token>,
    open: Vec<Open>,
    outer_indent: u16,
    /// Openers less closers, by closer.
    surplus: [i32; 6],
    /// One past the last token of `out` that is not trivia.
    code_end: usize,
    errors: Vec<Diagnostic>,
}

fn slot(closer: SyntaxKind) -> usize {
    [END, R_PAREN, R_BRACKET, R_BRACE, R_BITS].iter().position(|kind| *kind == closer).unwrap_or(5)
}

pub(crate) fn balance(text: &str, tokens: &[Token]) -> (Vec<Token>, Vec<Diagnostic>) {
    let out = Vec::with_capacity(tokens.len() + 4);
    let mut balancer = Balancer {
        text,
        out,
        open: Vec::new(),
        outer_indent: 0,
        surplus: [0; 6],
        code_end: 0,
        errors: Vec::new(),
    };
    for token in tokens {
        if let Some(closer) = token.kind.closer() {
            balancer.surplus[slot(closer)] += 1;
        } else if token.kind.is_closer() {
            balancer.surplus[slot(token.kind)] -= 1;
        }
    }
    for (at, &token) in tokens.iter().enumerate() {
        if token.kind.is_trivia() {
            balancer.out.push(token);
        } else {
            let ends_line = tokens[at + 1..]
                .iter()
                .find(|next| !next.kind.is_trivia())
                .is_none_or(|next| next.starts_line);
            balancer.take(token, ends_line);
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
    fn take(&mut self, mut token: Token, ends_line: bool) {
        if token.starts_line {
            self.start_line(token);
        }
        match token.kind {
            DO if self.is_do_after_fn() => {
                let error = codes::MISPLACED_CLAUSE
                    .at(token.range, "a `fn` takes no `do`; write `fn pattern -> expression end`");
                self.errors.push(
                    error.with_fix("Replace `do` with `->`", vec![TextEdit::replace(token.range, "->")]),
                );
                self.surplus[slot(END)] -= 1;
                token.kind = STRAY;
            }
            DO if ends_line => {
                let lacking = self
                    .open
                    .iter()
                    .rev()
                    .take_while(|open| open.closer != END && self.surplus[slot(open.closer)] > 0);
                let unclosed =
                    lacking.take(MATCH_WINDOW).take_while(|open| !self.holds_line_start(open)).count();
                self.give_up(self.open.len() - unclosed, None);
            }
            STAB_OP => self.open.last_mut().into_iter().for_each(|open| open.saw_arrow = true),
            kind if kind.is_closer() && !self.close(token) => {
                self.surplus[slot(kind)] += 1;
                self.stray(token);
                token.kind = STRAY;
            }
            _ => {}
        }
        if let Some(closer) = token.kind.closer() {
            let statement = self.open.last().map_or(self.outer_indent, |open| open.statement_indent);
            let least_indent = if token.kind == DO { statement.min(token.indent) } else { token.indent };
            self.open.push(Open {
                token,
                closer,
                least_indent,
                statement_indent: token.indent,
                saw_arrow: false,
            });
        }
        self.out.push(token);
        self.code_end = self.out.len();
    }

    /// Whether the opener ends its line, as one does whose closer gets a line of its own.
    fn holds_line_start(&self, open: &Open) -> bool {
        self.text[open.token.range.end().into()..]
            .trim_start_matches([' ', '\t'])
            .starts_with(['\r', '\n', '#'])
    }

    fn is_do_after_fn(&self) -> bool {
        self.surplus[slot(END)] > 0
            && self.open.last().is_some_and(|open| open.token.kind == FN && !open.saw_arrow)
    }

    /// Gives up the openers that this line has left, and notes where a statement begins.
    fn start_line(&mut self, first: Token) {
        let closes = first.kind.is_closer() || matches!(first.kind, SECTION | DO);
        let mut surplus = self.surplus;
        let left = self.open.iter().rev().take_while(|open| {
            let is_own_closer = first.kind == open.closer || open.token.kind == DO && first.kind == SECTION;
            let outdented = first.indent < open.least_indent
                || first.indent == open.least_indent && !(closes && is_own_closer);
            surplus[slot(open.closer)] -= 1;
            outdented && surplus[slot(open.closer)] >= 0
        });
        self.give_up(self.open.len() - left.count(), Some(first));
        let previous = self.out[..self.code_end].last().map_or(EOF, |token| token.kind);
        let in_brackets = self.open.last().is_some_and(|open| open.closer != END);
        if !continues(previous, first.kind) || in_brackets && previous == COMMA {
            *self.open.last_mut().map_or(&mut self.outer_indent, |open| &mut open.statement_indent) =
                first.indent;
        }
    }

    /// Matches a closer, and says whether it has an opener.
    fn close(&mut self, closer: Token) -> bool {
        let window = if closer.kind == INTERPOLATION_END { usize::MAX } else { MATCH_WINDOW };
        let mut candidates = self.open.iter().rev().take(window);
        let found =
            candidates.position(|open| open.closer == closer.kind || open.closer == INTERPOLATION_END);
        let Some(index) = found.map(|depth| self.open.len() - 1 - depth) else { return false };
        let partner = &self.open[index];
        if partner.closer != closer.kind {
            return false;
        }
        if self.surplus[slot(closer.kind)] < 0 {
            let blocked = self.open[index + 1..].iter().any(|open| self.surplus[slot(open.closer)] <= 0);
            let too_deep =
                closer.starts_line && closer.indent > partner.token.indent && self.holds_lines(partner);
            let too_early = !closer.starts_line && closer.kind != END && self.holds_line_start(partner);
            if blocked || too_deep || too_early {
                return false;
            }
        }
        self.give_up(index + 1, Some(closer));
        self.open.pop();
        true
    }

    fn holds_lines(&self, open: &Open) -> bool {
        open.closer == END || self.holds_line_start(open)
    }

    /// Assumes closers for all the openers from `keep` on, right after the last code.
    fn give_up(&mut self, keep: usize, next: Option<Token>) {
        if keep == self.open.len() {
            return;
        }
        let last = self.out[self.code_end - 1];
        let unclosed = self.open.split_off(keep);
        let assumed = unclosed.iter().rev().map(|open| Token {
            kind: open.closer,
            starts_line: false,
            range: TextRange::empty(last.range.end()),
            ..last
        });
        self.out.splice(self.code_end..self.code_end, assumed);
        self.code_end += unclosed.len();
        unclosed.iter().for_each(|open| self.surplus[slot(open.closer)] -= 1);
        if self.errors.len() >= MAX_PROBLEMS {
            return;
        }
        // A bracket that is left open together with a block inside it is the same slip.
        for run in unclosed.chunk_by(|outer, _| outer.closer != END).rev().take(MAX_PROBLEMS) {
            let error = self.unclosed(run, last, next);
            self.errors.push(error);
        }
    }

    /// Reports the innermost of `run`, with a fix that closes all of it.
    fn unclosed(&self, run: &[Open], last: Token, next: Option<Token>) -> Diagnostic {
        let innermost = &run[run.len() - 1];
        let (opener, closer) = (&self.text[innermost.token.range], innermost.closer.closer_text());
        let closers: String = run.iter().rev().map(|open| open.closer.closer_text()).collect();
        let before = &self.text[..last.range.end().into()];
        let own_line = innermost.closer == END
            && (last.range == innermost.token.range || last.kind == STAB_OP)
            || before[innermost.token.range.end().into()..].contains('\n') && self.holds_lines(innermost);
        let fix = if own_line {
            let comment = self.out[self.code_end..]
                .iter()
                .take_while(|token| !self.text[token.range].contains('\n'))
                .last();
            let newline = if self.text[last.range.end().into()..]
                .split('\n')
                .next()
                .is_some_and(|line| line.ends_with('\r'))
            {
                "\r\n"
            } else {
                "\n"
            };
            let at = comment.map_or(last.range.end(), |comment| comment.range.end());
            TextEdit::insert(at, format!("{newline}{}{closers}", self.indentation(innermost)))
        } else {
            TextEdit::insert(
                last.range.end(),
                if innermost.closer == END { format!(" {closers}") } else { closers.clone() },
            )
        };
        let mut error = match innermost.closer {
            END => codes::UNCLOSED_BLOCK.at(innermost.token.range, format!("this `{opener}` has no `end`")),
            _ => codes::UNCLOSED_BRACKET
                .at(innermost.token.range, format!("this `{opener}` has no closing `{closer}`")),
        };
        if let Some(next) = next.filter(|next| next.kind.is_closer() && !next.range.is_empty()) {
            let found = next.kind.closer_text();
            let message = match self.aligned_line(next).filter(|_| next.starts_line) {
                Some(line) => format!("by its indentation, this `{found}` closes `{}`", self.headline(line)),
                None => format!("expected `{closer}` before this `{found}`"),
            };
            error = error.with_related(next.range, message);
        }
        error.with_fix(format!("Add the missing `{closers}`"), vec![fix])
    }

    /// The white space that the closer of `open` would have before it.
    fn indentation(&self, open: &Open) -> &str {
        let line = self.text[..open.token.range.start().into()].rfind('\n').map_or(0, |newline| newline + 1);
        let own = self.text[line..].bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        let mut heads = self.out.iter().rev().filter(|token| {
            token.starts_line && token.range.start() <= open.token.range.start() && !token.kind.is_trivia()
        });
        let head = heads.find(|head| {
            matches!(head.kind, ARROW_OP) || !head.kind.joins_lines() && head.indent <= open.token.indent
        });
        let starts_block = head.is_some_and(|head| {
            matches!(
                &self.text[head.range],
                "if" | "unless" | "case" | "cond" | "try" | "with" | "for" | "quote" | "receive" | "|>"
            )
        });
        &self.text[line..line
            + own.min(
                if starts_block { head.map_or(0, |head| head.indent) } else { open.least_indent }.into(),
            )]
    }

    fn stray(&mut self, closer: Token) {
        if self.errors.len() >= MAX_PROBLEMS {
            return;
        }
        let text = closer.kind.closer_text();
        let opener = match closer.kind {
            END => "`do` or `fn`",
            R_PAREN => "`(`",
            R_BRACKET => "`[`",
            R_BITS => "`<<`",
            _ => "`{`",
        };
        let mut error = codes::STRAY_CLOSER
            .at(closer.range, format!("this `{text}` closes nothing; remove it, or add its {opener}"));
        let is_header = |line: &Token| !line.kind.is_closer() && line.kind != STRAY;
        if let Some(line) = self.aligned_line(closer).filter(|line| closer.starts_line && is_header(line)) {
            error = error.with_related(
                line.range,
                format!("by its indentation it belongs to this line, which has no {opener} open"),
            );
        }
        self.errors
            .push(error.with_fix(format!("Remove the `{text}`"), vec![TextEdit::delete(closer.range)]));
    }

    /// The first token of the last line that is indented as `token` is, if no line in between is indented less.
    fn aligned_line(&self, token: Token) -> Option<Token> {
        let mut heads = self
            .out
            .iter()
            .rev()
            .filter(|head| head.starts_line && !matches!(head.kind, WHITESPACE | COMMENT | SECTION));
        heads.find(|head| head.indent <= token.indent).filter(|head| head.indent == token.indent).copied()
    }

    /// The first words of a line, such as `def heat`.
    fn headline(&self, first: Token) -> &str {
        let line = &self.text[first.range.start().into()..];
        let is_word = |char: char| {
            char.is_alphanumeric() || matches!(char, '_' | '.' | '?' | '!' | '@' | ' ' | '=' | '|' | '>')
        };
        let words =
            &line[..line.floor_char_boundary(line.find(|char| !is_word(char)).unwrap_or(line.len()).min(40))];
        let words = words.trim_end().trim_end_matches(" do");
        if words.is_empty() {
            &self.text[TextRange::at(
                first.range.start(),
                first.range.len().min(TextSize::of(line.chars().next().unwrap_or(' '))),
            )]
        } else {
            words
        }
    }
}
