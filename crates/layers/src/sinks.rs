//! The places that give a string a language: arguments of well-known, registered or annotated functions, and fields.

use hir_def::string_flow::{LiteralOptions, Sink, Slot};
use hir_def::{Admission, Env};
use syntax::{Checks, Language, RegexOptions};

use crate::annotations::Annotations;

/// The language of a literal, and what becomes of its diagnostics.
pub(crate) type Detected = (Language, Checks);

/// The language of Ecto's fragments, and of a repo's queries.
pub(crate) const SQL: Detected = (Language::Registered("sql"), Checks::Warnings);

const WELL_KNOWN: [&str; 11] =
    ["Regex", ":re", "JSON", "Jason", "Poison", ":json", "Code", "EEx", "Calendar", ":io", ":io_lib"];

pub(crate) fn is_well_known(module: &str) -> bool {
    WELL_KNOWN.contains(&module) || matches!(module, "Kernel" | "Ecto.Query")
}

/// Whether a repo's function of this name takes SQL first.
pub(crate) fn is_repo_query(name: &str) -> bool {
    matches!(name, "query" | "query!" | "query_many" | "query_many!")
}

/// Whether Ecto's query macros are imported, or could be by a `use` that was not followed.
pub(crate) fn may_import_queries(env: &Env) -> bool {
    env.import_of("Ecto.Query").is_some() || env.has_unknown_imports()
}

/// Whether any function or field of this name has a language.
#[inline]
pub(crate) fn may_take_language(name: &str, annotations: &Annotations) -> bool {
    let is_known = matches!(
        name.strip_suffix('!').unwrap_or(name),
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
            | "fragment"
    );
    is_known
        || is_repo_query(name)
        || annotations.languages.parameters_of(name).next().is_some()
        || annotations.has_marks() && !annotations.named(name).is_empty()
}

/// The language of a string that is passed to `sink` where `env` is in force.
pub(crate) fn language(sink: &Sink, env: &Env, annotations: &Annotations) -> Option<Detected> {
    let receiver = match &sink.module {
        Some(path) => Some(env.expand(path)?),
        None => None,
    };
    let is_imported = |module: &str| match (sink.slot, env.import_of(module)) {
        (Slot::Parameter { arity, .. }, Some(import)) => {
            import.admits(&sink.name, arity, None) == Admission::Yes
        }
        _ => false,
    };
    let reaches = |module: Option<&str>| match &receiver {
        Some(receiver) => module == Some(receiver),
        None => module == env.module().map(|own| own.as_str()) || module.is_some_and(is_imported),
    };
    let mut annotated = annotations.named(&sink.name).iter();
    if let Some(marked) =
        annotated.find(|marked| marked.slot == sink.slot && reaches(marked.module.as_deref()))
    {
        return Some((marked.language, Checks::Warnings));
    }

    let Slot::Parameter { arity, position } = sink.slot else { return None };
    let registered = annotations.languages.parameters_of(&sink.name).find(|(parameter, _)| {
        parameter.position == position
            && parameter.arity.is_none_or(|wanted| wanted == arity)
            && reaches(Some(&parameter.module))
    });
    if let Some((_, language)) = registered {
        return Some((*language, Checks::Warnings));
    }

    let is_fragment = sink.name == "fragment" && receiver.is_none() && env.import_of("Ecto.Query").is_some();
    let is_repo = || receiver.as_ref().or(env.module()).is_some_and(|module| annotations.is_repo(module));
    if position == 0 && (is_fragment || is_repo_query(&sink.name) && is_repo()) {
        return Some(SQL);
    }
    WELL_KNOWN.into_iter().filter(|module| reaches(Some(module))).find_map(|module| well_known(sink, module))
}

fn well_known(sink: &Sink, module: &str) -> Option<Detected> {
    let Slot::Parameter { arity, position } = sink.slot else { return None };
    let regex = |has_options| match (has_options, regex_options(&sink.options)) {
        (false, _) => (Language::Regex(RegexOptions::default()), Checks::Warnings),
        (true, Some(options)) => (Language::Regex(options), Checks::Warnings),
        // Options that are not known could mend a fault.
        (true, None) => (Language::Regex(RegexOptions::default()), Checks::Off),
    };
    let json = Language::Json { lenient: false };
    let language = match (module, sink.name.trim_end_matches('!'), position, arity) {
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

/// Reads `"ux"` or `[:unicode, :extended]`. None if the options are computed.
fn regex_options(written: &LiteralOptions) -> Option<RegexOptions> {
    match written {
        LiteralOptions::Letters(letters) => Some(embedded::regex_modifiers(letters).0),
        LiteralOptions::Atoms(atoms) => {
            let mut options = RegexOptions::default();
            atoms.iter().for_each(|atom| embedded::regex_option(&mut options, atom));
            Some(options)
        }
        LiteralOptions::Computed => None,
    }
}
