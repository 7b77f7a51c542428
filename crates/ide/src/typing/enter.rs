//! Enter: asks one language where the line just ended belongs and another what follows, and writes both.

use syntax::{TextSize, span};

use super::code::Token;
use super::code_closers::twin_of_end;
use super::key::Key;
use super::placement::{Progress, shift_of_line};
use super::places::{Place, ask_about_lines};
use super::plan::{Break, Closer};
use super::{TypingEdit, code_enter, markup_enter};
use crate::analysis::Document;
use crate::{Assist, TextEdit};

pub(super) fn on_enter(document: Document<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let (lines, text) = (key.lines, document.text());
    let (start, rest) = (lines.start(key.caret), lines.first(key.caret));
    let ended = lines.end(start.checked_sub(1).filter(|_| key.caret <= rest)?);
    let last = text.floor_char_boundary(text[..ended].trim_ascii_end().len().checked_sub(1)?);
    let mut line_break = Break { lines, ended, last, rest, adds_end: key.allows(Assist::End) };
    let indents = key.allows(Assist::Indent);

    let mut edits = Vec::new();
    let first = lines.first(ended);
    if indents && first == ended {
        // Indentation that nothing was written after would be trailing space, and in a heredoc, text.
        edits.push(lines.set_indentation(ended, ""));
    } else if indents && let Some(shift) = shift_of_line(document, lines, first, Progress::Ended) {
        edits.extend(lines.edits(shift, last));
        line_break.lines = lines.after(shift);
    }
    let twin_end = key.when(Assist::StepOver, || end_of_twin(document, line_break));
    line_break.rest = twin_end.unwrap_or(rest);

    let plan = ask_about_lines(document, last, |place| match place {
        Place::Code(code) => Some(code_enter::plan(&code, line_break)),
        Place::Markup(markup) => Some(markup_enter::plan(&markup, line_break)),
        Place::Other(_) => None,
    })?;

    let spaces = |width: usize| lines.spaces(last, width);
    let mut new_line = if indents { spaces(plan.indent) } else { text[start..key.caret].to_owned() };
    let advance = new_line.len();
    let opens_up = indents && !key.options.caret_is_fixed;
    let closer = plan.closer.filter(|closer| opens_up || !closer.text.is_empty());
    let mut later = closer.map(|Closer { at, indent, text }| {
        TextEdit::insert(TextSize::new(at as u32), format!("{}{}{text}", lines.ending(ended), spaces(indent)))
    });
    new_line.extend(
        later.take_if(|edit| usize::from(edit.range.start()) == line_break.rest).map(|edit| edit.text),
    );
    let keeps_rest = !indents && new_line.len() == advance && twin_end.is_none();
    if key.options.caret_is_fixed {
        edits.extend(indent_from_the_left(key, &new_line));
    } else {
        edits.push(TextEdit::replace(
            span(start, if keeps_rest { key.caret } else { line_break.rest }),
            new_line,
        ));
    }
    edits.extend(later);
    edits.retain(|edit| text[edit.range] != edit.text);
    let result = TypingEdit::new(edits, start, advance);
    let moves_caret = usize::from(result.caret) != key.caret && !key.options.caret_is_fixed;
    (!result.edits.is_empty() || moves_caret).then_some(result)
}

/// Where the `end` below the new line ends, if the line just ended has closed the same block.
fn end_of_twin(document: Document<'_>, line_break: Break<'_>) -> Option<usize> {
    let lines = line_break.lines;
    if !line_break.rest().is_empty() || !lines.content(line_break.ended).contains("end") {
        return None;
    }
    ask_about_lines(document, line_break.last, |place| {
        let Place::Code(code) = place else { return None };
        let tokens: Vec<Token<'_>> = code.tokens_in_context().collect();
        Some(twin_of_end(&code, lines, &tokens, line_break.rest).map(|twin| twin.end))
    })
}

/// Gives the new line its indentation without touching the caret, which an edit there might leave behind.
fn indent_from_the_left(key: &Key<'_>, wanted: &str) -> Option<TextEdit> {
    let start = key.lines.start(key.caret);
    let present = key.lines.indentation(key.caret);
    if let Some(surplus) = present.strip_suffix(wanted) {
        return Some(TextEdit::delete(span(start, start + surplus.len())));
    }
    let missing = wanted.strip_suffix(present).filter(|_| key.caret > start)?;
    Some(TextEdit::replace(span(start, start), missing))
}
