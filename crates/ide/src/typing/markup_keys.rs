//! Keys in a template that open something: a tag, `{`, `<%` or an attribute's quote.

use heex::SyntaxKind::*;

use super::key::Key;
use super::lines::is_word;
use super::markup::{Markup, Role, end, forward, opens_value};
use super::{TypingEdit, markup_closers};
use crate::Assist;

pub(super) fn on_key(markup: &Markup<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    markup_closers::on_key(markup, key).or_else(|| {
        let token = &markup.token;
        let (is_whole, after) = (end(token) == markup.at + 1, &markup.text[markup.at + 1..]);
        // What is typed in front of such text is meant to go around it.
        if after.starts_with(|next: char| is_word(next) || "\"'@".contains(next)) {
            return None;
        }
        match (key.char, token.kind()) {
            ('>', RAngle) => key.when(Assist::Tags, || close_element(markup, key)),
            ('{', LCurly) => key.when(Assist::TemplateDelimiters, || {
                forward(token)
                    .skip(1)
                    .find(|next| next.kind() != Code)
                    .is_none_or(|next| next.kind() != RCurly)
                    .then(|| key.close(markup.levels, "}"))?
            }),
            ('%', EexOpen) if is_whole => key.when(Assist::TemplateDelimiters, || {
                after
                    .find("%>")
                    .is_none_or(|closer| after[..closer].contains("<%"))
                    .then(|| key.close(markup.levels, " %>"))?
            }),
            ('"' | '\'', Quote) if opens_value(token) => {
                key.when(Assist::Quotes, || close_value(markup, key))
            }
            _ => None,
        }
    })
}

fn close_value(markup: &Markup<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let rest = &key.lines.text()[key.caret..key.lines.end(key.caret)];
    let after = &markup.text[markup.at + 1..];
    let is_empty =
        after.is_empty() || after.starts_with([' ', '\t', '\r', '\n', '>', '<']) || after.starts_with("/>");
    (is_empty && rest.matches(key.char).count().is_multiple_of(2))
        .then(|| key.close(markup.levels, &key.char.to_string()))?
}

fn close_element(markup: &Markup<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let tag = markup.tag(markup.token.clone()).filter(|tag| tag.role == Role::Opens)?;
    let is_name = tag.name.trim_start_matches(['.', ':']).starts_with(char::is_alphabetic);
    (is_name && markup.lacks_closer(key.lines, &tag))
        .then(|| key.close(markup.levels, &format!("</{}>", tag.name)))?
}
