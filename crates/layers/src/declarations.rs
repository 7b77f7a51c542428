//! The modules of a file that change how other files' literals are read: Ecto repos, and definers of sigils.
//!
//! Like annotations, they are found without the index: a closed file is parsed only if its bytes may hold one.

use hir_def::ModuleName;
use hir_def::forms::{Namespace, Visibility};
use hir_def::item_tree::ItemTree;
use memchr::memmem;

/// The sigils that have a built-in language.
pub(crate) const SIGILS: [&str; 10] = ["r", "R", "H", "E", "e", "L", "D", "T", "N", "U"];

/// The modules whose sigils are the standard ones.
const STANDARD_DEFINERS: [&str; 4] =
    ["Kernel", "Phoenix.Component", "Phoenix.HTML", "Phoenix.LiveView.Helpers"];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Declaration {
    /// A module that says `use Ecto.Repo`, or the like of a library that wraps it.
    Repo(ModuleName),
    /// A module that is named like a repo, and uses nothing that could make it one.
    NoRepo(ModuleName),
    /// A module has its own meaning for one of [`SIGILS`].
    Sigil { module: ModuleName, name: &'static str, visibility: Visibility },
}

impl Declaration {
    pub(crate) fn module(&self) -> &ModuleName {
        match self {
            Declaration::Repo(module) | Declaration::NoRepo(module) | Declaration::Sigil { module, .. } => {
                module
            }
        }
    }
}

pub(crate) fn is_named_like_repo(module: &str) -> bool {
    module.ends_with("Repo")
}

pub(crate) fn is_standard_definer(module: &str) -> bool {
    STANDARD_DEFINERS.contains(&module)
}

pub(crate) fn declarations(tree: &ItemTree) -> Vec<Declaration> {
    let mut found = Vec::new();
    for module in tree.modules.values() {
        let Some(name) = module.name.clone() else { continue };
        if module.uses.iter().any(|used| is_named_like_repo(used)) {
            found.push(Declaration::Repo(name));
        } else if is_named_like_repo(&name) && module.uses.is_empty() {
            found.push(Declaration::NoRepo(name));
        }
    }
    for member in
        tree.members.values().filter(|it| !it.is_quoted && it.kind.namespace() == Namespace::Functions)
    {
        if let Some(letters) = member.name.strip_prefix("sigil_")
            && let Some(name) = SIGILS.into_iter().find(|name| *name == letters && member.takes(2))
            && let Some(module) = member.module.and_then(|id| tree.modules[id].name.clone())
            && !is_standard_definer(&module)
        {
            found.push(Declaration::Sigil { module, name, visibility: member.visibility });
        }
    }
    found
}

/// Whether the text of a file may hold a declaration.
pub(crate) fn may_declare(text: &str) -> bool {
    let bytes = text.as_bytes();
    // The word before the name at `at`, which has only name characters and spaces between.
    let word_before = |at: usize| {
        let is_name = |char: char| char.is_alphanumeric() || matches!(char, '_' | '.');
        let before = text[..at].trim_end_matches(is_name).trim_end_matches([' ', '\t', '\r', '\n', '(']);
        &before[before.trim_end_matches(is_name).len()..]
    };
    // A name is looked at once, from its end, so that a long one costs no more than its length.
    let ends_name =
        |end: usize| bytes.get(end).is_none_or(|next| !next.is_ascii_alphanumeric() && !b"_.".contains(next));
    let declares_repo =
        |at: usize| ends_name(at + "Repo".len()) && matches!(word_before(at), "use" | "defmodule");
    let defines_sigil = |at: usize| {
        let letter = at + "sigil_".len();
        text.get(letter..letter + 1).is_some_and(|letter| SIGILS.contains(&letter))
            && ends_name(letter + 1)
            && word_before(at).starts_with("def")
    };
    memmem::find_iter(bytes, b"Repo").any(declares_repo)
        || memmem::find_iter(bytes, b"sigil_").any(defines_sigil)
}
