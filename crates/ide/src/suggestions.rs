//! Completion of names in Elixir and in templates.
//!
//! `hir` finds what could be written at the caret. `ranking` puts the likeliest first, and `writing` spells each.

mod ranking;
#[cfg(test)]
mod tests;
mod writing;

use hir::candidates::{self, Subject};
use hir_def::Reach;
use hir_def::forms::Namespace;

use crate::analysis::Document;
use crate::{Analysis, Cancellable, FileId, TextEdit, TextSize};

/// The keys after which [`Analysis::suggestions`] may have offers, though no letter of a name is typed yet.
pub const SUGGESTION_KEYS: &[char] = &['.', '@', '%', '<', ':', '/', '"'];

/// No menu shows more, and each costs time to write and to send.
const MAX_SUGGESTIONS: usize = 400;

/// How a request for suggestions is made. The default is a user who asks, in an editor that takes no snippets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SuggestionOptions {
    /// The editor asks by itself, after a key. It is then offered nothing where no name is begun or announced.
    pub is_automatic: bool,
    /// Whether to write [`Suggestion::snippet`].
    pub wants_snippets: bool,
    /// Looks only at the file and the standard library, so that the answer need not wait for the index.
    pub avoids_index: bool,
}

/// A name that could be written at the caret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suggestion {
    /// The bare name, which fits what is typed.
    pub name: String,
    /// What a menu shows, such as `map/2`.
    pub label: String,
    /// What it names.
    pub kind: SuggestionKind,
    /// A few words on one line to show beside it, such as a module or a type.
    pub detail: Option<String>,
    /// Replaces what is typed of the name with plain text.
    pub edit: TextEdit,
    /// To write in place of the edit's text, in the snippet syntax of LSP.
    pub snippet: Option<String>,
    /// Adds the alias that the name needs. It lies before the other edit.
    pub alias_edit: Option<TextEdit>,
    /// Whether it is known to be deprecated.
    pub is_deprecated: bool,
    /// The doc of a component's attribute or slot, in Markdown.
    pub doc: Option<String>,
    /// What [`Analysis::suggestion_docs`] takes. It stays valid when files change.
    pub docs_key: Option<String>,
}

/// What a suggestion names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SuggestionKind {
    /// A variable.
    Variable,
    /// A module attribute.
    Attribute,
    /// An assign of a template.
    Assign,
    /// A word of the language, such as `nil`, or a built-in type.
    Keyword,
    /// A module, or a segment that leads to modules.
    Module,
    /// A function or a component.
    Function,
    /// A macro or a guard.
    Macro,
    /// A type.
    Type,
    /// A callback to define.
    Callback,
    /// A key of a struct.
    Field,
    /// An HTML tag or a slot.
    Tag,
    /// An attribute of a tag.
    TagAttribute,
    /// A value of an attribute.
    Value,
    /// The path of a route.
    Path,
}

impl Analysis {
    /// The names that could be written at the caret, the likeliest first. Ask again after each key, as they are
    /// chosen by what is typed. [`Analysis::completions`] has the offers inside a regex and other embedded languages.
    pub fn suggestions(
        &self,
        file: FileId,
        caret: TextSize,
        options: SuggestionOptions,
    ) -> Cancellable<Vec<Suggestion>> {
        self.with(file, |it| suggestions(it, it.offset(caret), options))
    }

    /// The head, the specs and the doc of a suggestion that was made in `file`, in Markdown.
    pub fn suggestion_docs(&self, file: FileId, docs_key: &str) -> Cancellable<Option<String>> {
        self.with_file(file, |db, file| {
            let declared = subject_of_key(docs_key)?.find(db, file, Reach::Workspace)?;
            Some(hir::documentation::of_declared(db, declared)?.to_markdown())
        })
    }
}

fn suggestions(document: Document<'_>, caret: TextSize, options: SuggestionOptions) -> Vec<Suggestion> {
    let reach = if options.avoids_index { Reach::File } else { Reach::Workspace };
    let Some(mut found) = candidates::at(document.db, document.file, caret, reach) else { return Vec::new() };
    if options.is_automatic && found.typed.is_empty() && !found.is_announced {
        return Vec::new();
    }
    ranking::sort(document, &mut found, reach);
    let writer = writing::Writer::new(document, &found, options);
    found.all.iter().filter_map(|candidate| writer.suggestion(candidate)).take(MAX_SUGGESTIONS).collect()
}

const NAMESPACES: [(Namespace, &str); 3] =
    [(Namespace::Functions, "function"), (Namespace::Types, "type"), (Namespace::Callbacks, "callback")];

/// The parts stand on lines of their own.
fn key_of_subject(Subject { module, member }: Subject) -> String {
    let Some((namespace, name, arity)) = member else { return module.into() };
    let word = NAMESPACES.iter().find(|(it, _)| *it == namespace).map_or("", |(_, word)| word);
    format!("{module}\n{word}\n{name}\n{arity}")
}

fn subject_of_key(key: &str) -> Option<Subject> {
    match key.lines().collect::<Vec<_>>()[..] {
        [module] => Some(Subject { module: module.into(), member: None }),
        [module, word, name, arity] => {
            let (namespace, _) = NAMESPACES.iter().find(|(_, it)| *it == word)?;
            Some(Subject {
                module: module.into(),
                member: Some((*namespace, name.into(), arity.parse().ok()?)),
            })
        }
        _ => None,
    }
}
