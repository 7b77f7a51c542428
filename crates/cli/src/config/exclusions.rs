//! The patterns of `exclude` and `--exclude`, which are written as in a `.gitignore`.

use std::path::{Component, Path, PathBuf};

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// Patterns for the paths under one folder.
#[derive(Default)]
pub(super) struct Exclusions {
    folder: PathBuf,
    /// None where there are no patterns.
    matcher: Option<Gitignore>,
}

impl Exclusions {
    pub(super) fn new(folder: &Path, patterns: &[String]) -> Result<Exclusions, String> {
        let mut builder = GitignoreBuilder::new(".");
        builder.allow_unclosed_class(false);
        for pattern in patterns {
            builder.add_line(None, &anchored(pattern)).map_err(|cause| cause.to_string())?;
        }
        let matcher = builder.build().map_err(|cause| cause.to_string())?;
        Ok(Exclusions { folder: folder.to_owned(), matcher: Some(matcher).filter(|it| !it.is_empty()) })
    }

    /// Whether the file is excluded. None if no pattern matches it or a folder above it.
    pub(super) fn verdict_on(&self, file: &Path) -> Option<bool> {
        let matcher = self.matcher.as_ref()?;
        match matcher.matched_path_or_any_parents(file.strip_prefix(&self.folder).ok()?, false) {
            Match::None => None,
            Match::Ignore(_) => Some(true),
            Match::Whitelist(_) => Some(false),
        }
    }
}

/// People write `./lib` for what git calls `/lib`.
fn anchored(pattern: &str) -> String {
    let (negation, rest) = pattern.strip_prefix('!').map_or(("", pattern), |rest| ("!", rest));
    rest.strip_prefix("./").map_or_else(|| pattern.to_owned(), |inside| format!("{negation}/{inside}"))
}

/// The pattern, or what is wrong with it.
pub(crate) fn check_pattern(pattern: &str) -> Result<String, String> {
    if pattern.trim().is_empty() {
        return Err("a pattern cannot be empty".to_owned());
    }
    let has_windows_separator = pattern.split('\\').skip(1).any(|it| it.starts_with(char::is_alphanumeric));
    if has_windows_separator {
        return Err("a pattern separates folders with `/`, on every system".to_owned());
    }
    let pattern = pattern.to_owned();
    Exclusions::new(Path::new(""), std::slice::from_ref(&pattern))?;
    Ok(pattern)
}

/// The patterns of `check --exclude`.
pub(crate) struct ExcludeFlags(Vec<Exclusions>);

impl ExcludeFlags {
    /// Patterns start from the working folder, and from each of the named `folders` that lies outside it.
    pub(crate) fn new(
        patterns: &[String],
        working_folder: &Path,
        folders: &[PathBuf],
    ) -> Result<ExcludeFlags, String> {
        let mut all = vec![Exclusions::new(working_folder, patterns)?];
        for folder in folders.iter().filter(|folder| !folder.starts_with(working_folder)) {
            all.push(Exclusions::new(folder, patterns)?);
        }
        for pattern in patterns {
            if let Some((folder, rest)) = start_outside(pattern, working_folder) {
                all.push(Exclusions::new(&folder, &[format!("/{rest}")])?);
            }
        }
        Ok(ExcludeFlags(all))
    }

    pub(crate) fn excludes(&self, file: &Path) -> bool {
        self.0.iter().find_map(|patterns| patterns.verdict_on(file)) == Some(true)
    }
}

/// For a pattern that is written as an absolute path or starts with `..`: the folder that it starts from, and its rest.
fn start_outside(pattern: &str, working_folder: &Path) -> Option<(PathBuf, String)> {
    let leads_out = |part: &Component<'_>| !matches!(part, Component::Normal(_) | Component::CurDir);
    let start: PathBuf = Path::new(pattern).components().take_while(leads_out).collect();
    let rest = Path::new(pattern).strip_prefix(&start).ok()?.to_str()?;
    (start != Path::new("")).then(|| (crate::disk::absolute(working_folder, &start), rest.to_owned()))
}
