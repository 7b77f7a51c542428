// Asks the server what an assist makes of a draft, which need not be the document's present text.

import { setImmediate } from "node:timers/promises";
import * as vscode from "vscode";
import { DidChangeTextDocumentNotification } from "vscode-languageclient/node";
import type { LanguageClient, TextDocumentPositionParams } from "vscode-languageclient/node";
import { TextDocument } from "vscode-languageserver-textdocument";

import { difference, type Draft, typedOnLine } from "./draft";
import * as protocol from "./protocol";

export class Assists {
  constructor(
    private readonly client: LanguageClient,
    private readonly document: vscode.TextDocument,
  ) {}

  /** `draft` holds the key already. */
  async afterKey(draft: Draft, ch: string): Promise<Draft | undefined> {
    const keys = this.client.initializeResult?.capabilities.documentOnTypeFormattingProvider;
    const isTrigger = keys?.firstTriggerCharacter === ch || keys?.moreTriggerCharacter?.includes(ch);
    // Most keys have no assist, and each request puts the draft further behind a fast typist.
    const isIdle = ch === " " && !/end,? $/.test(typedOnLine(draft));
    if ((!isTrigger || isIdle) && this.lineWord(draft) === undefined) return undefined;
    const closeQuotes =
      vscode.workspace.getConfiguration("editor", this.document).get("autoClosingQuotes") !== "never";
    return this.ask(draft, (at) => this.client.sendRequest(protocol.onType, { ...at, ch, closeQuotes }));
  }

  /** A completion turns `end` into `endpoint` without a key. */
  async afterCompletion(draft: Draft): Promise<Draft | undefined> {
    const [word, typed] = [this.lineWord(draft), typedOnLine(draft)];
    return word === undefined || word === typed ? undefined : this.afterKey(draft, [...typed].at(-1) ?? "");
  }

  /** The word that moves its line, if the line so far is one word that starts with it, and at most a space. */
  private lineWord(draft: Draft): string | undefined {
    const experimental = this.client.initializeResult?.capabilities.experimental as
      protocol.Experimental | undefined;
    const typed = typedOnLine(draft);
    return /\s./.test(typed) ? undefined : experimental?.onTypeWords?.find((word) => typed.startsWith(word));
  }

  /** The paste runs from `start` to the caret. */
  async afterPaste(draft: Draft, start: number): Promise<Draft | undefined> {
    const document = indexed(draft.text);
    return this.ask(draft, async ({ textDocument, position }) => {
      const range = { start: document.positionAt(start), end: position };
      const edits = await this.client.sendRequest(protocol.reindent, { textDocument, range });
      if (!edits) return null;
      const own = edits.find((edit) => edit.range.start.line === position.line);
      const behind = Math.max(0, position.character - (own?.range.end.character ?? 0));
      return { edits, caret: { line: position.line, character: (own?.newText.length ?? 0) + behind } };
    });
  }

  insteadOfBackspace(draft: Draft): Promise<Draft | undefined> {
    return this.ask(draft, async (at) => {
      const edits = await this.client.sendRequest(protocol.onBackspace, at);
      return edits?.[0] ? { edits, caret: edits[0].range.start } : null;
    });
  }

  comment(draft: Draft, action: protocol.CommentAction): Promise<Draft | undefined> {
    return this.ask(draft, ({ textDocument, position }) =>
      this.client.sendRequest(protocol.toggleComment, {
        textDocument,
        range: { start: position, end: position },
        action,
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
