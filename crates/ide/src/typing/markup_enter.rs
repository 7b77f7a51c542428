//! Enter in a template: the indentation of both lines, and the `<% end %>` that a block lacks.

use heex::SyntaxKind::*;
use heex::SyntaxToken;

use super::code::lex;
use super::lines::{Lines, STEP};
use super::markup::{BLOCK, Markup, Role, backward, code_opener, end, forward, is_name, start, tag_opener};
use super::plan::{Break, Closer, Plan};

/// Where the line that starts at the position belongs, if it starts with a closer or the middle of a block.
pub(super) fn place_of_line(markup: &Markup<'_>, lines: Lines<'_>) -> Option<usize> {
    match markup.token.kind() {
        RawText => script_closer_indent(markup, lines),
        _ => place_of(markup, lines, &markup.token).filter(|_| start(&markup.token) == markup.at),
    }
}

fn place_of(markup: &Markup<'_>, lines: Lines<'_>, token: &SyntaxToken) -> Option<usize> {
    let opener = match token.kind() {
        RAngle | SlashRAngle => tag_opener(token)?,
        RCurly | EexClose => code_opener(token)?,
        LAngleSlash if token.next_token().is_none_or(|name| !is_name(&name)) => {
            let open = markup.open_tags(&token.prev_token()?, |_| true).next();
            open.filter(|open| open.name != BLOCK && !open.keeps_space())?.first
        }
        LAngleSlash | EexOpen => {
            let tag =
                forward(token).take(3).find_map(|last| markup.tag(last)).filter(|tag| tag.first == *token)?;
            let before = token.prev_token().filter(|_| matches!(tag.role, Role::Closes | Role::Continues))?;
            let head = markup
                .open_tags(&before, |_| true)
                .find(|open| open.name == tag.name && open.role == Role::Opens)?;
            return (!head.keeps_space())
                .then(|| markup.indent(lines, &head.first) + if tag.is_clause() { STEP } else { 0 });
        }
        _ => return None,
    };
    Some(markup.indent(lines, &opener))
}

/// In a script or a style, a line that starts with a closer lines up with the line of its opener.
fn script_closer_indent(markup: &Markup<'_>, lines: Lines<'_>) -> Option<usize> {
    markup.text[markup.at..].starts_with([')', ']', '}']).then_some(())?;
    let at = super::in_file(markup.levels, markup.at);
    let inner = markup.levels.0[0].layer.levels_at_byte(lines.text(), (at as u32).into());
    let (levels, level) = (layers::Levels(&inner), inner.last()?);
    let opener = *level.layer.tree().syntax()?.partners(level.offset).first()?;
    Some(lines.indent(levels.range_in_file(opener).start().into()))
}

/// The position is the last character before the break.
pub(super) fn plan(markup: &Markup<'_>, line_break: Break<'_>) -> Option<Plan> {
    let (lines, token) = (line_break.lines, &markup.token);
    let after = &markup.text[markup.text.ceil_char_boundary(markup.at + 1)..];
    let next = markup.token_at(markup.text.len() - after.trim_ascii_start().len());
    let next = next.filter(|next| markup.in_file(next) == line_break.rest);
    let place = next.as_ref().and_then(|next| place_of(markup, lines, next));
    let same = line_break.same_indent();

    match token.kind() {
        RawText if markup.text[..markup.text.len() - after.len()].ends_with(['(', '[', '{']) => {
            let closes = line_break.rest().starts_with([')', ']', '}']);
            return Some(if closes {
                Plan::opening_up(line_break, same, same + STEP)
            } else {
                Plan::at(same + STEP)
            });
        }
        CommentOpen => {
            let base = markup.indent(lines, token);
            let closes = next.is_some_and(|next| next.kind() == CommentClose);
            return Some(if closes {
                Plan::opening_up(line_break, base, base + STEP)
            } else {
                Plan::at(base + STEP)
            });
        }
        RawText | CommentText | ValueText => return Some(Plan::at(place.unwrap_or(same))),
        RAngle | SlashRAngle => {}
        _ => {
            if let Some(opener) = tag_opener(token) {
                return Some(Plan::at(place.unwrap_or_else(|| attribute_indent(markup, lines, &opener))));
            }
        }
    }

    let last = markup.tag(token.clone()).filter(|tag| matches!(tag.role, Role::Opens | Role::Continues));
    let indent = content_indent(markup, line_break);
    let Some(tag) = last.filter(|tag| !tag.keeps_space()) else {
        return Some(Plan::at(place.unwrap_or(indent)));
    };
    let base = markup.indent(lines, &tag.first);
    if line_break.adds_end
        && tag.name == BLOCK
        && tag.role == Role::Opens
        && !line_break.follows_blank()
        && markup.lacks_closer(lines, &tag)
    {
        let limit = super::in_file(markup.levels, markup.text.len()).max(line_break.rest);
        let at = if place.is_some() { line_break.rest } else { lines.end(line_break.rest).min(limit) };
        return Some(Plan { indent, closer: Some(Closer { at, indent: base, text: end_tag(tag.code) }) });
    }
    let closer = next.and_then(|next| forward(&next).take(3).find_map(|last| markup.tag(last)));
    Some(match place {
        Some(place) if closer.is_some_and(|closer| closer.name == tag.name && place <= base) => {
            Plan::opening_up(line_break, place, indent)
        }
        _ => Plan::at(place.unwrap_or(indent)),
    })
}

/// That of the last attribute that starts a line, or one step in from the tag.
fn attribute_indent(markup: &Markup<'_>, lines: Lines<'_>, opener: &SyntaxToken) -> usize {
    let mut names = backward(&markup.token)
        .take_while(|token| token != opener)
        .filter(|token| token.kind() == AttributeName);
    match names.find(|name| lines.starts_line(markup.in_file(name))) {
        Some(name) => markup.indent(lines, &name),
        None => markup.indent(lines, opener) + STEP,
    }
}

/// One step in from a tag that the last line leaves open, or else where the content on that line began.
fn content_indent(markup: &Markup<'_>, line_break: Break<'_>) -> usize {
    let lines = line_break.lines;
    // The line grows backward by each tag, expression and element that reaches into it from above.
    let (mut line, mut depth) = (lines.start(line_break.last), 0_usize);
    for token in backward(&markup.token) {
        if depth == 0 && super::in_file(markup.levels, end(&token)) <= line {
            break;
        }
        let first = match markup.tag(token.clone()) {
            Some(tag) if depth == 0 && matches!(tag.role, Role::Opens | Role::Continues) => {
                return markup.indent(lines, &tag.first) + if tag.keeps_space() { 0 } else { STEP };
            }
            Some(tag) => {
                depth = depth + usize::from(tag.role == Role::Closes) - usize::from(tag.role == Role::Opens);
                tag.first
            }
            None if matches!(token.kind(), Text | RawText) => continue,
            None => token,
        };
        line = line.min(lines.start(markup.in_file(&first)));
    }
    // A closer without an opener says nothing.
    lines.indent(if depth == 0 { line } else { line_break.last })
}

/// `<% end %>`, with the brackets that the head of the block leaves open.
fn end_tag(head: &str) -> String {
    let mut owed = Vec::new();
    for token in lex(head, 0..head.len()) {
        owed.extend(token.kind.closer());
        owed.pop_if(|closer| *closer == token.kind);
    }
    let closers: String = owed.iter().rev().map(|closer| closer.closer_text()).collect();
    format!("<% {} %>", closers.replace("end", " end").trim_ascii_start())
}
