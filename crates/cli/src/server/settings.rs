//! The user's settings: `initializationOptions`, overlaid by the latest configuration.

use std::collections::BTreeMap;
use std::path::PathBuf;

use ide::{Assist, Settings};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::Server;

/// The name under which clients keep our settings.
pub(super) const SECTION: &str = "elixirAnalyzer";

#[derive(Default)]
pub(super) struct Sources {
    initial: Map<String, Value>,
    applied: Settings,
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
        settings.accepted_words =
            self.setting(&given, "acceptedWords", "a list of words").unwrap_or_default();
        let assists: Option<BTreeMap<String, bool>> =
            self.setting(&given, "assists", "names with true or false");
        for (name, enabled) in assists.unwrap_or_default() {
            match Assist::ALL.iter().find(|assist| assist.name() == name) {
                Some(assist) => settings.disabled_assists.extend((!enabled).then_some(assist)),
                None => {
                    let known: Vec<_> = Assist::ALL.iter().map(|assist| assist.name()).collect();
                    self.output
                        .warn(&format!("no assist is named `{name}`; try one of: {}", known.join(", ")));
                }
            }
        }
        if settings != self.settings.applied {
            self.host.set_settings(settings.clone());
            self.settings.applied = settings;
            self.documents.cool_down();
            self.refresh();
        }

        let folder: Option<PathBuf> = self.setting(&given, "elixirSource", "the path of a folder");
        let folder = folder.filter(|it| !it.as_os_str().is_empty()).map(|it| self.workspace.resolve(&it));
        if let Some(missing) = folder.as_ref().filter(|folder| !folder.is_dir()) {
            self.output
                .warn(&format!("the setting `elixirSource` names {}, which is no folder", missing.display()));
        }
        self.workspace.set_elixir_source(folder);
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
        let warn =
            |_: &_| self.output.warn(&format!("the setting `{name}` was ignored: it must be {expected}"));
        T::deserialize(value).inspect_err(warn).ok()
    }
}
