//! Decides which language a literal is written in.

use syntax::ast::{Attribute, Call};
use syntax::{Checks, Element, Language, Literal, SyntaxKind};

use crate::context::Context;

/// A literal, and what is around it.
pub(crate) struct Site<'a, 'b> {
    pub(crate) element: Element<'a>,
    pub(crate) literal: Literal<'a>,
    /// Outermost first. In an open file they start at the innermost item.
    pub(crate) ancestors: &'b [Element<'a>],
}

impl Site<'_, '_> {
    /// Whether it is inside `quote`, where a sigil is not compiled until a macro is used.
    pub(crate) fn is_quoted(&self) -> bool {
        self.ancestors
            .iter()
            .any(|ancestor| Call::cast(*ancestor).is_some_and(|call| call.local_name() == Some("quote")))
    }
}

pub(crate) fn detect(site: &Site<'_, '_>, _context: &Context) -> Option<(Language, Checks)> {
    by_sigil(site).or_else(|| is_doc(site).then_some((Language::Markdown, Checks::Warnings)))
}

fn by_sigil(site: &Site<'_, '_>) -> Option<(Language, Checks)> {
    let language = match site.literal.sigil_name()? {
        "r" | "R" => Language::Regex(embedded::regex_modifiers(site.literal.modifiers()).0),
        "H" => Language::Heex,
        "E" | "L" => Language::Eex,
        "D" => Language::Date,
        "T" => Language::Time,
        "N" => Language::NaiveDateTime,
        "U" => Language::UtcDateTime,
        _ => return None,
    };
    Some((language, if site.is_quoted() { Checks::Warnings } else { Checks::Errors }))
}

fn is_doc(site: &Site<'_, '_>) -> bool {
    let is_text =
        site.element.kind() == SyntaxKind::STRING || matches!(site.literal.sigil_name(), Some("s" | "S"));
    let attribute = site.ancestors.iter().nth_back(2).copied().and_then(Attribute::cast);
    is_text
        && attribute.is_some_and(|it| {
            it.value == Some(site.element) && matches!(it.name.text(), "doc" | "moduledoc" | "typedoc")
        })
}
