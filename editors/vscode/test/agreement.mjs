// Measures how far the grammars agree with our lexers on what is a string, a comment and code:
// `npm run agreement -- BINARY FOLDER`. It fails below 99.9% of the characters.

/** @import { Comparison } from "./compare.mjs" */
import { isUtf8 } from "node:buffer";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { extname, join, resolve } from "node:path";

import { compare } from "./compare.mjs";

const NEEDED_PERCENT = 99.9;
const EXTENSIONS = [".ex", ".exs", ".heex", ".eex", ".leex"];
const WORST_SHOWN = 10;

/** @param {string} problem @returns {never} */
function fail(problem) {
  console.error(`${problem}; usage: npm run agreement -- BINARY FOLDER`);
  process.exit(2);
}

/**
 * Prints the share of the characters on which both agree, and returns it.
 * @param {string} title
 * @param {Comparison[]} comparisons
 * @returns {number}
 */
function report(title, comparisons) {
  const characters = comparisons.reduce((sum, it) => sum + it.characters, 0);
  const differences = comparisons.reduce((sum, it) => sum + it.differences, 0);
  const percent = 100 - (100 * differences) / Math.max(characters, 1);
  const counts = `${differences} of ${characters} characters differ, in ${comparisons.length} files`;
  console.log(`${title.padEnd(6)} ${percent.toFixed(4).padStart(8)}%  ${counts}`);
  return percent;
}

// npm runs a script in the package's folder, and a relative path is meant from the user's.
const [binary, folder] = process.argv.slice(2).map((path) => resolve(process.env.INIT_CWD ?? ".", path));
if (!binary || !folder) fail("a path is missing");
for (const path of [binary, folder]) if (!existsSync(path)) fail(`there is no ${path}`);
const files = readdirSync(folder, { recursive: true, withFileTypes: true })
  .filter((entry) => entry.isFile() && EXTENSIONS.includes(extname(entry.name)))
  .map((entry) => join(entry.parentPath, entry.name))
  .map((path) => ({ path, bytes: readFileSync(path) }))
  .filter(({ bytes }) => isUtf8(bytes));
if (files.length === 0) fail(`${folder} holds no Elixir and no template`);

const comparisons = await compare(binary, files);
const differing = comparisons.filter((it) => it.first).sort((a, b) => b.differences - a.differences);
for (const { first, differences } of differing.slice(0, WORST_SHOWN))
  console.log(`${first} (${differences} in all)`);
for (const extension of EXTENSIONS) {
  const own = comparisons.filter(({ path }) => extname(path) === extension);
  if (own.length > 0) report(extension, own);
}
process.exitCode = report("all", comparisons) >= NEEDED_PERCENT ? 0 : 1;
