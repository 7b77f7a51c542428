//! One evaluated `.formatter.exs`: its keyword list, and errors that point into its text.

use std::path::{Path, PathBuf};

use syntax::{Element, Parse, Severity, SyntaxKind};

use super::error::ConfigError;
use crate::evaluator::{self, Place, Surroundings};
use crate::system::{FileSystem, read_text};
use crate::value::{Doubt, Reason, Value};

/// A message quotes at most this many characters of an expression, so that it stays short.
const MAX_QUOTED: usize = 60;

/// What all the scripts that one run of `mix format` reads have in common.
pub(super) struct Run<'a> {
    pub(super) system: &'a dyn FileSystem,
    pub(super) working_folder: &'a Path,
    pub(super) environment: String,
    /// The evaluator's steps that are left for all of them together.
    pub(super) steps_left: usize,
}

pub(super) struct Script {
    file: PathBuf,
    text: String,
    parse: Parse,
    keywords: Value,
}

impl Script {
    pub(super) fn evaluate(file: &Path, run: &mut Run<'_>) -> Result<Script, ConfigError> {
        let text = read_text(run.system, file).map_err(|cause| ConfigError::about(file, cause))?;
        let parse = syntax::parse(&text);
        if let Some(error) = parse.errors().into_iter().next() {
            let level = if error.severity == Severity::Error { "syntax error: " } else { "" };
            return Err(ConfigError::at(file, &text, error.range, format!("{level}{}", error.message)));
        }
        run.steps_left = run.steps_left.saturating_sub(text.len());
        let place = Place { file, working_folder: run.working_folder, system: run.system };
        let surroundings = Surroundings { environment: &run.environment, place: Some(place) };
        let keywords = evaluator::script(&parse, surroundings, &mut run.steps_left);
        let script = Script { file: file.to_owned(), text, parse, keywords };

        let is_keyword = |element: &Value| match element.as_pair() {
            Some((key, _)) => key.as_atom().is_some(),
            None => element.doubt().is_some(),
        };
        match &script.keywords {
            Value::List(elements) if elements.iter().all(is_keyword) => Ok(script),
            other => Err(match other.doubt() {
                Some(doubt) => script.not_evaluated(doubt),
                None => ConfigError::about(
                    file,
                    "it must end in a keyword list, such as `[inputs: [\"lib/**/*.ex\"]]`",
                ),
            }),
        }
    }

    /// The value of an option, or nil. Only the options that are asked for need to be known.
    pub(super) fn option(&self, key: &str) -> Result<Value, ConfigError> {
        self.option_or(key, Value::nil())
    }

    pub(super) fn option_or(&self, key: &str, default: Value) -> Result<Value, ConfigError> {
        self.known(self.keywords.get(&Value::atom(key), default))
    }

    /// The value of an option under `export`, or nil.
    pub(super) fn exported(&self, key: &str) -> Result<Value, ConfigError> {
        let export = self.keywords.get(&Value::atom("export"), Value::nil());
        self.known(export.get(&Value::atom(key), Value::nil()))
    }

    /// The elements of an option that is a list, each read by `read`. `expected` describes such a list.
    pub(super) fn list<T>(
        &self,
        key: &str,
        expected: &str,
        read: impl FnMut(&Value) -> Option<T>,
    ) -> Result<Vec<T>, ConfigError> {
        let value = self.option_or(key, Value::List(Vec::new()))?;
        let elements = value.as_list().and_then(|elements| elements.iter().map(read).collect());
        elements.ok_or_else(|| self.malformed(key, expected))
    }

    pub(super) fn malformed(&self, key: &str, expected: &str) -> ConfigError {
        self.error_at_key(key, format!("`{key}` must be {expected}"))
    }

    /// An error that points at where an option is given. Values have no positions, so its key stands for it.
    pub(super) fn error_at_key(&self, key: &str, message: String) -> ConfigError {
        let is_key =
            |it: &Element<'_>| it.kind() == SyntaxKind::KEY && it.name().is_some_and(|name| name == key);
        match Element::root(self.parse.green()).descendants().find(is_key) {
            Some(element) => ConfigError::at(&self.file, &self.text, element.range(), message),
            None => ConfigError::about(&self.file, message),
        }
    }

    fn known(&self, value: Value) -> Result<Value, ConfigError> {
        match value.doubt() {
            Some(doubt) => Err(self.not_evaluated(doubt)),
            None => Ok(value),
        }
    }

    fn not_evaluated(&self, Doubt { range, reason }: Doubt) -> ConfigError {
        let source = &self.text[range];
        let start: String = source.lines().next().unwrap_or_default().chars().take(MAX_QUOTED).collect();
        let ellipsis = if start.len() < source.len() { "…" } else { "" };
        let verdict = match reason {
            Reason::NeedsRunning => "cannot be evaluated without running this file; write out its value",
            Reason::NoMatch => "would raise, as its value matches nothing",
            Reason::TooCostly => "takes too long to evaluate, or nests too deeply",
        };
        ConfigError::at(&self.file, &self.text, range, format!("`{start}{ellipsis}` {verdict}"))
    }
}
