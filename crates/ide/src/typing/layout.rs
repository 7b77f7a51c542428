//! Where `mix format` would start the next line of Elixir, given the tokens before it.
//!
//! Each answer is relative to a line above as it is indented now, so unformatted code stays in step with itself.

use syntax::SyntaxKind::{self, *};

use super::lines::STEP;

/// How many open brackets a closer looks past for its own. It keeps the time linear in a text with many stray closers.
pub(super) const REACH: usize = 16;
/// The precedence of a call without parentheses, and that of a keyword's key.
const CALL_LEVEL: u8 = 0;
const KEY_LEVEL: u8 = 1;

/// A token, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub(super) kind: SyntaxKind,
    pub(super) text: &'a str,
    /// Where it starts in the file.
    pub(super) offset: usize,
    pub(super) column: usize,
    pub(super) starts_line: bool,
    pub(super) follows_space: bool,
    pub(super) sequel: Sequel,
}

/// What follows the bracket or the literal that a word opens, in its statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sequel {
    /// A typist has yet to write it.
    Unknown,
    Nothing,
    /// A `do` block.
    Block,
    /// An operator, or another argument.
    More,
}

/// The head of a clause that starts a line. Offsets count in the file.
#[derive(Clone, Copy)]
pub(super) struct Head {
    pub(super) start: usize,
    pub(super) arrow: usize,
    /// The indentation that it belongs at.
    pub(super) indent: usize,
}

/// What a line starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    /// Nothing yet.
    Unknown,
    /// Nothing yet, after a blank line.
    Paragraph,
    ClauseHead,
    Token(SyntaxKind),
}

/// A block or a bracket that is open.
pub(super) struct Frame<'a> {
    pub(super) opener: SyntaxKind,
    /// The indentation of its closer.
    pub(super) base: usize,
    /// The least indentation that its closer may have in code that is not formatted.
    pub(super) floor: usize,
    /// Where elements go if the first shares the opener's line.
    hang: usize,
    /// The indentation of the last statement or element that started a line.
    items: Option<usize>,
    heads: Option<usize>,
    /// Where the statement at hand starts in the file, if it starts a line. An arrow makes it a clause's head.
    statement: Option<usize>,
    /// It is a map that has no entry yet, so a bar in it starts an update.
    may_update: bool,
    expression: Expression<'a>,
}

/// The statement or element that is being read.
#[derive(Default)]
struct Expression<'a> {
    indent: usize,
    /// The operators that have broken the line, by rising precedence, with the indentation of their operands.
    breaks: Vec<(u8, usize)>,
    call: Option<Call<'a>>,
    /// It has a `=` with code after it on the same line, and no closer has started a line since.
    binds_inline: bool,
    /// It is known to be the head of a clause.
    is_head: bool,
}

/// The outermost call without parentheses, which takes the commas and the `do`.
struct Call<'a> {
    name: &'a str,
    indent: usize,
    /// That of its first argument.
    column: usize,
    /// Its place in `breaks`.
    depth: usize,
    /// The indentation of the last argument that started a line.
    arguments: Option<usize>,
    has_comma: bool,
    /// It has a `<-`, as `for` and `with` do.
    has_generator: bool,
    /// It has a `::` of its own, as a spec does.
    has_type: bool,
    /// Once it has keywords: whether they are its first argument.
    keywords: Option<bool>,
    /// The argument so far may be just a container.
    is_bare: bool,
}

pub(super) struct Layout<'a> {
    /// Never empty: the first stands for the whole text.
    frames: Vec<Frame<'a>>,
    previous: SyntaxKind,
    previous_text: &'a str,
    /// The last token is a binary operator or a key, of this precedence.
    pending: Option<u8>,
    /// The indentation of the last line.
    line: usize,
    /// The last line holds only a name, such as `rows`, `@rows` or `socket.assigns`.
    is_name: bool,
    /// Some block lacks its `end`, so an `end` that lines up with an outer block is that one's.
    is_broken: bool,
    last_head: Option<Head>,
}

fn precedence(kind: SyntaxKind) -> Option<u8> {
    match kind {
        ASSOC_OP => Some(BAR_OP as u8 * 2 + 1),
        DUAL_OP => Some(RANGE_OP as u8 * 2 + 1),
        _ => (IN_MATCH_OP..=POWER_OP).contains(&kind).then_some(kind as u8 * 2),
    }
}

pub(super) fn ends_operand(kind: SyntaxKind) -> bool {
    kind.is_closer()
        || matches!(
            kind,
            IDENT | ALIAS | ATOM | INTEGER | FLOAT | CHAR | CONSTANT | STRING_END | SIGIL_MODIFIERS
        )
}

fn starts_operand(kind: SyntaxKind) -> bool {
    !kind.is_closer() && !kind.joins_lines() && !matches!(kind, COMMA | SEMICOLON | SECTION | DUAL_OP)
}

/// What usually follows in a call of this name. Layout depends on text that a typist has yet to write, so
/// these are guesses, and are used only until the text itself can tell.
mod usually {
    /// The argument after a comma is no keyword.
    pub(super) fn goes_on_without_keywords(name: &str) -> bool {
        matches!(name, "raise" | "reraise" | "test")
            || name.starts_with("assert")
            || name.starts_with("refute")
    }

    /// An operator or a `do` follows a container.
    pub(super) fn goes_on_after_a_container(name: &str) -> bool {
        matches!(name, "assert" | "refute" | "for" | "with" | "case" | "if")
    }
}

impl<'a> Expression<'a> {
    fn at(indent: usize) -> Expression<'a> {
        Expression { indent, ..Expression::default() }
    }

    /// The indentation that the operand at hand is laid out from.
    fn nest(&self) -> usize {
        self.breaks.last().map_or(self.indent, |(_, indent)| *indent)
    }

    /// That of an operand of an operator of this precedence, and whether such an operator gave it.
    fn nest_at(&self, level: u8) -> (usize, bool) {
        let last = self.breaks.iter().rfind(|(other, _)| *other <= level);
        last.map_or((self.indent, false), |(other, indent)| (*indent, *other == level))
    }

    fn keep_below(&mut self, level: u8) {
        while self.breaks.pop_if(|(other, _)| *other >= level.max(KEY_LEVEL)).is_some() {}
    }

    /// Moves on to an argument of the call that is laid out from `indent`.
    fn argument_at(&mut self, indent: usize) {
        if let Some(call) = &self.call {
            self.breaks.truncate(call.depth);
            self.breaks.push((CALL_LEVEL, indent));
        }
    }
}

impl Call<'_> {
    /// Where the argument after a comma goes. Keywords go one step in, and all else lines up.
    fn next_argument(&self, start: Start) -> usize {
        let lines_up = match (self.keywords, start) {
            _ if self.has_generator => true,
            (Some(is_first), _) => is_first,
            (None, Start::Token(kind)) => !matches!(kind, KEY | KEY_BEGIN),
            (None, _) => usually::goes_on_without_keywords(self.name),
        };
        self.arguments.unwrap_or(if lines_up { self.column } else { self.indent + STEP })
    }

    /// Whether a container that opens here is the last argument, which closes at the call's own indentation.
    fn hugs(&self, opener: Word<'_>) -> bool {
        let is_last = match opener.sequel {
            Sequel::Unknown => !usually::goes_on_after_a_container(self.name),
            Sequel::Nothing => true,
            Sequel::Block => self.has_comma,
            Sequel::More => false,
        };
        self.is_bare && self.arguments.is_none() && is_last
    }
}

impl<'a> Layout<'a> {
    /// `opener` is that of a template's code, or `EOF`. Its line is indented by `indent`.
    pub(super) fn new(opener: SyntaxKind, indent: usize, is_broken: bool) -> Layout<'a> {
        let mut layout = Layout {
            frames: Vec::new(),
            previous: opener,
            previous_text: "",
            pending: None,
            line: indent,
            is_name: false,
            is_broken,
            last_head: None,
        };
        layout.push(EOF, indent, indent + STEP, indent);
        layout.top_mut().items = (opener == EOF).then_some(indent);
        layout
    }

    pub(super) fn top(&self) -> &Frame<'a> {
        &self.frames[self.frames.len() - 1]
    }

    fn top_mut(&mut self) -> &mut Frame<'a> {
        let last = self.frames.len() - 1;
        &mut self.frames[last]
    }

    /// The open blocks and brackets, the innermost first.
    pub(super) fn open(&self) -> impl Iterator<Item = &Frame<'a>> {
        self.frames[1..].iter().rev()
    }

    pub(super) fn previous(&self) -> SyntaxKind {
        self.previous
    }

    pub(super) fn last_head(&self) -> Option<Head> {
        self.last_head
    }

    /// Whether the tokens end with a comma, an operator or a key, so that no closer can be next.
    pub(super) fn awaits_operand(&self) -> bool {
        self.pending.is_some() || self.previous == COMMA
    }

    /// Takes the first word of a statement that will turn out to be the head of a clause.
    pub(super) fn take_as_head(&mut self, word: Word<'a>) {
        let depth = self.frames.len() - 1;
        self.take(word);
        if let Some(frame) = self.frames.get_mut(depth) {
            frame.expression.is_head = true;
        }
    }

    /// Gives up on the innermost block or bracket, whose closer is missing.
    pub(super) fn abandon(&mut self) {
        self.frames.truncate((self.frames.len() - 1).max(1));
    }

    fn push(&mut self, opener: SyntaxKind, base: usize, hang: usize, nest: usize) {
        let (floor, expression) = (base.min(self.line), Expression::at(nest));
        self.frames.push(Frame {
            opener,
            base,
            floor,
            hang,
            items: None,
            heads: None,
            statement: None,
            may_update: false,
            expression,
        });
    }

    /// The frame that a closer or a section belongs to. `column` is given if it starts a line.
    fn owner(&self, kind: SyntaxKind, column: Option<usize>) -> Option<usize> {
        let owns = |at: &usize| match kind {
            SECTION => self.frames[*at].opener == DO,
            _ => self.frames[*at].opener.closer() == Some(kind),
        };
        let mut candidates = (1..self.frames.len()).rev().take(REACH).filter(owns);
        let lined_up = candidates.clone().find(|at| Some(self.frames[*at].base) == column);
        lined_up.filter(|_| self.is_broken).or_else(|| candidates.next())
    }

    /// Where a line belongs that starts with a closer or a section, and now stands at `column`.
    pub(super) fn closer_indent(&self, kind: SyntaxKind, column: Option<usize>) -> Option<usize> {
        self.owner(kind, column).map(|at| self.frames[at].base)
    }

    /// Whether the next line would start a statement or a clause of a block.
    pub(super) fn takes_clause(&self) -> bool {
        matches!(self.top().opener, DO | FN) && !self.awaits_operand()
    }

    pub(super) fn take(&mut self, word: Word<'a>) {
        if word.starts_line {
            self.start_line(word);
        } else if self.previous == IDENT && word.follows_space && starts_operand(word.kind) {
            self.start_call(word);
        } else if self.previous == MATCH_OP {
            self.top_mut().expression.binds_inline = true;
        }
        self.is_name &= matches!(word.kind, IDENT | ALIAS | PERIOD | AT_OP);
        let is_binary = ends_operand(self.previous) && !(word.starts_line && word.kind == DUAL_OP);
        self.pending = precedence(word.kind).filter(|_| is_binary || self.previous == NOT_IN_OP);
        match word.kind {
            KEY => self.key(),
            STRING_END if word.text.ends_with(':') => self.key(),
            COMMA => self.comma(),
            STAB_OP => self.arrow(word),
            SEMICOLON => self.top_mut().expression = Expression::at(self.line),
            kind if kind.closer().is_some() => self.enter(word),
            kind if kind.is_closer() || kind == SECTION => self.leave(word),
            _ => self.operand_or_operator(word),
        }
        if matches!(word.kind, KEY | ASSOC_OP | BAR_OP | COMMA) {
            self.top_mut().may_update = false;
        }
        (self.previous, self.previous_text) = (word.kind, word.text);
    }

    fn start_line(&mut self, word: Word<'a>) {
        let indent = word.column;
        (self.line, self.is_name) = (indent, true);
        if self.is_broken && word.kind == IDENT && indent > 0 {
            // A statement that lines up with an indented block is not inside it, so that block lacks its `end`.
            let has_ended = |frame: &Frame<'_>| {
                frame.opener == DO && frame.base == indent && frame.items.is_some_and(|items| items > indent)
            };
            let ended = self.open().take(REACH).position(has_ended);
            self.frames.truncate(self.frames.len() - ended.map_or(0, |depth| depth + 1));
        }
        let (previous, pending) = (self.previous, self.pending);
        let frame = self.top_mut();
        let expression = &mut frame.expression;
        if word.kind.is_closer() || matches!(word.kind, SECTION | DO | PERIOD | STAB_OP | COMMA) {
        } else if let Some(level) = pending {
            expression.keep_below(level);
            expression.breaks.push((level, indent));
        } else if let Some(level) = precedence(word.kind).filter(|_| word.kind.joins_lines()) {
            expression.keep_below(level);
            let operand = if word.kind == ARROW_OP { indent } else { indent + word.text.len() + 1 };
            match (&mut expression.call, word.kind) {
                (Some(call), WHEN_OP) if call.has_type => call.arguments = Some(operand),
                (Some(call), WHEN_OP) => call.arguments = Some(indent),
                (None, BAR_OP) if frame.may_update => {
                    // What follows the bar of a map's update is laid out like any other entry.
                    (frame.items, frame.expression) = (Some(operand), Expression::at(operand));
                    return;
                }
                _ => {}
            }
            expression.breaks.push((level, operand));
        } else if let Some(call) = expression.call.as_mut().filter(|_| previous == COMMA) {
            call.arguments = Some(indent);
            expression.argument_at(indent);
        } else {
            if previous != COMMA {
                frame.statement = Some(word.offset);
            }
            (frame.items, frame.expression) = (Some(indent), Expression::at(indent));
        }
    }

    fn start_call(&mut self, Word { column, .. }: Word<'a>) {
        let name = self.previous_text;
        let expression = &mut self.top_mut().expression;
        if expression.call.is_none() {
            let (indent, depth) = (expression.nest(), expression.breaks.len());
            expression.call = Some(Call {
                name,
                indent,
                column,
                depth,
                arguments: None,
                has_comma: false,
                has_generator: false,
                has_type: false,
                keywords: None,
                is_bare: true,
            });
            expression.argument_at(column);
        }
    }

    fn operand_or_operator(&mut self, word: Word<'a>) {
        let pending = self.pending;
        let expression = &mut self.top_mut().expression;
        if let Some(level) = pending {
            expression.keep_below(level + 1);
        }
        if let Some(call) = &mut expression.call {
            call.is_bare &= matches!(word.kind, PERCENT | ALIAS | PERIOD) || word.text == "__MODULE__";
            call.has_generator |= word.text == "<-";
            call.has_type |= word.kind == TYPE_OP;
        }
    }

    fn key(&mut self) {
        self.pending = Some(KEY_LEVEL);
        let expression = &mut self.top_mut().expression;
        if let Some(call) = &mut expression.call {
            let is_first = *call.keywords.get_or_insert(!call.has_comma);
            let indent = call.arguments.unwrap_or(if is_first { call.column } else { call.indent });
            call.is_bare = false;
            expression.argument_at(indent);
        }
    }

    fn comma(&mut self) {
        let frame = self.top_mut();
        match &mut frame.expression.call {
            Some(call) => {
                (call.has_comma, call.is_bare) = (true, true);
                let indent = call.arguments.unwrap_or(call.column);
                frame.expression.argument_at(indent);
            }
            None => frame.expression = Expression::at(frame.items.unwrap_or(frame.expression.indent)),
        }
    }

    fn arrow(&mut self, word: Word<'a>) {
        if matches!(self.top().opener, DO | FN) {
            let indent = self.indent(Start::ClauseHead);
            let start = self.top_mut().statement.take();
            self.last_head = start.map(|start| Head { start, arrow: word.offset, indent }).or(self.last_head);
        }
        let frame = self.top_mut();
        // Patterns that go on from the line of their `fn` are no head on a line of its own.
        if frame.opener != FN || frame.items != Some(frame.hang) {
            frame.heads = frame.heads.or(frame.items);
        }
        frame.items = frame.heads;
        frame.expression = Expression::at(frame.heads.unwrap_or(frame.base));
    }

    fn enter(&mut self, word: Word<'a>) {
        let is_call = word.kind == L_PAREN
            && !word.follows_space
            && (ends_operand(self.previous) || self.previous == PERIOD);
        let line = self.line;
        let expression = &mut self.top_mut().expression;
        let base = match &mut expression.call {
            Some(call) if word.kind == DO => {
                expression.breaks.truncate(call.depth);
                expression.call.take().map_or(line, |call| call.indent)
            }
            _ if word.kind == INTERPOLATION_START => line,
            Some(call) if call.hugs(word) && !is_call => call.indent,
            _ => expression.nest(),
        };
        let inside = word.column + word.text.len();
        match word.kind {
            FN => self.push(FN, base, inside + 1, base),
            L_PAREN | DO if is_call || word.kind == DO => self.push(word.kind, base, base + STEP, base),
            L_PAREN => self.push(L_PAREN, base, inside, inside),
            kind => self.push(kind, base, inside, base),
        }
        let follows_name = !word.follows_space && matches!(self.previous, PERCENT | ALIAS | IDENT);
        self.top_mut().may_update = word.kind == L_BRACE && follows_name;
    }

    /// Where the lines of a heredoc belong that starts with this word, which has not been taken yet.
    pub(super) fn heredoc_margin(&self, word: Word<'a>) -> usize {
        let expression = &self.top().expression;
        let is_first_argument = self.previous == IDENT && expression.call.is_none();
        match &expression.call {
            _ if word.starts_line => word.column,
            _ if is_first_argument && word.sequel == Sequel::More => word.column,
            Some(call) if call.hugs(word) => call.indent,
            _ => expression.nest(),
        }
    }

    fn leave(&mut self, word: Word<'a>) {
        let Some(at) = self.owner(word.kind, word.starts_line.then_some(word.column)) else { return };
        let base = self.frames[at].base;
        self.frames.truncate(at);
        if word.starts_line {
            self.top_mut().expression.binds_inline = false;
        }
        if word.kind == SECTION {
            self.push(DO, base, base + STEP, base);
        }
    }

    /// The indentation of a line that follows the tokens.
    pub(super) fn indent(&self, start: Start) -> usize {
        let frame = self.top();
        let (expression, inner) = (&frame.expression, frame.base + STEP);
        let leading = match start {
            Start::Token(kind) if kind.is_closer() || kind == SECTION => {
                return self.closer_indent(kind, None).unwrap_or(frame.items.unwrap_or(frame.base));
            }
            Start::Token(DO) => {
                return expression.call.as_ref().map_or(expression.nest(), |call| call.indent);
            }
            Start::ClauseHead => return frame.heads.unwrap_or(inner),
            Start::Token(kind) if kind.joins_lines() => precedence(kind).map(|level| (kind, level)),
            _ => None,
        };
        if let Some(level) = self.pending {
            let (nest, is_same) = expression.nest_at(level);
            // The rest of a head goes further in than the clause's body.
            let steps = if expression.is_head && expression.breaks.is_empty() { 2 } else { 1 };
            return if is_same && level != KEY_LEVEL { nest } else { nest + steps * STEP };
        }
        match (self.previous, leading) {
            (STAB_OP, _) => frame.heads.map_or(inner, |heads| heads + STEP),
            (COMMA, _) => match &expression.call {
                Some(call) => call.next_argument(start),
                None => frame.items.unwrap_or(frame.hang),
            },
            (_, Some((ARROW_OP, level))) => match expression.nest_at(level) {
                (nest, false) if expression.binds_inline && expression.breaks.is_empty() => nest + STEP,
                (_, false)
                    if frame.opener == L_BRACE && frame.items.is_none() && expression.breaks.is_empty() =>
                {
                    frame.hang
                }
                (nest, _) => nest,
            },
            (_, Some((WHEN_OP | BAR_OP, level))) => expression.nest_at(level - 1).0,
            (_, Some((_, level))) => expression.nest_at(level - 1).0 + STEP,
            _ if start == Start::Unknown && self.is_in_pipeline() => expression.nest(),
            _ => frame.items.unwrap_or(inner),
        }
    }

    /// Whether a step is the likeliest next line: after another, or after a name that has a line to itself.
    fn is_in_pipeline(&self) -> bool {
        let last = self.top().expression.breaks.last().map(|(level, _)| *level);
        last == precedence(ARROW_OP) || last == precedence(MATCH_OP) && self.is_name
    }
}
