//! The compiled modules that the host lists, and the source files of libraries, which nobody lists.
//!
//! Nothing is read here. A module's name is that of its file, as Erlang's loader requires.

use std::cmp::Reverse;
use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};

use crate::db::{Database, Db};
use crate::inputs::{File, FileKind};

/// A `.beam` file that the reader can read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompiledFile {
    /// It ends in the module's name, as in `ebin/Elixir.Enum.beam`.
    pub path: PathBuf,
    /// The folder of the project that built it. None for a file of the installation.
    pub project: Option<PathBuf>,
    /// Any number that changes when the file does.
    pub version: u64,
}

impl CompiledFile {
    /// A module of the installed Elixir or Erlang, which every file sees.
    pub fn installed(path: PathBuf, version: u64) -> CompiledFile {
        CompiledFile { path, project: None, version }
    }

    /// A module in a project's `_build`, which the files under `project` see. It may be stale.
    pub fn built(path: PathBuf, project: PathBuf, version: u64) -> CompiledFile {
        CompiledFile { path, project: Some(project), version }
    }

    /// `Enum` or `:lists`.
    fn module(&self) -> Option<String> {
        let atom = self.path.file_stem()?.to_str()?;
        Some(atom.strip_prefix("Elixir.").map_or_else(|| format!(":{atom}"), str::to_owned))
    }
}

#[salsa::input(debug)]
pub struct BeamFile {
    #[returns(deref)]
    pub module: String,
    #[returns(ref)]
    pub listing: CompiledFile,
}

#[salsa::input(singleton)]
struct BeamFiles {
    /// Those of the nearest projects come first, and those of the installation last.
    #[returns(ref)]
    by_module: FxHashMap<String, Vec<Listed>>,
}

/// It repeats the file's project, so that a query that goes through all modules depends on the list alone. Otherwise
/// salsa would look at thousands of inputs whenever it checks that query's memo.
#[derive(PartialEq, Eq)]
struct Listed {
    file: BeamFile,
    project: Option<PathBuf>,
}

impl BeamFile {
    pub fn is_installed(self, db: &dyn Db) -> bool {
        self.listing(db).project.is_none()
    }
}

/// Of the files of one module, the one that the source file at `path` sees.
fn seen_from<'a>(path: &Path, files: &'a [Listed]) -> Option<&'a Listed> {
    files.iter().find(|it| it.project.as_ref().is_none_or(|project| path.starts_with(project)))
}

/// The compiled file of the module, as `from` sees it.
pub fn beam_file(db: &dyn Db, from: File, module: &str) -> Option<BeamFile> {
    let files = BeamFiles::get(db).by_module(db).get(module)?;
    Some(seen_from(from.path(db), files)?.file)
}

/// A compiled module, as far as the list of files tells of it.
pub struct BeamModule<'db> {
    pub name: &'db str,
    pub is_installed: bool,
}

/// The compiled modules that `from` sees and whose names are `wanted`, in no order.
pub fn beam_modules(
    db: &dyn Db,
    from: File,
    wanted: impl Fn(&str) -> bool,
) -> impl Iterator<Item = BeamModule<'_>> {
    let path = from.path(db);
    let all = BeamFiles::get(db).by_module(db).iter();
    all.filter(move |(name, _)| wanted(name)).filter_map(move |(name, files)| {
        Some(BeamModule { name, is_installed: seen_from(path, files)?.project.is_none() })
    })
}

/// The bytes of a compiled file, or of a file that belongs with one.
pub fn read_library_file(db: &dyn Db, path: &Path) -> io::Result<Vec<u8>> {
    db.shared().reader.as_ref().ok_or(io::ErrorKind::NotFound)?.read_library_file(path)
}

/// Tells the reader that a file is of no use.
pub fn pass_over(db: &dyn Db, path: &Path, cause: &dyn std::fmt::Display) {
    if let Some(reader) = &db.shared().reader {
        reader.passed_over(path, &cause.to_string());
    }
}

/// A library's source as a file to go to. It is no part of the workspace, so no index and no search has it.
pub fn library_source(db: &dyn Db, path: &Path, kind: FileKind) -> File {
    db.shared().library_sources.file(db, path, kind)
}

/// Sets the inputs of the compiled files.
pub(crate) struct BeamInputs {
    all: BeamFiles,
    /// salsa never frees an input, so a file keeps its own when it is gone for a while.
    by_path: FxHashMap<PathBuf, BeamFile>,
}

impl BeamInputs {
    pub(crate) fn new(db: &Database) -> BeamInputs {
        let all = BeamFiles::builder(FxHashMap::default()).durability(Durability::HIGH).new(db);
        BeamInputs { all, by_path: FxHashMap::default() }
    }

    /// Sets only what differs, so that an equal list cancels no request.
    pub(crate) fn set(&mut self, db: &mut Database, mut files: Vec<CompiledFile>) {
        files.sort_by_key(|file| Reverse(file.project.as_ref().map(|it| it.as_os_str().len())));
        let mut by_module: FxHashMap<String, Vec<Listed>> = FxHashMap::default();
        for listing in files {
            let Some(module) = listing.module() else { continue };
            let input = *self.by_path.entry(listing.path.clone()).or_insert_with(|| {
                BeamFile::builder(module.clone(), listing.clone()).durability(Durability::HIGH).new(db)
            });
            by_module
                .entry(module)
                .or_default()
                .push(Listed { file: input, project: listing.project.clone() });
            if *input.listing(db) != listing {
                input.set_listing(db).to(listing);
            }
        }
        if *self.all.by_module(db) != by_module {
            self.all.set_by_module(db).to(by_module);
        }
    }
}
