//! Builds the layer of a template. That of a large one shares the layers of the pieces that an edit left alone.

use std::sync::Arc;

use base_db::{Db, Earlier, RecentTexts, TemplateText};
use heex::{Dialect, Piece, Template};
use syntax::{Checks, Injection, Language, TextSize, VirtualChars};

use super::{Builder, Conditions};
use crate::context::Memos;
use crate::layer::{Layer, Tree};

/// None unless the language is that of a template.
pub fn dialect(language: Language) -> Option<Dialect> {
    match language {
        Language::Heex => Some(Dialect::Heex),
        Language::Eex => Some(Dialect::Eex),
        Language::HtmlEex => Some(Dialect::HtmlEex),
        _ => None,
    }
}

/// The layer of the piece that spans a large template.
struct RecentLayer {
    layer: Arc<Layer>,
    conditions: Conditions,
}

/// It depends on nothing, so it runs once, and gives each database one cache.
#[salsa::tracked(returns(ref), no_eq)]
fn recent_layers(_db: &dyn Db) -> RecentTexts<RecentLayer> {
    RecentTexts::default()
}

/// The layer that `piece`, now at `offset`, had before the edit.
fn earlier_layer(earlier: &Earlier<RecentLayer>, piece: &Piece, offset: TextSize) -> Option<Arc<Layer>> {
    let mut offset = match offset < earlier.deleted.start() {
        true => offset,
        false => (offset + earlier.deleted.len()).checked_sub(earlier.inserted)?,
    };
    let mut layer = &earlier.value.layer;
    while !matches!(&layer.tree, Tree::Piece(old) if old == piece) {
        let (start, part) =
            layer.parts[..layer.parts.partition_point(|(start, _)| *start <= offset)].last()?;
        (offset, layer) = (offset - start, part);
    }
    Some(Arc::clone(layer))
}

impl Builder<'_> {
    pub(super) fn template(self, dialect: Dialect, chars: &VirtualChars) -> Layer {
        let template = match self.memos {
            Memos::None => Template::parse(chars.text(), dialect),
            _ => base_db::injection_ranges(self.db, TemplateText::of(self.db, dialect, chars)).clone(),
        };
        let layer = match self.memos != Memos::None && base_db::is_long_text(chars.text()) {
            true => Builder { memos: Memos::Literals, ..self }.large_template(&template, chars),
            false => self.piece(template.piece(), 0.into(), chars.text(), dialect, None),
        };
        Layer::new(Tree::Template(template), layer.len, vec![(0.into(), layer)], Vec::new(), Vec::new())
    }

    fn large_template(self, template: &Template, chars: &VirtualChars) -> Arc<Layer> {
        let (text, recent) = (chars.text(), recent_layers(self.db));
        let conditions = self.conditions();
        let earlier = recent.take_similar(text, |it| it.conditions == conditions);
        let layer = self.piece(template.piece(), 0.into(), text, template.dialect(), earlier.as_ref());
        recent.keep(chars.clone(), RecentLayer { layer: Arc::clone(&layer), conditions });
        layer
    }

    fn piece(
        self,
        piece: &Piece,
        offset: TextSize,
        text: &str,
        dialect: Dialect,
        earlier: Option<&Earlier<RecentLayer>>,
    ) -> Arc<Layer> {
        if let Some(layer) = earlier.and_then(|earlier| earlier_layer(earlier, piece, offset)) {
            return layer;
        }
        let part = |(start, child): &(TextSize, Piece)| {
            (*start, syntax::with_stack(|| self.piece(child, offset + start, text, dialect, earlier)))
        };
        let parts = piece.children().iter().map(part).collect();
        let mut diagnostics = piece.own_diagnostics().to_vec();
        self.spell(text, offset, || piece.own_prose(), &mut diagnostics);
        if let Some(spelling) = self.spelling {
            for run in piece.own_text(text, offset, dialect) {
                spelling.check_chars(&run, &mut diagnostics);
            }
        }
        let is_needed = |it: &&Injection| {
            it.checks != Checks::Off || it.language == Language::Elixir || self.needs_faultless_texts()
        };
        let embeds =
            self.embeds(piece.own_injections().iter().filter(is_needed).cloned().collect(), &mut diagnostics);
        Arc::new(Layer::new(Tree::Piece(piece.clone()), piece.len(), parts, embeds, diagnostics))
    }
}
