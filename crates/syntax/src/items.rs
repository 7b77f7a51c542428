//! Items: the statements of a file and of its modules' bodies, each parsed apart from the others.
//!
//! Items tile the text, and form a persistent tree beside the green one. An edit replaces a few of them
//! and the path above, so pointer identity tells what changed.

mod body;
mod cascade;
mod heredoc;
#[cfg(test)]
pub(crate) mod invariants;
mod quoted;
mod reparse;
mod rows;
mod statement;
mod verdict;

use std::sync::Arc;

use rowan::{GreenNode, GreenNodeData, GreenToken, NodeOrToken};
use text_size::{TextRange, TextSize};

use crate::Diagnostic;
use crate::SyntaxKind::{self, *};
use crate::parser::tree::Element;
pub(crate) use body::{read_file, read_skeleton};
#[cfg(test)]
pub(crate) use quoted::MAX_HEAD;
pub use quoted::QuoteFrame;
pub(crate) use reparse::reparse;
pub(crate) use verdict::whole_if_valid;

/// A body with more items than this keeps them in groups of half as many. An edit copies one group on each level, and
/// most modules are short enough to need none.
const MAX_WIDTH: usize = 32;

/// A shorter statement is analysed as fast as it is compared with its earlier version.
const LONG_STATEMENT: usize = 2048;

/// A statement with the trivia before it, a group of items, or a whole file.
///
/// A module, and a block of statements outside functions, has the statements of its body as children. A function that
/// ends with a `quote` has the statements of that quote as inner items.
#[derive(Clone, Debug)]
pub struct Item(Arc<Data>);

#[derive(Clone, Debug)]
struct Data {
    green: GreenNode,
    role: Role,
    /// Relative to the item's start, as all offsets here are.
    errors: Vec<Diagnostic>,
    children: Vec<(TextSize, Item)>,
    /// Elixir refuses the file here, provided that it accepts all that comes before.
    refused: bool,
    /// How far past its own text the parser looked to read this item.
    lookahead: TextSize,
    /// The sums and the maximum over the children.
    broken: u32,
    count: u32,
    reach: TextSize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Statement(Scope),
    /// The trivia that ends a body.
    Tail,
    Group,
    /// An edit from `header_reach` on leaves the header as it is.
    Container {
        scope: Scope,
        header_reach: TextSize,
    },
}

/// What the items of a body may depend on, besides their own text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Scope {
    /// 0 for the file.
    depth: u8,
    /// Of the line that opens the body.
    indent: u16,
    holder: Holder,
}

/// What a body belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Holder {
    /// A file, a module, a `describe` or an `if`, which is known to hold statements.
    #[default]
    KnownForm,
    /// A call such as `scope` or `schema`. Its block may hold clauses or a `rescue` instead, so it is a container only
    /// if all its lines turn out to be indented statements.
    AnyCall,
    /// The `quote` that a function ends with. It is tried as [`Holder::AnyCall`] is, and holds no containers.
    Quote,
}

impl Role {
    fn is_function_with_quote(self) -> bool {
        matches!(self, Role::Container { scope: Scope { holder: Holder::Quote, .. }, .. })
    }
}

impl Item {
    fn new(mut data: Data) -> Item {
        if data.role.is_function_with_quote() {
            // It is one statement to those who read its tree, so the errors in its quote are its own.
            (data.broken, data.errors) = (0, Vec::new());
            data.children.iter().for_each(|(offset, child)| child.collect_errors(*offset, &mut data.errors));
        } else {
            data.broken = u32::from(!data.errors.is_empty());
        }
        data.reach = data.green.text_len() + data.lookahead;
        if let Role::Container { header_reach, .. } = data.role {
            data.reach = data.reach.max(header_reach);
        }
        data.count = u32::from(data.role != Role::Group);
        for (offset, child) in &data.children {
            data.broken += child.0.broken;
            data.reach = data.reach.max(offset + child.0.reach);
            data.count += if data.role == Role::Group { child.0.count } else { 0 };
        }
        Item(Arc::new(data))
    }

    fn leaf(green: GreenNode, role: Role, errors: Vec<Diagnostic>, lookahead: TextSize) -> Item {
        Item::new(Data::leaf(green, role, errors, lookahead))
    }

    /// A statement that was not parsed, but put together from the nodes of others.
    pub(crate) fn of_tree(green: GreenNode) -> Item {
        Item::leaf(green, Role::Statement(Scope::default()), Vec::new(), 0.into())
    }

    /// Whether it is one statement, and long enough for the analysis of its untouched rows to be worth keeping.
    pub fn is_long_statement(&self) -> bool {
        usize::from(self.text_len()) >= LONG_STATEMENT && self.children().is_empty()
    }

    pub fn green(&self) -> &GreenNodeData {
        &self.0.green
    }

    pub fn text_len(&self) -> TextSize {
        self.0.green.text_len()
    }

    /// The syntax errors of this item, without those of its children.
    pub fn own_errors(&self) -> &[Diagnostic] {
        &self.0.errors
    }

    /// The items directly inside, with their offsets. Their green nodes are the `ITEM`s and `GROUP`s in this one's.
    pub fn children(&self) -> &[(TextSize, Item)] {
        if self.ends_with_quote() { &[] } else { self.inner_items() }
    }

    /// The [children](Item::children), or else the items of the quote that a function ends with.
    pub fn inner_items(&self) -> &[(TextSize, Item)] {
        &self.0.children
    }

    /// The last inner item that starts at or before `offset`.
    fn child_at(&self, offset: TextSize) -> Option<&(TextSize, Item)> {
        self.inner_items()[..self.inner_items().partition_point(|(start, _)| *start <= offset)].last()
    }

    /// The innermost item outside quotes that holds the byte at `offset`, with its start.
    pub fn innermost_at(&self, offset: TextSize) -> (TextSize, &Item) {
        let (mut start, mut item) = (TextSize::default(), self);
        while let Some((child_start, child)) = item.child_at(offset - start)
            && offset < start + child_start + child.text_len()
            && !item.ends_with_quote()
        {
            (start, item) = (start + child_start, child);
        }
        (start, item)
    }

    pub fn is_same(&self, other: &Item) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether it, or an item inside it, has a syntax error.
    pub fn is_broken(&self) -> bool {
        self.0.broken > 0
    }

    pub(crate) fn collect_errors(&self, offset: TextSize, out: &mut Vec<Diagnostic>) {
        if self.is_broken() {
            out.extend(self.0.errors.iter().map(|error| error.clone().shifted(offset)));
            self.children().iter().for_each(|(start, child)| child.collect_errors(offset + start, out));
        }
    }

    /// The inner items with their groups dissolved.
    fn statements(&self, offset: TextSize, out: &mut Vec<(TextRange, Item)>) {
        for (start, child) in self.inner_items() {
            match child.0.role {
                Role::Group => child.statements(offset + start, out),
                _ => out.push((TextRange::at(offset + start, child.text_len()), child.clone())),
            }
        }
    }

    fn group(kind: SyntaxKind, role: Role, items: impl ExactSizeIterator<Item = Item>) -> Item {
        let children = laid_out(0.into(), items);
        let green =
            GreenNode::new(kind.raw(), children.iter().map(|(_, child)| child.0.green.clone().into()));
        Item::new(Data { children, ..Data::leaf(green, role, Vec::new(), 0.into()) })
    }

    /// This file, group or container around other children.
    fn with_children(&self, items: impl ExactSizeIterator<Item = Item>) -> Item {
        let kind = SyntaxKind::of(self.green().kind());
        if kind != ITEM {
            return Item::group(kind, self.0.role, items);
        }
        let children = laid_out(self.inner_items()[0].0, items);
        let green = match self.ends_with_quote() {
            true => self.green_with_quoted(&children),
            false => with_body(self.green(), &children, None),
        };
        Item::new(Data {
            children,
            ..Data::leaf(green, self.0.role, self.0.errors.clone(), self.0.lookahead)
        })
    }
}

impl Data {
    fn leaf(green: GreenNode, role: Role, errors: Vec<Diagnostic>, lookahead: TextSize) -> Data {
        Data {
            green,
            role,
            errors,
            children: Vec::new(),
            refused: false,
            lookahead,
            broken: 0,
            count: 0,
            reach: 0.into(),
        }
    }
}

fn laid_out(mut offset: TextSize, items: impl Iterator<Item = Item>) -> Vec<(TextSize, Item)> {
    let place = |item: Item| {
        let start = offset;
        offset += item.text_len();
        (start, item)
    };
    items.map(place).collect()
}

/// Groups by position alone, so that an edited tree has the shape of a fresh one.
fn grouped(mut items: Vec<Item>) -> std::vec::IntoIter<Item> {
    while items.len() > MAX_WIDTH {
        items = items
            .chunks(MAX_WIDTH / 2)
            .map(|chunk| Item::group(GROUP, Role::Group, chunk.iter().cloned()))
            .collect();
    }
    items.into_iter()
}

/// A container's node with other items in its `do` block, and `end` after them if it has none.
fn with_body(node: &GreenNodeData, children: &[(TextSize, Item)], end: Option<GreenToken>) -> GreenNode {
    if node.kind() == DO_BLOCK.raw() {
        let mut keywords =
            node.children().filter_map(NodeOrToken::into_token).map(|token| Element::Token(token.to_owned()));
        let mut elements: Vec<Element> = keywords.next().into_iter().collect();
        elements.extend(children.iter().map(|(_, child)| Element::Node(child.0.green.clone())));
        elements.extend(keywords.next().or(end.map(Element::Token)));
        return GreenNode::new(node.kind(), elements);
    }
    match node.children().enumerate().rev().find_map(|(at, child)| Some((at, child.into_node()?))) {
        Some((at, inner)) => node.replace_child(at, with_body(inner, children, end).into()),
        None => node.to_owned(),
    }
}
