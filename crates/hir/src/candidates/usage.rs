//! How often code uses each function and module.
//!
//! The count goes by text alone, as resolving every name of a project would take seconds and a ranking need not be
//! exact. It is made when a completion first needs it, so indexing does not pay for it.

use std::hash::{Hash, Hasher};

use base_db::{Db, File, FileKind, Origin, Workspace};
use rustc_hash::{FxHashMap, FxHasher};

/// A larger project is sampled evenly, which bounds the time and the memory.
const MAX_FILES: usize = 512;
/// Only this much of each file is counted, so that one generated file costs little and cannot outweigh the others.
const MAX_BYTES: usize = 64 * 1024;

/// The uses of each name, alone or after the last segment of its module.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct NameCounts(FxHashMap<u32, u32>);

fn key(qualifier: &str, name: &str) -> u32 {
    let mut hasher = FxHasher::default();
    (qualifier, name).hash(&mut hasher);
    hasher.finish() as u32
}

impl NameCounts {
    pub fn of_text(text: &str) -> NameCounts {
        let mut counts = NameCounts::default();
        let is_letter = |it: char| it.is_alphanumeric() || matches!(it, '_' | '?' | '!');
        for line in text.lines().map(str::trim_start).filter(|line| !line.starts_with('#')) {
            let (mut rest, mut previous) = (line, "");
            while let Some(start) = rest.find(is_letter) {
                let (gap, from_word) = rest.split_at(start);
                let (word, after) =
                    from_word.split_at(from_word.find(|it| !is_letter(it)).unwrap_or(from_word.len()));
                let starts_line = previous.is_empty() && gap.is_empty();
                let is_call = after.starts_with('(')
                    || starts_line && after.starts_with(' ') && !after.starts_with(" =");
                let is_used = is_call || word.starts_with(char::is_uppercase) || gap.ends_with("<.");
                if gap == "." {
                    *counts.0.entry(key(previous, word)).or_default() += 1;
                } else if is_used {
                    *counts.0.entry(key("", word)).or_default() += 1;
                }
                (rest, previous) = (after, word);
            }
        }
        counts
    }

    pub fn get(&self, qualifier: Option<&str>, name: &str) -> u32 {
        self.0.get(&key(qualifier.unwrap_or_default(), name)).copied().unwrap_or_default()
    }
}

/// The counts over the project's own files, as they are on disk.
#[salsa::tracked(returns(ref), no_eq)]
pub fn project_name_counts(db: &dyn Db) -> NameCounts {
    let mut counts = NameCounts::default();
    for (key, count) in sampled_files(db).iter().flat_map(|file| file_name_counts(db, *file)) {
        *counts.0.entry(*key).or_default() += count;
    }
    counts
}

/// Shields the counts from files that are opened and closed.
#[salsa::tracked(returns(deref))]
fn sampled_files(db: &dyn Db) -> Vec<File> {
    let is_own = |file: &File| {
        file.origin(db) == Origin::Project && file.kind(db) == FileKind::Elixir && file.is_on_disk(db)
    };
    let own: Vec<_> = Workspace::get(db).files(db).iter().copied().filter(is_own).collect();
    own.iter().copied().step_by(own.len().div_ceil(MAX_FILES).max(1)).collect()
}

/// A memo for each file lets a save count only that file again.
#[salsa::tracked(returns(deref))]
fn file_name_counts(db: &dyn Db, file: File) -> Vec<(u32, u32)> {
    let source = base_db::read_disk(db, file);
    let text = source.analysed_text();
    NameCounts::of_text(&text[..text.floor_char_boundary(MAX_BYTES)]).0.into_iter().collect()
}
