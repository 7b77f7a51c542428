//! Reads a function that ends with a `quote` as a container, whose items are the statements of that quote.
//!
//! The function stays one statement to all who read its tree, as the names in it are resolved together. So its green
//! node holds the children of these items, and not the items' own nodes.

use rowan::{GreenNode, GreenNodeData, GreenToken};
use text_size::{TextRange, TextSize};

use super::body::Known;
use super::statement::{Extent, Reader};
use super::{Holder, Item, Role, Scope, grouped, laid_out};
use crate::SyntaxKind::*;
use crate::lexer::{Token, lines};
use crate::parser::tree::Element as Owned;
use crate::{Element, chunks, codes, span};

/// The most bytes from the start of the item through the `do` of its quote. Each statement of the quote is checked
/// together with that text, so a function with a longer one is no container.
pub(crate) const MAX_HEAD: usize = 2048;

/// Whether a statement that starts with `text` is a function that may give a quote.
pub(super) fn may_end_with_quote(text: &str) -> bool {
    matches!(lines::first_word(text), "def" | "defp" | "defmacro" | "defmacrop" | "using")
}

/// Whether the item at `start` of `text` would be tried as a function that ends with a quote.
pub(super) fn reaches_quote(text: &str, start: usize, scope: Scope) -> bool {
    let head = &text[start..text.floor_char_boundary(start + MAX_HEAD)];
    if scope.holder == Holder::Quote || !head.contains("quote") {
        return false;
    }
    let head_and_statement = format!("{head}\nnil");
    let mut reader = Reader::new(&head_and_statement);
    reader.begin(0)
        && may_end_with_quote(reader.lexer.rest())
        && matches!(reader.lex_strictly(Extent::UpToQuote, scope), Ok(Extent::UpToQuote))
}

/// Whether a statement of a quote can be an item. If one cannot, the function is read as one statement.
pub(super) fn can_stand_alone(statement: &Item) -> bool {
    // A statement that is too deep is only tokens, which must not mix with those of the quote's block. A clause and a
    // closer without an opener may belong with the lines before them, if those are oddly indented.
    let needs_other_lines = [&codes::TOO_DEEP, &codes::MISPLACED_CLAUSE, &codes::STRAY_CLOSER];
    !statement.own_errors().iter().any(|error| needs_other_lines.iter().any(|code| code.name == error.code))
}

impl Reader<'_> {
    /// Goes on from the `do` of a quote. None if the function does not simply end with that quote.
    pub(super) fn function_with_quote(
        &mut self,
        start: usize,
        outer: Scope,
        known: Known<'_>,
    ) -> Option<Item> {
        let function_indent = self.lexer.fence?;
        self.lexer.give_back_trivia();
        let (text, body) = (self.lexer.text, self.lexer.pos);
        let quote = self.lexer.tokens.iter().rfind(|it| it.starts_line && &text[it.range] == "quote")?;
        if !self.lexer.errors.is_empty() || !self.header_ends_with_its_line() {
            return None;
        }
        let scope = Scope { depth: outer.depth + 2, indent: quote.indent, holder: Holder::Quote };
        let header_reach = self.header_reach(start, body);
        let head = self.lexer.tokens.clone();
        self.bytes_read += body - start;

        // Whoever wants the function wants all that it quotes.
        let pruning = self.pruning.take();
        let (items, body_end) = self.items(body, scope, known);
        let frame = self.frame(head, function_indent, outer);
        self.pruning = pruning;
        let children = laid_out(span(start, body).len(), grouped(items));
        let Some(frame) = frame else {
            self.give_up_container(start, &children, body_end);
            return None;
        };
        let green = replace_in_quote(&frame, TextRange::empty(children[0].0), elements_of(&children))?;
        let mut data = self.data(start, green, Role::Container { scope, header_reach }, Vec::new());
        data.children = children;
        Some(Item::new(data))
    }

    /// Takes the `end` of the quote and that of the function, and parses the function around an empty quote.
    fn frame(&mut self, mut tokens: Vec<Token>, function_indent: u16, outer: Scope) -> Option<GreenNode> {
        if !self.at_own_end() {
            return None;
        }
        self.lexer.tokens.clear();
        self.lexer.token();
        let ends_function = self.lexer.skip_trivia()
            && self.lexer.at_line_start
            && self.lexer.indent == function_indent
            && self.lexer.peek() == END;
        if !ends_function {
            return None;
        }
        let is_followed = self.junk_after_end().is_some();
        self.lexer.give_back_trivia();
        if is_followed || !self.lexer.errors.is_empty() {
            return None;
        }
        tokens.append(&mut self.lexer.tokens);
        self.lexer.tokens = tokens;
        let frame = self.parse_strictly(outer).ok()?;
        let [.., (_, quote), (_, quote_block)] = path_to_quote_block(&frame)?;
        let is_quote = quote.children().next().is_some_and(|name| name.text() == "quote");
        (is_quote && quote_block.children().len() == 2).then(|| frame.clone())
    }
}

impl Item {
    /// Whether it is a function whose inner items are the statements of a quote.
    pub(super) fn ends_with_quote(&self) -> bool {
        self.0.role.is_function_with_quote()
    }

    /// None unless it is a function whose [inner items](Item::inner_items) are the statements of a quote.
    pub fn quote_frame(&self) -> Option<QuoteFrame> {
        let body = self.ends_with_quote().then(|| cover(self.inner_items()))?;
        let green = replace_in_quote(self.green(), body, Vec::new())?;
        Some(QuoteFrame { green, head_len: body.start() })
    }

    /// The green node of this function, with `children` as the items of its quote.
    pub(super) fn green_with_quoted(&self, children: &[(TextSize, Item)]) -> GreenNode {
        let (replaced, fresh) = changed_items(0.into(), self.inner_items(), children);
        replace_in_quote(self.green(), replaced, elements_of(fresh)).expect("the function has its quote")
    }
}

/// A function without the statements of the quote that it ends with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QuoteFrame {
    green: GreenNode,
    head_len: TextSize,
}

impl QuoteFrame {
    /// How long the function is through the `do` of its quote.
    pub fn head_len(&self) -> TextSize {
        self.head_len
    }

    /// The function, as it would be if it quoted only `statement`, or nothing. It is for analysis alone.
    pub fn around(&self, statement: Option<&Item>) -> Item {
        let own = statement.into_iter().flat_map(|item| item.green().children().map(|it| it.to_owned()));
        // A line break keeps the last word apart from the `end`.
        let elements = own.chain([GreenToken::new(WHITESPACE.raw(), "\n").into()]).collect();
        let green = replace_in_quote(&self.green, TextRange::empty(self.head_len), elements);
        let errors = statement.into_iter().flat_map(Item::own_errors);
        Item::leaf(
            green.expect("the function has its quote"),
            Role::Statement(Scope::default()),
            errors.map(|error| error.clone().shifted(self.head_len)).collect(),
            0.into(),
        )
    }
}

fn cover(items: &[(TextSize, Item)]) -> TextRange {
    let range = |(start, item): &(TextSize, Item)| TextRange::at(*start, item.text_len());
    range(&items[0]).cover(range(&items[items.len() - 1]))
}

/// The range of `old` outside which `new` has the very same items, and the items of `new` that take its place.
fn changed_items<'a>(
    start: TextSize,
    old: &[(TextSize, Item)],
    new: &'a [(TextSize, Item)],
) -> (TextRange, &'a [(TextSize, Item)]) {
    let is_same = |(old, new): &(&(TextSize, Item), &(TextSize, Item))| old.1.is_same(&new.1);
    // At least one item is left on each side, so that the range has a place.
    let spare = old.len().min(new.len()) - 1;
    let before = old.iter().zip(new).take(spare).take_while(is_same).count();
    let after = old.iter().rev().zip(new.iter().rev()).take(spare - before).take_while(is_same).count();
    match (&old[before..old.len() - after], &new[before..new.len() - after]) {
        ([(offset, old)], [(_, new)]) if old.0.role == Role::Group && new.0.role == Role::Group => {
            changed_items(start + offset, old.inner_items(), new.inner_items())
        }
        (old, new) => (cover(old) + start, new),
    }
}

/// The children of the green nodes of these statements, and of the statements in these groups.
fn elements_of(items: &[(TextSize, Item)]) -> Vec<Owned> {
    fn add(items: &[(TextSize, Item)], elements: &mut Vec<Owned>) {
        for (_, item) in items {
            match item.0.role {
                Role::Group => add(item.inner_items(), elements),
                _ => elements.extend(item.green().children().map(|child| child.to_owned())),
            }
        }
    }
    let mut elements = Vec::new();
    add(items, &mut elements);
    elements
}

/// The function's call, its block, the quote's call and its block, each with its index in the node before it.
fn path_to_quote_block(function: &GreenNodeData) -> Option<[(usize, Element<'_>); 4]> {
    let mut parent = Element::root(function);
    let steps = [CALL, DO_BLOCK, CALL, DO_BLOCK].map(|kind| {
        let mut children = parent.children();
        parent = children.rfind(|child| child.node().is_some()).filter(|child| child.kind() == kind)?;
        Some((children.len(), parent))
    });
    Some([steps[0]?, steps[1]?, steps[2]?, steps[3]?])
}

/// The function's node with `elements` in the place of those children of its quote's block that `range` covers.
fn replace_in_quote(function: &GreenNodeData, range: TextRange, elements: Vec<Owned>) -> Option<GreenNode> {
    let path = path_to_quote_block(function)?;
    let block = path[3].1;
    let index_at = |offset: TextSize| {
        let near = block.children_near(TextRange::empty(offset));
        near.next_index() + near.take_while(|child| child.range().start() < offset).count()
    };
    let mut green = chunks::splice(block.node()?, index_at(range.start())..index_at(range.end()), elements);
    let parents = [function, path[0].1.node()?, path[1].1.node()?, path[2].1.node()?];
    for (parent, (index, _)) in parents.into_iter().zip(path).rev() {
        green = chunks::replace_child(parent, index, green.into());
    }
    Some(green)
}
