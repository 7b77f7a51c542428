//! Describes a literal that lacks a delimiter, and finds the place where that belongs.

use text_size::TextRange;

use super::{Halt, Lexer, Token, lines};
use crate::SyntaxKind::*;
use crate::literal::Form;
use crate::{Diagnostic, TextEdit, codes, span};

impl Lexer<'_> {
    /// The error for a literal whose body has been read up to here.
    #[cold]
    pub(super) fn unclosed_literal(&self, form: Form, opener: TextRange) -> Diagnostic {
        let closer = form.closer().to_string().repeat(form.delimiter_len());
        let what = match self.text.as_bytes()[usize::from(opener.start())] {
            _ if form.heredoc => "heredoc",
            b'~' => "sigil",
            b':' => "atom",
            b'\'' => "charlist",
            _ => "string",
        };
        let place = if form.heredoc { " on a line of its own" } else { "" };
        let message = format!("this {what} is never closed; end it with `{closer}`{place}");
        let error = codes::UNCLOSED_STRING.at(opener, message);
        let start = usize::from(opener.end());
        let body = &self.text[start..self.pos];
        if !self.recovering || body.ends_with('\\') {
            return error;
        }
        let mut lines = lines::following(&self.text[..self.pos], start);
        let (at, closer) =
            if let Some(short) = lines.find(|line| form.heredoc && line.rest.starts_with(&closer[1..])) {
                (short.start, form.closer().to_string())
            } else if form.heredoc {
                let (line_break, indent) = (lines::line_break(self.text, start), usize::from(self.indent));
                (self.pos, format!("{line_break}{:indent$}{closer}", ""))
            } else {
                (start + intended_length(body, self.owed.last() == Some(&R_BRACE)), closer)
            };
        error.with_fix(format!("Close the {what}"), vec![TextEdit::replace(span(at, at), closer)])
    }

    /// Reports two quotes at `at` that end their line, if a heredoc's text and its closing quotes follow them.
    pub(super) fn lacks_third_quote(&mut self, at: usize) -> bool {
        let text = &self.text[..self.end];
        let after = text[at..].strip_prefix("\"\"");
        if !after.is_some_and(|after| after.starts_with('\n') || after.starts_with("\r\n")) {
            return false;
        }
        let closes = |line: &lines::Line<'_>| line.rest.starts_with("\"\"\"");
        let decisive = lines::following(text, at).find(|line| {
            let opens = text[..lines::line_end(text, line.start)].ends_with("\"\"");
            closes(line) || opens || line.indent < self.indent.into()
        });
        self.reach = self.reach.max(decisive.map_or(text.len(), |line| line.start));
        let is_heredoc = decisive.is_some_and(|line| closes(&line) && line.indent >= self.indent.into());
        if is_heredoc {
            let error =
                codes::INVALID_HEREDOC.at(span(at, at + 2), "a heredoc opens with three quotes; add one");
            self.errors.push(error.with_fix("Add a quote", vec![TextEdit::replace(span(at, at), "\"")]));
        }
        is_heredoc
    }

    /// Reports the `#{` at `start`, whose code has been read up to here, and assumes its `}`.
    #[cold]
    pub(super) fn unclosed_interpolation(&mut self, start: usize) {
        let (opener, end) = (span(start, start + 2), span(self.pos, self.pos));
        let mut error = codes::UNCLOSED_INTERPOLATION.at(opener, "this interpolation has no closing `}`");
        if self.recovering {
            let at = start + 2 + expression_length(&self.text[start + 2..self.pos]);
            if let Some(closers) = closers_for(&self.text[start + 2..at]) {
                error = error
                    .with_fix(format!("Add `{closers}`"), vec![TextEdit::replace(span(at, at), closers)]);
            }
        } else {
            self.halt = self.halt.or(Some(Halt::Refused));
        }
        self.errors.push(error);
        self.tokens.push(Token {
            kind: INTERPOLATION_END,
            starts_line: false,
            indent: self.indent,
            range: end,
        });
    }
}

/// How much of the rest of a line was meant to be inside the literal, before the code that goes on after it.
fn intended_length(line: &str, in_braces: bool) -> usize {
    let (mut depth, mut first_comma) = (0usize, None);
    // After a single word, a comma is taken for prose unless the line goes on to close a bracket or a list item.
    let first_space = line.find(' ').filter(|_| line.ends_with([')', ']', '}', ','])).unwrap_or(0);
    let mut bytes = line.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' if depth == 0 => return first_comma.unwrap_or(at),
            b')' | b']' | b'}' => depth -= 1,
            b',' if depth == 0
                && (at < first_space || looks_like_argument(line[at + 1..].trim_start_matches(' '))) =>
            {
                first_comma.get_or_insert(at);
            }
            b' ' if depth == 0 && in_braces && line[at..].starts_with(" => ") => return at,
            b' ' if depth == 0 && line[at..].starts_with(" -> ") => return first_comma.unwrap_or(at),
            b'#' => first_comma = None,
            _ => {}
        }
    }
    let endings = [" do", " ->", " <>", " =~", " ==", ","];
    let kept = endings.iter().find_map(|ending| line.strip_suffix(ending)).unwrap_or(line);
    first_comma.unwrap_or(if kept.ends_with('\\') { line.len() } else { kept.len() })
}

/// Where, in the rest of a line after an unclosed `#{`, the literal around it ends.
pub(super) fn end_of_host(rest: &str, closer: char) -> Option<usize> {
    let mut quotes = rest.match_indices(closer).map(|(at, _)| at).filter(|at| !rest[..*at].ends_with('\\'));
    loop {
        let at = quotes.next()?;
        let starts_operand =
            ["[", "(", ", ", ": ", "<> ", "|| "].iter().any(|before| rest[..at].ends_with(before));
        // A string inside the interpolation takes two quotes, and leaves one for the host.
        if !(closer == '"' && starts_operand && quotes.next().is_some() && quotes.clone().next().is_some()) {
            return Some(at);
        }
    }
}

/// How much of an unclosed interpolation is code: names, calls and spaced operators, up to what reads as text.
fn expression_length(code: &str) -> usize {
    let (mut depth, mut at) = (0usize, 0);
    while let Some(char) = code[at..].chars().next() {
        let rest = &code[at..];
        let joint = [" |> ", " || ", " && ", " <> ", " + ", " - ", " * ", " / ", "inspect "]
            .into_iter()
            .find(|joint| rest.starts_with(joint));
        match char {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' if depth > 0 => depth -= 1,
            '#' => break,
            '"' if let Some(length) = rest[1..].find('"') => at += length + 1,
            _ if depth == 0 && char.is_alphanumeric() && code[..at].ends_with([')', ']']) => break,
            '.' if rest[1..].starts_with(|next: char| next.is_alphabetic() || next == '(') => {}
            _ if depth > 0 || joint.is_some() || char.is_alphanumeric() || "_@&".contains(char) => {}
            '?' | '!' if rest[1..].starts_with('(') => {}
            _ => break,
        }
        at += joint.map_or(char.len_utf8(), str::len);
    }
    at
}

/// What ends an interpolation after `code`, with the brackets that are open in it. None if no closers can.
fn closers_for(code: &str) -> Option<String> {
    let mut lexer = Lexer::new(code);
    while lexer.halt.is_none() && lexer.skip_trivia() {
        lexer.token();
    }
    let takes_closer = code.ends_with('?') || lexer.tokens.last().is_some_and(|last| last.kind == COMMENT);
    let closers =
        lexer.owed.iter().rev().map(|closer| if *closer == END { " end" } else { closer.closer_text() });
    (lexer.halt.is_none() && !takes_closer).then(|| closers.chain(["}"]).collect())
}

/// Whether what follows a comma reads as code rather than as prose.
fn looks_like_argument(text: &str) -> bool {
    let word = lines::first_word(text);
    let after = &text[word.len()..];
    text.starts_with([':', '~', '%', '[', '{', '&', '@', '_'])
        || word == "fn"
        || word.ends_with(':') && word != "got:"
        || !word.is_empty() && after.starts_with(['(', ')', ']', '}'])
}
