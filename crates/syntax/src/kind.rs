//! The kinds of tokens and nodes in an Elixir tree.

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        /// What a token or a node is. Variables, atoms, numbers and plain aliases are bare tokens.
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        pub enum SyntaxKind {
            $($(#[$doc])* $kind,)*
        }

        const ALL: &[SyntaxKind] = &[$(SyntaxKind::$kind),*];
    };
}

kinds! {
    /// Spaces, line breaks and line continuations.
    WHITESPACE,
    COMMENT,
    /// A closer that closes nothing. The parser passes over it.
    STRAY,

    /// Text that is no token of Elixir.
    BAD,
    /// A variable or a function's name; also an operator that is used as one, as in `&+/2`.
    IDENT,
    /// One segment of a module's name.
    ALIAS,
    ATOM,
    /// A keyword's key, with its colon.
    KEY,
    INTEGER,
    FLOAT,
    CHAR,
    /// `true`, `false` or `nil`.
    CONSTANT,

    DO,
    FN,
    END,
    /// `else`, `rescue`, `catch` or `after`.
    SECTION,

    L_PAREN,
    R_PAREN,
    L_BRACKET,
    R_BRACKET,
    L_BRACE,
    R_BRACE,
    L_BITS,
    R_BITS,
    COMMA,
    SEMICOLON,
    PERCENT,

    PERIOD,
    STAB_OP,
    ASSOC_OP,
    /// `<-` or `\\`.
    IN_MATCH_OP,
    WHEN_OP,
    TYPE_OP,
    BAR_OP,
    MATCH_OP,
    OR_OP,
    AND_OP,
    COMPARE_OP,
    RELATION_OP,
    /// `|>` and the operators of its precedence.
    ARROW_OP,
    IN_OP,
    /// The `not` of `not in`.
    NOT_IN_OP,
    XOR_OP,
    STEP_OP,
    CONCAT_OP,
    RANGE_OP,
    MULTIPLY_OP,
    POWER_OP,
    /// `+` or `-`.
    DUAL_OP,
    /// `!`, `^`, `not` or `~~~`.
    UNARY_OP,
    AT_OP,
    CAPTURE_OP,
    ELLIPSIS_OP,

    /// `~` and the letters after it.
    SIGIL_NAME,
    /// The opening delimiter of a literal, with the colon of a quoted atom.
    STRING_BEGIN,
    /// The rest of a heredoc's first line, or the indentation of its last.
    MARGIN,
    TEXT,
    ESCAPE,
    INVALID_CHARACTER_ESCAPE,
    INVALID_UNICODE_ESCAPE,
    INTERPOLATION_START,
    INTERPOLATION_END,
    /// The closing delimiter of a literal, with the colon of a quoted key.
    STRING_END,
    SIGIL_MODIFIERS,
    /// The `STRING_BEGIN` of a quoted key, as the parser sees it. Never in a tree.
    KEY_BEGIN,
    /// Never in a tree.
    EOF,

    SOURCE_FILE,
    /// One statement of the file or of a module's body, with the trivia before it: the unit of reparsing.
    ITEM,
    /// Splits a long list of items, so that no node has thousands of children.
    GROUP,
    /// What fits nowhere, or an unclosed interpolation.
    ERROR,
    /// A callee, then `ARGS`, a `DO_BLOCK` or both. `a.b` alone is a `DOT`.
    CALL,
    /// With or without parentheses.
    ARGS,
    /// `a.name`, `a."name"`, `A.{B, C}`, or the `f.` of `f.(x)`.
    DOT,
    /// A module's name of several segments. The first may be any expression.
    ALIASES,
    /// `a[key]`: an expression and a `LIST`.
    ACCESS,
    BINARY,
    UNARY,
    /// `&1`.
    CAPTURE_ARG,
    PARENS,
    LIST,
    TUPLE,
    BITSTRING,
    /// A map or a struct.
    MAP,
    /// `map | entries…` inside a map.
    MAP_UPDATE,
    /// `key => value`.
    ASSOC,
    KEYWORDS,
    /// `key: value`.
    PAIR,
    LAMBDA,
    /// Patterns, `->` and statements.
    CLAUSE,
    /// `do`, statements or clauses, further `SECTION`s with theirs, and `end`.
    DO_BLOCK,
    STRING,
    CHARLIST,
    QUOTED_ATOM,
    QUOTED_KEY,
    /// The name in `a."name"`.
    QUOTED_NAME,
    SIGIL,
    INTERPOLATION,
}

use SyntaxKind::*;

/// It has an entry for every byte, so that a lookup needs no check of its index.
const BY_BYTE: [SyntaxKind; 256] = {
    let (mut kinds, mut byte) = ([BAD; 256], 0);
    while byte < ALL.len() {
        kinds[byte] = ALL[byte];
        byte += 1;
    }
    kinds
};

impl SyntaxKind {
    #[inline]
    pub fn of(raw: rowan::SyntaxKind) -> SyntaxKind {
        // The upper byte holds the flags of `chunks`.
        BY_BYTE[usize::from(raw.0 as u8)]
    }

    #[inline]
    pub fn raw(self) -> rowan::SyntaxKind {
        rowan::SyntaxKind(self as u16)
    }

    /// Whether it stands for a value, or is a clause, a pair or keywords: anything but punctuation and trivia.
    #[inline]
    pub(crate) fn is_expression(self) -> bool {
        (IDENT..=CONSTANT).contains(&self) || self >= ERROR || matches!(self, RANGE_OP | ELLIPSIS_OP)
    }

    /// Whether the parser passes over it.
    #[inline]
    pub fn is_trivia(self) -> bool {
        self <= STRAY
    }

    #[inline]
    pub fn is_operator(self) -> bool {
        (STAB_OP..=ELLIPSIS_OP).contains(&self)
    }

    /// Whether a line that starts with it goes on with the line before.
    #[inline]
    pub fn joins_lines(self) -> bool {
        (PERIOD..=POWER_OP).contains(&self) || self == DO
    }

    /// Whether it is the node of a string, a charlist, a sigil or something quoted.
    #[inline]
    pub fn is_literal(self) -> bool {
        (STRING..=SIGIL).contains(&self)
    }

    /// The token that closes this one.
    #[inline]
    pub fn closer(self) -> Option<SyntaxKind> {
        Some(match self {
            DO | FN => END,
            L_PAREN => R_PAREN,
            L_BRACKET => R_BRACKET,
            L_BRACE => R_BRACE,
            L_BITS => R_BITS,
            INTERPOLATION_START => INTERPOLATION_END,
            _ => return None,
        })
    }

    #[inline]
    pub fn is_closer(self) -> bool {
        matches!(self, END | R_PAREN | R_BRACKET | R_BRACE | R_BITS | INTERPOLATION_END)
    }

    /// How a closer is written.
    pub fn closer_text(self) -> &'static str {
        match self {
            END => "end",
            R_PAREN => ")",
            R_BRACKET => "]",
            R_BITS => ">>",
            _ => "}",
        }
    }
}
