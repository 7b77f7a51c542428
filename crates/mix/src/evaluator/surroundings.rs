//! The functions that ask where the file is, what lies around it, and in which environment it is read.

use std::path::{Component, Path, PathBuf};

use syntax::TextRange;

use super::Evaluator;
use super::plain_functions::strings;
use crate::paths::{expand_path, spell};
use crate::system::{EntryKind, FileSystem, read_text};
use crate::value::Reason;
use crate::value::Value::{self, List, String as Text};
use crate::wildcard::{DotNames, Pattern};

#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    /// What `Mix.env()` gives.
    pub(crate) environment: &'a str,
    /// Without it, the file is `./mix.exs`, every path stays relative to it, and the disk is unknown.
    pub(crate) place: Option<Place<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub(crate) file: &'a Path,
    /// The folder that Mix would run in.
    pub(crate) working_folder: &'a Path,
    pub(crate) system: &'a dyn FileSystem,
}

impl<'a> Surroundings<'a> {
    pub(super) fn file(self) -> &'a Path {
        self.place.map_or(Path::new("./mix.exs"), |place| place.file)
    }

    fn working_folder(self) -> &'a Path {
        self.place.map_or(Path::new("."), |place| place.working_folder)
    }

    fn expand(self, path: &str) -> Option<PathBuf> {
        let is_in_home = path == "~" || path.starts_with("~/");
        (!is_in_home).then(|| expand_path(self.working_folder(), Path::new(path)))
    }
}

pub(super) fn path_value(path: &Path) -> Value {
    Value::string(&spell(path))
}

impl Evaluator<'_> {
    /// The arguments are wholly known. None where we lack the function, or cannot tell its result.
    pub(super) fn call_on_surroundings(
        &mut self,
        module: &str,
        name: &str,
        arguments: &[Value],
        at: TextRange,
    ) -> Option<Value> {
        let surroundings = self.surroundings;
        let kind_of = |path: &str| Some(surroundings.place?.system.kind(&surroundings.expand(path)?));
        Some(match (module, name, arguments) {
            ("Mix", "env", []) => Value::atom(surroundings.environment),
            // A project's facts hold for every target, while the formatter runs for the usual one.
            ("Mix", "target", []) => surroundings.place.map(|_| Value::atom("host"))?,
            // They load a plugin or print a note, which changes no option.
            ("Code", "require_file", [_] | [_, _]) => Value::nil(),
            ("IO", "puts" | "warn", [_] | [_, _]) => Value::atom("ok"),
            ("Code", "eval_file", [Text(path)]) => self.evaluate_file(&surroundings.expand(path)?, at)?,
            ("Code", "eval_file", [Text(path), Text(folder)]) => {
                self.evaluate_file(&expand_path(&surroundings.expand(folder)?, Path::new(&**path)), at)?
            }
            ("File", "cwd!", []) => path_value(surroundings.working_folder()),
            ("File", "exists?", [Text(path)]) => kind_of(path)?.is_some().into(),
            ("File", "dir?", [Text(path)]) => (kind_of(path)? == Some(EntryKind::Folder)).into(),
            ("File", "regular?", [Text(path)]) => (kind_of(path)? == Some(EntryKind::File)).into(),
            ("Path", "wildcard", [Text(pattern)]) => self.wildcard(pattern, DotNames::Hidden, at)?,
            ("Path", "wildcard", [Text(pattern), options @ List(_)]) => {
                let sees_dots = options.get(&Value::atom("match_dot"), Value::nil()).is_truthy().ok()?;
                self.wildcard(pattern, if sees_dots { DotNames::Seen } else { DotNames::Hidden }, at)?
            }
            ("Path", "join", [List(parts)]) => join(&strings(parts)?)?,
            ("Path", _, _) => path_function(surroundings, name, &strings(arguments)?)?,
            _ => return None,
        })
    }

    fn wildcard(&mut self, text: &str, dot_names: DotNames, at: TextRange) -> Option<Value> {
        let place = self.surroundings.place?;
        // A result starts as the pattern does, as other paths are compared with it as text.
        let mut components = Path::new(text).components().filter(|it| *it != Component::CurDir).peekable();
        let is_plain =
            |it: &Component<'_>| !it.as_os_str().to_string_lossy().contains(['*', '?', '[', '{', '\\']);
        let written: PathBuf = std::iter::from_fn(|| components.next_if(is_plain)).collect();
        if components.any(|component| component == Component::ParentDir) {
            return None;
        }
        let start = expand_path(place.working_folder, &written);
        let pattern = Pattern::new(place.working_folder, text)?;
        let Ok(found) = pattern.find(place.system, dot_names, &mut self.steps_left) else {
            return Some(Value::unknown(at, Reason::TooCostly));
        };
        let as_written = |path: &Path| Some(written.iter().chain(path.strip_prefix(&start).ok()?).collect());
        let paths: Vec<PathBuf> = found.iter().map(|(path, _)| as_written(path)).collect::<Option<_>>()?;
        let mut paths: Vec<String> = paths.iter().map(|path| spell(path)).collect();
        paths.sort_unstable();
        Some(List(paths.iter().map(|path| Value::string(path)).collect()))
    }

    /// `Code.eval_file`, by which one `.formatter.exs` takes the options of another.
    fn evaluate_file(&mut self, file: &Path, at: TextRange) -> Option<Value> {
        let place = self.surroundings.place?;
        let text = read_text(place.system, file).ok().filter(|text| self.spend(text.len()))?;
        let parse = syntax::parse(&text);
        let surroundings = Surroundings { place: Some(Place { file, ..place }), ..self.surroundings };
        let mut other = Evaluator { depth: self.depth, ..Evaluator::new(surroundings, self.steps_left) };
        let value = parse.errors().is_empty().then(|| other.script(&parse));
        self.steps_left = other.steps_left;
        // A doubt or a function would point into the other file.
        let value = value.filter(|value| value.doubt().is_none() && !value.holds_function())?;
        Some(Value::Tuple(vec![value, Value::unknown(at, Reason::NeedsRunning)]))
    }
}

fn path_function(surroundings: Surroundings<'_>, name: &str, arguments: &[&str]) -> Option<Value> {
    let relative_to = |path: &str, folder: &Path| {
        let path = expand_path(Path::new(""), Path::new(path));
        path_value(path.strip_prefix(expand_path(Path::new(""), folder)).unwrap_or(&path))
    };
    // The name of the file's own folder, and of those above it, is not known without its place.
    let is_named = |path: &str| surroundings.place.is_some() || Path::new(path).file_name().is_some();
    Some(match (name, arguments) {
        ("join", [_, _]) => join(arguments)?,
        ("expand", [path]) => path_value(&surroundings.expand(path)?),
        ("expand", [path, folder]) if !path.starts_with('~') => {
            path_value(&expand_path(&surroundings.expand(folder)?, Path::new(path)))
        }
        ("absname", [path]) => path_value(&surroundings.working_folder().join(path)),
        ("relative_to", [path, folder]) => relative_to(path, Path::new(folder)),
        ("relative_to_cwd", [path]) => relative_to(path, surroundings.working_folder()),
        ("dirname", [path]) if !is_named(path) => path_value(&Path::new(path).join("..")),
        ("dirname", [path]) => Value::string(match path.rsplit_once('/') {
            Some(("", _)) => "/",
            Some((folder, _)) => folder,
            None => ".",
        }),
        ("basename", [path]) if is_named(path) => {
            Value::string(path.trim_end_matches('/').rsplit('/').next()?)
        }
        ("extname", [path]) => match Path::new(path).extension() {
            Some(extension) => Value::string(&format!(".{}", extension.to_string_lossy())),
            None => Value::string(""),
        },
        _ => return None,
    })
}

/// Unlike Rust's join, Elixir's keeps what stands before an absolute path.
fn join(parts: &[&str]) -> Option<Value> {
    let (first, others) = parts.split_first()?;
    let mut joined = first.to_string();
    for part in others.iter().map(|part| part.trim_start_matches('/')).filter(|part| !part.is_empty()) {
        if !joined.is_empty() && !joined.ends_with('/') {
            joined.push('/');
        }
        joined.push_str(part);
    }
    if joined.len() > 1 && joined.ends_with('/') {
        joined.pop();
    }
    Some(Value::string(&joined))
}
