//! The source files on disk. One that has several names, through links, is tracked under one of them.
//!
//! Paths are compared by their bytes, so none may have a `.`, or a doubled or final separator.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::ops::Bound;
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use ide::{FileKind, Origin};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Scope;
use crate::discovery::{Route, Selection, SourceFile};
use crate::disk;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Name {
    pub(super) path: Arc<Path>,
    pub(super) kind: FileKind,
    pub(super) origin: Origin,
    route: Route,
}

/// As a key, its bytes hash several times faster than a path does.
type RealPath = Arc<OsStr>;

#[derive(Default)]
struct DiskFile {
    names: Vec<Name>,
    /// The name that the host has, and a time before the host was told to read the file.
    tracked: Option<(Name, SystemTime)>,
}

#[derive(Default)]
pub(super) struct Files {
    /// By the bytes of every name. In this order, all that is under a folder stands together.
    real_paths: BTreeMap<Box<OsStr>, RealPath>,
    by_real_path: FxHashMap<RealPath, DiskFile>,
}

/// What the host must be told, in this order.
#[derive(Default)]
pub(super) struct Changes {
    pub(super) gone: Vec<Arc<Path>>,
    /// The files that are new or have changed.
    pub(super) fresh: Vec<Name>,
    /// How many of those are new.
    pub(super) new_files: usize,
}

impl Files {
    pub(super) fn count(&self) -> usize {
        self.by_real_path.len()
    }

    /// The name under which the host has the file.
    pub(super) fn name_of(&self, real_path: &Path) -> Option<&Path> {
        let (name, _) = self.by_real_path.get(real_path.as_os_str())?.tracked.as_ref()?;
        Some(&name.path)
    }

    /// Takes in that a search of `scope`, which began after `since`, found exactly `found`.
    pub(super) fn update(&mut self, scope: &Scope, found: Vec<SourceFile>, since: SystemTime) -> Changes {
        let mut touched: Vec<RealPath> =
            scope.paths().flat_map(|path| self.remove_names_under(path)).collect();
        self.by_real_path.reserve(found.len());
        touched.extend(found.into_iter().map(|file| self.add_name(file)));

        let changed = Selection::new(scope.changed.iter().cloned());
        let (mut changes, mut seen) = (Changes::default(), FxHashSet::default());
        for real_path in touched.iter().filter(|real_path| seen.insert(*real_path)) {
            let Some(file) = self.by_real_path.get_mut(real_path) else { continue };
            file.settle(&changed, since, &mut changes);
            if file.names.is_empty() {
                self.by_real_path.remove(real_path);
            }
        }
        changes
    }

    /// Returns the files that had those names.
    fn remove_names_under(&mut self, top: &Path) -> Vec<RealPath> {
        let as_folder = top.join("");
        let onward =
            self.real_paths.range::<OsStr, _>((Bound::Included(as_folder.as_os_str()), Bound::Unbounded));
        let is_inside =
            |path: &&OsStr| path.as_encoded_bytes().starts_with(as_folder.as_os_str().as_encoded_bytes());
        let inside = onward.map(|(path, _)| &**path).take_while(is_inside);
        let paths: Vec<Box<OsStr>> = inside.chain([top.as_os_str()]).map(Box::from).collect();
        let mut touched = Vec::new();
        for path in paths {
            let Some(real_path) = self.real_paths.remove(&path) else { continue };
            if let Some(file) = self.by_real_path.get_mut(&real_path) {
                file.names.retain(|name| name.path.as_os_str() != &*path);
            }
            touched.push(real_path);
        }
        touched
    }

    fn add_name(&mut self, file: SourceFile) -> RealPath {
        let name = Name { path: file.path.into(), kind: file.kind, origin: file.origin, route: file.route };
        let real_path = RealPath::from(file.real_path.into_os_string());
        let names = &mut self.by_real_path.entry(real_path.clone()).or_default().names;
        if !names.contains(&name) {
            self.real_paths.insert(name.path.as_os_str().into(), real_path.clone());
            names.reserve_exact(1);
            names.push(name);
        }
        real_path
    }
}

impl DiskFile {
    /// Chooses the file's name, and adds what the host must be told of it.
    fn settle(&mut self, changed: &Selection, since: SystemTime, changes: &mut Changes) {
        // Where two roots share a file, the project's claim wins.
        let best = self.names.iter().min_by_key(|name| (name.route, name.origin, &name.path));
        match &self.tracked {
            Some((old, read_after)) if best == Some(old) => {
                let is_reported = self.names.iter().any(|name| changed.contains(&name.path));
                if !is_reported && !disk::has_changed_since(&old.path, *read_after) {
                    return;
                }
            }
            Some((old, _)) if best.is_none_or(|best| best.path != old.path) => {
                changes.gone.push(old.path.clone())
            }
            Some(_) => {}
            None => changes.new_files += 1,
        }
        self.tracked = best.map(|best| (best.clone(), since));
        changes.fresh.extend(best.cloned());
    }
}
