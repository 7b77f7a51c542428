//! Reads files for the database, remembering which reads failed, and for the readers of Mix's scripts.

use std::ffi::OsString;
use std::fs::{File, FileType, Metadata};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use ide::{EntryKind, FileReader, FileSystem};
use rustc_hash::FxHashMap;

/// Far above the size that is analysed. It only keeps a huge file or an endless stream out of memory.
const MAX_READ: u64 = 128 << 20;

#[derive(Default)]
pub(crate) struct Disk {
    /// What can be read only once: standard input and pipes.
    streams: FxHashMap<PathBuf, Vec<u8>>,
    failures: Mutex<FxHashMap<PathBuf, String>>,
}

impl Disk {
    /// Reads `stream` now, and serves its bytes as the file at `path`.
    pub(crate) fn add_stream(&mut self, path: PathBuf, stream: impl Read) -> io::Result<()> {
        self.streams.insert(path, read_capped(stream, 0)?);
        Ok(())
    }

    /// The bytes of the stream that stands for `path`.
    pub(crate) fn stream(&self, path: &Path) -> Option<&[u8]> {
        self.streams.get(path).map(Vec::as_slice)
    }

    /// Why `path` could not be read, if it could not.
    pub(crate) fn take_failure(&self, path: &Path) -> Option<String> {
        self.failures.lock().unwrap_or_else(PoisonError::into_inner).remove(path)
    }
}

impl FileReader for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(bytes) = self.streams.get(path) {
            return Ok(bytes.clone());
        }
        tracing::trace!(file = ?path, "reading");
        read_file(path).inspect_err(|error| {
            let mut failures = self.failures.lock().unwrap_or_else(PoisonError::into_inner);
            failures.insert(path.to_owned(), error.to_string());
        })
    }

    fn read_library_file(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Opening a pipe would block.
        match path.metadata()? {
            metadata if !metadata.is_file() => Err(io::Error::other("it is not a regular file")),
            metadata if metadata.len() >= MAX_READ => Err(io::Error::other("it is too large")),
            _ => read_file(path),
        }
    }

    fn passed_over(&self, path: &Path, cause: &str) {
        crate::terminal::report("warning", &format!("passed over {}: {cause}", path.display()));
    }
}

/// The disk as it is now, for evaluating `mix.exs` and `.formatter.exs`.
pub(crate) struct System;

impl FileSystem for System {
    fn read(&self, file: &Path) -> io::Result<Vec<u8>> {
        read_file(file)
    }

    fn kind(&self, path: &Path) -> Option<EntryKind> {
        path.metadata().ok().map(|metadata| entry_kind(metadata.file_type()))
    }

    fn list(&self, folder: &Path) -> Vec<(OsString, EntryKind)> {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        let kind_of = |entry: &std::fs::DirEntry| match entry.file_type() {
            Ok(file_type) if !file_type.is_symlink() => entry_kind(file_type),
            _ => self.kind(&entry.path()).unwrap_or(EntryKind::Other),
        };
        entries.map(|entry| (entry.file_name(), kind_of(&entry))).collect()
    }

    fn real_path(&self, folder: &Path) -> PathBuf {
        folder.canonicalize().unwrap_or_else(|_| folder.to_owned())
    }

    fn variable(&self, name: &str) -> Option<String> {
        std::env::var(name).ok().filter(|value| !value.is_empty())
    }
}

fn entry_kind(file_type: FileType) -> EntryKind {
    if file_type.is_dir() {
        EntryKind::Folder
    } else if file_type.is_file() {
        EntryKind::File
    } else {
        EntryKind::Other
    }
}

/// All that `stream` gives, for a text that is written back and so must not be cut.
pub(crate) fn read_whole(stream: impl Read) -> io::Result<Vec<u8>> {
    let bytes = read_capped(stream, 0)?;
    if bytes.len() as u64 == MAX_READ { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}

pub(crate) fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    read_capped(file, size)
}

/// What lies past the cap is dropped: the database refuses a file of that size whatever it holds.
fn read_capped(stream: impl Read, size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(size.min(MAX_READ) as usize);
    stream.take(MAX_READ).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// `path` as seen from `base`, without `.` and `..`, so that one file has one name in the database.
pub(crate) fn absolute(base: &Path, path: &Path) -> PathBuf {
    let mut result = if path.is_absolute() { PathBuf::new() } else { base.to_owned() };
    for component in path.components() {
        match component {
            Component::CurDir => {}
            // The parent of a link is that of its target.
            Component::ParentDir if result.is_symlink() => result.push(component),
            Component::ParentDir if result.file_name().is_some() => _ = result.pop(),
            _ => result.push(component),
        }
    }
    result
}

/// The one name that all names of a file share: absolute, without links, and in the letter case that the disk has.
/// What does not exist keeps its name, under the real name of the nearest folder that does.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolved = path.ancestors().find_map(|existing| {
        let mut real_path = existing.canonicalize().ok()?;
        real_path.extend(path.strip_prefix(existing).ok()?);
        Some(real_path)
    });
    resolved.unwrap_or(path)
}

/// Whether the file or folder was written, renamed or removed at `time` or later.
pub(crate) fn has_changed_since(path: &Path, time: SystemTime) -> bool {
    path.metadata().ok().and_then(|metadata| time_of_change(&metadata)).is_none_or(|changed| changed >= time)
}

/// Unlike the time of modification, no program can set this one back.
#[cfg(unix)]
fn time_of_change(metadata: &Metadata) -> Option<SystemTime> {
    use std::os::unix::fs::MetadataExt;

    let age =
        std::time::Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec().try_into().ok()?);
    SystemTime::UNIX_EPOCH.checked_add(age)
}

#[cfg(not(unix))]
fn time_of_change(metadata: &Metadata) -> Option<SystemTime> {
    metadata.modified().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stream_that_reaches_the_cap_is_refused_and_not_cut() {
        let read =
            |size| read_whole(io::repeat(b' ').take(size)).map(|it| it.len() as u64).map_err(|it| it.kind());
        assert_eq!(read(MAX_READ - 1), Ok(MAX_READ - 1));
        assert_eq!(read(MAX_READ), Err(io::ErrorKind::FileTooLarge));
    }
}
