//! Replaces a file's text so that nothing is lost, whenever the process or the machine stops.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::Path;

use super::file::{Cause, Refusal};
use crate::disk;

/// Writes `new` to the file at `path`, or to the one that it links to, if that still holds `old`.
pub(super) fn replace(path: &Path, old: &str, new: &str) -> Result<(), Refusal> {
    let failure = |cause: io::Error| Refusal::new(Cause::Machine, format!("it cannot be written: {cause}"));
    let target = fs::canonicalize(path).map_err(failure)?;
    // A rename would also replace a file that the user may not write.
    let metadata =
        File::options().write(true).open(&target).and_then(|file| file.metadata()).map_err(failure)?;
    let replacement = write_beside(&target, new, &metadata).map_err(|cause| {
        Refusal::new(Cause::Machine, format!("its new text cannot be written beside it: {cause}"))
    })?;

    let current = disk::read_file(&target).map_err(failure)?;
    if current == new.as_bytes() {
        // It was reached by another link too.
        return Ok(());
    }
    if current != old.as_bytes() {
        return Err(Refusal::new(
            Cause::Text,
            "it changed while it was being formatted; run the command again",
        ));
    }
    replacement.persist(&target).map(drop).map_err(|error| failure(error.error))
}

/// A rename is atomic only within one file system, so the new file starts in the folder of the old one.
fn write_beside(target: &Path, text: &str, metadata: &Metadata) -> io::Result<tempfile::NamedTempFile> {
    let folder = target.parent().ok_or(io::ErrorKind::NotFound)?;
    let mut file = tempfile::Builder::new().prefix(".elixir-analyzer-").suffix(".tmp").tempfile_in(folder)?;
    file.write_all(text.as_bytes())?;
    keep_owner(file.as_file(), metadata);
    file.as_file().set_permissions(metadata.permissions())?;
    file.as_file().sync_all()?;
    Ok(file)
}

/// Only root may give a file away, but any member of its group may keep the group.
#[cfg(unix)]
fn keep_owner(file: &File, metadata: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};

    _ = fchown(file, Some(metadata.uid()), Some(metadata.gid()))
        .or_else(|_| fchown(file, None, Some(metadata.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_changed_meanwhile_is_reported_and_left() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.ex");
        fs::write(&path, "saved( later )").unwrap();
        let refusal = replace(&path, "read( first )", "read(first)\n").unwrap_err();
        assert!(refusal.message.contains("changed while"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "saved( later )");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_file_that_was_deleted_meanwhile_does_not_come_back() {
        let folder = tempfile::tempdir().unwrap();
        assert!(replace(&folder.path().join("a.ex"), "a( )", "a()\n").is_err());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
