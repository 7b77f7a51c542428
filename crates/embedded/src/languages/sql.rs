//! SQL: colours and pairs. Dialects differ, and a fragment is no whole statement, so nothing is checked.
//!
//! It has a lexer of its own, as those of the SQL crates stop at the first token that their dialect lacks.

mod words;

use logos::{Lexer, Logos};
use syntax::HighlightKind;

use super::OpenBrackets;
use crate::language::{EmbeddedLanguage, LanguageParameter, ParseOutput};
use crate::scan;

pub(crate) struct Sql;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\r\n\f]+")]
enum Token {
    #[token("--", scan::line_comment)]
    #[token("/*", scan::block_comment)]
    Comment,
    #[regex(r"[bBnNxX]?'", |lexer| quoted(lexer, b'\''))]
    #[regex(r"[eE]'", escape_string)]
    String,
    #[token("\"", |lexer| quoted(lexer, b'"'))]
    #[token("`", |lexer| quoted(lexer, b'`'))]
    QuotedName,
    /// `$$` or `$tag$`, which PostgreSQL puts around a text. That is nearly always a function's body.
    #[regex(r"\$([A-Za-z_][A-Za-z_0-9]*)?\$")]
    DollarQuote,
    #[regex(r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX][0-9A-Fa-f]+")]
    Number,
    #[regex(r"[A-Za-z_\u{80}-\u{10FFFF}][0-9A-Za-z_\u{80}-\u{10FFFF}]*")]
    Word,
    #[regex(r"\?[0-9]*|\$[0-9]+")]
    Placeholder,
    /// In a fragment, `\?` is a question mark that takes no argument.
    #[token("\\?")]
    Escape,
    #[token("::")]
    Cast,
    /// A `-` or a `/` joins no run of operators, as it may start a comment.
    #[regex(r"[+*<>=~!@#%^&|]+|->>?|[-/]")]
    Operator,
    #[regex(r"[()\[\]{}]")]
    Bracket,
    #[token(".")]
    Dot,
    #[token(";")]
    Semicolon,
}

/// Extends an opening quote to its closing one, or to the end of the text. A doubled quote stands for itself.
fn quoted(lexer: &mut Lexer<'_, Token>, quote: u8) {
    loop {
        let rest = lexer.remainder().as_bytes();
        lexer.bump(memchr::memchr(quote, rest).map_or(rest.len(), |at| at + 1));
        if lexer.remainder().as_bytes().first() != Some(&quote) {
            return;
        }
        lexer.bump(1);
    }
}

/// In PostgreSQL's `E'…'`, a backslash escapes a quote too.
fn escape_string(lexer: &mut Lexer<'_, Token>) {
    let rest = lexer.remainder().as_bytes();
    let mut at = 0;
    loop {
        match rest[at..] {
            [b'\\', _, ..] | [b'\'', b'\'', ..] => at += 2,
            [b'\'', ..] => return lexer.bump(at + 1),
            [] => return lexer.bump(at),
            _ => at += 1,
        }
    }
}

impl EmbeddedLanguage for Sql {
    fn ids(&self) -> &[&'static str] {
        &["sql", "postgresql", "postgres", "mysql", "sqlite"]
    }

    fn parameters(&self) -> Vec<LanguageParameter> {
        let parameters = [
            ("Ecto.Adapters.SQL", "query", 1),
            ("Ecto.Adapters.SQL", "query_many", 1),
            ("Ecto.Adapters.SQL", "stream", 1),
            ("Ecto.Migration", "execute", 0),
            ("Ecto.Migration", "execute", 1),
            ("Postgrex", "query", 1),
            ("Postgrex", "stream", 1),
            ("Postgrex", "prepare", 2),
            ("Postgrex", "prepare_execute", 2),
            ("MyXQL", "query", 1),
            ("MyXQL", "query_many", 1),
            ("MyXQL", "stream", 1),
            ("MyXQL", "prepare", 2),
            ("MyXQL", "prepare_execute", 2),
        ];
        parameters
            .map(|(module, function, position)| LanguageParameter::new(module, function, position))
            .into()
    }

    fn sigils(&self) -> &[&'static str] {
        &["SQL"]
    }

    fn parse(&self, text: &str, out: &mut ParseOutput<'_>) {
        let mut brackets = OpenBrackets::default();
        let mut statement = None;
        let mut previous = None;
        for (token, range) in Token::lexer(text).spanned() {
            let token = token.ok();
            if let Some(colour) = token.and_then(|token| colour(token, previous, text, &range)) {
                out.colour(range.clone(), colour);
            }
            if token == Some(Token::Comment) {
                continue;
            }
            statement.get_or_insert(range.clone()).end = range.end;
            if token == Some(Token::Bracket)
                && let Some(pair) = brackets.take(text, range.start, out)
            {
                out.node(pair, "brackets");
            }
            if let Some(statement) = statement.take_if(|_| token == Some(Token::Semicolon)) {
                out.node(statement, "statement");
            }
            previous = token;
        }
        if let Some(statement) = statement {
            out.node(statement, "statement");
        }
    }
}

fn colour(
    token: Token,
    previous: Option<Token>,
    text: &str,
    range: &std::ops::Range<usize>,
) -> Option<HighlightKind> {
    Some(match token {
        Token::Comment => HighlightKind::Comment,
        Token::String | Token::DollarQuote => HighlightKind::String,
        Token::Number => HighlightKind::Number,
        Token::Placeholder => HighlightKind::Parameter,
        Token::Escape => HighlightKind::Escape,
        Token::Cast | Token::Operator => HighlightKind::Operator,
        Token::QuotedName => HighlightKind::Variable,
        Token::Word => word_colour(&text[range.clone()], previous, &text[range.end..]),
        Token::Bracket | Token::Dot | Token::Semicolon => return None,
    })
}

fn word_colour(word: &str, previous: Option<Token>, rest: &str) -> HighlightKind {
    let is_called = rest.starts_with('(');
    let is_qualified = previous == Some(Token::Dot) || rest.starts_with('.');
    let word = word.to_ascii_lowercase();
    if previous == Some(Token::Cast) || words::is_type(&word) && !is_qualified {
        HighlightKind::Type
    } else if words::is_keyword(&word) && !is_qualified && !(is_called && words::is_also_function(&word)) {
        HighlightKind::Keyword
    } else if is_called {
        HighlightKind::Function
    } else {
        HighlightKind::Variable
    }
}
