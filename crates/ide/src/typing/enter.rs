//! Enter: asks one language where the line just ended belongs and another what follows, and writes both.

use layers::Levels;
use syntax::{TextSize, span};

use super::lines::{Lines, prompt};
use super::{Key, Place, TypingEdit, code_enter, markup_enter, places};
use crate::analysis::Document;
use crate::{Assist, TextEdit};

/// A line break that has been typed. Offsets count in the file.
#[derive(Clone, Copy)]
pub(super) struct Break<'a> {
    pub(super) lines: Lines<'a>,
    /// The end of the line before it.
    pub(super) ended: usize,
    /// The last character before it that is no white space.
    pub(super) last: usize,
    /// Where the text of the new line starts.
    pub(super) rest: usize,
}

impl<'a> Break<'a> {
    /// The text that the break has pushed to the new line.
    pub(super) fn rest(self) -> &'a str {
        self.lines.content(self.rest)
    }

    pub(super) fn follows_blank(self) -> bool {
        self.last < self.lines.start(self.ended)
    }

    /// The indentation of the line just ended, or if that is empty, of the last that is not.
    pub(super) fn same_indent(self) -> usize {
        self.lines.indent(if self.lines.start(self.ended) == self.ended { self.last } else { self.ended })
    }
}

/// What the new line is to look like.
pub(super) struct Plan {
    pub(super) indent: usize,
    pub(super) closer: Option<Closer>,
}

/// A further line, for what closes the block that the caret is in.
pub(super) struct Closer {
    /// Where that line starts in the file.
    pub(super) at: usize,
    pub(super) indent: usize,
    /// Empty if the closer stands there already.
    pub(super) text: String,
}

impl Plan {
    pub(super) fn at(indent: usize) -> Plan {
        Plan { indent, closer: None }
    }

    /// A body between a pair whose closer belongs at `base`, unless the pair is on two lines already.
    pub(super) fn opening_up(line_break: Break<'_>, base: usize, indent: usize) -> Plan {
        if line_break.follows_blank() {
            return Plan::at(base);
        }
        Plan { indent, closer: Some(Closer { at: line_break.rest, indent: base, text: String::new() }) }
    }
}

pub(super) fn on_enter(document: Document<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let (lines, text) = (key.lines, document.text());
    let (start, rest) = (lines.start(key.caret), lines.first(key.caret));
    let ended = lines.end(start.checked_sub(1).filter(|_| key.caret <= rest)?);
    let last = text.floor_char_boundary(text[..ended].trim_ascii_end().len().checked_sub(1)?);
    let mut line_break = Break { lines, ended, last, rest };
    let indents = !key.disabled.contains(&Assist::Indent);

    let first = lines.first(ended);
    let moved = (indents && first < ended).then(|| place_of_line(document, lines, first)).flatten();
    if let Some(indent) = moved {
        line_break.lines = lines.moving(ended, indent);
    }
    let adds_end = !key.disabled.contains(&Assist::End);
    let plan = ask(document, lines, last, |place| match place {
        Place::Code(code) => Some(code_enter::plan(&code, line_break, adds_end)),
        Place::Markup(markup) => Some(markup_enter::plan(&markup, line_break, adds_end)),
        Place::Other(_) => None,
    })?;

    let spaces = |width: usize| lines.spaces(last, width);
    let mut edits = Vec::new();
    // Indentation that nothing was written after would be trailing space, and in a heredoc, text.
    if let Some(indent) = moved.or((indents && first == ended).then_some(0)) {
        edits.push(TextEdit::replace(span(lines.start(ended), first), spaces(indent)));
    }
    let mut new_line = if indents { spaces(plan.indent) } else { text[start..key.caret].to_owned() };
    let advance = new_line.len();
    let closer = plan.closer.filter(|closer| indents || !closer.text.is_empty());
    let mut later = closer.map(|Closer { at, indent, text }| {
        TextEdit::insert(TextSize::new(at as u32), format!("{}{}{text}", lines.ending(ended), spaces(indent)))
    });
    new_line.extend(later.take_if(|edit| usize::from(edit.range.start()) == rest).map(|edit| edit.text));
    let replaced = if indents || new_line.len() > advance { rest } else { key.caret };
    edits.push(TextEdit::replace(span(start, replaced), new_line));
    edits.extend(later);
    edits.retain(|edit| text[edit.range] != edit.text);
    let result = TypingEdit::new(edits, start, advance);
    (!result.edits.is_empty() || usize::from(result.caret) != key.caret).then_some(result)
}

/// Moves a closing bracket that starts its line, as the next key may be a move past an `end` and no Enter.
pub(super) fn place_closer(document: Document<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let (lines, first) = (key.lines, key.lines.first(key.caret));
    lines.text().get(first..key.caret).filter(|typed| matches!(*typed, ")" | "]" | "}" | "/>"))?;
    let spaces = lines.spaces(first, place_of_line(document, lines, first)?);
    let edit = TextEdit::replace(span(lines.start(first), first), spaces);
    (edit.text != lines.indentation(first)).then(|| TypingEdit::new(vec![edit], key.caret, 0))
}

/// Where the line whose text starts at `first` belongs, if it is one that moves.
fn place_of_line(document: Document<'_>, lines: Lines<'_>, first: usize) -> Option<usize> {
    ask(document, lines, first, |place| match place {
        Place::Code(code) if code.at >= code.statement.start => Some(code_enter::place_of_line(&code, lines)),
        Place::Markup(markup) => Some(markup_enter::place_of_line(&markup, lines)),
        _ => None,
    })
}

/// The answer of the innermost language at a byte that lays out its own lines.
fn ask<T>(
    document: Document<'_>,
    lines: Lines<'_>,
    at: usize,
    answer: impl FnMut(Place<'_>) -> Option<Option<T>>,
) -> Option<T> {
    let levels = document.layer().levels_at_byte(document.text(), TextSize::new(at as u32));
    // A line break in a one-line string is a part of its value, and a doctest's lines need their prompts.
    let is_doctest = prompt(lines.content(at)).is_some();
    let has_lines = |form: syntax::Form| !is_doctest && (form.is_heredoc() || !form.interpolates());
    let usable =
        levels.iter().take_while(|level| level.embed.and_then(|(_, it)| it.form).is_none_or(has_lines));
    places(Levels(&levels[..usable.count()])).find_map(answer)?
}
