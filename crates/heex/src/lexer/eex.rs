//! EEx tags and comments.

use std::ops::Range;

use syntax::{Checks, TextEdit, span};

use super::elixir::{block_without_do, classify, starts_with_late_end, swallows_a_tag};
use super::search::Closer;
use super::{Lexer, curly, text_range};
use crate::item::{EexClass, Role};
use crate::{Dialect, SyntaxKind, codes};

pub(super) struct EexExtent {
    inside: Range<usize>,
    /// The end of `inside`, if the tag is not closed.
    pub(super) end: usize,
    closer: Closer,
    is_comment: bool,
}

impl EexExtent {
    fn is_closed(&self) -> bool {
        self.end > self.inside.end
    }
}

impl<'a> Lexer<'a> {
    pub(super) fn eex_extent(&mut self, start: usize) -> EexExtent {
        let (marker, closer, is_comment) = match self.text.as_bytes()[start + 2..] {
            [b'!', b'-', b'-', ..] => (3, Closer::EexComment, true),
            [b'#', ..] => (1, Closer::Eex, true),
            [b'=' | b'/' | b'|', ..] => (1, Closer::Eex, false),
            _ => (0, Closer::Eex, false),
        };
        let from = start + 2 + marker;
        let found = self.find(closer, from).filter(|&end| match closer {
            Closer::EexComment => !self.guess_reopened("<%!--", from, end),
            _ => is_comment || !swallows_a_tag(&self.text[from..end]),
        });
        let inside = from..found.unwrap_or_else(|| match is_comment {
            true => self.line_end(from),
            false => self.end_of_unclosed_code(from, curly::Place::Text),
        });
        EexExtent { end: found.map_or(inside.end, |at| at + closer.text().len()), inside, closer, is_comment }
    }

    pub(super) fn eex_item(&mut self) {
        let start = self.at;
        let extent = self.eex_extent(start);
        if extent.is_comment {
            self.eex_comment(&extent);
            return self.finish_item(Role::EexComment);
        }
        let mut class = match extent.is_closed() {
            true => classify(&self.text[extent.inside.clone()]),
            // It may be the head of a block, whose other tags should then not count as stray.
            false if self.rest().starts_with("<%=") => EexClass::Start,
            false => match self.text[extent.inside.clone()].split_whitespace().next() {
                Some("end" | "end)") => EexClass::End,
                Some("else") => EexClass::Middle,
                _ => EexClass::Expression,
            },
        };
        self.bump(SyntaxKind::EexOpen, extent.inside.start - start);
        self.token(SyntaxKind::Code, extent.inside.end);
        self.close_eex(start, &extent, SyntaxKind::EexClose);
        if class != EexClass::Expression && starts_with_late_end(&self.text[extent.inside.clone()]) {
            let message = "EEx sees the `end` of a block only on the line of the `<%`; move it there";
            self.error(codes::STRAY_EEX_TAG.at(self.span_from(start), message));
        }
        if class == EexClass::Expression && extent.is_closed() && self.guess_missing_do(start, &extent) {
            class = EexClass::Start;
        }
        if self.dialect == Dialect::Heex && !self.current.broken {
            self.refuse_in_eex_tag(start, extent.inside.clone(), class);
        }
        self.finish_item(Role::Eex { class, code: extent.inside });
    }

    /// Whether to take the tag that has just been read for the head of a block, though it has no `do`.
    fn guess_missing_do(&mut self, start: usize, extent: &EexExtent) -> bool {
        let Some(block) = block_without_do(&self.text[extent.inside.clone()]) else { return false };
        if !self.guess() {
            return false;
        }
        let mend = TextEdit::insert(text_range(&extent.inside).start() + block.end, " do");
        let message = format!("this `{}` has no `do`, so it starts no block", block.keyword);
        self.error(codes::MISSING_DO.at(self.span_from(start), message).with_fix("Add `do`", vec![mend]));
        true
    }

    /// An EEx tag inside an HTML tag. Gives its code, if that could stand between braces instead.
    pub(super) fn misplaced_eex(&mut self) -> Option<&'a str> {
        let start = self.at;
        let extent = self.eex_extent(start);
        if extent.is_comment {
            self.eex_comment(&extent);
            return None;
        }
        let code = &self.text[extent.inside.clone()];
        let whole = extent.is_closed() && classify(code) == EexClass::Expression;
        self.start_node(SyntaxKind::EexTag);
        self.token(SyntaxKind::EexOpen, extent.inside.start);
        self.code(extent.inside.end, if whole { Checks::Errors } else { Checks::Off });
        self.close_eex(start, &extent, SyntaxKind::EexClose);
        self.finish_node();
        (whole && self.text[start..].starts_with("<%=")).then(|| code.trim())
    }

    fn eex_comment(&mut self, extent: &EexExtent) {
        let start = self.at;
        self.start_node(SyntaxKind::EexComment);
        self.token(SyntaxKind::CommentOpen, extent.inside.start);
        self.token(SyntaxKind::CommentText, extent.inside.end);
        self.close_eex(start, extent, SyntaxKind::CommentClose);
        self.finish_node();
    }

    fn close_eex(&mut self, start: usize, extent: &EexExtent, kind: SyntaxKind) {
        if extent.is_closed() {
            return self.token(kind, extent.end);
        }
        let (opener, closer) = (&self.text[start..extent.inside.start], extent.closer.text());
        let code = if extent.is_comment { &codes::UNCLOSED_COMMENT } else { &codes::UNCLOSED_EEX_TAG };
        let mend = TextEdit::insert(self.span_from(start).end(), format!(" {closer}"));
        self.error(
            code.at(span(start, extent.inside.start), format!("this `{opener}` has no `{closer}`"))
                .with_fix(format!("Add `{closer}`"), vec![mend]),
        );
    }

    /// `<%%`. EEx makes `<%` of it, in which LiveView then sees a tag named `%`.
    pub(super) fn eex_quote(&mut self) {
        let start = self.at;
        if self.dialect == Dialect::Heex {
            self.current.unsettled = true;
            if self.find(Closer::Angle, start).is_some_and(|end| self.text[..end].ends_with('/')) {
                return self.start_tag();
            }
            let range = span(start, start + 3);
            self.error(
                codes::INVALID_TAG_NAME
                    .at(
                        range,
                        "LiveView reads a quoted `<%%` as the start of an HTML tag; write `&lt;%` instead",
                    )
                    .with_fix("Write `&lt;%`", vec![TextEdit::replace(range, "&lt;%")]),
            );
        }
        self.bump(SyntaxKind::EexQuote, 3);
        self.finish_item(Role::Content);
    }
}
