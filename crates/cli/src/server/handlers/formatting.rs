//! Formatting of a document and of a range, by the `.formatter.exs` that is on the disk at that moment.
//!
//! A document that cannot be formatted gets no edits and no error, so that saving it goes on.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ide::{
    Cancellable, FileKind, FormatErrorKind, FormatRules, FormatterConfigs, Severity, Source,
    TemplateFormatOptions, TextEdit, TextRange, TextSize, Treatment,
};
use lsp_server::ErrorCode;

use super::context::{Context, InRange, Whole, text_edit};
use crate::disk::System;
use crate::plugins::{self, PluginPolicy};
use crate::server::documents::Handle;
use crate::server::output::Failure;
use crate::server::settings::{IGNORE_PLUGINS, PLUGIN_COMMAND};

type Edits = Option<Vec<lsp_types::TextEdit>>;

pub(super) fn document(context: &Context<'_>, _: Whole) -> Result<Edits, Failure> {
    format(context, None)
}

pub(super) fn range(context: &Context<'_>, params: InRange) -> Result<Edits, Failure> {
    format(context, Some(context.text_range(params.range)))
}

/// Why a request gives no edits.
enum Refusal {
    /// The user knows already, or has asked for it: a diagnostic shows the cause, or the file is left out.
    Silent,
    Told(String),
    Interrupted(ide::Cancelled),
}

impl From<ide::Cancelled> for Refusal {
    fn from(cancelled: ide::Cancelled) -> Refusal {
        Refusal::Interrupted(cancelled)
    }
}

fn format(context: &Context<'_>, range: Option<TextRange>) -> Result<Edits, Failure> {
    let handle = context.snapshot.handles.get(&context.file).ok_or_else(|| {
        Failure::new(ErrorCode::InvalidParams, "only an open document can be formatted; send didOpen first")
    })?;
    let path = context.analysis.path(context.file)?;
    let request = Request { context, handle, path, range, policy: handle.formatter.policy() };
    match request.edits() {
        Ok(edits) => {
            let mut positions = context.positions();
            let edits = around_whole_line_endings(edits, &context.source);
            Ok(Some(edits.iter().map(|edit| text_edit(&mut positions, edit)).collect()))
        }
        Err(Refusal::Silent) => Ok(None),
        Err(Refusal::Told(reason)) => {
            let name = request.path.file_name().unwrap_or_default().display();
            handle.formatter.output.warn(&format!("{name} was not formatted: {reason}"));
            Ok(None)
        }
        Err(Refusal::Interrupted(cancelled)) => Err(cancelled.into()),
    }
}

struct Request<'a> {
    context: &'a Context<'a>,
    handle: &'a Handle,
    path: PathBuf,
    /// None for the whole document.
    range: Option<TextRange>,
    policy: PluginPolicy,
}

impl Request<'_> {
    fn edits(&self) -> Result<Vec<TextEdit>, Refusal> {
        let Context { analysis, file, .. } = *self.context;
        let rules = self.policy.apply(&self.rules()?);
        match rules.treatment(&self.typed_path()) {
            Treatment::Elixir | Treatment::Template => {}
            Treatment::NeedsPlugins(names) => {
                return self.hand_over(&rules, &plugins::describe_missing(&names));
            }
            _ => return Err(Refusal::Silent),
        }
        let formatted = match self.range {
            Some(range) => analysis.format_range(file, range, &rules.options)?,
            None => analysis.format(file, &rules.options)?,
        };
        formatted.or_else(|error| match error.kind {
            FormatErrorKind::InvalidText if self.shows_an_error()? => Err(Refusal::Silent),
            FormatErrorKind::NeedsPlugin => self.hand_over(&rules, &error.message),
            _ => {
                let (line, _) = self.context.positions().for_people(error.range.start());
                Err(Refusal::Told(format!("line {line}: {}", error.message)))
            }
        })
    }

    fn shows_an_error(&self) -> Cancellable<bool> {
        let diagnostics = self.context.analysis.diagnostics(self.context.file)?;
        Ok(diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error))
    }

    fn rules(&self) -> Result<Arc<FormatRules>, Refusal> {
        // A document that is no file belongs to no project, and has the defaults of its language.
        if !self.path.is_absolute() {
            let mut rules = FormatRules::default();
            rules.options.template =
                (self.handle.kind == FileKind::Heex).then(TemplateFormatOptions::default);
            return Ok(rules.into());
        }
        let config = FormatterConfigs::new(&System).around(&self.path);
        let config = config.map_err(|error| Refusal::Told(error.to_string()))?;
        config.rules_on_save(&self.path).cloned().ok_or(Refusal::Silent)
    }

    /// The path, or for a script or a new document one whose extension says the language that the editor gave it.
    fn typed_path(&self) -> PathBuf {
        match self.handle.kind {
            _ if self.path.is_absolute() && self.path.extension().is_some() => self.path.clone(),
            FileKind::Elixir => self.path.with_extension("exs"),
            FileKind::Heex => self.path.with_extension("heex"),
            _ => self.path.with_extension("eex"),
        }
    }

    /// Gives the document to the user's command, if there is one. `reason` says why we cannot format it.
    fn hand_over(&self, rules: &FormatRules, reason: &str) -> Result<Vec<TextEdit>, Refusal> {
        let PluginPolicy::HandTo(command) = &self.policy else {
            let advice =
                format!("set `{IGNORE_PLUGINS}` to do without, or `{PLUGIN_COMMAND}` to `mix format -`");
            return Err(Refusal::Told(format!("{reason}; {advice}")));
        };
        // A plugin may move code, so a part of its edits could lose some.
        if self.range.is_some() {
            return Err(Refusal::Told(format!(
                "{reason}, and `{PLUGIN_COMMAND}` takes only a whole document"
            )));
        }
        let Context { analysis, file, source, .. } = self.context;
        let check_cancelled = || analysis.path(*file).map(drop);
        let folder: &Path = &rules.working_folder;
        let formatted =
            self.handle.formatter.hand_over(command, &self.typed_path(), source, folder, check_cancelled)?;
        Ok(ide::edits_between(source.text(), &formatted.map_err(Refusal::Told)?))
    }
}

/// The same change, by edits that neither start nor end inside a CRLF, where the protocol has no position.
fn around_whole_line_endings(edits: Vec<TextEdit>, source: &Source) -> Vec<TextEdit> {
    let text = source.text();
    let is_inside =
        |offset: TextSize| text[..offset.into()].ends_with('\r') && text[offset.into()..].starts_with('\n');
    let mut joined: Vec<TextEdit> = Vec::with_capacity(edits.len());
    for edit in edits {
        let reach = |offset: TextSize| TextSize::new(is_inside(offset).into());
        match joined.last_mut() {
            // Once widened, these two would overlap.
            Some(last)
                if last.range.end() + reach(last.range.end()) + reach(edit.range.start())
                    > edit.range.start() =>
            {
                last.text.extend([&text[TextRange::new(last.range.end(), edit.range.start())], &edit.text]);
                last.range = last.range.cover(edit.range);
            }
            _ => joined.push(edit),
        }
    }
    for edit in &mut joined {
        if is_inside(edit.range.start()) {
            edit.text.insert(0, '\r');
            edit.range = edit.range.cover_offset(edit.range.start() - TextSize::of('\r'));
        }
        if is_inside(edit.range.end()) {
            edit.text.push('\n');
            edit.range = edit.range.cover_offset(edit.range.end() + TextSize::of('\n'));
        }
    }
    joined
}
