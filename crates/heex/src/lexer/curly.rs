//! `{…}`. LiveView ends one by counting braces, with no regard for Elixir's strings.

use syntax::{Checks, TextEdit, span};

use super::{Lexer, elixir, search};
use crate::{SyntaxKind, codes};

/// The `}` that the author meant is looked for within this many bytes. The bound keeps a template of unclosed braces
/// linear.
const MEANT_END_BYTES: usize = 1024;
/// It is looked for among this many braces, as each `}` that is tried costs a parse of the code before it.
const MEANT_END_BRACES: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Text,
    Tag,
}

/// Whether the search for a `}` can step over a stretch of text, and be where it was before.
fn is_brace_neutral(bytes: &[u8], from: usize, to: usize) -> bool {
    let mut depth = 0_usize;
    for at in memchr::memchr3_iter(b'{', b'}', b'%', &bytes[from..to]) {
        match sign(bytes, from + at) {
            Some(Sign::Open) => depth += 1,
            Some(Sign::Close) if depth > 0 => depth -= 1,
            Some(_) => return false,
            None => {}
        }
    }
    depth == 0
}

enum Sign {
    Open,
    Close,
    EexTag,
}

fn sign(bytes: &[u8], at: usize) -> Option<Sign> {
    let before = at.checked_sub(1).map(|before| bytes[before]);
    match (before, bytes[at]) {
        (Some(b'\\'), _) => None,
        (_, b'{') => Some(Sign::Open),
        (_, b'}') => Some(Sign::Close),
        (Some(_), _) => search::starts_eex(&bytes[at - 1..]).then_some(Sign::EexTag),
        (None, _) => None,
    }
}

impl Lexer<'_> {
    pub(super) fn expression(&mut self, place: Place) {
        let start = self.at;
        self.start_node(SyntaxKind::Expression);
        self.bump(SyntaxKind::LCurly, 1);
        let counted = self.counted_end(start);
        let doubtful = counted.is_none_or(|end| {
            let code = &self.text[self.at..end];
            elixir::may_end_in_a_literal(code) && !elixir::is_valid(code)
        });
        self.current.unsettled |= doubtful;
        let meant = if doubtful { self.meant_end() } else { None };
        if let Some(end) = meant {
            self.report_brace_in_string(start, end);
        }
        if let Some(end) = meant.or(counted) {
            self.code(end, Checks::Errors);
            self.bump(SyntaxKind::RCurly, 1);
        } else {
            let end = self.end_of_unclosed_code(self.at, place);
            self.code(end, Checks::Off);
            let message = match place {
                Place::Text => {
                    "this `{` has no `}`; since LiveView 1.0, a brace in text must be written `&lbrace;`"
                }
                Place::Tag => "this `{` has no `}`",
            };
            self.error(codes::UNCLOSED_EXPRESSION.at(span(start, start + 1), message));
        }
        self.finish_node();
    }

    /// The `}` that LiveView gives to the `{` at `start`.
    fn counted_end(&mut self, start: usize) -> Option<usize> {
        if self.unclosed_braces.binary_search(&start).is_ok() {
            return None;
        }
        let bytes = self.text.as_bytes();
        let is_escaped = |at: usize| bytes[at - 1] == b'\\';
        let mut inner = Vec::new();
        let mut from = start + 1;
        let mut ahead = self.kept.ahead(from);
        'search: loop {
            let kept = ahead.next();
            let to = kept.map_or(bytes.len(), |(at, _)| at);
            for at in memchr::memchr3_iter(b'{', b'}', b'%', &bytes[from..to]).map(|at| from + at) {
                match sign(bytes, at) {
                    Some(Sign::Open) => inner.push(at),
                    Some(Sign::Close) => {
                        while inner.pop_if(|open| is_escaped(*open)).is_some() {}
                        if inner.pop().is_none() {
                            return Some(at);
                        }
                    }
                    // It does not count here, but in text it opens an expression, whose search can be spared.
                    None if bytes[at] == b'{' => inner.push(at),
                    Some(Sign::EexTag) => break 'search,
                    None => {}
                }
            }
            let Some((_, piece)) = kept else { break };
            let end = to + usize::from(piece.len());
            from = if piece.is_brace_neutral(|| is_brace_neutral(bytes, to, end)) { end } else { to };
        }
        drop(ahead);
        self.unclosed_braces = inner;
        None
    }

    /// The first `}` before which the code is valid Elixir.
    fn meant_end(&self) -> Option<usize> {
        let limit = self.text.floor_char_boundary(self.at + MEANT_END_BYTES);
        let window = &self.text[self.at..self.next_eex(self.at, limit).unwrap_or(limit)];
        let window = &window[..search::markup_line(window).unwrap_or(window.len())];
        let braces = memchr::memchr2_iter(b'{', b'}', window.as_bytes()).take(MEANT_END_BRACES);
        let ends = braces.filter(|&at| window.as_bytes()[at] == b'}');
        let mut codes = ends.map(|end| &window[..end]).filter(|code| code.contains(['"', '\'', '~', '?']));
        codes
            .find(|code| code.contains(['{', '}']) && elixir::is_valid(code))
            .map(|code| self.at + code.len())
    }

    fn report_brace_in_string(&mut self, start: usize, end: usize) {
        let message = "LiveView counts the braces inside Elixir's literals too, and will refuse this \
                       expression; in a string, write `\\{` or `\\}`";
        let mut diagnostic = codes::BRACE_IN_STRING.at(span(start, end + 1), message);
        if let Some(braces) = elixir::braces_to_escape(&self.text[start + 1..end]) {
            let escape = |at| TextEdit::insert(span(0, start + 1 + at).end(), "\\");
            diagnostic = diagnostic.with_fix("Escape the braces", braces.into_iter().map(escape).collect());
        }
        self.error(diagnostic);
    }

    /// Where code that has no closer most likely ends: at markup, or with the lines that hang from it.
    pub(super) fn end_of_unclosed_code(&self, from: usize, place: Place) -> usize {
        let bytes = self.text.as_bytes();
        let margin = match place {
            Place::Text => self.step_indent as usize,
            Place::Tag => self.attribute_indent,
        };
        let mut brackets = 0_i32;
        let mut end = from;
        for at in from..bytes.len() {
            let rest = &bytes[at..];
            let in_tag = place == Place::Tag;
            match rest {
                [b'<', ..] if search::starts_markup(rest) => break,
                [b'/', b'>', ..] if in_tag => break,
                [b'>', ..] if in_tag && !b" -|=<>~".contains(&bytes[at - 1]) => break,
                [b' ', ..] if in_tag && search::starts_attribute(rest) => break,
                [b'\n', next @ ..] => {
                    let indent = search::indentation(next);
                    let hangs = match next[indent..] {
                        [b')' | b']' | b'}', ..] => brackets > 0,
                        [b'\r' | b'\n', ..] => true,
                        [b'>', ..] => false,
                        _ => indent > margin,
                    };
                    if !hangs {
                        break;
                    }
                }
                [b'(' | b'[' | b'{', ..] => brackets += 1,
                [b')' | b']' | b'}', ..] => brackets -= 1,
                _ => {}
            }
            if !rest[0].is_ascii_whitespace() {
                end = at + 1;
            }
        }
        end
    }
}
