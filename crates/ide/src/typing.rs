//! Typing assists: finds the languages around a key, and asks each from the innermost outward.
//!
//! Half-typed code has no reliable tree after the caret. So the assists read the tokens before it, and judge
//! what follows by counting and by indentation. Offsets in these modules are `usize`.

mod backspace;
mod blocks;
mod code;
mod code_closers;
mod code_enter;
mod code_keys;
mod comments;
mod enter;
mod key;
mod layout;
mod lines;
mod markup;
mod markup_closers;
mod markup_enter;
mod markup_keys;
mod placement;
mod places;
mod plan;
mod reindent;
#[cfg(test)]
mod tests;

use layers::{Level, Levels};
use syntax::span;

use self::key::Key;
use self::lines::Lines;
use self::places::{Place, places};
use crate::analysis::Document;
use crate::{Analysis, Assist, Cancellable, FileId, TextEdit, TextRange, TextSize};

pub(crate) use self::backspace::on_backspace;
pub(crate) use self::comments::toggle_comment;
pub use self::comments::{CommentAction, CommentRefusal};

/// The keys that [`Analysis::on_key`] may answer anywhere. See also [`LINE_WORDS`].
pub const TRIGGER_KEYS: &[char] = &['{', '}', '"', '\'', '\n', '>', '/', '%', ')', ']', '(', '[', '|', ' '];

/// The words that move the line which they start.
///
/// While a line is a single word that starts with one of these, [`Analysis::on_key`] answers every key. An editor
/// that asks about one such key must ask about the following ones too, which may turn `end` into `end_time`.
/// One that asks only about [`TRIGGER_KEYS`] gets the same text a key later.
pub const LINE_WORDS: &[&str] = &["end", "else", "rescue", "catch", "after", "when"];

/// How an editor differs from the one that [`Analysis::on_key`] assumes. Start from the default, and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyOptions {
    /// Its users expect a double quote to close in Elixir code, and not only in templates.
    pub closes_quotes_in_code: bool,
    /// It cannot be told where the caret belongs, so it gets only changes of indentation before the caret.
    pub caret_is_fixed: bool,
}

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

impl Analysis {
    /// As [`Analysis::on_key`], for an editor with these options.
    pub fn on_key_with(
        &self,
        file: FileId,
        caret: TextSize,
        key: char,
        options: KeyOptions,
    ) -> Cancellable<Option<TypingEdit>> {
        self.with(file, |it| answer_key(it, it.offset(caret), key, &self.disabled_assists, options))
    }

    /// Comments or uncomments `range` in the syntax of the language there, or says why that cannot be done.
    pub fn comment(
        &self,
        file: FileId,
        range: TextRange,
        action: CommentAction,
    ) -> Cancellable<Result<TypingEdit, CommentRefusal>> {
        let answer = self.with(file, |it| Some(comments::comment(it, it.range(range), action)))?;
        Ok(answer.unwrap_or(Err(CommentRefusal::NoComment)))
    }

    /// Indents the lines that `range` touches as `mix format` would, counting from the lines above them.
    ///
    /// The edits are in order. They change nothing but indentation, and leave every string its value.
    pub fn reindent(&self, file: FileId, range: TextRange) -> Cancellable<Vec<TextEdit>> {
        self.with(file, |it| reindent::reindent(it, it.range(range)))
    }
}

/// An offset of the innermost text, in the file. It stands before the character there.
fn in_file(levels: Levels<'_, '_>, offset: usize) -> usize {
    let text = levels.innermost().text;
    levels.range_in_file(span(offset, text.ceil_char_boundary(offset + 1))).start().into()
}

pub(crate) fn on_key(
    document: Document<'_>,
    caret: TextSize,
    char: char,
    disabled: &[Assist],
) -> Option<TypingEdit> {
    answer_key(document, caret, char, disabled, KeyOptions::default())
}

fn answer_key(
    document: Document<'_>,
    caret: TextSize,
    char: char,
    disabled: &[Assist],
    options: KeyOptions,
) -> Option<TypingEdit> {
    let key = Key { char, caret: caret.into(), lines: Lines::new(document.source), disabled, options };
    if char == '\n' {
        return enter::on_enter(document, &key);
    } else if !key.typed().ends_with(char) || !may_be_answered(&key) {
        return None;
    }
    let last_byte = caret - TextSize::of(char);
    let levels = document.layer().levels_at_byte(document.text(), last_byte);
    let answer = places(Levels(&levels)).find_map(|place| match place {
        // A key that ends an escape stands for another character.
        Place::Code(code) if code.text[code.at..].starts_with(char) => code_keys::on_key(&code, &key),
        Place::Markup(markup) if char.is_ascii() && markup.text[markup.at..].starts_with(char) => {
            markup_keys::on_key(&markup, &key)
        }
        Place::Other(level) => key.when(Assist::StepOver, || step_over_in(level, &key)),
        Place::Code(_) | Place::Markup(_) => None,
    });

    let first = key.lines.first(key.caret);
    let has_placed_line =
        answer.iter().flat_map(|it| &it.edits).any(|edit| usize::from(edit.range.start()) <= first);
    if has_placed_line || !key.allows(Assist::Indent) {
        return answer;
    }
    let moves = placement::after_key(document, &key);
    if moves.is_empty() {
        return answer;
    }
    let TypingEdit { edits, caret } = answer.unwrap_or(TypingEdit { edits: Vec::new(), caret });
    let moved = TypingEdit::new(moves, caret.into(), 0);
    Some(TypingEdit { edits: [moved.edits, edits].concat(), caret: moved.caret })
}

/// Spares most letters and spaces the analysis of the file.
fn may_be_answered(key: &Key<'_>) -> bool {
    match key.char {
        _ if placement::starts_like_a_line_word(key.typed()) => true,
        ' ' => key.typed().trim_end_matches([' ', ',']).ends_with("end"),
        '(' | '[' => key.typed().ends_with("?(") || key.typed().ends_with("?["),
        char => TRIGGER_KEYS.contains(&char),
    }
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
