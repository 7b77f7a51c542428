// Tells from a change of the text which key made it, and types that key again on another text.

import { type Draft, type Splice, startOfLine } from "./draft";

export interface Stroke {
  /** `overtype` is a closer that VS Code stepped over, `paste` one of several lines, and `other` any other change at the caret. */
  readonly kind: "character" | "overtype" | "enter" | "backspace" | "paste" | "other";
  readonly from: Draft;
  readonly to: Draft;
  /** Each of these two is the text before the caret, then the text after it. */
  readonly removed: readonly [string, string];
  readonly inserted: readonly [string, string];
  /** Whether VS Code also trimmed indentation that nothing was typed after. */
  readonly trims: boolean;
}

const ONE_CHARACTER = /^.$/u;
const LINE_BREAK = /^\r?\n[ \t]*/;
const CLOSED_PAIR = /^(\(\)|\[\]|\{\}|""|'')$/;
/** VS Code closes a bracket only in front of these, as `autoCloseBefore` of our languages says. */
const HAS_ROOM_FOR_CLOSER = /^([;:.,=}\])>\s]|$)/;

/** The stroke of a paste that made `text` of `from`. */
export function pasted(from: Draft, change: Splice, text: string): Stroke {
  const split = Math.min(Math.max(from.caret, change.start), change.end);
  return {
    kind: "paste",
    from,
    to: { text, caret: change.start + change.text.length },
    removed: [from.text.slice(change.start, split), from.text.slice(split, change.end)],
    inserted: [change.text, ""],
    trims: false,
  };
}

/** The stroke that made `text` of `from`, if the changes were at the caret. */
export function recognize(from: Draft, changes: readonly Splice[], text: string): Stroke | undefined {
  const isTrim = (it: Splice): boolean => it.text === "" && from.text.slice(it.start, it.end).trim() === "";
  const [change, ...others] = changes.length === 1 ? changes : changes.filter((it) => !isTrim(it));
  if (!change || others.length > 0 || from.caret < change.start || from.caret > change.end) return undefined;

  const removed = [
    from.text.slice(change.start, from.caret),
    from.text.slice(from.caret, change.end),
  ] as const;
  const kind = kindOf(change.text, removed);
  let typed = CLOSED_PAIR.test(change.text) ? 1 : change.text.length;
  if (kind === "enter") typed = LINE_BREAK.exec(change.text)?.[0].length ?? typed;
  const trimmed = changes
    .filter((it) => it !== change && it.end <= change.start)
    .reduce((sum, it) => sum + it.end - it.start, 0);
  return {
    kind,
    from,
    to: { text, caret: change.start - trimmed + typed },
    removed,
    inserted: [change.text.slice(0, typed), change.text.slice(typed)],
    trims: changes.length > 1,
  };
}

function kindOf(inserted: string, [before, after]: Stroke["removed"]): Stroke["kind"] {
  if (ONE_CHARACTER.test(inserted)) return before === "" && after === inserted ? "overtype" : "character";
  if (LINE_BREAK.test(inserted) && inserted.trim() === "") return "enter";
  return inserted === "" && after === "" && ONE_CHARACTER.test(before) ? "backspace" : "other";
}

/** `draft` after the same key. None if the key removed text that `draft` does not have. */
export function replay(stroke: Stroke, draft: Draft): Draft | undefined {
  let [before, after] = [draft.text.slice(0, draft.caret), draft.text.slice(draft.caret)];
  if (!before.endsWith(stroke.removed[0])) return undefined;
  before = before.slice(0, before.length - stroke.removed[0].length);
  if (after.startsWith(stroke.removed[1])) after = after.slice(stroke.removed[1].length);
  else if (stroke.kind !== "overtype") return undefined;

  let typed = stroke.inserted[0];
  if (stroke.kind === "enter") {
    const line = startOfLine({ text: before, caret: before.length });
    const indentation = line.slice(0, line.length - line.trimStart().length);
    if (stroke.trims && line === indentation) before = before.slice(0, before.length - line.length);
    typed = typed.replace(/[ \t]*$/, indentation);
  }
  const isPair = CLOSED_PAIR.test(stroke.inserted.join(""));
  const behind = isPair && !HAS_ROOM_FOR_CLOSER.test(after) ? "" : stroke.inserted[1];
  return { text: before + typed + behind + after, caret: before.length + typed.length };
}
