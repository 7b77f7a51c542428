//! A tolerant JavaScript lexer: colours and bracket pairs, and no checks.

use logos::{Lexer, Logos};

use crate::scan::{self, run_end};
use crate::sections::Extent;
use crate::tree::{Brackets, Builder, Kind, Tree};

#[derive(Logos, Clone, Copy, PartialEq)]
enum Token {
    #[regex(r"[ \t\r\n\f]+")]
    Whitespace,
    #[token("//", scan::line_comment)]
    #[token("/*", scan::block_comment)]
    Comment,
    #[regex(r#"["']"#, scan::string)]
    String(bool),
    #[token("`")]
    Backtick,
    #[regex(r"([0-9][0-9_]*(\.[0-9_]*)?|\.[0-9][0-9_]*)([eE][+-]?[0-9]+)?n?")]
    #[regex(r"0[xXoObB][0-9a-fA-F_]+n?")]
    Number,
    #[regex(r"#?[A-Za-z_$\u{C0}-\u{FDCF}][0-9A-Za-z_$\u{C0}-\u{FDCF}]*")]
    Name,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[token("/")]
    Slash,
    #[regex(r"[-+*%=<>!&|^~?]|\+\+|--|\.\.\.")]
    Operator,
    #[token("\u{FDD0}")]
    Hole,
}

const KEYWORDS: &[&str] = &[
    "async",
    "await",
    "break",
    "case",
    "catch",
    "class",
    "const",
    "continue",
    "debugger",
    "default",
    "delete",
    "do",
    "else",
    "export",
    "extends",
    "finally",
    "for",
    "function",
    "if",
    "import",
    "in",
    "instanceof",
    "let",
    "new",
    "of",
    "return",
    "static",
    "switch",
    "throw",
    "try",
    "typeof",
    "var",
    "void",
    "while",
    "with",
    "yield",
];

/// Keywords that are operands, so that a `/` after them divides.
const CONSTANTS: &[&str] = &["false", "null", "super", "this", "true", "undefined"];

#[derive(PartialEq)]
enum Opener {
    /// The `${` of a template literal.
    Substitution,
    /// The `(` after `if`, `for` or `while`: a statement follows its `)`.
    Condition,
    Other,
}

pub(crate) fn parse(text: &str, extent: Extent) -> Tree {
    let (mut tree, mut brackets) = (Builder::new(text), Brackets::new());
    let mut lexer = Token::lexer(text);
    let mut previous = "";
    let mut after_operand = false;
    // Up to here, the line is known to close no regex literal. Looking again at each `/` would be quadratic.
    let mut no_regex_before = 0;
    while let Some(token) = lexer.next() {
        let (slice, end) = (lexer.slice(), lexer.span().end);
        let (kind, operand) = match token {
            Ok(Token::Whitespace | Token::Comment) => {
                tree.token(if token == Ok(Token::Comment) { Kind::Comment } else { Kind::Whitespace }, end);
                continue;
            }
            Ok(Token::Open) => {
                let condition = matches!(previous, "if" | "for" | "while");
                brackets.open(&mut tree, end, if condition { Opener::Condition } else { Opener::Other });
                (Kind::Open, false)
            }
            Ok(Token::Close) => match brackets.close(&mut tree, end) {
                Some(Opener::Substitution) => (Kind::String, template(&mut lexer, &mut tree, &mut brackets)),
                opener => (Kind::Close, opener != Some(Opener::Condition) && slice != "}"),
            },
            Ok(Token::Backtick) => (Kind::String, template(&mut lexer, &mut tree, &mut brackets)),
            Ok(Token::Slash) if !after_operand && previous != "<" && end > no_regex_before => {
                match regex_length(lexer.remainder()) {
                    Ok(length) => {
                        lexer.bump(length);
                        (Kind::Literal, true)
                    }
                    Err(length) => {
                        no_regex_before = end + length;
                        (Kind::Operator, false)
                    }
                }
            }
            Ok(Token::Slash | Token::Operator) => {
                (Kind::Operator, after_operand && matches!(slice, "++" | "--"))
            }
            Ok(Token::Name) => {
                let kind = name_kind(previous, slice, lexer.remainder().trim_ascii_start());
                (kind, kind != Kind::Keyword || CONSTANTS.contains(&slice))
            }
            Ok(Token::String(_)) => (Kind::String, true),
            Ok(Token::Number) => (Kind::Number, true),
            Ok(Token::Hole) => (Kind::Hole, true),
            Err(()) => (Kind::Punctuation, false),
        };
        tree.token(kind, lexer.span().end);
        (previous, after_operand) = (slice, operand);
        // A section may end inside plain brackets, as their closers have no colour and start no template literal.
        let ends_statement = matches!(slice, ";" | "}") && kind != Kind::String;
        if ends_statement
            && lexer.remainder().starts_with(['\r', '\n'])
            && extent.ends_after(&text.as_bytes()[..end])
            && brackets.innermost_notes().all(|opener| *opener == Opener::Other)
        {
            tree.stop_at(end);
            break;
        }
    }
    brackets.finish(tree)
}

fn name_kind(previous: &str, name: &str, rest: &str) -> Kind {
    let member = previous == ".";
    if matches!(previous, "{" | ",") && rest.starts_with(':') && name != "default" {
        Kind::Property
    } else if !member
        && (KEYWORDS.binary_search(&name).is_ok()
            || CONSTANTS.contains(&name)
            || matches!(name, "from" | "as")
                && rest.starts_with(|next: char| next.is_alphabetic() || "\"'".contains(next)))
    {
        Kind::Keyword
    } else if matches!(previous, "class" | "extends" | "new") {
        Kind::Type
    } else if rest.starts_with('(') {
        Kind::Function
    } else if member {
        Kind::Property
    } else {
        Kind::Variable
    }
}

/// Takes the text of a template literal up to its end or its next `${`, and tells whether it has ended.
fn template(lexer: &mut Lexer<Token>, tree: &mut Builder, brackets: &mut Brackets<Opener>) -> bool {
    let rest = lexer.remainder().as_bytes();
    let mut at = 0;
    loop {
        match rest[at..] {
            [] | [b'`', ..] => {
                lexer.bump(rest.len().min(at + 1));
                return true;
            }
            [b'$', b'{', ..] => {
                lexer.bump(at + 2);
                tree.token(Kind::String, lexer.span().end - 2);
                brackets.open(tree, lexer.span().end, Opener::Substitution);
                return false;
            }
            [b'\\', _, ..] => at += 2,
            _ => at += 1,
        }
    }
}

/// The length of the rest of a regex literal, flags included; or that of the line, if it does not close.
fn regex_length(rest: &str) -> Result<usize, usize> {
    let (mut in_class, mut escaped) = (false, false);
    for (at, byte) in rest.bytes().enumerate() {
        match byte {
            b'\n' | b'\r' => return Err(at),
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'[' | b']' => in_class = byte == b'[',
            b'/' if !in_class => return Ok(run_end(rest, at + 1, u8::is_ascii_lowercase)),
            _ => {}
        }
    }
    Err(rest.len())
}
