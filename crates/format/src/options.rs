//! The options of `.formatter.exs` that change how one text is formatted.

/// How to format. The default is that of `mix format` without a `.formatter.exs`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Options {
    /// The width that lines should keep to. `u32::MAX` serves for `:infinity`.
    pub line_length: u32,
    /// The local calls that may stay without parentheses, beside Elixir's own.
    pub locals_without_parens: Vec<LocalWithoutParens>,
    /// Whether `do:` keywords become `do`-`end` blocks.
    pub force_do_end_blocks: bool,
    /// The deprecated forms to rewrite.
    pub migrate: Migrations,
    /// Present where the project lists `Phoenix.LiveView.HTMLFormatter`. Only then are `~H` sigils formatted.
    pub template: Option<TemplateOptions>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            line_length: 98,
            locals_without_parens: Vec::new(),
            force_do_end_blocks: false,
            migrate: Migrations::default(),
            template: None,
        }
    }
}

/// An entry of `locals_without_parens`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct LocalWithoutParens {
    /// The name of the function or macro.
    pub name: String,
    /// The calls of that name that are meant.
    pub arity: Arity,
}

impl LocalWithoutParens {
    /// The entry `name: arity`.
    pub fn new(name: impl Into<String>, arity: Arity) -> LocalWithoutParens {
        LocalWithoutParens { name: name.into(), arity }
    }
}

/// A number of arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Arity {
    /// `:*`.
    Any,
    /// This many.
    Exactly(u32),
}

/// The `migrate_*` options. `migrate: true` is the default of each, which [`Migrations::all`] gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Migrations {
    /// `<<a::binary()>>` becomes `<<a::binary>>`, and `<<a::custom>>` becomes `<<a::custom()>>`.
    pub bitstring_modifiers: bool,
    /// `a |> b` becomes `a |> b()`.
    pub call_parens_on_pipe: bool,
    /// `'a'` becomes `~c"a"`.
    pub charlists_as_sigils: bool,
    /// `unless a` becomes `if !a`.
    pub unless: bool,
}

impl Migrations {
    /// Every migration.
    pub fn all() -> Migrations {
        Migrations {
            bitstring_modifiers: true,
            call_parens_on_pipe: true,
            charlists_as_sigils: true,
            unless: true,
        }
    }
}

/// The options of `Phoenix.LiveView.HTMLFormatter`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TemplateOptions {
    /// The width of templates, where it is not [`Options::line_length`].
    pub heex_line_length: Option<u32>,
    /// Whether `<%= a %>` becomes `{a}`.
    pub migrate_eex_to_curly_interpolation: bool,
    /// The tags and components that are laid out as inline elements, beside those of HTML.
    pub inline_matcher: Vec<InlineMatcher>,
    /// The keys of `attribute_formatters`. Their formatters are Elixir code, so a template that has such an attribute
    /// is refused.
    pub attribute_formatters: Vec<String>,
    /// The keys of `tag_formatters`. A template that has such a tag is refused as well.
    pub tag_formatters: Vec<String>,
}

impl Default for TemplateOptions {
    fn default() -> TemplateOptions {
        TemplateOptions {
            heex_line_length: None,
            migrate_eex_to_curly_interpolation: true,
            inline_matcher: ["link", "button"].map(|part| InlineMatcher::Contains(part.to_owned())).into(),
            attribute_formatters: Vec::new(),
            tag_formatters: Vec::new(),
        }
    }
}

/// An entry of `inline_matcher`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InlineMatcher {
    /// A string, which matches the names that contain it.
    Contains(String),
    /// A `~r` sigil.
    Regex {
        /// The pattern.
        source: String,
        /// The letters after the sigil.
        modifiers: String,
    },
}
