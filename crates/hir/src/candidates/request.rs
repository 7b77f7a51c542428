//! One question about a caret, and the candidates that have been found for it.

use base_db::{Db, File};
use hir_def::forms::Form;
use hir_def::{ModuleFinder, ModuleRef, Reach, Resolver};
use layers::{Level, Levels};
use syntax::ast::Call;
use syntax::{Element, TextRange, TextSize};

use super::candidate::{Candidate, CandidateKind, Candidates, Distance, Fit};
use super::statements;
use crate::Semantics;

pub(super) struct Request<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) file: File,
    pub(super) semantics: Semantics<'a>,
    pub(super) resolver: Resolver<'a>,
    /// The file's text.
    pub(super) text: &'a str,
    pub(super) caret: TextSize,
    pub(super) levels: Levels<'a, 'a>,
    /// The start of the name, up to the caret.
    pub(super) typed: &'a str,
    pub(super) found: Candidates,
}

impl<'a> Request<'a> {
    pub(super) fn new(
        db: &'a dyn Db,
        file: File,
        reach: Reach,
        text: &'a str,
        caret: TextSize,
        levels: &'a [Level<'a>],
    ) -> Request<'a> {
        Request {
            db,
            file,
            semantics: Semantics::new(db, file, reach),
            resolver: Resolver::new(ModuleFinder::new(db, file, reach)),
            text,
            caret,
            levels: Levels(levels),
            typed: "",
            found: Candidates { typed: TextRange::empty(caret), ..Candidates::default() },
        }
    }

    /// Says that the name starts with `typed`. None if the file spells that with escapes.
    pub(super) fn set_typed(&mut self, typed: &str) -> Option<()> {
        let start = self.text[..self.caret.into()].strip_suffix(typed)?.len();
        self.found.typed = TextRange::new(TextSize::new(start as u32), self.caret);
        self.typed = &self.text[self.found.typed];
        Some(())
    }

    /// Tells whether a name fits what is typed.
    pub(super) fn filter(&self) -> impl Fn(&str) -> bool + use<'a> {
        let typed = self.typed;
        move |name| Fit::of(name, typed).is_some()
    }

    /// Adds a candidate if it fits what is typed.
    pub(super) fn offer(
        &mut self,
        name: &str,
        kind: CandidateKind,
        distance: Distance,
    ) -> Option<&mut Candidate> {
        let fit = Fit::of(name, self.typed)?;
        // A name that starts with an underscore is not meant to be used.
        let distance =
            if name.starts_with('_') && !self.typed.starts_with('_') { Distance::Far } else { distance };
        self.found.all.push(Candidate { name: name.into(), kind, fit, distance, detail: None, doc: None });
        self.found.all.last_mut()
    }

    pub(super) fn offer_all<'n>(
        &mut self,
        names: impl IntoIterator<Item = &'n str>,
        kind: &CandidateKind,
        distance: Distance,
    ) {
        for name in names {
            self.offer(name, kind.clone(), distance);
        }
    }

    /// The last byte before the caret that is not blank. Unlike the caret, it lies inside code that is left open.
    pub(super) fn last_written(&self) -> TextSize {
        let written = self.text[..self.caret.into()].trim_end();
        TextSize::of(written).checked_sub(1.into()).unwrap_or_default()
    }

    /// The calls with a body that the caret stands in, the innermost first, up to the nearest module.
    pub(super) fn blocks_around(&self) -> Vec<(Element<'a>, Call<'a>)> {
        let mut blocks = Vec::new();
        let last = self.last_written();
        for element in statements::path_in_file(self.db, self.file, last).into_iter().rev() {
            let Some(call) = Call::cast(element).filter(|call| call.body().is_some()) else { continue };
            let is_after_end =
                element.range().end() < self.caret && self.text[element.range()].ends_with("end");
            if !is_after_end {
                blocks.push((element, call));
                if matches!(Form::of(&call), Form::Module(_)) {
                    break;
                }
            }
        }
        blocks
    }

    /// The indexed module that the caret stands in, or that the template is compiled into.
    pub(super) fn module(&self) -> Option<ModuleRef> {
        if self.levels.0[0].template().is_some() {
            let has_index = self.resolver.finder.reach == Reach::Workspace;
            return has_index.then(|| hir_def::owner_of_template(self.db, self.file)).flatten();
        }
        let items = &self.semantics.items;
        let around = |offset| items.module_around(&items.item_at(offset));
        let start = self.found.typed.start();
        let id = around(start).or_else(|| around(self.last_written()))?;
        Some(ModuleRef { file: self.file, id })
    }

    pub(super) fn is_in_template(&self) -> bool {
        self.levels.0.iter().any(|level| level.template().is_some())
    }
}
