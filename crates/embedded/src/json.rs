//! JSON: strict RFC 8259, or lenient, with comments, trailing commas, single quotes, bare keys,
//! and JavaScript's `NaN`, `Infinity` and `undefined`.
//!
//! A hole between tokens may stand for any tokens, so whatever follows it is accepted.

use std::ops::Range;

use logos::Logos;
use syntax::{Diagnostic, HOLE, TextEdit, TextRange, span};

use crate::codes::INVALID_JSON;
use crate::scan::{self, char_end, run_end};
use crate::tree::{Brackets, Builder, Kind, Tree};

#[derive(Logos, Clone, Copy, PartialEq)]
enum Token {
    #[regex(r"[ \t\r\n]+")]
    Whitespace,
    #[token("//", scan::line_comment)]
    #[token("/*", scan::block_comment)]
    Comment,
    #[regex(r#"["']"#, scan::string)]
    String(bool),
    /// A number, a constant or a bare key, with any holes that touch it.
    #[regex(r"[-+.$_0-9A-Za-z\u{C0}-\u{1FFF}\u{3040}-\u{FDD0}]+")]
    Word,
    #[regex(r"[\[{]")]
    Open,
    #[regex(r"[\]}]")]
    Close,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
}

#[derive(Clone, Copy, PartialEq)]
enum Expect {
    Value,
    Key,
    Colon,
    /// A comma, a closer or the end.
    Separator,
    /// After a hole or an error.
    Anything,
}

struct Container {
    opener: usize,
    object: bool,
    /// Where the property that is being read starts. An array has none.
    property: Option<usize>,
}

struct Parser<'a> {
    text: &'a str,
    lenient: bool,
    tree: Builder<'a>,
    brackets: Brackets<Container>,
    expect: Expect,
    /// The last token that is not trivia.
    previous: Range<usize>,
    last_hole: Option<usize>,
    unclosed: Vec<Container>,
    /// An unclosed string or comment has swallowed closers, which are not missed again.
    swallowed: bool,
}

pub(crate) fn parse(text: &str, lenient: bool) -> Tree {
    let mut parser = Parser {
        text,
        lenient,
        tree: Builder::new(text),
        brackets: Brackets::new(),
        expect: Expect::Value,
        previous: 0..0,
        last_hole: None,
        unclosed: Vec::new(),
        swallowed: false,
    };
    for (token, range) in Token::lexer(text).spanned() {
        parser.token(token.ok(), range);
    }
    parser.finish()
}

fn range_of(range: &Range<usize>) -> TextRange {
    span(range.start, range.end)
}

fn invalid(range: &Range<usize>, message: impl std::fmt::Display) -> Diagnostic {
    INVALID_JSON.at(range_of(range), format!("invalid JSON: {message}"))
}

impl Parser<'_> {
    fn error(&mut self, range: &Range<usize>, message: impl std::fmt::Display) {
        self.tree.report(invalid(range, message));
    }

    fn in_object(&self) -> bool {
        self.brackets.innermost().is_some_and(|container| container.object)
    }

    fn token(&mut self, token: Option<Token>, range: Range<usize>) {
        match token {
            Some(Token::Whitespace) => return self.tree.token(Kind::Whitespace, range.end),
            Some(Token::Comment) => return self.comment(&range),
            Some(Token::String(closed)) => self.string(&range, closed),
            Some(Token::Word) => self.word(&range),
            Some(Token::Open) => {
                if self.begin_item(&range) {
                    self.error(&range, "a key must be a string");
                }
                let object = &self.text[range.clone()] == "{";
                let kind = if object { Kind::Object } else { Kind::Array };
                let container = Container { opener: range.start, object, property: None };
                self.brackets.open_node(kind, &mut self.tree, range.end, container);
                self.expect = if object { Expect::Key } else { Expect::Value };
            }
            Some(Token::Close) => self.close(&range),
            Some(Token::Comma) => {
                self.finish_property();
                let inside = self.brackets.innermost().is_some() || self.last_hole.is_some();
                self.punctuation(&range, inside && self.expect == Expect::Separator);
                self.expect = if self.in_object() { Expect::Key } else { Expect::Value };
                if self.brackets.innermost().is_none() {
                    self.expect = Expect::Anything;
                }
            }
            Some(Token::Colon) => {
                self.punctuation(&range, self.expect == Expect::Colon);
                self.expect = Expect::Value;
            }
            None => {
                if self.previous.end != range.start || self.expect != Expect::Anything {
                    let found = self.text[range.clone()].escape_debug();
                    self.error(&range, format_args!("unexpected `{found}`; expected {}", self.expected()));
                }
                self.tree.token(Kind::Unknown, range.end);
                self.expect = Expect::Anything;
            }
        }
        self.previous = range;
    }

    fn expected(&self) -> &'static str {
        match (self.expect, self.brackets.innermost()) {
            (Expect::Key, _) => "a key in double quotes",
            (Expect::Colon, _) => "`:` after the key",
            (Expect::Separator, None) => "the end, as a document holds one value",
            (Expect::Separator, Some(Container { object: true, .. })) => "`,` or `}`",
            (Expect::Separator, Some(_)) => "`,` or `]`",
            (Expect::Value | Expect::Anything, _) => "a value",
        }
    }

    fn punctuation(&mut self, range: &Range<usize>, fits: bool) {
        if !fits && self.expect != Expect::Anything {
            let found = &self.text[range.clone()];
            self.error(range, format_args!("unexpected `{found}`; expected {}", self.expected()));
        }
        self.tree.token(Kind::Punctuation, range.end);
    }

    fn is_before_colon(&self, range: &Range<usize>) -> bool {
        self.text[range.end..].trim_ascii_start().starts_with(':')
    }

    /// Steps over the start of a key or a value, and tells whether it is a key.
    fn begin_item(&mut self, range: &Range<usize>) -> bool {
        if matches!(self.expect, Expect::Colon | Expect::Separator) {
            let mut diagnostic = invalid(range, format_args!("expected {}", self.expected()));
            if self.brackets.innermost().is_some() {
                let mark = if self.expect == Expect::Colon { ":" } else { "," };
                let edit = TextEdit::insert(range_of(&self.previous).end(), mark);
                diagnostic = diagnostic.with_fix(format!("Insert `{mark}`"), vec![edit]);
                self.tree.missing(Kind::Punctuation);
            }
            self.tree.report(diagnostic);
        }
        let key = match self.expect {
            Expect::Key => true,
            Expect::Separator | Expect::Anything => self.is_before_colon(range),
            Expect::Value | Expect::Colon => false,
        };
        self.expect = if key { Expect::Colon } else { Expect::Separator };
        if key {
            self.start_property(range.start);
        }
        key
    }

    fn start_property(&mut self, start: usize) {
        self.finish_property();
        if let Some(container) = self.brackets.innermost_mut().filter(|container| container.object) {
            container.property = Some(start);
        }
    }

    /// Makes a node of the innermost object's last key and of what has followed it.
    fn finish_property(&mut self) {
        if let Some(start) = self.brackets.innermost_mut().and_then(|container| container.property.take()) {
            self.tree.wrap(Kind::JsonProperty, start);
        }
    }

    /// Makes a node of the string, word or hole that starts at `start`, which has just been taken.
    fn finish_scalar(&mut self, kind: Kind, start: usize) {
        self.tree.wrap(kind, start);
        if kind == Kind::Value {
            self.finish_property();
        }
    }

    /// Ends the innermost object or array without its closer.
    fn abandon(&mut self) -> Option<Container> {
        self.finish_property();
        self.brackets.abandon(&mut self.tree)
    }

    fn close(&mut self, range: &Range<usize>) {
        match (&self.text[self.previous.clone()], self.expect) {
            (_, Expect::Anything | Expect::Separator) | ("[" | "{" | "", _) => {}
            (",", _) if self.lenient => {}
            (",", _) => {
                let edit = TextEdit::delete(range_of(&self.previous));
                let diagnostic = invalid(&self.previous, "a trailing comma is not allowed");
                self.tree.report(diagnostic.with_fix("Remove the comma", vec![edit]));
            }
            _ => self.error(range, format_args!("expected {}", self.expected())),
        }
        while self.brackets.is_skipped_by(self.text.as_bytes()[range.start]) {
            let skipped = self.abandon().filter(|container| self.last_hole < Some(container.opener));
            self.unclosed.extend(skipped);
        }
        self.finish_property();
        self.expect = Expect::Separator;
        if self.brackets.close(&mut self.tree, range.end).is_some() {
            // The object or array was the value of a property around it.
            return self.finish_property();
        }
        self.expect = Expect::Anything;
        if self.last_hole.is_none() {
            let found = &self.text[range.clone()];
            match self.abandon() {
                Some(Container { object, .. }) => {
                    let closer = if object { '}' } else { ']' };
                    self.error(range, format_args!("expected `{closer}`, not `{found}`"));
                }
                None => self.error(range, format_args!("this `{found}` closes nothing")),
            }
        }
    }

    fn comment(&mut self, range: &Range<usize>) {
        let comment = &self.text[range.clone()];
        let unclosed = comment.strip_prefix("/*").is_some_and(|rest| !rest.ends_with("*/"));
        self.swallowed |= unclosed;
        if !self.lenient {
            self.error(
                range,
                "comments are not allowed; mark the string `# lang=json,lenient` if they are meant",
            );
        } else if unclosed && !comment.contains(HOLE) {
            self.error(&(range.start..range.start + 2), "this comment has no `*/`");
        }
        self.tree.token(Kind::Comment, range.end);
    }

    fn word(&mut self, range: &Range<usize>) {
        let word = &self.text[range.clone()];
        if word.contains(HOLE) {
            let is_key = self.in_object() && self.is_before_colon(range);
            if is_key {
                self.start_property(range.start);
            }
            (self.last_hole, self.expect) = (Some(range.start), Expect::Anything);
            self.tree.token(Kind::Hole, range.end);
            return self.finish_scalar(if is_key { Kind::Key } else { Kind::Value }, range.start);
        }
        let numeric = word.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first));
        let (kind, problem) = match word {
            _ if self.begin_item(range) => {
                (Kind::Property, (!self.lenient).then_some("a key must be a string in double quotes"))
            }
            "true" | "false" | "null" => (Kind::Keyword, None),
            "undefined" if self.lenient => (Kind::Keyword, None),
            "NaN" | "Infinity" | "-Infinity" | "+Infinity" if self.lenient => (Kind::Number, None),
            _ if is_number(word) => (Kind::Number, None),
            _ if numeric => {
                (Kind::Number, Some("malformed number; write it like `0`, `-12`, `0.5` or `1e3`"))
            }
            _ => (
                Kind::Unknown,
                Some("expected a string in double quotes, a number, `true`, `false` or `null`"),
            ),
        };
        if let Some(problem) = problem {
            self.error(range, problem);
        }
        if kind == Kind::Unknown {
            self.expect = Expect::Anything;
        }
        self.tree.token(kind, range.end);
        self.finish_scalar(if kind == Kind::Property { Kind::Key } else { Kind::Value }, range.start);
    }

    fn string(&mut self, range: &Range<usize>, closed: bool) {
        let kind = if self.begin_item(range) { Kind::Property } else { Kind::String };
        let text = &self.text[..range.end];
        if !closed {
            (self.swallowed, self.expect) = (true, Expect::Anything);
            if !text[range.start..].contains(HOLE) && self.last_hole.is_none() {
                self.error(range, "this string is not closed on its line; write a line break as `\\n`");
            }
        } else if !self.lenient && text[range.start..].starts_with('\'') {
            self.error(range, "a string must be in double quotes");
        }
        let mut at = range.start;
        loop {
            at = run_end(text, at, |&byte| byte >= b' ' && byte != b'\\');
            let rest = &text[at..];
            let (end, valid) = match rest.as_bytes() {
                [] => break,
                [b'\\', b'u', ..] => {
                    let end =
                        run_end(&text[..text.floor_char_boundary(at + 6)], at + 2, u8::is_ascii_hexdigit);
                    (end, end == at + 6 || text[end..].starts_with(HOLE))
                }
                [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => (at + 2, true),
                [b'\\', b'\'', ..] => (at + 2, self.lenient),
                [b'\\', ..] => (char_end(text, at + 1), rest[1..].starts_with(HOLE)),
                _ => (at + 1, false),
            };
            self.tree.token(kind, at);
            self.tree.token(if valid { Kind::Escape } else { Kind::InvalidEscape }, end);
            match rest.starts_with('\\') {
                _ if valid => {}
                true => {
                    self.error(&(at..end), r#"unknown escape; use `\" \\ \/ \b \f \n \r \t` or `\uXXXX`"#)
                }
                false => {
                    self.error(&(at..end), "a control character in a string must be escaped, as in `\\t`")
                }
            }
            at = end;
        }
        self.tree.token(kind, range.end);
        self.finish_scalar(if kind == Kind::Property { Kind::Key } else { Kind::Value }, range.start);
    }

    fn finish(mut self) -> Tree {
        // Only the innermost is reported, as the outer ones would say the same again.
        let innermost = self.abandon().filter(|container| self.last_hole < Some(container.opener));
        self.unclosed.extend(innermost);
        while self.abandon().is_some() {}
        if self.previous.is_empty() && !self.swallowed {
            self.error(&(0..self.text.len()), "expected a value");
        }
        for Container { opener, object, .. } in std::mem::take(&mut self.unclosed) {
            if !self.swallowed {
                self.error(
                    &(opener..opener + 1),
                    if object { "this `{` has no `}`" } else { "this `[` has no `]`" },
                );
            }
        }
        self.brackets.finish(self.tree)
    }
}

fn is_number(word: &str) -> bool {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let word = word.strip_prefix('-').unwrap_or(word);
    let (mantissa, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    digits(whole)
        && (whole == "0" || !whole.starts_with('0'))
        && digits(fraction)
        && digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent))
}
