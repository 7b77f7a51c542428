//! A file's tokens, and the tree of each of its languages, under one view.

use std::borrow::Cow;
use std::fmt;

use layers::{Levels, Tree};
use rowan::{GreenNode, GreenNodeData, GreenTokenData, NodeOrToken};

use super::chars::VirtualChars;
use super::elixir_kinds;
use crate::analysis::Document;
use crate::{Analysis, Cancellable, FileId, TextRange, TextSize, injections};

/// A token of a file's own language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// A stable name, such as `identifier`. A later release may add names.
    pub kind: &'static str,
    /// It is never empty.
    pub range: TextRange,
}

/// The tree of one text in one language: a file, a literal, or a part of a template. Every byte is in a token.
#[derive(Clone)]
pub struct SyntaxTree {
    language: &'static str,
    root: GreenNode,
    kinds: Kinds,
    chars: VirtualChars,
}

#[derive(Clone)]
enum Kinds {
    Elixir,
    /// The name of each raw kind, at the index of its number.
    Named(Cow<'static, [&'static str]>),
}

/// A node or a token of a [`SyntaxTree`].
#[derive(Clone, Copy)]
pub struct SyntaxNode<'a> {
    tree: &'a SyntaxTree,
    green: NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>,
    kind: &'static str,
    start: TextSize,
}

impl Analysis {
    /// The tokens of the file's own language, in order, with white space and comments.
    pub fn tokens(&self, file: FileId) -> Cancellable<Vec<Token>> {
        self.with(file, tokens)
    }

    /// The tree of the file's own language. None for an id of another host.
    pub fn tree(&self, file: FileId) -> Cancellable<Option<SyntaxTree>> {
        self.with(file, own_tree)
    }

    /// The trees of the languages that hold the byte at `offset`, from the file's own inward.
    pub fn trees_at(&self, file: FileId, offset: TextSize) -> Cancellable<Vec<SyntaxTree>> {
        self.with(file, |document| {
            let levels = document.layer().levels_at_byte(document.text(), document.offset(offset));
            (1..=levels.len())
                .filter_map(|depth| SyntaxTree::new(document, Levels(&levels[..depth])))
                .collect()
        })
    }
}

fn own_tree(document: Document<'_>) -> Option<SyntaxTree> {
    let levels = document.layer().levels_at_byte(document.text(), 0.into());
    SyntaxTree::new(document, Levels(&levels[..1]))
}

fn tokens(document: Document<'_>) -> Vec<Token> {
    if document.file.kind(document.db) == crate::FileKind::Elixir {
        let lexed =
            base_db::tokens(document.db, document.file).iter().filter(|token| !token.range.is_empty());
        return lexed
            .filter_map(|token| Some(Token { kind: elixir_kinds::name(token.kind)?, range: token.range }))
            .collect();
    }
    // A template's tokens depend on its structure, so they are the leaves of its tree.
    let Some(tree) = own_tree(document) else { return Vec::new() };
    let leaves = tree.root().descendants().filter(|node| node.is_token());
    leaves.map(|leaf| Token { kind: leaf.kind(), range: leaf.indices() }).collect()
}

impl SyntaxTree {
    /// The tree of the innermost level.
    fn new(document: Document<'_>, levels: Levels<'_, '_>) -> Option<SyntaxTree> {
        let level = levels.innermost();
        let (root, kinds) = match level.layer.tree() {
            Tree::Elixir(item) => (item.green().to_owned(), Kinds::Elixir),
            tree => tree.syntax().map(|it| it.tree()).map(|it| (it.root, Kinds::Named(it.kind_names)))?,
        };
        let language = injections::language_name(document, level);
        Some(SyntaxTree { language, root, kinds, chars: VirtualChars::of_level(levels) })
    }

    /// The name of its language, as in [`InjectedRange::languages`](crate::InjectedRange::languages).
    pub fn language(&self) -> &'static str {
        self.language
    }

    /// The text that was parsed, and the mapping between it and the file.
    pub fn chars(&self) -> &VirtualChars {
        &self.chars
    }

    /// The node of the whole text, whose kind is `root`.
    pub fn root(&self) -> SyntaxNode<'_> {
        SyntaxNode { tree: self, green: NodeOrToken::Node(&self.root), kind: "root", start: 0.into() }
    }

    /// The nodes that cover the file's byte at `offset`, from the root down to a token. Empty if it is outside.
    pub fn path_to(&self, offset: TextSize) -> Vec<SyntaxNode<'_>> {
        self.chars.index_at(offset).map_or_else(Vec::new, |index| {
            let covers = |node: &SyntaxNode<'_>| node.indices().contains(index);
            std::iter::successors(Some(self.root()).filter(covers), |node| node.children().find(covers))
                .collect()
        })
    }

    fn kind_name(&self, raw: rowan::SyntaxKind) -> Option<&'static str> {
        match &self.kinds {
            Kinds::Elixir => elixir_kinds::name(syntax::SyntaxKind::of(raw)),
            Kinds::Named(names) => names.get(usize::from(raw.0)).copied(),
        }
    }
}

impl<'a> SyntaxNode<'a> {
    /// A stable name, such as `call` or `alternation`. A later release may add names.
    pub fn kind(self) -> &'static str {
        self.kind
    }

    /// Whether it is a leaf that holds text.
    pub fn is_token(self) -> bool {
        self.green.as_token().is_some()
    }

    /// Where the file spells it.
    pub fn range(self) -> TextRange {
        self.tree.chars.source_range(self.indices())
    }

    /// Where it stands in the tree's own text.
    pub fn indices(self) -> TextRange {
        TextRange::at(self.start, self.green.text_len())
    }

    /// Its part of the tree's own text, in which the escapes of the literals around it are decoded.
    pub fn text(self) -> &'a str {
        self.tree.chars.text().get(std::ops::Range::from(self.indices())).unwrap_or_default()
    }

    /// Its nodes and tokens, in order. They cover it, and none is empty.
    pub fn children(self) -> impl Iterator<Item = SyntaxNode<'a>> {
        let mut pending: Vec<_> = self.green.into_node().map(GreenNodeData::children).into_iter().collect();
        let mut start = self.start;
        std::iter::from_fn(move || {
            loop {
                let Some(green) = pending.last_mut()?.next() else {
                    pending.pop();
                    continue;
                };
                match self.tree.kind_name(green.kind()) {
                    _ if green.text_len() == 0.into() => {}
                    None => pending.extend(green.into_node().map(GreenNodeData::children)),
                    Some(kind) => {
                        let child = SyntaxNode { tree: self.tree, green, kind, start };
                        start += green.text_len();
                        return Some(child);
                    }
                }
            }
        })
    }

    /// This node and all inside it, parents first. It does not recurse, so any depth is safe.
    pub fn descendants(self) -> impl Iterator<Item = SyntaxNode<'a>> {
        let mut open = Vec::new();
        std::iter::successors(Some(self), move |last| {
            open.push(last.children());
            loop {
                match open.last_mut()?.next() {
                    Some(next) => return Some(next),
                    None => open.pop(),
                };
            }
        })
    }
}

impl fmt::Debug for SyntaxNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.kind, self.range())
    }
}

impl fmt::Debug for SyntaxTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.language, self.root())
    }
}
