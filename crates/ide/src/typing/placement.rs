//! Moves a line once its start says where it belongs. The lines below it may not have been typed yet.

use syntax::SyntaxKind::*;

use super::code::{Code, Token};
use super::key::Key;
use super::layout::{Layout, Start};
use super::lines::{Lines, Shift};
use super::places::{Place, ask_about_lines};
use super::{LINE_WORDS, markup_enter};
use crate::TextEdit;
use crate::analysis::Document;

/// How much of a line has been typed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    /// Its first word may still grow, as `end` does into `end_time`.
    Started,
    Ended,
}

/// The edits that move the line of a key other than Enter.
pub(super) fn after_key(document: Document<'_>, key: &Key<'_>) -> Vec<TextEdit> {
    if !tells_its_place(key.typed()) {
        return Vec::new();
    }
    let (lines, first) = (key.lines, key.lines.first(key.caret));
    let shift = shift_of_line(document, lines, first, Progress::Started);
    shift.map(|shift| lines.edits(shift, first)).unwrap_or_default()
}

/// Whether the last key of `typed` may have settled where its line belongs. Other keys move nothing, so that a
/// line stays where its author has put it.
fn tells_its_place(typed: &str) -> bool {
    let is_tag = typed.starts_with("</") || typed.starts_with("<%");
    matches!(typed, ")" | "]" | "}" | ">>" | ">" | "/>" | "%>" | "</" | "|" | "|>" | "||")
        || typed.ends_with("->")
        || is_tag && typed.find('>') == Some(typed.len() - 1)
        || typed.starts_with("<%") && typed.find("%>") == Some(typed.len() - 2)
        || starts_like_a_line_word(typed)
}

/// Whether `typed` is one word that starts with one of [`LINE_WORDS`], and at most one space.
pub(super) fn starts_like_a_line_word(typed: &str) -> bool {
    let word = typed.strip_suffix(' ').unwrap_or(typed);
    LINE_WORDS.iter().any(|start| word.starts_with(start)) && !word.contains([' ', '(', '.', ','])
}

/// How the line whose text starts at `first` has to move, together with the lines above that belong to it.
pub(super) fn shift_of_line(
    document: Document<'_>,
    lines: Lines<'_>,
    first: usize,
    progress: Progress,
) -> Option<Shift> {
    ask_about_lines(document, first, |place| match place {
        Place::Code(code) if code.at >= code.statement.start => Some(shift_of_code(&code, lines, progress)),
        Place::Markup(markup) => {
            Some(markup_enter::place_of_line(&markup, lines).map(|indent| lines.shift_line(first, indent)))
        }
        _ => None,
    })
}

fn shift_of_code(code: &Code<'_>, lines: Lines<'_>, progress: Progress) -> Option<Shift> {
    let tokens: Vec<Token<'_>> = code.tokens_in_context().collect();
    let (above, own) = tokens.split_at(tokens.partition_point(|token| token.start < code.at));
    let first = own.first().filter(|first| first.start == code.at && !first.is_text())?;
    if own.iter().any(|token| token.kind == STAB_OP)
        && let Some(shift) = shift_of_head(code, lines, &tokens)
    {
        return Some(shift);
    }

    let at = code.in_file(code.at);
    let (layout, present) = (code.lay_out(lines, above), lines.indent(at));
    let is_growing = progress == Progress::Started && !code.text[first.end()..].starts_with(' ');
    match first.kind {
        STRING_END | INTERPOLATION_START => None,
        // Where no block can end, this is the start of `else:` or of a longer name.
        END | SECTION if is_growing && !layout.takes_clause() => None,
        SECTION if is_growing && layout.top().opener != DO => None,
        WHEN_OP if is_growing => None,
        kind if kind.is_closer() || kind == SECTION => {
            Some(lines.shift_line(at, layout.closer_indent(kind, Some(present))?))
        }
        ARROW_OP | BAR_OP | WHEN_OP => Some(lines.shift_lines(
            with_comments(code, lines, above, at),
            at,
            layout.indent(Start::Token(first.kind)),
        )),
        kind => {
            let was_guessed = guesses(&layout, *first).any(|guess| guess == present);
            was_guessed.then(|| lines.shift_line(at, layout.indent(Start::Token(kind))))
        }
    }
}

/// Where the assists may have put a line before its first token was known. Any other place was chosen by the
/// line's author.
fn guesses(layout: &Layout<'_>, first: Token<'_>) -> impl Iterator<Item = usize> {
    let block = layout.top();
    let starts_like_a_closer = LINE_WORDS.iter().any(|word| first.text.starts_with(word));
    let may_be_taken_for_closer = starts_like_a_closer && layout.takes_clause();
    let as_bar = (first.kind == OR_OP).then(|| layout.indent(Start::Token(BAR_OP)));
    [Some(layout.indent(Start::Unknown)), may_be_taken_for_closer.then_some(block.base), as_bar]
        .into_iter()
        .flatten()
}

/// The shift of a clause's head whose arrow is on the line at the position.
fn shift_of_head(code: &Code<'_>, lines: Lines<'_>, tokens: &[Token<'_>]) -> Option<Shift> {
    let at = code.in_file(code.at);
    let head = code.lay_out(lines, tokens).last_head().filter(|head| head.arrow >= at)?;
    let above = &tokens[..tokens.partition_point(|token| code.in_file(token.start) < head.start)];
    // Indentation inside a string is a part of its value.
    let mut earlier_lines = tokens[above.len()..].iter().take_while(|token| token.start < code.at);
    if earlier_lines.any(|token| token.is_text() && token.text.contains('\n')) {
        return None;
    }
    Some(lines.shift_lines(with_comments(code, lines, above, head.start), at, head.indent))
}

/// The first of the comments that stand right above the line at `first` and line up with it, or else that line.
/// `above` are the tokens before it.
fn with_comments(code: &Code<'_>, lines: Lines<'_>, above: &[Token<'_>], first: usize) -> usize {
    let code_end = above.last().map_or(0, |token| code.in_file(token.end()));
    let is_its_comment = |at: &usize| {
        *at >= code_end && lines.content(*at).starts_with('#') && lines.indent(*at) == lines.indent(first)
    };
    let upward = std::iter::successors(lines.above(first), |at| lines.above(*at));
    upward.take_while(is_its_comment).last().unwrap_or(first)
}
