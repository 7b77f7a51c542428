//! The context-free token sets of the lexer's two code modes.

use logos::Logos;

use crate::SyntaxKind::{self, *};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
pub(super) enum InCode {
    #[regex("[a-z_][a-zA-Z0-9_]*")]
    Word,
    #[regex("[A-Z][a-zA-Z0-9_]*")]
    Alias,
    #[regex("[0-9]+(_[0-9]+)*")]
    Decimal,

    /// A token that nothing after it can change.
    #[token("(", |_| L_PAREN)]
    #[token(")", |_| R_PAREN)]
    #[token("[", |_| L_BRACKET)]
    #[token("]", |_| R_BRACKET)]
    #[token("}", |_| R_BRACE)]
    #[token(">>", |_| R_BITS)]
    #[token(",", |_| COMMA)]
    #[token(";", |_| SEMICOLON)]
    #[token("=>", |_| ASSOC_OP)]
    #[token("//", |_| STEP_OP)]
    #[regex("0x[0-9a-fA-F]+(_[0-9a-fA-F]+)*|0o[0-7]+(_[0-7]+)*|0b[01]+(_[01]+)*", |_| INTEGER)]
    #[regex(r":(<<>>|%\{\}|%|\{\}|\.\.//|\.\.\.|\.\.|::|->|[@!^&+*/<>=|.-])", |_| ATOM)]
    #[regex(r":(~~~|===|!==|&&&|\|\|\||<<<|>>>|~>>|<<~|<~>|<\|>|\^\^\^|\+\+\+|---)", |_| ATOM)]
    #[regex(r":(==|=~|!=|<=|>=|&&|\|\||\|>|~>|<~|<-|\\\\|\+\+|--|<>|\*\*)", |_| ATOM)]
    Fixed(SyntaxKind),

    /// A token that starts one of the keys `.:`, `%:`, `%{}:`, `{}:` and `<<>>:`.
    #[token(".", |_| PERIOD)]
    #[token("%", |_| PERCENT)]
    #[token("{", |_| L_BRACE)]
    #[token("<<", |_| L_BITS)]
    Punctuation(SyntaxKind),

    /// An operator, unless a colon makes it a key or a slash makes it a name.
    #[token("->", |_| STAB_OP)]
    #[regex(r"<-|\\\\", |_| IN_MATCH_OP)]
    #[token("::", |_| TYPE_OP)]
    #[token("|", |_| BAR_OP)]
    #[token("=", |_| MATCH_OP)]
    #[regex(r"\|\|\|?", |_| OR_OP)]
    #[regex("&&&?", |_| AND_OP)]
    #[regex("===?|!==?|=~", |_| COMPARE_OP)]
    #[regex("[<>]=?", |_| RELATION_OP)]
    #[regex(r"\|>|<<<|>>>|<<~|~>>?|<~>?|<\|>", |_| ARROW_OP)]
    #[token("^^^", |_| XOR_OP)]
    #[regex(r"\+\+\+?|---?|<>", |_| CONCAT_OP)]
    #[token("..", |_| RANGE_OP)]
    #[regex("[*/]", |_| MULTIPLY_OP)]
    #[token("**", |_| POWER_OP)]
    #[regex("[+-]", |_| DUAL_OP)]
    #[regex("[!^]|~~~", |_| UNARY_OP)]
    #[token("@", |_| AT_OP)]
    #[token("...", |_| ELLIPSIS_OP)]
    #[token("..//", |_| BAD)]
    Operator(SyntaxKind),

    #[token("&")]
    Capture,
    #[token(":")]
    Colon,
    #[token("?")]
    Question,
}

/// The operators that are plain names after a dot, as in `Kernel.+(1, 2)`.
#[derive(Logos, Clone, Copy, Debug, PartialEq)]
pub(super) enum AfterDot {
    #[regex(r"~~~|===|!==|&&&|\|\|\||<<<|>>>|~>>|<<~|<~>|<\|>|\^\^\^|\+\+\+|---")]
    #[regex(r"==|=~|!=|<=|>=|&&|\|\||\|>|~>|<~|<-|\\\\|\+\+|--|<>|\*\*|::|[@!^&+*/<>=|-]")]
    Operator,
}
