//! Builds a lossless tree from the ranges that a registered language's parser has named.

use std::cmp::Reverse;

use rowan::{GreenNodeBuilder, SyntaxKind};
use rustc_hash::FxHashMap;
use syntax::{Highlight, NamedTree, TextLen, TextRange, TextSize};

use crate::tree::MAX_DEPTH;

/// A coloured range is a token that is named as its colour. What lies between is `text` or `whitespace`.
pub(super) fn build(text: &str, colours: &[Highlight], nodes: &[(&'static str, TextRange)]) -> NamedTree {
    // The sort is stable, so of two nodes with one range the later comes first, and is the outer.
    let mut nodes: Vec<_> = nodes.iter().rev().copied().filter(|(_, range)| !range.is_empty()).collect();
    nodes.sort_by_key(|(_, range)| (range.start(), Reverse(range.end())));
    let mut writer = Writer {
        text,
        colours,
        done: 0.into(),
        open_ends: Vec::new(),
        green: GreenNodeBuilder::new(),
        kinds: Kinds::default(),
    };
    writer.start_node("root", text.text_len());
    for (name, range) in nodes {
        while writer.open_ends.last().is_some_and(|end| *end <= range.start()) {
            writer.finish_node();
        }
        if writer.open_ends.len() <= MAX_DEPTH {
            writer.tokens_up_to(range.start());
            writer.start_node(name, range.end());
        }
    }
    while !writer.open_ends.is_empty() {
        writer.finish_node();
    }
    NamedTree { root: writer.green.finish(), kind_names: writer.kinds.names.into() }
}

struct Writer<'a> {
    text: &'a str,
    /// The colours that end after `done`.
    colours: &'a [Highlight],
    done: TextSize,
    /// Where the open nodes end, the innermost last.
    open_ends: Vec<TextSize>,
    green: GreenNodeBuilder<'static>,
    kinds: Kinds,
}

impl Writer<'_> {
    fn start_node(&mut self, name: &'static str, end: TextSize) {
        self.green.start_node(self.kinds.named(name));
        self.open_ends.push(self.open_ends.last().map_or(end, |outer| end.min(*outer)));
    }

    fn finish_node(&mut self) {
        if let Some(end) = self.open_ends.pop() {
            self.tokens_up_to(end);
            self.green.finish_node();
        }
    }

    fn tokens_up_to(&mut self, limit: TextSize) {
        while self.done < limit {
            let (name, end) = self.next_token(limit);
            self.green.token(self.kinds.named(name), &self.text[TextRange::new(self.done, end)]);
            self.done = end;
            if self.colours.first().is_some_and(|colour| colour.range.end() == end) {
                self.colours = &self.colours[1..];
            }
        }
    }

    /// The name and the end of the token that starts at `done`.
    fn next_token(&self, limit: TextSize) -> (&'static str, TextSize) {
        let limit = match self.colours.first() {
            Some(colour) if colour.range.start() <= self.done => {
                return (colour.kind.name(), colour.range.end().min(limit));
            }
            Some(colour) => colour.range.start().min(limit),
            None => limit,
        };
        let rest = &self.text[TextRange::new(self.done, limit)];
        let is_space = rest.starts_with(char::is_whitespace);
        let length = rest.find(|next: char| next.is_whitespace() != is_space).unwrap_or(rest.len());
        (if is_space { "whitespace" } else { "text" }, self.done + rest[..length].text_len())
    }
}

/// Numbers the names of kinds as they come.
#[derive(Default)]
struct Kinds {
    names: Vec<&'static str>,
    numbers: FxHashMap<&'static str, u16>,
}

impl Kinds {
    /// The names after the first 65,536 share the last kind.
    fn named(&mut self, name: &'static str) -> SyntaxKind {
        SyntaxKind(*self.numbers.entry(name).or_insert_with(|| {
            self.names.push(name);
            u16::try_from(self.names.len() - 1).unwrap_or(u16::MAX)
        }))
    }
}
