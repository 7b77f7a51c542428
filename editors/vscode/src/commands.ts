// Comment toggling and the jump to a partner. Where the server has no answer, VS Code's own command runs.

import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

import * as protocol from "./protocol";
import type { Typist } from "./typist";

export async function toggleComment(client: LanguageClient, typist: Typist): Promise<void> {
  const { editor } = typist;
  if (editor.selections.length === 1 && editor.selection.isEmpty) return typist.toggleComment();

  await typist.settled();
  const { version } = editor.document;
  const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(editor.document);
  const answers = await Promise.all(
    apartByLines(editor.selections).map((selection) => {
      const range = client.code2ProtocolConverter.asRange(selection);
      return client.sendRequest(protocol.toggleComment, { textDocument, range });
    }),
  );
  if (editor.document.version !== version) return;
  const edits = answers.flatMap((answer) => answer?.edits ?? []);
  if (edits.length === 0) return vscode.commands.executeCommand("editor.action.commentLine");
  await editor.edit((edit) => {
    for (const it of edits) edit.replace(client.protocol2CodeConverter.asRange(it.range), it.newText);
  });
}

/** Joins the ranges that share a line, which would else be toggled twice. */
function apartByLines(ranges: readonly vscode.Range[]): vscode.Range[] {
  const joined: vscode.Range[] = [];
  for (const range of [...ranges].sort((a, b) => a.start.compareTo(b.start))) {
    const last = joined.at(-1);
    if (last?.end.line === range.start.line) joined[joined.length - 1] = last.union(range);
    else joined.push(range);
  }
  return joined;
}

export async function matchingBrace(client: LanguageClient, typist: Typist): Promise<void> {
  await typist.settled();
  const { editor } = typist;
  const { document, selections } = editor;
  const { version } = document;
  const partners = await Promise.all(
    selections.map(({ active }) => {
      const at = client.code2ProtocolConverter.asTextDocumentPositionParams(document, active);
      return client.sendRequest(protocol.matchingBrace, at);
    }),
  );
  if (document.version !== version || !editor.selection.isEqual(selections[0] ?? editor.selection)) return;
  if (partners.every((it) => it === null))
    return vscode.commands.executeCommand("editor.action.jumpToBracket");
  editor.selections = selections.map((selection, index) => {
    const partner = client.protocol2CodeConverter.asPosition(partners[index]);
    return partner ? new vscode.Selection(partner, partner) : selection;
  });
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}
