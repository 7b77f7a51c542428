//! Lists the compiled files of an installation or of a project's `_build`. None is opened.

use std::cmp::Reverse;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use ide::CompiledFile;
use rustc_hash::FxBuildHasher;

pub(crate) const BUILD_FOLDER: &str = "_build";

/// What a folder holds, in order. A folder that cannot be read holds nothing.
pub(super) fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().into_iter().flatten().flatten().map(|it| it.path()).collect();
    paths.sort();
    paths
}

/// By the numbers in the last part of each path.
pub(super) fn sort_latest_first(paths: &mut [PathBuf]) {
    paths.sort_by_cached_key(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let numbers = name.split(|char: char| !char.is_ascii_digit()).filter_map(|it| it.parse().ok());
        Reverse(numbers.collect::<Vec<u64>>())
    });
}

fn beam_files(ebin: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    entries(ebin).into_iter().filter(|path| path.extension().is_some_and(|extension| extension == "beam"))
}

/// `applications` holds a folder for each. An upgrade of Erlang may leave an older version of one behind.
pub(crate) fn installed(applications: &Path) -> Vec<CompiledFile> {
    let mut folders = entries(applications);
    sort_latest_first(&mut folders);
    let files = folders.iter().flat_map(|application| beam_files(&application.join("ebin")));
    files.map(|path| CompiledFile::installed(path, 0)).collect()
}

/// The folders from a project's `_build` down to each `ebin`, with those of `dev` first and those of `test` next.
pub(crate) fn build_folders(project: &Path) -> Vec<PathBuf> {
    let mut folders = vec![project.join(BUILD_FOLDER)];
    let mut environments = entries(&folders[0]);
    environments.sort_by_key(|it| (!it.ends_with("dev"), !it.ends_with("test")));
    for environment in environments {
        let applications = environment.join("lib");
        folders.extend([environment, applications.clone()]);
        folders.extend(entries(&applications).into_iter().flat_map(|it| [it.join("ebin"), it]));
    }
    folders.retain(|folder| folder.is_dir());
    folders
}

/// `folders` are those that [`build_folders`] gave for the project.
pub(crate) fn built(project: &Path, folders: &[PathBuf]) -> Vec<CompiledFile> {
    let paths = folders.iter().filter(|folder| folder.ends_with("ebin")).flat_map(|ebin| beam_files(ebin));
    let listed = paths.filter_map(|path| {
        let metadata = path.metadata().ok()?;
        let version = FxBuildHasher.hash_one((metadata.modified().ok(), metadata.len()));
        Some(CompiledFile::built(path, project.to_owned(), version))
    });
    listed.collect()
}
