//! The stable names of the kinds in an Elixir tree. They are coarser than the parser's, which may change.

use syntax::SyntaxKind::{self, *};

/// None for the nodes that only serve reparsing, whose children take their place.
pub(super) fn name(kind: SyntaxKind) -> Option<&'static str> {
    Some(match kind {
        ITEM | GROUP => return None,

        WHITESPACE | MARGIN => "whitespace",
        COMMENT => "comment",
        STRAY | BAD | EOF => "unknown",
        IDENT => "identifier",
        ALIAS => "alias",
        ATOM => "atom",
        KEY => "key",
        INTEGER => "integer",
        FLOAT => "float",
        CHAR => "character",
        CONSTANT => "constant",
        DO | FN | END | SECTION => "keyword",
        L_PAREN | L_BRACKET | L_BRACE | L_BITS => "opener",
        R_PAREN | R_BRACKET | R_BRACE | R_BITS => "closer",
        COMMA | SEMICOLON | PERCENT | PERIOD => "punctuation",
        STAB_OP | ASSOC_OP | IN_MATCH_OP | WHEN_OP | TYPE_OP | BAR_OP | MATCH_OP | OR_OP | AND_OP => {
            "operator"
        }
        COMPARE_OP | RELATION_OP | ARROW_OP | IN_OP | NOT_IN_OP | XOR_OP | STEP_OP | CONCAT_OP => "operator",
        RANGE_OP | MULTIPLY_OP | POWER_OP | DUAL_OP | UNARY_OP | AT_OP | CAPTURE_OP | ELLIPSIS_OP => {
            "operator"
        }
        SIGIL_NAME => "sigil-name",
        STRING_BEGIN | KEY_BEGIN | STRING_END => "quote",
        TEXT => "text",
        ESCAPE => "escape-sequence",
        INVALID_CHARACTER_ESCAPE | INVALID_UNICODE_ESCAPE => "invalid-escape-sequence",
        INTERPOLATION_START => "code-opener",
        INTERPOLATION_END => "code-closer",
        SIGIL_MODIFIERS => "sigil-modifiers",

        SOURCE_FILE => "root",
        ERROR => "error",
        CALL => "call",
        ARGS => "arguments",
        DOT => "dot",
        ALIASES => "aliases",
        ACCESS => "access",
        BINARY => "binary",
        UNARY => "unary",
        CAPTURE_ARG => "capture-argument",
        PARENS => "parentheses",
        LIST => "list",
        TUPLE => "tuple",
        BITSTRING => "bitstring",
        MAP => "map",
        MAP_UPDATE => "map-update",
        ASSOC => "association",
        KEYWORDS => "keywords",
        PAIR => "pair",
        LAMBDA => "fn",
        CLAUSE => "clause",
        DO_BLOCK => "do-block",
        STRING => "string",
        CHARLIST => "charlist",
        QUOTED_ATOM => "quoted-atom",
        QUOTED_KEY => "quoted-key",
        QUOTED_NAME => "quoted-name",
        SIGIL => "sigil",
        INTERPOLATION => "interpolation",
    })
}
