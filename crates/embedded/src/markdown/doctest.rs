//! Doctests, cut as `ExUnit.DocTest` cuts them.
//!
//! Many examples are never run, and show printed output or elide things. Those are coloured at most.

use super::Line;
use crate::scan::run_end;
use crate::tree::{Builder, Kind};

/// The length of the prompt that starts a line: `iex>`, `iex(1)>` or `iex(node@host)1>`, or the same with `...`.
fn prompt_length(line: &Line, word: &str) -> Option<usize> {
    let mut rest = line.content.strip_prefix(word)?;
    if rest.starts_with('(') {
        rest = rest.split_once(')')?.1.trim_start_matches(|digit: char| digit.is_ascii_digit());
    }
    Some(line.content.len() - rest.strip_prefix('>')?.len())
}

pub(super) fn starts(line: &Line) -> bool {
    prompt_length(line, "iex").is_some()
}

fn any_prompt_length(line: &Line) -> Option<usize> {
    prompt_length(line, "iex").or_else(|| prompt_length(line, "..."))
}

/// Takes one expression and its result, and returns the start of the line after them.
pub(super) fn parse(text: &str, first: Line, tree: &mut Builder) -> usize {
    let lines = |start: usize| std::iter::successors(Line::at(text, start), |line| Line::at(text, line.next));
    let prompted = || lines(first.start).map_while(|line| Some((line, any_prompt_length(&line)?)));
    let last = prompted().last().map_or(first, |(line, _)| line);
    let in_result = |line: &Line| {
        // ExUnit strips the prompt's indentation first, so a fence that is further in belongs to the result.
        let is_fence =
            line.indent == first.indent && ["```", "~~~"].iter().any(|it| line.content.starts_with(it));
        !line.content.is_empty() && line.indent >= first.indent && !starts(line) && !is_fence
    };
    let last_of_result = lines(last.next).take_while(in_result).last();
    let result = last_of_result.map_or("", |line| text[last.next..line.content_end()].trim_ascii_start());
    let expression = &text[first.start..last.content_end()];

    let elided = prompted().any(|(line, length)| is_elided(&line.content[length..]));
    // IEx reads a line that starts with a binary operator as going on from the last result.
    let code = first.content[any_prompt_length(&first).unwrap_or(0)..].trim_ascii_start();
    let goes_on = ["|>", "<>", "++ ", "-- "].iter().any(|operator| code.starts_with(operator));
    let checked = !elided && !goes_on && !shows_syntax_error(result);
    tree.start_node(if checked { Kind::Doctest } else { Kind::Example });
    for (line, length) in prompted() {
        tree.token(Kind::Whitespace, line.content_start());
        tree.token(Kind::Mark, line.content_start() + length);
        if line.content[length..].starts_with(' ') {
            tree.token(Kind::Whitespace, line.content_start() + length + 1);
        }
        tree.token(Kind::Code, if line.start == last.start { line.content_end() } else { line.next });
    }
    tree.finish_node();
    tree.token(Kind::Whitespace, last.next);

    let Some(end) = last_of_result else { return last.next };
    if let Some(node) = result_node(expression, result) {
        tree.start_node(node);
        for line in lines(last.next).take_while(in_result) {
            tree.token(Kind::Whitespace, line.start + first.indent);
            tree.token(Kind::Code, if line.start == end.start { line.content_end() } else { line.next });
        }
        tree.finish_node();
    }
    tree.token(Kind::Verbatim, end.next);
    end.next
}

fn shows_syntax_error(result: &str) -> bool {
    ["SyntaxError)", "TokenMissingError)", "MismatchedDelimiterError)", "CompileError)"]
        .iter()
        .any(|name| result.contains(name))
}

/// Whether the text holds an ellipsis, or a value such as `#PID<0.1.0>` that stands in for code.
fn is_elided(code: &str) -> bool {
    code.contains("...") || code.contains("{..}") || code.contains('…') || holds_opaque_value(code)
}

fn holds_opaque_value(code: &str) -> bool {
    memchr::memchr_iter(b'#', code.as_bytes()).any(|hash| {
        let end =
            run_end(code, hash + 1, |&byte| byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'_');
        code.as_bytes().get(hash + 1).is_some_and(u8::is_ascii_uppercase) && code[end..].starts_with('<')
    })
}

/// How a result is injected, if it is code at all.
fn result_node(expression: &str, result: &str) -> Option<Kind> {
    let raises = result.lines().any(|line| line.trim_ascii_start().starts_with("** "));
    if raises || holds_opaque_value(result) || result.ends_with("...") || reads_as_prose(result) {
        return None;
    }
    let prints = ["IO.", ":io.", "dbg", "Logger."].iter().any(|call| expression.contains(call));
    Some(if prints || is_elided(result) { Kind::Example } else { Kind::Doctest })
}

/// Whether the text starts as no value does: with two words, a label, or a mark such as `=>`.
fn reads_as_prose(result: &str) -> bool {
    let (word, rest) =
        result.split_at(run_end(result, 0, |&byte| byte.is_ascii_alphanumeric() || byte == b'_'));
    match word {
        "" => {
            rest.starts_with(['=', '*', '>', '|', '$', '/', '`'])
                || rest.starts_with('<') && !rest.starts_with("<<")
        }
        "fn" | "quote" | "if" | "for" | "not" => false,
        _ => {
            rest.starts_with(':')
                || rest.strip_prefix(' ').is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
        }
    }
}
