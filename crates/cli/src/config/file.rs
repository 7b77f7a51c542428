//! Reads the text of one `.elixir-analyzer.toml`.
//!
//! Users keep this file in their repositories, so a key never goes away or changes its meaning. An unknown key or
//! code is only a warning, as the file may have been written for a later release.

use std::ops::Range;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::exclusions::{Exclusions, check_pattern};
use crate::discovery::Problem;

const KEYS: [&str; 5] = ["exclude", "ignore", "semantic", "spelling", "accepted_words"];

/// A message quotes at most this many characters of a name, as a key may be as long as the file.
const LONGEST_NAME: usize = 60;

/// An editor shows each problem as a message of its own, so a file that is no configuration at all gets only a few.
const MAX_PROBLEMS: usize = 10;

#[derive(Default)]
pub(super) struct ConfigFile {
    pub(super) exclusions: Exclusions,
    pub(super) ignored_codes: Vec<&'static str>,
    pub(super) semantic: Option<bool>,
    pub(super) spelling: Option<bool>,
    pub(super) accepted_words: Vec<String>,
}

type Value<'a> = Spanned<DeValue<'a>>;

impl ConfigFile {
    /// None if the text is not TOML. Any other mistake costs only the key or the entry that has it.
    pub(super) fn parse(path: &Path, text: &str, problems: &mut Vec<Problem>) -> Option<ConfigFile> {
        let mut reader = Reader { path, text: text.trim_start_matches('\u{feff}'), mistakes: Vec::new() };
        let config = reader.file();
        problems.extend(reader.into_problems());
        config
    }
}

struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
    /// Each has its offset, and a message that does not name its place yet.
    mistakes: Vec<(usize, Problem)>,
}

impl Reader<'_> {
    fn file(&mut self) -> Option<ConfigFile> {
        let table = match DeTable::parse(self.text) {
            Ok(table) => table.into_inner(),
            Err(error) => {
                let message = format!("this is not valid TOML: {}", error.message());
                self.error(error.span().unwrap_or_default(), message);
                return None;
            }
        };
        let mut config = ConfigFile::default();
        for (key, value) in &table {
            let name: &str = key.get_ref();
            match name {
                "exclude" => config.exclusions = self.exclusions(value),
                "ignore" => config.ignored_codes = self.codes(value),
                "semantic" => config.semantic = self.switch(name, value),
                "spelling" => config.spelling = self.switch(name, value),
                "accepted_words" => {
                    let words = self.strings(name, value, "referer");
                    config.accepted_words = words.into_iter().map(|(word, _)| word.to_owned()).collect();
                }
                _ => self.unknown("key", name, key.span(), &KEYS),
            }
        }
        Some(config)
    }

    fn switch(&mut self, key: &str, value: &Value<'_>) -> Option<bool> {
        let switch = value.get_ref().as_bool();
        if switch.is_none() {
            self.error(value.span(), format!("`{key}` must be `true` or `false`, without quotes"));
        }
        switch
    }

    /// The strings of a list, each with its place.
    fn strings<'v>(
        &mut self,
        key: &str,
        value: &'v Value<'_>,
        example: &str,
    ) -> Vec<(&'v str, Range<usize>)> {
        let expected = format!("`{key}` must be a list of strings, such as `[\"{example}\"]`");
        let Some(entries) = value.get_ref().as_array() else {
            self.error(value.span(), expected);
            return Vec::new();
        };
        let mut strings = Vec::new();
        for entry in entries.iter() {
            match entry.get_ref().as_str() {
                Some(text) => strings.push((text, entry.span())),
                None => self.error(entry.span(), expected.clone()),
            }
        }
        strings
    }

    fn codes(&mut self, value: &Value<'_>) -> Vec<&'static str> {
        let (known, mut codes) = (ide::diagnostic_codes(), Vec::new());
        for (name, place) in self.strings("ignore", value, "misspelling") {
            match known.iter().find(|code| **code == name) {
                Some(code) => codes.push(*code),
                None => self.unknown("code", name, place, &known),
            }
        }
        codes
    }

    fn exclusions(&mut self, value: &Value<'_>) -> Exclusions {
        let mut patterns = Vec::new();
        for (pattern, place) in self.strings("exclude", value, "lib/generated") {
            match check_pattern(pattern) {
                Ok(_) if pattern.split('/').any(|part| part == "..") => {
                    self.error(place, "a pattern cannot lead out of the folder of this file".to_owned())
                }
                Ok(pattern) => patterns.push(pattern),
                Err(cause) => self.error(place, cause),
            }
        }
        let folder = self.path.parent().unwrap_or(self.path);
        Exclusions::new(folder, &patterns).unwrap_or_else(|cause| {
            self.error(value.span(), cause);
            Exclusions::default()
        })
    }

    fn unknown(&mut self, noun: &str, name: &str, place: Range<usize>, known: &[&'static str]) {
        let name: String = name.chars().take(LONGEST_NAME).collect();
        let message =
            format!("the unknown {noun} `{name}` has no effect; did you mean `{}`?", nearest(&name, known));
        self.mistakes.push((place.start, Problem { message, is_error: false }));
    }

    fn error(&mut self, place: Range<usize>, message: String) {
        self.mistakes.push((place.start, Problem { message, is_error: true }));
    }

    /// In the order of the text. Where there are too many, errors are kept before warnings.
    fn into_problems(mut self) -> Vec<Problem> {
        self.mistakes.sort_by_key(|(offset, problem)| (!problem.is_error, *offset));
        self.mistakes.truncate(MAX_PROBLEMS);
        self.mistakes.sort_by_key(|(offset, _)| *offset);
        let with_place = |(offset, problem): (usize, Problem)| {
            let before = &self.text[..self.text.floor_char_boundary(offset)];
            let line = before.matches('\n').count() + 1;
            let column = before.chars().rev().take_while(|char| *char != '\n').count() + 1;
            Problem {
                message: format!("{}:{line}:{column}: {}", self.path.display(), problem.message),
                ..problem
            }
        };
        self.mistakes.into_iter().map(with_place).collect()
    }
}

/// The one of `known` that is most like `name`, whatever its letter case and its separators.
pub(crate) fn nearest(name: &str, known: &[&'static str]) -> &'static str {
    let plain = |text: &str| text.to_lowercase().replace(['-', '_', ' '], "");
    let name = plain(name);
    let likeness = |candidate: &str| {
        let candidate = plain(candidate);
        let holds_the_other = candidate.contains(&name) || name.contains(&candidate);
        strsim::normalized_damerau_levenshtein(&name, &candidate) + if holds_the_other { 0.5 } else { 0.0 }
    };
    let rated = known.iter().map(|candidate| (likeness(candidate), *candidate));
    rated.max_by(|one, other| one.0.total_cmp(&other.0)).map_or("", |(_, candidate)| candidate)
}
