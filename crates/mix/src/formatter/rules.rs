//! The options and the plugins of one `.formatter.exs`, and what they mean for a file.

use std::path::{Path, PathBuf};

use format::{Arity, InlineMatcher, LocalWithoutParens, Options, TemplateOptions};

use super::error::ConfigError;
use super::script::Script;
use crate::value::Value;

/// The one plugin that is built in.
const HEEX_PLUGIN: &str = "Phoenix.LiveView.HTMLFormatter";

/// The plugins that are known to take only `.ex` and `.exs` files. Any other might take any file.
const PLUGINS_FOR_ELIXIR_ONLY: [&str; 3] = ["Quokka", "Spark.Formatter", "Styler"];

/// How the files under one `.formatter.exs` are formatted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormatRules {
    /// With what `import_deps` brings.
    pub options: Options,
    /// The listed plugins that are not built in, such as `Styler`.
    pub missing_plugins: Vec<String>,
    /// The folder that `mix format` would run in.
    pub working_folder: PathBuf,
}

/// What `mix format` does with a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Treatment {
    /// It formats it as Elixir.
    Elixir,
    /// It formats it as HEEx.
    Template,
    /// It leaves it as it is.
    Unchanged,
    /// It may hand it to these plugins, which are not built in.
    NeedsPlugins(Vec<String>),
}

impl FormatRules {
    /// What is to be done with `file`, which its extension decides.
    pub fn treatment(&self, file: &Path) -> Treatment {
        let extension = file.extension().unwrap_or_default();
        let is_elixir = extension == "ex" || extension == "exs";
        let may_take_it = |plugin: &&String| is_elixir || !PLUGINS_FOR_ELIXIR_ONLY.contains(&plugin.as_str());
        let plugins: Vec<String> = self.missing_plugins.iter().filter(may_take_it).cloned().collect();
        if !plugins.is_empty() {
            Treatment::NeedsPlugins(plugins)
        } else if is_elixir {
            Treatment::Elixir
        } else if extension == "heex" && self.options.template.is_some() {
            Treatment::Template
        } else {
            Treatment::Unchanged
        }
    }

    /// The same rules, as if no plugin, attribute formatter or tag formatter that we lack were listed.
    pub fn ignoring_missing_plugins(&self) -> FormatRules {
        let mut rules = FormatRules { missing_plugins: Vec::new(), ..self.clone() };
        if let Some(template) = &mut rules.options.template {
            template.attribute_formatters.clear();
            template.tag_formatters.clear();
        }
        rules
    }

    pub(super) fn read(script: &Script, working_folder: &Path) -> Result<FormatRules, ConfigError> {
        let mut plugins = script.list("plugins", "a list of modules", module_name)?;
        let mut options = Options::default();
        options.line_length = line_length(script, "line_length")?.unwrap_or(options.line_length);
        options.locals_without_parens = locals(script, &script.option(LOCALS)?)?;
        options.force_do_end_blocks = switch(script, "force_do_end_blocks", Value::nil())?;
        let migrate = script.option("migrate")?;
        let migration = |key| switch(script, key, migrate.clone());
        options.migrate.bitstring_modifiers = migration("migrate_bitstring_modifiers")?;
        options.migrate.call_parens_on_pipe = migration("migrate_call_parens_on_pipe")?;
        options.migrate.charlists_as_sigils = migration("migrate_charlists_as_sigils")?;
        options.migrate.unless = migration("migrate_unless")?;
        if plugins.iter().any(|plugin| plugin == HEEX_PLUGIN) {
            options.template = Some(template_options(script)?);
        }
        plugins.retain(|plugin| plugin != HEEX_PLUGIN);
        Ok(FormatRules { options, missing_plugins: plugins, working_folder: working_folder.to_owned() })
    }
}

pub(super) const LOCALS: &str = "locals_without_parens";

/// Reads a value of `locals_without_parens`.
pub(super) fn locals(script: &Script, value: &Value) -> Result<Vec<LocalWithoutParens>, ConfigError> {
    let mut locals = Vec::new();
    for entry in value.wrapped() {
        let Some((Value::Atom(name), arity)) = entry.as_pair() else {
            return Err(script.malformed(LOCALS, "a keyword list of names and arities, such as `[field: 2]`"));
        };
        let arity = match arity {
            Value::Integer(count) => u32::try_from(*count).ok().map(Arity::Exactly),
            // Mix accepts any other arity, and no call has it.
            _ => (arity.as_atom() == Some("*")).then_some(Arity::Any),
        };
        locals.extend(arity.map(|arity| LocalWithoutParens::new(&**name, arity)));
    }
    Ok(locals)
}

fn template_options(script: &Script) -> Result<TemplateOptions, ConfigError> {
    let mut options = TemplateOptions::default();
    options.heex_line_length = line_length(script, "heex_line_length")?;
    options.migrate_eex_to_curly_interpolation =
        switch(script, "migrate_eex_to_curly_interpolation", true.into())?;
    if !script.option("inline_matcher")?.is_nil() {
        options.inline_matcher =
            script.list("inline_matcher", "a list of strings and regexes", inline_matcher)?;
    }
    options.attribute_formatters = keys(script, "attribute_formatters")?;
    options.tag_formatters = keys(script, "tag_formatters")?;
    Ok(options)
}

fn inline_matcher(value: &Value) -> Option<InlineMatcher> {
    match value {
        Value::String(part) => Some(InlineMatcher::Contains(part.to_string())),
        Value::Regex(regex) => {
            Some(InlineMatcher::Regex { source: regex.source.clone(), modifiers: regex.modifiers.clone() })
        }
        _ => None,
    }
}

/// The keys of an option that maps names to modules.
fn keys(script: &Script, key: &str) -> Result<Vec<String>, ConfigError> {
    let names = match script.option_or(key, Value::Map(Vec::new()))? {
        Value::Map(pairs) | Value::List(pairs) => {
            pairs.iter().map(|pair| pair.as_pair()?.0.to_text()).collect()
        }
        _ => None,
    };
    names.ok_or_else(|| script.malformed(key, "a map from names to modules"))
}

fn module_name(value: &Value) -> Option<String> {
    let atom = value.as_atom()?;
    Some(atom.strip_prefix("Elixir.").map_or_else(|| format!(":{atom}"), str::to_owned))
}

fn line_length(script: &Script, key: &str) -> Result<Option<u32>, ConfigError> {
    match script.option(key)? {
        Value::Integer(length) if length >= 0 => Ok(Some(u32::try_from(length).unwrap_or(u32::MAX))),
        value if value.as_atom() == Some("infinity") => Ok(Some(u32::MAX)),
        value if value.is_nil() => Ok(None),
        _ => Err(script.malformed(key, "a number of columns, or `:infinity`")),
    }
}

fn switch(script: &Script, key: &str, default: Value) -> Result<bool, ConfigError> {
    Ok(script.option_or(key, default)?.is_truthy() == Ok(true))
}
