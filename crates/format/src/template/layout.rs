//! Builds the document of a template's nodes.
//!
//! LiveView measures text in graphemes, but names, quoted values and whatever else it copies in bytes.

mod attributes;
mod spacing;
mod unformatted;

use syntax::TextSize;

use super::inline::InlineNames;
use super::nodes::{Block, Content, Node, Tag, Text};
use super::tree::Code;
use crate::doc::{Doc, Docs, Indent};
use crate::elixir::{self, Expression, SigilFormatter};
use crate::error::Error;
use crate::options::{Options, TemplateOptions};
use spacing::{Display, Flow, Neighbour};

const INDENT: Indent = Indent::By(2);

#[derive(Clone, Copy)]
pub(super) struct Settings<'a> {
    pub(super) options: &'a Options,
    pub(super) template: &'a TemplateOptions,
    /// Formats the `~H` sigils in expressions, if they are to be.
    pub(super) sigils: Option<SigilFormatter>,
}

pub(super) struct Layout<'a> {
    settings: Settings<'a>,
    inline_names: InlineNames<'a>,
    docs: Docs,
    /// Where the expressions start that have been parsed and formatted.
    formatted_code: Vec<TextSize>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(settings: Settings<'a>, source_length: usize) -> Result<Layout<'a>, Error> {
        let inline_names = InlineNames::new(&settings.template.inline_matcher)?;
        Ok(Layout {
            settings,
            inline_names,
            docs: Docs::for_source(source_length),
            formatted_code: Vec::new(),
        })
    }

    /// The text of a whole template, without a final line break.
    pub(super) fn print(&mut self, nodes: Vec<Node<'_>>) -> Result<String, Error> {
        let doc = self.siblings(nodes)?;
        let width = self.settings.template.heex_line_length.unwrap_or(self.settings.options.line_length);
        Ok(self.docs.render(doc, width))
    }

    /// Where the expressions start that printing has parsed, in order.
    pub(super) fn formatted_code(&mut self) -> &[TextSize] {
        self.formatted_code.sort_unstable();
        &self.formatted_code
    }

    fn siblings(&mut self, nodes: Vec<Node<'_>>) -> Result<Doc, Error> {
        let mut all = Doc::EMPTY;
        let mut previous: Option<Neighbour> = None;
        for node in nodes {
            let edges = spacing::Edges::of(&node);
            let (flow, mut doc) = syntax::with_stack(|| self.node(node))?;
            if flow == Flow::Block {
                doc = self.docs.force_unfit(doc);
            }
            let next = Neighbour { edges, flow, is_empty: doc == Doc::EMPTY };
            all = match previous.replace(next) {
                Some(previous) => {
                    let gap = spacing::between(previous, next, &mut self.docs);
                    self.docs.concat_all([all, gap, doc])
                }
                None => doc,
            };
        }
        Ok(self.docs.group(all))
    }

    fn node(&mut self, node: Node<'_>) -> Result<(Flow, Doc), Error> {
        Ok(match node {
            Node::Text(text) => self.text(&text),
            Node::Comment(pieces) => (Flow::Block, self.comment(pieces)?),
            Node::EexComment(text) => (Flow::Inline, self.docs.bytes(text)),
            Node::Curly(code) => (Flow::Inline, self.curly(code)?),
            Node::Eex { marker, code } => (Flow::Inline, self.eex(marker, code)?),
            Node::Block(block) => (Flow::Block, self.block(block)?),
            Node::LoneTag(tag) => {
                let doc = self.lone_tag(tag)?;
                (Flow::Inline, self.docs.group(doc))
            }
            Node::Element(tag, content) if matches!(tag.name, "script" | "style") => {
                (Flow::Block, self.script_or_style(tag, content)?)
            }
            Node::Element(tag, Content::Verbatim(text)) => {
                let content = self.verbatim(text);
                (Flow::Inline, self.enclosed(tag, content)?)
            }
            Node::Element(tag, Content::Nodes(children)) => self.element(tag, children)?,
        })
    }

    fn text(&mut self, text: &Text<'_>) -> (Flow, Doc) {
        let is_only_space = text.text.bytes().all(|byte| matches!(byte, b' ' | b'\t' | b'\n'));
        if text.is_verbatim {
            (Flow::Inline, self.docs.text(&text.text))
        } else if is_only_space && text.leading_newlines > 0 {
            (Flow::LineBreak { has_empty_line: text.leading_newlines > 1 }, Doc::EMPTY)
        } else {
            (Flow::Inline, self.lines(text.text.lines().map(str::trim)))
        }
    }

    /// The lines one below another. Empty ones are dropped at both ends, and several in a row become one.
    fn lines<'t>(&mut self, lines: impl Iterator<Item = &'t str>) -> Doc {
        let mut all = None;
        let mut follows_empty_line = false;
        for line in lines {
            if !line.is_empty() {
                let line = self.docs.text(line);
                all = Some(match all {
                    None => line,
                    Some(all) if follows_empty_line => {
                        self.docs.concat_all([all, Doc::LINE_AT_MARGIN, Doc::LINE, line])
                    }
                    Some(all) => self.docs.concat_all([all, Doc::LINE, line]),
                });
            }
            follows_empty_line = line.is_empty();
        }
        all.unwrap_or(Doc::EMPTY)
    }

    fn element(&mut self, tag: Tag<'_>, mut children: Vec<Node<'_>>) -> Result<(Flow, Doc), Error> {
        let display = if self.inline_names.contains(tag.name) { Display::Inline } else { Display::Block };
        let has_own_lines = spacing::trim_ends(&mut children, display);
        if display == Display::Inline && !has_own_lines {
            let content = self.siblings(children)?;
            return Ok((Flow::Inline, self.enclosed(tag, content)?));
        }
        let mut content = Doc::EMPTY;
        if !children.is_empty() {
            let children = self.siblings(children)?;
            content = self.indented_after(Doc::SOFT_BREAK, children, INDENT);
        }
        if has_own_lines {
            content = self.docs.force_unfit(content);
        }
        let content = self.docs.concat(content, Doc::SOFT_BREAK);
        Ok((Flow::Block, self.enclosed(tag, content)?))
    }

    /// `content` between a start tag and its end tag.
    fn enclosed(&mut self, tag: Tag<'_>, content: Doc) -> Result<Doc, Error> {
        let end_tag = self.joined(["</", tag.name, ">"]);
        let start_tag = self.start_tag(tag)?;
        let doc = self.docs.concat_all([start_tag, content, end_tag]);
        Ok(self.docs.group(doc))
    }

    fn block(&mut self, block: Block<'_>) -> Result<Doc, Error> {
        let mut all = self.eex_tag(block.marker, block.head);
        let mut body_indent = INDENT;
        for mut section in block.sections {
            let ends_in_arrow = section.ends_in_arrow();
            spacing::trim_ends(&mut section.body, Display::Block);
            let mut body = Doc::EMPTY;
            if !section.body.is_empty() {
                let nodes = self.siblings(section.body)?;
                body = self.indented_after(Doc::LINE, nodes, body_indent);
            }
            // The head of a clause is indented under the block, and its body under that.
            let (tag_indent, next_indent) = if ends_in_arrow { (2, 4) } else { (0, 2) };
            body_indent = Indent::By(next_indent);
            let tag = self.eex_tag("", &section.ending);
            let tag = self.indented_after(Doc::LINE, tag, Indent::By(tag_indent));
            let section = self.docs.concat(body, tag);
            let section = self.docs.force_unfit(section);
            all = self.docs.concat(all, section);
        }
        Ok(self.docs.group(all))
    }

    fn curly(&mut self, code: Code<'_>) -> Result<Doc, Error> {
        let doc = self.expression(code)?.doc;
        Ok(self.surrounded(["{"], doc, "}"))
    }

    fn eex(&mut self, marker: &str, code: Code<'_>) -> Result<Doc, Error> {
        let doc = self.trimmed_expression(code)?;
        let migrates = self.settings.template.migrate_eex_to_curly_interpolation && marker == "=";
        Ok(if migrates && has_balanced_braces(code.text) {
            self.surrounded(["{"], doc, "}")
        } else {
            self.surrounded(["<%", marker, " "], doc, " %>")
        })
    }

    fn expression(&mut self, code: Code<'_>) -> Result<Expression, Error> {
        self.formatted_code.push(code.start);
        elixir::expression(&mut self.docs, code.text, self.settings.options, self.settings.sigils)
            .map_err(|error| error.shifted(code.start))
    }

    /// LiveView trims the code of an EEx tag before it parses it, which matters to the blank lines around a comment.
    fn trimmed_expression(&mut self, code: Code<'_>) -> Result<Doc, Error> {
        self.formatted_code.push(code.start);
        let start = code.start + TextSize::of(code.text) - TextSize::of(code.text.trim_start());
        Ok(self.expression(Code { text: code.text.trim(), start })?.doc)
    }

    /// An EEx tag whose code is copied.
    fn eex_tag(&mut self, marker: &str, code: &str) -> Doc {
        self.joined(["<%", marker, " ", code, " %>"])
    }

    fn joined<const N: usize>(&mut self, parts: [&str; N]) -> Doc {
        let parts = parts.map(|part| self.docs.bytes(part));
        self.docs.concat_all(parts)
    }

    fn surrounded<const N: usize>(&mut self, before: [&str; N], doc: Doc, after: &str) -> Doc {
        let parts = [self.joined(before), doc, self.docs.bytes(after)];
        self.docs.concat_all(parts)
    }

    /// `doc` after a break, both indented.
    fn indented_after(&mut self, gap: Doc, doc: Doc, indent: Indent) -> Doc {
        let doc = self.docs.concat(gap, doc);
        self.docs.nest(doc, indent)
    }
}

/// Whether the code has as many `{` as `}`, apart from those after a backslash. Only then can it stand in braces.
fn has_balanced_braces(code: &str) -> bool {
    let count = |brace| code.match_indices(brace).filter(|(at, _)| !code[..*at].ends_with('\\')).count();
    count('{') == count('}')
}
