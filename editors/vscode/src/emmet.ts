// Keeps our completions above Emmet's in a template's `{…}`.
//
// Emmet takes `{name}` for an abbreviation of the bare text, so accepting it would remove the braces. VS Code puts
// first the item that matches most of the text before the caret, and Emmet's starts at the brace. So ours do too.

import * as vscode from "vscode";

export type Completions = vscode.CompletionItem[] | vscode.CompletionList | null | undefined;

export function outrankEmmet(document: vscode.TextDocument, completions: Completions): Completions {
  if (document.languageId !== "phoenix-heex" || !completions) return completions;
  for (const item of Array.isArray(completions) ? completions : completions.items)
    startAtBrace(document, item);
  return completions;
}

function startAtBrace(document: vscode.TextDocument, item: vscode.CompletionItem): void {
  const { range, insertText } = item;
  if (!(range instanceof vscode.Range) || insertText === undefined) return;
  const before = document.lineAt(range.start).text.slice(0, range.start.character);
  const prefix = /\{[^{}]*$/.exec(before)?.[0];
  if (prefix === undefined) return;

  item.range = range.with(range.start.translate(0, -prefix.length));
  item.filterText =
    prefix + (item.filterText ?? (typeof item.label === "string" ? item.label : item.label.label));
  item.insertText =
    typeof insertText === "string"
      ? prefix + insertText
      : new vscode.SnippetString(new vscode.SnippetString().appendText(prefix).value + insertText.value);
}
