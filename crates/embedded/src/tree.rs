//! The green tree that every embedded language builds, and the features that need nothing but the tree.
//!
//! A token's kind decides its colour. A node that starts and ends with a delimiter is a pair.

mod kind;

use rowan::{GreenNode, GreenNodeData, GreenToken, NodeOrToken};
use syntax::{Diagnostic, Highlight, NamedTree, Syntax, TextRange, TextSize, span};

pub(crate) use self::kind::Kind;
use crate::codes::EMBEDDED_TOO_DEEP;

/// Dropping a green tree recurses, so the number of brackets around a token is bounded.
pub(crate) const MAX_DEPTH: usize = 1000;

pub(crate) type Element<'a> = NodeOrToken<&'a GreenNodeData, &'a rowan::GreenTokenData>;

/// The children of a node that starts at `start`, each with its kind and range.
pub(crate) fn children(
    node: &GreenNodeData,
    mut start: TextSize,
) -> impl Iterator<Item = (Kind, TextRange, Element<'_>)> {
    node.children().map(move |child| {
        let range = TextRange::at(start, child.text_len());
        start = range.end();
        (Kind::of(child.kind()), range, child)
    })
}

pub(crate) struct Tree {
    pub(crate) root: GreenNode,
    diagnostics: Vec<Diagnostic>,
}

impl Syntax for Tree {
    fn tree(&self) -> NamedTree {
        NamedTree { root: self.root.clone(), kind_names: Kind::NAMES.into() }
    }

    fn highlight(&self, wanted: TextRange, out: &mut Vec<Highlight>) {
        let first = out.len();
        let mut stack = vec![children(&self.root, 0.into())];
        while let Some(siblings) = stack.last_mut() {
            match siblings.next() {
                None => drop(stack.pop()),
                Some((_, range, _)) if range.start() > wanted.end() => break,
                Some((_, range, _)) if range.end() < wanted.start() || range.is_empty() => {}
                Some((_, range, NodeOrToken::Node(node))) => stack.push(children(node, range.start())),
                Some((kind, range, NodeOrToken::Token(_))) => {
                    match (kind.colour(), out[first..].last_mut()) {
                        (None, _) => {}
                        (Some(colour), Some(last))
                            if last.kind == colour && last.range.end() == range.start() =>
                        {
                            last.range = last.range.cover(range);
                        }
                        (Some(colour), _) => out.push(Highlight::new(range, colour)),
                    }
                }
            }
        }
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        self.diagnostics.clone()
    }

    fn partners(&self, offset: TextSize) -> Vec<TextRange> {
        let (mut parent, mut start): (&GreenNodeData, _) = (&self.root, TextSize::new(0));
        while let Some((_, range, NodeOrToken::Node(node))) =
            children(parent, start).find(|(_, range, _)| range.contains(offset))
        {
            (parent, start) = (node, range.start());
        }
        let mut tokens = children(parent, start);
        match (tokens.next(), tokens.last()) {
            (Some((open, left, _)), Some((close, right, _)))
                if Kind::of(parent.kind()) != Kind::Root
                    && Kind::is_delimiter_pair(open, close)
                    && !right.is_empty()
                    && (left.contains(offset) || right.contains(offset)) =>
            {
                vec![left, right]
            }
            _ => Vec::new(),
        }
    }
}

/// Cuts a text into tokens from left to right, so the tree cannot lose any of it.
pub(crate) struct Builder<'a> {
    text: &'a str,
    done: usize,
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
    /// The open nodes, each with the index of its first child.
    parents: Vec<(Kind, usize)>,
    too_deep: bool,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(text: &'a str) -> Builder<'a> {
        let (children, parents, diagnostics) = Default::default();
        Builder { text, done: 0, children, parents, too_deep: false, diagnostics }
    }

    /// Makes a token of the text from the last token up to `end`, if there is any.
    pub(crate) fn token(&mut self, kind: Kind, end: usize) {
        if end > self.done {
            self.push(kind, &self.text[self.done..end]);
            self.done = end;
        }
    }

    /// Records a token that should be here and is not.
    pub(crate) fn missing(&mut self, kind: Kind) {
        self.push(kind, "");
    }

    fn push(&mut self, kind: Kind, text: &str) {
        self.children.push(GreenToken::new(kind.raw(), text).into());
    }

    pub(crate) fn start_node(&mut self, kind: Kind) {
        if self.parents.len() == MAX_DEPTH && !std::mem::replace(&mut self.too_deep, true) {
            let message = "this nests more than 1,000 deep, so the brackets from here inward are not paired";
            let end = self.text.ceil_char_boundary(self.done + 1);
            self.report(EMBEDDED_TOO_DEEP.at(span(self.done, end), message));
        }
        self.parents.push((kind, self.children.len()));
    }

    pub(crate) fn finish_node(&mut self) {
        if let Some((kind, first)) = self.parents.pop()
            && self.parents.len() < MAX_DEPTH
        {
            let node = GreenNode::new(kind.raw(), self.children.drain(first..));
            self.children.push(node.into());
        }
    }

    /// Makes a node of what has been taken since the offset `start`, without the white space at its ends.
    ///
    /// This serves nodes that are known only at their end, such as the operand of a quantifier. A token
    /// that `start` lies in is split there. The node never reaches out of the innermost open node.
    pub(crate) fn wrap(&mut self, kind: Kind, start: usize) {
        if self.parents.len() >= MAX_DEPTH {
            return;
        }
        let mut first = self.split_at(start);
        let mut end = self.children.len();
        let is_space = |at: usize| self.children[at].kind() == Kind::Whitespace.raw();
        while first < end && is_space(first) {
            first += 1;
        }
        while first < end && is_space(end - 1) {
            end -= 1;
        }
        if first < end {
            let node = GreenNode::new(kind.raw(), self.children.drain(first..end));
            self.children.insert(first, node.into());
        }
    }

    /// The index of the first child of the innermost open node that starts at `offset` or later.
    fn split_at(&mut self, offset: usize) -> usize {
        let first_sibling = self.parents.last().map_or(0, |(_, first)| *first);
        let (mut index, mut start) = (self.children.len(), self.done);
        while index > first_sibling && start > offset {
            index -= 1;
            start -= usize::from(self.children[index].text_len());
        }
        match self.children.get(index) {
            Some(NodeOrToken::Token(token)) if start < offset => {
                let (before, after) = token.text().split_at(offset - start);
                let halves = [before, after].map(|text| GreenToken::new(token.kind(), text).into());
                self.children.splice(index..=index, halves);
                index + 1
            }
            _ => index,
        }
    }

    /// Leaves the text from `end` on out of the tree.
    pub(crate) fn stop_at(&mut self, end: usize) {
        self.text = &self.text[..end];
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// What is left of the text becomes plain text. Diagnostics are sorted and deduplicated.
    pub(crate) fn finish(mut self) -> Tree {
        while !self.parents.is_empty() {
            self.finish_node();
        }
        self.token(Kind::Text, self.text.len());
        self.diagnostics.sort_by_key(|found| (found.range.start(), std::cmp::Reverse(found.severity)));
        self.diagnostics.dedup_by(|later, kept| later.range == kept.range && later.message == kept.message);
        Tree { root: GreenNode::new(Kind::Root.raw(), self.children), diagnostics: self.diagnostics }
    }
}

/// The open `(`, `[` and `{` of a tolerant parser, each with what the parser wants to remember of it.
pub(crate) struct Brackets<T> {
    open: Vec<(usize, T)>,
    /// How many of each shape are open, so that a stray closer costs no search.
    counts: [usize; 3],
}

fn shape(bracket: u8) -> usize {
    match bracket {
        b'(' | b')' => 0,
        b'[' | b']' => 1,
        _ => 2,
    }
}

impl<T> Brackets<T> {
    pub(crate) fn new() -> Brackets<T> {
        Brackets { open: Vec::new(), counts: [0; 3] }
    }

    pub(crate) fn innermost(&self) -> Option<&T> {
        self.open.last().map(|(_, note)| note)
    }

    /// The notes of the open brackets, the innermost first. Any past the limit of depth are left out.
    pub(crate) fn innermost_notes(&self) -> impl Iterator<Item = &T> {
        self.open.iter().rev().take(MAX_DEPTH).map(|(_, note)| note)
    }

    pub(crate) fn innermost_mut(&mut self) -> Option<&mut T> {
        self.open.last_mut().map(|(_, note)| note)
    }

    /// Takes the opener that ends at `end`.
    pub(crate) fn open(&mut self, tree: &mut Builder, end: usize, note: T) {
        self.open_node(Kind::Brackets, tree, end, note);
    }

    /// Like `open`, for a language that has its own kind of node for these brackets.
    pub(crate) fn open_node(&mut self, kind: Kind, tree: &mut Builder, end: usize, note: T) {
        let shape = shape(tree.text.as_bytes()[end - 1]);
        self.counts[shape] += 1;
        self.open.push((shape, note));
        tree.start_node(kind);
        tree.token(Kind::Open, end);
    }

    /// Whether `closer` belongs to a bracket further out, which leaves the innermost one unclosed.
    pub(crate) fn is_skipped_by(&self, closer: u8) -> bool {
        self.counts[shape(closer)] > 0 && self.open.last().is_some_and(|(open, _)| *open != shape(closer))
    }

    /// Takes the closer that ends at `end`, and returns its opener's note.
    pub(crate) fn close(&mut self, tree: &mut Builder, end: usize) -> Option<T> {
        let closer = tree.text.as_bytes()[end - 1];
        if self.counts[shape(closer)] == 0 {
            tree.token(Kind::Unknown, end);
            return None;
        }
        while self.is_skipped_by(closer) {
            self.abandon(tree);
        }
        tree.token(Kind::Close, end);
        self.pop(tree)
    }

    /// Ends the innermost bracket without its closer.
    pub(crate) fn abandon(&mut self, tree: &mut Builder) -> Option<T> {
        self.open.last()?;
        tree.missing(Kind::Close);
        self.pop(tree)
    }

    fn pop(&mut self, tree: &mut Builder) -> Option<T> {
        let (shape, note) = self.open.pop()?;
        self.counts[shape] -= 1;
        tree.finish_node();
        Some(note)
    }

    pub(crate) fn finish(mut self, mut tree: Builder) -> Tree {
        while self.abandon(&mut tree).is_some() {}
        tree.finish()
    }
}
