//! The code mode: trivia, and the tokens whose kind depends on what stands beside them.

use logos::Logos;

use super::raw::{AfterDot, InCode};
use super::{Halt, Lexer, lines, runs};
use crate::SyntaxKind::{self, *};
use crate::{TextEdit, codes, span};

/// A closer looks for its partner among this many open brackets. The bound keeps a run of stray closers linear.
const MATCH_WINDOW: usize = 8;

impl Lexer<'_> {
    /// Takes white space and comments, and says whether any text is left.
    #[inline(always)]
    pub(crate) fn skip_trivia(&mut self) -> bool {
        // Most tokens are followed by another, at once or after one space.
        if let [first, second, ..] = self.text.as_bytes()[self.pos..self.end]
            && self.pos > 0
        {
            let has_space = first == b' ';
            if starts_code(if has_space { second } else { first }) {
                // The processor cannot foresee whether there is a space, so no branch depends on it.
                let count = self.tokens.len();
                self.push(WHITESPACE, self.pos + usize::from(has_space));
                self.tokens.truncate(count + usize::from(has_space));
                return true;
            }
        }
        self.skip_any_trivia()
    }

    fn skip_any_trivia(&mut self) -> bool {
        // Most other tokens are followed by a line break, and by the indentation of a line of code.
        if let [b'\n', line @ ..] = &self.text.as_bytes()[self.pos..self.end] {
            let indent = runs::blanks(line);
            // A line without indentation may be the mark of a merge conflict.
            if indent > 0 && line.get(indent).is_some_and(|first| starts_code(*first)) {
                (self.at_line_start, self.indent) = (true, indent.min(u16::MAX.into()) as u16);
                self.push(WHITESPACE, self.pos + 1 + indent);
                return true;
            }
        }
        loop {
            match self.byte(self.pos) {
                None => return false,
                Some(b'#') => self.comment(),
                Some(byte) if starts_code(byte) && self.pos > 0 => return true,
                Some(_) if self.whitespace() => {}
                Some(_) => return true,
            }
        }
    }

    fn whitespace(&mut self) -> bool {
        let bytes = &self.text.as_bytes()[..self.end];
        let mut at = self.pos;
        let mut column = (at == 0).then_some(0usize);
        loop {
            let spaces = runs::blanks(&bytes[at..]);
            at += spaces;
            column = column.map(|column| column + spaces);
            match bytes[at..] {
                [b'\n', ..] => (at, column) = (at + 1, Some(0)),
                [b'\r', b'\n', ..] => (at, column) = (at + 2, Some(0)),
                [b'\\', b'\n', _, ..] => at += 2,
                [b'\\', b'\r', b'\n', _, ..] => at += 3,
                [b'<' | b'|' | b'=' | b'>', ..] if column == Some(0) => match self.conflict_mark(at) {
                    Some(end) => at = end,
                    None => break,
                },
                [0x0B..=0x0D | 0x80.., ..] => match self.odd_space(at) {
                    Some('\r') => (at, column) = (at + 1, Some(0)),
                    Some(char) => {
                        at += char.len_utf8();
                        column = column.map(|column| column + usize::from(!is_zero_width(char)));
                    }
                    None => break,
                },
                _ => break,
            }
        }
        if at == self.pos {
            return false;
        }
        if let Some(column) = column {
            self.at_line_start = true;
            self.indent = column.min(u16::MAX.into()) as u16;
        }
        self.push(WHITESPACE, at);
        true
    }

    /// Reads what only looks like white space as if it were, so that the rest is analysed as in a clean file.
    #[cold]
    fn odd_space(&mut self, at: usize) -> Option<char> {
        let char = self.text[at..].chars().next().filter(|&char| is_odd_space(char))?;
        let range = span(at, at + char.len_utf8());
        let (name, fix, replacement) = match char {
            '\u{FEFF}' if at == 0 => {
                let message = "the file starts with a byte order mark (U+FEFF), which Elixir refuses; save it as UTF-8 without one";
                let error = codes::BYTE_ORDER_MARK.at(range, message);
                self.errors.push(error.with_fix("Remove the byte order mark", vec![TextEdit::delete(range)]));
                return Some(char);
            }
            '\r' => ("a carriage return without a line feed", "Replace it with a line feed", "\n"),
            '\u{A0}' | '\u{202F}' | '\u{2007}' => ("a non-breaking space", "Replace it with a space", " "),
            _ if is_zero_width(char) => ("a zero-width space", "Remove it", ""),
            _ => ("an unusual white space character", "Replace it with a space", " "),
        };
        let message = format!(
            "Elixir does not take {name} (U+{:04X}) in code; {}",
            u32::from(char),
            fix.to_lowercase()
        );
        self.errors.push(
            codes::INVALID_WHITESPACE
                .at(range, message)
                .with_fix(fix, vec![TextEdit::replace(range, replacement)]),
        );
        Some(char)
    }

    fn comment(&mut self) {
        let end = lines::line_end(&self.text[..self.end], self.pos);
        self.forbid_controls(self.pos, end, "a comment");
        self.push(COMMENT, end);
    }

    /// Takes one token of code, or a whole literal. There must be text left, and no trivia at its start.
    #[inline(always)]
    pub(crate) fn token(&mut self) {
        // Most tokens are names, atoms, commas and brackets, which their first bytes tell.
        let bytes = &self.text.as_bytes()[self.pos..self.end];
        let kind = match bytes[0] {
            first @ (b'a'..=b'z' | b'A'..=b'Z') => {
                let kind = if first.is_ascii_lowercase() { IDENT } else { ALIAS };
                let (kind, end) = self.name(kind, self.pos + runs::word(bytes));
                return self.take(kind, end);
            }
            b',' => COMMA,
            b'(' => {
                self.owed.push(R_PAREN);
                L_PAREN
            }
            b')' => {
                self.close(R_PAREN);
                R_PAREN
            }
            b'[' => {
                self.owed.push(R_BRACKET);
                L_BRACKET
            }
            b']' => {
                self.close(R_BRACKET);
                R_BRACKET
            }
            b'{' if bytes.get(1) != Some(&b'}') => {
                self.owed.push(R_BRACE);
                L_BRACE
            }
            b'}' => {
                self.close(R_BRACE);
                R_BRACE
            }
            b'.' if bytes.get(1).is_some_and(u8::is_ascii_alphabetic) => PERIOD,
            b':' if bytes.get(1).is_some_and(u8::is_ascii_lowercase) => {
                let (kind, end) = self.atom();
                return self.push(kind, end);
            }
            _ => return self.any_token(),
        };
        self.push(kind, self.pos + 1);
    }

    fn any_token(&mut self) {
        match self.rest().as_bytes() {
            [b'"' | b'\'', ..] | [b':', b'"' | b'\'', ..] => return self.quoted(),
            [b'~', b'a'..=b'z' | b'A'..=b'Z', ..] => return self.sigil(),
            _ => {}
        }
        let (kind, end) = self.classify();
        self.take(kind, end);
    }

    /// Adds a token of code, and keeps track of the closers that are owed.
    #[inline(always)]
    fn take(&mut self, kind: SyntaxKind, end: usize) {
        if let Some(closer) = kind.closer() {
            self.owed.push(closer);
        } else if kind.is_closer() {
            self.close(kind);
        }
        self.push(kind, end);
    }

    #[inline]
    fn close(&mut self, closer: SyntaxKind) {
        if self.owed.pop_if(|owed| *owed == closer).is_some() {
            return;
        }
        // An `end` too many may be the one of the module around the statement.
        self.mismatch = Some(if closer == END && self.owed.is_empty() { Halt::Doubt } else { Halt::Refused });
        let window = self.owed.iter().rev().take(MATCH_WINDOW).take_while(|owed| **owed != INTERPOLATION_END);
        if let Some(depth) = window.into_iter().position(|owed| *owed == closer) {
            self.owed.truncate(self.owed.len() - depth - 1);
        }
    }

    /// The kind and the end of the token at `pos`, which is no literal.
    #[inline]
    pub(super) fn classify(&mut self) -> (SyntaxKind, usize) {
        let rest = self.rest();
        if self.previous == PERIOD && !rest.as_bytes()[0].is_ascii_alphabetic() {
            let mut operators = AfterDot::lexer(rest);
            if let Some(Ok(AfterDot::Operator)) = operators.next() {
                return (IDENT, self.pos + operators.span().end);
            }
        }
        let mut raw = InCode::lexer(rest);
        let found = raw.next();
        let end = self.pos + raw.span().end;
        match found {
            Some(Ok(InCode::Word)) => self.name(IDENT, end),
            Some(Ok(InCode::Alias)) => self.name(ALIAS, end),
            Some(Ok(InCode::Fixed(kind))) => (kind, end),
            Some(Ok(InCode::Punctuation(kind))) => self.punctuation(kind, end),
            Some(Ok(InCode::Operator(kind))) => self.operator(kind, end),
            Some(Ok(InCode::Decimal)) => self.number(end),
            Some(Ok(InCode::Capture)) => self.capture(end),
            Some(Ok(InCode::Question)) => self.char_literal(),
            Some(Ok(InCode::Colon)) => self.atom(),
            _ => self.unicode_name().unwrap_or_else(|| self.unexpected_character()),
        }
    }

    /// Whether a colon and white space stand at `at`.
    #[inline]
    pub(super) fn key_colon(&self, at: usize) -> bool {
        self.byte(at) == Some(b':')
            && match self.byte(at + 1) {
                Some(b' ' | b'\t' | b'\r' | b'\n') => true,
                Some(0x80..) => self.text[at + 1..].starts_with(is_odd_space),
                _ => false,
            }
    }

    /// Past spaces and line continuations.
    #[inline]
    pub(super) fn skip_spaces(&self, mut at: usize) -> usize {
        loop {
            at += match self.text.as_bytes()[at..self.end] {
                [b' ' | b'\t', ..] => 1,
                [b'\\', b'\n', _, ..] => 2,
                [b'\\', b'\r', b'\n', _, ..] => 3,
                _ => return at,
            };
        }
    }

    #[inline]
    pub(super) fn slash_follows(&self, at: usize) -> bool {
        self.byte(self.skip_spaces(at)) == Some(b'/')
    }

    fn punctuation(&self, kind: SyntaxKind, end: usize) -> (SyntaxKind, usize) {
        let key_end = match (kind, &self.text.as_bytes()[end..self.end]) {
            (PERCENT, [b'{', b'}', ..]) | (L_BITS, [b'>', b'>', ..]) => end + 2,
            (L_BRACE, [b'}', ..]) => end + 1,
            (PERCENT | PERIOD, _) => end,
            _ => return (kind, end),
        };
        if self.key_colon(key_end) { (KEY, key_end + 1) } else { (kind, end) }
    }

    fn operator(&mut self, kind: SyntaxKind, end: usize) -> (SyntaxKind, usize) {
        if self.key_colon(end) {
            (KEY, end + 1)
        } else if self.slash_follows(end) {
            (IDENT, end)
        } else {
            if kind == BAD {
                let message = "this range has no last value before its step; write `first..last//step`";
                self.error(&codes::INVALID_RANGE_STEP, self.pos, end, message);
            }
            (kind, end)
        }
    }

    fn capture(&self, end: usize) -> (SyntaxKind, usize) {
        if self.key_colon(end) {
            return (KEY, end + 1);
        }
        // In `&/2` the ampersand is a name, and in `&//2` it captures the slash.
        let is_name = self.slash_follows(end) && !self.slash_follows(self.skip_spaces(end) + 1);
        (if is_name { IDENT } else { CAPTURE_OP }, end)
    }

    fn char_literal(&mut self) -> (SyntaxKind, usize) {
        let mut chars = self.rest()[1..].chars();
        let char = match chars.next() {
            Some('\\') => chars.next().or(Some('\\')),
            other => other,
        };
        let end = self.end - chars.as_str().len();
        let problem = match char {
            None => "a `?` needs a character after it, as in `?a`",
            Some('\r') => "a carriage return cannot follow `?`; write `?\\r`",
            Some(_) => return (CHAR, end),
        };
        let end = end - usize::from(char.is_some());
        self.error(&codes::UNEXPECTED_CHARACTER, self.pos, end, problem);
        (BAD, end)
    }

    fn digits(&self, mut at: usize) -> usize {
        loop {
            at += match self.text.as_bytes()[at..self.end] {
                [b'0'..=b'9', ..] => 1,
                [b'_', b'0'..=b'9', ..] => 2,
                _ => return at,
            };
        }
    }

    fn number(&mut self, mut end: usize) -> (SyntaxKind, usize) {
        let bytes = &self.text.as_bytes()[..self.end];
        let mut kind = INTEGER;
        if let [b'.', b'0'..=b'9', ..] = bytes[end..] {
            (kind, end) = (FLOAT, self.digits(end + 1));
            match bytes[end..] {
                [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => end = self.digits(end + 2),
                [b'e' | b'E', b'0'..=b'9', ..] => end = self.digits(end + 1),
                _ => {}
            }
            if !self.text[self.pos..end].replace('_', "").parse::<f64>().is_ok_and(f64::is_finite) {
                self.error(
                    &codes::INVALID_NUMBER,
                    self.pos,
                    end,
                    "this float is too large; the largest is about 1.8e308",
                );
            }
        }
        let letters =
            bytes[end..].iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
        if letters > 0 {
            let hint = match (kind, bytes[end]) {
                (INTEGER, b'e' | b'E') => "a float needs a decimal point before its exponent, as in `1.0e3`",
                (_, b'_') => "an underscore goes between two digits",
                _ => "separate the two, or start a name with a letter",
            };
            let message = format!("`{}` cannot follow this number; {hint}", char::from(bytes[end]));
            self.error(&codes::INVALID_NUMBER, self.pos, end + letters, message);
        }
        (kind, end + letters)
    }

    #[cold]
    pub(super) fn unexpected_character(&mut self) -> (SyntaxKind, usize) {
        let char = self.rest().chars().next().unwrap_or_default();
        let end = self.pos + char.len_utf8();
        let code_point = format!("U+{:04X}", u32::from(char));
        let message = match char {
            ':' => "this colon starts no atom; write `:name`, or put it right behind a key, as in `name: value`".to_owned(),
            '\\' => "a backslash can only continue a line, and needs a line after it; a default argument takes `\\\\`".to_owned(),
            '~' => "a sigil needs a letter after `~`, as in `~s(text)`".to_owned(),
            '“' | '”' | '‘' | '’' => format!("`{char}` ({code_point}) is a typographic quote; strings take a straight `\"`"),
            _ if char.is_ascii_graphic() || char.is_alphanumeric() => {
                format!("`{char}` ({code_point}) means nothing in Elixir code; remove it, or put it in a string")
            }
            _ => format!("the character {code_point} means nothing in Elixir code; remove it, or put it in a string"),
        };
        self.error(&codes::UNEXPECTED_CHARACTER, self.pos, end, message);
        (BAD, end)
    }
}

/// Whether a byte is sure to start no white space and no comment.
#[inline(always)]
fn starts_code(byte: u8) -> bool {
    byte.is_ascii_graphic() & (byte != b'#') & (byte != b'\\')
}

fn is_odd_space(char: char) -> bool {
    char.is_whitespace() || is_zero_width(char)
}

pub(crate) fn is_zero_width(char: char) -> bool {
    matches!(char, '\u{200B}'..='\u{200D}' | '\u{2060}' | '\u{FEFF}')
}

#[cfg(test)]
mod tests {
    use super::{Lexer, MATCH_WINDOW};

    #[test]
    fn a_closer_closes_nothing_if_its_opener_is_too_far_out() {
        let left_open = |brackets| {
            let text = format!("({})", "[".repeat(brackets));
            let mut lexer = Lexer::new(&text);
            while lexer.skip_trivia() {
                lexer.token();
            }
            lexer.owed.len()
        };
        assert_eq!([MATCH_WINDOW - 1, MATCH_WINDOW].map(left_open), [0, MATCH_WINDOW + 1]);
    }
}
