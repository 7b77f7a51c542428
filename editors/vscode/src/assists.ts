// Asks the server what an assist makes of a draft, which need not be the document's present text.

import { setImmediate } from "node:timers/promises";
import type * as vscode from "vscode";
import { DidChangeTextDocumentNotification } from "vscode-languageclient/node";
import type { LanguageClient, TextDocumentPositionParams } from "vscode-languageclient/node";
import { TextDocument } from "vscode-languageserver-textdocument";

import { difference, type Draft } from "./draft";
import * as protocol from "./protocol";

export class Assists {
  constructor(
    private readonly client: LanguageClient,
    private readonly document: vscode.TextDocument,
  ) {}

  /** `draft` holds the key already. */
  async afterKey(draft: Draft, ch: string): Promise<Draft | undefined> {
    const keys = this.client.initializeResult?.capabilities.documentOnTypeFormattingProvider;
    if (keys?.firstTriggerCharacter !== ch && !keys?.moreTriggerCharacter?.includes(ch)) return undefined;
    return this.ask(draft, (at) => this.client.sendRequest(protocol.onType, { ...at, ch }));
  }

  insteadOfBackspace(draft: Draft): Promise<Draft | undefined> {
    return this.ask(draft, async (at) => {
      const edits = await this.client.sendRequest(protocol.onBackspace, at);
      return edits?.[0] ? { edits, caret: edits[0].range.start } : null;
    });
  }

  toggleComment(draft: Draft): Promise<Draft | undefined> {
    return this.ask(draft, ({ textDocument, position }) =>
      this.client.sendRequest(protocol.toggleComment, {
        textDocument,
        range: { start: position, end: position },
      }),
    );
  }

  private async ask(
    draft: Draft,
    request: (at: TextDocumentPositionParams) => Promise<protocol.EditsAndCaret | null>,
  ): Promise<Draft | undefined> {
    // By then the client has sent every change of the document. It sends the three messages below
    // in their order and with none between them, so only this request ever sees the draft.
    await setImmediate();
    const textDocument = this.client.code2ProtocolConverter.asTextDocumentIdentifier(this.document);
    const [present, supposed] = [indexed(this.document.getText()), indexed(draft.text)];
    const [, answer] = await Promise.all([
      this.change(present, supposed),
      request({ textDocument, position: supposed.positionAt(draft.caret) }),
      this.change(supposed, present),
    ]);
    if (!answer) return undefined;
    const text = TextDocument.applyEdits(supposed, answer.edits);
    return { text, caret: indexed(text).offsetAt(answer.caret) };
  }

  private async change(from: TextDocument, to: TextDocument): Promise<void> {
    if (from.getText() === to.getText()) return;
    const { start, end, text } = difference(from.getText(), to.getText());
    await this.client.sendNotification(DidChangeTextDocumentNotification.type, {
      textDocument: this.client.code2ProtocolConverter.asVersionedTextDocumentIdentifier(this.document),
      contentChanges: [{ range: { start: from.positionAt(start), end: from.positionAt(end) }, text }],
    });
  }
}

function indexed(text: string): TextDocument {
  return TextDocument.create("", "", 0, text);
}
