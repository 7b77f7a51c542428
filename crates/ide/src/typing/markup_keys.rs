//! Keys in a template: closing tags, `{`, `<%`, the quotes of attributes, and stepping over their closers.

use heex::SyntaxKind::*;
use heex::SyntaxToken;
use syntax::span;

use super::markup::{BLOCK, Markup, Role, backward, end, forward, start};
use super::{Key, TypingEdit};
use crate::{Assist, TextEdit};

pub(super) fn on_key(markup: &Markup<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    key.when(Assist::StepOver, || step_over(markup, key)).or_else(|| {
        let token = &markup.token;
        let is_whole = end(token) == markup.at + 1;
        match (key.char, token.kind()) {
            ('>', RAngle) => key.when(Assist::Tags, || close_element(markup, key)),
            ('/', LAngleSlash | RawText | Text) => complete_end_tag(markup, key),
            ('{', LCurly) => key.when(Assist::TemplateDelimiters, || {
                forward(token)
                    .skip(1)
                    .find(|next| next.kind() != Code)
                    .is_none_or(|next| next.kind() != RCurly)
                    .then(|| key.close(markup.levels, "}"))?
            }),
            ('%', EexOpen) if is_whole => key.when(Assist::TemplateDelimiters, || {
                let rest = &markup.text[markup.at + 1..];
                rest.find("%>")
                    .is_none_or(|closer| rest[..closer].contains("<%"))
                    .then(|| key.close(markup.levels, " %>"))?
            }),
            ('"' | '\'', Quote) if opens_value(token) => {
                key.when(Assist::Quotes, || close_value(markup, key))
            }
            _ => None,
        }
    })
}

fn opens_value(token: &SyntaxToken) -> bool {
    token.kind() == Quote
        && backward(token).skip(1).find(|it| it.kind() != Whitespace).is_some_and(|it| it.kind() == Eq)
}

fn step_over(markup: &Markup<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let (token, at) = (&markup.token, markup.at);
    let after = &markup.text[at + 1..];
    let next = markup.text.len() - after.trim_ascii_start().len();
    let is_loose = |at: usize| {
        markup.token_at(at).is_some_and(|it| {
            matches!(it.kind(), Text | Error | AttributeName | ValueText | RawText | CommentText)
        })
    };
    let is_old = match (key.char, token.kind()) {
        ('>', EexClose | CommentClose) if token.text().ends_with("%>") && !key.is_doubled() => {
            return is_loose(next).then(|| key.step_over("%>"))?;
        }
        ('>', RAngle | SlashRAngle | EexClose | CommentClose) => key.is_doubled(),
        ('/', Error) => after.starts_with("/>"),
        ('%', Code) => after.starts_with("%>"),
        ('}', RCurly | Code) => {
            // Of a run of braces, the last is the one that is left over.
            let run = markup.text[next..].bytes().take_while(|byte| *byte == b'}').count();
            let is_own_line = token.kind() == RCurly && key.lines.starts_line(key.caret - 1);
            let closer = markup.token_at(if run > 1 { next + run - 2 } else { at })?;
            run > 0
                && (key.is_doubled() || is_own_line)
                && closer.kind() == RCurly
                && is_loose(next + run - 1)
        }
        ('"' | '\'', kind) if key.is_doubled() && kind != Code => {
            // With a quote too many, the value may have been taken to end elsewhere.
            let opener = markup.text[..at].rfind(key.char).and_then(|at| markup.token_at(at));
            opener.is_some_and(|opener| opens_value(&opener)) || kind == Quote && !opens_value(token)
        }
        _ => false,
    };
    is_old.then(|| key.step_over(&markup.text[at..=at]))?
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

fn complete_end_tag(markup: &Markup<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let (token, after) = (&markup.token, &markup.text[markup.at + 1..]);
    if !markup.text[..markup.at].ends_with('<')
        || after.starts_with(|next: char| next.is_alphanumeric() || ".:".contains(next))
    {
        return None;
    }
    let before = if start(token) + 1 == markup.at { token.prev_token()? } else { token.clone() };
    let open = markup.open_tags(&before, |_| true).next().filter(|tag| tag.name != BLOCK)?;
    let closer = format!("</{}>", open.name);
    if markup.lacks_closer(key.lines, &open) {
        return key.when(Assist::Tags, || {
            // An editor may have closed the angle bracket.
            let has_angle = after.starts_with('>');
            let edits = key.close(markup.levels, &closer[2..closer.len() - usize::from(has_angle)])?.edits;
            let written = edits.iter().map(|edit| edit.text.len()).sum::<usize>();
            Some(TypingEdit::new(edits, key.caret, written + usize::from(has_angle)))
        });
    }
    key.when(Assist::StepOver, || {
        let rest = key.after().trim_ascii_start();
        let old = key.lines.text().len() - rest.len();
        let mut edit = key.step_over("</").filter(|_| rest.starts_with(&closer))?;
        // Written anew, so that an editor's own caret ends up behind it too.
        *edit.edits.last_mut()? = TextEdit::replace(span(key.caret, old + closer.len()), &closer[2..]);
        Some(TypingEdit::new(edit.edits, key.caret, closer.len() - 2))
    })
}
