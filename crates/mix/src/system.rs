//! What this crate needs to know of the machine. The caller supplies it, as nothing here does I/O.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

/// The disk, for reading only. Every path is absolute, and links are followed.
pub trait FileSystem {
    /// The bytes of a file.
    fn read(&self, file: &Path) -> io::Result<Vec<u8>>;

    /// What is at `path`, if anything is.
    fn kind(&self, path: &Path) -> Option<EntryKind>;

    /// The names in a folder, in any order. There are none in a folder that cannot be read.
    fn list(&self, folder: &Path) -> Vec<(OsString, EntryKind)>;

    /// The path of a folder without links, by which a search notices a link that leads in a circle.
    fn real_path(&self, folder: &Path) -> PathBuf {
        folder.to_owned()
    }

    /// The value of `MIX_ENV` or `MIX_DEPS_PATH`, where the user has set it.
    fn variable(&self, name: &str) -> Option<String> {
        let _ = name;
        None
    }
}

/// What a path leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EntryKind {
    /// A regular file.
    File,
    /// A folder.
    Folder,
    /// Anything else, such as a pipe or a dangling link. It is never read.
    Other,
}

/// A script is parsed whole before its steps are counted, so its size is bounded too. This is far above any real
/// `mix.exs` or `.formatter.exs`.
pub(crate) const MAX_SCRIPT_BYTES: usize = 1 << 20;

/// The text of a script, or why it has none.
pub(crate) fn read_text(system: &dyn FileSystem, file: &Path) -> Result<String, String> {
    if system.kind(file) != Some(EntryKind::File) {
        return Err("there is no such file".to_owned());
    }
    let bytes = system.read(file).map_err(|cause| format!("it cannot be read: {cause}"))?;
    if bytes.len() > MAX_SCRIPT_BYTES {
        return Err(format!("it is larger than {} MiB", MAX_SCRIPT_BYTES >> 20));
    }
    let text = String::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
    text.ok_or_else(|| "it is not in UTF-8, and Elixir reads only UTF-8; save it as UTF-8".to_owned())
}
