//! Builds layers: parses a text, finds what is nested in it, and goes on inward.

use std::sync::Arc;

use syntax::SyntaxKind::*;
use syntax::{
    Checks, Diagnostic, Element, Form, HOLE, Injection, Item, Language, Literal, Severity, TextLen,
    TextRange, TextSize, VirtualChars,
};

use super::{Embed, Layer, Tree};
use crate::context::Context;
use crate::detect::{Detector, Site};
use crate::queries::{LiteralKey, StringLiteral, embedded_layer, escape_diagnostics, virtual_chars};
use crate::{Db, Spelling, codes};

/// How many languages may be nested in each other.
const MAX_LAYERS: usize = 12;

#[derive(Clone, Copy)]
pub(crate) struct Builder<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) context: &'a Context,
    pub(super) spelling: Option<&'a Spelling>,
    /// The file is open, so the next text will be much like this one.
    pub(super) is_open: bool,
    pub(super) depth: usize,
}

/// What a walk over Elixir has found so far.
#[derive(Default)]
struct Found {
    detector: Detector,
    embeds: Vec<(TextSize, Arc<Embed>)>,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(db: &'a dyn Db, context: &'a Context, is_open: bool) -> Builder<'a> {
        let spelling = crate::inputs::Workspace::get(db).spelling(db).as_ref();
        Builder { db, context, spelling, is_open, depth: 0 }
    }

    /// The layer of a text in any language.
    pub(crate) fn layer(self, language: Language, chars: &VirtualChars) -> Layer {
        let text = chars.text();
        if let Some(dialect) = super::templates::dialect(language) {
            return self.template(dialect, chars);
        }
        let Some(syntax) = embedded::parse(language, chars) else {
            // To Elixir a hole is a variable, of the same length.
            let parse = if text.contains(HOLE) {
                syntax::parse(&text.replace(HOLE, "___"))
            } else {
                syntax::parse(text)
            };
            return self.elixir(parse.root(), parse.errors(), None, &|_| self.context);
        };
        let mut diagnostics = syntax.diagnostics();
        self.spell(text, 0.into(), || syntax.prose(), &mut diagnostics);
        // Code in a doc or a string is no prose.
        let inner = Builder { spelling: None, ..self };
        let embeds = inner.embeds(syntax.injections(), &mut diagnostics);
        Layer::new(Tree::Embedded(syntax), text.text_len(), Vec::new(), embeds, diagnostics)
    }

    pub(super) fn spell(
        self,
        text: &str,
        offset: TextSize,
        prose: impl FnOnce() -> Vec<TextRange>,
        out: &mut Vec<Diagnostic>,
    ) {
        if let Some(spelling) = self.spelling {
            prose().into_iter().for_each(|range| spelling.check(&text[range + offset], range.start(), out));
        }
    }

    pub(super) fn embeds(
        self,
        injections: Vec<Injection>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<(TextSize, Arc<Embed>)> {
        injections
            .into_iter()
            .filter_map(|injection| {
                Some((0.into(), self.embed(injection, None).map_err(|limit| diagnostics.push(limit)).ok()?))
            })
            .collect()
    }

    fn embed(self, injection: Injection, form: Option<Form>) -> Result<Arc<Embed>, Diagnostic> {
        if self.depth >= MAX_LAYERS {
            let message = format!(
                "languages nest more than {MAX_LAYERS} layers deep here, so this text is not analysed"
            );
            return Err(codes::TOO_MANY_LAYERS.at(injection.chars.extent(), message));
        }
        let is_code = injection.language == Language::Elixir && form.is_some();
        let inner = Builder { depth: self.depth + 1, spelling: self.spelling.filter(|_| !is_code), ..self };
        let layer = syntax::with_stack(|| inner.layer(injection.language, &injection.chars));
        Ok(Arc::new(Embed::new(injection, form, layer)))
    }

    /// The layer inside a literal. `chars` gives its value.
    pub(crate) fn embed_literal(
        self,
        literal: Literal<'_>,
        (language, checks): (Language, Checks),
        chars: impl FnOnce() -> Option<VirtualChars>,
    ) -> Result<Option<Arc<Embed>>, Diagnostic> {
        let is_template = super::templates::dialect(language).is_some();
        let chars = if is_template { literal.chars_with_indentation() } else { chars() };
        chars
            .map(|chars| {
                self.embed(
                    Injection { language, chars, ranges: vec![literal.body()], checks },
                    Some(literal.form()),
                )
            })
            .transpose()
    }

    /// The layer of an item. With `parts`, the items inside it are left to those, and its literals are memoized.
    pub(crate) fn elixir(
        self,
        item: &Item,
        errors: Vec<Diagnostic>,
        parts: Option<Vec<(TextSize, Arc<Layer>)>>,
        context_at: &dyn Fn(TextSize) -> &'a Context,
    ) -> Layer {
        let mut found =
            Found { detector: Detector::new(self.depth > 0), embeds: Vec::new(), diagnostics: errors };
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
            match element.kind() {
                COMMENT => {
                    found.detector.comment(element, &ancestors, siblings);
                    self.spelling.into_iter().for_each(|spelling| {
                        spelling.check(element.text(), element.range().start(), &mut found.diagnostics)
                    });
                    continue;
                }
                ITEM | GROUP if parts.is_some() => continue,
                GROUP => self.db.unwind_if_revision_cancelled(),
                _ => {}
            }
            if let Some(literal) = element.literal() {
                let builder = Builder { context: context_at(element.range().start()), ..self };
                builder.literal(
                    &Site { element, literal, ancestors: &ancestors },
                    parts.is_some(),
                    &mut found,
                );
            }
            ancestors.push(element);
            pending.push(element.children());
        }
        Layer::new(
            Tree::Elixir(item.clone()),
            item.text_len(),
            parts.unwrap_or_default(),
            found.embeds,
            found.diagnostics,
        )
    }

    fn literal(self, site: &Site<'_, '_>, memoize: bool, found: &mut Found) {
        let (literal, start) = (site.literal, site.element.range().start());
        let language = found.detector.detect(site, self.context);
        let needs_checks = literal.needs_checks();
        // A plain string is read straight from its text, and needs no memo.
        let memo =
            site.element.node().filter(|_| memoize && (needs_checks || language.is_some())).map(|node| {
                StringLiteral::new(
                    self.db,
                    LiteralKey(node.to_owned()),
                    language.map(|language| (language, self.context.clone())),
                )
            });
        let mut own = match memo {
            _ if !needs_checks => Vec::new(),
            Some(memo) => escape_diagnostics(self.db, memo).to_vec(),
            None => literal.diagnostics(),
        };
        if !own.is_empty() && literal.kind() == SIGIL && site.is_quoted() {
            own = own.into_iter().map(|found| found.at_most(Severity::Warning)).collect();
        }
        if matches!(literal.sigil_name(), Some("r" | "R")) {
            let modifiers = site.element.range().len() - literal.modifiers().text_len();
            own.extend(
                embedded::regex_modifiers(literal.modifiers())
                    .1
                    .into_iter()
                    .map(|found| found.shifted(modifiers)),
            );
        }
        if let Some(language) = language {
            let embed = memo.map_or_else(
                || self.embed_literal(literal, language, || literal.chars()),
                |memo| embedded_layer(self.db, memo).clone(),
            );
            found
                .embeds
                .extend(embed.map_err(|limit| own.push(limit)).ok().flatten().map(|embed| (start, embed)));
        } else if let Some(spelling) = self.spelling.filter(|_| literal.is_string())
            && let Some(chars) =
                memo.map_or_else(|| literal.chars(), |memo| virtual_chars(self.db, memo).clone())
        {
            let mut hints = Vec::new();
            spelling.check(chars.text(), 0.into(), &mut hints);
            own.extend(hints.into_iter().map(|hint| hint.map_ranges(|range| chars.source_range(range))));
        }
        found.diagnostics.extend(own.into_iter().map(|found| found.shifted(start)));
    }
}
