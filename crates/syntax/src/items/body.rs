//! Reads the body of a file or of a container, item by item.
//!
//! An item depends only on the text from its start through its reach, and on its [`Scope`].

use std::sync::Arc;

use rowan::{GreenNode, GreenToken};
use text_size::{TextRange, TextSize};

use super::statement::{Extent, MAX_BROKEN, Reader, joins};
use super::{Data, Holder, Item, Role, Scope, grouped, laid_out, quoted, with_body};
use crate::SyntaxKind::*;
use crate::lexer::{Halt, Token, conflicts, lines};
use crate::parser::skeleton::Pruning;
use crate::{Diagnostic, TextEdit, codes, span};

/// Containers nested deeper than this are read as plain statements, which bounds the recursion.
const MAX_CONTAINERS: u8 = 12;

/// Finds the statement of an earlier parse that still stands, untouched, at an offset and in a scope.
pub(super) type Known<'a> = &'a mut dyn FnMut(usize, Scope) -> Option<Item>;

/// How a body ends.
#[derive(PartialEq, Eq)]
enum Ending {
    /// At its own `end`, or with the file.
    Own,
    /// At a line that belongs to what is around it.
    Missing,
}

/// Reads a file by its layout. Without errors, the result is what Elixir reads.
pub(crate) fn read_file(text: &str) -> Item {
    Reader::new(text).file(&mut |_, _| None)
}

/// As [`read_file`], but without the parts that `pruning` leaves out.
pub(crate) fn read_skeleton(text: &str, pruning: Pruning<'_>) -> Item {
    Reader { pruning: Some(pruning), ..Reader::new(text) }.file(&mut |_, _| None)
}

/// What a statement that starts with `text` is to its block. None if that is never split into items.
pub(super) fn holder_of(text: &str) -> Option<Holder> {
    match lines::first_word(text) {
        "defmodule" | "defprotocol" | "defimpl" | "describe" | "if" | "unless" => Some(Holder::KnownForm),
        // The names in a function are resolved together. `quoted` splits the quote that one ends with.
        "test" | "property" | "setup" | "setup_all" | "using" | "quote" => None,
        word if word.starts_with("def") => None,
        // These take clauses.
        "case" | "cond" | "receive" | "try" | "with" => None,
        word => word.starts_with(|first: char| first.is_ascii_alphabetic()).then_some(Holder::AnyCall),
    }
}

impl Reader<'_> {
    pub(super) fn file(&mut self, known: Known<'_>) -> Item {
        let (items, _) = self.items(0, Scope::default(), known);
        Item::group(
            SOURCE_FILE,
            Role::Container { scope: Scope::default(), header_reach: 0.into() },
            grouped(items),
        )
    }

    /// The items of a body, and where they end.
    pub(super) fn items(&mut self, mut start: usize, scope: Scope, known: Known<'_>) -> (Vec<Item>, usize) {
        let mut items = Vec::new();
        loop {
            let item = self.item(start, scope, known);
            start += usize::from(item.text_len());
            let is_last = item.0.role == Role::Tail;
            items.push(item);
            if is_last {
                // How far that item looked is recorded in it, and may change without the container being read again.
                self.lexer.reach = self.lexer.pos;
                return (items, start);
            }
        }
    }

    /// After a `Tail`, the lexer stands at the container's `end` if it has one.
    pub(super) fn item(&mut self, start: usize, scope: Scope, known: Known<'_>) -> Item {
        (self.lexer.reach, self.lexer.pos) = (start, start);
        let ending = if self.begin(start) { self.ending(scope) } else { Some(Ending::Own) };
        if let Some(ending) = ending {
            if ending == Ending::Missing {
                self.lexer.give_back_trivia();
            }
            return self.trivia(start);
        } else if let Some(item) = known(start, scope) {
            self.broken += item.0.broken;
            return item;
        }
        let item = if lines::first_word(self.lexer.rest()) == "else"
            && scope.depth > 0
            && let Some(item) = self.section(start, scope)
        {
            item
        } else if self.broken > MAX_BROKEN {
            self.read_tolerantly(start, scope, None)
        } else {
            let may_hold_items = scope.depth < MAX_CONTAINERS && scope.holder != Holder::Quote;
            let holder = holder_of(self.lexer.rest()).filter(|_| may_hold_items);
            let wanted = match holder {
                Some(_) => Extent::Header,
                None if may_hold_items && quoted::may_end_with_quote(self.lexer.rest()) => Extent::UpToQuote,
                None => Extent::Statement,
            };
            let broken_before = self.broken;
            self.output.doubtful = false;
            match (self.lex_strictly(wanted, scope), holder) {
                (Ok(Extent::Header), Some(holder)) => match self.container(start, scope, holder, known) {
                    Some(container) => return container,
                    None => self.statement_after_all(start, scope, broken_before),
                },
                (Ok(Extent::UpToQuote), _) => match self.function_with_quote(start, scope, known) {
                    Some(function) => return function,
                    None => self.statement_after_all(start, scope, broken_before),
                },
                (lexed, _) => match lexed.and_then(|_| self.finish_strictly(start, scope)) {
                    Ok(item) => item,
                    Err(_) if scope.holder != Holder::KnownForm && self.output.doubtful => {
                        return self.end_body_at(start);
                    }
                    Err(halt) => self.read_tolerantly(start, scope, Some(halt)),
                },
            }
        };
        self.bytes_read += self.reach() - start;
        if scope.holder == Holder::Quote && !quoted::can_stand_alone(&item) {
            return self.end_body_at(start);
        }
        item
    }

    /// The `Tail` of a body whose next statement has turned out to be no item, such as a clause.
    fn end_body_at(&mut self, start: usize) -> Item {
        self.lexer.restart(start);
        self.trivia(start)
    }

    /// Reads a statement that has turned out to be no container.
    fn statement_after_all(&mut self, start: usize, scope: Scope, broken_before: u32) -> Item {
        let broken_inside = std::mem::replace(&mut self.broken, broken_before) - broken_before;
        self.strict_statement(start, scope).unwrap_or_else(|halt| {
            // Each of those may have been read to the end of the file, so they still count toward the limit.
            let item = self.read_tolerantly(start, scope, Some(halt));
            self.broken += broken_inside;
            Item(Arc::new(Data { broken: item.0.broken + broken_inside, ..Arc::unwrap_or_clone(item.0) }))
        })
    }

    fn strict_statement(&mut self, start: usize, scope: Scope) -> Result<Item, Halt> {
        self.begin(start);
        self.lex_strictly(Extent::Statement, scope)?;
        self.finish_strictly(start, scope)
    }

    /// How the line at hand ends the body, if it does.
    fn ending(&mut self, scope: Scope) -> Option<Ending> {
        let lexer = &mut self.lexer;
        if scope.holder != Holder::KnownForm {
            let next = lexer.peek();
            let is_inside = lexer.indent > scope.indent && next != SECTION && next != END;
            let is_own_end = next == END && lexer.indent == scope.indent && lexer.at_line_start;
            (!is_inside).then_some(if is_own_end { Ending::Own } else { Ending::Missing })
        } else if scope.depth == 0 || lexer.indent > scope.indent {
            None
        } else if lexer.peek() == END {
            Some(if lexer.indent == scope.indent || scope.depth == 1 { Ending::Own } else { Ending::Missing })
        } else {
            // A function outside any module is far less likely than one that is badly indented.
            let is_sibling = if scope.depth == 1 { lines::starts_module } else { lines::starts_definition };
            is_sibling(lexer.rest()).then_some(Ending::Missing)
        }
    }

    /// After a `Tail`: whether it stopped at the container's `end`.
    pub(super) fn at_own_end(&self) -> bool {
        self.lexer.rest().starts_with("end")
    }

    fn trivia(&mut self, start: usize) -> Item {
        let (green, errors) = self.take_flat();
        self.leaf(start, green, Role::Tail, errors, true)
    }

    fn take_flat(&mut self) -> (GreenNode, Vec<Diagnostic>) {
        let tokens = std::mem::take(&mut self.lexer.tokens);
        let green = self.flat(&tokens);
        // The next item needs the buffer.
        self.lexer.tokens = tokens;
        (green, std::mem::take(&mut self.lexer.errors))
    }

    /// The `else` of a container is an item of its own, if it has its line to itself.
    fn section(&mut self, start: usize, scope: Scope) -> Option<Item> {
        self.lexer.token();
        if self.lexer.previous != SECTION || self.lexer.skip_trivia() && !self.at_next_statement() {
            self.begin(start);
            return None;
        }
        self.lexer.give_back_trivia();
        let (green, errors) = self.take_flat();
        Some(self.leaf(start, green, Role::Statement(scope), errors, true))
    }

    fn at_next_statement(&mut self) -> bool {
        self.lexer.at_line_start && !joins(self.lexer.peek())
    }

    /// Whether the header that has been lexed depends on no line after its last, as a container's must not.
    pub(super) fn header_ends_with_its_line(&self) -> bool {
        let (text, body) = (self.lexer.text, self.lexer.pos);
        let before_comment = text[body..lines::line_end(text, body)].split('#').next();
        !before_comment.is_some_and(|rest| rest.contains(['\\', '\r']))
    }

    /// How much text a header depends on, which starts at `start` and ends at `body`.
    pub(super) fn header_reach(&self, start: usize, body: usize) -> TextSize {
        let text = self.lexer.text;
        let end =
            if conflicts::has_divider(&text[start..body]) { text.len() } else { self.end_of_line(body) };
        span(start, end).len()
    }

    /// The statement at `start` may be no container after all. It then depends on all that was read of its body.
    pub(super) fn give_up_container(&mut self, start: usize, children: &[(TextSize, Item)], body_end: usize) {
        let reaches = children.iter().map(|(offset, child)| start + usize::from(offset + child.0.reach));
        self.lexer.reach = reaches.fold(self.reach(), usize::max);
        self.bytes_read += body_end - start;
    }

    /// Parses a header that has been lexed, around an empty block. None if it is not simply one call.
    fn header(&mut self, outer: Scope) -> Option<GreenNode> {
        let (keyword, body) = (*self.lexer.tokens.last()?, self.lexer.pos);
        if !self.header_ends_with_its_line() {
            return None;
        }
        let first = self.lexer.tokens.iter().position(|token| !token.kind.is_trivia())?;
        self.lexer.tokens.push(Token { kind: END, starts_line: false, range: span(body, body), ..keyword });
        let header = self.parse_strictly(outer).ok()?;
        let [.., block, call] = self.output.nodes[..] else { return None };
        (block.kind == DO_BLOCK && call.kind == CALL && call.start as usize == first).then_some(header)
    }

    /// Goes on from a header that has been lexed. None if the statement is not simply one call with a block.
    fn container(&mut self, start: usize, outer: Scope, holder: Holder, known: Known<'_>) -> Option<Item> {
        let scope = Scope { depth: outer.depth + 1, indent: self.lexer.fence?, holder };
        self.lexer.give_back_trivia();
        let (keyword, body) = (self.lexer.tokens.last()?.range, self.lexer.pos);
        let header = self.header(outer)?;
        let header_reach = self.header_reach(start, body);
        let mut errors = std::mem::take(&mut self.lexer.errors);
        let broken_before = self.broken;
        self.bytes_read += body - start;

        let (items, body_end) = self.items(body, scope, known);
        let children = laid_out(span(start, body).len(), grouped(items));
        let is_closed = self.at_own_end();
        let mut green = with_body(&header, &children, is_closed.then(|| GreenToken::new(END.raw(), "end")));
        let junk = if is_closed { self.junk_after_end() } else { None };
        if !is_closed && holder == Holder::KnownForm {
            errors.push(self.unclosed_container(keyword, scope, body_end));
        } else if !is_closed || junk.is_some() {
            self.give_up_container(start, &children, body_end);
            let junk = junk.filter(|_| holder == Holder::KnownForm)?;
            let broken = std::mem::replace(&mut self.broken, broken_before);
            if let Ok(item) = self.strict_statement(start, outer) {
                return Some(item);
            }
            self.broken = broken;
            let keyword = span(body_end, body_end + "end".len());
            errors.push(if junk.is_empty() {
                let message =
                    "the next line goes on from this `end`, and cannot be read that way; check how it begins";
                codes::UNEXPECTED_TOKEN.at(keyword, message)
            } else {
                codes::UNEXPECTED_TOKEN
                    .at(
                        junk,
                        "this cannot follow the `end` of the block; move it to a new line, or remove it",
                    )
                    .with_fix("Remove it", vec![TextEdit::delete(junk)])
            });
            if !junk.is_empty() {
                let rest =
                    GreenToken::new(BAD.raw(), &self.lexer.text[TextRange::new(keyword.end(), junk.end())]);
                green = green.insert_child(green.children().len(), rest.into());
            }
        }
        let mut data = self.data(start, green, Role::Container { scope, header_reach }, errors);
        data.children = children;
        Some(Item::new(data))
    }

    /// Takes a container's `end`. Gives what follows on its line, or an empty range if the next line goes on with it.
    pub(super) fn junk_after_end(&mut self) -> Option<TextRange> {
        self.lexer.token();
        let end = self.lexer.pos;
        if !self.lexer.skip_trivia() || self.at_next_statement() {
            return None;
        }
        let at = self.lexer.pos;
        Some(if self.lexer.at_line_start {
            span(end, end)
        } else {
            span(at, lines::line_end(self.lexer.text, at).max(at))
        })
    }

    fn unclosed_container(&self, keyword: TextRange, scope: Scope, body_end: usize) -> Diagnostic {
        let text = self.lexer.text;
        let indentation = lines::indentation(text, keyword.start().into());
        let indentation = &indentation[..indentation.len().min(scope.indent.into())];
        let newline = lines::line_break(text, keyword.end().into());
        let at = TextSize::of(text[..body_end].trim_end());
        let fix = TextEdit::insert(at, format!("{newline}{indentation}end"));
        codes::UNCLOSED_BLOCK
            .at(keyword, "this `do` has no `end`")
            .with_fix("Add the missing `end`", vec![fix])
    }
}
