//! A tolerant CSS lexer: colours and bracket pairs, and no checks.

use logos::Logos;

use crate::scan::{self, run_end};
use crate::sections::Extent;
use crate::tree::{Brackets, Builder, Kind, Tree};

#[derive(Logos, Clone, Copy, PartialEq)]
enum Token {
    #[regex(r"[ \t\r\n\f]+")]
    Whitespace,
    #[token("/*", scan::block_comment)]
    Comment,
    #[regex(r#"["']"#, scan::string)]
    String(bool),
    #[regex(r"[+-]?([0-9]+(\.[0-9]+)?|\.[0-9]+)")]
    Number,
    #[regex(r"-*([A-Za-z_\u{80}-\u{FDCF}\u{FDD1}-\u{10FFFF}]|\\[^\r\n])([-0-9A-Za-z_\u{80}-\u{10FFFF}]|\\[^\r\n])*")]
    Name,
    #[regex(r"#[-0-9A-Za-z_]+")]
    Hash,
    #[regex(r"@[-A-Za-z]+")]
    AtKeyword,
    #[regex(r"![A-Za-z]+")]
    Important,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[regex(r"[-+*/>~=^$|&<]")]
    Operator,
    #[token("\u{FDD0}")]
    Hole,
}

/// What a text holds at its top level.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    Rules,
    Declarations,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Selector,
    AtRule,
    Property,
    Value,
}

pub(crate) fn parse(text: &str, start: Start, extent: Extent) -> Tree {
    let (mut tree, mut brackets) = (Builder::new(text), Brackets::new());
    let mut lexer = Token::lexer(text);
    let mut place = None;
    // Where the last look ahead ended, and what it found. No text is looked ahead at twice.
    let mut foreseen = (0, Place::Selector);
    while let Some(token) = lexer.next() {
        let (slice, range, rest) = (lexer.slice(), lexer.span(), lexer.remainder());
        let in_block = start == Start::Declarations || brackets.innermost().is_some();
        let here = match token {
            Ok(Token::Whitespace | Token::Comment | Token::Hole) => Place::Value,
            Ok(Token::AtKeyword) => *place.insert(Place::AtRule),
            _ => *place.get_or_insert_with(|| {
                if range.start >= foreseen.0 {
                    foreseen = statement(lexer.clone(), in_block);
                }
                foreseen.1
            }),
        };
        let kind = match token {
            Ok(Token::Open | Token::Close | Token::Semicolon) => {
                if matches!(slice, "{" | "}" | ";") {
                    place = None;
                }
                match token {
                    Ok(Token::Open) => brackets.open(&mut tree, range.end, ()),
                    Ok(Token::Close) => _ = brackets.close(&mut tree, range.end),
                    _ => {}
                }
                if slice == "("
                    && let Some(length) = bare_url(&text[..range.start], rest)
                {
                    lexer.bump(length);
                    Kind::String
                } else {
                    Kind::Punctuation
                }
            }
            Ok(Token::Colon) if here == Place::Property => {
                place = Some(Place::Value);
                Kind::Punctuation
            }
            Ok(Token::Name) => match here {
                Place::Property => Kind::Property,
                Place::Selector if text[..range.start].ends_with(['.', '[']) => Kind::Attribute,
                Place::Selector if text[..range.start].ends_with(':') => Kind::Keyword,
                Place::Selector => Kind::Selector,
                _ if rest.starts_with('(') => Kind::Function,
                Place::AtRule if rest.starts_with(':') => Kind::Property,
                _ if slice.starts_with("--") => Kind::Variable,
                _ => Kind::Text,
            },
            Ok(Token::Number) => {
                lexer.bump(run_end(rest, 0, |&byte| byte.is_ascii_alphabetic() || byte == b'%'));
                Kind::Number
            }
            Ok(Token::Hash) if here == Place::Selector => Kind::Attribute,
            Ok(Token::Hash) => Kind::Number,
            Ok(Token::AtKeyword | Token::Important) => Kind::Keyword,
            Ok(Token::Whitespace) => Kind::Whitespace,
            Ok(Token::Comment) => Kind::Comment,
            Ok(Token::String(_)) => Kind::String,
            Ok(Token::Operator) => Kind::Operator,
            Ok(Token::Hole) => Kind::Hole,
            Ok(Token::Colon) | Err(()) => Kind::Punctuation,
        };
        tree.token(kind, lexer.span().end);
        if slice == "}" && brackets.innermost().is_none() && extent.ends_after(&text.as_bytes()[..range.end])
        {
            tree.stop_at(range.end);
            break;
        }
    }
    brackets.finish(tree)
}

/// Rules nest, so only what ends a statement tells `a:hover {` from `color:red;`.
fn statement(mut ahead: logos::Lexer<Token>, in_block: bool) -> (usize, Place) {
    while !matches!(ahead.slice(), "{" | "}" | ";") && ahead.next().is_some() {}
    let selects = ahead.slice() == "{" || !(in_block || ahead.slice() == ";");
    (ahead.span().end, if selects { Place::Selector } else { Place::Property })
}

/// The length of the address in `url(…)`, if it has no quotes.
fn bare_url(before: &str, rest: &str) -> Option<usize> {
    let name = before.get(before.len().checked_sub(3)?..)?;
    (name.eq_ignore_ascii_case("url") && !rest.trim_ascii_start().starts_with(['"', '\'']))
        .then(|| run_end(rest, 0, |byte| !b")\r\n".contains(byte)))
}
