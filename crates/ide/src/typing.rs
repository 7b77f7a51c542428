//! Typing assists: finds the languages around a key, and asks each from the innermost outward.
//!
//! Half-typed code has no reliable tree after the caret. So the assists read the tokens before it, and judge
//! what follows by counting and by indentation. Offsets in these modules are `usize`.

mod backspace;
mod code;
mod code_enter;
mod code_keys;
mod comments;
mod enter;
mod layout;
mod lines;
mod markup;
mod markup_enter;
mod markup_keys;
#[cfg(test)]
mod tests;

use layers::{Level, Levels, Tree};
use syntax::span;

use self::code::Code;
use self::lines::Lines;
use self::markup::Markup;
use crate::analysis::Document;
use crate::{Assist, TextEdit, TextSize};

pub(crate) use self::backspace::on_backspace;
pub(crate) use self::comments::toggle_comment;

/// The keys that [`Analysis::on_key`](crate::Analysis::on_key) may answer.
pub const TRIGGER_KEYS: &[char] = &['{', '}', '"', '\'', '\n', '>', '/', '%', ')', ']'];

/// What an assist does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TypingEdit {
    /// In order and not overlapping, in offsets of the text before them.
    pub edits: Vec<TextEdit>,
    /// Where the caret belongs, in the text after the edits.
    pub caret: TextSize,
}

impl TypingEdit {
    /// The caret lands `advance` bytes after `anchor`, which moves with the edits that start before it.
    fn new(edits: Vec<TextEdit>, anchor: usize, advance: usize) -> TypingEdit {
        let earlier = edits.iter().filter(|edit| usize::from(edit.range.start()) < anchor);
        let caret = earlier.fold(anchor + advance, |caret, edit| {
            caret + edit.text.len()
                - (usize::from(edit.range.end()).min(anchor) - usize::from(edit.range.start()))
        });
        TypingEdit { edits, caret: TextSize::new(caret as u32) }
    }
}

/// A language around a position.
enum Place<'a> {
    Code(Code<'a>),
    Markup(Markup<'a>),
    /// A regex, a script, and the like.
    Other(Level<'a>),
}

/// The languages of a path from [`layers::Layer::levels_at_byte`], the innermost first.
fn places<'a>(levels: Levels<'a, 'a>) -> impl Iterator<Item = Place<'a>> {
    levels.outward().flat_map(|levels| {
        let level = levels.innermost();
        let in_template = levels.host().is_some_and(|host| host.innermost().template().is_some());
        match (level.layer.tree(), Markup::new(levels)) {
            // A template joins the code of a block's tags, but each tag is typed by itself.
            (Tree::Elixir(_), _) if in_template => [None, None],
            (Tree::Elixir(_), _) => [Code::in_tree(levels).map(Place::Code), None],
            (_, Some(markup)) => [markup.code().map(Place::Code), Some(Place::Markup(markup))],
            (_, None) => [Some(Place::Other(level)), None],
        }
        .into_iter()
        .flatten()
    })
}

/// An offset of the innermost text, in the file. It stands before the character there.
fn in_file(levels: Levels<'_, '_>, offset: usize) -> usize {
    let text = levels.innermost().text;
    levels.range_in_file(span(offset, text.ceil_char_boundary(offset + 1))).start().into()
}

/// A key that has been typed.
struct Key<'a> {
    char: char,
    /// Right after it, in the file.
    caret: usize,
    lines: Lines<'a>,
    disabled: &'a [Assist],
}

impl Key<'_> {
    fn when(&self, assist: Assist, act: impl FnOnce() -> Option<TypingEdit>) -> Option<TypingEdit> {
        (!self.disabled.contains(&assist)).then(act)?
    }

    fn after(&self) -> &str {
        &self.lines.text()[self.caret..]
    }

    /// Writes `text` behind the caret, spelled for the literals around it.
    fn close(&self, levels: Levels<'_, '_>, text: &str) -> Option<TypingEdit> {
        let at = levels.innermost().offset + TextSize::of(self.char);
        Some(TypingEdit::new(vec![levels.edit_in_file(TextEdit::insert(at, text))?], self.caret, 0))
    }

    /// Makes one of the `closer` that was just typed and the next, if there is only space between them.
    fn step_over(&self, closer: &str) -> Option<TypingEdit> {
        let rest = self.after().trim_ascii_start();
        let (typed, old) = (self.caret.checked_sub(closer.len())?, self.lines.text().len() - rest.len());
        if !rest.starts_with(closer) {
            return None;
        }
        let mut edits = Vec::new();
        if self.lines.start(old) > self.caret && self.lines.starts_line(typed) {
            edits.push(TextEdit::replace(span(self.lines.start(typed), typed), self.lines.indentation(old)));
        }
        // The old one goes, so that an editor that ignores our caret leaves its own in the right place.
        edits.push(TextEdit::delete(span(self.caret, old + closer.len())));
        Some(TypingEdit::new(edits, self.caret, 0))
    }

    fn is_doubled(&self) -> bool {
        self.after().starts_with(self.char)
    }
}

pub(crate) fn on_key(
    document: Document<'_>,
    caret: TextSize,
    char: char,
    disabled: &[Assist],
) -> Option<TypingEdit> {
    let key = Key { char, caret: caret.into(), lines: Lines::new(document.source), disabled };
    if char == '\n' {
        return enter::on_enter(document, &key);
    } else if !TRIGGER_KEYS.contains(&char) || !document.text()[..key.caret].ends_with(char) {
        return None;
    }
    let levels = document.layer().levels_at_byte(document.text(), caret - TextSize::of(char));
    let answer = places(Levels(&levels)).find_map(|place| match place {
        Place::Code(code) => code_keys::on_key(&code, &key),
        Place::Markup(markup) => markup_keys::on_key(&markup, &key),
        Place::Other(level) => key.when(Assist::StepOver, || step_over_in(level, &key)),
    });
    answer.or_else(|| key.when(Assist::Indent, || enter::place_closer(document, &key)))
}

/// In a language that only knows its pairs: the key took an opener, and left a closer after it without one.
fn step_over_in(level: Level<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let syntax = level.layer.tree().syntax().filter(|_| key.is_doubled() && ")]}".contains(key.char))?;
    let rest = &level.text[level.offset.into()..];
    let run = rest.len() - rest.trim_start_matches(key.char).len();
    let last = level.offset + TextSize::new(run.checked_sub(1)? as u32);
    let is_spare = run > 1 && !syntax.partners(level.offset).is_empty() && syntax.partners(last).is_empty();
    is_spare.then(|| key.step_over(&rest[..1]))?
}
