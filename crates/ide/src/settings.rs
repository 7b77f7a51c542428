//! What users can switch.

/// The settings of a host. Start from the default, and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Whether diagnostics include misspellings. Off by default.
    pub spelling: bool,
    /// Words that are never misspellings, in any letter case.
    pub accepted_words: Vec<String>,
    /// Whether diagnostics include what the compiler finds about names, in the files of Mix projects. Off by default.
    pub semantic: bool,
    /// The typing assists that do nothing.
    pub disabled_assists: Vec<Assist>,
}

/// A typing assist that can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assist {
    /// `#{` gets its `}`.
    Interpolation,
    /// Typing a closer steps over the one that is there.
    StepOver,
    /// Backspace in an empty pair removes both halves.
    Backspace,
    /// A third quote closes a heredoc.
    Heredoc,
    /// Quotes close in template expressions and attribute values.
    Quotes,
    /// Enter adds the `end` that a block lacks.
    End,
    /// Enter indents.
    Indent,
    /// `>` adds a closing tag, and `</` completes one.
    Tags,
    /// `{` and `<%` close in a template.
    TemplateDelimiters,
}

impl Assist {
    /// Every assist.
    pub const ALL: &[Assist] = &[
        Assist::Interpolation,
        Assist::StepOver,
        Assist::Backspace,
        Assist::Heredoc,
        Assist::Quotes,
        Assist::End,
        Assist::Indent,
        Assist::Tags,
        Assist::TemplateDelimiters,
    ];

    /// The stable name, as settings spell it.
    pub fn name(self) -> &'static str {
        match self {
            Assist::Interpolation => "interpolation",
            Assist::StepOver => "stepOver",
            Assist::Backspace => "backspace",
            Assist::Heredoc => "heredoc",
            Assist::Quotes => "quotes",
            Assist::End => "end",
            Assist::Indent => "indent",
            Assist::Tags => "tags",
            Assist::TemplateDelimiters => "templateDelimiters",
        }
    }
}
