// The shape of a TextMate grammar's rules, and two helpers for writing them.
//
// VS Code takes a token for a string or a comment if a word of its scope says so, and for code again inside
// `meta.embedded`. That decides where brackets get colours and where suggestions pop up.

/**
 * @typedef {object} Rule
 * @property {string} [include]
 * @property {string} [name] The scopes of all that the rule matches.
 * @property {string} [contentName] The scopes of what lies between `begin` and `end`.
 * @property {string} [match]
 * @property {string} [begin]
 * @property {string} [end]
 * @property {string} [while] Is tried at the start of each line, and ends every rule inside when it fails.
 * @property {Record<number, Rule>} [captures]
 * @property {Record<number, Rule>} [beginCaptures]
 * @property {Record<number, Rule>} [endCaptures]
 * @property {Rule[]} [patterns]
 */

/** A regex for Oniguruma, in which a backslash needs no second one. */
export const regex = String.raw;

/**
 * @param {...string} names Rules of the grammar's repository.
 * @returns {Rule[]}
 */
export function include(...names) {
  return names.map((name) => ({ include: `#${name}` }));
}
