//! Completion inside embedded languages.
//!
//! A literal is often broken while it is typed: it is still open, or a `\` has just escaped its closer. Then a
//! mended copy of its statement is asked.

use layers::{ClosedItems, Layer, Level, Levels};
use syntax::{Element, Literal};

use crate::analysis::Document;
use crate::{Completion, TextEdit, TextRange, TextSize};

/// The keys after which [`Analysis::completions`](crate::Analysis::completions) may have offers.
pub const COMPLETION_KEYS: &[char] = &['\\', '{', '<'];

pub(crate) fn completions(document: Document<'_>, caret: TextSize) -> Vec<Completion> {
    let (text, layer) = (document.text(), document.layer());
    let offers = offers_at(layer, text, caret);
    let Some(last_typed) = caret.checked_sub(1.into()).filter(|_| offers.is_empty()) else { return offers };
    let levels = layer.levels_at_byte(text, document.offset(last_typed));
    let mends = Levels(&levels).outward().map(mends).find(|mends| !mends.is_empty()).unwrap_or_default();
    let mut answers = mends.iter().map(|mend| offers_after(mend, document, caret));
    answers.find(|offers| !offers.is_empty()).unwrap_or_default()
}

fn offers_at(layer: &Layer, text: &str, caret: TextSize) -> Vec<Completion> {
    let levels = layer.levels_at_caret(text, caret);
    let (levels, innermost) = (Levels(&levels), Levels(&levels).innermost());
    let offers = innermost.layer.tree().syntax().map(|syntax| syntax.completions(innermost.offset));
    offers
        .into_iter()
        .flatten()
        .filter_map(|offer| {
            Some(Completion::new(offer.label, offer.description, levels.edit_in_file(offer.edit)?))
        })
        .collect()
}

/// Text that makes a literal whole when it is put at the caret. Both parts are spelled for the file.
struct Mend {
    /// What the literal needs before the caret. Each offer writes it too.
    before: String,
    /// What only stands in for the rest, which the user has yet to type.
    after: String,
}

/// The mends to try for the innermost level, whose offset is that of the last character before the caret.
fn mends(levels: Levels<'_, '_>) -> Vec<Mend> {
    let level = levels.innermost();
    let Some(literal) = literal_before_caret(level) else { return Vec::new() };
    let typed = &level.text[..level.text.ceil_char_boundary(usize::from(level.offset) + 1)];
    let ends_in_backslash = (typed.len() - typed.trim_end_matches('\\').len()) % 2 == 1;
    let form = literal.form();
    let (before, filler) = match (ends_in_backslash, form.write("\\")) {
        (false, _) if literal.is_closed() => return Vec::new(),
        (false, _) => ("", ""),
        // In a literal with escapes, the language sees a backslash only if a second one follows.
        (true, Some(_)) => ("\\", ""),
        (true, None) => ("", "d"),
    };
    let closer = match form.is_heredoc() {
        true => format!("\n{}", form.closer().to_string().repeat(3)),
        false => form.closer().to_string(),
    };
    // The literal's own closer may follow the caret, so it is first left to that.
    let unclosed = ends_in_backslash.then(|| filler.to_owned());
    let spelled = |text: &str| Some(levels.edit_in_file(TextEdit::insert(level.offset, text))?.text);
    let endings = unclosed.into_iter().chain([format!("{filler}{closer}")]);
    endings.filter_map(|after| Some(Mend { before: spelled(before)?, after: spelled(&after)? })).collect()
}

/// The literal whose body holds the level's offset, or else an open one that starts before it on its line.
fn literal_before_caret(level: Level<'_>) -> Option<Literal<'_>> {
    let path = level.elixir()?.path_to(level.offset);
    let holds_offset = |element: &Element<'_>| {
        element.literal().is_some_and(|it| (it.body() + element.range().start()).contains(level.offset))
    };
    if let Some(element) = path.iter().rfind(|element| holds_offset(element)) {
        return element.literal();
    }
    // Recovery ends an open literal at what looks like the code after it, which may come before the caret.
    let line_start = level.text[..level.offset.into()].rfind('\n').map_or(0, |newline| newline + 1);
    let on_line = syntax::span(line_start, level.offset.into());
    let item = path.iter().rfind(|element| element.kind() == syntax::SyntaxKind::ITEM)?;
    let starting_on_line = item.descendants().filter(|element| on_line.contains(element.range().start()));
    starting_on_line.filter_map(Element::literal).filter(|literal| !literal.is_closed()).last()
}

fn offers_after(mend: &Mend, document: Document<'_>, caret: TextSize) -> Vec<Completion> {
    let (head, tail) = document.source.analysed_text().split_at_checked(caret.into()).unwrap_or_default();
    let text = [head, &mend.before, &mend.after, tail].concat();
    let mended_caret = TextSize::of(head) + TextSize::of(&mend.before);
    let inserted = TextSize::of(&mend.before) + TextSize::of(&mend.after);
    let (start, layer) = layer_around(document, &text, TextRange::at(TextSize::of(head), inserted));
    let mut offers = offers_at(&layer, &text[layer.range() + start], mended_caret - start);
    for Completion { edit, .. } in &mut offers {
        edit.range += start;
        // An offer that replaces the mend's first part has written that itself.
        if edit.range.start() == mended_caret {
            edit.text.insert_str(0, &mend.before);
        }
        let end = edit.range.end().checked_sub(inserted).unwrap_or_default().max(caret);
        edit.range = TextRange::new(edit.range.start().min(caret), end);
    }
    offers
}

/// `text` is that of the document with `inserted` added. Gives the start and the layer of the statement that has the
/// insertion, or of the whole of a template.
fn layer_around(document: Document<'_>, text: &str, inserted: TextRange) -> (TextSize, Layer) {
    let (db, file) = (document.db, document.file);
    let Some(parse) = base_db::parse(db, file) else {
        return (0.into(), layers::layer_of_text(db, file, text));
    };
    let (mended, _) = parse.reparse(text, TextRange::empty(inserted.start()), inserted.len());
    let (start, statement) = mended.root().innermost_at(inserted.start());
    (start, ClosedItems::new(db, file, &mended).layer_of(statement, start))
}
