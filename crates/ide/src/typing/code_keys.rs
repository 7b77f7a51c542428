//! Keys in Elixir that open something: an interpolation, a heredoc or a string.

use syntax::SyntaxKind::*;

use super::code::{Code, Token, lex, open_literals};
use super::key::Key;
use super::lines::{Lines, is_word, prompt};
use super::{TypingEdit, code_closers};
use crate::Assist;

pub(super) fn on_key(code: &Code<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    close(code, key).or_else(|| key.when(Assist::StepOver, || code_closers::step_over(code, key))).or_else(
        || match key.char {
            '}' => key.when(Assist::StepOver, || code_closers::extend_interpolation(code, key)),
            _ => key.when(Assist::End, || code_closers::give_back_end(code, key)),
        },
    )
}

fn close(code: &Code<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    if !matches!(key.char, '{' | '"' | '\'') {
        return None;
    }
    let typed = code.tokens(code.at + 1).last().filter(|token| token.end() == code.at + 1)?;
    match typed.kind {
        INTERPOLATION_START => key.when(Assist::Interpolation, || close_interpolation(code, key, typed)),
        STRING_BEGIN if typed.is_heredoc_delimiter() => {
            key.when(Assist::Heredoc, || close_heredoc(code, key, typed))
        }
        STRING_BEGIN => key.when(Assist::Quotes, || close_quote(code, key)),
        _ => None,
    }
}

fn close_interpolation(code: &Code<'_>, key: &Key<'_>, typed: Token<'_>) -> Option<TypingEdit> {
    let is_open = open_literals(code.tokens(code.line_end())).iter().any(|open| open.start == typed.start);
    // The brace that seems to close it may be that of an interpolation or a sigil around it.
    let on_this_line = |open: &&Token<'_>| code.in_file(open.start) >= key.lines.start(key.caret);
    let around = open_literals(code.tokens(typed.end()));
    let owed = around.iter().filter(|open| open.text.ends_with('{')).filter(on_this_line).count();
    let braces = key.lines.text()[key.caret..key.lines.end(key.caret)].matches('}').count();
    (is_open || braces < owed).then(|| key.close(code.levels, "}"))?
}

fn close_heredoc(code: &Code<'_>, key: &Key<'_>, typed: Token<'_>) -> Option<TypingEdit> {
    let rest = code.text[typed.end()..code.line_end()].trim_ascii();
    let lacks_closer = match rest {
        "" => heredoc_closer(key.lines, key.caret, typed.text).is_none(),
        _ => rest.starts_with([')', ']', '}', ',']),
    };
    // A line without its prompt would end a doctest.
    let closer = format!("{}{}{}", key.lines.ending(key.caret), key.lines.indentation(key.caret), typed.text);
    (lacks_closer && prompt(key.lines.content(key.caret)).is_none())
        .then(|| key.close(code.levels, &closer))?
}

/// Where the closer of the heredoc that opens on the line at `at` stands, unless that is a later heredoc's.
pub(super) fn heredoc_closer(lines: Lines<'_>, at: usize, delimiter: &str) -> Option<usize> {
    let (text, from) = (lines.text(), lines.end(at));
    let found = memchr::memmem::find_iter(&text.as_bytes()[from..], delimiter).map(|offset| from + offset);
    // Quotes that start their line close a heredoc, or open one that is an argument or a statement.
    let mut bare = found
        .filter(|at| !text[..*at].ends_with('\\') && (lines.starts_line(*at) || lines.end(*at) == at + 3))
        .take_while(|at| lines.starts_line(*at));
    let first = bare.next()?;
    (bare.count() % 2 == 0).then_some(first)
}

fn close_quote(code: &Code<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    // In the code of docs, the quote may be the first of those that end the docs.
    let is_file = code.levels.host().is_none();
    let is_wanted =
        code.delimiter.is_some() || is_file && key.char == '"' && key.options.closes_quotes_in_code;
    // In front of anything else, the quote may be the start of a string around that text.
    let next = code.text[code.at + 1..code.line_end()].chars().next();
    if !is_wanted || next.is_some_and(|next| is_word(next) || "@:\"'#".contains(next)) {
        return None;
    }
    // The quote may be the one that the line was lacking.
    let without =
        [&code.text[code.statement.start..code.at], " ", &code.text[code.at + 1..code.line_end()]].concat();
    let open = open_literals(lex(&without, 0..without.len()));
    let lacked_one = open.last().is_some_and(|it| {
        it.opens_literal() && !it.is_heredoc_delimiter() && code.statement.start + it.start > code.at
    });
    (!lacked_one).then(|| key.close(code.levels, &key.char.to_string()))?
}
