//! What a `mix.exs` says about where a project's code and its dependencies are.

use std::path::{Path, PathBuf};

use crate::evaluator::{self, Surroundings};
use crate::paths::expand_path;
use crate::system::MAX_SCRIPT_BYTES;
use crate::value::Value;

const ENVIRONMENTS: [&str; 3] = ["dev", "test", "prod"];

/// The facts of one `mix.exs`, over the environments `dev`, `test` and `prod`.
///
/// Paths are as written: absolute, or relative to the folder of the `mix.exs`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Project {
    /// The name of the application.
    pub app: Option<String>,
    /// The folder of an umbrella's applications.
    pub apps_path: Option<PathBuf>,
    /// Where dependencies are fetched to. None where it is not given, which Mix takes for `deps`.
    pub deps_path: Option<PathBuf>,
    /// What is compiled in any environment: `lib` where it is not given, and none where it cannot be evaluated.
    pub elixirc_paths: Option<Vec<PathBuf>>,
    /// Those of any environment, and of both branches of a choice that cannot be decided.
    ///
    /// A name comes once for each source that it may have.
    pub dependencies: Vec<Dependency>,
    /// Whether `dependencies` is known to lack no name.
    pub has_all_dependencies: bool,
}

/// An entry of a project's `deps`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Dependency {
    /// The name of its application.
    pub name: String,
    /// Where its code is.
    pub source: DependencySource,
}

/// Where the code of a dependency is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DependencySource {
    /// Under its name in `deps_path`. This also stands for a source that cannot be evaluated.
    Fetched,
    /// In the folder that `path:` names.
    Path(PathBuf),
    /// Under its name, beside the project.
    InUmbrella,
}

impl Dependency {
    /// Its folder, given that of the project which lists it and the one that dependencies are fetched to.
    pub fn folder(&self, project: &Path, deps_folder: &Path) -> PathBuf {
        match &self.source {
            DependencySource::Fetched => expand_path(deps_folder, Path::new(&self.name)),
            DependencySource::Path(path) => expand_path(project, path),
            DependencySource::InUmbrella => expand_path(project, &Path::new("..").join(&self.name)),
        }
    }
}

/// Which of the listed dependencies count.
#[derive(Clone, Copy)]
enum Listed<'a> {
    All,
    /// Those that `only:` does not keep out of this environment.
    UsedIn(&'a str),
}

impl Project {
    /// Reads the text of a `mix.exs` without running it. What cannot be evaluated is left out.
    pub fn read(text: &str) -> Project {
        Project::read_over(text, &ENVIRONMENTS, Listed::All)
    }

    /// The project as Mix sees it in one environment.
    pub(crate) fn read_in(text: &str, environment: &str) -> Project {
        Project::read_over(text, &[environment], Listed::UsedIn(environment))
    }

    /// Where dependencies are fetched to, for a project in `folder`.
    pub fn deps_folder(&self, folder: &Path) -> PathBuf {
        expand_path(folder, self.deps_path.as_deref().unwrap_or(Path::new("deps")))
    }

    fn read_over(text: &str, environments: &[&str], listed: Listed<'_>) -> Project {
        if text.len() > MAX_SCRIPT_BYTES {
            return Project::default();
        }
        let parse = syntax::parse(text);
        // A syntax error may hide a dependency, but what can be read of a file that is being edited still counts.
        let has_all_dependencies = parse.errors().is_empty();
        let mut project =
            Project { elixirc_paths: Some(Vec::new()), has_all_dependencies, ..Project::default() };
        for environment in environments {
            project.add(&evaluator::project(&parse, Surroundings { environment, place: None }), listed);
        }
        project.dependencies = without_repeats(project.dependencies);
        project.elixirc_paths = project.elixirc_paths.map(without_repeats);
        project
    }

    /// Adds what `project/0` returns in one environment.
    fn add(&mut self, config: &Value, listed: Listed<'_>) {
        let get = |key: &str, default: Value| config.get(&Value::atom(key), default);
        // Where a path may come from a variable of the system, the one that is written is the usual one.
        let path = |key: &str| get(key, Value::nil()).candidates().iter().find_map(as_path);
        let app = get("app", Value::nil());
        self.app = self.app.take().or(app.as_atom().filter(|_| !app.is_nil()).map(str::to_owned));
        self.apps_path = self.apps_path.take().or_else(|| path("apps_path"));
        self.deps_path = self.deps_path.take().or_else(|| path("deps_path"));

        let compiled = get("elixirc_paths", Value::List(vec![Value::string("lib")]));
        let compiled: Option<Vec<_>> = compiled.possible_elements().into_iter().map(as_path).collect();
        self.elixirc_paths = self.elixirc_paths.take().zip(compiled).map(|(old, new)| [old, new].concat());

        let entries = get("deps", Value::List(Vec::new()));
        self.has_all_dependencies &= entries.candidates().iter().all(|list| list.as_list().is_some());
        for entry in entries.possible_elements() {
            if self.add_dependency(entry, listed).is_none() {
                self.has_all_dependencies = false;
            }
        }
    }

    /// Returns none if the entry's name is not known.
    fn add_dependency(&mut self, entry: &Value, listed: Listed<'_>) -> Option<()> {
        let Value::Tuple(parts) = entry else { return None };
        let (name, last) = (parts.first()?.as_atom()?, parts.last()?);
        // In `{:name, "~> 1.0"}` the last part is no list, and so has no option.
        for options in last.candidates() {
            let option = |key: &str| options.get(&Value::atom(key), Value::nil());
            if let Listed::UsedIn(environment) = listed
                && !is_used_in(&option("only"), environment)
            {
                continue;
            }
            let in_umbrella = option("in_umbrella");
            let may_be_in_umbrella = in_umbrella.candidates().contains(&Value::from(true));
            for path in option("path").candidates() {
                let mut add = |source| self.dependencies.push(Dependency { name: name.to_owned(), source });
                if let Some(path) = as_path(path) {
                    add(DependencySource::Path(path));
                    continue;
                }
                if may_be_in_umbrella {
                    add(DependencySource::InUmbrella);
                }
                if in_umbrella != Value::from(true) {
                    add(DependencySource::Fetched);
                }
            }
        }
        Some(())
    }
}

fn as_path(value: &Value) -> Option<PathBuf> {
    value.as_string().map(PathBuf::from)
}

fn is_used_in(only: &Value, environment: &str) -> bool {
    only.is_nil() || only.doubt().is_some() || only.possible_elements().contains(&&Value::atom(environment))
}

fn without_repeats<T: Clone + Eq + std::hash::Hash>(mut items: Vec<T>) -> Vec<T> {
    let mut seen = rustc_hash::FxHashSet::default();
    items.retain(|item| seen.insert(item.clone()));
    items
}
