//! The command line's grammar and its help texts.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ColorChoice, Parser, Subcommand, ValueEnum};

use crate::config;
use crate::plugins::PluginCommand;

/// Fast, incremental analysis of Elixir and HEEx, without compiling.
#[derive(Parser)]
#[command(
    name = "elixir-analyzer",
    version,
    after_help = "Examples:
  elixir-analyzer check                        Check the project in this folder
  elixir-analyzer format                       Format it as `mix format` would
  elixir-analyzer highlight lib/shop.ex        Show a file in colour
  elixir-analyzer symbols --query Repo.get     Search the project and its dependencies
  elixir-analyzer lsp                          Serve an editor

Exit status: 0, or 1 where a file has errors, or 2 for a wrong call or an unreadable path.
Set ELIXIR_ANALYZER_LOG to info, debug or trace for a log on standard error."
)]
pub(crate) struct Args {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Report errors and warnings
    #[command(after_help = "Examples:
  elixir-analyzer check lib test
  elixir-analyzer check --semantic --exclude 'lib/generated/**'
  elixir-analyzer check --format github --fail-on-warnings
  elixir-analyzer check --spelling --accept-word referer
  git show :lib/page.html.heex | elixir-analyzer check - --stdin-name lib/page.html.heex

A project keeps its choices in .elixir-analyzer.toml. A flag wins over that file.")]
    Check(Check),
    /// Format files in place, as `mix format` does
    #[command(after_help = "Examples:
  elixir-analyzer format
  elixir-analyzer format --check
  elixir-analyzer format --diff lib/shop.ex
  elixir-analyzer format --plugin-command 'mix format -'
  elixir-analyzer format - --stdin-name lib/page.html.heex < page.heex

A folder stands for the files in it that the `inputs` of .formatter.exs select.

Exit status: 0, or 1 where a file is left alone or, with --check or --diff, would change,
or 2 for a wrong call, a .formatter.exs that cannot be used, or a failed read or write.")]
    Format(Formatting),
    /// Print files in colour
    #[command(after_help = "Examples:
  elixir-analyzer highlight lib/shop.ex | less -R
  elixir-analyzer highlight --format html lib > shop.html")]
    Highlight(Highlight),
    /// Print syntax trees
    #[command(after_help = "Example:\n  echo 'a |> b()' | elixir-analyzer parse -")]
    Parse(Listing),
    /// Print the terms that `Code.string_to_quoted` gives
    #[command(after_help = "Example:\n  echo '1 + x' | elixir-analyzer quote -")]
    Quote(Listing),
    /// List or search definitions
    #[command(after_help = "Examples:
  elixir-analyzer symbols lib/shop.ex
  elixir-analyzer symbols --query ShWeb.Cart --limit 5")]
    Symbols(Symbols),
    /// List the places that name a module or a function
    #[command(after_help = "Examples:
  elixir-analyzer references Shop.Cart.total/1
  elixir-analyzer references Shop.Cart --format json apps/shop")]
    References(References),
    /// List the ranges that are written in another language
    #[command(after_help = "Example:\n  elixir-analyzer injections --format json lib")]
    Injections(Listing),
    /// Count what a project holds, and measure the time and memory of its analysis
    #[command(after_help = "Example:\n  elixir-analyzer analysis-stats --threads 1 .")]
    AnalysisStats(Listing),
    /// Replay typing in a file, and measure each key
    #[command(after_help = "Example:\n  elixir-analyzer bench lib/shop.ex --keys 5000")]
    Bench(Bench),
    /// Serve an editor by the Language Server Protocol, over standard input and output
    Lsp(Lsp),
}

/// Each thread reserves a stack of its own, so a number that can only be a slip is refused.
const MAX_THREADS: i64 = 1024;

#[derive(clap::Args)]
pub(crate) struct Lsp {
    /// How many threads index and search the workspace [default: one per core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    pub(crate) threads: Option<u16>,
    /// Changes nothing; some clients always pass it
    #[arg(long)]
    stdio: bool,
}

#[derive(clap::Args)]
pub(crate) struct Inputs {
    /// Files and folders, or `-` for standard input [default: the current folder]
    #[arg(value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// The file that standard input stands for; its extension gives the language
    #[arg(long, value_name = "PATH")]
    pub(crate) stdin_name: Option<PathBuf>,
    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    pub(crate) threads: Option<u16>,
    /// A folder with Elixir's own source, to index as a dependency
    #[arg(long, value_name = "FOLDER")]
    pub(crate) elixir_source: Option<PathBuf>,
}

#[derive(clap::Args)]
pub(crate) struct Listing {
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    pub(crate) format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
pub(crate) struct Check {
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    /// Source snippets, a JSON object per line, or GitHub Actions annotations
    #[arg(long, value_enum, default_value = "text")]
    pub(crate) format: CheckFormat,
    /// Leave out the diagnostics with this code; repeat it, or list several with commas
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = known_code)]
    pub(crate) ignore: Vec<&'static str>,
    /// Exit with status 1 on warnings too
    #[arg(long)]
    pub(crate) fail_on_warnings: bool,
    /// Leave out the files that match this pattern, written as in .gitignore; repeat it for several
    #[arg(long, value_name = "GLOB", value_parser = config::check_pattern)]
    pub(crate) exclude: Vec<String>,
    /// Also report what the compiler finds about names, such as undefined functions and unused variables
    #[arg(long, overrides_with = "no_semantic")]
    pub(crate) semantic: bool,
    /// Do not, even if .elixir-analyzer.toml says `semantic = true`
    #[arg(long)]
    pub(crate) no_semantic: bool,
    /// Report known misspellings in strings, docs and comments
    #[arg(long, overrides_with = "no_spelling")]
    pub(crate) spelling: bool,
    /// Do not, even if .elixir-analyzer.toml says `spelling = true`
    #[arg(long)]
    pub(crate) no_spelling: bool,
    /// Never report this word as a misspelling; repeat it, or list several with commas
    #[arg(long, value_name = "WORD", value_delimiter = ',')]
    pub(crate) accept_word: Vec<String>,
    /// `auto` colours on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub(crate) color: ColorChoice,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum CheckFormat {
    Text,
    Json,
    Github,
}

#[derive(clap::Args)]
pub(crate) struct Formatting {
    /// Files, folders and patterns, or `-` for standard input [default: the current folder]
    #[arg(value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// Write nothing, and list the files that would change
    #[arg(long, alias = "check-formatted")]
    pub(crate) check: bool,
    /// Write nothing, and print what would change
    #[arg(long, conflicts_with = "format")]
    pub(crate) diff: bool,
    /// `json` writes nothing, and prints an object per file with its formatted text
    #[arg(long, value_enum, default_value = "text")]
    pub(crate) format: Format,
    /// The file that standard input stands for; it gives the language and the options
    #[arg(long, value_name = "PATH", alias = "stdin-filename")]
    pub(crate) stdin_name: Option<PathBuf>,
    /// Format as if .formatter.exs listed no plugin that is not built in
    #[arg(long)]
    pub(crate) ignore_plugins: bool,
    /// Pipe the files of such a plugin through this command; `{file}` in it stands for the path
    #[arg(long, value_name = "COMMAND", value_parser = PluginCommand::parse, conflicts_with = "ignore_plugins")]
    pub(crate) plugin_command: Option<PluginCommand>,
    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    pub(crate) threads: Option<u16>,
    /// `auto` colours a diff on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub(crate) color: ColorChoice,
}

#[derive(clap::Args)]
pub(crate) struct Highlight {
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    /// Terminal colours, one standalone page, or a JSON object per span
    #[arg(long, value_enum, default_value = "ansi")]
    pub(crate) format: HighlightFormat,
    /// `auto` colours, also into a pipe, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub(crate) color: ColorChoice,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum HighlightFormat {
    #[value(alias = "text")]
    Ansi,
    Html,
    Json,
}

#[derive(clap::Args)]
pub(crate) struct Symbols {
    #[command(flatten)]
    pub(crate) listing: Listing,
    /// Search the project and its dependencies, best match first
    #[arg(long, value_name = "TEXT")]
    pub(crate) query: Option<String>,
    /// The most matches to print
    #[arg(long, value_name = "N", default_value = "100", requires = "query")]
    pub(crate) limit: usize,
}

#[derive(clap::Args)]
pub(crate) struct References {
    /// A module, `Module.function/arity`, or `Module.function` for every arity
    pub(crate) name: String,
    #[command(flatten)]
    pub(crate) listing: Listing,
    /// Leave out heads, specs and `defmodule`
    #[arg(long)]
    pub(crate) no_declarations: bool,
}

#[derive(clap::Args)]
pub(crate) struct Bench {
    /// The file to type in; it is not changed
    pub(crate) file: PathBuf,
    /// How many keys to type, at least
    #[arg(long, value_name = "N", default_value = "1000")]
    pub(crate) keys: NonZeroUsize,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    pub(crate) format: Format,
}

fn known_code(name: &str) -> Result<&'static str, String> {
    let mut codes = ide::diagnostic_codes();
    codes.sort_unstable();
    let known = codes.iter().copied().find(|code| *code == name);
    known.ok_or_else(|| {
        let nearest = config::nearest(name, &codes);
        format!(
            "no diagnostic has this code; did you mean `{nearest}`? Else try one of: {}",
            codes.join(", ")
        )
    })
}
