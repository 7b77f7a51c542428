//! The one diagnostic model, shared by every language.
//!
//! Messages name no line or column, so a diagnostic stays true when its text moves.

use text_size::{TextRange, TextSize};

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// A suggestion, such as a spelling.
    Hint,
    /// Probably a mistake, though the file compiles.
    Warning,
    /// The file would not compile.
    Error,
}

impl Severity {
    /// `"error"`, `"warning"` or `"hint"`.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Hint => "hint",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

/// An entry of the registry of diagnostics.
#[derive(Debug, PartialEq, Eq)]
pub struct Code {
    pub name: &'static str,
    /// The highest severity that the code is given.
    pub severity: Severity,
    pub summary: &'static str,
    /// A file name, and a text for that file which raises the code. The text is empty where it would be too large to show.
    pub example: (&'static str, &'static str),
}

impl Code {
    pub fn at(&self, range: TextRange, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.name, self.severity, range, message)
    }
}

/// Declares a crate's diagnostic codes, and `ALL`, which lists them for the manual.
#[macro_export]
macro_rules! codes {
    ($($id:ident = $name:literal, $severity:ident, $summary:literal, $file:literal => $example:expr;)*) => {
        $(
            #[doc = $summary]
            pub static $id: $crate::Code = $crate::Code {
                name: $name,
                severity: $crate::Severity::$severity,
                summary: $summary,
                example: ($file, $example),
            };
        )*
        /// Every code above.
        pub static ALL: &[&$crate::Code] = &[$(&$id),*];
    };
}

/// Something wrong, or probably wrong, in a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Diagnostic {
    /// A stable name, such as `unclosed-block`.
    pub code: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// The text at fault.
    pub range: TextRange,
    /// What is wrong, and what to try.
    pub message: String,
    /// Other places in the same file that explain it.
    pub related: Vec<Related>,
    /// Ways to mend it, the likeliest first.
    pub fixes: Vec<Fix>,
    /// How an editor may show the text at fault.
    pub tag: Option<DiagnosticTag>,
}

/// What a diagnostic says of its text, beside that something is wrong with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiagnosticTag {
    /// Nothing uses it. Editors fade it.
    Unused,
    /// Editors strike it through.
    Deprecated,
}

/// A place that explains a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Related {
    /// The place.
    pub range: TextRange,
    /// What it has to do with the diagnostic.
    pub message: String,
}

/// A change that mends a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Fix {
    /// What a menu shows.
    pub title: String,
    /// In order and not overlapping. All ranges refer to the text before the fix.
    pub edits: Vec<TextEdit>,
}

/// Replaces a range of a text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TextEdit {
    /// The bytes to remove.
    pub range: TextRange,
    /// What takes their place.
    pub text: String,
}

impl TextEdit {
    /// Puts `text` in the place of `range`.
    pub fn replace(range: TextRange, text: impl Into<String>) -> TextEdit {
        TextEdit { range, text: text.into() }
    }

    /// Inserts `text` at `offset`.
    pub fn insert(offset: TextSize, text: impl Into<String>) -> TextEdit {
        TextEdit::replace(TextRange::empty(offset), text)
    }

    /// Removes `range`.
    pub fn delete(range: TextRange) -> TextEdit {
        TextEdit::replace(range, "")
    }
}

impl Diagnostic {
    /// A diagnostic with no related places and no fixes.
    pub fn new(
        code: &'static str,
        severity: Severity,
        range: TextRange,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic {
            code,
            severity,
            range,
            message: message.into(),
            related: Vec::new(),
            fixes: Vec::new(),
            tag: None,
        }
    }

    /// Adds a place that explains the diagnostic.
    pub fn with_related(mut self, range: TextRange, message: impl Into<String>) -> Diagnostic {
        self.related.push(Related { range, message: message.into() });
        self
    }

    /// Adds a way to mend it. The edits must be in order, and must not overlap.
    pub fn with_fix(mut self, title: impl Into<String>, edits: Vec<TextEdit>) -> Diagnostic {
        self.fixes.push(Fix { title: title.into(), edits });
        self
    }
}

#[doc(hidden)]
impl Diagnostic {
    /// Lowers the severity to `ceiling`, if it is higher.
    pub fn at_most(mut self, ceiling: Severity) -> Diagnostic {
        self.severity = self.severity.min(ceiling);
        self
    }

    pub fn tagged(mut self, tag: DiagnosticTag) -> Diagnostic {
        self.tag = Some(tag);
        self
    }

    /// Sends every range through `map`.
    pub fn map_ranges(mut self, map: impl Fn(TextRange) -> TextRange) -> Diagnostic {
        self.range = map(self.range);
        self.related.iter_mut().for_each(|related| related.range = map(related.range));
        self.fixes.iter_mut().flat_map(|fix| &mut fix.edits).for_each(|edit| edit.range = map(edit.range));
        self
    }

    pub fn shifted(self, by: TextSize) -> Diagnostic {
        self.map_ranges(|range| range + by)
    }
}
