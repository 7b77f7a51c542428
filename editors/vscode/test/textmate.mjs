// Reads text with our grammars, by the two libraries that VS Code reads it with.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

import { grammars } from "../grammars/index.mjs";

/** @typedef {"code" | "comment" | "string"} Kind Markup and a template's prose count as code. */

/** By the two bits of a token's metadata that VS Code calls its standard type. The last is for a regex. @type {Kind[]} */
const KINDS = ["code", "comment", "string", "string"];
const STANDARD_TYPE_OFFSET = 8;
/** Our fences are injected into the grammar of this name. Its one rule stands in for the fences of other languages. */
const MARKDOWN = {
  scopeName: "text.html.markdown",
  patterns: [{ name: "markup.fenced_code.block.markdown", begin: "^````", end: "^````" }],
};

const wasm = createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm");
await oniguruma.loadWASM(new Uint8Array(readFileSync(wasm)).buffer);
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  async loadGrammar(scopeName) {
    const grammar = [...grammars, MARKDOWN].find((it) => it.scopeName === scopeName);
    return grammar && textmate.parseRawGrammar(JSON.stringify(grammar), "grammar.json");
  },
  getInjections(scopeName) {
    const injected = grammars.filter((it) => it.injectionSelector?.includes(scopeName));
    return injected.map((it) => it.scopeName);
  },
});

/** @param {string} path */
async function grammarOf(path) {
  let scopeName = "source.elixir";
  if (/\.md$/i.test(path)) scopeName = MARKDOWN.scopeName;
  else if (/\.heex$/i.test(path)) scopeName = "text.html.heex";
  else if (/\.html\.l?eex$/i.test(path)) scopeName = "text.html.elixir";
  else if (/\.l?eex$/i.test(path)) scopeName = "text.elixir";
  const grammar = await registry.loadGrammar(scopeName);
  if (!grammar) throw new Error(`there is no grammar ${scopeName}`);
  return grammar;
}

/**
 * For each line, the kind of each of its UTF-16 units.
 * @param {string} path Only its extension counts.
 * @param {string[]} lines
 * @returns {Promise<Kind[][]>}
 */
export async function kindsByGrammar(path, lines) {
  const grammar = await grammarOf(path);
  let state = textmate.INITIAL;
  return lines.map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine2(line, state);
    state = ruleStack;
    const kinds = Array(line.length);
    // A token is two numbers: where it starts, and its metadata.
    for (let at = 0; at < tokens.length; at += 2) {
      const standardType = ((tokens[at + 1] ?? 0) >> STANDARD_TYPE_OFFSET) & 0b11;
      kinds.fill(KINDS[standardType], tokens[at], tokens[at + 2]);
    }
    return kinds;
  });
}

/**
 * The innermost scope at the first `word` of `text`.
 * @param {string} path Only its extension counts.
 * @param {string} text
 * @param {string} word
 * @returns {Promise<string | undefined>}
 */
export async function scopeAt(path, text, word) {
  const grammar = await grammarOf(path);
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const column = line.indexOf(word);
    if (column >= 0) return tokens.find((token) => column < token.endIndex)?.scopes.at(-1);
  }
  return undefined;
}
