//! Reads the value of a string, charlist, sigil or quoted atom from its green node.
//!
//! All offsets are relative to the literal's start, so what is computed here survives a move.

mod checks;
pub(crate) mod escape;
mod form;

use rowan::{GreenNodeData, NodeOrToken};
use text_size::{TextLen, TextRange, TextSize};

use crate::SyntaxKind::{self, *};
use crate::{HOLE, VirtualChars, VirtualCharsBuilder};
use escape::Escaped;
pub(crate) use form::Escapes;
pub use form::Form;

/// A view of a literal's node.
#[derive(Clone, Copy)]
pub struct Literal<'a> {
    node: &'a GreenNodeData,
    sigil: Option<&'a str>,
    form: Form,
}

/// A part of a literal's value.
pub(crate) enum Piece<'a> {
    /// Text that stands for itself.
    Text(&'a str),
    Escape(Escaped),
    Hole,
}

impl<'a> Literal<'a> {
    /// None for any other node, and for a sigil without a delimiter.
    pub fn new(node: &'a GreenNodeData) -> Option<Literal<'a>> {
        if !SyntaxKind::of(node.kind()).is_literal() {
            return None;
        }
        let mut tokens = node.children().filter_map(NodeOrToken::into_token);
        let first = tokens.next()?.text();
        let sigil = first.strip_prefix('~');
        let opening = if sigil.is_some() { tokens.next()?.text() } else { first.trim_start_matches(':') };
        Some(Literal { node, sigil, form: Form::new(sigil, opening, true) })
    }

    pub fn kind(self) -> SyntaxKind {
        SyntaxKind::of(self.node.kind())
    }

    pub fn form(self) -> Form {
        self.form
    }

    /// Whether it is a string, in quotes or as `~s` or `~S`.
    pub fn is_string(self) -> bool {
        self.kind() == STRING || matches!(self.sigil, Some("s" | "S"))
    }

    /// The letters after `~`.
    pub fn sigil_name(self) -> Option<&'a str> {
        self.sigil
    }

    /// A sigil's modifiers. They end the literal.
    pub fn modifiers(self) -> &'a str {
        self.token_from_end(0)
            .filter(|token| token.kind() == SIGIL_MODIFIERS.raw())
            .map_or("", |token| token.text())
    }

    fn token_from_end(self, skipped: usize) -> Option<&'a rowan::GreenTokenData> {
        self.node.children().rev().nth(skipped)?.into_token()
    }

    pub fn is_closed(self) -> bool {
        self.token_from_end(0)
            .is_some_and(|token| matches!(SyntaxKind::of(token.kind()), STRING_END | SIGIL_MODIFIERS))
    }

    /// How many spaces a heredoc strips from each line.
    pub fn indentation(self) -> usize {
        let margin = self.token_from_end(1 + usize::from(!self.modifiers().is_empty()));
        let margin = margin.filter(|token| token.kind() == MARGIN.raw() && !token.text().ends_with('\n'));
        margin.filter(|_| self.is_closed()).map_or(0, |token| token.text().len())
    }

    fn has_escaped_delimiter(self, text: &str) -> bool {
        let bytes = text.as_bytes();
        memchr::memchr_iter(b'\\', bytes)
            .any(|at| self.sigil_escape(&bytes[at..], self.form.escapes).is_some())
    }

    /// The children between the delimiters and margins.
    fn parts(
        self,
    ) -> impl Iterator<Item = (NodeOrToken<&'a GreenNodeData, &'a rowan::GreenTokenData>, TextRange)> {
        let mut offset = TextSize::default();
        self.node.children().filter_map(move |child| {
            let range = TextRange::at(offset, child.text_len());
            offset = range.end();
            let outer = matches!(
                SyntaxKind::of(child.kind()),
                SIGIL_NAME | STRING_BEGIN | MARGIN | STRING_END | SIGIL_MODIFIERS
            );
            (!outer).then_some((child, range))
        })
    }

    /// The range between the delimiters and margins.
    pub fn body(self) -> TextRange {
        self.parts().map(|(_, range)| range).reduce(TextRange::cover).unwrap_or_else(|| {
            let opening = self.node.children().enumerate().take_while(|(at, child)| {
                match SyntaxKind::of(child.kind()) {
                    MARGIN => *at == 1 + usize::from(self.sigil.is_some()),
                    kind => matches!(kind, SIGIL_NAME | STRING_BEGIN),
                }
            });
            TextRange::empty(opening.map(|(_, child)| child.text_len()).sum())
        })
    }

    /// The characters of the value; none if the literal is unclosed or has an invalid escape.
    ///
    /// A run of `\xHH` that is valid UTF-8 gives the characters that it encodes. Any other such byte gives U+FFFD.
    pub fn chars(self) -> Option<VirtualChars> {
        self.is_closed().then(|| self.decode(self.indentation()))?
    }

    /// Like [`Literal::chars`], but a heredoc keeps its indentation. For a language in which indentation
    /// means nothing, this saves copying the text.
    pub fn chars_with_indentation(self) -> Option<VirtualChars> {
        self.is_closed().then(|| self.decode(0))?
    }

    fn decode(self, indentation: usize) -> Option<VirtualChars> {
        let mut parts = self.parts();
        match (parts.next(), parts.next()) {
            (None, _) => return Some(VirtualChars::empty(self.body().start())),
            (Some((NodeOrToken::Token(token), range)), None)
                if token.kind() == TEXT.raw()
                    && indentation == 0
                    && !(self.sigil.is_some() && self.has_escaped_delimiter(token.text())) =>
            {
                return Some(VirtualChars::of_token(token.to_owned(), range.start()));
            }
            // Most docs are this, and need no search for escapes on each line.
            (Some((NodeOrToken::Token(token), range)), None)
                if token.kind() == TEXT.raw() && memchr::memchr(b'\\', token.text().as_bytes()).is_none() =>
            {
                return Some(VirtualChars::unindented(token.text(), range.start(), indentation));
            }
            _ => {}
        }
        let mut builder = VirtualCharsBuilder::default();
        let mut bytes: Vec<(u8, TextRange)> = Vec::new();
        let mut valid = true;
        self.walk(self.form.escapes, indentation, |piece, range| {
            if let Piece::Escape(Escaped::Byte(byte)) = piece {
                return bytes.push((byte, range));
            } else if !matches!(piece, Piece::Escape(Escaped::LineContinuation)) {
                push_bytes(&mut builder, &mut bytes);
            }
            match piece {
                Piece::Text(text) => builder.push_verbatim(text, range.start()),
                Piece::Escape(Escaped::Char(char) | Escaped::Legacy(char)) => builder.push_char(char, range),
                Piece::Escape(Escaped::LineContinuation) => {}
                Piece::Escape(_) => valid = false,
                Piece::Hole => builder.push_char(HOLE, range),
            }
        });
        push_bytes(&mut builder, &mut bytes);
        valid.then(|| builder.finish(self.body().start()))
    }

    /// Calls `each` with the pieces of the value, in order.
    pub(crate) fn walk(
        self,
        escapes: Escapes,
        indentation: usize,
        mut each: impl FnMut(Piece<'a>, TextRange),
    ) {
        let mut at_line_start = true;
        let mut parts = self.parts().peekable();
        while let Some((part, range)) = parts.next() {
            let Some(token) = part.into_token() else {
                each(Piece::Hole, range);
                at_line_start = false;
                continue;
            };
            let text = token.text();
            if token.kind() != TEXT.raw() && escapes == Escapes::Strings {
                each(Piece::Escape(escape::scan(text, self.form.closer).1), range);
            } else if self.is_escaped_triple(text, parts.peek().and_then(|(next, _)| next.into_token())) {
                each(Piece::Escape(Escaped::Char(self.form.closer())), range);
            } else if indentation == 0 {
                self.walk_text(text, range.start(), escapes, &mut each);
            } else {
                let mut offset = range.start();
                for line in text.split_inclusive('\n') {
                    let margin = line
                        .bytes()
                        .take(indentation)
                        .take_while(|byte| matches!(byte, b' ' | b'\t'))
                        .count();
                    let kept = &line[if at_line_start { margin } else { 0 }..];
                    offset += line.text_len();
                    self.walk_text(kept, offset - kept.text_len(), escapes, &mut each);
                    at_line_start = true;
                }
            }
            at_line_start = text.ends_with('\n');
        }
    }

    /// In `~s"""`, the lexer splits `\"""` into an escape and text.
    fn is_escaped_triple(self, text: &str, next: Option<&rowan::GreenTokenData>) -> bool {
        let closer = self.form.closer;
        self.form.heredoc
            && text.as_bytes() == [b'\\', closer]
            && next.is_some_and(|next| next.text().as_bytes().starts_with(&[closer; 2]))
    }

    /// The length and meaning of what a backslash starts in a sigil without string escapes, if it is special.
    fn sigil_escape(self, text: &[u8], escapes: Escapes) -> Option<(usize, Escaped)> {
        let delimiter = &[self.form.closer; 3][..self.form.delimiter_len()];
        match text[1..] {
            _ if text[1..].starts_with(delimiter) => Some((2, Escaped::Char(self.form.closer()))),
            [b'\n', ..] if escapes == Escapes::Regex => Some((2, Escaped::LineContinuation)),
            [b'\r', b'\n', ..] if escapes == Escapes::Regex => Some((3, Escaped::LineContinuation)),
            _ => None,
        }
    }

    fn walk_text(
        self,
        text: &'a str,
        offset: TextSize,
        escapes: Escapes,
        each: &mut impl FnMut(Piece<'a>, TextRange),
    ) {
        let range = |start: usize, end: usize| crate::span(start, end) + offset;
        let (mut done, mut at) = (0, 0);
        while let Some(found) = text.as_bytes().get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
            at += found;
            let Some((length, escaped)) = self.sigil_escape(&text.as_bytes()[at..], escapes) else {
                at += 2;
                continue;
            };
            if done < at {
                each(Piece::Text(&text[done..at]), range(done, at));
            }
            each(Piece::Escape(escaped), range(at, at + length));
            at += length;
            done = at;
        }
        if done < text.len() {
            each(Piece::Text(&text[done..]), range(done, text.len()));
        }
    }

    /// The bytes of the value, split at the interpolations; none if an escape is invalid.
    pub(crate) fn byte_parts(self, escapes: Escapes) -> Option<Vec<Vec<u8>>> {
        let mut parts = vec![Vec::new()];
        let mut valid = true;
        self.walk(escapes, self.indentation(), |piece, _| {
            let Some(part) = parts.last_mut() else { return };
            match piece {
                Piece::Text(text) => part.extend(text.as_bytes()),
                Piece::Escape(Escaped::Char(char) | Escaped::Legacy(char)) => {
                    part.extend(char.encode_utf8(&mut [0; 4]).as_bytes())
                }
                Piece::Escape(Escaped::Byte(byte)) => part.push(byte),
                Piece::Escape(Escaped::LineContinuation) => {}
                Piece::Escape(_) => valid = false,
                Piece::Hole => parts.push(Vec::new()),
            }
        });
        valid.then_some(parts)
    }
}

/// Decodes and empties a run of `\xHH` escapes.
fn push_bytes(builder: &mut VirtualCharsBuilder, run: &mut Vec<(u8, TextRange)>) {
    if run.is_empty() {
        return;
    }
    let bytes: Vec<u8> = run.iter().map(|(byte, _)| *byte).collect();
    let mut at = 0;
    for chunk in bytes.utf8_chunks() {
        let valid = chunk.valid().chars().map(|char| (char, char.len_utf8()));
        for (char, length) in valid.chain(chunk.invalid().iter().map(|_| (char::REPLACEMENT_CHARACTER, 1))) {
            builder.push_char(char, run[at].1.cover(run[at + length - 1].1));
            at += length;
        }
    }
    run.clear();
}
