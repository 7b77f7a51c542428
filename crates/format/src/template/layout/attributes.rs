//! Start tags and their attributes.

use super::{INDENT, Layout};
use crate::doc::Doc;
use crate::elixir::{Expression, Shape};
use crate::error::{Error, ErrorKind};
use crate::template::nodes::Tag;
use crate::template::tree::{Attribute, Code, Value};

/// How a tag ends.
#[derive(Clone, Copy)]
struct Ending {
    /// What follows the last attribute where the tag is sure to be on one line.
    space: &'static str,
    /// What follows it where the attributes may take a line each.
    gap: Doc,
    closer: &'static str,
}

impl Layout<'_> {
    pub(super) fn start_tag(&mut self, tag: Tag<'_>) -> Result<Doc, Error> {
        self.tag(tag, Ending { space: "", gap: Doc::SOFT_BREAK, closer: ">" })
    }

    pub(super) fn lone_tag(&mut self, tag: Tag<'_>) -> Result<Doc, Error> {
        self.tag(tag, Ending { space: " ", gap: Doc::BREAK, closer: "/>" })
    }

    fn tag(&mut self, mut tag: Tag<'_>, ending: Ending) -> Result<Doc, Error> {
        tag.attributes.sort_by_key(Attribute::rank);
        let attributes = match tag.attributes[..] {
            [] => self.docs.bytes(ending.space),
            [only] => {
                let doc = self.attribute(only)?;
                self.surrounded([" "], doc, ending.space)
            }
            _ => self.several_attributes(&tag, ending.gap)?,
        };
        Ok(self.surrounded(["<", tag.name], attributes, ending.closer))
    }

    /// All on the line of the tag's name, or one on each line.
    fn several_attributes(&mut self, tag: &Tag<'_>, last_gap: Doc) -> Result<Doc, Error> {
        let mut all = Doc::EMPTY;
        for attribute in &tag.attributes {
            let doc = self.attribute(*attribute)?;
            all = self.docs.concat_all([all, Doc::BREAK, doc]);
        }
        all = self.docs.nest(all, INDENT);
        all = self.docs.concat(all, last_gap);
        if tag.has_attributes_on_own_lines {
            all = self.docs.force_unfit(all);
        }
        Ok(self.docs.group(all))
    }

    fn attribute(&mut self, attribute: Attribute<'_>) -> Result<Doc, Error> {
        let name = attribute.name.unwrap_or_default();
        if attribute.name.is_some()
            && self.settings.template.attribute_formatters.iter().any(|key| key == name)
        {
            let message = format!(
                "`attribute_formatters` hands `{name}` to a module of the project, which only `mix format` can run"
            );
            return Err(Error::new(ErrorKind::Unsupported, attribute.range, message));
        }
        Ok(match attribute.value {
            Value::Absent => self.docs.bytes(name),
            Value::Quoted(text) if text.contains('"') => self.joined([name, "='", text, "'"]),
            Value::Quoted(text) => self.joined([name, "=\"", text, "\""]),
            Value::Expression(code) if attribute.name.is_none() => self.joined(["{", code.text, "}"]),
            Value::Expression(code) => self.attribute_with_expression(name, code)?,
        })
    }

    fn attribute_with_expression(&mut self, name: &str, code: Code<'_>) -> Result<Doc, Error> {
        let Expression { doc, shape } = self.expression(code)?;
        let value = match shape {
            Shape::String { content, is_heredoc: false } if !content.contains('"') => {
                return Ok(self.joined([name, "=\"", &content, "\""]));
            }
            Shape::Binary => self.docs.text(code.text),
            // These have delimiters of their own, so they stay next to the braces.
            Shape::String { .. } | Shape::List => doc,
            Shape::Other => {
                let indented = self.indented_after(Doc::SOFT_BREAK, doc, INDENT);
                self.docs.concat(indented, Doc::SOFT_BREAK)
            }
        };
        let doc = self.surrounded([name, "={"], value, "}");
        Ok(self.docs.group(doc))
    }
}
