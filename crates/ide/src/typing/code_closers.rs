//! Closers in Elixir that are typed in full, although an assist or the editor has written them already.
//!
//! The one that was there is the typed closer's twin. The twin goes if the code has no use for both.

use syntax::SyntaxKind::{self, *};
use syntax::span;

use super::TypingEdit;
use super::blocks::has_closer;
use super::code::{Code, Token, ends_in_a_string, lex, open_literals, spare_closers};
use super::key::{Key, opener_of};
use super::layout::Start;
use super::lines::{Lines, is_word, starts_with_word};
use crate::{Assist, TextEdit};

/// Answers a key that ends a closer, or shows that the `end` before it was a whole word.
pub(super) fn step_over(code: &Code<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let next = key.lines.next_text(key.caret).map_or("", |next| &key.lines.text()[next..]);
    let may_have_twin =
        key.is_doubled() || next.starts_with([')', ']', '}', '>', '"', '\'']) || next.starts_with("end");
    if !may_have_twin || !key.char.is_ascii() {
        return None;
    }
    let tokens: Vec<Token<'_>> =
        code.tokens_in_context().take_while(|token| token.start <= code.at).collect();
    if let Some(edit) = step_over_end(code, key, &tokens) {
        return Some(edit);
    }
    let typed = code.tokens(code.at + 1).last().filter(|token| token.end() == code.at + 1)?;
    if typed.kind == TEXT {
        return step_over_in_heredoc(code, key);
    } else if let Some(edit) = drop_closer_of_text(code, key, typed) {
        return Some(edit);
    }
    let is_spare = if typed.kind == STRING_END && typed.is_heredoc_delimiter() {
        let next = key.lines.following(key.caret).next()?;
        key.lines.indent(next) <= key.lines.indent(key.caret)
    } else if key.is_doubled() {
        was_closed(code, typed)
    } else {
        let is_bracket = matches!(typed.kind, R_PAREN | R_BRACKET | R_BRACE | R_BITS);
        is_bracket && has_twin_below(code, key.lines, &tokens, key.caret)
    };
    is_spare.then(|| key.step_over(typed.text))?
}

/// An editor closes the brackets in a heredoc too, and forgets its closer when the caret leaves the line.
fn step_over_in_heredoc(code: &Code<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let opener = open_literals(code.tokens(code.at + 1)).pop().filter(|it| it.is_heredoc_delimiter())?;
    // An empty string in a template, `""`, and the quote that came with it read as the end of the heredoc.
    if code.text[..code.at].ends_with(key.char) && code.text[code.at - 1..].starts_with(opener.text) {
        return key.step_over(&opener.text[..1]);
    }
    let end = code.at + code.text[code.at..code.limit].find(opener.text)?;
    key.step_over_in_text(&code.text[opener.end()..end])
}

/// Removes the closer that an editor has written for a bracket that is only text, as in `?(` or `"["`.
fn drop_closer_of_text(code: &Code<'_>, key: &Key<'_>, typed: Token<'_>) -> Option<TypingEdit> {
    let text = match typed.kind {
        CHAR => typed.text,
        STRING_END => &code.text[open_literals(code.tokens(typed.start)).pop()?.end()..typed.start],
        _ => return None,
    };
    let is_spare = |closer: char| {
        let count = |bracket: char| {
            let code_tokens = code.tokens(code.statement.end).filter(|it| !it.is_text());
            code_tokens.filter(|it| it.text.trim_start_matches('#').chars().eq([bracket])).count()
        };
        opener_of(closer).is_some_and(|opener| count(closer) > count(opener))
    };
    let mut after = code.text[typed.end()..].chars();
    let closer = after.next()?;
    if text.matches(opener_of(closer)?).count() <= text.matches(closer).count() || !is_spare(closer) {
        return None;
    }
    // In `~S({)`, the twin of the sigil's own closer stands behind it.
    let has_twin = closer != key.char && after.next() == Some(key.char) && is_spare(key.char);
    Some(key.take_place_of(key.caret, key.caret + 1 + usize::from(has_twin)))
}

fn step_over_end(code: &Code<'_>, key: &Key<'_>, tokens: &[Token<'_>]) -> Option<TypingEdit> {
    // A word that grows on gets the twin back, but only at the start of a line and with these assists.
    let can_be_undone = key.typed() == "end" && key.allows(Assist::End) && key.allows(Assist::Indent);
    if is_word(key.char) && !can_be_undone {
        return None;
    }
    let Twin { typed, end } = twin_of_end(code, key.lines, tokens, key.caret)?;
    // What is typed after the `end`, as in `end)`, may follow the twin too.
    let text = key.lines.text();
    let after_end = &text[typed + "end".len()..key.caret];
    let repeated =
        text[end..].starts_with(after_end) && (after_end == " " || is_repeated_from(code, key, end));
    Some(key.take_place_of(typed, if repeated { end + after_end.len() } else { end }))
}

/// Whether the code from `resumed` on does the key's job too. Of a bracket, that is to close the innermost one.
fn is_repeated_from(code: &Code<'_>, key: &Key<'_>, resumed: usize) -> bool {
    let tokens: Vec<Token<'_>> = code.tokens_in_context().take_while(|token| token.start < code.at).collect();
    let is_bracket = matches!(key.char, ')' | ']' | '}');
    !is_bracket || has_closer(&code.lay_out(key.lines, &tokens), key.lines, resumed, code.limit_in_file())
}

/// An `end` that is there twice. Offsets count in the file.
pub(super) struct Twin {
    /// Where the typed one starts.
    typed: usize,
    /// Where the old one ends.
    pub(super) end: usize,
}

/// The twin of the last `end` on the line that `tokens` end on, if that is the next text after `from`.
pub(super) fn twin_of_end(
    code: &Code<'_>,
    lines: Lines<'_>,
    tokens: &[Token<'_>],
    from: usize,
) -> Option<Twin> {
    let twin = lines.next_text(from).filter(|next| starts_with_word(&lines.text()[*next..], "end"))?;
    let line = code.text[..code.at].rfind('\n').map_or(0, |ending| ending + 1);
    let own = &tokens[tokens.partition_point(|token| token.start < line)..];
    let typed = spare_closers(own.iter().copied()).filter(|closer| closer.kind == END).last()?;
    let count = tokens.partition_point(|token| token.start <= typed.start);
    // The twin closes a block that opens after the typed `end`, as in `end, fn ->`.
    let opens_another = tokens[count..].iter().any(|token| token.kind.closer() == Some(END));
    let is_spare = !opens_another && has_twin_below(code, lines, &tokens[..count], from);
    is_spare.then(|| Twin { typed: code.in_file(typed.start), end: twin + "end".len() })
}

/// Whether the last of `tokens` closes what the line after `from` closes too.
fn has_twin_below(code: &Code<'_>, lines: Lines<'_>, tokens: &[Token<'_>], from: usize) -> bool {
    let (Some((typed, before)), Some(twin)) = (tokens.split_last(), lines.next_text(from)) else {
        return false;
    };
    if !lines.starts_line(twin) || twin > code.limit_in_file() || code.is_sound() {
        return false;
    }
    let layout = code.lay_out(lines, before);
    let block = layout.top();
    // After a comma or an operator, `end` is the start of a name.
    let can_close = block.opener.closer() == Some(typed.kind) && (typed.kind != END || layout.takes_clause());
    // A bracket's twin may stand deeper: if the editor left an inner bracket open, Enter took the twin for its closer.
    let deepest = if typed.kind == END { block.base } else { usize::MAX };
    if !can_close || !(block.floor..=deepest).contains(&lines.indent(twin)) {
        return false;
    }
    match &code.delimiter {
        // With a brace too many, the template takes its code to end early. So all its braces are counted.
        Some(delimiter) if typed.kind == R_BRACE && &code.text[delimiter.clone()] == "{" => {
            let floor = lines.indent(code.in_file(delimiter.start));
            let end =
                lines.following(twin).find(|at| lines.indent(*at) < floor).unwrap_or(lines.text().len());
            let owed = 1 + layout.open().filter(|open| open.opener == L_BRACE).count();
            let braces = spare_closers(lex(lines.text(), twin..end)).filter(|closer| closer.kind == R_BRACE);
            braces.take(owed).count() == owed
        }
        _ => has_closer(&layout, lines, twin, code.limit_in_file()),
    }
}

/// Writes an `end` again that gave way to the first three letters of a longer word, such as `end_time`.
pub(super) fn give_back_end(code: &Code<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let (lines, word) = (key.lines, key.typed());
    if !word.starts_with("end") || word == "end" || code.is_sound() {
        return None;
    }
    let mut tokens: Vec<Token<'_>> =
        code.tokens_in_context().take_while(|token| token.start <= code.at).collect();
    tokens.pop_if(|last| last.text == word && matches!(last.kind, IDENT | KEY))?;
    let layout = code.lay_out(lines, &tokens);
    let (block, indent) = (layout.top(), lines.indent(key.caret));
    let is_taken = layout.takes_clause()
        && (block.floor..=block.base).contains(&indent)
        && !has_closer(&layout, lines, key.caret, code.limit_in_file());
    is_taken.then(|| {
        let body = lines.spaces(key.caret, layout.indent(Start::Token(IDENT)));
        let closer = format!("{}{}end", lines.ending(key.caret), lines.indentation(key.caret));
        let edits = vec![
            lines.set_indentation(key.caret, body),
            TextEdit::replace(span(key.caret, key.caret), closer),
        ];
        TypingEdit::new(edits, key.caret, 0)
    })
}

/// Removes the `}` of an empty interpolation when its code turns out to be the text after it, as in `#{}name}`.
pub(super) fn extend_interpolation(code: &Code<'_>, key: &Key<'_>) -> Option<TypingEdit> {
    let tokens: Vec<Token<'_>> = code.tokens(code.at + 1).collect();
    let [.., start, end, text] = tokens[..] else { return None };
    let is_empty =
        start.kind == INTERPOLATION_START && end.kind == INTERPOLATION_END && start.end() == end.start;
    let is_one_line = text.kind == TEXT && !text.text.contains(['\n', '{']) && text.text.len() > 1;
    let old = code.in_file(end.start);
    (is_empty && is_one_line)
        .then(|| TypingEdit::new(vec![TextEdit::delete(span(old, old + 1))], key.caret, 0))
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
