//! Content whose text is copied: comments, verbatim elements, and scripts and styles, which are only indented anew.

use super::{INDENT, Layout};
use crate::doc::{Doc, Indent};
use crate::error::{Error, ErrorKind};
use crate::template::nodes::{Block, Content, Node, Tag};

impl Layout<'_> {
    pub(super) fn comment(&mut self, pieces: Vec<Node<'_>>) -> Result<Doc, Error> {
        let doc = self.copied(pieces)?;
        let doc = self.docs.nest(doc, Indent::Reset);
        Ok(self.docs.group(doc))
    }

    /// Text that is copied. If it has several lines, the groups around it break.
    pub(super) fn verbatim(&mut self, text: &str) -> Doc {
        let doc = self.docs.text(text);
        if text.contains('\n') { self.docs.force_unfit(doc) } else { doc }
    }

    /// The nodes with nothing between them. Only if the first is text does LiveView look at its line breaks.
    fn copied(&mut self, nodes: Vec<Node<'_>>) -> Result<Doc, Error> {
        let (mut before, mut after, mut has_several_lines) = (Doc::EMPTY, Doc::EMPTY, false);
        if let Some(Node::Text(first)) = nodes.first() {
            let line_if_several = |newlines| if newlines > 1 { Doc::LINE } else { Doc::EMPTY };
            before = line_if_several(first.leading_newlines);
            after = line_if_several(first.trailing_newlines);
            has_several_lines = first.text.contains('\n');
        }
        let mut all = Doc::EMPTY;
        for node in nodes {
            let doc = syntax::with_stack(|| self.copied_node(node))?;
            all = self.docs.concat(all, doc);
        }
        if has_several_lines {
            all = self.docs.force_unfit(all);
        }
        let all = self.docs.group(all);
        Ok(self.docs.concat_all([before, all, after]))
    }

    fn copied_node(&mut self, node: Node<'_>) -> Result<Doc, Error> {
        Ok(match node {
            Node::Text(text) => self.docs.text(&text.text),
            Node::Eex { marker, code } => self.eex_tag(marker, code.text.trim()),
            Node::Curly(code) => self.joined(["{", code.text, "}"]),
            Node::Block(block) => self.copied_block(block)?,
            other => self.node(other)?.1,
        })
    }

    fn copied_block(&mut self, block: Block<'_>) -> Result<Doc, Error> {
        let mut all = self.eex_tag(block.marker, block.head);
        for section in block.sections {
            let body = self.copied(section.body)?;
            let tag = self.eex_tag("", &section.ending);
            all = self.docs.concat_all([all, body, tag]);
        }
        Ok(self.docs.group(all))
    }

    pub(super) fn script_or_style(&mut self, tag: Tag<'_>, content: Content<'_>) -> Result<Doc, Error> {
        self.refuse_tag_formatter(&tag, &content)?;
        let doc = match content {
            Content::Verbatim(text) => self.without_common_indentation(text).unwrap_or(Doc::LINE),
            Content::Nodes(nodes) => {
                let copied = self.copied(nodes)?;
                let text = self.docs.render_unlimited(copied);
                let lines = self.without_common_indentation(&text);
                let body = lines.map_or(Doc::EMPTY, |lines| self.indented_after(Doc::LINE, lines, INDENT));
                self.docs.concat(body, Doc::LINE)
            }
        };
        self.enclosed(tag, doc)
    }

    /// LiveView calls a tag's formatter where the content is one text.
    fn refuse_tag_formatter(&self, tag: &Tag<'_>, content: &Content<'_>) -> Result<(), Error> {
        let is_one_text = match content {
            Content::Verbatim(_) => true,
            Content::Nodes(nodes) => matches!(nodes[..], [Node::Text(_)]),
        };
        if is_one_text && self.settings.template.tag_formatters.iter().any(|key| key == tag.name) {
            let message = format!(
                "`tag_formatters` hands `<{}>` to a module of the project, which only `mix format` can run",
                tag.name
            );
            return Err(Error::new(ErrorKind::Unsupported, tag.range, message));
        }
        Ok(())
    }

    /// The lines of `text` from the first that has any text, moved left as far as they all can. None if it is blank.
    fn without_common_indentation(&mut self, text: &str) -> Option<Doc> {
        let lines = text.lines().skip_while(|line| line.trim_start().is_empty());
        let common = lines.clone().filter_map(indentation_width).min()?;
        Some(self.lines(lines.map(|line| without_indentation(line, common))))
    }
}

/// How many columns a character of indentation takes.
fn width(byte: u8) -> Option<usize> {
    match byte {
        b' ' => Some(1),
        b'\t' => Some(2),
        _ => None,
    }
}

/// None for a line that is nothing but indentation.
fn indentation_width(line: &str) -> Option<usize> {
    let has_text = line.bytes().any(|byte| width(byte).is_none());
    has_text.then(|| line.bytes().map_while(width).sum())
}

/// Where a tab spans the column `amount`, LiveView removes all of the indentation.
fn without_indentation(line: &str, amount: usize) -> &str {
    let (mut rest, mut removed) = (line, 0);
    while removed != amount
        && let Some(columns) = rest.bytes().next().and_then(width)
    {
        rest = &rest[1..];
        removed += columns;
    }
    rest
}
