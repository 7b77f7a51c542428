//! What Enter asks of a language, and what the language answers. Offsets count in the file.

use super::lines::Lines;

/// A line break that has been typed.
#[derive(Clone, Copy)]
pub(super) struct Break<'a> {
    pub(super) lines: Lines<'a>,
    /// The end of the line before it.
    pub(super) ended: usize,
    /// The last character before it that is no white space.
    pub(super) last: usize,
    /// Where the text of the new line starts.
    pub(super) rest: usize,
    /// Whether a block that lacks its `end` is to get one.
    pub(super) adds_end: bool,
}

impl<'a> Break<'a> {
    /// The text that the break has pushed to the new line.
    pub(super) fn rest(self) -> &'a str {
        self.lines.text()[self.rest..self.lines.end(self.rest)].trim_ascii()
    }

    pub(super) fn follows_blank(self) -> bool {
        self.last < self.lines.start(self.ended)
    }

    /// The indentation of the line just ended, or if that is empty, of the last that is not.
    pub(super) fn same_indent(self) -> usize {
        self.lines.indent(if self.lines.start(self.ended) == self.ended { self.last } else { self.ended })
    }
}

/// What the new line is to look like.
pub(super) struct Plan {
    pub(super) indent: usize,
    pub(super) closer: Option<Closer>,
}

/// A further line, for what closes the block that the caret is in.
pub(super) struct Closer {
    /// Where that line starts in the file.
    pub(super) at: usize,
    pub(super) indent: usize,
    /// Empty if the closer stands there already.
    pub(super) text: String,
}

impl Plan {
    pub(super) fn at(indent: usize) -> Plan {
        Plan { indent, closer: None }
    }

    /// A body between a pair whose closer belongs at `base`, unless the pair is on two lines already.
    pub(super) fn opening_up(line_break: Break<'_>, base: usize, indent: usize) -> Plan {
        if line_break.follows_blank() {
            return Plan::at(base);
        }
        Plan { indent, closer: Some(Closer { at: line_break.rest, indent: base, text: String::new() }) }
    }
}
