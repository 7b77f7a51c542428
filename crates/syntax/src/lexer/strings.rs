//! The literal mode: strings, heredocs, charlists, sigils and whatever else is quoted.

use memchr::{memchr3, memmem};

use super::lines::{self, line_end};
use super::unclosed::end_of_host;
use super::{Halt, Lexer, MAX_DEPTH, runs};
use crate::SyntaxKind::*;
use crate::literal::{Escapes, Form, escape};
use crate::{codes, span, with_stack};

/// Recovery lexes an unclosed interpolation a second time only this deep. Each level reads all those inside it again.
const RETRY_DEPTH: usize = 4;
/// Recovery retries only this many interpolations. Each may have read to the end of its line, so the bound keeps a long
/// line of them linear.
const RETRIES: usize = 50;
/// A heredoc of this many bytes is not searched for lines that fall out of it. How it is read then depends on no line
/// but the edited one, so it can be patched in place.
pub(crate) const SEARCHED_HEREDOC: usize = 16 * 1024;
/// Elixir makes an atom of `sigil_` and the name, and an atom holds 255 characters.
const MAX_SIGIL_NAME: usize = 249;
/// A `}` in an interpolation looks for its `{` among this many open delimiters. The bound keeps a run of braces linear.
const BRACE_WINDOW: usize = 64;

impl Lexer<'_> {
    /// A literal that starts with a quote, or with a colon and a quote.
    pub(super) fn quoted(&mut self) {
        let start = self.pos;
        let is_atom = self.byte(start) == Some(b':');
        let is_name = self.previous == PERIOD && !is_atom;
        let delimiter = start + usize::from(is_atom);
        let begin = self.tokens.len();
        let form = self.open(None, delimiter, !is_atom && !is_name);
        if self.body(form, start) {
            let end = self.pos + form.delimiter_len();
            let is_key = !is_atom && !is_name && !form.heredoc && self.key_colon(end);
            self.push(STRING_END, end + usize::from(is_key));
            if is_key {
                self.tokens[begin].kind = KEY_BEGIN;
            }
        }
    }

    pub(super) fn sigil(&mut self) {
        let start = self.pos;
        let length = self.rest()[1..].bytes().take_while(u8::is_ascii_alphanumeric).count();
        let name = &self.rest()[1..=length];
        self.push(SIGIL_NAME, start + 1 + length);
        if length > MAX_SIGIL_NAME || length > 1 && name.bytes().any(|byte| byte.is_ascii_lowercase()) {
            let message =
                "a sigil's name is one lowercase letter, or uppercase letters and digits that fit in an atom";
            self.error(&codes::INVALID_SIGIL, start, self.pos, message);
        }
        if !self.rest().starts_with(['/', '|', '"', '\'', '(', '[', '{', '<']) {
            // Elixir drops a sigil's name that ends the file.
            if self.pos < self.text.len() || self.interpolations > 0 {
                let message = "a sigil needs one of `/ | \" ' ( [ { <` right after its name";
                self.error(&codes::INVALID_SIGIL, start, self.pos, message);
            } else if let Some(name) = self.tokens.last_mut() {
                name.kind = STRAY;
            }
            return;
        }
        let form = self.open(Some(name), self.pos, true);
        if self.body(form, start) {
            self.push(STRING_END, self.pos + form.delimiter_len());
            let modifiers = self.rest().bytes().take_while(u8::is_ascii_alphanumeric).count();
            if modifiers > 0 {
                self.push(SIGIL_MODIFIERS, self.pos + modifiers);
            }
        }
    }

    /// Takes a literal's opening through its delimiter, which stands at `at`.
    #[inline]
    fn open(&mut self, sigil: Option<&str>, at: usize, may_be_heredoc: bool) -> Form {
        let form = Form::new(sigil, &self.text[at..self.end], may_be_heredoc);
        if self.recovering && may_be_heredoc && self.lacks_third_quote(at) {
            self.push(STRING_BEGIN, at + 2);
            return Form { heredoc: true, ..form };
        }
        self.push(STRING_BEGIN, at + form.delimiter_len());
        form
    }

    /// Lexes up to the closing delimiter, and says whether there is one.
    fn body(&mut self, form: Form, start: usize) -> bool {
        let (opener, errors) = (span(start, self.pos), self.errors.len());
        let closed = if form.heredoc { self.heredoc(form) } else { self.line_body(form) };
        if closed || self.halt.is_some() {
            return closed;
        }
        if !self.recovering {
            self.halt = Some(Halt::Refused);
        }
        // With an interpolation open too, the likelier slip is reported alone.
        let is_explained =
            self.errors[errors..].iter().any(|error| error.code == codes::UNCLOSED_INTERPOLATION.name);
        if form.heredoc || !is_explained {
            self.errors.push(self.unclosed_literal(form, opener));
        }
        false
    }

    /// Ends the text part that is being read at `end`.
    fn text_until(&mut self, end: usize) {
        if end > self.pos {
            self.forbid_controls(self.pos, end, "a string");
            self.push(TEXT, end);
        }
    }

    /// Reads what a `\` or a `#` at `at` starts, and returns where to look on.
    fn special(&mut self, form: Form, at: usize) -> usize {
        match self.text.as_bytes()[at..self.end] {
            [b'#', b'{', ..] if form.interpolates => {
                self.text_until(at);
                self.interpolation(form);
                self.pos
            }
            [b'\\', ..] if form.escapes == Escapes::Strings => {
                self.text_until(at);
                let (length, escaped) = escape::scan(self.rest(), form.closer);
                self.forbid_controls(at, at + length, "a string");
                self.push(escaped.token_kind(), at + length);
                self.pos
            }
            [b'\\', b'!'..=b'~', ..] => at + 2,
            _ => at + 1,
        }
    }

    fn line_body(&mut self, form: Form) -> bool {
        let mut at = self.pos;
        let closed = loop {
            let rest = &self.text.as_bytes()[at..self.end];
            at += match self.fence {
                Some(_) => runs::plain_text(rest, form.closer),
                None => memchr3(form.closer, b'\\', b'#', rest).unwrap_or(rest.len()),
            };
            match self.byte(at) {
                None => break false,
                Some(b'\\' | b'#') => at = self.special(form, at),
                Some(b'\n') if self.recovering => {
                    self.reach = self.reach.max(at);
                    at -= usize::from(at > self.pos && self.byte(at - 1) == Some(b'\r'));
                    break false;
                }
                Some(b'\n') => {
                    at += 1;
                    let line = lines::line_at(self.text, at);
                    if line.zip(self.fence).is_some_and(|(line, indent)| line.is_fence(indent)) {
                        self.halt = Some(Halt::Doubt);
                    }
                }
                Some(_) => break true,
            }
            if self.halt.is_some() {
                break false;
            }
        };
        self.text_until(at);
        closed
    }

    fn heredoc(&mut self, form: Form) -> bool {
        let delimiter = [form.closer; 3];
        let header = self.pos + self.rest().bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        let body = match self.text.as_bytes()[header..self.end] {
            [b'\n', ..] => header + 1,
            [b'\r', b'\n', ..] => header + 2,
            _ => {
                let message = "a heredoc's text starts on the line after its opening quotes";
                self.error(&codes::INVALID_HEREDOC, self.pos - 3, self.pos, message);
                let line = &self.text.as_bytes()[self.pos..line_end(&self.text[..self.end], self.pos)];
                if let Some(length) = memmem::find(line, &delimiter) {
                    self.text_until(self.pos + length);
                    return true;
                }
                self.pos
            }
        };
        let limit = self.end;
        if self.recovering {
            self.end = self.heredoc_limit(form, header);
        }
        if self.pos < body.min(self.end) {
            self.push(MARGIN, body.min(self.end));
        }
        let closed = self.heredoc_body(form, &delimiter);
        self.end = limit;
        if let (true, false, Some(fence)) = (closed, self.recovering, self.fence) {
            // A definition to the left of the closing quotes was swallowed by a heredoc that lacks its own.
            let margin = self.pos - self.text[..self.pos].trim_end_matches([' ', '\t']).len();
            let searched = margin > fence.into() && self.pos - header < SEARCHED_HEREDOC;
            if searched && lines::following(&self.text[..self.pos], header).any(|line| line.is_fence(fence)) {
                self.halt = Some(Halt::Doubt);
            }
        }
        closed
    }

    /// In broken code, a heredoc ends where its indentation does, or at the next definition.
    fn heredoc_limit(&mut self, form: Form, header: usize) -> usize {
        let text = &self.text[..self.end];
        let mut end = line_end(text, header);
        for line in lines::following(text, header) {
            self.reach = self.reach.max(line.start);
            let outdented = line.indent < self.indent.into();
            if outdented || self.fence.is_some_and(|indent| line.is_fence(indent)) {
                return end;
            }
            end = line_end(text, line.start);
            if line.rest.as_bytes().starts_with(&[form.closer; 3]) {
                return end;
            }
        }
        self.reach = self.reach.max(self.end);
        end
    }

    fn heredoc_body(&mut self, form: Form, delimiter: &[u8; 3]) -> bool {
        let bytes = &self.text.as_bytes()[..self.end];
        let mut at = self.pos;
        while self.halt.is_none() {
            let stop = match form.interpolates {
                true => memchr3(form.closer, b'\\', b'#', &bytes[at..]),
                false => memmem::find(&bytes[at..], delimiter),
            };
            let Some(stop) = stop else {
                self.text_until(self.end);
                break;
            };
            at += stop;
            if bytes[at] != form.closer {
                at = self.special(form, at);
                continue;
            }
            let margin =
                at - bytes[..at].iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            if bytes[at..].starts_with(delimiter) && bytes[margin - 1] == b'\n' {
                self.text_until(margin);
                if margin < at {
                    self.push(MARGIN, at);
                }
                return true;
            }
            at += 1;
        }
        false
    }

    fn interpolation(&mut self, form: Form) {
        let start = self.pos;
        self.push(INTERPOLATION_START, start + 2);
        if self.interpolations >= MAX_DEPTH / 2 {
            self.halt = Some(Halt::TooDeep);
            return;
        }
        let (limit, indent, tokens, errors) = (self.end, self.indent, self.tokens.len(), self.errors.len());
        let retries =
            self.recovering && self.interpolations < RETRY_DEPTH && self.failed_interpolations < RETRIES;
        if self.recovering {
            if self.line_end <= start {
                self.line_end = line_end(self.text, start);
            }
            self.end = limit.min(self.line_end);
        }
        if !self.interpolated_code() && self.halt != Some(Halt::TooDeep) {
            if retries {
                self.failed_interpolations += 1;
                self.reach = self.reach.max(self.pos);
                self.tokens.truncate(tokens);
                self.errors.truncate(errors);
                (self.pos, self.previous, self.halt) = (start + 2, INTERPOLATION_START, None);
                // It ends where its string does, if that is on this line.
                let closer = end_of_host(self.rest(), form.closer()).filter(|_| !form.heredoc);
                self.end = closer.map_or(self.end, |length| self.pos + length);
                self.interpolations += RETRY_DEPTH;
                let closed = self.interpolated_code();
                self.interpolations -= RETRY_DEPTH;
                if closed {
                    (self.end, self.indent) = (limit, indent);
                    return;
                }
                self.errors.truncate(errors);
            }
            self.unclosed_interpolation(start);
        }
        (self.end, self.indent) = (limit, indent);
    }

    /// Lexes code up to the brace that ends an interpolation, and says whether there is one.
    fn interpolated_code(&mut self) -> bool {
        let base = self.owed.len();
        self.owed.push(INTERPOLATION_END);
        self.interpolations += 1;
        let closed = with_stack(|| {
            while self.halt.is_none() && self.skip_trivia() {
                if self.at_line_start
                    && self.fence.is_some_and(|indent| self.indent <= indent)
                    && lines::starts_definition(self.rest())
                {
                    self.halt = Some(Halt::Doubt);
                }
                if self.byte(self.pos) == Some(b'}')
                    && !self.owed[base..].iter().rev().take(BRACE_WINDOW).any(|owed| *owed == R_BRACE)
                {
                    if self.owed.len() > base + 1 {
                        self.mismatch = Some(Halt::Refused);
                    }
                    self.push(INTERPOLATION_END, self.pos + 1);
                    return true;
                }
                self.token();
                if self.strict && self.mismatch.is_some() {
                    self.halt = Some(Halt::Refused);
                }
            }
            false
        });
        self.interpolations -= 1;
        self.owed.truncate(base);
        closed
    }

    /// Reports the characters that could make text read otherwise than it compiles.
    #[inline]
    pub(super) fn forbid_controls(&mut self, start: usize, end: usize, place: &str) {
        if runs::may_have_control(&self.text.as_bytes()[start..], end - start) {
            self.report_controls(start, end, place);
        }
    }

    fn report_controls(&mut self, start: usize, end: usize, place: &str) {
        let found = self.text[start..end].char_indices().find(|&(at, char)| {
            escape::is_forbidden(char)
                && !(char == '\r' && self.text.as_bytes().get(start + at + 1) == Some(&b'\n'))
        });
        if let Some((at, char)) = found {
            let what = if char > '\u{2029}' { "bidirectional control" } else { "line break" };
            let code_point = u32::from(char);
            let message = format!(
                "{place} cannot hold the {what} U+{code_point:04X}; write `\\u{code_point:04X}`, or remove it"
            );
            self.error(&codes::FORBIDDEN_CHARACTER, start + at, start + at + char.len_utf8(), message);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn recovered(text: &str) -> Lexer<'_> {
        let mut lexer = Lexer::new(text);
        lexer.recovering = true;
        while lexer.skip_trivia() {
            lexer.token();
        }
        lexer
    }

    #[test]
    fn only_the_outer_interpolations_are_retried() {
        let retries = |depth| recovered(&"\"#{".repeat(depth)).failed_interpolations;
        assert_eq!([RETRY_DEPTH, RETRY_DEPTH + 1].map(retries), [RETRY_DEPTH; 2]);
    }

    #[test]
    fn only_the_first_unclosed_interpolations_end_with_their_strings() {
        let closed_strings = |count| {
            let text = "\"#{a\"\n".repeat(count);
            let is_quote = |token: &&crate::Token| token.kind == STRING_END && !token.range.is_empty();
            recovered(&text).tokens.iter().filter(is_quote).count()
        };
        assert_eq!([RETRIES, RETRIES + 1].map(closed_strings), [RETRIES; 2]);
    }

    #[test]
    fn a_brace_ends_the_interpolation_if_its_opener_is_too_far_out() {
        let kind_of_closer = |brackets| {
            let text = ["\"#{{", &"[".repeat(brackets), "}"].concat();
            crate::lex(&text).into_iter().find(|token| &text[token.range] == "}").unwrap().kind
        };
        assert_eq!([BRACE_WINDOW - 1, BRACE_WINDOW].map(kind_of_closer), [R_BRACE, INTERPOLATION_END]);
    }
}
