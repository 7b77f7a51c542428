//! The parameters and struct fields of the workspace that are marked with a language.
//!
//! Every file's analysis needs them, so they are found without the index: a closed file is parsed
//! only if its bytes may hold a mark.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use syntax::Language;

use crate::detect::language_of_comment;
use crate::index::{disk_tree, with_disk_text};
use crate::inputs::Workspace;
use crate::{Db, File};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Annotation {
    pub(crate) module: SmolStr,
    /// Of the function or the field.
    pub(crate) name: SmolStr,
    pub(crate) slot: Slot,
    pub(crate) language: Language,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    Parameter { arity: u32, position: u32 },
    Field,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Annotations {
    by_name: FxHashMap<SmolStr, Vec<Annotation>>,
    /// The annotated modules, and every prefix of their names.
    prefixes: FxHashSet<SmolStr>,
    pub(crate) fingerprint: u64,
}

impl Annotations {
    pub(crate) fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }

    pub(crate) fn named(&self, name: &str) -> &[Annotation] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn has_module_under(&self, prefix: &str) -> bool {
        self.prefixes.contains(prefix)
    }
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
    for annotation in files.into_iter().flat_map(|(_, annotations)| annotations) {
        annotation.hash(&mut hasher);
        let module = &annotation.module;
        let ends = module.match_indices('.').map(|(at, _)| at).chain([module.len()]);
        all.prefixes.extend(ends.map(|end| SmolStr::new(&module[..end])));
        all.by_name.entry(annotation.name.clone()).or_default().push(annotation.clone());
    }
    Arc::new(Annotations { fingerprint: hasher.finish(), ..all })
}

#[salsa::tracked(returns(deref))]
fn annotated_on_disk(db: &dyn Db) -> Vec<File> {
    let files = Workspace::get(db).files(db).iter().copied();
    files.filter(|file| !disk_annotations(db, *file).is_empty()).collect()
}

#[salsa::tracked(returns(deref))]
pub(crate) fn disk_annotations(db: &dyn Db, file: File) -> Vec<Annotation> {
    if with_disk_text(db, file, may_have_marks) {
        disk_tree(db, file).annotations.clone()
    } else {
        Vec::new()
    }
}

#[salsa::tracked(returns(deref))]
fn open_annotations(db: &dyn Db, file: File) -> Vec<Annotation> {
    file.open_tree(db).as_ref().map_or_else(Vec::new, |tree| tree.annotations.clone())
}

fn may_have_marks(text: &str) -> bool {
    let bytes = text.as_bytes();
    memmem::find(bytes, b"string_syntax").is_some()
        || memchr::memchr_iter(b'#', bytes).any(|at| language_of_comment(&text[at..]).is_some())
}
