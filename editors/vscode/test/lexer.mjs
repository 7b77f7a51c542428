// Asks our own lexers what is a string, a comment and code, through `elixir-analyzer parse`.
//
// That command prints one language of a file. So the templates in sigils and the Elixir in templates are written to
// files of their own, and parsed in the next round.

/** @import { Kind } from "./textmate.mjs" */
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";

/**
 * @typedef {object} Text A file, or a part of one that is in another language.
 * @property {string} extension
 * @property {Buffer} bytes
 * @property {Kind[]} kinds The kind of each byte of the whole file, which this module fills in.
 * @property {number} offset Where the text starts in that file.
 */

const STRING_TOKENS =
  /^(SIGIL_(NAME|MODIFIERS)|STRING_(BEGIN|END)|MARGIN|TEXT|ESCAPE|INVALID_\w+_ESCAPE|Quote|ValueText)$/;
const COMMENT_TOKENS = /^(COMMENT|CommentOpen|CommentText|CommentClose)$/;
const TEMPLATE_SIGILS = new Map([
  ["~H", ".heex"],
  ["~E", ".html.eex"],
  ["~L", ".html.eex"],
]);

/**
 * Fills in the kinds of `text` from its printed tree.
 * @param {Text} text
 * @param {string} tree
 * @returns {Text[]} The texts inside it.
 */
function classify(text, tree) {
  /** @type {Text[]} */
  const inner = [];
  /** The extension for the template that the tokens are in. @type {string | undefined} */
  let sigilExtension;
  let isInQuotes = false;
  for (const [, token = "", from, to] of tree.matchAll(/^ *(\w+)@(\d+)\.\.(\d+) "/gm)) {
    const bytes = text.bytes.subarray(Number(from), Number(to));
    const offset = text.offset + Number(from);
    if (token === "SIGIL_NAME") sigilExtension = TEMPLATE_SIGILS.get(bytes.toString());
    if (token === "STRING_END") sigilExtension = undefined;
    if (token === "Quote") isInQuotes = !isInQuotes;

    /** @type {Kind} */
    let kind = "code";
    if (COMMENT_TOKENS.test(token)) kind = "comment";
    // The value of `style` or `onclick` is raw text.
    if (STRING_TOKENS.test(token) || (token === "RawText" && isInQuotes)) kind = "string";
    text.kinds.fill(kind, offset, offset + bytes.length);

    if (token === "Code") inner.push({ ...text, extension: ".exs", bytes, offset });
    if (token === "TEXT" && sigilExtension) inner.push({ ...text, extension: sigilExtension, bytes, offset });
  }
  return inner;
}

/**
 * @param {string} binary
 * @param {Text[]} texts
 * @returns {Promise<Text[]>} The texts inside them.
 */
async function parseRound(binary, texts) {
  const folder = mkdtempSync(join(tmpdir(), "elixir-analyzer-"));
  try {
    const waiting = new Map(texts.map((text, index) => [`${index}${text.extension}`, text]));
    for (const [name, text] of waiting) writeFileSync(join(folder, name), text.bytes);
    const parser = spawn(binary, ["parse", "--format", "json", folder], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    const inner = [];
    for await (const row of createInterface(parser.stdout)) {
      const { file, tree } = JSON.parse(row);
      const text = waiting.get(basename(file));
      if (text) inner.push(...classify(text, tree));
      waiting.delete(basename(file));
    }
    if (waiting.size > 0) throw new Error(`${binary} printed no tree for ${waiting.size} texts`);
    return inner;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * For each file, the kind of each of its bytes.
 * @param {string} binary
 * @param {{ path: string, bytes: Buffer }[]} files
 * @returns {Promise<Kind[][]>}
 */
export async function kindsByLexer(binary, files) {
  /** @type {Text[]} */
  let texts = files.map(({ path, bytes }) => {
    const extension = /(\.html)?\.\w+$/.exec(path)?.[0] ?? ".exs";
    return { extension, bytes, kinds: Array(bytes.length).fill("code"), offset: 0 };
  });
  const kinds = texts.map((text) => text.kinds);
  while (texts.length > 0) texts = await parseRound(binary, texts);
  return kinds;
}
