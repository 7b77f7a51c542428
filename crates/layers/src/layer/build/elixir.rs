//! Builds the layer of Elixir code, by a walk over its comments and literals.

use std::sync::Arc;

use syntax::SyntaxKind::{COMMENT, GROUP, ITEM};
use syntax::{Diagnostic, Element, Item, Parse, TextSize};

use super::Builder;
use crate::context::Context;
use crate::detect::{Detector, Site, Standing};
use crate::layer::{Layer, Tree};

type Parts = Vec<(TextSize, Arc<Layer>)>;

impl<'a> Builder<'a> {
    /// The layer of a whole tree. `context_at` gives the context of the item at an offset.
    pub(crate) fn whole_elixir(self, parse: &Parse, context_at: &dyn Fn(TextSize) -> &'a Context) -> Layer {
        self.elixir(parse.root(), parse.errors(), None, context_at)
    }

    /// The layer of an item, given those of the items inside it.
    pub(crate) fn item(self, item: &Item, parts: Parts) -> Layer {
        self.elixir(item, item.own_errors().to_vec(), Some(parts), &|_| self.context)
    }

    fn elixir(
        self,
        item: &Item,
        mut diagnostics: Vec<Diagnostic>,
        parts: Option<Parts>,
        context_at: &dyn Fn(TextSize) -> &'a Context,
    ) -> Layer {
        let mut detector = Detector::new(if self.depth == 0 { Standing::InFile } else { Standing::Nested });
        let mut embeds = Vec::new();
        let root = Element::root(item.green());
        let mut ancestors = vec![root];
        let mut pending = vec![root.children()];
        while let Some(siblings) = pending.last_mut() {
            let Some(element) = siblings.find(|child| child.node().is_some() || child.kind() == COMMENT)
            else {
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
                ITEM | GROUP if parts.is_some() => continue,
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
            pending.push(element.children());
        }
        Layer::new(
            Tree::Elixir(item.clone()),
            item.text_len(),
            parts.unwrap_or_default(),
            embeds,
            diagnostics,
        )
    }
}
