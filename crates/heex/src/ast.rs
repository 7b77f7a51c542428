//! Typed views of a template's nodes. A part that broken text may lack is an `Option`.

pub use rowan::ast::AstNode;
use rowan::ast::support;
use rowan::{GreenNodeData, NodeOrToken};
use syntax::TextRange;

use crate::item::EexClass;
use crate::{ElementKind, HeexLanguage, SyntaxKind, SyntaxNode, SyntaxToken};

macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident = $kinds:pat,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(SyntaxNode);

        impl AstNode for $name {
            type Language = HeexLanguage;

            fn can_cast(kind: SyntaxKind) -> bool {
                matches!(kind, $kinds)
            }

            fn cast(node: SyntaxNode) -> Option<$name> {
                $name::can_cast(node.kind()).then_some($name(node))
            }

            fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }
    )*};
}

nodes! {
    /// An element, a component or a slot. One that is never closed holds the lines indented under it.
    Element = SyntaxKind::Element,
    /// A start tag or an end tag.
    Tag = SyntaxKind::StartTag | SyntaxKind::EndTag | SyntaxKind::StrayTag,
    /// `id="a"`, `id={@id}`, `hidden` or `{@rest}`.
    Attribute = SyntaxKind::Attribute,
    /// `{…}`.
    Expression = SyntaxKind::Expression,
    /// `<% … %>`, alone or in a block.
    EexTag = SyntaxKind::EexTag | SyntaxKind::BlockTag,
    /// `<%= if … do %> … <% end %>`.
    Block = SyntaxKind::Block,
}

impl Element {
    pub fn start_tag(&self) -> Option<Tag> {
        self.0.first_child().and_then(Tag::cast)
    }

    pub fn end_tag(&self) -> Option<Tag> {
        self.0.last_child().filter(|last| last.kind() == SyntaxKind::EndTag).and_then(Tag::cast)
    }

    /// With the `.` of a local component, or the `:` of a slot.
    pub fn name(&self) -> Option<SyntaxToken> {
        self.start_tag()?.name()
    }

    pub fn kind(&self) -> ElementKind {
        self.name().map_or(ElementKind::Element, |name| ElementKind::of(name.text()))
    }

    /// Whether it needs an end tag, and has none.
    pub fn is_unclosed(&self) -> bool {
        self.end_tag().is_none()
            && self.name().is_some_and(|name| !crate::is_void(name.text()))
            && self.start_tag().is_some_and(|tag| !tag.is_self_closing())
    }
}

impl Tag {
    pub fn name(&self) -> Option<SyntaxToken> {
        let is_name =
            |kind| matches!(kind, SyntaxKind::TagName | SyntaxKind::ComponentName | SyntaxKind::SlotName);
        self.0.children_with_tokens().nth(1)?.into_token().filter(|token| is_name(token.kind()))
    }

    /// The element that it opens or closes. A stray end tag has none.
    pub fn element(&self) -> Option<Element> {
        self.0.parent().filter(|_| self.0.kind() != SyntaxKind::StrayTag).and_then(Element::cast)
    }

    pub fn attributes(&self) -> impl Iterator<Item = Attribute> + use<> {
        support::children(&self.0)
    }

    /// The first attribute of that name, such as `:let`.
    pub fn attribute(&self, name: &str) -> Option<Attribute> {
        self.attributes().find(|attribute| attribute.name().is_some_and(|own| own.text() == name))
    }

    /// Whether it is an HTML element's, and holds no code. Most tags are, and telling it allocates nothing.
    pub fn is_plain(&self) -> bool {
        fn is_plain(node: &GreenNodeData) -> bool {
            node.children().all(|child| match (child, SyntaxKind::from(child.kind())) {
                (NodeOrToken::Node(inner), SyntaxKind::Attribute | SyntaxKind::QuotedValue) => {
                    is_plain(inner)
                }
                (NodeOrToken::Node(_), _) => false,
                (NodeOrToken::Token(_), kind) => {
                    !matches!(kind, SyntaxKind::ComponentName | SyntaxKind::SlotName)
                }
            })
        }
        is_plain(self.0.green())
    }

    /// Its `>` or `/>`.
    pub fn closer(&self) -> Option<SyntaxToken> {
        self.0.last_token().filter(|last| matches!(last.kind(), SyntaxKind::RAngle | SyntaxKind::SlashRAngle))
    }

    pub fn is_self_closing(&self) -> bool {
        self.closer().is_some_and(|closer| closer.kind() == SyntaxKind::SlashRAngle)
    }
}

impl Attribute {
    /// `{@rest}` has none.
    pub fn name(&self) -> Option<SyntaxToken> {
        support::token(&self.0, SyntaxKind::AttributeName)
    }

    pub fn expression(&self) -> Option<Expression> {
        support::child(&self.0)
    }

    /// The value with its quotes.
    pub fn quoted_value(&self) -> Option<SyntaxNode> {
        self.0.children().find(|child| child.kind() == SyntaxKind::QuotedValue)
    }
}

impl Expression {
    /// The range between the braces, which is the range of its injection.
    pub fn code_range(&self) -> TextRange {
        code_range(&self.0)
    }

    pub fn closer(&self) -> Option<SyntaxToken> {
        support::token(&self.0, SyntaxKind::RCurly)
    }
}

impl EexTag {
    /// The range between the delimiters, which is a range of its injection.
    pub fn code_range(&self) -> TextRange {
        code_range(&self.0)
    }

    pub fn closer(&self) -> Option<SyntaxToken> {
        support::token(&self.0, SyntaxKind::EexClose)
    }

    /// The block that it starts, continues or ends.
    pub fn block(&self) -> Option<Block> {
        self.0.parent().filter(|_| self.0.kind() == SyntaxKind::BlockTag).and_then(Block::cast)
    }
}

impl Block {
    /// Its own tags: the head, the middles and the end.
    pub fn tags(&self) -> impl Iterator<Item = EexTag> + use<> {
        self.0.children().filter(|child| child.kind() == SyntaxKind::BlockTag).map(EexTag)
    }

    pub fn end_tag(&self) -> Option<EexTag> {
        let last = self.0.last_child().filter(|last| last.kind() == SyntaxKind::BlockTag)?;
        let code = support::token(&last, SyntaxKind::Code)?;
        (crate::lexer::classify(code.text()) == EexClass::End).then_some(EexTag(last))
    }
}

fn code_range(node: &SyntaxNode) -> TextRange {
    let after_opener = node.first_token().map_or(node.text_range().end(), |opener| opener.text_range().end());
    support::token(node, SyntaxKind::Code).map_or(TextRange::empty(after_opener), |code| code.text_range())
}
