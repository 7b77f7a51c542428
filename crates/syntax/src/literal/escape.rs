//! The one scanner of escapes, for the lexer, VirtualChars and quoting.

use crate::SyntaxKind;

/// What an escape spells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Escaped {
    Char(char),
    /// `\xHH`, which may be a part of a character.
    Byte(u8),
    /// `\xH` or `\x{H…}`.
    Legacy(char),
    LineContinuation,
    BadHex,
    BadUnicode,
    /// A surrogate, or past the last code point.
    BadCodePoint(u32),
    /// A backslash with nothing after it.
    Unfinished,
}

impl Escaped {
    pub(crate) fn token_kind(self) -> SyntaxKind {
        match self {
            Escaped::BadHex | Escaped::Unfinished => SyntaxKind::INVALID_CHARACTER_ESCAPE,
            Escaped::BadUnicode | Escaped::BadCodePoint(_) => SyntaxKind::INVALID_UNICODE_ESCAPE,
            _ => SyntaxKind::ESCAPE,
        }
    }
}

const SIMPLE: [(char, char); 11] = [
    ('0', '\0'),
    ('a', '\x07'),
    ('b', '\x08'),
    ('d', '\x7F'),
    ('e', '\x1B'),
    ('f', '\x0C'),
    ('n', '\n'),
    ('r', '\r'),
    ('s', ' '),
    ('t', '\t'),
    ('v', '\x0B'),
];

/// What a backslash and `letter` spell.
pub(crate) fn simple(letter: char) -> char {
    SIMPLE.iter().find(|(name, _)| *name == letter).map_or(letter, |(_, char)| *char)
}

/// The letter that spells `char` behind a backslash.
pub(crate) fn letter_for(char: char) -> Option<char> {
    SIMPLE.iter().find(|(_, spelled)| *spelled == char).map(|(name, _)| *name)
}

/// Bidirectional controls, and line breaks other than LF: no string or comment may hold them as they are.
pub(crate) fn is_forbidden(char: char) -> bool {
    matches!(char, '\x0B'..='\r' | '\u{85}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The length and the meaning of the escape that starts `text`, in a literal that `closer` ends.
pub(crate) fn scan(text: &str, closer: u8) -> (usize, Escaped) {
    let bytes = text.as_bytes();
    let run = |from: usize, most: usize, test: fn(&u8) -> bool| {
        bytes[from..].iter().take(most).take_while(|byte| test(byte)).count()
    };
    let value =
        |from: usize, digits: usize| u32::from_str_radix(&text[from..from + digits], 16).unwrap_or(u32::MAX);
    let code_point = |value: u32, wrap: fn(char) -> Escaped| {
        char::from_u32(value).map_or(Escaped::BadCodePoint(value), wrap)
    };
    match bytes[1..] {
        [] => (1, Escaped::Unfinished),
        [b'\n', ..] => (2, Escaped::LineContinuation),
        [b'\r', b'\n', ..] => (3, Escaped::LineContinuation),
        [letter @ (b'x' | b'u'), b'{', ..] => {
            // Between braces, a bare closing brace would end the sigil.
            let brace: &[u8] = if closer == b'}' { b"\\}" } else { b"}" };
            let (inside, digits) = (run(3, 10, u8::is_ascii_alphanumeric), run(3, 10, u8::is_ascii_hexdigit));
            let closed = bytes[3 + inside..].starts_with(brace);
            let escaped = match (letter, closed && digits == inside && (1..=6).contains(&digits)) {
                (b'x', true) => code_point(value(3, digits), Escaped::Legacy),
                (_, true) => code_point(value(3, digits), Escaped::Char),
                (b'x', false) => Escaped::BadHex,
                (_, false) => Escaped::BadUnicode,
            };
            (if closed { 3 + inside + brace.len() } else { 3 + digits }, escaped)
        }
        [b'x', ..] => match run(2, 2, u8::is_ascii_hexdigit) {
            2 => (4, Escaped::Byte(value(2, 2) as u8)),
            1 => (3, code_point(value(2, 1), Escaped::Legacy)),
            _ => (2 + run(2, 2, u8::is_ascii_alphanumeric), Escaped::BadHex),
        },
        [b'u', ..] => match run(2, 4, u8::is_ascii_hexdigit) {
            4 => (6, code_point(value(2, 4), Escaped::Char)),
            _ => (2 + run(2, 4, u8::is_ascii_alphanumeric), Escaped::BadUnicode),
        },
        _ => {
            let letter = text[1..].chars().next().unwrap_or_default();
            (1 + letter.len_utf8(), Escaped::Char(simple(letter)))
        }
    }
}
