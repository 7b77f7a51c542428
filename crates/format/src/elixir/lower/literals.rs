//! Strings, charlists, sigils and quoted names.

use syntax::SyntaxKind::*;
use syntax::{Element, TextRange, TextSize};

use super::{Lowering, source_text};
use crate::elixir::tree::{Delimiter, Kind, Node, Quotes, Text};

impl Lowering<'_> {
    /// A quoted name after a dot gives a call that still lacks its children.
    pub(super) fn literal(&mut self, element: Element<'_>) -> Node {
        let Some(literal) = element.literal() else { return self.nil() };
        let delimiter =
            Delimiter { closer: literal.form().closer() as u8, is_heredoc: literal.form().is_heredoc() };
        let indentation = if delimiter.is_heredoc { literal.indentation() } else { 0 };
        let (line, mark) = (Some(self.line), self.pending.len());
        let mut sigil_name = Text::default();
        let mut fragment: Option<TextRange> = None;
        let mut is_interpolated = false;
        for part in element.children() {
            match part.kind() {
                SIGIL_NAME => sigil_name = source_text(part.range()),
                STRING_BEGIN => {}
                MARGIN if part.text().ends_with('\n') => {
                    let end = part.range().end();
                    fragment = Some(TextRange::new(end - TextSize::new(1), end));
                }
                MARGIN => {}
                INTERPOLATION | STRING_END => {
                    if let Some(range) = fragment.take() {
                        self.push_fragment(range, delimiter, indentation);
                    }
                    if part.kind() == INTERPOLATION {
                        is_interpolated = true;
                        let interpolation = self.interpolation(part);
                        self.pending.push(interpolation);
                    }
                }
                SIGIL_MODIFIERS => {
                    self.pending.push(Node::new(Kind::Modifiers, None).with_text(source_text(part.range())));
                }
                _ => fragment = Some(fragment.map_or(part.range(), |range| range.cover(part.range()))),
            }
        }
        let quotes = if delimiter.closer == b'"' { Quotes::Double } else { Quotes::Single };
        let kind = match element.kind() {
            STRING => Kind::String(delimiter),
            CHARLIST => Kind::Charlist(delimiter),
            SIGIL => Kind::Sigil(delimiter),
            QUOTED_ATOM if is_interpolated => Kind::InterpolatedAtom,
            QUOTED_KEY if is_interpolated => Kind::InterpolatedKey,
            QUOTED_ATOM => Kind::Atom(quotes),
            QUOTED_KEY => Kind::Key(quotes),
            _ => Kind::RemoteCall(quotes),
        };
        if matches!(kind, Kind::Atom(_) | Kind::Key(_) | Kind::RemoteCall(_)) {
            let name = self.pending.drain(mark..).next().map(|fragment| fragment.text);
            return Node::new(kind, line).with_text(name.unwrap_or_default());
        }
        self.finish(Node::new(kind, line).with_text(sigil_name), mark)
    }

    fn push_fragment(&mut self, range: TextRange, delimiter: Delimiter, indentation: usize) {
        let written = &self.tree.source()[range];
        self.count_lines(written);
        let has_escapes = escaped_delimiters(written, delimiter).next().is_some();
        let text = if indentation == 0 && !has_escapes {
            source_text(range)
        } else {
            self.tree.write_text(|out| {
                let mut start = 0;
                for backslash in escaped_delimiters(written, delimiter) {
                    push_without_indentation(out, &written[start..backslash], indentation);
                    start = backslash + 1;
                }
                push_without_indentation(out, &written[start..], indentation);
            })
        };
        self.pending.push(Node::new(Kind::Fragment, None).with_text(text));
    }
}

/// The offsets of the backslashes that escape the closing delimiter.
fn escaped_delimiters(written: &str, delimiter: Delimiter) -> impl Iterator<Item = usize> {
    let mut escaped = None;
    memchr::memchr_iter(b'\\', written.as_bytes()).filter(move |&offset| {
        if escaped == Some(offset) {
            return false;
        }
        escaped = Some(offset + 1);
        written[offset + 1..].starts_with(delimiter.closing())
    })
}

/// Appends `text` without up to `indentation` spaces and tabs after each line end.
fn push_without_indentation(out: &mut String, text: &str, indentation: usize) {
    let mut start = 0;
    for line_end in memchr::memchr_iter(b'\n', text.as_bytes()) {
        out.push_str(&text[start..=line_end]);
        let margin =
            text[line_end + 1..].bytes().take(indentation).take_while(|byte| matches!(byte, b' ' | b'\t'));
        start = line_end + 1 + margin.count();
    }
    out.push_str(&text[start..]);
}
