//! `elixir-analyzer/status`: what the server has found, for a bug report.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::Server;
use super::loader::Installation;
use super::output::answer;
use crate::installation::Tool;
use crate::terminal::{self, counted};

/// What the loader has found.
#[derive(Default)]
pub(super) struct Loaded {
    pub(super) projects: Vec<PathBuf>,
    pub(super) installation: Installation,
    pub(super) source_files: usize,
    pub(super) compiled_files: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Status {
    version: &'static str,
    folders: Vec<String>,
    projects: Vec<String>,
    elixir: Option<Installed>,
    erlang: Option<Installed>,
    elixir_source: Option<String>,
    config_files: Vec<String>,
    source_files: usize,
    compiled_files: usize,
    open_documents: usize,
    indexed: bool,
    semantic: bool,
    watch_failure: Option<String>,
    text: String,
}

#[derive(Serialize)]
struct Installed {
    path: String,
    version: Option<String>,
}

/// JSON cannot hold a path that is not Unicode.
fn shown(path: impl AsRef<Path>) -> String {
    path.as_ref().to_string_lossy().into_owned()
}

pub(super) fn report(server: &Server) -> Vec<u8> {
    let (workspace, loaded) = (&server.workspace, &server.workspace.summary);
    let installed = |tool: Tool, folder: &Option<PathBuf>| {
        folder.as_ref().map(|folder| Installed { path: shown(folder), version: tool.version_in(folder) })
    };
    let status = Status {
        version: env!("CARGO_PKG_VERSION"),
        folders: workspace.folders.iter().map(shown).collect(),
        projects: loaded.projects.iter().map(shown).collect(),
        elixir: installed(Tool::Elixir, &loaded.installation.elixir),
        erlang: installed(Tool::Erlang, &loaded.installation.erlang),
        elixir_source: workspace.elixir_source.as_ref().map(shown),
        config_files: server.choices.files().iter().map(shown).collect(),
        source_files: loaded.source_files,
        compiled_files: loaded.compiled_files,
        open_documents: server.documents.paths().count(),
        indexed: server.is_indexed(),
        semantic: server.settings.applied.semantic,
        watch_failure: workspace.watch_failure.clone(),
        text: String::new(),
    };
    answer(&Status { text: status.for_people(), ..status })
}

impl Status {
    fn for_people(&self) -> String {
        let mut lines = vec![format!("elixir-analyzer {} on {}", self.version, std::env::consts::OS)];
        for (title, paths) in [
            ("Folders", &self.folders),
            ("Mix projects", &self.projects),
            ("Configuration files", &self.config_files),
        ] {
            lines.push(format!("{title}:{}", if paths.is_empty() { " none" } else { "" }));
            lines.extend(paths.iter().map(|path| format!("  {path}")));
        }
        for (title, setting, installed) in
            [("Elixir", "elixirPath", &self.elixir), ("Erlang", "erlangPath", &self.erlang)]
        {
            lines.push(match installed {
                Some(Installed { path, version }) => {
                    format!("{title}: {} in {path}", version.as_deref().unwrap_or("an unknown version"))
                }
                None => format!("{title}: not found; the setting `{setting}` can name it"),
            });
        }
        lines.extend(self.elixir_source.iter().map(|path| format!("Elixir's source: {path}")));
        lines.push(format!(
            "Files: {}, {}, {}",
            counted(self.source_files, "source file"),
            counted(self.compiled_files, "compiled module"),
            counted(self.open_documents, "open document"),
        ));
        lines.push(format!("Index: {}", if self.indexed { "complete" } else { "being built" }));
        lines.push(format!("Checks of names: {}", if self.semantic { "on" } else { "off" }));
        lines.extend(self.watch_failure.iter().map(|cause| format!("Some folders are not watched: {cause}")));
        lines.iter().map(|line| terminal::inline(line)).collect::<Vec<_>>().join("\n")
    }
}
