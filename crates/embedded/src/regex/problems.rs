//! What can be wrong with a pattern. Each message starts with the engine's own words, so that users can search for them.

pub(super) type Problem = &'static str;

macro_rules! problems {
    ($($name:ident $words:literal $($advice:literal)?,)*) => {
        $(pub(super) const $name: Problem = concat!($words $(, "; ", $advice)?);)*
    };
}

problems! {
    TRAILING_BACKSLASH r"\ at end of pattern" r"write `\\` for a backslash",
    TRAILING_CONTROL r"\c at end of pattern",
    BAD_CONTROL r"\c must be followed by a printable ASCII character",
    UNKNOWN_ESCAPE r"unrecognized character follows \" "remove the backslash, or double it",
    PERL_ESCAPE r"PCRE2 does not support \F, \L, \l, \N{name}, \U, or \u" r"write a code point as `\x{…}`",
    NO_DIGITS r"digits missing after \x or in \x{} or \o{} or \N{U+}",
    NOT_HEX r"non-hex character in \x{} (closing brace missing?)",
    NOT_OCTAL r"non-octal character in \o{} (closing brace missing?)",
    NO_OCTAL_BRACE r"missing opening brace after \o",
    CODE_TOO_LARGE r"character code point value in \x{} or \o{} is too large"
        "the most is FF, or 10FFFF with the `u` modifier",
    OCTAL_TOO_LARGE r"octal value is greater than \377 in 8-bit non-UTF-8 mode" "add the `u` modifier",
    SURROGATE "disallowed Unicode code point (>= 0xd800 && <= 0xdfff)" "write the character, not its surrogates",
    CODE_NEEDS_UNICODE r"\N{U+dddd} is supported only in Unicode (UTF) mode" "add the `u` modifier",
    MALFORMED_PROPERTY r"malformed \P or \p sequence" r"write it like `\p{Lu}`",
    UNKNOWN_PROPERTY r"unknown property after \P or \p" "use a category such as `Lu`, or a script such as `Greek`",

    NOTHING_TO_REPEAT "quantifier does not follow a repeatable item" "escape it to match the character itself",
    COUNTS_OUT_OF_ORDER "numbers out of order in {} quantifier" "put the smaller one first",
    COUNT_TOO_BIG "number too big in {} quantifier" "the most is 65535",
    TOO_LARGE "regular expression is too large" "a repeated group is copied once for each count",

    UNCLOSED_CLASS "missing terminating ] for character class" r"write `\[` for a bracket",
    ESCAPE_IN_CLASS "escape sequence is invalid in character class" "move it out of the brackets",
    NOT_NEWLINE_IN_CLASS r"\N is not supported in a class" r"write `[^\n]`",
    RANGE_OUT_OF_ORDER "range out of order in character class" r"put the lower end first, or write `\-` for a hyphen",
    INVALID_RANGE "invalid range in character class" r"write `\-` for a hyphen",
    POSIX_OUTSIDE_CLASS "POSIX named classes are supported only within a class" "write it like `[[:alpha:]]`",
    POSIX_COLLATING "POSIX collating elements are not supported",
    UNKNOWN_POSIX "unknown POSIX class name" "use one such as `alpha`, `digit`, `space` or `punct`",
    SET_TOO_DEEP "extended character class nesting is too deep",
    SET_NO_LEFT_OPERAND "unexpected operator in extended character class (no preceding operand)",
    SET_NO_RIGHT_OPERAND "expected operand after operator in extended character class",
    SET_NO_OPERATOR "unexpected expression in extended character class (no preceding operator)",
    SET_EMPTY "empty expression in extended character class",
    SET_UNCLOSED "terminating ] with no following closing parenthesis in (?[...]",
    SET_BARE_CHARACTER "unexpected character in (?[...]) extended character class" "put it in brackets",

    UNCLOSED_GROUP "missing closing parenthesis" r"write `\(` for a parenthesis",
    UNOPENED_GROUP "unmatched closing parenthesis" r"write `\)` for a parenthesis",
    UNCLOSED_COMMENT "missing ) after (?# comment",
    TOO_DEEP "parentheses are too deeply nested" "the most is 250 levels",
    TOO_MANY_CAPTURES "too many capturing groups (maximum 65535)",
    UNKNOWN_GROUP "unrecognized character after (? or (?-" "a group that captures nothing starts with `(?:`",
    UNKNOWN_P_GROUP "unrecognized character after (?P" "expected `<`, `=` or `>`",
    OPTION_HYPHEN "invalid hyphen in option setting",

    NO_SUCH_GROUP "reference to non-existent subpattern",
    RELATIVE_ZERO "a relative value of zero is not allowed",
    NUMBER_TOO_BIG "subpattern number is too big",
    NO_DIGIT_AFTER_SIGN "digit expected after (?+ or (?-",
    UNCLOSED_RECURSION "(?R (recursive pattern call) must be followed by a closing parenthesis",
    LEFT_RECURSION "recursive call could loop indefinitely" "match something before the call",
    BAD_G r"\g is not followed by a braced, angle-bracketed, or quoted name/number or by a plain number",
    BAD_K r"\k is not followed by a braced, angle-bracketed, or quoted name",
    NO_NAME "subpattern name expected",
    NAME_STARTS_WITH_DIGIT "subpattern name must start with a non-digit",
    UNTERMINATED_NAME "syntax error in subpattern name (missing terminator?)" "a name has letters, digits and `_`",
    NAME_TOO_LONG "subpattern name is too long (maximum 128 code units)",
    OLD_NAME_TOO_LONG "subpattern name is too long (maximum 32 characters)",
    TOO_MANY_NAMES "too many named subpatterns (maximum 10000)",
    DUPLICATE_NAME "two named subpatterns have the same name (PCRE2_DUPNAMES not set)"
        "rename one, or start the pattern with `(?J)`",
    NAMES_DIFFER "different names for subpatterns of the same number are not allowed",

    UNCLOSED_CONDITION "missing closing parenthesis for condition",
    NO_ASSERTION "atomic assertion expected after (?( or (?(?C)",
    BAD_VERSION "syntax error or number too big in (?(VERSION condition",
    THIRD_BRANCH "conditional subpattern contains more than two branches" "put the others in a group",
    DEFINE_BRANCH "DEFINE subpattern contains more than one branch",

    LOOKBEHIND_UNLIMITED "length of lookbehind assertion is not limited" r"give each repeat a maximum, or use `\K`",
    LOOKBEHIND_NOT_FIXED "lookbehind assertion is not fixed length" "give each of its branches one length",
    LOOKBEHIND_TOO_LONG "lookbehind assertion is too long",
    LOOKBEHIND_BRANCH_TOO_LONG "branch too long in variable-length lookbehind assertion" "the most is 255 characters",
    BYTE_IN_LOOKBEHIND r"\C is not allowed in a lookbehind assertion in UTF-8 mode",
    KEEP_IN_LOOKAROUND r"\K is not allowed in lookarounds (but see PCRE2_EXTRA_ALLOW_LOOKAROUND_BSK)",

    UNKNOWN_VERB "(*VERB) not recognized or malformed",
    UNKNOWN_ASSERTION "(*alpha_assertion) not recognized",
    MARK_WITHOUT_NAME "(*MARK) must have an argument",
    VERB_WITH_NAME "an argument is not allowed for (*ACCEPT), (*FAIL), or (*COMMIT)",
    MARK_TOO_LONG "name is too long in (*MARK), (*PRUNE), (*SKIP), or (*THEN)",
    TURKISH_NEEDS_UNICODE "PCRE2_EXTRA_TURKISH_CASING require Unicode (UTF or UCP) mode",
    TURKISH_NEEDS_UTF "PCRE2_EXTRA_TURKISH_CASING requires UTF in 8-bit mode",
    TURKISH_RESTRICTED "PCRE2_EXTRA_TURKISH_CASING and PCRE2_EXTRA_CASELESS_RESTRICT are not compatible",
    CALLOUT_TOO_BIG "number after (?C is greater than 255",
    UNCLOSED_CALLOUT "closing parenthesis for (?C expected",
    UNCLOSED_CALLOUT_STRING "missing terminating delimiter for callout with string argument",
    CALLOUT_DELIMITER "unrecognized string delimiter follows (?C",
}
