// Elixir's code. The scopes are those that package.json gives the server's tokens, so that few colours change
// when the server answers.

/** @import { Rule } from "./rule.mjs" */
import { include, regex } from "./rule.mjs";

export const ATOM = "variable.other.constant constant.other.symbol.elixir";
export const COMMENT = "comment.line.number-sign.elixir";
export const EMBEDDED_ELIXIR = "meta.embedded.line.elixir";
const FUNCTION = "entity.name.function.elixir";
const KEYWORD = "keyword.control.elixir";

const NAME = regex`[\p{Ll}\p{Lo}\p{Lm}_]\w*[?!]?`;
const ATOM_NAME = regex`[\p{L}_][\w@]*[?!]?`;
const NAME_ENDS = regex`(?![\w?!])`;
const OPERATOR = regex`~~~|===|!==|&&&|\|\|\||<<<|>>>|~>>|<<~|<~>|<\|>|\^\^\^|\+\+\+|---|\.\.\.|\.\.|::|->|=>|==|=~|!=|<=|>=|&&|\|\||\|>|~>|<~|<-|\\\\|\+\+|--|<>|\*\*|//|[@!^&+*/<>=|-]`;

const DEFINES_FUNCTION = "defp?|defmacrop?|defguardp?|defdelegate";
const KEYWORDS = [
  "do|end|fn|else|rescue|catch|after|when|and|or|not|in",
  `${DEFINES_FUNCTION}|defmodule|defprotocol|defimpl|defstruct|defexception|defoverridable`,
  "alias|import|require|use",
  "if|unless|case|cond|with|for|try|receive|raise|reraise|throw|quote|unquote|unquote_splicing|super",
].join("|");

/** Where two rules match at one place, the first wins. @type {Rule[]} */
const code = [
  { name: COMMENT, match: "#.*" },
  ...include("literals"),
  { name: "constant.numeric.character.elixir", match: regex`\?\\?.` },
  { name: ATOM, match: regex`${ATOM_NAME}:(?=\s)` },
  { name: ATOM, match: regex`:(?:${ATOM_NAME}|<<>>|%\{\}|\{\}|%|${OPERATOR}|\.)` },
  {
    name: "constant.numeric.elixir",
    match: regex`0x[\h_]+|0o[0-7_]+|0b[01_]+|\d[\d_]*(?:\.\d[\d_]*(?:[eE][-+]?\d[\d_]*)?)?`,
  },
  { name: "constant.language.elixir", match: `(?:true|false|nil)${NAME_ENDS}` },
  { name: "variable.language.elixir", match: `__(?:MODULE|DIR|ENV|CALLER|STACKTRACE)__${NAME_ENDS}` },
  { name: "variable.language.attribute.elixir", match: `@${NAME}` },
  {
    match: regex`(${DEFINES_FUNCTION})[ \t]+(?!unquote\()(${NAME})`,
    captures: { 1: { name: KEYWORD }, 2: { name: FUNCTION } },
  },
  { name: KEYWORD, match: `(?:${KEYWORDS})${NAME_ENDS}` },
  {
    match: regex`([A-Z]\w*)(?:\.(${NAME}))?`,
    captures: { 1: { name: "entity.name.namespace.elixir" }, 2: { name: FUNCTION } },
  },
  { match: regex`\.?(${NAME})(?=\()`, captures: { 1: { name: FUNCTION } } },
  // After a dot even `end` is a plain name.
  { match: regex`\.(${NAME})`, captures: { 1: { name: "variable.other.property.elixir" } } },
  { name: "variable.other.readwrite.elixir", match: regex`${NAME}|&\d+` },
  { name: "punctuation.section.bitstring.elixir", match: "<<(?![<~])|>>(?!>)" },
  { name: "keyword.operator.elixir", match: OPERATOR },
];

/** @type {Record<string, Rule>} */
export const elixirRules = {
  elixir: { patterns: code },
  // Braces nest only where a brace ends the code. Elsewhere one that is left open would spoil the lines below.
  "elixir-in-braces": {
    patterns: [
      ...include("elixir"),
      { begin: regex`\{`, end: regex`\}`, patterns: include("elixir-in-braces") },
    ],
  },
};
