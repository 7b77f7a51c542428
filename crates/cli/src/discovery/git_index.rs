//! Lists the source files that git tracks, from the index of a repository.
//!
//! Git itself is not run: it may be missing, and a repository's configuration can make it run any program.
//! Only the names are read, by the layout in git's `gitformat-index` manual, versions 2 to 4.

use std::path::{Path, PathBuf};

use ide::FileKind;

/// An entry starts with ten numbers of four bytes, and then has its object's id.
const STAT_BYTES: usize = 40;
/// The lengths of an id in SHA-1 and in SHA-256. The index does not say which it has.
const ID_BYTES: [usize; 2] = [20, 32];
const HAS_MORE_FLAGS: u16 = 0x4000;
/// The bits of the flags that hold the length of a name. Git sets them all for any longer name, whose length then
/// cannot be checked, so such an index counts as damaged.
const NAME_LENGTH: u16 = 0x0FFF;

/// Relative to `top`. An index that is missing or damaged tracks nothing.
pub(super) fn tracked_sources(top: &Path) -> Vec<PathBuf> {
    let index = git_folder(top).and_then(|folder| read(&folder.join("index"))).unwrap_or_default();
    ID_BYTES.into_iter().find_map(|id_bytes| sources_in(&index, id_bytes)).unwrap_or_default()
}

/// In a worktree or a submodule, `.git` is a file that names the folder.
fn git_folder(top: &Path) -> Option<PathBuf> {
    let path = top.join(".git");
    let Some(pointer) = read(&path) else { return Some(path) };
    Some(top.join(str::from_utf8(&pointer).ok()?.strip_prefix("gitdir:")?.trim()))
}

fn read(path: &Path) -> Option<Vec<u8>> {
    path.is_file().then(|| crate::disk::read_file(path).ok())?
}

fn sources_in(index: &[u8], id_bytes: usize) -> Option<Vec<PathBuf>> {
    let mut rest = index.strip_prefix(b"DIRC")?;
    let version = u32::from_be_bytes(take(&mut rest)?);
    let count = u32::from_be_bytes(take(&mut rest)?);
    if !(2..=4).contains(&version) {
        return None;
    }
    let (mut sources, mut name) = (Vec::<PathBuf>::new(), Vec::new());
    for _ in 0..count {
        let before_entry = rest.len();
        rest = rest.get(STAT_BYTES + id_bytes..)?;
        let flags = u16::from_be_bytes(take(&mut rest)?);
        if flags & HAS_MORE_FLAGS != 0 {
            take::<2>(&mut rest)?;
        }
        // Version 4 stores how much of the name before to drop, and what to add.
        let kept = if version == 4 { name.len().checked_sub(variable_number(&mut rest)?)? } else { 0 };
        let end = rest.iter().position(|byte| *byte == 0)?;
        name.truncate(kept);
        name.extend_from_slice(&rest[..end]);
        rest = &rest[end + 1..];
        if version < 4 {
            let length = before_entry - rest.len();
            rest = rest.get(length.next_multiple_of(8) - length..)?;
        }
        // This also tells a wrong length of the ids.
        if name.len() >= usize::from(NAME_LENGTH) || name.len() != usize::from(flags & NAME_LENGTH) {
            return None;
        }
        let Ok(path) = str::from_utf8(&name).map(Path::new) else { continue };
        let stays_inside = || path.components().all(|part| matches!(part, std::path::Component::Normal(_)));
        // A file with a conflict has several entries in a row.
        if FileKind::of_path(path).is_some()
            && stays_inside()
            && sources.last().is_none_or(|last| last != path)
        {
            sources.push(path.to_owned());
        }
    }
    Some(sources)
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    let (taken, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(*taken)
}

/// Seven bits a byte. The top bit says that another byte follows, and also adds one.
fn variable_number(bytes: &mut &[u8]) -> Option<usize> {
    let mut number = 0usize;
    loop {
        let [byte] = take(bytes)?;
        number = number.checked_add(usize::from(byte & 0x7F))?;
        if byte & 0x80 == 0 {
            return Some(number);
        }
        number = number.checked_add(1)?.checked_mul(128)?;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Git wrote these for the same files. One was added with `--intent-to-add`, which takes more flags, in all but the first.
    const INDEXES: [(&[u8], usize); 4] = [
        (include_bytes!("fixtures/index_v2"), 20),
        (include_bytes!("fixtures/index_v3"), 20),
        (include_bytes!("fixtures/index_v4"), 20),
        (include_bytes!("fixtures/index_sha256"), 32),
    ];

    #[test]
    fn every_version_gives_the_source_files() {
        let long = format!("lib/{}.ex", "long".repeat(40));
        for (index, _) in INDEXES {
            let top = tempfile::tempdir().unwrap();
            std::fs::write(top.path().join(".git"), "gitdir: elsewhere\n").unwrap();
            std::fs::create_dir(top.path().join("elsewhere")).unwrap();
            std::fs::write(top.path().join("elsewhere/index"), index).unwrap();
            let expected = ["config/dev.secret.exs", "gen/deep/é.ex", "lib/a.ex", &long, "mix.exs"];
            assert_eq!(tracked_sources(top.path()), expected.map(PathBuf::from));
        }
    }

    #[test]
    fn a_damaged_index_gives_no_more_files_than_it_had() {
        for (index, id_bytes) in INDEXES {
            for at in 0..index.len() {
                let mut changed = index.to_vec();
                changed[at] ^= 0xFF;
                for damaged in [&index[..at], &changed] {
                    assert!(sources_in(damaged, id_bytes).unwrap_or_default().len() <= 5);
                }
            }
        }
    }

    #[test]
    fn a_name_whose_length_the_flags_cannot_hold_ends_the_reading() {
        for (length, sources) in [(NAME_LENGTH - 1, Some(1)), (NAME_LENGTH, None)] {
            let (version, count) = (4u32.to_be_bytes(), 1u32.to_be_bytes());
            let name = "a".repeat(usize::from(length) - ".ex".len()) + ".ex\0";
            let entry = [&[0; STAT_BYTES + 20][..], &length.to_be_bytes(), &[0], name.as_bytes()].concat();
            let index = [&b"DIRC"[..], &version, &count, &entry].concat();
            assert_eq!(sources_in(&index, 20).map(|found| found.len()), sources);
        }
    }
}
