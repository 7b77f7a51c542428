//! The languages that a host knows: the fixed ones, those that ship through the public trait, and the embedder's.

use std::fmt;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use syntax::Language;

use crate::language::{EmbeddedLanguage, LanguageParameter};
use crate::languages::{GraphQl, Sql, Toml, Yaml};
use crate::options::{fixed_languages, with_options};

/// A set of languages. Cloning copies nothing. Where two claim an ID, a sigil or a parameter, the later one has it.
#[derive(Clone)]
pub struct Languages(Arc<Tables>);

#[derive(Clone, Default)]
struct Tables {
    revision: u64,
    /// By the name in [`Language::Registered`].
    parsers: FxHashMap<&'static str, Arc<dyn EmbeddedLanguage>>,
    /// The oldest first.
    ids: Vec<(&'static str, Language)>,
    sigils: FxHashMap<&'static str, Language>,
    /// By the function's name without its `!`, the oldest first.
    parameters: FxHashMap<String, Vec<(LanguageParameter, Language)>>,
}

/// Why a language was not registered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LanguageError {
    /// The language has no ID.
    NoId,
    /// This ID is empty, or has a character that cannot follow `# lang=`.
    InvalidId(&'static str),
    /// Elixir allows no sigil of this name.
    InvalidSigil(&'static str),
}

impl fmt::Display for LanguageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            LanguageError::NoId => f.write_str("a language needs at least one ID"),
            LanguageError::InvalidId(id) => {
                write!(f, "{id:?} cannot be a language's ID; use ASCII letters, digits, `-` and `_`")
            }
            LanguageError::InvalidSigil(name) => write!(
                f,
                "{name:?} cannot be a sigil's name; use one lowercase letter, or uppercase letters and digits, \
                 without the `~`"
            ),
        }
    }
}

impl std::error::Error for LanguageError {}

/// The languages that ship with the analyzer.
impl Default for Languages {
    fn default() -> Languages {
        static SHIPPED: LazyLock<Languages> = LazyLock::new(|| {
            let mut tables = Tables { ids: fixed_languages().to_vec(), ..Tables::default() };
            tables.add(Arc::new(Sql));
            tables.add(Arc::new(GraphQl));
            tables.add(Arc::new(Yaml));
            tables.add(Arc::new(Toml));
            Languages(Arc::new(tables))
        });
        SHIPPED.clone()
    }
}

impl Languages {
    /// Adds a language, in the place of a registered one of the same name. On an error, nothing changes.
    pub fn register(&mut self, language: Arc<dyn EmbeddedLanguage>) -> Result<(), LanguageError> {
        if language.ids().is_empty() {
            return Err(LanguageError::NoId);
        }
        if let Some(id) = language.ids().iter().find(|id| !is_id(id)) {
            return Err(LanguageError::InvalidId(id));
        }
        if let Some(name) = language.sigils().iter().find(|name| !is_sigil_name(name)) {
            return Err(LanguageError::InvalidSigil(name));
        }
        Arc::make_mut(&mut self.0).add(language);
        Ok(())
    }

    /// The language of a `# lang=ID,option…` comment, an annotation or a fence.
    pub fn named(&self, id: &str, options: &[&str]) -> Option<Language> {
        let (_, language) = self.0.ids.iter().rfind(|(known, _)| is_same_id(known, id.trim()))?;
        Some(with_options(*language, options))
    }

    /// A number that grows with each language that is registered.
    pub fn revision(&self) -> u64 {
        self.0.revision
    }

    /// Every ID, in no order.
    pub fn ids(&self) -> impl Iterator<Item = &'static str> {
        self.0.ids.iter().map(|(id, _)| *id)
    }

    /// The registered language that claims the sigil.
    pub fn of_sigil(&self, name: &str) -> Option<Language> {
        self.0.sigils.get(name).copied()
    }

    /// The parameters that registered languages claim in the functions of this name, the latest claim first.
    #[inline]
    pub fn parameters_of(&self, function: &str) -> impl Iterator<Item = &(LanguageParameter, Language)> {
        // It is asked about nearly every name, and mostly no language claims any.
        let claims = Some(&self.0.parameters).filter(|claims| !claims.is_empty());
        claims.and_then(|claims| claims.get(function.trim_end_matches('!'))).into_iter().flatten().rev()
    }

    /// The modules in which registered languages claim a parameter.
    pub fn modules(&self) -> impl Iterator<Item = &str> {
        self.0.parameters.values().flatten().map(|(parameter, _)| parameter.module.as_str())
    }

    pub(crate) fn parser(&self, name: &str) -> Option<Arc<dyn EmbeddedLanguage>> {
        self.0.parsers.get(name).cloned()
    }
}

/// Two sets are equal if one is a clone of the other, with nothing registered since.
impl PartialEq for Languages {
    fn eq(&self, other: &Languages) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Languages {}

impl fmt::Debug for Languages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.ids()).finish()
    }
}

impl Tables {
    fn add(&mut self, parser: Arc<dyn EmbeddedLanguage>) {
        let Some(&name) = parser.ids().first() else { return };
        let language = Language::Registered(name);
        self.remove(language);
        self.ids.extend(parser.ids().iter().map(|id| (*id, language)));
        self.sigils.extend(parser.sigils().iter().map(|sigil| (*sigil, language)));
        for parameter in parser.parameters() {
            let function = parameter.function.trim_end_matches('!').to_owned();
            self.parameters.entry(function).or_default().push((parameter, language));
        }
        self.parsers.insert(name, parser);
        self.revision += 1;
    }

    fn remove(&mut self, language: Language) {
        self.ids.retain(|(_, owner)| *owner != language);
        self.sigils.retain(|_, owner| *owner != language);
        for claims in self.parameters.values_mut() {
            claims.retain(|(_, owner)| *owner != language);
        }
    }
}

fn is_id(id: &str) -> bool {
    !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
}

fn is_same_id(left: &str, right: &str) -> bool {
    let fold = |byte: u8| if byte == b'_' { b'-' } else { byte.to_ascii_lowercase() };
    left.bytes().map(fold).eq(right.bytes().map(fold))
}

fn is_sigil_name(name: &str) -> bool {
    match name.as_bytes() {
        [b'a'..=b'z'] => true,
        [b'A'..=b'Z', rest @ ..] => {
            rest.iter().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
        }
        _ => false,
    }
}
