//! The tree that the rules read: Elixir's quoted form, with what `mix format` keeps of the layout.
//!
//! It has no parentheses and no punctuation, so two texts of one program have equal trees. Nodes live in one vector,
//! in which the children of a node are neighbours.

use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use super::operator::{Infix, Prefix};

/// What a node is. The comments name its text and its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Its name.
    Variable,
    /// Its name, with the escapes that the source has. Also `true`, `false` and `nil`.
    Atom(Quotes),
    /// The atom of `key: value`, or a word such as `do` that opens a block.
    Key(Quotes),
    /// Its digits as they are written.
    Number,
    /// `?a`, as it is written.
    Character,
    /// `Shop.Cart`. In `module.Cart`, the text is `Cart` and the expression before it is the child.
    Alias,
    /// `&1`; its number in decimal digits.
    CaptureArgument,
    /// `..` or `...` without operands.
    Dots,

    /// `Fragment`s and `Interpolation`s.
    String(Delimiter),
    Charlist(Delimiter),
    InterpolatedAtom,
    InterpolatedKey,
    /// Its name with the `~`; the parts of a string, and then `Modifiers` if it has any.
    Sigil(Delimiter),
    /// Text with all its escapes but that of the closing delimiter. That of a heredoc is without its indentation, and
    /// starts with the line break after the opening quotes.
    Fragment,
    /// One expression or `Block`.
    Interpolation,
    Modifiers,

    List,
    Tuple,
    Bitstring,
    /// Its entries, or one `MapUpdate`.
    Map,
    /// The old map, and then the entries.
    MapUpdate,
    /// The name and a `Map`.
    Struct,
    /// `Pair`s without brackets.
    Keywords,
    /// `Pair`s that end a tuple and are laid out as its own elements.
    SplicedKeywords,
    /// `key: value` or `key => value`.
    Pair,

    /// The operand. `a not in b` is `not(a in b)`.
    Unary(Prefix),
    /// The two operands. `a..b//c` is `(a..b)//c`.
    Binary(Infix),
    /// The container and the key.
    Access,
    /// Its name; the arguments.
    LocalCall,
    /// Its name, which is `{}` for `Shop.{Cart, Order}`; the receiver and the arguments.
    RemoteCall(Quotes),
    /// `function.(argument)`: the function and the arguments.
    AnonymousCall,
    /// `call(first)(second)`: the inner call and the arguments.
    NestedCall,
    /// The last argument of a call with `do` and `end`: a `Pair` of a `Key` and a body for each section.
    DoBlock,

    /// No statement, or several. Also `(not a)` and a lone `unquote_splicing(a)`, as in Elixir.
    Block,
    /// `Clause`s.
    Lambda,
    /// `Clause`s as the body of a `DoBlock`'s section.
    Clauses,
    /// `Clause`s in parentheses.
    ParenthesizedClauses,
    /// The head and the body. The head is `Patterns`, or `Patterns` and a guard joined by `when`.
    Clause,
    Patterns,
}

/// The quotes around a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quotes {
    None,
    Single,
    Double,
}

/// The delimiter of a string, a charlist or a sigil.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Delimiter {
    /// The closing character.
    pub(super) closer: u8,
    pub(super) is_heredoc: bool,
}

impl Delimiter {
    pub(super) const DOUBLE_QUOTE: Delimiter = Delimiter { closer: b'"', is_heredoc: false };

    pub(super) fn opening(self) -> &'static str {
        match self.closer {
            b')' => "(",
            b']' => "[",
            b'}' => "{",
            b'>' => "<",
            _ => self.closing(),
        }
    }

    pub(super) fn closing(self) -> &'static str {
        match self.closer {
            b'"' if self.is_heredoc => "\"\"\"",
            b'\'' if self.is_heredoc => "'''",
            b'\'' => "'",
            b')' => ")",
            b']' => "]",
            b'}' => "}",
            b'>' => ">",
            b'/' => "/",
            b'|' => "|",
            _ => "\"",
        }
    }
}

/// The number of a line, from 1.
pub(super) type Line = NonZeroU32;

/// The first and the last line on which the nodes of a subtree stand. Closing brackets and `end` do not count.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lines {
    pub(super) first: u32,
    pub(super) last: u32,
}

impl Lines {
    #[inline]
    fn of(line: Option<Line>) -> Lines {
        line.map_or(Lines { first: u32::MAX, last: 0 }, |line| Lines { first: line.get(), last: line.get() })
    }

    #[inline]
    fn cover(self, other: Lines) -> Lines {
        Lines { first: self.first.min(other.first), last: self.last.max(other.last) }
    }

    pub(super) fn is_empty(self) -> bool {
        self.first > self.last
    }
}

/// A piece of the source, or of the text that the tree has made itself.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Text {
    pub(super) start: u32,
    pub(super) end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Id(u32);

/// Neighbouring nodes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ids {
    start: u32,
    end: u32,
}

impl Ids {
    pub(super) fn one(id: Id) -> Ids {
        Ids { start: id.0, end: id.0 + 1 }
    }

    pub(super) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub(super) fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub(super) fn iter(self) -> impl DoubleEndedIterator<Item = Id> + ExactSizeIterator + Clone {
        (self.start..self.end).map(Id)
    }

    pub(super) fn first(self) -> Option<Id> {
        self.iter().next()
    }

    pub(super) fn last(self) -> Option<Id> {
        self.iter().next_back()
    }

    /// The node, if there is exactly one.
    pub(super) fn only(self) -> Option<Id> {
        self.first().filter(|_| self.len() == 1)
    }

    pub(super) fn without_first(self) -> Ids {
        Ids { start: self.end.min(self.start + 1), end: self.end }
    }

    pub(super) fn without_last(self) -> Ids {
        Ids { start: self.start, end: self.start.max(self.end.saturating_sub(1)) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) kind: Kind,
    /// A line ends after its opening bracket or its `fn`, or on either side of its operator.
    pub(super) has_line_break: bool,
    /// How many lines end after it as a statement, up to 2.
    pub(super) line_ends_after: u8,
    pub(super) text: Text,
    pub(super) children: Ids,
    /// The line of its name, its operator or its opening bracket.
    pub(super) line: Option<Line>,
    /// The line of its closing bracket or its `end`. A call without parentheses has none.
    pub(super) closing_line: Option<Line>,
    pub(super) lines: Lines,
}

impl Node {
    #[inline]
    pub(super) fn new(kind: Kind, line: Option<Line>) -> Node {
        Node {
            kind,
            has_line_break: false,
            line_ends_after: 1,
            text: Text::default(),
            children: Ids::default(),
            line,
            closing_line: None,
            lines: Lines::of(line),
        }
    }

    #[inline]
    pub(super) fn with_text(self, text: Text) -> Node {
        Node { text, ..self }
    }

    /// The first child of a kind that always has one.
    pub(super) fn left(&self) -> Id {
        Id(self.children.start)
    }

    /// The second child of a kind that always has two.
    pub(super) fn right(&self) -> Id {
        Id(self.children.start + 1)
    }

    /// The arguments of a call, with its `do` block.
    pub(super) fn arguments(&self) -> Ids {
        if self.kind == Kind::LocalCall { self.children } else { self.children.without_first() }
    }
}

#[derive(Debug)]
pub(super) struct Tree<'a> {
    source: &'a str,
    /// The texts that are not in the source. Their offsets go on where those of the source end.
    made_texts: String,
    nodes: Vec<Node>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(source: &'a str) -> Tree<'a> {
        Tree { source, made_texts: String::new(), nodes: Vec::with_capacity(source.len() / 12) }
    }

    pub(super) fn source(&self) -> &'a str {
        self.source
    }

    #[inline]
    pub(super) fn str(&self, text: Text) -> &str {
        let (start, end) = (text.start as usize, text.end as usize);
        match start.checked_sub(self.source.len()) {
            _ if start == end => "",
            None => &self.source[start..end],
            Some(made_start) => &self.made_texts[made_start..end - self.source.len()],
        }
    }

    #[inline]
    pub(super) fn text(&self, id: Id) -> &str {
        self.str(self[id].text)
    }

    /// Keeps what `write` appends to its argument.
    pub(super) fn write_text(&mut self, write: impl FnOnce(&mut String)) -> Text {
        let start = (self.source.len() + self.made_texts.len()) as u32;
        write(&mut self.made_texts);
        Text { start, end: (self.source.len() + self.made_texts.len()) as u32 }
    }

    pub(super) fn add_text(&mut self, text: &str) -> Text {
        self.write_text(|texts| texts.push_str(text))
    }

    /// `text` and then `more`. The text that was made last is not copied, so growing one stays linear.
    pub(super) fn extend_text(&mut self, text: Text, more: &str) -> Text {
        let is_last_made =
            !self.made_texts.is_empty() && text.end as usize == self.source.len() + self.made_texts.len();
        if is_last_made {
            return Text { start: text.start, ..self.add_text(more) };
        }
        self.add_text(&[self.str(text), more].concat())
    }

    pub(super) fn add(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        Id(self.nodes.len() as u32 - 1)
    }

    /// `parent` with these children.
    #[inline]
    pub(super) fn adopt(&mut self, mut parent: Node, children: &[Node]) -> Node {
        let start = self.nodes.len() as u32;
        self.nodes.extend_from_slice(children);
        parent.children = Ids { start, end: self.nodes.len() as u32 };
        parent.lines = children.iter().fold(Lines::of(parent.line), |lines, child| lines.cover(child.lines));
        parent
    }

    /// Brings the lines of a node up to date with its own line and its children.
    pub(super) fn update_lines(&mut self, id: Id) {
        let node = self[id];
        self[id].lines =
            node.children.iter().fold(Lines::of(node.line), |lines, child| lines.cover(self[child].lines));
    }

    pub(super) fn is_local_call(&self, node: &Node, name: &str) -> bool {
        node.kind == Kind::LocalCall && self.str(node.text) == name
    }

    /// Whether it is `unquote_splicing(…)`, which stays in a block of its own.
    pub(super) fn is_splice(&self, node: &Node) -> bool {
        node.children.len() == 1 && self.is_local_call(node, "unquote_splicing")
    }

    /// Whether there are nodes and all of them are pairs.
    pub(super) fn are_pairs(&self, ids: Ids) -> bool {
        !ids.is_empty() && ids.iter().all(|id| self[id].kind == Kind::Pair)
    }

    /// Whether it is known to be a module, so that `node.name` can only be a call.
    pub(super) fn is_module(&self, id: Id) -> bool {
        match self[id].kind {
            Kind::Alias | Kind::Atom(_) => true,
            Kind::Variable => self.text(id) == "__MODULE__",
            _ => false,
        }
    }

    /// The text of a string or a charlist without interpolation.
    pub(super) fn plain_content(&self, id: Id) -> Option<&str> {
        let content = match self[id].children.first() {
            None => "",
            Some(only) if self[id].children.len() == 1 && self[only].kind == Kind::Fragment => {
                self.text(only)
            }
            Some(_) => return None,
        };
        match self[id].kind {
            Kind::String(delimiter) | Kind::Charlist(delimiter) if delimiter.is_heredoc => content.get(1..),
            _ => Some(content),
        }
    }
}

impl Index<Id> for Tree<'_> {
    type Output = Node;

    #[inline]
    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl IndexMut<Id> for Tree<'_> {
    fn index_mut(&mut self, id: Id) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }
}
