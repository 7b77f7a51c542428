//! Reads `mix.exs` and `.formatter.exs` without running them.
//!
//! Both are Elixir scripts. One `evaluator` works out their constant expressions, and marks what only running them
//! would tell. `project` and `formatter` read its values as Mix would. All I/O goes through [`FileSystem`].
#![warn(missing_docs)]

mod evaluator;
mod formatter;
mod paths;
mod project;
mod system;
#[cfg(test)]
mod tests;
mod value;
mod wildcard;

pub use formatter::{
    ConfigError, ConfigPosition, FormatInput, FormatRules, FormatterConfig, FormatterConfigs, Treatment,
};
pub use paths::expand_path;
pub use project::{Dependency, DependencySource, Project};
pub use system::{EntryKind, FileSystem};
pub use wildcard::files_matching;
