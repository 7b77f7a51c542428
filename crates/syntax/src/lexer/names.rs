//! Identifiers, aliases, atoms, keys and reserved words, with Elixir's rules for Unicode.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_security::{GeneralSecurityProfile, MixedScript};

use super::Lexer;
use super::code::is_zero_width;
use crate::SyntaxKind::{self, *};
use crate::{TextEdit, codes, span};

/// Elixir makes an atom of every name, and this is Erlang's limit on an atom.
const MAX_ATOM_CHARS: usize = 255;
const MICRO: char = '\u{B5}';
const MU: char = '\u{3BC}';

/// A name as Elixir stores it: in NFC, with the micro sign as a mu.
pub(crate) fn normalize(name: &str) -> Cow<'_, str> {
    match name.is_ascii() {
        true => Cow::Borrowed(name),
        false => {
            let visible = name.chars().filter(|&char| !is_zero_width(char));
            visible.map(|char| if char == MICRO { MU } else { char }).nfc().collect()
        }
    }
}

fn starts_name(char: char) -> bool {
    char.is_ascii_alphabetic()
        || char == '_'
        || char == MICRO
        || (unicode_ident::is_xid_start(char) && char.identifier_allowed())
}

fn continues_name(char: char) -> bool {
    char == '@'
        || char == MICRO
        || (unicode_ident::is_xid_continue(char) && char.identifier_allowed() && !is_zero_width(char))
}

/// The commonest come first.
const RESERVED: [(&[u8], SyntaxKind); 15] = [
    (b"do", DO),
    (b"end", END),
    (b"fn", FN),
    (b"nil", CONSTANT),
    (b"true", CONSTANT),
    (b"false", CONSTANT),
    (b"when", WHEN_OP),
    (b"else", SECTION),
    (b"in", IN_OP),
    (b"and", AND_OP),
    (b"or", OR_OP),
    (b"not", UNARY_OP),
    (b"after", SECTION),
    (b"rescue", SECTION),
    (b"catch", SECTION),
];

fn reserved(word: &[u8]) -> Option<SyntaxKind> {
    RESERVED.iter().find(|(reserved, _)| *reserved == word).map(|(_, kind)| *kind)
}

/// Whether a word has the first letter and the length of a reserved one, or starts with an underscore.
#[inline(always)]
fn may_be_special(word: &[u8]) -> bool {
    /// For each first byte, one bit for each such length.
    const LENGTHS: [u8; 256] = {
        let (mut lengths, mut at) = ([0; 256], 0);
        while at < RESERVED.len() {
            lengths[RESERVED[at].0[0] as usize] |= 1 << RESERVED[at].0.len();
            at += 1;
        }
        lengths[b'_' as usize] = u8::MAX;
        lengths
    };
    // Every reserved word is shorter than seven bytes, so all longer words can share the last bit.
    word.first().is_none_or(|first| LENGTHS[usize::from(*first)] >> word.len().min(7) & 1 == 1)
}

impl Lexer<'_> {
    /// Finishes a name whose ASCII letters and digits end at `end`.
    #[inline(always)]
    pub(super) fn name(&mut self, kind: SyntaxKind, end: usize) -> (SyntaxKind, usize) {
        let word = &self.text.as_bytes()[self.pos..end];
        let is_complete = !matches!(self.byte(end), Some(b'?' | b'!' | b'@' | b':' | 0x80..));
        if is_complete && word.len() <= MAX_ATOM_CHARS && !may_be_special(word) {
            return (kind, end);
        }
        self.any_name(kind, end)
    }

    fn any_name(&mut self, kind: SyntaxKind, end: usize) -> (SyntaxKind, usize) {
        let plain =
            !matches!(self.byte(end), Some(b'?' | b'!' | b'@' | 0x80..)) && end - self.pos <= MAX_ATOM_CHARS;
        let end = if plain { end } else { self.name_end(self.pos, end) };
        if self.byte(end) == Some(b':') && self.byte(end + 1) != Some(b':') {
            if !self.key_colon(end) {
                self.missing_space(end + 1);
            }
            return (KEY, end + 1);
        }
        let word = &self.text[self.pos..end];
        let word = if plain { Cow::Borrowed(word) } else { normalize(word) };
        let word = word.as_bytes();
        if !plain || word[0] == b'_' {
            self.check_name(kind, end);
        }
        match reserved(word) {
            // In broken code, a dot that ends its line is a call being typed, and the `end` below is no name.
            Some(_) if self.previous == PERIOD && !(self.recovering && self.at_line_start) => (IDENT, end),
            Some(kind) if kind.is_operator() && self.slash_follows(end) => (IDENT, end),
            Some(UNARY_OP) if self.in_follows(end) => (NOT_IN_OP, end),
            found => (found.unwrap_or(kind), end),
        }
    }

    fn in_follows(&mut self, end: usize) -> bool {
        let at = self.skip_spaces(end);
        let Some(after) = self.text[at..self.end].strip_prefix("in") else { return false };
        self.reach = self.reach.max(self.skip_spaces(at + 2));
        let longer = after.starts_with(|char| continues_name(char) || char == '?' || char == '!');
        !longer && !self.slash_follows(at + 2) && (!after.starts_with(':') || after.starts_with("::"))
    }

    #[cold]
    fn missing_space(&mut self, end: usize) {
        let error = codes::MISSING_SPACE
            .at(span(self.pos, end), "a key needs a space after its colon, as in `key: value`");
        self.errors.push(error.with_fix("Add a space", vec![TextEdit::insert((end as u32).into(), " ")]));
    }

    /// The end of the name that starts at `start` and is known to reach `at`. Checks what holds for every name.
    fn name_end(&mut self, start: usize, mut at: usize) -> usize {
        let mut chars = self.text[at..self.end].chars().peekable();
        let mut intruder = None;
        while let Some(char) = chars.next() {
            let inside =
                |next: Option<&char>| next.is_some_and(|&next| continues_name(next) || "?!:".contains(next));
            if matches!(char, '?' | '!') {
                at += 1;
                break;
            } else if !char.is_ascii_alphanumeric() && char != '_' && !continues_name(char) {
                if char.is_ascii() || !(char.is_alphanumeric() || is_zero_width(char) && inside(chars.peek()))
                {
                    break;
                }
                intruder = intruder.or(Some(char));
            }
            at += char.len_utf8();
        }
        let name = normalize(&self.text[start..at]);
        let single_script = |chunk: &str| chunk.replace(MU, "").as_str().is_single_script();
        let problem = if let Some(char) = intruder {
            let what =
                if is_zero_width(char) { "a zero-width space".to_owned() } else { format!("`{char}`") };
            format!("a name cannot hold {what} (U+{:04X}); remove or replace it", u32::from(char))
        } else if name.chars().count() > MAX_ATOM_CHARS {
            format!("this name is longer than the {MAX_ATOM_CHARS} characters that an atom can hold")
        } else if !name.is_ascii() && !name.split('_').all(single_script) {
            "this name mixes scripts, which Elixir refuses; separate the parts with an underscore".to_owned()
        } else {
            return at;
        };
        self.error(&codes::INVALID_IDENTIFIER, start, at, problem);
        at
    }

    /// What is fine in an atom or a key, but not in a variable or an alias.
    fn check_name(&mut self, kind: SyntaxKind, end: usize) {
        let name = &self.text[self.pos..end];
        let is_plain = |char: char| char.is_ascii_alphanumeric() || char == '_' || is_zero_width(char);
        let problem = if name.contains('@') {
            "only an atom can hold `@`; put a space before it, or remove it"
        } else if name == "__block__" || name == "__aliases__" {
            "Elixir reserves this name for its syntax trees; choose another"
        } else if kind == ALIAS && !name.chars().all(is_plain) {
            "a module's name holds only ASCII letters, digits and underscores, and a variable starts in lower case"
        } else {
            return;
        };
        self.error(&codes::INVALID_IDENTIFIER, self.pos, end, problem);
    }

    pub(super) fn unicode_name(&mut self) -> Option<(SyntaxKind, usize)> {
        let first = self.rest().chars().next().filter(|&char| starts_name(char))?;
        Some(self.name(if first.is_uppercase() { ALIAS } else { IDENT }, self.pos))
    }

    pub(super) fn atom(&mut self) -> (SyntaxKind, usize) {
        let start = self.pos + 1;
        let name = &self.text.as_bytes()[start..self.end];
        if !name.first().is_some_and(u8::is_ascii_alphabetic)
            && !self.text[start..self.end].starts_with(starts_name)
        {
            return self.unexpected_character();
        }
        let ascii = super::runs::word(name);
        match self.byte(start + ascii) {
            Some(b'?' | b'!' | b'@' | 0x80..) => (ATOM, self.name_end(start, start + ascii)),
            _ if ascii > MAX_ATOM_CHARS => (ATOM, self.name_end(start, start + ascii)),
            _ => (ATOM, start + ascii),
        }
    }
}
