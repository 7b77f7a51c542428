//! Turns the tree of a template without errors into nodes.

use heex::SyntaxKind;
use syntax::TextRange;

use super::comments::{Delimiters, Siblings};
use super::nodes::{Block, Content, Node, Section, Tag};
use super::tree::{Attribute, View};
use super::verbatim::{self, Cutter};
use crate::error::{Error, ErrorKind};

/// The nodes of the template, without the white space at its ends.
pub(super) fn lower(root: View<'_>) -> Result<Vec<Node<'_>>, Error> {
    let children: Vec<View<'_>> = root.children().collect();
    Lowerer { cutter: Cutter::new(root) }.siblings(without_blank_ends(&children))
}

/// Leaves out the runs of text at both ends that are only white space.
fn without_blank_ends<'v, 'a>(mut views: &'v [View<'a>]) -> &'v [View<'a>] {
    let is_blank = |run: &[View<'_>]| {
        run.iter()
            .all(|view| view.is_deprecated_comment() || view.is_text() && view.text().trim_start().is_empty())
    };
    while let Some(run) = views.chunk_by(are_one_run).next().filter(|run| is_blank(run)) {
        views = &views[run.len()..];
    }
    while let Some(run) = views.chunk_by(are_one_run).next_back().filter(|run| is_blank(run)) {
        views = &views[..views.len() - run.len()];
    }
    views
}

fn are_one_run(left: &View<'_>, right: &View<'_>) -> bool {
    left.is_text() && right.is_text()
}

struct Lowerer<'a> {
    cutter: Cutter<'a>,
}

impl<'a> Lowerer<'a> {
    fn siblings(&mut self, views: &[View<'a>]) -> Result<Vec<Node<'a>>, Error> {
        let mut siblings = Siblings::default();
        let mut after = views;
        for run in views.chunk_by(are_one_run) {
            after = &after[run.len()..];
            let view = run[0];
            match view.kind {
                _ if view.is_text() => {
                    run.iter().copied().try_for_each(refuse_quoted_eex)?;
                    let range = view.range.cover(run[run.len() - 1].range);
                    let delimiters = run.iter().fold(Delimiters::None, |found, piece| found.then(*piece));
                    siblings.push_text(&view.source[range], range, delimiters);
                }
                _ if view.is_deprecated_comment() => {}
                SyntaxKind::EexComment => siblings.push(Node::EexComment(view.text())),
                SyntaxKind::Expression => siblings.push(Node::Curly(view.code())),
                SyntaxKind::EexTag => siblings.push(Node::Eex { marker: view.marker(), code: view.code() }),
                SyntaxKind::Element => siblings.push(syntax::with_stack(|| self.element(view, after))?),
                SyntaxKind::Block => siblings.push(syntax::with_stack(|| self.block(view))?),
                _ => {
                    return Err(Error::new(
                        ErrorKind::Syntax,
                        view.range,
                        "this cannot stand here in a template",
                    ));
                }
            }
        }
        siblings.finish()
    }

    /// `after` holds the siblings that follow the element.
    fn element(&mut self, element: View<'a>, after: &[View<'a>]) -> Result<Node<'a>, Error> {
        let children: Vec<View<'a>> = element.children().collect();
        let tag = tag(children[0])?;
        let [start_tag, inner @ .., end_tag] = &children[..] else { return Ok(Node::LoneTag(tag)) };
        let content = if verbatim::is_asked_for_by(&tag) || verbatim::touches_what_follows(after) {
            Content::Verbatim(self.cutter.cut(TextRange::new(start_tag.range.end(), end_tag.range.start())))
        } else {
            Content::Nodes(self.siblings(inner)?)
        };
        Ok(Node::Element(tag, content))
    }

    fn block(&mut self, block: View<'a>) -> Result<Node<'a>, Error> {
        let children: Vec<View<'a>> = block.children().collect();
        let head = children[0];
        let mut sections: Vec<Section<'a>> = Vec::new();
        for views in children[1..].split_inclusive(|view| view.kind == SyntaxKind::BlockTag) {
            let Some((tag, inner)) = views.split_last() else { continue };
            let section = Section { body: self.siblings(inner)?, ending: tag.code().text.trim().into() };
            let is_end = tag.range.end() == block.range.end();
            match sections.last_mut() {
                // Nothing may stand between `<% else %>` and its first clause, so the two become one tag.
                Some(previous)
                    if !is_end && !previous.ends_in_arrow() && section.body.iter().all(Node::is_blank) =>
                {
                    let joined = previous.ending.to_mut();
                    joined.extend(inner.iter().filter(|view| view.is_text()).map(|space| space.text()));
                    joined.push_str(&section.ending);
                }
                _ => sections.push(section),
            }
        }
        Ok(Node::Block(Block { marker: head.marker(), head: head.code().text.trim(), sections }))
    }
}

fn tag(start_tag: View<'_>) -> Result<Tag<'_>, Error> {
    refuse_quoted_eex(start_tag)?;
    let attributes: Vec<Attribute<'_>> = start_tag.attributes().collect();
    let starts_on_later_line = |pair: &[Attribute<'_>]| {
        start_tag.source[TextRange::new(pair[0].range.start(), pair[1].range.start())].contains('\n')
    };
    let has_attributes_on_own_lines = attributes.windows(2).all(starts_on_later_line);
    Ok(Tag { name: start_tag.tag_name(), range: start_tag.range, attributes, has_attributes_on_own_lines })
}

/// EEx hands `<%%` to LiveView as `<%`, which LiveView prints as it is.
fn refuse_quoted_eex(view: View<'_>) -> Result<(), Error> {
    let Some(at) = view.text().find("<%%") else { return Ok(()) };
    let message = "not formatted, as LiveView's formatter would turn this `<%%` into the start of an EEx tag";
    Err(Error::new(
        ErrorKind::ChangesProgram,
        syntax::span(at, at + "<%%".len()) + view.range.start(),
        message,
    ))
}
