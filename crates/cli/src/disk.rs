//! Reads files for the database, and remembers which reads failed.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use ide::FileReader;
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
        read_file(path).inspect_err(|error| {
            let mut failures = self.failures.lock().unwrap_or_else(PoisonError::into_inner);
            failures.insert(path.to_owned(), error.to_string());
        })
    }
}

fn read_file(path: &Path) -> io::Result<Vec<u8>> {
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
