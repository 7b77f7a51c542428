//! Makes pieces of nested items.

mod checks;
mod green;
mod groups;
mod injections;
mod macro_components;

use std::ops::Range;
use std::sync::OnceLock;

use syntax::{Diagnostic, Injection, span};

use self::green::Green;
use self::groups::{balance, group, relative};
use crate::item::{EexClass, Event, Item, Lexed, Role};
use crate::piece::{Content, Summary};
use crate::{Dialect, ElementKind, Piece, SyntaxKind, codes};

/// A template or a node of up to this many bytes is never cut into pieces. It is the size of two leaves, so keeping a
/// part of it through an edit would save little.
pub(crate) const WHOLE_BYTES: usize = 2048;
/// A run of siblings is cut into leaves of about this size. An edit reads a whole leaf again, and each leaf costs a
/// piece.
const LEAF_BYTES: usize = 1024;

/// What stands around a node.
#[derive(Clone, Copy, Default)]
struct Context {
    takes_slots: bool,
    foreign: bool,
    in_macro_component: bool,
}

/// A piece in the making.
struct Draft {
    start: usize,
    foreign: bool,
    diagnostics: Vec<Diagnostic>,
    injections: Vec<Injection>,
    summary: Summary,
}

/// A piece, and its offset in the template.
type Placed = (usize, Piece);

struct Builder<'b, 'a> {
    text: &'a str,
    dialect: Dialect,
    lexed: &'b Lexed<'a>,
    items: &'b [Item<'a>],
    /// The offsets of the text's [`syntax::HOLE`]s.
    holes: &'b [usize],
    /// The indices of the kept items.
    kept: Vec<usize>,
    green: Green<'a>,
    reported_depth: bool,
    conflicts: Vec<usize>,
}

/// Fails with the offsets of the kept pieces that do not fit their new surroundings.
pub(crate) fn build(
    text: &str,
    dialect: Dialect,
    lexed: &Lexed<'_>,
    holes: &[usize],
) -> Result<Piece, Vec<usize>> {
    let items = &lexed.items[..];
    let kept = (0..items.len()).filter(|&at| matches!(items[at].role, Role::Kept(_))).collect();
    let (green, conflicts) = (Green::default(), Vec::new());
    let mut builder =
        Builder { text, dialect, lexed, items, holes, kept, green, reported_depth: false, conflicts };
    let (all, context) = (0..items.len() - 1, Context::default());
    let root = if builder.is_small(&all) {
        builder.leaf(all, context).1
    } else {
        let mut pieces = Vec::new();
        builder.siblings(all, context, &mut pieces);
        group(balance(pieces)).1
    };
    if builder.conflicts.is_empty() { Ok(root) } else { Err(builder.conflicts) }
}

impl Builder<'_, '_> {
    fn bytes(&self, items: &Range<usize>) -> Range<usize> {
        self.items[items.start].range.start..self.items[items.end].range.start
    }

    fn holds_kept(&self, items: &Range<usize>) -> bool {
        self.kept.get(self.kept.partition_point(|&at| at < items.start)).is_some_and(|&at| at < items.end)
    }

    fn is_small(&self, items: &Range<usize>) -> bool {
        self.bytes(items).len() <= WHOLE_BYTES && !self.holds_kept(items)
    }

    /// Appends the pieces for a run of nodes.
    fn siblings(&mut self, items: Range<usize>, context: Context, out: &mut Vec<Placed>) {
        let mut run = items.start;
        for at in nodes(self.items, items.clone()) {
            let (item, node) = (&self.items[at], at..self.items[at].end);
            // A script stays whole, as one injection spans it.
            let is_atomic = node.len() == 1 || self.items[at + 1].glued;
            if self.is_small(&node) || (is_atomic && !self.holds_kept(&node)) {
                continue;
            }
            self.leaves(run..at, context, out);
            run = node.end;
            out.push(match item.role {
                Role::Kept(piece) => self.keep(item.range.start, piece, context),
                _ => syntax::with_stack(|| self.branch(at, context)),
            });
        }
        self.leaves(run..items.end, context, out);
    }

    fn keep(&mut self, start: usize, piece: &Piece, context: Context) -> Placed {
        let summary = piece.summary();
        let has_misplaced_slots = summary.has_slots && !context.takes_slots;
        // A piece does not record whether a macro component could hold it.
        if has_misplaced_slots || summary.foreign == Some(!context.foreign) || context.in_macro_component {
            self.conflicts.push(start);
        }
        (start, piece.clone())
    }

    /// Cuts a run of nodes into leaves of even size.
    fn leaves(&mut self, items: Range<usize>, context: Context, out: &mut Vec<Placed>) {
        let total = self.bytes(&items).len();
        let size = total.div_ceil((total / LEAF_BYTES).max(1));
        let mut first = items.start;
        for at in nodes(self.items, items.clone()) {
            let end = self.items[at].end;
            if end == items.end || (self.bytes(&(first..end)).len() >= size && !self.items[end].glued) {
                out.push(self.leaf(first..end, context));
                first = end;
            }
        }
    }

    fn leaf(&mut self, items: Range<usize>, context: Context) -> Placed {
        let mut draft = self.draft(&items, context);
        for at in nodes(self.items, items.clone()) {
            draft.summary.add_outermost(&self.items[at], self.is_blank(at));
            let depth = self.write_node(at, context, &mut draft);
            draft.summary.depth = draft.summary.depth.max(depth);
        }
        let content = Content::Leaf(self.green.take_root());
        draft.finish(self.bytes(&items).end, content)
    }

    /// A piece for a large element or block. Its own tags are leaves apart, so that its content can be kept.
    fn branch(&mut self, first: usize, context: Context) -> Placed {
        let node = first..self.items[first].end;
        let mut draft = self.draft(&node, context);
        self.check_node(first, context, &mut draft);
        let mut children = Vec::new();
        for tag in crate::item::chain(self.items, first) {
            let mut own = self.draft(&(tag..tag + 1), context);
            own.summary.detachable = false;
            self.write_item(tag, context, &mut own);
            let content = Content::Leaf(self.green.take_root());
            children.push(own.finish(self.items[tag].range.end, content));
            let body = tag + 1..self.items[tag].next.unwrap_or(node.end);
            self.siblings(body, context.inside(&self.items[first]), &mut children);
        }
        draft.summary.add_outermost(&self.items[first], false);
        for (_, child) in &children {
            let inner = child.summary();
            draft.summary.settled &= inner.settled;
            draft.summary.depth = draft.summary.depth.max(inner.depth + 1);
            draft.summary.foreign = draft.summary.foreign.or(inner.foreign.and(Some(context.foreign)));
        }
        let kind = self.node_kind(first).unwrap_or(SyntaxKind::Element);
        let content = Content::Node(kind, relative(balance(children)), OnceLock::new());
        draft.finish(self.bytes(&node).end, content)
    }

    fn draft(&self, items: &Range<usize>, context: Context) -> Draft {
        let (first, next) = (&self.items[items.start], &self.items[items.end]);
        let summary = Summary {
            before: first.before,
            after: next.before,
            settled: true,
            detachable: !first.glued && !next.glued,
            blank: true,
            first_margin: first.margin(),
            least_margin: None,
            has_slots: false,
            foreign: None,
            depth: 0,
            height: 0,
        };
        Draft {
            start: first.range.start,
            foreign: context.foreign,
            diagnostics: Vec::new(),
            injections: Vec::new(),
            summary,
        }
    }

    /// The kind of the node that holds the item and its content, if it starts one.
    fn node_kind(&self, at: usize) -> Option<SyntaxKind> {
        let item = &self.items[at];
        match item.role {
            _ if item.flat => None,
            Role::StartTag { .. } => Some(SyntaxKind::Element),
            Role::Eex { class: EexClass::Start | EexClass::Middle, .. }
                if !item.broken || item.next.is_some() =>
            {
                Some(SyntaxKind::Block)
            }
            _ => None,
        }
    }

    /// Gives the depth of the node.
    fn write_node(&mut self, first: usize, context: Context, draft: &mut Draft) -> usize {
        self.check_node(first, context, draft);
        let Some(kind) = self.node_kind(first) else {
            self.write_item(first, context, draft);
            return 0;
        };
        self.green.start_node(kind);
        let (inside, mut depth) = (context.inside(&self.items[first]), 0);
        for tag in crate::item::chain(self.items, first) {
            self.write_item(tag, context, draft);
            for child in nodes(self.items, tag + 1..self.items[tag].next.unwrap_or(self.items[first].end)) {
                depth = depth.max(syntax::with_stack(|| self.write_node(child, inside, draft)));
            }
        }
        self.green.finish_node();
        depth + 1
    }

    fn write_item(&mut self, at: usize, context: Context, draft: &mut Draft) {
        let item = &self.items[at];
        let (from, to) = (item.marks, self.items[at + 1].marks);
        draft.summary.settled &= !item.unsettled;

        let is_paired = item.linked && !item.flat;
        let wrapper = match item.role {
            Role::Eex { .. } if is_paired || self.node_kind(at).is_some() => Some(SyntaxKind::BlockTag),
            Role::Eex { .. } => Some(SyntaxKind::EexTag),
            Role::EndTag { .. } if is_paired => Some(SyntaxKind::EndTag),
            Role::EndTag { .. } => Some(SyntaxKind::StrayTag),
            _ => None,
        };
        let events = self.lexed.events[from.events as usize..to.events as usize].iter().copied();
        let mut offset = item.range.start;
        wrapper.map(Event::Start).into_iter().chain(events).chain(wrapper.map(|_| Event::Finish)).for_each(
            |event| match event {
                Event::Start(kind) => self.green.start_node(kind),
                Event::Finish => self.green.finish_node(),
                Event::Token(kind, len) => {
                    self.green.token(kind, &self.text[offset..offset + len as usize]);
                    offset += len as usize;
                }
            },
        );

        for diagnostic in &self.lexed.diagnostics[from.diagnostics as usize..to.diagnostics as usize] {
            if context.in_macro_component && macro_components::may_mend(diagnostic) {
                // The error would hold elsewhere, so the piece must not be kept.
                draft.summary.settled = false;
                continue;
            }
            if codes::holds_only_in_html(diagnostic.code) {
                draft.summary.foreign = Some(draft.foreign);
                if context.foreign {
                    continue;
                }
            }
            self.report(diagnostic.clone(), draft);
        }
        for embed in &self.lexed.embeds[from.embeds as usize..to.embeds as usize] {
            draft.injections.push(self.embedded(embed, draft.start));
        }
    }

    fn is_blank(&self, at: usize) -> bool {
        match self.items[at].role {
            Role::Text => self.text[self.items[at].range.clone()].trim_start().is_empty(),
            Role::EexComment => true,
            Role::Kept(piece) => piece.summary().blank,
            _ => false,
        }
    }
}

/// The first items of the nodes that make up `range`.
fn nodes<'i>(items: &'i [Item<'_>], range: Range<usize>) -> impl Iterator<Item = usize> + 'i {
    std::iter::successors(Some(range.start), |&at| items.get(at).map(|item| item.end))
        .take_while(move |&at| at < range.end)
}

impl Context {
    fn inside(self, parent: &Item<'_>) -> Context {
        match parent.role {
            Role::StartTag { name, foreign, is_macro_component, .. } => Context {
                takes_slots: parent.broken || ElementKind::of(name) == ElementKind::Component,
                foreign: (self.foreign || foreign) && name != "foreignObject",
                in_macro_component: self.in_macro_component || is_macro_component,
            },
            _ => Context { takes_slots: false, ..self },
        }
    }
}

impl Summary {
    fn add_outermost(&mut self, item: &Item<'_>, blank: bool) {
        self.blank &= blank;
        self.has_slots |= item.is_slot();
        self.least_margin = least(self.least_margin, item.margin());
    }
}

fn least(a: Option<u32>, b: Option<u32>) -> Option<u32> {
    a.into_iter().chain(b).min()
}

impl Draft {
    fn finish(mut self, end: usize, content: Content) -> Placed {
        self.injections.sort_by_key(|injection| injection.ranges[0].start());
        let len = span(self.start, end).len();
        (self.start, Piece::new(len, content, self.diagnostics, self.injections, self.summary))
    }
}
