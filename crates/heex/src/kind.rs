//! The kinds of tokens and nodes in a template's tree.

macro_rules! syntax_kinds {
    ($($(#[$doc:meta])* $kind:ident $name:literal,)*) => {
        /// What a token or a node is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind {
            $($(#[$doc])* $kind,)*
        }

        const KINDS: &[SyntaxKind] = &[$(SyntaxKind::$kind),*];

        /// What embedders call each kind. These names are stable, and several kinds may share one.
        pub(crate) const KIND_NAMES: &[&str] = &[$($name),*];
    };
}

syntax_kinds! {
    Text "text",
    /// Space inside a tag. Between tags it is `Text`.
    Whitespace "whitespace",
    LAngle "tag-opener",
    LAngleSlash "tag-opener",
    RAngle "tag-closer",
    SlashRAngle "tag-closer",
    TagName "tag-name",
    /// `.card` or `Ui.card`.
    ComponentName "component-name",
    /// `:row`.
    SlotName "slot-name",
    AttributeName "attribute-name",
    Eq "equals",
    Quote "quote",
    ValueText "value-text",
    /// The text of a script or a style, in an element or an attribute.
    RawText "raw-text",
    LCurly "code-opener",
    RCurly "code-closer",
    /// Elixir, with the space around it.
    Code "code",
    /// `<%`, with its marker.
    EexOpen "code-opener",
    EexClose "code-closer",
    /// `<%%`.
    EexQuote "escape-sequence",
    CommentOpen "comment-opener",
    CommentText "comment-text",
    CommentClose "comment-closer",
    Doctype "doctype",
    Error "unknown",

    Root "root",
    /// A `StartTag`, then the content and the `EndTag` if it has them.
    Element "element",
    StartTag "start-tag",
    EndTag "end-tag",
    /// An end tag that closes nothing.
    StrayTag "stray-tag",
    /// A name with or without a value, or a lone `Expression`, as in `{@rest}`.
    Attribute "attribute",
    QuotedValue "quoted-value",
    /// `{…}`.
    Expression "expression",
    EexTag "eex-tag",
    /// The `BlockTag`s of a block that spans tags, and the content between them.
    Block "block",
    /// An EEx tag that starts, continues or ends a `Block`.
    BlockTag "block-tag",
    /// An HTML comment. EEx tags cut it into several, as their blocks need not nest with it.
    Comment "comment",
    EexComment "eex-comment",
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
