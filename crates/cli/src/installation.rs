//! Finds the installed Elixir and Erlang by looking at folders. Nothing is run.
//!
//! The version that a project asks asdf or mise for comes first, then what `PATH` leads to, then the user's default
//! version, and last the places where package managers install.

pub(crate) mod listing;
#[cfg(test)]
mod tests;
mod versions;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// With this variable set to `false`, only the settings name an installation.
const SEARCH_VARIABLE: &str = "ELIXIR_ANALYZER_FIND_INSTALLATION";

/// A launcher that is larger is a program, and no script that names a folder.
const MAX_SCRIPT_BYTES: u64 = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tool {
    Elixir,
    Erlang,
}

/// What the search knows of the machine.
pub(crate) struct Machine {
    variables: BTreeMap<OsString, OsString>,
    home: Option<PathBuf>,
    /// The top of the file system, under which package managers have their folders.
    top: PathBuf,
}

impl Tool {
    /// As version managers and package managers name it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Tool::Elixir => "elixir",
            Tool::Erlang => "erlang",
        }
    }

    fn launchers(self) -> [&'static str; 2] {
        match self {
            Tool::Elixir => ["elixir", "elixir.bat"],
            Tool::Erlang => ["erl", "erl.exe"],
        }
    }

    /// As the installation states it. `applications` is the folder that holds the tool's applications.
    pub(crate) fn version_in(self, applications: &Path) -> Option<String> {
        match self {
            Tool::Elixir => {
                let resource = small_text(&applications.join("elixir/ebin/elixir.app"))?;
                Some(resource.split_once("{vsn,")?.1.split('"').nth(1)?.to_owned())
            }
            Tool::Erlang => {
                let mut releases = listing::entries(&applications.with_file_name("releases"));
                listing::sort_latest_first(&mut releases);
                releases
                    .iter()
                    .find_map(|it| small_text(&it.join("OTP_VERSION")))
                    .map(|it| it.trim().to_owned())
            }
        }
    }

    /// The folder that holds the tool's applications, given the one that it was installed to.
    pub(crate) fn applications_in(self, prefix: &Path) -> Option<PathBuf> {
        let nested = prefix.join("lib").join(self.name()).join("lib");
        let mut candidates =
            [prefix.join("lib"), nested, prefix.join("libexec/lib"), prefix.to_owned()].into_iter();
        candidates.find(|folder| match self {
            Tool::Elixir => folder.join("elixir/ebin/Elixir.Kernel.beam").is_file(),
            Tool::Erlang => listing::entries(folder).iter().any(|application| {
                let name = application.file_name().unwrap_or_default().to_string_lossy();
                name.starts_with("stdlib") && application.join("ebin/lists.beam").is_file()
            }),
        })
    }
}

impl Machine {
    pub(crate) fn this() -> Machine {
        Machine { variables: std::env::vars_os().collect(), home: std::env::home_dir(), top: "/".into() }
    }

    /// The folder that holds the tool's applications, for code in the folder `project`.
    pub(crate) fn find(&self, tool: Tool, project: Option<&Path>) -> Option<PathBuf> {
        if self.variable(SEARCH_VARIABLE).is_some_and(|value| value == "false") {
            return None;
        }
        let first_valid = |prefixes: Vec<PathBuf>| prefixes.iter().find_map(|it| tool.applications_in(it));
        first_valid(versions::asked_by_project(self, tool, project))
            .or_else(|| first_valid(self.prefixes_on_path(tool)))
            .or_else(|| first_valid(versions::asked_by_user(self, tool)))
            .or_else(|| first_valid(self.prefixes_of_packages(tool)))
    }

    fn variable(&self, name: &str) -> Option<&OsString> {
        // Windows spells `PATH` as it likes.
        let is_named = |key: &OsString| key == name || cfg!(windows) && key.eq_ignore_ascii_case(name);
        self.variables.iter().find(|(key, value)| is_named(key) && !value.is_empty()).map(|(_, value)| value)
    }

    /// The tool's launchers on `PATH`, with their links followed.
    fn launchers(&self, tool: Tool) -> Vec<PathBuf> {
        let folders = self.variable("PATH").into_iter().flat_map(std::env::split_paths);
        let paths =
            folders.filter(|it| it.is_absolute()).flat_map(|it| tool.launchers().map(|name| it.join(name)));
        paths.filter(|path| path.is_file()).collect()
    }

    fn prefixes_on_path(&self, tool: Tool) -> Vec<PathBuf> {
        let mut prefixes = Vec::new();
        for launcher in self.launchers(tool) {
            if launcher.parent().is_some_and(|folder| folder.ends_with("shims")) {
                prefixes.extend(versions::asked_by_user(self, tool));
            } else if let Ok(real) = launcher.canonicalize() {
                // Erlang has a second launcher one level deeper, in `erts-VERSION/bin`.
                prefixes.extend(real.ancestors().skip(2).take(2).map(Path::to_owned));
            }
        }
        if tool == Tool::Erlang {
            prefixes
                .extend(self.launchers(Tool::Elixir).iter().flat_map(|it| self.erlang_in_nix_wrapper(it)));
        }
        prefixes
    }

    /// Nix puts no Erlang on `PATH` for an Elixir, whose launcher names it instead.
    fn erlang_in_nix_wrapper(&self, launcher: &Path) -> Vec<PathBuf> {
        let script = small_text(launcher).unwrap_or_default();
        let packages = script.split("/nix/store/").skip(1).filter_map(|rest| rest.split('/').next());
        packages
            .filter(|name| name.contains("-erlang"))
            .map(|name| self.top.join("nix/store").join(name))
            .collect()
    }

    /// An editor that is started from a desktop may have little on its `PATH`.
    fn prefixes_of_packages(&self, tool: Tool) -> Vec<PathBuf> {
        let homebrew = ["opt/homebrew", "usr/local", "home/linuxbrew/.linuxbrew"];
        let homebrew = homebrew.map(|folder| self.top.join(folder).join("opt").join(tool.name()));
        let nix = self.home.iter().map(|home| home.join(".nix-profile"));
        let system = ["run/current-system/sw", "usr/local", "usr"].map(|folder| self.top.join(folder));
        homebrew.into_iter().chain(nix).chain(system).collect()
    }
}

/// None for anything but a small regular file.
fn small_text(path: &Path) -> Option<String> {
    path.metadata().ok().filter(|it| it.is_file() && it.len() <= MAX_SCRIPT_BYTES)?;
    let bytes = std::fs::read(path).ok()?;
    Some(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned())
}
