//! Arithmetic on paths that never asks a disk.

use std::path::{Component, Path, PathBuf};

/// `path` as seen from `base`, without `.` and `..`, as `Path.expand/2` gives it.
///
/// Where both are relative the result is too, and may start with `..`.
pub fn expand_path(base: &Path, path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in base.join(path).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => _ = result.pop(),
            Component::ParentDir if result.has_root() => {}
            _ => result.push(component),
        }
    }
    result
}

/// A path as Elixir spells it, with `/` on every system.
pub(crate) fn spell(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.is_empty() { ".".to_owned() } else { text.replace(std::path::MAIN_SEPARATOR, "/") }
}
