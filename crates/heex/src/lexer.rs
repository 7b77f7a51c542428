//! Cuts a template into items.
//!
//! EEx takes its tags out before LiveView sees the text, so a `<%` counts wherever it stands.

mod attribute;
mod body;
mod compiler;
mod curly;
mod eex;
mod elixir;
mod html_eex;
mod search;
mod tag;

use std::ops::Range;

use syntax::{Checks, Diagnostic, Severity};

pub use self::elixir::classify;
pub(crate) use self::elixir::starts_clause;
use self::search::Searches;
use crate::item::{Embed, Event, Item, Lexed, Marks, Role, State};
use crate::reuse::Kept;
use crate::{Dialect, SyntaxKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    /// As LiveView reads.
    Strict,
    /// A tag, a quote, a comment or a script that seems to have lost its end stops early.
    Guessing,
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    dialect: Dialect,
    reading: Reading,
    state: State,
    /// The indentation where the current step began. Looking ahead and reading must agree on it.
    step_indent: u32,
    /// The indentation of the line that the current attribute starts on.
    attribute_indent: usize,
    kept: Kept<'a>,
    searches: Searches,
    /// In order, the `{`s that the last failed search for a `}` left open.
    unclosed_braces: Vec<usize>,
    current: Current,
    out: Lexed<'a>,
}

/// The item that is being read.
struct Current {
    start: usize,
    before: State,
    marks: Marks,
    glued: bool,
    unsettled: bool,
    broken: bool,
}

pub(crate) fn lex<'a>(text: &'a str, dialect: Dialect, reading: Reading, kept: Kept<'a>) -> Lexed<'a> {
    let state = State { no_curly: None, indent: 0, starts_line: true };
    let mut lexer = Lexer {
        text,
        at: 0,
        dialect,
        reading,
        state,
        step_indent: 0,
        attribute_indent: 0,
        kept,
        searches: Searches::default(),
        unclosed_braces: Vec::new(),
        current: Current::new(0, state, Marks::default()),
        out: Lexed::default(),
    };
    lexer.current.glued = false;
    while lexer.at < text.len() {
        lexer.step();
        lexer.current.glued = false;
    }
    lexer.finish_item(Role::Text);
    lexer.out
}

impl Current {
    fn new(start: usize, before: State, marks: Marks) -> Current {
        Current { start, before, marks, glued: true, unsettled: false, broken: false }
    }
}

impl<'a> Lexer<'a> {
    fn step(&mut self) {
        if let Some(piece) = self.kept.take(self.at, self.state) {
            self.at += usize::from(piece.len());
            self.state = piece.summary().after;
            return self.push_item(Role::Kept(piece));
        }
        self.step_indent = self.state.indent;
        let markup = self.dialect != Dialect::Eex;
        match self.rest().as_bytes() {
            [b'<', b'%', b'%', ..] => self.eex_quote(),
            [b'<', b'%', ..] => self.eex_item(),
            [b'<', b'!', b'-', b'-', ..] if markup => self.comment(),
            [b'<', b'!', ..] if markup && self.at_doctype() => self.doctype(),
            [b'<', ..] if self.dialect == Dialect::HtmlEex => self.unchecked_tag(),
            [b'<', b'/', ..] if markup => self.end_tag(),
            [b'<', ..] if markup => self.start_tag(),
            [b'{', ..] if self.braces_are_live() => {
                self.expression(curly::Place::Text);
                self.finish_item(Role::Content);
            }
            _ => self.plain_text(),
        }
    }

    fn braces_are_live(&self) -> bool {
        self.dialect == Dialect::Heex && self.state.no_curly.is_none()
    }

    fn plain_text(&mut self) {
        let rest = self.rest().as_bytes();
        let len = match self.dialect {
            Dialect::Eex => search::eex_opener(rest),
            _ if self.braces_are_live() => memchr::memchr2(b'<', b'{', rest),
            _ => memchr::memchr(b'<', rest),
        };
        self.token(SyntaxKind::Text, self.at + len.unwrap_or(rest.len()));
        self.finish_item(Role::Text);
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Makes a token of the text up to `end`, if there is any.
    fn token(&mut self, kind: SyntaxKind, end: usize) {
        if end > self.at {
            self.out.events.push(Event::Token(kind, (end - self.at) as u32));
            self.at = end;
        }
    }

    fn bump(&mut self, kind: SyntaxKind, len: usize) {
        self.token(kind, self.at + len);
    }

    fn start_node(&mut self, kind: SyntaxKind) {
        self.out.events.push(Event::Start(kind));
    }

    fn finish_node(&mut self) {
        self.out.events.push(Event::Finish);
    }

    fn code(&mut self, end: usize, checks: Checks) {
        if checks == Checks::Errors {
            self.refuse_directives(self.at..end);
        }
        self.out.embeds.push(Embed::elixir(self.at..end, checks));
        self.token(SyntaxKind::Code, end);
    }

    /// Reports the item's first error only: later ones mostly follow from it.
    fn error(&mut self, diagnostic: Diagnostic) {
        if !self.current.broken {
            self.report(diagnostic);
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.current.broken |= diagnostic.severity == Severity::Error;
        self.out.diagnostics.push(diagnostic);
    }

    /// Whether to depart from LiveView's reading, at a place that looks like a slip.
    fn guess(&mut self) -> bool {
        self.current.unsettled = true;
        self.out.guessed |= self.reading == Reading::Guessing;
        self.reading == Reading::Guessing
    }

    /// Whether to leave the closer at `end` to another `opener`, which stands between `from` and it.
    fn guess_reopened(&mut self, opener: &str, from: usize, end: usize) -> bool {
        self.text[from..end].contains(opener) && self.guess()
    }

    fn finish_item(&mut self, role: Role<'a>) {
        let read = &self.text.as_bytes()[self.current.start..self.at];
        self.out.bytes += read.len();
        let line = match memchr::memrchr(b'\n', read) {
            Some(newline) => {
                self.state = State { indent: 0, starts_line: true, ..self.state };
                &read[newline + 1..]
            }
            None => read,
        };
        if self.state.starts_line {
            let indent = search::indentation(line);
            self.state.indent += indent as u32;
            self.state.starts_line = indent == line.len();
        }
        self.push_item(role);
    }

    fn push_item(&mut self, role: Role<'a>) {
        let marks = Marks {
            events: self.out.events.len() as u32,
            diagnostics: self.out.diagnostics.len() as u32,
            embeds: self.out.embeds.len() as u32,
        };
        let Current { start, before, marks, glued, unsettled, broken } =
            std::mem::replace(&mut self.current, Current::new(self.at, self.state, marks));
        self.out.items.push(Item {
            range: start..self.at,
            role,
            before,
            marks,
            glued,
            unsettled: unsettled || broken,
            broken,
            next: None,
            linked: false,
            flat: false,
            end: self.out.items.len() + 1,
        });
    }

    /// Ends the current item, if anything has been read into it.
    fn flush(&mut self, role: Role<'a>) {
        if self.at > self.current.start {
            self.finish_item(role);
        }
    }

    fn span_from(&self, start: usize) -> syntax::TextRange {
        syntax::span(start, self.at)
    }
}

pub(crate) fn text_range(range: &Range<usize>) -> syntax::TextRange {
    syntax::span(range.start, range.end)
}
