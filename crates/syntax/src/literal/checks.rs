//! What can be wrong inside one literal: its escapes, its encoding and its quotes.

use text_size::{TextRange, TextSize};

use super::escape::{self, Escaped};
use super::{Escapes, Literal};
use crate::SyntaxKind::{self, *};
use crate::{Diagnostic, TextEdit, codes};

/// This is Elixir's own limit on a quoted atom, which it counts in bytes.
const MAX_ATOM_BYTES: usize = 255;

impl Literal<'_> {
    /// Whether [`Literal::diagnostics`] could find anything.
    pub fn needs_checks(self) -> bool {
        match self.kind() {
            CHARLIST => true,
            QUOTED_ATOM | QUOTED_KEY | QUOTED_NAME if usize::from(self.node.text_len()) > MAX_ATOM_BYTES => {
                true
            }
            _ => self
                .node
                .children()
                .any(|child| (ESCAPE..=INVALID_UNICODE_ESCAPE).contains(&SyntaxKind::of(child.kind()))),
        }
    }

    pub fn diagnostics(self) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        for (part, range) in self.parts() {
            if let Some(token) = part.into_token().filter(|token| token.kind() != TEXT.raw()) {
                found.extend(self.check_escape(token.text(), range));
            }
        }
        if self.is_closed() && !matches!(self.kind(), STRING | SIGIL) {
            found.extend(self.check_value());
        }
        if self.is_closed() && self.kind() == CHARLIST {
            found.push(self.deprecated_charlist());
        }
        found
    }

    fn check_escape(self, text: &str, range: TextRange) -> Option<Diagnostic> {
        Some(match escape::scan(text, self.form.closer).1 {
            Escaped::BadHex => {
                codes::INVALID_ESCAPE.at(range, "`\\x` takes two hexadecimal digits, as in `\\x0A`")
            }
            Escaped::Unfinished => codes::INVALID_ESCAPE
                .at(range, "a backslash needs a character after it; a literal one is `\\\\`"),
            Escaped::BadUnicode => {
                let message = "`\\u` takes four hexadecimal digits, as in `\\u00E9`, or one to six in braces, as in `\\u{1F600}`";
                codes::INVALID_UNICODE_ESCAPE.at(range, message)
            }
            Escaped::BadCodePoint(value) => {
                let why = if value > 0x10FFFF {
                    "past the last code point, 10FFFF"
                } else {
                    "a surrogate; write the code point of the whole pair"
                };
                codes::INVALID_UNICODE_ESCAPE.at(range, format!("U+{value:04X} is no character: it is {why}"))
            }
            Escaped::Legacy(_) => {
                let modern =
                    if text.contains('{') { text.replacen('x', "u", 1) } else { text.replacen('x', "x0", 1) };
                let warning = codes::LEGACY_ESCAPE
                    .at(range, format!("`{text}` is an old form that Elixir 1.20 refuses; write `{modern}`"));
                warning.with_fix(format!("Write `{modern}`"), vec![TextEdit::replace(range, modern)])
            }
            _ => return None,
        })
    }

    /// Elixir turns an atom or a charlist without interpolation into characters while it parses.
    fn check_value(self) -> Option<Diagnostic> {
        let [value] = &self.byte_parts(Escapes::Strings)?[..] else { return None };
        let problem = if std::str::from_utf8(value).is_err() {
            "these bytes are not valid UTF-8, which an atom or a charlist must be; write a character as `\\uHHHH`".to_owned()
        } else if self.kind() != CHARLIST && value.len() > MAX_ATOM_BYTES {
            format!("this atom is longer than the {MAX_ATOM_BYTES} bytes that a quoted one can hold")
        } else {
            return None;
        };
        Some(codes::INVALID_ATOM.at(TextRange::up_to(self.node.text_len()), problem))
    }

    fn deprecated_charlist(self) -> Diagnostic {
        let whole = TextRange::up_to(self.node.text_len());
        let quotes = if self.form.heredoc { "\"\"\"" } else { "\"" };
        let opener = TextRange::up_to(TextSize::of(quotes));
        let closer = TextRange::new(whole.end() - opener.len(), whole.end());
        let mut edits = vec![TextEdit::replace(opener, format!("~c{quotes}"))];
        for (part, range) in self.parts() {
            match part.into_token() {
                Some(token) if token.kind() == TEXT.raw() => {
                    for (at, _) in token.text().match_indices(quotes) {
                        edits.push(TextEdit::insert(range.start() + TextSize::new(at as u32), "\\"));
                    }
                }
                // The old delimiter needs no escape any more.
                Some(token) if token.text().starts_with("\\'") => {
                    edits.push(TextEdit::replace(range, &token.text()[1..]));
                }
                _ => {}
            }
        }
        edits.push(TextEdit::replace(closer, quotes));
        let range = if self.form.heredoc { opener } else { whole };
        let message =
            "single-quoted charlists are deprecated; write `~c\"…\"` for a charlist, or `\"…\"` for a string";
        codes::DEPRECATED_CHARLIST.at(range, message).with_fix("Write it as a `~c` sigil", edits)
    }
}
