//! Builds the layer of a long doc, script or style sheet, which shares the sections that an edit left alone.

use std::sync::Arc;

use base_db::{Db, Earlier, RecentTexts};
use embedded::{Section, Sectioned};
use syntax::{Language, TextLen, TextRange, TextSize, VirtualChars};

use super::{Builder, Conditions};
use crate::context::Memos;
use crate::layer::{Layer, Parts, Tree};

struct RecentSections {
    language: Language,
    conditions: Conditions,
    sections: Parts,
}

/// It depends on nothing, so it runs once, and gives each database one cache.
#[salsa::tracked(returns(ref), no_eq)]
fn recent_sections(_db: &dyn Db) -> RecentTexts<RecentSections> {
    RecentTexts::default()
}

/// The section that now starts at `start`, if there was one and the edit is outside all that its reading looked at.
fn untouched_section(earlier: &Earlier<RecentSections>, start: TextSize) -> Option<Arc<Layer>> {
    let Earlier { value, deleted, inserted } = earlier;
    let is_after_edit = start >= deleted.start() + inserted;
    let old_start = if is_after_edit { start + deleted.len() - inserted } else { start };
    let index = value.sections.binary_search_by_key(&old_start, |(start, _)| *start).ok()?;
    let (_, section) = &value.sections[index];
    let is_before_edit = start + section.len + TextSize::new(Section::LOOKAHEAD) <= deleted.start();
    (is_after_edit || is_before_edit).then(|| Arc::clone(section))
}

impl Builder<'_> {
    pub(super) fn sectioned(self, language: Language, chars: &VirtualChars) -> Layer {
        let sections = match self.memos {
            Memos::None => self.sections(language, chars.text(), None),
            Memos::All | Memos::Literals => {
                let (recent, conditions) = (recent_sections(self.db), self.conditions());
                let fits = |it: &RecentSections| it.language == language && it.conditions == conditions;
                let earlier = recent.take_similar(chars.text(), fits);
                let builder = Builder { memos: Memos::Literals, ..self };
                let sections = builder.sections(language, chars.text(), earlier.as_ref());
                recent
                    .keep(chars.clone(), RecentSections { language, conditions, sections: sections.clone() });
                sections
            }
        };
        let trees = sections.iter().filter_map(|(start, section)| match &section.tree {
            Tree::Embedded(syntax) => Some((*start, Arc::clone(syntax))),
            _ => None,
        });
        let syntax = Sectioned::new(&self.context.annotations.languages, language, chars, trees.collect());
        Layer::new(
            Tree::Embedded(Arc::new(syntax)),
            chars.text().text_len(),
            sections,
            Vec::new(),
            Vec::new(),
        )
    }

    fn sections(self, language: Language, text: &str, earlier: Option<&Earlier<RecentSections>>) -> Parts {
        let (mut sections, mut start) = (Vec::new(), TextSize::default());
        while start < text.text_len() {
            let section =
                earlier.and_then(|earlier| untouched_section(earlier, start)).unwrap_or_else(|| {
                    let rest = &text[usize::from(start)..];
                    let Section { syntax, len } =
                        Section::first(&self.context.annotations.languages, language, rest);
                    if self.memos != Memos::None {
                        self.db.shared().count_reparsed(len.into());
                    }
                    Arc::new(self.embedded(syntax, &rest[TextRange::up_to(len)]))
                });
            let len = section.len;
            sections.push((start, section));
            start += len;
        }
        sections
    }
}
