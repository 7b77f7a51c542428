//! What the whole workspace says of languages: the parameters and struct fields that are marked with one, the
//! modules of `declarations`, and the languages that are registered.
//!
//! Every file's analysis needs them, so they are found without the index: a closed file is parsed only if its bytes
//! may hold a mark.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use base_db::{Db, File, FileKind, Workspace};
use embedded::Languages;
use hir_def::ModuleName;
use hir_def::forms::Visibility;
use hir_def::item_tree::{Annotation, ItemTree, language_comment};
use hir_def::string_flow::Slot;
use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use syntax::Language;

use crate::declarations::{Declaration, declarations, is_named_like_repo, may_declare};
use crate::settings::Settings;

/// A parameter or a field whose mark names a language that we know.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Marked {
    /// None at the top of a file.
    pub(crate) module: Option<ModuleName>,
    pub(crate) slot: Slot,
    pub(crate) language: Language,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Annotations {
    pub(crate) languages: Languages,
    /// By the name of the function or the field.
    by_name: FxHashMap<SmolStr, Vec<Marked>>,
    declarations: FxHashMap<ModuleName, Vec<Declaration>>,
    /// Some module offers a sigil of its own, which a `use` may import.
    has_shared_sigils: bool,
    /// The modules of all the above, and every prefix of their names.
    prefixes: FxHashSet<SmolStr>,
    pub(crate) fingerprint: u64,
}

impl Annotations {
    pub(crate) fn has_marks(&self) -> bool {
        !self.by_name.is_empty()
    }

    /// Whether what a `use` imports could change a literal's language in a way that is worth waiting for the index.
    pub(crate) fn needs_index(&self) -> bool {
        self.has_marks() || self.has_shared_sigils
    }

    pub(crate) fn named(&self, name: &str) -> &[Marked] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn has_module_under(&self, prefix: &str) -> bool {
        self.prefixes.contains(prefix)
    }

    /// A module that the workspace says nothing of is judged by its name.
    pub(crate) fn is_repo(&self, module: &str) -> bool {
        let declared = self.declared_by(module);
        declared.iter().any(|it| matches!(it, Declaration::Repo(_)))
            || is_named_like_repo(module) && !declared.iter().any(|it| matches!(it, Declaration::NoRepo(_)))
    }

    pub(crate) fn defines_sigil(&self, module: &str, sigil: &str) -> bool {
        self.declared_by(module)
            .iter()
            .any(|it| matches!(it, Declaration::Sigil { name, .. } if *name == sigil))
    }

    fn declared_by(&self, module: &str) -> &[Declaration] {
        self.declarations.get(module).map_or(&[], Vec::as_slice)
    }

    fn note_module(&mut self, module: &str) {
        let ends = module.match_indices('.').map(|(at, _)| at).chain([module.len()]);
        self.prefixes.extend(ends.map(|end| SmolStr::new(&module[..end])));
    }

    fn add_annotation(&mut self, annotation: &Annotation) {
        let Annotation { module, name, slot, language } = annotation;
        let Some(language) = language_of_text(&self.languages, language) else { return };
        if let Some(module) = module {
            self.note_module(module);
        }
        self.by_name.entry(name.clone()).or_default().push(Marked {
            module: module.clone(),
            slot: *slot,
            language,
        });
    }

    fn add_declaration(&mut self, declaration: &Declaration) {
        self.note_module(declaration.module());
        self.has_shared_sigils |=
            matches!(declaration, Declaration::Sigil { visibility: Visibility::Public, .. });
        self.declarations.entry(declaration.module().clone()).or_default().push(declaration.clone());
    }
}

/// What one file adds to the annotations.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
struct FileMarks {
    annotations: Vec<Annotation>,
    declarations: Vec<Declaration>,
}

impl FileMarks {
    fn of(tree: &ItemTree) -> FileMarks {
        FileMarks { annotations: tree.annotations.clone(), declarations: declarations(tree) }
    }

    fn is_empty(&self) -> bool {
        self.annotations.is_empty() && self.declarations.is_empty()
    }
}

/// The ID and the options of `ID[,option…]`, each a slice of the text. Any words after them are a remark.
pub(crate) fn words_of_mark(text: &str) -> Vec<&str> {
    let is_word = |char: char| char.is_ascii_alphanumeric() || matches!(char, '-' | '_' | ':');
    let (mut words, mut rest) = (Vec::new(), Some(text));
    while let Some(text) = rest.map(|rest| rest.trim_start_matches([' ', '\t'])) {
        let (word, after) = text.split_at(text.find(|char| !is_word(char)).unwrap_or(text.len()));
        words.push(word);
        rest = after.trim_start_matches([' ', '\t']).strip_prefix(',');
    }
    words
}

/// The language that `ID[,option…]` names.
pub(crate) fn language_of_text(languages: &Languages, text: &str) -> Option<Language> {
    let words = words_of_mark(text);
    languages.named(words[0], &words[1..])
}

/// Looks for marks in the copy of a file on disk, which the first analysis of any file would otherwise do.
pub fn scan_for_annotations(db: &dyn Db, file: File) {
    disk_annotations(db, file);
}

/// Joins the marks of all files, which the first analysis of any file would otherwise do.
pub fn collect_annotations(db: &dyn Db) {
    annotations(db);
}

#[salsa::tracked(returns(ref))]
pub(crate) fn annotations(db: &dyn Db) -> Arc<Annotations> {
    let open = Workspace::get(db).open_files(db);
    // The first answers about an open file must not wait until every other has been read.
    let on_disk = if Workspace::get(db).is_indexing(db) { &[] } else { annotated_on_disk(db) };
    let closed = on_disk.iter().filter(|file| !open.contains(file));
    let mut files: Vec<_> = closed.map(|file| (*file, disk_annotations(db, *file))).collect();
    files.extend(
        open.iter().map(|file| (*file, open_annotations(db, *file))).filter(|(_, it)| !it.is_empty()),
    );
    files.sort_by_key(|(file, _)| file.path(db));

    let languages = Settings::get(db).languages(db);
    let mut all = Annotations { languages: languages.clone(), ..Annotations::default() };
    languages.modules().for_each(|module| all.note_module(module));
    let mut hasher = DefaultHasher::new();
    languages.revision().hash(&mut hasher);
    for (_, marks) in files {
        marks.hash(&mut hasher);
        marks.annotations.iter().for_each(|annotation| all.add_annotation(annotation));
        marks.declarations.iter().for_each(|declaration| all.add_declaration(declaration));
    }
    Arc::new(Annotations { fingerprint: hasher.finish(), ..all })
}

#[salsa::tracked(returns(deref))]
fn annotated_on_disk(db: &dyn Db) -> Vec<File> {
    let files = Workspace::get(db).files(db).iter().copied();
    files.filter(|file| !disk_annotations(db, *file).is_empty()).collect()
}

#[salsa::tracked(returns(ref))]
fn disk_annotations(db: &dyn Db, file: File) -> FileMarks {
    if file.kind(db) != FileKind::Elixir {
        return FileMarks::default();
    }
    if Workspace::get(db).indexes_all(db) {
        return FileMarks::of(hir_def::disk_tree(db, file));
    }
    // The text is held while the tree is built, so that the file is read once for both.
    let source = base_db::read_disk(db, file);
    if may_have_marks(source.analysed_text()) {
        FileMarks::of(hir_def::disk_tree(db, file))
    } else {
        FileMarks::default()
    }
}

#[salsa::tracked(returns(ref))]
fn open_annotations(db: &dyn Db, file: File) -> FileMarks {
    FileMarks::of(hir_def::item_tree(db, file))
}

fn may_have_marks(text: &str) -> bool {
    let bytes = text.as_bytes();
    memmem::find(bytes, b"string_syntax").is_some()
        || memchr::memchr_iter(b'#', bytes).any(|at| language_comment(&text[at..]).is_some())
        || may_declare(text)
}
