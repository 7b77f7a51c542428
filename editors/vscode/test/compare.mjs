// Compares the grammars with our lexers, character by character.

import { kindsByLexer } from "./lexer.mjs";
import { kindsByGrammar } from "./textmate.mjs";

/**
 * @typedef {object} Comparison
 * @property {string} path
 * @property {number} characters Line breaks are left out, as a grammar gives them no kind.
 * @property {number} differences
 * @property {string} [first] Where the two differ first, and how.
 */

/**
 * @param {string} binary
 * @param {{ path: string, bytes: Buffer }[]} files All are UTF-8.
 * @returns {Promise<Comparison[]>}
 */
export async function compare(binary, files) {
  const byLexer = await kindsByLexer(binary, files);
  const comparisons = [];
  for (const [index, { path, bytes }] of files.entries()) {
    const text = bytes.toString();
    const byGrammar = await kindsByGrammar(path, text.split(/\r?\n/));
    /** @type {Comparison} */
    const comparison = { path, characters: 0, differences: 0 };
    let [byte, line, column] = [0, 0, 0];
    for (const character of text) {
      if (character !== "\n" && character !== "\r") {
        const [wanted, found] = [byLexer[index]?.[byte], byGrammar[line]?.[column]];
        comparison.characters += 1;
        if (found !== wanted) {
          comparison.differences += 1;
          comparison.first ??= `${path}:${line + 1}:${column + 1}: ${wanted} to the lexer, ${found} to the grammar`;
        }
      }
      byte += Buffer.byteLength(character);
      column += character.length;
      if (character === "\n") [line, column] = [line + 1, 0];
    }
    comparisons.push(comparison);
  }
  return comparisons;
}
