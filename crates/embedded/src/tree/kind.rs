//! The kinds of the tokens and nodes in an embedded language's tree.
//!
//! Embedders see the names, so those are stable. Several kinds may share one.

use rowan::SyntaxKind;
use syntax::HighlightKind;

macro_rules! kinds {
    ($($kind:ident $name:literal $(=> $colour:ident)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind {
            $($kind,)*
        }

        impl Kind {
            pub(super) const NAMES: &[&str] = &[$($name),*];

            pub(crate) fn of(raw: SyntaxKind) -> Kind {
                const ALL: &[Kind] = &[$(Kind::$kind),*];
                ALL[usize::from(raw.0)]
            }

            pub(super) fn colour(self) -> Option<HighlightKind> {
                match self {
                    $(Kind::$kind => None$(.or(Some(HighlightKind::$colour)))?,)*
                }
            }
        }
    };
}

kinds! {
    // Tokens of any language.
    Text "text",
    Whitespace "whitespace",
    Hole "hole",
    Punctuation "punctuation",
    Open "opener",
    Close "closer",
    Unknown "unknown",
    Comment "comment" => Comment,
    String "string" => String,
    Number "number" => Number,
    Keyword "keyword" => Keyword,
    Operator "operator" => Operator,
    Property "property-name" => Property,
    Function "function-name" => Function,
    Variable "variable" => Variable,
    Type "type-name" => Type,
    Selector "selector" => Tag,
    Attribute "attribute-name" => Attribute,
    Escape "escape-sequence" => Escape,
    InvalidEscape "invalid-escape-sequence" => InvalidEscape,
    Directive "directive" => FormatSpecifier,

    // Tokens of a regex.
    Literal "text" => Regexp,
    GroupOpen "opener" => RegexGroup,
    GroupClose "closer" => RegexGroup,
    GroupSyntax "group-text" => RegexGroup,
    ClassOpen "opener" => RegexClass,
    ClassClose "closer" => RegexClass,
    ClassSyntax "class-text" => RegexClass,
    Quantifier "count" => RegexQuantifier,
    Anchor "anchor" => RegexAnchor,
    CaptureName "capture-name" => Parameter,
    CommentOpen "opener" => Comment,
    CommentClose "closer" => Comment,

    // Tokens of docs and test markup. `Code` is injected, and `Verbatim` is neither that nor prose.
    Mark "mark" => Markup,
    Code "code",
    Verbatim "verbatim",

    // Nodes of any language.
    Root "root",
    Brackets "brackets",

    // Nodes of a regex. `Quantified` holds an operand and its count.
    Alternation "alternation",
    Sequence "sequence",
    Quantified "quantifier",
    Group "group",
    Class "class",
    RegexEscape "escape",
    Remark "comment-group",

    // Nodes of JSON. A `Value` is a string, a number or a constant.
    Object "object",
    JsonProperty "property",
    Key "key",
    Array "array",
    Value "value",

    // Nodes of docs. An `Example` is a part of a doctest that is coloured and not checked.
    Doctest "doctest",
    Example "example",
    Fenced "fenced-code",
}

impl Kind {
    pub(super) fn raw(self) -> SyntaxKind {
        SyntaxKind(self as u16)
    }

    pub(super) fn is_delimiter_pair(open: Kind, close: Kind) -> bool {
        matches!(
            (open, close),
            (Kind::Open, Kind::Close)
                | (Kind::GroupOpen, Kind::GroupClose)
                | (Kind::ClassOpen, Kind::ClassClose)
                | (Kind::CommentOpen, Kind::CommentClose)
        )
    }
}
