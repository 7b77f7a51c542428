//! Analyses one literal: its escapes, its spelling, and the layer inside it.

use std::sync::Arc;

use base_db::{Db, StringLiteral};
use hir_def::string_flow::is_text;
use syntax::{Diagnostic, Injection, Language, Literal, Severity, SyntaxKind, TextLen, VirtualChars};

use super::{Builder, templates};
use crate::context::{Context, Memos};
use crate::detect::Site;
use crate::layer::Embed;
use crate::sinks::Detected;

/// What a literal holds. The ranges count from its start.
pub(super) struct Contents {
    pub(super) embed: Option<Arc<Embed>>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

/// None if the literal has no value, and an error if it lies too deep.
type Inside = Result<Option<Arc<Embed>>, Diagnostic>;

/// A literal that has a language.
#[salsa::tracked]
struct LiteralWithLanguage<'db> {
    #[returns(copy)]
    literal: StringLiteral<'db>,
    #[tracked]
    #[returns(ref)]
    surroundings: Surroundings,
}

/// All that the layer inside a literal depends on, besides the literal's text.
#[derive(Clone, PartialEq, Eq)]
struct Surroundings {
    language: Detected,
    context: Context,
    depth: usize,
    is_spelled: bool,
}

/// The injection of a literal, and the layer inside it.
#[salsa::tracked(returns(ref), no_eq)]
fn embedded_layer<'db>(db: &'db dyn Db, host: LiteralWithLanguage<'db>) -> Inside {
    let (literal, surroundings) = (host.literal(db), host.surroundings(db));
    let Some(view) = literal.view(db) else { return Ok(None) };
    let outermost = Builder::new(db, &surroundings.context, Memos::All);
    let spelling = outermost.spelling.filter(|_| surroundings.is_spelled);
    let builder = Builder { depth: surroundings.depth, spelling, ..outermost };
    builder.inside(view, surroundings.language, || base_db::virtual_chars(db, literal).clone())
}

impl Builder<'_> {
    #[inline]
    pub(super) fn literal(self, site: &Site<'_, '_>, language: Option<Detected>) -> Contents {
        let literal = site.literal;
        let needs_checks = literal.needs_checks();
        // A plain string is read straight from its text, and needs no memo.
        let is_memoized = self.memos != Memos::None && (needs_checks || language.is_some());
        let memo = site.element.node().filter(|_| is_memoized).map(|node| StringLiteral::of(self.db, node));
        let mut diagnostics = match memo {
            _ if !needs_checks => Vec::new(),
            Some(memo) => base_db::escape_diagnostics(self.db, memo).to_vec(),
            None => literal.diagnostics(),
        };
        if literal.kind() == SyntaxKind::SIGIL {
            check_sigil(site, language, &mut diagnostics);
        }
        let Some(language) = language else {
            self.spell_literal(site, memo, &mut diagnostics);
            return Contents { embed: None, diagnostics };
        };
        if language.0 == Language::Markdown && !self.needs_faultless_texts() && !may_have_doctest(site) {
            return Contents { embed: None, diagnostics };
        }
        let inside = match memo {
            Some(memo) => {
                let (context, is_spelled) = (self.context.clone(), self.spelling.is_some());
                let surroundings = Surroundings { language, context, depth: self.depth, is_spelled };
                embedded_layer(self.db, LiteralWithLanguage::new(self.db, memo, surroundings)).clone()
            }
            None => self.inside(literal, language, || literal.chars()),
        };
        let embed = inside.unwrap_or_else(|too_deep| {
            diagnostics.push(too_deep);
            None
        });
        Contents { embed, diagnostics }
    }

    /// `value` gives the literal's value.
    fn inside(
        self,
        literal: Literal<'_>,
        (language, checks): Detected,
        value: impl FnOnce() -> Option<VirtualChars>,
    ) -> Inside {
        // A template in a heredoc is read with its indentation, which saves a copy.
        let is_template = templates::dialect(language).is_some();
        let Some(chars) = (if is_template { literal.chars_with_indentation() } else { value() }) else {
            return Ok(None);
        };
        let injection = Injection { language, chars, ranges: vec![literal.body()], checks };
        self.embed(injection, Some(literal.form())).map(Some)
    }

    fn spell_literal(self, site: &Site<'_, '_>, memo: Option<StringLiteral<'_>>, out: &mut Vec<Diagnostic>) {
        let Some(spelling) = self.spelling.filter(|_| is_text(site.element)) else { return };
        let value = match memo {
            Some(memo) => base_db::virtual_chars(self.db, memo).clone(),
            None => site.literal.chars(),
        };
        if let Some(chars) = value {
            spelling.check_chars(&chars, out);
        }
    }
}

/// Only the doctests of a doc are checked. An escape could spell a part of their prompt.
fn may_have_doctest(doc: &Site<'_, '_>) -> bool {
    doc.element.text_parts().any(|part| part.kind() != SyntaxKind::TEXT || part.text().contains("iex"))
}

/// Adds the checks of a regex's modifiers to those of a sigil's text.
fn check_sigil(site: &Site<'_, '_>, language: Option<Detected>, diagnostics: &mut Vec<Diagnostic>) {
    // A sigil in a quote is not compiled until the macro is used.
    if !diagnostics.is_empty() && site.is_quoted() {
        *diagnostics = diagnostics.drain(..).map(|found| found.at_most(Severity::Warning)).collect();
    }
    // A module's own `~r` has no language, and may take any modifiers.
    let is_regex = matches!(language, Some((Language::Regex(_), _)));
    if is_regex && matches!(site.literal.sigil_name(), Some("r" | "R")) {
        let modifiers = site.literal.modifiers();
        let start = site.element.range().len() - modifiers.text_len();
        let (_, problems) = embedded::regex_modifiers(modifiers);
        diagnostics.extend(problems.into_iter().map(|found| found.shifted(start)));
    }
}
