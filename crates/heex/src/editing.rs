//! What an editor asks of a template's tree: pairs, linked names, the structure and folds.

use rowan::{Direction, WalkEvent};
use syntax::{TextRange, TextSize};

use crate::ast::{AstNode, Block, Element, Tag};
use crate::{ElementKind, SyntaxElement, SyntaxKind, SyntaxToken, Template};

/// An element, a component or a slot, and those inside it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StructureNode {
    /// As it is written: `div`, `.card`, `Ui.card` or `:row`.
    pub name: String,
    pub kind: ElementKind,
    pub range: TextRange,
    /// The name in the start tag.
    pub name_range: TextRange,
    pub children: Vec<StructureNode>,
}

/// A range that spans lines, and that an editor may fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    /// It includes the delimiters. That of a block's body runs from its tag to the end of the next one.
    pub range: TextRange,
    pub kind: FoldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FoldKind {
    Element,
    /// One body of an EEx block.
    Block,
    Comment,
}

impl Template {
    /// The token that covers the byte at `offset`.
    pub fn token_at(&self, offset: TextSize) -> Option<SyntaxToken> {
        let byte = (offset < self.piece().len()).then(|| TextRange::at(offset, 1.into()))?;
        self.root().covering_element(byte).into_token()
    }

    /// The two names of the element whose name the caret touches, if they are the same. Otherwise empty.
    ///
    /// While a name is being retyped it may be empty or that of a void element, and stays linked all the same.
    pub fn linked_ranges(&self, offset: TextSize) -> Vec<TextRange> {
        let touching = [Some(offset), offset.checked_sub(1.into())].into_iter().flatten();
        let mut names = touching.filter_map(|byte| Name::of(&self.token_at(byte)?));
        let Some(name) = names.find(|name| name.range.contains_inclusive(offset)) else { return Vec::new() };
        let pair = match &name.token {
            Some(token) if !crate::is_void(token.text()) => linked_names(token),
            _ => name.nearest_partner(),
        };
        pair.map_or_else(Vec::new, Vec::from)
    }

    /// The outermost elements. Blocks are looked through.
    pub fn structure(&self) -> Vec<StructureNode> {
        let mut levels = vec![Vec::new()];
        for event in self.root().preorder() {
            match event {
                WalkEvent::Enter(node) if node.kind() == SyntaxKind::Element => levels.push(Vec::new()),
                WalkEvent::Enter(_) => {}
                WalkEvent::Leave(node) => {
                    let Some(element) = Element::cast(node) else { continue };
                    let children = levels.pop().unwrap_or_default();
                    if let (Some(name), Some(siblings)) = (element.name(), levels.last_mut()) {
                        siblings.push(StructureNode {
                            name: name.text().to_owned(),
                            kind: element.kind(),
                            range: element.syntax().text_range(),
                            name_range: name.text_range(),
                            children,
                        });
                    }
                }
            }
        }
        levels.pop().unwrap_or_default()
    }

    /// In order of their starts.
    pub fn folds(&self) -> Vec<Fold> {
        let root = self.root();
        let newlines: Vec<usize> = memchr::memchr_iter(b'\n', root.to_string().as_bytes()).collect();
        let line = |offset: TextSize| newlines.partition_point(|&newline| newline < offset.into());
        let mut folds = Vec::new();
        let mut push = |range: TextRange, kind| {
            if line(range.start()) < line(range.end()) {
                folds.push(Fold { range, kind });
            }
        };
        for node in root.descendants() {
            if let Some(block) = Block::cast(node.clone()) {
                let tags: Vec<TextRange> = block.tags().map(|tag| tag.syntax().text_range()).collect();
                tags.windows(2).for_each(|pair| push(pair[0].cover(pair[1]), FoldKind::Block));
            } else if Element::cast(node.clone()).is_some_and(|element| !element.is_unclosed()) {
                push(node.text_range(), FoldKind::Element);
            } else if let Some(opener) = node.first_child_or_token().and_then(|first| first.into_token())
                && opener.kind() == SyntaxKind::CommentOpen
                && let Some([opener, closer]) = partners(&opener)
            {
                push(opener.cover(closer), FoldKind::Comment);
            }
        }
        folds.sort_by_key(|fold| fold.range.start());
        folds
    }
}

/// The name of a start or end tag, or the place for one.
struct Name {
    /// The `<` or `</` before it.
    angle: SyntaxToken,
    token: Option<SyntaxToken>,
    range: TextRange,
}

impl Name {
    /// `token` is the name, or the angle bracket before it.
    fn of(token: &SyntaxToken) -> Option<Name> {
        use SyntaxKind as K;
        let is_name =
            |token: &SyntaxToken| matches!(token.kind(), K::TagName | K::ComponentName | K::SlotName);
        let angle = if is_name(token) { token.prev_token()? } else { token.clone() };
        // Without a name, a `<` starts no tag.
        if !matches!((angle.kind(), angle.text()), (K::LAngle | K::LAngleSlash, _) | (K::Error, "<")) {
            return None;
        }
        let token = angle.next_token().filter(is_name);
        let range =
            token.as_ref().map_or(TextRange::empty(angle.text_range().end()), SyntaxToken::text_range);
        Some(Name { angle, token, range })
    }

    fn text(&self) -> &str {
        self.token.as_ref().map_or("", SyntaxToken::text)
    }

    fn is_in_end_tag(&self) -> bool {
        self.angle.kind() == SyntaxKind::LAngleSlash
    }

    /// The two names, for an element that the tree does not pair: a whole end tag of this name, and the start tag
    /// at the same depth before it.
    fn nearest_partner(&self) -> Option<[TextRange; 2]> {
        let step = if self.is_in_end_tag() {
            SyntaxElement::prev_sibling_or_token
        } else {
            SyntaxElement::next_sibling_or_token
        };
        // Both are children of one parent, as neither opens or closes anything.
        let mut own = SyntaxElement::from(self.angle.clone());
        while let Some(parent) = own.parent().filter(|parent| {
            parent.first_token().as_ref() == Some(&self.angle) && parent.kind() != SyntaxKind::Root
        }) {
            own = parent.into();
        }
        let first_tokens = std::iter::successors(step(&own), step).filter_map(|sibling| match sibling {
            SyntaxElement::Node(node) => node.first_token(),
            SyntaxElement::Token(token) => Some(token),
        });
        let mut alike =
            first_tokens.filter_map(|token| Name::of(&token)).filter(|other| other.text() == self.text());
        let partner = alike.next().filter(|other| other.is_in_end_tag() != self.is_in_end_tag())?;
        let (start, end) = if self.is_in_end_tag() { (&partner, self) } else { (self, &partner) };
        let after_end = end.token.as_ref().unwrap_or(&end.angle).next_token()?;
        (after_end.kind() == SyntaxKind::RAngle).then_some([start.range, end.range])
    }
}

/// The names of the element that `token` names, if they are the same and surely belong together.
fn linked_names(token: &SyntaxToken) -> Option<[TextRange; 2]> {
    let [start, end] = names(token).filter(|[start, end]| start.text() == end.text())?;
    let element = Tag::cast(token.parent()?)?.element()?;
    // A tag that is being typed, such as the `<b` of `<br>`, may have taken the end tag of its parent.
    let is_whole = element.start_tag()?.closer().is_some() && element.end_tag()?.closer().is_some();
    let mut ancestors = element.syntax().ancestors().skip(1).filter_map(Element::cast);
    let has_rival =
        ancestors.any(|it| it.is_unclosed() && it.name().is_some_and(|name| name.text() == start.text()));
    (is_whole && !has_rival).then(|| [start.text_range(), end.text_range()])
}

/// The names in both tags of the element that `token` names.
fn names(token: &SyntaxToken) -> Option<[SyntaxToken; 2]> {
    let tag = Tag::cast(token.parent()?).filter(|tag| tag.name().as_ref() == Some(token))?;
    let element = tag.element()?;
    Some([element.name()?, element.end_tag()?.name()?])
}

pub(crate) fn partners(token: &SyntaxToken) -> Option<[TextRange; 2]> {
    use SyntaxKind as K;
    let parent = token.parent()?;
    let pair = match (parent.kind(), token.kind()) {
        (_, K::TagName | K::ComponentName | K::SlotName) => names(token)?,
        (K::Comment, K::CommentOpen) => [token.clone(), comment_edge(token, Direction::Next)?],
        (K::Comment, K::CommentClose) => [comment_edge(token, Direction::Prev)?, token.clone()],
        (K::QuotedValue, K::Quote)
        | (_, K::LCurly | K::RCurly | K::EexOpen | K::EexClose | K::CommentOpen | K::CommentClose) => {
            let (first, last) = (parent.first_token()?, parent.last_child_or_token()?.into_token()?);
            let is_closed =
                first != last && matches!(last.kind(), K::Quote | K::RCurly | K::EexClose | K::CommentClose);
            is_closed.then_some([first, last])?
        }
        _ => return None,
    };
    Some(pair.map(|token| token.text_range()))
}

/// The other delimiter of an HTML comment, which may lie beyond EEx tags.
fn comment_edge(from: &SyntaxToken, direction: Direction) -> Option<SyntaxToken> {
    let step = |token: &SyntaxToken| match direction {
        Direction::Next => token.next_token(),
        Direction::Prev => token.prev_token(),
    };
    std::iter::successors(step(from), step)
        .find(|token| {
            matches!(token.kind(), SyntaxKind::CommentOpen | SyntaxKind::CommentClose)
                && token.parent().is_some_and(|parent| parent.kind() == SyntaxKind::Comment)
        })
        .filter(|token| token.kind() != from.kind())
}
