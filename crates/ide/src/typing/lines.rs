//! The lines of a file, and their indentation.

use base_db::Source;
use syntax::TextSize;

/// One level of indentation, which is also what a tab counts as.
pub(super) const STEP: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    source: &'a Source,
    /// The start of a line that is about to move, and the indentation that it will have.
    moved: Option<(usize, usize)>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(source: &'a Source) -> Lines<'a> {
        Lines { source, moved: None }
    }

    /// The lines as they are once the one at `at` is indented by `indent`.
    pub(super) fn moving(self, at: usize, indent: usize) -> Lines<'a> {
        Lines { moved: Some((self.start(at), indent)), ..self }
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
        match self.moved {
            Some((line, indent)) if line == self.start(at) => indent,
            _ => self.indentation(at).bytes().map(|byte| if byte == b'\t' { STEP } else { 1 }).sum(),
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

    /// The ending of the line, or for the last line that of the one before.
    pub(super) fn ending(self, at: usize) -> &'static str {
        let (before, after) = (&self.text()[..self.start(at)], &self.text()[self.end(at)..]);
        let is_crlf = if after.is_empty() { before.ends_with("\r\n") } else { after.starts_with("\r\n") };
        if is_crlf { "\r\n" } else { "\n" }
    }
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
