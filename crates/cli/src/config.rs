//! A project's own choices, from the `.elixir-analyzer.toml` files in and above the folder of a source file.
//!
//! All such files up to the top of the git repository count. Their lists add up, and of a switch the nearest wins.

mod exclusions;
mod file;
#[cfg(test)]
mod tests;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use ide::{Analysis, Cancellable, Diagnostic, FileId};
use rustc_hash::FxHashMap;

pub(crate) use self::exclusions::{ExcludeFlags, check_pattern};
use self::file::ConfigFile;
pub(crate) use self::file::nearest;
use crate::discovery::Problem;

pub(crate) const FILE_NAME: &str = ".elixir-analyzer.toml";

/// Far above any real file. It keeps a wrong one out of memory.
const MAX_FILE_BYTES: u64 = 1 << 20;

/// What holds for one source file.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices {
    pub(crate) is_excluded: bool,
    pub(crate) ignored_codes: Vec<&'static str>,
    /// None where no file says.
    pub(crate) semantic: Option<bool>,
    pub(crate) spelling: Option<bool>,
    pub(crate) accepted_words: Vec<String>,
}

impl Choices {
    /// The file's diagnostics, without those that these choices switch off.
    ///
    /// One host serves many projects, so its own settings must switch on whatever any of them wants.
    pub(crate) fn diagnostics(&self, analysis: &Analysis, file: FileId) -> Cancellable<Vec<Diagnostic>> {
        let mut found = if analysis.is_semantic() && self.semantic == Some(false) {
            analysis.without_semantic().diagnostics(file)?
        } else {
            analysis.diagnostics(file)?
        };
        found.retain(|it| !self.ignored_codes.contains(&it.code));
        if found.iter().any(is_misspelling) {
            let source = analysis.source(file)?;
            let is_accepted = |hint: &Diagnostic| {
                let word = source.text().get(std::ops::Range::<usize>::from(hint.range)).unwrap_or_default();
                self.spelling == Some(false)
                    || self.accepted_words.iter().any(|it| it.eq_ignore_ascii_case(word))
            };
            found.retain(|it| !(is_misspelling(it) && is_accepted(it)));
        }
        Ok(found)
    }
}

fn is_misspelling(diagnostic: &Diagnostic) -> bool {
    diagnostic.code == "misspelling"
}

/// Reads the files when a source file first needs them, and keeps them. All paths are absolute.
#[derive(Default)]
pub(crate) struct Configs {
    folders: FxHashMap<PathBuf, Folder>,
    /// The folder of the last source file, and the folders whose files hold for it. Most questions repeat it.
    recent: Option<(PathBuf, Vec<PathBuf>)>,
    unreported: Vec<Problem>,
}

#[derive(Default)]
struct Folder {
    is_top_of_repository: bool,
    /// The file's text at the last read, or why it could not be read. None if there is no file.
    text: Option<Result<String, String>>,
    /// From the last text that was TOML, so that a typing mistake does not undo every choice.
    config: Option<ConfigFile>,
}

impl Configs {
    pub(crate) fn choices_for(&mut self, file: &Path) -> Choices {
        let folder = file.parent().unwrap_or(file);
        let recent = self.recent.take().filter(|(recent, _)| recent.as_os_str() == folder.as_os_str());
        let recent = recent.unwrap_or_else(|| (folder.to_owned(), self.folders_with_config(folder)));
        let (_, holders) = self.recent.insert(recent);

        let (mut choices, mut is_excluded) = (Choices::default(), None);
        for config in holders.iter().filter_map(|holder| self.folders[holder].config.as_ref()) {
            is_excluded = is_excluded.or_else(|| config.exclusions.verdict_on(file));
            choices.ignored_codes.extend(&config.ignored_codes);
            choices.semantic = choices.semantic.or(config.semantic);
            choices.spelling = choices.spelling.or(config.spelling);
            choices.accepted_words.extend_from_slice(&config.accepted_words);
        }
        Choices { is_excluded: is_excluded == Some(true), ..choices }
    }

    /// Those from `start` up to the top of its repository, the nearest first.
    fn folders_with_config(&mut self, start: &Path) -> Vec<PathBuf> {
        let mut found = Vec::new();
        for path in start.ancestors() {
            let folder = self.folders.entry(path.to_owned()).or_insert_with(|| {
                let mut folder = Folder::default();
                folder.read(path, &mut self.unreported);
                folder
            });
            if folder.config.is_some() {
                found.push(path.to_owned());
            }
            if folder.is_top_of_repository {
                break;
            }
        }
        found
    }

    /// Looks again into every folder that was looked into before, and returns whether a file has changed.
    pub(crate) fn reload(&mut self) -> bool {
        self.recent = None;
        let mut has_changed = false;
        for (path, folder) in &mut self.folders {
            has_changed |= folder.read(path, &mut self.unreported);
        }
        has_changed
    }

    /// The files that have been found so far, in order.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let with_file = self.folders.iter().filter(|(_, folder)| folder.text.is_some());
        let mut files: Vec<_> = with_file.map(|(path, _)| path.join(FILE_NAME)).collect();
        files.sort();
        files
    }

    /// What is wrong in the texts that were read since the last call.
    pub(crate) fn take_problems(&mut self) -> Vec<Problem> {
        std::mem::take(&mut self.unreported)
    }
}

impl Folder {
    /// Returns whether the file differs from what it was at the last read.
    fn read(&mut self, folder: &Path, problems: &mut Vec<Problem>) -> bool {
        let path = folder.join(FILE_NAME);
        self.is_top_of_repository = folder.join(".git").exists();
        let text = read_text(&path);
        if text == self.text {
            return false;
        }
        match &text {
            None => self.config = None,
            Some(Ok(text)) => self.config = ConfigFile::parse(&path, text, problems).or(self.config.take()),
            Some(Err(cause)) => {
                let message = format!("cannot read {}: {cause}", path.display());
                problems.push(Problem { message, is_error: true });
            }
        }
        self.text = text;
        true
    }
}

fn read_text(path: &Path) -> Option<Result<String, String>> {
    // A folder that cannot be looked into is reported by the search for source files.
    path.symlink_metadata().ok()?;
    let text = match path.metadata() {
        Ok(metadata) if !metadata.is_file() => return Some(Err("it is not a regular file".to_owned())),
        Ok(metadata) if metadata.len() > MAX_FILE_BYTES => return Some(Err("it is over 1 MiB".to_owned())),
        _ => std::fs::read_to_string(path),
    };
    Some(text.map_err(|cause| match cause.kind() {
        ErrorKind::InvalidData => "it is not in UTF-8, as TOML must be; save it as UTF-8".to_owned(),
        _ => cause.to_string(),
    }))
}
