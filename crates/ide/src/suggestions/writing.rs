//! Spells a candidate: its label, its plain text and its snippet.

use hir::candidates::{Candidate, CandidateKind, Candidates, parameter_names};
use hir_def::Listed;
use hir_def::forms::MemberKind;
use layers::{Level, Levels};

use super::{Suggestion, SuggestionKind, SuggestionOptions, key_of_subject};
use crate::analysis::Document;
use crate::{TextEdit, TextRange};

/// A detail such as an attribute's value is cut to this many characters, as it shares one line of the menu with the
/// name.
const MAX_DETAIL: usize = 60;

pub(super) struct Writer<'a> {
    document: Document<'a>,
    found: &'a Candidates,
    options: SuggestionOptions,
    levels: Vec<Level<'a>>,
    /// What follows the caret on its line.
    rest_of_line: &'a str,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        document: Document<'a>,
        found: &'a Candidates,
        options: SuggestionOptions,
    ) -> Writer<'a> {
        let (text, caret) = (document.text(), found.typed.end());
        let levels = document.layer().levels_at_caret(text, caret);
        let rest_of_line = text[caret.into()..].lines().next().unwrap_or_default();
        Writer { document, found, options, levels, rest_of_line }
    }

    /// None if a literal around the caret cannot spell the name.
    pub(super) fn suggestion(&self, candidate: &Candidate) -> Option<Suggestion> {
        let (name, member) = (&candidate.name, candidate.member());
        let (module, alias_edit) = match &candidate.kind {
            CandidateKind::Module(module) => (Some(module).filter(|module| *module != name), None),
            CandidateKind::UnaliasedModule { full_name, alias } => (Some(full_name), alias.clone()),
            _ => (member.and_then(|member| member.module.as_ref()), None),
        };
        let snippet = self.options.wants_snippets.then(|| self.snippet(candidate)).flatten();
        Some(Suggestion {
            name: name.to_string(),
            label: member.map_or_else(|| name.to_string(), |member| format!("{name}/{}", member.arity)),
            kind: kind_of(candidate),
            detail: candidate.detail.as_deref().or(module.map(|module| module.as_str())).map(one_line),
            edit: TextEdit::replace(self.found.typed, self.spelled_in_file(self.plain_text(candidate))?),
            // A literal's escapes would get mixed up with those of the snippet.
            snippet: snippet
                .filter(|snippet| self.spelled_in_file(snippet.clone()).as_ref() == Some(snippet)),
            alias_edit,
            is_deprecated: member.is_some_and(|member| member.is_deprecated),
            doc: candidate.doc.clone(),
            docs_key: candidate.subject().map(key_of_subject),
        })
    }

    fn spelled_in_file(&self, text: String) -> Option<String> {
        let levels = Levels(&self.levels);
        let edit = TextEdit::replace(TextRange::empty(levels.innermost().offset), text);
        Some(levels.edit_in_file(edit)?.text)
    }

    fn plain_text(&self, candidate: &Candidate) -> String {
        let name = &candidate.name;
        match &candidate.kind {
            CandidateKind::UnaliasedModule { full_name, alias: None } => full_name.to_string(),
            CandidateKind::Key if self.rest_of_line.starts_with(':') => quoted_if_needed(name),
            CandidateKind::Key => format!("{}: ", quoted_if_needed(name)),
            CandidateKind::Field => quoted_if_needed(name),
            CandidateKind::MemberKey(member) => format!("{name}: {}", member.arity),
            CandidateKind::Member(member)
                if self.found.call.is_captured && self.found.call.arity.is_none() =>
            {
                format!("{name}/{}", member.arity)
            }
            _ => name.to_string(),
        }
    }

    fn snippet(&self, candidate: &Candidate) -> Option<String> {
        let name = escape(&candidate.name);
        let goes_on = |next: char| next.is_alphanumeric() || matches!(next, '_' | '(' | '=');
        if self.rest_of_line.starts_with(goes_on) {
            return None;
        }
        let call = self.found.call;
        match &candidate.kind {
            CandidateKind::Member(_) if call.arity.is_some() || call.is_captured => None,
            // Most macros are written without parentheses, and many with a block.
            CandidateKind::Member(member) if member.kind == MemberKind::Macro && !call.is_piped => None,
            CandidateKind::Member(member) => {
                Some(format!("{name}({})", self.placeholders(member, call.is_piped.into())))
            }
            CandidateKind::Callback(member) if self.rest_of_line.trim().is_empty() => {
                Some(format!("{name}({}) do\n\t$0\nend", self.placeholders(member, 0)))
            }
            CandidateKind::TagAttribute { delimiters: Some((open, close)) } => {
                Some(format!("{name}={open}$1{close}"))
            }
            CandidateKind::Path if candidate.name.contains([':', '*']) => Some(path_snippet(&candidate.name)),
            _ => None,
        }
    }

    /// One for each parameter without a default, but for the first `given`.
    fn placeholders(&self, member: &Listed, given: usize) -> String {
        let Some(names) = parameter_names(self.document.db, member) else {
            let has_more = *member.arities().start() as usize > given;
            return if has_more { "$1".into() } else { String::new() };
        };
        let numbered = (1..).zip(names.iter().skip(given));
        numbered.map(|(number, name)| placeholder(number, name)).collect::<Vec<_>>().join(", ")
    }
}

fn placeholder(number: u32, text: &str) -> String {
    format!("${{{number}:{}}}", escape(text))
}

/// `/users/:id` with an interpolation for each parameter.
fn path_snippet(path: &str) -> String {
    let mut count = 0;
    let segments = path.split('/').map(|segment| match segment.strip_prefix([':', '*']) {
        Some(parameter) => {
            count += 1;
            format!("#{{{}}}", placeholder(count, parameter))
        }
        None => escape(segment),
    });
    segments.collect::<Vec<_>>().join("/")
}

/// Text that a snippet shows as it is.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}")
}

/// A key as Elixir reads it, which takes quotes unless it is written like a variable.
fn quoted_if_needed(key: &str) -> String {
    let stem = key.strip_suffix(['?', '!']).unwrap_or(key);
    let is_plain = stem.starts_with(|first: char| first.is_lowercase() || first == '_')
        && stem.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    if is_plain {
        return key.into();
    }
    format!("\"{}\"", key.replace('\\', "\\\\").replace('"', "\\\"").replace("#{", "\\#{"))
}

fn one_line(detail: &str) -> String {
    let words = detail.split_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
    let line: Vec<_> = words.take(MAX_DETAIL + 1).collect();
    if line.len() > MAX_DETAIL {
        line[..MAX_DETAIL].iter().chain(&['…']).collect()
    } else {
        line.iter().collect()
    }
}

fn kind_of(candidate: &Candidate) -> SuggestionKind {
    use CandidateKind::*;
    match &candidate.kind {
        Variable => SuggestionKind::Variable,
        ModuleAttribute => SuggestionKind::Attribute,
        Assign => SuggestionKind::Assign,
        Word => SuggestionKind::Keyword,
        Module(_) | UnaliasedModule { .. } => SuggestionKind::Module,
        Member(member) | MemberName(member) | MemberKey(member) => match member.kind {
            MemberKind::Type => SuggestionKind::Type,
            kind if kind.is_macro() => SuggestionKind::Macro,
            _ => SuggestionKind::Function,
        },
        Callback(_) => SuggestionKind::Callback,
        Key | Field => SuggestionKind::Field,
        Tag | Slot => SuggestionKind::Tag,
        TagAttribute { .. } => SuggestionKind::TagAttribute,
        Value => SuggestionKind::Value,
        Path => SuggestionKind::Path,
    }
}
