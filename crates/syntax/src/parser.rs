//! A recursive-descent parser for the grammar of `elixir_parser.yrl`.
//!
//! It may assume that every opener in its tokens has a closer: [`balance`] sees to that in broken code.
//! Its output is the list of nodes in postfix order, which [`tree`] turns into a green tree.

pub(crate) mod balance;
mod blocks;
mod calls;
mod containers;
mod expressions;
pub(crate) mod skeleton;
pub(crate) mod tree;

use text_size::{TextRange, TextSize};

use crate::SyntaxKind::{self, *};
use crate::lexer::{MAX_DEPTH, Token, is_zero_width};
use crate::{Code, Diagnostic, codes};
pub(crate) use blocks::Body;

/// A node that spans the tokens from `start` up to `end`.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) kind: SyntaxKind,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

#[derive(Default)]
pub(crate) struct Output {
    pub(crate) nodes: Vec<Node>,
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) too_deep: bool,
    /// An error may come from reading the statement apart from the block around it.
    pub(crate) doubtful: bool,
}

/// Parses `tokens` as statements. `out` is cleared first.
pub(crate) fn parse(text: &str, tokens: &[Token], body: Body, out: &mut Output) {
    out.nodes.clear();
    out.errors.clear();
    (out.too_deep, out.doubtful) = (false, false);
    let mut parser = Parser {
        text,
        tokens,
        pos: 0,
        taken: 0,
        kind: EOF,
        depth: 0,
        quiet: false,
        call_args: usize::MAX,
        bare_call: None,
        out,
    };
    parser.settle();
    loop {
        parser.statements(body);
        if parser.kind == EOF {
            return;
        }
        parser.unexpected("remove it");
        parser.bump();
    }
}

/// The grammar's three kinds of expression, which decide where one may stand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Matched,
    /// It ends in a call with several arguments and no parentheses, so a comma after it would be ambiguous.
    NoParens,
    /// It holds a `do` block.
    Block,
}

/// What the parser needs to remember of an expression.
#[derive(Clone, Copy)]
struct Expr {
    /// Its first token.
    start: usize,
    class: Class,
    shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// Holds an infix operator, or a call without parentheses.
    Compound,
    /// A `..` with two operands.
    Range,
    /// May name a struct, but `[key]` cannot follow it.
    Simple,
    /// The rest can all be followed by `[key]`.
    Closed,
    Atom,
    RangeInParens,
}

impl Expr {
    fn matched(start: usize, shape: Shape) -> Expr {
        Expr { start, class: Class::Matched, shape }
    }

    fn takes_access(self) -> bool {
        matches!(self.shape, Shape::Closed | Shape::Atom | Shape::RangeInParens)
    }

    /// Whether it may name a struct, or stand alone in a map.
    fn is_simple(self) -> bool {
        self.class == Class::Matched && !matches!(self.shape, Shape::Compound | Shape::Range)
    }
}

/// What an expression's place allows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Free,
    /// A key or a value of a map.
    MapEntry,
    /// Among arguments without parentheses, where a `do` block belongs to the outermost call.
    BareArgument,
    /// Between `%` and `{`.
    StructName,
}

impl Place {
    fn takes_block(self) -> bool {
        matches!(self, Place::Free | Place::MapEntry)
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    /// The next token that is not trivia, and its kind.
    pos: usize,
    kind: SyntaxKind,
    /// One past the last token taken.
    taken: usize,
    depth: usize,
    /// This statement has an error already; more would only follow from it.
    quiet: bool,
    /// Where the arguments of the last call without parentheses began.
    call_args: usize,
    /// Of the last such call with several arguments: the gap after its name, and its end.
    bare_call: Option<(TextRange, TextSize)>,
    out: &'a mut Output,
}

impl Parser<'_> {
    #[inline]
    fn settle(&mut self) {
        self.pos = self.next_from(self.pos);
        self.kind = self.kind_at(self.pos);
    }

    #[inline]
    fn next_from(&self, mut at: usize) -> usize {
        while self.tokens.get(at).is_some_and(|token| token.kind.is_trivia()) {
            at += 1;
        }
        at
    }

    #[inline]
    fn kind_at(&self, at: usize) -> SyntaxKind {
        self.tokens.get(at).map_or(EOF, |token| token.kind)
    }

    /// The kind of the token after the current one.
    fn next_kind(&self) -> SyntaxKind {
        self.kind_at(self.next_from(self.pos + 1))
    }

    #[inline]
    fn bump(&mut self) {
        if self.kind != EOF {
            self.pos += 1;
            self.taken = self.pos;
            self.settle();
        }
    }

    #[inline]
    fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.kind == kind;
        if found {
            self.bump();
        }
        found
    }

    /// Whether a line break stands before the current token.
    #[inline]
    fn on_new_line(&self) -> bool {
        self.tokens.get(self.pos).is_some_and(|token| token.starts_line)
    }

    #[inline]
    fn at_on_line(&self, kind: SyntaxKind) -> bool {
        self.kind == kind && !self.on_new_line()
    }

    /// Whether the current token touches the one before it, or seems to.
    #[inline]
    fn adjacent(&self) -> bool {
        self.pos == self.taken || self.pos == self.taken + 1 && self.is_invisible(self.tokens[self.taken])
    }

    /// The lexer has reported a zero-width space, and the rest is read as if it were not there.
    #[inline]
    fn is_invisible(&self, trivia: Token) -> bool {
        trivia.range.len() == TextSize::of('\u{200B}') && self.text[trivia.range].starts_with(is_zero_width)
    }

    #[inline]
    fn at_end(&self) -> bool {
        self.kind.is_closer() || self.kind == EOF
    }

    #[inline]
    fn at_key(&self) -> bool {
        matches!(self.kind, KEY | KEY_BEGIN)
    }

    fn at_expression(&self) -> bool {
        matches!(self.kind, DUAL_OP | STEP_OP | RANGE_OP) || self.at_argument() && !self.at_key()
    }

    /// Whether the current token, after a name, makes the name a call.
    #[inline]
    fn at_argument(&self) -> bool {
        (BAD..=CONSTANT).contains(&self.kind)
            || (UNARY_OP..=STRING_BEGIN).contains(&self.kind)
            || matches!(self.kind, FN | L_PAREN | L_BRACKET | L_BRACE | L_BITS | PERCENT | KEY_BEGIN)
    }

    /// Ends a node that began at the token `start`.
    #[inline]
    fn finish(&mut self, kind: SyntaxKind, start: usize) {
        if start < self.taken {
            self.out.nodes.push(Node { kind, start: start as u32, end: self.taken as u32 });
        }
    }

    /// Runs one level of nesting. Past the limit it gives up on the whole statement.
    #[inline]
    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Expr) -> Expr {
        if self.depth >= MAX_DEPTH {
            self.out.too_deep = true;
            (self.pos, self.kind) = (self.tokens.len(), EOF);
            return Expr::matched(self.pos, Shape::Compound);
        }
        self.depth += 1;
        let expr = if self.depth.is_multiple_of(8) { crate::with_stack(|| parse(self)) } else { parse(self) };
        self.depth -= 1;
        expr
    }

    fn range_at(&self, at: usize) -> TextRange {
        let last = || TextRange::empty(self.tokens.last().map_or(0.into(), |token| token.range.end()));
        self.tokens.get(at).map_or_else(last, |token| token.range)
    }

    fn previous_range(&self) -> TextRange {
        self.range_at(self.taken.saturating_sub(1))
    }

    /// From the token `start` to the last one taken.
    fn range_from(&self, start: usize) -> TextRange {
        self.range_at(start.min(self.taken.saturating_sub(1))).cover(self.previous_range())
    }

    #[cold]
    fn report(&mut self, error: Diagnostic) {
        if !std::mem::replace(&mut self.quiet, true) {
            self.out.errors.push(error);
        }
    }

    #[cold]
    fn error(&mut self, code: &Code, range: TextRange, message: impl Into<String>) {
        self.report(code.at(range, message));
    }

    /// The token at `at`, as a person would name it.
    fn describe(&self, at: usize) -> String {
        let text = &self.text[self.range_at(at)];
        match self.kind_at(at) {
            EOF => "the end of the statement".to_owned(),
            COMMA => "a comma".to_owned(),
            SEMICOLON => "a semicolon".to_owned(),
            L_PAREN => "an opening parenthesis".to_owned(),
            R_PAREN => "a closing parenthesis".to_owned(),
            STRING_BEGIN if text.starts_with(':') => "an atom".to_owned(),
            STRING_BEGIN | STRING_END => "a string".to_owned(),
            SIGIL_NAME => "a sigil".to_owned(),
            KEY_BEGIN => "a key".to_owned(),
            // A long token is not quoted, as it would bury the rest of the message.
            _ if text.len() > 40 || text.is_empty() || text.contains(char::is_control) => "this".to_owned(),
            _ => format!("`{text}`"),
        }
    }

    #[cold]
    fn unexpected(&mut self, advice: &str) {
        let message = format!("{} cannot stand here; {advice}", self.describe(self.pos));
        self.error(&codes::UNEXPECTED_TOKEN, self.range_at(self.pos), message);
    }

    /// Passes over one thing that is out of place, and still gives it its structure.
    fn skip(&mut self) {
        match self.kind {
            DO => self.do_block(),
            KEY | KEY_BEGIN => self.keywords(Place::Free),
            _ if self.at_expression() => _ = self.expression(Place::Free),
            _ => self.bump(),
        }
    }

    /// Takes the closer of the bracket that is open, after whatever is out of place before it.
    fn close(&mut self) {
        if !self.at_end() {
            self.unexpected("expected the closing bracket");
            let start = self.pos;
            while !self.at_end() {
                self.skip();
            }
            self.finish(ERROR, start);
        }
        self.bump();
    }
}
