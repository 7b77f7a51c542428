//! Builds layers: parses a text, finds what is nested in it, and goes on inward.

mod elixir;
mod literals;
mod sections;
mod statements;
mod templates;

use std::sync::Arc;

use base_db::{Db, FileKind, NestedCode, Source, codes};
use embedded::Section;
use syntax::{
    Checks, Diagnostic, Form, Injection, Language, Syntax, TextLen, TextRange, TextSize, VirtualChars,
};

use super::{Embed, Layer, Tree};
use crate::context::{Context, Memos};
use crate::settings::Settings;
use crate::spelling::Spelling;
pub use templates::dialect;

/// How many languages may be nested in each other. Each copies its text, so this bounds time and memory.
const MAX_LAYERS: usize = 12;

#[derive(Clone, Copy)]
pub(crate) struct Builder<'a> {
    db: &'a dyn Db,
    context: &'a Context,
    /// None if spelling is off, or the text holds no prose.
    spelling: Option<&'a Spelling>,
    memos: Memos,
    goal: Goal,
    /// How many layers lie around the text.
    depth: usize,
}

/// What a layer is built for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    AnyFeature,
    /// The texts that can have no diagnostics are left out, but for the code in templates, whose names are checked.
    Checks,
}

/// All that a layer depends on, besides its text. A layer is kept across an edit only if these are equal.
#[derive(PartialEq)]
struct Conditions {
    context: Context,
    spelling: Option<Spelling>,
    depth: usize,
}

impl<'a> Builder<'a> {
    /// With any memos, it must be used inside a query.
    pub(crate) fn new(db: &'a dyn Db, context: &'a Context, memos: Memos) -> Builder<'a> {
        let spelling = Settings::get(db).spelling(db).as_ref();
        Builder { db, context, spelling, memos, goal: Goal::AnyFeature, depth: 0 }
    }

    /// The layers are of no use to other features then, so they get no memos.
    pub(crate) fn only_for_checks(self) -> Builder<'a> {
        Builder { goal: Goal::Checks, memos: Memos::None, ..self }
    }

    pub(crate) fn without_spelling(self) -> Builder<'a> {
        Builder { spelling: None, ..self }
    }

    /// Whether an embedded text is needed even if its language finds no fault in it. It may be misspelled, or too deep.
    fn needs_faultless_texts(self) -> bool {
        self.goal == Goal::AnyFeature || self.spelling.is_some() || self.depth >= MAX_LAYERS
    }

    fn conditions(self) -> Conditions {
        Conditions { context: self.context.clone(), spelling: self.spelling.cloned(), depth: self.depth }
    }

    pub(crate) fn template_file(self, kind: FileKind, source: &Source) -> Layer {
        self.layer(kind.language(), &VirtualChars::verbatim(source.analysed_text(), 0.into()))
    }

    /// The layer of a text in any language.
    pub(crate) fn layer(self, language: Language, chars: &VirtualChars) -> Layer {
        let text = chars.text();
        if let Some(dialect) = templates::dialect(language) {
            return self.template(dialect, chars);
        }
        if Section::suits(language) && base_db::is_long_text(text) {
            return self.sectioned(language, chars);
        }
        let Some(syntax) = embedded::parse_with(&self.context.annotations.languages, language, chars) else {
            let parse = match self.memos {
                Memos::All => base_db::parse_nested(self.db, NestedCode::of(self.db, chars)),
                Memos::Literals | Memos::None => &NestedCode::parse(text),
            };
            return self.whole_elixir(text, parse, &|_| self.context);
        };
        self.embedded(syntax.into(), text)
    }

    /// The layer of `text`, which the crate `embedded` has parsed.
    fn embedded(self, syntax: Arc<dyn Syntax>, text: &str) -> Layer {
        let mut diagnostics = syntax.diagnostics();
        self.spell(text, 0.into(), || syntax.prose(), &mut diagnostics);
        // Code in a doc or a string is no prose.
        let inner = Builder { spelling: None, ..self };
        let mut injections = syntax.injections();
        injections.retain(|it| it.checks != Checks::Off || inner.needs_faultless_texts());
        let mut embeds = inner.embeds(injections, &mut diagnostics);
        // A new line in a doctest would need its indentation and its prompt, which a fix does not know.
        let fresh = embeds.iter_mut().filter_map(|(_, embed)| Arc::get_mut(embed));
        for found in fresh.flat_map(|embed| &mut embed.diagnostics) {
            found.fixes.retain(|fix| fix.edits.iter().all(|edit| !edit.text.contains('\n')));
        }
        Layer::new(Tree::Embedded(syntax), text.text_len(), Vec::new(), embeds, diagnostics)
    }

    /// Checks the spelling of the ranges that `prose` gives, which count from `offset` in `text`.
    fn spell(
        self,
        text: &str,
        offset: TextSize,
        prose: impl FnOnce() -> Vec<TextRange>,
        out: &mut Vec<Diagnostic>,
    ) {
        if let Some(spelling) = self.spelling {
            for range in prose() {
                spelling.check(&text[range + offset], range.start(), out);
            }
        }
    }

    fn embeds(
        self,
        injections: Vec<Injection>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<(TextSize, Arc<Embed>)> {
        let mut embeds = Vec::with_capacity(injections.len());
        for injection in injections {
            match self.embed(injection, None) {
                Ok(embed) => embeds.push((0.into(), embed)),
                Err(too_deep) => diagnostics.push(too_deep),
            }
        }
        embeds
    }

    /// `form` is that of the literal which holds the text, if one does.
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
}
