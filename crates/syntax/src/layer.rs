//! What every language offers, so that one walk serves them all.
//!
//! A language sees only its own text: all offsets here count bytes of [`VirtualChars::text`].

use std::any::Any;
use std::borrow::Cow;

use rowan::GreenNode;
use text_size::{TextRange, TextSize};

use crate::{Diagnostic, VirtualChars};

/// A language that a file, a literal or a part of a template is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    Elixir,
    /// Elixir with `[|…|]`, `{|Name:…|}` and `$$` marks in it.
    ElixirTest,
    Heex,
    /// EEx in plain text.
    Eex,
    /// EEx whose text is coloured as HTML, and not checked.
    HtmlEex,
    /// The text of a doc attribute.
    Markdown,
    Regex(RegexOptions),
    Json {
        lenient: bool,
    },
    Css,
    /// The inside of a CSS rule, as in a `style` attribute.
    CssDeclarations,
    JavaScript,
    /// The format of `Calendar.strftime`.
    Strftime,
    /// The format of `:io.format`.
    IoFormat,
    Date,
    Time,
    NaiveDateTime,
    UtcDateTime,
    /// A language from the registry, such as SQL or one of the embedder's own, by its name.
    Registered(&'static str),
}

impl Language {
    /// The name that users see, and write after `lang=`.
    pub fn name(self) -> &'static str {
        match self {
            Language::Elixir => "elixir",
            Language::ElixirTest => "elixir-test",
            Language::Heex => "heex",
            Language::Eex | Language::HtmlEex => "eex",
            Language::Markdown => "markdown",
            Language::Regex(_) => "regex",
            Language::Json { .. } => "json",
            Language::Css | Language::CssDeclarations => "css",
            Language::JavaScript => "javascript",
            Language::Strftime => "strftime",
            Language::IoFormat => "io-format",
            Language::Date => "date",
            Language::Time => "time",
            Language::NaiveDateTime | Language::UtcDateTime => "datetime",
            Language::Registered(name) => name,
        }
    }

    /// Whether the text that the language leaves uncoloured is plain, rather than the text of a string.
    pub fn is_code(self) -> bool {
        use Language::*;
        match self {
            Elixir | Heex | Eex | HtmlEex | Json { .. } | Css | CssDeclarations | JavaScript => true,
            Registered(_) => true,
            ElixirTest | Markdown | Regex(_) | Strftime | IoFormat => false,
            Date | Time | NaiveDateTime | UtcDateTime => false,
        }
    }
}

/// The options of a regex that change how it is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RegexOptions {
    pub extended: bool,
    pub unicode: bool,
    pub ucp: bool,
    pub caseless: bool,
    pub dupnames: bool,
    pub no_auto_capture: bool,
}

/// What becomes of the diagnostics of an embedded text. The weakest on the way to the file applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Checks {
    /// It is only coloured.
    Off,
    /// The file compiles whatever it holds, so errors become warnings.
    Warnings,
    /// It is compiled with the file.
    Errors,
}

/// A part of a text that is written in another language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Injection {
    pub language: Language,
    /// The embedded text. Its source ranges are offsets of the host's text.
    pub chars: VirtualChars,
    /// The places in the host that users would point at: one, or one per tag of a block that spans tags.
    pub ranges: Vec<TextRange>,
    pub checks: Checks,
}

/// A lossless tree of any language, with what is needed to name its nodes and tokens.
#[derive(Clone, Debug)]
pub struct NamedTree {
    pub root: GreenNode,
    /// The name of each raw kind, at the index of its number. Embedders see these names, so they are stable.
    pub kind_names: Cow<'static, [&'static str]>,
}

/// A parsed text in one language.
pub trait Syntax: Any + Send + Sync {
    /// The tree, whose text is the text that was parsed.
    fn tree(&self) -> NamedTree;

    /// Appends the colours of at least everything that touches `range`: in order, none empty, none overlapping.
    fn highlight(&self, range: TextRange, out: &mut Vec<Highlight>);

    /// Severities are those that would hold if the text were compiled with the file.
    fn diagnostics(&self) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// In order of their starts.
    fn injections(&self) -> Vec<Injection> {
        Vec::new()
    }

    /// The ranges that belong with the token that covers the byte at `offset`, itself included and in
    /// order: a pair, the keywords of a block, a capture and its references. Empty if there are none.
    fn partners(&self, _offset: TextSize) -> Vec<TextRange> {
        Vec::new()
    }

    /// What could be written with the caret at `offset`.
    fn completions(&self, _offset: TextSize) -> Vec<Completion> {
        Vec::new()
    }

    /// The ranges that hold human language, to be checked for spelling.
    fn prose(&self) -> Vec<TextRange> {
        Vec::new()
    }
}

/// Something that could be written at the caret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// What a menu shows.
    pub label: String,
    /// What it means.
    pub description: String,
    /// Writes it. The range touches the caret.
    pub edit: crate::TextEdit,
}

impl Completion {
    /// An offer that a menu shows as `label` with `description`, and that makes `edit` when it is taken.
    pub fn new(
        label: impl Into<String>,
        description: impl Into<String>,
        edit: crate::TextEdit,
    ) -> Completion {
        Completion { label: label.into(), description: description.into(), edit }
    }
}

/// A coloured range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Highlight {
    /// The text to colour. It may span lines.
    pub range: TextRange,
    /// What the text is.
    pub kind: HighlightKind,
}

impl Highlight {
    #[doc(hidden)]
    #[inline]
    pub fn new(range: TextRange, kind: HighlightKind) -> Highlight {
        Highlight { range, kind }
    }
}

macro_rules! highlight_kinds {
    ($($kind:ident $name:literal $doc:literal,)*) => {
        /// What a coloured range is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum HighlightKind {
            $(#[doc = $doc] $kind,)*
        }

        impl HighlightKind {
            /// Every kind.
            pub const ALL: &[HighlightKind] = &[$(HighlightKind::$kind),*];

            /// The stable name, in the style of LSP's token types.
            pub fn name(self) -> &'static str {
                match self {
                    $(HighlightKind::$kind => $name,)*
                }
            }
        }
    };
}

highlight_kinds! {
    Namespace "namespace" "A module name.",
    Type "type" "The name of a type.",
    Parameter "parameter" "A variable in a function's head, or the name of a regex capture.",
    Variable "variable" "A variable.",
    Property "property" "A field, a JSON key or a CSS property.",
    Function "function" "The name in a call or a definition.",
    Macro "macro" "A sigil's name and modifiers, or a name such as `__MODULE__`.",
    Keyword "keyword" "A reserved word, or a form such as `def` or `case`.",
    Comment "comment" "A comment.",
    String "string" "The text and delimiters of a string.",
    Number "number" "A number or a character literal.",
    Regexp "regexp" "Literal text in a regex.",
    Operator "operator" "An operator.",
    Decorator "decorator" "A module attribute or an assign.",
    Atom "atom" "An atom or a keyword's key.",
    Escape "escapeSequence" "A valid escape.",
    InvalidEscape "invalidEscapeSequence" "An invalid escape.",
    Interpolation "interpolation" "A delimiter of embedded code, such as `#{` or `<%=`.",
    FormatSpecifier "formatSpecifier" "A directive in a format string.",
    Tag "tag" "The name of an HTML element.",
    TagDelimiter "tagDelimiter" "The angle brackets of a tag.",
    Component "component" "The name of a function component.",
    Slot "slot" "The name of a slot.",
    Attribute "attribute" "The name of a tag's attribute.",
    RegexGroup "regexGroup" "A regex's parentheses, alternation and references.",
    RegexClass "regexClass" "A character class in a regex.",
    RegexQuantifier "regexQuantifier" "A quantifier in a regex.",
    RegexAnchor "regexAnchor" "An anchor in a regex.",
    Markup "markup" "A doctest's prompt, a code fence or a test mark.",
}
