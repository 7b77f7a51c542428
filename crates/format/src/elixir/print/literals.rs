//! Atoms, numbers, strings, charlists and sigils.

use super::Printer;
use super::comments::Bounds;
use crate::doc::Doc;
use crate::elixir::sigil;
use crate::elixir::spelling::{self, NameClass};
use crate::elixir::tree::{Delimiter, Id, Ids, Kind, Node, Quotes};

impl Printer<'_, '_> {
    pub(super) fn atom(&mut self, id: Id, quotes: Quotes) -> Doc {
        match self.tree.text(id) {
            constant @ ("true" | "false" | "nil") => self.docs.bytes(constant),
            // In quotes this is one backslash, and without them the operator.
            "\\\\" if quotes == Quotes::Double => self.docs.bytes(":\"\\\\\""),
            name if NameClass::of(name).is_bare_as_atom() => self.docs.joined_text(&[":", name]),
            name => self.docs.joined_text(&[":\"", &spelling::escape(name, "\""), "\""]),
        }
    }

    pub(super) fn key(&mut self, id: Id) -> Doc {
        match self.tree.text(id) {
            name if NameClass::of(name).is_bare_as_atom() => self.docs.joined_text(&[name, ":"]),
            name => self.docs.joined_text(&["\"", &spelling::escape(name, "\""), "\":"]),
        }
    }

    pub(super) fn number(&mut self, id: Id) -> Doc {
        self.docs.bytes(&spelling::number(self.tree.text(id)))
    }

    pub(super) fn interpolated_name(&mut self, name: &Node) -> Doc {
        let (before, after) = if name.kind == Kind::InterpolatedKey { ("", ":") } else { (":", "") };
        self.quoted(before, name.children, Delimiter::DOUBLE_QUOTE, after)
    }

    pub(super) fn sigil(&mut self, id: Id, delimiter: Delimiter) -> Doc {
        if let Some(format) = self.sigils.filter(|_| self.tree.text(id) == "~H" && self.error.is_none()) {
            self.error = sigil::format_template(self.tree, id, delimiter, format, self.options).err();
        }
        let (parts, modifiers) = sigil::parts_and_modifiers(self.tree, id);
        let (name, modifiers) = (self.tree.text(id).to_owned(), modifiers.to_owned());
        self.quoted(&name, parts, delimiter, &modifiers)
    }

    /// Fragments and interpolations between their delimiters, with some ASCII text `before` and `after` those.
    pub(super) fn quoted(&mut self, before: &str, parts: Ids, delimiter: Delimiter, after: &str) -> Doc {
        let (opening, closing) = (delimiter.opening(), delimiter.closing());
        if let Some(only) = parts.only().filter(|only| self.tree[*only].kind == Kind::Fragment) {
            let content = self.tree.text(only);
            if content.bytes().all(|byte| (b' '..0x80).contains(&byte) && byte != delimiter.closer) {
                return self.docs.joined_text(&[before, opening, content, closing, after]);
            }
        }
        let mut doc = self.docs.joined_text(&[before, opening]);
        for part in parts.iter() {
            let node = self.tree[part];
            doc = if node.kind == Kind::Fragment {
                self.append_fragment(doc, part, delimiter)
            } else {
                let interpolation = self.interpolation(&node);
                self.docs.concat(doc, interpolation)
            };
        }
        let end = self.docs.joined_text(&[closing, after]);
        let doc = self.docs.concat(doc, end);
        if delimiter.is_heredoc { self.docs.force_unfit(doc) } else { doc }
    }

    /// The lines of a heredoc are indented with the code, but for empty ones. Those of other literals never are.
    fn append_fragment(&mut self, mut doc: Doc, fragment: Id, delimiter: Delimiter) -> Doc {
        let text = spelling::escape(self.tree.text(fragment), delimiter.closing());
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
            let line = &text[start..end];
            if start > 0 {
                let is_empty = matches!(line, "" | "\r") && end < text.len();
                let line_break =
                    if delimiter.is_heredoc && !is_empty { Doc::LINE } else { Doc::LINE_AT_MARGIN };
                doc = self.docs.concat(doc, line_break);
            }
            if !line.is_empty() {
                let line = self.docs.text(line);
                doc = self.docs.concat(doc, line);
            }
            start = end + 1;
        }
        doc
    }

    pub(super) fn interpolation(&mut self, interpolation: &Node) -> Doc {
        let was_in_interpolation = std::mem::replace(&mut self.is_in_interpolation, true);
        let body = syntax::with_stack(|| self.body(interpolation.left(), Bounds::NONE));
        self.is_in_interpolation = was_in_interpolation;
        let doc = self.bracketed("#{", body, "}");
        self.docs.no_limit(doc)
    }
}
