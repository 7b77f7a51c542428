// Applies the typing assists to one editor, however fast its keys come.
//
// No key is intercepted or held back, so none can be lost and a slow server never delays one. Instead
// each key is typed again on a draft, in order, and the server's answer is applied there. Once the
// draft has caught up, one edit makes the editor equal to it. VS Code refuses that edit if another key
// came first; then that key is typed on the draft too.

import * as vscode from "vscode";

import type { Assists } from "./assists";
import { Closers } from "./closers";
import { difference, type Draft, follow, same, type Splice, splicesAroundCaret, typedOnLine } from "./draft";
import type { CommentAction } from "./protocol";
import { pasted, recognize, replay, type Stroke } from "./stroke";

type Event =
  | { kind: "change"; version: number; stroke: Stroke | undefined; hadSelection: boolean }
  | { kind: "comment"; version: number; at: Draft; action: CommentAction };

/** An assist is undone together with the key that caused it. */
const JOIN_UNDO = { undoStopBefore: false, undoStopAfter: false };

export class Typist {
  private events: Event[] = [];
  private work: Promise<void> | undefined;
  private text: string;
  /** VS Code tells of a change first, and only then of where it left the caret. */
  private selectionIsStale = false;
  /** The editor after the last event that was taken up, and what it should be instead. */
  private pending: { seen: Draft; draft: Draft } | undefined;
  /** The text that is about to be pasted, if it is to be re-indented. */
  private clipboard: string | undefined;
  private readonly closers = new Closers();

  constructor(
    readonly editor: vscode.TextEditor,
    private readonly assists: Assists,
    private readonly report: (error: unknown) => void,
  ) {
    this.text = editor.document.getText();
  }

  noteChange({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
    if (contentChanges.length === 0) return;
    const from = { text: this.text, caret: offsetIn(this.text, this.editor.selection.active) };
    this.text = document.getText();
    this.selectionIsStale = true;
    const changes = contentChanges.map(({ rangeOffset, rangeLength, text }) => {
      return { start: rangeOffset, end: rangeOffset + rangeLength, text };
    });
    const isTyped = reason === undefined && this.editor.selections.length === 1;
    const paste = changes.find((it) => withoutReturns(it.text) === this.clipboard);
    this.clipboard = undefined;
    const stroke =
      paste && changes.length === 1 ? pasted(from, paste, this.text) : recognize(from, changes, this.text);
    this.push({
      kind: "change",
      version: document.version,
      stroke: isTyped ? stroke : undefined,
      hadSelection: !this.editor.selection.isEmpty,
    });
  }

  noteSelection(): void {
    this.selectionIsStale = false;
  }

  /** VS Code tells of a paste before it makes it, and of the change without saying what made it. */
  notePaste(text: string): void {
    this.clipboard = text.trim().includes("\n") ? withoutReturns(text) : undefined;
  }

  comment(action: CommentAction): void {
    const { document, selection } = this.editor;
    const at = { text: this.text, caret: document.offsetAt(selection.active) };
    this.push({ kind: "comment", version: document.version, at, action });
  }

  /** Resolves once the editor holds the assists of every key so far. */
  async settled(): Promise<void> {
    await this.work;
  }

  private push(event: Event): void {
    this.events.push(event);
    this.work ??= this.catchUp();
  }

  private async catchUp(): Promise<void> {
    do {
      try {
        const event = this.events.shift();
        await (event ? this.takeUp(event) : this.publish());
      } catch (error) {
        this.pending = undefined;
        this.report(error);
      }
    } while (this.events.length > 0 || this.pending);
    this.work = undefined;
  }

  private async takeUp(event: Event): Promise<void> {
    if (event.kind === "comment") {
      const draft = this.draftAt(event.at);
      this.expect(event.at, (await this.assists.comment(draft, event.action)) ?? draft);
    } else if (event.stroke) {
      this.expect(event.stroke.to, await this.retype(event.stroke, event.hadSelection));
    } else {
      this.pending = undefined;
    }
  }

  /** Where the draft cannot follow the editor, what the user typed wins, and the pending assists lapse. */
  private draftAt(now: Draft): Draft {
    return (this.pending && follow(this.pending.draft, this.pending.seen, now.caret)) ?? now;
  }

  private expect(seen: Draft, draft: Draft): void {
    this.pending = same(seen, draft) ? undefined : { seen, draft };
  }

  private async retype(stroke: Stroke, hadSelection: boolean): Promise<Draft> {
    const draft = this.draftAt(stroke.from);
    const replayed = same(draft, stroke.from) ? stroke.to : (replay(stroke, draft) ?? stroke.to);
    // What was selected is meant to go.
    const typed = hadSelection ? replayed : this.closers.restore(draft, stroke, replayed);
    const assisted = await this.assist(draft, stroke, typed);
    this.closers.noteAssist(typed, assisted);
    return assisted;
  }

  /** What the assists make of `typed`, which is `draft` after `stroke`. */
  private async assist(draft: Draft, stroke: Stroke, typed: Draft): Promise<Draft> {
    switch (stroke.kind) {
      case "backspace":
        return (await this.assists.insteadOfBackspace(draft)) ?? typed;
      case "enter":
        return (await this.assists.afterKey(typed, "\n")) ?? typed;
      case "overtype":
      case "character": {
        const isSteppedOver = stroke.kind === "overtype" && typed.text.length === draft.text.length;
        // A closer that starts its line may still have to move.
        if (isSteppedOver && typedOnLine(typed).length > 1) return typed;
        return (await this.assists.afterKey(typed, stroke.inserted[0])) ?? typed;
      }
      case "paste":
        return (await this.assists.afterPaste(typed, typed.caret - stroke.inserted[0].length)) ?? typed;
      case "other":
        // VS Code closes the bracket of `?(` too, which is only a character.
        if (/\?[([{]$/.test(typedOnLine(typed)) && stroke.inserted[1] !== "")
          return (await this.assists.afterKey(typed, stroke.inserted[0])) ?? typed;
        return (await this.assists.afterCompletion(typed)) ?? typed;
    }
  }

  private async publish(): Promise<void> {
    if (!this.pending) return;
    const { version } = this.editor.document;
    if (await this.edit(this.pending.seen, this.pending.draft)) {
      this.pending = undefined;
      const own = this.events.findIndex((it) => it.kind === "change" && it.version > version);
      // A command that came before the edit is about a text that is no more, and so is asked again.
      const overtaken = this.events.splice(0, own + 1).filter((it) => it.kind === "comment");
      overtaken.forEach((it) => this.comment(it.action));
    } else if (this.events.length === 0) {
      // No key came first, so the editor is read-only or closed.
      this.pending = undefined;
    }
  }

  private edit(seen: Draft, draft: Draft): Thenable<boolean> {
    const { document, selection } = this.editor;
    const range = ({ start, end }: Splice): vscode.Range =>
      new vscode.Range(document.positionAt(start), document.positionAt(end));
    const caret = this.selectionIsStale ? seen.caret : document.offsetAt(selection.active);
    const wanted = this.selectionIsStale || selection.isEmpty ? follow(draft, seen, caret) : undefined;
    const splices = wanted
      ? splicesAroundCaret({ text: seen.text, caret }, wanted)
      : [difference(seen.text, draft.text)];
    if (splices) {
      return this.editor.edit((edit) => splices.forEach((it) => edit.replace(range(it), it.text)), JOIN_UNDO);
    }
    const { text, caret: wantedCaret } = wanted ?? draft;
    const before = difference(seen.text, text.slice(0, wantedCaret));
    const snippet = new vscode.SnippetString()
      .appendText(text.slice(before.start, wantedCaret))
      .appendTabstop(0)
      .appendText(text.slice(wantedCaret));
    const replaced = range({ ...before, end: caret });
    return this.editor.insertSnippet(snippet, replaced, { ...JOIN_UNDO, keepWhitespace: true });
  }
}

function withoutReturns(text: string): string {
  return text.replaceAll("\r", "");
}

/** The document itself cannot tell, as it has changed already. */
function offsetIn(text: string, position: vscode.Position): number {
  let start = 0;
  for (let line = 0; line < position.line; line++) start = text.indexOf("\n", start) + 1;
  return start + position.character;
}
