//! Reads which version asdf or mise is asked for, and says where they would have installed it.

use std::path::{Path, PathBuf};

use toml::Value;

use super::{Machine, Tool, listing, small_text};

/// The files that name versions. Of those in one folder, the first wins.
const VERSION_FILES: [&str; 8] = [
    "mise.local.toml",
    ".mise.local.toml",
    "mise.toml",
    ".mise.toml",
    ".mise/config.toml",
    ".config/mise.toml",
    ".config/mise/config.toml",
    ".tool-versions",
];

/// By the nearest file, at or above the project, that names the tool. The home folder holds the user's default.
pub(super) fn asked_by_project(machine: &Machine, tool: Tool, project: Option<&Path>) -> Vec<PathBuf> {
    let mut folders = project.into_iter().flat_map(Path::ancestors);
    let mut own = folders.by_ref().take_while(|folder| Some(*folder) != machine.home.as_deref());
    own.find_map(|folder| asked_in(machine, tool, folder)).unwrap_or_default()
}

pub(super) fn asked_by_user(machine: &Machine, tool: Tool) -> Vec<PathBuf> {
    machine.home.as_ref().and_then(|home| asked_in(machine, tool, home)).unwrap_or_default()
}

/// None if no file in the folder names the tool.
fn asked_in(machine: &Machine, tool: Tool, folder: &Path) -> Option<Vec<PathBuf>> {
    let versions = VERSION_FILES.iter().find_map(|name| {
        let text = small_text(&folder.join(name))?;
        if name.ends_with(".toml") { in_mise_file(&text, tool) } else { in_tool_versions(&text, tool) }
    })?;
    Some(versions.iter().flat_map(|version| prefixes(machine, tool, folder, version)).collect())
}

fn in_tool_versions(text: &str, tool: Tool) -> Option<Vec<String>> {
    text.lines().find_map(|line| {
        let mut words = line.split('#').next()?.split_whitespace();
        (words.next()? == tool.name()).then(|| words.map(str::to_owned).collect())
    })
}

/// A tool has a version, a table with one, or a list of either.
fn in_mise_file(text: &str, tool: Tool) -> Option<Vec<String>> {
    let file: toml::Table = text.parse().ok()?;
    let asked = file.get("tools")?.get(tool.name())?;
    let choices = asked.as_array().map_or(std::slice::from_ref(asked), Vec::as_slice);
    let version = |choice: &Value| Some(choice.get("version").unwrap_or(choice).as_str()?.to_owned());
    Some(choices.iter().filter_map(version).collect())
}

/// The installed versions that fit: the very one, and then the latest that starts with it.
fn prefixes(machine: &Machine, tool: Tool, folder: &Path, version: &str) -> Vec<PathBuf> {
    if let Some(path) = version.strip_prefix("path:") {
        return vec![folder.join(path)];
    }
    let wanted = version.trim_start_matches("prefix:").replace("ref:", "ref-");
    let fits = |installed: &PathBuf| {
        let name = installed.file_name().unwrap_or_default().to_string_lossy();
        wanted == "latest"
            || name.strip_prefix(&wanted).is_some_and(|it| it.is_empty() || it.starts_with(['.', '-']))
    };
    let installs = data_folders(machine).into_iter().map(|data| data.join("installs").join(tool.name()));
    let mut found: Vec<_> = installs.flat_map(|folder| listing::entries(&folder)).filter(fits).collect();
    listing::sort_latest_first(&mut found);
    found.sort_by_key(|installed| !installed.ends_with(&wanted));
    found
}

fn data_folders(machine: &Machine) -> Vec<PathBuf> {
    let variable = |name| machine.variable(name).map(PathBuf::from);
    let in_home = |folder| machine.home.as_ref().map(|home| home.join(folder));
    let shared_data =
        variable("XDG_DATA_HOME").or_else(|| variable("LOCALAPPDATA")).or_else(|| in_home(".local/share"));
    let mise = variable("MISE_DATA_DIR").or_else(|| Some(shared_data?.join("mise")));
    let asdf = variable("ASDF_DATA_DIR").or_else(|| in_home(".asdf"));
    mise.into_iter().chain(asdf).collect()
}
