//! The tags of `page.html.eex`. They are only coloured, and EEx blocks may cut through them, so
//! they make tokens and no nodes.

use super::Lexer;
use super::search::Closer;
use super::tag::TagToken;
use crate::item::{Entities, Role};
use crate::{SyntaxKind, html};

impl Lexer<'_> {
    pub(super) fn unchecked_tag(&mut self) {
        let closing = self.rest().starts_with("</");
        let opener = 1 + usize::from(closing);
        if !self.rest()[opener..].starts_with(|first: char| first.is_ascii_alphabetic()) {
            self.bump(SyntaxKind::Text, 1);
            return self.finish_item(Role::Content);
        }
        self.bump(if closing { SyntaxKind::LAngleSlash } else { SyntaxKind::LAngle }, opener);
        let element = &self.rest()[..self.peek().1];
        self.bump(SyntaxKind::TagName, element.len());

        let (mut attribute, mut media_type, mut in_value) = ("", "", false);
        loop {
            let (token, len) = self.peek();
            match token {
                TagToken::End | TagToken::LAngle => return self.flush(Role::Content),
                TagToken::RAngle | TagToken::SlashRAngle => {
                    let opens = token == TagToken::RAngle;
                    self.bump(if opens { SyntaxKind::RAngle } else { SyntaxKind::SlashRAngle }, len);
                    self.finish_item(Role::Content);
                    if opens && !closing && matches!(element, "script" | "style") {
                        self.raw_body(element, html::body_language(element, media_type));
                    }
                    return;
                }
                TagToken::Eex => {
                    self.flush(Role::Content);
                    self.eex_item();
                }
                TagToken::Quote => {
                    let start = self.at + 1;
                    self.unchecked_value(attribute);
                    if attribute == "type" {
                        media_type = self.text[start..self.at].trim_end_matches(['"', '\'']);
                    }
                }
                TagToken::Space => self.bump(SyntaxKind::Whitespace, len),
                TagToken::Eq => self.bump(SyntaxKind::Eq, len),
                TagToken::Word if !in_value => {
                    attribute = &self.rest()[..len];
                    self.bump(SyntaxKind::AttributeName, len);
                }
                _ => self.bump(SyntaxKind::ValueText, len),
            }
            in_value =
                token == TagToken::Eq || (in_value && matches!(token, TagToken::Word | TagToken::Other));
        }
    }

    fn unchecked_value(&mut self, attribute: &str) {
        let closer = Closer::quote(self.rest().as_bytes()[0]);
        self.bump(SyntaxKind::Quote, 1);
        let Some(end) = self.find_outside_eex(closer, self.at) else {
            self.current.unsettled = true;
            return;
        };
        let language = html::attribute_language(attribute);
        let kind = if language.is_some() { SyntaxKind::RawText } else { SyntaxKind::ValueText };
        self.text_with_holes(kind, end, language, Entities::Decoded);
        self.bump(SyntaxKind::Quote, 1);
    }
}
