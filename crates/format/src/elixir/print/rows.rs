//! Sequences of statements, elements or operands, with the comments and the empty lines between them.

use super::comments::{Bounds, Hidden};
use super::{Context, Printer};
use crate::doc::{Doc, Fit};
use crate::elixir::operator::Prefix;
use crate::elixir::tree::{Id, Ids, Kind};

/// An element of a sequence, or a paragraph of comments.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    doc: Doc,
    spacing: Spacing,
}

#[derive(Clone, Copy, Debug)]
struct Spacing {
    /// The source has an empty line after the row.
    is_before_empty_line: bool,
    /// The row is set off from the next by an empty line if either of them takes several lines.
    is_set_off: bool,
}

impl Row {
    pub(super) fn new(doc: Doc) -> Row {
        Row { doc, spacing: Spacing { is_before_empty_line: false, is_set_off: false } }
    }
}

/// What stands between the rows of a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Join {
    /// Line breaks, which also break the groups around.
    Lines,
    /// Spaces if all rows fit, or else line breaks.
    AllOrNone,
    /// As many rows on a line as fit.
    Fill,
}

/// A sequence that is being printed. Its rows are those of the printer from `mark` on.
pub(super) struct Sequence {
    mark: usize,
    bounds: Bounds,
    hidden: Hidden,
    has_comments: bool,
}

/// What follows the last element of a comma-separated sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LastElement {
    Plain,
    /// A comma, as keywords go on after it.
    BeforeComma,
    /// Nothing, and it breaks before the sequence does.
    Hugged,
}

/// Whether comments may stand before the first row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opening {
    Bracket,
    /// The first row follows the name of a call, so a comment between them would end the call.
    Bare,
}

/// The layout of a comma-separated sequence.
#[derive(Clone, Copy, Debug)]
pub(super) struct Elements {
    pub(super) bounds: Bounds,
    pub(super) join: Join,
    pub(super) opening: Opening,
    pub(super) last: LastElement,
}

impl Elements {
    pub(super) fn new(bounds: Bounds, join: Join) -> Elements {
        Elements { bounds, join, opening: Opening::Bracket, last: LastElement::Plain }
    }
}

impl Printer<'_, '_> {
    /// Starts a sequence. A `first` row has been printed already, and gets no comments before it.
    #[inline]
    pub(super) fn open_sequence(&mut self, bounds: Bounds, first: Option<Row>) -> Sequence {
        let mark = self.rows.len();
        self.rows.extend(first);
        Sequence { mark, bounds, hidden: self.comments.hide_through(bounds.after), has_comments: false }
    }

    /// Adds the row of the node `id`, below the comments that stand above it or on its lines.
    #[inline]
    pub(super) fn add_row(&mut self, sequence: &mut Sequence, id: Id, print: impl FnOnce(&mut Self) -> Row) {
        let lines = self.tree[id].lines;
        let is_near_comments =
            !lines.is_empty() && self.comments.next_line().is_some_and(|next| next - 1 <= lines.last);
        if is_near_comments {
            self.add_comments_before(sequence, lines.first);
        }
        let mut row = print(self);
        if is_near_comments {
            while let Some(paragraph) =
                self.comments.take_if(|line| (lines.first..=lines.last).contains(&line))
            {
                self.rows.push(Row::new(self.comments.doc(&paragraph, self.docs)));
                sequence.has_comments = true;
            }
            // The empty line that was counted for this row is the one below the comments that follow it.
            if self.comments.next_line() == Some(lines.last + 1) {
                row.spacing.is_before_empty_line = false;
            }
        }
        self.rows.push(row);
    }

    #[inline]
    fn add_comments_before(&mut self, sequence: &mut Sequence, limit: u32) {
        while let Some(paragraph) = self.comments.take_if(|line| line < limit) {
            if let Some(above) = self.rows[sequence.mark..].last_mut() {
                above.spacing.is_before_empty_line |= paragraph.line_ends_before >= 2;
            }
            let mut row = Row::new(self.comments.doc(&paragraph, self.docs));
            row.spacing.is_before_empty_line = paragraph.line_ends_after >= 2;
            self.rows.push(row);
            sequence.has_comments = true;
        }
    }

    /// Ends a sequence, and gives its rows with `gap` between them, or with line breaks if it has comments.
    pub(super) fn close_sequence(&mut self, sequence: &mut Sequence, gap: Doc) -> Option<Doc> {
        self.add_comments_before(sequence, sequence.bounds.before);
        self.comments.reveal(sequence.hidden);
        let gap = if sequence.has_comments { Doc::LINE } else { gap };
        let mut joined = None;
        // An empty line between two rows is written into the groups of both, so that either can ask for it.
        let mut margin = None;
        let mut rows = self.rows.drain(sequence.mark..).peekable();
        while let Some(Row { mut doc, spacing }) = rows.next() {
            if let Some(above) = margin {
                doc = self.docs.concat(above, doc);
            }
            margin = if spacing.is_before_empty_line {
                Some(Doc::LINE)
            } else {
                spacing.is_set_off.then_some(Doc::SOFT_BREAK)
            };
            if let Some(below) = margin.filter(|_| rows.peek().is_some()) {
                doc = self.docs.concat_all([doc, Doc::COLLAPSE_LINES, below]);
            }
            let row = self.docs.group(doc);
            joined = Some(joined.map_or(row, |before| self.docs.concat_all([before, gap, row])));
        }
        joined
    }

    /// Ends a sequence, and says how it was joined in the end. Without rows it gives `Doc::EMPTY`.
    pub(super) fn close_and_join(&mut self, mut sequence: Sequence, join: Join) -> (Doc, Join) {
        let gap = match join {
            Join::Lines => Doc::LINE,
            Join::AllOrNone => Doc::BREAK,
            Join::Fill => Doc::FLEX_BREAK,
        };
        match self.close_sequence(&mut sequence, gap) {
            None => (Doc::EMPTY, Join::AllOrNone),
            Some(rows) if join == Join::Lines || sequence.has_comments => {
                (self.docs.force_unfit(rows), Join::Lines)
            }
            Some(rows) => (rows, join),
        }
    }

    /// The statements of a body, which is a `Block` or a single expression.
    pub(super) fn body(&mut self, id: Id, bounds: Bounds) -> Doc {
        let node = &self.tree[id];
        let is_dissolved = node.kind == Kind::Block && node.children.len() != 1;
        self.statements(if is_dissolved { node.children } else { Ids::one(id) }, bounds)
    }

    pub(super) fn statements(&mut self, statements: Ids, bounds: Bounds) -> Doc {
        let mut sequence = self.open_sequence(bounds, None);
        for id in statements.iter() {
            let node = &self.tree[id];
            let spacing = Spacing {
                is_before_empty_line: node.line_ends_after >= 2,
                is_set_off: node.kind != Kind::Unary(Prefix::Attribute),
            };
            self.add_row(&mut sequence, id, |printer| Row {
                doc: printer.expression(id, Context::Statement),
                spacing,
            });
        }
        self.add_comments_before(&mut sequence, bounds.before);
        let has_several_rows = self.rows.len() > sequence.mark + 1;
        match self.close_sequence(&mut sequence, Doc::LINE) {
            Some(rows) if has_several_rows => self.docs.force_unfit(rows),
            rows => rows.unwrap_or(Doc::EMPTY),
        }
    }

    /// Expressions with commas and comments between them.
    pub(super) fn elements(
        &mut self,
        ids: impl Iterator<Item = Id>,
        layout: Elements,
        context: Context,
    ) -> (Doc, Join) {
        self.elements_with(ids, layout, |printer, id| printer.expression(id, context))
    }

    pub(super) fn elements_with(
        &mut self,
        ids: impl Iterator<Item = Id>,
        layout: Elements,
        print: impl Fn(&mut Self, Id) -> Doc,
    ) -> (Doc, Join) {
        let row = |printer: &mut Self, id: Id, next: Option<&Id>| {
            let doc = print(printer, id);
            let ending = if next.is_some() { LastElement::BeforeComma } else { layout.last };
            Row::new(printer.end_element(doc, ending))
        };
        let mut ids = ids.peekable();
        let first = ids.next_if(|_| layout.opening == Opening::Bare).map(|id| row(self, id, ids.peek()));
        let mut sequence = self.open_sequence(layout.bounds, first);
        while let Some(id) = ids.next() {
            self.add_row(&mut sequence, id, |printer| row(printer, id, ids.peek()));
        }
        self.close_and_join(sequence, layout.join)
    }

    fn end_element(&mut self, doc: Doc, ending: LastElement) -> Doc {
        match ending {
            LastElement::Plain => doc,
            LastElement::BeforeComma => {
                let comma = self.docs.bytes(",");
                self.docs.append_in_last_group(doc, comma)
            }
            LastElement::Hugged => self.docs.group_with(self.docs.ungrouped(doc), Fit::Optimistic),
        }
    }
}
