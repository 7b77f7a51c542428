//! Completion, and the docs of one of its items.

use ide::{Cancellable, Completion, Suggestion, SuggestionKind, SuggestionOptions};
use lsp_types::{
    CompletionContext, CompletionItem, CompletionItemKind, CompletionItemTag, CompletionList,
    CompletionResponse, CompletionTriggerKind, Documentation, InsertTextFormat, MarkupContent, MarkupKind,
    Position,
};
use serde::{Deserialize, Serialize};

use super::context::{Context, Snapshot, text_edit};
use crate::positions::Positions;

#[derive(Deserialize)]
pub(super) struct Asked {
    position: Position,
    context: Option<CompletionContext>,
}

/// What an item carries, so that its docs can be found when the client asks for them.
#[derive(Serialize, Deserialize)]
struct DocsAddress {
    /// The document that the item was offered in.
    uri: String,
    key: String,
}

pub(super) fn completions(context: &Context<'_>, asked: Asked) -> Cancellable<CompletionResponse> {
    let caret = context.offset(asked.position);
    let mut options = SuggestionOptions::default();
    options.is_automatic = asked.context.is_some_and(|it| it.trigger_kind != CompletionTriggerKind::INVOKED);
    options.wants_snippets = context.client.takes_snippets;
    // The clients that are answered before the workspace is known are the ones that get what is known so far.
    options.avoids_index = context.client.refreshes_tokens && !context.snapshot.is_indexed;
    let embedded = context.analysis.completions(context.file, caret)?;
    let names = context.analysis.suggestions(context.file, caret, options)?;

    // Names are chosen by what is typed, so the client must ask again after each key. That also closes its menu at `do`.
    let is_incomplete = !names.is_empty();
    let (uri, mut positions) = (context.snapshot.uri(context.file)?, context.positions());
    let mut items: Vec<_> = embedded.into_iter().map(|offer| embedded_item(&mut positions, offer)).collect();
    items.extend(names.into_iter().map(|name| name_item(&mut positions, &uri, name)));
    for (index, item) in items.iter_mut().enumerate() {
        item.sort_text = Some(format!("{index:04}"));
    }
    Ok(if is_incomplete { CompletionList { is_incomplete, items }.into() } else { items.into() })
}

fn embedded_item(positions: &mut Positions<'_>, offer: Completion) -> CompletionItem {
    CompletionItem {
        label: offer.label,
        kind: Some(CompletionItemKind::CONSTANT),
        detail: Some(offer.description),
        // An editor matches the replaced text against this, and a label lacks the host literal's escapes.
        filter_text: Some(offer.edit.text.clone()),
        insert_text_format: Some(InsertTextFormat::PLAIN_TEXT),
        text_edit: Some(text_edit(positions, &offer.edit).into()),
        ..CompletionItem::default()
    }
}

fn name_item(positions: &mut Positions<'_>, uri: &str, suggestion: Suggestion) -> CompletionItem {
    let alias_edits = suggestion.alias_edit.map(|edit| vec![text_edit(positions, &edit)]);
    let mut edit = text_edit(positions, &suggestion.edit);
    let mut format = InsertTextFormat::PLAIN_TEXT;
    if let Some(snippet) = suggestion.snippet {
        (edit.new_text, format) = (snippet, InsertTextFormat::SNIPPET);
    }
    CompletionItem {
        label: suggestion.label,
        kind: Some(item_kind(suggestion.kind)),
        detail: suggestion.detail,
        documentation: suggestion.doc.map(markdown),
        tags: suggestion.is_deprecated.then(|| vec![CompletionItemTag::DEPRECATED]),
        filter_text: Some(suggestion.name),
        insert_text_format: Some(format),
        text_edit: Some(edit.into()),
        additional_text_edits: alias_edits,
        data: suggestion
            .docs_key
            .and_then(|key| serde_json::to_value(DocsAddress { uri: uri.into(), key }).ok()),
        ..CompletionItem::default()
    }
}

fn item_kind(kind: SuggestionKind) -> CompletionItemKind {
    match kind {
        SuggestionKind::Variable | SuggestionKind::Assign => CompletionItemKind::VARIABLE,
        SuggestionKind::Attribute => CompletionItemKind::CONSTANT,
        SuggestionKind::Keyword => CompletionItemKind::KEYWORD,
        SuggestionKind::Module => CompletionItemKind::MODULE,
        SuggestionKind::Function | SuggestionKind::Macro => CompletionItemKind::FUNCTION,
        SuggestionKind::Type => CompletionItemKind::TYPE_PARAMETER,
        SuggestionKind::Callback => CompletionItemKind::INTERFACE,
        SuggestionKind::Field => CompletionItemKind::FIELD,
        SuggestionKind::Tag => CompletionItemKind::CLASS,
        SuggestionKind::TagAttribute => CompletionItemKind::PROPERTY,
        _ => CompletionItemKind::VALUE,
    }
}

fn markdown(value: String) -> Documentation {
    Documentation::MarkupContent(MarkupContent { kind: MarkupKind::Markdown, value })
}

/// An item that is not ours, or whose document has been closed, comes back as it is.
pub(super) fn resolve(snapshot: &Snapshot, mut item: CompletionItem) -> Cancellable<CompletionItem> {
    if let Some(address) = item.data.as_ref().and_then(|data| DocsAddress::deserialize(data).ok())
        && let Some((file, _)) = snapshot.handles.iter().find(|(_, handle)| handle.uri == address.uri)
        && let Some(docs) = snapshot.analysis.suggestion_docs(*file, &address.key)?
    {
        item.documentation = Some(markdown(docs));
    }
    Ok(item)
}
