//! Describes a delimiter that has no partner, and finds the place where its fix belongs.

use text_size::{TextRange, TextSize};

use super::{Open, continues};
use crate::SyntaxKind::*;
use crate::lexer::{Token, lex, lines};
use crate::{Diagnostic, TextEdit, codes};

/// A message quotes at most this many bytes of a line, so that it stays short however long the line is.
const MAX_HEADLINE: usize = 40;

pub(super) fn do_after_fn(keyword: Token) -> Diagnostic {
    codes::MISPLACED_CLAUSE
        .at(keyword.range, "a `fn` takes no `do`; write `fn pattern -> expression end`")
        .with_fix("Replace `do` with `->`", vec![TextEdit::replace(keyword.range, "->")])
}

#[derive(Clone, Copy)]
pub(super) struct Reporter<'a> {
    pub(super) text: &'a str,
    /// All that has been balanced so far.
    pub(super) tokens: &'a [Token],
}

impl<'a> Reporter<'a> {
    pub(super) fn key_without_colon(self, keyword: Token) -> Diagnostic {
        let word = &self.text[keyword.range];
        codes::UNEXPECTED_TOKEN
            .at(
                keyword.range,
                format!("this `{word}` stands where a key does, and has no colon; write `{word}:`"),
            )
            .with_fix("Add the colon", vec![TextEdit::insert(keyword.range.end(), ":")])
    }

    /// Reports the innermost of `run`, whose contents end with the token `last`, with a fix that closes all of it.
    pub(super) fn unclosed(self, run: &[Open], last: usize, next: Option<Token>) -> Diagnostic {
        let open = &run[run.len() - 1];
        let (opener, closer) = (&self.text[open.token.range], open.closer.closer_text());
        let mut error = match open.closer {
            END => codes::UNCLOSED_BLOCK.at(open.token.range, format!("this `{opener}` has no `end`")),
            _ => codes::UNCLOSED_BRACKET
                .at(open.token.range, format!("this `{opener}` has no closing `{closer}`")),
        };
        if let Some(next) = next.filter(|next| next.kind.is_closer() && !next.range.is_empty()) {
            let found = next.kind.closer_text();
            let message = match self.aligned_line(next).filter(|_| next.kind == open.closer) {
                Some(head) => format!("by its indentation, this `{found}` closes `{}`", self.headline(head)),
                None => format!("expected `{closer}` before this `{found}`"),
            };
            error = error.with_related(next.range, message);
        }
        let closers: String = run.iter().rev().map(|open| open.closer.closer_text()).collect();
        let edit = self.closing_edit(open, last, next, &closers);
        // Beside an operator a closer may need spaces, as `>>` and `>` would be read as `>>>`.
        let spaced = TextEdit::replace(edit.range, format!(" {} ", edit.text.trim_start()));
        match [edit, spaced].into_iter().find(|edit| self.is_read_as_closers(edit, run)) {
            Some(edit) => error.with_fix(format!("Add the missing `{closers}`"), vec![edit]),
            None => error,
        }
    }

    /// Whether the lexer would find the closers of `run` in the inserted text. A neighbour can prevent that: after a
    /// dot, `end` is the name of a function.
    fn is_read_as_closers(self, insertion: &TextEdit, run: &[Open]) -> bool {
        let offset = insertion.range.start();
        let earlier = &self.tokens[..self.tokens.partition_point(|token| token.range.start() < offset)];
        // The lexer cannot start at the end of a literal, and nothing joins with one.
        let previous = earlier.iter().rfind(|token| !token.kind.is_trivia() && !token.range.is_empty());
        let previous = previous.filter(|token| !matches!(token.kind, TEXT | STRING_END | SIGIL_MODIFIERS));
        let before = &self.text[TextRange::new(previous.map_or(offset, |token| token.range.start()), offset)];
        let after = self.text[offset.into()..].chars().next().map(String::from).unwrap_or_default();

        let inserted = TextRange::at(TextSize::of(before), TextSize::of(&insertion.text));
        let tokens = lex(&[before, &insertion.text, &after].concat());
        let found =
            tokens.iter().filter(|token| inserted.contains_range(token.range) && !token.kind.is_trivia());
        found.map(|token| token.kind).eq(run.iter().rev().map(|open| open.closer))
    }

    fn closing_edit(self, open: &Open, last: usize, next: Option<Token>, closers: &str) -> TextEdit {
        let end = self.tokens[last].range.end();
        let spans_lines = self.tokens[open.at + 1..=last].iter().any(|token| token.starts_line);
        let awaits_body = open.closer == END && (last == open.at || self.tokens[last].kind == STAB_OP);
        if let Some(comma) = next.filter(|next| next.kind == COMMA) {
            TextEdit::insert(comma.range.start(), closers)
        } else if awaits_body || spans_lines && open.holds_lines() {
            let rest = &self.text[end.into()..lines::line_end(self.text, end.into())];
            let at = if rest.trim_start().starts_with('#') { end + TextSize::of(rest) } else { end };
            let line_break = lines::line_break(self.text, open.token.range.start().into());
            TextEdit::insert(at, format!("{line_break}{}{closers}", self.closer_indentation(open)))
        } else if open.closer == END {
            TextEdit::insert(end, format!(" {closers}"))
        } else {
            TextEdit::insert(self.end_of_contents(open, last), closers)
        }
    }

    /// The code among the tokens from `first` through `last` that is in no further delimiters, those included.
    fn outermost(self, first: usize, last: usize) -> impl Iterator<Item = Token> + 'a {
        let mut depth = 0usize;
        self.tokens[first..=last].iter().copied().filter(move |token| {
            depth = depth.saturating_sub(token.kind.is_closer().into());
            let is_outermost = depth == 0 && !token.kind.is_trivia();
            depth += usize::from(token.kind.closer().is_some());
            is_outermost
        })
    }

    /// Where a bracket whose contents start on its own line was most likely meant to close.
    fn end_of_contents(self, open: &Open, last: usize) -> TextSize {
        let is_call =
            open.closer == R_PAREN && self.tokens[..open.at].last().is_some_and(|name| name.kind == IDENT);
        let last_type = self.outermost(open.at + 1, last).filter(|token| token.kind == TYPE_OP).last();
        let mut previous = open.token;
        let mut end = previous.range.end();
        for token in self.outermost(open.at + 1, last) {
            let is_outside = match token.kind {
                kind if previous == open.token => kind.joins_lines() || kind == COMMA,
                STAB_OP | WHEN_OP | DO => true,
                TYPE_OP => is_call && Some(token) == last_type,
                COMPARE_OP | RELATION_OP => is_call || open.closer != R_PAREN,
                MATCH_OP | IN_MATCH_OP => open.closer != R_PAREN,
                KEY if &self.text[token.range] == "do:" => true,
                kind => token.starts_line && (kind == ARROW_OP || !continues(previous.kind, kind)),
            };
            if is_outside {
                break;
            } else if token.kind != COMMA && !token.kind.is_operator() {
                end = token.range.end();
            }
            previous = token;
        }
        end
    }

    /// The white space that the closer of `open` would have before it.
    fn closer_indentation(self, open: &Open) -> &'a str {
        let mut heads = self.heads(open.at + 1).map(|(_, head)| head);
        let head = heads.find(|head| head.kind == ARROW_OP || !head.kind.joins_lines());
        let is_header = |head: &Token| head.kind == ARROW_OP || lines::starts_block(&self.text[head.range]);
        let width = head.filter(is_header).map_or(open.least_indent, |head| head.indent);
        let own = lines::indentation(self.text, open.token.range.start().into());
        &own[..own.len().min(width.into())]
    }

    pub(super) fn stray(self, closer: Token) -> Diagnostic {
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
        let is_header =
            |head: &usize| !self.tokens[*head].kind.is_closer() && self.tokens[*head].kind != STRAY;
        if let Some(head) = self.aligned_line(closer).filter(is_header) {
            let message = format!("by its indentation it belongs to this line, which has no {opener} open");
            error = error.with_related(self.tokens[head].range, message);
            if let Some(at) = self.end_of_header(head).filter(|_| closer.kind == END) {
                error = error.with_fix("Add the missing `do`", vec![TextEdit::insert(at, " do")]);
            }
        }
        error.with_fix(format!("Remove the `{text}`"), vec![TextEdit::delete(closer.range)])
    }

    /// Where the statement that starts with the token `head` ends, if a body follows and it could take a `do`.
    fn end_of_header(self, head: usize) -> Option<TextSize> {
        let mut code = self.outermost(head, self.tokens.len() - 1);
        let mut previous = code.next()?;
        for token in code {
            if token.starts_line && !continues(previous.kind, token.kind) {
                return (token.indent > self.tokens[head].indent).then_some(previous.range.end());
            } else if matches!(token.kind, STAB_OP | DO) {
                break;
            }
            previous = token;
        }
        None
    }

    /// The tokens that start lines before the token `end`, last first, with their indices.
    fn heads(self, end: usize) -> impl Iterator<Item = (usize, Token)> + 'a {
        let tokens = self.tokens[..end].iter().copied().enumerate().rev();
        tokens.filter(|(_, token)| token.starts_line && !matches!(token.kind, WHITESPACE | COMMENT | SECTION))
    }

    /// The head of the last line that is indented as `first` is, if no line in between is indented less.
    fn aligned_line(self, first: Token) -> Option<usize> {
        let (at, head) = self.heads(self.tokens.len()).find(|(_, head)| head.indent <= first.indent)?;
        (first.starts_line && head.indent == first.indent).then_some(at)
    }

    /// The first words of a line, such as `def heat`.
    fn headline(self, head: usize) -> &'a str {
        let line = &self.text[self.tokens[head].range.start().into()..];
        let line = &line[..line.floor_char_boundary(MAX_HEADLINE)];
        let is_word = |char: char| char.is_alphanumeric() || "_.?!@ =|>".contains(char);
        let words = line[..line.find(|char| !is_word(char)).unwrap_or(line.len())].trim_end();
        if words.is_empty() { &line[..line.ceil_char_boundary(1)] } else { words.trim_end_matches(" do") }
    }
}
