//! The rules of a literal, which follow from how it opens, and how to write text under them.

use super::escape;

/// What a backslash means in a literal, besides escaping the closing delimiter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Escapes {
    Strings,
    /// It continues a line. All else is the regex's own.
    Regex,
    Nothing,
}

/// The rules by which a literal's body is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form {
    pub(crate) closer: u8,
    pub(crate) heredoc: bool,
    pub(crate) interpolates: bool,
    pub(crate) escapes: Escapes,
}

impl Form {
    /// `opening` starts at the delimiter.
    pub(crate) fn new(sigil: Option<&str>, opening: &str, may_be_heredoc: bool) -> Form {
        let closer = match opening.as_bytes().first() {
            Some(b'(') => b')',
            Some(b'[') => b']',
            Some(b'{') => b'}',
            Some(b'<') => b'>',
            other => other.copied().unwrap_or(b'"'),
        };
        Form {
            closer,
            heredoc: may_be_heredoc && (opening.starts_with("\"\"\"") || opening.starts_with("'''")),
            interpolates: sigil.is_none_or(|name| name.starts_with(|first: char| first.is_ascii_lowercase())),
            escapes: match sigil {
                None | Some("s" | "c" | "w") => Escapes::Strings,
                Some("r") => Escapes::Regex,
                Some(_) => Escapes::Nothing,
            },
        }
    }

    pub(crate) fn delimiter_len(self) -> usize {
        if self.heredoc { 3 } else { 1 }
    }

    pub fn is_heredoc(self) -> bool {
        self.heredoc
    }

    /// Whether `#{` starts an interpolation.
    pub fn interpolates(self) -> bool {
        self.interpolates
    }

    /// The character of the closing delimiter.
    pub fn closer(self) -> char {
        self.closer.into()
    }

    /// The source that spells `text` in a literal of this form; none if it cannot be spelled there.
    ///
    /// A line break is written as it is in heredocs and raw sigils, without indentation.
    pub fn write(self, text: &str) -> Option<String> {
        let mut source = String::with_capacity(text.len());
        let has_escapes = self.escapes == Escapes::Strings;
        let mut chars = text.char_indices();
        while let Some((at, char)) = chars.next() {
            let rest = &text[at + char.len_utf8()..];
            let closes =
                char == self.closer() && (!self.heredoc || rest.as_bytes().starts_with(&[self.closer; 2]));
            let interpolates = self.interpolates && char == '#' && rest.starts_with('{');
            let line_break = char == '\n' || char == '\r' && rest.starts_with('\n');
            match char {
                _ if closes => {
                    source.extend(['\\', char]);
                    source.extend(chars.by_ref().take(self.delimiter_len() - 1).map(|(_, quote)| quote));
                }
                _ if line_break && (self.heredoc || !has_escapes) => source.push(char),
                '\\' | '#' if has_escapes && (char == '\\' || interpolates) => source.extend(['\\', char]),
                _ if has_escapes && (char.is_control() || escape::is_forbidden(char)) => {
                    match escape::letter_for(char) {
                        Some(letter) => source.extend(['\\', letter]),
                        None => source.push_str(&format!("\\u{:04X}", u32::from(char))),
                    }
                }
                _ if interpolates || escape::is_forbidden(char) => return None,
                // Without escapes, a backslash shields the next character and both stay in the value.
                '\\' => match rest.chars().next() {
                    Some(next @ ('\\' | '#')) => {
                        source.extend(['\\', next]);
                        chars.next();
                    }
                    Some('\n' | '\r') if self.escapes == Escapes::Regex => return None,
                    Some(next)
                        if next != self.closer()
                            || self.heredoc && !rest.as_bytes().starts_with(&[self.closer; 3]) =>
                    {
                        source.push('\\');
                    }
                    _ => return None,
                },
                _ => source.push(char),
            }
        }
        Some(source)
    }
}
