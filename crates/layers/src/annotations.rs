//! The parameters and struct fields of the workspace that are marked with a language.
//!
//! Every file's analysis needs them, so they are found without the index: a closed file is parsed only if its bytes
//! may hold a mark.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use base_db::{Db, File, FileKind, Workspace};
use hir_def::ModuleName;
use hir_def::item_tree::{Annotation, language_comment};
use hir_def::string_flow::Slot;
use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use syntax::Language;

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
    /// By the name of the function or the field.
    by_name: FxHashMap<SmolStr, Vec<Marked>>,
    /// The annotated modules, and every prefix of their names.
    prefixes: FxHashSet<SmolStr>,
    pub(crate) fingerprint: u64,
}

impl Annotations {
    pub(crate) fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }

    pub(crate) fn named(&self, name: &str) -> &[Marked] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn has_module_under(&self, prefix: &str) -> bool {
        self.prefixes.contains(prefix)
    }
}

/// The language that `ID[,option…]` names. Any words after it are a remark.
pub(crate) fn language_of_text(text: &str) -> Option<Language> {
    let is_word = |char: char| char.is_ascii_alphanumeric() || matches!(char, '-' | '_' | ':');
    let (mut words, mut rest) = (Vec::new(), Some(text));
    while let Some(text) = rest.map(|rest| rest.trim_start_matches([' ', '\t'])) {
        let (word, after) = text.split_at(text.find(|char| !is_word(char)).unwrap_or(text.len()));
        words.push(word);
        rest = after.trim_start_matches([' ', '\t']).strip_prefix(',');
    }
    embedded::language_named(words[0], &words[1..])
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
    let closed = annotated_on_disk(db).iter().filter(|file| !open.contains(file));
    let mut files: Vec<_> = closed.map(|file| (*file, disk_annotations(db, *file))).collect();
    files.extend(
        open.iter().map(|file| (*file, open_annotations(db, *file))).filter(|(_, it)| !it.is_empty()),
    );
    files.sort_by_key(|(file, _)| file.path(db));

    let (mut all, mut hasher) = (Annotations::default(), DefaultHasher::new());
    for Annotation { module, name, slot, language } in
        files.into_iter().flat_map(|(_, annotations)| annotations)
    {
        let Some(language) = language_of_text(language) else { continue };
        (module, name, slot, language).hash(&mut hasher);
        if let Some(module) = module {
            let ends = module.match_indices('.').map(|(at, _)| at).chain([module.len()]);
            all.prefixes.extend(ends.map(|end| SmolStr::new(&module[..end])));
        }
        all.by_name.entry(name.clone()).or_default().push(Marked {
            module: module.clone(),
            slot: *slot,
            language,
        });
    }
    Arc::new(Annotations { fingerprint: hasher.finish(), ..all })
}

#[salsa::tracked(returns(deref))]
fn annotated_on_disk(db: &dyn Db) -> Vec<File> {
    let files = Workspace::get(db).files(db).iter().copied();
    files.filter(|file| !disk_annotations(db, *file).is_empty()).collect()
}

#[salsa::tracked(returns(deref))]
fn disk_annotations(db: &dyn Db, file: File) -> Vec<Annotation> {
    if file.kind(db) != FileKind::Elixir {
        return Vec::new();
    }
    // The text is held while the tree is built, so that the file is read once for both.
    let source = base_db::read_disk(db, file);
    if may_have_marks(source.analysed_text()) {
        hir_def::disk_tree(db, file).annotations.clone()
    } else {
        Vec::new()
    }
}

#[salsa::tracked(returns(deref))]
fn open_annotations(db: &dyn Db, file: File) -> Vec<Annotation> {
    hir_def::item_tree(db, file).annotations.clone()
}

fn may_have_marks(text: &str) -> bool {
    let bytes = text.as_bytes();
    memmem::find(bytes, b"string_syntax").is_some()
        || memchr::memchr_iter(b'#', bytes).any(|at| language_comment(&text[at..]).is_some())
}
