// The grammars that package.json lists. They colour a file before the server answers, and tell VS Code what is a
// string, a comment and code.

/** @import { Rule } from "./rule.mjs" */
import { elixirRules } from "./elixir.mjs";
import { literalRules } from "./literals.mjs";
import { include, regex } from "./rule.mjs";
import { templateRules } from "./templates.mjs";

/**
 * @typedef {object} Grammar
 * @property {string} scopeName
 * @property {string} [injectionSelector]
 * @property {Rule[]} patterns
 * @property {Record<string, Rule>} repository
 */

/** `rule` is where a text starts, and `fences` is a regex for the language's names in Markdown. */
const LANGUAGES = [
  { scopeName: "source.elixir", rule: "elixir", fences: "elixir|exs?|iex" },
  { scopeName: "text.html.heex", rule: "heex", fences: "heex|phoenix-heex|html-heex" },
  { scopeName: "text.html.elixir", rule: "html-eex", fences: "html[-+.]l?eex|leex" },
  { scopeName: "text.elixir", rule: "eex", fences: "eex" },
];

// Each grammar has all rules and refers to no other grammar, as another extension may replace one of them.
const repository = { ...elixirRules, ...literalRules, ...templateRules };

/**
 * @param {(typeof LANGUAGES)[number]} language
 * @returns {Rule}
 */
function fence({ rule, fences }) {
  const marks = { name: "punctuation.definition.markdown" };
  const isInside = "(?:^|\\G)(?!\\s*(?:`{3,}|~{3,})\\s*$)";
  return {
    name: "markup.fenced_code.block.markdown",
    begin: "(?:^|\\G)\\s*(`{3,}|~{3,})" + regex`\s*((?i:${fences}))(?:[\s,{].*)?$`,
    beginCaptures: { 1: marks, 2: { name: "fenced_code.block.language.markdown" } },
    end: regex`(?:^|\G)\s*(\1[~\x60]*)\s*$`,
    endCaptures: { 1: marks },
    patterns: [
      { name: `meta.embedded.block.${rule}`, begin: isInside, while: isInside, patterns: include(rule) },
    ],
  };
}

/** @type {Grammar[]} */
export const grammars = [
  ...LANGUAGES.map(({ scopeName, rule }) => ({ scopeName, patterns: include(rule), repository })),
  {
    scopeName: "markdown.elixir-analyzer.fences",
    injectionSelector: "L:text.html.markdown - markup.fenced_code - markup.raw",
    patterns: LANGUAGES.map(fence),
    repository,
  },
];
