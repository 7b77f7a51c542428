//! The Elixir around a position, as tokens. The tree only says which statements need not be read.

use std::ops::Range;

use layers::Levels;
use syntax::SyntaxKind::{self, *};
use syntax::{Element, Severity, TextSize};

use super::layout::{Layout, Sequel, Word};
use super::lines::Lines;

/// A token, in offsets of the text that it was read from.
#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) kind: SyntaxKind,
    pub(super) text: &'a str,
    pub(super) start: usize,
}

impl Token<'_> {
    pub(super) fn end(self) -> usize {
        self.start + self.text.len()
    }

    pub(super) fn opens_literal(self) -> bool {
        matches!(self.kind, STRING_BEGIN | KEY_BEGIN)
    }

    pub(super) fn is_heredoc_delimiter(self) -> bool {
        matches!(self.text, "\"\"\"" | "'''")
    }

    /// Whether it is a part of what a literal says, and so no code.
    pub(super) fn is_text(self) -> bool {
        (MARGIN..=INVALID_UNICODE_ESCAPE).contains(&self.kind)
    }
}

/// Finds the columns of tokens that come in order. It counts on from one to the next, so that a long line is
/// read once.
pub(super) struct Columns<'a> {
    lines: Lines<'a>,
    /// The last token's start in the file, and its column.
    counted: Option<(usize, usize)>,
    previous_end: Option<usize>,
}

impl<'a> Columns<'a> {
    pub(super) fn new(lines: Lines<'a>) -> Columns<'a> {
        Columns { lines, counted: None, previous_end: None }
    }

    /// `offset` is the token's start in the file, and `indent` gives the indentation of its line.
    pub(super) fn word<'t>(
        &mut self,
        token: Token<'t>,
        offset: usize,
        indent: impl FnOnce() -> usize,
    ) -> Word<'t> {
        let since = |start: usize| &self.lines.text()[start.min(offset)..offset];
        let on_this_line = self.counted.filter(|(start, _)| !since(*start).contains(['\n', '\r']));
        let (start, column) = on_this_line.unwrap_or_else(|| (self.lines.first(offset), indent()));
        let column = column + since(start).chars().count();
        self.counted = Some((offset, column));
        let is_code = !matches!(token.kind, STRING_END | INTERPOLATION_START);
        let follows_space = is_code && self.previous_end != Some(token.start);
        let starts_line = follows_space && self.lines.starts_line(offset);
        self.previous_end = Some(token.end());
        let Token { kind, text, .. } = token;
        Word { kind, text, offset, column, starts_line, follows_space, sequel: Sequel::Unknown }
    }
}

/// The tokens of a part of `text`, without white space, comments and the closers that the lexer assumes.
pub(super) fn lex(text: &str, range: Range<usize>) -> impl Iterator<Item = Token<'_>> {
    let part = &text[range.clone()];
    syntax::lex(part)
        .into_iter()
        .filter(|token| !matches!(token.kind, WHITESPACE | COMMENT) && !token.range.is_empty())
        .map(move |token| Token {
            kind: token.kind,
            text: &part[token.range],
            start: range.start + usize::from(token.range.start()),
        })
}

/// The literals and interpolations that are still open after the tokens, the innermost last.
pub(super) fn open_literals<'a>(tokens: impl IntoIterator<Item = Token<'a>>) -> Vec<Token<'a>> {
    let mut open = Vec::new();
    for token in tokens {
        match token.kind {
            STRING_BEGIN | KEY_BEGIN | INTERPOLATION_START => open.push(token),
            STRING_END | INTERPOLATION_END => _ = open.pop(),
            _ => {}
        }
    }
    open
}

/// Whether the tokens end inside a literal that is no heredoc.
pub(super) fn ends_in_a_string<'a>(tokens: impl Iterator<Item = Token<'a>>) -> bool {
    open_literals(tokens).last().is_some_and(|open| open.opens_literal() && !open.is_heredoc_delimiter())
}

/// The closers among the tokens whose openers are not.
pub(super) fn spare_closers<'a>(
    tokens: impl IntoIterator<Item = Token<'a>>,
) -> impl Iterator<Item = Token<'a>> {
    let mut depth = 0_usize;
    tokens.into_iter().filter(move |token| {
        let is_spare = token.kind.is_closer() && depth == 0;
        depth = (depth + usize::from(token.kind.closer().is_some()))
            .saturating_sub(token.kind.is_closer().into());
        is_spare
    })
}

/// Offsets count in the text of the innermost level.
pub(super) struct Code<'a> {
    pub(super) levels: Levels<'a, 'a>,
    pub(super) text: &'a str,
    /// The character that was asked for.
    pub(super) at: usize,
    /// The headers of the modules around the statement, and the statement before it.
    context: Vec<Range<usize>>,
    pub(super) statement: Range<usize>,
    /// Where the Elixir ends.
    pub(super) limit: usize,
    /// The `{` or `<%` of a template's code.
    pub(super) delimiter: Option<Range<usize>>,
}

impl<'a> Code<'a> {
    pub(super) fn in_template(levels: Levels<'a, 'a>, delimiter: Range<usize>, limit: usize) -> Code<'a> {
        let level = levels.innermost();
        let (at, statement) = (level.offset.into(), delimiter.end..limit);
        Code {
            levels,
            text: level.text,
            at,
            context: Vec::new(),
            statement,
            limit,
            delimiter: Some(delimiter),
        }
    }

    pub(super) fn in_tree(levels: Levels<'a, 'a>) -> Option<Code<'a>> {
        let level = levels.innermost();
        let (root, text, at) = (level.elixir()?, level.text, usize::from(level.offset));
        // A line that is not yet in its place may have been cut off from its statement, so start a line earlier.
        let line = text[..at].rfind('\n').unwrap_or(0);
        let path = last_code(root, line);
        let anchor = path.last().map_or(0.into(), |token| token.range().start());
        let (mut context, mut start) = (Vec::new(), 0);
        let earlier =
            path.iter().flat_map(|node| node.children().take_while(|child| child.range().end() <= anchor));
        for item in earlier.filter(|child| matches!(child.kind(), ITEM | GROUP)) {
            context.extend(Some(start..item.range().start().into()).filter(|gap| !gap.is_empty()));
            start = item.range().end().into();
        }
        if let Some(end) = item_end(&path).filter(|end| (start..=line).contains(end)) {
            context.push(std::mem::replace(&mut start, end)..end);
        }
        let end = item_end(&root.path_to(level.offset)).unwrap_or(text.len()).max(line_end(text, at));
        Some(Code { levels, text, at, context, statement: start..end, limit: text.len(), delimiter: None })
    }

    /// The tokens of the statement, up to `end`.
    pub(super) fn tokens(&self, end: usize) -> impl Iterator<Item = Token<'a>> + use<'a> {
        lex(self.text, self.statement.start..end.max(self.statement.start))
    }

    /// The tokens that bear on the indentation at the end of the line.
    pub(super) fn tokens_in_context(&self) -> impl Iterator<Item = Token<'a>> {
        // `do:` is a key only before white space.
        let end = self.line_end();
        let end = self.text.ceil_char_boundary(end + usize::from(end < self.limit));
        self.context.iter().flat_map(|range| lex(self.text, range.clone())).chain(self.tokens(end))
    }

    /// The layout after `tokens`, which are the first of [`Code::tokens_in_context`].
    pub(super) fn lay_out(&self, lines: Lines<'_>, tokens: &[Token<'a>]) -> Layout<'a> {
        let (opener, origin) = match &self.delimiter {
            Some(delimiter) => (L_BRACE, delimiter.start),
            None => (EOF, tokens.first().map_or(self.at, |first| first.start)),
        };
        let origin = self.in_file(origin);
        let mut layout = Layout::new(opener, lines.indent(origin), !self.is_sound());
        let mut columns = Columns::new(lines);
        for token in tokens.iter().filter(|token| !token.is_text()) {
            let offset = self.in_file(token.start);
            layout.take(columns.word(*token, offset, || lines.indent(offset)));
        }
        layout
    }

    /// Where the Elixir ends, in the file.
    pub(super) fn limit_in_file(&self) -> usize {
        self.in_file(self.limit)
    }

    pub(super) fn line_end(&self) -> usize {
        line_end(self.text, self.at).min(self.limit)
    }

    pub(super) fn in_file(&self, offset: usize) -> usize {
        super::in_file(self.levels, offset)
    }

    /// Whether every block is known to have its `end`.
    pub(super) fn is_sound(&self) -> bool {
        self.delimiter.is_none()
            && self
                .levels
                .innermost()
                .layer
                .diagnostics()
                .iter()
                .all(|found| found.severity != Severity::Error)
    }
}

fn line_end(text: &str, at: usize) -> usize {
    memchr::memchr2(b'\r', b'\n', &text.as_bytes()[at..]).map_or(text.len(), |length| at + length)
}

fn item_end(path: &[Element<'_>]) -> Option<usize> {
    path.iter().rfind(|node| node.kind() == ITEM).map(|item| item.range().end().into())
}

/// The path to the last token that starts before `end`, and is no white space or comment.
fn last_code(root: Element<'_>, end: usize) -> Vec<Element<'_>> {
    let end = TextSize::new(end as u32);
    let (mut path, mut pending) = (vec![root], vec![root.children()]);
    while let Some(siblings) = pending.last_mut() {
        match siblings
            .rfind(|child| child.range().start() < end && !matches!(child.kind(), WHITESPACE | COMMENT))
        {
            Some(child) => {
                path.push(child);
                if child.node().is_none() {
                    break;
                }
                pending.push(child.children());
            }
            None => _ = (path.pop(), pending.pop()),
        }
    }
    path
}
