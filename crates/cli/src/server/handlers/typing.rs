//! Typing assists.

use ide::{Cancellable, CommentAction, KeyOptions, TextRange, TextSize, TypingEdit};
use lsp_types::{Position, Range, TextEdit};
use serde::{Deserialize, Serialize};

use super::context::{AtPosition, Context, InRange, text_edit};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Typed {
    position: Position,
    ch: String,
    #[serde(default)]
    close_quotes: bool,
}

#[derive(Deserialize)]
pub(super) struct Commenting {
    range: Range,
    action: Option<Action>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Action {
    Toggle,
    Add,
    Remove,
    ToggleBlock,
}

#[derive(Serialize)]
pub(super) struct EditsAndCaret {
    edits: Vec<TextEdit>,
    /// In the text after the edits.
    caret: Position,
}

pub(super) fn on_type(context: &Context<'_>, typed: Typed) -> Cancellable<Option<EditsAndCaret>> {
    let mut options = KeyOptions::default();
    options.closes_quotes_in_code = typed.close_quotes;
    answer_key(context, &typed, options)
}

pub(super) fn on_type_formatting(context: &Context<'_>, typed: Typed) -> Cancellable<Option<Vec<TextEdit>>> {
    let mut options = KeyOptions::default();
    options.caret_is_fixed = !context.client.keeps_caret_on_type;
    Ok(answer_key(context, &typed, options)?.map(|assist| assist.edits))
}

fn answer_key(
    context: &Context<'_>,
    typed: &Typed,
    options: KeyOptions,
) -> Cancellable<Option<EditsAndCaret>> {
    let Some(key) = typed.ch.chars().last().map(|key| if key == '\r' { '\n' } else { key }) else {
        return Ok(None);
    };
    let assist = context.analysis.on_key_with(context.file, context.offset(typed.position), key, options)?;
    Ok(assist.map(|assist| convert(context, &assist)))
}

pub(super) fn on_backspace(context: &Context<'_>, at: AtPosition) -> Cancellable<Option<Vec<TextEdit>>> {
    let assist = context.analysis.on_backspace(context.file, context.offset(at.position))?;
    Ok(assist.map(|assist| convert(context, &assist).edits))
}

pub(super) fn toggle_comment(
    context: &Context<'_>,
    params: Commenting,
) -> Cancellable<Option<EditsAndCaret>> {
    let action = match params.action {
        None | Some(Action::Toggle) => CommentAction::Toggle,
        Some(Action::Add) => CommentAction::Add,
        Some(Action::Remove) => CommentAction::Remove,
        Some(Action::ToggleBlock) => CommentAction::ToggleBlock,
    };
    match context.analysis.comment(context.file, context.text_range(params.range), action)? {
        Ok(assist) => Ok(Some(convert(context, &assist))),
        Err(refusal) => {
            context.snapshot.output.explain(&refusal.to_string());
            Ok(None)
        }
    }
}

pub(super) fn reindent(context: &Context<'_>, params: InRange) -> Cancellable<Option<Vec<TextEdit>>> {
    let edits = context.analysis.reindent(context.file, context.text_range(params.range))?;
    let mut positions = context.positions();
    Ok((!edits.is_empty()).then(|| edits.iter().map(|edit| text_edit(&mut positions, edit)).collect()))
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
