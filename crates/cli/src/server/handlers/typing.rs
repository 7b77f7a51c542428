//! Typing assists and completion.

use ide::{Cancellable, TextRange, TextSize, TypingEdit};
use lsp_types::{CompletionItem, CompletionItemKind, InsertTextFormat, Position, TextEdit};
use serde::{Deserialize, Serialize};

use super::context::{AtPosition, Context, InRange, text_edit};

#[derive(Deserialize)]
pub(super) struct Typed {
    position: Position,
    ch: String,
}

#[derive(Serialize)]
pub(super) struct EditsAndCaret {
    edits: Vec<TextEdit>,
    /// In the text after the edits.
    caret: Position,
}

pub(super) fn on_type(context: &Context<'_>, typed: Typed) -> Cancellable<Option<EditsAndCaret>> {
    let Some(key) = typed.ch.chars().last().map(|key| if key == '\r' { '\n' } else { key }) else {
        return Ok(None);
    };
    let assist = context.analysis.on_key(context.file, context.offset(typed.position), key)?;
    Ok(assist.map(|assist| convert(context, &assist)))
}

pub(super) fn on_type_formatting(context: &Context<'_>, typed: Typed) -> Cancellable<Option<Vec<TextEdit>>> {
    Ok(on_type(context, typed)?.map(|assist| assist.edits))
}

pub(super) fn on_backspace(context: &Context<'_>, at: AtPosition) -> Cancellable<Option<Vec<TextEdit>>> {
    let assist = context.analysis.on_backspace(context.file, context.offset(at.position))?;
    Ok(assist.map(|assist| convert(context, &assist).edits))
}

pub(super) fn toggle_comment(context: &Context<'_>, params: InRange) -> Cancellable<Option<EditsAndCaret>> {
    let assist = context.analysis.toggle_comment(context.file, context.text_range(params.range))?;
    Ok(assist.map(|assist| convert(context, &assist)))
}

pub(super) fn completions(context: &Context<'_>, at: AtPosition) -> Cancellable<Vec<CompletionItem>> {
    let offers = context.analysis.completions(context.file, context.offset(at.position))?;
    let mut positions = context.positions();
    let items = offers.into_iter().enumerate().map(|(index, offer)| CompletionItem {
        label: offer.label,
        kind: Some(CompletionItemKind::CONSTANT),
        detail: Some(offer.description),
        sort_text: Some(format!("{index:04}")),
        // An editor matches the replaced text against this, and a label lacks the host literal's escapes.
        filter_text: Some(offer.edit.text.clone()),
        insert_text_format: Some(InsertTextFormat::PLAIN_TEXT),
        text_edit: Some(text_edit(&mut positions, &offer.edit).into()),
        ..CompletionItem::default()
    });
    Ok(items.collect())
}

fn convert(context: &Context<'_>, assist: &TypingEdit) -> EditsAndCaret {
    let mut positions = context.positions();
    let edits = assist.edits.iter().map(|edit| text_edit(&mut positions, edit)).collect();

    // Only the new text from the first edited line up to the caret is built.
    let text = context.source.text();
    let unchanged = assist.edits.first().map_or(assist.caret, |edit| edit.range.start().min(assist.caret));
    let (line, on_line) = positions.line(unchanged);
    let (mut edited, mut done) = (String::new(), on_line.start());
    for edit in &assist.edits {
        edited.extend([&text[TextRange::new(done, edit.range.start())], &edit.text]);
        done = edit.range.end();
    }
    let length = assist.caret - on_line.start();
    let missing = length.checked_sub(TextSize::of(&edited)).unwrap_or_default();
    edited.push_str(&text[TextRange::at(done, missing)]);
    let before = edited[TextRange::up_to(length)].replace("\r\n", "\n");
    let last_line = before.rsplit(['\r', '\n']).next().unwrap_or_default();
    let caret = Position {
        line: line + before.matches(['\r', '\n']).count() as u32,
        character: context.client.encoding.width(last_line.as_bytes()),
    };
    EditsAndCaret { edits, caret }
}
