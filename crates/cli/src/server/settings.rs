//! The user's settings: `initializationOptions`, overlaid by the latest configuration.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;

use ide::{Assist, Settings};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::Server;
use super::loader::Installation;
use crate::installation::Tool;
use crate::plugins::{PluginCommand, PluginPolicy};

/// The name under which clients keep our settings.
pub(super) const SECTION: &str = "elixirAnalyzer";

pub(super) const IGNORE_PLUGINS: &str = "ignoreFormatterPlugins";
/// It names a program to run, so a client must take it from the user's own settings, and never from a project's.
pub(super) const PLUGIN_COMMAND: &str = "formatterPluginCommand";

/// A command as one line, or as its words.
#[derive(serde::Deserialize)]
#[serde(untagged)]
enum CommandSetting {
    Line(String),
    Words(Vec<String>),
}

#[derive(Default)]
pub(super) struct Sources {
    initial: Map<String, Value>,
    pub(super) applied: Settings,
    /// What is wrong with the settings that are being applied.
    complaints: RefCell<Vec<String>>,
    /// What was wrong with the last ones. Clients send the same settings several times, and one warning is enough.
    shown: Vec<String>,
}

fn section(settings: &Value) -> Map<String, Value> {
    let ours = [SECTION, "elixir-analyzer"].into_iter().find_map(|name| settings.get(name));
    ours.unwrap_or(settings).as_object().cloned().unwrap_or_default()
}

impl Server {
    pub(super) fn set_initial_settings(&mut self, options: &Value) {
        self.settings.initial = section(options);
        self.set_settings(&Value::Null);
    }

    pub(super) fn set_settings(&mut self, configuration: &Value) {
        let mut given = self.settings.initial.clone();
        given.extend(section(configuration).into_iter().filter(|(_, value)| !value.is_null()));

        let mut settings = Settings::default();
        settings.spelling = self.setting(&given, "spelling", "true or false").unwrap_or(true);
        settings.semantic = self.setting(&given, "semantic", "true or false").unwrap_or(true);
        settings.accepted_words =
            self.setting(&given, "acceptedWords", "a list of words").unwrap_or_default();
        let assists: Option<BTreeMap<String, bool>> =
            self.setting(&given, "assists", "names with true or false");
        for (name, enabled) in assists.unwrap_or_default() {
            match Assist::ALL.iter().find(|assist| assist.name() == name) {
                Some(assist) => settings.disabled_assists.extend((!enabled).then_some(assist)),
                None => {
                    let known: Vec<_> = Assist::ALL.iter().map(|assist| assist.name()).collect();
                    self.complain(&format!("no assist is named `{name}`; try one of: {}", known.join(", ")));
                }
            }
        }
        if settings != self.settings.applied {
            tracing::info!(?settings, "the settings have changed");
            self.host.set_settings(settings.clone());
            self.settings.applied = settings;
            self.documents.cool_down();
            self.refresh();
        }

        let folder: Option<PathBuf> = self.setting(&given, "elixirSource", "the path of a folder");
        let folder = folder.filter(|it| !it.as_os_str().is_empty()).map(|it| self.workspace.resolve(&it));
        if let Some(missing) = folder.as_ref().filter(|folder| !folder.is_dir()) {
            self.complain(&format!(
                "the setting `elixirSource` names {}, which is no folder",
                missing.display()
            ));
        }
        self.workspace.set_elixir_source(folder);
        self.workspace.set_installation(Installation {
            elixir: self.installation_setting(&given, "elixirPath", Tool::Elixir),
            erlang: self.installation_setting(&given, "erlangPath", Tool::Erlang),
        });
        self.formatter.set_policy(self.plugin_policy(&given));

        let complaints = self.settings.complaints.take();
        for complaint in complaints.iter().filter(|it| !self.settings.shown.contains(it)) {
            self.output.warn(complaint);
        }
        self.settings.shown = complaints;
    }

    fn complain(&self, message: &str) {
        self.settings.complaints.borrow_mut().push(message.to_owned());
    }

    /// The folder of the applications in the installation that a setting names.
    fn installation_setting(&self, given: &Map<String, Value>, name: &str, tool: Tool) -> Option<PathBuf> {
        let folder: PathBuf = self.setting(given, name, "the path of a folder")?;
        let folder = self.workspace.resolve(Some(&folder).filter(|it| !it.as_os_str().is_empty())?);
        let applications = tool.applications_in(&folder);
        if applications.is_none() {
            self.complain(&format!(
                "the setting `{name}` was ignored: {} holds no compiled {tool:?}; name the folder that has `bin` and `lib`",
                folder.display()
            ));
        }
        applications
    }

    fn plugin_policy(&self, given: &Map<String, Value>) -> PluginPolicy {
        let command = match self.setting(given, PLUGIN_COMMAND, "a command, or a list of its words") {
            Some(CommandSetting::Line(line)) if !line.trim().is_empty() => {
                let warn = |cause: &_| {
                    self.complain(&format!("the setting `{PLUGIN_COMMAND}` was ignored: {cause}"))
                };
                PluginCommand::parse(&line).inspect_err(warn).ok()
            }
            Some(CommandSetting::Words(words)) => PluginCommand::from_words(words),
            _ => None,
        };
        match (command, self.setting(given, IGNORE_PLUGINS, "true or false")) {
            (Some(command), _) => PluginPolicy::HandTo(command),
            (None, Some(true)) => PluginPolicy::Ignore,
            (None, _) => PluginPolicy::LeaveFilesAlone,
        }
    }

    fn setting<T: DeserializeOwned>(
        &self,
        given: &Map<String, Value>,
        name: &str,
        expected: &str,
    ) -> Option<T> {
        // Lua has one value for the empty list and the empty object.
        let is_blank = |value: &Value| matches!(value.to_string().as_str(), "null" | "[]" | "{}");
        let value = given.get(name).filter(|value| !is_blank(value))?;
        let warn = |_: &_| self.complain(&format!("the setting `{name}` was ignored: it must be {expected}"));
        T::deserialize(value).inspect_err(warn).ok()
    }
}
