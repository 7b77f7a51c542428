//! Which files the arguments of `format` come to, and the rules for each.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ide::{ConfigError, FormatRules, FormatterConfig, FormatterConfigs};
use rustc_hash::FxHashSet;

use crate::args::Formatting;
use crate::discovery;
use crate::disk::{self, System};

pub(super) struct Selected {
    /// The path as it was given, or as seen from the working folder.
    pub(super) name: String,
    pub(super) path: PathBuf,
    pub(super) rules: Arc<FormatRules>,
    pub(super) content: Content,
    /// Whether it was named itself, and not selected by `inputs` or a pattern.
    pub(super) is_named: bool,
}

pub(super) enum Content {
    OnDisk,
    /// From standard input or a pipe, which cannot be written back to.
    Streamed(Vec<u8>),
}

/// Why an argument comes to no file.
pub(super) enum Problem {
    Config {
        error: ConfigError,
        /// The name of the `.formatter.exs`.
        name: String,
        /// The file that was named, unless it was a folder.
        file: Option<String>,
    },
    Unreadable(String),
    NoInputs(String),
}

#[derive(Default)]
pub(super) struct Selection {
    pub(super) files: Vec<Selected>,
    pub(super) problems: Vec<Problem>,
}

pub(super) fn select(args: &Formatting, working_folder: &Path) -> Selection {
    let mut selector = Selector {
        working_folder,
        is_in_project: is_top_of_project(working_folder),
        configs: FormatterConfigs::new(&System),
        seen: FxHashSet::default(),
        selection: Selection::default(),
    };
    let is_stdin = |path: &PathBuf| path.as_os_str() == "-";
    if args.stdin_name.is_some() || args.paths.iter().any(is_stdin) {
        selector.add_stream(args.stdin_name.as_deref().unwrap_or(Path::new("-")), Ok(io::stdin().lock()));
    } else if args.paths.is_empty() {
        selector.add_folder(Path::new("."));
    }
    for path in args.paths.iter().filter(|path| !is_stdin(path)) {
        match path.metadata() {
            Ok(metadata) if metadata.is_dir() => selector.add_folder(path),
            Ok(metadata) if metadata.is_file() => selector.add_named(path, Content::OnDisk),
            Ok(_) => selector.add_stream(path, File::open(path)),
            Err(cause) => selector.add_pattern(path, &cause),
        }
    }
    selector.selection
}

fn is_top_of_project(folder: &Path) -> bool {
    folder.join(".formatter.exs").is_file() || folder.join("mix.exs").is_file()
}

struct Selector<'a> {
    working_folder: &'a Path,
    /// Whether `mix format` could be run in the working folder.
    is_in_project: bool,
    configs: FormatterConfigs<'a>,
    seen: FxHashSet<PathBuf>,
    selection: Selection,
}

impl Selector<'_> {
    /// In a project, its own `.formatter.exs` holds for all that is under it, as it does for Mix.
    fn config_for(&mut self, path: &Path) -> Result<Arc<FormatterConfig>, ConfigError> {
        if self.is_in_project && path.starts_with(self.working_folder) {
            self.configs.in_folder(self.working_folder)
        } else {
            self.configs.around(path)
        }
    }

    fn add_folder(&mut self, given: &Path) {
        let folder = disk::absolute(self.working_folder, given);
        let is_whole_project = folder.join("mix.exs").is_file() && folder.join(".formatter.exs").is_file();
        let config = if is_whole_project && folder != self.working_folder {
            self.configs.around(&folder)
        } else {
            self.config_for(&folder)
        };
        let inputs = config.and_then(|config| {
            let mut inputs = config.inputs(&System)?;
            inputs.retain(|input| folder == config.folder() || input.path.starts_with(&folder));
            Ok(inputs)
        });
        match inputs {
            Err(error) => self.fail(error, None),
            Ok(inputs) if inputs.is_empty() => {
                self.selection.problems.push(Problem::NoInputs(given.display().to_string()))
            }
            Ok(inputs) => {
                for input in inputs {
                    let name = match input.path.strip_prefix(&folder) {
                        Ok(inside) if given != Path::new(".") => given.join(inside).display().to_string(),
                        _ => self.name_of(&input.path),
                    };
                    let (path, rules) = (input.path, input.rules);
                    self.add(Selected { name, path, rules, content: Content::OnDisk, is_named: false });
                }
            }
        }
    }

    /// A path that does not exist may be a pattern that no shell has expanded.
    fn add_pattern(&mut self, given: &Path, cause: &io::Error) {
        let files = ide::files_matching(self.working_folder, &given.to_string_lossy(), &System);
        if files.is_empty() {
            self.selection.problems.push(Problem::Unreadable(discovery::unreadable(given, cause)));
        }
        for path in files {
            let name = self.name_of(&path);
            if let Some(rules) = self.rules_for(&path, &name) {
                self.add(Selected { name, path, rules, content: Content::OnDisk, is_named: false });
            }
        }
    }

    fn add_stream(&mut self, given: &Path, stream: io::Result<impl Read>) {
        match stream.and_then(disk::read_whole) {
            Ok(bytes) => self.add_named(given, Content::Streamed(bytes)),
            Err(cause) => {
                self.selection.problems.push(Problem::Unreadable(discovery::unreadable(given, &cause)))
            }
        }
    }

    fn add_named(&mut self, given: &Path, content: Content) {
        let name = given.display().to_string();
        let mut path = disk::absolute(self.working_folder, given);
        // A stream without an extension, such as `-` or `/dev/stdin`, is Elixir of the project in hand.
        if matches!(content, Content::Streamed(_)) && given.extension().is_none() {
            let folder = path.parent().filter(|folder| folder.starts_with(self.working_folder));
            path = folder.unwrap_or(self.working_folder).join("stdin.exs");
        }
        if let Some(rules) = self.rules_for(&path, &name) {
            self.add(Selected { name, path, rules, content, is_named: true });
        }
    }

    fn rules_for(&mut self, path: &Path, name: &str) -> Option<Arc<FormatRules>> {
        match self.config_for(path) {
            Ok(config) => Some(config.rules_for_named(path).clone()),
            Err(error) => {
                self.fail(error, Some(name.to_owned()));
                None
            }
        }
    }

    fn add(&mut self, selected: Selected) {
        if matches!(selected.content, Content::Streamed(_)) || self.seen.insert(selected.path.clone()) {
            self.selection.files.push(selected);
        }
    }

    fn fail(&mut self, error: ConfigError, file: Option<String>) {
        let name = self.name_of(&error.file);
        self.selection.problems.push(Problem::Config { error, name, file });
    }

    fn name_of(&self, path: &Path) -> String {
        path.strip_prefix(self.working_folder).unwrap_or(path).display().to_string()
    }
}
