//! The language of a sigil. A standard sigil has one only where its name means the standard macro.

use hir_def::{Admission, Env};
use smol_str::format_smolstr;
use syntax::{Language, Literal};

use crate::annotations::Annotations;
use crate::declarations::is_standard_definer;

/// What the sigil of this name holds, if it is that of `Kernel` or of Phoenix.
pub(crate) fn standard_language(literal: Literal<'_>) -> Option<Language> {
    Some(match literal.sigil_name()? {
        "r" | "R" => Language::Regex(embedded::regex_modifiers(literal.modifiers()).0),
        "H" => Language::Heex,
        "E" | "L" => Language::HtmlEex,
        // Other libraries have a `~e` too, such as for cron expressions, and their source may not be at hand.
        "e" if literal.chars_with_indentation()?.text().contains('<') => Language::HtmlEex,
        "D" => Language::Date,
        "T" => Language::Time,
        "N" => Language::NaiveDateTime,
        "U" => Language::UtcDateTime,
        _ => return None,
    })
}

/// Whether the sigil of this name is a module's own, or an imported one, where `env` is in force.
pub(crate) fn is_redefined(name: &str, env: &Env, annotations: &Annotations) -> bool {
    let function = format_smolstr!("sigil_{name}");
    let is_local = env.module().is_some_and(|module| annotations.defines_sigil(module, name));
    is_local
        || env.imports().any(|(module, import)| {
            let is_admitted = import.admits(&function, 2, None) != Admission::No;
            match module.as_str() {
                // Whoever leaves out one of `Kernel`'s sigils makes room for another.
                "Kernel" => !is_admitted && !matches!(name, "H" | "E" | "e" | "L"),
                _ if is_standard_definer(module) => false,
                _ => is_admitted && (import.is_listed() || annotations.defines_sigil(module, name)),
            }
        })
}
