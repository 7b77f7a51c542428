//! Decides whether a document fits its line.
//!
//! Text that runs past the end of the line counts only after a break, as nothing else could have moved it.

use super::{Doc, Docs, Fit, Indent, Node};

/// What the breaks of a document do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Flat,
    Broken,
    /// Flat, inside a pessimistic group. Only for measuring.
    Pessimistic,
    /// Broken, inside an optimistic group. Only for measuring.
    Optimistic,
}

/// A document with the indentation and the mode that hold for it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placed {
    pub(super) doc: Doc,
    pub(super) indent: u32,
    pub(super) mode: Mode,
}

impl Placed {
    #[inline]
    pub(super) fn with(self, doc: Doc) -> Placed {
        Placed { doc, ..self }
    }

    #[inline]
    pub(super) fn nested(self, doc: Doc, indent: Indent, column: u32) -> Placed {
        let indent = match indent {
            Indent::By(more) => self.indent.saturating_add(u32::from(more)),
            Indent::ToCursor => column,
            Indent::Reset => 0,
        };
        Placed { doc, indent, mode: self.mode }
    }
}

/// What is left to print, or to measure.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Doc(Placed),
    /// The end of a group that is being printed. Measuring never looks past it.
    EndOfPrintedGroup,
    /// The end of a group that is being measured. Its breaks do not count for the text after it.
    EndOfMeasuredGroup {
        was_after_break: bool,
    },
    /// The end of a document without a limit.
    RestoreWidth(u32),
}

/// Where measuring stands on its line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    pub(super) column: u32,
    pub(super) width: u32,
    pub(super) is_after_break: bool,
}

impl Cursor {
    #[inline]
    fn overflows(self) -> bool {
        self.is_after_break && self.column > self.width
    }
}

/// The width of a line without an end.
pub(super) const UNLIMITED: u32 = u32::MAX;

pub(super) struct Fitter<'a> {
    docs: &'a Docs,
    /// Kept between calls only to save its allocation.
    steps: Vec<Step>,
}

impl<'a> Fitter<'a> {
    pub(super) fn new(docs: &'a Docs) -> Fitter<'a> {
        Fitter { docs, steps: Vec::new() }
    }

    /// Whether `first` fits, and then the stack `rest` from its top.
    pub(super) fn fits(&mut self, mut cursor: Cursor, first: Placed, rest: &[Step]) -> bool {
        self.steps.clear();
        let mut rest = rest.iter().rev().copied();
        let mut step = Step::Doc(first);
        loop {
            match step {
                Step::Doc(placed) => {
                    if let Some(verdict) = self.advance(&mut cursor, placed) {
                        return verdict;
                    }
                }
                Step::EndOfPrintedGroup => return cursor.is_after_break,
                Step::EndOfMeasuredGroup { was_after_break } => cursor.is_after_break = was_after_break,
                Step::RestoreWidth(width) => cursor.width = width,
            }
            if cursor.overflows() {
                return false;
            }
            match self.steps.pop().or_else(|| rest.next()) {
                Some(next) => step = next,
                None => return true,
            }
        }
    }

    /// Moves the cursor over the start of a document and leaves the rest of it in `steps`, or comes to a verdict.
    fn advance(&mut self, cursor: &mut Cursor, mut placed: Placed) -> Option<bool> {
        if cursor.overflows() {
            return Some(false);
        }
        loop {
            let entry = self.docs.entry(placed.doc);
            let measure = entry.measure;
            let is_flat = matches!(placed.mode, Mode::Flat | Mode::Pessimistic);
            if is_flat && measure.is_forced() {
                return Some(false);
            }
            let widths_suffice = match placed.mode {
                Mode::Flat => !measure.has_optimist(),
                Mode::Pessimistic => true,
                Mode::Broken | Mode::Optimistic => !measure.has_break(),
            };
            if measure.is_one_line() && widths_suffice {
                if measure.has_break() && cursor.column.saturating_add(measure.bound_width) > cursor.width {
                    return Some(false);
                }
                cursor.column = cursor.column.saturating_add(measure.width);
                cursor.is_after_break |= if placed.mode == Mode::Pessimistic {
                    measure.has_break()
                } else {
                    measure.has_open_break()
                };
                return None;
            }
            placed = match entry.node {
                Node::Line if is_flat => {
                    cursor.column = placed.indent;
                    cursor.is_after_break = false;
                    return None;
                }
                // Text and flat breaks were measured by their widths above.
                Node::Line | Node::Break | Node::FlexBreak | Node::Text { .. } => return Some(true),
                Node::CollapseLines => {
                    cursor.column = placed.indent;
                    return None;
                }
                Node::Concat(left, right) => {
                    self.steps.push(Step::Doc(placed.with(right)));
                    placed.with(left)
                }
                Node::ForceUnfit(inner) if placed.mode == Mode::Optimistic => placed.with(inner),
                Node::ForceUnfit(_) => return Some(false),
                Node::Group(inner, fit) => Placed {
                    doc: inner,
                    indent: placed.indent,
                    mode: self.enter_group(*cursor, placed.mode, fit),
                },
                Node::Nest(inner, indent) => placed.nested(inner, indent, cursor.column),
                Node::NestIfBroken(inner, _) => placed.with(inner),
                Node::NoLimit(inner) if cursor.width == UNLIMITED => placed.with(inner),
                Node::NoLimit(inner) => {
                    self.steps.push(Step::RestoreWidth(cursor.width));
                    cursor.width = UNLIMITED;
                    Placed { doc: inner, indent: placed.indent, mode: Mode::Flat }
                }
            };
        }
    }

    /// The mode in which the content of a group is measured.
    fn enter_group(&mut self, cursor: Cursor, outer: Mode, fit: Fit) -> Mode {
        match fit {
            Fit::Pessimistic => Mode::Pessimistic,
            _ if outer == Mode::Pessimistic => Mode::Pessimistic,
            Fit::Optimistic => Mode::Optimistic,
            Fit::Normal => {
                self.steps.push(Step::EndOfMeasuredGroup { was_after_break: cursor.is_after_break });
                if outer == Mode::Broken { Mode::Flat } else { outer }
            }
        }
    }
}
