//! The kinds of tokens and nodes in a template's tree.

macro_rules! syntax_kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        /// What a token or a node is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind {
            $($(#[$doc])* $kind,)*
        }

        const KINDS: &[SyntaxKind] = &[$(SyntaxKind::$kind),*];
    };
}

syntax_kinds! {
    Text,
    /// Space inside a tag. Between tags it is `Text`.
    Whitespace,
    LAngle,
    LAngleSlash,
    RAngle,
    SlashRAngle,
    TagName,
    /// `.card` or `Ui.card`.
    ComponentName,
    /// `:row`.
    SlotName,
    AttributeName,
    Eq,
    Quote,
    ValueText,
    /// The text of a script or a style, in an element or an attribute.
    RawText,
    LCurly,
    RCurly,
    /// Elixir, with the space around it.
    Code,
    /// `<%`, with its marker.
    EexOpen,
    EexClose,
    /// `<%%`.
    EexQuote,
    CommentOpen,
    CommentText,
    CommentClose,
    Doctype,
    Error,

    Root,
    /// A `StartTag`, then the content and the `EndTag` if it has them.
    Element,
    StartTag,
    EndTag,
    /// An end tag that closes nothing.
    StrayTag,
    /// A name with or without a value, or a lone `Expression`, as in `{@rest}`.
    Attribute,
    QuotedValue,
    /// `{…}`.
    Expression,
    EexTag,
    /// The `BlockTag`s of a block that spans tags, and the content between them.
    Block,
    /// An EEx tag that starts, continues or ends a `Block`.
    BlockTag,
    /// An HTML comment. EEx tags cut it into several, as their blocks need not nest with it.
    Comment,
    EexComment,
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

impl From<rowan::SyntaxKind> for SyntaxKind {
    fn from(raw: rowan::SyntaxKind) -> SyntaxKind {
        KINDS[usize::from(raw.0)]
    }
}

/// Tells rowan about [`SyntaxKind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum HeexLanguage {}

impl rowan::Language for HeexLanguage {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        raw.into()
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

pub type SyntaxNode = rowan::SyntaxNode<HeexLanguage>;
pub type SyntaxToken = rowan::SyntaxToken<HeexLanguage>;
pub type SyntaxElement = rowan::SyntaxElement<HeexLanguage>;
