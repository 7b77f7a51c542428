//! Lists, tuples, maps, structs and their pairs.

use super::comments::Bounds;
use super::rows::{Elements, Join};
use super::{Context, Placement, Printer};
use crate::doc::{Doc, Indent};
use crate::elixir::tree::{Id, Ids, Kind, Node};

impl Printer<'_, '_> {
    /// The layout of what stands between the brackets of `container`. A line break after the opening one is kept.
    pub(super) fn layout_in(&self, container: &Node, join: Join) -> Elements {
        Elements::new(
            Bounds::of(container),
            if self.keeps_line_break(container) { Join::Lines } else { join },
        )
    }

    fn entries(&mut self, container: &Node, entries: Ids) -> Doc {
        self.elements(entries.iter(), self.layout_in(container, Join::AllOrNone), Context::Argument).0
    }

    pub(super) fn list(&mut self, list: &Node, elements: Ids) -> Doc {
        let elements = self.entries(list, elements);
        self.bracketed("[", elements, "]")
    }

    pub(super) fn access(&mut self, access: &Node) -> Doc {
        let container = self.receiver(access.left());
        let key = self.tree[access.right()];
        let is_keywords = key.kind == Kind::Keywords && self.tree.are_pairs(key.children);
        let brackets = self.list(access, if is_keywords { key.children } else { Ids::one(access.right()) });
        self.docs.concat(container, brackets)
    }

    pub(super) fn tuple(&mut self, tuple: &Node, elements: Ids, join: Join) -> Doc {
        let (own, spliced) = match elements.last().map(|last| self.tree[last]) {
            Some(last) if last.kind == Kind::SplicedKeywords => (elements.without_last(), last.children),
            _ => (elements, Ids::default()),
        };
        match self.elements(own.iter().chain(spliced.iter()), self.layout_in(tuple, join), Context::Argument)
        {
            (elements, Join::Fill) => self.filled("{", elements, "}"),
            (elements, _) => self.bracketed("{", elements, "}"),
        }
    }

    /// Brackets that stay beside the elements, whose further lines are indented by the width of the opening one.
    pub(super) fn filled(&mut self, opening: &str, elements: Doc, closing: &str) -> Doc {
        let opened = self.prefixed(opening, elements);
        let opened = self.docs.nest(opened, Indent::By(opening.len() as u16));
        let closed = self.suffixed(opened, closing);
        self.docs.group(closed)
    }

    pub(super) fn map(&mut self, map: &Node, struct_name: Option<Doc>) -> Doc {
        let content = match map.children.only().filter(|only| self.tree[*only].kind == Kind::MapUpdate) {
            Some(update) => self.map_update(map, update),
            None => self.entries(map, map.children),
        };
        let opening = match struct_name {
            Some(name) => {
                let name = self.prefixed("%", name);
                self.suffixed(name, "{")
            }
            None => self.docs.bytes("%{"),
        };
        let closing = self.docs.bytes("}");
        self.between(opening, content, closing)
    }

    fn map_update(&mut self, map: &Node, update: Id) -> Doc {
        let update = self.tree[update];
        let old_map = self.expression(update.left(), Context::Argument);
        let old_map = self.parenthesize_binary(old_map, update.left());
        let entries = self.entries(map, update.children.without_first());
        let entries = self.docs.nest(entries, Indent::By(2));
        let entries = self.prefixed("| ", entries);
        self.docs.concat_all([old_map, Doc::BREAK, entries])
    }

    pub(super) fn pair(&mut self, pair: &Node, context: Context) -> Doc {
        let is_keyword = matches!(self.tree[pair.left()].kind, Kind::Key(_) | Kind::InterpolatedKey);
        let key = self.expression(pair.left(), context);
        let key = self.parenthesize_binary(key, pair.left());
        let key = self.docs.group(key);
        let value = self.expression(pair.right(), context);
        let placement = if self.is_hugged(pair.right()) { Placement::Hugged } else { Placement::WhereItFits };
        let value = self.after_break((!is_keyword).then_some(" =>"), value, placement, 2);
        self.docs.concat(key, value)
    }

    fn parenthesize_binary(&mut self, doc: Doc, id: Id) -> Doc {
        if matches!(self.tree[id].kind, Kind::Binary(_)) { self.in_parentheses(doc) } else { doc }
    }
}
