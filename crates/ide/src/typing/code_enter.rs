//! Enter in Elixir: the indentation of both lines, and the `end` that a block lacks.

use syntax::SyntaxKind::{self, *};

use super::blocks::{code_lines, has_closer, rivals};
use super::code::{Code, Token, lex, open_literals, spare_closers};
use super::code_keys::heredoc_closer;
use super::layout::{Layout, Start};
use super::lines::{STEP, starts_with_word};
use super::plan::{Break, Closer, Plan};

/// Each shows that the block it lines up with goes on to there.
const CLOSING_WORDS: [&str; 5] = ["end", "else", "rescue", "catch", "after"];

/// Whether the line has an arrow of its own, outside any bracket or `fn` that it opens.
fn is_clause_head(line: &[Token<'_>]) -> bool {
    let mut depth = 0_isize;
    line.iter().any(|token| {
        depth += isize::from(token.kind.closer().is_some()) - isize::from(token.kind.is_closer());
        token.kind == STAB_OP && depth == 0
    })
}

/// The position is the last character before the break.
pub(super) fn plan(code: &Code<'_>, line_break: Break<'_>) -> Option<Plan> {
    let lines = line_break.lines;
    let tokens: Vec<Token<'_>> = code.tokens_in_context().collect();
    let own = tokens.iter().copied().filter(|token| token.start >= code.statement.start);
    if let Some(literal) = open_literals(own).pop().filter(|open| open.opens_literal()) {
        let opener = code.in_file(literal.start);
        if literal.is_heredoc_delimiter() {
            return Some(in_heredoc(opener, literal.text, line_break));
        }
        // In any other literal, indentation would become a part of the value.
        let is_word_list = ["~w", "~W"].iter().any(|sigil| code.text[..literal.start].ends_with(sigil));
        return is_word_list.then(|| in_word_list(opener, line_break));
    }
    let layout = code.lay_out(lines, &tokens);
    let limit = code.limit_in_file().max(line_break.rest);
    let rest: Vec<Token<'_>> =
        lex(lines.text(), line_break.rest..lines.end(line_break.rest).min(limit)).collect();
    let last_code = tokens.last().map(|token| code.in_file(token.start));
    let ends_in_code = last_code.is_some_and(|at| at >= lines.start(line_break.ended));

    let (block, previous) = (layout.top(), layout.previous());
    let opens = previous == block.opener || previous == SECTION || previous == STAB_OP && block.opener == FN;
    // The editor has closed a bracket, and what comes next goes in front of its closer.
    let goes_before = |closer: SyntaxKind| {
        let is_of_outer_bracket = opens && block.opener.closer().is_some_and(|own| own != closer);
        closer.is_closer() && (layout.awaits_operand() || is_of_outer_bracket)
    };
    let start = match rest.first() {
        Some(_) if is_clause_head(&rest) && layout.takes_clause() => Start::ClauseHead,
        Some(first) if goes_before(first.kind) => Start::Unknown,
        Some(first) => Start::Token(first.kind),
        None if line_break.follows_blank() => Start::Paragraph,
        None if !ends_in_code && lines.content(line_break.last).starts_with('#') => {
            return Some(Plan::at(line_break.same_indent()));
        }
        None => continuation(line_break, limit).map_or(Start::Unknown, Start::Token),
    };
    let body = layout.indent(Start::Paragraph);

    // In `<%= if open? do %>` the block goes on in the template.
    let ends_tag = code.delimiter.as_ref().is_some_and(|it| it.len() > 1)
        && lines.text()[line_break.rest..limit].trim_ascii().is_empty();
    if line_break.adds_end
        && opens
        && ends_in_code
        && previous != SECTION
        && block.opener.closer() == Some(END)
        && !ends_tag
        && !code.is_sound()
        && let Some(at) = place_for_end(&layout, line_break, &rest, limit)
    {
        let indent = if at == line_break.rest || rest.is_empty() { body } else { layout.indent(start) };
        return Some(Plan {
            indent,
            closer: Some(Closer { at, indent: block.base, text: "end".to_owned() }),
        });
    }
    let closes_template = code.delimiter.is_some()
        && rest.is_empty()
        && block.opener == EOF
        && ["}", "%>"].iter().any(|closer| line_break.rest().starts_with(closer));
    Some(match rest.first() {
        Some(first) if opens && Some(first.kind) == block.opener.closer() => {
            Plan::opening_up(line_break, block.base, body)
        }
        None if closes_template && tokens.is_empty() => Plan::opening_up(line_break, block.base, body),
        _ => Plan::at(layout.indent(start)),
    })
}

/// The operator that starts the next line, which shows that the new one is in the middle of an expression.
fn continuation(line_break: Break<'_>, limit: usize) -> Option<SyntaxKind> {
    let lines = line_break.lines;
    let next = code_lines(lines, line_break.rest, limit).next()?;
    lex(lines.text(), next..lines.end(next))
        .next()
        .map(|token| token.kind)
        .filter(|kind| matches!(kind, ARROW_OP | WHEN_OP | BAR_OP))
}

fn in_heredoc(opener: usize, delimiter: &str, line_break: Break<'_>) -> Plan {
    let lines = line_break.lines;
    let is_first = lines.start(opener) == lines.start(line_break.last);
    if line_break.rest().starts_with(delimiter) {
        let margin = lines.indent(opener);
        return if is_first { Plan::opening_up(line_break, margin, margin) } else { Plan::at(margin) };
    } else if !is_first {
        return Plan::at(line_break.same_indent());
    }
    Plan::at(lines.indent(heredoc_closer(lines, opener, delimiter).unwrap_or(opener)))
}

fn in_word_list(opener: usize, line_break: Break<'_>) -> Plan {
    let lines = line_break.lines;
    let base = lines.indent(opener);
    match line_break.rest().starts_with([')', ']', '}']) {
        true if line_break.last == opener => Plan::opening_up(line_break, base, base + STEP),
        true => Plan::at(base),
        false if lines.start(opener) == lines.start(line_break.last) => Plan::at(base + STEP),
        false => Plan::at(line_break.same_indent()),
    }
}

/// Where the `end` of the innermost block is to be written; none if it has one.
fn place_for_end(
    layout: &Layout<'_>,
    line_break: Break<'_>,
    rest: &[Token<'_>],
    limit: usize,
) -> Option<usize> {
    let (lines, block) = (line_break.lines, layout.top());
    let owed = rivals(layout);
    let later = || code_lines(lines, line_break.rest, limit);
    let own_closer = spare_closers(rest.iter().copied()).next();
    let level = later().find(|at| lines.indent(*at) <= block.floor);
    let lines_up = level.is_some_and(|at| {
        lines.indent(at) == block.floor
            && CLOSING_WORDS.iter().any(|word| starts_with_word(lines.content(at), word))
    });
    if own_closer.map_or(owed == 1 && lines_up, |closer| closer.kind == END && closer.start > line_break.rest)
    {
        return None;
    }
    if has_closer(layout, lines, line_break.rest, limit) {
        return None;
    }
    let code_end = |end: usize| lines.text()[..end].trim_ascii_end().len().max(line_break.rest);
    if rest.first().is_some_and(|first| first.kind == COMMA) {
        return Some(line_break.rest);
    } else if let Some(closer) = own_closer {
        return Some(code_end(closer.start));
    }
    // Lines that are indented as its body stay its body.
    let has_body = owed == 1 && later().next().is_some_and(|at| lines.indent(at) == block.base + STEP);
    let body = later().take_while(|at| has_body && lines.indent(*at) > block.base).last();
    Some(code_end(lines.end(body.unwrap_or(line_break.rest)).min(limit)))
}
