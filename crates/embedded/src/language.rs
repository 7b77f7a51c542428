//! The public way to add a language: the trait, and the record that its parser fills.
//!
//! The facade re-exports these, so they are a stable interface. A parser only names ranges, in any order.
//! Whatever ranges it names, the answers that are built from them are well formed.

mod analysed;
mod green;

use std::ops::Range;

use syntax::{Completion, Diagnostic, Highlight, HighlightKind, TextRange, TextSize, span};

pub(crate) use self::analysed::Analysed;

/// A language that strings may be written in.
///
/// A language sees only a literal's value. Escapes are decoded, a heredoc's indentation is stripped, and each
/// interpolation is one `HOLE`. Its offsets count bytes of that text, and the host maps them back to the file.
///
/// Results are memoized, so every method must give the same answer for the same input.
pub trait EmbeddedLanguage: Send + Sync + 'static {
    /// The IDs that name it after `# lang=`, in an annotation and on a doc's fence. The first is its name.
    ///
    /// An ID consists of ASCII letters, digits, `-` and `_`. Letter case is free, and `_` counts as `-`.
    fn ids(&self) -> &[&'static str];

    /// The parameters of functions that take a text in this language.
    fn parameters(&self) -> Vec<LanguageParameter> {
        Vec::new()
    }

    /// The names of the sigils that hold it, without the `~`.
    fn sigils(&self) -> &[&'static str] {
        &[]
    }

    /// Reads `text`, which may be broken in any way, and records what it finds in `out`.
    fn parse(&self, text: &str, out: &mut ParseOutput<'_>);

    /// What could be written with the caret at `caret`. The range of each edit must touch the caret.
    fn completions(&self, text: &str, caret: TextSize) -> Vec<Completion> {
        let _ = (text, caret);
        Vec::new()
    }
}

/// A parameter of a function, whose argument is written in a language.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct LanguageParameter {
    /// As Elixir writes it: `Crontab.Parser`, or `:yamerl` for an Erlang module.
    pub module: String,
    /// The function's name. The same name with a `!` counts too.
    pub function: String,
    /// Counted from 0. A piped value is the argument at 0.
    pub position: u32,
    /// None for every arity.
    pub arity: Option<u32>,
}

impl LanguageParameter {
    /// The parameter at `position`, counted from 0, of a function of any arity.
    pub fn new(module: impl Into<String>, function: impl Into<String>, position: u32) -> LanguageParameter {
        LanguageParameter { module: module.into(), function: function.into(), position, arity: None }
    }

    /// Leaves out the calls that have another number of arguments.
    pub fn with_arity(self, arity: u32) -> LanguageParameter {
        LanguageParameter { arity: Some(arity), ..self }
    }
}

/// What a parser has found in a text. Its methods may be called in any order.
///
/// A range that reaches past the text, or into a character, is cut back to the boundary before.
#[derive(Debug)]
pub struct ParseOutput<'a> {
    text: &'a str,
    colours: Vec<Highlight>,
    nodes: Vec<(&'static str, TextRange)>,
    pairs: Vec<[TextRange; 2]>,
    diagnostics: Vec<Diagnostic>,
    injections: Vec<(String, TextRange)>,
}

impl<'a> ParseOutput<'a> {
    fn new(text: &'a str) -> ParseOutput<'a> {
        ParseOutput {
            text,
            colours: Vec::new(),
            nodes: Vec::new(),
            pairs: Vec::new(),
            diagnostics: Vec::new(),
            injections: Vec::new(),
        }
    }

    /// Colours a range, which becomes a token of the tree. Where two overlap, the one that starts first wins.
    pub fn colour(&mut self, range: Range<usize>, kind: HighlightKind) {
        self.colours.push(Highlight::new(within(self.text, range), kind));
    }

    /// Makes a range a node of the tree, which a selection can grow to.
    ///
    /// Nodes nest by their ranges. Of two with the same range, the one that was added last is the outer.
    /// A node that reaches out of the node that it starts in is cut at that node's end.
    pub fn node(&mut self, range: Range<usize>, kind: &'static str) {
        self.nodes.push((kind, within(self.text, range)));
    }

    /// Makes two delimiters partners.
    pub fn pair(&mut self, opener: Range<usize>, closer: Range<usize>) {
        self.pairs.push([within(self.text, opener), within(self.text, closer)]);
    }

    /// Reports a fault. An error stays one only in a sigil outside `quote`, and is a warning elsewhere.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let mut diagnostic = diagnostic.map_ranges(|range| within(self.text, range.into()));
        diagnostic.fixes.retain_mut(|fix| {
            fix.edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
            fix.edits.is_sorted_by(|earlier, later| earlier.range.end() <= later.range.start())
        });
        self.diagnostics.push(diagnostic);
    }

    /// Hands a range to the language with this ID. An unknown ID, or a range that overlaps an earlier one, is ignored.
    pub fn inject(&mut self, range: Range<usize>, language: &str) {
        self.injections.push((language.to_owned(), within(self.text, range)));
    }
}

/// The nearest range that `text` can be sliced by.
fn within(text: &str, range: Range<usize>) -> TextRange {
    let end = text.floor_char_boundary(range.end);
    span(text.floor_char_boundary(range.start).min(end), end)
}
