//! Text in which only EEx tags are live: comments, scripts and styles. Also the doctype.

use std::ops::Range;

use syntax::{Checks, Language, TextEdit, span};

use super::Lexer;
use super::search::{self, Closer};
use crate::item::{Embed, Entities, Role};
use crate::{Dialect, SyntaxKind, codes};

impl Lexer<'_> {
    pub(super) fn at_doctype(&self) -> bool {
        self.rest().starts_with("<!doctype") || self.rest().starts_with("<!DOCTYPE")
    }

    pub(super) fn doctype(&mut self) {
        let start = self.at;
        let closer = self.find(Closer::Angle, start);
        let eex = closer.and_then(|end| self.next_eex(start, end));
        let closer = closer.filter(|_| eex.is_none());
        let end = eex.or(closer.map(|end| end + 1)).unwrap_or(start + "<!doctype".len());
        self.token(SyntaxKind::Doctype, end);
        if closer.is_none() {
            self.markup_error(codes::UNCLOSED_TAG.at(self.span_from(start), "this doctype has no `>`"));
        }
        self.finish_item(Role::Content);
    }

    /// An error that only HEEx has.
    fn markup_error(&mut self, diagnostic: syntax::Diagnostic) {
        self.current.unsettled = true;
        if self.dialect == Dialect::Heex {
            self.error(diagnostic);
        }
    }

    pub(super) fn comment(&mut self) {
        let start = self.at;
        self.start_node(SyntaxKind::Comment);
        self.bump(SyntaxKind::CommentOpen, "<!--".len());
        let closer = self.closer_of("<!--", Closer::Comment);
        let end = closer.unwrap_or_else(|| self.line_end(start));
        if closer.is_none() {
            self.markup_error(
                codes::UNCLOSED_COMMENT
                    .at(self.span_from(start), "this `<!--` has no `-->`")
                    .with_fix("Add `-->`", vec![TextEdit::insert(span(0, end).end(), " -->")]),
            );
        }
        while let Some(tag) = self.next_eex(self.at, end) {
            self.token(SyntaxKind::CommentText, tag);
            self.finish_node();
            self.finish_item(Role::Content);
            self.inner_eex();
            while self.at < end && search::starts_eex(self.rest().as_bytes()) {
                self.inner_eex();
            }
            if closer.is_none() && self.at >= end {
                return;
            }
            self.start_node(SyntaxKind::Comment);
        }
        self.token(SyntaxKind::CommentText, end);
        if closer.is_some() {
            self.bump(SyntaxKind::CommentClose, "-->".len());
        }
        self.finish_node();
        self.finish_item(Role::Content);
    }

    fn closer_of(&mut self, opener: &str, closer: Closer) -> Option<usize> {
        let found = self.find_outside_eex(closer, self.at);
        found.filter(|&end| self.dialect != Dialect::Heex || !self.guess_reopened(opener, self.at, end))
    }

    fn inner_eex(&mut self) {
        // LiveView forgets `phx-no-curly-interpolation` when it resumes in a comment, a script or a style.
        self.state.no_curly = None;
        self.eex_item();
    }

    /// The body of a script or a style, whose start tag has been read. Gives whether a closing tag follows.
    pub(super) fn raw_body(&mut self, element: &str, language: Option<Language>) -> bool {
        let found = match element {
            "script" => self.closer_of("<script", Closer::Script),
            _ => self.closer_of("<style", Closer::Style),
        };
        let end = found.unwrap_or_else(|| self.end_of_indented_lines());
        if let Some(start_tag) = self.out.items.last_mut() {
            start_tag.unsettled |= std::mem::take(&mut self.current.unsettled) || found.is_none();
        }
        self.text_with_holes(SyntaxKind::RawText, end, language, Entities::Kept);
        self.flush(Role::Text);
        found.is_some()
    }

    fn end_of_indented_lines(&mut self) -> usize {
        let mut end = self.line_end(self.at);
        while let Some(newline) = self.find(Closer::Line, end) {
            let line_end = self.line_end(newline + 1);
            let line = &self.text.as_bytes()[newline + 1..line_end];
            let indentation = search::indentation(line);
            if indentation < line.len() && indentation as u32 <= self.step_indent {
                break;
            }
            end = line_end;
        }
        end
    }

    /// Reads up to `end`, with an item for each EEx tag. The last text is left in the current item.
    pub(super) fn text_with_holes(
        &mut self,
        kind: SyntaxKind,
        end: usize,
        language: Option<Language>,
        entities: Entities,
    ) {
        let start = self.at;
        let embed = language.filter(|_| start < end).map(|language| {
            self.out.embeds.push(Embed {
                language,
                range: start..end,
                holes: Vec::new(),
                checks: Checks::Off,
                entities,
            });
            self.out.embeds.len() - 1
        });
        let mut holes: Vec<Range<usize>> = Vec::new();
        while let Some(tag) = self.next_eex(self.at, end) {
            self.token(kind, tag);
            self.flush(Role::Text);
            self.inner_eex();
            holes.push(tag..self.at);
        }
        self.token(kind, end);
        if let Some(embed) = embed {
            self.out.embeds[embed].range.end = self.at;
            self.out.embeds[embed].holes = holes;
        }
    }
}
