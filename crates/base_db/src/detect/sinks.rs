//! The places that give a string a language: arguments of well-known or annotated functions, and fields.

use smol_str::SmolStr;
use syntax::SyntaxKind::*;
use syntax::{Checks, Element, HOLE, Language, RegexOptions};

use super::Detected;
use crate::annotations::{Annotations, Slot};
use crate::scopes::Env;

/// Where a string is passed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Sink {
    /// As it is written. None for a local or imported function.
    pub(super) module: Option<SmolStr>,
    pub(super) name: SmolStr,
    pub(super) slot: Slot,
    /// The last argument, read as the options of a regex. None if it is computed.
    pub(super) options: Option<RegexOptions>,
}

const WELL_KNOWN: [&str; 11] =
    ["Regex", ":re", "JSON", "Jason", "Poison", ":json", "Code", "EEx", "Calendar", ":io", ":io_lib"];

pub(crate) fn is_well_known(module: &str) -> bool {
    WELL_KNOWN.contains(&module)
}

/// Whether any function or field of this name has a language.
#[inline]
pub(super) fn may_take_language(name: &str, annotations: &Annotations) -> bool {
    let is_known = matches!(
        name.trim_end_matches('!'),
        "compile"
            | "run"
            | "replace"
            | "split"
            | "decode"
            | "eval_string"
            | "compile_string"
            | "format_string"
            | "string_to_quoted"
            | "string_to_quoted_with_comments"
            | "function_from_string"
            | "tokenize"
            | "strftime"
            | "format"
            | "bformat"
            | "fwrite"
    );
    is_known || !annotations.is_empty() && !annotations.named(name).is_empty()
}

impl Sink {
    pub(crate) fn language(&self, env: &Env, annotations: &Annotations) -> Option<Detected> {
        let receiver = self.module.as_ref().map(|path| env.expand(path));
        let is_imported = |module: &str| match self.slot {
            Slot::Parameter { arity, .. } => env.import_of(module).is_some_and(|import| {
                import.admits(&self.name, arity, false) || import.admits(&self.name, arity, true)
            }),
            Slot::Field => false,
        };
        let own = env.module().map_or("", SmolStr::as_str);
        let reaches = |module: &str| match &receiver {
            Some(receiver) => receiver == module,
            None => module == own || is_imported(module),
        };
        let mut annotated = annotations.named(&self.name).iter();
        match annotated.find(|it| it.slot == self.slot && reaches(&it.module)) {
            Some(annotation) => Some((annotation.language, Checks::Warnings)),
            None => {
                WELL_KNOWN.into_iter().filter(|module| reaches(module)).find_map(|it| self.well_known(it))
            }
        }
    }

    fn well_known(&self, module: &str) -> Option<Detected> {
        let Slot::Parameter { arity, position } = self.slot else { return None };
        let regex = |has_options| match (has_options, self.options) {
            (false, _) => (Language::Regex(RegexOptions::default()), Checks::Warnings),
            (true, Some(options)) => (Language::Regex(options), Checks::Warnings),
            // Options that are not known could mend a fault.
            (true, None) => (Language::Regex(RegexOptions::default()), Checks::Off),
        };
        let json = Language::Json { lenient: false };
        let language = match (module, self.name.trim_end_matches('!'), position, arity) {
            ("Regex" | ":re", "compile", 0, 1..=2) => return Some(regex(arity == 2)),
            (":re", "run" | "split", 1, 2..=3) => return Some(regex(arity == 3)),
            (":re", "replace", 1, 3..=4) => return Some(regex(arity == 4)),
            // These give back whatever follows the value.
            ("JSON" | ":json", "decode", 0, 3) => return Some((json, Checks::Off)),
            ("JSON" | "Jason" | "Poison" | ":json", "decode", 0, _) => json,
            ("Code", "eval_string" | "compile_string" | "format_string", 0, _) => Language::Elixir,
            ("Code", "string_to_quoted" | "string_to_quoted_with_comments", 0, _) => Language::Elixir,
            ("EEx", "eval_string" | "compile_string", 0, _) => Language::Eex,
            // It reads neither the code in the tags nor how they nest.
            ("EEx", "tokenize", 0, _) => return Some((Language::Eex, Checks::Off)),
            ("EEx", "function_from_string", 2, _) => Language::Eex,
            ("Calendar", "strftime", 1, _) => Language::Strftime,
            (":io", "format" | "fwrite", 0, 1..=2) | (":io", "format" | "fwrite", 1, 3) => Language::IoFormat,
            (":io_lib", "format" | "bformat" | "fwrite", 0, _) => Language::IoFormat,
            _ => return None,
        };
        Some((language, Checks::Warnings))
    }
}

/// Reads `"ux"` or `[:unicode, :extended]`.
pub(super) fn regex_options(argument: Element<'_>) -> Option<RegexOptions> {
    let mut options = RegexOptions::default();
    match argument.kind() {
        STRING => {
            let letters = argument.literal()?.chars().filter(|chars| !chars.text().contains(HOLE))?;
            options = embedded::regex_modifiers(letters.text()).0;
        }
        LIST => {
            for option in argument.expressions() {
                match option.kind() {
                    ATOM => embedded::regex_option(&mut options, &option.text()[1..]),
                    TUPLE | KEYWORDS => {}
                    _ => return None,
                }
            }
        }
        KEYWORDS => {}
        _ => return None,
    }
    Some(options)
}
