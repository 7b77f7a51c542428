//! Hands the content of a `~H` sigil to the formatter of templates.

use syntax::{Element, SyntaxKind, TextRange, TextSize};

use super::tree::{Delimiter, Id, Ids, Kind, Node, Tree};
use crate::error::Error;
use crate::options::Options;

/// A `~H` sigil, as a plugin of `mix format` is given it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sigil<'a> {
    /// The text between the delimiters, without a heredoc's indentation.
    pub(crate) content: &'a str,
    /// The opening delimiter, such as `"""` or `[`.
    pub(crate) delimiter: &'a str,
    /// The letters after the closing delimiter.
    pub(crate) modifiers: &'a str,
}

/// Gives the new content of a `~H` sigil. It is passed in because templates in turn hold Elixir.
pub(crate) type SigilFormatter = fn(Sigil<'_>, &Options) -> Result<String, Error>;

pub(super) fn parts_and_modifiers<'t>(tree: &'t Tree<'_>, sigil: Id) -> (Ids, &'t str) {
    let children = tree[sigil].children;
    match children.last() {
        Some(last) if tree[last].kind == Kind::Modifiers => (children.without_last(), tree.text(last)),
        _ => (children, ""),
    }
}

/// Replaces the content of a sigil without interpolation by its formatted form.
pub(super) fn format_template(
    tree: &mut Tree<'_>,
    id: Id,
    delimiter: Delimiter,
    format: SigilFormatter,
    options: &Options,
) -> Result<(), Error> {
    let (parts, modifiers) = parts_and_modifiers(tree, id);
    let first_line_break = if delimiter.is_heredoc { "\n" } else { "" };
    let content = parts.first().map_or("", |fragment| &tree.text(fragment)[first_line_break.len()..]);
    let formatted = format(Sigil { content, delimiter: delimiter.opening(), modifiers }, options)
        .map_err(|error| in_source(error, tree.source(), tree[id].text.start.into()))?;
    let text = tree.write_text(|out| out.extend([first_line_break, &formatted]));
    let fragment = (text.start < text.end).then(|| Node::new(Kind::Fragment, None).with_text(text));
    let modifiers = tree[id].children.iter().skip(parts.len()).map(|modifiers| tree[modifiers]);
    let children: Vec<Node> = fragment.into_iter().chain(modifiers).collect();
    tree[id] = tree.adopt(tree[id], &children);
    Ok(())
}

/// Moves an error from the content of the sigil that starts at `start` to the source.
fn in_source(mut error: Error, source: &str, start: TextSize) -> Error {
    let parse = syntax::parse(source);
    let path = Element::root(parse.green()).path_to(start);
    let sigil = path.into_iter().rfind(|element| element.kind() == SyntaxKind::SIGIL);
    let characters = sigil.and_then(Element::literal).and_then(|literal| literal.chars());
    let in_sigil = characters.filter(|found| usize::from(error.range.end()) <= found.text().len());
    error.range = in_sigil.map_or_else(TextRange::default, |found| found.source_range(error.range));
    error.shifted(start)
}
