// Gives back the closers that VS Code removes when a completion is accepted.
//
// If its menu was asked for at the end of a line, VS Code overwrites whatever has come behind the caret since.
// An assist's closer comes a moment after its key, and so often after that key has asked for the menu.
// This happens to the completions of every extension, and none of them can prevent it.

import { difference, type Draft, restOfLine, startOfLine } from "./draft";
import type { Stroke } from "./stroke";

/** The caret's line as an assist left it. */
interface ClosedLine {
  /** Up to the caret, so it ends with the opener. */
  readonly opened: string;
  /** The closer, and the rest of the line. */
  readonly closing: string;
}

export class Closers {
  /** The innermost is last. */
  private closedLines: ClosedLine[] = [];

  /** An assist has made `assisted` of `typed`. */
  noteAssist(typed: Draft, assisted: Draft): void {
    const closing = restOfLine(assisted);
    if (closing.length <= restOfLine(typed).length) return;
    const opened = startOfLine(assisted);
    const outer = this.closedLines.filter((it) => opened !== it.opened && opened.startsWith(it.opened));
    this.closedLines = [...outer, { opened, closing }];
  }

  /** `typed`, which `stroke` made of `draft`, with the closers that it removed while it kept their openers. */
  restore(draft: Draft, stroke: Stroke, typed: Draft): Draft {
    const [removed, inserted] = [stroke.removed[1], stroke.inserted.join("")];
    if (inserted === "" || removed !== restOfLine(draft)) return typed;
    const start = draft.caret - startOfLine(draft).length;
    const lost = this.closedLines
      .filter(({ opened, closing }) => removed.endsWith(closing) && typed.text.startsWith(opened, start))
      .at(-1);
    // An inline suggestion means to replace the closer, and brings one of its own.
    if (!lost || difference(stroke.removed[0], inserted).text.includes(lost.closing)) return typed;
    const end = typed.caret + stroke.inserted[1].length;
    return { text: typed.text.slice(0, end) + lost.closing + typed.text.slice(end), caret: typed.caret };
  }
}
