//! Keys in Elixir: interpolations, heredocs, quotes in a template's code, and stepping over closers.

use syntax::SyntaxKind::{self, *};

use super::code::{Code, Token, lex, open_literals};
use super::lines::{Lines, is_word};
use super::{Key, TypingEdit};
use crate::Assist;

pub(super) fn on_key(code: &Code<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    if !key.is_doubled() && !matches!(key.char, '{' | '"' | '\'') {
        return None;
    }
    let typed = code.tokens(code.at + 1).last().filter(|token| token.end() == code.at + 1)?;
    match typed.kind {
        INTERPOLATION_START => key.when(Assist::Interpolation, || close_interpolation(code, key, typed)),
        STRING_BEGIN if typed.is_heredoc_delimiter() => {
            key.when(Assist::Heredoc, || close_heredoc(code, key, typed))
        }
        STRING_BEGIN => key.when(Assist::Quotes, || close_quote(code, key)),
        STRING_END if typed.is_heredoc_delimiter() => key.when(Assist::StepOver, || {
            let next = key.lines.following(key.caret).next()?;
            (key.lines.indent(next) <= key.lines.indent(key.caret)).then(|| key.step_over(typed.text))?
        }),
        _ if key.is_doubled() => {
            key.when(Assist::StepOver, || was_closed(code, typed).then(|| key.step_over(typed.text))?)
        }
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
    (lacks_closer && super::lines::prompt(key.lines.content(key.caret)).is_none())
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
    let wanted =
        code.delimiter.is_some() && matches!(key.char, '"' | '\'') && !key.after().starts_with(is_word);
    (wanted && ends_in_a_string(code.tokens(code.line_end())))
        .then(|| key.close(code.levels, &key.char.to_string()))?
}

fn ends_in_a_string<'a>(tokens: impl Iterator<Item = Token<'a>>) -> bool {
    open_literals(tokens).last().is_some_and(|open| open.opens_literal() && !open.is_heredoc_delimiter())
}

/// Whether the character after the key did the key's job before it was typed.
fn was_closed(code: &Code<'_>, typed: Token<'_>) -> bool {
    let (start, end) = match typed.kind {
        INTERPOLATION_END => return true,
        STRING_END => (code.statement.start, code.line_end()),
        R_PAREN | R_BRACKET | R_BRACE | R_BITS => (code.statement.start, code.statement.end),
        _ => return false,
    };
    let before = [&code.text[start..typed.start], &code.text[code.at + 1..end]].concat();
    let tokens = || lex(&before, 0..before.len());
    if code.at + 1 == end {
        false
    } else if typed.kind == STRING_END {
        !ends_in_a_string(tokens())
    } else {
        // The brace of an interpolation would pass for that of a tuple inside it.
        let counts =
            |kind: SyntaxKind| kind == typed.kind || typed.kind == R_BRACE && kind == INTERPOLATION_END;
        let owed = |token: Token<'_>| {
            isize::from(token.kind.closer().is_some_and(counts)) - isize::from(counts(token.kind))
        };
        tokens().map(owed).sum::<isize>() == 0
    }
}
