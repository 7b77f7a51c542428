//! Closers in a template: completes a closing tag, and lets one that is typed in full take the place of its twin,
//! which an assist has written already.

use heex::SyntaxKind::*;
use heex::SyntaxToken;
use syntax::span;

use super::key::Key;
use super::lines::STEP;
use super::markup::{BLOCK, Markup, Role, Tag, backward, end, forward, opens_value, start};
use super::{TypingEdit, in_file};
use crate::{Assist, TextEdit};

pub(super) fn on_key(markup: &Markup<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let stepped = key.when(Assist::StepOver, || step_over(markup, key));
    stepped.or_else(|| match (key.char, markup.token.kind()) {
        ('/', LAngleSlash | RawText | Text) => complete_end_tag(markup, key),
        // This takes back a completion as well as a step, so it goes with either switch.
        ('>', Text) if key.allows(Assist::StepOver) || key.allows(Assist::Tags) => finish_name(markup, key),
        _ => None,
    })
}

fn step_over(markup: &Markup<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let (token, at) = (&markup.token, markup.at);
    let after = &markup.text[at + 1..];
    let is_old = match (key.char, token.kind()) {
        ('>', RAngle | SlashRAngle | EexClose | CommentClose) if key.is_doubled() => true,
        ('>', EexClose | CommentClose) if token.text().ends_with("%>") => return step_over_eex(markup, key),
        ('>', RAngle) => return step_over_end_tag(markup, key),
        (')' | ']' | '}', Text | RawText | CommentText | ValueText) => {
            return key.step_over_in_text(markup.text);
        }
        ('/', Error) => after.starts_with("/>"),
        ('%', Code) => after.starts_with("%>"),
        ('}', RCurly | Code) => {
            // Of a run of braces, the last is the one that is left over.
            let next = markup.text.len() - after.trim_ascii_start().len();
            let run = markup.text[next..].bytes().take_while(|byte| *byte == b'}').count();
            let closer = markup.token_at(if run > 1 { next + run - 2 } else { at })?;
            run > 0 && closer.kind() == RCurly && is_loose(markup, next + run - 1)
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

/// Whether the character at `at` closes nothing.
fn is_loose(markup: &Markup<'_>, at: usize) -> bool {
    markup.token_at(at).is_some_and(|token| {
        matches!(token.kind(), Text | Error | AttributeName | ValueText | RawText | CommentText)
    })
}

/// A typed `%>` takes the place of the one that came with the `<%`, and `<% end %>` that of its twin too.
fn step_over_eex(markup: &Markup<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let typed_end = markup.at + 1;
    // In `<%= form(fn f -> %>`, the editor has closed a bracket that only the block's last tag should close.
    let rest = markup.text[typed_end..].trim_start_matches([')', ']', '}']).trim_ascii_start();
    let old = markup.text.len() - rest.len();
    let has_old = rest.starts_with("%>") && is_loose(markup, old);
    let stepped = if has_old { old + "%>".len() } else { typed_end };

    let tag = markup.tag(markup.token.clone());
    if let Some((tag, twin)) = tag.and_then(|tag| twin_of(markup, key, &tag, stepped).map(|twin| (tag, twin)))
    {
        return Some(key.take_place_of(markup.in_file(&tag.first), markup.in_file(&twin.last) + "%>".len()));
    }
    has_old.then(|| key.take_place_of(key.caret - "%>".len(), in_file(markup.levels, old) + "%>".len()))
}

fn step_over_end_tag(markup: &Markup<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let tag = markup.tag(markup.token.clone()).filter(|tag| tag.role == Role::Closes)?;
    if let Some(twin) = twin_of(markup, key, &tag, markup.at + 1) {
        return Some(key.take_place_of(markup.in_file(&tag.first), markup.in_file(&twin.last) + 1));
    }
    let early = early_closer(markup, &tag.first.prev_token()?, tag.name)?;
    Some(TypingEdit::new(vec![early], key.caret, 0))
}

/// The closing tag that is the next text after `from`, if it closes the same element or block as `typed`.
fn twin_of<'a>(markup: &Markup<'a>, key: &Key<'_>, typed: &Tag<'a>, from: usize) -> Option<Tag<'a>> {
    let next = markup.token_at(markup.text.len() - markup.text[from..].trim_ascii_start().len())?;
    let twin = forward(&next).take(3).find_map(|last| markup.tag(last)).filter(|twin| twin.first == next)?;
    let is_next = key.lines.next_text(in_file(markup.levels, from)) == Some(markup.in_file(&next));
    let both_close = typed.role == Role::Closes && twin.role == Role::Closes && twin.name == typed.name;
    if !is_next || !both_close || markup.is_sound(typed) {
        return None;
    }
    let before = typed.first.prev_token()?;
    let opener = markup
        .open_tags(&before, |_| true)
        .find(|open| open.role == Role::Opens && open.name == typed.name)?;
    markup.has_closer(key.lines, &opener, &before, &typed.last).then_some(twin)
}

/// The edit that removes the closing tag of an empty element `name` among the siblings up to `last`, if no such
/// element is open. Its author has gone past what it was meant to hold, and closed it there.
fn early_closer(markup: &Markup<'_>, last: &SyntaxToken, name: &str) -> Option<TextEdit> {
    if markup.open_tags(last, |_| true).any(|open| open.name == name) {
        return None;
    }
    let closer = empty_siblings(markup, last).find(|closer| closer.name == name)?;
    Some(TextEdit::delete(span(markup.in_file(&closer.first), markup.in_file(&closer.last) + 1)))
}

/// The closing tags of the empty elements up to `last` that have the same parent, the nearest first.
fn empty_siblings<'a>(markup: &Markup<'a>, last: &SyntaxToken) -> impl Iterator<Item = Tag<'a>> {
    let mut depth = 0_usize;
    let siblings = backward(last).filter_map(|token| markup.tag(token)).map_while(move |tag| {
        let is_sibling = depth == 0;
        match tag.role {
            Role::Closes => depth += 1,
            Role::Opens => depth = depth.checked_sub(1)?,
            Role::Continues | Role::Alone => {}
        }
        Some((is_sibling && tag.role == Role::Closes).then_some(tag))
    });
    siblings.flatten().filter(|closer| {
        let before = closer.first.prev_token().and_then(|token| markup.tag(token));
        before.is_some_and(|opener| opener.role == Role::Opens && opener.name == closer.name)
    })
}

/// Answers `</` with the whole closing tag: a new one, or the one that is next.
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
        let lines = key.lines;
        let twin = lines.next_text(key.caret).filter(|next| lines.text()[*next..].starts_with(&closer))?;
        // Another name may follow the `</`, so no step is taken that `finish_name` could not take back.
        let can_be_undone = twin == key.caret || key.typed() == "</" && lines.starts_line(twin);
        let may_close_sibling = empty_siblings(markup, &before)
            .take_while(|sibling| markup.in_file(&sibling.first) >= lines.start(key.caret))
            .any(|sibling| end(&sibling.last) + 1 < markup.at);
        if !can_be_undone || may_close_sibling {
            return None;
        }
        let mut edits = key.take_place_of(key.caret - "</".len(), twin + closer.len()).edits;
        // It is written anew, so that an editor's own caret ends up behind it too.
        edits.last_mut()?.text = closer[2..].to_owned();
        Some(TypingEdit::new(edits, key.caret, closer.len() - 2))
    })
}

/// Answers the `>` of `</p>name>`, whose typist went on although `</` had become a whole closing tag.
fn finish_name(markup: &Markup<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let (lines, name) = (key.lines, &markup.text[start(&markup.token)..markup.at]);
    let given =
        markup.tag(markup.token.prev_token()?).filter(|tag| tag.role == Role::Closes && tag.name != BLOCK)?;
    let (given_start, name_start) = (markup.in_file(&given.first), markup.in_file(&markup.token));
    if name == given.name {
        return Some(TypingEdit::new(vec![TextEdit::delete(span(name_start, key.caret))], name_start, 0));
    }
    let bare = name.strip_prefix(['.', ':']).unwrap_or(name);
    let is_name = bare.starts_with(|first: char| first.is_ascii_alphabetic())
        && bare.chars().all(|char| char.is_ascii_alphanumeric() || "_-.:".contains(char));
    if !is_name || name.ends_with('-') || !key.allows(Assist::StepOver) {
        return None;
    }

    // The typist meant another tag, so the one that was given goes back behind the caret.
    let mut edits = Vec::from_iter(early_closer(markup, &given.first.prev_token()?, name));
    let (mut typed, mut behind) = (format!("</{name}>"), format!("</{}>", given.name));
    if lines.starts_line(given_start) {
        typed.insert_str(0, &lines.spaces(given_start, STEP));
        behind.insert_str(0, &[lines.ending(given_start), lines.indentation(given_start)].concat());
    }
    edits.push(TextEdit::replace(span(given_start, key.caret), [&*typed, &*behind].concat()));
    Some(TypingEdit::new(edits, given_start, typed.len()))
}
