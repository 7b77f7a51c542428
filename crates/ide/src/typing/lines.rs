//! The lines of a file, and their indentation.

use base_db::Source;
use syntax::{TextEdit, TextRange, TextSize, span};

/// One level of indentation, which is also what a tab counts as.
pub(super) const STEP: usize = 2;

/// Lines that move left or right together.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    /// Where the first and the last of them start.
    first: usize,
    last: usize,
    columns: isize,
}

#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    source: &'a Source,
    /// Lines that are about to move count with the indentation that they will have.
    shift: Option<Shift>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(source: &'a Source) -> Lines<'a> {
        Lines { source, shift: None }
    }

    /// The shift that indents the line at `at` by `indent`.
    pub(super) fn shift_line(self, at: usize, indent: usize) -> Shift {
        self.shift_lines(at, at, indent)
    }

    /// The shift that indents the line at `first` by `indent`, and takes those down to `last` along.
    pub(super) fn shift_lines(self, first: usize, last: usize, indent: usize) -> Shift {
        let columns = indent as isize - self.indent(first) as isize;
        Shift { first: self.start(first), last: self.start(last), columns }
    }

    /// The lines as they are after the shift.
    pub(super) fn after(self, shift: Shift) -> Lines<'a> {
        Lines { shift: Some(shift), ..self }
    }

    /// The edits that make the shift. Tabs are written if the line at `like` has them.
    pub(super) fn edits(self, shift: Shift, like: usize) -> Vec<TextEdit> {
        if shift.columns == 0 {
            return Vec::new();
        }
        let firsts = std::iter::once(self.first(shift.first)).chain(self.following(shift.first));
        firsts
            .take_while(|at| self.start(*at) <= shift.last)
            .map(|at| self.set_indentation(at, self.spaces(like, self.after(shift).indent(at))))
            .collect()
    }

    pub(super) fn set_indentation(self, at: usize, indentation: impl Into<String>) -> TextEdit {
        TextEdit::replace(span(self.start(at), self.first(at)), indentation)
    }

    pub(super) fn text(self) -> &'a str {
        self.source.text()
    }

    fn range(self, at: usize) -> std::ops::Range<usize> {
        self.source.line_range(self.source.line_at(TextSize::new(at as u32))).unwrap_or_default().into()
    }

    pub(super) fn start(self, at: usize) -> usize {
        self.range(at).start
    }

    /// Before the line's ending.
    pub(super) fn end(self, at: usize) -> usize {
        self.range(at).end
    }

    pub(super) fn indentation(self, at: usize) -> &'a str {
        let line = &self.text()[self.range(at)];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    /// Where the line's indentation ends.
    pub(super) fn first(self, at: usize) -> usize {
        self.start(at) + self.indentation(at).len()
    }

    /// The line without the space around it.
    pub(super) fn content(self, at: usize) -> &'a str {
        self.text()[self.range(at)].trim_ascii()
    }

    pub(super) fn starts_line(self, at: usize) -> bool {
        self.first(at) == at
    }

    /// The width of the line's indentation.
    pub(super) fn indent(self, at: usize) -> usize {
        let present = width(self.indentation(at));
        match self.shift {
            Some(shift) if (shift.first..=shift.last).contains(&self.start(at)) => {
                present.saturating_add_signed(shift.columns)
            }
            _ => present,
        }
    }

    /// Indentation of this width, in tabs if the line at `like` uses them.
    pub(super) fn spaces(self, like: usize, width: usize) -> String {
        let tabs = if self.indentation(like).starts_with('\t') { width / STEP } else { 0 };
        "\t".repeat(tabs) + &" ".repeat(width - tabs * STEP)
    }

    /// Where the text of each later line starts. Blank lines are left out.
    pub(super) fn following(self, at: usize) -> impl Iterator<Item = usize> + use<'a> {
        let next = move |at: &usize| {
            let rest = self.text()[self.end(*at)..].trim_ascii_start();
            (!rest.is_empty()).then(|| self.text().len() - rest.len())
        };
        std::iter::successors(next(&at), next)
    }

    /// Where the text of the line above starts, even if that line is blank.
    pub(super) fn above(self, at: usize) -> Option<usize> {
        self.start(at).checked_sub(1).map(|ending| self.first(ending))
    }

    /// Where the line below starts.
    pub(super) fn below(self, at: usize) -> Option<usize> {
        let line = self.source.line_at(TextSize::new(at as u32));
        self.source.line_range(line + 1).map(|range| range.start().into())
    }

    /// From the start of the first line that a selection touches to the end of the last.
    pub(super) fn touched(self, selection: TextRange) -> std::ops::Range<usize> {
        let (from, to) = (usize::from(selection.start()), usize::from(selection.end()));
        // A selection of whole lines ends at the start of the next.
        let ends_line_above = to > from && self.start(to) == to;
        self.start(from)..self.end(if ends_line_above { to - 1 } else { to })
    }

    /// Where text follows `at`, if that is on its line or on the very next.
    pub(super) fn next_text(self, at: usize) -> Option<usize> {
        let rest = self.text()[at..].trim_ascii_start();
        let next = self.text().len() - rest.len();
        let is_near = self.above(next).is_none_or(|above| self.start(above) <= at);
        (is_near && !rest.is_empty()).then_some(next)
    }

    /// The ending of the line, or for the last line that of the one before.
    pub(super) fn ending(self, at: usize) -> &'static str {
        let (before, after) = (&self.text()[..self.start(at)], &self.text()[self.end(at)..]);
        let is_crlf = if after.is_empty() { before.ends_with("\r\n") } else { after.starts_with("\r\n") };
        if is_crlf { "\r\n" } else { "\n" }
    }
}

pub(super) fn width(indentation: &str) -> usize {
    indentation.bytes().map(|byte| if byte == b'\t' { STEP } else { 1 }).sum()
}

/// Whether the text starts with `word`, and not with a longer name or a keyword's key.
pub(super) fn starts_with_word(text: &str, word: &str) -> bool {
    text.strip_prefix(word)
        .is_some_and(|rest| !rest.starts_with(|next| is_word(next) || ":?!".contains(next)))
}

pub(super) fn is_word(char: char) -> bool {
    char.is_alphanumeric() || char == '_'
}

/// The length of the IEx prompt that starts a line's content, with its space.
pub(super) fn prompt(content: &str) -> Option<usize> {
    let rest = content.strip_prefix("iex").or_else(|| content.strip_prefix("..."))?;
    let (_, code) =
        rest.split_once('>').filter(|(number, _)| number.is_empty() || number.starts_with('('))?;
    Some(content.len() - code.strip_prefix(' ').unwrap_or(code).len())
}
