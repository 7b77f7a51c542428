//! Commenting lines out and in, in the syntax of the language that they are written in.

use std::ops::Range;

use heex::{Dialect, SyntaxKind};
use layers::{Level, Levels};
use syntax::{Language, span};

use super::TypingEdit;
use super::lines::{Lines, prompt};
use super::markup::{Markup, tag_opener};
use crate::analysis::Document;
use crate::{TextEdit, TextRange, TextSize};

/// What opens and what closes a comment.
type Marks = (&'static str, &'static str);

const ELIXIR: Marks = ("#", "");
const TEMPLATE: Marks = ("<%!--", "--%>");

pub(crate) fn toggle_comment(document: Document<'_>, range: TextRange) -> Option<TypingEdit> {
    let (lines, text) = (Lines::new(document.source), document.text());
    let (from, caret) = (usize::from(range.start()), usize::from(range.end()));
    // A selection of whole lines ends at the start of the next.
    let to = lines.end(if caret > from && lines.start(caret) == caret { caret - 1 } else { caret });
    let starts = std::iter::once(lines.first(from)).chain(lines.following(from)).take_while(|at| *at <= to);
    let mut contents: Vec<Range<usize>> = starts.map(|at| at..at + lines.content(at).len()).collect();
    if contents.iter().any(|content| !content.is_empty()) {
        contents.retain(|content| !content.is_empty());
    }
    let levels_at = |at: usize| {
        document.layer().levels_at_byte(text, TextSize::new(at.min(text.len().saturating_sub(1)) as u32))
    };
    let after_prompt =
        |content: &Range<usize>| Some(content.start + prompt(&text[content.clone()])?..content.end);
    let in_doctest = contents.iter().map(after_prompt).collect::<Option<Vec<_>>>();
    let contents = in_doctest
        .filter(|it| it.first().is_some_and(|first| levels_at(first.start).len() > 1))
        .unwrap_or(contents);

    let (first, last) = (levels_at(contents.first()?.start), levels_at(contents.last()?.start));
    let shared = first.iter().zip(&last).take_while(|(a, b)| std::ptr::eq(a.layer, b.layer)).count();
    let (levels, marks) =
        Levels(&first[..shared]).outward().find_map(|levels| Some((levels, marks(levels.innermost())?)))?;
    let markup = Markup::new(levels);
    let edits = match markup.as_ref().and_then(|markup| comment_around(markup, contents.last()?.start)) {
        Some(comment) => uncomment(text, comment.clone(), template_marks(&text[comment])?),
        None => {
            let edits = toggle(lines, &contents, marks)?;
            // LiveView takes no comment between attributes.
            let is_in_tag = |markup: &Markup<'_>| {
                markup.template.dialect() == Dialect::Heex
                    && tag_opener(&markup.token).is_some_and(|opener| opener != markup.token)
            };
            if markup.as_ref().is_some_and(is_in_tag) && edits.iter().any(|edit| !edit.text.is_empty()) {
                return None;
            }
            edits
        }
    };
    let opened_here = edits
        .first()
        .filter(|edit| usize::from(edit.range.start()) == caret)
        .map_or(0, |edit| edit.text.len());
    Some(TypingEdit::new(edits, caret, opened_here))
}

fn marks(level: Level<'_>) -> Option<Marks> {
    match level.embed.map(|(_, embed)| embed.language()) {
        _ if level.elixir().is_some() => Some(ELIXIR),
        _ if level.template().is_some() => Some(TEMPLATE),
        Some(Language::JavaScript) => Some(("//", "")),
        Some(Language::Css) => Some(("/*", "*/")),
        _ => None,
    }
}

fn template_marks(comment: &str) -> Option<Marks> {
    [TEMPLATE, ("<%#", "%>"), ("<!--", "-->")].into_iter().find(|marks| is_comment(comment, *marks))
}

/// The range in the file of a template's comment that holds the position, and reaches the line at `last`.
fn comment_around(markup: &Markup<'_>, last: usize) -> Option<Range<usize>> {
    let comment = markup
        .token
        .parent()
        .filter(|node| matches!(node.kind(), SyntaxKind::EexComment | SyntaxKind::Comment))?;
    let range: Range<usize> = markup.levels.range_in_file(comment.text_range()).into();
    let after = markup.text[comment.text_range().end().into()..].lines().next().unwrap_or_default();
    (range.contains(&last) && after.trim_ascii().is_empty()).then_some(range)
}

fn is_comment(content: &str, (open, close): Marks) -> bool {
    let inside = content.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
    // In a heredoc, a line may start with an interpolation.
    inside.is_some_and(|inside| {
        if close.is_empty() { !(open == "#" && inside.starts_with('{')) } else { !inside.contains(close) }
    })
}

fn toggle(
    lines: Lines<'_>,
    contents: &[Range<usize>],
    marks @ (open, close): Marks,
) -> Option<Vec<TextEdit>> {
    let text = lines.text();
    let is_commented = |content: &Range<usize>| is_comment(&text[content.clone()], marks);
    if contents.iter().all(is_commented) {
        return Some(contents.iter().flat_map(|content| uncomment(text, content.clone(), marks)).collect());
    }
    let column = contents.iter().map(|content| content.start - lines.start(content.start)).min()?;
    let insert = |at: usize, text: String| TextEdit::replace(span(at, at), text);
    let mut edits = Vec::new();
    for content in contents {
        if close.is_empty() {
            edits.push(insert(
                text.floor_char_boundary(lines.start(content.start) + column),
                format!("{open} "),
            ));
        } else if !text[content.clone()].contains(close) {
            edits.extend([
                insert(content.start, format!("{open} ")),
                insert(content.end, format!(" {close}")),
            ]);
        } else if !is_commented(content) {
            // These comments do not nest.
            return None;
        }
    }
    Some(edits)
}

/// Removes the marks, each with one space.
fn uncomment(text: &str, comment: Range<usize>, (open, close): Marks) -> Vec<TextEdit> {
    let inside = &text[comment.start + open.len()..comment.end - close.len()];
    let trimmed = inside.strip_prefix(' ').unwrap_or(inside);
    let start = comment.end - close.len() - trimmed.len();
    let mut edits = vec![TextEdit::delete(span(comment.start, start))];
    if !close.is_empty() {
        edits.push(TextEdit::delete(span(
            start + trimmed.strip_suffix(' ').unwrap_or(trimmed).len(),
            comment.end,
        )));
    }
    edits
}
