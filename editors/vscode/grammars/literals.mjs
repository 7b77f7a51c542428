// Elixir's strings, charlists, quoted atoms and sigils, with each of their delimiters.

/** @import { Rule } from "./rule.mjs" */
import { ATOM, EMBEDDED_ELIXIR } from "./elixir.mjs";
import { include, regex } from "./rule.mjs";

/** @typedef {{ opener: string, closer: string }} Delimiter Both are regexes. */

const STRING = "string.quoted.elixir";
const REGEX = "string.regexp.elixir";
const MODIFIERS = "[a-zA-Z0-9]*";

/** @type {Delimiter[]} */
const HEREDOCS = ['"""', "'''"].map((quotes) => ({ opener: quotes, closer: regex`^[ \t]*${quotes}` }));
/** @type {Delimiter[]} */
const QUOTES = ['"', "'"].map((quote) => ({ opener: quote, closer: quote }));
/** @type {Delimiter[]} */
const INLINE = [
  ...QUOTES,
  { opener: "/", closer: "/" },
  { opener: regex`\|`, closer: regex`\|` },
  { opener: regex`\(`, closer: regex`\)` },
  { opener: regex`\[`, closer: regex`\]` },
  { opener: regex`\{`, closer: regex`\}` },
  { opener: "<", closer: ">" },
];

const TEMPLATE_SIGILS = [
  { letters: "H", scope: "meta.embedded.block.heex", rule: "heex" },
  { letters: "[EL]", scope: "meta.embedded.block.html-eex", rule: "html-eex" },
];

/** The first that fits a sigil's letters applies. */
const TEXT_SIGILS = [
  { letters: "r", scope: REGEX, patterns: include("interpolation", "raw-escape") },
  { letters: "R", scope: REGEX, patterns: include("raw-escape") },
  { letters: "[a-z]", scope: STRING, patterns: include("interpolation", "escape") },
  { letters: "[A-Z][A-Z0-9]*", scope: STRING, patterns: include("raw-escape") },
];

/**
 * A template ends with its sigil, also while a tag or a brace in it is open.
 * One of several lines that is no heredoc is left a string, as no rule could ensure that for it.
 * @param {(typeof TEMPLATE_SIGILS)[number]} sigil
 * @returns {Rule[]}
 */
function templateSigil({ letters, scope, rule }) {
  const delimiter = { name: STRING };
  const heredocs = HEREDOCS.map(({ opener, closer }) => ({
    begin: `~${letters}${opener}`,
    end: closer + MODIFIERS,
    captures: { 0: delimiter },
    patterns: [{ name: scope, begin: `^(?!${closer})`, while: `^(?!${closer})`, patterns: include(rule) }],
  }));
  const inline = INLINE.map(({ opener, closer }) => ({
    match: regex`(~${letters}${opener})((?:[^\\${closer}]|\\.)*+)(${closer}${MODIFIERS})`,
    captures: { 1: delimiter, 2: { name: scope, patterns: include(rule) }, 3: delimiter },
  }));
  return [...heredocs, ...inline];
}

/**
 * @param {(typeof TEXT_SIGILS)[number]} sigil
 * @returns {Rule[]}
 */
function textSigil({ letters, scope, patterns }) {
  return [...HEREDOCS, ...INLINE].map(({ opener, closer }) => {
    return { name: scope, begin: `~${letters}${opener}`, end: closer + MODIFIERS, patterns };
  });
}

const inString = include("interpolation", "escape");

/** @type {Record<string, Rule>} */
export const literalRules = {
  literals: {
    patterns: [
      ...TEMPLATE_SIGILS.flatMap(templateSigil),
      ...TEXT_SIGILS.flatMap(textSigil),
      ...HEREDOCS.map(({ opener, closer }) => ({
        name: STRING,
        begin: opener,
        end: closer,
        patterns: inString,
      })),
      ...QUOTES.flatMap(({ opener, closer }) => [
        { name: `${STRING} ${ATOM}`, begin: `:${opener}`, end: closer, patterns: inString },
        // A colon behind the closer makes a keyword's key.
        { name: STRING, begin: opener, end: regex`${closer}(?::(?=\s))?`, patterns: inString },
      ]),
    ],
  },
  interpolation: {
    name: EMBEDDED_ELIXIR,
    begin: regex`#\{`,
    end: regex`\}`,
    captures: { 0: { name: "punctuation.section.embedded.elixir" } },
    patterns: include("elixir-in-braces"),
  },
  escape: {
    name: "constant.character.escape.elixir",
    match: regex`\\(?:x\h{1,2}|u\h{4}|[ux]\{\h+\}|.|$)`,
  },
  // It has no colour, but keeps the character behind it from closing the sigil.
  "raw-escape": { match: regex`\\.` },
};
