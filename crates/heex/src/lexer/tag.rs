//! HEEx's start and end tags.

use logos::Logos;
use syntax::{Checks, TextEdit, TextRange, span};

use super::Lexer;
use crate::html::{self, Vocabulary};
use crate::item::Role;
use crate::{ElementKind, SyntaxKind, codes};

/// The tokens inside a tag.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TagToken {
    #[regex(r"([ \t\x0C\n]|\r\n)+")]
    Space,
    #[token(">")]
    RAngle,
    #[token("/>")]
    SlashRAngle,
    #[token("=")]
    Eq,
    #[regex(r#"["']"#)]
    Quote,
    #[token("{")]
    LCurly,
    #[token("}")]
    RCurly,
    #[token("<")]
    LAngle,
    #[token("<%")]
    Eex,
    #[token("<%%")]
    #[regex(r#"[^ \t\x0C\r\n<>/="'{}]+"#)]
    Word,
    #[regex(r"[/\r]")]
    Other,
    End,
}

/// What the attributes of a start tag have shown so far.
pub(super) struct Attributes<'a> {
    pub(super) element: &'a str,
    /// Those that have a name.
    pub(super) named: Vec<NamedAttribute<'a>>,
    /// It has the likes of `{@rest}`, which may bring any attribute.
    pub(super) has_spread: bool,
    pub(super) media_type: &'a str,
    /// It has an `xmlns` that is not HTML's.
    pub(super) foreign: bool,
}

#[derive(Clone, Copy)]
pub(super) struct NamedAttribute<'a> {
    pub(super) name: &'a str,
    pub(super) name_range: TextRange,
    pub(super) value: Value<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    /// The attribute has no value, or one with an error.
    Missing,
    /// What stands between the quotes.
    Quoted(&'a str),
    /// What stands between the braces.
    Code(&'a str),
}

impl<'a> Attributes<'a> {
    /// The first attribute of that name.
    pub(super) fn get(&self, name: &str) -> Option<NamedAttribute<'a>> {
        self.named.iter().copied().find(|attribute| attribute.name == name)
    }

    /// The code of `:type={…}`, which makes an HTML tag a macro component.
    pub(super) fn macro_module(&self) -> Option<&'a str> {
        match self.get(":type")?.value {
            Value::Code(code) if ElementKind::of(self.element) == ElementKind::Element => Some(code),
            _ => None,
        }
    }
}

impl<'a> Lexer<'a> {
    pub(super) fn peek(&self) -> (TagToken, usize) {
        let mut lexer = TagToken::lexer(self.rest());
        match lexer.next() {
            Some(token) => (token.unwrap_or(TagToken::Other), lexer.span().end),
            None => (TagToken::End, 0),
        }
    }

    /// The name that starts here. LiveView lets one hold `<` and `{`, and a tag's also `}`.
    pub(super) fn peek_name(&mut self, of_tag: bool) -> &'a str {
        let start = self.at;
        loop {
            match self.peek() {
                (TagToken::Word | TagToken::LCurly, len) => self.at += len,
                (TagToken::RCurly, len) if of_tag => self.at += len,
                (TagToken::LAngle, len) if !self.guess() => self.at += len,
                _ => break,
            }
        }
        &self.text[start..std::mem::replace(&mut self.at, start)]
    }

    fn tag_name(&mut self, name: &str) {
        let start = self.at;
        self.bump(ElementKind::of(name).name_token(), name.len());
        let message = match name {
            "." => "expected the name of a component after `.`",
            ":inner_block" => {
                "the slot name `:inner_block` is reserved; put this content directly in the component"
            }
            _ => return,
        };
        self.error(codes::INVALID_TAG_NAME.at(self.span_from(start), message));
    }

    pub(super) fn start_tag(&mut self) {
        let start = self.at;
        self.at += 1;
        let name = self.peek_name(true);
        self.at = start;
        if name.is_empty() {
            self.bump(SyntaxKind::Error, 1);
            let range = self.span_from(start);
            self.error(
                codes::INVALID_TAG_NAME
                    .at(range, "expected a tag name after `<`; for a `<` in text, write `&lt;`")
                    .with_fix("Write `&lt;`", vec![TextEdit::replace(range, "&lt;")]),
            );
            return self.finish_item(Role::Content);
        }
        self.start_node(SyntaxKind::StartTag);
        self.bump(SyntaxKind::LAngle, 1);
        self.tag_name(name);
        let mut attributes = Attributes {
            element: name,
            named: Vec::new(),
            has_spread: false,
            media_type: "",
            foreign: false,
        };
        let closer = self.attributes(&mut attributes);
        match closer {
            TagToken::RAngle => self.bump(SyntaxKind::RAngle, 1),
            TagToken::SlashRAngle => self.bump(SyntaxKind::SlashRAngle, 2),
            _ => {
                let mend = TextEdit::insert(self.span_from(start).end(), ">");
                self.error(
                    codes::UNCLOSED_TAG
                        .at(span(start, start + 1 + name.len()), format!("`<{name}` has no `>` or `/>`"))
                        .with_fix("Add `>`", vec![mend]),
                );
            }
        }
        self.finish_node();

        if self.current.broken {
            // The tag may have run on into text whose braces are not Elixir.
            let embeds = &mut self.out.embeds[self.current.marks.embeds as usize..];
            embeds.iter_mut().for_each(|embed| embed.checks = Checks::Off);
        }

        let opens = closer != TagToken::SlashRAngle && !html::is_void(name);
        let is_macro_component = attributes.macro_module().is_some();
        if !self.current.broken {
            self.refuse_in_start_tag(start, &attributes, closer);
        }

        let foreign = attributes.foreign || matches!(name, "svg" | "math" | "mjml");
        if !foreign && !self.current.broken && ElementKind::of(name) == ElementKind::Element {
            self.check_html(start + 1, &mut attributes);
        }
        let is_raw = matches!(name, "script" | "style");
        if closer == TagToken::RAngle && !is_raw {
            // LiveView counts void tags too.
            self.state.no_curly = self.state.no_curly.map(|count| count + 1);
        }
        self.finish_item(Role::StartTag { name, opens, foreign, is_macro_component });
        if closer == TagToken::RAngle
            && is_raw
            && self.raw_body(name, html::body_language(name, attributes.media_type))
        {
            let name = self.end_tag_tokens();
            self.finish_item(Role::EndTag { name });
        }
    }

    fn check_html(&mut self, name_start: usize, attributes: &mut Attributes<'_>) {
        let name = attributes.element;
        let range = span(name_start, name_start + name.len());
        match html::vocabulary(name) {
            Vocabulary::Html => {}
            Vocabulary::Other => return,
            Vocabulary::Obsolete => {
                self.report(codes::OBSOLETE_TAG.at(range, format!("`<{name}>` is obsolete in HTML")));
            }
            Vocabulary::Unknown => {
                let message = format!(
                    "HTML has no `<{name}>`; a component's name starts with a dot, and a custom element's has a hyphen"
                );
                self.report(codes::UNKNOWN_TAG.at(range, message));
            }
        }
        // A special attribute that is repeated is an error, which the compiler's checks report.
        attributes.named.retain(|attribute| !attribute.name.starts_with(':'));
        attributes.named.sort_unstable_by_key(|it| (it.name.len(), it.name, it.name_range.start()));
        for pair in attributes.named.windows(2).filter(|pair| pair[0].name == pair[1].name) {
            let message = format!("this tag already has `{}`; keep one of them", pair[1].name);
            self.report(
                codes::REPEATED_ATTRIBUTE
                    .at(pair[1].name_range, message)
                    .with_related(pair[0].name_range, "it is also given here"),
            );
        }
    }

    pub(super) fn end_tag(&mut self) {
        let name = self.end_tag_tokens();
        self.state.no_curly = self.state.no_curly.filter(|&count| count != 1).map(|count| count - 1);
        self.finish_item(Role::EndTag { name });
    }

    fn end_tag_tokens(&mut self) -> &'a str {
        let start = self.at;
        self.bump(SyntaxKind::LAngleSlash, 2);
        let name = self.peek_name(true);
        self.tag_name(name);
        if name.is_empty() {
            self.error(codes::INVALID_TAG_NAME.at(self.span_from(start), "expected a tag name after `</`"));
        }
        if !self.rest().starts_with('>') {
            let range = self.span_from(start);
            let error = codes::UNCLOSED_TAG.at(range, format!("expected `>` directly after `</{name}`"));
            let error = match self.peek() {
                (TagToken::Space, len) if self.rest()[len..].starts_with('>') => {
                    self.bump(SyntaxKind::Whitespace, len);
                    error.with_fix("Remove the space", vec![TextEdit::delete(self.span_from(self.at - len))])
                }
                _ => error.with_fix("Add `>`", vec![TextEdit::insert(range.end(), ">")]),
            };
            self.error(error);
        }
        if self.rest().starts_with('>') {
            self.bump(SyntaxKind::RAngle, 1);
        }
        name
    }
}
