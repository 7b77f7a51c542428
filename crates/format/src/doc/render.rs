//! Prints a document. It keeps its own stack, so a document may be of any depth.

use super::fits::{Cursor, Fitter, Mode, Placed, Step, UNLIMITED};
use super::{Doc, Docs, Fit, MAX_OUTPUT, Node};

/// The text of `doc` within `width`, or with every group flat if there is none. `capacity` is a guess at its length.
pub(super) fn render(docs: &Docs, doc: Doc, width: Option<u32>, capacity: usize) -> String {
    let mut printer = Printer {
        docs,
        fitter: Fitter::new(docs),
        steps: vec![Step::Doc(Placed { doc, indent: 0, mode: Mode::Flat })],
        flat_rest: Vec::new(),
        out: String::with_capacity(capacity),
        column: 0,
        width: width.unwrap_or(UNLIMITED),
        collapsed: None,
    };
    while let Some(step) = printer.steps.pop().filter(|_| printer.out.len() <= MAX_OUTPUT) {
        match step {
            Step::Doc(placed) => printer.print(placed),
            Step::RestoreWidth(width) => printer.width = width,
            Step::EndOfPrintedGroup | Step::EndOfMeasuredGroup { .. } => {}
        }
    }
    printer.out
}

/// The whitespace that was printed since the last [`Doc::COLLAPSE_LINES`].
#[derive(Clone, Copy)]
struct Collapsed {
    start: usize,
    end: usize,
    lines: usize,
    indent: u32,
}

struct Printer<'a> {
    docs: &'a Docs,
    fitter: Fitter<'a>,
    steps: Vec<Step>,
    /// The stack of [`Printer::print_flat`], kept to save its allocation.
    flat_rest: Vec<Doc>,
    out: String,
    column: u32,
    width: u32,
    collapsed: Option<Collapsed>,
}

impl Printer<'_> {
    /// Prints the start of a document, and leaves the rest of it in `steps`.
    fn print(&mut self, mut placed: Placed) {
        loop {
            let entry = self.docs.entry(placed.doc);
            let measure = entry.measure;
            if measure.is_one_line() && !measure.has_break() {
                return self.print_flat(placed.doc);
            }
            placed = match entry.node {
                Node::Line => return self.new_line(placed.indent),
                Node::Break if placed.mode == Mode::Broken => return self.new_line(placed.indent),
                Node::FlexBreak if placed.mode == Mode::Broken && !self.fits_after_space(placed) => {
                    return self.new_line(placed.indent);
                }
                Node::Text { .. } | Node::Break | Node::FlexBreak => return self.print_flat(placed.doc),
                Node::CollapseLines => {
                    self.column = placed.indent;
                    let start = self.out.len();
                    return self.collapse(Collapsed { start, end: start, lines: 0, indent: placed.indent });
                }
                Node::Concat(left, right) => {
                    self.steps.push(Step::Doc(placed.with(right)));
                    placed.with(left)
                }
                Node::ForceUnfit(inner) => placed.with(inner),
                Node::Group(inner, fit) => {
                    let looks_ahead = fit == Fit::Optimistic && placed.mode == Mode::Flat;
                    let is_short =
                        measure.is_one_line() && self.column.saturating_add(measure.width) <= self.width;
                    if is_short && !looks_ahead {
                        return self.print_flat(inner);
                    }
                    let flat = Placed { doc: inner, indent: placed.indent, mode: Mode::Flat };
                    let cursor = Cursor { column: self.column, width: self.width, is_after_break: false };
                    let rest = if looks_ahead { &self.steps[..] } else { &[] };
                    let fits = self.width == UNLIMITED || self.fitter.fits(cursor, flat, rest);
                    self.steps.push(Step::EndOfPrintedGroup);
                    if fits { flat } else { Placed { mode: Mode::Broken, ..flat } }
                }
                Node::NestIfBroken(inner, _) if placed.mode == Mode::Flat => placed.with(inner),
                Node::Nest(inner, indent) | Node::NestIfBroken(inner, indent) => {
                    placed.nested(inner, indent, self.column)
                }
                Node::NoLimit(inner) => {
                    self.steps.push(Step::RestoreWidth(self.width));
                    self.width = UNLIMITED;
                    Placed { doc: inner, indent: placed.indent, mode: Mode::Flat }
                }
            };
        }
    }

    fn fits_after_space(&mut self, placed: Placed) -> bool {
        let cursor =
            Cursor { column: self.column.saturating_add(1), width: self.width, is_after_break: true };
        self.fitter.fits(cursor, placed.with(Doc::EMPTY), &self.steps)
    }

    /// Prints a document of one line with all of its breaks flat.
    fn print_flat(&mut self, mut doc: Doc) {
        self.column = self.column.saturating_add(self.docs.measure(doc).width);
        loop {
            let entry = self.docs.entry(doc);
            match entry.node {
                Node::Concat(left, right) => {
                    self.flat_rest.push(right);
                    doc = left;
                    continue;
                }
                Node::Group(inner, _)
                | Node::Nest(inner, _)
                | Node::NestIfBroken(inner, _)
                | Node::NoLimit(inner)
                | Node::ForceUnfit(inner) => {
                    doc = inner;
                    continue;
                }
                // The arena starts with the ASCII characters, in the order of their codes.
                Node::Text { start: code @ ..128, end } if end == code + 1 => {
                    self.out.push(char::from(code as u8))
                }
                Node::Text { start, end } => {
                    self.out.push_str(&self.docs.texts[start as usize..end as usize])
                }
                Node::Break | Node::FlexBreak if entry.measure.width > 0 => self.out.push(' '),
                Node::Break | Node::FlexBreak | Node::Line | Node::CollapseLines => {}
            }
            match self.flat_rest.pop() {
                Some(next) => doc = next,
                None => return,
            }
        }
    }

    fn new_line(&mut self, indent: u32) {
        self.column = indent;
        match self.collapsed {
            Some(collapsed) if collapsed.end == self.out.len() => {
                self.collapse(Collapsed { lines: collapsed.lines + 1, ..collapsed });
            }
            _ => {
                self.out.push('\n');
                self.indent(indent);
            }
        }
    }

    /// Writes the collapsed whitespace anew.
    fn collapse(&mut self, collapsed: Collapsed) {
        self.out.truncate(collapsed.start);
        self.out.push_str(&"\n\n"[..collapsed.lines.min(2)]);
        self.indent(collapsed.indent);
        self.collapsed = Some(Collapsed { end: self.out.len(), ..collapsed });
    }

    fn indent(&mut self, width: u32) {
        const SPACES: &str = "                                                                ";
        let mut missing = width as usize;
        while missing > 0 {
            let count = missing.min(SPACES.len());
            self.out.push_str(&SPACES[..count]);
            missing -= count;
        }
    }
}
