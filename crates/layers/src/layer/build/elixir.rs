//! Builds the layer of Elixir code, by a walk over its comments and literals.

use std::sync::Arc;

use syntax::SyntaxKind::{COMMENT, GROUP, ITEM};
use syntax::{Diagnostic, Element, Item, Parse, TextRange, TextSize};

use super::Builder;
use crate::context::Context;
use crate::detect::{Detector, Site, Standing};
use crate::layer::{Embed, Layer, Parts, Tree};

/// What a walk finds.
#[derive(Clone, Default)]
pub(super) struct Findings {
    pub(super) embeds: Vec<(TextSize, Arc<Embed>)>,
    pub(super) diagnostics: Vec<Diagnostic>,
    /// Whether anything but its ancestors decided a literal's language: a comment, an import or a variable.
    pub(super) has_looked_around: bool,
}

impl<'a> Builder<'a> {
    /// The layer of the whole tree of `text`. `context_at` gives the context of the item at an offset.
    pub(crate) fn whole_elixir(
        self,
        text: &str,
        parse: &Parse,
        context_at: &dyn Fn(TextSize) -> &'a Context,
    ) -> Layer {
        let (item, mut openers) = (parse.root(), Openers::of(text));
        let found = self
            .walk(item, TextRange::up_to(item.text_len()), context_at, |node| openers.any_in(node.range()));
        let mut diagnostics = parse.errors();
        diagnostics.extend(found.diagnostics);
        Layer::new(Tree::Elixir(item.clone()), item.text_len(), Vec::new(), found.embeds, diagnostics)
    }

    /// The layer of an item, given those of the items inside it.
    pub(crate) fn item(self, item: &Item, parts: Parts) -> Layer {
        let found = self.findings_of_item(item);
        let mut diagnostics = item.own_errors().to_vec();
        diagnostics.extend(found.diagnostics);
        Layer::new(Tree::Elixir(item.clone()), item.text_len(), parts, found.embeds, diagnostics)
    }

    /// Walks the nodes of an item that overlap `range`, without the items inside it.
    pub(super) fn walk_item(self, item: &Item, range: TextRange) -> Findings {
        let overlaps = |node: TextRange| node.start() < range.end() && range.start() < node.end();
        self.walk(item, range, &|_| self.context, |node| {
            !matches!(node.kind(), ITEM | GROUP) && overlaps(node.range())
        })
    }

    /// What lies outside `range` may be passed over. `may_hold_text` is asked in order,
    /// and says whether a node could have a literal or a comment in it.
    fn walk(
        self,
        item: &Item,
        range: TextRange,
        context_at: &dyn Fn(TextSize) -> &'a Context,
        mut may_hold_text: impl FnMut(Element<'_>) -> bool,
    ) -> Findings {
        let mut detector = Detector::new(if self.depth == 0 { Standing::InFile } else { Standing::Nested });
        let (mut embeds, mut diagnostics) = (Vec::new(), Vec::new());
        let root = Element::root(item.green());
        let mut ancestors = vec![root];
        let mut pending = vec![root.children()];
        while let Some(siblings) = pending.last_mut() {
            let is_wanted = |child: &Element<'_>| match child.node() {
                Some(_) => may_hold_text(*child),
                None => child.kind() == COMMENT,
            };
            let Some(element) = siblings.find(is_wanted) else {
                pending.pop();
                ancestors.pop();
                continue;
            };
            let start = element.range().start();
            match element.kind() {
                COMMENT => {
                    let languages = &self.context.annotations.languages;
                    diagnostics.extend(detector.comment(element, &ancestors, siblings, languages));
                    if let Some(spelling) = self.spelling {
                        spelling.check(element.text(), start, &mut diagnostics);
                    }
                    continue;
                }
                GROUP => base_db::check_cancelled(self.db),
                _ => {}
            }
            if let Some(literal) = element.literal() {
                let builder = Builder { context: context_at(start), ..self };
                let site = Site { element, literal, ancestors: &ancestors };
                let detected = detector.detect(&site, builder.context);
                if let Some((language, _)) = detected {
                    diagnostics.extend(detector.check(&site, language, builder.context));
                }
                let found = builder.literal(&site, detected);
                embeds.extend(found.embed.map(|embed| (start, embed)));
                diagnostics.extend(found.diagnostics.into_iter().map(|it| it.shifted(start)));
            }
            ancestors.push(element);
            pending.push(element.children_near(range));
        }
        Findings { embeds, diagnostics, has_looked_around: detector.has_looked_around }
    }
}

/// Finds the characters that open a literal or a comment. Most nodes have none, and need no walk.
struct Openers<'t> {
    text: &'t [u8],
    /// The first `"`, `'` or `#` from the last range on, or the end of the text.
    next_quote_or_hash: usize,
    /// The same for `~`. It has a search of its own, as one search takes at most three bytes.
    next_tilde: usize,
}

impl<'t> Openers<'t> {
    fn of(text: &'t str) -> Openers<'t> {
        let mut openers = Openers { text: text.as_bytes(), next_quote_or_hash: 0, next_tilde: 0 };
        openers.next_quote_or_hash = openers.quote_or_hash_from(0);
        openers.next_tilde = openers.tilde_from(0);
        openers
    }

    /// No range may start before an earlier one.
    #[inline]
    fn any_in(&mut self, range: TextRange) -> bool {
        let start = usize::from(range.start());
        if self.next_quote_or_hash < start {
            self.next_quote_or_hash = self.quote_or_hash_from(start);
        }
        if self.next_tilde < start {
            self.next_tilde = self.tilde_from(start);
        }
        self.next_quote_or_hash.min(self.next_tilde) < range.end().into()
    }

    fn quote_or_hash_from(&self, start: usize) -> usize {
        let rest = self.text.get(start..).unwrap_or_default();
        start + memchr::memchr3(b'"', b'\'', b'#', rest).unwrap_or(rest.len())
    }

    fn tilde_from(&self, start: usize) -> usize {
        let rest = self.text.get(start..).unwrap_or_default();
        start + memchr::memchr(b'~', rest).unwrap_or(rest.len())
    }
}
