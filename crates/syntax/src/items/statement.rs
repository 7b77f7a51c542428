//! Reads one statement: strictly, and if that fails, once more within the lines that its indentation gives it.

use rowan::GreenNode;
use text_size::{TextRange, TextSize};

use super::{Data, Item, Role, Scope, cascade, quoted};
use crate::SyntaxKind::{self, *};
use crate::lexer::{Halt, Lexer, MAX_DEPTH, Token, lines};
use crate::parser::balance::balance;
use crate::parser::skeleton::Pruning;
use crate::parser::tree::Builder;
use crate::parser::{self, Body};
use crate::{Diagnostic, codes};

/// A strict reading that fails may have read the rest of the file. After this many, none is tried,
/// which keeps a file of nothing but errors linear.
pub(super) const MAX_BROKEN: u32 = 100;
/// An open block is searched for among this many of a broken statement's outermost delimiters. Every line may ask, so
/// the bound keeps a long statement linear.
const SEARCHED_DELIMITERS: usize = 64;

/// The tools for reading items, kept between them for their buffers.
pub(super) struct Reader<'t> {
    pub(super) lexer: Lexer<'t>,
    pub(super) output: parser::Output,
    pub(super) builder: Builder,
    pub(super) broken: u32,
    pub(super) bytes_read: usize,
    pub(super) pruning: Option<Pruning<'t>>,
}

/// How a strict reading ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Statement,
    /// It stopped at a `do` that ends its line.
    Header,
    /// It stopped at the `do` of a `quote` that is a statement of a function's body, and whose `do` ends its line.
    UpToQuote,
}

/// A tolerant reading.
struct Attempt {
    tokens: Vec<Token>,
    output: parser::Output,
    /// It told the extent of a literal by its lines, which is wrong for a valid one that is laid out oddly.
    guessed_literal: bool,
}

impl<'t> Reader<'t> {
    pub(super) fn new(text: &'t str) -> Reader<'t> {
        let mut lexer = Lexer::new(text);
        lexer.tokens.reserve(128);
        Reader {
            lexer,
            output: parser::Output { nodes: Vec::with_capacity(64), ..parser::Output::default() },
            builder: Builder::new(),
            broken: 0,
            bytes_read: 0,
            pruning: None,
        }
    }

    /// Moves to the first token of the item that starts at `start`, and says whether there is one.
    pub(super) fn begin(&mut self, start: usize) -> bool {
        self.lexer.restart(start);
        let found = self.lexer.skip_trivia();
        self.lexer.fence = Some(self.lexer.indent);
        found
    }

    /// Lexes to the end of the statement as Elixir would, unless a line shows that a delimiter is missing.
    pub(super) fn lex_strictly(&mut self, wanted: Extent, scope: Scope) -> Result<Extent, Halt> {
        let lexer = &mut self.lexer;
        lexer.strict = true;
        let indent = lexer.indent;
        let (mut in_struct_name, mut opened_on_first_line, mut wants_operand) = (false, false, true);
        let start = lexer.tokens.first().map_or(lexer.pos, |first| first.range.start().into());
        // Of the first line of the `quote` that is being lexed.
        let mut quote_indent = None;
        loop {
            let (depth, started_line) = (lexer.owed.len(), lexer.at_line_start);
            lexer.token();
            if let Some(halt) = lexer.halt.or(lexer.mismatch) {
                return Err(halt);
            }
            let last = lexer.previous;
            if depth == 0 {
                in_struct_name = last == PERCENT || in_struct_name && last != L_BRACE;
                opened_on_first_line = last == DO && lexer.indent == indent;
            } else if depth == 1
                && last == END
                && opened_on_first_line
                && started_line
                && end_follows(lexer, indent)
            {
                // An `end` further in, and another that lines up: a `do` inside is missing.
                return Err(Halt::Doubt);
            }
            if lexer.owed.is_empty() {
                let stands_alone = last == ELLIPSIS_OP || last == RANGE_OP && wants_operand;
                let is_quoted_key = last == STRING_END && lexer.text.as_bytes()[lexer.pos - 1] == b':';
                wants_operand = last.is_operator() && !stands_alone
                    || matches!(last, COMMA | KEY | PERIOD | SEMICOLON)
                    || is_quoted_key;
            }
            let end_of_last = lexer.pos;
            if !lexer.skip_trivia() {
                return if lexer.owed.is_empty() { Ok(Extent::Statement) } else { Err(Halt::Refused) };
            } else if !lexer.at_line_start {
                continue;
            } else if wanted == Extent::Header && last == DO && depth == 0 {
                return Ok(Extent::Header);
            } else if !lexer.owed.is_empty() {
                if has_left(lexer, indent) {
                    return Err(Halt::Doubt);
                } else if lexer.indent <= indent && lacks_comma(lexer) {
                    return Err(Halt::Refused);
                } else if wanted != Extent::UpToQuote || end_of_last - start > quoted::MAX_HEAD {
                    continue;
                } else if last == DO && lexer.owed == [END, END] && quote_indent.is_some() {
                    return Ok(Extent::UpToQuote);
                } else if lexer.owed == [END] && quote_indent.is_none_or(|quote| lexer.indent <= quote) {
                    quote_indent =
                        (lexer.indent > indent && starts_quote(lexer, last)).then_some(lexer.indent);
                }
            } else if (!wants_operand || last == SEMICOLON) && !in_struct_name && !joins(lexer.peek()) {
                let lacks_do = (scope.depth == 0 || indent > scope.indent) && end_follows(lexer, indent);
                return if lacks_do { Err(Halt::Doubt) } else { Ok(Extent::Statement) };
            }
        }
    }

    /// Parses what was lexed, unless the lexer or the grammar objects.
    pub(super) fn parse_strictly(&mut self, scope: Scope) -> Result<GreenNode, Halt> {
        let lexer = &mut self.lexer;
        parser::parse(lexer.text, &lexer.tokens, body(scope), &mut self.output);
        if self.output.too_deep && lexer.errors.is_empty() {
            Err(Halt::TooDeep)
        } else if self.output.too_deep
            || !self.output.errors.is_empty()
            || !lexer.errors.iter().all(cascade::is_harmless)
        {
            Err(if self.output.doubtful { Halt::Doubt } else { Halt::Refused })
        } else {
            // A longer statement might be too tall a tree, which only building it tells.
            if let Some(pruning) = self.pruning.filter(|_| self.output.nodes.len() < MAX_DEPTH) {
                pruning.apply(lexer.text, &mut lexer.tokens, &mut self.output.nodes);
            }
            self.builder.build(ITEM, lexer.text, &lexer.tokens, &self.output.nodes).ok_or(Halt::TooDeep)
        }
    }

    pub(super) fn finish_strictly(&mut self, start: usize, scope: Scope) -> Result<Item, Halt> {
        self.lexer.give_back_trivia();
        let green = self.parse_strictly(scope)?;
        let errors = std::mem::take(&mut self.lexer.errors);
        Ok(self.leaf(start, green, Role::Statement(scope), errors, true))
    }

    /// `failure` is why the strict reading did not hold; none if it was not tried.
    pub(super) fn read_tolerantly(&mut self, start: usize, scope: Scope, failure: Option<Halt>) -> Item {
        if failure == Some(Halt::TooDeep) {
            return self.unanalysed(start, scope);
        }
        let mut best = self.attempt(start, scope, true);
        // A literal of several lines may run to the end of the file, so it is tried no more often than strictness is.
        if best.guessed_literal && failure.is_some() {
            let other = self.attempt(start, scope, false);
            if self.lexer.halt.is_none() && other.output.errors.len() < best.output.errors.len() {
                best = other;
            }
        }
        let Attempt { tokens, output: parser::Output { nodes, mut errors, too_deep, .. }, .. } = best;
        let tree = if too_deep { None } else { self.builder.build(ITEM, self.lexer.text, &tokens, &nodes) };
        let green = tree.unwrap_or_else(|| {
            errors.insert(0, too_deep_warning(&tokens));
            self.flat(&tokens)
        });
        if errors.is_empty() && failure.is_some() {
            let message = "this statement cannot be read together with the lines after it; check how it ends, and how they begin";
            errors.push(codes::UNEXPECTED_TOKEN.at(first_code(&tokens), message));
        }
        self.leaf(start, green, Role::Statement(scope), errors, failure == Some(Halt::Refused))
    }

    /// The statement that has been lexed, with a warning in the place of its structure.
    pub(super) fn unanalysed(&mut self, start: usize, scope: Scope) -> Item {
        if self.lexer.halt.is_some() {
            self.lexer.skip_statement();
        }
        let tokens = std::mem::take(&mut self.lexer.tokens);
        let green = self.flat(&tokens);
        self.leaf(start, green, Role::Statement(scope), vec![too_deep_warning(&tokens)], true)
    }

    /// An item of tokens without structure.
    pub(super) fn flat(&mut self, tokens: &[Token]) -> GreenNode {
        let tokens: Vec<_> = tokens
            .iter()
            .filter(|token| !token.range.is_empty())
            .map(|token| self.builder.token(self.lexer.text, *token).into())
            .collect();
        GreenNode::new(ITEM.raw(), tokens)
    }

    fn attempt(&mut self, start: usize, scope: Scope, lines_end_literals: bool) -> Attempt {
        self.begin(start);
        self.lexer.recovering = lines_end_literals;
        self.lex_by_indentation();
        let lexer = &mut self.lexer;
        let guesses = [&codes::UNCLOSED_STRING, &codes::UNCLOSED_INTERPOLATION, &codes::INVALID_HEREDOC];
        let guessed_literal =
            lexer.errors.iter().any(|error| guesses.iter().any(|code| code.name == error.code));
        let (tokens, unbalanced) = balance(lexer.text, &lexer.tokens);
        let mut output = parser::Output::default();
        parser::parse(lexer.text, &tokens, body(scope), &mut output);
        output.too_deep |= lexer.halt == Some(Halt::TooDeep);
        if output.too_deep {
            output.errors.clear();
        }
        output.errors =
            cascade::first_causes(&tokens, std::mem::take(&mut lexer.errors), unbalanced, output.errors);
        Attempt { tokens, output, guessed_literal }
    }

    /// Lexes up to the first line that is indented no further than the statement, and is no part of it.
    fn lex_by_indentation(&mut self) {
        let lexer = &mut self.lexer;
        let indent = lexer.indent;
        let mut has_body = false;
        loop {
            lexer.token();
            if lexer.halt == Some(Halt::TooDeep) {
                lexer.skip_statement();
            }
            if lexer.halt.is_some() || !lexer.skip_trivia() {
                break;
            } else if !lexer.at_line_start {
                continue;
            } else if lexer.indent > indent {
                has_body = true;
                continue;
            }
            let (next, is_open) = (lexer.peek(), !lexer.owed.is_empty());
            let goes_on = match next {
                _ if lines::starts_definition(lexer.rest()) => false,
                // A line that is being typed may have no indentation yet.
                _ if lexer.indent < indent => {
                    lexer.owed.iter().take(SEARCHED_DELIMITERS).any(|owed| *owed == END)
                        && !matches!(next, END | SECTION)
                }
                END | SECTION => is_open || has_body,
                _ => next.is_closer() || joins(next) || lexer.previous == COMMA,
            };
            if !goes_on {
                break;
            }
            has_body &= next != END;
        }
        lexer.give_back_trivia();
    }

    /// Makes the item that starts at `start`, whose errors are still absolute.
    pub(super) fn leaf(
        &mut self,
        start: usize,
        green: GreenNode,
        role: Role,
        errors: Vec<Diagnostic>,
        refused: bool,
    ) -> Item {
        let mut data = self.data(start, green, role, errors);
        data.refused = refused;
        Item::new(data)
    }

    pub(super) fn data(
        &mut self,
        start: usize,
        green: GreenNode,
        role: Role,
        errors: Vec<Diagnostic>,
    ) -> Data {
        let end = start + usize::from(green.text_len());
        let start = TextSize::new(start as u32);
        self.broken += u32::from(!errors.is_empty());
        let errors = errors.into_iter().map(|error| error.map_ranges(|range| range - start)).collect();
        Data::leaf(green, role, errors, TextSize::new((self.reach().max(end) - end) as u32))
    }

    /// The end of the last line that has been looked at.
    pub(super) fn reach(&self) -> usize {
        self.end_of_line(self.lexer.reach.max(self.lexer.pos))
    }

    /// Past the line break of the line that holds `at`.
    pub(super) fn end_of_line(&self, at: usize) -> usize {
        let text = self.lexer.text;
        memchr::memchr(b'\n', &text.as_bytes()[at..]).map_or(text.len(), |length| at + length + 1)
    }
}

/// Whether the line at hand starts a statement with `quote`. `last` is the token before it.
fn starts_quote(lexer: &Lexer<'_>, last: SyntaxKind) -> bool {
    lexer.rest().starts_with("quote ") && !last.is_operator() && !matches!(last, COMMA | KEY | PERIOD)
}

/// Whether the line at hand shows that a statement with this indentation is over.
fn has_left(lexer: &Lexer<'_>, indent: u16) -> bool {
    lexer.indent <= indent && lines::starts_definition(lexer.rest())
        || lexer.indent < indent && lines::first_word(lexer.rest()) == "end"
}

/// Whether the line at hand starts with a name, although the line before it ends an element of an open bracket.
/// In a block without definitions, this is what tells that a bracket is not closed.
fn lacks_comma(lexer: &mut Lexer<'_>) -> bool {
    let ends_operand = match lexer.previous {
        IDENT | ALIAS | ATOM | INTEGER | FLOAT | CONSTANT | R_PAREN | R_BRACKET | R_BRACE | END => true,
        STRING_END => {
            let end = lexer.tokens.iter().rfind(|token| !token.kind.is_trivia());
            end.is_some_and(|end| !lexer.text[end.range].ends_with(':'))
        }
        _ => false,
    };
    let needs_commas = || match lexer.owed.last() {
        Some(R_BRACKET | R_BRACE) => true,
        Some(R_PAREN) => is_in_arguments(&lexer.tokens),
        _ => false,
    };
    ends_operand && needs_commas() && lexer.peek() == IDENT
}

/// Whether the innermost open parenthesis is known to be a call's. Any other may hold several statements.
fn is_in_arguments(tokens: &[Token]) -> bool {
    /// A few lines. The bound keeps a long run of statements in parentheses linear.
    const SEARCHED_TOKENS: usize = 64;
    let mut closed = 0;
    for pair in tokens.windows(2).rev().take(SEARCHED_TOKENS) {
        match pair[1].kind {
            L_PAREN if closed == 0 => return pair[0].kind == IDENT,
            L_PAREN => closed -= 1,
            R_PAREN => closed += 1,
            _ => {}
        }
    }
    false
}

/// Whether the line at hand is further in than `indent`, and the next one that is not is an `end` at `indent`.
fn end_follows(lexer: &mut Lexer<'_>, indent: u16) -> bool {
    if lexer.indent <= indent {
        return false;
    }
    let aligned = lines::following(lexer.text, lexer.pos).find(|line| line.indent <= indent.into());
    lexer.reach = lexer.reach.max(aligned.map_or(lexer.text.len(), |line| line.start));
    aligned.is_some_and(|line| line.indent == indent.into() && lines::first_word(line.rest) == "end")
}

fn first_code(tokens: &[Token]) -> TextRange {
    let first = tokens.iter().find(|token| !token.kind.is_trivia()).or(tokens.last());
    first.map_or_else(TextRange::default, |token| token.range)
}

fn too_deep_warning(tokens: &[Token]) -> Diagnostic {
    let message = format!(
        "this statement's syntax tree has more than {MAX_DEPTH} levels, so it is not analysed; split it into smaller ones"
    );
    codes::TOO_DEEP.at(first_code(tokens), message)
}

fn body(scope: Scope) -> Body {
    if scope.depth == 0 { Body::File } else { Body::Item }
}

/// Whether a line that starts with `kind` belongs to the statement before it.
pub(super) fn joins(kind: SyntaxKind) -> bool {
    kind.joins_lines() || kind == SEMICOLON
}
