//! Counts what a file holds.

use rowan::GreenNodeData;
use syntax::SyntaxKind::{ESCAPE, INVALID_UNICODE_ESCAPE};

use crate::analysis::Document;

/// What a file holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileStats {
    /// The tokens of the file's own language, trivia included.
    pub tokens: usize,
    /// The nodes of the file's own tree.
    pub nodes: usize,
    /// Strings, charlists, sigils and quoted atoms, in every layer.
    pub strings: usize,
    /// Their escapes, valid or not.
    pub escapes: usize,
}

pub(crate) fn stats(document: Document<'_>) -> FileStats {
    let mut stats =
        FileStats { tokens: base_db::tokens(document.db, document.file).len(), ..FileStats::default() };
    document.layer().walk(document.text(), &mut |levels| {
        let level = levels.innermost();
        if level.embed.is_none() {
            let green = level
                .elixir()
                .and_then(syntax::Element::node)
                .or(level.template().map(|template| &**template.green()));
            let (nodes, tokens) = green.map_or((0, 0), count);
            stats.nodes = nodes;
            stats.tokens += if level.template().is_some() { tokens } else { 0 };
        }
        for element in level.elixir().into_iter().flat_map(syntax::Element::descendants) {
            stats.strings += usize::from(element.kind().is_literal());
            stats.escapes += usize::from((ESCAPE..=INVALID_UNICODE_ESCAPE).contains(&element.kind()));
        }
    });
    stats
}

/// The nodes and the tokens of a tree.
fn count(root: &GreenNodeData) -> (usize, usize) {
    let (mut pending, mut nodes, mut children) = (vec![root], 0, 0);
    while let Some(node) = pending.pop() {
        nodes += 1;
        children += node.children().len();
        pending.extend(node.children().filter_map(rowan::NodeOrToken::into_node));
    }
    (nodes, children + 1 - nodes)
}
