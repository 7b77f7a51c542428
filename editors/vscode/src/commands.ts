// The commands: comments, re-indenting, the jump to a partner, and the server's status.

import * as vscode from "vscode";
import type { LanguageClient, TextDocumentIdentifier, Range, TextEdit } from "vscode-languageclient/node";

import * as protocol from "./protocol";
import type { Typist } from "./typist";

export type Command = (client: LanguageClient, typist: Typist) => Promise<void>;

/** Where no comment can be written, the server shows the reason. */
export function comment(action: protocol.CommentAction): Command {
  return async (client, typist) => {
    const { editor } = typist;
    if (editor.selections.length === 1 && editor.selection.isEmpty) return typist.comment(action);
    await typist.settled();
    const ranges =
      action === "toggleBlock" && editor.selections.every((it) => !it.isEmpty)
        ? editor.selections
        : apartByLines(editor.selections);
    await change(client, editor, ranges, async (over) => {
      return (await client.sendRequest(protocol.toggleComment, { ...over, action }))?.edits;
    });
  };
}

/** Without a selection, it re-indents the whole document. */
export async function reindent(client: LanguageClient, typist: Typist): Promise<void> {
  await typist.settled();
  const { editor } = typist;
  const whole = editor.document.validateRange(new vscode.Range(0, 0, editor.document.lineCount, 0));
  const ranges = editor.selections.every((it) => it.isEmpty) ? [whole] : apartByLines(editor.selections);
  await change(client, editor, ranges, (over) => client.sendRequest(protocol.reindent, over));
}

/** Asks about each range, and makes one edit of the answers unless the document has changed meanwhile. */
async function change(
  client: LanguageClient,
  editor: vscode.TextEditor,
  ranges: readonly vscode.Range[],
  ask: (over: {
    textDocument: TextDocumentIdentifier;
    range: Range;
  }) => Promise<TextEdit[] | null | undefined>,
): Promise<void> {
  const { version } = editor.document;
  const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(editor.document);
  const answers = await Promise.all(
    ranges.map((range) => ask({ textDocument, range: client.code2ProtocolConverter.asRange(range) })),
  );
  // Two selections in one comment both remove it.
  const edits = new Map(answers.flatMap((answer) => answer ?? []).map((it) => [JSON.stringify(it), it]));
  if (editor.document.version !== version || edits.size === 0) return;
  await editor.edit((edit) => {
    for (const it of edits.values())
      edit.replace(client.protocol2CodeConverter.asRange(it.range), it.newText);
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

/** Where the server knows no partner, VS Code's own command runs. */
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

/** The output panel has the server's log too, so all that a bug report needs is in one place. */
export async function showStatus(
  client: LanguageClient | undefined,
  output: vscode.OutputChannel,
): Promise<void> {
  const status = client?.isRunning() ? await client.sendRequest(protocol.status, {}) : undefined;
  output.appendLine(status?.text ?? "The server is not running.");
  output.show();
}
