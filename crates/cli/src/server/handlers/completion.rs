//! Completion, and the docs of one of its items.

use ide::Cancellable;
use lsp_types::{CompletionItem, CompletionItemKind, InsertTextFormat};

use super::context::{AtPosition, Context, Snapshot, text_edit};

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

pub(super) fn resolve(_: &Snapshot, item: CompletionItem) -> Cancellable<CompletionItem> {
    Ok(item)
}
