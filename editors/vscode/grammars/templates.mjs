// HEEx, and EEx in HTML and in plain text. The JavaScript and the CSS in them get their colours from the server.

/** @import { Rule } from "./rule.mjs" */
import { COMMENT, EMBEDDED_ELIXIR } from "./elixir.mjs";
import { include, regex } from "./rule.mjs";

const CODE_DELIMITER = { name: "punctuation.section.embedded.elixir" };
const TAG_DELIMITER = { name: "punctuation.definition.tag.html" };
const HTML_TAG = "entity.name.tag.html";
const NAME_CHARACTER = regex`[^\s<>/="'{}]`;

/**
 * @param {string} name A regex.
 * @param {string} scope
 * @param {string} attributes The rule for its attributes.
 * @returns {Rule}
 */
function tag(name, scope, attributes) {
  return {
    begin: `(</?)(${name}${NAME_CHARACTER}*)`,
    beginCaptures: { 1: TAG_DELIMITER, 2: { name: scope } },
    // A tag that lacks its `>` ends before the next one.
    end: "(/?>)|(?=<[^%])",
    endCaptures: { 1: TAG_DELIMITER },
    patterns: include(attributes),
  };
}

/**
 * `<script>` and `<style>`, which hold no markup and no `{…}`.
 * @param {string} attributes The rule for their attributes.
 * @returns {Rule[]}
 */
function rawElements(attributes) {
  return ["script", "style"].map((name) => ({
    begin: `(<)(${name})(?!${NAME_CHARACTER})`,
    beginCaptures: { 1: TAG_DELIMITER, 2: { name: HTML_TAG } },
    end: "(/>)|(?=<[^%])",
    endCaptures: { 1: TAG_DELIMITER },
    patterns: [
      ...include(attributes),
      { begin: ">", beginCaptures: { 0: TAG_DELIMITER }, end: `(?=</${name})`, patterns: include("eex") },
    ],
  }));
}

/**
 * EEx takes its tags out before the markup is read, so they are live even in a comment and in a quoted value.
 * @type {Rule[]}
 */
const eexTags = [
  { name: "constant.character.escape.eex", match: "<%%" },
  { name: "comment.block.eex", begin: "<%!--", end: "--%>" },
  { name: "comment.block.eex", begin: "<%#", end: "%>" },
  {
    name: EMBEDDED_ELIXIR,
    begin: "<%[=/|]?",
    end: "%>",
    captures: { 0: CODE_DELIMITER },
    patterns: [{ name: COMMENT, match: "#.*?(?=%>)" }, ...include("elixir")],
  },
];

/** @type {Rule[]} */
const htmlAttributes = [
  ...include("eex-tags"),
  ...['"', "'"].map((quote) => {
    return { name: "string.quoted.html", begin: quote, end: quote, patterns: include("eex-tags", "entity") };
  }),
  { name: "string.unquoted.html", match: regex`(?<==)[^\s<>"'{}]+` },
  { name: "entity.other.attribute-name.html", match: `${NAME_CHARACTER}+` },
];

/** @type {Rule[]} */
const htmlText = [
  ...include("eex", "entity"),
  { name: "comment.block.html", begin: "<!--", end: "-->", patterns: include("eex-tags") },
  { name: "keyword.control.doctype.html", match: "(?i)<!doctype[^>]*>" },
];

/** @type {Record<string, Rule>} */
export const templateRules = {
  "eex-tags": { patterns: eexTags },
  // package.json names this scope, so that a bracket in prose needs no partner.
  eex: { patterns: [...include("eex-tags"), { name: "meta.text.bracket", match: regex`[()\[\]{}]` }] },
  entity: { name: "constant.character.escape.entity.html", match: regex`&(?:\w+|#\d+|#[xX]\h+);` },

  "html-attributes": { patterns: htmlAttributes },
  "html-eex": {
    patterns: [...htmlText, ...rawElements("html-attributes"), tag("[a-zA-Z]", HTML_TAG, "html-attributes")],
  },

  curly: {
    name: EMBEDDED_ELIXIR,
    begin: regex`\{`,
    end: regex`\}`,
    captures: { 0: CODE_DELIMITER },
    patterns: [{ name: COMMENT, match: regex`#[^{}]*(?=\})` }, ...include("elixir-in-braces")],
  },
  "heex-attributes": { patterns: include("curly", "html-attributes") },
  "heex-markup": {
    patterns: [
      ...htmlText,
      ...rawElements("heex-attributes"),
      tag("[.A-Z]", "entity.name.function support.class.component.heex", "heex-attributes"),
      tag(":", "entity.name.type.slot.heex", "heex-attributes"),
      tag("[a-z]", HTML_TAG, "heex-attributes"),
    ],
  },
  heex: {
    patterns: [
      {
        begin: regex`(?=<([\w.:-]+)\s[^<>]*phx-no-curly-interpolation(?![^<>]*/>))`,
        end: regex`(?=</\1\s*>)`,
        patterns: include("heex-markup"),
      },
      ...include("curly", "heex-markup"),
    ],
  },
};
