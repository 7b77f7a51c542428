//! Builds the layer of a template, from that of a similar text if there is one.
//!
//! A template may stand in a file or in a sigil at any depth, so no edit can be handed down to it.
//! Instead the last few large ones are kept, and the edit is found by comparing texts.

use std::sync::{Arc, Mutex, PoisonError};

use heex::{Dialect, Piece, Template};
use syntax::{Language, TextRange, TextSize, VirtualChars};

use super::{Builder, Layer, Tree};
use crate::Spelling;
use crate::context::Context;
use crate::source::difference;

const KEPT_TEMPLATES: usize = 8;
/// A smaller template is parsed as fast as it is looked up.
const SMALLEST_KEPT: usize = 2048;

pub(super) fn dialect(language: Language) -> Option<Dialect> {
    match language {
        Language::Heex => Some(Dialect::Heex),
        Language::Eex => Some(Dialect::Eex),
        Language::HtmlEex => Some(Dialect::HtmlEex),
        _ => None,
    }
}

/// A cache that changes no result.
#[derive(Default)]
pub(crate) struct RecentTemplates(Mutex<Vec<Recent>>);

struct Recent {
    chars: VirtualChars,
    template: Template,
    layer: Arc<Layer>,
    /// All else that the layer depends on.
    setting: (Context, Option<Spelling>, usize),
}

/// An earlier template, and the edit that leads from it.
struct Before {
    recent: Recent,
    deleted: TextRange,
    inserted: TextSize,
}

impl RecentTemplates {
    fn take_similar(&self, text: &str, fits: impl Fn(&Recent) -> bool) -> Option<Before> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let edits = kept
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, recent)| fits(recent))
            .map(|(at, recent)| (at, difference(recent.chars.text(), text)));
        let (at, (deleted, inserted)) =
            edits.into_iter().find(|(_, (_, inserted))| usize::from(*inserted) < text.len() / 2)?;
        Some(Before { recent: kept.remove(at), deleted, inserted })
    }

    fn keep(&self, recent: Recent) {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if kept.len() == KEPT_TEMPLATES {
            kept.remove(0);
        }
        kept.push(recent);
    }
}

impl Before {
    /// The layer that `piece`, now at `offset`, had before the edit.
    fn layer_of(&self, piece: &Piece, offset: TextSize) -> Option<Arc<Layer>> {
        let mut offset = if offset < self.deleted.start() {
            offset
        } else {
            (offset + self.deleted.len()).checked_sub(self.inserted)?
        };
        let mut layer = &self.recent.layer;
        while !matches!(&layer.tree, Tree::Piece(old) if old == piece) {
            let (start, part) =
                layer.parts[..layer.parts.partition_point(|(start, _)| *start <= offset)].last()?;
            (offset, layer) = (offset - start, part);
        }
        Some(Arc::clone(layer))
    }
}

impl Builder<'_> {
    pub(super) fn template(self, dialect: Dialect, chars: &VirtualChars) -> Layer {
        let (text, shared) = (chars.text(), self.db.shared());
        let setting = (self.is_open && text.len() >= SMALLEST_KEPT)
            .then(|| (self.context.clone(), self.spelling.cloned(), self.depth));
        let fits = |recent: &Recent| {
            recent.template.dialect() == dialect && Some(&recent.setting) == setting.as_ref()
        };
        let before = setting.as_ref().and_then(|_| shared.recent_templates.take_similar(text, fits));
        let (template, parsed) = match &before {
            Some(before) => before.recent.template.reparse(text, before.deleted, before.inserted),
            None => (Template::parse(text, dialect), text.len()),
        };
        if self.is_open {
            shared.count_reparsed(parsed);
        }
        let layer = self.piece(template.piece(), 0.into(), text, before.as_ref());
        if let Some(setting) = setting {
            shared.recent_templates.keep(Recent {
                chars: chars.clone(),
                template: template.clone(),
                layer: Arc::clone(&layer),
                setting,
            });
        }
        let len = layer.len;
        Layer::new(Tree::Template(template), len, vec![(0.into(), layer)], Vec::new(), Vec::new())
    }

    fn piece(self, piece: &Piece, offset: TextSize, text: &str, before: Option<&Before>) -> Arc<Layer> {
        if let Some(layer) = before.and_then(|before| before.layer_of(piece, offset)) {
            return layer;
        }
        let part = |(start, child): &(TextSize, Piece)| {
            (*start, syntax::with_stack(|| self.piece(child, offset + start, text, before)))
        };
        let parts = piece.children().iter().map(part).collect();
        let mut diagnostics = piece.own_diagnostics().to_vec();
        self.spell(text, offset, || piece.own_prose(), &mut diagnostics);
        let embeds = self.embeds(piece.own_injections().to_vec(), &mut diagnostics);
        Arc::new(Layer::new(Tree::Piece(piece.clone()), piece.len(), parts, embeds, diagnostics))
    }
}
