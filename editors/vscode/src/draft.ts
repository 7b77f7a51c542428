// Texts with a caret, and the differences between them. Offsets count UTF-16 code units.

export interface Draft {
  readonly text: string;
  readonly caret: number;
}

/** Replaces `start..end` of a text. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function same(a: Draft, b: Draft): boolean {
  return a.caret === b.caret && a.text === b.text;
}

/** The caret's line up to the caret. */
export function startOfLine({ text, caret }: Draft): string {
  const before = text.slice(0, caret);
  return before.slice(before.lastIndexOf("\n") + 1);
}

/** The caret's line from the caret on, without its ending. */
export function restOfLine({ text, caret }: Draft): string {
  return text.slice(caret).split(/[\r\n]/, 1)[0] ?? "";
}

/** The caret's line up to the caret, without its indentation. */
export function typedOnLine(draft: Draft): string {
  return startOfLine(draft).trimStart();
}

/** The one splice that turns `from` into `to`. */
export function difference(from: string, to: string): Splice {
  const start = commonPrefix(from, to);
  const tail = commonSuffix(from.slice(start), to.slice(start));
  return { start, end: from.length - tail, text: to.slice(start, to.length - tail) };
}

/**
 * Splices that turn `from` into `to` and carry VS Code's caret along, so that no key can fall between
 * an edit and a move of the caret. None if that cannot be done, which is only at the end of the text.
 */
export function splicesAroundCaret(from: Draft, to: Draft): Splice[] | undefined {
  const [fromAfter, toAfter] = [from.text.slice(from.caret), to.text.slice(to.caret)];
  const [fromBefore, toBefore] = [from.text.slice(0, from.caret), to.text.slice(0, to.caret)];
  const splices: Splice[] = [];
  if (fromBefore !== toBefore) {
    // Reaching up to the caret keeps VS Code from trimming the indentation that it has just added.
    const start = commonPrefix(fromBefore, toBefore);
    splices.push({ start, end: from.caret, text: toBefore.slice(start) });
  }
  if (fromAfter !== toAfter) {
    if (fromAfter === "") return undefined;
    // What stays of the line is left out, as the user may be moving the caret through it just now.
    const kept = commonPrefix(restOfLine(from), toAfter);
    const [removed, inserted] = [fromAfter.slice(kept), toAfter.slice(kept)];
    // The caret stays in front of a replacement, but is pushed along by a bare insertion.
    const tail = commonSuffix(removed.slice(isInsideCharacter(removed, 1) ? 2 : 1), inserted);
    const text = inserted.slice(0, inserted.length - tail);
    splices.push({ start: from.caret + kept, end: from.text.length - tail, text });
  }
  return splices;
}

/** `draft` after the caret of `seen`, the text that it differs from, has moved to `caret`. */
export function follow(draft: Draft, seen: Draft, caret: number): Draft | undefined {
  // A move within the line, over text that both have beside their carets, is the same move in the draft.
  const passed = seen.text.slice(Math.min(caret, seen.caret), Math.max(caret, seen.caret));
  const alike = draft.caret + caret - seen.caret;
  if (alike >= 0 && !passed.includes("\n") && draft.text.startsWith(passed, Math.min(alike, draft.caret)))
    return { text: draft.text, caret: alike };

  const tail = seen.text.length - caret;
  const fromStart = caret <= commonPrefix(seen.text, draft.text) ? caret : undefined;
  const fromEnd = tail <= commonSuffix(seen.text, draft.text) ? draft.text.length - tail : undefined;
  const moved = caret < seen.caret ? (fromStart ?? fromEnd) : (fromEnd ?? fromStart);
  return moved === undefined ? undefined : { text: draft.text, caret: moved };
}

function commonPrefix(a: string, b: string): number {
  const limit = Math.min(a.length, b.length);
  let length = 0;
  while (length < limit && a.charCodeAt(length) === b.charCodeAt(length)) length++;
  return isInsideCharacter(a, length) || isInsideCharacter(b, length) ? length - 1 : length;
}

function commonSuffix(a: string, b: string): number {
  const limit = Math.min(a.length, b.length);
  let length = 0;
  while (length < limit && a.charCodeAt(a.length - length - 1) === b.charCodeAt(b.length - length - 1))
    length++;
  const splits = isInsideCharacter(a, a.length - length) || isInsideCharacter(b, b.length - length);
  return splits ? length - 1 : length;
}

function isInsideCharacter(text: string, offset: number): boolean {
  return offset > 0 && (text.startsWith("\r\n", offset - 1) || (text.codePointAt(offset - 1) ?? 0) > 0xffff);
}
