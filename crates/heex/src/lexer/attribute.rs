//! The attributes of a HEEx start tag.

use std::fmt::Write;

use syntax::{Checks, Diagnostic, TextEdit, span};

use super::Lexer;
use super::curly::Place;
use super::search::{self, Closer};
use super::tag::{Attributes, NamedAttribute, TagToken, Value};
use crate::item::{Embed, Entities};
use crate::{ElementKind, SyntaxKind, codes, html};

impl<'a> Lexer<'a> {
    /// Reads up to the end of the tag, and gives the token that stands there.
    pub(super) fn attributes(&mut self, attributes: &mut Attributes<'a>) -> TagToken {
        let mut ends_later = false;
        self.attribute_indent = self.step_indent as usize;
        loop {
            let (space, token, len) = self.peek_past_space();
            let lost_its_end = match token {
                TagToken::End => true,
                TagToken::LAngle => self.guess(),
                TagToken::Eex if !ends_later && self.rest()[..space].contains('\n') => {
                    ends_later = self.ends_after_eex(self.at + space);
                    !ends_later
                }
                _ => false,
            };
            if lost_its_end {
                return token;
            }
            if let Some((_, indent)) = self.rest()[..space].rsplit_once('\n') {
                self.attribute_indent = indent.len();
            }
            self.bump(SyntaxKind::Whitespace, space);
            let start = self.at;
            match token {
                TagToken::RAngle | TagToken::SlashRAngle => return token,
                TagToken::Word | TagToken::LAngle => self.attribute(attributes),
                TagToken::LCurly => {
                    attributes.has_spread = true;
                    self.start_node(SyntaxKind::Attribute);
                    self.expression(Place::Tag);
                    self.finish_node();
                }
                TagToken::Eex => self.eex_in_tag(),
                _ => {
                    self.bump(SyntaxKind::Error, len);
                    let found = self.text[start..self.at].escape_debug().to_string().replace("\\\"", "\"");
                    let message = format!("expected an attribute's name, `>` or `/>`, but found `{found}`");
                    self.error(codes::INVALID_ATTRIBUTE.at(self.span_from(start), message));
                }
            }
        }
    }

    /// The length of the space here, and the token after it.
    fn peek_past_space(&mut self) -> (usize, TagToken, usize) {
        let (token, len) = self.peek();
        if token != TagToken::Space {
            return (0, token, len);
        }
        self.at += len;
        let next = self.peek();
        self.at -= len;
        (len, next.0, next.1)
    }

    /// Whether a `>` follows the EEx tag at `at`, before any other markup.
    fn ends_after_eex(&mut self, mut at: usize) -> bool {
        loop {
            at = self.eex_extent(at).end;
            let rest = &self.text.as_bytes()[at..];
            match memchr::memchr2(b'<', b'>', rest) {
                Some(next) if search::starts_eex(&rest[next..]) => at += next,
                Some(next) => return rest[next] == b'>',
                None => return false,
            }
        }
    }

    fn attribute(&mut self, attributes: &mut Attributes<'a>) {
        self.start_node(SyntaxKind::Attribute);
        let start = self.at;
        let name = self.peek_name(false);
        self.bump(SyntaxKind::AttributeName, name.len());
        let (name_range, mut value) = (self.span_from(start), Value::Missing);
        if name == "phx-no-curly-interpolation" && !matches!(attributes.element, "script" | "style") {
            self.state.no_curly.get_or_insert(0);
        }
        if let (space, TagToken::Eq, _) = self.peek_past_space() {
            self.bump(SyntaxKind::Whitespace, space);
            self.bump(SyntaxKind::Eq, 1);
            value = self.value(start, name, attributes);
        }
        self.finish_node();
        attributes.named.push(NamedAttribute { name, name_range, value });
    }

    fn value(&mut self, start: usize, name: &str, attributes: &mut Attributes<'a>) -> Value<'a> {
        let (space, token, _) = self.peek_past_space();
        if !matches!(token, TagToken::Quote | TagToken::LCurly) && (space > 0 || token != TagToken::Eex) {
            self.invalid_value(start);
            return Value::Missing;
        }
        self.bump(SyntaxKind::Whitespace, space);
        let is_html = ElementKind::of(attributes.element) == ElementKind::Element;
        match token {
            TagToken::Quote => {
                let value = self.quoted_value(html::attribute_language(name).filter(|_| is_html));
                match name {
                    "type" => attributes.media_type = value,
                    "xmlns" => attributes.foreign = !value.ends_with("xhtml"),
                    _ => {}
                }
                Value::Quoted(value)
            }
            TagToken::LCurly => {
                let code_start = self.at + 1;
                self.expression(Place::Tag);
                if name == ":type" && !is_html {
                    let message = "`:type` makes a macro component, which only an HTML tag can be";
                    self.error(codes::INVALID_ATTRIBUTE.at(span(start, start + name.len()), message));
                }
                self.text[code_start..self.at].strip_suffix('}').map_or(Value::Missing, Value::Code)
            }
            _ => {
                self.eex_in_tag();
                Value::Missing
            }
        }
    }

    fn invalid_value(&mut self, attribute_start: usize) {
        let start = self.at;
        let len = self.rest().find(|char: char| char.is_whitespace() || "<>\"'{".contains(char));
        let value = &self.rest()[..len.unwrap_or(self.rest().len())];
        let value =
            if self.rest()[value.len()..].starts_with('>') { value.trim_end_matches('/') } else { value };
        self.bump(SyntaxKind::ValueText, value.len());
        let message = "expected a value in quotes, or an expression in braces, after `=`";
        let mut error = codes::INVALID_ATTRIBUTE_VALUE.at(self.span_from(attribute_start), message);
        if !value.is_empty() {
            let (title, mended) = match value.starts_with('@') {
                true => ("Put the value in braces", format!("{{{value}}}")),
                false => ("Put the value in quotes", format!("\"{value}\"")),
            };
            error = error.with_fix(title, vec![TextEdit::replace(self.span_from(start), mended)]);
        }
        self.error(error);
    }

    fn quoted_value(&mut self, language: Option<syntax::Language>) -> &'a str {
        let start = self.at;
        let closer = Closer::quote(self.rest().as_bytes()[0]);
        self.start_node(SyntaxKind::QuotedValue);
        self.bump(SyntaxKind::Quote, 1);
        let found = self
            .find_outside_eex(closer, self.at)
            .filter(|&end| !(self.opens_another_value(end) && self.guess()));
        let end = found.unwrap_or_else(|| self.end_of_unclosed_value());
        if found.is_none() {
            let quote = closer.text();
            self.error(
                codes::UNCLOSED_ATTRIBUTE_VALUE
                    .at(span(start, end), format!("this value has no closing `{quote}`"))
                    .with_fix(format!("Add `{quote}`"), vec![TextEdit::insert(span(0, end).end(), quote)]),
            );
        }

        let kind = if language.is_some() { SyntaxKind::RawText } else { SyntaxKind::ValueText };
        let (mut holes, mut codes) = (Vec::new(), Vec::new());
        while let Some(tag) = self.next_eex(self.at, end) {
            self.token(kind, tag);
            codes.push(self.misplaced_eex());
            holes.push(tag..self.at);
        }
        self.token(kind, end);
        let inside = start + 1..self.at;
        if found.is_some() {
            self.bump(SyntaxKind::Quote, 1);
        }
        self.finish_node();

        if let (Some(first), Some(_)) = (holes.first(), found) {
            let edges =
                [inside.start].into_iter().chain(holes.iter().flat_map(|hole| [hole.start, hole.end]));
            let edges: Vec<usize> = edges.chain([inside.end]).collect();
            let texts: Vec<&str> = edges.chunks(2).map(|edge| &self.text[edge[0]..edge[1]]).collect();
            let mended =
                codes.into_iter().collect::<Option<Vec<_>>>().map(|codes| interpolated(&texts, &codes));
            self.report(self.eex_in_tag_error(span(first.start, first.end), start, mended));
        }
        if let Some(language) = language.filter(|_| !inside.is_empty()) {
            let range = inside.clone();
            self.out.embeds.push(Embed {
                language,
                range,
                holes,
                checks: Checks::Off,
                entities: Entities::Decoded,
            });
        }
        &self.text[inside]
    }

    /// Whether the quote at `end`, which LiveView takes to close the value, looks like an opening one.
    fn opens_another_value(&self, end: usize) -> bool {
        let value = &self.text.as_bytes()[self.at..end];
        let ends_well = match self.text.as_bytes()[end + 1..] {
            [] | [b'>', ..] | [b'/', b'>', ..] => true,
            [next, ..] => next.is_ascii_whitespace(),
        };
        let spans_markup = || memchr::memchr2(b'\n', b'>', value).is_some();
        match value {
            [.., b'='] => !ends_well || spans_markup(),
            [.., b'=', b'{'] => true,
            _ => !ends_well && spans_markup(),
        }
    }

    fn end_of_unclosed_value(&mut self) -> usize {
        let (bytes, line_end) = (self.text.as_bytes(), self.line_end(self.at));
        let ends = |&at: &usize| match bytes[at..] {
            [b'/', b'>', ..] => true,
            [b'>', ..] => !b"%-=".contains(&bytes[at - 1]),
            [b'<', b'/', ..] => true,
            _ => search::starts_attribute(&bytes[at..]),
        };
        (self.at..line_end).find(ends).unwrap_or(line_end)
    }

    fn eex_in_tag(&mut self) {
        let start = self.at;
        let mended = self.misplaced_eex().map(|code| format!("{{{code}}}"));
        let has_fix = mended.is_some();
        let error = self.eex_in_tag_error(self.span_from(start), start, mended);
        if has_fix { self.report(error) } else { self.error(error) }
    }

    /// `mended` takes the place of the text from `start` to here.
    fn eex_in_tag_error(&self, tag: syntax::TextRange, start: usize, mended: Option<String>) -> Diagnostic {
        let error = codes::EEX_IN_TAG.at(tag, "HEEx allows no EEx tag inside an HTML tag; use `{…}` instead");
        match mended {
            Some(text) => error.with_fix("Use `{…}`", vec![TextEdit::replace(self.span_from(start), text)]),
            None => error,
        }
    }
}

/// The expression for a quoted value that has `codes` between its `texts`.
fn interpolated(texts: &[&str], codes: &[&str]) -> String {
    if let (["", ""], [code]) = (texts, codes) {
        return format!("{{{code}}}");
    }
    let mut out = String::from("{\"");
    for (index, text) in texts.iter().enumerate() {
        for char in text.chars() {
            if matches!(char, '"' | '\\' | '{' | '}') {
                out.push('\\');
            }
            out.push(char);
        }
        if let Some(code) = codes.get(index) {
            let _ = write!(out, "#{{{code}}}");
        }
    }
    out + "\"}"
}
